"""Records to histories, with the movements of each year."""

from dataclasses import replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import check_grades
from xl_ldp.tables import record_findings as findings
from xl_ldp.tables.account import Account
from xl_ldp.tables.cohorts import spells, timeline
from xl_ldp.tables.cohorts.spells import BEST_GRADE, UNRATED
from xl_ldp.tables.cohorts.timeline import Periods, Records
from xl_ldp.tables.cohorts.windows import coverage_of
from xl_ldp.tables.history import Grade, History, validate
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.reconciliation import Averages, Movement
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words import days

QUARTER_ENDS = (3, 6, 9, 12)
UNRATED_NAME = "Unrated"


class Cohorts:
    """The `plan` is a full one. `further` are the defaults that the records do not show."""

    def __init__(self, records: Records, further: Periods, plan: Plan, names: list[str]) -> None:
        self.records, self.plan, self.names = records, plan, names
        self.month, self.are_events = plan.month or 12, plan.records == "events"
        grades = plan.grades if plan.grades and plan.columns.get("grade") else [""]
        self.labels = {UNRATED: UNRATED_NAME} | dict(enumerate(grades, BEST_GRADE))
        self._width = max(self.labels) + 1
        make = timeline.from_events if self.are_events else timeline.from_snapshots
        made = make(records)
        self.timeline = timeline.with_defaults(made, further)
        dates = np.flatnonzero(np.bincount(records.day))
        self.whole_coverage = self.coverage = coverage_of(
            records, str(plan.records), made.spells.first, dates, any(plan.register.values())
        )
        if plan.until:
            has_outcomes = records.outcome is not None
            self.coverage = self.coverage.until(days.day_number(plan.until), has_outcomes)
        self.claimed_day = self.coverage.last_day
        self.coverage = self.coverage.by_today()
        if not len(self.coverage.counted_starts(self.month)):
            raise self.coverage.why_none(self.month)
        self.coverage = self.coverage.since(plan.first_year or 0)
        self.windows, self._counted = self.coverage.windows(self.month)
        if not self._counted.any():
            raise InputError(
                f"{plan.where('first_year')} is {plan.first_year}, but no complete year of the "
                "records is that late. Give an earlier one."
            )
        self._starts = self.coverage.starts(self.windows)
        self.counted_starts = self._starts[self._counted]
        self._pool = self.timeline.spells.where(spells.in_pool(self.timeline.spells.state))
        self._flows = spells.flows(self.timeline.spells, self.windows, len(self.names))

    @property
    def span(self) -> tuple[int, int]:
        """The months of the first reference date that counts, and of the last window's end."""
        return int(self.counted_starts[0]), int(self.counted_starts[-1]) + 12

    def cell_of(self, portfolio: Ints, state: Ints) -> Ints:
        """One number for each portfolio and grade."""
        return portfolio.astype(np.int32) * self._width + state

    def names_of(self, cell: int) -> tuple[str, str]:
        return self.names[cell // self._width], self.labels[cell % self._width]

    def histories(self, account: Account) -> tuple[list[History], list[Movement]]:
        cells = self.cell_of(self._pool.portfolio, self._pool.state)
        used = np.bincount(cells, minlength=1) > 0
        group = (np.cumsum(used, dtype=np.int32) - 1)[cells]
        pools, defaults = spells.count(self._pool, self.windows, group, int(used.sum()))
        pools, defaults = pools * self._counted, defaults * self._counted
        owner, state = np.divmod(np.flatnonzero(used), self._width)
        histories, movements = [], []
        for portfolio, name in enumerate(self.names):
            own = np.flatnonzero((owner == portfolio) & pools.any(axis=1))
            if not len(own):
                account.findings.append(findings.EMPTY_PORTFOLIO(name))
                continue
            own = own[np.argsort(state[own] == UNRATED, kind="stable")]
            history, moves = self._history(
                portfolio, state[own].tolist(), pools[own], defaults[own]
            )
            histories.append(history)
            movements += moves
        if not histories:
            raise InputError(
                "No obligor is rated and out of default on any reference date. Check that the "
                "columns have the right roles, and name them with --column."
            )
        return histories, movements

    def _history(
        self, portfolio: int, states: list[int], pools: Ints, defaults: Ints
    ) -> tuple[History, list[Movement]]:
        name, n, k = self.names[portfolio], pools.sum(axis=0), defaults.sum(axis=0)
        filled = np.flatnonzero(n)
        span = slice(filled[0], filled[-1] + 1)
        years = [days.year_of(start + 12) for start in self._starts]
        ended = self.coverage.shown[self._starts + 12]
        movements = []
        for i in filled.tolist():
            new, cured, left, end = (
                int(f[portfolio, i]) if ended[i] else None for f in self._flows
            )
            movements.append(Movement(name, years[i], int(n[i]), new, cured, left, int(k[i]), end))
        try:
            check_grades(len(states))
        except InputError as error:
            return History(name, error=error), movements

        def part(counts: Ints) -> tuple[int, ...]:
            return tuple(counts[span].tolist())

        history = History(name, tuple(years[span]), part(n), part(k))
        if states != [UNRATED] and self.labels[states[0]]:
            by_grade = (
                Grade(self.labels[state], part(pool), part(failed), rated=state != UNRATED)
                for state, pool, failed in zip(states, pools, defaults, strict=True)
            )
            history = replace(history, grades=tuple(by_grade))
        return validate(history), movements

    def averages(self) -> list[Averages]:
        """Empty unless the data allow at least two quarter ends."""
        rates = []
        for month in QUARTER_ENDS:
            windows, counted = self.coverage.windows(month)
            if not counted.any():
                rates.append(np.zeros((2, len(self.names))))
                continue
            n, k = spells.count(self._pool, windows, self._pool.portfolio, len(self.names))
            sums = (k / np.maximum(n, 1) * counted).sum(axis=1)
            rates.append(np.array([sums, ((n > 0) & counted).sum(axis=1)]))
        averages = []
        for name, (sums, years) in zip(self.names, np.transpose(rates), strict=True):
            if np.count_nonzero(years) > 1:
                each = [float(s / y) if y else None for s, y in zip(sums, years, strict=True)]
                overall = float(sums.sum() / years.sum()) if years.all() else None
                averages.append(Averages._make([name, *each, overall]))
        return averages
