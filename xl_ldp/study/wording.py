"""What the workbook, the PDF and the terminal say in the same words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xl_ldp.study.backtests import Backtest
from xl_ldp.study.capital import Capital
from xl_ldp.study.results import Category, PortfolioResult, Results
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import amount, chance, counted, in_bps, pair, percent, share
from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import Finding

UNITS = "Probabilities of default (PD) are for one year. 100 basis points (bps) are 1%."
NO_FINDINGS = "Nothing needs a decision."
NO_LAST_YEAR = "There is no final PD of last year to compare it with."
FROM_THE_CURVE = "No history: from the curve alone."
GRADE_TO_FILE = "The grade to file is the best whose assigned PD covers the PD before the floor."
LAST_YEAR, THIS_YEAR = "Last year's final PD", "This year's final PD"
RWA, WEIGHT = "RWA at final PDs", "Risk weight"
FROM_ASSIGNED, FROM_LAST_YEAR = "Capital against assigned PDs", "Capital against last year"
SIGNERS = {"preparer": "Prepared by", "reviewer": "Reviewed by"}
ENTRIES: dict[Category, str] = {"adjustment": "Adjustment", "A": "Margin A", "B": "Margin B"}
STEPS = {
    "average": "Long-run average",
    "correction": "Half default or benchmark",
    "adjustment": "Adjustments",
    "best": "Best estimate",
    "a": "Margin A: data and method",
    "b": "Margin B: business changes",
    "c": "Margin C: estimation error",
    "floor": "Raised to the floor",
    "final": "Final PD",
}


class Step(NamedTuple):
    label: str
    size: float
    is_total: bool = False


def steps(result: PortfolioResult) -> Iterator[Step]:
    if not (chain := result.calibration):
        return
    yield Step(STEPS["average"], chain.long_run_average, is_total=True)
    if chain.correction:
        yield Step(result.correction_label, chain.correction)
    yield Step(STEPS["adjustment"], chain.adjustment)
    yield Step(STEPS["best"], chain.best_estimate, is_total=True)
    margins = {"a": chain.margin_a, "b": chain.margin_b, "c": chain.margin_c}
    yield from (Step(STEPS[key], margin) for key, margin in margins.items())
    if (margined := chain.best_estimate + sum(margins.values())) > 1:
        yield Step("Lowered to 100%", 1 - margined)
    yield Step(STEPS["floor"], chain.final_pd - chain.before_floor)
    yield Step(STEPS["final"], chain.final_pd, is_total=True)


def margin_c(result: PortfolioResult) -> str:
    chain, level = result.calibration, percent(result.settings.level)
    assert chain
    if result.benchmark:
        return (
            f"Margin C is for the errors of the ratio and of the benchmark, at {level}. It reaches "
            "at least the long-run average. The headline PD is only evidence."
        )
    headline = f"the headline PD of {in_bps(chain.headline)}"
    if chain.correction:
        return f"Margin C is {headline}, less half a default."
    terms = [
        f"{headline} less the long-run average",
        f"the average's standard deviation times the normal quantile of {level}",
    ]
    excess = chain.headline - chain.long_run_average
    larger, smaller = terms if excess >= chain.sampling_margin else terms[::-1]
    least = in_bps(min(excess, chain.sampling_margin))
    return f"Margin C is {larger}. That exceeds {smaller}, which is {least}."


def facts(result: PortfolioResult) -> Iterator[tuple[str, str]]:
    """What the final PD rests on, each under its label."""
    history, settings, chain = result.history, result.settings, result.calibration
    if not (chain and result.comparisons):
        return
    counts, years = history.counts, history.years
    yield "Years", f"{years[0]} to {years[-1]}, {counts.observed_periods} observed"
    yield "Defaults", f"{counts.defaults:,} in {counts.obligors:,} obligor-years"
    yield (
        "Exposure class",
        f"{settings.exposure_class.replace('_', ' ')}, floor {in_bps(chain.floor)}",
    )
    if result.benchmark:
        yield "Benchmark", result.benchmark.name
    else:
        yield "Estimator", estimator(settings)
    yield "Correlations", f"{pair(chain.rho, chain.theta)}, {result.comparisons.correlations}"
    if chain.confidence is not None:
        level = "over 99.9%" if chain.confidence > 0.999 else share(chain.confidence)
        yield "Confidence", f"{level}, of the final PD as a bound"
    if chain.risk_weight is not None:
        basis = f"LGD {percent(settings.lgd)} and {settings.maturity:g} years"
        yield "Risk weight", f"{share(chain.risk_weight)} on the history, at {basis}"
    if chain.grade_mean is not None and chain.latest_mix is not None:
        means = f"{in_bps(chain.grade_mean)} over all years, {in_bps(chain.latest_mix)}"
        yield "Grades' mean PD", f"{means} on the latest mix"


def rating_system(result: PortfolioResult) -> Iterator[tuple[str, str]]:
    if result.accuracy_ratio is not None:
        yield "Accuracy ratio", f"{result.accuracy_ratio:.1%}"
    if (book := result.book) and book.stability is not None:
        yield "Largest grade", f"{book.largest_grade}, {share(book.largest_share)} of today's book"
        yield "Stability index", f"{book.stability:.3f}, today against the history"


def estimator(settings: Settings) -> str:
    if settings.estimator == "bound":
        return f"upper bound at {percent(settings.level)}"
    if settings.estimator == "expert":
        return f"Bayesian estimate under the expert's prior ({expert_view(settings)})"
    return f"{settings.estimator} Bayesian estimate, up to {percent(settings.u)}"


def expert_view(settings: Settings) -> str:
    assert settings.expert_median and settings.expert_upper
    return f"median {in_bps(settings.expert_median)}, 95% below {in_bps(settings.expert_upper)}"


def capital(result: PortfolioResult) -> str:
    if not (book := result.book):
        return ""
    words = _of_a_book(f"Today's book ({book.date})" if book.date else "Today's book", book)
    if result.review and result.review.capital:
        words += f"\nSince last year: {result.review.capital.in_words()}"
    return words


def total(results: Results) -> str:
    if not (whole := results.total):
        return ""
    left_out = f", without {listed(results.outside_total)}," if results.outside_total else ""
    return _of_a_book(f"Today's whole book{left_out}", whole)


def _of_a_book(name: str, book: Capital) -> str:
    words = f"{name} has {counted(book.obligors, 'obligor')}"
    if book.exposure is None:
        words += ". Without exposures, their mean risk weight stands in for capital. It is"
        weights = book.risk_weight_final, book.risk_weight_best_estimate, book.risk_weight_assigned
        final, best, assigned = map(share, weights)
    else:
        words += f" and an exposure of {amount(book.exposure)}. Its RWA are"
        amounts = book.rwa_final, book.rwa_best_estimate, book.rwa_assigned
        final, best, assigned = map(amount, amounts)
    words += f" {final} at the final PDs, and {best} at the best estimates."
    if book.change is not None:
        words += f" The assigned PDs give {assigned}, so the change is {share(book.change, '+')}."
    return words


def since_last_year(result: PortfolioResult) -> float | None:
    """The relative change in capital."""
    return result.review.capital.relative if result.review and result.review.capital else None


def total_since_last_year(results: Results) -> float | None:
    """Only where each portfolio in the total had RWA in both years."""
    outside = results.outside_total
    reviews = [r.review for r in results.portfolios if r.book and r.history.name not in outside]
    changes = [r.capital for r in reviews if r and r.capital and r.capital.is_rwa]
    previous = sum(change.previous for change in changes)
    if len(changes) < len(reviews) or not previous:
        return None
    return sum(change.current for change in changes) / previous - 1


def status(finding: Finding) -> str:
    if finding.level == "review":
        return "accepted" if finding.accepted else "open"
    return finding.level


def in_full(finding: Finding) -> str:
    reason = f"\nReason for accepting it: {finding.accepted}" if finding.accepted else ""
    return finding.statement + reason


def tally(result: PortfolioResult) -> str:
    """It never hides that a pass rests on accepted findings."""
    unsettled = len(result.open_findings)
    if accepted := len(result.accepted_findings):
        return f"{unsettled:,} open, {accepted:,} accepted"
    return counted(unsettled, "open finding") if unsettled else "No open finding"


def outcome(test: Backtest) -> str:
    if test.p_value is None:
        return "not computed"
    return "rejected" if test.rejected else "not rejected"


def backtests(tests: Sequence[Backtest]) -> str:
    rejected = sum(test.rejected for test in tests)
    words = f"Of {counted(len(tests), 'PD')} tested, the defaults reject {rejected or 'none'}."
    for test in tests:
        if test.grade is None and test.p_value is not None:
            words += (
                f" The whole portfolio had {counted(test.defaults, 'default')} where "
                f"{test.obligor_years * test.assigned_pd:,.1f} were expected. The chance of at "
                f"least so many, or p-value, is {chance(test.p_value)}."
            )
    return words
