"""Amounts of money, with any separators and a currency's sign."""

import re
from collections.abc import Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.words import numbers

_SIGN = r"(?:[A-Z]{0,2}[$\xa3\xa5\u20a0-\u20c0]|[A-Z]{3}|S?Fr\.?|kr\.?|zł|Kč|Ft|R|円|元)"
_CURRENCY = re.compile(rf"^{_SIGN}\s*|\s*{_SIGN}$")
_WITH_DECIMALS = re.compile(r"\d+\.\d+")
_LARGEST = 1e20


class Amounts:
    """Reads one column's values, which together show what 1.250 means."""

    def __init__(self, values: Sequence[object]) -> None:
        texts = [value for value in values if isinstance(value, str)]
        may_be_grouped = not all(map(_WITH_DECIMALS.fullmatch, texts))
        self._numbers = numbers.Column(map(_bare, values), counts=may_be_grouped)

    def read(self, value: object, name: str) -> float:
        """Its error never quotes the value, which may be a single obligor's."""
        try:
            amount = float(self._numbers.read(_bare(value), name))
        except InputError:
            problem = "ambiguous" if numbers.is_number(_bare(value)) else "no number"
            raise InputError(f"{name} is {problem}. Give a plain number.") from None
        if amount < 0:
            raise InputError(f"{name} is negative. Give 0 or more.")
        if amount > _LARGEST or str(value).endswith("%"):
            raise InputError(f"{name} is no amount of money. Give a plain number.")
        return amount


def _bare(value: object) -> object:
    """Accountants write a dash for nothing."""
    return numbers.as_typed_count(_CURRENCY.sub("", value)) if isinstance(value, str) else value
