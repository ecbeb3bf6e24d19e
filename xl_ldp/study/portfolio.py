"""The exact study of one portfolio: its estimates, final PD, evidence and verdict."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from xl_ldp.estimation import closed_form
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds
from xl_ldp.estimation.exact.convergence import TOLERANCE
from xl_ldp.estimation.exact.posterior import Posterior, Posteriors
from xl_ldp.estimation.grades.backtests import binomial_test
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.study import appendix, book, calibration
from xl_ldp.study.backtests import backtests
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.evidence import study_evidence
from xl_ldp.study.findings import flag
from xl_ldp.study.grades.order import order_grades
from xl_ldp.study.grades.pds import study_grades
from xl_ldp.study.results import Calibration, Comparisons, PortfolioResult
from xl_ldp.study.review.bridge import compared
from xl_ldp.study.settings import Settings
from xl_ldp.study.supporting import ClosedForms, Convergence, Headline
from xl_ldp.study.units import in_bps
from xl_ldp.study.verdict import grades as on_grades
from xl_ldp.study.verdict import rules
from xl_ldp.study.verdict.alternatives import Alternatives
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

CHECKED_LEVEL = 0.9
RECENT_YEARS = 5
FULL_CYCLE = range(2008, 2019)  # the ECB's guide to internal models compares with these years


def study_portfolio(portfolio: Portfolio) -> PortfolioResult:
    history, settings, mapped = portfolio.history, portfolio.settings, portfolio.benchmark
    counts, posteriors = history.counts, cache(Posterior)
    given = appendix.exact_block(counts, "given", settings, posteriors)
    estimated = appendix.exact_block(counts, "estimated", settings, posteriors)
    blocks = estimated, given
    chain, comparisons = _calibrate(portfolio, given, estimated, posteriors)
    used = given if comparisons.correlations == "given" else estimated
    remarks = [] if mapped else [*_cap_remark(used, settings)]
    headline = _headline(counts, chain, settings)
    chain = replace(chain, confidence=_confidence(counts, chain, headline, settings))
    order = order_grades(history, portfolio.scale)
    in_the_data = [grade for grade in (*order.rated, *order.unrated) if grade in history.grades]
    tests = tuple(backtests(history, in_the_data, chain.rho, chain.theta))
    grades, reference = study_grades(portfolio, order, chain, tests, remarks)
    grades, todays_book = book.valued(portfolio, chain, grades)
    chain = calibration.with_grades(chain, grades, history)
    alternatives = Alternatives(portfolio, chain, posteriors)
    result = PortfolioResult(
        history,
        settings,
        estimates=tuple(figure for block in blocks for figure in block.estimates(settings)),
        headline=headline,
        calibration=chain,
        comparisons=comparisons,
        evidence=study_evidence(portfolio, order, estimated.fit, used, posteriors, remarks),
        closed_forms=_closed_forms(history, counts, settings),
        benchmark=alternatives.argument_for(mapped) if mapped else None,
        convergence=tuple(_convergence(block) for block in blocks if block.values),
        grades=grades,
        grade_order=order.how,
        grade_reference=reference,
        book=todays_book,
        accuracy_ratio=book.accuracy_ratio(grades),
        backtests=tests,
    )
    if result.benchmark:
        result = result.with_findings(*alternatives.on_the_benchmark(result.benchmark))
    if portfolio.last_year:
        grade_pds = {grade.name: grade.final_pd for grade in grades}
        review, found = compared(portfolio, portfolio.last_year, chain.final_pd, grade_pds)
        result = replace(result, review=review).with_findings(*found)
    return result.with_findings(
        *rules.given_findings(portfolio),
        *rules.findings(result, chain, comparisons),
        *on_grades.findings(result, chain),
        *alternatives.on_the_settings(comparisons.correlations),
        *filter(None, [order.doubt]),
        *remarks,
    )


def _calibrate(
    portfolio: Portfolio, given: appendix.Block, estimated: appendix.Block, posteriors: Posteriors
) -> tuple[Calibration, Comparisons]:
    """The chain under the correlations that apply, and what other choices would have given."""
    history, settings = portfolio.history, portfolio.settings
    as_given = calibration.calibrate(portfolio, settings.rho, settings.theta, posteriors)
    as_estimated, why_not = calibration.as_estimated(portfolio, estimated, posteriors)
    wanted = as_estimated if settings.correlations == "estimated" and not why_not else None
    chain = wanted or as_given
    uncapped = calibration.calibrate(portfolio, chain.rho, chain.theta, posteriors, capped=False)
    fit, counts, observed = estimated.fit, history.counts, history.observed_years
    ratio = p_value = cycle_average = None
    if fit and given.fit and fit.rho is not None and not estimated.failure:
        ratio = max(2 * (fit.log_likelihood - given.fit.log_likelihood), 0.0)
    if settings.expert_upper is not None:
        p_value = binomial_test(counts.n, counts.k, settings.expert_upper, chain.rho, chain.theta)
    if set(FULL_CYCLE) <= set(observed):
        cycle_average = calibration.average_over(history, FULL_CYCLE)
    return chain, Comparisons(
        recent_average=calibration.average_over(history, observed[-RECENT_YEARS:]),
        average_2008_2018=cycle_average,
        final_pd_without_cap=uncapped.final_pd,
        correlations="estimated" if wanted else "given",
        final_pd_given=as_given.final_pd,
        final_pd_estimated=as_estimated.final_pd if as_estimated else None,
        estimated_pair=(as_estimated.rho, as_estimated.theta) if as_estimated else None,
        why_not_estimated=why_not,
        likelihood_ratio=ratio,
        expert_p_value=p_value,
    )


def _headline(counts: Counts, chain: Calibration, settings: Settings) -> Headline:
    pd, naive = chain.headline, counts.defaults / counts.obligors
    level = bounds.confidence_level(counts, pd, chain.rho, chain.theta, settings.poisson)
    return Headline(pd, max(pd, settings.floor), naive, pd - naive, level)


def _confidence(
    counts: Counts, chain: Calibration, headline: Headline, settings: Settings
) -> float | None:
    """The level at which the upper bound equals the final PD."""
    pd = chain.final_pd
    if math.isclose(pd, headline.pd, rel_tol=1e-12):
        return headline.confidence_level
    if pd == 1:
        return 1.0
    with suppress(ConvergenceError):
        return bounds.confidence_level(counts, pd, chain.rho, chain.theta, settings.poisson)
    return None


def _cap_remark(used: appendix.Block, settings: Settings) -> Iterator[Finding]:
    lowered = [
        f"the {quantity.removesuffix('_bayes')} estimate by {used.cap_effect(quantity):.1%} "
        f"(from {in_bps(uncapped)})"
        for quantity, uncapped in used.uncapped.items()
    ]
    if lowered:
        cap = f"With {used.correlations} correlations, the cap u = {settings.u:g}"
        yield flag("cap_lowers", f"{cap} lowers {' and '.join(lowered)}.")


def _convergence(block: appendix.Block) -> Convergence:
    change = max(abs(coarser / value - 1) for value, coarser in block.values.values())
    name = f"Convergence: largest change on a finer grid, {block.correlations} correlations"
    return Convergence(name, change, TOLERANCE)


def _closed_forms(history: History, counts: Counts, settings: Settings) -> ClosedForms:
    n, k, last = counts.obligors, counts.defaults, counts.last_with_survivor
    one_year = Counts((counts.n[last],), (counts.k[last],))
    return ClosedForms(
        CHECKED_LEVEL,
        closed_form.upper_bound(n, k, CHECKED_LEVEL),
        closed_form.posterior_mean(n, k, 1.0, NEUTRAL),
        closed_form.posterior_mean(n, k, 1.0, CONSERVATIVE),
        history.years[last],
        bounds.upper_bound(one_year, CHECKED_LEVEL, settings.rho, 0.0, poisson=False).value,
    )
