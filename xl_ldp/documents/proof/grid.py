"""The posterior mean on one fixed grid of PDs by values of the factor, as cells can compute it.

    G[p, s]   = Phi((Phi^-1(PD p) - sqrt(rho) s) / sqrt(1 - rho))
    year 1    = weight[s] x binomial(k, n, G)
    next year = (last year / its largest cell) @ transition x binomial(k, n, G)

A row's sum in the last year is the likelihood of its PD. This module repeats the workbook's
formulas step by step, to choose the grid and to give the cells their stored values.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from xl_ldp.estimation import laplace, model
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.exact.polynomials import gauss_rule
from xl_ldp.estimation.inputs import Array, Counts
from xl_ldp.estimation.priors import Prior

TOLERANCE = 1e-6  # relative, between the proof and the report
MOST_CELLS = 1_500_000  # a file of about 25 MB
PD_NODES = (40, 60, 90)
_FACTOR_STEPS = (40, 60, 80, 120, 160, 240, 360, 480)
_FACTOR_REACHES = (6.5, 9.0, 13.0)  # in standard deviations; a crisis can lie far out
_SPAN_DEPTH = 20.0  # beyond the grid's PDs, the posterior is below e^-20 of its peak


class Problem(NamedTuple):
    """What the posterior depends on."""

    counts: Counts
    rho: float
    theta: float
    cap: float
    prior: Prior


class Grid:
    """Gauss-Legendre nodes in the threshold Phi^-1(PD), and even steps in the factor.

    The posterior lies between the thresholds of `span`. A row of `transition` is for a value of the
    factor in one year, and a column for one in the next.
    """

    def __init__(
        self, problem: Problem, span: tuple[float, float], rows: int, columns: int, reach: float
    ) -> None:
        self.problem, self.span = problem, span
        self.rows, self.columns, self.reach = rows, columns, reach
        _, rho, theta, cap, prior = problem
        nodes, weights = gauss_rule(rows)
        lowest, self.highest = span[0], min(span[1], float(special.ndtri(cap)))
        self.thresholds = lowest + (self.highest - lowest) * (nodes + 1) / 2
        self.pds = special.ndtr(self.thresholds)

        self.factor, self.step = np.linspace(-reach, reach, columns), 2 * reach / (columns - 1)
        self.first_weights = self.step * np.exp(model.log_normal_density(self.factor))
        spread = math.sqrt(1 - theta**2)
        surprise = (self.factor - theta * self.factor[:, None]) / spread
        self.transition = self.step * np.exp(model.log_normal_density(surprise)) / spread
        shifted = self.thresholds[:, None] - math.sqrt(rho) * self.factor
        self.probits = shifted / math.sqrt(1 - rho)  # Phi^-1(G)

        *_, last_year = self.years()
        self.likelihood = last_year.sum(axis=1)
        self.log_prior = prior.log_density(self.thresholds)
        # Each PD's posterior weight, up to a common factor.
        self.mass = weights * np.exp(self.log_prior - self.log_prior.max()) * self.likelihood
        total = float(self.mass.sum())
        self.mean = float(self.mass @ self.pds) / total if total > 0 else math.nan

    def years(self) -> Iterator[Array]:
        log_default, log_survival = model.log_default_and_survival(self.probits)
        counts, before = self.problem.counts, self.first_weights
        for n, k in zip(counts.n, counts.k, strict=True):
            log_ways = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
            year = before * np.exp(log_ways + k * log_default + (n - k) * log_survival)
            yield year
            with np.errstate(invalid="ignore"):  # a grid that misses the data gives NaN
                before = (year / year.max()) @ self.transition


def smallest_grid(problem: Problem, exact: float, within: float) -> Grid:
    """The one with the fewest cells whose mean is `within` of the exact one."""
    counts, rho, theta, cap, prior = problem
    periods, highest = model.Periods(counts), float(special.ndtri(cap))
    (low, high), _ = laplace.posterior_span(periods, rho, theta, highest, prior, _SPAN_DEPTH)
    span = math.floor(1000 * low) / 1000, math.ceil(1000 * high) / 1000
    sizes = itertools.product(PD_NODES, _FACTOR_STEPS, _FACTOR_REACHES)
    for rows, columns, reach in sorted(sizes, key=lambda size: size[0] * size[1]):
        if rows * columns * len(counts.n) <= MOST_CELLS:
            grid = Grid(problem, span, rows, columns, reach)
            if abs(grid.mean - exact) <= within:
                return grid
    raise InputError(
        f"No grid of up to {MOST_CELLS:,} cells gives this headline PD to one part in a million, "
        "so there is no proof in plain formulas. That happens with thousands of defaults, or "
        "correlations near their limits. Check the report with xl-ldp verify."
    )
