"""Long text files and frames to coded columns, by pandas.

A column of short or of many values is read as bytes of a fixed width, and coded eight bytes at a
time. That is several times quicker than making a Python string for each row.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TextIO

import numpy as np
import pandas as pd

from xl_ldp.tables.sheet import PADDING, tidy
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.dates import is_date

_CELLS_AT_ONCE = 1_200_000
# Digits crowd pandas' hash table. Times an odd number they spread out, and stay distinct.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_UNTIDY = ("\0#", "\0Err:", *(f"\0{pad}" for pad in PADDING), *(f"{pad}\0" for pad in PADDING))


class Shape(NamedTuple):
    """What the first rows show of a column."""

    width: int  # in bytes and with room to spare, or 0 to read it as Python's strings
    is_dense: bool  # it has too many values to be coded piece by piece


def shapes_of(first_rows: Sequence[Sequence[Any]], wanted: Sequence[int]) -> dict[int, Shape]:
    shapes = {}
    for c in wanted:
        texts = {row[c] for row in first_rows if c < len(row)} - {""}
        longest = max((len(text.encode()) for text in texts), default=0)
        is_short = longest <= len("2019-12-31")
        is_dense = len(texts) > len(first_rows) / 20 and not (is_short and all(map(is_date, texts)))
        shapes[c] = Shape(8 * (longest // 8 + 2) if is_short or is_dense else 0, is_dense)
    return shapes


def read_csv(
    text: TextIO,
    delimiter: str,
    shapes: dict[int, Shape],
    advance: Callable[[], None],
    uncoded: int | None,
) -> dict[int, Column] | None:
    """No line goes past the last column of the `shapes`.

    None if a value outgrows its width. That column's shape then has no width, for another try.
    """
    # Not as categories, of which pandas would make numbers: 07 and 7 would be one.
    types = dict.fromkeys(range(max(shapes)), "S1")
    types |= {c: f"S{width}" if width else "object" for c, (width, _) in shapes.items()}
    pieces: dict[int, list[Any]] = {c: [] for c in shapes}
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
            texts = {c: _trimmed(np.asarray(piece[c], types[c])) for c in shapes}
            if outgrown := [c for c in shapes if texts[c] is None]:
                shapes |= dict.fromkeys(outgrown, Shape(0, False))
                return None
            for c, own in pieces.items():
                own.append(texts[c] if shapes[c].is_dense else _coded(texts[c]))
            advance()
    return {c: _column(pieces.pop(c), c, shapes[c].is_dense, c == uncoded) for c in shapes}


def _trimmed(texts: Any) -> Any:
    """To the fewest words that leave each text a last byte of zero. None if all are too few."""
    if texts.dtype == object:
        return texts
    for width in range(8, texts.itemsize + 1, 8):
        if not texts.view(np.uint8)[width - 1 :: texts.itemsize].any():
            return texts.astype(f"S{width}", copy=False)
    return None


def _coded(texts: Any) -> tuple[Any, Any]:
    """Each one's place among the distinct ones, and those."""
    if texts.dtype == object:
        codes, distinct = pd.factorize(texts)
        return codes.astype(np.int32), distinct
    codes, count = np.zeros(len(texts), np.int64), 1
    for word in texts.view(np.uint64).reshape(len(texts), -1).T:
        if (word != word[0]).any():
            own, distinct = pd.factorize(word * _SCATTER)
            if count > 1:
                own, distinct = pd.factorize(codes * len(distinct) + own)
            codes, count = own, len(distinct)
    examples = np.zeros(count, np.int32)
    examples[codes] = np.arange(len(codes), dtype=np.int32)
    return codes.astype(np.int32), texts[examples]


def _column(pieces: Sequence[Any], position: int, is_dense: bool, is_uncoded: bool) -> Column:
    if is_dense and is_uncoded:
        texts: Any = np.concatenate(pieces)
        return Column("", np.zeros(0, np.int32), texts, position)
    codes, distinct = _coded(np.concatenate(pieces if is_dense else [own for _, own in pieces]))
    if not is_dense:
        places = np.split(codes, np.cumsum([len(own) for _, own in pieces]))
        codes = np.concatenate([part[own] for part, (own, _) in zip(places, pieces, strict=False)])
    if distinct.dtype == object:
        return _tidied(codes, distinct.tolist(), position)
    letters = distinct.view(np.uint8).reshape(len(distinct), -1)
    kept = letters != 0
    kept[:, -1] = True  # a zero, which then ends each text
    return _tidied(codes, letters[kept].tobytes().decode().split("\0")[:-1], position)


def _tidied(codes: Any, texts: list[Any], position: int) -> Column:
    column, every = Column("", codes, texts, position), "\0".join(["", *texts, ""])
    if any(sign in every for sign in _UNTIDY if sign.strip("\0") in every):
        return column.merged(tidy)
    if "\0\0" in every:
        texts[texts.index("")] = None
    return column


def series_column(series: Any, position: int) -> Column:
    codes, distinct = pd.factorize(series)
    values = [*distinct.tolist(), None] if (codes < 0).any() else distinct.tolist()
    column = Column("", (codes % max(len(values), 1)).astype(np.int32), values, position)
    return column if series.dtype.kind == "f" else column.merged(tidy)
