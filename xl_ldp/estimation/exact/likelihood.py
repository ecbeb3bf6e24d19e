"""The likelihood of a history (the paper's equation for P[X_1 = k_1, ..., X_T = k_T]).

The factor is a Markov chain, so the T-dimensional integral is T one-dimensional steps. Each is
a trapezoid rule in the offset e = x - x* from the most likely path x*. That shift is exact:

    L = exp(sum l_t(x*) - x*'Q x* / 2)  E[ prod w_t(e_t) ],
    w_t(e) = exp(l_t(x*_t + e) - l_t(x*_t) - (Q x*)_t e),

where l_t is the year's log probability and e is again a standard AR(1) path. Every w_t peaks
at 1, so nothing under- or overflows however far data and PD disagree, and the transition
matrices do not depend on the PD, so many PDs pass through as the rows of one product.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import normal_reach, normal_step, wall_curvature
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.laplace import Mode, find_mode
from xl_ldp.estimation.model import Periods

_MAX_POINTS = 2500
_BLOCK = 30_000  # values computed at a time, so that temporaries stay in the processor's cache
_MAX_KEPT = 4_000_000  # entries of transition matrices kept for the backward pass
_LOG_NEGLIGIBLE = -200.0  # smaller numbers would become subnormal, and slow
_RUNGS = np.linspace(0, 1, 20)


def transition(source: Array, target: Array, theta: float) -> Array:
    """The chain's transition density between two grids, without its constant factor."""
    scale = math.sqrt(0.5 / (1 - theta**2))
    exponent = (scale * target)[..., None, :] - (scale * theta * source)[..., :, None]
    np.multiply(exponent, exponent, out=exponent)
    np.minimum(exponent, -_LOG_NEGLIGIBLE, out=exponent)
    return np.exp(np.negative(exponent, out=exponent), out=exponent)


class Chain:
    """The forward pass for ascending values of c. Arrays are (year, PD, grid point)."""

    def __init__(
        self,
        periods: Periods,
        c: Array,
        rho: float,
        theta: float,
        depth: float,
        near: Mode | None = None,
    ) -> None:
        self.periods, self.theta, self.s = periods, theta, model.loading(rho)
        self.mode = find_mode(periods, c, rho, theta, near=near)
        self.offsets = self._choose_grids(depth + math.log(len(periods)) / 2)
        years, points = self.offsets.shape
        self._kept: list[Array] = []

        self.weights = np.empty((years, len(c), points))
        for block in _blocks(years, len(c) * points):
            log_weights = self._log_weights(self.offsets[block], block, slice(None))
            np.exp(np.maximum(log_weights, _LOG_NEGLIGIBLE), out=self.weights[block])

        self.forward = np.empty_like(self.weights)
        self.scales = np.empty((years, len(c), 1))
        arriving = np.exp(-0.5 * self.offsets[0] ** 2)
        steps = self._transitions()
        for t in range(years):
            mass = np.multiply(arriving, self.weights[t], out=self.forward[t])
            mass /= np.add.reduce(mass, axis=1, keepdims=True, out=self.scales[t])
            if t + 1 < years:
                arriving = mass @ next(steps)

        spacing = (self.offsets[:, -1] - self.offsets[:, 0]) / (points - 1)
        constant = np.log(spacing).sum() - years * model.LOG_ROOT_2PI
        constant += periods.log_coefficients - 0.5 * (years - 1) * math.log1p(-(theta**2))
        self.log_likelihood: Array = (
            self.mode.log_height + np.log(self.scales).sum(axis=(0, 2)) + constant
        )

    @property
    def probits(self) -> Array:
        return self.mode.y.T[:, :, None] + self.s * self.offsets[:, None, :]

    def smooth(self) -> tuple[Array, Array]:
        """The backward pass: each year's offset distribution given all data, and E[e_t e_t+1]."""
        years = len(self.periods)
        # Beside the backward message runs its product with the later year's offset.
        leaving = np.empty((years, 2, *self.weights.shape[1:]))
        np.divide(self.weights, self.scales, out=leaving[:, 0])
        np.multiply(leaving[:, 0], self.offsets[:, None, :], out=leaving[:, 1])
        backward = np.ones_like(leaving)
        for t in range(years - 2, -1, -1):
            step = self._kept[t] if self._kept else self._transition_block(slice(t, t + 1))[0]
            np.matmul(leaving[t + 1] * backward[t + 1, 0], step.T, out=backward[t])
        products = np.einsum("trg,trg,tg->tr", self.forward, backward[:, 1], self.offsets)
        return self.forward * backward[:, 0], products[:-1]

    def _log_weights(self, offsets: Array, years: slice, rows: slice | list[int]) -> Array:
        def column(values: Array) -> Array:
            return values[rows, years].T[:, :, None]

        n, k = self.periods.n[years, None, None], self.periods.k[years, None, None]
        shift = offsets[:, None, :]
        log_weights = model.log_binomial(n, k, column(self.mode.y) + self.s * shift)
        log_weights -= column(self.mode.log_binomial) + column(self.mode.pull) * shift
        return log_weights

    def _choose_grids(self, depth: float) -> Array:
        """A grid for each year, fine enough for the transition and for the year's probability."""
        periods, mode = self.periods, self.mode
        wall = -special.ndtri(1 / (periods.n + 2))  # where one default is expected
        steepness = model.logit_slope(np.minimum(np.abs(mode.y).max(axis=0), wall)) ** 2
        sharpness = mode.curvature.max(axis=0)
        sharpness += np.minimum(wall_curvature(depth) * steepness, periods.n)
        precision, _ = model.factor_precision(len(periods), self.theta)
        step = normal_step(depth) / np.sqrt(precision + self.s**2 * sharpness)

        # Whatever the other years say, the prior and a year's own weight bound its range.
        reach = normal_reach(depth)
        ladder = reach * (2 * step[:, None] / reach) ** _RUNGS
        trials = np.concatenate([-ladder, ladder], axis=1)
        rows = sorted({0, len(mode.y) // 2, len(mode.y) - 1})
        height = self._log_weights(trials, slice(None), rows).max(axis=1) - 0.5 * trials**2
        ends = np.where(height < -depth, np.abs(trials), reach).reshape(len(periods), 2, -1)
        below, above = ends.min(axis=2).T

        points = math.ceil(((below + above) / step).max()) + 1
        if points > _MAX_POINTS:
            raise ConvergenceError.of("The likelihood")
        offsets: Array = ((below + above) / (points - 1))[:, None] * np.arange(points)
        offsets -= below[:, None]
        return offsets

    def _transition_block(self, years: slice) -> Array:
        return transition(self.offsets[:-1][years], self.offsets[1:][years], self.theta)

    def _transitions(self) -> Iterator[Array]:
        years, points = self.offsets.shape
        for block in _blocks(years - 1, points**2):
            matrices = self._transition_block(block)
            if years * points**2 <= _MAX_KEPT:
                self._kept.extend(matrices)
            yield from matrices


def _blocks(years: int, values_a_year: int) -> Iterator[slice]:
    size = max(1, _BLOCK // values_a_year)
    return (slice(start, start + size) for start in range(0, years, size))


def log_likelihood_and_gradient(
    periods: Periods, c: float, v: float, theta: float, depth: float
) -> tuple[float, Array]:
    """The gradient is in (c, v, theta), with v = s^2 = rho / (1 - rho). By Fisher's identity it
    is the posterior mean of the gradient that holds when the factor is known."""
    stretch = math.sqrt(1 + v)
    if v * periods.readings[1].max() < 1e-7:
        value, by_m, by_v = periods.expand_at_independence(c * stretch, theta)
        value, by_theta = value + v * by_v, 0.0
    else:
        chain = Chain(periods, np.array([c]), v / (1 + v), theta, depth)
        value, (by_m, by_v, by_theta) = float(chain.log_likelihood[0]), _scores(chain)
    return value, np.array([by_m * stretch, by_v + by_m * c / (2 * stretch), by_theta])


def _scores(chain: Chain) -> tuple[float, float, float]:
    periods, s, theta = chain.periods, chain.s, chain.theta
    marginals, products = (array[:, 0] for array in chain.smooth())
    centre = chain.mode.x[0]
    x = centre[:, None] + chain.offsets
    mean, square = (marginals * x).sum(axis=1), (marginals * x * x).sum(axis=1)
    cross = (products + mean[:-1] * centre[1:] + centre[:-1] * (mean[1:] - centre[1:])).sum()
    earlier, spare = square[:-1].sum(), 1 - theta**2
    shocks = (square[1:].sum() - 2 * theta * cross + theta**2 * earlier) / spare
    by_theta = (theta * (len(periods) - 1 - shocks) + cross - theta * earlier) / spare

    # Two equal forms: differentiate the prior where the data are sharp, else the data.
    if s * s * chain.mode.curvature.max() > 0.1:
        by_m = model.times_precision(mean, theta).sum() / s
        by_s = (square[0] + shocks - len(periods)) / s
    else:
        n, k = periods.n[:, None], periods.k[:, None]
        slopes = marginals * model.log_binomial_derivatives(n, k, chain.probits[:, 0])[1]
        by_m, by_s = slopes.sum(), (slopes * x).sum()
    return by_m, by_s / (2 * s), by_theta
