"""The PDs that a bank has assigned to its grades, from a column of the data."""

from collections.abc import Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account
from xl_ldp.tables.judging.totals import Row
from xl_ldp.tables.layouts.entries import Entry
from xl_ldp.tables.sheet import Cell
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import Column

_UNITS = {"fractions": 1, "per cent": 100, "bps": 10_000}


def assigned_pd(rows: Sequence[Row], account: Account) -> float | None:
    """The latest among one grade's rows, as a fraction. That of merged grades is their mean."""
    given = [
        (row, _fraction(row.entry, row.entry.pd, account))
        for row in rows
        if row.entry.pd and row.entry.pd.value not in (None, "-", "\u2013")
    ]
    if not given:
        return None
    if len({(row.entry.part, pd) for row, pd in given}) > len({row.entry.part for row, _ in given}):
        account.findings.append(findings.CHANGING_PDS())
    last = max(row.year for row, _ in given)
    latest = [(row.n, pd) for row, pd in given if row.year == last]
    if len({pd for _, pd in latest}) == 1 or not (obligors := sum(n for n, _ in latest)):
        return latest[0][1]
    return sum(n * pd for n, pd in latest) / obligors


def _fraction(entry: Entry, cell: Cell, account: Account) -> float:
    sheet, (use,) = entry.table.n_sheet, entry.table.uses_of("assigned_pd")
    origin = sheet.origin(cell.row, cell.column)
    in_percent = None if sheet.percents is None else origin in sheet.percents
    return as_fraction(
        cell.value, sheet.place(cell.row, cell.column), use.text, in_percent, account
    )


def as_fraction(
    given: object, place: str, text: str, shown_in_percent: bool | None, account: Account
) -> float:
    """`text` is the column's heading. Not every file tells how a cell is shown."""
    name, value, says = f"The assigned PD in {place}", given, heading(text).says
    unit = "bps" if says("bps") else "per cent" if says("percent") else "fractions"
    if isinstance(value, str):
        if (bare := value.lower().removesuffix("s")).endswith("bp"):
            unit, value = "bps", bare.removesuffix("bp").strip()
        elif value.endswith("%"):
            unit = "per cent"
    elif shown_in_percent is None:
        if unit == "per cent":
            account.findings.append(findings.UNIT_OF_PDS(text))
    elif shown_in_percent:
        unit = "fractions"  # such a cell stores the fraction, whatever its heading says
    pd = float(Column([value], counts=False).read(value, name) / _UNITS[unit])
    if not 0 < pd < 1:
        raise InputError(
            f"{name} is {given}, read as {unit}. Give a PD above 0 and below 100%, and put "
            "% or bps in the heading if that is its unit."
        )
    account.notes.append(f"Read the assigned PDs as {unit}.")
    return pd
