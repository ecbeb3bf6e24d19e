"""A file or a DataFrame, once it is open."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import Column, Ints

Progress = Callable[[float], None]  # gets the share that is done, and may raise Cancelled
Coded = tuple[dict[int, Column], Ints]  # columns by their position, and each row's number


@dataclass
class Source:
    """Of a long text file or frame, the one sheet has only the first rows."""

    name: str  # of the file, without its folder
    sheets: list[Sheet]
    notes: list[str] = field(default_factory=list)
    sha256: str = ""
    code_page: str | None = None  # that was detected, of a text file that is not Unicode
    uncoded: int | None = None  # a column that a long text may give as an array of bytes, by row

    def whole(self, sheet: Sheet) -> Sheet:
        """With all its rows, within the limits for counts."""
        return sheet

    def columns(
        self, sheet: Sheet, first_row: int, wanted: Collection[int], width: int, progress: Progress
    ) -> Coded:
        """From that row to the last, within the limits for records. `width` counts the headings."""
        rows = sheet.rows[first_row:]
        columns = {
            c: Column.of("", (row[c] if c < len(row) else None for row in rows), c) for c in wanted
        }
        return columns, np.arange(first_row, first_row + len(rows), dtype=np.int32)
