"""Leaves out the rows that are no records: empty ones, repeated headings, totals and notes."""

from collections.abc import Mapping

import numpy as np

from xl_ldp.tables.records.columns import Column, Rows
from xl_ldp.tables.records.shapes.found import SHEET_NAME, Found
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.dates import spelt
from xl_ldp.tables.words.headings import is_total

_LONGEST_FOOTER = 20  # rows
_LONGEST_NAME = 3  # words; more are a sentence


def only_records(rows: Rows, found: Found) -> Rows:
    blank = [column.blank() for column in _telling(rows, found).values()]
    rows = rows.without(np.logical_and.reduce(blank), "empty")
    shortest = sorted(_telling(rows, found).values(), key=lambda column: len(column.values))[:3]
    if len([column for column in shortest if column.heading in column.values]) > 1:
        echoes = np.count_nonzero([c.where({c.heading}.__contains__) for c in shortest], axis=0)
        rows = rows.without(echoes > 1, "the headings again")
    footer, columns = np.zeros(len(rows.numbers), bool), _telling(rows, found)
    for row in range(len(footer) - 1, max(len(footer) - 1 - _LONGEST_FOOTER, 0), -1):
        cells = _cells(columns, row)
        if _is_record(cells, found):
            break
        if _starts_footer(cells, after_a_gap=rows.numbers[row] - rows.numbers[row - 1] > 1):
            footer[row:] = True
    return rows.without(footer, "a total or a note under the table")


def _telling(rows: Rows, found: Found) -> dict[int, Column]:
    """The columns that may have a role. A note beside the table makes no row a record."""
    own = {c: column for c, column in rows.columns.items() if column.heading != SHEET_NAME}
    return {c: column for c, column in own.items() if c in found.meanings} or own


def _cells(columns: Mapping[int, Column], row: int) -> dict[int, object]:
    cells = {c: column.values[column.codes[row]] for c, column in columns.items()}
    return {c: value for c, value in cells.items() if value is not None}


def _is_record(cells: Mapping[int, object], found: Found) -> bool:
    dates = [c for c in found.candidates("date") if found.headings[c] != SHEET_NAME]
    dated = any(spelt(cells.get(c)) for c in dates) if dates else len(cells) > 1
    obligors = [cells.get(c) for c in found.candidates("obligor")]
    named = any(name is not None and not is_total(name) for name in obligors)
    return dated and (named or not obligors)


def _starts_footer(cells: Mapping[int, object], after_a_gap: bool) -> bool:
    """Whether notes or totals start here. A record that merely lacks its date must not pass."""
    first = as_label(cells[min(cells)])
    sentence = ":" in first or len(first.split()) > _LONGEST_NAME
    if len(cells) == 1 and " " in first:
        return after_a_gap or sentence or first[0] in "(*#" or is_total(first)
    return any(map(is_total, cells.values())) or (sentence and after_a_gap)
