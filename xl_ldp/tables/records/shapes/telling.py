"""Tells records from counts, by the plan or by a table's first rows."""

from xl_ldp.tables.plan.plan import FORMS, RECORD_ROLES, Plan
from xl_ldp.tables.records.shapes.found import FLAGS, Found
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.record_headings import BY_VALUES, is_plainly_identifier, names_an_id
from xl_ldp.tables.words.values import as_flag, text_of

ROLES_OF_COUNTS = ("obligors", "defaults", "count", "survivors")
FEWEST_UNHEADED_OBLIGORS = 15  # fewer labels under an unknown heading may be portfolios
ANONYMOUS_ROWS_IN_A_GROUP = 3  # of one date and grade, on average; a frequency table has two


def plan_means_counts(found: Found, plan: Plan) -> bool:
    if plan.records == "none" and "records" not in plan.carried:
        return True
    named = any(_holds_for(found, plan, role) for role in ROLES_OF_COUNTS)
    return named and not _names_records(found, plan)


def plan_means_records(found: Found, plan: Plan) -> bool:
    """A frequency table has an outcome too, so that role tells only where nothing is counted."""
    counting = any(counts_something(found, column) for column in found.spare)
    return _names_records(found, plan) or (_holds_for(found, plan, "outcome") and not counting)


def _names_records(found: Found, plan: Plan) -> bool:
    if plan.records in FORMS and "records" not in plan.carried:
        return True
    if plan.columns.get("obligor") == ():
        return not any(counts_something(found, column) for column in found.own_columns)
    roles = [role for role in RECORD_ROLES if role != "outcome"]
    if "columns.date" in plan.carried:  # last year's records and this year's counts share a year
        roles.remove("date")
    return any(_holds_for(found, plan, role) for role in roles)


def _holds_for(found: Found, plan: Plan, role: str) -> bool:
    """Whether the plan names a column for the role. Last year's must still be there."""
    texts = plan.columns.get(role)
    return bool(found.positions(texts) if f"columns.{role}" in plan.carried else texts)


def are_records(found: Found) -> bool:
    identified = any(is_plainly_identifier(found.headings[c]) for c in found.candidates("obligor"))
    rated = found.candidates("grade", "default_date", "horizon", *FLAGS)
    if not (found.candidates("obligor") and found.candidates("date") and (rated or identified)):
        return False
    return not _holds_counts(found, identified)


def resemble_records(found: Found) -> bool:
    """The rows have dates and no counts, and either identifiers or many rows that are alike."""
    dates = found.candidates("date")
    if not dates or any(counts_something(found, column) for column in found.spare):
        return False
    others = [column for column in found.own_columns if column not in dates]
    if any(could_identify(found, column, dates[0]) for column in others):
        return True
    marks_defaults = found.candidates("default_date") or any(
        found.mostly(column, lambda value: as_flag(value) is not None) for column in others
    )
    groups = set(_groups(found))
    return bool(marks_defaults) and len(found.body) >= ANONYMOUS_ROWS_IN_A_GROUP * len(groups)


def could_identify(found: Found, column: int, date: int) -> bool:
    """Many values that are no grades, and that hardly repeat within a date."""
    values = found.cells(column)
    pairs = set(zip(values, found.cells(date), strict=True))
    if len(set(values)) < FEWEST_UNHEADED_OBLIGORS or 2 * len(pairs) < len(values):
        return False
    if found.mostly(column, is_number):  # counts and amounts would not come again
        return 2 * len(set(values)) < len(values)
    return not found.mostly(column, lambda value: is_grade(text_of(value)) and len(str(value)) < 5)


def counts_something(found: Found, column: int) -> bool:
    """By its heading and its values."""
    role = heading(found.headings[column]).role
    return role in ("n", "count", "k", "rate") and found.mostly(column, is_number)


def _groups(found: Found) -> list[tuple[object, ...]]:
    return [*zip(*map(found.cells, found.candidates("date", "grade", "portfolio")), strict=True)]


def _holds_counts(found: Found, plainly_identified: bool) -> bool:
    """A heading such as "Obligor" or "Default" may stand over counts, so the numbers decide."""
    obligors, flags = found.candidates("obligor"), found.candidates(*FLAGS)
    numbers_of = [c for c in found.own_columns if heading(found.headings[c]).says("number")]
    unclaimed = {*found.spare, *numbers_of} - {*obligors}
    counting = [column for column in unclaimed if counts_something(found, column)]
    pools = [c for c in counting if heading(found.headings[c]).role in ("n", "count")]
    counts_defaults = len(counting) > len(pools)
    above_one = [c for c in flags if any((rough_count(v) or 0) > 1 for v in set(found.sample(c)))]
    if pools and (counts_defaults or above_one):
        return True
    if plainly_identified:
        return False
    if not all(found.mostly(c, lambda value: rough_count(value) in (0, 1)) for c in above_one):
        return True
    one_row_each = len(set(_groups(found))) == len(found.body)
    could_be_pools = one_row_each and all(_could_count(found, column) for column in obligors)
    if flags:
        numeric = all(found.mostly(column, is_number) for column in flags)
        return numeric and (bool(pools) or could_be_pools)
    if all(found.meanings[column].rank == BY_VALUES for column in obligors):
        numeric_columns = [c for c in (*obligors, *found.spare) if found.mostly(c, is_number)]
        return len(numeric_columns) > 1 or could_be_pools or bool(counting)
    return counts_defaults and one_row_each


def _could_count(found: Found, column: int) -> bool:
    texts = [*map(as_label, found.sample(column))]
    counts = [count or 0 for count in map(rough_count, texts)]
    padded = any(text.startswith("0") and text != "0" for text in texts)
    if padded or names_an_id(found.headings[column]):
        return False
    return found.mostly(column, is_number) and max(counts, default=0) > len(counts)
