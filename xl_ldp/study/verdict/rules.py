"""The rules on a portfolio's history, settings and final PD, once its figures are known.

With a benchmark the headline PD does not enter the final one, so the rules on it do not apply.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xl_ldp.study.backtests import SIGNIFICANCE
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.results import Calibration, Comparisons, PortfolioResult
from xl_ldp.study.settings import FLOORS, Settings
from xl_ldp.study.units import CALENDAR_YEARS, counted, in_bps, p_is, pair, percent
from xl_ldp.tables.findings import Finding

MIN_YEARS = 5
MATERIAL = 0.1  # a difference from the final PD, as a share of it, that needs an explanation
ROUNDING = 1e-6  # the relative error of an exact figure
REJECTION = 5.99  # the 95% quantile of chi-squared with two degrees of freedom
CRISIS = {2008, 2009}
_MOST_LISTED = 8  # years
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


def findings(result: PortfolioResult, chain: Calibration, beside: Comparisons) -> Iterator[Finding]:
    yield from _history(result, chain)
    if not result.benchmark:
        yield from _headline(result.settings, chain, beside)
    yield from _floor(result, chain)
    if not result.benchmark:
        yield from _expert(result.settings, beside.expert_p_value)
    yield from _correlations(result.settings, beside)
    yield from _entries(chain, beside)


def _history(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    years, observed = result.history.years, result.history.observed_years
    first, last = observed[0], observed[-1]
    if len(observed) < MIN_YEARS:
        yield flag(
            "short_history",
            f"The history has only {counted(len(observed), 'observed year')}, shorter than the "
            "five years that the IRB approach asks for. Add years if you can.",
        )
    lent = {*result.benchmark.rates} if result.benchmark else set()
    borrows_it = CRISIS & lent and 2 * len(lent.intersection(observed)) > len(observed)
    if first in CALENDAR_YEARS and CRISIS.isdisjoint(observed) and not borrows_it:
        yield flag(
            "no_downturn",
            f"The history from {first} on lacks the crisis of 2008 and 2009, so its long-run "
            f"average of {in_bps(chain.long_run_average)} may reflect good years only. Add those "
            "years, or enter an adjustment and say why it is enough, or say which of these years "
            "were a downturn.",
        )
    if gaps := [year for year in years if first < year < last and year not in observed]:
        yield flag(
            "gap",
            f"{_empty(gaps)} The PD rests on the other {counted(len(observed), 'year')}, and is "
            "too low if bad years are missing. Add the counts, or say why the gap hides no "
            "defaults.",
        )
    if ends := [year for year in years if not first <= year <= last]:
        yield flag("empty_years", _empty(ends))


def _empty(years: Sequence[int]) -> str:
    shown = ", ".join(map(str, years[:_MOST_LISTED]))
    more = ", ..." if len(years) > _MOST_LISTED else ""
    return f"No obligors in {shown}{more}: treated as a gap, in which nothing is observed."


def _headline(settings: Settings, chain: Calibration, beside: Comparisons) -> Iterator[Finding]:
    if chain.headline <= chain.long_run_average:
        yield flag(
            "headline_below_average",
            f"The headline PD, {in_bps(chain.headline)}, is not above the long-run average, "
            f"{in_bps(chain.long_run_average)}, so margin C rests on that average's standard "
            "deviation alone. Look for a single crisis, a changing pool or a low cap u, and "
            "consider a higher level or a margin of your own.",
        )
    if (uncapped := beside.final_pd_without_cap) > (1 + MATERIAL) * chain.final_pd:
        yield flag(
            "cap_binds",
            f"Without the cap u = {settings.u:g}, the final PD would be {in_bps(uncapped)}. Raise "
            f"u, or say why the PD cannot exceed {percent(settings.u)}.",
        )


def _floor(result: PortfolioResult, chain: Calibration) -> Iterator[Finding]:
    """No final PD is below the floor that applies, so only a lower, entered one can raise this."""
    usual = FLOORS[result.settings.exposure_class]
    pds = {"the final PD": chain.final_pd} | {f"grade {g.name}": g.final_pd for g in result.grades}
    if raised := [f"{whose} from {in_bps(pd)}" for whose, pd in pds.items() if pd < usual]:
        yield flag(
            "low_floor",
            f"The entered floor of {in_bps(chain.floor)} is below the {in_bps(usual)} of the class "
            f"{result.settings.exposure_class}, which would raise {', '.join(raised)}. Leave the "
            "floor blank, choose the right class, or name the rule that allows the lower floor.",
        )


def _expert(settings: Settings, p_value: float | None) -> Iterator[Finding]:
    if settings.expert_upper is None or p_value is None or p_value >= SIGNIFICANCE:
        return
    text = (
        "The data contradict the expert: the back-test over the whole history rejects even the 95% "
        f"quantile, {in_bps(settings.expert_upper)} ({p_is(p_value)})."
    )
    if settings.estimator == "expert":
        remedy = "Revise the expert's figures, or choose another estimator."
        yield flag("expert_rejected", f"{text} {remedy}")
    else:
        yield flag("expert_differs", f"{text} The expert's prior is only evidence here.")


def _correlations(settings: Settings, beside: Comparisons) -> Iterator[Finding]:
    if settings.correlations == "estimated" and beside.correlations == "given":
        yield flag(
            "correlations_not_estimated",
            f"Estimated correlations were asked for, but rho {beside.why_not_estimated}, so the "
            "given ones were used. Set correlations to 'given', and justify them.",
        )
    as_given, as_estimated = beside.final_pd_given, beside.final_pd_estimated
    if as_estimated is None or beside.estimated_pair is None:
        return
    given_are_rejected = (beside.likelihood_ratio or 0) > REJECTION
    if beside.correlations == "estimated" and as_estimated < as_given and not given_are_rejected:
        yield flag(
            "estimated_lower",
            f"The estimated correlations give a final PD of {in_bps(as_estimated)}, below the "
            f"{in_bps(as_given)} of the given ones, which the data do not reject. Use the given "
            "ones, or justify the lower PD.",
        )
    if beside.correlations == "given" and given_are_rejected:
        text = (
            f"The data reject the given correlations ({pair(settings.rho, settings.theta)}): the "
            f"likelihood-ratio statistic is {beside.likelihood_ratio:.2f}, above {REJECTION}. The "
            f"estimated ones ({pair(*beside.estimated_pair)}) would give a final PD of "
            f"{in_bps(as_estimated)}, not {in_bps(as_given)}."
        )
        if as_estimated > as_given:
            remedy = "Revise rho and theta, or use the estimated ones."
            yield flag("correlations_rejected", f"{text} {remedy}")
        else:
            outcome = "The given ones err on the prudent side, and are kept."
            yield flag("correlations_prudent", f"{text} {outcome}")


def _entries(chain: Calibration, beside: Comparisons) -> Iterator[Finding]:
    least = min(chain.long_run_average, beside.recent_average) + max(chain.correction, 0)
    if chain.adjustment < 0 and chain.best_estimate < least:
        yield flag(
            "adjusted_too_low",
            f"Adjustments take the best estimate to {in_bps(chain.best_estimate)}, below both the "
            f"long-run average and the last five years' {in_bps(beside.recent_average)}. Reduce "
            "them, or have the validator accept their reasons.",
        )
    if any(e.category == "adjustment" and e.relative and not e.amount for e in chain.entries):
        yield flag(
            "adjustment_is_zero",
            "A relative adjustment comes to 0, as a share of the long-run average of "
            f"{in_bps(chain.long_run_average)}. Give its size in basis points.",
        )
    for size in (entry.size for entry in chain.entries if entry.relative and entry.size > 1):
        remedy = f"If you meant {size:g}%, give {size / 100:g}."
        yield flag("large_entry", f"A relative entry is {percent(size)} of its base. {remedy}")
