"""Profile-likelihood intervals: the values of one parameter at which the likelihood, maximised
over the other two, stays within chi-square(1) / 2 of its maximum.

That maximum over the other two traces a *ridge* as the one parameter moves. The *fall* is how far
the ridge lies below the top, and an interval ends where the fall reaches the allowed *drop*. The
likelihood can have several ridges, and the highest one counts.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from scipy import special

from xl_ldp.estimation import search
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.bounds import upper_bound
from xl_ldp.estimation.exact.convergence import DEPTHS
from xl_ldp.estimation.exact.fitting import climb, slide
from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, Counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.results import Fit, Interval
from xl_ldp.estimation.search import Peak, Point, Shape

PARAMETERS = ("pd", "rho", "theta")
_PD, _RHO, _THETA = range(3)  # their places in a `Point`
_LIMITS = ((-math.inf, math.inf), (0.0, search.MAX_V), (0.0, MAX_THETA))

# The depth of the grids and the step at which a climb stops, for each stage of the search.
_SCOUT = 10.0, 0.2
_FOLLOW = 12.0, 0.25
_FINISH = DEPTHS[1], 1e-3
_SCOUTING_ERROR = 0.3  # a scout's climb stops early, and may overstate the fall by this much


def profile_interval(counts: Counts, fit: Fit, parameter: str, level: float) -> Interval:
    """`fit` is the maximum over all three parameters."""
    drop = float(special.chdtri(1, 1 - level)) / 2
    estimate = getattr(fit, parameter)
    index = PARAMETERS.index(parameter)
    if counts.defaults == 0:
        upper = (0.0, MAX_RHO, MAX_THETA)[index]
        if parameter == "pd":  # the likelihood is P[X <= 0], which rises with both correlations
            upper = upper_bound(counts, -math.expm1(-drop), MAX_RHO, MAX_THETA, False).value
        return Interval(parameter, level, estimate, 0.0, upper)
    top = Point.at(float(special.ndtri(fit.pd)), fit.rho or 0.0, fit.theta or 0.0)
    profile = _Profile(Periods(counts), Peak(fit.log_likelihood, top), index, drop)
    lower, upper = (getattr(profile.end(side), parameter) for side in (-1, 1))
    return Interval(parameter, level, estimate, lower, upper)


class _Profile:
    def __init__(self, periods: Periods, top: Peak, index: int, drop: float) -> None:
        self.periods, self.top, self.index, self.drop = periods, top, index, drop
        self.free = index != _PD, index != _RHO, index != _THETA and len(periods) > 1

    def end(self, side: int) -> Point:
        """The interval's lower end for side -1, and its upper end for 1. Follows one ridge out to
        the threshold, and goes on if another is higher there."""
        lowest, highest = _LIMITS[self.index]
        limit = highest if side > 0 else lowest
        inside = self.top
        if self.index != _PD and self._holds_at(limit):
            return self._moved(inside.point, limit)
        for _ in range(10):
            crossing = self._follow(inside, side, limit)
            if crossing[self.index] == limit:
                return crossing
            ridge = self._refine(crossing)
            other = self._other_ridge(ridge.point, [ridge])
            if other is None:
                return ridge.point
            inside = other
        raise ConvergenceError.of("The profile-likelihood interval")

    def _holds_at(self, limit: float) -> bool:
        """Whether the interval of a correlation is known to reach this limit."""
        if self.index == _RHO and limit > 0:
            return False  # costly and rare, so left for the ridge to reach
        if self._fall(search.independent_peak(self.periods)) <= self.drop:
            return True  # rho = 0 is plausible, and there every theta is
        if self.index == _RHO:
            return False
        ridge = self._climb(self._moved(self.top.point, limit), _SCOUT)
        if self._fall(ridge) < self.drop - 0.01:
            return True
        ruled_out = [ridge] if self._fall(ridge) > self.drop + _SCOUTING_ERROR else []
        return self._other_ridge(ridge.point, ruled_out) is not None

    def _fall(self, peak: Peak) -> float:
        return self.top.height - peak.height

    def _moved(self, point: Point, value: float) -> Point:
        return point._replace(**{point._fields[self.index]: value})

    def _slid(self, ridge: Shape, value: float) -> Point:
        return slide(self.periods, ridge, self.free, self._moved(ridge.point, value))

    def _climb(
        self, start: Point, stage: tuple[float, float], known: Sequence[Shape] = ()
    ) -> Shape:
        return climb(self.periods, start, self.free, *stage, known)

    def _other_ridge(self, point: Point, known: list[Shape]) -> Peak | None:
        """A peak above the threshold at this point's value of the parameter, if there is one."""
        rho = point.rho if self.index == _RHO else None
        theta = None if self.free[_THETA] else point.theta
        starts = search.starts(self.periods, rho, theta)
        if self.index != _RHO:
            starts = starts[::2]  # the weakest and the strongest of the usual correlations
        for start in starts:
            peak = self._climb(self._moved(start, point[self.index]), _SCOUT, known)
            if any(peak is ridge for ridge in known):
                continue
            known.append(peak)
            if self._fall(peak) < self.drop + _SCOUTING_ERROR:
                peak = self._climb(peak.point, _FINISH)
                if self._fall(peak) < self.drop - 1e-6:
                    return peak
        return None

    def _follow(self, inside: Peak, side: int, limit: float) -> Point:
        """Roughly where the ridge through `inside` crosses the threshold, by Newton's method on the
        square root of the fall, which is nearly linear. `good` is the furthest position known to
        lie within the interval, and `bad` the nearest known to lie beyond it."""
        along = self.index == _PD, self.index == _RHO, self.index == _THETA
        axes = search.Coordinates(self.periods, inside.point, along)
        point, ridge = inside.point, None
        good = axes.of(point)
        bad = None
        here = good + side * (0.1 + 1.7 * (1 - self._fall(inside) / self.drop))
        for _ in range(60):
            here = axes.within(here)
            value = axes.point(here)[self.index]
            point = self._slid(ridge, value) if ridge else self._moved(point, value)
            if self.index == _PD:  # away from the observed rate the ridge soon leaves rho = 0
                point = point._replace(v=max(point.v, search.noise_variance(self.periods) / 50))
            peak = self._climb(point, _FOLLOW)
            point = peak.point
            fall = max(self._fall(peak), 1e-12)
            if value == limit and abs(fall - self.drop) < 0.02:
                fall = self._fall(self._climb(point, _FINISH))
            if fall < self.drop and value == limit:
                return point
            slope = -side * axes.derivatives(peak)[0][0]
            step = 2 * (math.sqrt(self.drop * fall) - fall) / slope if slope > 0 else math.inf
            if abs(step) < 0.05 and abs(fall - self.drop) < 0.1:
                ahead = axes.point(axes.within(here + side * step))[self.index]
                return self._slid(peak, ahead) if ahead != limit or value == limit else point
            if fall < self.drop:
                good, ridge = here, peak
                # The climb that marked `bad` may have slid to a lower ridge.
                if bad is not None and abs(good - bad)[0] < 0.01:
                    bad = None
            else:
                bad = here
                point = inside.point
                if abs(step) < 1:
                    ridge = peak
            here = here + side * min(step, 1 + abs(here - axes.of(self.top.point))[0])
            if bad is not None and not side * good[0] < side * here[0] < side * bad[0]:
                here = (good + bad) / 2
        raise ConvergenceError.of("The profile-likelihood interval")

    def _refine(self, point: Point) -> Shape:
        """The crossing to full accuracy, by Newton steps on finer grids. The ridge's slope is the
        likelihood's own slope in the held parameter (the envelope theorem)."""
        low, high = _LIMITS[self.index]
        for _ in range(12):
            ridge = self._climb(point, _FINISH)
            miss = self._fall(ridge) - self.drop
            slope = float(ridge.gradient[self.index])
            value = ridge.point[self.index] + miss / slope
            point = self._moved(ridge.point, min(max(value, low), high))
            if abs(miss) < 1e-3 * min(self.drop, 1, abs(slope)):
                return replace(ridge, point=point)
        raise ConvergenceError.of("The profile-likelihood interval")
