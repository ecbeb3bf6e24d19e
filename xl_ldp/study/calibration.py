"""The chain from a history to the PD that a bank files (EBA/GL/2017/16, paragraphs 36 to 47).

correction    = where there is no default, half a one over the obligor-years, at most the headline
best estimate = long-run average + correction + adjustments, at least 0
margin C      = max(headline - long-run average, z(level) x the average's standard deviation)
                - correction
final PD      = max(best estimate + margins A, B and C, floor), at most 1

With a benchmark, the correction leads to its estimate, and margin C on to its prudent PD.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from scipy import special

from xl_ldp.estimation.averages import average_sd, long_run_average
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds
from xl_ldp.estimation.exact.posterior import Posterior, Posteriors
from xl_ldp.estimation.inputs import MAX_RHO
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.study.appendix import Block, exact_block
from xl_ldp.study.borrowing.ratio import borrowed
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.results import Amount, Calibration, Category, GradeResult
from xl_ldp.tables.history import History

DEFAULTS_IF_NONE = 0.5


def _headline(
    portfolio: Portfolio, rho: float, theta: float, posteriors: Posteriors, capped: bool
) -> float:
    counts, settings = portfolio.history.counts, portfolio.settings
    if settings.estimator == "bound":
        return bounds.upper_bound(counts, settings.level, rho, theta, settings.poisson).value
    if settings.estimator == "expert":
        return posteriors(counts, 1.0, rho, theta, settings.expert).mean().value
    neutral = posteriors(counts, settings.u, rho, theta)
    prior = CONSERVATIVE if settings.estimator == "conservative" else NEUTRAL
    return (neutral if capped else neutral.uncapped).under(prior).mean().value


def calibrate(
    portfolio: Portfolio, rho: float, theta: float, posteriors: Posteriors, capped: bool = True
) -> Calibration:
    counts, settings = portfolio.history.counts, portfolio.settings
    headline = _headline(portfolio, rho, theta, posteriors, capped)
    average = long_run_average(counts.n, counts.k)
    sd = average_sd(counts.n, average, rho, theta)
    sampling = float(special.ndtri(settings.level)) * sd
    if portfolio.benchmark:
        found = borrowed(portfolio, portfolio.benchmark, rho, theta)
        correction = found.estimate - average
        margin_c = max(found.prudent, average) - found.estimate
    else:
        rules = portfolio.earlier_rules
        assumed = rules.defaults_if_none if rules else DEFAULTS_IF_NONE
        correction = 0.0 if counts.defaults else min(assumed / counts.obligors, headline)
        margin_c = max(headline - average, sampling) - correction

    def amounts(category: Category, base: float) -> list[Amount]:
        return [
            Amount(category, m.size, m.relative, m.reason, m.size * (base if m.relative else 1))
            for m in portfolio.margins
            if m.category == category
        ]

    adjustments = amounts("adjustment", average)
    best = min(max(average + correction + _total(adjustments), 0.0), 1.0)
    # With C in their base, relative margins do not vanish where there are no defaults.
    a, b = amounts("A", best + margin_c), amounts("B", best + margin_c)
    before_floor = min(best + _total(a) + _total(b) + margin_c, 1.0)
    final = max(before_floor, settings.floor)
    return Calibration(
        long_run_average=average,
        correction=correction,
        adjustment=_total(adjustments),
        best_estimate=best,
        margin_a=_total(a),
        margin_b=_total(b),
        margin_c=margin_c,
        before_floor=before_floor,
        floor=settings.floor,
        final_pd=final,
        risk_weight=settings.risk_weight(final),
        risk_weight_best_estimate=settings.risk_weight(best),
        headline=headline,
        rho=rho,
        theta=theta,
        average_sd=sd,
        sampling_margin=sampling,
        entries=(*adjustments, *a, *b),
    )


def _total(amounts: Sequence[Amount]) -> float:
    return sum((entry.amount for entry in amounts), 0.0)


def as_estimated(
    portfolio: Portfolio, block: Block, posteriors: Posteriors
) -> tuple[Calibration | None, str | None]:
    """The chain under the estimated correlations, and what keeps their rho from use."""
    if block.fit and block.fit.rho is None:
        return None, "is not identified"
    if not block.failure:
        with suppress(ConvergenceError):
            chain = calibrate(portfolio, *block.pair, posteriors)
            return chain, "lies on a boundary" if chain.rho in (0, MAX_RHO) else None
    return None, "cannot be computed"


def final_chain(portfolio: Portfolio) -> Calibration:
    """The chain to the final PD that a study would give, without the rest of the study."""
    settings, posteriors = portfolio.settings, cache(Posterior)
    if settings.correlations == "estimated":
        # The whole block, since a study keeps the given correlations if any part of it fails.
        block = exact_block(portfolio.history.counts, "estimated", settings, posteriors)
        chain, why_not = as_estimated(portfolio, block, posteriors)
        if chain and not why_not:
            return chain
    return calibrate(portfolio, settings.rho, settings.theta, posteriors)


def with_grades(chain: Calibration, grades: Sequence[GradeResult], history: History) -> Calibration:
    """The risk weight is concave in the PD, so that of the mean PD would overstate it."""
    held = [grade for grade in grades if grade.obligor_years]
    if not held:
        return chain
    latest = history.todays_book.holdings or history.latest_cohort.holdings
    pds = {grade.name: grade.final_pd for grade in grades}
    all_years = [grade.obligor_years for grade in held]
    return replace(
        chain,
        risk_weight=_mean([grade.risk_weight for grade in held], all_years),
        risk_weight_best_estimate=_mean([g.risk_weight_best_estimate for g in held], all_years),
        grade_mean=_mean([grade.final_pd for grade in held], all_years),
        latest_mix=_mean([pds[h.grade] for h in latest], [h.obligors for h in latest]),
    )


def _mean(values: Sequence[float | None], weights: Sequence[int]) -> float | None:
    if None in values or not any(weights):
        return None
    return sum(w * (value or 0) for w, value in zip(weights, values, strict=True)) / sum(weights)


def average_over(history: History, years: Sequence[int]) -> float:
    chosen = [t for t, year in enumerate(history.years) if year in years]
    n, k = ([counts[t] for t in chosen] for counts in (history.pool_sizes, history.defaults))
    return long_run_average(n, k)
