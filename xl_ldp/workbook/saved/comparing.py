"""Holds stored cells against what they should be, and names each one that differs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from xl_ldp.tables.sheet import UNCALCULATED, Fault, tidy
from xl_ldp.workbook.blocks import EXACT_TOLERANCE, Approximate, Content, Formula, Place, stored
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.saved.formulas import may_be

Lines = Sequence[Sequence[Content]]


def compare(
    named: Named,
    expected: Lines,
    verb: str,
    tolerance: float = EXACT_TOLERANCE,
    formula_at: Callable[[Place], str] = lambda place: "",
) -> Iterator[str]:
    """Empty rows that a user has inserted are passed over. A formula that has no stored value
    will be calculated on opening, so it is judged by its text."""
    sheet = named.sheet
    rows = enumerate(map(sheet.row, range(len(named.rows))))
    used = {row: cells for row, cells in rows if cells.count(None) < len(cells)}
    wanted = [row for row in expected if any(tidy(stored(content)) is not None for content in row)]
    end = max(used, default=-1) + 1
    missing = range(end, end + len(wanted) - len(used))
    for row, contents in zip_longest([*used, *missing], wanted):
        if used.get(row) == contents:
            continue
        for column, (found, content) in enumerate(zip_longest(used.get(row, ()), contents or ())):
            if found == content:
                continue
            if found == UNCALCULATED and isinstance(content, Formula):
                typed = formula_at(Place(sheet.name, *sheet.origin(row, column)))
                if not may_be(typed, content.text):
                    yield difference(sheet.place(row, column), typed, verb, content.value)
            elif not _same(found, content, tolerance):
                yield difference(sheet.place(row, column), found, verb, stored(content))


def difference(place: str, found: object, verb: str, expected: object) -> str:
    return f"{place} is {_show(found)}, but {verb} {_show(expected)}."


def _same(found: object, content: Content, tolerance: float) -> bool:
    value = tidy(stored(content))
    if isinstance(found, int | float) and isinstance(value, int | float):
        if isinstance(content, Approximate):
            return abs(found - value) <= content.tolerance
        return abs(found - value) <= (0 if isinstance(value, int) else tolerance * abs(value))
    if isinstance(found, str) and isinstance(value, str):
        return found.split() == value.split()  # programs differ in their line breaks
    return found == value


def _show(value: object) -> str:
    if isinstance(value, Fault):
        return value.description.partition(". ")[0]
    if value is None:
        return "blank"
    return f"{value:.10g}" if isinstance(value, float) else f"{value!r:.80}"
