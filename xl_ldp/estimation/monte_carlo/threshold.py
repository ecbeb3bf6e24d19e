"""Importance sampling of the upper bounds.

Split the path into its common level Z and the rest, x_t = Z + r_t, which are independent. Given
r, let V be the value of m + s Z at which the (k + 1)th default occurs. Then

    P[X <= k] = P[m + s Z < V] = E[ Phi((V - m) / (s sd(Z))) ].

So the direction that matters most is integrated exactly, and one sample of V serves every
confidence level. V is drawn from a Student t and weighted by its exact density given r.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from xl_ldp.estimation import model
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo.draws import (
    Normals,
    Run,
    Simulated,
    effective_size,
    factor_paths,
)

_FREEDOM = 4


def upper_bounds(
    periods: Periods, gammas: Sequence[float], rho: float, theta: float, poisson: bool, run: Run
) -> list[Simulated]:
    s, to_level = model.loading(rho), model.times_precision(np.ones(len(periods)), theta)
    level_spread = s / math.sqrt(to_level.sum())
    chunks = []
    for normals in Normals(run, "bounds", len(periods) + 1, sobol=True):
        x = factor_paths(normals[:, 1:], theta)
        rest = s * (x - (x @ to_level / to_level.sum())[:, None])
        chunks.append(_draw_thresholds(periods, rest, normals[:, 0], poisson))
    thresholds, weights = np.concatenate(chunks, axis=1)
    # In the Poisson form the (k + 1)th default may never come.
    never = float(special.pdtr(periods.defaults, periods.obligors)) if poisson else 0.0
    weights *= (1 - never) / weights.sum()

    def bound(gamma: float) -> Simulated:
        if never >= 1 - gamma:
            return Simulated(1.0, run.draws)

        def terms(m: float) -> Array:
            below: Array = weights * special.ndtr((thresholds - m) / level_spread)
            return below

        margin = 1 + 10 * level_spread
        m = optimize.brentq(
            lambda m: never + terms(m).sum() - (1 - gamma),
            thresholds.min() - margin,
            thresholds.max() + margin,
            xtol=1e-11,
            maxiter=500,
        )
        rarer = terms(m) if gamma >= 0.5 else weights - terms(m)
        return Simulated(float(special.ndtr(m * math.sqrt(1 - rho))), effective_size(rarer))

    return [bound(gamma) for gamma in gammas]


def _draw_thresholds(periods: Periods, rest: Array, normals: Array, poisson: bool) -> Array:
    """Two rows: draws of V, and their weights."""
    n, k = periods.n, periods.defaults
    rate = (k + 1) / (periods.obligors + 1)
    low, high = special.ndtri(rate) - rest.max(axis=1), special.ndtri(rate) - rest.min(axis=1)
    for _ in range(16):  # to where about k + 1 defaults are expected
        centre = (low + high) / 2
        p = special.ndtr(centre[:, None] + rest)
        too_many = p @ n > rate * periods.obligors
        low, high = np.where(too_many, low, centre), np.where(too_many, centre, high)
    variance = (p if poisson else p * (1 - p)) @ n
    speed = np.exp(model.log_normal_density(centre[:, None] + rest)) @ n
    spread = np.minimum(1.2 * np.sqrt(variance + 0.1) / (speed + 1e-300), 3) + (high - low)

    t = special.stdtrit(_FREEDOM, special.ndtr(normals))
    thresholds = centre + spread * t
    y = np.clip(thresholds[:, None] + rest, -30, 30)
    density = _poisson_density(n, k, y) if poisson else _binomial_density(n, k, y)
    return np.array([thresholds, density * spread * (1 + t * t / _FREEDOM) ** ((_FREEDOM + 1) / 2)])


def _poisson_density(n: Array, k: int, y: Array) -> Array:
    mean = special.ndtr(y) @ n
    chance = np.exp(special.xlogy(k, mean) - mean - math.lgamma(k + 1))
    density: Array = chance * (np.exp(model.log_normal_density(y)) @ n)
    return density


def _binomial_density(n: Array, k: int, y: Array) -> Array:
    """The rate at which one obligor defaults while exactly k of the others have, by Fourier
    inversion over a period that just holds the count's distribution."""
    p, speeds = special.ndtr(y), np.exp(model.log_normal_density(y)) * n
    mean, variance = p @ n, (p * (1 - p)) @ n
    width = 7 * np.sqrt(variance) + 9
    period = 2 * np.ceil((np.minimum(np.abs(mean - k), width) + width) / 2) + 1
    reachable = np.abs(mean - k) < width
    density = np.where(reachable, speeds.sum(axis=1), 0)
    for j in range(1, int(period.max()) // 2 + 1):
        angle = 2 * math.pi * j / period
        rows = reachable & (2 * j < period) & (variance * (1 - np.cos(angle)) < 25)
        if not rows.any():
            break
        angle, chances = angle[rows], p[rows]
        fall, rise = chances * (1 - np.cos(angle))[:, None], chances * np.sin(angle)[:, None]
        shrink = -2 * fall * (1 - chances)  # |1 - p + p z|^2 - 1
        modulus, phase = np.exp(0.5 * np.log1p(shrink) @ n), np.arctan2(rise, 1 - fall) @ n
        scaled, phase = speeds[rows] / (1 + shrink), phase - k * angle
        real, imaginary = (scaled * (1 - fall)).sum(axis=1), (scaled * rise).sum(axis=1)
        density[rows] += 2 * modulus * (real * np.cos(phase) + imaginary * np.sin(phase))
    result: Array = np.maximum(density, 0) / period
    return result
