"""Three reviews in a row, with all that can go wrong between two deliveries of rating events."""

import random

import pandas as pd

from tests.support.studies import studied, study
from xl_ldp import InputError

FIRST, LAST = 2004, 2012
SCALES = (["1", "2", "3"], ["R1", "R2", "R3"], ["2", "3", "4"], ["A", "BBB", "BB"], ["1", "2", "W"])


def invented_events(draw):
    """Each is an obligor, a date, and a rank or None for a default. Ratings are seldom renewed."""
    events = []
    for obligor in range(150):
        rank, start = (
            draw.choice([0, 0, 1, 1, 2]),
            FIRST if obligor < 120 else draw.randint(FIRST, LAST),
        )
        for year in range(start, LAST + 1):
            day = f"{year}-{draw.randint(1, 12):02}-{draw.randint(1, 28):02}"
            if year > start and draw.random() < 0.015 * rank**2:
                events.append((obligor, day, None))
                break
            if year == start or draw.random() < 0.6:
                events.append((obligor, day, rank))
    return events


def frame(events, scale, first=FIRST):
    rows = [(f"C{n}", day, "D" if rank is None else scale[rank]) for n, day, rank in events]
    return pd.DataFrame(
        [row for row in rows if row[1] >= str(first)], columns=["obligor", "rating date", "rating"]
    )


def figures(result):
    grades = [(g.name, g.obligor_years, g.defaults, round(g.final_pd, 12)) for g in result.grades]
    return result.history.counts, grades


def next_delivery(draw, events, scale, month, year):
    """The events, their scale, their first year, and the plan under which they are reviewed."""
    plan, first = {"month": month}, FIRST
    if draw.random() < 0.35:
        old, scale = scale, draw.choice(SCALES)
        if draw.random() < 0.6 and not {*old} & {*scale}:
            plan["rename"] = dict(zip(old, scale, strict=True))
    if draw.random() < 0.15:
        plan["month"] = draw.choice([3, 6, 12])
    if draw.random() < 0.15:  # a correction, which only the whole history can show
        wrong = draw.choice([event for event in events if event[2] is None and event[1] < "2009"])
        return [event for event in events if event != wrong], scale, first, plan
    if draw.random() < 0.25:
        first = year - draw.randint(1, 4)
    if draw.random() < 0.6:
        plan["first_year"] = year
    return events, scale, first, plan


def chain(seed, folder):
    """How each review ended. One that is refused or open is done again with the whole history."""
    draw = random.Random(seed)
    events, scale, month = invented_events(draw), SCALES[0], 12
    last = folder / "first.xlsx"
    study(frame(events, scale), until=LAST - 3, workbook=last)
    for year in range(LAST - 2, LAST + 1):
        events, scale, first, plan = next_delivery(draw, events, scale, month, year)
        path, month = folder / f"{year}.xlsx", plan["month"]
        whole = {"source": frame(events, scale), "month": month, "until": year}
        try:
            data = frame(events, scale, first)
            result = studied(data, previous=last, plan=plan, until=year, workbook=path)
            ending = "open" if result.open_findings else "plain"
        except InputError:
            assert not path.exists()
            ending = "refused"
        if ending == "plain":
            assert figures(result) == figures(studied(**whole)), (seed, year)
        else:
            study(**whole, previous=last, workbook=path, force=True)
        yield ending
        last = path


def test_each_review_is_refused_or_open_or_has_the_figures_of_the_whole_history(tmp_path_factory):
    endings = [end for seed in (2, 3, 19) for end in chain(seed, tmp_path_factory.mktemp("chain"))]
    assert {*endings} == {"refused", "open", "plain"}
