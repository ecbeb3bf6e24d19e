"""Judges whether a portfolio's rows are whole years, and its defaults each year's own."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from xl_ldp.tables import kinds
from xl_ldp.tables.account import Misfit, listed
from xl_ldp.tables.apply.counts.entries import Scope
from xl_ldp.tables.apply.counts.layout import YEARLY
from xl_ldp.tables.detect.counts.grades import Portfolio
from xl_ldp.tables.detect.counts.sketch import Sketch
from xl_ldp.tables.history import Grade, History
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.values import shown

_UNFINISHED = re.compile(r"(?i)(?<=\d) ?\(?(e|f|p|est|prov)\.?\)?$")
_SEVERAL = re.compile(r"[<>\u2264\u2265+&]|^\d{4}\W+\d\d(\d\d|\W\d\d)?$")  # years, beside bare ones
LONGEST_GAP = 15  # years
FEWEST_EVEN_STEPS = 3  # fewer equal gaps between the years may be chance
# Defaults that never fall are doubted from so many rises, over so many steps from year to year.
RISES_OF_ANY_DEFAULTS = (4, 5)
RISES_OF_TOTAL_DEFAULTS = (2, 3)  # under a heading that says "total"


def refuse_spans(sketch: Sketch) -> None:
    """A label such as 2005-2009 is a total only where its years have rows of their own."""
    layout, plan = sketch.layout, sketch.given
    unwanted = [*chain(*plan.drop.values())]
    for row, (*_, total) in layout.rows.items():
        span = years.span_of(total)
        is_wanted = span and span[-1] >= (plan.first_year or 0) and not lists(unwanted, total)
        if is_wanted and not any(years.as_year(x.period) in span for x in layout.rows.values()):
            place = layout.table.place(row, layout.pairs[0].n)
            raise Misfit(f"The row {total!r} ({place}) covers several years. {YEARLY}")


def judge_periods(portfolio: Portfolio, this_year: int) -> None:
    """What a plan has settled stays a remark, since the same plan will read next year's rows."""
    entries, doubts = portfolio.entries, []
    labels = [label for label in dict.fromkeys(e.period for e in entries) if label is not None]
    found = {year for label in labels if (year := years.as_year(label)) is not None}
    dates = sorted(years.with_centuries(found).values()) if found else []
    steps = [later - earlier for earlier, later in pairwise(dates)]
    are_even = len(steps) >= FEWEST_EVEN_STEPS and min(steps) == max(steps) > 1
    if are_even and not entries[0].layout.is_named:
        doubts.append(f"{listed(dates, 4)} for one year each, and not for {steps[0]} years each")
    if steps and max(steps) > LONGEST_GAP and not are_even:
        ends = dates[steps.index(max(steps)) :][:2]
        doubts.append(f"the years between {listed(ends)} for a gap, and neither for mistyped")
    if dates and dates[-1] >= this_year:
        doubts.append(f"{dates[-1]} for observed, although that year is not over")
    if not all(map(_is_bare, labels)):
        doubts += (*_other_spans(labels), *_parts_of_years(labels, portfolio.scope))
    for doubt in doubts:
        if "year" in portfolio.given.columns:
            said = f"The plan settles which are the years, so the reader took {doubt}."
            portfolio.say(kinds.PERIODS_AS_NAMED, said)
        else:
            portfolio.guess(kinds.PERIODS, f"Took {doubt}.", Plan.of(columns={"year": ""}))


def _other_spans(labels: list[object]) -> Iterator[str]:
    """2018-2019 is a fiscal year before 2019-2020, but perhaps not before 2020-2021."""
    spans = [*map(years.span_of, labels)]
    if len(spans) > 1 and {*map(len, spans)} == {2} and len({*chain(*spans)}) == 2 * len(spans):
        yield f"{listed(labels, 4)} for one year each, with gaps between"
    wide = [x for x in labels if _SEVERAL.search(str(x)) and not years.months_of(x)]
    if wide and any(map(_is_bare, labels)):
        yield f"{listed(wide, 4)} for one year"
    if early := [label for label in labels if _UNFINISHED.search(str(label))]:
        yield f"{listed(early)} for observed, and not for a forecast"


def _parts_of_years(labels: list[object], scope: Scope) -> Iterator[str]:
    parts = {label: years.part_of_year(label).lower() for label in labels}
    odd, differ = [label for label in labels if parts[label]], len({*parts.values()}) > 1
    months = [*filter(None, ({12} if _is_bare(x) else years.months_of(x) for x in labels))]
    in_step = not differ and (not months or set.intersection(*months))
    if not in_step:
        _refuse_several_in_a_year(labels)
    if odd and differ:
        last = next((x for x in reversed(odd) if parts[x] not in ("q4", "4q")), odd[-1])
        if not scope.plan.columns.get("year"):
            remedy = scope.dropping("year", str(last))
            raise Misfit(f"{last!r} is a part of a year. Leave it out. In a plan: {remedy}")
        yield f"{last!r} for a whole year"
    elif odd and parts[odd[0]] not in ("q4", "4q", "q1", "1q"):
        yield f"{listed(odd, 4)} for whole years"
    elif not (in_step or odd):
        dates = listed(map(shown, labels[-3:]))
        yield f"each row for a whole year, although the dates are not twelve months apart ({dates})"


def _refuse_several_in_a_year(labels: list[object]) -> None:
    dates = [*map(years.as_year, labels)]
    for twice in [year for year in dates if year and dates.count(year) > 1][:1]:
        same = [label for label in labels if years.as_year(label) == twice]
        if all(years.part_of_year(label) or years.months_of(label) for label in same):
            raise Misfit(
                f"The rows are quarters or months, and the model needs years: {twice} has "
                f"{listed(map(shown, same), 4)}. {YEARLY}"
            )


def _is_bare(label: object) -> bool:
    if isinstance(label, str):
        return len(label) < 5 and label.isdecimal()
    return isinstance(label, float | int) and label < years.CALENDAR.stop


def judge_running_totals(history: History, portfolio: Portfolio) -> None:
    """Defaults that never fall may be cumulative, the more so if the pool falls by their steps."""
    layout = portfolio.used[0].layout
    grades, column = history.grades or [history], layout.column("defaults")
    steps = [b - a for grade in grades for a, b in pairwise(grade.defaults)]
    if not column or len(history.years) < 3 or min(steps) < 0 or not any(steps):
        return
    text, found = column.heading, heading(column.heading)
    if layout.is_named or text != " ".join(column.parts):  # or it has no heading to doubt
        return
    if any(sum(grade.defaults[:-2]) for grade in grades) and all(map(_is_closed, grades)):
        raise Misfit(
            f"{text!r} is cumulative: each year's pool is the first one less these running totals. "
            "Give the differences from year to year."
        )
    rises, length = RISES_OF_TOTAL_DEFAULTS if found.says("total") else RISES_OF_ANY_DEFAULTS
    is_long = sum(map(bool, steps)) >= rises and len(history.years) > length
    if is_long or (found.unknown and len(layout.pairs) == 1):
        taken_for = "yearly, not running totals, although they never fall"
        portfolio.guess_column(text, taken_for, Plan.of(columns={"defaults": text}))


def _is_closed(counts: History | Grade) -> bool:
    pairs = zip(counts.pool_sizes[1:], counts.defaults, strict=False)
    return all(later == counts.pool_sizes[0] - failed for later, failed in pairs)
