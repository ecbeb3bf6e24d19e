"""Applies what a plan says of single rows: rename, missing, keep, drop and first_year.

`keep` and `drop` name a column. Where grades, years or portfolios have none, as in a grade-by-year
table, they go by the names grade, year and portfolio.
"""

from functools import cache
from itertools import pairwise
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.layouts.entries import Entry, Table, keeps
from xl_ldp.tables.plan.plan import Plan, label_key, lists
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import is_total
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.values import as_flag

LABELS = ("grade", "year", "portfolio")


def rename_grades(table: Table, plan: Plan) -> None:
    """Grades that get one name are added up, so a total of any one of them no longer holds."""
    if not plan.rename:
        return
    renamed = cache(plan.renamed)
    for index, entry in enumerate(table.entries):
        if entry.grade and (new := renamed(entry.grade)) != entry.grade:
            part = f"{entry.part} {label_key(entry.grade)}"
            table.entries[index] = entry._replace(grade=new, part=part)
    changed = [*plan.rename, *plan.rename.values()]
    table.totals = [t for t in table.totals if not (t.grade and lists(changed, t.grade))]


def blank_missing(table: Table, plan: Plan) -> None:
    """A row that lacks both counts is empty. One that lacks a single count is an error, later."""
    if not plan.missing:
        return
    is_missing = cache(lambda value: lists(plan.missing, as_label(value)))
    for index, entry in enumerate(table.entries):
        cells = {"n": entry.n, "k": entry.k, "pd": entry.pd}
        lacking = {side: cell for side, cell in cells.items() if cell and is_missing(cell.value)}
        is_empty = lacking.keys() & {"n", "k"} and all(
            side in lacking or getattr(entry, side).value is None for side in ("n", "k")
        )
        blank: dict[str, Any] = {side: cell._replace(value=None) for side, cell in lacking.items()}
        if is_empty:
            blank |= {"n": entry.n._replace(value=0.0), "k": entry.k._replace(value=0.0)}
        table.entries[index] = entry._replace(**blank)


def filters_by_role(tables: list[Table], plan: Plan) -> dict[str, str]:
    """For each heading in `keep` or `drop`: the label that it stands for, or "" for a column."""

    def role_of(text: str) -> str:
        uses = (use for table in tables for use in table.uses if lists([use.text], text))
        if role := next((use.role for use in uses if use.role in ("grade", "year")), ""):
            return role
        if any(text in table.columns for table in tables):
            return ""
        if label_key(text) in LABELS:
            return label_key(text)
        key = "keep" if text in plan.keep else "drop"
        raise InputError(
            f"{plan.where(f'{key}.{text}')} names no column of the rows that were read. Name one "
            "of these, or grade, year or portfolio."
        )

    return {text: role_of(text) for text in (*plan.keep, *plan.drop)}


class Selection:
    """Grades are chosen later than other rows, since a sum is found only among all of them."""

    def __init__(self, tables: list[Table], plan: Plan) -> None:
        self._plan, self._roles = plan, filters_by_role(tables, plan)
        self._meanings: dict[str, str] = {}
        self._kept: dict[tuple[str, object], bool] = {}

    def meaning_of(self, grade: str) -> str:
        """The key of the plan that gives the label its meaning, or ""."""
        if grade not in self._meanings:
            filters = [text for text, role in self._roles.items() if role == "grade"]
            if not all(keeps(self._plan, text, grade) for text in filters):
                meaning = "drop"
            elif listing := grade and self._plan.meaning_of(grade):
                meaning = "unrated" if listing == "missing" else listing
            else:
                meaning = "keep" if self._plan.keep.keys() & filters else ""
            self._meanings[grade] = meaning
        return self._meanings[grade]

    def choose_rows(self, table: Table, account: Account) -> None:
        """Moves the entries that the plan leaves out to the table's `dropped`."""
        if not (self._roles or self._plan.first_year):
            return
        columns = {
            text: _values_by_row(table, column)
            for text, column in table.columns.items()
            if not self._roles[text]
        }
        entries, table.entries = table.entries, []
        dropped: list[Entry] = []
        for entry in entries:
            in_columns = all(self._keeps(text, own[entry.n.row]) for text, own in columns.items())
            (table.entries if in_columns and self._keeps_labels(entry) else dropped).append(entry)
        table.dropped += dropped
        table.totals = [total for total in table.totals if self._keeps_total(total)]
        if dropped:
            defaults = sum(rough_count(entry.k.value) or 0 for entry in dropped)
            shown = "" if table.rate_heading else f", with {defaults:,} of the defaults"
            account.notes.append(f"The plan leaves out {len(dropped):,} of the rows{shown}.")

    def _keeps(self, text: str, value: object) -> bool:
        """A year matches as it is spelt, and as a number."""
        if (text, value) not in self._kept:
            spellings = [as_label(value).removesuffix(" 00:00:00")]
            if self._roles[text] == "year" and (year := years.as_year(value)) is not None:
                spellings.append(str(year))
            self._kept[text, value] = keeps(self._plan, text, *spellings)
        return self._kept[text, value]

    def _keeps_labels(self, entry: Entry) -> bool:
        labels = {"portfolio": entry.portfolio, "year": entry.year and entry.year.value}
        if first := self._plan.first_year:
            if entry.year is None:
                raise InputError(
                    f"{self._plan.where('first_year')} is {first}, but the rows have no years. "
                    "Give them a column of years, or leave out the early rows."
                )
            if (years.as_year(entry.year.value) or first) < first:
                return False
        return all(
            self._keeps(t, labels[role]) for t, role in self._roles.items() if role in labels
        )

    def _keeps_total(self, total: Entry) -> bool:
        """Not one that the plan drops by its label, or that is of dropped rows alone."""
        if any(lists(values, total.label) for values in self._plan.drop.values()):
            return False
        for text, column in total.table.columns.items():
            value = total.table.n_sheet.at(total.n.row, column)
            if value is not None and not is_total(value) and not self._keeps(text, value):
                return False
        year = total.year and years.as_year(total.year.value)
        return not (year and year < (self._plan.first_year or 0))


def _values_by_row(table: Table, column: int) -> dict[int, object]:
    """A blank is a blank, except under a label that heads its group, as a merged cell does."""
    sheet, rows = table.n_sheet, sorted({entry.n.row for entry in table.entries})
    values = {row: sheet.at(row, column) for row in rows}
    if not rows or column > table.entries[0].n.column:
        return values
    filled = [value for value in values.values() if value is not None]
    once_each = len(filled) > 1 and all(a != b for a, b in pairwise(filled))
    merged = once_each and values[rows[0]] is not None and as_flag(filled[0]) is None
    texts = [text for text, index in table.columns.items() if index == column]
    if merged or any(lists(texts, use.text) for use in table.uses_of("portfolio")):
        above = None
        for row in range(rows[-1] + 1):  # a portfolio's name may have a row to itself
            value = sheet.at(row, column)
            above = above if value is None or is_total(value) else value
            values[row] = above
    return values
