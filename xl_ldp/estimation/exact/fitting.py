"""Maximum likelihood by Newton's method, within a trust region and the parameters' limits.

No step goes further than the last ones have borne out. A search that may leap lands on absurd
PDs, where the likelihood cannot be computed although its maximum can.
"""

import math
from collections.abc import Sequence

import numpy as np

from xl_ldp.estimation import search
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import DEPTHS, TOLERANCE
from xl_ldp.estimation.exact.derivatives import shape
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.results import Fit
from xl_ldp.estimation.search import Coordinates, Free, Peak, Point, Shape, newton_step

# Distances in `search.Coordinates`, where a unit is about one standard error.
_FIRST_RADIUS = 1.5  # the longest first step
_MAX_RADIUS = 3.0  # the longest step of all
_NEAR = 0.3  # a climb that comes this close to a known summit would end on it


def max_likelihood(counts: Counts, rho: float | None, theta: float | None) -> Fit:
    return search.fit(counts, rho, theta, _maximise)


def _maximise(periods: Periods, rho: float | None, theta: float | None) -> Peak:
    """Climbs from every start on a coarse grid, and then refines only the highest summit."""
    free = True, rho is None, theta is None
    summits: list[Shape] = []
    for start in search.starts(periods, rho, theta):
        correlated = [summit for summit in summits if summit.point.v > 0]
        summits.append(climb(periods, start, free, DEPTHS[0], within=3e-3, known=correlated))
    edge = [search.independent_peak(periods)] if rho is None else []
    best = search.highest([*edge, *summits])
    for depth in DEPTHS[1:]:
        if best.point.v == 0:
            return search.independent_peak(periods)
        coarser, best = best, climb(periods, best.point, free, depth, within=2e-5)
        if best.point.v and abs(best.height - coarser.height) < TOLERANCE * max(1, -best.height):
            return best
    raise ConvergenceError.of("The maximum of the likelihood")


def climb(
    periods: Periods,
    start: Point,
    free: Free,
    depth: float,
    within: float,
    known: Sequence[Shape] = (),
) -> Shape:
    """The local maximum uphill from `start`. The last step, shorter than `within`, is taken on
    trust, and leaves an error of about its square. A climb that nears a known summit ends there."""
    axes = Coordinates(periods, start, free)
    here = axes.of(start)
    found = shape(periods, start, depth)
    radius = _FIRST_RADIUS
    noise = 10 * math.exp(-depth) + 1e-13 * periods.defaults + 1e-12  # the error in a height
    goals = [(axes.of(summit.point), summit) for summit in known]
    for _ in range(100):
        gradient, hessian = axes.derivatives(found)
        step = newton_step(gradient, hessian, axes.low - here, axes.high - here, radius)
        length = max(map(abs, step.tolist()))
        gain = float(step.dot(gradient + hessian.dot(step) / 2))
        ahead = axes.within(here + step)
        there = axes.point(ahead)
        for goal, summit in goals:
            if length < 1 and np.abs(ahead - goal).max() < _NEAR:
                return summit
        if length < within or abs(gain) < min(1e-4 * within**2, 1e-13):
            slopes = found.gradient + found.hessian @ np.subtract(there, found.point)
            return Shape(found.height + gain, there, slopes, found.hessian)
        try:
            trial = shape(periods, there, depth)
        except ConvergenceError:
            radius = length / 3
            continue
        rise = trial.height - found.height
        if max(abs(rise), gain) < noise:  # too small to show in the heights, so use the slopes
            rise = float(step @ (gradient + axes.derivatives(trial)[0])) / 2
        if rise > 0:
            here, found = ahead, trial
        # The radius shrinks if the rise fell well short of the predicted gain, and else may grow.
        if rise < gain / 4:
            radius = length / 3
        elif rise > gain / 2:
            radius = min(max(radius, 2 * length), _MAX_RADIUS)
    raise ConvergenceError.of("The maximum of the likelihood")


def slide(periods: Periods, summit: Shape, free: Free, target: Point) -> Point:
    """Where the ridge through a summit leads, once the held parameters take the target's values."""
    axes = Coordinates(periods, summit.point, (True, True, True))
    here = axes.of(summit.point)
    chosen = np.array(free)
    gradient, hessian = axes.derivatives(summit)
    gradient = gradient + hessian @ (axes.of(target) - here)
    limits = (axes.low - here)[chosen], (axes.high - here)[chosen]
    here[chosen] += newton_step(
        gradient[chosen], hessian[chosen][:, chosen], *limits, _FIRST_RADIUS
    )
    return Point(*np.where(free, axes.point(axes.within(here)), target).tolist())
