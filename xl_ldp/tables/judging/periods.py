"""Judges whether a portfolio's rows are whole years, and its defaults each year's own."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account, Misfit, listed
from xl_ldp.tables.history import Grade
from xl_ldp.tables.layouts.entries import YEARLY, Entry, Table
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.words import years

_UNFINISHED = re.compile(r"(?i)(?<=\d) ?\(?(e|f|p|est|prov)\.?\)?$")
FEWEST_EVEN_STEPS = 3  # fewer equal gaps between the years may be chance
# Defaults that never fall are doubted from so many rises, over so many steps from year to year.
RISES_OF_ANY_DEFAULTS = (4, 5)
RISES_OF_TOTAL_DEFAULTS = (2, 3)  # under a heading that says "total"


def refuse_spans(table: Table, plan: Plan) -> None:
    """A label such as 2005-2009 is a total only where its years have rows of their own."""
    for total in table.totals:
        span = years.span_of(total.label)
        dropped = any(lists(values, total.label) for values in plan.drop.values())
        if span and not dropped and span[-1] >= (plan.first_year or 0):
            given = (entry.year and years.as_year(entry.year.value) for entry in table.entries)
            if not any(year in span for year in given if year):
                raise Misfit(
                    f"The row {total.label!r} ({total.place}) covers several years. {YEARLY}"
                )


def judge_periods(entries: Sequence[Entry], plan: Plan, account: Account) -> None:
    """What a plan has settled stays a remark, since the same plan will read next year's rows."""
    labels, table = [*dict.fromkeys(e.year.value for e in entries if e.year)], entries[0].table
    kind = findings.PERIODS_AS_NAMED if "year" in plan.columns else findings.PERIODS
    doubts: list[str] = []
    if not any(use.named for use in table.uses_of("defaults")):
        doubts += _long_steps(labels)
    if not all(map(_is_bare, labels)):
        named = any(use.named for use in table.uses_of("year"))
        doubts += (*_two_year_spans(labels), *_parts_of_years(labels, named))
        if early := [x for x in labels if isinstance(x, str) and _UNFINISHED.search(x)]:
            doubts.append(f"{listed(early)} for observed, and not for a forecast")
    account.findings += (kind(how=doubt) for doubt in doubts)


def _long_steps(labels: list[object]) -> Iterator[str]:
    """Rows for 2000, 2005, 2010 and 2015 may each stand for five years."""
    dates = sorted({year for label in labels if (year := years.as_year(label))})
    steps = [later - earlier for earlier, later in pairwise(dates)]
    if len(steps) >= FEWEST_EVEN_STEPS and len({*steps}) == 1 and steps[0] > 1:
        yield (
            f"{listed(dates, 4)} for one year each, with gaps between, and not for {steps[0]} "
            "years each"
        )


def _two_year_spans(labels: list[object]) -> Iterator[str]:
    """2018-2019 is a fiscal year before 2019-2020, but perhaps not before 2020-2021."""
    spans = [years.span_of(label) for label in labels]
    apart = len({*chain(*spans)}) == 2 * len(spans)
    if len(spans) > 1 and apart and all(len(span) == 2 for span in spans):
        yield f"{listed(labels, 4)} for one year each, with gaps between"


def _parts_of_years(labels: list[object], named: bool) -> Iterator[str]:
    parts = {label: years.part_of_year(label).lower() for label in labels}
    in_step = len({*parts.values()}) == 1 and _share_a_month(labels)
    if not in_step:
        _refuse_several_in_a_year(labels)
    odd = [label for label in labels if parts[label]]
    if odd and len({*parts.values()}) > 1:
        last = next((x for x in reversed(odd) if parts[x] not in ("q4", "4q")), odd[-1])
        if not named:
            raise Misfit(f"{last!r} is a part of a year. Leave it out until the year is complete.")
        yield f"{last!r} for a whole year"
    elif odd and parts[odd[0]] not in ("q4", "4q", "q1", "1q"):
        yield f"{listed(odd, 4)} for whole years"
    elif not (in_step or odd):
        dates = listed(map(_text, labels[-3:]))
        yield f"each row for a whole year, although the dates are not twelve months apart ({dates})"


def _share_a_month(labels: list[object]) -> bool:
    """A bare year among dates stands for its December."""
    months = [found for label in labels if (found := years.months_of(label))]
    if months and any(map(_is_bare, labels)):
        months.append({12})
    return not months or bool(set.intersection(*months))


def _refuse_several_in_a_year(labels: list[object]) -> None:
    dates = [year for label in labels if (year := years.as_year(label))]
    twice = next((year for year in dates if dates.count(year) > 1), None)
    same = [label for label in labels if twice and years.as_year(label) == twice]
    if same and all(years.part_of_year(label) or years.months_of(label) for label in same):
        raise Misfit(
            f"The rows are quarters or months, and the model needs years: {twice} has "
            f"{listed(map(_text, same), 4)}. {YEARLY}"
        )


def _is_bare(label: object) -> bool:
    if isinstance(label, str):
        return len(label) < 5 and label.isdecimal()
    return isinstance(label, float | int) and label < years.CALENDAR.stop


def _text(label: object) -> str:
    return str(label).removesuffix(" 00:00:00").removesuffix(".0")


def judge_running_totals(table: Table, grades: Sequence[Grade], account: Account) -> None:
    """Defaults that never fall may be cumulative, the more so if the pool falls by their steps."""
    uses = table.uses_of("defaults")
    if not (uses and table.headed) or uses[0].named or len(grades[0].defaults) < 3:
        return
    steps = [[b - a for a, b in pairwise(grade.defaults)] for grade in grades]
    rises = sum(step > 0 for series in steps for step in series)
    if not rises or any(step < 0 for series in steps for step in series):
        return
    closed = any(sum(grade.defaults[:-2]) for grade in grades) and all(
        later == grade.pool_sizes[0] - failed
        for grade in grades
        for later, failed in zip(grade.pool_sizes[1:], grade.defaults, strict=False)
    )
    text, unknown = uses[0].text, uses[0].heading.unknown and len(uses) == 1
    if closed:
        raise Misfit(
            f"{text!r} is cumulative: each year's pool is the first one less these running totals. "
            "Give the differences from year to year."
        )
    summed = uses[0].heading.says("total")
    fewest_rises, fewest_steps = RISES_OF_TOTAL_DEFAULTS if summed else RISES_OF_ANY_DEFAULTS
    if unknown or (rises >= fewest_rises and len(steps[0]) >= fewest_steps):
        account.findings.append(findings.RUNNING_TOTALS(text))
