"""Accounts for every default in the records: it was counted, or there is a cause why not.

Several defaults of one obligor in one window are one, as they are in a cohort. The tally does not
use the cohorts' counts, so the two check each other.
"""

from typing import NamedTuple

import numpy as np

from xl_ldp.tables.cohorts.histories import Cohorts
from xl_ldp.tables.cohorts.spells import IN_DEFAULT, WITHDRAWN, in_pool
from xl_ldp.tables.cohorts.timeline import Records, key_of, month_in, obligor_in, spell_at
from xl_ldp.tables.reconciliation import Fact
from xl_ldp.tables.table import Ints, Mask
from xl_ldp.tables.words import days


class Tally(NamedTuple):
    facts: tuple[Fact, ...]  # all defaults, and then their number by cause
    in_no_cohort: int  # obligors, none of whose defaults was counted
    never_performing: int  # of those, the ones that have no row out of default
    lost_years: list[int]  # of each default of a cohort's member that only a dropped row shows


def tally(cohorts: Cohorts, counting: Ints, lost: Ints, known: int) -> Tally:
    """`counting` and `lost` are the defaults of dropped rows. The records have `known` obligors."""
    shown = np.union1d(cohorts.timeline.defaults, _foretold(cohorts))
    defaults = np.union1d(shown, lost)
    rated = _rated(cohorts, cohorts.records.of(obligor_in(defaults)))
    if not cohorts.are_events:  # a snapshot shows one default again and again
        previous = np.append(-1, defaults[:-1])
        is_new = obligor_in(previous) != obligor_in(defaults)
        defaults = defaults[is_new | _any_between(rated, previous, defaults)]

    starts, first = np.unique(_window_start(cohorts, defaults), return_index=True)
    month, (first_start, last_end) = month_in(starts), cohorts.span
    spells = cohorts.timeline.spells
    holder = spell_at(spells, starts)
    state = np.where(holder >= 0, spells.state[holder], WITHDRAWN)
    observed = np.isin(month, cohorts.counted_starts)
    member = observed & in_pool(state)
    counted = member & np.isin(starts, _window_start(cohorts, shown))
    kept = np.isin(starts, _window_start(cohorts, np.setdiff1d(shown, counting)))
    causes = {  # the first that holds
        "Counted": counted,
        "Dropped by the plan": ~kept,
        "In the register, but never rated": obligor_in(starts) >= known,
        "Before the first cohort": month < first_start,
        "After the last complete window": month >= last_end,
        "In a year that is not observed": ~observed,
        "Already in default": state == IN_DEFAULT,
        "Rated and defaulted within one window": _any_between(rated, starts, defaults[first] + 1),
        "Not in the pool at the window's start": np.ones(len(starts), bool),
    }
    cause = np.argmax([*causes.values()], axis=0)
    numbers = np.bincount(cause, minlength=len(causes)).tolist()
    facts = (Fact("Defaults in the records", len(starts)), *map(Fact, causes, numbers))
    obligor = obligor_in(starts)
    uncounted = np.setdiff1d(obligor[kept & (obligor < known)], obligor[counted])
    never = len(np.setdiff1d(uncounted, obligor_in(rated)))
    lost_years = [days.year_of(start + 12) for start in month[member & ~counted]]
    return Tally(facts, len(uncounted), never, lost_years)


def _window_start(cohorts: Cohorts, defaults: Ints) -> Ints:
    """The obligor and the reference date before each default."""
    month = month_in(defaults)
    start = month - 1 - (month - 1 - cohorts.windows.start) % 12
    return key_of(obligor_in(defaults), np.maximum(start, 0))


def _months(cohorts: Cohorts, records: Records) -> Ints:
    return days.MONTH_OF[records.day if cohorts.are_events else days.STANDS_FOR[records.day]]


def _rated(cohorts: Cohorts, records: Records) -> Ints:
    """The obligors and months with a performing row."""
    records = records.take(in_pool(records.state))
    return key_of(records.obligor, _months(cohorts, records))


def _any_between(keys: Ints, starts: Ints, stops: Ints) -> Mask:
    return np.searchsorted(keys, stops) > np.searchsorted(keys, starts)


def _foretold(cohorts: Cohorts) -> Ints:
    """An outcome has no date. It belongs to the window that its row starts, or else lies in."""
    if cohorts.records.outcome is None:
        return np.zeros(0, np.int64)
    flagged = cohorts.records.take(cohorts.records.outcome)
    month = _months(cohorts, flagged)
    on_date = days.NEAR_END_OF[flagged.day] >= 0
    on_date &= (month - cohorts.windows.start) % 12 == 0
    is_last = np.diff(flagged.obligor, append=-1) != 0
    between = is_last & ~np.isin(flagged.obligor, flagged.obligor[on_date])
    keys = key_of(flagged.obligor, month + np.where(on_date, 12, 1))
    return np.compress(on_date | between, keys)
