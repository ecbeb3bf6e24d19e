"""A grid of cell values that can say where each one came from."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

Grid = Sequence[Sequence[object]]

_ERROR_TEXT = re.compile(r"#[^\W\d][\w/]*[!?]|#N/?[AVD]|Err:\d+", re.IGNORECASE)
PADDING = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\x1a"


@dataclass(frozen=True)
class Fault:
    """A cell that has no value to read."""

    description: str


UNCALCULATED = Fault("a formula with no stored value. Open the file in Excel and save it")


class Scan(NamedTuple):
    """What a workbook's sheet shows that its stored values do not."""

    uncalculated: Collection[tuple[int, int]] = ()  # formulas, by row and column
    hidden: Collection[int] = ()  # rows
    percents: Collection[tuple[int, int]] | None = None  # cells shown in per cent, if that is known


def error_fault(shown: str) -> Fault:
    return Fault(f"the error {shown}. Correct the cell")


class Cell(NamedTuple):
    value: object
    row: int
    column: int


@dataclass(frozen=True)
class Sheet:
    """`top` and `left` count the rows and columns before the grid."""

    rows: Grid
    name: str = ""
    top: int = 0
    left: int = 0
    delimiter: str = ""  # of a text file
    addressed: bool = True  # False for an array, whose cells have no A1 address
    flipped: bool = False
    hidden: Collection[int] = ()  # as in Scan, and counted as by `origin`
    percents: Collection[tuple[int, int]] | None = ()

    def at(self, row: int, column: int) -> object:
        """The value without padding, or None where there is none."""
        try:
            return None if row < 0 or column < 0 else tidy(self.rows[row][column])
        except IndexError:
            return None

    def row(self, row: int) -> Sequence[object]:
        if 0 <= row < len(self._top):
            return self._top[row]
        return [*map(tidy, self.rows[row])] if 0 <= row < len(self.rows) else []

    @cached_property
    def _top(self) -> Grid:
        """The search for headings goes over these rows many times."""
        return [[*map(tidy, row)] for row in takewhile(lambda row: len(row) < 300, self.rows[:32])]

    def cell(self, row: int, column: int) -> Cell:
        return Cell(self.at(row, column), row, column)

    def flip(self) -> "Sheet":
        """Years that run across then run down."""
        padded = ([*row, *[None] * (self.width - len(row))] for row in self.rows)
        return replace(self, rows=list(zip(*padded, strict=True)), flipped=not self.flipped)

    def window(self, rows: range, columns: range) -> "Sheet":
        """A part of the grid, whose cells keep their places."""
        top, left = self.origin(rows.start, columns.start)
        grid = [row[columns.start : columns.stop] for row in self.rows[rows.start : rows.stop]]
        return replace(self, rows=grid, top=top, left=left)

    def origin(self, row: int, column: int) -> tuple[int, int]:
        """The cell's row and column in the file, from 0."""
        row, column = (column, row) if self.flipped else (row, column)
        return row + self.top, column + self.left

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @property
    def size(self) -> int:
        return sum(map(len, self.rows))

    @cached_property
    def has_text(self) -> bool:
        return bool(self.name) or any(type(value) is str for row in self.rows for value in row)

    def line(self, row: int) -> str:
        if self.delimiter:
            return f"line {row + self.top + 1}"
        return f"row {row + self.top + 1}" + (f" of the sheet {self.name!r}" if self.name else "")

    def place(self, row: int, column: int) -> str:
        row, column = self.origin(row, column)
        if self.delimiter:
            return f"line {row + 1}, column {column + 1}"
        if not self.addressed:
            return f"row {row + 1}, column {column + 1}"
        address = f"{column_letters(column)}{row + 1}"
        return f"{self.name}!{address}" if self.name else f"cell {address}"


def tidy(value: object) -> object:
    if not isinstance(value, str):
        return None if value != value else value  # NaN is how pandas leaves a cell blank
    text = value.strip(PADDING)
    if text[:1] in ("#", "E") and _ERROR_TEXT.fullmatch(text):
        return error_fault(text)
    return text or None


def as_label(value: object) -> str:
    """A cell's text. A name typed as a number reads as it was typed."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def column_letters(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
