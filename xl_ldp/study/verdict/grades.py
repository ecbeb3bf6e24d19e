"""The rules on the grades' final PDs, and on the PDs that the bank has assigned."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from xl_ldp.estimation.grades.backtests import jeffreys_test
from xl_ldp.study.backtests import SIGNIFICANCE, assigned_pd
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.study.units import in_bps, p_is
from xl_ldp.study.verdict.rules import MATERIAL, ROUNDING
from xl_ldp.tables.findings import Finding

_SHAPE_REMEDY = "The shape 'data' never falls. Choose it, or correct the PDs of this shape"
_BY_GRADE_REMEDY = (
    "Estimated on its own, a small grade gets a large margin. Turn by-grade off for PDs that rise "
    "with the grade, merge grades"
)


def findings(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    yield from _shape(result)
    yield from _means(result, chain)
    yield from _assigned_pds(result, chain)


def _shape(result: PortfolioResult) -> Iterator[Finding]:
    if result.settings.grade_shape == "assigned" and not result.grades:
        text = "The shape 'assigned' has no effect without grades, so it sets no least final PD."
        yield flag("shape_without_grades", text)
    rated = [grade for grade in result.grades if grade.influence is not None]
    if result.grade_reference == "even" and len(rated) > 1:
        yield flag(
            "even_steps",
            "The curve starts from even steps between the grades, since they are no agency's and "
            "have no assigned PDs that rise. A master scale with PDs would do better.",
        )
    for grade, worse in pairwise(rated):
        if grade.final_pd > (1 + ROUNDING) * worse.final_pd:
            yield _inversion(grade.name, grade.final_pd, worse.name, worse.final_pd, _SHAPE_REMEDY)
    for grade in result.grades:
        if grade.defaults and grade.final_pd < (average := grade.long_run_average or 0):
            p_value = jeffreys_test(grade.obligor_years, grade.defaults, grade.final_pd)
            if p_value < SIGNIFICANCE:
                yield flag(
                    "grade_below_average",
                    f"Grade {grade.name} has a final PD of {in_bps(grade.final_pd)}, below its own "
                    f"long-run average of {in_bps(average)}, and Jeffreys' test rejects it "
                    f"({p_is(p_value)}). Merge grades, choose another shape, or estimate by grade.",
                    grade.name,
                )


def _means(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    mean, latest, final = chain.grade_mean, chain.latest_mix, chain.final_pd
    if mean is None or latest is None:
        return
    if max(abs(mean - final), abs(latest - final)) > MATERIAL * final:
        year = (result.book and result.book.date) or result.history.observed_years[-1]
        yield flag(
            "grade_mean_differs",
            f"The grades' final PDs average {in_bps(mean)} over all years and {in_bps(latest)} for "
            f"the obligors of {year}, while the portfolio's is {in_bps(final)}. "
            + " ".join(_causes(result, mean, latest)),
        )


def _causes(result: PortfolioResult, mean: float, latest: float) -> Iterator[str]:
    """Why the grades' final PDs do not average to the portfolio's."""
    held = [grade for grade in result.grades if grade.obligor_years]
    if stragglers := [grade.name for grade in held if (grade.influence or 1) < 1 - MATERIAL]:
        yield (
            f"The stragglers in grade {', '.join(stragglers)} count only in part towards the "
            "portfolio's PD, so that they do not lower the other grades'."
        )
    raised = [grade for grade in held if grade.final_pd > grade.before_floor]
    floored = [grade.name for grade in raised if grade.final_pd == result.settings.floor]
    if assigned := [grade.name for grade in raised if grade.name not in floored]:
        yield (
            f"The assigned PD stands for grade {', '.join(assigned)}, since it is higher, so the "
            "margins change nothing there."
        )
    if floored:
        yield f"The floor raises grade {', '.join(floored)}."
    if abs(latest - mean) > 0.01 * mean:
        better_or_worse = "worse" if latest > mean else "better"
        yield f"The latest obligors are in {better_or_worse} grades than those of all years."


def _assigned_pds(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    for test in result.backtests:
        assigned = _assigned(test.owner, test.assigned_pd, test.derived)
        if test.p_value is None:
            text = f"{assigned} is too extreme for its back-test to be computed. Check it."
            yield flag("assigned_extreme", text, test.grade)
        elif test.rejected:
            yield flag("assigned_rejected", f"{assigned} {test.rejection()} Raise it.", test.grade)
    pd, final = assigned_pd(result.history), chain.before_floor
    # The floor is for risk weights and expected loss alone: CRR Article 160(1).
    if pd is not None and pd < (1 - MATERIAL) * final:
        assigned = _assigned("the portfolio", pd, derived=result.history.assigned_pd is None)
        unfloored = " before the floor" if final < chain.final_pd else ""
        yield flag(
            "assigned_below_final",
            f"{assigned} is only {pd / final:.1%} of the final PD{unfloored} of {in_bps(final)}. A "
            "back-test on few defaults seldom shows that. Raise it, or say why the lower PD is "
            "prudent enough.",
        )


def _assigned(owner: str, pd: float, derived: bool) -> str:
    origin = " as the mean of its grades'" if derived else ""
    return f"The assigned PD of {owner}, {in_bps(pd)}{origin},"


def with_inversions(
    portfolios: Sequence[Portfolio], results: Sequence[PortfolioResult]
) -> list[PortfolioResult]:
    """By grade, each grade is a portfolio of its own. This holds it against the next worse one."""
    ranked = sorted(
        (portfolio.part.whole, portfolio.part.rank, portfolio.part.grade, chain.final_pd, index)
        for index, (portfolio, result) in enumerate(zip(portfolios, results, strict=True))
        if portfolio.part and portfolio.part.rank is not None and (chain := result.calibration)
    )
    judged = list(results)
    for (whole, _, grade, final, index), (next_whole, _, worse, lower, _) in pairwise(ranked):
        if whole == next_whole and final > lower:
            inversion = _inversion(grade, final, worse, lower, _BY_GRADE_REMEDY)
            judged[index] = judged[index].with_findings(inversion)
    return judged


def _inversion(grade: str, final: float, worse: str, lower: float, remedy: str) -> Finding:
    text = (
        f"Grade {grade} has a final PD of {in_bps(final)}, above the {in_bps(lower)} of the worse "
        f"grade {worse}. {remedy}, or say why these PDs may stand."
    )
    return flag("grades_inverted", text, grade)
