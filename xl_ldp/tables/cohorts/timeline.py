"""Records in the order of obligor and date, and the spells that they make."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xl_ldp.tables.cohorts.spells import IN_DEFAULT, Spells, positions
from xl_ldp.tables.table import Ints, Mask, histogram
from xl_ldp.tables.words import days

_MONTH_BITS = days.NEVER.bit_length()
_PORTFOLIO_BITS = 15
NO_KEYS = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Records:
    obligor: Ints
    day: Ints
    portfolio: Ints
    state: Ints
    outcome: Mask | None = None  # a default follows within twelve months
    outcome_known: Mask | None = None  # for some row of this date
    default_day: Ints | None = None  # 0 for none
    end_day: Ints | None = None  # the last on which the row holds

    def take(self, rows: Ints | Mask) -> "Records":
        rows = positions(rows)
        fields = (getattr(self, name) for name in self.__dataclass_fields__)
        return Records(*(None if values is None else values.take(rows) for values in fields))  # type: ignore[arg-type]

    def of(self, obligors: Ints) -> "Records":
        return self.take(np.isin(self.obligor, obligors, kind="table"))

    def order(self, times: Callable[[Ints], Ints] | None = None) -> Ints:
        """By obligor and day. Within a day, rows that end at once come first, and then the order
        is that of the rows' `times`, or else that of the file."""
        turns = np.cumsum(self.rows_by_day > 0) - 1
        keys = np.multiply(self.obligor, turns[-1] + 1, dtype=np.int64)
        keys += turns.astype(np.int32)[self.day]
        if self.end_day is not None:
            keys = 2 * keys + (self.end_day >= days.MONTH_END[days.MONTH_OF[self.day]])
        order = _stable_order(keys)
        if times:
            again = np.diff(keys[order]) == 0
            tied = np.append(again, False) | np.append(False, again)
            rows = order[tied]
            order[tied] = rows[np.lexsort((times(rows), keys[rows]))]
        return order

    @cached_property
    def rows_by_day(self) -> Ints:
        return histogram(self.day, int(self.day.max()) + 1)

    @cached_property
    def same_obligor(self) -> Mask:
        """For each row but the last, whether the next is of the same obligor. Needs the order."""
        return self.obligor[1:] == self.obligor[:-1]  # type: ignore[no-any-return]


def _stable_order(keys: Ints) -> Ints:
    """Sorting the keys with the row packed in is far quicker than `argsort`."""
    bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    packed: Ints = keys << bits
    packed |= np.arange(len(keys), dtype=np.int32)
    packed.sort()
    packed &= 2**bits - 1
    return packed


class Periods(NamedTuple):
    """An obligor defaults in its `first` month, and is cured in the month `stop`."""

    obligor: Ints = NO_KEYS
    first: Ints = NO_KEYS
    stop: Ints = NO_KEYS


class Timeline(NamedTuple):
    spells: Spells
    defaults: Ints  # each obligor and month with a default, as one key
    repeats: Mask  # the rows that repeat an obligor and date
    conflicts: int = 0  # of snapshots: obligors and dates with different ratings
    off_date: int = 0  # of snapshots: rows that stand for no month's end


def key_of(obligor: Ints, month: Ints) -> Ints:
    keys: Ints = obligor.astype(np.int64)
    keys <<= _MONTH_BITS
    keys |= month
    return keys


def obligor_in(keys: Ints) -> Ints:
    return keys >> _MONTH_BITS


def month_in(keys: Ints) -> Ints:
    return np.asarray(keys & (2**_MONTH_BITS - 1), np.int16)


def from_events(records: Records) -> Timeline:
    """A rating holds until the next one, or until its end date."""
    repeats = np.append(records.same_obligor & (np.diff(records.day) == 0), False)
    if records.default_day is not None:
        records = _with_default_events(records, records.default_day)
    month = days.MONTH_OF[records.day]
    failed = records.state == IN_DEFAULT
    defaults = key_of(records.obligor[failed], month[failed])
    last = np.append(~records.same_obligor | (month[1:] != month[:-1]), True)
    obligor, first = records.obligor[last], month[last]
    stop = np.full_like(first, days.NEVER)
    np.copyto(stop[:-1], first[1:], where=obligor[1:] == obligor[:-1])
    if records.end_day is not None:
        stop = np.clip(days.MONTH_OF[records.end_day[last] + 1], first, stop)
    following = _next_default(key_of(obligor, first), defaults)
    portfolio, state = records.portfolio[last], records.state[last]
    spells = Spells(obligor, first, stop, portfolio, state, following)
    return Timeline(spells, defaults, repeats)


def _with_default_events(records: Records, dates: Ints) -> Records:
    dated = records.take(dates > 0)
    dated = replace(dated, day=dates[dates > 0], state=np.full_like(dated.state, IN_DEFAULT))
    names = ("obligor", "day", "portfolio", "state")
    both = Records(*(np.append(getattr(records, n), getattr(dated, n)) for n in names))
    if records.end_day is not None:
        open_ends = np.full_like(dated.day, days.OPEN_END)
        both = replace(both, end_day=np.append(records.end_day, open_ends))
    return both.take(both.order())


def from_snapshots(records: Records) -> Timeline:
    """A row holds for its own month's end. Of several, the worst state counts."""
    month = month_end_shown(records)
    standing = month >= 0
    keys = key_of(records.obligor, np.where(standing, month, days.MONTH_OF[records.day]))
    defaults = [keys[records.state == IN_DEFAULT]]
    if records.default_day is not None:
        dated = records.default_day > 0
        defaults.append(key_of(records.obligor[dated], days.MONTH_OF[records.default_day[dated]]))
    if not standing.all():
        records, keys = records.take(standing), keys[standing]
    repeats = np.zeros(len(standing), bool)
    repeats[standing] = again = np.diff(keys, prepend=-1) == 0
    starts = np.flatnonzero(~again)

    def worst(values: Any) -> Any:
        return values if len(starts) == len(keys) else np.maximum.reduceat(values, starts)

    held = worst(records.state.astype(np.int32) << _PORTFOLIO_BITS | records.portfolio)
    state = (held >> _PORTFOLIO_BITS).astype(np.int16)
    first = month_in(keys[starts])
    seen = np.sort(np.concatenate(defaults))
    following = _next_default(keys[starts], seen)
    if records.outcome is not None:
        following = np.where(worst(records.outcome), np.minimum(following, first + 12), following)
    portfolio = (held & (2**_PORTFOLIO_BITS - 1)).astype(np.int16)
    spells = Spells(records.obligor[starts], first, first + 1, portfolio, state, following)
    conflicts = int((state != -worst(-records.state)).sum())
    return Timeline(spells, seen, repeats, conflicts, int((~standing).sum()))


def with_defaults(timeline: Timeline, periods: Periods) -> Timeline:
    """With further defaults, whatever the ratings say. A spell is cut where one starts or ends."""
    if not len(periods.obligor):
        return timeline
    starts = np.sort(key_of(periods.obligor, periods.first))
    cures = np.sort(key_of(periods.obligor, periods.stop))
    spells = _cut(timeline.spells, np.union1d(starts, cures))
    keys = key_of(spells.obligor, spells.first)
    uncured = np.searchsorted(starts, keys, "right") > np.searchsorted(cures, keys, "right")
    spells = replace(
        spells,
        state=np.where(uncured, np.int16(IN_DEFAULT), spells.state),
        next_default=np.minimum(spells.next_default, _next_default(keys, starts)),
    )
    return timeline._replace(spells=spells, defaults=np.union1d(timeline.defaults, starts))


def _cut(spells: Spells, cuts: Ints) -> Spells:
    holder = spell_at(spells, cuts)
    inside = (holder >= 0) & (spells.first[holder] < month_in(cuts))
    holder, month = holder[inside], month_in(cuts[inside])
    parts = spells.where(np.insert(np.arange(len(spells.first)), holder + 1, holder))
    added = holder + 1 + np.arange(len(holder))
    parts.first[added] = parts.stop[added - 1] = month
    return parts


def spell_at(spells: Spells, keys: Ints) -> Ints:
    """The place of the spell that covers each obligor and month's end, or -1."""
    latest = np.searchsorted(key_of(spells.obligor, spells.first), keys, "right") - 1
    covers = (spells.obligor[latest] == obligor_in(keys)) & (month_in(keys) < spells.stop[latest])
    return np.where(covers, latest, -1)


def month_end_shown(records: Records) -> Ints:
    """For each row, or -1. Of weekly or daily snapshots, only the nearest stands for it."""
    near = days.NEAR_END_OF.copy()
    month = near[records.day]
    again = records.same_obligor & (np.diff(month) == 0) & (np.diff(records.day) > 0)
    repeats = np.bincount(month[1:][again] + 1, minlength=days.NEVER + 1)[1:]
    if not repeats.any():
        return month
    rows = np.bincount(records.day, minlength=len(near))
    for end in np.flatnonzero(repeats):
        dates = np.flatnonzero((near == end) & (rows > 0))
        if 2 * repeats[end] > rows[dates].max():
            near[np.delete(dates, np.abs(dates - days.MONTH_END[end]).argmin())] = -1
    return near[records.day]


def _next_default(keys: Ints, defaults: Ints) -> Ints:
    """Each default is the next one for a run of keys, which is short to find: defaults are rare."""
    starts = np.searchsorted(keys, key_of(obligor_in(defaults), np.zeros(1, np.int16)))
    stops = np.searchsorted(keys, defaults)
    starts[1:] = np.maximum(starts[1:], stops[:-1])
    values = np.full(2 * len(defaults) + 1, days.NEVER, np.int16)
    values[1::2] = month_in(defaults)
    edges = np.column_stack([starts, stops]).ravel()
    return np.repeat(values, np.diff(edges, prepend=0, append=len(keys)))
