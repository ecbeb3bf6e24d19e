"""Columns of dates to days. The whole column decides the spelling, never a row."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.rows import dropping, refuse
from xl_ldp.tables.plan.plan import DATE_ORDERS, Plan
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column, Ints, Table
from xl_ldp.tables.words import days
from xl_ldp.tables.words.dates import spelt
from xl_ldp.tables.words.values import is_missing

# What systems write for "no date"
_NEVER_YEARS = (0, 1, 1753, 1800, 2099, 2100, 2199, 2262, 2999, 3000, 4712, 9999)
_ZERO_DAYS = ((1960, 1, 1), (1970, 1, 1))  # of SAS and of Unix
_ZERO_YEARS = (1899, 1900)  # of Excel and SQL Server, unless the records go back so far
_EARLY_YEARS = {*range(days.YEARS.start, 1916)} - {*_ZERO_YEARS}  # as these show that they do


def order_shown(column: Column) -> str | None:
    """Day or month first, as most of the dates show that can be read in only one way."""
    dates = zip(map(spelt, column.values), column.values, column.counts().tolist(), strict=True)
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
    for value, count in zip(column.values, column.counts().tolist(), strict=True):
        kinds[_kind(value)] += count
    return max(filter(None, kinds), key=kinds.__getitem__, default="")


def _kind(value: object) -> str:
    """A cell of a workbook may have lost its date format."""
    date = spelt(value)
    return "" if not date else "day" if type(value) is float and date.day else date.kind


@dataclass(frozen=True)
class Calendar:
    """How the dates of one file are read. A month, quarter or year stands for its last day."""

    plan: Plan
    usual_order: str | None  # for a column that shows none of its own
    goes_back: bool
    account: Account

    @classmethod
    def of(cls, plan: Plan, columns: Sequence[Column], account: Account) -> "Calendar":
        """The first of the `columns` has the rows' own dates."""
        goes_back = any(
            date and date.year in _EARLY_YEARS for date in map(spelt, columns[0].values)
        )
        return cls(plan, next(filter(None, map(order_shown, columns)), None), goes_back, account)

    def read(self, column: Column, table: Table | None, optional: bool = False) -> Ints:
        """An unreadable date is refused. Without a `table` to name its row, it is no day instead.

        Most rows lack an `optional` date, as of default, cure or ending.
        """
        dated = column.merged(lambda value: None if self._means_none(value, optional) else value)
        kind, dates = kind_of(dated), [*map(spelt, dated.values)]
        order = None
        if any(date and date.either for date in dates):
            order = self.plan.date_order or order_shown(dated) or self.usual_order
        found = [
            date.day_number(order, self.plan.month or 12) if date and _kind(value) == kind else 0
            for value, date in zip(dated.values, dates, strict=True)
        ]
        read = dated.spread(found, np.int32)
        if table:
            example = as_label(dated.values[int(np.argmax(np.array(found) > 0))])[:24]
            fault = "which is no date" + (f" with the {order.replace('-', ' ')}" if order else "")
            like = f"the others, such as {example}" if any(found) else "2019-12-31"
            unread = (read == days.NO_DAY) & ~(optional & dated.blank())
            answers = as_missing if optional else dropping(column)
            refuse(table, column, unread, fault, f"Give a date like {like}.", answers)
            if any(found) and (order or kind == "serial number"):
                date = days.as_date(next(filter(None, found)))
                note = f"Read {example} under {column.heading!r} as {date}, and so on."
                self.account.notes.append(note)
        return read

    def _means_none(self, value: object, optional: bool) -> bool:
        if (date := spelt(value)) is None:
            midnight = isinstance(value, datetime.time)  # how a workbook gives day 0
            return midnight or is_missing(value) or not as_label(value).strip("0-/.: ")
        if date.year in _ZERO_YEARS:
            return not self.goes_back
        return date.year in _NEVER_YEARS or (optional and date[1:4] in _ZERO_DAYS)


def as_missing(value: str) -> list[Plan]:
    return [Plan.of(missing=[value])]
