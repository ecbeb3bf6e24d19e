"""A layout in the making, and what each column's heading and first rows show it to be."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, islice

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.estimation.inputs import MAX_GRADES
from xl_ldp.tables.account import Question, ask, listed
from xl_ldp.tables.apply.counts.layout import LABELS, Layout
from xl_ldp.tables.apply.rows import out_of_scope
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.blocks import SEARCHED_ROWS, filled, holds_count
from xl_ldp.tables.shapes.counts import TEMPLATE, called
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column, Table
from xl_ldp.tables.words.headings import Heading, heading, is_statistic, names_a_sum
from xl_ldp.tables.words.numbers import as_typed_count, is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.years import as_year, is_dated

_TAKEN_FOR = {
    "obligors": "the obligors at the start of each year",
    "survivors": "those who did not default, and added the defaults",
    "defaults": "the new defaults of each year",
    "count": "the counts of a frequency table",
    "outcome": "the outcomes of a frequency table",
}
MOSTLY = 0.6  # of a column's filled cells, since totals and notes may stand among the labels


@dataclass(eq=False)
class Head:
    column: Column
    name: str
    heading: Heading
    values: list[object]  # in the first rows of counts
    with_totals: list[object]  # the same, and those in rows of totals
    named: str = ""  # the role that the plan gives it, or "ignore"

    def says(self, *meanings: str) -> bool:
        return self.heading.says(*meanings)

    @property
    def role(self) -> str:
        return self.heading.role

    @cached_property
    def filled(self) -> list[object]:
        return filled(self.values)

    @property
    def is_filled(self) -> bool:
        """A column of labels may start after the first rows."""
        may_start = self.role in LABELS and len(self.with_totals) == SEARCHED_ROWS
        return bool(filled(self.column.values) if may_start else self.filled)

    @cached_property
    def counts(self) -> list[int | None]:
        return [*map(rough_count, self.values)]

    @cached_property
    def is_numeric(self) -> bool:
        return any(holds_count(as_typed_count(value)) for value in self.filled)

    @cached_property
    def is_whole(self) -> bool:
        return 0 < len(self.filled) == len(filled(self.counts))

    @cached_property
    def counts_rows(self) -> bool:
        """1, 2, 3, or any such run under a heading like SAS's Obs. A total may end it."""
        run = [count for count in map(rough_count, self.with_totals) if count is not None]
        run = run[: len(filled(self.counts))]
        if not run or run != [*range(run[0], run[0] + len(run))]:
            return False
        return run[0] <= 1 or len(run) > 2 if self.says("counter") else run[0] <= 1 < run[-1]

    @property
    def varies(self) -> bool:
        return len({*self.filled}) > 1

    def mostly(self, test: Callable[[object], object]) -> bool:
        passing = {value for value in {*self.filled} if test(value)}
        return 0 < sum(value in passing for value in self.filled) >= MOSTLY * len(self.filled)

    @property
    def holds_ratings(self) -> bool:
        return self.mostly(lambda value: agency_rank(as_label(value)) is not None)

    @property
    def holds_grades(self) -> bool:
        return self.mostly(lambda value: is_grade(as_label(value)))

    @property
    def holds_sectors(self) -> bool:
        return self.mostly(lambda value: heading(value).says("sector"))

    @property
    def holds_small_numbers(self) -> bool:
        """As those of grades are."""
        numbers = [rough_count(value) for value in self.filled if is_number(value)]
        return bool(numbers) and all(number in range(MAX_GRADES) for number in numbers)

    @cached_property
    def holds_years(self) -> bool:
        """And nothing else, with few gaps."""
        if not (self.filled and all(map(is_dated, self.filled))):
            return False
        found = {as_year(value) or 0 for value in self.filled}
        return max(found) - min(found) < 2 * len(found)

    def in_step(self, other: "Head", read: Callable[[object], object] = as_label) -> bool:
        """Whether the two columns divide the rows in the same way."""
        both = zip(self.values, other.values, strict=True)
        pairs = {(read(a), read(b)) for a, b in both if a and b}
        return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})

    def at_most(self, other: "Head") -> bool:
        both = zip(self.counts, other.counts, strict=True)
        return all(a is None or b is None or a <= b for a, b in both)

    def accumulates(self, other: "Head") -> bool:
        return other.counts != self.counts == [*accumulate(count or 0 for count in other.counts)]


class Sketch(Draft):
    """The rules fill in its layout. What they say counts only if the table is read.

    A `formula` has no place to say that it took a column on trust, so it never does.
    """

    def __init__(self, table: Table, given: Plan, formula: bool) -> None:
        super().__init__(given)
        self.table, self.formula, self.heads = table, formula, _heads(table, given)
        self.layout = Layout(table, account=self)
        self.roles = self.layout.roles
        self.doubted: list[Head] = []  # columns that suggest that the rows are not whole years
        self.is_template = table.headings[:5] == TEMPLATE and not (given.columns or given.ignore)
        if self.is_template:  # as good as named
            self.heads[3].named, self.heads[4].named = "obligors", "defaults"
            self.heads[1].named = "grade" if self.heads[1].filled else ""

    def having(self, *roles: str) -> list[Head]:
        columns = {column for role in roles for column in self.roles.get(role, ())}
        return [head for head in self.heads if head.column in columns]

    @property
    def spare(self) -> list[Head]:
        used = self.having(*self.roles)
        return [head for head in self.heads if head.is_filled and not (head.named or head in used)]

    def is_open(self, role: str) -> bool:
        return self.given.columns.get(role) != () and role not in self.roles

    def give(self, role: str, head: Head, doubt: str | None = None) -> None:
        """With a `doubt`, even a blank one, that is a guess."""
        self.roles.setdefault(role, []).append(head.column)
        if doubt is not None:
            self.doubt(role, head, doubt)

    def doubt(self, role: str, head: Head, doubt: str) -> None:
        what = _TAKEN_FOR.get(role) or f"the {role}s ({listed(map(as_label, head.filled), 4)})"
        self.guess_column(head.name, what + doubt, Plan.of(columns={role: head.name}))

    def ask(
        self, problem: str, choices: Mapping[str, list[Head]], either: bool = False
    ) -> Question:
        likely = {role: [head.name for head in own] for role, own in choices.items()}
        return ask(problem, [*filter(None, self.table.headings)], likely, either=either)


def _heads(table: Table, plan: Plan) -> list[Head]:
    body = _first_rows(table, plan)
    single = [row for row in body if not any(names_a_sum(v) or is_statistic(v) for v in row[:3])]
    heads = {}
    for index, column in enumerate(table.columns):
        values, every = ([row[index] for row in rows] for rows in (single or body, body))
        heads[column] = Head(column, column.heading, heading(" ".join(column.parts)), values, every)
    for role, texts in {"ignore": plan.ignore or (), **plan.columns}.items():
        for column in (column for text in texts for column in called(table.columns, text)):
            heads[column].named = role
    return [*heads.values()]


def _first_rows(table: Table, plan: Plan) -> list[tuple[object, ...]]:
    """Of counts, among those that the plan keeps by columns that are no labels."""
    if plan.filters:
        filters = [column for column in table.columns if heading(column.heading).role not in LABELS]
        outside = out_of_scope(replace(table, columns=filters), plan)
        table = table if outside.all() else table.take(~outside)
    rows = zip(*(column.cells() for column in table.columns), strict=True)
    counted = (row for row in rows if any(map(holds_count, row)) and len(filled(row)) > 1)
    return [*islice(counted, SEARCHED_ROWS)]


def repeats(labels: Sequence[Head]) -> int:
    """How many rows have the labels of an earlier one. A blank one repeats the label above it."""
    keys: list[tuple[object, ...]] = [(None,) * len(labels)]
    for row in filter(filled, zip(*(head.values for head in labels), strict=True)):
        keys.append(tuple(a if b is None else b for a, b in zip(keys[-1], row, strict=True)))
    return len(keys) - len({*keys}) if labels else 1
