"""The kept rows to records in the order of obligor and date, with their states and flags."""

from dataclasses import dataclass, replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.labels import rating_label
from xl_ldp.tables.apply.records.dates import kind_of
from xl_ldp.tables.apply.records.obligors import identify
from xl_ldp.tables.apply.records.rows import Rows, as_missing
from xl_ldp.tables.apply.rows import dropping, refuse
from xl_ldp.tables.cohorts.spells import IN_DEFAULT, WITHDRAWN, in_pool
from xl_ldp.tables.cohorts.timeline import Records
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.table import Column, Ints, Mask
from xl_ldp.tables.words import days
from xl_ldp.tables.words.dates import time_of
from xl_ldp.tables.words.values import is_missing


@dataclass(frozen=True)
class Ordered:
    records: Records
    order: Ints  # each record's row
    obligors: Column  # by row
    portfolios: list[str]
    yearly: bool  # the dates are bare years


def put_in_order(rows: Rows) -> Ordered:
    """All that does not depend on the form of the records, or on their flags."""
    table, state = rows.table, rows.states()
    obligors = identify(rows.parts("obligor"), table, rows.plan)
    day = rows.days(rows.dates, table)
    portfolio, names = rows.portfolios(in_pool(state))
    records = Records(obligors.codes, day, portfolio, state)
    if column := rows.column("default_date"):
        records = replace(records, default_day=rows.days(column, table, optional=True))
    if column := rows.column("end_date"):
        ends = rows.days(column, table, optional=True)
        too_early = (ends != days.NO_DAY) & (ends < day.min() - 1)
        remedy = "If it stands for an open end, list it as missing."
        refuse(table, column, too_early, "which is before every record", remedy, as_missing)
        records = replace(records, end_day=np.where(ends, ends, days.OPEN_END))
    stamps = rows.parts("date")[0]

    def times(tied: Ints) -> Ints:
        column = stamps.take(tied)
        return column.spread([*map(time_of, column.values)], float)

    order = records.order(times if any(map(time_of, stamps.sample)) else None)
    return Ordered(records.take(order), order, obligors, names, kind_of(rows.dates) == "year")


def years_start(rows: Rows, read: Ordered) -> bool:
    """A snapshot's bare year stands for its end, unless the row tells what happens in that year."""
    records = read.records
    if not read.yearly or rows.plan.records != "snapshots":
        return False
    if rows.parts("outcome") or rows.parts("status") or records.default_day is None:
        return bool(rows.parts("outcome"))
    ahead = records.day - records.default_day
    in_own_year = (records.default_day > 0) & (ahead >= 0) & (ahead < 365)
    starts = bool((in_own_year & (records.state != IN_DEFAULT)).any())
    said = f"Took each row for the {'start' if starts else 'end'} of its year."
    rows.account.limit(kinds.BARE_YEARS, said, "Give full dates")
    return starts


def with_flags(rows: Rows, read: Ordered, at_start: bool) -> Records:
    """`at_start` says that a bare year stands for its start."""
    records = read.records
    if at_start:
        a_year_before = np.maximum(days.MONTH_OF[records.day] - 12, 0)
        records = replace(records, day=days.MONTH_END[a_year_before])
    if status := rows.column("status"):
        rows.check_flags(status)
        records = _with_state(records, rows.flags(status)[read.order], IN_DEFAULT)
    if rows.plan.records == "events":
        _check_events(rows, records, read.order)
        return records
    if outcomes := rows.column("outcome"):
        records = _with_outcomes(rows, outcomes, records, read.order)
    if not status and records.default_day is not None:
        records = _with_past_defaults(records, records.default_day, rows.account)
    if records.end_day is not None:
        ended = (records.end_day < days.STANDS_FOR[records.day]) & (records.state != IN_DEFAULT)
        records = _with_state(records, ended, WITHDRAWN)
    return records


def _with_state(records: Records, where: Mask, state: int) -> Records:
    return replace(records, state=np.where(where, np.int16(state), records.state))


def _with_past_defaults(records: Records, dated: Ints, account: Account) -> Records:
    """Only where the rating showed the default does a better one show a cure."""
    shown = np.bincount(records.obligor, records.state == IN_DEFAULT)[records.obligor] > 0
    past = (dated > 0) & (dated <= days.STANDS_FOR[records.day]) & ~shown
    if count := int((past & (records.state != WITHDRAWN)).sum()):
        said = f"Rows with an earlier default date were taken to be still in default: {count:,}."
        cure = "A cure needs a blank default date, or a status column."
        account.say(kinds.STILL_IN_DEFAULT, f"{said} {cure}")
    return _with_state(records, past, IN_DEFAULT)


def _with_outcomes(rows: Rows, outcomes: Column, records: Records, order: Ints) -> Records:
    """A date whose outcomes are all blank is no cohort: they are not known yet."""
    failed = rows.flags(outcomes)[order]
    known = failed | ~outcomes.where(is_missing)[order]
    if rows.only_marks_defaults(outcomes) and (rows.plan.default_flags is None or rows.plan.until):
        known[:] = True
    day = days.STANDS_FOR[records.day]
    known = np.bincount(day, known)[day] > 0
    optional = np.empty_like(known)
    optional[order] = ~known | ~in_pool(records.state)
    rows.check_flags(outcomes, optional)
    return replace(records, outcome=failed, outcome_known=known)


def _check_events(rows: Rows, records: Records, order: Ints) -> None:
    if outcomes := rows.column("outcome"):
        raise InputError(
            f"Rating events have no outcome, but {outcomes.heading!r} is one. Read the rows with "
            "--records snapshots, or leave it out with --column outcome=."
        )
    grades = rows.column("grade")
    if grades is None or rows.plan.meaning_of("") or rows.is_wide:
        return
    blank = grades.where(lambda value: not rating_label(value, rows.plan))
    blank[order[records.state == IN_DEFAULT]] = False
    if records.default_day is not None:
        blank[order[records.default_day > 0]] = False
    answers = [*dropping(grades)(""), Plan.of(withdrawn=[""]), Plan.of(unrated=[""])]
    remedy = "Give each rating event its rating: NR for a withdrawal, or Unrated."
    refuse(rows.table, grades, blank, "which is no rating", remedy, lambda _: answers)
