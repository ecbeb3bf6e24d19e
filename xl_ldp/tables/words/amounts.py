"""Amounts of money, with any separators and a currency's sign."""

import math
import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import Array
from xl_ldp.tables.words.numbers import EITHER, Column, decimal_marks, is_number
from xl_ldp.tables.words.values import is_missing

NO_AMOUNT = -math.inf
AMBIGUOUS = -1e300  # as 1.250 is, where nothing shows what its mark means
_LARGEST = 1e20
_SIGN = re.compile(r"[A-Z]{0,2}[$\xa3\xa5\u20a0-\u20c0]|\b[A-Z]{3}|S?Fr\.?|kr\.?|zł|Kč|Ft|円|元")
_BELOW_ONE = re.compile(r"0(?<![\d.,]0)[.,]\d{3}(?![\d.,])")  # which proves its decimal mark
_MORE_THAN_DIGITS = re.compile(r"\d[eE]|\.[eE]|\d(?<![0-9])")  # an exponent, or another script
_TO_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_NO_DIGITS = bytes(set(range(256)) - set(b"0123456789\0"))


def as_amounts(cells: Sequence[Any]) -> Array:
    """Of one column, which as a whole shows what 1.250 means. A blank is NaN."""
    amounts = np.empty(len(cells))
    is_text = np.array([isinstance(cell, str) for cell in cells], bool)
    for row in np.flatnonzero(~is_text).tolist():
        cell = cells[row]
        amounts[row] = cell if is_number(cell) else math.nan if cell is None else NO_AMOUNT
    if is_text.any():
        amounts[is_text] = _of_texts(
            [x.replace("\0", "") for x in compress(cells, is_text.tolist())]
        )
    return np.where(amounts > _LARGEST, NO_AMOUNT, amounts)


def of_plain_bytes(texts: NDArray[np.bytes_]) -> Array | None:
    """A shortcut for millions of bare numbers, as a database writes them. None for any others."""
    content = texts.tobytes()
    if content.translate(None, b"0123456789.\0"):
        return None
    if b"." in content and decimal_marks(texts[:1000].astype(str).tolist()) != {"."}:
        return None
    try:
        amounts = texts.astype(float)
    except ValueError:  # a blank, or two points
        return None
    return np.where(amounts > _LARGEST, NO_AMOUNT, amounts)


def _of_texts(texts: Sequence[str]) -> Array:
    """There may be millions, so those that differ only in their digits are judged once."""
    encoded = (joined := "\0".join(texts)).encode(errors="replace")
    shapes = encoded.translate(_TO_NINES).split(b"\0")
    examples = dict(zip(shapes, texts, strict=True))
    bare = {shape: _SIGN.sub("", text, 1).strip() for shape, text in examples.items()}
    proofs = [*bare.values(), *_BELOW_ONE.findall(joined)[:1]]
    filled = [text for text in map(str.strip, examples.values()) if not is_missing(text)]
    undecided = not decimal_marks(proofs) and all(map(EITHER.fullmatch, filled))
    if not decimal_marks(proofs) and "." not in "".join(proofs):
        proofs.append("0.5")
    column = Column(proofs, counts=True)
    signs = [s for shape, x in examples.items() if is_number(bare[shape]) for s in _SIGN.findall(x)]
    unusual = {shape for shape, text in bare.items() if _MORE_THAN_DIGITS.search(text)}

    def divisor(shape: bytes) -> float:
        """Of its digits. NaN is for a blank, 0 for no amount, and infinity for an ambiguous one."""
        if is_missing(examples[shape].strip()):
            return math.nan
        if "%" in bare[shape] or _SIGN.findall(examples[shape]) not in ([], signs[:1]):
            return 0.0
        if undecided:
            return math.inf
        try:
            number = column.read(bare[shape], "")
        except InputError:
            return math.inf if is_number(bare[shape]) else 0.0
        decimals = 0 if shape in unusual else -int(number.as_tuple().exponent)
        return math.copysign(10.0**decimals, number)

    by_shape = {shape: divisor(shape) for shape in examples}
    divisors = np.array([by_shape[shape] for shape in shapes])
    digits = (b"0" + encoded.translate(None, _NO_DIGITS)).replace(b"\0", b" 0")
    whole = np.fromiter(map(float, digits.split()), float)
    amounts: Array = np.divide(whole, divisors, np.full(len(texts), NO_AMOUNT), where=divisors != 0)
    amounts[np.isinf(divisors)] = AMBIGUOUS
    for row, shape in enumerate(shapes if unusual else ()):
        if shape in unusual and divisors[row]:
            amounts[row] = column.read(_SIGN.sub("", texts[row], 1).strip(), "")
    return amounts
