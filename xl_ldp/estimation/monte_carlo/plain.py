"""The paper's own procedure: factor paths from their prior, and sums over even steps of the PD.

It is here to replicate the paper. On a long or rich history nearly all the weight falls on a
single path, and the effective sample size says so.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import scipy
from scipy import special

from xl_ldp.estimation import model, search
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo.draws import (
    Repeatable,
    Run,
    Simulated,
    effective_size,
    factor_paths,
    log_mean,
)
from xl_ldp.estimation.search import Peak, Point

OUTER_STEPS = 2500
INNER_SHARE = 10  # the paper's Bayesian sums use 1,000 paths where the others use 10,000


def _normals(run: Run, purpose: str, years: int) -> Repeatable[Array]:
    return Repeatable(partial(run.random_normals, purpose, years), run.draws * years)


def _probits(c: float, rho: float, paths: Array) -> Array:
    return c / math.sqrt(1 - rho) + model.loading(rho) * paths


def _log_chances(periods: Periods, c: float, rho: float, paths: Array) -> Array:
    log_p, log_q = model.log_default_and_survival(_probits(c, rho, paths))
    return log_p @ periods.k + log_q @ (periods.n - periods.k)


class Likelihood:
    """One run's simulated log-likelihood."""

    def __init__(self, periods: Periods, run: Run) -> None:
        self.periods = periods
        self.normals = _normals(run, "likelihood", len(periods))

    def __call__(self, point: Point) -> Simulated:
        chances = [
            _log_chances(self.periods, point.c, point.rho, factor_paths(normals, point.theta))
            for normals in self.normals
        ]
        value, size = log_mean(np.concatenate(chances))
        return Simulated(value + self.periods.log_coefficients, size)

    def maximise(self, rho: float | None, theta: float | None, hills: Sequence[object]) -> Peak:
        """One local search, as in the paper, which scouts no hills."""
        periods = self.periods
        free = (True, rho is None, theta is None)
        starts = search.starts(periods, rho, theta)
        start = starts[1] if theta is None else starts[0]  # the second has a middling theta
        peak = search.climb_by_differences(periods, lambda point: self(point).value, start, free)
        return search.highest([search.independent_peak(periods), peak]) if rho is None else peak


def posterior_means(
    periods: Periods, u: float, rho: float, theta: float, run: Run
) -> tuple[Simulated, Simulated]:
    """The neutral and the conservative estimate, by the paper's two double sums."""
    inner = replace(run, draws=max(run.draws // INNER_SHARE, 10))
    pds = u * np.arange(OUTER_STEPS + 1) / OUTER_STEPS
    by_pd = np.full(len(pds), -np.inf)
    by_path = []
    for normals in inner.random_normals("posterior", len(periods)):
        paths = factor_paths(normals, theta)
        by_path.append(np.full(len(paths), -np.inf))
        for step, c in enumerate(np.clip(special.ndtri(pds), -36, 36)):
            chances = _log_chances(periods, c, rho, paths)
            by_pd[step] = np.logaddexp(by_pd[step], log_mean(chances).value + math.log(len(paths)))
            np.logaddexp(by_path[-1], chances, out=by_path[-1])
    size = log_mean(np.concatenate(by_path)).effective_size
    neutral = special.softmax(by_pd) @ pds
    conservative = special.softmax(by_pd[:-1] - np.log1p(-pds[:-1])) @ pds[:-1]
    return Simulated(float(neutral), size), Simulated(float(conservative), size)


def upper_bounds(
    periods: Periods, gammas: Sequence[float], rho: float, theta: float, run: Run
) -> list[Simulated]:
    """In the Poisson form, which is the only one that the paper simulates."""
    normals = _normals(run, "bounds", len(periods))

    def at_most(c: float) -> Array:
        means = [
            special.ndtr(_probits(c, rho, factor_paths(z, theta))) @ periods.n for z in normals
        ]
        chances: Array = special.pdtr(periods.defaults, np.concatenate(means))
        return chances

    def bound(gamma: float) -> Simulated:
        if at_most(12).mean() >= 1 - gamma:
            return Simulated(1.0, run.draws)
        c = scipy.optimize.brentq(lambda c: at_most(c).mean() - (1 - gamma), -20, 12, xtol=1e-9)
        rarer = at_most(c) if gamma >= 0.5 else 1 - at_most(c)
        return Simulated(float(special.ndtr(c)), effective_size(rarer))

    return [bound(gamma) for gamma in gammas]
