"""Gives the role `exposure`, and reads that column for the rows of today's book alone."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.tables.detect import exposures
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words.amounts import as_amounts, of_plain_bytes
from xl_ldp.tables.words.numbers import is_number


def choose_column(extract: Extract) -> None:
    columns = {c.heading: c for c in (*extract.head.stored, *extract.table.stored)}.values()
    used = [
        text for role, own in extract.plan.columns.items() if role != "exposure" for text in own
    ]
    spare = [column for column in columns if not lists(used, column.heading)]
    if column := exposures.choose(spare, [*columns], extract):
        extract.take(Plan.of(columns={"exposure": column.heading}))


def read(extract: Extract, records: Ints) -> tuple[Array, Callable[[int], str]]:
    table, rows, named = extract.table, extract.ordered.order[records], extract.plan.columns
    column = (table.named(named["exposure"]) or extract.head.named(named["exposure"]))[0]
    missing = {*(extract.plan.missing or ())}

    def place(at: int) -> str:
        return table.place(rows[at], column)

    cells: list[Any]
    if extract.uncoded:
        numbers, texts = extract.uncoded
        own = texts[(np.cumsum(np.bincount(numbers)) - 1)[table.rows[rows]]]
        if not any(map(is_number, missing)) and (amounts := of_plain_bytes(own)) is not None:
            return amounts, place
        cells = [*map(bytes.decode, own.tolist())]
    else:
        cells = [column.values[code] for code in column.codes[rows].tolist()]
    if missing:
        cells = [None if as_label(cell) in missing else cell for cell in cells]
    return as_amounts(cells), place
