"""Wide records: one row for each obligor, and a column of grades for each date.

They are turned into snapshots. The headings "Rating 2019" and "Rating 2020" become the columns
"snapshot date" and "Rating", so a plan for them also fits a file with more years.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from xl_ldp.tables.plan.plan import FORMS, Plan, label_key
from xl_ldp.tables.records.shapes.found import Found, Wide
from xl_ldp.tables.records.shapes.heading_row import first_rows, table_under
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words.dates import date_in, is_date
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_rating
from xl_ldp.tables.words.record_headings import is_plainly_identifier, meaning

_DATE, _UNNAMED = "snapshot date", "rating"  # headings of the new columns
HIGHEST_GRADE_NUMBER = 30  # larger numbers under years are counts or amounts
FEWEST_NUMBERED_OBLIGORS = 10  # fewer rows of small numbers may be defaults by portfolio


def find_wide(sheet: Sheet, plan: Plan) -> Found | None:
    for row, cells in first_rows(sheet).items():
        if _series([*map(as_label, cells)]):
            stored = table_under(sheet, row, plan)
            series = _series(stored.headings)
            if not any(stored.mostly(c, is_date) for c in _columns_of(series)):
                holds_grades = any(_holds_grades(stored, s.values(), plan) for s in series.values())
                return _turned(stored, series) if holds_grades else None
        if any(map(is_date, cells)):
            return None  # the records have begun
    return None


def _series(headings: Sequence[str]) -> dict[str, dict[str, int]]:
    """By what is left of a heading without its date: the columns by date, if there are several."""
    series: dict[str, dict[str, int]] = {}
    names: dict[str, str] = {}
    for column, text in enumerate(headings):
        if found := date_in(text):
            date, rest = found
            name = names.setdefault(label_key(rest), rest or _UNNAMED)
            series.setdefault(name, {}).setdefault(date, column)
    return {name: columns for name, columns in series.items() if len(columns) > 1}


def _columns_of(series: dict[str, dict[str, int]]) -> list[int]:
    return [column for columns in series.values() for column in columns.values()]


def _holds_grades(stored: Found, columns: Collection[int], plan: Plan) -> bool:
    """Counts stand under years too, so numbers are grades only beside a plain identifier."""
    values = [value for column in columns for value in stored.sample(column)]
    if plan.records in FORMS or "obligor" in plan.columns:
        return bool(values)
    counts = [rough_count(value) for value in values if is_number(value)]
    identified = any(meaning(text).role == "obligor" for text in stored.headings)
    if 2 * len(counts) < len(values):
        return identified or 2 * sum(map(is_rating, values)) > len(values)
    usual = sorted(count for count in counts if count)
    return (
        (identified or any(map(is_plainly_identifier, stored.headings)))
        and len(stored.body) >= FEWEST_NUMBERED_OBLIGORS
        and 2 * len(usual) > len(values)
        and usual[len(usual) * 3 // 4] <= HIGHEST_GRADE_NUMBER
    )


def _turned(stored: Found, series: dict[str, dict[str, int]]) -> Found:
    dated = _columns_of(series)
    plain = [column for column in range(len(stored.headings)) if column not in dated]
    dates = [*dict.fromkeys(date for columns in series.values() for date in columns)]
    rows = []
    for row in range(len(stored.body)):
        for date in dates:
            cells = [stored.cells(s[date])[row] if date in s else None for s in series.values()]
            if any(cell is not None for cell in cells):
                rows.append([*(stored.cells(column)[row] for column in plain), date, *cells])
    headings = [stored.headings[column] for column in plain]
    headings += [f"{name} by date" if name in headings else name for name in (_DATE, *series)]
    wide = Wide(stored, plain, dates, [*series.values()])
    return Found(replace(stored.sheet, rows=rows, percents=None), 0, headings, wide=wide)
