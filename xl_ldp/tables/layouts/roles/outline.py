"""A column that mixes the labels of rows with the headings of their sections, as pivots do."""

from typing import NamedTuple

from xl_ldp.tables.layouts.header import Header
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_statistic, is_total
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_grade


class _Line(NamedTuple):
    row: int
    label: object
    kind: str  # "year", "grade", "portfolio" for any other label, or "" for none
    obligors: int | None


def find_sections(
    sheet: Sheet, header: Header, column: int, repeats: bool
) -> tuple[str, dict[int, tuple[str, int]]] | None:
    """The role of the column's own labels, and that of each row which heads a section.

    `repeats` says whether the rows cannot be told apart without the sections.
    """
    lines = _lines(sheet, header, column)
    inner = next((x.kind for x in reversed(lines) if x.kind and x.obligors is not None), "")
    headings = _headings(lines, inner)
    if not headings or headings[0] != lines[0]:
        return None
    kinds = {inner, *(line.kind for line in headings)}
    labels = [line.label for line in lines if line.kind == inner]
    needed = repeats and len(set(labels)) < len(labels)
    sectors = len(headings) > 1 and all(heading(line.label).says("sector") for line in headings)
    dates = "year" in kinds and header.year in (None, column)
    if not (needed or sectors or (dates and (inner != "year" or "grade" in kinds))):
        return None
    return "year" if inner == "year" else "grade", {x.row: (x.kind, column) for x in headings}


def _lines(sheet: Sheet, header: Header, column: int) -> list[_Line]:
    """Without totals, and none at all if the first rows show that there are no sections."""
    lines: list[_Line] = []
    for row in range(header.row + 1, len(sheet.rows)):
        label, count = sheet.at(row, column), rough_count(sheet.at(row, header.pairs[-1].n))
        summing = is_total(label) or is_statistic(label) or years.is_span(label)
        if not summing and (label is not None or count is not None):
            lines.append(_Line(row, label, _kind(label), count))
            if len(lines) == 2 and lines[0].kind == lines[1].kind and lines[0].obligors is not None:
                return []
    outer = sum(line.obligors or 0 for line in lines[:-1] if line.kind == lines[0].kind)
    grand_total = lines and lines[-1].kind == "portfolio" and lines[-1].obligors == outer
    return lines[:-1] if grand_total else lines


def _headings(lines: list[_Line], inner: str) -> list[_Line]:
    """Each has no counts, or the sum of its section. If one has other counts, there are none."""
    headings = []
    for index, line in enumerate(lines):
        if line.kind in ("", inner) and line.obligors is not None:
            continue
        parts = []
        for later in (lines[i] for i in range(index + 1, len(lines))):
            if later.kind == line.kind and (line.kind != inner or later.obligors is None):
                break
            if later.kind in ("", inner) and later.obligors is not None:
                parts.append(later.obligors)
        if line.obligors not in (None, sum(parts)):
            return []
        if parts and (line.kind != inner or inner == "portfolio"):
            headings.append(line)
    return headings


def _kind(label: object) -> str:
    if label is None:
        return ""
    if years.is_dated(label):
        return "year"
    return "grade" if is_grade(as_label(label)) else "portfolio"
