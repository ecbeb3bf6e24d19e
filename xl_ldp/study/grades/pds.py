"""A portfolio's PDs by rating grade: one shape, scaled to the portfolio's own PDs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xl_ldp.estimation.averages import long_run_average
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import prudent
from xl_ldp.estimation.grades.scaling import scale_odds
from xl_ldp.estimation.inputs import Counts
from xl_ldp.estimation.results import FALL_FLAG
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import (
    BOOK_GRADE_UNPLACED,
    FIGURES_MISSING,
    PRUDENT_PD_FALLS,
    PRUDENT_PD_LOW,
)
from xl_ldp.study.grades import shapes
from xl_ldp.study.grades.order import Order
from xl_ldp.study.results import Calibration, GradeResult, Reference, Shape, has_fixed_scale
from xl_ldp.study.settings import Settings
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade

NO_OBLIGORS = "No obligors"
UNRATED_NOTE = "Outside the order: it takes the portfolio's PDs."
UNPLACED_NOTE = "Its place is not evident: it takes the worst grade's PDs."


class Prudent(NamedTuple):
    pd: float | None = None
    scaled: float | None = None  # to the headline
    note: str = ""


def study_grades(
    portfolio: Portfolio,
    order: Order,
    chain: Calibration,
    tests: Sequence[Backtest],
    remarks: list[Finding],
    with_evidence: bool = True,
) -> tuple[tuple[GradeResult, ...], Reference | None]:
    """With the reference of their shape. Their evidence takes nearly all of the time."""
    settings, p_values = portfolio.settings, {test.grade: test.p_value for test in tests}
    rated = order.rated if any(any(grade.pool_sizes) for grade in order.rated) else []
    results, reference = [], None
    if rated:
        counted = [grade for grade in rated if grade in portfolio.history.grades]
        by_grade = {}
        if with_evidence or settings.grade_shape == "most_prudent":
            cautious = most_prudent(counted, settings, chain, remarks)
            by_grade = dict(zip(counted, cautious, strict=True))
        evidence = [by_grade.get(grade, Prudent(note=NO_OBLIGORS)) for grade in rated]
        shape = _shape(portfolio, rated, evidence)
        pools, reference = shapes.totals(rated)[0], shape.reference
        best = shapes.spread(shape, pools, chain.best_estimate)
        unfloored = shapes.spread(shape, pools, chain.before_floor)
        own = zip(rated, evidence, best, unfloored, shape.influence.tolist(), strict=True)
        results = [_result(settings, chain, p_values, *figures) for figures in own]
    as_a_whole = (
        Prudent(None, chain.headline, UNRATED_NOTE),
        chain.best_estimate,
        chain.before_floor,
    )
    worst = (results[-1].best_estimate, results[-1].before_floor) if results else as_a_whole[1:]
    for grade in order.unplaced:
        remarks.append(BOOK_GRADE_UNPLACED(grade.name))
        noted = Prudent(note=UNPLACED_NOTE)
        results.append(_result(settings, chain, p_values, grade, noted, *worst, None))
    for grade in [*order.rated[len(rated) :], *order.unrated]:
        results.append(_result(settings, chain, p_values, grade, *as_a_whole, None))
    return _with_grades_to_file(results, rated), reference


def _shape(portfolio: Portfolio, grades: Sequence[Grade], evidence: Sequence[Prudent]) -> Shape:
    name = portfolio.settings.grade_shape
    pds = [g.assigned_pd for g in grades] if name == "assigned" else [each.pd for each in evidence]
    if portfolio.earlier_rules:
        return portfolio.earlier_rules.shape(grades, name, pds)
    if name == "data" and portfolio.benchmark:
        return shapes.of_a_benchmark(grades, portfolio.benchmark.pds(grades))
    return shapes.curve(grades) if name == "data" else shapes.given(grades, name, pds)


def _result(
    settings: Settings,
    chain: Calibration,
    p_values: Mapping[str | None, float | None],
    grade: Grade,
    cautious: Prudent,
    best: float,
    unfloored: float,
    influence: float | None,
) -> GradeResult:
    n, k = sum(grade.pool_sizes), sum(grade.defaults)
    least = (grade.assigned_pd or 0) if settings.grade_shape == "assigned" else 0
    final = max(unfloored, settings.floor, least)
    margins = chain.margin_a + chain.margin_b + chain.margin_c
    share = (unfloored - best) / margins if margins else 0.0
    return GradeResult(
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
        risk_weight=settings.risk_weight(final),
        risk_weight_best_estimate=settings.risk_weight(best),
        assigned_pd=grade.assigned_pd,
        p_value=p_values.get(grade.name),
        margin_a=share * chain.margin_a,
        margin_b=share * chain.margin_b,
        margin_c=share * chain.margin_c,
        influence=influence,
    )


def _with_grades_to_file(
    results: Sequence[GradeResult], rated: Sequence[Grade]
) -> tuple[GradeResult, ...]:
    if not has_fixed_scale(results):
        return tuple(results)
    fixed = [(grade.name, grade.assigned_pd) for grade in rated if grade.assigned_pd]

    def best_covering(pd: float) -> str | None:
        return next((name for name, assigned in fixed if assigned >= pd), None)

    return tuple(replace(each, scale_grade=best_covering(each.before_floor)) for each in results)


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
            return NO_OBLIGORS
        if i in low and pds[i] < 1:
            return "The scaled PD is below the observed rate."
        return "No survivor in or below this grade" if pds[i] == 1 else ""

    return [Prudent(pd, scaled[i] if scaled else None, note(i)) for i, pd in enumerate(pds)]
