"""Long text files and frames to coded columns, by pandas."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, TextIO

import numpy as np
import pandas as pd

from xl_ldp.tables.sheet import PADDING, tidy
from xl_ldp.tables.table import Column

_CELLS_AT_ONCE = 2_000_000
_SUSPECTS = (*PADDING, "#", "Err:")  # only a text that has one of these needs tidying


def read_csv(
    text: TextIO, delimiter: str, wanted: Sequence[int], advance: Callable[[], None]
) -> dict[int, Column]:
    """The last of the `wanted` positions is the last that a line may have."""
    types = dict.fromkeys(range(wanted[-1]), "S1") | dict.fromkeys(wanted, "object")
    pieces: dict[int, list[tuple[Any, Any]]] = {position: [] for position in wanted}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.ParserWarning)  # of cells after the last
        for piece in pd.read_csv(
            text,
            sep=delimiter,
            names=[*types],
            dtype=types,
            chunksize=_CELLS_AT_ONCE // len(types) + 1,
            index_col=False,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        ):
            for position, own in pieces.items():
                codes, distinct = pd.factorize(piece[position].to_numpy())
                own.append((codes.astype(np.int32), distinct))
            advance()
    return {position: _joined(pieces.pop(position), position) for position in wanted}


def _joined(pieces: Sequence[tuple[Any, Any]], position: int) -> Column:
    places, distinct = pd.factorize(np.concatenate([values for _, values in pieces]))
    parts = np.split(places.astype(np.int32), np.cumsum([len(values) for _, values in pieces]))
    codes = np.concatenate([part[own] for part, (own, _) in zip(parts, pieces, strict=False)])
    column, every = Column("", codes, distinct.tolist(), position), "".join(distinct)
    if "" in column.values or any(suspect in every for suspect in _SUSPECTS):
        return column.merged(tidy)
    return column


def series_column(series: Any, position: int) -> Column:
    codes, distinct = pd.factorize(series)
    values = [*distinct.tolist(), None] if (codes < 0).any() else distinct.tolist()
    return Column("", (codes % max(len(values), 1)).astype(np.int32), values, position).merged(tidy)
