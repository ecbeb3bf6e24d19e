"""The sheet Results: the figures of the paper's appendices, and each Monte Carlo run."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from xl_ldp.estimation.monte_carlo.draws import Simulated
from xl_ldp.study import simulation
from xl_ldp.study.appendix import CORRELATIONS
from xl_ldp.study.results import Correlations, Estimate, PortfolioResult, Results
from xl_ldp.study.settings import MAX_RUNS, Settings
from xl_ldp.study.units import scale, unit
from xl_ldp.workbook.blocks import Approximate, Block, Column, Row, Table, Value
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.sheets.output import (
    PORTFOLIO,
    Blocks,
    OutputSheet,
    Report,
    by_portfolio,
    fitted,
    simulated,
    spread,
)
from xl_ldp.workbook.styles import COUNT, FINE, SCALE_FOR_8_POINTS, Page

_LABELS = {
    "portfolio": PORTFOLIO,
    "correlations": Column("Correlations", 13),
    "figure": Column("Figure", 27),
    "unit": Column("Unit", 6),
}
TABLE = Table(
    "ldp_results",
    "Results",
    {
        **_LABELS,
        "exact": Column("Exact", 12, "#,##0.000"),
        "mean": Column("Monte Carlo mean", 12, "#,##0.000"),
        "sd": Column("Standard deviation", 11, FINE),
        "effective": Column("Effective draws a run", 11, COUNT),
        "note": Column("Note", 20),
    },
)
RUNS = Table(
    "ldp_run_values",
    TABLE.sheet,
    _LABELS,
    spare=tuple(Column(f"Run {run + 1}", 10, "#,##0.000") for run in range(MAX_RUNS)),
    left=TABLE.next_left,
    title="Each Monte Carlo run's own value",
)
_Stored = Mapping[tuple[Value, ...], list[float]]  # by portfolio, correlations and figure


def _labels(estimate: Estimate) -> Row:
    return {
        "correlations": estimate.correlations,
        "figure": estimate.label,
        "unit": unit(estimate.is_correlation),
    }


def _rows(result: PortfolioResult) -> Iterator[Row]:
    for estimate in result.estimates:
        size = estimate.effective_sample_size
        yield {
            **_labels(estimate),
            "exact": fitted(estimate),
            "mean": simulated(estimate, estimate.mc_mean),
            "sd": spread(estimate, estimate.mc_sd),
            "effective": None if size is None else Approximate(size, 0.01 * size),
            "note": "Engines disagree" if estimate.agrees is False else estimate.note,
        }


def _runs(report: Report) -> Block:
    settings, each = report.results.settings, report.results.portfolios
    runs = RUNS.spare[: settings.runs if settings.monte_carlo and each else 0]
    lines = (
        [
            *RUNS.line({"portfolio": result.history.name, **_labels(estimate)}),
            *(simulated(estimate, run) for run in estimate.mc_runs),
        ]
        for result in each
        for estimate in result.estimates
        if estimate.mc_runs
    )
    return Block.of(RUNS, [[*RUNS.headings, *(run.heading for run in runs)], *lines])


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[RUNS], wraps=False)
    page.put_table(blocks[TABLE])
    page.sheet.set_print_scale(SCALE_FOR_8_POINTS)
    page.sheet.set_v_pagebreaks([RUNS.left])


def with_stored_runs(exact: Results, settings: Settings, names: Mapping[str, Named]) -> Results:
    """A saved report's Monte Carlo figures, without simulating. Means, standard deviations and
    tolerances are worked out again, so that an altered one shows."""
    values, sizes = (
        _numbers(names[RUNS.name], "Run "),
        _numbers(names[TABLE.name], "Effective draws"),
    )
    studied = {result.history.name for result in exact.portfolios if not result.error}
    studied |= {str(name) for name, *_ in values if name}  # `exact` may have only some

    def compared(result: PortfolioResult) -> PortfolioResult:
        result = replace(result, settings=replace(result.settings, monte_carlo=True))
        if result.error:
            return result
        own = _runs_of(result, settings.runs, values, sizes)
        return simulation.compare(result, own, settings, len(studied))

    return replace(exact, settings=settings, portfolios=tuple(map(compared, exact.portfolios)))


def _numbers(table: Named, heading_starts: str) -> _Stored:
    header, *rows = table.grid
    columns = [i for i, heading in enumerate(header) if str(heading).startswith(heading_starts)]
    return {
        tuple(row[: TABLE.position("unit")]): [
            v for i in columns if isinstance(v := row[i], int | float)
        ]
        for row in rows
    }


def _runs_of(
    result: PortfolioResult, count: int, values: _Stored, sizes: _Stored
) -> dict[Correlations, list[simulation.RunValues]]:
    runs: dict[Correlations, list[simulation.RunValues]] = {
        correlations: [{} for _ in range(count)] for correlations in CORRELATIONS
    }
    for estimate in result.estimates:
        label = result.history.name, estimate.correlations, estimate.label
        size = sum(sizes.get(label, []))
        for run, shown in zip(runs[estimate.correlations], values.get(label, []), strict=False):
            value = shown / scale(estimate.is_correlation)
            run[estimate.quantity, estimate.gamma] = Simulated(value, size)
    return runs


SHEET = OutputSheet(
    TABLE.sheet,
    "The figures of the paper's appendices. The standard deviation is that of the runs' mean.",
    {**by_portfolio(TABLE, _rows), RUNS: _runs},
    _draw,
)
