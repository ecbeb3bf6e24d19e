"""Columns of dates to days. The whole column decides the spelling, never a row."""

import datetime
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.account import Account
from xl_ldp.tables.plan.plan import DATE_ORDERS, Plan
from xl_ldp.tables.records.apply.labels import dropping
from xl_ldp.tables.records.columns import Column, Ints, Rows
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words.dates import Spelt, spelt
from xl_ldp.tables.words.values import is_missing

# What systems write for "no date"
_NEVER_YEARS = (0, 1, 1753, 1800, 2099, 2100, 2199, 2262, 2999, 3000, 4712, 9999)
_ZERO_DAYS = ((1960, 1, 1), (1970, 1, 1))  # of SAS and of Unix
_ZERO_YEARS = (1899, 1900)  # of Excel and SQL Server, unless the records go back so far
EARLY_RECORDS = 1915  # with a date up to this year, those two are real years too


class Dates(NamedTuple):
    days: Ints  # a month, quarter or year stands for its last day
    kind: str


def order_shown(column: Column) -> str | None:
    """Day or month first, as most of the dates show that can be read in only one way."""
    day_first = month_first = 0
    either = []
    for value, count in zip(column.values, column.counts().tolist(), strict=True):
        if (date := spelt(value)) and date.either:
            day_first += count if date.day > 12 else 0
            month_first += count if date.month > 12 else 0
            either.append(as_label(value))
    if day_first or month_first:
        return DATE_ORDERS[month_first > day_first]
    dotted = either and all(text.count(".") >= 2 for text in either)
    return "day-first" if dotted else None  # nobody puts the month first with dots


@dataclass(frozen=True)
class Calendar:
    """How the dates of one file are read."""

    plan: Plan
    usual_order: str | None  # for a column that shows none of its own
    goes_back: bool  # to the EARLY_RECORDS
    account: Account

    def read(self, column: Column, rows: Rows | None, optional: bool = False) -> Dates:
        """An unreadable date is refused. Without `rows` to name, it is no day instead."""
        dates = [*map(spelt, column.values)]
        absent = [*map(self._is_placeholder, column.values, dates)]
        dates = [None if none else date for date, none in zip(dates, absent, strict=True)]
        own_kinds = [*map(_kind, column.values, dates)]
        kinds: Counter[str] = Counter()
        for own, count in zip(own_kinds, column.counts().tolist(), strict=True):
            kinds[own] += count if own else 0
        kind = max(kinds, key=kinds.__getitem__, default="")
        order = None
        if any(date and date.either for date in dates):
            order = self.plan.date_order or order_shown(column) or self.usual_order
        days = [
            date.day_number(order, self.plan.month or 12) if date and own == kind else months.NO_DAY
            for date, own in zip(dates, own_kinds, strict=True)
        ]
        if rows:
            unread = [
                not (day or (optional and none)) for day, none in zip(days, absent, strict=True)
            ]
            self._check(column, rows, days, unread, order, optional)
            if any(days) and (order or kind == "serial number"):
                first = next(place for place, day in enumerate(days) if day)
                self.account.notes.append(
                    f"Read {as_label(column.values[first]):.24} under {column.heading!r} as "
                    f"{months.as_date(days[first])}, and so on."
                )
        return Dates(column.spread(days, np.int32), kind)

    def _check(
        self,
        column: Column,
        rows: Rows,
        days: list[int],
        unread: list[bool],
        order: str | None,
        optional: bool,
    ) -> None:
        if not any(unread):
            return
        example = next((v for v, day in zip(column.values, days, strict=True) if day), None)
        like = f"the others, such as {as_label(example):.24}" if example else "2019-12-31"
        fault = "which is no date" + (f" with the {order.replace('-', ' ')}" if order else "")
        answers = as_missing if optional else dropping(column)
        rows.refuse(column, column.spread(unread), fault, f"Give a date like {like}.", answers)

    def _is_placeholder(self, value: object, date: Spelt | None) -> bool:
        if date is None:
            midnight = isinstance(value, datetime.time)  # how a workbook gives day 0
            return midnight or is_missing(value) or not as_label(value).strip("0-/.: ")
        if date.year in _ZERO_YEARS:
            return not self.goes_back
        return date.year in _NEVER_YEARS

    def read_optional(self, column: Column, rows: Rows | None) -> Ints:
        """Dates of default, cure or ending, which most rows lack."""

        def or_blank(value: object) -> object:
            date = spelt(value)
            return None if date and date[1:4] in _ZERO_DAYS else value

        return self.read(column.merged(or_blank), rows, optional=True).days


def as_missing(value: str) -> list[Plan]:
    return [Plan.of(missing=[value])]


def _kind(value: object, date: Spelt | None) -> str:
    """A cell of a workbook may have lost its date format."""
    if not date:
        return ""
    return "day" if type(value) is float and date.day else date.kind
