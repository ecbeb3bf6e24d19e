"""Every exact figure is computed on ever finer grids until two in a row agree.

One number, the depth, sets every grid: steps and ranges are chosen for an error of e^-depth.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from xl_ldp.estimation.errors import ConvergenceError

# Closer depths would be quicker, but two grids can then share an error and still agree.
DEPTHS = (18.0, 23.0, 30.0, 40.0, 54.0)
TOLERANCE = 2e-7  # relative, between two grids; the finer one is far closer than that


class Converged(NamedTuple):
    value: float
    coarser: float  # the same figure on the grid before

    @classmethod
    def closed_form(cls, value: float) -> "Converged":
        return cls(float(value), float(value))


def converge(
    what: str, compute: Callable[[float], float], absolute: float = 0.0, first: float = DEPTHS[0]
) -> Converged:
    coarser = compute(first)
    for depth in DEPTHS[1:]:
        value = compute(depth)
        if math.isfinite(value) and abs(value - coarser) <= (absolute or TOLERANCE * abs(value)):
            return Converged(value, coarser)
        coarser = value
    raise ConvergenceError.of(what)


def root(
    what: str,
    miss: Callable[[float], float],
    x: float,
    slope: float,
    longest: float,
    within: float = 1e-12,
) -> tuple[float, float]:
    """Where a nearly straight function is 0, and its slope there: the secant method from a guess
    at both. `miss` is on a scale of standard deviations, and no step is longer than `longest`."""
    low, high = -math.inf, math.inf
    last_x, last_miss = None, 0.0
    for _ in range(60):
        missed = miss(x)
        low, high = (x, high) if missed * slope < 0 else (low, x)
        if last_x is not None and (missed - last_miss) * (x - last_x) * slope > 0:
            slope = (missed - last_miss) / (x - last_x)
        step = min(max(-missed / slope, -longest), longest)
        # The error left after a secant step is about the product of the last two steps.
        last_step = 0.1 if last_x is None else abs((x - last_x) * slope)
        if abs(step) * last_step < within and abs(missed) < 1e-3:
            return x + step, slope
        last_x, last_miss = x, missed
        x = x + step if low < x + step < high else (low + high) / 2
    raise ConvergenceError.of(what)


def normal_reach(depth: float) -> float:
    """Where the standard normal density falls to e^-depth of its peak."""
    return math.sqrt(2 * depth)


def normal_step(depth: float) -> float:
    """The trapezoid step that integrates a standard normal density to e^-depth."""
    return math.pi * math.sqrt(2 / depth)


def wall_curvature(depth: float) -> float:
    """The chance of no default falls like a wall, exp(-e^z), as the log odds z pass the point where
    one default is expected. This is the curvature of a normal density that needs as fine a step."""
    return 2 * depth / math.pi**2
