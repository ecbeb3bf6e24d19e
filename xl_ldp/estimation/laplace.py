"""The most likely factor path given the data, and the normal approximation around it.

No figure is taken from here. It only tells the exact engine where to put its grids, and the
Monte Carlo engine where to draw.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import lapack

from xl_ldp.estimation import model
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.priors import Prior

Span = tuple[float, float]
Drop = Callable[[Array, Array], Array]  # from c and the log-likelihood, how far below a peak it is

_TRIAL_POINTS = 17  # across a range of c that may hold a hill
_MIN_STEPS_ACROSS = 5  # a hill that spans fewer of them is too coarsely seen to place its ends


class Mode(NamedTuple):
    """Arrays have a row for each PD and a column for each year."""

    c: Array  # Phi^-1(PD)
    x: Array  # the most likely path of the factor
    y: Array  # the years' probit PDs on that path
    log_binomial: Array
    curvature: Array  # of log_binomial in y
    pull: Array  # Q x: how hard the prior pulls the path back to 0
    pivots: Array  # D in the factorisation L D L' of the path's posterior precision

    @property
    def log_height(self) -> Array:
        """The log density of path and data at the mode, up to a constant."""
        height: Array = (self.log_binomial - 0.5 * self.x * self.pull).sum(axis=1)
        return height

    @property
    def log_laplace(self) -> Array:
        """Laplace's approximation of the log-likelihood, up to a constant in c."""
        approximation: Array = self.log_height - 0.5 * np.log(self.pivots).sum(axis=1)
        return approximation

    def paths_at(self, c: Array) -> Array:
        """A guess at the paths for other PDs, by interpolation."""
        position = np.interp(c, self.c, np.arange(len(self.c)))
        below = np.minimum(position.astype(int), len(self.c) - 2)
        share = (position - below)[:, None]
        paths: Array = (1 - share) * self.x[below] + share * self.x[below + 1]
        return paths


def solve(theta: float, added: Array, right: Array) -> tuple[Array, Array]:
    """(Q + diag(added))^-1 right for each row, and the pivots, as one long tridiagonal system."""
    diagonal, off = model.factor_precision(right.shape[1], theta)
    links = np.empty(right.shape)
    links[:, :-1] = off
    links[:, -1] = 0
    pivots, _, solution, _ = lapack.dptsv(
        (diagonal + added).ravel(), links.ravel()[: max(links.size - 1, 1)], right.ravel()
    )
    return solution.reshape(right.shape), pivots.reshape(right.shape)


def find_mode(
    periods: Periods,
    c: Array,
    rho: float,
    theta: float,
    within: float = 1e-3,
    near: Mode | None = None,
) -> Mode:
    """Newton's method for every c at once; the log posterior of the path is concave."""
    s = model.loading(rho)
    m = c[:, None] / math.sqrt(1 - rho)
    if near:
        x = near.paths_at(c)
    else:
        reading, precision = periods.readings
        added = s * s * precision + np.zeros(m.shape)
        x, _ = solve(theta, added, s * precision * (reading - m))
    for _ in range(200):
        y = m + s * x
        value, slope, curvature = model.log_binomial_derivatives(periods.n, periods.k, y)
        pull = model.times_precision(x, theta)
        gradient = s * slope - pull
        step, pivots = solve(theta, s * s * curvature, gradient)
        if (step * gradient).sum(axis=1).max() < within:
            return Mode(c, x, y, value, curvature, pull, pivots)
        # Long steps are cut: with many survivors, the likelihood falls steeply past the mode.
        x = x + step / np.maximum(1, 0.5 * s * np.abs(step).max(axis=1, keepdims=True))
    raise ConvergenceError.of("The most likely path of the factor")


def posterior_drop(prior: Prior, c: Array, log_likelihood: Array) -> Array:
    """How far the log posterior at each c lies below its peak. The posterior mean also integrates
    the posterior times the PD, which peaks further up, so the smaller of the two drops counts."""
    log_posterior = log_likelihood + prior.log_density(c)
    weighted = log_posterior + special.log_ndtr(c)
    drop: Array = np.minimum(log_posterior.max() - log_posterior, weighted.max() - weighted)
    return drop


def posterior_span(
    periods: Periods, rho: float, theta: float, cap: float, prior: Prior, depth: float
) -> tuple[Span, Mode]:
    return find_hill(periods, rho, theta, partial(posterior_drop, prior), cap, depth)


def find_hill(
    periods: Periods, rho: float, theta: float, drop: Drop, cap: float, depth: float
) -> tuple[Span, Mode]:
    """The range of c, below `cap`, outside which the drop passes `depth`, and the paths across it.
    A trial range is widened where the hill runs past its end, and narrowed until the hill fills a
    good part of it."""
    centre, spread = periods.rough_posterior(rho, theta)
    reach = 1.2 * math.sqrt(2 * depth) * spread
    low, high = min(centre, cap) - reach, min(centre + reach, cap)
    for _ in range(60):
        c = np.linspace(low, high, _TRIAL_POINTS)
        mode = find_mode(periods, c, rho, theta)
        drops = drop(c, mode.log_laplace)
        first, last = np.flatnonzero(drops < depth)[[0, -1]]
        width = high - low
        reaches_high = last == _TRIAL_POINTS - 1
        open_below = first == 0
        open_above = reaches_high and high < cap
        if not (open_below or open_above) and last - first >= _MIN_STEPS_ACROSS:
            return (
                _crossing(c, drops, first, -1, depth),
                _crossing(c, drops, last, 1, depth),
            ), mode
        low = low - width if open_below else c[first - 1]
        high = min(high + width, cap) if reaches_high else c[last + 1]
    raise ConvergenceError.of("The range of the posterior")


def _crossing(points: Array, drops: Array, inner: int, side: int, depth: float) -> float:
    """Where the drop passes `depth`, between the point `inner` and its neighbour on that side."""
    if inner + side == len(points):
        return float(points[inner])
    pair = [inner, inner + side]
    return float(np.interp(math.log(depth), np.log(drops[pair] + 1e-9), points[pair]))
