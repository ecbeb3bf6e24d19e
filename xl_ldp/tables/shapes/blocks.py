"""Cuts a sheet into its tables of counts, and finds their headings, which may take several rows.

Tables stand under or beside one another, with their years down or across.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, islice, pairwise, zip_longest
from typing import NamedTuple

from xl_ldp.tables.files.limits import MAX_CELLS
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Fault, Sheet, as_label, tidy
from xl_ldp.tables.words.headings import heading, is_total, plain, spelling_key
from xl_ldp.tables.words.numbers import as_typed_count, is_number
from xl_ldp.tables.words.ratings import is_grade, reach
from xl_ldp.tables.words.years import is_dated

SEARCHED_ROWS = 300  # that are not empty
MOST_HEADING_ROWS = 4

_MEASURES = {"obligors": "n", "survivors": "n", "count": "n", "defaults": "k", "outcome": "k"}
_FLAGS = [("0", "1"), ("n", "y"), ("no", "yes"), ("false", "true"), ("nein", "ja"), ("non", "oui")]
_COLUMN_CODE = re.compile(r"\(?[a-z]\)?|\(\d\d?\)|[cr]?0\d\d+|[-=_+: ]*", re.IGNORECASE)
_TITLE_ROWS = 4
_ENOUGH = 2  # roles among its headings, with which a table is not turned


def holds_count(value: object) -> bool:
    return is_number(value) or isinstance(value, Fault)


@lru_cache(maxsize=4096, typed=True)
def is_figure(value: object) -> bool:
    """A count or the like, and no year."""
    value = as_typed_count(tidy(value))
    return holds_count(value) and not is_dated(value)


def filled(values: Sequence[object]) -> list[object]:
    return [value for value in values if value is not None]


def filled_down(cells: Sequence[object]) -> list[object]:
    """Each blank, and each label of a total, as the label above it."""
    labels: list[object] = []
    for cell in cells:
        labels.append(labels[-1] if labels and (cell is None or is_total(cell)) else cell)
    return labels


def filled_rows(sheet: Sheet) -> list[int]:
    return [*islice((r for r in range(len(sheet.rows)) if filled(sheet.row(r))), SEARCHED_ROWS)]


def roles_in(values: Sequence[object], plan: Plan) -> list[str]:
    """What each cell would head. The plan beats the vocabulary."""
    roles = [heading(value).role for value in values]
    named = {spelling_key(t): _MEASURES.get(r) for r, texts in plan.columns.items() for t in texts}
    if not named:
        return [*roles]
    return [named.get(spelling_key(as_label(v))) or r for v, r in zip(values, roles, strict=True)]


def flag_columns(values: Sequence[object]) -> dict[int, bool]:
    """Where a pivot table by a default flag has its headings "no" and "yes", and which is which."""
    cells = {c: plain(as_label(value)) for c, value in enumerate(values) if value is not None}
    for no, yes in _FLAGS:
        flags = {column: text == yes for column, text in cells.items() if text in (no, yes)}
        if any(flags.get(column + 1, flag) != flag for column, flag in flags.items()):
            rest = [text for column, text in cells.items() if column not in flags]
            if len(values) > 2 and 0 < len(rest) < 4 and not re.search(r"\d", "".join(rest)):
                return flags
    return {}


def band_around(sheet: Sheet, row: int, plan: Plan) -> range:
    """Grades or years may head their columns in rows of their own, and units may follow."""
    roles = roles_in(sheet.row(row), plan)
    counted = [*flag_columns(sheet.row(row))] or [c for c, r in enumerate(roles) if r in ("n", "k")]
    band, first = range(row, row + 1), min(counted, default=0)
    if _heads_the_same_labels(sheet, row, counted):
        band = range(row, row + 2)
    while len(band) < MOST_HEADING_ROWS and _goes_on(sheet.row(band.stop), min(counted, default=1)):
        band = range(row, band.stop + 1)
    while len(band) < MOST_HEADING_ROWS and any(sheet.row(band.start - 1)[first:]):
        parts = _parts(sheet, band, first)
        if len({parts[column] for column in counted}) == len(counted):
            break
        band = range(band.start - 1, band.stop)
    return band


def _heads_the_same_labels(sheet: Sheet, row: int, counted: list[int]) -> bool:
    """Whether obligors and defaults each span several columns, of the same grades or years."""
    top = sheet.row(row)
    starts = [column for column in counted if column == 0 or top[column] != top[column - 1]]
    if len(starts) < 2 or top[starts[0] + 1] not in (None, top[starts[0]]):
        return False
    first, second = ([sheet.at(row + 1, start + i) for i in (0, 1)] for start in starts[:2])
    return first == second and len({*first} - {None}) == 2


def _goes_on(values: Sequence[object], first_count: int) -> bool:
    under = [as_label(value) for value in filled(values[first_count:])]
    if len(under) > 1 and all(re.fullmatch(r"0\d\d0?", as_label(v)) for v in filled(values)):
        return len({*under}) == len(under)  # a regulator's codes, and no padded counts
    if any(holds_count(as_typed_count(value)) for value in values):
        return False
    is_a_grade = under and values[0] != "a" and reach(as_label(values[0]))
    return not is_a_grade and not all(re.fullmatch(r"(?i)n[./]?a\.?", text) for text in under)


def heading_parts(sheet: Sheet, band: range, plan: Plan) -> list[tuple[str, ...]]:
    """Each column's heading, row by row."""
    roles = (enumerate(roles_in(sheet.row(row), plan)) for row in band)
    counted = [column for line in roles for column, role in line if role in ("n", "k", "count")]
    counted += flag_columns(sheet.row(band.stop - 1))
    return _parts(sheet, band, min(counted, default=1)) if band else []


def _parts(sheet: Sheet, band: range, first_count: int) -> list[tuple[str, ...]]:
    top, *lower = ([" ".join(as_label(v).split()) for v in sheet.row(row)] for row in band)

    def only_codes(line: list[str]) -> bool:
        are_grades = len(band) == 2 and len({*line}) < len(top) - 1  # letters that repeat
        return all(map(_COLUMN_CODE.fullmatch, line)) and not are_grades

    lines = [top, *(line for line in lower if not only_codes(line))]
    carried: Sequence[str] = ()
    parts = []
    for column, cells in enumerate(zip_longest(*lines, fillvalue="")):
        own = [level for level, text in enumerate(cells) if text]
        if column < first_count or not own:
            parts.append(tuple(cells[level] for level in own[-1:]))
        else:  # a merged cell stands over the columns after it too
            whole = [*(carried or [""] * len(cells))[: own[0]], *cells[own[0] :]]
            parts.append(tuple(filter(None, whole)))
            carried = [*whole[: own[-1]], *[""] * (len(cells) - own[-1])]
    return parts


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
    if sheet.flipped and heading(next(iter(filled(sheet.row(row))), None)).says("flag"):
        return False  # the outcomes of a frequency table, such as Performing and Default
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
