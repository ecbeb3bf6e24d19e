"""Spreading a portfolio's PD over its grades. `n` holds each grade's obligors, best first."""

import math
from collections.abc import Callable

import numpy as np
import scipy
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.grades.order import require_best_first
from xl_ldp.estimation.grades.scaling import as_pds, as_shares, refuse_above_one, shift_to_mean
from xl_ldp.estimation.inputs import Array, Numbers, as_fraction
from xl_ldp.estimation.results import GradePDs


@documented
def accuracy_ratio(n: Numbers, k: Numbers | None = None, *, pds: Numbers | None = None) -> float:
    """The accuracy ratio (Gini) of the observed defaults k, or the one that the PDs imply.

    Args:
        n: {grade_obligors}
        k: {grade_defaults}
        pds: {grade_pds} Give either these or k.

    Returns:
        The ratio, from -1 to 1. It is negative if the better grades default more.

    Example:
        >>> round(accuracy_ratio([100, 400, 300], [0, 1, 4]), 4)
        0.4528
    """
    if (k is None) == (pds is None):
        raise InputError("Give either k (the defaults) or pds (the PDs) for each grade, not both.")
    inputs.require_same_index(n, pds, "pds")
    require_best_first(n, k, pds)
    shares = as_shares(n)
    rates = as_pds(pds, len(shares)) if k is None else _observed_rates(n, k)
    if not 0 < shares @ rates < 1:
        raise RangeError("An accuracy ratio needs both defaults and survivors. Give some of each.")
    return _accuracy_ratio(shares, rates)


@documented
def quasi_moment_matching(
    n: Numbers, pd: float, accuracy_ratio: float, k: Numbers | None = None
) -> GradePDs:
    """Quasi-moment matching (Tasche 2013): the logistic PD curve with the given mean and accuracy
    ratio.

    Args:
        n: {grade_obligors}
        pd: {portfolio_pd}
        accuracy_ratio: {accuracy_ratio}
        k: {grade_defaults} {placing}

    Returns:
        A list of PDs as fractions, best grade first.

    Example:
        >>> pds = quasi_moment_matching([100, 400, 300], 0.004, 0.4)
        >>> [round(pd, 5) for pd in pds]
        [0.00044, 0.00188, 0.00801]
    """
    require_best_first(n, k)
    shares = as_shares(n)
    pd = as_fraction(pd, "pd")
    ratio = as_fraction(accuracy_ratio, "accuracy_ratio", zero=True)
    placed = shares if k is None else shares * (1 - _observed_rates(n, k))
    for end, word in ((0, "best"), (-1, "worst")):
        if placed[end] == 0:
            raise RangeError(
                f"The {word} grade has no {'obligors' if k is None else 'survivors'}, so the curve "
                "cannot place it. Merge it with its neighbour."
            )
    scores = -special.ndtri(_share_of_worse(placed / placed.sum()))

    def curve(slope: float) -> Array:
        pds: Array = special.expit(slope * scores + shift_to_mean(shares, slope * scores, pd))
        return pds

    slope = _reach(lambda slope: _accuracy_ratio(shares, curve(slope)), ratio, 300)
    return GradePDs(curve(slope))


@documented
def cap_curve(n: Numbers, pd: float, accuracy_ratio: float) -> GradePDs:
    """PDs from the slope of van der Burgt's CAP curve.

    The curve is (1 - exp(-c x)) / (1 - exp(-c)) (van der Burgt 2008).

    Args:
        n: {grade_obligors}
        pd: {portfolio_pd}
        accuracy_ratio: {accuracy_ratio}

    Returns:
        A list of PDs as fractions, best grade first. Its `notes` say how far their mean misses pd.

    Example:
        >>> pds = cap_curve([100, 400, 300], 0.004, 0.4)
        >>> [round(pd, 5) for pd in pds]
        [0.00095, 0.00217, 0.00695]
    """
    require_best_first(n)
    shares = as_shares(n)
    pd = as_fraction(pd, "pd")
    ratio = as_fraction(accuracy_ratio, "accuracy_ratio", zero=True)

    def ratio_at(c: float) -> float:
        twice_area = c / 6 if c < 1e-3 else 2 * (-1 / math.expm1(-c) - 1 / c) - 1
        return twice_area / (1 - pd)

    c = _reach(ratio_at, ratio, 1e9)
    pds = pd * np.exp(-c * _share_of_worse(shares)) / special.exprel(-c)
    refuse_above_one(pds, "Lower the accuracy ratio, or use quasi-moment matching.")
    note = f"The concavity is {c:.6g}. The PDs average {shares @ pds:.4%}, not exactly {pd:.4%}."
    return GradePDs(pds, [note] if ratio else [])


def _observed_rates(n: Numbers, k: Numbers) -> Array:
    pools, defaults = inputs.as_pairs(n, k, unit="grade")
    return np.array([failed / max(pool, 1) for pool, failed in zip(pools, defaults, strict=True)])


def _share_of_worse(shares: Array) -> Array:
    """For each grade, the share of the worse grades plus half its own."""
    mid_points: Array = np.cumsum(shares[::-1])[::-1] - shares / 2
    return mid_points


def _accuracy_ratio(shares: Array, pds: Array) -> float:
    defaults = shares * pds
    survivors = shares * (1 - pds)
    return float(2 * survivors @ _share_of_worse(defaults) / (defaults.sum() * survivors.sum()) - 1)


def _reach(ratio_at: Callable[[float], float], wanted: float, steepest: float) -> float:
    """The steepness at which a curve has the wanted accuracy ratio."""
    if wanted < 1e-12:
        return 0.0
    if (most := ratio_at(steepest)) <= wanted:
        raise RangeError(
            f"accuracy_ratio is {wanted:.15g}, but these grades reach at most {max(most, 0):.4f} "
            "at this PD. Lower it, or use finer grades."
        )
    return float(
        scipy.optimize.brentq(lambda x: ratio_at(x) - wanted, 0, steepest, xtol=1e-13, maxiter=300)
    )
