"""Long text files and frames to coded columns, by pandas.

A column of many distinct values is read as bytes of a fixed width, and coded eight bytes at a
time. That is several times quicker than making a Python string for each row.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TextIO

import numpy as np
import pandas as pd

from xl_ldp.tables.sheet import PADDING, tidy
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.dates import is_date

_CELLS_AT_ONCE = 1_200_000
# Digits crowd pandas' hash table. Times an odd number they spread out, and stay distinct.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_UNTIDY = ("\0#", "\0Err:", *(f"\0{pad}" for pad in PADDING), *(f"{pad}\0" for pad in PADDING))


def widths_for(first_rows: Sequence[Sequence[Any]], wanted: Sequence[int]) -> dict[int, int]:
    """In bytes and with room to spare, for the columns that may have many values. Days have few."""
    values = {c: {row[c] for row in first_rows if c < len(row)} for c in wanted}
    return {
        c: 8 * (max(len(text.encode()) for text in texts) // 8 + 2)
        for c, texts in values.items()
        if len(texts) > len(first_rows) / 20
        and not all(len(text) <= len("2019-12-31") and is_date(text) for text in texts - {""})
    }


def read_csv(
    text: TextIO,
    delimiter: str,
    wanted: Sequence[int],
    widths: Mapping[int, int],
    advance: Callable[[], None],
    uncoded: int | None,
) -> dict[int, Column] | None:
    """None if a value may be longer than its width. No line goes past the last of the `wanted`."""
    types = dict.fromkeys(range(wanted[-1]), "S1")
    # Not as categories, of which pandas would make numbers: 07 and 7 would be one.
    types |= {c: f"S{widths[c]}" if c in widths else "object" for c in wanted}
    pieces: dict[int, list[Any]] = {c: [] for c in wanted}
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
            for c, own in pieces.items():
                own.append(
                    _trimmed(np.asarray(piece[c], types[c])) if c in widths else _coded(piece[c])
                )
                if own[-1] is None:
                    return None
            advance()
    coders = {c: _as_they_are if c == uncoded else _of_bytes for c in widths}
    return {c: coders.get(c, _of_texts)(pieces.pop(c), c) for c in wanted}


def _trimmed(texts: Any) -> Any:
    """To the fewest words that leave each text a last byte of zero. None if all are too few."""
    for width in range(8, texts.itemsize + 1, 8):
        if not texts.view(np.uint8)[width - 1 :: texts.itemsize].any():
            return texts.astype(f"S{width}", copy=False)
    return None


def _as_they_are(pieces: Sequence[Any], position: int) -> Column:
    texts: Any = np.concatenate(pieces)
    return Column("", np.zeros(0, np.int32), texts, position)


def _coded(texts: Any) -> tuple[Any, Any]:
    codes, distinct = pd.factorize(np.asarray(texts))
    return codes.astype(np.int32), distinct


def _of_texts(pieces: Sequence[Any], position: int) -> Column:
    places, distinct = _coded(np.concatenate([values for _, values in pieces]))
    parts = np.split(places, np.cumsum([len(values) for _, values in pieces]))
    codes = np.concatenate([part[own] for part, (own, _) in zip(parts, pieces, strict=False)])
    return _tidied(codes, distinct.tolist(), position)


def _of_bytes(pieces: Sequence[Any], position: int) -> Column:
    texts = np.concatenate(pieces)
    codes, count = np.zeros(len(texts), np.int64), 1
    for word in texts.view(np.uint64).reshape(len(texts), -1).T:
        if (word != word[0]).any():
            own, distinct = pd.factorize(word * _SCATTER)
            if count > 1:
                own, distinct = pd.factorize(codes * len(distinct) + own)
            codes, count = own, len(distinct)
    examples = np.zeros(count, np.int32)
    examples[codes] = np.arange(len(codes), dtype=np.int32)
    letters = texts[examples].view(np.uint8).reshape(count, -1)
    kept = letters != 0
    kept[:, -1] = True  # a zero, which then ends each text
    values = letters[kept].tobytes().decode().split("\0")[:-1]
    return _tidied(codes.astype(np.int32), values, position)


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
