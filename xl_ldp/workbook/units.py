"""Figures in the units that the workbook shows, with how closely another machine repeats them."""

from xl_ldp.study.results import Estimate
from xl_ldp.study.units import BPS, scale
from xl_ldp.workbook.blocks import EXACT_TOLERANCE, Approximate

_SEARCHED = 2e-5  # a Monte Carlo search ends where rounding lets it


def bps(pd: float | None) -> float | None:
    return None if pd is None else BPS * pd


def beside(difference: float, pd: float) -> Approximate:
    """In bps, a figure that is only as exact as the PD from which it was subtracted."""
    return Approximate(BPS * difference, EXACT_TOLERANCE * BPS * max(pd, abs(difference)))


def chance(p_value: float | None) -> Approximate | None:
    return None if p_value is None else Approximate(p_value, 1e-5 * p_value + 1e-12)


def rise(change: float | None) -> Approximate | None:
    """A ratio less 1, which may be 0."""
    return None if change is None else Approximate(change, 1e-5 * (1 + abs(change)))


def weight(risk_weight: float | None, factor: int = 1) -> float | str:
    return "n/a" if risk_weight is None else factor * risk_weight


def in_unit(value: float | None, is_correlation: bool, tolerance: float) -> Approximate | None:
    """The tolerance is relative for a PD, and absolute for a correlation, which may be 0."""
    if value is None:
        return None
    shown = scale(is_correlation) * value
    return Approximate(shown, tolerance * (100 if is_correlation else shown))


def fitted(estimate: Estimate) -> Approximate | None:
    return in_unit(estimate.exact, estimate.is_correlation, EXACT_TOLERANCE)


def simulated(estimate: Estimate, value: float | None) -> Approximate | None:
    return in_unit(value, estimate.is_correlation, _SEARCHED)


def spread(estimate: Estimate, value: float | None) -> Approximate | None:
    """A standard deviation, or a multiple of one."""
    mean = in_unit(estimate.mc_mean, estimate.is_correlation, EXACT_TOLERANCE)
    if value is None or mean is None:
        return None
    shown = scale(estimate.is_correlation) * value
    return Approximate(shown, 0.01 * shown + mean.tolerance)
