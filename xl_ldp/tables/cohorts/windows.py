"""Which one-year windows the data cover in full."""

import calendar
from dataclasses import dataclass, replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import choose
from xl_ldp.tables.cohorts.spells import Windows
from xl_ldp.tables.cohorts.timeline import Records
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.table import Ints, Mask, histogram
from xl_ldp.tables.words import days


@dataclass(frozen=True)
class Coverage:
    """Each mask is by month."""

    shown: Mask  # the pool at its end is known
    opens: Mask  # a window may start at its end
    watched: Mask  # a default in it would be seen
    last_day: int  # on which a window may end

    @property
    def last_month(self) -> int:
        return int(days.MONTH_OF[self.last_day + 1]) - 1

    def counted_starts(self, month: int) -> Ints:
        windows, counted = self.windows(month)
        return windows.starts[counted]

    def windows(self, month: int) -> tuple[Windows, Mask]:
        """Those from the end of this month of the year, and which of them count."""
        first = int(self.shown.argmax())
        start = first + (month - 1 - first) % 12
        windows = Windows(start, max((self.last_month - start) // 12, 0))
        starts, seen = windows.starts, np.cumsum(self.watched)
        return windows, self.opens[starts] & (seen[starts + 12] > seen[starts])

    def until(self, day: int) -> "Coverage":
        return replace(self, last_day=min(day, self.last_day))

    def why_none(self, month: int) -> InputError:
        if not self.shown.any():
            return InputError(
                "No snapshot is within a week of a month's end. Date each at the end of the month "
                "that it stands for, or use --records events if a rating holds until the next."
            )
        if not self.opens.any():
            return InputError("No row has a known outcome. Check the column of outcomes.")
        if others := [other for other in range(1, 13) if len(self.counted_starts(other))]:
            name = calendar.month_name[month]
            problem = f"No complete year of records starts at the end of {name}"
            return choose(f"{problem}, but one does at the end of another month.", "month", others)
        return InputError(
            f"The records start in {days.end_of(int(self.shown.argmax())):%Y-%m} and count "
            f"until {days.as_date(self.last_day)}, which covers no complete year. If defaults "
            "are known up to a later date, give it with --until."
        )


def coverage_of(records: Records, firsts: Ints, plan: Plan) -> Coverage:
    """`firsts` are the months in which spells start."""
    shown, always = histogram(firsts, days.NEVER) > 0, np.ones(days.NEVER, bool)
    dates = np.flatnonzero(records.rows_by_day)
    if plan.records == "events":
        shown = np.logical_or.accumulate(shown)
        return Coverage(shown, shown, always, int(dates[-1]))
    if records.outcome_known is not None:
        known = np.flatnonzero(np.bincount(records.day[records.outcome_known]))
        opens = shown & np.isin(np.arange(days.NEVER), days.NEAR_END_OF[known])
        last = np.flatnonzero(opens).max(initial=0) + 12
        return Coverage(shown, opens, always, int(days.MONTH_END[last]))
    watched = shown.copy()
    watched[days.MONTH_OF[dates[days.NEAR_END_OF[dates] < 0]]] = True
    dated = any(plan.register.values()) or records.default_day is not None
    return Coverage(shown, shown, always if dated else watched, int(days.STANDS_FOR[dates[-1]]))
