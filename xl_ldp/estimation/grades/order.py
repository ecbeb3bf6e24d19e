"""Refuses grades that are evidently not best first. A study has a finding for that instead."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import agencies

TREND_LEVEL = 0.001
_MOST_OUTCOMES = 1_000_000  # of the trend's statistic, beyond which it is taken as normal


def require_best_first(*series: object) -> None:
    """By the index, of any that is a pandas Series. Other labels than an agency's say nothing."""
    for values in series:
        labels = [str(label).strip() for label in inputs.index_of(values)]
        rated = [label for label in labels if agencies.notch(label) is not None]
        ranked = zip(agencies.notches(rated) or (), rated, strict=False)
        for (before, worse), (after, better) in pairwise(ranked):
            if after < before:
                raise InputError(
                    f"The index has {better} after {worse}, which is the worse grade. Put the "
                    'best grade first, as in .loc[["AAA", "AA", "A"]].'
                )


def as_rising_grades(n: object, k: object) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Obligors and defaults for a method that makes the PDs rise, whatever the data say."""
    pools, defaults = inputs.as_pairs(n, k, unit="grade", most=inputs.MAX_OBLIGOR_YEARS)
    inputs.check_grades(len(pools))
    require_best_first(n, k)
    positions = np.arange(len(pools), dtype=float)
    may_fall = positions @ defaults * sum(pools) < positions @ pools * sum(defaults)
    if may_fall and trend_p_value(pools, defaults) < TREND_LEVEL:  # that test takes far longer
        raise InputError(
            "The default rates fall from the first grade to the last, by far more than chance "
            "explains. Put the best grade first."
        )
    return pools, defaults


def trend_p_value(pools: Sequence[int], defaults: Sequence[int]) -> float:
    """The chance that the defaults would lie in grades this good, if all had the same PD.

    The statistic is Cochran and Armitage's: the sum of the defaults' positions. Its normal
    approximation would take one default in a thin grade for proof, so the sum's distribution is
    computed, with each default falling on a grade by its share of the obligors.
    """
    total, positions = sum(defaults), np.arange(len(pools))
    if total in (0, sum(pools)):
        return 1.0
    shares = np.divide(pools, sum(pools))
    observed, mean = sum(i * count for i, count in enumerate(defaults)), shares @ positions
    outcomes = total * (len(pools) - 1) + 1
    if outcomes > _MOST_OUTCOMES:
        spread = np.sqrt(total * shares @ (positions - mean) ** 2)
        return float(special.ndtr((observed - total * mean) / spread)) if spread else 1.0
    size = 2 ** outcomes.bit_length()
    return float(np.fft.irfft(np.fft.rfft(shares, size) ** total)[: observed + 1].sum())
