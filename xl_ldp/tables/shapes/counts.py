"""A block of counts as a table, whose columns have the names that plans know them by."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile, zip_longest
from typing import NamedTuple

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.blocks import (
    SEARCHED_ROWS,
    Block,
    cut,
    filled,
    filled_down,
    filled_rows,
    flag_columns,
    heading_parts,
    holds_count,
    is_figure,
    orientations,
)
from xl_ldp.tables.shapes.matrices import find_matrices, joined_matrices
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.table import Column, Table
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_statistic, is_total, spelling_key
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.years import is_dated, is_span

TEMPLATE = ["Portfolio", "Grade", "Year", "Obligors", "Defaults"]
LOW_DEFAULT_RATE = 0.2  # a block that fits either way round is read so that its rate is lower


class Found(NamedTuple):
    table: Table
    sheets: tuple[str, ...]  # the names of those that it stands on
    recognised: bool  # its headings name both obligors and defaults


def tidy(sheets: Sequence[Sheet], plan: Plan) -> list[Found]:
    """All that may be tables of counts."""
    worded = [sheet for sheet in sheets if sheet.has_text]
    has_template = any([*sheet.row(0)[:5]] == TEMPLATE for sheet in worded)
    if joined := {} if has_template else joined_matrices(find_matrices(worded, plan), plan):
        return [Found(table, (table.sheet.name, k.name), True) for table, k in joined.items()]
    blocks = [block for sheet in worded for block in cut(sheet, plan)]
    if not any(x.recognised or flag_columns(x.sheet.row(x.band.stop - 1)) for x in blocks):
        for table in filter(None, (by_shape(sheet, plan) for sheet in sheets)):
            return [Found(table, (table.sheet.name,), False)]
    blocks = blocks or [*map(bare_block, sheets)]
    tables = ((block, as_table(block, plan)) for block in blocks)
    return [Found(unnested(t), (x.sheet.name,), x.recognised) for x, t in tables if t.columns]


def as_table(block: Block, plan: Plan) -> Table:
    sheet, band, _ = block
    parts = heading_parts(sheet, band, plan)
    body = sheet.rows[band.stop :]
    lines = [*zip_longest(*body)]
    lines += [(None,) * len(body)] * (len(parts) - len(lines))
    columns = [
        replace(Column.of(" ".join(own) or _numbered(sheet, c), line, c), parts=own)
        for c, (line, own) in enumerate(zip_longest(lines, parts, fillvalue=()))
    ]
    columns = [column for column in columns if column.parts or filled(column.values)]
    rows = np.arange(band.stop, len(sheet.rows))
    if band and sheet.delimiter and not sheet.flipped:
        _refuse_split_numbers(block, columns)
    counted = np.zeros(len(rows), bool)
    for column in columns:
        if not counted.all():
            counted |= column.where(lambda value: holds_count(value) or years.is_dated(value))
    notes = [*filter(None, (_line(sheet, row) for row in rows[~counted].tolist()))]

    def locate(row: int, column: Column) -> str:
        return sheet.place(row, column.position)

    return Table(_under_sections(columns), rows, sheet, locate, _titles(block), notes)


def called(columns: Sequence[Column], text: str) -> list[Column]:
    """By the whole heading or, where it takes several rows, by one of them."""
    key = spelling_key(text)
    return (
        [column for column in columns if column.heading == text]
        or [column for column in columns if spelling_key(column.heading) == key]
        or [column for column in columns if key in map(spelling_key, column.parts)]
    )


def _numbered(sheet: Sheet, position: int) -> str:
    row, column = sheet.origin(0, position)
    return f"row {row + 1}" if sheet.flipped else f"column {column + 1}"


def _line(sheet: Sheet, row: int) -> str:
    return " ".join(map(as_label, filled(sheet.row(row))))


def _titles(block: Block) -> list[str]:
    """The nearest first. The corner of the headings may be one too."""
    lines = [_line(block.sheet, row) for row in reversed(range(block.band.start))]
    for corner in filled(block.sheet.row(block.band.start))[:1] if block.band else ():
        if heading(corner).role == "other" or heading(corner).says("sector"):
            lines.append(as_label(corner))
    return [*filter(None, lines)]


def _under_sections(columns: list[Column]) -> list[Column]:
    """Where the same headings recur, an empty column before them says whose they are."""
    headings, section = [column.heading for column in columns], ""
    for index, column in enumerate(columns):
        recurs = headings.count(column.heading) > 1
        if not filled(column.values):
            section = section if recurs else column.heading
        elif section and recurs:
            parts = section, column.heading
            columns[index] = replace(column, heading=" ".join(parts), parts=parts)
    return columns


def _refuse_split_numbers(block: Block, columns: list[Column]) -> None:
    sheet, band, _ = block
    width = max((column.position + 1 for column in columns if column.parts), default=sheet.width)
    if sheet.delimiter in ", " or width >= len(sheet.rows[band.stop - 1]):
        for column in (column for column in columns if column.position == width):
            for row in np.flatnonzero(column.where(is_number))[:1].tolist():
                raise InputError(
                    f"There are more values than headings, as in "
                    f"{sheet.place(band.stop + row, width)}. If a comma or space groups thousands, "
                    "remove it or put the number in quotes; else give the column a heading."
                )


def bare_block(sheet: Sheet) -> Block:
    """A table without headings, whose columns the user can name by their numbers."""

    def starts(row: int) -> bool:
        cells = filled(sheet.row(row))
        return len(cells) > 1 and (any(map(holds_count, cells)) or all(map(years.is_dated, cells)))

    top = next(filter(starts, filled_rows(sheet)), 0)
    return Block(sheet, range(top, top))


def by_shape(sheet: Sheet, plan: Plan) -> Table | None:
    """(n, k) or (year, n, k) without headings, down or across. The columns' `parts` say which."""
    block = bare_block(sheet)
    top = block.band.start
    above = [row for row in filled_rows(sheet) if row < top][-1:]
    figures = [column for column, value in enumerate(sheet.row(top)) if value is not None][-2:]
    if any(None not in (sheet.at(row, column) for column in figures) for row in above):
        return None  # those are headings, and they are not ours
    body = sheet.window(range(top, len(sheet.rows)), range(sheet.width))
    tables = [table for turned in orientations(body) for table in _of_that_shape(turned, plan)]
    tables = [replace(table, titles=_titles(block)) for table in tables]
    return _likelier(tables) if len(tables) > 1 else next(iter(tables), None)


def _likelier(tables: list[Table]) -> Table:
    """A small block may fit either way round. Then only a low default rate can decide."""
    counts = {
        table: [[rough_count(x) or 0 for x in c.cells()] for c in table.columns if c.parts][-2:]
        for table in tables
    }
    valid = [t for t, (n, k) in counts.items() if n != k and (np.array(k) <= n).all()]
    if len(valid) == 2 and counts[valid[0]] != counts[valid[1]]:
        valid = [t for t, (n, k) in counts.items() if sum(k) < LOW_DEFAULT_RATE * sum(n)]
        if len(valid) != 1:
            raise InputError("It is ambiguous whether the years run down or across. Add headings.")
    return (valid or tables)[0]


def _of_that_shape(sheet: Sheet, plan: Plan) -> Iterator[Table]:
    block = bare_block(sheet)
    is_long = sheet.flipped and sheet.width > SEARCHED_ROWS
    has_headings = any(len(filled(sheet.row(row))) > 1 for row in range(block.band.start))
    if is_long or has_headings or not any(map(holds_count, sheet.row(block.band.start))):
        return
    table = as_table(block, plan)
    counted = table.take(np.any([c.where(holds_count) for c in table.columns], axis=0))
    used = [i for i, c in enumerate(counted.columns) if not all(map(is_total, filled(c.values)))]
    first = [x for i in used[:1] for x in filled(counted.columns[i].cells()) if not is_total(x)]
    is_dated = moves_like_years(first) and max(len(used), len(first)) > 2
    if len(used) != 2 + is_dated or not any(map(holds_count, counted.columns[used[-2]].values)):
        return
    columns = [*table.columns]
    for index, role in zip(used[::-1], ("defaults", "obligors", "year"), strict=False):
        columns[index] = replace(columns[index], parts=(role,))
    if _agrees(columns, plan):
        yield replace(table, columns=columns)


def _agrees(columns: list[Column], plan: Plan) -> bool:
    """Whether the plan says nothing else of the columns than their shape does."""
    implied = {column.parts[0]: [column.heading] for column in columns if column.parts}
    same = all(lists(implied.get(role), text) for role, own in plan.columns.items() for text in own)
    return same and not any(lists(plan.ignore, text) for (text,) in implied.values())


def moves_like_years(values: Sequence[object]) -> bool:
    """Mostly by one at a time."""
    found = sorted({year for value in values if (year := years.as_year(value)) is not None})
    if not found or 2 * len(found) < len(values):
        return False
    if found[0] not in years.CALENDAR:
        return found[0] <= 1 and found[-1] < 1.5 * len(values)
    return len(values) == 1 or (len(found) > 1 and found[-1] - found[0] < 2 * len(found))


class _Line(NamedTuple):
    row: int
    label: object
    kind: str  # "year", "grade", "portfolio" for any other label, or "" for none
    obligors: int | None


def unnested(table: Table) -> Table:
    """A pivot table's first column mixes the labels of rows with those of their sections.

    Each kind of section gets a column without a heading, whose `parts` say which kind.
    """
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
    return _without_tail(lines)


def _without_tail(lines: list[_Line]) -> list[_Line]:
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
