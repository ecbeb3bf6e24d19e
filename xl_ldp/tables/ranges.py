"""The ranges and arrays that formulas pass, through the same reader as files."""

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, Question
from xl_ldp.tables.history import History, raise_if_all_failed
from xl_ldp.tables.judging.assembly import assemble
from xl_ldp.tables.layouts.entries import NEEDED
from xl_ldp.tables.layouts.header import Header, Pair, holds_count
from xl_ldp.tables.layouts.plain_block import read_plain_block
from xl_ldp.tables.layouts.rows import read_rows
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.reader import read_formula_range
from xl_ldp.tables.sheet import Cell, Sheet
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import Column, as_typed_count


def read_range(sheet: Sheet) -> History:
    """The one portfolio in a range. Its grades are summed, and kept beside the sum."""
    if plain := read_plain_block(sheet.rows, "range"):
        return plain
    try:
        histories = read_formula_range(sheet, "range")
    except Question as question:  # a formula has no way to answer it
        raise InputError(
            f"{question.problem.replace(NEEDED, '').strip()} Select only the columns of the "
            "history, or head them Year, Grade, Obligors and Defaults."
        ) from None
    if len(histories) > 1:
        raise InputError(
            f"The range holds {len(histories):,} portfolios, {histories[0].name!r} and "
            f"{histories[1].name!r} among them. Select one, or use Estimate on the LDP tab."
        )
    raise_if_all_failed(histories)
    return histories[0]


def read_two_ranges(n: Sheet, k: Sheet) -> History:
    """Obligors and defaults given apart, each as a cell, a row or a column."""
    pools, defaults = aligned(n, k, "year")
    joined = _Joined([[a.value, b.value] for a, b in zip(pools, defaults, strict=True)])
    if len(pools) > 3 and (plain := read_plain_block(joined.rows, "range")):
        return plain
    joined.places = [
        (n.place(*a[1:]), k.place(*b[1:])) for a, b in zip(pools, defaults, strict=True)
    ]
    table = read_rows(joined, Header(-1, [Pair("", 0, 1)]), Plan())
    histories = assemble([table], "range", Plan(), Account()).histories
    raise_if_all_failed(histories)
    return histories[0]


class _Joined(Sheet):
    places: list[tuple[str, str]]

    def place(self, row: int, column: int) -> str:
        return self.places[row][column]


def aligned(n: Sheet, k: Sheet, unit: str) -> tuple[list[Cell], list[Cell]]:
    pools, defaults = line_of(n, "n"), line_of(k, "k")
    every_n, every_k = _cells(n), _cells(k)
    if len(every_n) == len(every_k):  # side by side, so a blank at one end is a missing count
        ends = [max(cell[1:]) for cell in (pools[0], pools[-1], defaults[0], defaults[-1])]
        return every_n[min(ends) : max(ends) + 1], every_k[min(ends) : max(ends) + 1]
    if len(pools) != len(defaults):
        raise InputError(
            f"n has {len(pools):,} values but k has {len(defaults):,}. Give one of each for "
            f"every {unit}; for no defaults, enter 0."
        )
    return pools, defaults


def _cells(sheet: Sheet) -> list[Cell]:
    return [sheet.cell(r, c) for r, row in enumerate(sheet.rows) for c in range(len(row))]


def line_of(sheet: Sheet, name: str) -> list[Cell]:
    """A row or column, without its heading and without the blanks and notes at its ends."""
    if len(sheet.rows) > 1 and len(sheet.rows[0]) > 1:
        raise InputError(
            f"{name} has {len(sheet.rows):,} rows and {len(sheet.rows[0]):,} columns. "
            "Give one cell, one row or one column."
        )
    cells = _cells(sheet)
    counted = [i for i, cell in enumerate(cells) if holds_count(as_typed_count(cell.value))]
    if not counted:
        read_numbers(sheet, cells[:1], name)  # says what the cell holds instead
    above = [cell for cell in cells[: counted[0]] if cell.value is not None][-1:]
    for value, row, column in above if name in ("n", "k") else ():
        if heading(value).role in {"n", "k", "year", "rate"} - {name} and len(str(value)) < 20:
            raise InputError(
                f"{name} is headed {value!r} ({sheet.place(row, column)}). "
                "Give the obligors as n and the defaults as k."
            )
    return cells[counted[0] : counted[-1] + 1]


def read_numbers(sheet: Sheet, cells: list[Cell], name: str, counts: bool = False) -> list[float]:
    if counts:
        cells = [Cell(as_typed_count(value), row, column) for value, row, column in cells]
    column = Column((cell.value for cell in cells), counts=counts)
    numbers, several = [], sheet.size > 1
    for value, *at in cells:
        number = column.read(value, f"{name} in {sheet.place(*at)}" if several else name)
        percent = isinstance(value, str) and value.endswith("%")
        numbers.append(
            value if isinstance(value, float) else float(number / (100 if percent else 1))
        )
    return numbers
