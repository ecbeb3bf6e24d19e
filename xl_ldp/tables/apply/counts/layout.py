"""The one form of every layout: a count has labels beside it, over it and in its table's title."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_ldp.tables.account import Account
from xl_ldp.tables.table import Column, Table

LABELS = ("grade", "year", "portfolio")
NEEDED = (
    "A default history needs the number of obligors and the number of defaults in each year, "
    "for example in columns headed Year, Obligors and Defaults."
)
YEARLY = "Give the obligors at each year's start, and that year's defaults."


class Labels(NamedTuple):
    portfolio: str = ""
    grade: str = ""
    period: object = None  # the year as it was typed
    total: str = ""  # the label of a sum, which is over whatever the others leave blank

    def within(self, outer: "Labels") -> "Labels":
        return Labels(
            " / ".join(filter(None, (outer.portfolio, self.portfolio))),
            self.grade or outer.grade,
            outer.period if self.period is None else self.period,
            self.total or outer.total,
        )


class Pair(NamedTuple):
    """The columns of obligors and of defaults. In a frequency table they are one."""

    n: Column
    k: Column
    over: Labels = Labels()  # from their headings, their title and their sheet's name


@dataclass(eq=False)
class Layout:
    """What each part of a table means."""

    table: Table
    pairs: list[Pair] = field(default_factory=list)
    roles: dict[str, list[Column]] = field(default_factory=dict)  # by the plan's names for them
    rows: dict[int, Labels] = field(default_factory=dict)  # of counts, with what is beside each
    is_named: bool = False  # the user, or the template, says which are the defaults
    rates: bool = False  # default rates stand in for the defaults
    zeros: set[Column] = field(default_factory=set)  # those in which a blank is 0
    account: Account = field(default_factory=Account)

    def column(self, role: str) -> Column | None:
        return next(iter(self.roles.get(role, ())), None)


class Entry(NamedTuple):
    """The counts of one portfolio, grade and year."""

    portfolio: str
    grade: str
    period: object
    total: str
    year: int | None
    n: int | None
    k: int | None
    fault: Callable[[str, str], object] | None  # raises, given the places; n and k are then rough
    part: str  # tells apart the rows that add up to one grade: an outcome, or an old name
    layout: Layout
    row: int
    pair: Pair

    @property
    def place(self) -> str:
        return self.layout.table.place(self.row, self.pair.n)

    @property
    def when(self) -> str:
        dated = f"year {self.year}" if self.period is not None else ""
        return ", ".join(filter(None, (dated, self.grade and f"grade {self.grade}")))

    def where(self, column: Column) -> str:
        """One of its cells, for a message."""
        place = self.layout.table.place(self.row, column)
        return f"{self.when} ({place})" if self.when else place


def grouped(entries: Iterable[Entry], label: str) -> dict[str, list[Entry]]:
    """By their portfolio or their grade."""
    groups: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[getattr(entry, label)].append(entry)
    return dict(groups)
