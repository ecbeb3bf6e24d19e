"""A table that may hold records, as its headings and its first rows show it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from xl_ldp.tables.plan.plan import Texts, is_listed, label_key
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.record_headings import Meaning

SAMPLED_ROWS = 1000
SHEET_NAME = "sheet name"  # a workbook's table has this further column, for dates or portfolios
FLAGS = ("status", "outcome", "flag")
MOST = 0.7  # the share of a column's values that decides what kind they are


@dataclass(eq=False)
class Found:
    sheet: Sheet
    first_row: int  # of the records
    headings: list[str]
    missing: Texts = ()  # the cells that the plan takes as blank
    meanings: dict[int, Meaning] = field(default_factory=dict)  # what a column may be, by position
    wide: "Wide | None" = None  # if these are the columns that a wide table is turned into

    @cached_property
    def body(self) -> list[Sequence[object]]:
        rows = map(self.sheet.row, range(self.first_row, len(self.sheet.rows)))
        return [row for row in islice(rows, SAMPLED_ROWS) if filled(row) > 1]

    @cached_property
    def _columns(self) -> dict[int, list[object]]:
        return {}

    def cells(self, column: int) -> list[object]:
        if column not in self._columns:
            self._columns[column] = self._cells(column)
        return self._columns[column]

    def _cells(self, column: int) -> list[object]:
        if self.headings[column] == SHEET_NAME and self.sheet.name:
            return [self.sheet.name] * len(self.body)
        cells = [row[column] if column < len(row) else None for row in self.body]
        blank = {value for value in set(cells) if is_listed(self.missing, value)}
        return [None if value in blank else value for value in cells]

    def sample(self, column: int) -> list[object]:
        return [value for value in self.cells(column) if value is not None]

    def mostly(self, column: int, test: Callable[[object], object]) -> bool:
        values = self.sample(column)
        passing = {value for value in set(values) if test(value)}
        return sum(value in passing for value in values) > MOST * len(values)

    def candidates(self, *roles: str) -> list[int]:
        return [column for column, found in self.meanings.items() if found.role in roles]

    def position(self, heading: str) -> int | None:
        if heading in self.headings:
            return self.headings.index(heading)
        keys = [*map(label_key, self.headings)]
        return keys.index(label_key(heading)) if label_key(heading) in keys else None

    def positions(self, headings: Sequence[str] | None) -> list[int]:
        """Of those that the table has."""
        return [c for c in map(self.position, headings or ()) if c is not None]

    @property
    def own_columns(self) -> list[int]:
        return [c for c, text in enumerate(self.headings) if text != SHEET_NAME]

    @property
    def spare(self) -> list[int]:
        return [c for c in self.own_columns if c not in self.meanings and self.sample(c)]

    @property
    def as_stored(self) -> "Found":
        return self.wide.stored if self.wide else self


@dataclass(frozen=True)
class Wide:
    """How a table with a column for each date becomes one with a row for each date.

    The `plain` columns come first, then the date, and then one column for each of the `series`.
    """

    stored: Found
    plain: Sequence[int]
    dates: Sequence[str]
    series: Sequence[Mapping[str, int]]  # each gives its stored column by date


def filled(row: Sequence[object]) -> int:
    return sum(value is not None for value in row)
