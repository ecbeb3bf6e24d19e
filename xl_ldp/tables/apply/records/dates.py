"""Columns of dates to days. The whole column decides the spelling, never a row."""

import datetime
from collections import Counter

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import choose
from xl_ldp.tables.plan.plan import DATE_ORDERS
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column
from xl_ldp.tables.words import days
from xl_ldp.tables.words.dates import Spelt, spelt
from xl_ldp.tables.words.values import is_missing

# What systems write for "no date"
_NEVER_YEARS = (0, 1, 1753, 1800, 2099, 2100, 2199, 2262, 2999, 3000, 4712, 9999)
_EXCEL_ZEROS = ((1899, 12, 30), (1899, 12, 31), (1900, 0, 0), (1900, 1, 0), (1900, 1, 1))
_OTHER_ZEROS = (1960, 1, 1), (1970, 1, 1)  # of SAS and Unix, though a rating may date from then


def open_to_both(column: Column) -> dict[str, Spelt]:
    """The dates that may have the day or the month first, by their text."""
    return {as_label(v): date for v in column.values if (date := spelt(v)) and date.either}


def order_shown(column: Column) -> str | None:
    """Day or month first, as most of the dates show that can be read in only one way."""
    dates = zip(map(spelt, column.values), column.values, column.counts.tolist(), strict=True)
    either = [(date, as_label(value), n) for date, value, n in dates if date and date.either]
    day_first = sum(n for date, _, n in either if date.day > 12)
    month_first = sum(n for date, _, n in either if date.month > 12)
    if day_first or month_first:
        return DATE_ORDERS[month_first > day_first]
    dotted = either and all(text.count(".") >= 2 for _, text, _ in either)
    return "day-first" if dotted else None  # nobody puts the month first with dots


def kind_of(column: Column) -> str:
    """That of most of its dates: day, serial number, month, quarter or year."""
    kinds: Counter[str] = Counter()
    for value, count in zip(column.values, column.counts.tolist(), strict=True):
        kinds[_kind(value)] += count
    return max(filter(None, kinds), key=kinds.__getitem__, default="")


def _kind(value: object) -> str:
    """A cell of a workbook may have lost its date format."""
    date = spelt(value)
    return "" if not date else "day" if type(value) is float and date.day else date.kind


def without_placeholders(column: Column, optional: bool) -> Column:
    def means_none(value: object) -> bool:
        if (date := spelt(value)) is None:
            midnight = isinstance(value, datetime.time)  # how a workbook gives day 0
            return midnight or is_missing(value) or not as_label(value).strip("0-/.: ")
        zeros = (*_EXCEL_ZEROS, *_OTHER_ZEROS) if optional else _EXCEL_ZEROS
        return date.year in _NEVER_YEARS or date[1:4] in zeros

    return column.merged(lambda value: None if means_none(value) else value)


def day_numbers(column: Column, order: str | None, month: int) -> list[int]:
    """For each value. A month, quarter or year stands for its last day."""
    kind = kind_of(column)
    dates = (spelt(value) if _kind(value) == kind else None for value in column.values)
    return [date.day_number(order, month) if date else days.NO_DAY for date in dates]


def refuse_doubtful(column: Column, order: str | None) -> None:
    dates, heading = open_to_both(column), column.heading
    stored = [value.day for value in column.values if isinstance(value, datetime.date)]
    if stored and max(stored) <= 12 and sum(max(d.day, d.month) > 12 for d in dates.values()) > 1:
        raise InputError(
            f"Excel has made dates of only some values under {heading!r}, and has probably "
            "swapped their days and months. Use the file that they came from."
        )
    for text in (text for text, date in dates.items() if date.day != date.month and not order):
        problem = f"{text} under {heading!r} may have the day or the month first."
        raise choose(problem, "date_order", DATE_ORDERS)
