"""Reads a table's cells as counts, and turns default rates into counts where that is safe."""

from collections.abc import Collection
from decimal import Decimal

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS, as_pairs, as_whole
from xl_ldp.tables.apply.counts.layout import Layout
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import Column, as_typed_count, decimal_marks, is_number
from xl_ldp.tables.words.rates import Rates, decimals


class Figures:
    """`cells` are the table's pairs of obligors and defaults, which show how each is spelt."""

    def __init__(self, layout: Layout, cells: Collection[tuple[object, object]]) -> None:
        self._layout, notes = layout, layout.account.notes
        typed = {v for pair in cells for v in pair if as_typed_count(v) != v}
        notes += (f"Read {v!r} as {as_typed_count(v)}." for v in sorted(typed, key=str)[:3])
        n, k = ({as_typed_count(pair[side]) for pair in cells} for side in (0, 1))
        # Between commas, a decimal comma is the less likely reading of "1,000".
        of_n, of_k = decimal_marks(n), decimal_marks(k)
        marks = of_n | of_k or ({"."} if layout.table.sheet.delimiter == "," else set())
        commas = any("," in value for value in n if isinstance(value, str))
        self._n = Column(n, counts=True, beside=marks if of_k or commas else ())
        self._k = Column(k, counts=not layout.rates, beside=of_n)
        notes += [column.note for column in (self._n, self._k) if column.note][:1]
        self._rates = self._find_rates(cells) if layout.rates else None

    def read(self, n: object, k: object, at_n: str = "", at_k: str = "") -> tuple[int, int]:
        """The places are for the message, if they are no counts."""
        obligors = _whole(self._n, n, f"n (obligors) in {at_n}")
        if self._rates:
            rate = self._k.read(as_typed_count(k), f"The default rate in {at_k}")
            return obligors, self._rates.count(obligors, rate, at_k)
        defaults = _whole(self._k, k, f"k (defaults) in {at_k}")
        if "survivors" in self._layout.roles:
            return obligors + defaults, defaults
        if defaults > obligors:
            as_pairs(obligors, defaults, [at_k])
        return obligors, defaults

    def _find_rates(self, cells: Collection[tuple[object, object]]) -> Rates:
        """In the unit in which each rate fits some count."""
        text = self._layout.pairs[0].k.heading
        numbers = [(n, k) for n, k in cells if is_number(n) and is_number(k)]
        pairs: list[tuple[int, Decimal]] = [
            (int(self._n.read(n, "n (obligors)")), self._k.read(k, "A rate")) for n, k in numbers
        ]
        # A cell that is formatted as a percentage still stores the fraction.
        in_percent = heading(text).says("percent") and self._layout.table.sheet.delimiter
        if in_percent or any(str(k).endswith("%") for _, k in numbers):
            units = [100]
        else:
            units = [10_000] if heading(text).says("bps") else [1, 100]
        readings = [Rates(unit, decimals(rate for _, rate in pairs)) for unit in units]
        fitting = [rates for rates in readings if all(rates.candidates(*pair) for pair in pairs)]
        if len(fitting) > 1 and any(rate for _, rate in pairs):
            raise InputError(
                f"It is ambiguous whether the rates under {text!r} are fractions or per cent. "
                "Give the default counts, or type each rate with its % sign."
            )
        self._layout.account.notes.append("Turned default rates into counts: each fits just one.")
        return (fitting or readings)[0]


def _whole(column: Column, value: object, name: str) -> int:
    if type(value) is str and value.isdecimal() and len(value) < 8:
        return int(value)
    if type(value) is float and value.is_integer() and 0 <= value <= MAX_OBLIGORS:
        return int(value)
    if isinstance(value, str) and value.endswith("%"):
        raise InputError(f"{name} is {value}, a rate. Enter the count.")
    return as_whole(column.read(as_typed_count(value), name), name, 0, MAX_OBLIGORS)
