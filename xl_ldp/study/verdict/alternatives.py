"""The rules that work out what another choice of settings would have given."""

from collections.abc import Iterator
from dataclasses import replace

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds
from xl_ldp.estimation.exact.posterior import Posteriors
from xl_ldp.study import findings as kinds
from xl_ldp.study.calibration import calibrate
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.results import Calibration, Correlations
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import in_bps, pair, percent
from xl_ldp.study.verdict.rules import MATERIAL
from xl_ldp.tables.findings import Finding

# Basel's lowest asset correlation for these classes, and with it the time correlation that
# Benjamin, Cathcart and Ryan take.
USUAL_RHO, USUAL_THETA = 0.12, 0.3
_ROUNDING = 1e-6  # the relative error of an exact figure


def findings(
    portfolio: Portfolio, chain: Calibration, used: Correlations, posteriors: Posteriors
) -> Iterator[Finding]:
    settings = portfolio.settings
    low_pair = used == "given" and (chain.rho < USUAL_RHO or chain.theta < USUAL_THETA)
    for kind, applies, rule in (
        (kinds.LEVEL_NOT_REACHED, settings.level > Settings.level, _level),
        (kinds.LOW_CORRELATION, low_pair, _correlations),
        (kinds.EXPERT_BELOW_NEUTRAL, settings.estimator == "expert", _expert),
    ):
        if applies:
            try:
                yield from rule(portfolio, chain, posteriors)
            except ConvergenceError as error:
                yield kinds.RULE_NOT_CHECKED(kind.code, error=error)


def _level(portfolio: Portfolio, chain: Calibration, posteriors: Posteriors) -> Iterator[Finding]:
    counts, settings = portfolio.history.counts, portfolio.settings
    bound = bounds.upper_bound(counts, settings.level, chain.rho, chain.theta, settings.poisson)
    if chain.final_pd < (1 - _ROUNDING) * bound.value:
        reached = "" if chain.confidence is None else f", and reaches only {chain.confidence:.1%}"
        yield kinds.LEVEL_NOT_REACHED(
            level=percent(settings.level),
            final=in_bps(chain.final_pd),
            bound=in_bps(bound.value),
            reached=reached,
        )


def _correlations(
    portfolio: Portfolio, chain: Calibration, posteriors: Posteriors
) -> Iterator[Finding]:
    rho, theta = max(chain.rho, USUAL_RHO), max(chain.theta, USUAL_THETA)
    higher = calibrate(portfolio, rho, theta, posteriors).final_pd
    if higher > (1 + MATERIAL) * chain.final_pd:
        yield kinds.LOW_CORRELATION(
            given=pair(chain.rho, chain.theta),
            usual=pair(rho, theta),
            higher=in_bps(higher),
            final=in_bps(chain.final_pd),
        )


def _expert(portfolio: Portfolio, chain: Calibration, posteriors: Posteriors) -> Iterator[Finding]:
    without_expert = replace(portfolio, settings=replace(portfolio.settings, estimator="neutral"))
    neutral = calibrate(without_expert, chain.rho, chain.theta, posteriors).final_pd
    if neutral > (1 + MATERIAL) * chain.final_pd:
        yield kinds.EXPERT_BELOW_NEUTRAL(final=in_bps(chain.final_pd), neutral=in_bps(neutral))
