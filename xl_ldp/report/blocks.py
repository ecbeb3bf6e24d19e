"""The contents of every result table. The file writer and the ribbon both write just these."""

import datetime
import platform
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version

from xl_ldp.report import layout
from xl_ldp.report.cells import Approximate, Block, Content, Formula, Named, Row, address
from xl_ldp.report.checks import check_rows
from xl_ldp.report.entered import Entered, setting_cells
from xl_ldp.report.layout import BPS, Place
from xl_ldp.report.points import point_rows
from xl_ldp.report.units import bps, fitted, in_unit, simulated, spread, unit
from xl_ldp.study.portfolio import INTERVAL_LEVEL
from xl_ldp.study.results import Estimate, PortfolioResult, Results
from xl_ldp.study.settings import Settings
from xl_ldp.version import __version__


def result_blocks(
    entered: Entered, results: Results | None, names: Mapping[str, Named] | None = None
) -> list[Block]:
    """`names` says where the tables now stand. Without results, the empty template's blocks."""
    if results is None:
        return [
            *(Block.of(table, []) for table in layout.RESULT_TABLES),
            Block.of(layout.USED, [[item.label] for item in layout.SETTINGS]),
            Block.of(layout.SNAPSHOT, [], layout.HISTORIES.headings),
            Block.of(layout.RECORD, [[item] for item in layout.RECORD_ITEMS]),
        ]
    places = layout.PLACES | {name: named.place for name, named in (names or {}).items()}
    settings, each = results.settings, results.portfolios
    runs = layout.run_headings(settings.runs * settings.monte_carlo)
    grid: Sequence[Row] = entered.grid
    return [
        Block.of(layout.SUMMARY, (_summary_row(result, settings) for result in each)),
        Block.of(layout.RESULTS, (_result_row(r, e) for r in each for e in r.estimates)),
        Block.of(layout.GRADES, (row for r in each for row in _grade_rows(r, settings))),
        Block.of(layout.EVIDENCE, (row for result in each for row in _evidence_rows(result))),
        Block.of(layout.YEARS, (row for result in each for row in _year_rows(result))),
        Block.of(layout.CHECKS, check_rows(entered, results, places)),
        Block.of(
            layout.RUNS,
            (_runs_row(r, e) for r in each for e in r.estimates if e.mc_runs),
            [*layout.RUNS.headings, *runs],
        ),
        Block.of(layout.POINTS, (row for result in each for row in point_rows(result))),
        Block.of(layout.USED, _used_rows(entered, settings, places[layout.USED.name])),
        Block.of(layout.SNAPSHOT, grid[1:], grid[0]),
        Block.of(layout.RECORD, _record_rows(entered, settings)),
    ]


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}%"


def _summary_row(result: PortfolioResult, settings: Settings) -> Row:
    failure = [f"FAILED. {result.error}"] if result.error else []
    warnings = "\n".join([*failure, *result.warnings]) or "None"
    if (headline := result.headline) is None:
        return [result.history.name, *[None] * 6, warnings]
    return [
        result.history.name,
        *map(bps, (headline.pd, headline.floored_pd, headline.naive)),
        Approximate(BPS * headline.margin, 1e-6 * BPS * headline.pd),
        Approximate(headline.confidence_level, 1e-6),
        f"Given: rho {_percent(settings.rho)}, theta {_percent(settings.theta)}",
        warnings,
    ]


def _labels(result: PortfolioResult, estimate: Estimate) -> Row:
    return [result.history.name, estimate.correlations, estimate.label, unit(estimate)]


def _result_row(result: PortfolioResult, estimate: Estimate) -> Row:
    size = estimate.effective_sample_size
    return [
        *_labels(result, estimate),
        fitted(estimate),
        simulated(estimate, estimate.mc_mean),
        spread(estimate, estimate.mc_sd),
        None if size is None else Approximate(size, 0.01 * size),
        "Engines disagree" if estimate.agrees is False else estimate.note,
    ]


def _runs_row(result: PortfolioResult, estimate: Estimate) -> Row:
    return [*_labels(result, estimate), *(simulated(estimate, run) for run in estimate.mc_runs)]


def _grade_rows(result: PortfolioResult, settings: Settings) -> Iterator[Row]:
    about = f"{result.grade_order} Confidence level {_percent(settings.grade_gamma)}."
    for number, grade in enumerate(result.grades, start=1):
        yield [
            *(result.history.name, number, grade.name, grade.obligor_years, grade.defaults),
            *map(bps, (grade.observed_rate, grade.most_prudent, grade.scaled, grade.floored)),
            " ".join(filter(None, (about * (number == 1), grade.note))),
        ]


def _evidence_rows(result: PortfolioResult) -> Iterator[Row]:
    if result.evidence is None or result.headline is None:
        return
    name, headline = result.history.name, result.headline.pd

    def against(pd: float) -> Row:
        return ["bps", bps(pd), None, None, Approximate(pd / headline - 1, 1e-5 * pd / headline)]

    for level, pd in result.evidence.quantiles:
        case = f"The PD is lower with probability {_percent(level)}"
        yield [name, "Posterior quantile", case, *against(pd)]
    for interval in result.evidence.intervals:
        is_pd = interval.parameter == "pd"
        case = "PD" if is_pd else interval.parameter
        case += (
            ": not identified" if interval.estimate is None else ", with the other two estimated"
        )
        ends = (
            in_unit(x, not is_pd, 1e-4) for x in (interval.estimate, interval.lower, interval.upper)
        )
        topic = f"{_percent(INTERVAL_LEVEL)} profile-likelihood interval"
        yield [name, topic, case, "bps" if is_pd else "%", *ends]
    for scenario in result.evidence.sensitivity:
        case = f"{scenario.label}: rho {_percent(scenario.rho)}, theta {_percent(scenario.theta)}"
        yield [name, "Sensitivity of the headline", case, *against(scenario.pd)]


def _year_rows(result: PortfolioResult) -> Iterator[Row]:
    history = result.history
    pds = result.evidence.point_in_time if result.evidence else ()
    for t, year in enumerate(history.years):
        n, k = history.pool_sizes[t], history.defaults[t]
        yield [history.name, year, n, k, bps(k / n if n else None), bps(pds[t] if pds else None)]


def _used_rows(entered: Entered, settings: Settings, place: Place) -> Iterator[Row]:
    used = setting_cells(settings)
    for row, item in enumerate(layout.SETTINGS, start=1):
        same = f'=IF(IFERROR(EXACT({item.name},{address(place, row, 1)}),FALSE),"same","changed")'
        typed = entered.fields.get(item.key)
        source = "default" if typed is None else "entered"
        yield [item.label, typed, used[item.key], source, Formula(same, "same")]


def _record_rows(entered: Entered, settings: Settings) -> list[Row]:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    python = f"Python {platform.python_version()}"
    values: list[Content] = [
        f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M:%S}",
        f"xl-ldp {__version__}, {python}, {libraries}, {platform.system()}",
        "yes" if settings.monte_carlo else "no",
        entered.digest,
    ]
    return [list(pair) for pair in zip(layout.RECORD_ITEMS, values, strict=True)]
