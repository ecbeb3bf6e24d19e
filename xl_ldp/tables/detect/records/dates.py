"""What the dates leave open: the order of day and month, a placeholder, and where the data end."""

import datetime
import re
from collections.abc import Iterable

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.records.dates import kind_of, open_to_both
from xl_ldp.tables.cohorts.timeline import Records
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.findings import DATA_LEFT_OUT
from xl_ldp.tables.plan.plan import DATE_ORDERS, Plan
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column, Ints
from xl_ldp.tables.words import days

FEWEST_FIRSTS = 3  # of months, to tell the order by
EARLY_SERIAL = 1975  # a SAS day number of this century, read as Excel's, is before this year
A_YEAR, ALMOST_A_YEAR = 366, 360  # days
EARLY_BY = 5  # years before all others, from which a few first rows may be strays
FEW_ROWS = 3  # or 1% of all, may be strays
STRAY_SHARE = 1 / 12  # of the earlier rows, and of those that their time would have at that pace


def doubt_spelling(extract: Extract) -> None:
    column = extract.rows.dates
    dates = {} if extract.given.date_order else open_to_both(column)
    like_month_ends = all(28 <= date.year % 100 <= 31 for date in dates.values())
    for text, date in dates.items():
        unlikely = like_month_ends or date.year > datetime.date.today().year
        if unlikely and not re.search(r"\d{4}", text):
            raise InputError(
                f"{text} under {column.heading!r} would be in {date.year}, so the year may come "
                "first. Export the dates with four digits for the year."
            )
    differing = [text for text, date in dates.items() if date.day != date.month]
    firsts = [{date.day for date in dates.values()}, {date.month for date in dates.values()}]
    if len(differing) >= FEWEST_FIRSTS and {1} in firsts and not extract.rows.date_order(column):
        entries = Plan(date_order=DATE_ORDERS[firsts.index({1})])
        _guess(extract, column, "as firsts of months", entries)


def _guess(extract: Extract, column: Column, how: str, entries: Plan) -> None:
    extract.guess(kinds.DATES, f"Read {column.heading!r} {how}.", entries, column.heading)


def find_placeholder(extract: Extract) -> None:
    """A default date that most rows have, and that lies outside the records, means none."""
    column = extract.rows.column("default_date")
    if column is None or 2 * column.counts.max() <= len(column.codes):
        return
    usual = column.values[int(column.counts.argmax())]
    (day,) = extract.rows.days(Column.of("", [usual]), None, optional=True)
    own = extract.rows.days(extract.rows.dates, None)
    if day and not own.min() <= day <= own.max() + A_YEAR:
        how = f"as no default where it is {days.as_date(day)}, since most rows have that date"
        _guess(extract, column, how, Plan(missing=(as_label(usual),)))
        extract.blank_out((as_label(usual),))


def cut_off_strays(extract: Extract) -> None:
    """A few last rows that stand far from the rest add no year until the user says so."""
    read = extract.ordered
    if extract.given.until or not (gap := _gap_before_strays(read.records)):
        return
    last = gap[0] if extract.plan.records == "events" else days.STANDS_FOR[gap[0]]
    if extract.rows.parts("outcome") and not read.yearly:
        last = days.MONTH_END[days.MONTH_OF[last] + 12]
    taken = "The few rows after that were taken for mistyped, and add no year"
    _doubt_silence(extract, gap, taken, last)


def _silence(before: int, after: int) -> str:
    return f"There is no record between {days.as_date(before)} and {days.as_date(after)}."


def _doubt_silence(extract: Extract, gap: Iterable[int], taken: str, last_day: int) -> None:
    remedy = "Give the last date for which defaults are known with --until."
    said = f"{_silence(*gap)} {taken}. {remedy}"
    extract.guess(kinds.LONG_SILENCE, said, Plan(until=days.as_date(last_day)))


def _active_days(records: Records) -> Ints:
    """A default or an ending within the rows' time also shows that the records were kept up."""
    active = records.rows_by_day > 0
    for further in (records.default_day, records.end_day):
        if further is not None:
            active[further[(further > records.day) & (further < len(active))]] = True
    return np.flatnonzero(active)


def _gap_before_strays(records: Records) -> tuple[int, int] | None:
    rows, dates = records.rows_by_day, _active_days(records)
    earlier = np.cumsum(rows[dates])[:-1]
    later, gaps = rows.sum() - earlier, np.diff(dates)
    expected = earlier * (dates[-1] - dates[:-1]) / np.maximum(dates[:-1] - dates[0], A_YEAR)
    far = (gaps > 2 * A_YEAR) | (later <= STRAY_SHARE * expected)
    few = later <= np.clip(FEW_ROWS, 0.01 * earlier, STRAY_SHARE * earlier)
    for place in np.flatnonzero((gaps >= ALMOST_A_YEAR) & far & few):
        return int(dates[place]), int(dates[place + 1])
    return None


def doubt_the_end(extract: Extract) -> None:
    cohorts, end = extract.counted.cohorts, extract.counted.cohorts.span[1]
    if cohorts.claimed_day >= days.MONTH_END[end + 12] > days.day_number(datetime.date.today()):
        said = f"The year to {days.end_of(end + 12)} is not over, so it is not counted."
        extract.say(kinds.NOT_YET_OVER, said)
    elif extract.given.until:
        gap, whole = _gap_before_strays(cohorts.records), cohorts.whole_coverage
        ahead = 0 if cohorts.records.outcome is None else A_YEAR
        starts = (whole.until(gap[0] + ahead) if gap else whole).counted_starts(cohorts.month)
        if years := listed(days.year_of(month + 12) for month in starts[starts >= end]):
            until = f"{extract.given.where('until')}, {extract.given.until},"
            cause = f"{until} leaves out {years}, which the data cover"
            extract.findings.append(DATA_LEFT_OUT(cause=cause, remedy="Remove that entry"))
    elif not extract.plan.until:
        _doubt_the_last_day(extract)


def doubt_the_start(extract: Extract) -> None:
    """One early rating holds for all the years until the next, so a slip in its date adds them."""
    cohorts = extract.counted.cohorts
    if extract.given.first_year or not cohorts.are_events:
        return
    rows, dates = cohorts.records.rows_by_day, _active_days(cohorts.records)
    earlier = np.cumsum(rows[dates])[:-1]
    few = earlier <= min(FEW_ROWS, STRAY_SHARE * rows.sum())
    for place in np.flatnonzero(few & (np.diff(dates) > EARLY_BY * A_YEAR))[-1:]:
        before, after = dates[place : place + 2]
        said = (
            f"{_silence(before, after)} Those years were counted, without defaults. "
            f"If the early dates are mistyped, give --first-year {days.as_date(after).year + 1}."
        )
        entries = Plan(first_year=days.year_of(cohorts.span[0] + 12))
        extract.guess(kinds.LONG_SILENCE, said, entries, extract.rows.dates.heading)


def _doubt_the_last_day(extract: Extract) -> None:
    cohorts, column = extract.counted.cohorts, extract.rows.dates
    last_day, end = cohorts.coverage.last_day, cohorts.span[1]
    last, next_end = days.as_date(last_day), days.end_of(end + 12)
    if last.year < EARLY_SERIAL and kind_of(column) == "serial number":
        how = f"as Excel's day numbers, up to {last}. If they are SAS's, export them as dates"
        _guess(extract, column, how, Plan(until=last))
    dates = _active_days(cohorts.records)
    recent = dates[len(dates) // 2 :]
    if cohorts.are_events and np.diff(recent).max(initial=0) > 2 * A_YEAR:
        gap = recent[np.diff(recent).argmax() :][:2]
        _doubt_silence(extract, gap, "Those years were counted, without defaults", last_day)
    if last_day <= days.MONTH_END[end] or cohorts.records.outcome is not None:
        return
    if days.MONTH_OF[last_day] == end + 12 and last < next_end:
        said = (
            f"The data end on {last}, so the year to {next_end} is not counted. If its defaults "
            f'are complete, give --until {next_end}, or until = "{next_end}" in a plan.'
        )
        extract.guess(kinds.ENDS_EARLY, said, Plan(until=last))
    else:
        extract.notes.append(
            f"The data end on {last}, so the year after {days.end_of(end)} is not counted. If it "
            "is complete, give its last day with --until."
        )
