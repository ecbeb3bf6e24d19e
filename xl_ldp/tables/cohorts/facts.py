"""The part of the reconciliation that is about the whole file: its rows, and the rules used."""

import calendar
from collections.abc import Iterator

import numpy as np

from xl_ldp.tables.cohorts.histories import Cohorts
from xl_ldp.tables.reconciliation import Fact
from xl_ldp.tables.table import Mask, Table
from xl_ldp.tables.words import days

_FORMS = {
    "events": "Rating events. A rating holds until the next one.",
    "snapshots": "Snapshots. An obligor that is not listed is not in the pool.",
}
_SAME_DATE = {
    "events": "The last by time, or else in the file, sets the rating. A default in any counts.",
    "snapshots": "They are facilities: the worst grade is taken, and a default in any counts.",
}
_DEFAULTS = {
    "grade": "a default rating",
    "status": "a status of in default",
    "outcome": "an outcome",
    "default_date": "a default date",
}


def row_facts(table: Table, cohorts: Cohorts) -> Iterator[Fact]:
    """Rows read = left out + merged + used."""
    late = _too_late(cohorts)
    merged = cohorts.timeline.repeats & ~late
    left_out = {**table.left_out, "dated after --until": int(late.sum())}
    yield Fact("Rows read", len(table.rows) + sum(table.left_out.values()))
    yield Fact("Rows left out", sum(left_out.values()))
    yield from (Fact(f"of which {why}", count) for why, count in left_out.items() if count)
    yield Fact("Rows merged with another of the same obligor and date", int(merged.sum()))
    yield Fact("Rows used", int((~late & ~merged).sum()))
    yield Fact("Obligors", int((~cohorts.records.same_obligor).sum()) + 1)


def _too_late(cohorts: Cohorts) -> Mask:
    records, last = cohorts.records, cohorts.coverage.last_day
    if cohorts.plan.until is None:
        return np.zeros(len(records.day), bool)
    late = records.day > last
    if not cohorts.are_events:
        near = days.NEAR_END_OF[records.day]
        late &= (near < 0) | (near > cohorts.coverage.last_month)
    if records.default_day is not None:
        late &= (records.default_day == 0) | (records.default_day > last)
    return late


def rule_facts(cohorts: Cohorts, yearly: bool) -> Iterator[Fact]:
    plan, (start, end) = cohorts.plan, cohorts.span
    signs = [sign for role, sign in _DEFAULTS.items() if plan.columns.get(role)]
    if any(plan.register.values()):
        signs.append("a row of the register, until its cure date")
    ending = " No row holds after its end date." if plan.columns.get("end_date") else ""
    yield Fact("Form", _FORMS[str(plan.records)] + ending)
    yield Fact(
        "Reference dates",
        f"The end of {calendar.month_name[cohorts.month]}. The first window starts after "
        f"{days.end_of(start)}, and the last ends on {days.end_of(end)}.",
    )
    yield Fact(
        "Windows",
        f"One counts if it ends by {days.as_date(cohorts.coverage.last_day)}, and is named "
        "after the year in which it ends."
        + (" A row with a bare year belongs to that year." if yearly else ""),
    )
    yield Fact(
        "Cohort",
        "The obligors in the pool and not in default on a reference date, each in its grade of "
        "that date. Those who leave or are withdrawn stay in it; the cured join later ones.",
    )
    yield Fact(
        "Defaults",
        "Those of a cohort with any default in the next twelve months, once each, even if cured "
        f"or withdrawn. It shows as {' or '.join(signs)}.",
    )
    yield Fact("Rows of one obligor and date", _SAME_DATE[str(plan.records)])
    yield Fact("Source of the rules", "EBA/GL/2017/16, paragraphs 73 to 80")
