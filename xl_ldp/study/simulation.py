"""The appendix's figures by Monte Carlo, run by run, and their comparison with the exact ones."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from scipy import special

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.monte_carlo.draws import Run, Simulated
from xl_ldp.estimation.monte_carlo.likelihood import Hill
from xl_ldp.estimation.monte_carlo.samplers import Sampler
from xl_ldp.study import appendix
from xl_ldp.study.appendix import CONSTRAINING_LEVEL, CORRELATIONS, Figure
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.results import Correlations, Estimate, PortfolioResult
from xl_ldp.study.settings import Settings
from xl_ldp.tables.findings import Finding

MIN_EFFECTIVE_SIZE = 100
FALSE_ALARM = 0.001  # the chance that a whole study warns although both engines are right

RunValues = dict[Figure, Simulated]
Runs = Mapping[Correlations, Sequence[RunValues]]
RunBlocks = dict[Correlations, RunValues]  # one run's figures, under each pair of correlations
Hills = Mapping[Correlations, Sequence[Hill]]


def _sampler(counts: Counts, settings: Settings, run: int) -> Sampler:
    return Sampler(counts, Run(settings.seed, run, settings.draws), settings.sampler == "plain")


def scout(portfolio: Portfolio) -> Hills:
    settings = portfolio.settings
    sampler = _sampler(portfolio.history.counts, settings, 0)
    return {c: sampler.scout(*appendix.fixed_correlations(c, settings)) for c in CORRELATIONS}


def fit_run(counts: Counts, settings: Settings, hills: Hills, run: int) -> RunBlocks:
    sampler = _sampler(counts, settings, run)
    blocks: RunBlocks = {}
    for correlations in CORRELATIONS:
        rho, theta = appendix.fixed_correlations(correlations, settings)
        fit, size = sampler.max_likelihood(rho, theta, hills[correlations])
        blocks[correlations] = {
            figure: Simulated(value, size)
            for figure, value in appendix.fitted_values(fit).items()
            if value is not None
        }
    return blocks


def estimate_run(
    counts: Counts, settings: Settings, fits: Sequence[RunBlocks], run: int
) -> RunBlocks:
    """The run's fit with its estimates. It goes on with its own fit, so that standard deviations
    include the fit's error. The paper goes on with the mean of the fits instead."""
    sampler = _sampler(counts, settings, run)
    used = fits if settings.sampler == "plain" else [fits[run]]
    blocks = dict(fits[run])
    for correlations in CORRELATIONS:
        fitted = [fit[correlations] for fit in used]
        rhos = [block["ml_rho", None].value for block in fitted if ("ml_rho", None) in block]
        thetas = [block["ml_theta", None].value for block in fitted if ("ml_theta", None) in block]
        if rhos:
            pair = statistics.mean(rhos), statistics.mean(thetas or [0.0])
            blocks[correlations] = blocks[correlations] | _estimates(sampler, settings, *pair)
    return blocks


def _estimates(sampler: Sampler, settings: Settings, rho: float, theta: float) -> RunValues:
    gammas = sorted({*settings.gammas, CONSTRAINING_LEVEL})
    bounds = sampler.upper_bounds(gammas, rho, theta, settings.poisson)
    values: RunValues = {("upper_bound", g): b for g, b in zip(gammas, bounds, strict=True)}
    neutral, conservative = sampler.posterior_means(settings.u, rho, theta)
    cap = values["upper_bound", CONSTRAINING_LEVEL].value
    constrained, _ = sampler.posterior_means(cap, rho, theta)
    return values | {
        ("neutral_bayes", None): neutral,
        ("conservative_bayes", None): conservative,
        ("constrained_bayes", None): constrained,
    }


def with_runs(
    result: PortfolioResult,
    runs: Sequence[RunBlocks] | InputError,
    settings: Settings,
    portfolios: int,
) -> PortfolioResult:
    if isinstance(runs, InputError):
        return result.with_error(f"The Monte Carlo run failed. {runs}")
    return compare(
        result, {c: [run[c] for run in runs] for c in CORRELATIONS}, settings, portfolios
    )


def compare(
    result: PortfolioResult, runs: Runs, settings: Settings, portfolios: int
) -> PortfolioResult:
    """Bonferroni's rule shares the false alarm among all figures of all portfolios."""
    share = FALSE_ALARM / (len(result.estimates) * portfolios)
    allowed = -float(special.stdtrit(settings.runs - 1, share / 2))
    estimates = tuple(_summarise(e, runs[e.correlations], allowed) for e in result.estimates)
    remedy = "Use the importance sampler" if settings.sampler == "plain" else "Raise the draws"
    findings = *_disagreement(estimates, remedy), *_thin_samples(estimates, remedy)
    return replace(result, estimates=estimates).with_findings(*findings)


def _summarise(estimate: Estimate, runs: Sequence[RunValues], allowed: float) -> Estimate:
    figure = estimate.quantity, estimate.gamma
    if not all(figure in run for run in runs):
        return estimate
    values = tuple(run[figure].value for run in runs)
    mean, sd = statistics.mean(values), statistics.stdev(values) / math.sqrt(len(values))
    # The searches stop short of the last digits, which shows where the runs do not vary.
    stopping = 2e-4 if estimate.is_correlation else 1e-4 * mean
    return replace(
        estimate,
        mc_mean=mean,
        mc_sd=sd,
        mc_runs=values,
        effective_sample_size=statistics.fmean(run[figure].effective_size for run in runs),
        tolerance=None if estimate.exact is None else allowed * sd + stopping,
    )


def _listed(figures: Sequence[Estimate]) -> str:
    names = "; ".join(f"{e.label}, {e.correlations} correlations" for e in figures[:2])
    return names + (f"; and {len(figures) - 2} more" if len(figures) > 2 else "")


def _disagreement(estimates: Sequence[Estimate], remedy: str) -> Iterator[Finding]:
    if apart := [estimate for estimate in estimates if estimate.agrees is False]:
        text = f"Monte Carlo and the exact engine disagree beyond sampling error: {_listed(apart)}."
        yield flag("engines_disagree", f"{text} {remedy}, and report it if they still disagree.")


def _thin_samples(estimates: Sequence[Estimate], remedy: str) -> Iterator[Finding]:
    sizes = {e: size for e in estimates if (size := e.effective_sample_size) is not None}
    if thin := sorted((e for e in sizes if sizes[e] < MIN_EFFECTIVE_SIZE), key=sizes.__getitem__):
        yield flag(
            "few_draws",
            f"The effective sample size is as low as {sizes[thin[0]]:.1f} a run, too small to "
            f"trust the Monte Carlo mean or its standard deviation: {_listed(thin)}. {remedy}.",
        )
