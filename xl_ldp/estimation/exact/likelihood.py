"""The likelihood of a history (the paper's equation for P[X_1 = k_1, ..., X_T = k_T]).

The factor is a Markov chain, so the T-dimensional integral is T one-dimensional steps, each a
trapezoid rule. The transitions do not depend on the PD, so many PDs pass through as the rows of
one product. The grids are in the offset e = x - x* from the most likely path x*:

    L = exp(sum l_t(x*) - x*'Q x* / 2)  E[ prod w_t(e_t) ],
    w_t(e) = exp(l_t(x*_t + e) - l_t(x*_t) - (Q x*)_t e),

where l_t is the year's log probability and e is again a standard AR(1) path. That shift is exact.
Every w_t peaks at 1, so nothing under- or overflows however far data and PD disagree.

With few defaults, one grid and one transition matrix serve all years. x* is then only the level of
that path, the same in every year.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from xl_ldp.estimation import model
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import normal_reach, normal_step, wall_curvature
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.laplace import Mode, find_mode
from xl_ldp.estimation.model import Periods

_MAX_POINTS = 2500  # in one year's grid; a history that needs more is refused
_MAX_SHARED_POINTS = 256  # with more, a grid for each year is quicker than one for all
# One grid for all years leaves out most of the shift. If the likeliest path x or Q x lies further
# than this from 0, the chain's products could underflow, so each year gets a grid of its own.
_MAX_UNSHIFTED = 10.0
_MAX_LEVEL = 4.0  # shifted further, the weights would outgrow what is negligible in a transition
_ROUGH_MODE = 0.5  # how closely x* is sought: it only places the grids
_BLOCK = 30_000  # values computed at a time, so that temporaries stay in the processor's cache
_MAX_KEPT = 4_000_000  # entries of transition matrices kept for later passes
_LOG_NEGLIGIBLE = -200.0  # smaller numbers would become subnormal, and slow
_UNSCALED_YEARS = 4  # over so few, the chain's mass stays far from underflow
_RUNGS = np.linspace(0, 1, 20)  # of the ladder of trial offsets at which a year's grid may end


def transition(source: Array, target: Array, theta: float) -> Array:
    """The chain's transition density between two grids, without its constant factor."""
    scale = math.sqrt(0.5 / (1 - theta**2))
    exponent = (scale * target)[..., None, :] - (scale * theta * source)[..., :, None]
    exponent *= -exponent
    return np.exp(np.maximum(exponent, _LOG_NEGLIGIBLE, out=exponent), out=exponent)


class Chain:
    """The forward pass for ascending values of c. Arrays are (year, PD, grid point), or
    broadcast to that. `near` holds the most likely paths at nearby PDs, to start the search."""

    def __init__(
        self,
        periods: Periods,
        c: Array,
        rho: float,
        theta: float,
        depth: float,
        near: Mode | None = None,
    ) -> None:
        self.periods = periods
        self.theta = theta
        self.s = model.loading(rho)
        self.mode = find_mode(periods, c, rho, theta, _ROUGH_MODE, near)
        self._m = c[:, None] / math.sqrt(1 - rho)
        years = len(periods)
        depth += math.log(years) / 2
        steps = self._steps(depth)
        level = self.mode.x.sum(axis=1, keepdims=True) / years
        level = np.minimum(np.maximum(level, -_MAX_LEVEL), _MAX_LEVEL)
        grid = self._shared_grid(level, float(steps.min()), depth)
        height = self._lay_own(steps, depth) if grid is None else self._lay_shared(level, grid)

        self.forward = np.empty_like(self.weights)
        scales = np.ones((years, len(c), 1))
        mass = np.exp(-0.5 * self._grids[0] ** 2)
        steps_on = itertools.chain([None], self.transitions())
        for to_go, step, weights, out in zip(
            reversed(range(years)), steps_on, self.weights, self.forward, strict=True
        ):
            mass = np.multiply(mass if step is None else mass.dot(step), weights, out)
            if to_go % _UNSCALED_YEARS == 0:
                mass /= np.add.reduce(mass, axis=1, keepdims=True, out=scales[-1 - to_go])
        self.weights[::-_UNSCALED_YEARS] /= scales[::-_UNSCALED_YEARS]  # for later passes

        constant = periods.log_coefficients - years * model.LOG_ROOT_2PI
        constant -= 0.5 * (years - 1) * math.log1p(-(theta**2))
        self.log_likelihood: Array = height + np.log(scales).sum(axis=(0, 2)) + constant

    @property
    def probits(self) -> Array:
        return self._m + self.s * self.x

    def transitions(self, order: int = 1) -> Iterable[Array]:
        """From each year to the next. With `order` -1 they lead back, from the last year."""
        if self._kept is None:
            pairs = list(itertools.pairwise(self._grids))[::order]
            steps = (transition(*pair, self.theta) for pair in pairs)
            return steps if order > 0 else (step.T for step in steps)
        kept = self._kept if order > 0 else self._kept.swapaxes(-1, -2)
        return [kept] * (len(self.periods) - 1) if kept.ndim == 2 else kept[::order]

    def carry(self, rows: Array, order: int = 1) -> Array:
        """Each year's rows, taken one year on or back. The year that none reach gets zeros."""
        carried = np.zeros(rows.shape)
        leaving = rows[::order][:-1]
        arriving = carried[::order][1:]
        if self._kept is not None and self._kept.ndim == 2:
            step = self._kept if order > 0 else self._kept.T
            arriving[:] = (leaving.reshape(-1, len(step)) @ step).reshape(leaving.shape)
        else:
            for step, source, target in zip(
                self.transitions(order), leaving, arriving, strict=True
            ):
                target[:] = source @ step
        return carried

    def backward(self) -> Array:
        """The later data's chance given each year's factor. Times `forward`, it is the factor's
        distribution given all data."""
        backward = np.ones_like(self.weights)
        later = backward[-1]
        for step, weights, out in zip(
            self.transitions(-1), self.weights[:0:-1], backward[-2::-1], strict=True
        ):
            later = (weights * later).dot(step, out)
        return backward

    def _steps(self, depth: float) -> Array:
        """For each year, a step fine enough for the transition and for the year's probability."""
        periods, mode = self.periods, self.mode
        steepness = model.logit_slope(np.minimum(np.abs(mode.y).max(axis=0), -periods.walls)) ** 2
        sharpness = mode.curvature.max(axis=0)
        sharpness += np.minimum(wall_curvature(depth) * steepness, periods.n)
        precision, _ = model.factor_precision(len(periods), self.theta)
        steps: Array = normal_step(depth) / np.sqrt(precision + self.s**2 * sharpness)
        return steps

    def _shared_grid(self, level: Array, step: float, depth: float) -> Array | None:
        """One grid for all years, or None if each year needs its own."""
        mode = self.mode
        reach = normal_reach(depth)
        # Above the mode, the survivors' part of the curvature only grows.
        stiffness = 1 + self.s**2 * np.maximum(mode.curvature - self.periods.k, 0)
        offsets = mode.x - level
        low, high = offsets.min() - reach, (offsets + reach / np.sqrt(stiffness)).max()
        furthest = max(np.abs(mode.x).max(), np.abs(mode.pull).max())
        if high - low > _MAX_SHARED_POINTS * step or furthest > _MAX_UNSHIFTED:
            return None
        return step * np.arange(math.floor(low / step), math.ceil(high / step) + 1.0)

    def _lay_shared(self, level: Array, grid: Array) -> Array:
        """Sets the grid and each year's weights on it. The weights are scaled to peak near 1.
        Returns the log of the factor that was taken out, times the grid's spacing."""
        n, k = self.periods.n, self.periods.k
        self._grids = grid[None, :]
        self.x = (level + grid)[None]
        self._kept: Array | None = transition(grid, grid, self.theta)
        # The log weights are three functions of the grid, each times a number of the year.
        log_p, log_q = model.log_default_and_survival(self.probits[0])
        by_grid = np.array([log_p, log_q, -level * (grid + level / 2)]).reshape(3, -1)
        by_year = np.array([k, n - k, model.level_weights(len(n), self.theta)])
        weights = by_year.T.dot(by_grid).reshape(len(n), -1, len(grid))
        weights -= self.mode.log_binomial.T[:, :, None]
        self.weights: Array = np.exp(np.maximum(weights, _LOG_NEGLIGIBLE, out=weights), out=weights)
        height: Array = self.mode.log_binomial.sum(axis=1)
        return height + len(n) * math.log((grid[-1] - grid[0]) / (len(grid) - 1))

    def _lay_own(self, steps: Array, depth: float) -> Array:
        """Like `_lay_shared`, with a grid for each year."""
        grids = self._grids = self._own_grids(steps, depth)
        self.x = self.mode.x.T[:, :, None] + grids[:, None, :]
        self.weights = np.empty(self.x.shape)
        self._kept = None
        years = max(1, _BLOCK // self.x[0].size)
        for block in (slice(first, first + years) for first in range(0, len(grids), years)):
            log_weights = self._log_weights(grids[block], block, slice(None))
            np.exp(np.maximum(log_weights, _LOG_NEGLIGIBLE), out=self.weights[block])
        if grids.size * grids.shape[1] <= _MAX_KEPT:
            self._kept = transition(grids[:-1], grids[1:], self.theta)
        spacing = (grids[:, -1] - grids[:, 0]) / (grids.shape[1] - 1)
        return self.mode.log_height + float(np.log(spacing).sum())

    def _own_grids(self, steps: Array, depth: float) -> Array:
        """Each year's offsets from x*. A grid ends where the prior times the year's own weight is
        negligible, which holds whatever the other years say."""
        reach = normal_reach(depth)
        ladder = reach * (2 * steps[:, None] / reach) ** _RUNGS
        trials = np.concatenate([-ladder, ladder], axis=1)
        rows = sorted({0, len(self._m) // 2, len(self._m) - 1})
        height = self._log_weights(trials, slice(None), rows).max(axis=1) - 0.5 * trials**2
        ends = np.where(height < -depth, np.abs(trials), reach).reshape(len(steps), 2, -1)
        below, above = ends.min(axis=2).T

        points = math.ceil(((below + above) / steps).max()) + 1
        if points > _MAX_POINTS:
            raise ConvergenceError.of("The likelihood")
        offsets: Array = ((below + above) / (points - 1))[:, None] * np.arange(points)
        offsets -= below[:, None]
        return offsets

    def _log_weights(self, offsets: Array, years: slice, rows: slice | list[int]) -> Array:
        def column(values: Array) -> Array:
            return values[rows, years].T[:, :, None]

        n, k = self.periods.n[years, None, None], self.periods.k[years, None, None]
        shift = offsets[:, None, :]
        log_weights = model.log_binomial(n, k, column(self.mode.y) + self.s * shift)
        log_weights -= column(self.mode.log_binomial) + column(self.mode.pull) * shift
        return log_weights
