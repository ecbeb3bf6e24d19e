"""Reads a table's cells as counts, and turns default rates into counts where that is safe."""

from decimal import Decimal

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS, as_pairs, as_whole
from xl_ldp.tables.layouts.entries import Entry, Table
from xl_ldp.tables.sheet import Cell
from xl_ldp.tables.words.headings import plain
from xl_ldp.tables.words.numbers import Column, as_typed_count, decimal_marks, is_number
from xl_ldp.tables.words.rates import Rates, decimals


class Counter:
    def __init__(self, table: Table) -> None:
        self.table, entries = table, table.entries + table.totals
        n, k = ({entry.n.value for entry in entries}, {entry.k.value for entry in entries})
        if typed := [v for v in n | k if type(v) is str and as_typed_count(v) != v]:
            table.account.notes += (
                f"Read {v!r} as {as_typed_count(v)}." for v in sorted(typed)[:3]
            )
            n, k = {*map(as_typed_count, n)}, {*map(as_typed_count, k)}
        # Between commas, a decimal comma is the less likely reading of "1,000".
        of_n, of_k = decimal_marks(n), decimal_marks(k)
        marks = of_n | of_k or ({"."} if table.n_sheet.delimiter == "," else set())
        commas = any(type(value) is str and "," in value for value in n)
        self._n = Column(n, counts=True, beside=marks if of_k or commas else ())
        self._k = Column(k, counts=table.rate_heading is None, beside=of_n)
        table.account.notes += [column.note for column in (self._n, self._k) if column.note][:1]
        self._rates = None if table.rate_heading is None else self._read_rates()

    def counts(self, entry: Entry, year: int) -> tuple[int, int]:
        n = self._whole(entry, entry.n, year)
        if self._rates is not None:
            return n, self._rates.count(
                n, self._rate(entry, year), self._place(entry, entry.k, year)
            )
        k = self._whole(entry, entry.k, year)
        if self.table.survivors:
            return n + k, k
        if k > n:
            as_pairs(n, k, [self._place(entry, entry.k, year)])
        return n, k

    def total(self, entry: Entry) -> tuple[int | None, int | None]:
        """What a totals row states. No limit applies to it."""

        def stated(column: Column, cell: Cell) -> int | None:
            value = as_typed_count(cell.value)
            return round(column.read(value, "")) if is_number(value) else None

        try:
            n, k = stated(self._n, entry.n), None if self._rates else stated(self._k, entry.k)
        except InputError:
            return None, None  # an ambiguous total proves nothing
        return n + (k or 0) if self.table.survivors and n is not None else n, k

    def _place(self, entry: Entry, cell: Cell, year: int | None) -> str:
        sheet = self.table.n_sheet if cell is entry.n else self.table.k_sheet
        where, when = sheet.place(cell.row, cell.column), entry.when(year)
        return f"{when} ({where})" if when else where

    def _whole(self, entry: Entry, cell: Cell, year: int | None) -> int:
        value = cell.value
        if type(value) is str and value.isdecimal() and len(value) < 8:
            return int(value)
        if type(value) is float and value.is_integer() and 0 <= value <= MAX_OBLIGORS:
            return int(value)
        column, what = (self._n, "n (obligors)") if cell is entry.n else (self._k, "k (defaults)")
        name = f"{what} in {self._place(entry, cell, year)}"
        if isinstance(value, str) and value.endswith("%"):
            raise InputError(f"{name} is {value}, a rate. Enter the count.")
        return as_whole(column.read(as_typed_count(value), name), name, 0, MAX_OBLIGORS)

    def _rate(self, entry: Entry, year: int | None) -> Decimal:
        name = f"The default rate in {self._place(entry, entry.k, year)}"
        return self._k.read(as_typed_count(entry.k.value), name)

    def _read_rates(self) -> Rates:
        table, heading = self.table, self.table.rate_heading or ""
        pairs = [(self._whole(e, e.n, None), self._rate(e, None)) for e in table.entries]
        words = plain(heading).split()
        if any(str(entry.k.value).endswith("%") for entry in table.entries):
            units = [100]
        elif "bps" in words:
            units = [10_000]
        else:  # a cell formatted as a percentage still stores the fraction
            in_percent = "%" in heading or bool({"pct", "percent"} & {*words})
            units = [100] if in_percent and table.k_sheet.delimiter else [1, 100]
        readings = [Rates(unit, decimals(rate for _, rate in pairs)) for unit in units]
        fitting = [r for r in readings if all(r.candidates(*pair) for pair in pairs)]
        if len(fitting) > 1 and any(rate for _, rate in pairs):
            raise InputError(
                f"It is ambiguous whether the rates under {heading!r} are fractions or per cent. "
                "Give the default counts, or type each rate with its % sign."
            )
        table.account.notes.append("Turned default rates into counts: each fits exactly one.")
        return (fitting or readings)[0]
