"""Finds the row of headings above the records."""

from collections.abc import Sequence

from xl_ldp.tables.plan.plan import Plan, label_key
from xl_ldp.tables.records.shapes.found import SHEET_NAME, Found, filled
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words.dates import is_date, spelt
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.tables.words.ratings import is_rating
from xl_ldp.tables.words.record_headings import meaning

_SEARCHED_ROWS = 40  # filled ones
_WIDEST = 2000  # columns
_ROLES_OF_HEADINGS = 2  # a row that names fewer may be a title


def first_rows(sheet: Sheet) -> dict[int, Sequence[object]]:
    """Those that could be the headings, by their position."""
    rows = ((r, sheet.row(r)) for r in range(min(len(sheet.rows), 5 * _SEARCHED_ROWS)))
    return dict([(r, row) for r, row in rows if 1 < filled(row) <= _WIDEST][:_SEARCHED_ROWS])


def find_table(sheet: Sheet, plan: Plan) -> Found | None:
    """The headings are the row that names the most roles, or else that above the first date."""
    rows = first_rows(sheet)
    named = {label_key(text) for texts in plan.columns.values() for text in texts}
    scores = {r: _score(row, named) for r, row in rows.items()}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best][0] >= _ROLES_OF_HEADINGS:
        return table_under(sheet, best, plan)
    first = next((r for r, row in rows.items() if any(map(is_date, row))), None)
    if first is None:
        return None
    above = [r for r, row in rows.items() if r < first and filled(row) >= filled(rows[first]) - 1]
    if above and not any(is_rating(v) or is_number(v) for v in rows[above[-1]] if v):
        return table_under(sheet, above[-1], plan)
    first = above[0] if above else first  # those above are records whose dates are at fault
    return _table(sheet, first, [""] * len(rows[first]), plan)


def _score(row: Sequence[object], named: set[str]) -> tuple[int, int]:
    """The roles and the plan's headings that a row names, and its texts."""
    if any((date := spelt(value)) and date.day for value in row):
        return 0, 0  # a record, though its obligor may be called "Client 1"
    texts = [value for value in row if isinstance(value, str)]
    roles = {meaning(text).role for text in texts} - {""}
    return len(named & {*map(label_key, texts)}) + len(roles), len(texts)


def table_under(sheet: Sheet, row: int, plan: Plan) -> Found:
    texts = [" ".join(as_label(value).split()) for value in sheet.row(row)]
    return _table(sheet, row + 1, texts, plan)


def _table(sheet: Sheet, first_row: int, texts: list[str], plan: Plan) -> Found:
    """A column whose heading is blank or taken is named by its number."""
    headings = [
        f"column {c + 1}" if text in ("", SHEET_NAME, *texts[:c]) else text
        for c, text in enumerate(texts)
    ]
    if sheet.name:
        headings.append(SHEET_NAME)
    return Found(sheet, first_row, headings, plan.missing or ())
