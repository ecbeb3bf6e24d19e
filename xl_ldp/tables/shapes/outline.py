"""A first column that mixes the labels of rows with those of their sections, as pivots do."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.shapes.heading_rows import filled, filled_down, is_figure
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column, Table
from xl_ldp.tables.words.headings import heading, is_statistic, is_total
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.years import is_dated, is_span


class _Line(NamedTuple):
    row: int
    label: object
    kind: str  # "year", "grade", "portfolio" for any other label, or "" for none
    obligors: int | None


def unnested(table: Table) -> Table:
    """With a column for each kind of section. It has no heading, and its `parts` say which kind."""
    first, *others = [column for column in table.columns if filled(column.values)] or table.columns
    figures = [column for column in others if column.mostly(is_figure, 0.5)]
    if not figures or heading(first.heading).role in ("portfolio", "n", "k"):
        return table
    pools = [column for column in figures if heading(column.heading).role in ("n", "count")]
    lines = _lines(first, pools[-1] if pools else figures[0])
    inner = next((x.kind for x in reversed(lines) if x.kind and x.obligors is not None), "")
    sections = _sections(lines, inner)
    labels = [first, *(column for column in others if column not in figures)]
    if not sections or not _are_needed(sections, lines, inner, labels):
        return table
    columns = [replace(first, parts=("year" if inner == "year" else "grade",))]
    columns += (*_spread(sections, first), *others)
    rows = sorted(line.row for line in {*lines} - {*sections})
    return replace(table, columns=columns).take(np.array(rows))


def _spread(sections: list[_Line], first: Column) -> Iterator[Column]:
    for kind in dict.fromkeys(section.kind for section in sections):
        starts = {section.row: section.label for section in sections if section.kind == kind}
        cells = filled_down([*map(starts.get, range(len(first.codes)))])
        yield replace(Column.of("", cells, first.position), parts=(kind,))


def _lines(labels: Column, pools: Column) -> list[_Line]:
    """Without totals, and none at all if the first rows show that there are no sections."""
    lines: list[_Line] = []
    for row in range(len(labels.codes)):
        label, count = labels.at(row), rough_count(pools.at(row))
        is_a_sum = is_total(label) or is_statistic(label) or is_span(label)
        if not is_a_sum and (label is not None or count is not None):
            kind = "year" if is_dated(label) else "grade" if is_grade(as_label(label)) else ""
            lines.append(_Line(row, label, kind or ("portfolio" if label else ""), count))
            if len(lines) == 2 and lines[0].kind == lines[1].kind and lines[0].obligors is not None:
                return []
    while lines and lines[-1].obligors is None:  # notes under the table
        lines.pop()
    outer = sum(line.obligors or 0 for line in lines[:-1] if line.kind == lines[0].kind)
    ends_with_total = lines and lines[-1].kind == "portfolio" and lines[-1].obligors == outer
    return lines[:-1] if ends_with_total else lines


def _sections(lines: list[_Line], inner: str) -> list[_Line]:
    """Each has no counts, or the sum of its rows. If one has other counts, there are none."""

    def is_inner(line: _Line) -> bool:
        return line.kind in ("", inner) and line.obligors is not None

    def rows_under(index: int) -> list[int]:
        later = (lines[i] for i in range(index + 1, len(lines)))
        within = takewhile(lambda line: is_inner(line) or line.kind != lines[index].kind, later)
        return [line.obligors or 0 for line in within if is_inner(line)]

    outer = {line: rows_under(index) for index, line in enumerate(lines) if not is_inner(line)}
    adds_up = all(line.obligors in (None, sum(under)) for line, under in outer.items())
    if not (adds_up and lines and outer.get(lines[0])):
        return []
    return [x for x, under in outer.items() if under and (x.kind != inner or inner == "portfolio")]


def _are_needed(
    sections: list[_Line], lines: list[_Line], inner: str, labels: list[Column]
) -> bool:
    """To tell the rows apart, or since they are plainly portfolios or years."""
    keys = [tuple(c.at(line.row) for c in labels) for line in lines if line.kind == inner]
    sectors = len(sections) > 1 and all(heading(line.label).says("sector") for line in sections)
    kinds = {inner, *(section.kind for section in sections)}
    dated = "year" in kinds and not any(column.mostly(is_dated) for column in labels[1:])
    return len({*keys}) < len(keys) or sectors or (dated and (inner != "year" or "grade" in kinds))
