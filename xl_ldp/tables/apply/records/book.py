"""Today's book of each portfolio, with its exposures and its grades' assigned PDs."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.tables import kinds
from xl_ldp.tables.apply import exposures
from xl_ldp.tables.apply.assigned import as_fraction
from xl_ldp.tables.apply.records.rows import Rows
from xl_ldp.tables.cohorts.histories import UNRATED_NAME, Cohorts
from xl_ldp.tables.cohorts.spells import in_pool
from xl_ldp.tables.cohorts.timeline import Periods, month_end_shown
from xl_ldp.tables.history import Book, History, Holding
from xl_ldp.tables.table import Column, Ints
from xl_ldp.tables.words import days
from xl_ldp.tables.words.amounts import as_amounts, of_plain_bytes
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.tables.words.values import is_missing


class _Today(NamedTuple):
    """Who is in the pool on the last date of the records, or on `until`."""

    date: datetime.date
    cells: Ints  # each obligor's portfolio and grade
    records: Ints  # those that have their exposures
    cells_of_records: Ints


def with_books(
    histories: Sequence[History], cohorts: Cohorts, registered: Periods, rows: Rows, order: Ints
) -> Iterator[History]:
    """`order` gives each record's row."""
    now = _of_events(cohorts, registered) if cohorts.are_events else _of_snapshots(cohorts)
    pds, obligors = _assigned_pds(rows, order, cohorts), np.bincount(now.cells)
    held: dict[str, dict[int, str]] = {name: {} for name in cohorts.names}
    for cell in np.flatnonzero(obligors).tolist():
        name, grade = cohorts.names_of(cell)
        held[name][cell] = grade
    by_cell = np.argsort(now.cells_of_records, kind="stable")
    cells, places = now.cells_of_records[by_cell], order[now.records[by_cell]]
    column = rows.uncoded.column if rows.uncoded else rows.column("exposure")
    column = column if rows.plan.columns.get("exposure") else None
    amounts = _amounts(rows, column, places) if column else np.zeros(0)

    def place(at: int) -> str:
        return rows.table.place(places[at], rows.dates)

    for history in histories:
        name = history.name
        own = {c: x for c, x in held[name].items() if not (x == UNRATED_NAME and history.grades)}
        span = [min(own), max(own) + 1] if own and column else [0, 0]
        sums, found = exposures.summed(amounts, cells, place, *np.searchsorted(cells, span))
        holdings = tuple(
            Holding(grade, int(obligors[cell]), sums.get(cell), pds.get((name, grade)))
            for cell, grade in own.items()
        )
        book = Book(now.date.isoformat(), holdings)
        grades = tuple(replace(g, assigned_pd=pds.get((name, g.name))) for g in history.grades)
        whole = replace(history, grades=grades, assigned_pd=pds.get((name, "")), book=book)
        yield whole.with_findings(found)


def _of_events(cohorts: Cohorts, registered: Periods) -> _Today:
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
    return _Today(days.as_date(day), cells, latest[stays], cells)


def _of_snapshots(cohorts: Cohorts) -> _Today:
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
    return _Today(days.end_of(month), cells, rows[counts], cells[owners])


def _amounts(rows: Rows, column: Column, places: Ints) -> Array:
    if not rows.uncoded:
        return as_amounts([column.values[code] for code in column.codes[places].tolist()])
    missing, texts = {*(rows.plan.missing or ())}, np.asarray(column.values)
    by_number = np.zeros(rows.uncoded.rows[-1] + 1, np.int32)
    by_number[rows.uncoded.rows] = np.arange(len(texts), dtype=np.int32)
    own = texts[by_number[rows.table.rows[places]]]
    if not any(map(is_number, missing)) and (amounts := of_plain_bytes(own)) is not None:
        return amounts
    return as_amounts([None if x in missing else x for x in map(bytes.decode, own.tolist())])


def _assigned_pds(rows: Rows, order: Ints, cohorts: Cohorts) -> dict[tuple[str, str], float]:
    """By portfolio and grade, the mean over its rows of the latest date."""
    if (column := rows.column("assigned_pd")) is None:
        return {}
    given = ~column.where(is_missing)[order] & in_pool(cohorts.records.state)
    records, places, table = cohorts.records.take(given), order[given], rows.table
    cells = cohorts.cell_of(records.portfolio, records.state)
    grades = Column("", cells, range(cells.max(initial=0) + 1))
    if not grades.determines(column.take(places)):
        rows.account.findings.append(kinds.CHANGING_PDS())
    last_days = np.zeros(len(grades.values), records.day.dtype)
    np.maximum.at(last_days, cells, records.day)
    latest = records.day == last_days[cells]
    places, cells, percents = places[latest], cells[latest], table.sheet.percents
    shown = None if percents is None else any(c == column.position for _, c in percents)
    _, firsts, codes = np.unique(column.codes[places], return_index=True, return_inverse=True)
    fractions = [
        as_fraction(column.at(row), table.place(row, column), column.heading, shown, rows.account)
        for row in places[firsts]
    ]
    sums, sizes = np.bincount(cells, np.take(fractions, codes)), np.bincount(cells)
    return {cohorts.names_of(c): round(float(sums[c] / sizes[c]), 15) for c in np.unique(cells)}
