"""Defaults against an assigned PD. A small p-value says that the PD is too low."""

import bisect
import math

import numpy as np
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.exact import tail
from xl_ldp.estimation.exact.bounds import NO_CORRELATION
from xl_ldp.estimation.exact.convergence import DEPTHS, converge
from xl_ldp.estimation.exact.distribution.one_period import OnePeriod
from xl_ldp.estimation.exact.likelihood import Chain
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.inputs import Counts, Numbers, as_fraction, as_rho, as_theta
from xl_ldp.estimation.model import Periods

_UNDERFLOW = 1e-250


@documented
def correlated_binomial(
    n: float, k: float, pd: float, rho: float = 0.0, cumulative: bool = False
) -> float:
    """The chance of k defaults in one year among n correlated obligors.

    Args:
        n: {obligors}
        k: {defaults}
        pd: {pd}
        rho: {rho}
        cumulative: {cumulative}

    Returns:
        P[X = k], or P[X <= k] if cumulative, as a fraction.

    Example:
        >>> round(correlated_binomial(1000, 1, 0.01, cumulative=True), 4)
        0.0005
    """
    n, k = _as_pair(n, k)
    c = _as_probit(pd)
    rho = as_rho(rho)
    if inputs.as_switch(cumulative, "cumulative"):
        return _at_most(n, k, c, rho)
    periods = Periods(Counts((n,), (k,)))

    def log_chance(depth: float) -> float:
        return float(Chain(periods, np.array([c]), rho, 0.0, depth).log_likelihood[0])

    return math.exp(converge("The probability", log_chance, absolute=2e-7).value)


@documented
def binomial_test(n: Numbers, k: Numbers, pd: float, rho: float = 0.0, theta: float = 0.0) -> float:
    """The p-value of the binomial back-test, for one year or for all years together. A small one
    says that the PD is too low.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        pd: {pd}
        rho: {rho}
        theta: {theta}

    Returns:
        The chance at this PD of as many defaults in all, or more.

    Example:
        >>> round(binomial_test(1000, 3, 0.001, rho=0.12), 4)
        0.1195
        >>> round(binomial_test([900, 1000, 1100], [0, 5, 1], 0.001, rho=0.12, theta=0.3), 4)
        0.1595
    """
    counts = inputs.as_any_counts(n, k)
    c = _as_probit(pd)
    rho = as_rho(rho)
    theta = as_theta(theta)
    if counts.observed_periods == 1 or rho < NO_CORRELATION or counts.defaults == 0:
        return _at_most(counts.obligors, counts.obligors - counts.defaults, -c, rho)
    return tail.at_least(Periods(counts), c, rho, theta)


@documented
def critical_count(n: float, pd: float, gamma: float, rho: float = 0.0) -> int:
    """The least number of defaults at which the binomial back-test rejects the PD.

    Args:
        n: {obligors}
        pd: {pd}
        gamma: {gamma}
        rho: {rho}

    Returns:
        The least count c with P[X >= c] <= 1 - gamma. It is n + 1 if no count is that rare.

    Example:
        >>> critical_count(1000, 0.01, 0.99, rho=0.2)
        77
    """
    size, _ = _as_pair(n, 0)
    c = _as_probit(pd)
    rho = as_rho(rho)
    level = (1 - inputs.as_gamma(gamma)) * (1 + 1e-12)  # an exact tie must count
    return bisect.bisect_left(
        range(size + 1), True, key=lambda count: _at_most(size, size - count, -c, rho) <= level
    )


@documented
def jeffreys_test(n: float, k: float, pd: float) -> float:
    """The p-value of the Jeffreys back-test. A small one says that the PD is too low.

    Args:
        n: {exposed}
        k: {defaults}
        pd: {pd}

    Returns:
        The Beta(k + 1/2, n - k + 1/2) distribution function at the PD.

    Example:
        >>> round(jeffreys_test(1000, 3, 0.001), 4)
        0.0401
    """
    n, k = _as_pair(n, k, inputs.MAX_OBLIGOR_YEARS)
    return float(special.betainc(k + 0.5, n - k + 0.5, as_fraction(pd, "pd")))


def _as_pair(n: float, k: float, most: int = inputs.MAX_OBLIGORS) -> tuple[int, int]:
    pool = inputs.as_whole(n, "n (obligors)", 1, most)
    return pool, inputs.as_pairs(pool, inputs.as_number(k, "k (defaults)"), most=most)[1][0]


def _as_probit(pd: float) -> float:
    return float(special.ndtri(as_fraction(pd, "pd")))


def _at_most(n: int, k: int, c: float, rho: float) -> float:
    """P[X <= k] in one period. Survivors follow the same model with -c for c, so that
    P[X >= k] is `_at_most(n, n - k, -c, rho)`, with no subtraction to lose digits."""
    if k == n:
        return 1.0
    rho = max(rho, 1e-30)  # the factor's grid then has no effect, and the binomial remains
    rarity = 0.0
    for _ in range(2):  # a remote tail needs grids that reach that far
        rough = OnePeriod(n, k, rho, False, DEPTHS[0] + rarity)(c)
        if rough > math.exp(-rarity - 5):
            break
        rarity = -math.log(max(rough, _UNDERFLOW))
    if rough < _UNDERFLOW:
        return 0.0

    def chance(depth: float) -> float:
        return OnePeriod(n, k, rho, False, depth + rarity + 10)(c)

    return min(converge("The probability", chance).value, 1.0)
