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
from xl_ldp.study.findings import flag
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
        self.rated = order.rated if order.has_obligors else []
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
    for name in (grade.name for grade in order.unplaced):
        text = (
            f"Only today's book holds the grade {name!r}, and its place in the order is not "
            "evident, so it takes the PDs of the worst grade. List it in a master scale, or in the "
            "plan's grades."
        )
        remarks.append(flag("book_grade_unplaced", text, name))
    cautious = [
        *(evidence.get(grade.name, Prudent(note=NO_OBLIGORS)) for grade in spread.rated),
        *[Prudent(note=UNPLACED_NOTE)] * len(spread.unplaced),
        *[Prudent(None, chain.headline, UNRATED_NOTE)] * len(spread.outside),
    ]
    influences = spread.shape.influence.tolist() if spread.shape else []
    margins = chain.margin_a + chain.margin_b + chain.margin_c
    pds = spread(chain.best_estimate), spread(chain.before_floor)
    rows, results = zip_longest(spread.grades, cautious, *pds, influences), []
    for grade, (prudent_pd, scaled, note), best, unfloored, influence in rows:
        n, k = sum(grade.pool_sizes), sum(grade.defaults)
        final = _final(grade, unfloored, settings)
        share = (unfloored - best) / margins if margins else 0.0
        result = GradeResult(
            name=grade.name,
            obligor_years=n,
            defaults=k,
            observed_rate=k / n if n else None,
            most_prudent=prudent_pd,
            scaled=scaled,
            floored=None if scaled is None else max(scaled, settings.floor),
            note=note,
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
        results.append(result)
    if has_fixed_scale(results):
        results = [replace(g, scale_grade=_to_file(g.before_floor, spread.rated)) for g in results]
    return tuple(results), spread.shape.reference if spread.shape else None


def _to_file(pd: float, scale: Sequence[Grade]) -> str | None:
    return next((g.name for g in scale if g.assigned_pd and g.assigned_pd >= pd), None)


def final_pds(portfolio: Portfolio, order: Order, chain: Calibration) -> dict[str, float]:
    """The portfolio's under a blank name, and each grade's, without the evidence that takes nearly
    all of a study's time."""
    is_the_shape = portfolio.settings.grade_shape == "most_prudent"
    evidence = _evidence(portfolio, order, chain, []) if is_the_shape else {}
    spread = _Spread(portfolio, order, evidence)
    pds = zip(spread.grades, spread(chain.before_floor), strict=True)
    return {"": chain.final_pd} | {g.name: _final(g, pd, portfolio.settings) for g, pd in pds}


def _final(grade: Grade, unfloored: float, settings: Settings) -> float:
    least = (grade.assigned_pd or 0) if settings.grade_shape == "assigned" else 0
    return max(unfloored, settings.floor, least)


def _evidence(
    portfolio: Portfolio, order: Order, chain: Calibration, remarks: list[Finding]
) -> dict[str, Prudent]:
    """For the rated grades that the counts have."""
    counted = [grade for grade in order.rated if grade in portfolio.history.grades]
    if not order.has_obligors:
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


def most_prudent(
    grades: Sequence[Grade], settings: Settings, chain: Calibration, remarks: list[Finding]
) -> list[Prudent]:
    counts = [Counts(grade.pool_sizes, grade.defaults) for grade in grades]
    try:
        pds = prudent.prudent_pds(counts, settings.grade_gamma, chain.rho, chain.theta)
    except InputError as error:
        remarks.append(flag("figures_missing", f"The most prudent PDs are missing. {error}"))
        return [Prudent()] * len(grades)
    try:
        scaled: list[float] = scale_odds([c.obligors for c in counts], pds, chain.headline)
    except InputError as error:
        remarks.append(flag("figures_missing", f"The scaled most prudent PDs are missing. {error}"))
        scaled = []
    low = [i for i, pd in enumerate(scaled) if pd * counts[i].obligors < counts[i].defaults]
    for flagged, code, text in (
        (pds.falls, "prudent_pd_falls", "most prudent PD of grade {} is below a better grade's"),
        (low, "prudent_pd_low", "scaled PD of grade {} is below its observed default rate"),
    ):
        if flagged and settings.grade_shape == "most_prudent":  # else the grade's note will do
            text = text.format(", ".join(grades[i].name for i in flagged))
            remarks.append(flag(code, f"The {text}. The shape 'data' may fit better."))

    def note(i: int) -> str:
        if i in pds.falls:
            return FALL_FLAG
        if not counts[i].obligors:
            return NO_OBLIGORS
        if i in low and pds[i] < 1:
            return "The scaled PD is below the observed rate."
        return "No survivor in or below this grade" if pds[i] == 1 else ""

    return [Prudent(pd, scaled[i] if scaled else None, note(i)) for i, pd in enumerate(pds)]
