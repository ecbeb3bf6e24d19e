"""Holds each total against its own group of rows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, compress
from operator import attrgetter
from typing import Any, NamedTuple

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.layouts.entries import TOTAL, Entry, Table
from xl_ldp.tables.sheet import Cell, as_label
from xl_ldp.tables.words.headings import heading, names_a_sum, plain, spelling_key
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import in_scale_order, is_grade

Stated = tuple[int | None, int | None]

_BARE = {"total", "grand", "sub", "subtotal", "sum", "totals", "totale", "summe", "gesamt"}
_LONGEST_ORDER = 60  # labels; among more, trying every run takes too long


class Row(NamedTuple):
    """An entry as numbers."""

    entry: Entry
    portfolio: str
    grade: str
    year: int
    n: int
    k: int


class Sums:
    """The rows that are used, and kinds of rows left out, which a total may or may not take in."""

    def __init__(self, rows: Iterable[Row], *outside: Sequence[Row]) -> None:
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._outside = {id(row): kind for kind, each in enumerate(outside) for row in each}
        self._kinds = len(outside) if self._outside else 0
        for row in chain(rows, *outside):
            self._rows[row.portfolio].append(row)
        self._names = {spelling_key(name): name for name in self._rows}
        self._groups: dict[tuple[str | None, str, int | None], list[Row]] = {}

    def portfolio_of(self, total: Entry) -> str | None:
        """None for a total over all of them."""
        if total.portfolio in self._rows:
            return total.portfolio
        return self._names.get(spelling_key(_whose(total)))

    def may_be_a_grade(self, total: Entry) -> bool:
        """As "Total loss" may, whose other words name no grade, portfolio or year."""
        whose, found = _whose(total), heading(_whose(total))
        unexplained = whose != total.label and (found.unknown or found.says("other"))
        explained = is_grade(whose) or spelling_key(whose) in self._names or re.search(r"\d", whose)
        graded = any(row.grade for row in self.group(self.portfolio_of(total), "", None))
        return bool(graded and total.grade == TOTAL and unexplained and not explained)

    def group(self, portfolio: str | None, grade: str, year: int | None) -> list[Row]:
        key = portfolio, "" if grade == TOTAL else grade, year
        if key not in self._groups:
            among = self._rows.values() if portfolio is None else [self._rows[portfolio]]
            self._groups[key] = [
                row
                for rows in among
                for row in rows
                if key[1] in ("", row.grade) and year in (None, row.year)
            ]
        return self._groups[key]

    def add(self, rows: Sequence[Row]) -> tuple[int, int]:
        used = [row for row in rows if id(row) not in self._outside]
        return sum(row.n for row in used), sum(row.k for row in used)

    def agree(self, stated: Stated, rows: Sequence[Row]) -> bool:
        n, k = self.add(rows)
        pools, defaults = {n}, {k}
        for kind in range(self._kinds):
            more = [row for row in rows if self._outside.get(id(row)) == kind]
            pools |= {pool + sum(row.n for row in more) for pool in pools}
            defaults |= {count + sum(row.k for row in more) for count in defaults}
        return bool(rows) and stated[0] in {None, *pools} and stated[1] in {None, *defaults}

    def groups_near(
        self, total: Entry, portfolio: str | None, year: int | None
    ) -> Iterator[list[Row]]:
        """What else a total may stand for: its table, the rows next to it, or a run of grades."""
        table, at = total.table, total.n.row
        own = [row for row in self.group(portfolio, total.grade, year) if row.entry.table is table]
        yield own
        column = [row for row in own if row.entry.n.column == total.n.column]
        yield column
        stops = [other.n.row for other in table.totals if other.n.column == total.n.column]
        above = max((stop for stop in stops if stop < at), default=-1)
        below = min((stop for stop in stops if stop > at), default=len(table.n_sheet.rows))
        yield [row for row in column if above < row.entry.n.row < at]
        yield [row for row in column if at < row.entry.n.row < below]
        last = [row.year for row in column if row.entry.n.row < at][-1:]
        yield [row for row in column if [row.year] == last]
        if {*plain(total.label).split()} - _BARE:
            yield from _runs(own or column)

    def groups_of_strays(self, stray: Entry) -> Iterator[list[Row]]:
        """What a row without a year may be the total of."""
        for portfolio in (stray.portfolio,) * (stray.portfolio in self._rows) or self._rows:
            for grade in dict.fromkeys((stray.grade, "")):
                rows = self.group(portfolio, grade, None)
                yield from _runs(rows)
        yield from (self.group(None, grade, None) for grade in (stray.grade, ""))


def _whose(total: Entry) -> str:
    return " ".join(word for word in total.label.split() if plain(word) not in _BARE)


def _runs(rows: list[Row]) -> Iterator[list[Row]]:
    """Of consecutive grades, in the file or on their scale, and of consecutive years."""
    grades = [*dict.fromkeys(row.grade for row in rows)]
    scaled = in_scale_order(grades)
    orders: list[Sequence[object]] = [grades, scaled, sorted({row.year for row in rows})]
    yield rows
    for labels in orders:
        for start, stop in (
            combinations(range(len(labels) + 1), 2) if len(labels) < _LONGEST_ORDER else ()
        ):
            run = {*labels[start:stop]}
            yield [row for row in rows if row.grade in run or row.year in run]


def mismatch(total: Entry, stated: Stated, year: int | None, sums: Sums) -> Finding | None:
    """A remark, if the total is not that of its rows."""
    portfolio = sums.portfolio_of(total)
    own = sums.group(portfolio, total.grade, year)
    if stated == (None, None) or sums.agree(stated, own):
        return None
    if sums.agree(stated, sums.group(None, total.grade, year)):  # under the last portfolio
        return None
    if any(sums.agree(stated, rows) for rows in sums.groups_near(total, portfolio, year)):
        return None
    says = " and ".join(
        f"{count:,} {what}"
        for count, what in zip(stated, ("obligors", "defaults"), strict=True)
        if count is not None
    )
    n, k = sums.add(own)
    return findings.WRONG_TOTAL(place=total.place, says=says, n=n, k=k)


def fill_pivot_blanks(table: Table) -> None:
    """A pivot table leaves a cell blank where it has no rows, and its totals show that."""
    if not any(entry.n.value is None or entry.k.value is None for entry in table.entries):
        return
    labels = [(e.label, e.grade, as_label(e.year and e.year.value)) for e in table.entries]
    summing = [any(map(names_a_sum, own)) for own in labels]
    totals = [*table.totals, *compress(table.entries, summing)]
    texts = {*table.titles, *(use.text for use in table.uses), *(total.label for total in totals)}
    if not any(
        heading(text).says("pivot", "labels") or plain(text) == "grand total" for text in texts
    ):
        return
    for side in ("n", "k"):
        cells: list[Cell] = [getattr(entry, side) for entry in table.entries]
        sums: dict[int, int] = defaultdict(int)
        for cell, is_sum in zip(cells, summing, strict=True):
            sums[cell.column] += 0 if is_sum else rough_count(cell.value) or 0
        stated = {
            (cell.column, rough_count(cell.value) or 0) for cell in map(attrgetter(side), totals)
        }
        for index, cell in enumerate(cells):
            if cell.value is None and (cell.column, sums[cell.column]) in stated:
                zero: dict[str, Any] = {side: cell._replace(value=0.0)}
                table.entries[index] = table.entries[index]._replace(**zero)
                table.account.notes.append("Read blank cells as 0, as the pivot table's totals do.")
