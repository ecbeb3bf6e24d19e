"""XlsxWriter's worksheet, with a short way for the numbers and texts that fill large tables.

It also stores every digit of a number. XlsxWriter would store 16, and an input can need 17 to keep
its digest. Both need private parts of that library, which no other module touches.
"""

import math
from typing import Any

import xlsxwriter.worksheet
from xlsxwriter.utility import xl_col_to_name


class Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def write_column_of(
        self, column: int, values: dict[int, float | str], cell_format: Any
    ) -> None:
        """`values` are by row. A text must be one that `write_string` takes."""
        if not values:
            return
        self._check_dimensions(min(values), column)
        self._check_dimensions(max(values), column)
        letters, style = xl_col_to_name(column), cell_format._get_xf_index()
        cells, number_of = self.table, self.str_table._get_shared_string_index
        for row, value in values.items():
            if type(value) is str:
                cell = f'<c r="{letters}{row + 1}" s="{style}" t="s"><v>{number_of(value)}</v></c>'
            else:
                digits = value if type(value) is int else _digits(float(value))
                cell = f'<c r="{letters}{row + 1}" s="{style}"><v>{digits}</v></c>'
            cells[row][column] = cell

    def _write_rows(self) -> None:
        super()._write_rows()
        self.table.clear()  # which makes room for the next sheet's XML

    def _calculate_spans(self) -> None:
        """They are an optional hint, and take a pass over all cells."""

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if type(cell) is str:
            self.fh.write(cell)
        else:
            super()._write_cell(row, column, cell)


def _digits(number: float) -> str:
    if not math.isfinite(number):
        raise ValueError(f"A cell cannot hold {number}.")
    return repr(number).removesuffix(".0").upper()
