"""In c = Phi^-1(PD) the log-likelihood is concave and very smooth, so a Chebyshev polynomial
through a few of its values stands in for it."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.likelihood import Chain
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.laplace import Drop, Span, find_hill
from xl_ldp.estimation.model import Periods


class Polynomial(NamedTuple):
    low: float
    high: float
    coefficients: Array

    @classmethod
    def through(cls, values: Callable[[Array, float], Array], span: Span, depth: float) -> Self:
        """values(c, depth) has a row for each c. Several columns make as many polynomials."""
        return cls(*span, _chebyshev_rule(depth)[1] @ values(_nodes(span, depth), depth))

    def __call__(self, c: Array | float) -> Array:
        """In one step, where numpy's own takes one for each degree."""
        x = np.minimum(np.maximum(2 * (c - self.low) / (self.high - self.low) - 1, -1), 1)
        angles = np.multiply.outer(np.arccos(x), np.arange(len(self.coefficients)))
        values: Array = np.cos(angles).dot(self.coefficients)
        return values

    def derivative(self) -> "Polynomial":
        slopes = chebyshev.chebder(self.coefficients, scl=2 / (self.high - self.low))
        return Polynomial(self.low, self.high, np.asarray(slopes, dtype=float))


class Hill:
    """The log-likelihood under one pair of correlations, near its top. `span` is about the range
    of c, below `cap`, in which drop(c, log-likelihood) stays within `depth`."""

    def __init__(
        self, periods: Periods, rho: float, theta: float, drop: Drop, cap: float, depth: float
    ) -> None:
        self.span, near = find_hill(periods, rho, theta, drop, cap, depth)

        def log_likelihood(c: Array, depth: float) -> Array:
            return Chain(periods, c, rho, theta, depth, near).log_likelihood

        # Kept for a similar prior to use again.
        self._across = cache(partial(Polynomial.through, log_likelihood))

    def polynomial(
        self, span: Span, limits: Span, drop: Drop, negligible: float, depth: float
    ) -> Polynomial:
        """An end of the span is moved out, within the limits, until its drop is `negligible`."""
        for _attempt in range(20):
            low, high, _ = curve = self._across(span, depth)
            c = _nodes(span, depth)
            drops, more = drop(c, curve(c)), (high - low) / 8
            if drops[0] < negligible:
                low = max(low - more, limits[0])
            if drops[-1] < negligible and high < limits[1]:
                high = min(high + more, limits[1])
            if span == (low, high):
                return curve
            span = low, high
        raise ConvergenceError.of("The range of the posterior")


def _nodes(span: Span, depth: float) -> Array:
    return span[0] + (_chebyshev_rule(depth)[0] + 1) * (span[1] - span[0]) / 2


@cache
def _chebyshev_rule(depth: float) -> tuple[Array, Array]:
    """Nodes on (-1, 1), and the matrix from values there to coefficients."""
    points = round(depth**2 / 24)
    nodes = np.asarray(chebyshev.chebpts2(points), dtype=float)
    return nodes, np.asarray(np.linalg.inv(chebyshev.chebvander(nodes, points - 1)), dtype=float)


@cache
def gauss_rule(points: int) -> tuple[Array, Array]:
    nodes, weights = special.roots_legendre(points)
    return nodes, weights
