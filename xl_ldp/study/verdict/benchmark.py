"""The argument for a benchmark, and the findings that it raises."""

from collections.abc import Iterator
from dataclasses import replace

from xl_ldp.estimation.benchmark import fewest_to_reject
from xl_ldp.estimation.exact.posterior import Posteriors
from xl_ldp.study import findings as kinds
from xl_ldp.study.backtests import SIGNIFICANCE
from xl_ldp.study.benchmarks import BenchmarkResult, Mapped
from xl_ldp.study.borrowing import mapping, ratio
from xl_ldp.study.calibration import calibrate
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.study.units import counted, in_bps
from xl_ldp.study.verdict.rules import CRISIS, in_words
from xl_ldp.tables.findings import Finding

_ON_EVIDENCE = (  # with a benchmark, the headline PD does not enter the final one
    *(kinds.HEADLINE_BELOW_AVERAGE, kinds.CAP_BINDS, kinds.CAP_LOWERS, kinds.LEVEL_NOT_REACHED),
    *(kinds.EXPERT_REJECTED, kinds.EXPERT_DIFFERS, kinds.EXPERT_BELOW_NEUTRAL),
)


def argument(
    portfolio: Portfolio, chain: Calibration, posteriors: Posteriors
) -> BenchmarkResult | None:
    if not (mapped := portfolio.benchmark):
        return None

    def final_pd(other: Mapped | None) -> float:
        changed = replace(portfolio, benchmark=other)
        return calibrate(changed, chain.rho, chain.theta, posteriors).final_pd

    found = ratio.borrowed(portfolio, mapped, chain.rho, chain.theta)
    worse, worse_by = mapping.one_worse(mapped)
    return BenchmarkResult(
        **vars(found),
        source=mapped.benchmark.source,
        history=mapped.benchmark.history,
        rates=ratio.yearly_rates(found, mapped),
        final_pd_without=final_pd(None),
        final_pd_if_worse=final_pd(worse),
        worse_by=worse_by,
        fewest_to_reject=fewest_to_reject(found.expected_defaults, SIGNIFICANCE),
    )


def judged(result: PortfolioResult) -> PortfolioResult:
    """With the benchmark's findings, and without those that it settles."""
    found, history = result.benchmark, result.history
    if not found:
        return result
    settled = {kind.code for kind in _ON_EVIDENCE}
    observed = history.observed_years
    shared = found.rates.keys() & observed
    if CRISIS & found.rates.keys() and 2 * len(shared) > len(observed):
        settled.add(kinds.NO_DOWNTURN.code)
    kept = [f for f in result.findings if f.code not in settled and f.subject not in settled]
    return replace(result, findings=()).with_findings(*_findings(result, found), *kept)


def _findings(result: PortfolioResult, found: BenchmarkResult) -> Iterator[Finding]:
    assert result.calibration
    yield kinds.BENCHMARK_NEEDS_REASON(
        benchmark=found.name,
        final=in_bps(result.calibration.final_pd),
        without=in_bps(found.final_pd_without),
    )
    if found.p_value < SIGNIFICANCE:
        yield kinds.BENCHMARK_REJECTED(
            defaults=counted(result.history.counts.defaults, "default"),
            benchmark=found.name,
            expected=found.expected_defaults,
            p_value=in_words(found.p_value),
        )
