"""The headings of a table of counts, which may take several rows."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, islice, zip_longest

from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Fault, Sheet, as_label, tidy
from xl_ldp.tables.words.headings import heading, is_total, plain, spelling_key
from xl_ldp.tables.words.numbers import as_typed_count, is_number
from xl_ldp.tables.words.ratings import reach
from xl_ldp.tables.words.years import is_dated

SEARCHED_ROWS = 300  # that are not empty
MOST_HEADING_ROWS = 4

_MEASURES = {"obligors": "n", "survivors": "n", "count": "n", "defaults": "k", "outcome": "k"}
_FLAGS = [("0", "1"), ("n", "y"), ("no", "yes"), ("false", "true"), ("nein", "ja"), ("non", "oui")]
_COLUMN_CODE = re.compile(r"\(?[a-z]\)?|\(\d\d?\)|[cr]?0\d\d+|[-=_+: ]*", re.IGNORECASE)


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
    return [*accumulate(cells, lambda above, own: above if own is None or is_total(own) else own)]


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
