"""What goes into the workbook's cells, and what comes out of its names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xl_ldp.estimation.errors import RangeError
from xl_ldp.report.layout import LAST_ROW, Place, Table
from xl_ldp.tables.sheet import Grid, Sheet, column_letters

EXACT_TOLERANCE = 1e-6
_LONGEST_TEXT = 8000  # Excel refuses longer text in an array that VBA assigns


class Formula(NamedTuple):
    """The only way to a formula: text never becomes one."""

    text: str
    value: float | str


class Approximate(NamedTuple):
    """A figure that another machine reproduces only to this absolute tolerance."""

    value: float
    tolerance: float


Content = None | bool | float | str | Formula | Approximate
Row = Sequence[Content]


@dataclass(frozen=True)
class Block:
    """A table's header and rows, as a rectangle."""

    table: Table
    rows: list[list[Content]]

    @classmethod
    def of(cls, table: Table, rows: Iterable[Row], header: Row | None = None) -> "Block":
        lines = [table.headings if header is None else header, *rows]
        if table.header_row + len(lines) >= LAST_ROW:
            raise RangeError(
                f"The sheet {table.sheet} would need {len(lines):,} rows, past Excel's limit. "
                "Split the batch."
            )
        lines += [[]] * (2 - len(lines))  # formulas may always look at a first row
        width = max(1, *map(len, lines))
        return cls(table, [[*map(_clipped, line), *[None] * (width - len(line))] for line in lines])

    @property
    def is_empty(self) -> bool:
        return all(content is None for content in self.rows[1])


def _clipped(content: Content) -> Content:
    return content[:_LONGEST_TEXT] or None if isinstance(content, str) else content


def stored(content: Content) -> bool | float | str | None:
    """The value that the cell shows."""
    return content.value if isinstance(content, Formula | Approximate) else content


class Named(NamedTuple):
    """The cells of a defined name."""

    place: Place
    rows: Grid

    @property
    def sheet(self) -> Sheet:
        return Sheet(self.rows, self.place.sheet, self.place.row, self.place.column)


def address(place: Place, row: int, column: int) -> str:
    """A1 style, for a cell at this offset from the place."""
    return f"{column_letters(place.column + column)}{place.row + row + 1}"
