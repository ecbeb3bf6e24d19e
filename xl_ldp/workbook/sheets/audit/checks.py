"""The sheet Checks. Live formulas use only functions that every spreadsheet has."""

import math
from collections import defaultdict

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.simulation import MIN_EFFECTIVE_SIZE
from xl_ldp.study.supporting import ClosedForms
from xl_ldp.study.units import BPS, unit
from xl_ldp.study.verdict.rules import MIN_YEARS
from xl_ldp.tables.history import History
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import (
    Approximate,
    Block,
    Column,
    Content,
    Formula,
    Row,
    Table,
    stored,
)
from xl_ldp.workbook.input_sheets import histories
from xl_ldp.workbook.sheets import workings
from xl_ldp.workbook.sheets.audit.chain_checks import chain_checks
from xl_ldp.workbook.sheets.output import (
    PORTFOLIO,
    Blocks,
    OutputSheet,
    Report,
    fitted,
    reference,
    simulated,
    spread,
)
from xl_ldp.workbook.sheets.results import benchmark, calibration, grades
from xl_ldp.workbook.styles import COUNT, FINE, Page

TABLE = Table(
    "ldp_checks",
    "Checks",
    {
        "portfolio": PORTFOLIO,
        "check": Column("Check", 64),
        "unit": Column("Unit", 8),
        "expected": Column("Expected", 17, FINE),
        "actual": Column("Actual", 17, FINE),
        "tolerance": Column("Tolerance", 11, FINE),
        "verdict": Column("Verdict", 9),
    },
)
PASS, REMARK, FAIL = "pass", "remark", "FAIL"
_FIGURES = "expected", "actual", "tolerance"
_REACH = 7  # standard deviations of the factor


class _Sheet:
    def __init__(self, report: Report) -> None:
        self.place, self.portfolio = report.place(TABLE), ""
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
        cells = {key: self._next(key) for key in _FIGURES}
        wanted, found, allowed = (float(stored(x) or 0) for x in (expected, actual, tolerance))
        close = "ABS({actual}-{expected})<={tolerance}".format(**cells)
        verdict = Formula(
            f'=IF(IFERROR({close},FALSE),"{PASS}","{otherwise}")',
            PASS if abs(found - wanted) <= allowed else otherwise,
        )
        return self.state(
            check, in_unit, actual, expected=expected, tolerance=tolerance, verdict=verdict
        )

    def state(self, what: str, in_unit: str, value: Content, **more: Content) -> str:
        address = self._next("actual")
        self.rows.append(
            {"portfolio": self.portfolio, "check": what, "unit": in_unit, "actual": value, **more}
        )
        return address

    def _next(self, key: str) -> str:
        return self.place.address(len(self.rows) + 1, TABLE.position(key))


def _fill(report: Report) -> Block:
    sheet, rows_of = _Sheet(report), defaultdict(list)
    for row, values in enumerate(report.inputs.grid[1:], start=1):
        rows_of[as_label(values[histories.TABLE.position("portfolio")])].append(row)
    ends: dict[Table, int] = defaultdict(lambda: 1)
    for result in report.results.portfolios:
        history, sheet.portfolio = result.history, result.history.name
        own = {}
        for table, rows in (
            (workings.YEARS, history.years),
            (grades.TABLE, result.grades),
            (calibration.TABLE, [*calibration.rows(result)]),
            (benchmark.TABLE, [*benchmark.rows(result)]),
        ):
            own[table] = range(ends[table], ends[table] + len(rows))
            ends[table] = own[table].stop
        if result.error:
            sheet.add("Estimation failed: see the Summary", "count", 0, 1, 0)
        if result.closed_forms is None:
            continue
        totals = []
        sums = {"obligors": sum(history.pool_sizes), "defaults": sum(history.defaults)}
        for key, total in sums.items():
            source, span = _span(report, rows_of[history.name], key, total, own[workings.YEARS])
            check, live = (
                f"Live: total {key} on the sheet {source}",
                Formula(f"=SUM({span})", total),
            )
            totals.append(sheet.add(check, "count", total, live, 0))
        for check, in_unit, expected, actual, tolerance in chain_checks(report, result, own):
            sheet.add(f"Live: {check}", in_unit, expected, actual, tolerance)
        _independent(sheet, result.closed_forms, *totals)
        _one_period(sheet, result, result.closed_forms, result.settings.rho)
        for grids in result.convergence:
            change = Approximate(1e6 * grids.change, 1e6 * grids.tolerance)
            sheet.add(grids.name, "ppm", 0, change, 1e6 * grids.tolerance)
        _monte_carlo(sheet, result)
        _data(sheet, result.history)
    return TABLE.block(sheet.rows)


def _span(report: Report, rows: list[int], key: str, total: int, read: range) -> tuple[str, str]:
    """The portfolio's own input cells where a plain sum can take them, else its cells as read."""
    grid, heading = report.inputs.grid, histories.TABLE.columns[key].heading
    if rows and heading in grid[0]:
        place, own = report.place(histories.TABLE), grid[0].index(heading)
        values = (row[own] for row in grid[rows[0] : rows[-1] + 1])
        if sum(value for value in values if isinstance(value, int | float)) == total:
            return place.sheet, reference(place, own, rows[0], rows[-1])
    return report.place(workings.YEARS).sheet, report.cells(workings.YEARS, key, read[0], read[-1])


def _independent(sheet: _Sheet, known: ClosedForms, n: str, k: str) -> None:
    bound = f"BETAINV({known.gamma},{k}+1,{n}-{k})"
    for name, formula, value in (
        (f"{known.gamma:.0%} upper bound", bound, known.independent_bound),
        ("neutral Bayesian on (0, 1)", f"({k}+1)/({n}+2)", known.independent_neutral),
        ("conservative Bayesian", f"({k}+1)/({n}+1)", known.independent_conservative),
    ):
        check = f"Live: {name}, if defaults were independent"
        live = Formula(f"={BPS}*{formula}", BPS * value)
        sheet.add(check, "bps", BPS * value, live, max(1e-6 * BPS * value, 1e-4))


def _one_period(sheet: _Sheet, result: PortfolioResult, known: ClosedForms, rho: float) -> None:
    """The paper's correlated binomial integral, as a trapezoid rule inside one SUMPRODUCT."""
    t = result.history.years.index(known.one_period_year)
    n, k, pd = result.history.pool_sizes[t], result.history.defaults[t], known.one_period_bound
    what = f"{known.gamma:.0%} upper bound of year {known.one_period_year} alone"
    bound = sheet.state(f"{what} (n {n:,}, k {k:,}), with the given rho", "bps", BPS * pd)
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
                unit(estimate.is_correlation),
                fitted(estimate),
                simulated(estimate, estimate.mc_mean),
                spread(estimate, estimate.tolerance),
            )
    sizes = [
        e.effective_sample_size for e in result.estimates if e.effective_sample_size is not None
    ]
    if sizes:
        check = f"Monte Carlo: figures with fewer than {MIN_EFFECTIVE_SIZE} effective draws a run"
        sheet.add(check, "count", 0, sum(size < MIN_EFFECTIVE_SIZE for size in sizes), 0, REMARK)


def _data(sheet: _Sheet, history: History) -> None:
    warnings = sum(not finding.is_guess for finding in history.findings)
    for what, count in (
        (f"years short of {MIN_YEARS}", max(MIN_YEARS - history.counts.observed_periods, 0)),
        ("years without obligors", history.pool_sizes.count(0)),
        ("warnings from reading, such as a total that does not add up", warnings),
    ):
        sheet.add(f"Data: {what}", "count", 0, count, 0, REMARK)


def tally(block: Block) -> Formula:
    """For the Summary. It follows the live checks, which the verdicts cannot."""
    verdicts = TABLE.index("verdict")
    passed, failed = (f'COUNTIF({verdicts},"{kind}")' for kind in (PASS, FAIL))
    good, none = "The arithmetic passes all {} checks.", "No checks yet."
    bad = "NOT ALL CHECKS PASS: {} failed. See Checks."
    if_good, if_bad = good.format(f'"&{passed}&"'), bad.format(f'"&{failed}&"')
    formula = f'=IF({failed}>0,"{if_bad}",IF({passed}>0,"{if_good}","{none}"))'
    passes, failures = map(block.column("verdict").count, (PASS, FAIL))
    if failures:
        return Formula(formula, bad.format(failures))
    return Formula(formula, good.format(passes) if passes else none)


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.mark(TABLE, _FIGURES, '=OR({unit}="count",N({expected})>=100000)', {"num_format": COUNT})
    for verdict, colour in {PASS: styles.GREEN, REMARK: styles.AMBER, FAIL: styles.RED}.items():
        style = {"font_color": colour, "bold": verdict != PASS}
        page.mark(TABLE, ["verdict"], f'={{verdict}}="{verdict}"', style)


SHEET = OutputSheet(
    TABLE.sheet,
    "Figures marked live are recomputed here by plain formulas, without xl-ldp.",
    {TABLE: _fill},
    _draw,
)
