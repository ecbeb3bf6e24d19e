"""Records or counts? It is decided once, by the plan or by the first rows of each sheet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from xl_ldp.tables.detect.records.candidates import (
    FLAGS,
    MANY,
    Found,
    counts_something,
    distinct_rows,
    find_on,
    is_flag,
)
from xl_ldp.tables.plan.plan import FORMS, RECORD_ROLES, Plan, label_key, lists
from xl_ldp.tables.shapes.listings import find_listing
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.record_headings import BY_VALUES, is_plainly_identifier, names_an_id

ROLES_OF_COUNTS = ("obligors", "defaults", "count", "survivors")
ONCE_A_DATE = 0.95  # the share of rows
ANONYMOUS_ROWS_IN_A_GROUP = 3  # of one date and grade, on average; a frequency table has two


def find_records(sheets: Sequence[Sheet], plan: Plan) -> Found | None:
    """The fullest table of records, with each table under the same headings."""
    register = () if plan.register.get("file") else plan.register.get("sheet")
    sheets = [sheet for sheet in sheets if not lists(register, sheet.name)]
    tables = [found for sheet in sheets if (found := find_on(sheet, plan, sheets))]

    def merit(found: Found) -> tuple[int, ...]:
        head = found.table
        named = head.named(text for texts in plan.columns.values() for text in texts)
        return (
            len(named),
            bool(found.of("grade")),
            len(found.meanings),
            len(head.columns),
            head.sheet.size,
        )

    first = max((found for found in tables if _are_records(found, plan)), key=merit, default=None)
    if first is None:
        return None
    headings = first.listings[0].headings
    needed = {label_key(text) for text in headings if first.is_wide or text in first.meanings}
    listings = (found.listings[0] for found in tables)
    known = {*map(label_key, headings)}
    return replace(
        first, listings=[x for x in listings if needed <= {*map(label_key, x.headings)} <= known]
    )


def has_plain_counts(sheet: Sheet) -> bool:
    listing = find_listing(sheet, Plan())
    return listing is not None and _name_counts(listing.head.stored)


def _name_counts(columns: Sequence[Column]) -> bool:
    """Whether they are a pool and its defaults, by headings that say so in every word."""
    said = [heading(column.heading) for column in filter(counts_something, columns)]
    return {"n", "k"} <= {each.role for each in said if not each.unknown}


def _are_records(found: Found, plan: Plan) -> bool:
    """Dated rows without counts, which have identifiers or else are many and alike."""
    rows, dates = len(found.table.rows), found.of("date")
    if not rows:
        return False
    if (said := _as_the_plan_says(found, plan)) is not None:
        return said
    if found.is_wide or not dates:
        return found.is_wide
    groups = distinct_rows(found.of("date", "grade", "portfolio"))
    if _says_counts(found) or _are_frequencies(found) or _holds_counts(found, groups == rows):
        return False
    # One value under a heading such as "Dataset ID" identifies no obligor.
    obligors = [c for c in found.of("obligor") if c.values[1:] or found[c].understood]
    if obligors and found.of("grade", "default_date", "horizon", *FLAGS):
        return True
    if any(
        is_plainly_identifier(c.heading) or (len(c.values) >= MANY and rows > groups)
        for c in obligors
    ):
        return True
    marked = found.of("default_date") or any(c.mostly(is_flag) for c in found.table.stored)
    return bool(marked) and rows >= ANONYMOUS_ROWS_IN_A_GROUP * groups


def _as_the_plan_says(found: Found, plan: Plan) -> bool | None:
    """An entry of last year's plan tells only if its column is still there."""

    def names(role: str) -> bool:
        texts = plan.columns.get(role)
        return bool(found.table.named(texts) if f"columns.{role}" in plan.carried else texts)

    if plan.records and "records" not in plan.carried:
        return plan.records in FORMS
    # A frequency table has an outcome too, and last year's date may be this year's year.
    shared = ("outcome", "date") if "columns.date" in plan.carried else ("outcome",)
    if plan.columns.get("obligor") == ():
        if not any(map(counts_something, found.table.stored)):
            return True
    elif any(names(role) for role in RECORD_ROLES if role not in shared):
        return True
    if any(map(names, ROLES_OF_COUNTS)):
        return False
    may_count = any(map(counts_something, found.spare)) or _are_frequencies(found)
    return True if names("outcome") and not may_count else None


def _says_counts(found: Found) -> bool:
    """By a heading for a pool, or by a default flag that is none. A plain key outweighs either."""
    unclaimed = [*found.spare, *(c for c in found.of("obligor") if found[c].rank == BY_VALUES)]
    if _name_counts(unclaimed):
        return True
    if any(found[c].rank == 0 or is_plainly_identifier(c.heading) for c in found.of("obligor")):
        return False
    pools = (c for c in filter(counts_something, unclaimed) if not _come_again(c, found))
    flags = (column for column in found.of("flag") if column.mostly(is_number))
    return any(heading(c.heading).role == "n" for c in pools) or not all(
        c.mostly(is_flag) for c in flags
    )


def _are_frequencies(found: Found) -> bool:
    """One row for each date, grade and outcome, and no identifier but one headed as a count."""
    obligors, labels = found.of("obligor"), found.of("date", "grade", "portfolio", *FLAGS)
    are_counts = all(counts_something(c) and not _is_a_key(c, found) for c in obligors)
    one_row_each = distinct_rows(labels) == len(found.table.rows)
    return bool(obligors and found.of(*FLAGS)) and are_counts and one_row_each


def _is_a_key(column: Column, found: Found) -> bool:
    """By its heading, or since it only numbers a few obligors."""
    is_small = max(rough_count(value) or 0 for value in column.sample) <= len(column.codes)
    return is_plainly_identifier(column.heading) or (is_small and found[column].rank != BY_VALUES)


def _come_again(column: Column, found: Found) -> bool:
    """As obligors do, once on each date. The sizes of small pools also repeat within a date."""
    rows, pairs = len(column.codes), distinct_rows([column, *found.of("date")])
    once_a_date = pairs >= ONCE_A_DATE * rows or not column.mostly(is_number)
    return MANY <= len(column.values) < rows / 2 and once_a_date


def _holds_counts(found: Found, one_row_each: bool) -> bool:
    """Whether some column could count a pool, and another its defaults.

    A heading such as "Obligor" or "Default" may stand over either kind, so the numbers decide too.
    """
    rows, obligors, flags = len(found.table.rows), found.of("obligor"), found.of(*FLAGS)
    figures = [column for column in (*found.spare, *obligors, *flags) if column.mostly(is_number)]
    counts = {column: [rough_count(value) or 0 for value in column.sample] for column in figures}
    named = [c for c in figures if c in flags or heading(c.heading).role in ("k", "rate")]
    come_again = any(_come_again(column, found) for column in obligors)
    identified = come_again or any(is_plainly_identifier(column.heading) for column in obligors)
    like_counts = one_row_each or not {*named} <= {*flags} or _is_unlike_records(found)

    def may_be_pool(column: Column) -> bool:
        if column in obligors and (come_again or found[column].rank != BY_VALUES):
            is_a_key = names_an_id(column.heading) or any(map(_is_padded, column.sample))
            return one_row_each and max(counts[column]) > rows and not is_a_key
        is_free = like_counts and not identified and column not in named and max(counts[column]) > 1
        return is_free or heading(column.heading).role in ("n", "count")

    def may_be_defaults(column: Column) -> bool:
        if identified:
            return column in named and max(counts[column]) > 1
        return column in named or 0 in map(rough_count, column.sample)

    return any(may_be_pool(n) and may_be_defaults(k) for n, k in permutations(figures[:20], 2))


def _is_unlike_records(found: Found) -> bool:
    """Each year is written once, or no heading names an obligor or a default flag."""
    grouped = all(2 * column.blank().sum() >= len(column.codes) for column in found.of("date"))
    return grouped or all(found[c].rank == BY_VALUES for c in found.of("obligor", *FLAGS))


def _is_padded(value: object) -> bool:
    return re.match(r"0\d", as_label(value)) is not None
