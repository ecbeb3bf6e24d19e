"""What stands behind a portfolio's headline PD, and the estimates that challenge it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import special

from xl_ldp.estimation.errors import ConvergenceError, InputError
from xl_ldp.estimation.estimators import variations
from xl_ldp.estimation.exact import profile
from xl_ldp.estimation.exact.likelihood_bounds import likelihood_bounds
from xl_ldp.estimation.exact.posterior import Posterior, Posteriors
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.priors import CONSERVATIVE, JEFFREYS, NEUTRAL
from xl_ldp.estimation.results import Fit, Interval
from xl_ldp.study import book
from xl_ldp.study.appendix import Block
from xl_ldp.study.calibration import calibrate
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.grades.order import Order
from xl_ldp.study.grades.pds import final_pds
from xl_ldp.study.settings import Settings
from xl_ldp.study.supporting import Case, Evidence, LikelihoodBound, PriorMean
from xl_ldp.study.units import percent
from xl_ldp.tables.findings import Finding

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
INTERVAL_LEVEL = 0.95
DENSITY_POINTS = 41

Item = TypeVar("Item")


def study_evidence(
    portfolio: Portfolio,
    order: Order,
    fit: Fit | None,
    used: Block,
    posteriors: Posteriors,
    remarks: list[Finding],
) -> Evidence:
    """`fit` estimates both correlations, and `used` has those of the final PD. A piece that
    cannot be computed is left out, with a remark."""
    counts, settings, (rho, theta) = portfolio.history.counts, portfolio.settings, used.pair
    belief = posteriors(counts, settings.u, rho, theta)

    def attempt(what: str, compute: Callable[[], Iterable[Item]]) -> tuple[Item, ...]:
        try:
            return tuple(compute())
        except InputError:
            why = f"Full accuracy was not reached for {what}. The final PD is not affected."
            remarks.append(flag("figures_missing", f"Part of the evidence is missing. {why}"))
            return ()

    def prior_means() -> Iterator[PriorMean]:
        weak = {"neutral": NEUTRAL, "conservative": CONSERVATIVE, "jeffreys": JEFFREYS}
        for name, prior in weak.items():
            yield PriorMean(name, belief.under(prior).mean().value)
        if expert := settings.expert:
            yield PriorMean("expert", posteriors(counts, 1.0, rho, theta, expert).mean().value)

    return Evidence(
        attempt("the quantiles", lambda: [(level, belief.quantile(level)) for level in QUANTILES]),
        attempt("the density", lambda: _density(belief)),
        tuple(_intervals(counts, fit)) if fit else (),
        attempt("the point-in-time PDs", belief.point_in_time),
        attempt("the sensitivity", lambda: _sensitivity(portfolio, order, used, posteriors)),
        attempt("the other priors", prior_means),
        attempt("the likelihood bounds", lambda: _likelihood_bounds(counts, used, settings)),
    )


def _sensitivity(
    portfolio: Portfolio, order: Order, used: Block, posteriors: Posteriors
) -> Iterator[Case]:
    """The grades keep their counts, so one more default moves their level and not their shape."""
    history, settings = portfolio.history, portfolio.settings

    def case(label: str, changed: Portfolio, rho: float, theta: float) -> Case:
        chain = calibrate(changed, rho, theta, posteriors)
        held = book.at_final_pds(changed, final_pds(changed, order, chain))
        capital = (held.rwa_final, held.risk_weight_final) if held else (None, None)
        return Case(label, rho, theta, chain.headline, chain.final_pd, *capital)

    for label, counts, rho, theta in variations(history.counts, *used.pair):
        varied = replace(portfolio, history=replace(history, defaults=counts.k))
        yield case(label, varied, rho, theta)
    for estimator, label in _estimators(settings).items():
        if estimator != settings.estimator and not portfolio.benchmark:
            other = replace(portfolio, settings=replace(settings, estimator=estimator))
            with suppress(InputError):  # the other entries may not allow it
                yield case(f"Estimator: {label}", other, *used.pair)


def _estimators(settings: Settings) -> dict[str, str]:
    return {
        "neutral": "neutral Bayesian",
        "conservative": "conservative Bayesian",
        "bound": f"upper bound at {percent(settings.level)}",
    } | ({"expert": "the expert's prior"} if settings.expert else {})


def _intervals(counts: Counts, fit: Fit) -> Iterator[Interval]:
    """They belong to the fit of both correlations, whose limits are no finding."""
    for parameter in profile.PARAMETERS:
        with suppress(ConvergenceError):
            yield profile.profile_interval(counts, fit, parameter, INTERVAL_LEVEL)


def _density(belief: Posterior) -> Iterable[tuple[float, float]]:
    ends = special.ndtri([belief.quantile(0.0005), belief.quantile(0.995)])
    pds = special.ndtr(np.linspace(ends[0], ends[1], DENSITY_POINTS)).tolist()
    return zip(pds, belief.density(pds), strict=True)


def _likelihood_bounds(
    counts: Counts, used: Block, settings: Settings
) -> Iterator[LikelihoodBound]:
    """One for each confidence bound that has a match. With defaults, a likelihood bound is the
    upper end of a two-sided interval."""
    levels = {g: round(2 * g - 1, 15) if counts.defaults else g for g in settings.gammas}
    levels = {gamma: level for gamma, level in levels.items() if level > 0}
    pds = likelihood_bounds(counts, [*levels.values()], *used.pair) if levels else []
    for (gamma, level), pd in zip(levels.items(), pds, strict=True):
        yield LikelihoodBound(level, pd, gamma, used.values["upper_bound", gamma].value)
