"""The likelihood by importance sampling, and its maximum.

The proposal moves with the parameters while its underlying draws stay fixed. So the simulated
likelihood is smooth and can be maximised, rho = 0 included.

All runs simulate nearly the same function. Its hills are therefore scouted once, on few draws,
and each run needs only a Newton step or two from there to the top of its own likelihood.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.estimation import laplace, search
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo import proposal
from xl_ldp.estimation.monte_carlo.draws import Run, Simulated, log_mean
from xl_ldp.estimation.search import Coordinates, Free, Peak, Point

_SCOUTING_DRAWS = 1024
_CONTENDING = 0.1  # a hill this far below the top, in log-likelihood, may be the top of some run
_MAX_NEWTON_STEPS = 6

# Distances in `search.Coordinates`, where a unit is about one standard error.
_SAME_HILL = 0.1  # climbs that end this close have found the same hill
_LONGEST_STEP = 1.0
_LAST_STEP = 1e-3  # a step this short is taken on trust, and misses by a few per cent of itself
_FOR_SLOPES = 1e-4  # the nudge for first differences
_FOR_CURVATURE = 2e-3  # and for second ones


class Hill(NamedTuple):
    """Where a run starts its climb, and the second derivatives there."""

    top: Point
    hessian: Array


class Likelihood:
    """One run's simulated log-likelihood."""

    def __init__(self, periods: Periods, run: Run) -> None:
        self.periods = periods
        self.draws = proposal.unit_draws(run, "likelihood", len(periods))
        # Scaled so that the same draws integrate a normal density to exactly 1.
        normal = [-0.5 * proposal.squared_lengths(z) - density for _, z, density in self.draws]
        self.offset = periods.log_coefficients - log_mean(np.concatenate(normal)).value

    def __call__(self, point: Point) -> Simulated:
        periods, rho, theta = self.periods, point.rho, point.theta
        c = np.array([point.c])
        mode = laplace.find_mode(periods, c, rho, theta, within=1e-19)
        centre = proposal.centres(periods, mode, rho, theta).T
        log_pivots = np.log(mode.pivots.T)
        log_weights = [
            proposal.log_joint(periods, c, rho, theta, centre, log_pivots, z) - log_density
            for _, z, log_density in self.draws
        ]
        value, size = log_mean(np.concatenate(log_weights))
        return Simulated(value + self.offset, size)

    def height(self, point: Point) -> float:
        return self(point).value

    def maximise(self, rho: float | None, theta: float | None, hills: Sequence[Hill]) -> Peak:
        """Over the PD and each correlation that is None, from the hills that `scout` found."""
        peaks = [self._climb(hill, (True, rho is None, theta is None)) for hill in hills]
        if rho is None:
            peaks.insert(0, search.independent_peak(self.periods))
        return search.highest(peaks)

    def _climb(self, hill: Hill, free: Free) -> Peak:
        axes = Coordinates(self.periods, hill.top, free)
        here = axes.of(hill.top)
        longest = _LONGEST_STEP
        for _ in range(_MAX_NEWTON_STEPS):
            height, slopes = self.slopes(axes, here)
            # A one-sided difference gives the slope half a nudge away.
            slopes -= np.diag(hill.hessian) * _nudges(axes, here, _FOR_SLOPES) / 2
            step = search.newton_step(
                slopes, hill.hessian, axes.low - here, axes.high - here, _LONGEST_STEP
            )
            length = np.abs(step).max()
            if length > longest:
                break
            here = axes.within(here + step)
            if length < _LAST_STEP:
                return Peak(height + float(slopes @ step) / 2, axes.point(here))
            longest = length / 2
        # The steps do not shrink: on so flat a hill, the scout's curvature is not this run's.
        return search.climb_by_differences(self.periods, self.height, hill.top, free)

    def slopes(self, axes: Coordinates, here: Array) -> tuple[float, Array]:
        """The height at `here`, and its gradient by differences."""
        height = self.height(axes.point(here))
        nudges = _nudges(axes, here, _FOR_SLOPES)
        nearby = np.array([self.height(axes.point(here + nudge)) for nudge in np.diag(nudges)])
        return height, (nearby - height) / nudges


def scout(periods: Periods, run: Run, rho: float | None, theta: float | None) -> list[Hill]:
    """The hills that may hold the maximum. The one at rho = 0 is left out: it has a closed form."""
    likelihood = Likelihood(periods, replace(run, draws=min(run.draws, _SCOUTING_DRAWS)))
    free = True, rho is None, theta is None
    peaks = [
        search.climb_by_differences(periods, likelihood.height, start, free)
        for start in search.starts(periods, rho, theta)
    ]
    peaks.sort(key=lambda peak: -peak.height)
    axes = Coordinates(periods, peaks[0].point, free)
    tops: list[Point] = []
    for peak in peaks:
        here = axes.of(peak.point)
        is_new = all(np.abs(here - axes.of(top)).max() > _SAME_HILL for top in tops)
        if is_new and peak.point.v > 0 and peak.height > peaks[0].height - _CONTENDING:
            tops.append(peak.point)
    if rho is None and not tops:  # few draws can miss a low hill that the slope at rho = 0 shows
        tops = search.starts_beside_independence(periods, theta)
    return [Hill(top, _hessian(likelihood, top, free)) for top in tops]


def _hessian(likelihood: Likelihood, point: Point, free: Free) -> Array:
    axes = Coordinates(likelihood.periods, point, free)
    here = axes.of(point)
    nudges = _nudges(axes, here, _FOR_CURVATURE)
    _, slopes = likelihood.slopes(axes, here)
    nearby = np.array([likelihood.slopes(axes, here + nudge)[1] for nudge in np.diag(nudges)])
    hessian: Array = (nearby - slopes) / nudges[:, None]
    return (hessian + hessian.T) / 2


def _nudges(axes: Coordinates, here: Array, size: float) -> Array:
    """A small move for each coordinate: upwards, unless that would pass its limit."""
    return np.where(here + size < axes.high, size, -size)
