"""The one form of every layout: a count has labels beside it, over it and in its table's title."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables.account import Account
from xl_ldp.tables.shapes.blocks import holds_count
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.table import Column, Mask, Table, Test
from xl_ldp.tables.words.headings import heading, is_statistic, is_total
from xl_ldp.tables.words.years import as_year, is_span

LABELS = ("grade", "year", "portfolio")
NEEDED = (
    "A default history needs the number of obligors and the number of defaults in each year, "
    "for example in columns headed Year, Obligors and Defaults."
)
YEARLY = "Give the obligors at each year's start, and that year's defaults."
_LONGEST_PLACEHOLDER = 8  # characters, as in "n/a"; more text in place of a count is a note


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


def labelled_rows(layout: Layout, is_explained: Test) -> dict[int, Labels]:
    """The rows of counts. A blank label repeats that above. An explained one is no total."""
    sums = cache(lambda label: is_total(label) and not is_explained(label))
    counted, own = _counted(layout, is_explained).tolist(), [*_own_labels(layout, sums)]
    found: dict[int, Labels] = {}
    above = previous = Labels()  # `above` passes over totals
    for row, labels in enumerate(own):
        if not counted[row] and any(later.portfolio for later in own[row + 1 : row + 2]):
            continue  # else it may be a portfolio's name, in a row to itself
        if previous.total and previous.grade and labels == Labels(grade=labels.grade):
            labels = labels._replace(total=previous.total if "year" in layout.roles else "")
        if labels.portfolio not in ("", above.portfolio) and not labels.total:
            above = Labels(labels.portfolio)
        if labels.total:
            found[row] = previous = labels._replace(portfolio=labels.portfolio or above.portfolio)
        elif counted[row]:
            following = own[row + 1] if any(counted[row + 1 : row + 2]) else Labels()
            found[row] = previous = above = _completed(labels, above, following, layout)
    return _with_lone_totals({row: labels for row, labels in found.items() if counted[row]})


def _completed(own: Labels, above: Labels, following: Labels, layout: Layout) -> Labels:
    grade, period = own.grade, own.period
    if period is None and (grade or "outcome" in layout.roles):
        grade, period = grade or above.grade, above.period
    elif not grade and as_year(period) is not None:
        # Unless it ends or starts the grades of its year, as their sum.
        starts = following.grade and following.period is None and not following.total
        grade = "" if period == above.period or starts else above.grade
    return Labels(above.portfolio, grade, period)


def _with_lone_totals(rows: dict[int, Labels]) -> dict[int, Labels]:
    """In a portfolio with no other rows, "All" is just what the user calls its one grade."""
    named = {labels.portfolio for labels in rows.values() if not labels.total}
    for row, (portfolio, _, period, _) in rows.items():
        if portfolio not in named and period is not None and (portfolio or not named):
            rows[row] = Labels(portfolio, "", period)
    return rows


def _own_labels(layout: Layout, sums: Test) -> Iterator[Labels]:
    blank: list[object] = [None] * len(layout.table.rows)
    grade, year, outcome = (layout.column(role) for role in ("grade", "year", "outcome"))
    grades = _names(layout, grade) if grade else [""] * len(blank)
    periods, outcomes = (column.cells() if column else blank for column in (year, outcome))
    left = [c for c in layout.table.columns if c.position < layout.pairs[0].n.position]
    for row, portfolio in enumerate(_portfolios(layout)):
        name, period = grades[row], periods[row]
        total = outcomes[row] if sums(outcomes[row]) else name if sums(name) else ""
        if as_year(period) is None:
            others = [] if name and not year else [column.at(row) for column in left]
            total = period if is_span(period) else next(filter(sums, (period, *others)), total)
            if total:
                portfolio, period = "" if sums(portfolio) else portfolio, None
        yield Labels(portfolio, "" if sums(name) else name, period, as_label(total))


def _portfolios(layout: Layout) -> list[str]:
    """Where several columns name one, the outer names carry on too."""
    columns = [_names(layout, column) for column in layout.roles.get("portfolio", ())]
    if len(columns) < 2:
        return columns[0] if columns else [""] * len(layout.table.rows)
    found, above = [], [""] * len(columns)
    for names in zip(*columns, strict=True):
        if any(names):
            first = next(level for level, name in enumerate(names) if name)
            above[first:] = names[first:]
        found.append(" / ".join(filter(None, above)) if any(names) else "")
    return found


def _names(layout: Layout, column: Column) -> list[str]:
    for row in np.flatnonzero(column.where(lambda value: isinstance(value, Fault))).tolist():
        place = layout.table.place(row, column)
        raise InputError(f"The name in {place} holds {column.at(row).description}.")
    return column.merged(as_label).cells()


def _counted(layout: Layout, is_explained: Test) -> Mask:
    """Rows with a count, and rows that ought to have one."""
    table, grade, year = layout.table, layout.column("grade"), layout.column("year")
    measures = [column for pair in layout.pairs for column in pair[:2]]

    def anywhere(columns: list[Column], test: Test) -> Mask:
        return reduce(or_, (c.where(test) for c in columns), np.zeros(len(table.rows), bool))

    left = [column for column in table.columns if column.position < measures[0].position]
    statistic = anywhere(left, lambda label: is_statistic(label) and not is_explained(label))
    counted = anywhere(measures, holds_count) & ~statistic
    if year:
        return counted | year.where(lambda v: as_year(v) is not None or isinstance(v, Fault))
    # Without years, a row that is not empty is a note only if no counts follow.
    plain = np.flatnonzero(counted & ~anywhere(left, is_total))
    among: Mask = np.arange(len(table.rows)) < plain.max(initial=0)
    after: Mask = np.arange(len(table.rows)) > plain.min(initial=len(table.rows))
    grades = [grade] if grade else []
    filled = anywhere(grades, bool) | (anywhere(measures, bool) & ~statistic)
    worded = anywhere(measures, lambda v: not 0 < len(as_label(v)) <= _LONGEST_PLACEHOLDER)
    rated = anywhere(grades, lambda label: agency_rank(as_label(label)) is not None)
    repeated = measures[0].where(lambda value: heading(value).role == "n")
    return counted | (~repeated & (rated | (after & ((filled & among) | ~(worded | statistic)))))
