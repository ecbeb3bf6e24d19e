"""A plan in the making: what the user has set, what was detected, and what is only guessed."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.account import Account
from xl_ldp.tables.findings import Finding, Kind
from xl_ldp.tables.plan.plan import LIST_KEYS, Plan
from xl_ldp.tables.records.apply.records import Table
from xl_ldp.tables.records.columns import Column, Mask, Rows
from xl_ldp.tables.records.shapes.found import Found


class _Guess(NamedTuple):
    kind: Kind
    subject: str | None
    entries: Plan
    figures: Mapping[str, object]
    portfolio: str | None


class Draft:
    def __init__(self, given: Plan, found: Found, account: Account) -> None:
        self.given, self.plan, self.found, self.account = given, given, found, account
        sample = {c: Column.of(text, found.cells(c)) for c, text in enumerate(found.headings)}
        self.first_rows = Rows(sample, np.arange(len(found.body)), str)
        self.every_row = self.first_rows  # until they are loaded
        self.dropped: Mask = np.zeros(len(found.body), bool)
        self.rows = self.every_row  # those that the plan keeps
        self.labels: Counter[str] = Counter()  # the kept rows of each rating
        self.flag: int | None = None  # a column that may be a status or an outcome
        self._guesses: list[_Guess] = []

    @property
    def table(self) -> Table:
        return Table(self.found, self.rows, self.plan)

    def take(self, entries: Plan) -> None:
        """Its lists are added to those that the plan has."""
        self.plan = self.plan.extended_by(entries)

    def guess(
        self,
        kind: Kind,
        subject: str | None,
        entries: Plan,
        *,
        portfolio: str | None = None,
        **figures: object,
    ) -> None:
        """Takes the `entries`, which would settle it. It is about one `portfolio`, or all."""
        self.take(entries)
        self._guesses.append(_Guess(kind, subject, entries, figures, portfolio))

    def guesses(self, portfolio: str | None = None) -> list[Finding]:
        own = (guess for guess in self._guesses if guess.portfolio in (None, portfolio))
        return [g.kind(g.subject, plan=self._lines(g.entries), **g.figures) for g in own]

    def _lines(self, entries: Plan) -> Plan:
        """They replace the user's own lines, and give each role its final columns."""
        lists = self.given.extended_by(entries)
        return replace(
            entries,
            columns={role: self.plan.columns[role] for role in entries.columns},
            **{key: getattr(lists, key) for key in LIST_KEYS if getattr(entries, key) is not None},
        )
