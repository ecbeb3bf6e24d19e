"""The defaults that dropped rows show. Those of events never count, and those of snapshots may."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.records.apply import labels
from xl_ldp.tables.records.apply.dates import Calendar
from xl_ldp.tables.records.apply.records import Sorted, Table
from xl_ldp.tables.records.columns import Ints, Mask
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT
from xl_ldp.tables.records.counting.timeline import NO_KEYS, key_of
from xl_ldp.tables.words import days as months


class Dropped(NamedTuple):
    """Each default is an obligor and a month, as one key."""

    rows: int = 0  # that show a default
    counting: Ints = NO_KEYS  # for an obligor in an earlier cohort
    lost: Ints = NO_KEYS


def dropped_defaults(
    table: Table, dropped: Mask, read: Sorted, calendar: Calendar, years_start: bool
) -> Dropped:
    """`table` has all rows. A snapshot's default counts unless its obligor has a kept row too."""
    if not dropped.any():
        return Dropped()
    in_default = table.states() == IN_DEFAULT
    if status := table.column("status"):
        in_default |= labels.read_flags(status, table.plan)
    dated: Ints = np.zeros(len(dropped), np.int32)
    if column := table.column("default_date"):
        dated = calendar.read_optional(column, None)
    foretold = np.zeros(len(dropped), bool)
    if outcomes := table.column("outcome"):
        foretold = labels.read_flags(outcomes, table.plan)
    showing = dropped & (in_default | foretold | (dated > 0))
    in_default, dated, foretold = in_default[showing], dated[showing], foretold[showing]

    table = replace(table, rows=table.rows.without(~showing, ""))
    are_snapshots, date = table.plan.records == "snapshots", table.column("date")
    assert date
    days = calendar.read(date, table.rows if are_snapshots else None).days
    obligor = read.obligors.numbers_of(table.parts("obligor"), table.rows, check=False)
    counts = np.zeros(len(days), bool)
    if are_snapshots:
        days = months.STANDS_FOR[days]
        counts = ~_has_kept_row(read, obligor, days)
    month = months.MONTH_OF[days] - (12 if years_start else 0)
    shown = key_of(obligor, month), key_of(obligor, months.MONTH_OF[dated])
    in_default &= days > 0

    def keys(rows: Mask) -> Ints:
        return np.union1d(shown[0][rows & in_default], shown[1][rows & (dated > 0)])

    ahead = key_of(obligor, month + 12)[foretold & ~in_default & (dated == 0)]
    return Dropped(len(days), keys(counts), np.union1d(keys(~counts), ahead))


def _has_kept_row(read: Sorted, obligor: Ints, days: Ints) -> Mask:
    records = read.records.of(obligor)
    width = len(months.STANDS_FOR)
    kept = records.obligor.astype(np.int64) * width + months.STANDS_FOR[records.day]
    return np.isin(obligor.astype(np.int64) * width + days, kept)
