"""What the columns of dates leave open: the order of day and month, and a date that means none."""

import datetime
import re
from collections.abc import Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, choose
from xl_ldp.tables.plan.plan import DATE_ORDERS, Plan
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.dates import EARLY_RECORDS, Calendar, order_shown
from xl_ldp.tables.records.apply.scope import with_blanks
from xl_ldp.tables.records.columns import Column
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words.dates import Spelt, spelt

FEWEST_FIRSTS_OF_MONTHS = 3  # to tell the order by
_DAYS_OF_A_YEAR = 366


def choose_calendar(draft: Draft, of_the_register: Sequence[Column]) -> Calendar:
    own, *others = filter(None, map(draft.table.column, ("date", "default_date", "end_date")))
    columns = [own, *others, *of_the_register]
    for column in columns:
        _refuse_half_converted(column)
    order = draft.given.date_order
    if order is None:
        _refuse_year_first(own)
        order = next(filter(None, map(order_shown, columns)), None)
    for column in columns:
        order = order or _guess_order(draft, column)
    years = {date.year for date in map(spelt, own.values) if date} - {1899, 1900}
    goes_back = any(months.YEARS.start <= year <= EARLY_RECORDS for year in years)
    _find_usual_date(draft, Calendar(draft.plan, order, goes_back, Account()), own)
    return Calendar(draft.plan, order, goes_back, draft.account)


def _open_to_both(column: Column) -> list[tuple[str, Spelt]]:
    dates = ((as_label(value), spelt(value)) for value in column.values)
    return [(text, date) for text, date in dates if date and date.either]


def _refuse_half_converted(column: Column) -> None:
    stored = [value for value in column.values if isinstance(value, datetime.date)]
    if not stored or any(date.day > 12 for date in stored):
        return
    left_as_text = column.where(lambda v: (d := spelt(v)) and d.either and max(d[2:4]) > 12)
    if left_as_text.sum() > 1:
        raise InputError(
            f"Excel has made dates of only some values under {column.heading!r}, and has probably "
            "swapped their days and months. Use the file that they came from."
        )


def _refuse_year_first(column: Column) -> None:
    dates = _open_to_both(column)
    like_month_ends = all(28 <= date.year % 100 <= 31 for _, date in dates)
    for text, date in dates:
        unlikely = like_month_ends or date.year > datetime.date.today().year
        if unlikely and not re.search(r"\d{4}", text):
            raise InputError(
                f"{text} under {column.heading!r} would be in {date.year}, so the year may come "
                "first. Export the dates with four digits for the year."
            )


def _guess_order(draft: Draft, column: Column) -> str | None:
    """None if the order makes no difference."""
    dates = _open_to_both(column)
    differing = [text for text, date in dates if date.day != date.month]
    if not differing:
        return None
    firsts = {date.day for _, date in dates}, {date.month for _, date in dates}
    for order, days in zip(DATE_ORDERS, firsts, strict=True):
        if len(differing) >= FEWEST_FIRSTS_OF_MONTHS and days == {1}:
            entries = Plan(date_order=order)
            draft.guess(
                findings.FIRST_OF_MONTH, column.heading, entries, example=differing[0], order=order
            )
            return order
    problem = f"{differing[0]} under {column.heading!r} may have the day or the month first."
    raise choose(problem, "date_order", DATE_ORDERS)


def _find_usual_date(draft: Draft, calendar: Calendar, dates: Column) -> None:
    """A default date that most rows have, and that lies outside the records, is a placeholder."""
    column = draft.table.column("default_date")
    if column is None or 2 * column.counts().max() <= len(column.codes):
        return
    usual = column.values[int(column.counts().argmax())]
    (day,) = calendar.read_optional(Column.of("", [usual]), None)
    days = calendar.read(Column.of("", [*dates.values]), None).days
    if day and not days.min() <= day <= days.max() + _DAYS_OF_A_YEAR:
        entries = Plan(missing=(as_label(usual),))
        draft.guess(findings.USUAL_DATE, column.heading, entries, date=months.as_date(day))
        draft.rows = with_blanks(draft.rows, entries.missing)
        draft.every_row = with_blanks(draft.every_row, entries.missing)
