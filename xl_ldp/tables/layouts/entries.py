"""The one form to which every layout of a table is brought."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Cell, Sheet
from xl_ldp.tables.words.headings import Heading

TOTAL = "\0total"  # in place of a label: summed over that label

NEEDED = (
    "A default history needs the number of obligors and the number of defaults in each year, "
    "for example in columns headed Year, Obligors and Defaults."
)
YEARLY = "Give the obligors at each year's start, and that year's defaults."


class Use(NamedTuple):
    """A heading whose column was given a role."""

    role: str
    text: str
    heading: Heading
    named: bool = False  # by the user, and therefore sure


class Entry(NamedTuple):
    """Obligors and defaults of one portfolio, grade and year, not yet read as numbers."""

    portfolio: str
    grade: str
    year: Cell | None  # None where the order of the rows is the order of the years
    n: Cell
    k: Cell
    table: "Table"
    pd: Cell | None = None
    label: str = ""  # of a total
    part: str = ""  # tells apart the rows that add up to one grade: an outcome, or an old name

    @property
    def place(self) -> str:
        return self.table.n_sheet.place(self.n.row, self.n.column)

    def when(self, year: int | None) -> str:
        """Names the year and grade in messages."""
        dated = f"year {year}" if self.year and year is not None else ""
        return ", ".join(filter(None, (dated, self.grade and f"grade {self.grade}")))

    def repeats(self, earlier: "Entry | None", year: int) -> InputError:
        """For a second row of one year and grade. Without an `earlier` one, its grade is blank."""
        when = self.when(year)
        if earlier is None:
            where = f"{when} ({self.place})" if when else self.place
            return InputError(f"The grade is blank for {where}. Enter its grade.")
        return InputError(
            f"{when[:1].upper()}{when[1:]} appears twice, in {earlier.place} and in {self.place}. "
            "Give one row of counts for each year, or tell the rows apart in a Portfolio or Grade "
            "column."
        )


@dataclass(eq=False, repr=False)
class Table:
    n_sheet: Sheet
    k_sheet: Sheet
    entries: list[Entry] = field(default_factory=list)
    totals: list[Entry] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)  # the nearest first
    prose: list[str] = field(default_factory=list)  # the notes among and under the rows
    rate_heading: str | None = None  # where default rates stand in for the counts
    survivors: bool = False  # n leaves out those who defaulted
    headed: bool = True
    columns: dict[str, int] = field(default_factory=dict)  # those that the plan chooses rows by
    dropped: list[Entry] = field(default_factory=list)  # by the plan, though totals take them in
    outcomes: dict[str, bool] = field(default_factory=dict)  # whether each value means default
    account: Account = field(default_factory=Account)

    def uses_of(self, role: str) -> list[Use]:
        return [use for use in self.uses if use.role == role]

    @property
    def counts_are_named(self) -> bool:
        counts = [use for use in self.uses if use.role in ("obligors", "defaults", "count")]
        return bool(counts) and all(use.named for use in counts)


def is_listed(label: object, plan: Plan) -> bool:
    """Whether the plan gives it a meaning. It is then no total or statistic, whatever it says."""
    return isinstance(label, str) and bool(plan.meaning_of(label) or lists(plan.rename, label))


def keeps(plan: Plan, heading: str, *spellings: str) -> bool:
    """Whether `keep` and `drop` leave a row with this value under that heading."""
    kept, dropped = plan.keep.get(heading), plan.drop.get(heading)
    wanted = kept is None or any(lists(kept, text) for text in spellings)
    return wanted and not any(lists(dropped, text) for text in spellings)
