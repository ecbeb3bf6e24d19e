"""Scaling grades' PDs to a portfolio's. `n` holds each grade's obligors, best first."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.inputs import Array, Numbers, as_fraction
from xl_ldp.estimation.results import GradePDs

SCALINGS = ("linear", "upward", "odds")
_FURTHEST = 1e4  # a shift of the log odds that takes every PD to 0 or 1, if it can be moved


@documented
def scale_pds(n: Numbers, pds: Numbers, target: float, method: str = "linear") -> GradePDs:
    """The grades' PDs, scaled so that their mean over all obligors is the target.

    Args:
        n: {grade_obligors}
        pds: {grade_pds}
        target: {portfolio_pd}
        method: {scaling}

    Returns:
        A list of PDs as fractions, best grade first.

    Example:
        >>> pds = scale_pds([100, 300], [0.001, 0.005], 0.008)
        >>> [round(pd, 5) for pd in pds]
        [0.002, 0.01]
    """
    shares = as_shares(n)
    given = as_pds(pds, len(shares))
    inputs.require_same_index(n, pds, "pds")
    target = as_fraction(target, "target")
    method = inputs.as_choice(method, "method", SCALINGS)
    if method == "odds":
        return scale_odds(shares, given, target)
    if not shares @ given:
        raise RangeError("pds is 0 in every grade with obligors. Give PDs above 0 to scale.")
    factor = target / (shares @ given)
    if method == "upward" and factor < 1:
        return GradePDs(given, ["The PDs already average more than the target, and were kept."])
    refuse_above_one(factor * given, 'Use the method "odds".')
    return GradePDs(factor * given, [f"The scaling factor is {factor:.6g}."])


def scale_odds(weights: ArrayLike, pds: ArrayLike, target: float) -> GradePDs:
    """The method "odds" for valid input. A target of 0 or 1 goes to every grade."""
    return scale_log_odds(weights, special.logit(pds), target)


def scale_log_odds(weights: ArrayLike, log_odds: Array, target: float) -> GradePDs:
    sizes = np.asarray(weights, dtype=np.float64)
    if target in (0, 1):
        return GradePDs([target] * len(log_odds))
    return GradePDs(special.expit(log_odds + shift_to_mean(sizes / sizes.sum(), log_odds, target)))


def shift_to_mean(shares: Array, log_odds: Array, target: float) -> float:
    """The mean is concave in e^shift, so Newton's method there nears the target from below."""
    least, most = special.expit(np.add.outer([-_FURTHEST, _FURTHEST], log_odds)) @ shares
    if not least < target < most:
        raise RangeError(
            f"target is {target:.15g}, but PDs of 0 and 1 cannot be scaled, so the mean stays "
            f"between {least:.6g} and {most:.6g}. Merge those grades with others."
        )
    shift, step = max(float(special.logit(target) - log_odds.max()), -_FURTHEST), math.inf
    while step > 1e-12:
        pds = special.expit(log_odds + shift)
        lack = target - shares @ pds
        slope = max(shares @ (pds * (1 - pds)), 1e-300)
        step = math.log1p(lack / slope) if lack > 1e-15 * target else 0.0
        shift += step
    return shift


def refuse_above_one(pds: Array, remedy: str) -> None:
    if pds.max() > 1:
        raise RangeError(f"Grade {pds.argmax() + 1} would get a PD of {pds.max():.1%}. {remedy}")


def as_shares(n: Numbers) -> Array:
    """Only proportions matter here, so obligor-years of any size will do."""
    given = inputs.as_list(n, "n")
    inputs.check_grades(len(given))
    most = inputs.MAX_OBLIGOR_YEARS
    pools = [inputs.as_whole(x, f"n in grade {i + 1}", 0, most) for i, x in enumerate(given)]
    if not any(pools):
        raise RangeError("n is 0 in every grade. Give at least one grade with obligors.")
    return np.array(pools, dtype=np.float64) / sum(pools)


def as_pds(pds: object, grades: int) -> Array:
    given = inputs.as_list(pds, "pds")
    if len(given) != grades:
        raise InputError(
            f"n has {grades} values but pds has {len(given)}. Give one for each grade."
        )
    return np.array(
        [as_fraction(x, f"pds in grade {i + 1}", zero=True, one=True) for i, x in enumerate(given)]
    )
