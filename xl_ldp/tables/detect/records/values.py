"""What a column without a role looks like from its values."""

import numpy as np

from xl_ldp.tables.shapes.wide import MOST_GRADES
from xl_ldp.tables.table import MOST, Column, Test
from xl_ldp.tables.words.dates import is_date, spelt
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade, is_rating
from xl_ldp.tables.words.values import is_missing, text_of

FEWEST_KEYS = 3
SHARED_KEYS = 0.2  # the share of names or keys that several obligors may have in common
_LOOKED_AT = 300  # values
_DAY_NUMBER_YEARS = {*range(1980, 2060), 9999}


def _share(column: Column, test: Test) -> float:
    """Of its different values, however rare."""
    values = [value for value in column.values[:_LOOKED_AT] if not is_missing(value)]
    return sum(bool(test(value)) for value in values) / max(len(values), 1)


def holds_dates(column: Column) -> bool:
    """Numbers that could all be Excel's day numbers count too."""
    days = _share(column, lambda v: (d := spelt(v)) and d.day and d.year in _DAY_NUMBER_YEARS)
    return days == 1 or _share(column, is_date) > MOST


def holds_grades(column: Column) -> bool:
    def is_one(value: object) -> bool:
        if is_number(value):
            return (rough_count(value) or 0) <= MOST_GRADES and len(text_of(value)) <= 4
        return is_rating(value) or (len(text_of(value)) <= 3 and is_grade(text_of(value)))

    return len(column.values) <= 2 * MOST_GRADES and _share(column, is_one) > MOST


def is_continuous(column: Column) -> bool:
    filled = len(column.values) - (None in column.values)
    return filled > MOST_GRADES and _share(column, is_number) > MOST


def holds_keys(column: Column, obligors: Column) -> bool:
    """Names, keys or free text: about as many values as obligors, and each is one obligor's own."""
    distinct = len(column.values)
    if distinct < max(FEWEST_KEYS, len(obligors.values) / 2) or holds_grades(column):
        return False
    return share_that_varies(column, obligors) <= max(SHARED_KEYS, 1 / distinct)


def share_that_varies(column: Column, other: Column) -> float:
    """The share of its values whose rows differ in the other column."""
    return np.count_nonzero(np.bincount(column.departures(other))) / len(column.values)
