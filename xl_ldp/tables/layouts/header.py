"""The headings of a table, which may take several rows, and a sample of what stands under each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, islice
from typing import NamedTuple

from xl_ldp.tables.account import Account
from xl_ldp.tables.layouts.entries import Use
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Fault, Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import (
    Heading,
    Role,
    heading,
    is_statistic,
    is_total,
    names_a_sum,
    plain,
    spelling_key,
)
from xl_ldp.tables.words.numbers import as_typed_count, is_number, rough_count
from xl_ldp.tables.words.ratings import reach

SEARCHED_ROWS = 300  # that are not empty

_ROLES: dict[str, Role] = {
    "obligors": "n", "survivors": "n", "count": "n", "defaults": "k", "outcome": "k"
}  # fmt: skip
_MOST_HEADING_ROWS = 4
_FLAGS = [("0", "1"), ("n", "y"), ("no", "yes"), ("false", "true"), ("nein", "ja"), ("non", "oui")]
_COLUMN_MARK = re.compile(r"\(?[a-z]\)?|\(\d\d?\)|[-=_+: ]*", re.IGNORECASE)


@dataclass(eq=False)
class Head:
    """One column."""

    index: int
    parts: list[str]  # of its heading, from the top
    name: str  # its heading, or "column 3" where it has none
    heading: Heading
    values: list[object]  # in the first rows of counts
    with_totals: list[object]  # the same, and those in rows of totals
    named: str = ""  # the role that the plan gives it, or "ignore"

    @cached_property
    def filled(self) -> list[object]:
        return [value for value in self.values if value is not None]

    @cached_property
    def counts(self) -> list[int | None]:
        return [*map(rough_count, self.values)]

    @cached_property
    def is_numeric(self) -> bool:
        return any(holds_count(as_typed_count(value)) for value in self.filled)

    @cached_property
    def is_whole(self) -> bool:
        return 0 < len(self.filled) == len(self.counts) - self.counts.count(None)

    @cached_property
    def counts_rows(self) -> bool:
        """1, 2, 3, or any such run under a heading like SAS's Obs."""
        run = [count for count in map(rough_count, self.with_totals) if count is not None]
        run = run[: sum(count is not None for count in self.counts)]  # a total may end it
        if not run or run != [*range(run[0], run[0] + len(run))]:
            return False
        if self.heading.says("counter"):
            return run[0] <= 1 or len(run) > 2
        return run[0] <= 1 and run[-1] > 1


class Pair(NamedTuple):
    """The columns of obligors and of defaults, for the grade or year that `qualifier` names."""

    qualifier: str
    n: int
    k: int


@dataclass
class Header:
    """The role of each column."""

    row: int  # its last one
    pairs: list[Pair]
    portfolio: list[int] = field(default_factory=list)
    grade: int | None = None
    year: int | None = None
    pd: int | None = None
    outcome: int | None = None  # of a frequency table, whose one pair has the counts as n and k
    width: int = 0
    rate_heading: str | None = None
    survivors: bool = False
    blank_is_zero: bool = False  # among the defaults, as a column of totals shows
    sections: dict[int, tuple[str, int]] = field(default_factory=dict)  # by row: role, column
    uses: list[Use] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)  # as in Table
    account: Account = field(default_factory=Account)

    def use(self, role: str, head: Head) -> int:
        self.uses.append(Use(role, head.name, head.heading, bool(head.named)))
        return head.index

    @property
    def pairs_are_years(self) -> bool:
        labels = [pair.qualifier for pair in self.pairs if not is_total(pair.qualifier)]
        return self.year is None and bool(labels) and all(map(years.year_in, labels))


def filled_rows(sheet: Sheet, start: int = 0) -> list[int]:
    filled = (
        row for row in range(start, len(sheet.rows)) if any(v is not None for v in sheet.row(row))
    )
    return list(islice(filled, SEARCHED_ROWS))


def holds_count(value: object) -> bool:
    return is_number(value) or isinstance(value, Fault)


def flag_columns(values: Sequence[object]) -> dict[int, bool]:
    """Where a pivot table by a default flag has its headings "no" and "yes", and which is which."""
    cells = {c: plain(as_label(value)) for c, value in enumerate(values) if value is not None}
    for no, yes in _FLAGS if len(values) > 2 else ():
        flags = {column: text == yes for column, text in cells.items() if text in (no, yes)}
        rest = [text for column, text in cells.items() if column not in flags]
        worded = 0 < len(rest) < 4 and not any(re.search(r"\d", text) for text in rest)
        if worded and any(flags.get(column + 1, flag) != flag for column, flag in flags.items()):
            return flags
    return {}


def named_roles(plan: Plan) -> dict[str, str]:
    """By the spelling key of each heading."""
    return {spelling_key(text): role for role, texts in plan.columns.items() for text in texts}


def column_name(sheet: Sheet, index: int) -> str:
    """For one without a heading."""
    row, column = sheet.origin(0, index)
    return f"row {row + 1}" if sheet.flipped else f"column {column + 1}"


def roles_in(values: Sequence[object], plan: Plan) -> list[Role]:
    named = {key: _ROLES.get(role) for key, role in named_roles(plan).items()}
    return [
        (named and isinstance(value, str) and named.get(spelling_key(value))) or heading(value).role
        for value in values
    ]


def heading_rows(sheet: Sheet, row: int, plan: Plan) -> range:
    """Grades or years may head their columns in rows of their own, and units may follow."""
    counted = [c for c, role in enumerate(roles_in(sheet.row(row), plan)) if role in ("n", "k")]
    counted = [*flag_columns(sheet.row(row))] or counted
    rows = range(row, row + 1)
    while len(rows) < _MOST_HEADING_ROWS and _continues(sheet, rows, counted):
        rows = range(row, rows.stop + 1)
    while len(rows) < _MOST_HEADING_ROWS and any(sheet.row(rows.start - 1)[min(counted or [0]) :]):
        parts = _parts(sheet, rows, min(counted or [0]))
        if len({(*parts[column],) for column in counted}) == len(counted):
            break
        rows = range(rows.start - 1, rows.stop)
    return rows


def _continues(sheet: Sheet, rows: range, counted: list[int]) -> bool:
    values = sheet.row(rows.stop)
    under = [value for value in values[min(counted or [1]) :] if value is not None]
    top = sheet.row(rows.start)
    starts = [column for column in counted if column == 0 or top[column] != top[column - 1]]
    if len(rows) == 1 and len(starts) > 1 and starts[0] + 1 not in starts:
        first, second = ([sheet.at(rows.stop, c + i) for i in (0, 1)] for c in starts[:2])
        spanned = top[starts[0] + 1] in (None, top[starts[0]])
        if spanned and first == second and len({*first} - {None}) == 2:
            return True  # the same grades or years under each
    if not under or any(holds_count(as_typed_count(value)) for value in values):
        return False
    is_data = values[0] is not None and reach(as_label(values[0])) and values[0] != "a"
    return not is_data and not all(re.fullmatch(r"(?i)n[./]?a\.?", str(value)) for value in under)


def _parts(sheet: Sheet, rows: range, first_count: int) -> list[list[str]]:
    lines = [[*map(as_label, sheet.row(row))] for row in rows]
    lines = lines[:1] + [line for line in lines[1:] if not all(map(_COLUMN_MARK.fullmatch, line))]
    if len(lines) == 1 and len(rows) == 2 and len(set(sheet.row(rows[1]))) < len(lines[0]) - 1:
        lines.append([*map(as_label, sheet.row(rows[1]))])  # repeated letters are grades
    width = max(map(len, lines))
    carried, parts = [""] * len(lines), []
    for index, cells in enumerate(zip(*(line + [""] * width for line in lines), strict=False)):
        own = [text for text in cells if text]
        if index < first_count or not own:
            parts.append(own[-1:])
            continue
        first, last = cells.index(own[0]), max(i for i, text in enumerate(cells) if text)
        parts.append([text for text in (*carried[:first], *own) if text])  # a merged cell
        carried = [*carried[:first], *cells[first:last], *[""] * (len(lines) - last)]
    return parts[:width]


def read_heads(sheet: Sheet, rows: range, plan: Plan) -> list[Head]:
    body = [
        values
        for values in map(sheet.row, filled_rows(sheet, rows.stop))
        if any(map(holds_count, values)) and sum(value is not None for value in values) > 1
    ]
    single = [not any(names_a_sum(v) or is_statistic(v) for v in line[:3]) for line in body]
    roles = [roles_in(sheet.row(row), plan) for row in rows]
    counted = [c for line in roles for c, role in enumerate(line) if role in ("n", "k", "count")]
    counted += flag_columns(sheet.row(rows.stop - 1)) if rows else ()
    parts = _parts(sheet, rows, min(counted or [1])) if rows else []
    _name_by_sections(parts, body)
    heads = []
    for index in range(max([len(parts), *map(len, body[:3])])):
        own = parts[index] if index < len(parts) else []
        text = " ".join(" ".join(own).split())
        name = text or column_name(sheet, index)
        values = [line[index] if index < len(line) else None for line in body]
        heads.append(
            Head(index, own, name, heading(text), [*compress(values, single)] or values, values)
        )
    heads = [head for head in heads if head.parts or head.filled]
    for role, texts in {"ignore": plan.ignore or (), **plan.columns}.items():
        for head in (head for text in texts for head in called(heads, text)):
            head.named = role
    return heads


def _name_by_sections(parts: list[list[str]], body: Sequence[Sequence[object]]) -> None:
    """Where the same headings recur, an empty column before them says whose they are."""
    texts = [" ".join(own) for own in parts]
    section = ""
    for index, text in enumerate(texts):
        if text and not any(index < len(line) and line[index] is not None for line in body):
            section = text if texts.count(text) == 1 else section
        elif section and text and texts.count(text) > 1:
            parts[index] = [section, text]


def called(heads: list[Head], text: str) -> list[Head]:
    """By the whole heading or, where it takes several rows, by one of them."""
    key = spelling_key(text)
    return (
        [head for head in heads if head.name == text]
        or [head for head in heads if spelling_key(head.name) == key]
        or [head for head in heads if key in map(spelling_key, head.parts)]
    )
