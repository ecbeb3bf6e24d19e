"""Finds the records on a sheet, and what each of their columns may be."""

from collections.abc import Callable, Sequence

from xl_ldp.tables.plan.plan import Plan, Texts, is_listed
from xl_ldp.tables.records.shapes import telling
from xl_ldp.tables.records.shapes.found import SHEET_NAME, Found
from xl_ldp.tables.records.shapes.heading_row import find_table, table_under
from xl_ldp.tables.records.shapes.wide import find_wide
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.dates import date_in, is_date, spelt
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_default, is_rating
from xl_ldp.tables.words.record_headings import BY_VALUES, Meaning, meaning
from xl_ldp.tables.words.values import as_flag, text_of


def find_records(
    sheet: Sheet,
    plan: Plan,
    *,
    beside: Sequence[Sheet] = (),
    headed_at_top: bool = False,
    last_resort: bool = False,
) -> Found | None:
    """None if the sheet holds something else, such as counts.

    As a `last_resort`, once no counts could be read, it is enough that the rows resemble records.
    """
    found = find_wide(sheet, plan)
    if found is None:
        found = table_under(sheet, 0, plan) if headed_at_top else find_table(sheet, plan)
    if found is None or not found.body or telling.plan_means_counts(found, plan):
        return None
    dated_sheets = sum(date_in(other.name) is not None for other in beside)
    _assign(found, plan, named_after_date=dated_sheets > 1)
    if found.wide or telling.plan_means_records(found, plan) or telling.are_records(found):
        return found
    return found if last_resort and telling.resemble_records(found) else None


def named_columns(plan: Plan) -> dict[str, Texts]:
    """The plan's columns by their roles in records, whose year is their date."""
    return {"date" if role == "year" else role: texts for role, texts in plan.columns.items()}


def _assign(found: Found, plan: Plan, named_after_date: bool) -> None:
    """A column has its role from the plan, or else may have one by its heading or its values."""
    settled = set()
    for role, texts in named_columns(plan).items():
        columns = found.positions(texts)
        for column in columns:
            found.meanings[column] = meaning(found.headings[column])._replace(role=role)
        if len(columns) == len(texts):
            settled.add(role)
    if settled & {"status", "outcome"}:
        settled.add("flag")
    for column in found.positions(plan.ignore):
        found.meanings.setdefault(column, Meaning("ignored"))
    for column in found.own_columns:
        by_heading = _by_heading(found, column, plan)
        if by_heading.role and by_heading.role not in settled:
            found.meanings.setdefault(column, by_heading)
    if named_after_date and "date" not in settled and _is_dated_by_its_name(found):
        found.meanings[found.headings.index(SHEET_NAME)] = Meaning("date", 0, True, "snapshots")

    def by_values(role: str, test: Callable[[object], object]) -> None:
        if role not in settled and not found.candidates(role):
            for column in found.spare:
                if found.mostly(column, test) and not telling.counts_something(found, column):
                    found.meanings[column] = Meaning(role, BY_VALUES)

    by_values("date", is_date)
    by_values("grade", lambda value: is_rating(value) or is_listed(plan.grades, value))
    by_values("obligor", lambda value: not (is_number(value) or is_date(value) or _is_flag(value)))
    by_values("obligor", lambda value: rough_count(value) not in (None, 0) and not _is_flag(value))


def _is_flag(value: object) -> bool:
    return as_flag(value) is not None


def _by_heading(found: Found, column: int, plan: Plan) -> Meaning:
    text = found.headings[column]
    if heading(text).role == "assigned_pd":
        return Meaning("assigned_pd", understood=True)
    read = meaning(text)
    if read.role == "status" and read.rank:  # a bare "Status" may be about anything
        values = set(found.sample(column))
        worded = any(is_default(text_of(v)) or is_listed(plan.default_flags, v) for v in values)
        flags = found.mostly(column, _is_flag)
        return read._replace(understood=worded) if worded or flags else Meaning()
    return read


def _is_dated_by_its_name(found: Found) -> bool:
    """Unless a column gives the date: by its heading, or by dates within the sheet's own year."""
    named = date_in(found.sheet.name)
    if not named or any(found.meanings[column].understood for column in found.candidates("date")):
        return False
    years = {date.year for date in [spelt(named[0])] if date}

    def lies_within(value: object) -> bool:
        return bool((date := spelt(value)) and is_date(value) and date.year in years)

    return not any(
        found.mostly(column, lies_within) and None not in found.cells(column)
        for column in (*found.candidates("date"), *found.spare)
    )
