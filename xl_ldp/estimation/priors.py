"""Priors of the PD. Each has a density proportional to PD^(a - 1) (1 - PD)^(b - 1)."""

import math
from typing import NamedTuple

import scipy
from scipy import special

from xl_ldp.estimation import model
from xl_ldp.estimation.errors import RangeError
from xl_ldp.estimation.inputs import Array, as_fraction

EXPERT_LEVEL = 0.95  # the probability below the expert's upper figure
MIN_MEDIAN = 1e-9
MIN_RATIO, MAX_RATIO = 1.2, 100  # of the upper figure to the median


class Prior(NamedTuple):
    a: float
    b: float

    def log_density(self, c: Array) -> Array:
        """Of c = Phi^-1(PD), up to a constant."""
        density = model.log_normal_density(c)
        if self.a != 1:
            density = density + (self.a - 1) * special.log_ndtr(c)
        return density if self.b == 1 else density + (self.b - 1) * special.log_ndtr(-c)


NEUTRAL, CONSERVATIVE, JEFFREYS = Prior(1, 1), Prior(1, 0), Prior(0.5, 0.5)


def expert_prior(
    median: object, upper: object, names: tuple[str, str] = ("median", "upper")
) -> Prior:
    """The Beta distribution with the expert's median and 95% quantile (after Kiefer)."""
    middle = as_fraction(median, names[0])
    high = as_fraction(upper, names[1])
    if middle < MIN_MEDIAN:
        raise RangeError(f"{names[0]} is too small. Give at least 0.00001 bps, a PD of 1e-9.")
    if not MIN_RATIO <= round(high / middle, 9) <= MAX_RATIO:
        raise RangeError(
            f"{names[1]} is {high / middle:.4g} times {names[0]}. Give a 95% quantile from "
            f"{MIN_RATIO} to {MAX_RATIO} times the median, in the same unit."
        )

    def with_median(log_a: float) -> Prior:
        a = math.exp(log_a)
        # The median lies between the mean, a / (a + b), and 0 or 1, whichever is nearer.
        ends = sorted((log_a, log_a - special.logit(middle)))
        log_b = scipy.optimize.brentq(
            lambda x: special.betainc(a, math.exp(x), middle) - 0.5, ends[0] - 0.1, ends[1] + 0.1
        )
        return Prior(a, math.exp(log_b))

    def excess(log_a: float) -> float:
        return float(special.betainc(*with_median(log_a), high)) - EXPERT_LEVEL

    return with_median(scipy.optimize.brentq(excess, -5, 5, xtol=1e-10))
