"""What a typed cell means, and the cell for what a Python caller gives."""

import math
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import as_list, as_number
from xl_ldp.study.units import BPS
from xl_ldp.tables.ranges import read_numbers
from xl_ldp.tables.sheet import Cell, Sheet
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.workbook.blocks import Value, as_kept


def typed(value: Value, place: str, whole: bool = False) -> object:
    """A number that was typed as text is that number."""
    if isinstance(value, str) and is_number(value.strip()):
        return read_numbers(Sheet([]), [Cell(value.strip(), 0, 0)], place, whole)[0]
    return value


def number(value: Value, place: str) -> float:
    return as_number(typed(value, place), place)


def from_bps(value: Value, place: str) -> float:
    """A tiny number is refused, since it was surely meant as a fraction."""
    bps = number(value, place)
    if 0 < abs(bps) < 0.01 or abs(bps) > BPS or str(value).strip().endswith("%"):
        raise RangeError(
            f"{place} is {value}. Give basis points, such as 5 for 0.05%, up to 10,000."
        )
    return bps / BPS


def as_cell(value: object, to_bps: bool = False) -> Value:
    """A Python caller's value. What no cell can hold becomes text, which reading then refuses."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        return as_kept(BPS * float(value)) if to_bps else float(value)
    # In text, a fraction would pass for basis points.
    return f"the text {value}" if to_bps else str(value)


def as_mapping(value: object, name: str, example: str) -> Mapping[Any, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} is {value!r:.60}. Give a dictionary, such as {example}.")
    return value


def as_records(
    given: object, name: str, keys: Collection[str], example: str
) -> Iterator[tuple[str, Mapping[str, object]]]:
    """Each dictionary of the argument `name`, after its place for messages."""
    for index, item in enumerate(as_list(given, name)):
        record = as_mapping(item, f"{name}[{index}]", example)
        for key in record.keys() - set(keys):
            raise InputError(f"{name}[{index}] has {key!r}. Its keys are {', '.join(keys)}.")
        yield f"{name}[{index}]", record
