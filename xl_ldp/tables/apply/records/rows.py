"""The rows of records under a plan, which gives their columns roles and their labels meanings."""

import datetime
import re
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.labels import means_default, rating_label, unified
from xl_ldp.tables.apply.records import dates
from xl_ldp.tables.apply.rows import dropping, refuse, refuse_faults
from xl_ldp.tables.cohorts.spells import BEST_GRADE, IN_DEFAULT, UNRATED, WITHDRAWN
from xl_ldp.tables.history import check_batch_size
from xl_ldp.tables.plan.plan import Plan, Texts, label_key
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.table import Column, Ints, Mask, Table
from xl_ldp.tables.words.days import NO_DAY, as_date
from xl_ldp.tables.words.headings import spelling_key
from xl_ldp.tables.words.ratings import natural
from xl_ldp.tables.words.values import as_flag, is_missing, text_of
from xl_ldp.tables.words.years import may_be_fiscal

_STATES = {"unrated": UNRATED, "withdrawn": WITHDRAWN, "default_grades": IN_DEFAULT}
_TIME = re.compile(r"(?<=\d)[ T]\d\d?:\d\d.*")
_MOST_ANSWERS = 3


def as_missing(value: str) -> list[Plan]:
    return [Plan.of(missing=[value])]


def named_columns(plan: Plan) -> dict[str, Texts]:
    """The plan's columns by their roles in records, whose year is their date."""
    return {"date" if role == "year" else role: texts for role, texts in plan.columns.items()}


class Uncoded(NamedTuple):
    """The exposures of a long file stay bytes, since only those of today's book are read."""

    column: Column
    rows: Ints  # each one's number in the file


@dataclass(frozen=True)
class Rows:
    table: Table
    plan: Plan
    account: Account
    is_wide: bool = False  # then a blank grade says that the obligor is absent
    uncoded: Uncoded | None = None
    made: dict[tuple[Column, ...], Column] = field(default_factory=dict)  # from their parts

    def parts(self, role: str) -> list[Column]:
        """The columns that together have the role."""
        return self.table.named(named_columns(self.plan).get(role))

    def column(self, role: str) -> Column | None:
        parts = tuple(self.parts(role))
        if parts and parts not in self.made:
            whole = reduce(_year_and_part if role == "date" else _both_names, parts)
            self.made[parts] = _as_dates(whole) if role.endswith("date") else whole
        return self.made.get(parts)

    @property
    def dates(self) -> Column:
        column = self.column("date")
        assert column
        return column

    def date_order(self, column: Column) -> str | None:
        """For a column that shows none of its own, that of the other dates."""
        others = filter(None, map(self.column, ("date", "default_date", "end_date")))
        shown = filter(None, map(dates.order_shown, (column, *others)))
        return (self.plan.date_order or next(shown, None)) if dates.open_to_both(column) else None

    def days(self, column: Column, table: Table | None, optional: bool = False) -> Ints:
        """An unreadable date is refused. Without a `table` to name its row, it is no day instead.

        Most rows lack an `optional` date, as of default, cure or ending.
        """
        dated = dates.without_placeholders(column, optional)
        order = self.date_order(dated)
        numbers = dates.day_numbers(dated, order, self.plan.month or 12)
        read = dated.spread(numbers, np.int32)
        if table is None:
            return read
        dates.refuse_doubtful(dated, order)
        examples = ((as_label(v)[:24], n) for v, n in zip(dated.values, numbers, strict=True) if n)
        example, day = next(examples, ("2019-12-31", NO_DAY))
        fault = "which is no date" + (f" with the {order.replace('-', ' ')}" if order else "")
        unread = (read == NO_DAY) & ~(optional & dated.blank())
        answers = as_missing if optional else dropping(column)
        refuse(table, column, unread, fault, f"Give a date like {example}.", answers)
        if day and (order or dates.kind_of(dated) == "serial number"):
            self.account.notes.append(f"Read {example} under {column.heading!r} as {as_date(day)}.")
        return read

    def states(self) -> Ints:
        """For each row: withdrawn, unrated, its grade's place in the order, or in default."""
        plan, grades = self.plan, self.column("grade")
        if grades is None:
            return np.full(len(self.table.rows), BEST_GRADE, np.int16)
        states = {label_key(x): place for place, x in enumerate(plan.grades or (), BEST_GRADE)}
        for key, state in _STATES.items():
            states |= dict.fromkeys(map(label_key, getattr(plan, key) or ()), state)
        keys = [label_key(rating_label(value, plan)) for value in grades.values]
        blank = WITHDRAWN if self.is_wide else UNRATED
        return grades.spread([states.get(key, blank) for key in keys], np.int16)

    def portfolios(self, needed: Mask) -> tuple[Ints, list[str]]:
        """Each row's place among the names, sorted so that the order of rows is immaterial."""
        if (column := self.column("portfolio")) is None:
            return np.zeros(len(needed), np.int16), [""]
        check_batch_size(len(column.values) - (None in column.values))
        names = column.merged(lambda value: "" if isinstance(value, Fault) else text_of(value))
        nameless = names.where(lambda name: not name) & needed
        refuse(self.table, column, nameless, "", "Give each row its portfolio.", dropping(column))
        names = unified(names, spelling_key, "portfolio", self.account)
        places = {name: i for i, name in enumerate(sorted(filter(None, names.values), key=natural))}
        return names.spread([places.get(x, 0) for x in names.values], np.int16), [*places] or [""]

    def flags(self, column: Column | None) -> Mask:
        """The rows in which a status or an outcome shows a default."""
        if column is None:
            return np.zeros(len(self.table.rows), bool)
        return column.where(lambda value: means_default(value, self.plan))

    def only_marks_defaults(self, flags: Column) -> bool:
        """Then its blanks are the other rows."""
        return all(is_missing(value) or means_default(value, self.plan) for value in flags.values)

    def check_flags(self, flags: Column, optional: Mask | bool = False) -> None:
        """A blank is a fault outside the `optional` rows, unless the column only marks defaults."""
        refuse_faults(self.table, flags)
        if self.plan.default_flags is not None:
            return
        may_be_blank = optional if False in map(as_flag, flags.values) else True
        unknown = flags.where(lambda value: as_flag(value) is None)
        unknown &= ~(flags.where(is_missing) & may_be_blank)
        texts = sorted({text_of(v) for v in flags.values if not is_missing(v)}, reverse=True)
        choices = [[text] for text in texts if as_flag(text) is None][:_MOST_ANSWERS]
        answers = [Plan.of(default_flags=x) for x in (*choices, [*filter(as_flag, texts)]) if x]
        remedy = "Use 0 and 1, N and Y, or FALSE and TRUE, or say which values mean default."
        refuse(self.table, flags, unknown, "which is no flag", remedy, lambda _: answers)


def _as_dates(column: Column) -> Column:
    are_fiscal_years = len(column.values) > 1 and all(map(may_be_fiscal, column.values))
    return column.merged((lambda year: year[:4]) if are_fiscal_years else _without_time)


def _without_time(value: object) -> object:
    """Else each row might have a date of its own to be read."""
    if isinstance(value, str):
        return _TIME.sub("", value) if ":" in value else value
    return value.date() if isinstance(value, datetime.datetime) else value


def _year_and_part(years: Column, parts: Column) -> Column:
    """The part is a month or a quarter."""
    is_quarter = re.search("q|trim", parts.heading, re.IGNORECASE)

    def date(year: object, part: object) -> str:
        mark = "Q" if is_quarter and text_of(part).isdigit() else ""
        return f"{text_of(year)}-{mark}{text_of(part)}"

    return years.joined(parts, date)


def _both_names(first: Column, second: Column) -> Column:
    return first.joined(second, lambda *names: " / ".join(filter(None, map(as_label, names))))
