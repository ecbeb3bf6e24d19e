"""Upper confidence bounds: the PD at which P[X <= k] = 1 - gamma."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache, partial

import numpy as np
from scipy import special

from xl_ldp.estimation import closed_form
from xl_ldp.estimation.exact.convergence import Converged, converge, root
from xl_ldp.estimation.exact.distribution.contours import cohort_contour, total_contour
from xl_ldp.estimation.exact.distribution.one_period import OnePeriod
from xl_ldp.estimation.exact.distribution.totals import Budget, TotalDefaults
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.model import Periods

AtMost = Callable[[float], float]  # c -> P[X <= k]

_SEARCH_DEPTH = 16.5  # a bound's first grid bears the search, so it is just fine enough to agree
NO_CORRELATION = 1e-18  # a smaller rho moves no digit that is kept


def upper_bound(counts: Counts, gamma: float, rho: float, theta: float, poisson: bool) -> Converged:
    return upper_bounds(counts, [gamma], rho, theta, poisson)[gamma]


def upper_bounds(
    counts: Counts, gammas: Collection[float], rho: float, theta: float, poisson: bool
) -> dict[float, Converged]:
    """They share their grids, which are those that the most remote of them needs."""
    found = {}
    for gamma in gammas:
        independent = closed_form.upper_bound(counts.obligors, counts.defaults, gamma, poisson)
        if rho < NO_CORRELATION or (poisson and independent == 1):
            found[gamma] = Converged.closed_form(independent)
    if levels := sorted(set(gammas) - found.keys()):
        periods, k, chance = Periods(counts), counts.defaults, 1 - levels[-1]
        budget = Budget(len(levels))
        more = 6 * rho**2  # at a high rho, the grids have less accuracy to spare

        def at_most(depth: float) -> AtMost:
            return total_at_most(periods, k, rho, theta, poisson, depth + more, budget, chance)

        found |= _solve(at_most, levels, *periods.rough_posterior(rho, theta))
    return found


def cohort_bound(n: int, k: int, years: int, gamma: float, rho: float, theta: float) -> Converged:
    if years == 1:
        return upper_bound(Counts((n,), (k,)), gamma, rho, theta, poisson=False)
    if rho < NO_CORRELATION:
        return Converged.closed_form(closed_form.cohort_bound(n, k, years, gamma))
    pools = np.full(years, float(n))
    budget = Budget()

    def at_most(depth: float) -> AtMost:
        return TotalDefaults(pools, k, rho, theta, cohort_contour(n, k, depth), depth, budget)

    # Only for a first guess: a history of refilled pools that is much like the cohort.
    alike = Counts((n - k // 2,) * years, (k,) + (0,) * (years - 1))
    return _solve(at_most, [gamma], *Periods(alike).rough_posterior(rho, theta))[gamma]


def confidence_level(counts: Counts, pd: float, rho: float, theta: float, poisson: bool) -> float:
    """The gamma at which the upper bound equals `pd`."""
    if rho < NO_CORRELATION:
        return closed_form.confidence_level(counts.obligors, counts.defaults, pd, poisson)
    periods = Periods(counts)
    k = counts.defaults
    budget = Budget()
    c = float(special.ndtri(pd))

    def level(depth: float) -> float:
        return 1 - total_at_most(periods, k, rho, theta, poisson, depth + 2, budget)(c)

    return min(max(converge("The confidence level", level, absolute=1e-7).value, 0.0), 1.0)


def total_at_most(
    periods: Periods,
    k: int,
    rho: float,
    theta: float,
    poisson: bool,
    depth: float,
    budget: Budget,
    chance: float = 1.0,
) -> AtMost:
    """P[X <= k] as a function of c. `chance` is roughly its value, if known to be small."""
    n = periods.obligors
    if len(periods) == 1:
        return OnePeriod(n, k, rho, poisson, depth)

    def total(most: int, chance: float = 1.0) -> AtMost:
        contour = total_contour(most, poisson, depth, chance)
        return TotalDefaults(periods.n, most, rho, theta, contour, depth, budget)

    if poisson or 2 * k < n:
        return total(k, chance)
    # Survivors are fewer, and quicker to count. They follow the same model, with -c for c.
    survivors = total(n - k - 1)
    return lambda c: 1 - survivors(-c)


def _solve(
    at_depth: Callable[[float], AtMost], gammas: Sequence[float], centre: float, spread: float
) -> dict[float, Converged]:
    """Phi^-1(P[X <= k]) is nearly linear in c, so the secant method needs few steps. Each finer
    grid, and each next gamma, starts from the root and the slope that the last one found."""
    c, slope, reached = centre, -1 / spread, 0.0
    # A small chance needs that much more depth. Less so if it is that of few defaults, since the
    # contour errs by a share of the chance of several times as many.
    rarity = max(-math.log(gammas[0]) - 0.5, -math.log1p(-gammas[-1]) - 4)
    at_depth = cache(at_depth)

    def bound(gamma: float, depth: float) -> float:
        nonlocal c, slope, reached
        at_most, target = at_depth(depth + rarity), -float(special.ndtri(gamma))

        def miss(c: float) -> float:
            return float(special.ndtri(min(max(at_most(c), 1e-300), 1 - 1e-16))) - target

        guess, reached = c + (target - reached) / slope, target
        c, slope = root("The upper bound", miss, guess, slope, 4 * spread + 0.5, within=1e-6)
        return float(special.ndtr(c))

    return {
        gamma: converge("The upper bound", partial(bound, gamma), first=_SEARCH_DEPTH)
        for gamma in gammas
    }
