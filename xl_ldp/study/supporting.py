"""The figures that a report shows in support of the final PD."""

from dataclasses import dataclass

from xl_ldp.estimation.results import Interval


@dataclass(frozen=True)
class Headline:
    """The chosen estimator's PD, with the correlations that were used."""

    pd: float
    floored_pd: float
    naive: float
    margin: float  # pd - naive
    confidence_level: float  # at which the upper bound equals pd


@dataclass(frozen=True)
class PriorMean:
    """The posterior mean under one prior: neutral, conservative, jeffreys or expert."""

    prior: str
    pd: float


@dataclass(frozen=True)
class LikelihoodBound:
    """A likelihood bound at gamma, and the confidence bound that is its match."""

    gamma: float
    pd: float
    confidence_level: float
    confidence_bound: float


@dataclass(frozen=True)
class Case:
    """The study after one change of assumption or data."""

    label: str
    rho: float
    theta: float
    pd: float  # the headline
    final_pd: float
    rwa: float | None
    risk_weight: float | None  # the mean on today's book


@dataclass(frozen=True)
class Evidence:
    """What stands behind the headline."""

    quantiles: tuple[tuple[float, float], ...]  # (probability, PD) of the posterior
    density: tuple[tuple[float, float], ...]  # (PD, posterior density)
    intervals: tuple[Interval, ...]  # profile likelihood, for pd, rho and theta
    point_in_time: tuple[float, ...]  # one PD a year, gaps included
    sensitivity: tuple[Case, ...]
    priors: tuple[PriorMean, ...]
    likelihood_bounds: tuple[LikelihoodBound, ...]


@dataclass(frozen=True)
class Convergence:
    """The largest relative change of a set of exact figures between their last two grids."""

    name: str
    change: float
    tolerance: float


@dataclass(frozen=True)
class ClosedForms:
    """Simpler estimates from the totals alone, which plain cell formulas can recompute."""

    gamma: float
    independent_bound: float
    independent_neutral: float
    independent_conservative: float
    one_period_year: int  # the last observed year that has a survivor
    one_period_bound: float  # of that year alone, with the given rho
