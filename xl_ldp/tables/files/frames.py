"""A pandas DataFrame as a sheet."""

import sys
from collections.abc import Collection
from typing import Any

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits
from xl_ldp.tables.files.source import Coded, Progress, Source
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import years

_FIRST_ROWS = 1000


def is_frame(source: object) -> bool:
    """Without importing pandas: whoever has a frame has done that."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def load_frame(frame: Any, name: str) -> Source:
    if not is_frame(frame):
        raise InputError(f"The source is a {type(frame).__name__}. Give a path or a DataFrame.")
    return _Frame(frame, name)


class _Frame(Source):
    def __init__(self, frame: Any, name: str) -> None:
        self._above, self._series = _parts(frame)
        self._height = len(frame)
        super().__init__(name, [self._sheet(_FIRST_ROWS)])

    def _sheet(self, height: int) -> Sheet:
        body = zip(*(_values(series[:height]) for series in self._series), strict=True)
        return Sheet([*self._above, *body], addressed=False)

    def whole(self, sheet: Sheet) -> Sheet:
        limits.check_cells(self._height * len(self._series))
        return self._sheet(self._height)

    def columns(
        self, sheet: Sheet, first_row: int, wanted: Collection[int], width: int, progress: Progress
    ) -> Coded:
        """The rows are numbered as the frame's, without its headings."""
        from xl_ldp.tables.files.streaming import series_column

        limits.check_records(rows=self._height)
        first = max(first_row - len(self._above), 0)
        columns = {c: series_column(self._series[c][first:], c) for c in wanted}
        return columns, np.arange(first, self._height, dtype=np.int32)


def _parts(frame: Any) -> tuple[list[list[object]], list[Any]]:
    """Its rows of headings, and its columns. The index leads, unless it only numbers the rows."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    labels = [level for level in levels if not _only_numbers_rows(level)]
    labels = [level for level in labels if level.name is None or level.name not in frame.columns]
    headings = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    numbered = (
        len(headings) == 1 and _only_numbers_rows(headings[0]) and headings[0][:1].tolist() == [0]
    )
    rows = [] if numbered else [[*[None] * len(labels), *_values(level)] for level in headings]
    if rows:
        rows[-1][: len(labels)] = [level.name for level in labels]
    return rows, [*labels, *(column.reset_index(drop=True) for _, column in frame.items())]


def _only_numbers_rows(level: Any) -> bool:
    unnamed = level.name is None and level.dtype.kind in "iu"
    return unnamed and not (len(level) and all(label in years.CALENDAR for label in level))


def _values(column: Any) -> list[object]:
    """As a workbook would hold them."""
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if blank else _plain(value) for value, blank in cells]


def _plain(value: Any) -> object:
    if type(value) is int:
        return float(value) if abs(value) < 2**53 else value
    if hasattr(value, "to_pydatetime"):
        return value.to_pydatetime(warn=False)
    if hasattr(value, "dtype"):  # a numpy scalar in a column of objects
        return value.item()
    return value if isinstance(value, float | bool) else str(value)
