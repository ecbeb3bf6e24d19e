"""The shape of a portfolio's PDs over its rated grades, before it is scaled to the portfolio's."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import agencies, fitted
from xl_ldp.estimation.grades.scaling import scale_log_odds
from xl_ldp.estimation.inputs import Array
from xl_ldp.study.results import Reference, Shape
from xl_ldp.tables.history import Grade


def totals(grades: Sequence[Grade]) -> tuple[list[int], list[int]]:
    return [sum(g.pool_sizes) for g in grades], [sum(g.defaults) for g in grades]


@lru_cache(maxsize=1)  # each case of a sensitivity has the same
def curve(grades: tuple[Grade, ...]) -> Shape:
    """The shape `data`, on the first reference that applies."""
    n, k = totals(grades)
    assigned = [grade.assigned_pd for grade in grades if grade.assigned_pd]
    all_have_one = all(grade.assigned_pd for grade in grades if any(grade.pool_sizes))
    notches = agencies.notches([grade.name for grade in grades])
    reference: Reference
    if all_have_one and assigned == sorted(assigned) and assigned[0] < assigned[-1]:
        steps = np.diff(filled_in([grade.assigned_pd for grade in grades]))
        reference, log_odds = "assigned", fitted.curve(n, k, steps)
    elif notches and notches == sorted(notches):
        reference, log_odds = "agency", fitted.agency_curve(n, k, notches)[notches]
    else:
        reference, log_odds = "even", fitted.curve(n, k, fitted.even_steps(len(grades)))
    at_pooled_rate = scale_log_odds(n, log_odds, fitted.pooled_rate(n, k))
    return Shape(log_odds, fitted.influence(n, k, at_pooled_rate), reference)


def of_a_benchmark(grades: Sequence[Grade], pds: Sequence[float | None]) -> Shape:
    """Its steps are well known, so the data do not stretch them."""
    log_odds = filled_in(pds)
    return Shape(log_odds, fitted.influence(*totals(grades), special.expit(log_odds)), "benchmark")


def given(grades: Sequence[Grade], name: str, pds: Sequence[float | None]) -> Shape:
    """The shapes `assigned` and `most_prudent`."""
    require_pds([(g, pd) for g, pd in zip(grades, pds, strict=True) if any(g.pool_sizes)], name)
    log_odds = filled_in([None if pd == 1 else pd for pd in pds])
    return Shape(log_odds, np.ones(len(grades)), "assigned" if name == "assigned" else None)


def require_pds(pds: Sequence[tuple[Grade, float | None]], name: str) -> None:
    if lacking := [grade.name for grade, pd in pds if pd is None or pd == 1]:
        remedy = "Enter one on the sheet Scale" if name == "assigned" else "Merge it with another"
        raise InputError(
            f"The shape by grade is {name!r}, but there is no such PD below 100% for grade "
            f"{', '.join(lacking)}. {remedy}, or choose the shape 'data'."
        )


def filled_in(pds: Sequence[float | None]) -> Array:
    """Log odds. A missing PD is interpolated, or continues the mean step beyond the others."""
    places = np.arange(len(pds))
    known = [place for place in range(len(pds)) if pds[place] is not None]
    log_odds = special.logit([pds[place] for place in known])
    span = known[-1] - known[0]
    step = (log_odds[-1] - log_odds[0]) / span if span else fitted.NOTCH_STEP
    beyond = places - np.clip(places, known[0], known[-1])
    filled: Array = np.interp(places, known, log_odds) + step * beyond
    return filled


def spread(shape: Shape, pools: Sequence[int], target: float) -> list[float]:
    """The PDs, shifted on the odds until, by their influence, they average to the target."""
    weights = shape.influence * pools
    mean = target * sum(pools) / weights.sum()
    if mean >= 1:  # a PD this high leaves the stragglers nothing to take up
        return scale_log_odds(pools, shape.log_odds, target)
    return scale_log_odds(weights, shape.log_odds, mean)
