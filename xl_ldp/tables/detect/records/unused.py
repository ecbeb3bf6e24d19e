"""Accounts for every column and sheet that was not used.

No list of words can hold every bank's headings. So a word only ever excuses a column, and all that
is not excused makes one guess. A gap in the vocabulary costs a confirmation, never a wrong number.
"""

import re
from itertools import zip_longest

import numpy as np

from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.records.obligors import as_texts
from xl_ldp.tables.apply.records.rows import named_columns
from xl_ldp.tables.cohorts.spells import IN_DEFAULT
from xl_ldp.tables.detect import common
from xl_ldp.tables.detect.records.candidates import holds_dates
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.detect.records.telling import find_records
from xl_ldp.tables.plan.plan import Plan, label_key, lists
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import MOST, SAMPLED_ROWS, Column
from xl_ldp.tables.words import record_headings as headings
from xl_ldp.tables.words.dates import is_date, spelt
from xl_ldp.tables.words.headings import heading, words_of
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import MOST_GRADES, is_default_word, is_grade, is_rating
from xl_ldp.tables.words.values import is_missing, text_of

CHANGING_OBLIGORS = 0.2  # the share whose description may change
FEWEST_KEYS = 3
SHARED_KEYS = 0.2  # the share of names or keys that several obligors may have in common
SHARED_IDENTIFIERS = 0.3  # of the values in a column of another sheet
ROWS_A_DATE = 3  # with fewer, any column seems to follow from the date
FEWEST_ROWS_TO_TELL = 10  # fewer may all differ by chance
_OUTLOOK = re.compile(r"(watch\W*)?(sta|pos|neg|dev|evo)(ble|bil|itive?|ative?|eloping|lving)?|nm|")
_ROLES_MEANT = {"flag": ("status", "outcome"), "ending": ("end_date",), "obligor": ()}


def account_for_the_rest(extract: Extract) -> None:
    plan = extract.plan
    used = [*plan.named_headings, *plan.filters]
    if unused := [text for text in extract.headings if not lists(used, text)]:
        extract.notes.append(f"Passed over the columns {listed(unused)}.")
    columns = extract.table.named(text for text in unused if not lists(plan.ignore, text))
    doubtful = [c for c in columns if _weighs_rows(extract, c) or not _is_excused(extract, c)]
    related = [sheet.name for sheet in extract.other_sheets if _shares_obligors(extract, sheet)]
    advice = "".join(_advice(extract, column) for column in doubtful)
    common.doubt_unused(extract, doubtful, advice, related)
    for sheet in (sheet for sheet in extract.other_sheets if sheet.name not in related):
        if find_records([sheet], Plan()):
            common.leave_out(extract, sheet, "Its headings differ.", fewest=0)
        else:
            common.leave_out(extract, sheet)


def _weighs_rows(extract: Extract, column: Column) -> bool:
    """By its heading, or as in a sample that has every default and a part of the others."""
    if len(column.values) < 2 or not column.mostly(is_number):
        return False
    is_a_count = heading(column.heading)[1:] == heading("count")[1:]  # of a frequency table
    if is_a_count and not column.determines(extract.ordered.obligors):
        return True
    failed = extract.rows.flags(extract.rows.column("outcome") or extract.rows.column("status"))
    return headings.weighs_rows(column.heading) or (
        column.take(failed).mostly(lambda value: rough_count(value) == 1)
        and column.take(~failed).mostly(lambda v: re.match(r"[2-9]|1[.,]?\d", text_of(v)))
    )


def _is_excused(extract: Extract, column: Column) -> bool:
    meaning, obligors = headings.meaning(column.heading), extract.ordered.obligors
    distinct = len(column.values)
    if _says_nothing(extract, column):
        return True
    if headings.describes_the_obligor(column.heading):
        return _share_that_varies(obligors, column) <= CHANGING_OBLIGORS
    if holds_dates(column):
        # Among events, a second date may end the rating even if it follows from the first.
        strictly = extract.plan.records == "events"
        return meaning.role != "ending" and _follows(extract.rows.dates, column, strictly)
    if _may_identify_better(extract, column, obligors):
        return False
    if meaning.role == "obligor" and meaning.understood:
        # As a bank's entities do if each numbers its own customers, a few values may split them.
        return 2 * distinct >= len(obligors.values) or obligors.determines(column)
    never_repeats = distinct == len(column.codes) >= FEWEST_ROWS_TO_TELL
    are_many = distinct - (None in column.values) > MOST_GRADES
    is_continuous = are_many and column.share_of_values(is_number) > MOST
    if never_repeats or is_continuous or _holds_keys(column, obligors):
        return True
    return _is_derived(extract, column)


def _says_nothing(extract: Extract, column: Column) -> bool:
    """It is constant or an agency's outlook, or plainly has a role that the user gives to none."""
    role, _, understood, _ = headings.meaning(column.heading)
    declined = () in map(named_columns(extract.given).get, _ROLES_MEANT.get(role, [role]))
    if declined and (understood or role != "portfolio"):
        return True
    if len(column.values) > MOST_GRADES:
        return False
    texts = {"" if is_missing(value) else label_key(text_of(value)) for value in column.values}
    return all(map(_OUTLOOK.fullmatch, texts)) or (len(texts) == 1 and role != "ending")


def _may_identify_better(extract: Extract, column: Column, obligors: Column) -> bool:
    """Several facilities may have one obligor, and several obligors one name."""
    if "obligor" in extract.given.columns:
        return False
    rank = headings.meaning(extract.plan.columns["obligor"][-1]).rank
    distinct, known = len(column.values), len(obligors.values)
    if rank == headings.FACILITIES:
        return distinct < known < 5 * distinct and obligors.determines(column)
    return rank == headings.NAMES and known < distinct < 1.5 * known and column.determines(obligors)


def _holds_keys(column: Column, obligors: Column) -> bool:
    """Names, keys or free text: about as many values as obligors, and each is one obligor's own."""

    def may_be_grade(value: object) -> bool:
        if is_number(value):
            return (rough_count(value) or 0) <= MOST_GRADES and len(text_of(value)) <= 4
        return is_rating(value) or (len(text_of(value)) <= 3 and is_grade(text_of(value)))

    distinct = len(column.values)
    holds_grades = distinct <= 2 * MOST_GRADES and column.share_of_values(may_be_grade) > MOST
    if distinct < max(FEWEST_KEYS, len(obligors.values) / 2) or holds_grades:
        return False
    return _share_that_varies(column, obligors) <= max(SHARED_KEYS, 1 / distinct)


def _is_derived(extract: Extract, column: Column) -> bool:
    """A word for a default beside a grade that was taken to perform is no mere copy."""
    rows = extract.rows
    others = (extract.ordered.obligors, *map(rows.column, ("portfolio", "status", "outcome")))
    if any(other.mirrors(column) for other in others if other):
        return True
    if (grades := rows.column("grade")) and grades.determines(column):
        return bool((rows.states()[column.where(is_default_word)] == IN_DEFAULT).all())
    return _follows(rows.dates, column)


def _follows(dates: Column, column: Column, strictly: bool = False) -> bool:
    """As a date's year does. `strictly`, it must be the date, or its year, quarter or month."""

    def is_part(whole: object, value: object) -> bool:
        date, part = spelt(whole), spelt(value)
        if date and part:
            return part.year == date.year and (not part.day or {*part[2:4]} == {*date[2:4]})
        number = rough_count(text_of(value).lstrip("Qq"))
        return date is not None and number in (date.month, (date.month + 2) // 3)

    telling = len(dates.codes) >= ROWS_A_DATE * len(dates.values) and not strictly
    return dates.determines(column) and (telling or all(dates.joined(column, is_part).values))


def _advice(extract: Extract, column: Column) -> str:
    name, role = column.heading, headings.meaning(column.heading).role
    if _weighs_rows(extract, column):
        return (
            f" Each obligor was counted once, whatever its {name!r}. A sample that favours "
            "defaults overstates the PD: give the records of all obligors."
        )
    open_ended = None in column.values and holds_dates(column)
    if (role == "ending" or open_ended) and not words_of(name) & headings.OF_DEFAULTS:
        return f" If {name!r} ends a row: {Plan.of(columns={'end_date': name})}."
    if role == "obligor":
        whole = Plan.of(columns={"obligor": [name, *extract.plan.columns["obligor"]]})
        return f" If {name!r} is part of the identifier: {whole}."
    if any(map(is_default_word, column.sample)):
        status = Plan.of(columns={"status": name})
        return f" If {name!r} shows defaults: {status}, with their words as default_flags."
    return ""


def _shares_obligors(extract: Extract, sheet: Sheet) -> bool:
    """Small numbers are on many a sheet, so they tell only beside a date or the same heading."""
    if not (parts := extract.rows.parts("obligor")):
        return False
    finest = max(map(as_texts, parts), key=lambda part: len(part.values))
    columns = [Column.of("", cells) for cells in zip_longest(*sheet.rows[:SAMPLED_ROWS])]
    known, dated = set(finest.values), any(column.mostly(is_date) for column in columns)
    for texts in ({*as_texts(column).values} - {""} for column in columns):
        telling = dated or finest.heading in texts
        shared = [text for text in texts & known if telling or not re.fullmatch(r"\d{1,3}", text)]
        if len(shared) > SHARED_IDENTIFIERS * len(texts):
            return True
    return False


def _share_that_varies(column: Column, other: Column) -> float:
    """The share of its values whose rows differ in the other column."""
    return np.count_nonzero(np.bincount(column.departures(other))) / len(column.values)
