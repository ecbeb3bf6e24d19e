"""How an argument that takes one value spills over a range, as in Excel's own functions.

A column and a row give a table. Each of its cells is what the formula gives for those values
alone, which may be an error.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.tables.ranges import Vectors, holds_number, without_notes
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.headings import heading, plain
from xl_ldp.tables.words.values import is_missing

Spill = Sequence[Sequence[object]]

MOST_CELLS = 1_048_576  # a whole column
_PAST_THE_END = (
    "#N/A The ranges differ in size, and this cell lies beyond one. Select the same rows."
)


class ByGrade(NamedTuple):
    """PDs that go beside the rows which their grades came from."""

    grades: Vectors
    pds: Sequence[object]
    notes: Sequence[str] = ()


def laid_out(cases: Sequence[ByGrade]) -> Spill:
    """A line of PDs for each case, and one of notes. Grades run the way that n did."""
    grades, lines = cases[0].grades, [case.pds for case in cases]
    notes = [case.notes for case in cases if case.notes]
    if len(notes) == 1:
        lines += notes
    elif notes:
        by_grade = zip(*notes, strict=True)
        lines.append([" ".join(dict.fromkeys(filter(None, own))) for own in by_grade])
    rows: list[Sequence[object]] = [[""] * len(lines)] * (grades.positions[-1] + 1)
    for position, *cells in zip(grades.positions, *lines, strict=True):
        rows[position] = cells
    return [*zip(*rows, strict=True)] if grades.across else rows


def spill(
    compute: Callable[[dict[str, object]], Any], given: Mapping[str, Sheet], words: Collection[str]
) -> Spill:
    """`compute` gets a cell of each range, and returns a failure as its text. The arguments named
    in `words` take text, and the others numbers."""
    sheets = {name: s if name in words else without_notes(s) for name, s in given.items()}
    for _ in ("rows", "columns"):
        sheets = {name: sheet.flip() for name, sheet in _trimmed(sheets, words).items()}
    height = max(len(sheet.rows) for sheet in sheets.values())
    width = max(sheet.width for sheet in sheets.values())
    if height * width > MOST_CELLS:
        raise RangeError(
            f"The result would have {height:,} rows and {width:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Let the ranges run the same way, or give smaller ones."
        )

    def result_at(row: int, column: int) -> Any:
        try:
            cells = {name: _stretched(sheet, row, column) for name, sheet in sheets.items()}
        except IndexError:
            return _PAST_THE_END
        return compute(cells)

    results = [[result_at(row, column) for column in range(width)] for row in range(height)]
    if not any(isinstance(result, list | tuple) for result in chain(*results)):
        return results
    if height > 1 and width > 1:
        raise InputError(
            f"This function spills for each value of {' and '.join(sheets)}, so these cannot form "
            "a table. Give them as one row or one column."
        )
    return _joined([*chain(*results)])


def _stretched(sheet: Sheet, row: int, column: int) -> object:
    """A single row serves every row, and a single column every column."""
    return sheet.rows[row if len(sheet.rows) > 1 else 0][column if sheet.width > 1 else 0]


def _trimmed(sheets: Mapping[str, Sheet], words: Collection[str]) -> dict[str, Sheet]:
    """From below any heading to the last filled row. Ranges of one height keep the same rows."""
    trimmed = dict(sheets)
    heights = {len(sheet.rows) for sheet in sheets.values()} - {1}
    for height in heights:
        group = {name: sheet for name, sheet in sheets.items() if len(sheet.rows) == height}
        filled = [
            [(name, v) for name, sheet in group.items() for v in sheet.row(row) if v is not None]
            for row in range(height)
        ]
        last = max(row for row, cells in enumerate(filled) if cells)
        top = 0
        for row, cells in enumerate(filled[:last]):
            if any(holds_number(value) for _, value in cells):
                break
            if any(_is_heading(v, name, name in words, len(heights) > 1) for name, v in cells):
                top = row + 1
        for name, sheet in group.items():
            trimmed[name] = sheet.window(range(top, last + 1), range(sheet.width))
    return trimmed


def _is_heading(value: object, name: str, takes_words: bool, heights_differ: bool) -> bool:
    """Other text is a bad value, which must keep its row, or all below it would move up."""
    if not isinstance(value, str) or is_missing(value):
        return False
    if name in plain(value).split():
        return True
    return not takes_words and (heights_differ or heading(value).role != "other")


def _joined(results: Sequence[Any]) -> Spill:
    """Rows go below each other, and anything else side by side. A failure fills its place."""
    usual = next(result for result in results if not isinstance(result, str))
    if isinstance(usual, ByGrade):
        grades, count = usual.grades, len(usual.pds)
        return laid_out([ByGrade(grades, [r] * count) if type(r) is str else r for r in results])
    width = len(usual[0])
    blocks = [[[r] * width] * len(usual) if type(r) is str else r for r in results]
    if len(usual) == 1:
        return [*chain(*blocks)]
    return [[*chain(*rows)] for rows in zip_longest(*blocks, fillvalue=[""] * width)]
