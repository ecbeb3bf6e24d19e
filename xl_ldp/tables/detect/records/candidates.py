"""What each column of a table of records may be: by the plan, by its heading or by its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from xl_ldp.tables.apply.records.rows import named_columns
from xl_ldp.tables.apply.rows import with_blanks
from xl_ldp.tables.plan.plan import Plan, is_listed
from xl_ldp.tables.shapes.listings import SHEET_NAME, Listing, find_listing
from xl_ldp.tables.shapes.wide import find_wide, turned
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import MOST, Column, Table
from xl_ldp.tables.words.dates import date_in, is_date, spelt
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_default, is_rating
from xl_ldp.tables.words.record_headings import BY_VALUES, Meaning, meaning, weighs_rows
from xl_ldp.tables.words.values import is_flag, is_missing, text_of

FLAGS = ("status", "outcome", "flag")
MANY = 15  # obligors; fewer labels under an unknown heading may be portfolios
ROWS_OF_AN_OBLIGOR = 2  # on one date and on average, at the most
_DAY_NUMBER_YEARS = {*range(1980, 2060), 9999}
_LIKE_A_WEIGHT = re.compile(r"1|[1-9]\d{0,2}[.,]\d+|[2-9]\d?")


@dataclass(frozen=True)
class Found:
    """A table that may hold records, and what each of its columns may be."""

    table: Table  # its first rows
    meanings: dict[str, Meaning]  # by heading
    listings: Sequence[Listing]  # on each sheet that has these headings
    is_wide: bool

    def __getitem__(self, column: Column) -> Meaning:
        return self.meanings.get(column.heading, Meaning())

    def of(self, *roles: str) -> list[Column]:
        return [column for column in self.table.columns if self[column].role in roles]

    @property
    def spare(self) -> list[Column]:
        return [column for column in self.table.stored if column.sample and not self[column].role]


def find_on(sheet: Sheet, plan: Plan, sheets: Sequence[Sheet]) -> Found | None:
    """`sheets` are all that may hold records."""
    wide = find_wide(sheet, plan)
    if (listing := wide or find_listing(sheet, plan)) is None:
        return None
    table = with_blanks(turned(listing.head) if wide else listing.head, plan.missing)
    found, settled = Found(table, {}, [listing], bool(wide)), set()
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
    for role in ("date", "grade", "obligor"):
        if role not in settled and not found.of(role):
            likely = _by_values(role, found, plan)
            found.meanings.update({column.heading: Meaning(role, BY_VALUES) for column in likely})
    return found


def _by_heading(column: Column, plan: Plan) -> Meaning:
    """Unless its values say otherwise."""
    read, values = meaning(column.heading), column.sample
    if heading(column.heading).role == "assigned_pd":
        return Meaning("assigned_pd", understood=True)
    if read.role == "status" and read.rank:  # a bare "Status" may be about anything
        worded = any(is_default(text_of(v)) or is_listed(plan.default_flags, v) for v in values)
        return read._replace(understood=worded) if worded or column.mostly(is_flag) else Meaning()
    unsure = read.role == "default_date" or (read.role == "date" and not read.understood)
    if not (unsure and values) or None in column.values:
        return read
    return read if any(spelt(v) or is_missing(v) or is_flag(v) for v in values) else Meaning()


def _by_values(role: str, found: Found, plan: Plan) -> list[Column]:
    if role == "date":
        return [c for c in found.spare if c.mostly(is_date) and not counts_something(c)]
    if role == "grade":
        known = partial(is_listed, plan.grades)
        return [c for c in found.spare if c.mostly(lambda value: is_rating(value) or known(value))]

    def rank(column: Column) -> tuple[bool, int]:
        """The first of those with many values wins, but not the rows' numbers."""
        numbers_rows = len(column.values) == len(column.codes) and column.mostly(is_number)
        return numbers_rows, -min(len(column.values), MANY)

    spare = (c for c in found.spare if heading(c.heading).role not in ("k", "rate"))
    likely = [c for c in spare for dates in found.of("date") if _could_identify(c, dates)]
    return sorted(likely, key=rank)[:1]


def _could_identify(column: Column, dates: Column) -> bool:
    """Texts or whole numbers that hardly repeat within a date."""
    are_names = column.mostly(lambda value: not (is_number(value) or is_date(value)))
    fits = (are_names or column.mostly(rough_count)) and not column.mostly(is_flag)
    return fits and ROWS_OF_AN_OBLIGOR * distinct_rows([column, dates]) >= len(column.codes)


def _is_dated_by_its_name(found: Found, sheets: Sequence[Sheet]) -> bool:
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


def distinct_rows(columns: Sequence[Column]) -> int:
    return len({*zip(*(column.codes.tolist() for column in columns), strict=True)})


def holds_dates(column: Column) -> bool:
    """Numbers that could all be Excel's day numbers count too."""
    days = column.share_of_values(
        lambda v: (d := spelt(v)) and d.day and d.year in _DAY_NUMBER_YEARS
    )
    return days == 1 or column.share_of_values(is_date) > MOST


def counts_something(column: Column) -> bool:
    return heading(column.heading).role in ("n", "count", "k", "rate") and column.mostly(is_number)


def may_weigh(column: Column) -> bool:
    alike = column.mostly(lambda value: _LIKE_A_WEIGHT.fullmatch(text_of(value)), 0.99)
    return alike or weighs_rows(column.heading)
