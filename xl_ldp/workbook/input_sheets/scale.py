"""The sheet Scale: the master scale, the PDs that the bank uses now, and a benchmark's grades."""

from collections.abc import Iterable, Iterator, Mapping

from xl_ldp.estimation.errors import RangeError
from xl_ldp.study.entries import Assigned
from xl_ldp.study.units import BPS
from xl_ldp.tables.history import History
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.blocks import FIGURE, Row
from xl_ldp.workbook.input_sheets.fields import Field, as_cell, from_bps
from xl_ldp.workbook.input_sheets.lists import Line, ListSheet
from xl_ldp.workbook.names import Named

SHEET = ListSheet(
    "ldp_assigned_table",
    "Scale",
    "Every grade of your master scale gets a PD. The PDs that you use now are back-tested.",
    Field("portfolio", "Portfolio", "Blank for the master scale. A named row beats it.", width=28),
    Field("grade", "Grade", "Best first. Blank for a whole portfolio.", width=24),
    Field(
        "pd",
        "Assigned PD (bps)",
        "Optional. 6 is 0.06%.",
        (0.01, BPS),
        width=20,
        number_format=FIGURE,
    ),
    Field("benchmark_grade", "Benchmark grade", "Optional. Its match in the benchmark.", width=24),
)
KEY = ("portfolio", "grade")


def is_master(row: Row) -> bool:
    return not as_label(row.get("portfolio")).strip() and bool(as_label(row.get("grade")).strip())


def read(line: Line) -> Assigned:
    master, mapped = is_master(line.values), line.text("benchmark_grade")
    entry = line.text("portfolio"), line.cells, line.text("grade")
    if line.values["pd"] is None and (master or mapped):
        return Assigned(*entry, None, mapped)
    place = f"The assigned PD ({line.cells['pd']})"
    pd = from_bps(line.values["pd"], place)
    if not (0 < pd < 1 or (master and pd == 1)):
        raise RangeError(
            f"{place} is {line.text('pd')} bps, which is impossible. Give a PD above 0 and below "
            "10,000 bps."
        )
    return Assigned(*entry, pd, mapped)


def rows(given: object, unnamed: str | None = None) -> Iterator[Row]:
    """For the `assigned` of `run_study`: by portfolio, one PD or one for each grade."""
    for name, pds in given.items() if isinstance(given, Mapping) else [(None, given)]:
        for grade, pd in pds.items() if isinstance(pds, Mapping) else [(None, pds)]:
            owner = as_cell(name) or (unnamed if grade else None)
            yield {"portfolio": owner, "grade": as_cell(grade), "pd": as_cell(pd, True)}


def rows_of(histories: Iterable[History]) -> Iterator[Row]:
    """Those that came with the data."""
    for history in histories:
        pds = {"": history.assigned_pd, **{g.name: g.assigned_pd for g in history.grades}}
        for held in history.book.holdings if history.book and history.grades else ():
            pds.setdefault(held.grade, held.assigned_pd)
        yield from rows({history.name: {g: pd for g, pd in pds.items() if pd is not None}})


def migrated(old: Named, only_portfolio: str | None) -> Named:
    """The sheet Assigned PDs of formats 2 and 3, where a blank portfolio meant the only one."""
    header, *lines = old.values()
    at = header.index("Portfolio") if "Portfolio" in header else 0
    for line in lines:
        if line[at] is None and any(value is not None for value in line):
            line[at] = only_portfolio
    return SHEET.with_later_column(Named(old.place, [header, *lines]))
