"""The one-factor model of Tasche (2012), Assumption 3, in the form that both engines use.

With c = Phi^-1(PD), the point-in-time PD of year t is Phi(y_t), where

    y_t = m + s x_t,    m = c / sqrt(1 - rho),    s = sqrt(rho / (1 - rho)),

and x is a standard Gaussian AR(1) path with corr(x_t, x_u) = theta^|t - u|: the paper's
systemic factor with its sign turned. Given x, each year's defaults are binomial.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from xl_ldp.estimation.inputs import Array, Counts

LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)


def loading(rho: float) -> float:
    """s: how far one standard deviation of the factor moves the probit PD."""
    return math.sqrt(rho / (1 - rho))


def log_normal_density(y: Array) -> Array:
    return -0.5 * y * y - LOG_ROOT_2PI


def normal_density(y: Array) -> Array:
    return np.exp(log_normal_density(y))


def log_default_and_survival(y: Array) -> tuple[Array, Array]:
    """log Phi(y) and log Phi(-y), each to full relative accuracy."""
    if y.size < 100:  # for so few values, the number of calls is what counts
        return special.log_ndtr(y), special.log_ndtr(-y)
    if y.min() > -37 and y.max() < 2:  # the usual case needs only one error function
        p = special.ndtr(y)
        return np.log(p), np.log1p(-p)
    rare = special.log_ndtr(-np.abs(y))
    common = np.log1p(-np.exp(rare))
    return np.where(y < 0, rare, common), np.where(y < 0, common, rare)


def log_binomial(n: Array, k: Array, y: Array) -> Array:
    """The log probability of k defaults among n at probit PD y, without the coefficient."""
    log_p, log_q = log_default_and_survival(y)
    return k * log_p + (n - k) * log_q


def log_binomial_derivatives(n: Array, k: Array, y: Array) -> tuple[Array, Array, Array]:
    """`log_binomial`, its slope in y, and its curvature (minus the second derivative)."""
    log_p, log_q = log_default_and_survival(y)
    log_density = log_normal_density(y)
    rise, fall = np.exp(log_density - log_p), np.exp(log_density - log_q)
    survivors = n - k
    up, down = k * rise, survivors * fall
    return k * log_p + survivors * log_q, up - down, up * (rise + y) + down * (fall - y)


def logit_slope(y: Array) -> Array:
    """How fast the log odds of default rise with the probit PD."""
    log_p, log_q = log_default_and_survival(y)
    return np.exp(log_normal_density(y) - log_p - log_q)


@lru_cache(maxsize=16)
def factor_precision(length: int, theta: float) -> tuple[Array, float]:
    """The diagonal and the off-diagonal entry of Q, the path's inverse correlation matrix."""
    spare = 1 - theta**2
    return 1 + theta**2 / spare * neighbours(length), -theta / spare


@lru_cache(maxsize=16)
def neighbours(length: int) -> Array:
    """How many years lie next to each."""
    return np.bincount([*range(length - 1), *range(1, length)], minlength=length).astype(float)


def level_weights(length: int, theta: float) -> Array:
    """Q x, for the path that is 1 in every year."""
    return 1 - theta / (1 + theta) * neighbours(length)


def times_precision(x: Array, theta: float) -> Array:
    """Q x, for paths along the last axis."""
    diagonal, off = factor_precision(x.shape[-1], theta)
    product = diagonal * x
    product[..., 1:] += off * x[..., :-1]
    product[..., :-1] += off * x[..., 1:]
    return product


def factor_variance(weights: Array, theta: float | Array) -> Array:
    """The variance of the weighted sum of the path, for one theta or for each of several."""
    by_lag = np.correlate(weights, weights, "full")[len(weights) - 1 :]
    variance: Array = 2 * np.power.outer(theta, np.arange(len(weights))).dot(by_lag) - by_lag[0]
    return variance


class Periods:
    """A history as arrays. Gaps at either end say nothing about the PD, and are trimmed."""

    def __init__(self, counts: Counts, trim: bool = True) -> None:
        observed = [t for t, pool in enumerate(counts.n) if pool]
        span = slice(observed[0], observed[-1] + 1) if trim else slice(None)
        self.n: Array = np.array(counts.n[span], dtype=float)
        self.k: Array = np.array(counts.k[span], dtype=float)
        self.obligors, self.defaults = counts.obligors, counts.defaults

    def __len__(self) -> int:
        return len(self.n)

    @cached_property
    def log_coefficients(self) -> float:
        n, k = self.n, self.k
        return float(-np.sum(np.log1p(n) + special.betaln(n - k + 1, k + 1)))

    @cached_property
    def walls(self) -> Array:
        """For each year, the probit PD at which one default is expected."""
        walls: Array = special.ndtri(1 / (self.n + 2))
        return walls

    @cached_property
    def readings(self) -> tuple[Array, Array]:
        """Each year as a rough normal reading of its probit PD: the value and its precision."""
        rate = (self.k + 0.5) / (self.n + 1)
        y = special.ndtri(rate)
        return y, self.n * rate * (1 - rate) * logit_slope(y) ** 2

    def rough_posterior(self, rho: float, theta: float) -> tuple[float, float]:
        """A first guess at the centre and spread of c, from the totals alone."""
        rate = (self.defaults + 1) / (self.obligors + 2)
        y = float(special.ndtri(rate))
        sampling = rate * (1 - rate) / (self.obligors + 2) * 2 * math.pi * math.exp(y * y)
        common = rho * float(factor_variance(self.n / self.obligors, theta))
        return math.sqrt(1 - common) * y, math.sqrt(common + (1 - common) * sampling)

    def expand_at_independence(self, m: float, theta: float | Array) -> tuple[float, float, Array]:
        """The log-likelihood at rho = 0, its slope there in m, and that in s^2 for each theta."""
        value, slope, curvature = log_binomial_derivatives(self.n, self.k, np.full(len(self), m))
        by_variance = 0.5 * (factor_variance(slope, theta) - curvature.sum())
        return float(value.sum()) + self.log_coefficients, float(slope.sum()), by_variance
