"""Three reviews in a row, with all that can go wrong between two deliveries of rating events."""

import random

import pandas as pd

from tests.support.studies import study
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


def chain(seed, folder):
    """How each review ended. One that is refused leaves last year's report to the next."""
    draw = random.Random(seed)
    events, scale, month = invented_events(draw), SCALES[0], 12
    last = folder / "first.xlsx"
    study(frame(events, scale), until=LAST - 3, workbook=last)
    for year in range(LAST - 2, LAST + 1):
        plan, first, shield = {"month": month}, FIRST, None
        if draw.random() < 0.35:
            old, scale = scale, draw.choice(SCALES)
            if draw.random() < 0.6 and not {*old} & {*scale}:
                plan["rename"] = dict(zip(old, scale, strict=True))
        if draw.random() < 0.2:
            plan["month"] = month = draw.choice([3, 6, 12])
        if draw.random() < 0.3:
            first = year - draw.randint(1, 4)
        elif draw.random() < 0.2:  # only the whole history can show a correction
            events.remove(draw.choice([e for e in events if e[2] is None and e[1] < "2009"]))
            events.append((1000 + year, f"{FIRST}-02-01", 2))
            shield = 0
        if shield is None and draw.random() < 0.5:
            shield = year
        path = folder / f"{year}.xlsx"
        try:
            (result,) = study(
                frame(events, scale, first),
                previous=last,
                plan=plan,
                until=year,
                first_year=shield or None,
                workbook=path,
            ).portfolios
        except InputError:
            assert not path.exists()
            yield "refused"
            continue
        if result.open_findings:  # and nobody goes on from a report that is not settled
            yield "open"
            if shield == 0:
                last = path  # but a correction is taken over
            continue
        (plain,) = study(frame(events, scale), month=month, until=year).portfolios
        assert figures(result) == figures(plain), (seed, year)
        yield "plain"
        last = path


def test_each_review_is_refused_or_open_or_has_the_figures_of_the_whole_history(tmp_path_factory):
    endings = [end for seed in range(6) for end in chain(seed, tmp_path_factory.mktemp("chain"))]
    assert {*endings} == {"refused", "open", "plain"}
