"""The rules that raise a portfolio's findings, once its figures are known."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from xl_ldp.estimation.grades.backtests import jeffreys_test
from xl_ldp.study import findings as kinds
from xl_ldp.study.backtests import SIGNIFICANCE, assigned_pd
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.results import Calibration, Comparisons, PortfolioResult
from xl_ldp.study.settings import FLOORS
from xl_ldp.study.units import CALENDAR_YEARS, counted, in_bps, pair, percent
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

MIN_YEARS = 5
MATERIAL = 0.1  # a difference from the final PD, as a share of it, that needs an explanation
REJECTION = 5.99  # the 95% quantile of chi-squared with two degrees of freedom
CRISIS = {2008, 2009}
_MOST_LISTED = 8  # years
_ROUNDING = 1e-6  # the relative error of an exact figure
_BY_GRADE_REMEDY = (
    "Estimated on its own, a small grade gets a large margin. Turn by-grade off for PDs that rise "
    "with the grade, merge grades"
)
_GUESS_REMEDY = "Check that guess. Then confirm it on the sheet Reading, or overrule it in a plan."


def given_findings(portfolio: Portfolio) -> Iterator[Finding]:
    """Those of the reader and of the entries, which stand even if nothing can be estimated."""
    for finding in portfolio.history.findings:
        if finding.is_guess:
            finding = replace(finding, statement=f"{finding.statement} {_GUESS_REMEDY}")
        yield finding
    yield from portfolio.findings


def failed(portfolio: Portfolio, error: Exception) -> PortfolioResult:
    result = PortfolioResult(portfolio.history, portfolio.settings)
    return result.with_findings(*given_findings(portfolio)).with_error(str(error))


def findings(result: PortfolioResult) -> Iterator[Finding]:
    chain, beside = result.calibration, result.comparisons
    assert chain and beside
    yield from _history(result.history, chain)
    yield from _final_pd(result, chain, beside)
    yield from _floor(result, chain)
    yield from _expert(result, beside)
    yield from _correlations(result, beside)
    yield from _entries(chain, beside)
    yield from _grades(result)
    yield from _grade_means(result, chain)
    yield from _assigned_pds(result, chain)


def _history(history: History, chain: Calibration) -> Iterator[Finding]:
    observed = history.observed_years
    first, last = observed[0], observed[-1]
    if len(observed) < MIN_YEARS:
        yield kinds.SHORT_HISTORY(years=counted(len(observed), "observed year"))
    if first in CALENDAR_YEARS and CRISIS.isdisjoint(observed):
        yield kinds.NO_DOWNTURN(first=first, average=in_bps(chain.long_run_average))
    if gaps := [year for year in history.years if first < year < last and year not in observed]:
        yield kinds.GAP(years=_listed(gaps), observed=counted(len(observed), "year"))
    if ends := [year for year in history.years if not first <= year <= last]:
        yield kinds.EMPTY_YEARS(years=_listed(ends))


def _listed(years: Sequence[int]) -> str:
    shown = ", ".join(map(str, years[:_MOST_LISTED]))
    return f"{shown}, ..." if len(years) > _MOST_LISTED else shown


def _final_pd(
    result: PortfolioResult, chain: Calibration, beside: Comparisons
) -> Iterator[Finding]:
    if chain.headline <= chain.long_run_average:
        yield kinds.HEADLINE_BELOW_AVERAGE(
            headline=in_bps(chain.headline), average=in_bps(chain.long_run_average)
        )
    if beside.final_pd_without_cap > (1 + MATERIAL) * chain.final_pd:
        u = result.settings.u
        yield kinds.CAP_BINDS(u=u, uncapped=in_bps(beside.final_pd_without_cap), cap=percent(u))


def _floor(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    """No final PD is below the floor that applies, so only a lower, entered one can raise this."""
    usual = FLOORS[result.settings.exposure_class]
    raised = [
        f"grade {g.name} from {in_bps(g.final_pd)}" for g in result.grades if g.final_pd < usual
    ]
    if chain.final_pd < usual:
        raised.insert(0, f"the final PD from {in_bps(chain.final_pd)}")
    if raised:
        yield kinds.LOW_FLOOR(
            floor=in_bps(chain.floor),
            usual=in_bps(usual),
            exposure_class=result.settings.exposure_class,
            raised=", ".join(raised),
        )


def _expert(result: PortfolioResult, beside: Comparisons) -> Iterator[Finding]:
    upper, p_value = result.settings.expert_upper, beside.expert_p_value
    if upper is not None and p_value is not None and p_value < SIGNIFICANCE:
        is_used = result.settings.estimator == "expert"
        kind = kinds.EXPERT_REJECTED if is_used else kinds.EXPERT_DIFFERS
        yield kind(upper=in_bps(upper), p_value=in_words(p_value))


def _correlations(result: PortfolioResult, beside: Comparisons) -> Iterator[Finding]:
    settings = result.settings
    if settings.correlations == "estimated" and beside.correlations == "given":
        yield kinds.CORRELATIONS_NOT_ESTIMATED(why=beside.why_not_estimated)
    as_given, as_estimated = beside.final_pd_given, beside.final_pd_estimated
    if as_estimated is None or beside.estimated_pair is None:
        return
    given_are_rejected = (beside.likelihood_ratio or 0) > REJECTION
    if beside.correlations == "estimated":
        if as_estimated < as_given and not given_are_rejected:
            yield kinds.ESTIMATED_LOWER(
                as_estimated=in_bps(as_estimated), as_given=in_bps(as_given)
            )
    elif given_are_rejected:
        higher = as_estimated > as_given
        kind = kinds.CORRELATIONS_REJECTED if higher else kinds.CORRELATIONS_PRUDENT
        yield kind(
            given=pair(settings.rho, settings.theta),
            ratio=beside.likelihood_ratio,
            limit=REJECTION,
            estimated=pair(*beside.estimated_pair),
            as_estimated=in_bps(as_estimated),
            as_given=in_bps(as_given),
        )


def _entries(chain: Calibration, beside: Comparisons) -> Iterator[Finding]:
    least = min(chain.long_run_average, beside.recent_average) + max(chain.correction, 0)
    if chain.adjustment < 0 and chain.best_estimate < least:
        yield kinds.ADJUSTED_TOO_LOW(
            best=in_bps(chain.best_estimate), recent=in_bps(beside.recent_average)
        )
    if any(e.category == "adjustment" and e.relative and not e.amount for e in chain.entries):
        yield kinds.ADJUSTMENT_IS_ZERO(average=in_bps(chain.long_run_average))
    for entry in chain.entries:
        if entry.relative and entry.size > 1:
            size = entry.size
            yield kinds.LARGE_ENTRY(share=percent(size), size=size, fraction=size / 100)


def _grades(result: PortfolioResult) -> Iterator[Finding]:
    if result.settings.grade_shape == "assigned" and not result.grades:
        yield kinds.SHAPE_WITHOUT_GRADES()
    rated = [grade for grade in result.grades if grade.influence is not None]
    if result.grade_reference == "even" and len(rated) > 1:
        yield kinds.EVEN_STEPS()
    remedy = "The shape 'data' never falls. Choose it, or correct the PDs of this shape"
    for grade, worse in pairwise(rated):
        if grade.final_pd > (1 + _ROUNDING) * worse.final_pd:
            yield _inversion(grade.name, grade.final_pd, worse.name, worse.final_pd, remedy)
    for grade in result.grades:
        if grade.defaults and grade.final_pd < (average := grade.long_run_average or 0):
            p_value = jeffreys_test(grade.obligor_years, grade.defaults, grade.final_pd)
            if p_value < SIGNIFICANCE:
                yield kinds.GRADE_BELOW_AVERAGE(
                    grade.name,
                    final=in_bps(grade.final_pd),
                    average=in_bps(average),
                    p_value=in_words(p_value),
                )


def _grade_means(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    mean, latest, final = chain.grade_mean, chain.latest_mix, chain.final_pd
    if mean is None or latest is None:
        return
    if max(abs(mean - final), abs(latest - final)) > MATERIAL * final:
        yield kinds.GRADE_MEAN_DIFFERS(
            mean=in_bps(mean),
            latest=in_bps(latest),
            year=(result.book and result.book.date) or result.history.observed_years[-1],
            final=in_bps(final),
            causes=" ".join(_causes(result, mean, latest)),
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
        assigned = _assigned(test.grade, test.assigned_pd, test.derived)
        if test.p_value is None:
            yield kinds.ASSIGNED_EXTREME(test.grade, assigned=assigned)
        elif test.rejected:
            yield kinds.ASSIGNED_REJECTED(
                test.grade,
                assigned=assigned,
                defaults=counted(test.defaults, "default"),
                obligor_years=test.obligor_years,
                p_value=in_words(test.p_value),
                level=test.level,
            )
    pd = assigned_pd(result.history)
    # The floor is for risk weights and expected loss alone: CRR Article 160(1).
    if pd is not None and pd < (1 - MATERIAL) * chain.before_floor:
        yield kinds.ASSIGNED_BELOW_FINAL(
            assigned=_assigned(None, pd, derived=result.history.assigned_pd is None),
            share=f"{pd / chain.before_floor:.1%}",
            unfloored=" before the floor" if chain.before_floor < chain.final_pd else "",
            final=in_bps(chain.before_floor),
        )


def _assigned(grade: str | None, pd: float, derived: bool) -> str:
    owner = "the portfolio" if grade is None else f"grade {grade}"
    origin = " as the mean of its grades'" if derived else ""
    return f"The assigned PD of {owner}, {in_bps(pd)}{origin},"


def in_words(p_value: float) -> str:
    return "p below 0.01%" if p_value < 1e-4 else f"p = {p_value:.2%}"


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
    return kinds.GRADES_INVERTED(
        grade, final=in_bps(final), lower=in_bps(lower), worse=worse, remedy=remedy
    )
