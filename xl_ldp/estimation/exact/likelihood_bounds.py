"""Likelihood bounds (Forrest 2005): the highest PD at which the log-likelihood, with the
correlations held fixed, has fallen from its maximum by half a chi-squared quantile."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import optimize, special

from xl_ldp.estimation import laplace
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.bounds import upper_bounds
from xl_ldp.estimation.exact.convergence import converge
from xl_ldp.estimation.exact.likelihood import Chain
from xl_ldp.estimation.exact.polynomials import chebyshev_rule
from xl_ldp.estimation.inputs import Array, Counts
from xl_ldp.estimation.model import Periods


def likelihood_bounds(
    counts: Counts, gammas: Sequence[float], rho: float, theta: float
) -> list[float]:
    if counts.defaults == 0:  # the likelihood is then P[X <= 0], and Forrest cuts it at 1 - gamma
        bounds = upper_bounds(counts, gammas, rho, theta, poisson=False)
        return [bounds[gamma].value for gamma in gammas]
    periods = Periods(counts)
    falls = [float(special.erfinv(gamma)) ** 2 for gamma in gammas]
    span, near = laplace.find_hill(periods, rho, theta, _below_peak, np.inf, max(falls) + 3)

    @cache
    def hill(depth: float) -> tuple[Chebyshev, float]:
        """A polynomial that stands in for the log-likelihood in c, and where it peaks."""
        nodes, to_coefficients = chebyshev_rule(depth)
        low, high = span
        for _ in range(12):
            c = low + (nodes + 1) * (high - low) / 2
            drops = _below_peak(c, Chain(periods, c, rho, theta, depth, near).log_likelihood)
            curve = Chebyshev(to_coefficients @ -drops, (low, high))
            if drops[0] > 0.5 and drops[-1] > max(falls) + 0.5:  # it holds the peak and all bounds
                top = drops.argmin()
                return curve, optimize.brentq(curve.deriv(), c[top - 1], c[top + 1])
            low, high = low - (high - low) / 4, high + (high - low) / 4
        raise ConvergenceError.of("The likelihood bound")

    def bound(fall: float, depth: float) -> float:
        curve, peak = hill(depth)
        crossing = optimize.brentq(curve - (curve(peak) - max(fall, 1e-14)), peak, curve.domain[1])
        return float(special.ndtr(crossing))

    return [converge("The likelihood bound", partial(bound, fall)).value for fall in falls]


def _below_peak(c: Array, log_likelihood: Array) -> Array:
    drops: Array = log_likelihood.max() - log_likelihood
    return drops
