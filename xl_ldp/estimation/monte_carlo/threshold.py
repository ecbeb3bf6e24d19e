"""The upper bounds by importance sampling.

Split the path into its common level Z and the rest, x_t = Z + r_t, which are independent. Given
r, let the threshold V be the value of m + s Z at which the (k + 1)th default occurs. Then

    P[X <= k] = P[m + s Z < V] = E[ Phi((V - m) / (s sd(Z))) ].

So the direction that matters most is integrated exactly, and one sample of V serves every
confidence level. V is drawn from a Student t and weighted by its exact density given r.

Arrays have a row for each year and a column for each draw.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo import tabulated, threshold_density
from xl_ldp.estimation.monte_carlo.draws import Simulated, effective_size, factor_paths

_FREEDOM = 4  # of the Student t for V
_WIDENING = 1.2  # of its scale, over V's standard deviation
_MAX_SPREAD = 3.0  # caps that scale where the expected defaults hardly respond to V
_CENTRED = 0.25  # within so many standard deviations of V's centre, one more step is enough
_SOLVED = 1e-5  # the same for a bound, on the probit scale of its confidence level
_MAX_STEPS = 120  # enough to halve any range down to rounding
_MAX_PROBIT = 30  # further out, a year's PD or its complement would round to 0
_MIN_RHO = 1e-18  # a smaller rho moves no digit that is kept
_TINY = 1e-250


def upper_bounds(
    periods: Periods,
    gammas: Sequence[float],
    rho: float,
    theta: float,
    poisson: bool,
    draws: Iterable[Array],
) -> list[Simulated]:
    """`draws` are standard normal: a row for V, and one for each year."""
    s = model.loading(max(rho, _MIN_RHO))
    level_weights = model.level_weights(len(periods), theta)
    level_spread = s / math.sqrt(level_weights.sum())
    to_paths = factor_paths(np.eye(len(periods)), theta).T
    to_level = level_weights @ to_paths / level_weights.sum()
    observed = periods.n > 0
    to_rest = s * (to_paths - to_level)[observed]
    n, k = periods.n[observed], periods.defaults
    chunks = [_draw_thresholds(n, k, to_rest @ z[1:], z[0], poisson) for z in draws]
    thresholds, weights = np.concatenate(chunks, axis=1)
    # In the Poisson form the (k + 1)th default may never come.
    never = float(special.pdtr(k, periods.obligors)) if poisson else 0.0
    weights /= weights.sum()

    def bound(gamma: float) -> Simulated:
        if never >= 1 - gamma:
            return Simulated(1.0, len(weights))
        # Solve for the rarer of X <= k and X > k, whose small chance keeps its digits.
        side, chance = (-1, 1 - gamma - never) if gamma >= 0.5 else (1, gamma)
        offsets = -side * thresholds[:, None] / level_spread
        root, chances, _ = _solve_mixture(weights, offsets, chance / (1 - never), _SOLVED)
        m = side * level_spread * root[0]
        pd = float(special.ndtr(m * math.sqrt(1 - rho)))
        return Simulated(pd, effective_size(weights * chances[:, 0]))

    return [bound(gamma) for gamma in gammas]


def _draw_thresholds(n: Array, k: int, rest: Array, normals: Array, poisson: bool) -> Array:
    """Two rows: draws of V, and their weights. They centre where k + 1 defaults are expected."""
    rate = (k + 1) / (n.sum() + 1)
    rate_sd = math.sqrt(rate * (1 - rate) / n.sum())
    probit_sd = rate_sd / float(model.normal_density(special.ndtri(rate)))
    centre, p, rise = _solve_mixture(n / n.sum(), rest, rate, _CENTRED * probit_sd)
    count_variance = n @ (p if poisson else p * (1 - p))
    spread = np.minimum(_WIDENING * np.sqrt(count_variance + 0.1) / n.sum() / rise, _MAX_SPREAD)

    t = tabulated.student_t(_FREEDOM)(normals)
    thresholds = centre + spread * t
    proposed_density = (1 + t * t / _FREEDOM) ** (-(_FREEDOM + 1) / 2) / spread
    y = np.clip(thresholds + rest, -_MAX_PROBIT, _MAX_PROBIT)
    density = threshold_density.poisson if poisson else threshold_density.binomial
    return np.array([thresholds, density(n, k, y) / proposed_density])


def _solve_mixture(
    shares: Array, offsets: Array, chance: float, within: float
) -> tuple[Array, Array, Array]:
    """For each column of offsets, the x at which the sum of shares_i Phi(x + offsets_i) equals
    `chance`. Also gives those Phi and the sum's slope, from just before the last step.

    On the probit scale the sum is nearly a straight line, so Newton's method soon comes `within`
    reach. Where it does not, the range that is known to hold x is halved instead.
    """
    target = special.ndtri(chance)
    low = target - offsets.max(axis=0)
    high = target - offsets.min(axis=0)
    mean = shares @ offsets
    # This would be x if the offsets were spread like a normal sample.
    x = np.clip(target * np.sqrt(1 + shares @ (offsets - mean) ** 2) - mean, low, high)
    last_miss = np.full_like(x, np.inf)
    for _ in range(_MAX_STEPS):
        y = x + offsets
        p = tabulated.normal_distribution()(y)
        slope = shares @ model.normal_density(y) + _TINY
        probit = special.ndtri(np.clip(shares @ p, _TINY, 1 - 1e-16))
        low = np.where(probit > target, low, x)
        high = np.where(probit > target, x, high)
        miss = np.abs(target - probit)
        settled = miss < within
        newton = x + (target - probit) * model.normal_density(probit) / slope
        trusted = (low <= newton) & (newton <= high) & (settled | (miss < last_miss / 2))
        x = np.where(trusted, newton, np.where(settled, x, (low + high) / 2))
        last_miss = miss
        if settled.all():
            break
    return x, p, slope
