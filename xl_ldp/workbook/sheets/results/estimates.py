"""The sheet Results: the figures of the paper's appendices, and each Monte Carlo run."""

from collections.abc import Iterator

from xl_ldp.study.results import Estimate, PortfolioResult
from xl_ldp.study.settings import MAX_RUNS
from xl_ldp.study.units import unit
from xl_ldp.workbook.blocks import Approximate, Block, Column, Row, Table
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


SHEET = OutputSheet(
    TABLE.sheet,
    "The figures of the paper's appendices. The standard deviation is that of the runs' mean.",
    {**by_portfolio(TABLE, _rows), RUNS: _runs},
    _draw,
)
