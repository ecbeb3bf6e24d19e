"""The points of one portfolio's charts, in the columns of `layout.POINTS`."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from xl_ldp.report import layout
from xl_ldp.report.cells import Approximate, Content, Row
from xl_ldp.report.layout import BPS
from xl_ldp.report.units import bps
from xl_ldp.study.results import PortfolioResult


def point_rows(result: PortfolioResult) -> Iterator[Row]:
    """A column with a single value is a level line."""
    if result.headline is None or result.evidence is None:
        return
    history, evidence = result.history, result.evidence
    counts = zip(history.years, history.pool_sizes, history.defaults, strict=True)
    observed = [(year, k / n) for year, n, k in counts if n]
    given = [estimate for estimate in result.estimates if estimate.correlations == "given"]
    bounds = [(100 * e.gamma, e.exact) for e in given if e.gamma is not None]
    densities = [100 * density / BPS for _, density in evidence.density]
    peak = max(densities, default=0.0)
    grades = list(enumerate(result.grades, start=1))
    with_defaults = [(number, grade.observed_rate) for number, grade in grades if grade.defaults]

    series: dict[str, Sequence[Content]] = {
        "Year": history.years,
        "Point-in-time PD": [bps(pd) for pd in evidence.point_in_time],
        "Headline PD": [bps(result.headline.pd)],
        "Observed year": [year for year, _ in observed],
        "Default rate": [bps(rate) for _, rate in observed],
        "PD": [bps(pd) for pd, _ in evidence.density],
        "Density (% per bp)": [Approximate(density, 1e-5 * peak) for density in densities],
        "Headline marker": [0.0, Approximate(peak, 1e-5 * peak)],
        "Level (%)": [level for level, _ in bounds],
        "Upper bound": [bps(bound) for _, bound in bounds],
        "Constrained Bayesian": [bps(e.exact) for e in given if e.quantity == "constrained_bayes"],
        "Conservative Bayesian": [
            bps(e.exact) for e in given if e.quantity == "conservative_bayes"
        ],
        "Grade no.": [number for number, _ in grades],
        "Most prudent PD": [bps(grade.most_prudent) for _, grade in grades],
        "Scaled PD": [bps(grade.scaled) for _, grade in grades],
        "Grade with defaults": [number for number, _ in with_defaults],
        "Observed rate": [bps(rate) for _, rate in with_defaults],
    }
    for points in zip_longest(*(series[heading] for heading in layout.POINTS.headings[1:])):
        yield [history.name, *points]
