"""The small results that estimators return. None means that the data do not identify it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fit:
    """A maximum of the likelihood, binomial coefficients included."""

    pd: float
    rho: float | None
    theta: float | None
    log_likelihood: float
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Interval:
    """A profile-likelihood interval for "pd", "rho" or "theta"."""

    parameter: str
    level: float
    estimate: float | None
    lower: float
    upper: float


@dataclass(frozen=True)
class Scenario:
    """The neutral Bayesian estimate after one change of assumption or data."""

    label: str
    rho: float
    theta: float
    pd: float
