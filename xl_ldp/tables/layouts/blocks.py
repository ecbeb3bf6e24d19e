"""Finds the tables on a sheet: under or beside one another, with their years down or across."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from xl_ldp.tables.files import limits
from xl_ldp.tables.layouts.header import (
    SEARCHED_ROWS,
    filled_rows,
    flag_columns,
    heading_rows,
    holds_count,
    named_roles,
    roles_in,
)
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total, spelling_key
from xl_ldp.tables.words.numbers import as_typed_count
from xl_ldp.tables.words.ratings import is_grade

_TITLE_ROWS = 4


@dataclass(frozen=True)
class Block:
    """One table with its titles and notes."""

    sheet: Sheet
    headings: range  # their rows
    recognised: bool  # they name both obligors and defaults

    @property
    def is_headed(self) -> bool:
        """Beyond doubt, although flags such as 0 and 1 look like counts."""
        return self.recognised or bool(flag_columns(self.sheet.row(self.headings.stop - 1)))

    @property
    def titles(self) -> list[str]:
        """The nearest first."""
        above = (self.sheet.row(row) for row in reversed(range(self.headings.start)))
        lines = [" ".join(as_label(v) for v in values if v is not None) for values in above]
        top = self.sheet.row(self.headings.start) if self.headings else []
        corner = next((value for value in top if value is not None), None)
        found = heading(corner)
        if years.is_dated(corner) or found.role == "other" or found.says("sector"):
            lines.append(as_label(corner))
        return [line for line in lines if line]


def orientations(sheet: Sheet) -> Iterator[Sheet]:
    yield sheet
    area = len(sheet.rows) * sheet.width
    if area <= limits.MAX_CELLS and (sheet.has_text or len(filled_rows(sheet)) <= 3):
        yield sheet.flip()


def find_blocks(sheet: Sheet, plan: Plan) -> list[Block]:
    """In the orientation in which the headings are best understood."""
    choices = []
    for turned in orientations(sheet):
        rows = _heading_lines(turned, plan)
        if any(rows.values()):
            return [part for block in _stacked(turned, rows, plan) for part in _beside(block, plan)]
        choices.append((_understood(turned, rows, plan), turned, rows))
    _, turned, rows = max(choices, key=lambda choice: choice[0])
    return list(_stacked(turned, rows, plan))


def _understood(sheet: Sheet, rows: dict[int, bool], plan: Plan) -> float:
    named = named_roles(plan).keys()
    texts = [value for row in rows for value in sheet.row(row) if isinstance(value, str)]
    roles = {heading(text).role for text in texts} - {"other"}
    return (
        len(roles)
        + 9 * len(named & {*map(spelling_key, texts)})
        + bool(rows) / 2
        + 3 * any(flag_columns(sheet.row(row)) for row in rows)
    )


def _heading_lines(sheet: Sheet, plan: Plan) -> dict[int, bool]:
    """The last row of headings before each run of numbers, and whether it is recognised."""
    found: dict[int, bool] = {}
    waiting: tuple[int, bool] | None = None
    probe, seen, after_gap = -1, 0, True
    for row, raw in enumerate(sheet.rows):
        cell = raw[probe] if 0 <= probe < len(raw) else None
        if not waiting and (type(cell) is float or (type(cell) is str and cell.isdecimal())):
            after_gap = False  # a row of counts, at a glance
            continue
        values = sheet.row(row)
        filled = [value for value in values if value is not None]
        numbers = [v for v in filled if holds_count(as_typed_count(v)) and not years.is_dated(v)]
        among_data = bool(found) and any(map(holds_count, filled[1:])) and not after_gap
        may_head = len(numbers) < (1 if found or waiting else 2) and not among_data
        if may_head and len(filled) > 1 and _names_counts(sheet, row, plan):
            waiting = row, True
        elif (
            (after_gap or waiting)
            and _heads_flags(values, under_headings=bool(waiting and waiting[1]))
        ) or (
            not (waiting and waiting[1]) and (after_gap or waiting) and _looks_like_headings(filled)
        ):
            waiting = row, False
        elif (
            waiting
            and len(filled) > 1
            and any(map(holds_count, filled))
            and not _heads_flags(sheet.row(row + 1), True)
        ):
            found[waiting[0]], waiting = waiting[1], None
            probe = max(column for column, value in enumerate(values) if holds_count(value))
        after_gap = len(filled) < 2 or (after_gap and not numbers)
        if not found and (seen := seen + bool(filled)) > SEARCHED_ROWS:
            break
    return found or ({waiting[0]: waiting[1]} if waiting else {})


def _names_counts(sheet: Sheet, row: int, plan: Plan) -> bool:
    roles = {*roles_in(sheet.row(row), plan)}
    if roles & {"n", "count"} and not any(map(holds_count, sheet.row(row + 1))):
        below = roles_in(sheet.row(row + 1), plan)  # "of which defaulted", a row lower
        roles |= {role for c, role in enumerate(below) if c and sheet.at(row, c) is None}
    return bool(roles & {"n", "count"} and roles & {"k", "rate"})


def _heads_flags(values: Sequence[object], under_headings: bool) -> bool:
    """A row of counts such as "A, 0, 1" must not pass for it."""
    if not flag_columns(values):
        return False
    filled = [value for value in values if value is not None]
    corner = heading(filled[0])
    labelled = corner.says("labels") or (corner.role in ("year", "grade") and not corner.unknown)
    return labelled or is_total(filled[-1]) or not (under_headings or is_grade(as_label(filled[0])))


def _looks_like_headings(filled: Sequence[object]) -> bool:
    texts = all(isinstance(v, str) and not holds_count(as_typed_count(v)) for v in filled)
    return texts and len(set(filled)) > 1 + (len(filled) > 2) and not years.is_dated(filled[0])


def _stacked(sheet: Sheet, lines: dict[int, bool], plan: Plan) -> Iterator[Block]:
    bands = [heading_rows(sheet, row, plan) for row in lines]
    starts = [0] + [
        _title_row(sheet, later.start, earlier.stop) for earlier, later in pairwise(bands)
    ]
    stops = [*starts[1:], len(sheet.rows)]
    for band, recognised, start, stop in zip(bands, lines.values(), starts, stops, strict=False):
        part = sheet if len(bands) == 1 else sheet.window(range(start, stop), range(sheet.width))
        yield Block(part, range(band.start - start, band.stop - start), recognised)


def _title_row(sheet: Sheet, headings: int, earliest: int) -> int:
    """The first of the rows above the headings that hold no counts."""
    top = headings
    for row in range(top - 1, max(earliest, top - _TITLE_ROWS) - 1, -1):
        filled = [value for value in sheet.row(row) if value is not None]
        if len(filled) > 2 or any(holds_count(v) and not years.is_dated(v) for v in filled):
            break
        if not filled and any(sheet.row(row + 1)) and row + 1 < headings:
            break  # what stands above the title's gap belongs to the table before
        top = row
    return top


def _beside(block: Block, plan: Plan) -> Iterator[Block]:
    """Tables side by side each have a column of labels of their own."""
    sheet, row = block.sheet, block.headings.stop - 1
    roles, starts, seen = roles_in(sheet.row(row), plan), [0], set[str]()
    for column, role in enumerate(roles):
        below = sheet.at(row + 1, column)
        sector = heading(sheet.at(row, column)).says("sector") and years.is_dated(below)
        labels = role in ("year", "grade") or (role == "other" and years.is_dated(below)) or sector
        if labels and {"n", "k"} <= seen and {"n", "k"} <= {*roles[column + 1 :]}:
            while (column > 1 and sheet.at(row + 1, column - 1) is None) or roles[
                column - 1
            ] == "portfolio":
                column -= 1
            starts.append(column)
            seen = set()
        elif not sector and below is not None:
            seen.add(role)
    if len(starts) == 1:
        yield block
        return
    for start, stop in pairwise([*starts, sheet.width]):
        part = sheet.window(range(len(sheet.rows)), range(start, stop))
        yield Block(part, heading_rows(part, row, plan), block.recognised)
