"""What each column of a table of records may be: by the plan, by its heading or by its values."""

from collections.abc import Sequence
from dataclasses import dataclass

from xl_ldp.tables.apply.records.rows import named_columns
from xl_ldp.tables.plan.plan import Plan, is_listed
from xl_ldp.tables.shapes.listings import SHEET_NAME
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import Column, Table, Test
from xl_ldp.tables.words.dates import date_in, is_date, spelt
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_default, is_rating
from xl_ldp.tables.words.record_headings import BY_VALUES, Meaning, meaning
from xl_ldp.tables.words.values import as_flag, is_missing, text_of

FLAGS = ("status", "outcome", "flag")


@dataclass(frozen=True)
class Candidates:
    table: Table
    meanings: dict[str, Meaning]  # by heading

    def __getitem__(self, column: Column) -> Meaning:
        return self.meanings.get(column.heading, Meaning())

    def of(self, *roles: str) -> list[Column]:
        return [column for column in self.table.columns if self[column].role in roles]

    @property
    def spare(self) -> list[Column]:
        return [column for column in self.table.stored if column.sample and not self[column].role]


def find_candidates(table: Table, plan: Plan, sheets: Sequence[Sheet]) -> Candidates:
    """`sheets` are all that may hold records."""
    found, settled = Candidates(table, {}), set()
    for role, texts in named_columns(plan).items():
        columns = table.named(texts)
        found.meanings.update({c.heading: meaning(c.heading)._replace(role=role) for c in columns})
        if len(columns) == len(texts):
            settled |= {role, "flag"} if role in FLAGS else {role}
    for column in table.named(plan.ignore):
        found.meanings.setdefault(column.heading, Meaning("ignored"))
    for column in table.stored:
        if (by_heading := _by_heading(column, plan)).role not in ("", *settled):
            found.meanings.setdefault(column.heading, by_heading)
    if "date" not in settled and _is_dated_by_its_name(found, sheets):
        found.meanings[SHEET_NAME] = Meaning("date", 0, True, "snapshots")

    def by_values(role: str, test: Test) -> None:
        for column in () if role in settled or found.of(role) else found.spare:
            if column.mostly(test) and not counts_something(column):
                found.meanings[column.heading] = Meaning(role, BY_VALUES)

    by_values("date", is_date)
    by_values("grade", lambda value: is_rating(value) or is_listed(plan.grades, value))
    by_values("obligor", lambda value: not (is_number(value) or is_date(value) or is_flag(value)))
    by_values("obligor", lambda value: rough_count(value) and not is_flag(value))
    return found


def is_flag(value: object) -> bool:
    return as_flag(value) is not None


def counts_something(column: Column) -> bool:
    return heading(column.heading).role in ("n", "count", "k", "rate") and column.mostly(is_number)


def _by_heading(column: Column, plan: Plan) -> Meaning:
    """Unless its values say otherwise."""
    read = meaning(column.heading)
    if heading(column.heading).role == "assigned_pd":
        return Meaning("assigned_pd", understood=True)
    if read.role == "status" and read.rank:  # a bare "Status" may be about anything
        worded = any(
            is_default(text_of(v)) or is_listed(plan.default_flags, v) for v in column.sample
        )
        return read._replace(understood=worded) if worded or column.mostly(is_flag) else Meaning()
    must_show_a_date = read.role == "default_date" or (read.role == "date" and not read.understood)
    if must_show_a_date and not all(map(is_missing, column.sample)):
        return (
            read
            if any(spelt(v) or is_missing(v) or is_flag(v) for v in column.sample)
            else Meaning()
        )
    return read


def _is_dated_by_its_name(found: Candidates, sheets: Sequence[Sheet]) -> bool:
    """Unless a column gives the date: by its heading, or by dates within the sheet's own year."""
    named = date_in(found.table.sheet.name)
    own = named and spelt(named[0])
    several = sum(date_in(sheet.name) is not None for sheet in sheets) > 1
    if not own or not several or any(found[column].understood for column in found.of("date")):
        return False
    return not any(
        None not in column.values
        and column.mostly(lambda v: is_date(v) and (date := spelt(v)) and date.year == own.year)
        for column in (*found.of("date"), *found.spare)
    )
