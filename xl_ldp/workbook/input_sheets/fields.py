"""An input cell: its label, its help, what Excel lets a user type there, and what that means."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import as_number
from xl_ldp.study.units import BPS
from xl_ldp.tables.ranges import read_numbers
from xl_ldp.tables.sheet import Cell, Sheet
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.workbook.blocks import Value


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    help: str = ""
    limits: tuple[float, float] | tuple[str, ...] | None = None  # None for free text
    whole: bool = False
    width: float = 16  # these two are for a column of such cells
    number_format: str | None = None

    @property
    def in_bps(self) -> bool:
        return self.label.endswith("(bps)")

    @property
    def name(self) -> str:
        return f"ldp_{self.key}"

    @property
    def validation(self) -> dict[str, Any]:
        assert self.limits is not None
        low, high = self.limits[0], self.limits[-1]
        if isinstance(low, str):
            choices = f"Choose {' or '.join(map(str, self.limits))}."
            return {"validate": "list", "source": list(self.limits), "error_message": choices}
        kind = "whole number" if self.whole else "number"
        return {
            "validate": "integer" if self.whole else "decimal",
            "criteria": "between",
            "minimum": low,
            "maximum": high,
            "error_title": self.label[:32],
            "error_message": f"Enter a {kind} from {low:,} to {high:,}.",
        }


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
        return float(f"{BPS * float(value):.15g}") if to_bps else float(value)
    # In text, a fraction would pass for basis points.
    return f"the text {value}" if to_bps else str(value)


def as_mapping(value: object, name: str, example: str) -> Mapping[Any, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} is {value!r:.60}. Give a dictionary, such as {example}.")
    return value
