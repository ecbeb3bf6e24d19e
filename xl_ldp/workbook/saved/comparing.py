"""Holds stored cells against what they should be, and names each one that differs.

A formula is compared in a form that is the same whichever program saved it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

from xl_ldp.tables.sheet import UNCALCULATED, Fault, column_number, tidy
from xl_ldp.workbook.blocks import EXACT_TOLERANCE, Approximate, Content, Formula, Place, stored
from xl_ldp.workbook.names import Named

Lines = Sequence[Sequence[Content]]
_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
_PART = re.compile(
    r'(?P<text>"[^"]*")'
    rf"|(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?(?P<cells>{_CELL}(?::{_CELL})?)(?![\w(])"
    r"|(?P<number>\d+\.?\d*(?:E[-+]?\d+)?)"
    r"|(?:_xlfn\.)?(?P<word>[\w.]+)(?:\(\))?"  # LibreOffice writes TRUE as TRUE()
    r"|\S"
)
_SOME_CELLS = "#"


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
                if not _may_be(typed, content.text):
                    yield difference(sheet.place(row, column), typed, verb, content.value)
            elif not _same(found, content, tolerance):
                yield difference(sheet.place(row, column), found, verb, stored(content))


def difference(place: str, found: object, verb: str, expected: object) -> str:
    return f"{place} is {_show(found)}, but {verb} {_show(expected)}."


def _may_be(found: str, ours: str) -> bool:
    """If our formula is blank, it is that of another release, and only known to read some cell."""
    if ours:
        return shape(found) == shape(ours)
    return any(str(part).startswith((_SOME_CELLS, "LDP_")) for part in shape(found))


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


def is_formula(content: object) -> bool:
    return isinstance(content, str) and content.startswith("=")


@lru_cache(maxsize=10_000)
def shape(formula: str) -> tuple[object, ...]:
    """Without its references, which change where rows are inserted or sheets renamed."""
    return tuple(_SOME_CELLS if part["cells"] else _plain(part) for part in _PART.finditer(formula))


@lru_cache(maxsize=10_000)
def references(formula: str, own_sheet: str) -> tuple[Place, ...]:
    """Each cell that it names. Of a range, the two corners."""
    places = []
    for part in _PART.finditer(formula):
        if part["cells"]:
            sheet = (part["sheet"] or "").strip("'").replace("''", "'") or own_sheet
            for letters, digits in re.findall(_CELL, part["cells"]):
                places.append(Place(sheet, int(digits) - 1, column_number(letters)))
    return tuple(places)


def _plain(part: re.Match[str]) -> object:
    if part["number"]:
        return float(part["number"])
    return part["word"].upper() if part["word"] else part[0]
