"""The defaults that dropped rows show. Those of events never count, and those of snapshots may."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.apply.records.dates import Calendar
from xl_ldp.tables.apply.records.obligors import identify, numbers_among
from xl_ldp.tables.apply.records.ordered import Ordered
from xl_ldp.tables.apply.records.rows import Rows
from xl_ldp.tables.cohorts.spells import IN_DEFAULT
from xl_ldp.tables.cohorts.timeline import NO_KEYS, key_of
from xl_ldp.tables.table import Ints, Mask
from xl_ldp.tables.words import days


class Dropped(NamedTuple):
    """Each default is an obligor and a month, as one key."""

    rows: int = 0  # that show a default
    counting: Ints = NO_KEYS  # for an obligor in an earlier cohort
    lost: Ints = NO_KEYS


def dropped_defaults(rows: Rows, read: Ordered, calendar: Calendar, at_start: bool) -> Dropped:
    """Of the dropped `rows`. A snapshot's default counts unless its obligor has a kept row too."""
    in_default = (rows.states() == IN_DEFAULT) | rows.flags(rows.column("status"))
    foretold = rows.flags(rows.column("outcome"))
    dated: Ints = np.zeros(len(foretold), np.int32)
    if column := rows.column("default_date"):
        dated = calendar.read(column, None, optional=True)
    if not (showing := in_default | foretold | (dated > 0)).any():
        return Dropped()
    in_default, dated, foretold = in_default[showing], dated[showing], foretold[showing]

    rows, are_snapshots = (
        replace(rows, table=rows.table.take(showing)),
        rows.plan.records != "events",
    )
    day = calendar.read(rows.dates, rows.table if are_snapshots else None)
    names = identify(rows.parts("obligor"), rows.table, rows.plan, checked=False)
    obligor = numbers_among(read.obligors, names)
    day = days.STANDS_FOR[day] if are_snapshots else day
    counts = are_snapshots & ~_has_kept_row(read, obligor, day)
    month = days.MONTH_OF[day] - (12 if at_start else 0)
    in_default &= day > 0

    def keys(chosen: Mask) -> Ints:
        by_date = key_of(obligor, days.MONTH_OF[dated])[chosen & (dated > 0)]
        return np.union1d(key_of(obligor, month)[chosen & in_default], by_date)

    ahead = key_of(obligor, month + 12)[foretold & ~in_default & (dated == 0)]
    return Dropped(len(day), keys(counts), np.union1d(keys(~counts), ahead))


def _has_kept_row(read: Ordered, obligor: Ints, day: Ints) -> Mask:
    records, width = read.records.of(obligor), len(days.STANDS_FOR)
    kept = records.obligor.astype(np.int64) * width + days.STANDS_FOR[records.day]
    return np.isin(obligor.astype(np.int64) * width + day, kept)
