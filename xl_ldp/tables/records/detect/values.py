"""What a column looks like from its values, and which of them may be shown."""

import numpy as np

from xl_ldp.tables.plan.plan import Texts
from xl_ldp.tables.records.columns import Column
from xl_ldp.tables.records.shapes.found import MOST
from xl_ldp.tables.sheet import Fault
from xl_ldp.tables.words.dates import is_date, spelt
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade, is_rating
from xl_ldp.tables.words.record_headings import meaning
from xl_ldp.tables.words.values import is_missing, is_private, text_of

MOST_GRADES = 30  # more different numbers are continuous, and larger ones are no grades
FEWEST_KEYS = 3
FEWEST_ROWS_TO_TELL = 10  # fewer may all differ by chance
SHARED_KEYS = 0.2  # the share of names or keys that several obligors may have in common
MOST_SHOWN_CATEGORIES = 15  # more different values may be names
_EXAMPLES = 4
_LOOKED_AT = 300  # values
_DAY_NUMBER_YEARS = range(1980, 2060)


def _some(column: Column) -> list[object]:
    return [value for value in column.values[:_LOOKED_AT] if not is_missing(value)]


def holds_dates(column: Column) -> bool:
    """Numbers that could all be Excel's day numbers count too."""
    values = _some(column)
    if sum(map(is_date, values)) > MOST * len(values):
        return True
    years = [date.year if (date := spelt(value)) and date.day else 0 for value in values]
    return bool(values) and all(year in _DAY_NUMBER_YEARS or year == 9999 for year in years)


def holds_grades(column: Column) -> bool:
    def is_one(value: object) -> bool:
        if is_number(value):
            return (rough_count(value) or 0) <= MOST_GRADES and len(text_of(value)) <= 4
        return is_rating(value) or (len(text_of(value)) <= 3 and is_grade(text_of(value)))

    values = _some(column)
    return len(values) <= 2 * MOST_GRADES and sum(map(is_one, values)) > MOST * len(values)


def is_continuous(column: Column) -> bool:
    values = _some(column)
    return len(values) > MOST_GRADES and sum(map(is_number, values)) > MOST * len(values)


def never_repeats(column: Column) -> bool:
    """As a row's number or an amount does, even in a file too short to tell otherwise."""
    return len(column.values) == len(column.codes) >= FEWEST_ROWS_TO_TELL


def holds_keys(column: Column, obligors: Column) -> bool:
    """Names, keys or free text: about as many values as obligors, and each is one obligor's own."""
    distinct = len(column.values)
    if distinct < max(FEWEST_KEYS, len(obligors.values) / 2):
        return False
    return share_that_varies(column, obligors) <= max(SHARED_KEYS, 1 / distinct)


def may_complete_the_identifier(column: Column, obligors: Column) -> bool:
    """As a bank's entities do if each numbers its own customers: a few values that split them."""
    return 2 * len(column.values) < len(obligors.values) and not obligors.determines(column)


def share_that_varies(column: Column, other: Column) -> float:
    """The share of its values whose rows differ in the other column."""
    return np.count_nonzero(np.bincount(column.departures(other))) / len(column.values)


def examples(column: Column, obligors: Column | None) -> Texts:
    """Its commonest values, unless it looks like names, keys or free text."""
    if not len(column.codes) or meaning(column.heading).role == "obligor":
        return ()
    if not (holds_dates(column) or holds_grades(column)):
        many = len(column.values) > MOST_SHOWN_CATEGORIES
        if many or is_private(column.heading, column.values, len(column.codes)):
            return ()
        if obligors and (holds_keys(column, obligors) or _names_them(column, obligors)):
            return ()
    column = column.merged(lambda value: "#error" if isinstance(value, Fault) else value)
    commonest = np.argsort(-column.counts(), kind="stable")[:_EXAMPLES]
    return tuple(text_of(column.values[place]).removesuffix(" 00:00:00") for place in commonest)


def _names_them(column: Column, obligors: Column) -> bool:
    return len(obligors.values) < FEWEST_KEYS and column.mirrors(obligors)
