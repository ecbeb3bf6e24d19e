"""Cuts a sheet into its tables: under or beside one another, with their years down or across."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from xl_ldp.tables.files.limits import MAX_CELLS
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.heading_rows import (
    SEARCHED_ROWS,
    band_around,
    filled,
    filled_rows,
    flag_columns,
    holds_count,
    is_figure,
    roles_in,
)
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words.headings import heading, is_total
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.years import is_dated

_TITLE_ROWS = 4
_ENOUGH = 2  # roles among its headings, with which a table is not turned


class Block(NamedTuple):
    """One table with its titles and notes."""

    sheet: Sheet
    band: range  # the rows of its headings
    recognised: bool = False  # they name both obligors and defaults


def orientations(sheet: Sheet) -> Iterator[Sheet]:
    yield sheet
    is_small = len(sheet.rows) * sheet.width <= MAX_CELLS
    if is_small and (sheet.has_text or len(filled_rows(sheet)) <= 3):
        yield sheet.flip()


def cut(sheet: Sheet, plan: Plan) -> list[Block]:
    """In the orientation in which the headings are best understood."""
    choices = []
    for turned in orientations(sheet):
        stack = _stacked(turned, plan)
        if any(block.recognised for block in stack):
            return [part for block in stack for part in _beside(block, plan)]
        choices.append(stack)
    return max(choices, key=lambda stack: _understood(stack, plan))


def _understood(stack: list[Block], plan: Plan) -> tuple[int, int, bool]:
    rows = [block.sheet.row(row) for block in stack for row in block.band]
    texts = {value for values in rows for value in values if isinstance(value, str)}
    named = sum(lists(own, text) for own in plan.columns.values() for text in texts)
    roles = {heading(text).role for text in texts} - {"other"}
    return named, _ENOUGH if any(map(flag_columns, rows)) else min(len(roles), _ENOUGH), bool(stack)


def _stacked(sheet: Sheet, plan: Plan) -> list[Block]:
    """A table starts where a row of headings stands before a run of figures."""

    def has_figures(row: int) -> bool:
        cells = sheet.rows[row]
        return any(map(is_figure, cells)) and len(cells) - cells.count(None) - cells.count("") > 1

    found: list[int] = []
    words: list[int] = []
    for are_figures, run in groupby(range(len(sheet.rows)), has_figures):
        if are_figures:
            found += _heading_row(sheet, words, next(run), plan)
        else:
            words = [*run]
    if not found and words:
        found = _heading_row(sheet, words, len(sheet.rows), plan)
    bands = [band_around(sheet, row, plan) for row in found]
    cuts = [0, *(_title_row(sheet, b.start, a.stop) for a, b in pairwise(bands)), len(sheet.rows)]
    return [
        Block(
            sheet.window(range(start, stop), range(sheet.width)) if len(bands) > 1 else sheet,
            range(band.start - start, band.stop - start),
            _names_counts(sheet, row, plan),
        )
        for row, band, (start, stop) in zip(found, bands, pairwise(cuts), strict=False)
    ]


def _heading_row(sheet: Sheet, words: list[int], figures: int, plan: Plan) -> list[int]:
    """Among the rows of `words` and the first row of `figures` after them, if there is one."""
    words = [row for row in words if len(filled(sheet.row(row))) > 1][:SEARCHED_ROWS] or [figures]
    naming = [row for row in words if row != figures and _names_counts(sheet, row, plan)]
    first = sheet.row(figures)
    after_a_gap = len(filled(sheet.row(words[0] - 1))) < 2 or words[-1] - words[0] >= len(words)
    for row in (figures, words[-1]) if naming or after_a_gap else ():
        if _heads_flags(sheet.row(row), bool(naming)):
            return [row]
    if after_a_gap and sum(map(is_figure, first)) == 1 and _names_counts(sheet, figures, plan):
        naming = naming or [figures]  # with a figure typed beside them
    worded = [row for row in words if after_a_gap and _are_words(filled(sheet.row(row)))]
    return (naming or worded)[-1:]


def _names_counts(sheet: Sheet, row: int, plan: Plan) -> bool:
    headed = enumerate(roles_in(sheet.row(row), plan))
    # Turned, a title would head a column that has nothing in it.
    roles = {r for c, r in headed if not sheet.flipped or _has_cells(sheet, row, c)}
    if roles & {"n", "count"} and not any(map(holds_count, sheet.row(row + 1))):
        below = roles_in(sheet.row(row + 1), plan)  # "of which defaulted", a row lower
        roles |= {role for c, role in enumerate(below) if c and sheet.at(row, c) is None}
    return bool(roles & {"n", "count"} and roles & {"k", "rate"})


def _has_cells(sheet: Sheet, row: int, column: int) -> bool:
    return any(sheet.at(below, column) is not None for below in range(row + 1, len(sheet.rows)))


def _heads_flags(values: Sequence[object], under_headings: bool) -> bool:
    """A row of counts such as "A, 0, 1" must not pass for it."""
    if not flag_columns(values):
        return False
    first, *_, last = filled(values)
    corner = heading(first)
    labelled = corner.says("labels") or (corner.role in ("year", "grade") and not corner.unknown)
    return labelled or is_total(last) or not (under_headings or is_grade(as_label(first)))


def _are_words(values: Sequence[object]) -> bool:
    texts = all(isinstance(v, str) and not holds_count(v) and not is_figure(v) for v in values)
    return texts and len({*values}) > 1 + (len(values) > 2) and not is_dated(values[0])


def _title_row(sheet: Sheet, headings: int, earliest: int) -> int:
    """The first of the rows above the headings that belong to them."""
    top = headings
    while top > max(earliest, headings - _TITLE_ROWS):
        above = filled(sheet.row(top - 1))
        ends_the_title = not above and top < headings and any(sheet.row(top))
        if ends_the_title or len(above) > 2 or any(map(is_figure, above)):
            break
        top -= 1
    return top


def _beside(block: Block, plan: Plan) -> list[Block]:
    """Tables side by side each have a column of labels of their own."""
    sheet, row = block.sheet, block.band.stop - 1
    roles, starts, seen = roles_in(sheet.row(row), plan), [0], set[str]()
    for column, role in enumerate(roles):
        below = sheet.at(row + 1, column)
        is_a_name = role == "other" or heading(sheet.at(row, column)).says("sector")
        labels = role in ("year", "grade") or (is_a_name and is_dated(below))
        if labels and {"n", "k"} <= seen and {"n", "k"} <= {*roles[column + 1 :]}:
            while roles[column - 1] == "portfolio" or sheet.at(row + 1, column - 1) is None:
                column -= 1
            starts.append(column)
            seen = set()
        elif below is not None and not labels:
            seen.add(role)
    if len(starts) == 1:
        return [block]
    spans = pairwise([*starts, sheet.width])
    parts = (sheet.window(range(len(sheet.rows)), range(*span)) for span in spans)
    return [Block(part, band_around(part, row, plan), block.recognised) for part in parts]
