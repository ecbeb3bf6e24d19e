"""A formula's text, in a form that is the same whichever program saved it."""

import re
from functools import lru_cache

from xl_ldp.tables.sheet import column_number
from xl_ldp.workbook.blocks import Place

_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
_PART = re.compile(
    r'(?P<text>"[^"]*")'
    rf"|(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?(?P<cells>{_CELL}(?::{_CELL})?)(?![\w(])"
    r"|(?P<number>\d+\.?\d*(?:E[-+]?\d+)?)"
    r"|(?:_xlfn\.)?(?P<word>[\w.]+)(?:\(\))?"  # LibreOffice writes TRUE as TRUE()
    r"|\S"
)
_SOME_CELLS = "#"


def is_formula(content: object) -> bool:
    return isinstance(content, str) and content.startswith("=")


@lru_cache(maxsize=10_000)
def shape(formula: str) -> tuple[object, ...]:
    """Without its references, which change where rows are inserted or sheets renamed."""
    return tuple(_SOME_CELLS if part["cells"] else _plain(part) for part in _PART.finditer(formula))


def may_be(found: str, ours: str) -> bool:
    """If ours is blank, it is that of another release, and only known to read some cell."""
    if ours:
        return shape(found) == shape(ours)
    return any(str(part).startswith((_SOME_CELLS, "LDP_")) for part in shape(found))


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
