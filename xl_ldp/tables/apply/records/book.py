"""Today's book of each portfolio, from its records."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.tables.apply import exposures
from xl_ldp.tables.cohorts import today
from xl_ldp.tables.cohorts.histories import UNRATED_NAME, Cohorts
from xl_ldp.tables.cohorts.timeline import Periods
from xl_ldp.tables.history import Book, History, Holding
from xl_ldp.tables.table import Ints

# Of some records, their exposures and a function that tells where one of these stands.
Exposures = Callable[[Ints], tuple[Array, Callable[[int], str]]]


def with_books(
    histories: Sequence[History],
    cohorts: Cohorts,
    registered: Periods,
    pds: Mapping[tuple[str, str], float],
    read: Exposures | None,
) -> Iterator[History]:
    """`pds` are the assigned ones, by portfolio and grade."""
    now = (
        today.of_events(cohorts, registered) if cohorts.are_events else today.of_snapshots(cohorts)
    )
    obligors, has_grades = np.bincount(now.cells), {h.name: bool(h.grades) for h in histories}
    held: dict[str, dict[int, str]] = {history.name: {} for history in histories}
    for cell in np.flatnonzero(obligors).tolist():
        name, grade = cohorts.names_of(cell)
        if name in held and not (grade == UNRATED_NAME and has_grades[name]):
            held[name][cell] = grade
    order = np.argsort(now.cells_of_records, kind="stable")
    cells = now.cells_of_records[order]
    amounts, place = read(now.records[order]) if read else (np.zeros(0), str)
    for history in histories:
        own = held[history.name]
        span = [min(own), max(own) + 1] if own and read else [0, 0]
        sums, found = exposures.summed(amounts, cells, place, *np.searchsorted(cells, span))
        holdings = tuple(
            Holding(grade, int(obligors[cell]), sums.get(cell), pds.get((history.name, grade)))
            for cell, grade in own.items()
        )
        book = Book(now.date.isoformat(), holdings)
        yield replace(history, book=book).with_findings([*history.findings, *found])
