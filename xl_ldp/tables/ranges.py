"""The ranges that formulas pass: a whole history, or vectors with a row for each year or grade.

Vectors are paired by position, from the first row below any heading to the last filled one.
"""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Question
from xl_ldp.tables.apply.counts.layout import NEEDED
from xl_ldp.tables.detect.counts import judge
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.history import History, raise_if_all_failed
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.plain_block import read_plain_block
from xl_ldp.tables.sheet import Cell, Fault, Sheet, as_label, tidy
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total
from xl_ldp.tables.words.numbers import Column, as_typed_count, is_number
from xl_ldp.tables.words.ratings import agency_order, is_grade, is_rating
from xl_ldp.tables.words.values import is_missing

FEWEST_UNDER_A_TOTAL = 3  # a year or a grade may well equal the sum of two others
_COUNTS = ("n", "k")


def read_range(sheet: Sheet) -> History:
    """The one portfolio in a range. Its grades are summed, and kept beside the sum."""
    if plain := read_plain_block(sheet.rows, "range"):
        return plain
    try:
        histories = [*judge([sheet], Draft(Plan()), "range", formula=True).values()]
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


class Vectors(NamedTuple):
    values: dict[str, list[Any]]  # by argument. A table by year has a list for each grade.
    positions: Sequence[int]  # of those rows, between which there may be blank ones and totals
    across: bool


class _Range(NamedTuple):
    name: str
    sheet: Sheet  # with a row for each year or grade
    columns: list[int]
    labels: list[str]
    top: int  # the first row below the headings
    filled: list[int]


def read_vectors(unit: str, *, tables: bool = False, **given: Sheet | None) -> Vectors:
    """`unit` is "year" or "grade". With `tables`, n and k may have a column for each year."""
    sheets = {name: s if name in _COUNTS else without_notes(s) for name, s in given.items() if s}
    across = len(sheets["n"].rows) == 1 < sheets["n"].width
    if plain := _plain(sheets):
        return Vectors(plain, range(len(plain["n"])), across)
    ranges = _outlines(sheets, tables)
    top, spans = _paired(ranges, unit)
    kept = [rows for rows in zip(*spans, strict=True) if not _is_left_out(ranges, rows, unit)]
    if not kept:
        raise InputError("n holds only totals. Select the rows that they add up.")
    used = [*zip(ranges, zip(*kept, strict=True), strict=True)]
    values = {each.name: _read(each, rows) for each, rows in used}
    labels = [[each.labels[row] for row in rows] for each, rows in used if each.labels]
    _require_best_first(labels)
    last = [own[-1] for own in (*labels, *values.get("reference", ())[-1:])]
    if not any(isinstance(label, str) and is_grade(label) for label in last):
        _refuse_sum(values, unit, ranges[0].sheet.place(kept[-1][0], ranges[0].columns[0]))
    values |= {e.name: [*chain(*values[e.name])] for e in ranges if len(e.columns) == 1}
    return Vectors(values, [rows[0] - top for rows in kept], across)


def _plain(sheets: dict[str, Sheet]) -> dict[str, list[Any]] | None:
    """A shortcut for equally long lines of numbers, which leave nothing to judge."""
    lines: dict[str, list[Any]] = {name: [*chain(*sheet.rows)] for name, sheet in sheets.items()}
    *parts, last = n = lines["n"]
    for name, line in lines.items():
        is_line = len(sheets[name].rows) in (1, len(line))
        if not is_line or len(line) != len(n) or {*map(type, line)} != {float}:
            return None
    return None if sum(parts) == last else lines


def holds_number(value: object) -> bool:
    """Or ought to, as a cell with an error."""
    return isinstance(value, (float, Fault)) or (
        value is not None and is_number(as_typed_count(value))
    )


def without_notes(sheet: Sheet) -> Sheet:
    """Some formulas spill a line of notes beside or below their PDs."""
    for turned in (sheet, sheet.flip()) if min(len(sheet.rows), sheet.width) > 1 else ():
        lines = zip(*map(turned.row, range(len(turned.rows))), strict=True)
        *_, before, last = (any(map(holds_number, line)) for line in lines)
        if before and not last:
            cut = turned.window(range(len(turned.rows)), range(turned.width - 1))
            return cut if turned is sheet else cut.flip()
    return sheet


def _outlines(sheets: dict[str, Sheet], tables: bool) -> list[_Range]:
    sheets = {name: s.flip() if len(s.rows) == 1 < s.width else s for name, s in sheets.items()}
    counts = {name: sheet for name, sheet in sheets.items() if name in _COUNTS}
    if tables and _are_dated(
        turned := {name: s.flip() for name, s in counts.items() if s.width > 1}
    ):
        counts |= turned
    dated = tables and _are_dated(counts)
    numbered = tables and _are_numbered(counts["n"], counts["k"])
    ranges = []
    for name, sheet in (sheets | counts).items():
        ranges.append(each := _outline(name, sheet, dated and name in counts, numbered))
        if tables and name in counts:
            if len(each.columns) != len(ranges[0].columns):
                raise InputError("n and k differ in width. Give two tables of the same shape.")
        elif len(each.columns) > 1 or (
            each.labels and not _names_a_row(each.labels[each.filled[0]])
        ):
            raise InputError(f"{name} is a table. Give one cell, one row or one column.")
    if dated:
        _require_consecutive(*ranges[:2])
    return ranges


def _names_a_row(label: str) -> bool:
    """Beside any other label, the first number may be a heading such as 2019."""
    return is_grade(label) or years.is_dated(label)


def _are_dated(sheets: dict[str, Sheet]) -> bool:
    """Whether years head the columns. They would pass for counts, but not in both n and k."""
    rows = [sheet.row(0) for sheet in sheets.values()]
    headings = [value for row in rows for value in row[1:]]
    if not headings or any(isinstance(row[0], str) and is_rating(row[0]) for row in rows):
        return False
    return all(years.is_dated(value) or is_total(value) for value in headings)


def _are_numbered(n: Sheet, k: Sheet) -> bool:
    """Whether both start with the same column of grades, under a corner that is no number."""
    if n.width == 1 or holds_number(n.at(0, 0)):
        return False
    in_n, in_k = ([sheet.at(row, 0) for row in range(1, len(sheet.rows))] for sheet in (n, k))
    return in_n == in_k and any(in_n)


def _outline(name: str, sheet: Sheet, dated: bool, numbered: bool) -> _Range:
    def holds(value: object) -> bool:
        return holds_number(value) or (name == "reference" and is_rating(value))

    rows = [[*map(tidy, row)] for row in sheet.rows]
    labelled = sheet.width > 1 and (numbered or not any(holds(row[0]) for row in rows[dated:]))
    columns = [c for c in range(labelled, sheet.width) if c == 0 or not is_total(rows[0][c])]
    filled = sorted({r for c in columns for r in range(dated, len(rows)) if holds(rows[r][c])})
    if not filled:
        found = next(filter(None, chain(*rows)), None)
        raise InputError(f"{name} is {found!r:.60}, which is not a number. Enter a number.")
    top = max(
        (r + 1 for r in range(filled[0]) for c in columns if not is_missing(rows[r][c])), default=0
    )
    if top and not dated and name in _COUNTS:
        _refuse_other_heading(name, sheet, top - 1, columns[0])
    labels = [as_label(row[0]) for row in rows] if labelled else []
    return _Range(name, sheet, columns, labels, top, filled)


def _refuse_other_heading(name: str, sheet: Sheet, row: int, column: int) -> None:
    title = sheet.at(row, column)
    if heading(title).role in {"n", "k", "year", "rate"} - {name} and len(str(title)) < 20:
        raise InputError(
            f"{name} is headed {title!r} ({sheet.place(row, column)}). "
            "Give the obligors as n and the defaults as k."
        )


def _require_consecutive(n: _Range, k: _Range) -> None:
    in_n, in_k = ([years.as_year(each.sheet.at(0, c)) for c in each.columns] for each in (n, k))
    if in_n != in_k:
        raise InputError("n and k have different years. Give both the same years.")
    found = [year for year in in_n if year is not None]
    if {later - earlier for earlier, later in pairwise(found)} not in (set(), {1}, {-1}):
        raise InputError(
            f"The years {found[0]} to {found[-1]} do not follow one another. Give every year, "
            "with 0 obligors where there are none."
        )


def _paired(ranges: Sequence[_Range], unit: str) -> tuple[int, list[range]]:
    """The first row of n below the headings, and the rows of each range that belong together."""
    heights = {len(each.sheet.rows) for each in ranges}
    ends = {(each.filled[0], each.filled[-1]) for each in ranges}
    if len(heights) == 1 or len(ends) == 1:  # side by side
        first = min(each.filled[0] for each in ranges)
        top = min(max(each.top for each in ranges), first)
        return top, [range(top, max(each.filled[-1] for each in ranges) + 1)] * len(ranges)
    spans = [range(each.top, each.filled[-1] + 1) for each in ranges]
    has_bare = any(len(each.filled) == len(each.sheet.rows) for each in ranges)
    if has_bare and len({*map(len, spans)}) > 1:  # as an array beside a whole column
        spans = [range(each.filled[0], each.filled[-1] + 1) for each in ranges]
    for each, span in zip(ranges, spans, strict=True):
        if len(span) != len(spans[0]):
            raise InputError(
                f"n has {len(spans[0]):,} values but {each.name} has {len(span):,}. "
                f"Select the same rows of both, with one for every {unit}; for none, enter 0."
            )
    return ranges[0].top, spans


def _is_left_out(ranges: Sequence[_Range], rows: Sequence[int], unit: str) -> bool:
    """A total by its label, a blank in both n and its partner, or the years' heading again."""
    pairs = [*zip(ranges, rows, strict=True)]
    if any(each.labels and is_total(each.labels[row]) for each, row in pairs):
        return True
    if holds_number(ranges[0].sheet.at(rows[0], ranges[0].columns[0])):
        return False
    cells = [each.sheet.at(row, column) for each, row in pairs[:2] for column in each.columns]
    is_heading = unit == "year" and heading(cells[0]).role == "n"
    return (is_heading or all(map(is_missing, cells))) and not any(map(holds_number, cells))


def _read(each: _Range, rows: Sequence[int]) -> list[list[Any]]:
    cells = [each.sheet.cell(row, column) for row in rows for column in each.columns]
    values: Sequence[object] = [cell.value for cell in cells]
    if each.name != "reference" or any(map(holds_number, values)):
        values = read_numbers(each.sheet, cells, each.name, counts=each.name in _COUNTS)
    width = len(each.columns)
    return [[*values[start : start + width]] for start in range(0, len(values), width)]


def _require_best_first(labels: Sequence[list[str]]) -> None:
    if any(own != labels[0] for own in labels):
        raise InputError("The ranges label their grades differently. Give all in the same order.")
    if labels and (order := agency_order(labels[0])) and order != sorted(order):
        raise InputError(
            f"The grades run from {labels[0][0]} to {labels[0][-1]}. Sort them with the best first."
        )


def _refuse_sum(values: dict[str, list[list[Any]]], unit: str, place: str) -> None:
    tables = [values[name] for name in _COUNTS if name in values]
    if _ends_in_sum([[*zip(*table, strict=True)] for table in tables]):
        remedy = "add a row of zeros below it" if unit == "year" else "select its label with n"
        raise InputError(
            f"The last row ({place}) equals the sum of the {len(tables[0]) - 1} above it, so it is "
            f"ambiguous: a total, or a {unit}? Leave a total out. If it is a {unit}, {remedy}."
        )
    if _ends_in_sum(tables):
        raise InputError(
            "The last column equals the sum of the others, so it is ambiguous: a total, or a "
            "year? Leave a total out. If it is a year, add a column of zeros beside it."
        )


def _ends_in_sum(tables: Sequence[Sequence[Sequence[float]]]) -> bool:
    """Whether every line of n, and of k, ends in the sum of enough others."""
    *parts, _ = map(sum, zip(*tables[0], strict=True))
    enough = len(parts) >= FEWEST_UNDER_A_TOTAL and sum(map(bool, parts)) > 1
    return enough and all(sum(line[:-1]) == line[-1] for table in tables for line in table)


def read_numbers(sheet: Sheet, cells: list[Cell], name: str, counts: bool = False) -> list[float]:
    if len(plain := [cell.value for cell in cells if type(cell.value) is float]) == len(cells):
        return plain  # as most ranges are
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
