"""The sheet Workings: tables that feed the charts, the checks and the Summary, side by side."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from xl_ldp.study.backtests import assigned_pd
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.review import years
from xl_ldp.study.units import BPS, pair
from xl_ldp.workbook.blocks import Approximate, Column, Content, Row, Table
from xl_ldp.workbook.input_sheets.entries import OWN
from xl_ldp.workbook.input_sheets.settings import setting_cells
from xl_ldp.workbook.sheets.output import PORTFOLIO, Blocks, OutputSheet, bps, by_portfolio
from xl_ldp.workbook.styles import COUNT, FIGURE, SHARE, YEAR, Page

NAME = "Workings"
APPLIED = Table(
    "ldp_applied_table",
    NAME,
    {
        "portfolio": PORTFOLIO,
        **{key: Column(field.label, 15) for key, field in OWN.items()},
        "pair": Column("Correlations used", 30),
        "own": Column("Its own settings", 30),
    },
    title="What each portfolio used",
)
FACTS = Table(
    "ldp_facts_table",
    NAME,
    {
        "portfolio": PORTFOLIO,
        "first": Column("First year", 10, YEAR),
        "last": Column("Last observed year", 10, YEAR),
        "obligors": Column("Obligor-years", 10, COUNT),
        "defaults": Column("Defaults", 10, COUNT),
        "model": Column("Class and estimator", 26),
        "correlations": Column("Correlations", 36),
        "confidence": Column("Confidence", 11, SHARE),
        "assigned": Column("Assigned PD (bps)", 10, FIGURE),
        "grade_mean": Column("Grades' mean PD (bps)", 10, FIGURE),
        "latest_mix": Column("On the latest mix (bps)", 10, FIGURE),
        "previous": Column("Last year's final PD (bps)", 10, FIGURE),
        "step": Column("Largest step since", 32),
        "open": Column("Open findings", 10, COUNT),
        "accepted": Column("Accepted findings", 10, COUNT),
    },
    left=APPLIED.next_left,
    title="Facts",
)
YEARS = Table(
    "ldp_years",
    NAME,
    {
        "portfolio": PORTFOLIO,
        "year": Column("Year", 8, YEAR),
        "obligors": Column("Obligors", 13, COUNT),
        "defaults": Column("Defaults", 10, COUNT),
        "rate": Column("Default rate (bps)", 10, FIGURE),
        "point_in_time": Column("Point-in-time PD (bps)", 10, FIGURE),
    },
    left=FACTS.next_left,
    title="The history as it was read, and each year's expected PD given all the data",
)
POINTS = Table(
    "ldp_points",
    NAME,
    {
        "portfolio": Column("Charts of", 28),
        "year": Column("Year", 8, YEAR),
        "point_in_time": Column("Point-in-time PD", 10, FIGURE),
        "headline": Column("Headline PD", 10, FIGURE),
        "observed_year": Column("Observed year", 10, YEAR),
        "rate": Column("Default rate", 10, FIGURE),
        "pd": Column("PD", 10, FIGURE),
        "density": Column("Density (% per bp)", 10, "#,##0.000"),
        "marker": Column("Headline marker", 10, "#,##0.000"),
        "level": Column("Level (%)", 8, FIGURE),
        "bound": Column("Upper bound", 10, FIGURE),
        "constrained": Column("Constrained Bayesian", 12, FIGURE),
        "conservative": Column("Conservative Bayesian", 13, FIGURE),
    },
    left=YEARS.next_left,
    title="The points of the charts on the sheet Evidence, in bps",
)


def _applied(result: PortfolioResult) -> Iterator[Row]:
    chain, others, settings = result.calibration, result.comparisons, result.settings
    if chain and others:
        cells = setting_cells(settings)
        yield {
            **{key: cells[key] for key in OWN},
            "pair": f"{others.correlations}: {pair(chain.rho, chain.theta)}",
            "own": ", ".join(sorted(settings.own)) or "none",
        }


def _facts(result: PortfolioResult) -> Iterator[Row]:
    history, settings, chain = result.history, result.settings, result.calibration
    row: Row = {"open": len(result.open_findings), "accepted": len(result.accepted_findings)}
    if chain and result.comparisons:
        row = {
            **row,
            "first": history.years[0],
            "last": max(result.history.observed_years, default=None),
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


def _years(result: PortfolioResult) -> Iterator[Row]:
    history = result.history
    pds = result.evidence.point_in_time if result.evidence else ()
    for t, year in enumerate(history.years):
        n, k = history.pool_sizes[t], history.defaults[t]
        yield {
            "year": year,
            "obligors": n,
            "defaults": k,
            "rate": bps(k / n if n else None),
            "point_in_time": bps(pds[t] if pds else None),
        }


def _points(result: PortfolioResult) -> Iterator[Row]:
    """A column with a single value is a level line."""
    if result.headline is None or result.evidence is None or result.comparisons is None:
        return
    history, evidence = result.history, result.evidence
    observed = years.observed(history)
    used = [e for e in result.estimates if e.correlations == result.comparisons.correlations]
    bounds = {100 * e.gamma: bps(e.exact) for e in used if e.gamma is not None}
    exact = {e.quantity: bps(e.exact) for e in used}
    densities = [100 * density / BPS for _, density in evidence.density]
    peak = max(densities, default=0.0)

    series: dict[str, Sequence[Content]] = {
        "year": history.years,
        "point_in_time": [bps(pd) for pd in evidence.point_in_time],
        "headline": [bps(result.headline.pd)],
        "observed_year": [*observed],
        "rate": [bps(k / n) for n, k in observed.values()],
        "pd": [bps(pd) for pd, _ in evidence.density],
        "density": [Approximate(density, 1e-5 * peak) for density in densities],
        "marker": [0.0, Approximate(peak, 1e-5 * peak)],
        "level": [*bounds],
        "bound": [*bounds.values()],
        "constrained": [exact.get("constrained_bayes")],
        "conservative": [exact.get("conservative_bayes")],
    }
    for points in zip_longest(*series.values()):
        yield dict(zip(series, points, strict=True))


def _draw(page: Page, blocks: Blocks) -> None:
    for table in SHEET.tables:
        page.put_table(blocks[table], wraps=False)
    page.sheet.freeze_panes(APPLIED.header_row + 1, 0)
    page.sheet.print_area(0, 0, 2, 7)


SHEET = OutputSheet(
    NAME,
    "These tables feed the other sheets. They stand side by side, and are not printed.",
    by_portfolio(APPLIED, _applied)
    | by_portfolio(FACTS, _facts)
    | by_portfolio(YEARS, _years)
    | by_portfolio(POINTS, _points),
    _draw,
)
