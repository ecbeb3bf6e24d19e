"""A portfolio's PDs by rating grade: one shape, scaled to the portfolio's own PDs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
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


class _Spread:
    """Takes a PD of the portfolio to one for each of its grades."""

    def __init__(self, portfolio: Portfolio, order: Order, evidence: Mapping[str, Prudent]) -> None:
        self.unplaced = order.unplaced
        self.rated = order.rated if any(any(grade.pool_sizes) for grade in order.rated) else []
        self.outside = [*order.rated[len(self.rated) :], *order.unrated]
        self.grades = [*self.rated, *self.unplaced, *self.outside]
        self.shape = _shape(portfolio, self.rated, evidence) if self.rated else None

    def __call__(self, pd: float) -> list[float]:
        pds = shapes.spread(self.shape, shapes.totals(self.rated)[0], pd) if self.shape else []
        worst = pds[-1] if pds else pd
        return [*pds, *[worst] * len(self.unplaced), *[pd] * len(self.outside)]


def study_grades(
    portfolio: Portfolio,
    order: Order,
    chain: Calibration,
    tests: Sequence[Backtest],
    remarks: list[Finding],
) -> tuple[tuple[GradeResult, ...], Reference | None]:
    """With the reference of their shape."""
    settings, p_values = portfolio.settings, {test.grade: test.p_value for test in tests}
    evidence = _evidence(portfolio, order, chain, remarks)
    spread = _Spread(portfolio, order, evidence)
    remarks += [BOOK_GRADE_UNPLACED(grade.name) for grade in order.unplaced]
    cautious = [
        *(evidence.get(grade.name, Prudent(note=NO_OBLIGORS)) for grade in spread.rated),
        *[Prudent(note=UNPLACED_NOTE)] * len(spread.unplaced),
        *[Prudent(None, chain.headline, UNRATED_NOTE)] * len(spread.outside),
    ]
    influences = spread.shape.influence.tolist() if spread.shape else []
    pds = spread(chain.best_estimate), spread(chain.before_floor)
    results = [
        _result(settings, chain, p_values, *figures)
        for figures in zip_longest(spread.grades, cautious, *pds, influences)
    ]
    reference = spread.shape.reference if spread.shape else None
    return _with_grades_to_file(results, spread.rated), reference


def final_pds(portfolio: Portfolio, order: Order, chain: Calibration) -> dict[str, float]:
    """By grade, without the evidence that takes nearly all of a study's time."""
    is_the_shape = portfolio.settings.grade_shape == "most_prudent"
    spread = _Spread(
        portfolio, order, _evidence(portfolio, order, chain, []) if is_the_shape else {}
    )
    pds = zip(spread.grades, spread(chain.before_floor), strict=True)
    return {grade.name: _final(grade, pd, portfolio.settings) for grade, pd in pds}


def _final(grade: Grade, unfloored: float, settings: Settings) -> float:
    least = (grade.assigned_pd or 0) if settings.grade_shape == "assigned" else 0
    return max(unfloored, settings.floor, least)


def _evidence(
    portfolio: Portfolio, order: Order, chain: Calibration, remarks: list[Finding]
) -> dict[str, Prudent]:
    """For the rated grades that the counts have."""
    counted = [grade for grade in order.rated if grade in portfolio.history.grades]
    if not any(any(grade.pool_sizes) for grade in counted):
        return {}
    pds = most_prudent(counted, portfolio.settings, chain, remarks)
    return {grade.name: pd for grade, pd in zip(counted, pds, strict=True)}


def _shape(portfolio: Portfolio, grades: Sequence[Grade], evidence: Mapping[str, Prudent]) -> Shape:
    name = portfolio.settings.grade_shape
    pds = [
        g.assigned_pd if name == "assigned" else evidence.get(g.name, Prudent()).pd for g in grades
    ]
    if portfolio.earlier_rules:
        return portfolio.earlier_rules.shape(grades, name, pds)
    if name == "data" and portfolio.benchmark:
        return shapes.of_a_benchmark(grades, portfolio.benchmark.pds(grades))
    return shapes.curve(tuple(grades)) if name == "data" else shapes.given(grades, name, pds)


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
    final = _final(grade, unfloored, settings)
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
