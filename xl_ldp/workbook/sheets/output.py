"""What every sheet of output declares, what it is filled from, and the units of its figures.

A figure comes with how closely another machine repeats it, where that is less than usual.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from xl_ldp.study.results import Estimate, PortfolioResult, Results
from xl_ldp.study.units import BPS, scale
from xl_ldp.workbook.blocks import EXACT_TOLERANCE, Approximate, Block, Column, Place, Row, Table
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.styles import Page

PORTFOLIO = Column("Portfolio", 28)
_SEARCHED = 2e-5  # a Monte Carlo search ends where rounding lets it


@dataclass(frozen=True)
class Report:
    """An empty template's results have no portfolios."""

    inputs: Inputs
    results: Results
    moved: Mapping[str, Place]  # where tables now stand, by name

    def place(self, table: Table) -> Place:
        return self.moved.get(table.name, table.place)

    def cells(self, table: Table, key: str, first: int, last: int | None = None) -> str:
        """A reference for formulas to rows of one column. The header is row 0."""
        return reference(self.place(table), table.position(key), first, last)


def reference(place: Place, column: int, first: int, last: int | None = None) -> str:
    ends = [place.address(row, column) for row in (first, last) if row is not None]
    plain = place.sheet.isascii() and place.sheet.isalpha() and len(place.sheet) > 2
    title = place.sheet if plain else "'" + place.sheet.replace("'", "''") + "'"
    return f"{title}!{':'.join(ends)}"


Fill = Callable[[Report], Block]
Blocks = dict[Table, Block]
Rows = Callable[[PortfolioResult], Iterable[Row]]


@dataclass(frozen=True)
class OutputSheet:
    name: str
    about: str
    tables: Mapping[Table, Fill]
    draw: Callable[[Page, Blocks], None]
    optional: bool = False  # left out of a report that has no rows for it


def by_portfolio(table: Table, rows: Rows) -> dict[Table, Fill]:
    """A table that lists each portfolio's rows under its name."""

    def fill(report: Report) -> Block:
        return table.block(
            {"portfolio": result.history.name, **row}
            for result in report.results.portfolios
            for row in rows(result)
        )

    return {table: fill}


def sheet_of(
    table: Table, rows: Rows, draw: Callable[[Page, Blocks], None], optional: bool = False
) -> OutputSheet:
    """One that has just such a table."""
    return OutputSheet(table.sheet, table.about, by_portfolio(table, rows), draw, optional)


def bps(pd: float | None) -> float | None:
    return None if pd is None else BPS * pd


def beside(difference: float, pd: float) -> Approximate:
    """In bps, a figure that is only as exact as the PD from which it was subtracted."""
    return Approximate(BPS * difference, EXACT_TOLERANCE * BPS * max(pd, abs(difference)))


def chance(p_value: float | None) -> Approximate | None:
    return None if p_value is None else Approximate(p_value, 1e-5 * p_value + 1e-12)


def rise(change: float | None) -> Approximate | None:
    """A ratio less 1, which may be 0."""
    return None if change is None else Approximate(change, 1e-5 * (1 + abs(change)))


def weight(risk_weight: float | None, factor: int = 1) -> float | str:
    return "n/a" if risk_weight is None else factor * risk_weight


def in_unit(value: float | None, is_correlation: bool, tolerance: float) -> Approximate | None:
    """The tolerance is relative for a PD, and absolute for a correlation, which may be 0."""
    if value is None:
        return None
    shown = scale(is_correlation) * value
    return Approximate(shown, tolerance * (100 if is_correlation else shown))


def fitted(estimate: Estimate) -> Approximate | None:
    return in_unit(estimate.exact, estimate.is_correlation, EXACT_TOLERANCE)


def simulated(estimate: Estimate, value: float | None) -> Approximate | None:
    return in_unit(value, estimate.is_correlation, _SEARCHED)


def spread(estimate: Estimate, value: float | None) -> Approximate | None:
    """A standard deviation, or a multiple of one."""
    mean = in_unit(estimate.mc_mean, estimate.is_correlation, EXACT_TOLERANCE)
    if value is None or mean is None:
        return None
    shown = scale(estimate.is_correlation) * value
    return Approximate(shown, 0.01 * shown + mean.tolerance)
