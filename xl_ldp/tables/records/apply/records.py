"""The kept rows to records: each row's obligor, day, portfolio and state."""

from dataclasses import dataclass, replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply import labels, scope
from xl_ldp.tables.records.apply.dates import Calendar, as_missing
from xl_ldp.tables.records.apply.obligors import Obligors
from xl_ldp.tables.records.columns import Column, Ints, Mask, Rows
from xl_ldp.tables.records.counting.cohorts import BEST_GRADE, IN_DEFAULT, UNRATED, WITHDRAWN
from xl_ldp.tables.records.counting.timeline import Records
from xl_ldp.tables.records.shapes.found import Found
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words.values import is_missing


@dataclass(frozen=True)
class Table:
    """Loaded rows under a plan, which gives their columns roles."""

    found: Found
    rows: Rows
    plan: Plan

    def column(self, role: str) -> Column | None:
        return scope.column_of(role, self.rows, self.found, self.plan)

    def parts(self, role: str) -> list[Column]:
        return scope.parts_of(role, self.rows, self.found, self.plan)

    def states(self) -> Ints:
        """In wide records, a blank grade says that the obligor is absent."""
        if (grades := self.column("grade")) is None:
            return np.full(len(self.rows.numbers), BEST_GRADE, np.int16)
        return labels.read_states(grades, self.plan, WITHDRAWN if self.found.wide else UNRATED)


@dataclass(frozen=True)
class Sorted:
    """The records in the order of obligor and date."""

    records: Records
    order: Ints  # each record's row
    obligors: Obligors
    portfolios: list[str]
    kind_of_dates: str

    @property
    def yearly(self) -> bool:
        """Whether the dates are bare years."""
        return self.kind_of_dates == "year"


def read_sorted(table: Table, calendar: Calendar, account: Account) -> Sorted:
    """All that does not depend on the form of the records, or on their flags."""
    rows, date = table.rows, table.column("date")
    assert date
    obligors = Obligors(table.parts("obligor"), rows)
    days, kind = calendar.read(date, rows)
    state = table.states()
    portfolio, names = np.zeros_like(state), [""]
    if column := table.column("portfolio"):
        rated = (state != WITHDRAWN) & (state != IN_DEFAULT)
        portfolio, names = labels.read_portfolios(column, rows, rated, account)
    records = Records(obligors.numbers, days, portfolio, state)
    if column := table.column("default_date"):
        records = replace(records, default_day=calendar.read_optional(column, rows))
    if column := table.column("end_date"):
        ends = calendar.read_optional(column, rows)
        too_early = (ends != months.NO_DAY) & (ends < days.min() - 1)
        remedy = "If it stands for an open end, list it as missing."
        rows.refuse(column, too_early, "which is before every record", remedy, as_missing)
        records = replace(records, end_day=np.where(ends, ends, months.OPEN_END))
    order = records.order()
    return Sorted(records.take(order), order, obligors, names, kind)


def finished(table: Table, read: Sorted, years_start: bool, account: Account) -> Records:
    """With their flags. `years_start` says that a bare year stands for its start."""
    records, plan = read.records, table.plan
    if years_start:
        a_year_before = np.maximum(months.MONTH_OF[records.day] - 12, 0)
        records = replace(records, day=months.MONTH_END[a_year_before])
    if status := table.column("status"):
        labels.check_flags(status, table.rows, plan)
        records = _in_default(records, labels.read_flags(status, plan)[read.order])
    if plan.records == "events":
        _check_events(table, records, read.order)
        return records
    if outcomes := table.column("outcome"):
        records = _with_outcomes(table, outcomes, records, read.order)
    if not status and records.default_day is not None:
        records = _in_default(records, _past_default(records, records.default_day, account))
    if records.end_day is not None:
        ended = (records.end_day < months.STANDS_FOR[records.day]) & (records.state != IN_DEFAULT)
        records = replace(records, state=np.where(ended, np.int16(WITHDRAWN), records.state))
    return records


def _in_default(records: Records, rows: Mask) -> Records:
    return replace(records, state=np.where(rows, np.int16(IN_DEFAULT), records.state))


def _past_default(records: Records, dated: Ints, account: Account) -> Mask:
    """Only where the rating showed the default does a better one show a cure."""
    shown = np.bincount(records.obligor, records.state == IN_DEFAULT)[records.obligor] > 0
    past: Mask = (dated > 0) & (dated <= months.STANDS_FOR[records.day]) & ~shown
    if count := int((past & (records.state != WITHDRAWN)).sum()):
        account.findings.append(findings.STILL_IN_DEFAULT(rows=count))
    return past


def _with_outcomes(table: Table, outcomes: Column, records: Records, order: Ints) -> Records:
    """A date whose outcomes are all blank is no cohort: they are not known yet."""
    plan = table.plan
    known = outcomes.where(lambda v: not is_missing(v) or labels.means_default(v, plan))[order]
    if labels.only_marks_defaults(outcomes, plan) and (plan.default_flags is None or plan.until):
        known[:] = True
    day = months.STANDS_FOR[records.day]
    known = np.bincount(day, known)[day] > 0
    optional = np.empty_like(known)
    optional[order] = ~known | (records.state == IN_DEFAULT) | (records.state == WITHDRAWN)
    labels.check_flags(outcomes, table.rows, plan, optional)
    return replace(records, outcome=labels.read_flags(outcomes, plan)[order], outcome_known=known)


def _check_events(table: Table, records: Records, order: Ints) -> None:
    if outcomes := table.column("outcome"):
        raise InputError(
            f"Rating events have no outcome, but {outcomes.heading!r} is one. Read the rows with "
            "--records snapshots, or leave it out with --column outcome=."
        )
    grades = table.column("grade")
    if grades is None or table.plan.meaning_of("") or table.found.wide:
        return
    blank = grades.where(lambda value: not labels.rating_label(value, table.plan))
    blank[order[records.state == IN_DEFAULT]] = False
    if records.default_day is not None:
        blank[order[records.default_day > 0]] = False
    answers = [*labels.dropping(grades)(""), Plan.of(withdrawn=[""]), Plan.of(unrated=[""])]
    remedy = "Give each rating event its rating: NR for a withdrawal, or Unrated."
    table.rows.refuse(grades, blank, "which is no rating", remedy, lambda _: answers)
