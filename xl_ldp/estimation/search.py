"""The search for the likelihood's maximum, whichever engine evaluates the likelihood.

Parameters are (c, v, theta), with c = Phi^-1(PD) and v = rho / (1 - rho). The likelihood has a
finite slope in v at 0, so a maximum at rho = 0 is found as a boundary, not as a flat spot.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from scipy import special
from scipy.linalg import lapack

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, Array, Counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.results import Fit

MAX_V = MAX_RHO / (1 - MAX_RHO)
_DETERRENT = 1000.0  # a point that cannot be computed counts as this far below the start
_FLAT = 1e-7  # a curvature below this is taken as this
_USUAL_CORRELATIONS = (0.12, 0.1), (0.2, 0.6), (0.3, 0.95)  # rho and theta, to start from
_THETAS = np.linspace(0, MAX_THETA, 100)  # the rise from rho = 0 may show for only a few of them


class Point(NamedTuple):
    c: float
    v: float
    theta: float

    @classmethod
    def at(cls, c: float, rho: float, theta: float) -> "Point":
        return cls(c, rho / (1 - rho), theta)

    @property
    def rho(self) -> float:
        return MAX_RHO if self.v >= MAX_V else self.v / (1 + self.v)

    @property
    def pd(self) -> float:
        return float(special.ndtr(self.c))


@dataclass(frozen=True)
class Peak:
    height: float
    point: Point


@dataclass(frozen=True)
class Shape(Peak):
    """The log-likelihood at a point, with its first and second derivatives."""

    gradient: Array
    hessian: Array


Free = tuple[bool, bool, bool]  # which of c, v and theta are sought; the others are held


class Coordinates:
    """Stretches the free parameters so that one unit is about one standard error."""

    def __init__(self, periods: Periods, start: Point, free: Free) -> None:
        self._start = start
        self._free = np.flatnonzero(free)
        self._c_unit = periods.rough_posterior(start.rho, start.theta)[1]
        self._v_unit = noise_variance(periods)
        self.low = self._stretch(Point(-math.inf, 0, 0))
        self.high = self._stretch(Point(math.inf, MAX_V, MAX_THETA))

    def _stretch(self, point: Point) -> Array:
        v = 2 * math.log1p(point.v / self._v_unit)
        return np.array([point.c / self._c_unit, v, 2 * math.atanh(point.theta)])[self._free]

    def within(self, coordinates: Array) -> Array:
        """Moved inside the parameters' limits."""
        return np.minimum(np.maximum(coordinates, self.low), self.high)

    def of(self, point: Point) -> Array:
        return self.within(self._stretch(point))

    def point(self, coordinates: Array) -> Point:
        given = dict(zip(self._free.tolist(), coordinates.tolist(), strict=True))
        c, v, theta = self._start
        if 0 in given:
            c = given[0] * self._c_unit
        if 1 in given:
            v = _up_to(self._v_unit * math.expm1(given[1] / 2), MAX_V)
        if 2 in given:
            theta = _up_to(math.tanh(given[2] / 2), MAX_THETA)
        return Point(c, v, theta)

    def derivatives(self, shape: Shape) -> tuple[Array, Array]:
        """Its gradient and Hessian in the free, stretched coordinates."""
        _, v, theta = shape.point
        rates = np.array([self._c_unit, (v + self._v_unit) / 2, (1 - theta**2) / 2])
        gradient = shape.gradient * rates
        hessian = shape.hessian * rates * rates[:, None]
        hessian[1, 1] += gradient[1] / 2
        hessian[2, 2] -= gradient[2] * theta
        return gradient[self._free], hessian.take(self._free, 0).take(self._free, 1)


def _up_to(value: float, limit: float) -> float:
    return limit if value > limit * (1 - 1e-12) else value


def noise_variance(periods: Periods) -> float:
    """The v at which the factor moves a year's default rate as much as chance does."""
    return min(1 / float(periods.readings[1].max()), 0.3)


def climb_by_differences(
    periods: Periods, evaluate: Callable[[Point], float], start: Point, free: Free
) -> Peak:
    """The local maximum uphill from `start`, of a likelihood that comes without derivatives."""
    axes = Coordinates(periods, start, free)

    def loss(coordinates: Array) -> float:
        try:
            return -evaluate(axes.point(coordinates))
        except ConvergenceError:  # the search has leapt to an absurd PD, and must turn back
            return _DETERRENT - evaluate(start)

    found = scipy.optimize.minimize(
        loss,
        axes.of(start),
        method="L-BFGS-B",
        bounds=list(zip(axes.low, axes.high, strict=True)),
        options={"ftol": 1e-11, "maxiter": 200, "maxls": 12, "gtol": 2e-6, "eps": 1e-6},
    )
    return Peak(-float(found.fun), axes.point(found.x))


def newton_step(gradient: Array, hessian: Array, least: Array, most: Array, radius: float) -> Array:
    """Uphill along each axis of the curvature, by at most `radius`. Each coordinate may move from
    `least` to `most`; one that meets such a limit stays there, and the others go on."""
    step = np.zeros(len(gradient))
    moving = [
        i
        for i, slope in enumerate(gradient.tolist())
        if not (slope <= 0 <= least[i] or most[i] <= 0 <= slope)
    ]
    while moving:
        curvatures, axes, _ = lapack.dsyev(-hessian.take(moving, 0).take(moving, 1))
        slopes = (gradient + hessian.dot(step)).take(moving).dot(axes)
        more = axes.dot(slopes / np.maximum(curvatures, np.maximum(np.abs(slopes) / radius, _FLAT)))
        stops = [(1.0, -1, 0.0)]  # the share of the move, and who then meets which limit
        for i, move in zip(moving, more.tolist(), strict=True):
            limit = most[i] if move > 0 else least[i]
            if abs(move) > abs(limit - step[i]):
                stops.append(((limit - step[i]) / move, i, limit))
        share, first, limit = min(stops)
        step[moving] += share * more
        if first < 0:
            break
        step[first] = limit
        moving.remove(first)
    return step


def starts(periods: Periods, rho: float | None, theta: float | None) -> list[Point]:
    """Where to climb from. The likelihood can have several hills, mostly along theta."""
    pairs = [
        (usual_rho if rho is None else rho, usual_theta if theta is None else theta)
        for usual_rho, usual_theta in _USUAL_CORRELATIONS
    ]
    points = [_start_at(periods, *pair) for pair in dict.fromkeys(pairs)]
    if rho is None:
        points += starts_beside_independence(periods, theta)
    return points


def starts_beside_independence(periods: Periods, theta: float | None) -> list[Point]:
    """One start if the likelihood rises from rho = 0, where a low hill may lie, and else none."""
    m = float(special.ndtri(periods.defaults / periods.obligors))
    thetas = _THETAS if theta is None else np.array([theta])
    _, _, slopes = periods.expand_at_independence(m, thetas)
    if slopes.max() <= 0:
        return []
    steepest = float(thetas[slopes.argmax()])
    return [_start_at(periods, noise_variance(periods) / len(periods) / 2, steepest)]


def _start_at(periods: Periods, rho: float, theta: float) -> Point:
    c, _ = periods.rough_posterior(rho, theta)
    return Point.at(c, rho, theta)


def independent_peak(periods: Periods) -> Peak:
    """The maximum at rho = 0, where the PD is the observed rate."""
    c = float(special.ndtri(periods.defaults / periods.obligors))
    return Peak(periods.expand_at_independence(c, 0.0)[0], Point(c, 0.0, 0.0))


def highest(peaks: Sequence[Peak]) -> Peak:
    """Peaks that differ by rounding alone go to the earliest, so list the simplest first."""
    top = max(peak.height for peak in peaks)
    return next(peak for peak in peaks if peak.height > top - 2e-8)


def searched_correlations(
    counts: Counts, rho: float | None, theta: float | None
) -> tuple[float | None, float | None] | None:
    """The rho and theta with which the maximum is sought, or None if it has a closed form."""
    if counts.defaults == 0 or rho == 0:
        return None
    if counts.observed_periods == 1:
        return None if rho is None else (rho, 0.0)
    return rho, theta


def fit(
    counts: Counts,
    rho: float | None,
    theta: float | None,
    maximise: Callable[[Periods, float | None, float | None], Peak],
) -> Fit:
    """Maximise over what the data identify. A correlation that was given is returned as given."""
    open_names = [name for name, value in (("rho", rho), ("theta", theta)) if value is None]

    def unidentified(reason: str) -> tuple[str, ...]:
        if not open_names:
            return ()
        verb = "are" if len(open_names) > 1 else "is"
        return (f"{reason}, {' and '.join(open_names)} {verb} not identified.",)

    if counts.defaults == 0:
        return Fit(0.0, rho, theta, 0.0, unidentified("With no defaults"))
    periods = Periods(counts)
    naive = counts.defaults / counts.obligors
    searched = searched_correlations(counts, rho, theta)
    peak = maximise(periods, *searched) if searched else independent_peak(periods)
    if len(periods) == 1:
        pd = peak.point.pd if searched else naive
        return Fit(pd, rho, theta, peak.height, unidentified("With one period"))

    point = peak.point
    notes = []
    if rho is None and point.rho in (0, MAX_RHO):
        notes.append(f"The estimate of rho lies on the boundary, at {point.rho:g}.")
    if point.rho == 0:
        if theta is None:
            notes.append("With rho at 0, theta is not identified.")
        return Fit(naive, 0.0, theta, peak.height, tuple(notes))
    if theta is None and point.theta in (0, MAX_THETA):
        notes.append(f"The estimate of theta lies on the boundary, at {point.theta:g}.")
    return Fit(point.pd, point.rho if rho is None else rho, point.theta, peak.height, tuple(notes))
