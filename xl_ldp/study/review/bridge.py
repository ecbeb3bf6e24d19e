"""From last year's final PD to this year's, by changing one thing at a time.

PD 0  as last year's report has it
PD 1  last year's counts and entries, by this release           release   = PD 1 - PD 0
PD 2  today's counts up to last year's last year, those entries restated  = PD 2 - PD 1
PD 3  all of today's counts, those entries                      new years = PD 3 - PD 2
PD 4  the same, with today's benchmark and mapping              benchmark = PD 4 - PD 3
PD 5  today's counts and entries                                settings  = PD 5 - PD 4

The sum telescopes, so nothing is left over. Another order would split it otherwise.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.posterior import Posterior
from xl_ldp.estimation.inputs import MAX_RHO
from xl_ldp.study import appendix
from xl_ldp.study.borrowing.mapping import mapped_to
from xl_ldp.study.calibration import calibrate
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.grades import pds as grades
from xl_ldp.study.grades.order import order_grades
from xl_ldp.study.results import Calibration
from xl_ldp.study.review.years import cut, last_year_of, observed
from xl_ldp.tables.history import History

_CELL_PRECISION = 1e-13  # a spreadsheet keeps 15 digits, and losing the others is no step


class Bridge(NamedTuple):
    pds: tuple[float, ...]
    rho: float  # the correlations of last year's final PD
    theta: float
    grade_pds: dict[str, float]  # as PD 1 has them


def final_chain(portfolio: Portfolio) -> Calibration:
    """The chain to the final PD that a study would give, without the rest of the study."""
    settings, posteriors = portfolio.settings, cache(Posterior)
    if settings.correlations == "estimated":
        # The whole block, since a study keeps the given correlations if any part of it fails.
        block = appendix.exact_block(portfolio.history.counts, "estimated", settings, posteriors)
        if block.fit and block.fit.rho not in (None, 0, MAX_RHO) and not block.failure:
            with suppress(ConvergenceError):
                return calibrate(portfolio, *block.pair, posteriors)
    return calibrate(portfolio, settings.rho, settings.theta, posteriors)


def final_pds(portfolio: Portfolio) -> dict[str, float]:
    """The portfolio's under a blank name, and each grade's."""
    chain = final_chain(portfolio)
    return {"": chain.final_pd} | _grade_pds(portfolio, chain)


def _grade_pds(portfolio: Portfolio, chain: Calibration) -> dict[str, float]:
    return grades.final_pds(portfolio, order_grades(portfolio.history, portfolio.scale), chain)


def bridge(last: Portfolio, reported_pd: float, current: Portfolio, current_pd: float) -> Bridge:
    """Equal inputs are estimated once, so that a step which changes nothing is exactly 0."""
    chain = final_chain(last)
    known = [(_all_that_counts(last), chain.final_pd), (_all_that_counts(current), current_pd)]

    def final_pd(portfolio: Portfolio) -> float:
        inputs = _all_that_counts(portfolio)
        if all(inputs != others for others, _ in known):
            known.append((inputs, final_chain(portfolio).final_pd))
        return next(pd for others, pd in known if inputs == others)

    def with_last_entries(history: History) -> float:
        # Today's scale has today's grades, and maps those that are new.
        scale = replace(current.scale, mapped={**current.scale.mapped, **last.scale.mapped})
        then = replace(last, history=history, scale=scale)
        mapped = mapped_to(last.benchmark.benchmark, then) if last.benchmark else None
        return final_pd(replace(then, benchmark=mapped))

    if math.isclose(reported_pd, chain.final_pd, rel_tol=_CELL_PRECISION):
        reported_pd = chain.final_pd
    end = last_year_of(last.history)
    old_years = [year for year in observed(current.history) if year <= end]
    restated = with_last_entries(cut(current.history, old_years))
    extended = with_last_entries(current.history)
    borrowed = final_pd(replace(current, settings=last.settings, margins=last.margins))
    pds = reported_pd, chain.final_pd, restated, extended, borrowed, current_pd
    return Bridge(pds, chain.rho, chain.theta, _grade_pds(last, chain))


def _all_that_counts(portfolio: Portfolio) -> object:
    """For its final PD. Gaps at either end do not, and its grades only with a benchmark."""
    history = cut(portfolio.history, observed(portfolio.history))
    margins = [(margin.category, margin.size, margin.relative) for margin in portfolio.margins]
    borrowing = portfolio.benchmark and (portfolio.benchmark, history.years, history.grades)
    return history.counts, replace(portfolio.settings, monte_carlo=False), margins, borrowing
