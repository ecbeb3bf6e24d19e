"""P[X_1 + ... + X_T <= k] over several periods, by one pass of the chain for each contour node.

With many defaults the contour has many nodes, but the distribution is smooth near k and the
terms alternate. A smooth window then sums the series from its first terms, as Euler summation
does (Abate and Whitt 1992). The window is widened until a narrower one gives the same sum.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import normal_reach, normal_step, wall_curvature
from xl_ldp.estimation.exact.distribution.complex_math import Complex, powers
from xl_ldp.estimation.exact.distribution.contours import Contour, Integers
from xl_ldp.estimation.exact.likelihood import transition
from xl_ldp.estimation.inputs import Array

_MAX_WORK = 4e11  # multiplications for one figure: some seconds
_EXPONENTIAL_COST = 600  # of a complex exponential, in multiplications of a matrix product
_VALUES_A_PASS = 8000  # grid points times nodes, so that a pass stays in the processor's cache
_BLURRED = 0.015  # the variance that the factor adds to the probit of the pooled default rate
_SLACK = 0.75  # standard deviations of the factor by which a PD may move, and keep its grid

Ends = tuple[float, float]


class _Layout(NamedTuple):
    """A grid that is fixed in the probit PD m + s x, so that the years' factors serve nearby m."""

    m: float
    x: Array
    spacing: Array
    factors: dict[int, Complex]  # kept if one pass takes all nodes


class Budget:
    """Refuses a figure that would take too long. It counts work, so every machine agrees."""

    def __init__(self, figures: int = 1) -> None:
        self._left = figures * _MAX_WORK

    def spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise ConvergenceError.of("The distribution of the total defaults")


class TotalDefaults:
    """Called with c, gives P[X <= k] to about e^-depth."""

    def __init__(
        self,
        n: Array,
        k: int,
        rho: float,
        theta: float,
        contour: Contour,
        depth: float,
        budget: Budget,
    ) -> None:
        self.n, self.k, self.rho, self.theta = n, k, rho, theta
        self.contour, self.depth, self.budget = contour, depth, budget
        self._pools = [int(pool) for pool in n]
        self._all_nodes = contour.size // 2 + 1
        # The more the economy blurs the distribution, the fewer terms it takes.
        blur = rho * model.factor_variance(n / n.sum(), theta)
        share = 0.78 if blur > _BLURRED else 1
        self._take(math.ceil(share * depth * contour.size / max(k, 1)))

    def _take(self, count: int) -> None:
        """Uses the contour's first `count` nodes, or all of them if that is not many more."""
        self._whole = 1.2 * count >= self._all_nodes
        self._nodes = np.arange(self._all_nodes if self._whole else count, dtype=np.int64)
        self._weights = self.contour.weights(self._nodes)
        self._laid: _Layout | None = None

    def __call__(self, c: float) -> float:
        while True:
            terms = (self._weights * self._transforms(c)).real
            if self._whole:
                return float(terms.sum())
            wide, narrow = self._windowed(terms), self._windowed(terms[: len(terms) * 5 // 6])
            if abs(wide - narrow) < max(10 * math.exp(-self.depth), 1e-14 * np.abs(terms).max()):
                return wide
            self._take(2 * len(terms))

    def _windowed(self, terms: Array) -> float:
        return float(terms @ _window(len(terms), self.depth))

    def _transforms(self, c: float) -> Complex:
        """For each node, the expectation over the factor's path of the product over the years."""
        s = model.loading(self.rho)
        m = c / math.sqrt(1 - self.rho)
        if self._laid is None or abs(m - self._laid.m) > _SLACK * s:
            self._laid = _Layout(m, *self._grid(m, s), {})
        laid = self._laid
        points = len(laid.x)
        self.budget.spend(
            len(self.n) * len(self._nodes) * points * (2 * points + _EXPONENTIAL_COST)
        )
        start, step = factor_chain(laid.x + (laid.m - m) / s, laid.spacing, self.theta)
        passes = len(self._nodes) // max(_VALUES_A_PASS // points, 48) + 1
        if passes > 1:
            y, parts = laid.m + s * laid.x, np.array_split(self._nodes, passes)
            return np.concatenate([self._pass(start, step, self._factors(y, p)) for p in parts])
        if not laid.factors:
            laid.factors.update(self._factors(laid.m + s * laid.x, self._nodes))
        return self._pass(start, step, laid.factors)

    def _factors(self, y: Array, nodes: Integers) -> dict[int, Complex]:
        """By the size of its pool, a year's factor at each grid point and node."""
        return powers(self.contour.exponent(y, nodes), self._pools, -self.depth - 25)

    def _pass(self, start: Array, step: Array, factors: Mapping[int, Complex]) -> Complex:
        mass = start[:, None] * factors[self._pools[0]]
        spare = np.empty_like(mass)
        flat, flat_spare = mass.view(float), spare.view(float)
        for pool in self._pools[1:]:
            step.dot(flat, out=flat_spare)  # a real matrix acts on real and imaginary parts alike
            np.multiply(spare, factors[pool], out=mass)
        total: Complex = mass.sum(axis=0)
        return total

    def _grid(self, m: float, s: float) -> tuple[Array, Array]:
        depth = self.depth
        k = self.k + 1
        reach = normal_reach(depth) + _SLACK / 2
        # A window blurs the step at k as if there were fewer defaults.
        blurred = (2 * math.pi * len(self._nodes) * k / self.contour.size) ** 2 / (6 * depth)
        # Beyond the top, even the smallest pool alone has more than k defaults.
        fatal = (k + depth + math.sqrt(depth * (depth + 2 * k))) / max(self.n.min(), 1)
        top = reach if fatal >= 1 else np.clip((special.ndtri(fatal) - m) / s, 1 - reach, reach)
        sharp = k if self._whole else min(k, blurred)
        return factor_grid(self.n, k, sharp, m, s, self.theta, (-reach, top), depth)


@lru_cache(maxsize=64)
def _window(terms: int, depth: float) -> Array:
    window: Array = special.erfc(np.linspace(-1, 1, terms) * math.sqrt(depth)) / 2
    return window


def factor_chain(x: Array, spacing: Array, theta: float) -> tuple[Array, Array]:
    """The first year's probabilities on a grid, and the matrix that takes them a year on."""
    step = transition(x, x, theta).T * (spacing / math.sqrt(2 * math.pi * (1 - theta**2)))[:, None]
    return spacing * np.exp(model.log_normal_density(x)), step


def factor_grid(
    n: Array, k: int, sharp: float, m: float, s: float, theta: float, ends: Ends, depth: float
) -> tuple[Array, Array]:
    """A grid for the factor between its ends, and each point's spacing.

    The points are even in a smooth function rank(x), whose slope is their density. It has three
    parts: an even one for the transition; more points around the wall, where the largest pool
    expects its first default; and more again on the way to k expected defaults, enough for a step
    as sharp as that of `sharp` defaults.
    """
    largest = float(n.max())
    reach, top = -ends[0], ends[1]
    unit = normal_step(depth)
    even = math.sqrt(model.factor_precision(len(n), theta)[0].max()) / unit
    wall = max(special.ndtri(1 / (largest + 2)), m - s * reach)
    steepness = wall_curvature(depth) * model.logit_slope(np.array([wall]))[0] ** 2
    # Curvatures add, so at the wall the two densities are the sides of a right angle.
    at_wall = 2 * (math.hypot(even, s * math.sqrt(min(steepness, largest)) / unit) - even) / s
    at_k = 1.4 * math.sqrt(sharp) / unit
    share = math.sqrt(largest / (2 * k))

    def rank(x: Array) -> tuple[Array, Array]:
        y = m + s * x
        log_p, log_q = model.log_default_and_survival(y)
        angle = share * np.arctan2(np.exp(log_p / 2), np.exp(log_q / 2))
        turn = share * np.exp(model.log_normal_density(y) - (log_p + log_q) / 2)
        away = (y - wall) / 2
        return (
            even * x + at_wall * np.arcsinh(away) + at_k * np.arcsinh(angle),
            even + s / 2 * (at_wall / np.hypot(1, away) + at_k * turn / np.hypot(1, angle)),
        )

    # Solve for whole steps of the rank: first by interpolation, and then by Newton's method.
    table = np.linspace(-reach, top, 200 + int(8 * s * reach))
    ranks = rank(table)[0]
    wanted = np.arange(ranks[0], ranks[-1] + 1)
    x = np.interp(wanted, ranks, table)
    for _ in range(20):
        reached, density = rank(x)
        if np.abs(reached - wanted).max() < max(0.1 * math.exp(-depth), 1e-11):
            return x, 1 / density
        x -= (reached - wanted) / density
    raise ConvergenceError.of("The factor's grid")
