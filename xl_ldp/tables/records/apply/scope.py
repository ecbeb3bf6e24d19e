"""The rows that the plan keeps, and the columns to which it gives a role."""

import re
from dataclasses import replace
from functools import reduce

import numpy as np

from xl_ldp.tables.plan.plan import Plan, Texts, is_listed
from xl_ldp.tables.records.apply.labels import rating_label
from xl_ldp.tables.records.columns import Column, Mask, Rows
from xl_ldp.tables.records.shapes.finding import named_columns
from xl_ldp.tables.records.shapes.found import Found
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.values import is_missing, text_of

DROPPED = "dropped by the plan"
_MANY_VALUES = 10_000  # more are identifiers or amounts, and are only compared letter by letter


def with_blanks(rows: Rows, missing: Texts | None) -> Rows:
    """With a blank for each cell that is listed as `missing`."""
    if not missing:
        return rows

    def blanked(column: Column) -> Column:
        if len(column.values) > _MANY_VALUES and {*missing}.isdisjoint(column.values):
            return column
        return column.merged(lambda value: None if is_listed(missing, value) else value)

    return replace(rows, columns={c: blanked(column) for c, column in rows.columns.items()})


def out_of_scope(rows: Rows, found: Found, plan: Plan) -> Mask:
    """The rows that `keep` does not keep, or that `drop` drops."""

    def matching(heading: str, texts: Texts) -> Mask:
        (position,) = found.positions([heading])
        is_grade = position in found.candidates("grade")

        def matches(value: object) -> bool:
            if is_listed(texts, value):
                return True
            if is_grade:
                return is_listed(texts, rating_label(value, plan))
            return "" in texts and is_missing(value)

        return rows.columns[position].where(matches)

    outside = np.zeros(len(rows.numbers), bool)
    for heading, texts in plan.keep.items():
        outside |= ~matching(heading, texts)
    for heading, texts in plan.drop.items():
        outside |= matching(heading, texts)
    return outside


def parts_of(role: str, rows: Rows, found: Found, plan: Plan) -> list[Column]:
    """The columns that together have the role."""
    return [rows.columns[c] for c in found.positions(named_columns(plan).get(role))]


def column_of(role: str, rows: Rows, found: Found, plan: Plan) -> Column | None:
    parts = parts_of(role, rows, found, plan)
    return reduce(_year_and_part if role == "date" else _both_names, parts) if parts else None


def _year_and_part(years: Column, parts: Column) -> Column:
    """The part is a month or a quarter."""
    is_quarter = re.search("q|trim", parts.heading, re.IGNORECASE)

    def date(year: object, part: object) -> str:
        mark = "Q" if is_quarter and text_of(part).isdigit() else ""
        return f"{text_of(year)}-{mark}{text_of(part)}"

    return years.joined(parts, date)


def _both_names(first: Column, second: Column) -> Column:
    return first.joined(second, lambda *names: " / ".join(filter(None, map(as_label, names))))
