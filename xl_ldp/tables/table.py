"""A table as coded columns: each distinct value is interpreted once, and rows are only indexed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_ldp.tables.plan.plan import label_key
from xl_ldp.tables.sheet import Sheet, tidy
from xl_ldp.tables.words.values import is_missing

Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
Test = Callable[[Any], object]

MOST = 0.7  # the share of a column's cells that decides what kind they are
SAMPLED_ROWS = 1000
_LOOKED_AT = 300  # values


def histogram(codes: Ints, size: int) -> Ints:
    """`np.bincount`, in parts: it would first copy millions of small codes into wide ones."""
    counts = np.zeros(size, np.intp)
    for start in range(0, len(codes), step := max(2**19, 4 * size)):
        counts += np.bincount(codes[start : start + step], minlength=size)
    return counts


@dataclass(frozen=True, eq=False)
class Column:
    heading: str  # as a plan names it
    codes: Ints  # for each row, its place in `values`
    values: Sequence[Any]  # without padding; None is a blank
    position: int = 0  # on its sheet
    parts: tuple[str, ...] = ()  # of a heading that has several rows

    @classmethod
    def of(cls, heading: str, cells: Iterable[object], position: int = 0) -> "Column":
        places: dict[object, int] = {}
        codes = np.fromiter((places.setdefault(cell, len(places)) for cell in cells), np.int32)
        return cls(heading, codes, [*places], position).merged(tidy)

    @property
    def is_stored(self) -> bool:
        """Unlike one that the reader has added, such as the sheet's name."""
        return self.position >= 0

    def at(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def cells(self) -> list[Any]:
        return [self.values[code] for code in self.codes.tolist()]

    def spread(self, by_value: Sequence[object], dtype: type = bool) -> NDArray[Any]:
        """One result for each value to one for each row."""
        return np.array(by_value, dtype)[self.codes]

    def where(self, test: Test) -> Mask:
        return self.spread([bool(test(value)) for value in self.values])

    def blank(self) -> Mask:
        if None not in self.values:
            return np.zeros(len(self.codes), bool)
        return self.spread([value is None for value in self.values])

    @cached_property
    def counts(self) -> Ints:
        return histogram(self.codes, len(self.values))

    @cached_property
    def sample(self) -> dict[Any, int]:
        """The filled values of some evenly spread rows, and how often each comes."""
        step = len(self.codes) // SAMPLED_ROWS or 1
        codes, counts = np.unique(self.codes[::step], return_counts=True)
        found = zip(codes.tolist(), counts.tolist(), strict=True)
        return {self.values[code]: n for code, n in found if self.values[code] is not None}

    def mostly(self, test: Test, share: float = MOST) -> bool:
        """Whether more than that share of its filled cells pass."""
        passing = sum(count for value, count in self.sample.items() if test(value))
        return passing > share * sum(self.sample.values())

    def share_of_values(self, test: Test) -> float:
        """Of its first different values, however rare."""
        values = [value for value in self.values[:_LOOKED_AT] if not is_missing(value)]
        return sum(bool(test(value)) for value in values) / max(len(values), 1)

    def take(self, rows: Mask | Ints) -> "Column":
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = [*compress(self.values, used.tolist())]
        return replace(self, codes=(np.cumsum(used, dtype=np.int32) - 1)[codes], values=values)

    def merged(self, same: Callable[[Any], object]) -> "Column":
        """With each value replaced, so that several may become one."""
        places: dict[object, int] = {}
        codes = [places.setdefault(same(value), len(places)) for value in self.values]
        if len(places) == len(self.values):
            return replace(self, values=[*places])
        return replace(self, codes=self.spread(codes, np.int32), values=[*places])

    def joined(self, other: "Column", join: Callable[[Any, Any], object]) -> "Column":
        """One value for each pair that some row has."""
        width = len(other.values)
        keys = self.codes.astype(np.int64) * width + other.codes
        pairs, codes = np.unique(keys, return_inverse=True)
        values = [join(self.values[p // width], other.values[p % width]) for p in pairs.tolist()]
        return Column(f"{self.heading}' and '{other.heading}", codes.astype(np.int32), values)

    def departures(self, other: "Column", rows: slice = slice(None)) -> Ints:
        """The codes here of rows that differ there from the last row with their code."""
        own, theirs = self.codes[rows], other.codes[rows]
        partner = np.zeros(len(self.values), np.int32)
        partner[own] = theirs
        return np.compress(partner[own] != theirs, own)

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree here also agree there. The first rows mostly refute it."""
        return not any(len(self.departures(other, rows)) for rows in (slice(10_000), slice(None)))

    def mirrors(self, other: "Column") -> bool:
        """Whether the two say the same in other words."""
        return len(self.values) == len(other.values) and self.determines(other)


def stacked(parts: Sequence[Column]) -> Column:
    """One under another, with the heading of the first."""
    places: dict[object, int] = {}
    codes = [
        part.spread([places.setdefault(value, len(places)) for value in part.values], np.int32)
        for part in parts
    ]
    return replace(parts[0], codes=np.concatenate(codes), values=[*places])


@dataclass(frozen=True, eq=False)
class Table:
    columns: Sequence[Column]
    rows: Ints  # each one's number on its sheet
    sheet: Sheet
    locate: Callable[[int, Column], str]  # such a number, in that column, in words
    titles: Sequence[str] = ()  # the nearest first
    notes: Sequence[str] = ()  # the texts among and under the rows
    left_out: Mapping[str, int] = field(default_factory=dict)  # rows, by reason

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    @property
    def stored(self) -> list[Column]:
        return [column for column in self.columns if column.is_stored]

    def column_or_blank(self, heading: str) -> Column:
        blank = Column(heading, np.zeros(len(self.rows), np.int32), [None])
        return next(iter(self.named([heading])), blank)

    def named(self, headings: Iterable[str] | None) -> list[Column]:
        """Those that it has of the columns that a plan names."""
        by_name = {label_key(column.heading): column for column in reversed(self.columns)}
        by_name |= {column.heading: column for column in self.columns}
        found = (by_name.get(text, by_name.get(label_key(text))) for text in headings or ())
        return [column for column in found if column is not None]

    def place(self, row: int, column: Column) -> str:
        return self.locate(int(self.rows[row]), column)

    def take(self, rows: Mask | Ints) -> "Table":
        return replace(self, columns=[c.take(rows) for c in self.columns], rows=self.rows[rows])

    def without(self, rows: Mask, reason: str) -> "Table":
        if not rows.any():
            return self
        return replace(self.take(~rows), left_out={**self.left_out, reason: int(rows.sum())})
