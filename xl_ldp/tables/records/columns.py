"""Records as coded columns: each distinct value is interpreted once, and rows are only indexed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import ask_for
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Fault, as_label, tidy
from xl_ldp.tables.words.values import text_of

Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Column:
    heading: str
    codes: Ints  # for each row, its place in `values`
    values: Sequence[object]  # without padding; None is a blank
    distinct_texts: bool = False  # known of the values, which spares a look at millions

    @classmethod
    def of(cls, heading: str, cells: Any) -> "Column":
        """From a list, an array or a Series."""
        series = cells if isinstance(cells, pd.Series) else pd.Series(cells, dtype=object)
        if series.dtype.kind == "M":
            series = series.dt.tz_localize(None).dt.floor("D")
        codes, distinct = pd.factorize(series)
        values = [*map(tidy, distinct.tolist())]
        if (blank := codes < 0).any():
            codes[blank] = len(values)
            values.append(None)
        return cls(heading, codes.astype(np.int32), values)

    def spread(self, by_value: Sequence[object], dtype: type = bool) -> Any:
        """One result for each value to one for each row."""
        return np.array(by_value, dtype)[self.codes]

    def where(self, test: Callable[[object], object]) -> Mask:
        return self.spread([bool(test(value)) for value in self.values])  # type: ignore[no-any-return]

    def blank(self) -> Mask:
        if None not in self.values:
            return np.zeros(len(self.codes), bool)
        return self.spread([value is None for value in self.values])  # type: ignore[no-any-return]

    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self.values))

    def keep(self, rows: Mask) -> "Column":
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        values = [*compress(self.values, used.tolist())]
        return replace(self, codes=(np.cumsum(used, dtype=np.int32) - 1)[codes], values=values)

    def merged(self, same: Callable[[object], object]) -> "Column":
        """With each value replaced, so that several may become one."""
        places: dict[object, int] = {}
        codes = [places.setdefault(same(value), len(places)) for value in self.values]
        unchanged = len(places) == len(self.values)
        return Column(
            self.heading, self.codes if unchanged else self.spread(codes, np.int32), [*places]
        )

    def departures(self, other: "Column", rows: slice = slice(None)) -> Ints:
        """The codes here of rows that differ there from the last row with their code."""
        own, theirs = self.codes[rows], other.codes[rows]
        partner = np.zeros(len(self.values), np.int32)
        partner[own] = theirs
        differing: Ints = own[partner[own] != theirs]
        return differing

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree here also agree there. The first rows mostly refute it."""
        return not any(len(self.departures(other, rows)) for rows in (slice(10_000), slice(None)))

    def mirrors(self, other: "Column") -> bool:
        """Whether the two say the same in other words."""
        return len(self.values) == len(other.values) and self.determines(other)

    def joined(self, other: "Column", join: Callable[[object, object], object]) -> "Column":
        width = len(other.values)
        codes, pairs = pd.factorize(self.codes.astype(np.int64) * width + other.codes)
        values = [join(self.values[p // width], other.values[p % width]) for p in pairs.tolist()]
        return Column(f"{self.heading}' and '{other.heading}", codes.astype(np.int32), values)


@dataclass(frozen=True)
class Rows:
    """The columns that were loaded, by their position in the source."""

    columns: Mapping[int, Column]
    numbers: Ints  # of the rows in the source
    place: Callable[[int], str]  # such a number in words
    left_out: Mapping[str, int] = field(default_factory=dict)  # by reason

    def without(self, rows: Mask, reason: str) -> "Rows":
        if not rows.any():
            return self
        return replace(
            self,
            columns={position: column.keep(~rows) for position, column in self.columns.items()},
            numbers=self.numbers[~rows],
            left_out={**self.left_out, reason: int(rows.sum())},
        )

    def refuse(
        self,
        column: Column,
        rows: Mask,
        fault: str,
        remedy: str,
        answers: Callable[[str], Sequence[Plan]] | None = None,
    ) -> None:
        """Names the first of these rows, if any. `answers` gives lines of a plan for its value."""
        if not rows.any():
            return
        first, more = int(rows.argmax()), int(rows.sum()) - 1
        value = column.values[column.codes[first]]
        if isinstance(value, Fault):
            found, remedy = f"holds {value.description}", ""
        else:
            found = "is blank" if value is None else f"is {as_label(value)!r:.60}, {fault}"
        others = f"{more:,} more {'rows are' if more > 1 else 'row is'} like it. " if more else ""
        where = self.place(int(self.numbers[first]))
        problem = f"In {where}, {column.heading!r} {found}. {others}{remedy}".strip()
        if answers is None or isinstance(value, Fault) or not answers(text_of(value)):
            raise InputError(problem)
        raise ask_for(problem, *answers(text_of(value)))
