"""The PDs that a bank has assigned to its grades, from a column of the data."""

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account
from xl_ldp.tables.words import numbers
from xl_ldp.tables.words.headings import heading

_UNITS = {"fractions": 1, "per cent": 100, "bps": 10_000}


def as_fraction(
    given: object,
    place: str,
    text: str,
    shown_in_percent: bool | None,
    account: Account,
    one: bool = False,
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
            said = f"Took the numbers under {text!r} for per cent."
            remedy = "If their cells are formatted as percentages, save the file as xlsx"
            account.limit(kinds.UNIT_OF_PDS, said, remedy, text)
    elif shown_in_percent:
        unit = "fractions"  # such a cell stores the fraction, whatever its heading says
    pd = float(numbers.Column([value], counts=False).read(value, name) / _UNITS[unit])
    if not (0 < pd < 1 or (one and pd == 1)):
        raise InputError(
            f"{name} is {given}, read as {unit}. Give a PD above 0 and below 100%, and put "
            "% or bps in the heading if that is its unit."
        )
    account.notes.append(f"Read the assigned PDs as {unit}.")
    return pd
