"""Who is in the pool on the last date of the records, or on `until`."""

import datetime
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.cohorts.histories import Cohorts
from xl_ldp.tables.cohorts.spells import in_pool
from xl_ldp.tables.cohorts.timeline import Periods, month_end_shown
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words import days


class Today(NamedTuple):
    date: datetime.date
    cells: Ints  # each obligor's portfolio and grade
    records: Ints  # those that have their exposures
    cells_of_records: Ints


def of_events(cohorts: Cohorts, registered: Periods) -> Today:
    """Each obligor's latest row holds. Spells will not do, since the date may be mid-month."""
    records, day = cohorts.records, cohorts.coverage.last_day
    known = records.day <= day
    latest = np.flatnonzero(known & ~np.append(records.same_obligor & known[1:], False))
    held, month = records.take(latest), days.MONTH_OF[day]
    uncured = (registered.first <= month) & (month < registered.stop)
    stays = in_pool(held.state) & ~np.isin(held.obligor, registered.obligor[uncured])
    if held.end_day is not None:
        stays &= held.end_day >= day
    if (dates := records.default_day) is not None:
        last_default = np.zeros(records.obligor.max() + 1, dates.dtype)
        np.maximum.at(last_default, records.obligor, np.where(dates <= day, dates, 0))
        stays &= last_default[held.obligor] < held.day
    cells = cohorts.cell_of(held.portfolio[stays], held.state[stays])
    return Today(days.as_date(day), cells, latest[stays], cells)


def of_snapshots(cohorts: Cohorts) -> Today:
    """Each facility that has not ended counts, in its obligor's grade."""
    records, spells, coverage = cohorts.records, cohorts.timeline.spells, cohorts.coverage
    last_day = days.day_number(min(cohorts.plan.until or datetime.date.max, datetime.date.today()))
    month = int(np.flatnonzero(coverage.shown[: days.MONTH_OF[last_day + 1]])[-1])
    held = spells.where((spells.first == month) & in_pool(spells.state))
    rows = np.flatnonzero(days.NEAR_END_OF[records.day] == month)
    near = records.take(rows)
    counts = (month_end_shown(near) == month) & np.isin(near.obligor, held.obligor)
    if near.end_day is not None:
        counts &= near.end_day >= days.STANDS_FOR[near.day]
    cells = cohorts.cell_of(held.portfolio, held.state)
    owners = np.searchsorted(held.obligor, near.obligor[counts])
    return Today(days.end_of(month), cells, rows[counts], cells[owners])
