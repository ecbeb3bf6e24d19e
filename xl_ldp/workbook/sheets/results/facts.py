"""The sheet Facts: what each final PD rests on. The Summary shows one of its rows."""

from collections.abc import Iterator

from xl_ldp.study.backtests import assigned_pd
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.units import pair
from xl_ldp.workbook.blocks import COUNT, FIGURE, SHARE, YEAR, Approximate, Column, Row, Table
from xl_ldp.workbook.sheets.output import OutputSheet, by_portfolio
from xl_ldp.workbook.units import bps

TABLE = Table(
    "ldp_facts_table",
    "Facts",
    {
        "portfolio": Column("Portfolio", 20),
        "first": Column("First year", 6, YEAR),
        "last": Column("Last observed year", 9.5, YEAR),
        "obligors": Column("Obligor-years", 10, COUNT),
        "defaults": Column("Defaults", 8.5, COUNT),
        "model": Column("Class and estimator", 16),
        "correlations": Column("Correlations", 18),
        "confidence": Column("Confidence", 11, SHARE),
        "assigned": Column("Assigned PD (bps)", 9.5, FIGURE),
        "grade_mean": Column("Grades' mean PD (bps)", 9.5, FIGURE),
        "latest_mix": Column("On the latest mix (bps)", 9.5, FIGURE),
        "previous": Column("Last year's final PD (bps)", 10, FIGURE),
        "step": Column("Largest step since", 20),
        "open": Column("Open findings", 8.5, COUNT),
        "accepted": Column("Accepted findings", 9.5, COUNT),
    },
)


def _rows(result: PortfolioResult) -> Iterator[Row]:
    history, settings, chain = result.history, result.settings, result.calibration
    row: Row = {"open": len(result.open_findings), "accepted": len(result.accepted_findings)}
    if chain and result.comparisons:
        row = {
            **row,
            "first": history.years[0],
            "last": result.last_observed_year,
            "obligors": history.counts.obligors,
            "defaults": history.counts.defaults,
            "model": f"{settings.exposure_class}, {settings.estimator}",
            "correlations": f"{result.comparisons.correlations}: {pair(chain.rho, chain.theta)}",
            "confidence": None if chain.confidence is None else Approximate(chain.confidence, 1e-6),
            "assigned": bps(assigned_pd(history)),
            "grade_mean": bps(chain.grade_mean),
            "latest_mix": bps(chain.latest_mix),
        }
    if change := result.change:
        row = {**row, "previous": bps(change.previous_final_pd), "step": change.largest_step()}
    yield row


SHEET = OutputSheet(
    TABLE.sheet,
    "Confidence is the level at which the upper bound equals the final PD. The grades' final PDs "
    "are averaged by obligor-years, and by the latest year's obligors.",
    by_portfolio(TABLE, _rows),
)
