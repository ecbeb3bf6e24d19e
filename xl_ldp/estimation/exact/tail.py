"""P[X_1 + ... + X_T >= k] over several periods, however small it is.

Mostly that is 1 - P[X < k]. Far out the subtraction leaves no digits, so there the chain carries
the running count beside the factor, and adds up what passes k. All its terms are positive.
"""

import math

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.estimation.exact.bounds import total_at_most
from xl_ldp.estimation.exact.convergence import DEPTHS, converge, normal_reach
from xl_ldp.estimation.exact.distribution.totals import Budget, factor_chain, factor_grid
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods

_FAR = 1e-5  # a smaller chance is counted, not found by subtraction
_ZERO = 1e-60  # a smaller result is 0
_NEGLIGIBLE = 1e-80  # a smaller term is dropped
_MAX_COUNTING = 2e7  # periods times defaults squared: 1,000 defaults in 20 years take seconds
_DECIMALS = 11  # that the subtraction keeps, where there are too many defaults to count


def at_least(periods: Periods, c: float, rho: float, theta: float) -> float:
    """The chance of the observed total of defaults or more, for a total and a rho above 0."""
    k = periods.defaults
    budget = Budget()

    def subtracted(depth: float) -> float:
        return 1 - total_at_most(periods, k - 1, rho, theta, False, depth, budget)(c)

    def counted(depth: float) -> float:
        return max(_count(periods.n, k, c, rho, theta, depth, budget), _ZERO)

    rough = subtracted(DEPTHS[0])
    if rough > _FAR:
        rarity = -math.log(rough)
        return min(converge("The p-value", lambda depth: subtracted(depth + rarity)).value, 1.0)
    if len(periods) * k**2 > _MAX_COUNTING:
        found = converge("The p-value", lambda depth: subtracted(depth + 12), 10**-_DECIMALS)
        return max(0.0, round(found.value, _DECIMALS))
    chance = converge("The p-value", counted).value
    return chance if chance > _ZERO else 0.0


def _count(
    n: Array, k: int, c: float, rho: float, theta: float, depth: float, budget: Budget
) -> float:
    """The chance of k or more defaults, summed over the years in which the count reaches k."""
    s = model.loading(rho)
    m = c / math.sqrt(1 - rho)
    ends = -normal_reach(depth), normal_reach(depth - math.log(_ZERO))
    x, spacing = factor_grid(n, k, k, m, s, theta, ends, depth)
    budget.spend(len(n) * len(x) * k * (len(x) + k))
    start, step = factor_chain(x, spacing, theta)
    mass, passed = np.zeros((len(x), k)), 0.0  # by the factor and the defaults so far
    mass[:, 0] = start
    for t, pool in enumerate(n):
        if t:
            mass = step @ mass
            mass[mass < _NEGLIGIBLE] = 0
        chances = _binomial(int(pool), k, m + s * x)
        passed += float((mass * np.cumsum(chances[:, :0:-1], axis=1)).sum())
        for row, year in zip(mass, chances[:, :k], strict=True):
            possible = np.flatnonzero(year)
            least, most = (possible[0], possible[-1]) if len(possible) else (0, 0)
            row[least:] = np.convolve(row[: k - least], year[least : most + 1])[: k - least]
            row[:least] = 0
    return passed


def _binomial(n: int, k: int, y: Array) -> Array:
    """For each probit PD, the chances of 0, 1, ..., k - 1 defaults, and of k or more."""
    chances = np.zeros((len(y), k + 1))
    counts = np.arange(min(k, n + 1), dtype=np.float64)
    log_coefficients = np.cumsum(np.append(0, np.log((n + 1 - counts[1:]) / counts[1:])))
    logs = log_coefficients + model.log_binomial(np.array(n), counts, y[:, None])
    np.exp(logs, out=chances[:, : len(counts)], where=logs > math.log(_NEGLIGIBLE))
    if k <= n:
        chances[:, k] = special.betainc(k, n - k + 1, special.ndtr(y))
    return chances
