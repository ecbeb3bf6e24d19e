"""Wide records: one row for each obligor, and a column of grades for each date.

They are turned into snapshots. The headings "Rating 2019" and "Rating 2020" become the columns
"snapshot date" and "Rating", so a plan for them also fits a file with more years.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_ldp.tables.files import limits
from xl_ldp.tables.plan.plan import FORMS, Plan, label_key
from xl_ldp.tables.shapes.listings import Listing, possible_headings
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.table import Column, Table, stacked
from xl_ldp.tables.words.dates import date_in, is_date
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import MOST_GRADES, is_rating
from xl_ldp.tables.words.record_headings import is_plainly_identifier, meaning

FEWEST_NUMBERED_OBLIGORS = 10  # fewer rows of small numbers may be defaults by portfolio
YEAR_ZERO = 1900  # so that "Year 1" is plainly no real year
_NUMBERED_YEAR = re.compile(r"\b(?:y|yr|year|jahr|ann[e\xe9]e|a[n\xf1]o|anno|jaar) ?(\d\d?)$", re.I)


def find_wide(sheet: Sheet, plan: Plan) -> Listing | None:
    for row, cells in possible_headings(sheet).items():
        if _series([*map(as_label, cells)]):
            listing = Listing.under(sheet, row, cells)
            series = [listing.head.named(s.values()) for s in _series(listing.headings).values()]
            if not any(column.mostly(is_date) for columns in series for column in columns):
                graded = any(_holds_grades(listing.head, stacked(s), plan) for s in series if s)
                return listing if graded else None
        if any(map(is_date, cells)):
            return None  # the records have begun
    return None


def _series(headings: Sequence[str]) -> dict[str, dict[str, str]]:
    """By what is left of a heading without its date: the headings by date, if there are several."""
    series: dict[str, dict[str, str]] = {}
    names: dict[str, str] = {}
    for text in headings:
        if found := date_in(_NUMBERED_YEAR.sub(lambda n: str(YEAR_ZERO + int(n[1])), text)):
            date, rest = found
            name = names.setdefault(label_key(rest), rest or "rating")
            series.setdefault(name, {}).setdefault(date, text)
    return {name: by_date for name, by_date in series.items() if len(by_date) > 1}


def _holds_grades(head: Table, cells: Column, plan: Plan) -> bool:
    """Counts stand under years too, so numbers are grades only beside a plain identifier."""
    if plan.records in FORMS or "obligor" in plan.columns:
        return bool(cells.sample)
    identified = any(meaning(text).role == "obligor" for text in head.headings)
    if cells.mostly(lambda cell: not is_number(cell), 1 / 2):
        return identified or cells.mostly(is_rating, 1 / 2)
    return (
        (identified or any(map(is_plainly_identifier, head.headings)))
        and len(head.rows) >= FEWEST_NUMBERED_OBLIGORS
        and cells.mostly(rough_count, 1 / 2)
        and not cells.mostly(lambda cell: (rough_count(cell) or 0) > MOST_GRADES, 1 / 4)
    )


def turned(table: Table) -> Table:
    """With a row for each obligor and date that has a cell."""
    series = _series(table.headings)
    dated = {text for by_date in series.values() for text in by_date.values()}
    dates = [*dict.fromkeys(date for by_date in series.values() for date in by_date)]
    limits.check_records(rows=len(table.rows) * len(dates))
    turn = np.arange(len(dates), dtype=np.int32).repeat(len(table.rows))
    new = {"snapshot date": Column("", turn, dates)}
    for name, by_date in series.items():
        new[name] = stacked([table.column_or_blank(by_date.get(date, "")) for date in dates])
    absent = np.logical_and.reduce([new[name].blank() for name in series])
    columns = [
        replace(column, codes=np.tile(column.codes, len(dates)))
        for column in table.columns
        if column.heading not in dated
    ]
    for name, column in new.items():
        heading = f"{name} by date" if name in table.headings else name
        columns.append(replace(column, heading=heading))
    return replace(table, columns=columns, rows=np.tile(table.rows, len(dates))).take(~absent)
