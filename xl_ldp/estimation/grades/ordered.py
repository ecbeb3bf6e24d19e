"""Posterior mean PDs that rise with the grade (after Gelfand, Smith and Lee 1992).

Each grade has Jeffreys' prior and a binomial likelihood, so alone its PD p is Beta(a, b) with
a = k + 1/2 and b = n - k + 1/2. In the log odds z that density is f(z) = p^a (1 - p)^b. The order
makes the grades a chain, in which grade i has the density f_i U_i D_i, with

    U_i(z) = int_-inf^z f_i-1 U_i-1,    D_i(z) = int_z^inf f_i+1 D_i+1.

All is kept in logs, since the data may contradict the order by millions of defaults.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import TOLERANCE
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.grades.order import as_rising_grades
from xl_ldp.estimation.grades.scaling import as_shares, scale_odds
from xl_ldp.estimation.inputs import Array, Numbers
from xl_ldp.estimation.results import GradePDs

_TAIL = 60.0  # in log odds: the slowest tail, exp(-|z| / 2), has then died out
_MAX_VALUES = 12_000_000  # grades times grid points


@documented
def ordered_pds(n: Numbers, k: Numbers, target: float | None = None) -> GradePDs:
    """PDs that follow each grade's defaults and rise with the grade: posterior means under
    Jeffreys' prior.

    Args:
        n: {grade_obligors}
        k: {grade_defaults}
        target: {target} None leaves them unscaled.

    Returns:
        A list of PDs as fractions, best grade first.

    Example:
        >>> pds = ordered_pds([100, 400, 300], [0, 2, 1], target=0.006)
        >>> [round(pd, 5) for pd in pds]
        [0.00137, 0.00482, 0.00911]
    """
    pools, defaults = as_rising_grades(n, k)
    shares = as_shares(pools)
    if target is not None:
        target = inputs.as_fraction(target, "target", zero=True, one=True)
    pds = ordered_means(pools, defaults)
    return pds if target is None else scale_odds(shares, pds, target)


def ordered_means(pools: Sequence[int], defaults: Sequence[int]) -> GradePDs:
    """For valid counts, however far they contradict the order."""
    survivors = np.subtract(pools, defaults, dtype=float)
    return GradePDs(_posterior_means(np.add(defaults, 0.5), survivors + 0.5))


def _posterior_means(a: Array, b: Array) -> Array:
    """Halving the steps cuts the error 16-fold, which Richardson's rule removes."""
    z = _halved(_first_grid(a, b))
    coarser = _means_on(z, a, b)
    estimate = np.zeros(len(a))
    while 2 * len(z) * len(a) < _MAX_VALUES:
        z = _halved(z)
        finer = _means_on(z, a, b)
        earlier = estimate
        estimate = finer + (finer - coarser) / 15
        coarser = finer
        if np.allclose(estimate, earlier, rtol=TOLERANCE, atol=0):
            return estimate
    raise ConvergenceError.of("The ordered PDs")


def _first_grid(a: Array, b: Array) -> Array:
    """Fine where the posterior peaks, which is where pooling restores the order."""
    pooled = scipy.optimize.isotonic_regression(a / (a + b), weights=a + b)
    rates = pooled.x[pooled.blocks[:-1]]
    peaks = special.logit(rates)
    variances = 1 / (pooled.weights * rates * (1 - rates))
    z = [peaks[0] - _TAIL]
    while z[-1] < peaks[-1] + _TAIL:
        z.append(z[-1] + 0.5 * np.sqrt((variances + (z[-1] - peaks) ** 2 / 9).min()))
    return np.array(z)


def _halved(z: Array) -> Array:
    return np.insert(z, range(1, len(z)), (z[:-1] + z[1:]) / 2)


def _means_on(z: Array, a: Array, b: Array) -> Array:
    steps = np.diff(z)
    alone = np.outer(a, special.log_expit(z)) + np.outer(b, special.log_expit(-z))
    logs = alone + _chain(alone, steps) + _chain(alone[::-1, ::-1], steps[::-1])[::-1, ::-1]
    simpson = np.append(steps, 0) + np.append(0, steps)
    simpson[1::2] *= 2
    mass = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -200)) * simpson
    means: Array = mass @ special.expit(z) / mass.sum(axis=1)
    return means


def _chain(alone: Array, steps: Array) -> Array:
    """log U for each grade. With the grades and z both reversed, it gives log D."""
    logs = np.zeros_like(alone)
    for grade in range(1, len(alone)):
        logs[grade] = _log_running_integral(alone[grade - 1] + logs[grade - 1], steps)
    return logs


def _log_running_integral(logs: Array, steps: Array) -> Array:
    """The log of the integral of exp(logs) up to each point. Each step is integrated as an
    exponential, which is exact however steep `logs` is, and is then corrected for its bend."""
    rises = np.diff(logs)
    slopes = rises / steps
    rises = np.maximum(np.abs(rises), 1e-12)
    bends = np.maximum(-np.diff(slopes), 0) / (steps[:-1] + steps[1:])
    bulges = (np.append(bends, 0) + np.append(0, bends)) * steps**2 / 2
    filled = -np.expm1(-rises) / rises  # the mean of a step's exponential, over its maximum
    # Under that exponential on (0, 1), the mean of t (1 - t).
    middle = np.where(rises < 0.01, 1 / 6, (2 / filled - rises - 2) / rises**2)
    areas = np.maximum(logs[:-1], logs[1:]) + np.log(steps * filled * (1 + bulges * middle))
    before = logs[0] - np.log(slopes[0])  # the tail is straight
    return np.logaddexp.accumulate(np.append(before, areas))
