"""A portfolio's PDs by rating grade: one shape, scaled to the portfolio's own PDs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xl_ldp.estimation.averages import long_run_average
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import prudent
from xl_ldp.estimation.grades.ordered import ordered_means
from xl_ldp.estimation.grades.scaling import scale_odds
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.results import FALL_FLAG
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.calibration import risk_weight
from xl_ldp.study.findings import FIGURES_MISSING, PRUDENT_PD_FALLS, PRUDENT_PD_LOW
from xl_ldp.study.grades.order import Order
from xl_ldp.study.results import Calibration, GradeResult
from xl_ldp.study.settings import Settings
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade

UNRATED_NOTE = "Outside the order: it takes the portfolio's PDs."


class Prudent(NamedTuple):
    pd: float | None = None
    scaled: float | None = None  # to the headline
    note: str = ""


def study_grades(
    order: Order,
    settings: Settings,
    chain: Calibration,
    tests: Sequence[Backtest],
    remarks: list[Finding],
) -> Iterator[GradeResult]:
    rated = order.rated if any(any(grade.pool_sizes) for grade in order.rated) else []
    outside = [*order.rated[len(rated) :], *order.unrated]
    evidence = most_prudent(rated, settings, chain, remarks) if rated else []
    shape = _shape(rated, settings, evidence) if rated else []
    pools = [sum(grade.pool_sizes) for grade in rated]

    def spread(target: float) -> list[float]:
        return [*(scale_odds(pools, shape, target) if rated else []), *[target] * len(outside)]

    p_values = {test.grade: test.p_value for test in tests}
    for grade, cautious, best, unfloored in zip(
        [*rated, *outside],
        [*evidence, *[Prudent(None, chain.headline, UNRATED_NOTE)] * len(outside)],
        spread(chain.best_estimate),
        spread(chain.before_floor),
        strict=True,
    ):
        n, k = sum(grade.pool_sizes), sum(grade.defaults)
        least = (grade.assigned_pd or 0) if settings.grade_shape == "assigned" else 0
        final = max(unfloored, settings.floor, least)
        yield GradeResult(
            name=grade.name,
            obligor_years=n,
            defaults=k,
            observed_rate=k / n if n else None,
            most_prudent=cautious.pd,
            scaled=cautious.scaled,
            floored=None if cautious.scaled is None else max(cautious.scaled, settings.floor),
            note=cautious.note,
            long_run_average=long_run_average(grade.pool_sizes, grade.defaults) if n else None,
            best_estimate=best,
            before_floor=unfloored,
            final_pd=final,
            risk_weight=risk_weight(final, settings),
            risk_weight_best_estimate=risk_weight(best, settings),
            assigned_pd=grade.assigned_pd,
            p_value=p_values.get(grade.name),
        )


def _shape(grades: Sequence[Grade], settings: Settings, evidence: Sequence[Prudent]) -> list[float]:
    if settings.grade_shape == "data":
        return ordered_means([sum(g.pool_sizes) for g in grades], [sum(g.defaults) for g in grades])
    assigned = settings.grade_shape == "assigned"
    pds = [g.assigned_pd for g in grades] if assigned else [each.pd for each in evidence]
    if lacking := [g.name for g, pd in zip(grades, pds, strict=True) if pd is None or pd == 1]:
        remedy = "Enter one on the sheet Assigned PDs" if assigned else "Merge it with a better one"
        raise InputError(
            f"The shape by grade is {settings.grade_shape!r}, but there is no such PD below 100% "
            f"for grade {', '.join(lacking)}. {remedy}, or choose the shape 'data'."
        )
    return [pd for pd in pds if pd is not None]


def most_prudent(
    grades: Sequence[Grade], settings: Settings, chain: Calibration, remarks: list[Finding]
) -> list[Prudent]:
    counts = [Counts(grade.pool_sizes, grade.defaults) for grade in grades]
    try:
        pds = prudent.prudent_pds(counts, settings.grade_gamma, chain.rho, chain.theta)
    except InputError as error:
        remarks.append(FIGURES_MISSING(what="The most prudent PDs are", error=error))
        return [Prudent()] * len(grades)
    try:
        scaled: list[float] = scale_odds([c.obligors for c in counts], pds, chain.headline)
    except InputError as error:
        remarks.append(FIGURES_MISSING(what="The scaled most prudent PDs are", error=error))
        scaled = []
    low = [i for i, pd in enumerate(scaled) if pd * counts[i].obligors < counts[i].defaults]
    for flagged, kind in ((pds.falls, PRUDENT_PD_FALLS), (low, PRUDENT_PD_LOW)):
        if flagged and settings.grade_shape == "most_prudent":  # else the grade's note will do
            remarks.append(kind(grades=", ".join(grades[i].name for i in flagged)))

    def note(i: int) -> str:
        if i in pds.falls:
            return FALL_FLAG
        if not counts[i].obligors:
            return "No obligors"
        if i in low and pds[i] < 1:
            return "The scaled PD is below the observed rate."
        return "No survivor in or below this grade" if pds[i] == 1 else ""

    return [Prudent(pd, scaled[i] if scaled else None, note(i)) for i, pd in enumerate(pds)]
