"""Records to histories, with the movements of each year."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account
from xl_ldp.tables.cohorts import spells, timeline
from xl_ldp.tables.cohorts.spells import BEST_GRADE, UNRATED
from xl_ldp.tables.cohorts.timeline import Periods, Records
from xl_ldp.tables.cohorts.windows import coverage_of
from xl_ldp.tables.history import Grade, History, validate
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.reconciliation import Averages, Movement
from xl_ldp.tables.table import Ints, histogram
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
        made = (timeline.from_events if self.are_events else timeline.from_snapshots)(records)
        self.timeline = timeline.with_defaults(made, further)
        whole, today = coverage_of(records, made.spells.first, plan), datetime.date.today()
        self.claimed_day = days.day_number(plan.until) if plan.until else whole.last_day
        if records.outcome is not None:  # it tells of twelve months and no more
            self.claimed_day = min(self.claimed_day, whole.last_day)
        self.whole_coverage = whole.until(days.day_number(today))
        coverage = replace(whole, last_day=self.claimed_day).until(days.day_number(today))
        if not len(coverage.counted_starts(self.month)):
            raise coverage.why_none(self.month)
        too_early = np.arange(days.NEVER) < days.month_number((plan.first_year or 0) - 1, 1)
        self.coverage = replace(coverage, opens=coverage.opens & ~too_early)
        self.windows, self._counted = self.coverage.windows(self.month)
        if not self._counted.any():
            raise InputError(
                f"{plan.where('first_year')} is {plan.first_year}, but no complete year of the "
                "records is that late. Give an earlier one."
            )
        self.counted_starts = self.windows.starts[self._counted]
        flows = spells.flows(self.timeline.spells, self.windows, len(names))
        self._pool = self.timeline.spells.where(spells.in_pool(self.timeline.spells.state))
        self._monthly = spells.pools_by_month(self._pool, len(names))
        self._flows = *flows, self._monthly[:, self.windows.starts + 12]

    @property
    def span(self) -> tuple[int, int]:
        """The months of the first reference date that counts, and of the last window's end."""
        return int(self.counted_starts[0]), int(self.counted_starts[-1]) + 12

    def cell_of(self, portfolio: Ints, state: Ints) -> Ints:
        """One number for each portfolio and grade."""
        return spells.paired(portfolio, self._width, state)

    def names_of(self, cell: int) -> tuple[str, str]:
        return self.names[cell // self._width], self.labels[cell % self._width]

    def histories(self, account: Account) -> tuple[list[History], list[Movement]]:
        group = self.cell_of(self._pool.portfolio, self._pool.state)
        used = histogram(group, len(self.names) * self._width) > 0
        group = (np.cumsum(used, dtype=np.int32) - 1)[group]
        pools = spells.pools(self._pool, self.windows, group, int(used.sum())) * self._counted
        defaults = spells.defaults(self._pool, self.windows, group, len(pools)) * self._counted
        owner, state = np.divmod(np.flatnonzero(used), self._width)
        histories, movements = [], list[Movement]()
        for portfolio, name in enumerate(self.names):
            own = np.flatnonzero((owner == portfolio) & pools.any(axis=1))
            if not len(own):
                said = f"The portfolio {name!r} has no obligor in any cohort."
                account.say(kinds.EMPTY_PORTFOLIO, said, name)
                continue
            own = own[np.argsort(state[own] == UNRATED, kind="stable")]
            histories.append(self._history(name, state[own].tolist(), pools[own], defaults[own]))
            movements += self._movements(portfolio, pools[own].sum(0), defaults[own].sum(0))
        if not histories:
            raise InputError(
                "No obligor is rated and out of default on any reference date. Check that the "
                "columns have the right roles, and name them with --column."
            )
        return histories, movements

    def _history(self, name: str, states: list[int], pools: Ints, defaults: Ints) -> History:
        filled = np.flatnonzero(pools.any(axis=0))

        def part(counts: Ints) -> tuple[int, ...]:
            return tuple(counts[filled[0] : filled[-1] + 1].tolist())

        grades = tuple(
            Grade(self.labels[state], part(pool), part(failed), rated=state != UNRATED)
            for state, pool, failed in zip(states, pools, defaults, strict=True)
        )
        years = days.year_of(self.windows.start + 12) + np.arange(self.windows.length)
        history = History(name, part(years), part(pools.sum(0)), part(defaults.sum(0)))
        is_graded = grades[0].rated and grades[0].name
        return validate(replace(history, grades=grades) if is_graded else history)

    def _movements(self, portfolio: int, n: Ints, k: Ints) -> Iterator[Movement]:
        for i in np.flatnonzero(n).tolist():
            end_month = self.windows.start + 12 * (i + 1)
            is_shown = self.coverage.shown[end_month]
            flows = (int(flow[portfolio, i]) if is_shown else None for flow in self._flows)
            new, cured, left, end = flows
            name, year = self.names[portfolio], days.year_of(end_month)
            yield Movement(name, year, int(n[i]), new, cured, left, int(k[i]), end)

    def averages(self) -> list[Averages]:
        """Empty unless the data allow at least two quarter ends."""
        rates = []
        for month in QUARTER_ENDS:
            windows, counted = self.coverage.windows(month)
            n = self._monthly[:, windows.starts]
            k = spells.defaults(self._pool, windows, self._pool.portfolio, len(self.names))
            sums = (k / np.maximum(n, 1) * counted).sum(axis=1)
            rates.append(np.array([sums, ((n > 0) & counted).sum(axis=1)]))
        averages = []
        for name, (sums, years) in zip(self.names, np.transpose(rates), strict=True):
            if np.count_nonzero(years) > 1:
                each = [float(s / y) if y else None for s, y in zip(sums, years, strict=True)]
                overall = float(sums.sum() / years.sum()) if years.all() else None
                averages.append(Averages._make([name, *each, overall]))
        return averages
