"""Identifiers to a number for each obligor. They are text, so 007 and 7 are two."""

import re
from collections.abc import Sequence
from functools import reduce

import numpy as np

from xl_ldp.tables.apply.rows import refuse
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.table import Column, Ints, Table

_NO_IDENTIFIER = {"", "NULL", "null", "N/A", "n/a", "nan", "NaN", "None", "<NA>", ".", "-", "?"}
_NO_IDENTIFIER |= {"UNKNOWN", "Unknown", "unknown"}
_ROUNDED = re.compile(r"\n(\d[.,]\d+[eE]\+\d\d)(?=\n)")
_LONGEST_NUMBER = 1e15  # that Excel keeps


def identify(parts: Sequence[Column], table: Table, plan: Plan, checked: bool = True) -> Column:
    """One value for each obligor. With no `parts`, each row is an obligor of its own."""
    if not parts:
        return Column("", np.arange(len(table.rows), dtype=np.int32), range(len(table.rows)))
    texts = [*map(as_texts, parts)]
    for part, cells in zip(texts, parts, strict=True) if checked else ():
        _check(part, cells, table)
    if plan.leading_zeros == "ignore":
        texts = [part.merged(bare) for part in texts]
    return _whole(texts)


def bare(name: str) -> str:
    """Without what an export may change: case, spaces, separators and zeros that pad it."""
    return name.upper().replace(" ", "").replace(",", "").removesuffix(".0").lstrip("0")


def numbers_among(known: Column, others: Column) -> Ints:
    """The number of each of the `others`' obligors. Those that are not `known` come after these."""
    numbers = {name: len(known.values) + place for place, name in enumerate(others.values)}
    if known.heading:
        numbers |= {name: number for number, name in enumerate(known.values) if name in numbers}
    return others.spread([*numbers.values()], np.int32)


def _whole(parts: list[Column]) -> Column:
    """In a part that only qualifies the identifier, as an entity does, case is immaterial."""
    finest = max(reversed(parts), key=lambda part: len(part.values))
    parts = [part if part is finest else part.merged(str.casefold) for part in parts]
    return reduce(lambda one, other: one.joined(other, lambda *both: both), parts)


def as_texts(column: Column) -> Column:
    if {*map(type, column.values)} == {str} and '="' not in "".join(column.values):
        return column  # which spares a million calls
    return column.merged(_as_text)


def _as_text(value: object) -> str:
    if isinstance(value, float) and abs(value) >= _LONGEST_NUMBER:
        return f"{value:.14e}"
    return "" if isinstance(value, Fault) else re.sub(r'^="(.*)"$', r"\1", as_label(value))


def _check(texts: Column, cells: Column, table: Table) -> None:
    lines = "\n".join(["", *texts.values, ""])  # one search in this beats a million small ones
    missing = {text for text in _NO_IDENTIFIER if text[:1] in lines and f"\n{text}\n" in lines}
    rounded = set(_ROUNDED.findall(lines) if "+" in lines else ())
    for faulty, fault, remedy in (
        (missing, "which is no identifier", "Give each row its obligor."),
        (rounded, "which has lost digits", "Export the identifiers as text."),
    ):
        if faulty:
            refuse(table, cells, texts.where(faulty.__contains__), fault, remedy)
