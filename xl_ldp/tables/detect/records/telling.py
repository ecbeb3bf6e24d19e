"""Records or counts? It is decided once, by the plan or by the first rows of each sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from xl_ldp.tables.apply.rows import with_blanks
from xl_ldp.tables.detect.records.candidates import (
    FLAGS,
    Candidates,
    counts_something,
    find_candidates,
    is_flag,
)
from xl_ldp.tables.plan.plan import FORMS, RECORD_ROLES, Plan, lists
from xl_ldp.tables.shapes.listings import Listing, find_listing
from xl_ldp.tables.shapes.wide import find_wide, turned
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.record_headings import BY_VALUES, is_plainly_identifier, names_an_id
from xl_ldp.tables.words.values import text_of

ROLES_OF_COUNTS = ("obligors", "defaults", "count", "survivors")
FEWEST_UNHEADED_OBLIGORS = 15  # fewer labels under an unknown heading may be portfolios
ANONYMOUS_ROWS_IN_A_GROUP = 3  # of one date and grade, on average; a frequency table has two


@dataclass(frozen=True)
class Found:
    listings: Sequence[Listing]  # on each sheet that has these headings
    headings: Sequence[str]  # as stored
    candidates: Candidates  # in the first rows
    is_wide: bool


def find_records(sheets: Sequence[Sheet], plan: Plan) -> Found | None:
    """The fullest table of records, with each table under the same headings."""
    register = () if plan.register.get("file") else plan.register.get("sheet")
    sheets = [sheet for sheet in sheets if not lists(register, sheet.name)]
    tables = [found for sheet in sheets if (found := _table_on(sheet, plan, sheets))]

    def merit(found: Found) -> tuple[int, ...]:
        head, meanings = found.candidates.table, found.candidates.meanings
        named = head.named(text for texts in plan.columns.values() for text in texts)
        has_grade = bool(found.candidates.of("grade"))
        return len(named), has_grade, len(meanings), len(head.columns), head.sheet.size

    first = max((found for found in tables if _are_records(found, plan)), key=merit, default=None)
    if first is None:
        return None
    needed = [x for x in first.headings if first.is_wide or x in first.candidates.meanings]
    alike = [
        found.listings[0]
        for found in tables
        if all(lists(found.headings, text) for text in needed)
        and all(lists(first.headings, text) for text in found.headings)
    ]
    return replace(first, listings=alike)


def has_plain_counts(sheet: Sheet) -> bool:
    """Under headings that say so in every word."""
    listing = find_listing(sheet, Plan())
    counting = (
        [heading(c.heading) for c in listing.head.stored if counts_something(c)] if listing else []
    )
    return {"n", "k"} <= {found.role for found in counting if not found.unknown}


def _table_on(sheet: Sheet, plan: Plan, sheets: Sequence[Sheet]) -> Found | None:
    wide = find_wide(sheet, plan)
    if (listing := wide or find_listing(sheet, plan)) is None:
        return None
    head = with_blanks(turned(listing.head) if wide else listing.head, plan.missing)
    return Found([listing], listing.headings, find_candidates(head, plan, sheets), bool(wide))


def _are_records(found: Found, plan: Plan) -> bool:
    candidates = found.candidates
    if not len(candidates.table.rows):
        return False
    if (said := _as_the_plan_says(candidates, plan)) is not None:
        return said
    if found.is_wide:
        return True
    dates = candidates.of("date")
    # One value under a heading such as "Dataset ID" identifies no obligor.
    obligors = [c for c in candidates.of("obligor") if c.values[1:] or candidates[c].understood]
    if not dates:
        return False
    identified = any(is_plainly_identifier(column.heading) for column in obligors)
    rated = candidates.of("grade", "default_date", "horizon", *FLAGS)
    if obligors and (rated or identified) and not _holds_counts(candidates, identified):
        return True
    return _resemble_records(candidates, dates)


def _as_the_plan_says(found: Candidates, plan: Plan) -> bool | None:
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
    return True if names("outcome") and not any(map(counts_something, found.spare)) else None


def _holds_counts(found: Candidates, identified: bool) -> bool:
    """A heading such as "Obligor" or "Default" may stand over counts, so the numbers decide."""
    obligors, flags, rows = found.of("obligor"), found.of(*FLAGS), len(found.table.rows)
    pools, defaults = _counting(found)
    above_one = [c for c in flags if any((rough_count(value) or 0) > 1 for value in c.sample)]
    one_row_each = _groups(found) == rows
    could_be_pools = one_row_each and all(_could_count(column, rows) for column in obligors)
    if pools and (defaults or above_one):
        return True
    if identified and not could_be_pools:
        return False
    if not all(column.mostly(is_flag) for column in above_one):
        return True
    if flags:
        grouped = all(2 * column.blank().sum() >= rows for column in found.of("date"))
        return all(c.mostly(is_number) for c in flags) and bool(pools or could_be_pools or grouped)
    if all(found[column].rank == BY_VALUES for column in obligors):
        numeric = [column for column in (*obligors, *found.spare) if column.mostly(is_number)]
        return len(numeric) > 1 or could_be_pools or bool(pools or defaults)
    return bool(defaults) and one_row_each


def _counting(found: Candidates) -> tuple[list[Column], list[Column]]:
    """The columns that count a pool by their headings, and those that count defaults."""
    counting = [
        column
        for column in filter(counts_something, found.table.stored)
        if found[column].role != "obligor"
        and (not found[column].role or heading(column.heading).says("number"))
    ]
    pools = [column for column in counting if heading(column.heading).role in ("n", "count")]
    return pools, [column for column in counting if column not in pools]


def _could_count(column: Column, rows: int) -> bool:
    padded = any(as_label(value).startswith("0") and value != "0" for value in column.sample)
    if padded or names_an_id(column.heading) or not column.mostly(is_number):
        return False
    return any((rough_count(value) or 0) > rows for value in column.sample)


def _resemble_records(found: Candidates, dates: Sequence[Column]) -> bool:
    """The rows have no counts, and either identifiers or many rows that are alike."""
    others = [column for column in found.table.stored if column not in dates]
    if any(map(counts_something, found.spare)) or _has_a_pool(others):
        return False
    if any(could_identify(column, dates[0]) for column in others):
        return True
    marks_defaults = found.of("default_date") or any(column.mostly(is_flag) for column in others)
    return bool(marks_defaults) and len(found.table.rows) >= ANONYMOUS_ROWS_IN_A_GROUP * _groups(
        found
    )


def _has_a_pool(columns: Sequence[Column]) -> bool:
    """Whether one column of whole numbers could count the defaults among another's obligors."""
    whole = [c for c in columns if c.mostly(lambda value: rough_count(value) is not None)]
    counts = [c.spread([rough_count(value) or 0 for value in c.values], float) for c in whole[:20]]
    return any(k.min() == 0 and k.max() > 1 and (n > k).all() for n, k in permutations(counts, 2))


def could_identify(column: Column, dates: Column) -> bool:
    """Many values that are no grades, and that hardly repeat within a date."""
    distinct, rows = len(column.values), len(column.codes)
    if (
        distinct < FEWEST_UNHEADED_OBLIGORS
        or 2 * len(column.joined(dates, lambda *both: both).values) < rows
    ):
        return False
    if column.mostly(is_number):  # counts and amounts would not come again
        return 2 * distinct < rows
    return not column.mostly(lambda value: is_grade(text_of(value)) and len(str(value)) < 5)


def _groups(found: Candidates) -> int:
    """How many different dates, grades and portfolios the rows have."""
    columns = found.of("date", "grade", "portfolio")
    return len({*zip(*(column.codes.tolist() for column in columns), strict=True)})
