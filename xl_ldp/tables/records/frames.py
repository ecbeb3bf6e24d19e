"""A pandas DataFrame as a sheet."""

import sys
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import years


def is_frame(source: object) -> bool:
    """Without importing pandas: whoever has a frame has done that."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def frame_sheet(frame: Any) -> Sheet:
    """Its index leads the columns, unless it only numbers the rows."""
    if not is_frame(frame):
        raise InputError(f"The source is a {type(frame).__name__}. Give a path or a DataFrame.")
    limits.check_cells(frame.size)
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    labels = [level for level in levels if not _only_numbers_rows(level)]
    headings = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    numbered = (
        len(headings) == 1 and _only_numbers_rows(headings[0]) and headings[0][:1].tolist() == [0]
    )
    rows = [] if numbered else [[*[None] * len(labels), *_values(level)] for level in headings]
    if rows:
        rows[-1][: len(labels)] = [level.name for level in labels]
    columns = [*labels, *(frame.iloc[:, column] for column in range(frame.shape[1]))]
    return Sheet([*rows, *zip(*map(_values, columns), strict=True)], addressed=False)


def _only_numbers_rows(level: Any) -> bool:
    unnamed = level.name is None and level.dtype.kind in "iu"
    return unnamed and not (len(level) and all(label in years.CALENDAR for label in level))


def _values(column: Any) -> list[object]:
    """As a workbook would hold them."""
    return [
        None if blank else float(value) if type(value) is int else _plain(value)
        for value, blank in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


def _plain(value: Any) -> object:
    if hasattr(value, "to_pydatetime"):
        return value.to_pydatetime(warn=False)
    if hasattr(value, "dtype"):  # a numpy scalar in a column of objects
        return value.item()
    return value if isinstance(value, float | bool) else str(value)
