"""A sheet of the proof, written from the top down. Each formula comes with its calculated value."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Content, Formula
from xl_ldp.workbook.styles import COUNT

Style = dict[str, Any]

PLAIN: Style = {}
FRACTION = {"num_format": "0.000000000"}
DECIMAL = {"num_format": "0.0000"}
TINY = {"num_format": "0.000E+00"}
WHOLE = {"num_format": COUNT}
LEFT, RIGHT, INDENT = {"align": "left"}, {"align": "right"}, {"indent": 1}


class Column(NamedTuple):
    """In a formula, {row} is the number of its row, and {number} counts the table's rows from 1."""

    heading: str | None
    cells: Sequence[Content] = ()
    style: Style = PLAIN
    name: str = ""


def filled(formula: str, values: Iterable[float]) -> list[Formula]:
    """One formula, filled down."""
    return [Formula(formula, float(value)) for value in values]


class Sheet(styles.Page):
    row = 3  # the next to be written, counted from 0

    def line(self, content: Content, *style: Style) -> None:
        self.put(self.row, 0, content, *style)
        self.row += 1

    def note(self, *lines: str) -> None:
        for line in lines:
            self.line(line, styles.NOTE)

    def figure(self, label: str, name: str, content: Content, style: Style = FRACTION) -> None:
        self.put(self.row, 1, content, style)
        self.name_cells(name, self.row, 1)
        self.line(label)

    def table(self, *columns: Column, last_row: Style = PLAIN) -> int:
        """Leaves a row free above it. Gives its first row below the headings."""
        top, length = self.row + 2, len(columns[0].cells)
        for at, (heading, cells, style, name) in enumerate(columns):
            if heading is not None:
                alignment = INDENT if "indent" in style else RIGHT if at else LEFT
                self.put(top - 1, at, heading, styles.HEADER, alignment)
            for row, cell in enumerate(cells, start=top):
                number = row - top + 1
                if isinstance(cell, Formula):
                    cell = Formula(cell.text.format(row=row + 1, number=number), cell.value)
                self.put(row, at, cell, last_row if number == length else PLAIN, style)
            if name:
                self.name_cells(name, top, at, length)
        self.row = top + length
        return top

    def array(self, left: int, formula: str, values: Array, style: Style, name: str = "") -> None:
        """One array formula from this row down, with a value in each of its cells."""
        look, top, (rows, columns) = self.format(style), self.row, values.shape
        numbers = np.where(np.abs(values) < sys.float_info.min, 0.0, values).tolist()  # as in Excel
        corners = top, left, top + rows - 1, left + columns - 1
        self.sheet.write_array_formula(*corners, f"{{{formula}}}", look, numbers[0][0])
        self.sheet.write_row(top, left + 1, numbers[0][1:], look)
        for row, line in enumerate(numbers[1:], start=top + 1):
            self.sheet.write_row(row, left, line, look)
        if name:
            self.name_cells(name, top, left, rows, columns)
