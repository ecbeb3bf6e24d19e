"""The exact study of one portfolio: its estimates, headline, evidence and warnings."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from xl_ldp.estimation import closed_form, evidence
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds, posterior, profile
from xl_ldp.estimation.exact.convergence import TOLERANCE
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.records import Fit
from xl_ldp.study import appendix
from xl_ldp.study.grades import study_grades
from xl_ldp.study.results import Benchmarks, Check, Evidence, Headline, PortfolioResult
from xl_ldp.study.settings import Settings
from xl_ldp.tables.history import History

MIN_YEARS = 5
CAP_EFFECT = 0.01
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
INTERVAL_LEVEL = 0.95
DENSITY_POINTS = 61
BENCHMARK_LEVEL = 0.9

Item = TypeVar("Item")


def study_portfolio(history: History, settings: Settings) -> PortfolioResult:
    counts = history.counts
    given = appendix.exact_block(counts, "given", settings)
    estimated = appendix.exact_block(counts, "estimated", settings)
    blocks = estimated, given
    warnings = [*history.warnings, *_history_warnings(history)]
    for block in blocks:
        warnings += _block_warnings(counts, block, settings)

    pd, naive = given.values["neutral_bayes", None].value, counts.defaults / counts.obligors
    level = bounds.confidence_level(counts, pd, settings.rho, settings.theta, settings.poisson)
    found = _evidence(counts, estimated.fit, settings, warnings)
    grades, grade_order = study_grades(history, settings, pd, warnings)
    return PortfolioResult(
        history,
        tuple(figure for block in blocks for figure in block.estimates(settings)),
        Headline(pd, max(pd, settings.floor), naive, pd - naive, level),
        found,
        _benchmarks(history, counts, settings),
        tuple(_convergence(block, settings) for block in blocks if block.values),
        grades,
        grade_order,
        tuple(warnings),
    )


def _history_warnings(history: History) -> Iterator[str]:
    gaps = [year for year, n in zip(history.years, history.pool_sizes, strict=True) if n == 0]
    observed = len(history.years) - len(gaps)
    if observed < MIN_YEARS:
        yield (
            f"The history has only {observed} observed year{'s' * (observed > 1)}, shorter than "
            "the five years that the IRB approach asks for. Add years if you can."
        )
    if gaps:
        listed = ", ".join(map(str, gaps[:8])) + (", ..." if len(gaps) > 8 else "")
        yield f"No obligors in {listed}: treated as a gap, in which nothing is observed."


def _block_warnings(counts: Counts, block: appendix.Block, settings: Settings) -> Iterator[str]:
    if block.failure:
        yield f"Some figures with estimated correlations are missing. {block.failure}"
    if block.fit is None:
        return
    if block.fit.notes:
        missing = " There are no bounds or Bayesian estimates with estimated correlations."
        yield " ".join(block.fit.notes) + missing * (block.fit.rho is None)
    if block.fit.rho is None or block.failure:
        return
    lowered = []
    for kind in ("neutral", "conservative"):
        capped = block.values[f"{kind}_bayes", None].value
        correlations = block.fit.rho, block.fit.theta or 0.0
        free = posterior.mean(counts, 1.0, *correlations, kind == "conservative").value
        if capped < (1 - CAP_EFFECT) * free:
            lowered.append(
                f"the {kind} estimate by {1 - capped / free:.1%} (from {1e4 * free:,.2f} bps)"
            )
    if lowered:
        yield (
            f"With {block.correlations} correlations, the cap u = {settings.u:g} lowers "
            f"{' and '.join(lowered)}. Raise u unless you know that the PD is below it."
        )


def _convergence(block: appendix.Block, settings: Settings) -> Check:
    """The figure that moved most between the last two grids."""
    shown = {(e.quantity, e.gamma): e for e in block.estimates(settings)}
    figure = max(
        (figure for figure in block.values if figure in shown),
        key=lambda figure: abs(block.values[figure].coarser / block.values[figure].value - 1),
    )
    value, coarser = block.values[figure]
    name = f"{shown[figure].label}, {block.correlations} correlations"
    return Check(name, coarser, value, TOLERANCE * value)


def _evidence(counts: Counts, fit: Fit | None, settings: Settings, warnings: list[str]) -> Evidence:
    """A piece that cannot be computed is left out, with a warning."""
    model = settings.u, settings.rho, settings.theta
    belief = posterior.Posterior(counts, *model)

    def attempt(compute: Callable[[], Sequence[Item]]) -> tuple[Item, ...]:
        try:
            return tuple(compute())
        except ConvergenceError as error:
            warnings.append(f"Part of the evidence is missing. {error}")
            return ()

    def density() -> list[tuple[float, float]]:
        pds = np.linspace(0, min(_round_up(belief.quantile(0.995)), settings.u), DENSITY_POINTS)
        pds[0] = 1e-4 * pds[1]  # at 0 itself the density is only a limit
        return list(zip([0.0, *pds[1:].tolist()], belief.density(pds.tolist()), strict=True))

    return Evidence(
        attempt(lambda: [(level, belief.quantile(level)) for level in QUANTILES]),
        attempt(density),
        attempt(
            lambda: [
                profile.profile_interval(counts, fit, parameter, INTERVAL_LEVEL)
                for parameter in profile.PARAMETERS
                if fit
            ]
        ),
        attempt(belief.point_in_time),
        attempt(lambda: evidence.sensitivity(counts.n, counts.k, *model)),
    )


def _round_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value) - 1) * 3
    return math.ceil(value / unit) * unit


def _benchmarks(history: History, counts: Counts, settings: Settings) -> Benchmarks:
    n, k, last = counts.obligors, counts.defaults, counts.last_with_survivor
    one_year = Counts((counts.n[last],), (counts.k[last],))
    return Benchmarks(
        BENCHMARK_LEVEL,
        closed_form.upper_bound(n, k, BENCHMARK_LEVEL),
        closed_form.posterior_mean(n, k, 1.0, conservative=False),
        closed_form.posterior_mean(n, k, 1.0, conservative=True),
        history.years[last],
        bounds.upper_bound(one_year, BENCHMARK_LEVEL, settings.rho, 0.0, poisson=False).value,
    )
