"""The rows of the Checks sheet. Live formulas use only functions that every spreadsheet has."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.report import layout
from xl_ldp.report.cells import Approximate, Content, Formula, Row, address, stored
from xl_ldp.report.entered import Entered
from xl_ldp.report.layout import BPS, Place
from xl_ldp.report.units import fitted, simulated, spread, unit
from xl_ldp.study.portfolio import MIN_YEARS
from xl_ldp.study.results import Benchmarks, PortfolioResult, Results
from xl_ldp.study.simulation import MIN_EFFECTIVE_SIZE
from xl_ldp.tables.sheet import as_label

PASS, REVIEW, FAIL = "pass", "review", "FAIL"
_EXPECTED, _ACTUAL, _TOLERANCE = (
    layout.CHECKS.headings.index(heading) for heading in ("Expected", "Actual", "Tolerance")
)
_REACH = 7  # standard deviations of the factor


class _Sheet:
    def __init__(self, place: Place) -> None:
        self.place, self.portfolio = place, ""
        self.rows: list[Row] = []

    def add(
        self,
        check: str,
        in_unit: str,
        expected: Content,
        actual: Content,
        tolerance: Content,
        otherwise: str = FAIL,
    ) -> str:
        """Returns the address of the actual value."""
        cells = [
            address(self.place, len(self.rows) + 1, c) for c in (_EXPECTED, _ACTUAL, _TOLERANCE)
        ]
        wanted, found, allowed = (float(stored(x) or 0) for x in (expected, actual, tolerance))
        verdict = Formula(
            f'=IF(IFERROR(ABS({cells[1]}-{cells[0]})<={cells[2]},FALSE),"{PASS}","{otherwise}")',
            PASS if abs(found - wanted) <= allowed else otherwise,
        )
        self.rows.append([self.portfolio, check, in_unit, expected, actual, tolerance, verdict])
        return cells[1]

    def state(self, what: str, in_unit: str, value: float) -> str:
        self.rows.append([self.portfolio, what, in_unit, None, value])
        return address(self.place, len(self.rows), _ACTUAL)


def check_rows(entered: Entered, results: Results, places: Mapping[str, Place]) -> list[Row]:
    sheet, rows_of = _Sheet(places[layout.CHECKS.name]), defaultdict(list)
    for row, values in enumerate(entered.grid[1:], start=1):
        rows_of[as_label(values[0])].append(row)
    first_year = 1
    for result in results.portfolios:
        history, sheet.portfolio = result.history, result.history.name
        years = range(first_year, first_year := first_year + len(history.years))
        if result.error:
            sheet.add("Estimation failed: see the Summary", "count", 0, 1, 0)
        if result.benchmarks is None:
            continue
        totals = []
        for heading, counts in (("Obligors", history.pool_sizes), ("Defaults", history.defaults)):
            source, span = _span(
                entered, rows_of[history.name], heading, sum(counts), years, places
            )
            live = Formula(f"=SUM({span})", sum(counts))
            check = f"Live: total {heading.lower()} on the sheet {source}"
            totals.append(sheet.add(check, "count", sum(counts), live, 0))
        _independent(sheet, result.benchmarks, *totals)
        _one_period(sheet, result, result.benchmarks, results.settings.rho)
        for grids in result.convergence:
            change = Approximate(1e6 * grids.change, 1e6 * grids.tolerance)
            sheet.add(grids.name, "ppm", 0, change, 1e6 * grids.tolerance)
        _monte_carlo(sheet, result)
        for finding, count in _data_findings(result):
            sheet.add(f"Data: {finding}", "count", 0, count, 0, REVIEW)
    return sheet.rows


def _span(
    entered: Entered,
    rows: list[int],
    heading: str,
    total: int,
    years: range,
    places: Mapping[str, Place],
) -> tuple[str, str]:
    """The portfolio's own input cells where a plain sum can take them, else its cells as read."""
    place, column = places[layout.YEARS.name], layout.YEARS.headings.index(heading)
    first, last = years[0], years[-1]
    if rows and heading in entered.grid[0]:
        own = entered.grid[0].index(heading)
        values = (row[own] for row in entered.grid[rows[0] : rows[-1] + 1])
        if sum(value for value in values if isinstance(value, int | float)) == total:
            place, column, first, last = places[layout.HISTORIES.name], own, rows[0], rows[-1]
    title = (
        place.sheet if place.sheet in layout.SHEETS else "'" + place.sheet.replace("'", "''") + "'"
    )
    return place.sheet, f"{title}!{address(place, first, column)}:{address(place, last, column)}"


def _independent(sheet: _Sheet, known: Benchmarks, n: str, k: str) -> None:
    for name, formula, value in (
        (
            f"{known.gamma:.0%} upper bound",
            f"BETAINV({known.gamma},{k}+1,{n}-{k})",
            known.independent_bound,
        ),
        ("neutral Bayesian on (0, 1)", f"({k}+1)/({n}+2)", known.independent_neutral),
        ("conservative Bayesian", f"({k}+1)/({n}+1)", known.independent_conservative),
    ):
        live = Formula(f"={BPS}*{formula}", BPS * value)
        tolerance = max(1e-6 * BPS * value, 1e-4)
        sheet.add(
            f"Live: {name}, if defaults were independent", "bps", BPS * value, live, tolerance
        )


def _one_period(sheet: _Sheet, result: PortfolioResult, known: Benchmarks, rho: float) -> None:
    """The paper's correlated binomial integral, as a trapezoid rule inside one SUMPRODUCT."""
    t = result.history.years.index(known.one_period_year)
    n, k, pd = result.history.pool_sizes[t], result.history.defaults[t], known.one_period_bound
    bound = sheet.state(
        f"{known.gamma:.0%} upper bound of year {known.one_period_year} alone (n {n:,}, k {k:,}), "
        "with the given rho",
        "bps",
        BPS * pd,
    )
    rate = (k + 1) / (n + 2)
    slope = float(model.logit_slope(np.array([special.ndtri(rate)]))[0])
    steps = math.ceil(4 + 1.5 * model.loading(rho) * slope * math.sqrt(n * rate * (1 - rate) + 5))
    points = 2 * _REACH * steps
    x = np.arange(1, points + 1) / steps - _REACH
    given = special.ndtr((special.ndtri(pd) - math.sqrt(rho) * x) / math.sqrt(1 - rho))
    value = np.exp(model.log_normal_density(x)) @ special.betaincc(k + 1, n - k, given) / steps

    factor = f"(ROW(INDEX($A:$A,1):INDEX($A:$A,{points}))/{steps}-{_REACH})"
    chance = f"NORMSDIST((NORMSINV({bound}/{BPS})-SQRT({rho:.15G})*{factor})/SQRT(1-{rho:.15G}))"
    formula = (
        f"=100/{steps}*SUMPRODUCT(NORMDIST({factor},0,1,FALSE),BINOMDIST({k},{n},{chance},TRUE))"
    )
    check = f"Live: chance of at most {k:,} default{'s' * (k != 1)} in that year, at that bound"
    sheet.add(check, "%", round(100 - 100 * known.gamma, 10), Formula(formula, 100 * value), 1e-4)


def _monte_carlo(sheet: _Sheet, result: PortfolioResult) -> None:
    for estimate in result.estimates:
        if estimate.agrees is not None:
            sheet.add(
                f"Monte Carlo against exact: {estimate.label}, {estimate.correlations}",
                unit(estimate),
                fitted(estimate),
                simulated(estimate, estimate.mc_mean),
                spread(estimate, estimate.tolerance),
            )
    sizes = [
        e.effective_sample_size for e in result.estimates if e.effective_sample_size is not None
    ]
    if sizes:
        check = f"Monte Carlo: figures with fewer than {MIN_EFFECTIVE_SIZE} effective draws a run"
        sheet.add(check, "count", 0, sum(size < MIN_EFFECTIVE_SIZE for size in sizes), 0, REVIEW)


def _data_findings(result: PortfolioResult) -> Iterator[tuple[str, int]]:
    history = result.history
    yield f"years short of {MIN_YEARS}", max(MIN_YEARS - history.counts.observed_periods, 0)
    yield "years without obligors", history.pool_sizes.count(0)
    yield "warnings from reading, such as a total that does not add up", len(history.warnings)
