"""Likelihood bounds (Forrest 2005): the highest PD at which the log-likelihood, with the
correlations held fixed, has fallen from its maximum by half a chi-squared quantile."""

import math
from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from scipy import special

from xl_ldp.estimation.exact.bounds import upper_bounds
from xl_ldp.estimation.exact.convergence import converge, root
from xl_ldp.estimation.exact.polynomials import Hill, Polynomial
from xl_ldp.estimation.inputs import Array, Counts
from xl_ldp.estimation.model import Periods

_WHAT = "The likelihood bound"


def likelihood_bounds(
    counts: Counts, gammas: Sequence[float], rho: float, theta: float
) -> list[float]:
    if counts.defaults == 0:  # the likelihood is then P[X <= 0], and Forrest cuts it at 1 - gamma
        bounds = upper_bounds(counts, gammas, rho, theta, poisson=False)
        return [bounds[gamma].value for gamma in gammas]
    falls = [float(special.erfinv(gamma)) ** 2 for gamma in gammas]
    hill = Hill(Periods(counts), rho, theta, _below_peak, np.inf, max(falls) + 3)
    spread = (hill.span[1] - hill.span[0]) / math.sqrt(8 * (max(falls) + 3))  # were it a parabola

    @cache
    def at_depth(depth: float) -> tuple[Polynomial, float, float]:
        """The log-likelihood, where it peaks, and how high."""
        curve = hill.polynomial(hill.span, (-np.inf, np.inf), _below_peak, max(falls) + 0.5, depth)
        slope, middle = curve.derivative(), (curve.low + curve.high) / 2
        peak, _ = root(_WHAT, lambda c: spread * float(slope(c)), middle, -1 / spread, spread)
        return curve, peak, float(curve(peak))

    def bound(fall: float, depth: float) -> float:
        curve, peak, top = at_depth(depth)
        wanted = math.sqrt(2 * max(fall, 1e-14))

        def miss(c: float) -> float:
            return math.copysign(math.sqrt(2 * abs(top - curve(c))), c - peak) - wanted

        crossing, _ = root(_WHAT, miss, peak + wanted * spread / 2, 1 / spread, spread)
        return float(special.ndtr(crossing))

    return [converge(_WHAT, partial(bound, fall)).value for fall in falls]


def _below_peak(c: Array, log_likelihood: Array) -> Array:
    drops: Array = log_likelihood.max() - log_likelihood
    return drops
