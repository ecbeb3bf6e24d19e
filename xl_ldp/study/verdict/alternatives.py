"""What another choice of settings or benchmark would have given, and the findings that follow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from xl_ldp.estimation.benchmark import fewest_to_reject
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds
from xl_ldp.estimation.exact.posterior import Posteriors
from xl_ldp.study.backtests import SIGNIFICANCE
from xl_ldp.study.benchmarks import BenchmarkResult, Mapped
from xl_ldp.study.borrowing import mapping, ratio
from xl_ldp.study.calibration import calibrate
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.results import Calibration, Correlations
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import counted, in_bps, p_is, pair, percent
from xl_ldp.study.verdict.rules import MATERIAL, ROUNDING
from xl_ldp.tables.findings import Finding

# Basel's lowest asset correlation for these classes, and with it the time correlation that
# Benjamin, Cathcart and Ryan take.
USUAL_RHO, USUAL_THETA = 0.12, 0.3


@dataclass(frozen=True)
class Alternatives:
    portfolio: Portfolio
    chain: Calibration  # as it was chosen
    posteriors: Posteriors

    def final_pd_with(self, **changes: Any) -> float:
        changed = replace(self.portfolio, **changes)
        return calibrate(changed, self.chain.rho, self.chain.theta, self.posteriors).final_pd

    def argument_for(self, mapped: Mapped) -> BenchmarkResult:
        found = ratio.borrowed(self.portfolio, mapped, self.chain.rho, self.chain.theta)
        worse, worse_by = mapping.one_worse(mapped)
        return BenchmarkResult(
            **vars(found),
            source=mapped.benchmark.source,
            history=mapped.benchmark.history,
            rates=ratio.yearly_rates(found, mapped),
            final_pd_without=self.final_pd_with(benchmark=None),
            final_pd_if_worse=self.final_pd_with(benchmark=worse),
            worse_by=worse_by,
            fewest_to_reject=fewest_to_reject(found.expected_defaults, SIGNIFICANCE),
        )

    def on_the_benchmark(self, found: BenchmarkResult) -> Iterator[Finding]:
        yield flag(
            "benchmark_needs_reason",
            f"With the benchmark {found.name} the final PD is {in_bps(self.chain.final_pd)}, and "
            f"without it {in_bps(found.final_pd_without)}. Say why the two are comparable in "
            "scope, definition of default, risk characteristics, economic conditions and lending "
            "standards, and what the mapping rests on. Enter a margin A for what remains.",
        )
        if found.p_value < SIGNIFICANCE:
            yield flag(
                "benchmark_rejected",
                f"The portfolio has {counted(self.portfolio.history.counts.defaults, 'default')}, "
                f"where the benchmark {found.name} expects {found.expected_defaults:,.2f} "
                f"({p_is(found.p_value)}). Map its grades to worse ones, choose another benchmark, "
                "or do without.",
            )

    def on_the_settings(self, used: Correlations) -> Iterator[Finding]:
        settings, chain = self.portfolio.settings, self.chain
        is_alone = not self.portfolio.benchmark  # or the headline PD does not enter the final one
        low_pair = used == "given" and (chain.rho < USUAL_RHO or chain.theta < USUAL_THETA)
        for code, applies, objection in (
            ("level_not_reached", is_alone and settings.level > Settings.level, self._level),
            ("low_correlation", low_pair, self._correlations),
            ("expert_below_neutral", is_alone and settings.estimator == "expert", self._expert),
        ):
            try:
                if applies and (text := objection()):
                    yield flag(code, text)
            except ConvergenceError as error:
                problem = f"The rule {code} could not be checked. {error}"
                remedy = "Check it by other means, and say how."
                yield flag("rule_not_checked", f"{problem} {remedy}", code)

    def _level(self) -> str | None:
        counts, settings, chain = self.portfolio.history.counts, self.portfolio.settings, self.chain
        bound = bounds.upper_bound(counts, settings.level, chain.rho, chain.theta, settings.poisson)
        if chain.final_pd >= (1 - ROUNDING) * bound.value:
            return None
        reached = "" if chain.confidence is None else f", and reaches only {chain.confidence:.1%}"
        return (
            f"The level is set to {percent(settings.level)}, but the final PD of "
            f"{in_bps(chain.final_pd)} is below the upper bound at that level, "
            f"{in_bps(bound.value)}{reached}. Choose the estimator 'bound' to reach it, or say why "
            "the lower PD is enough."
        )

    def _correlations(self) -> str | None:
        chain = self.chain
        rho, theta = max(chain.rho, USUAL_RHO), max(chain.theta, USUAL_THETA)
        higher = calibrate(self.portfolio, rho, theta, self.posteriors).final_pd
        if higher <= (1 + MATERIAL) * chain.final_pd:
            return None
        return (
            f"The given correlations ({pair(chain.rho, chain.theta)}) are low. With "
            f"{pair(rho, theta)}, the final PD would be {in_bps(higher)}, not "
            f"{in_bps(chain.final_pd)}. Basel's rho is at least 12% for these classes. Raise them, "
            "or say why these obligors default together less."
        )

    def _expert(self) -> str | None:
        neutral = self.final_pd_with(settings=replace(self.portfolio.settings, estimator="neutral"))
        if neutral <= (1 + MATERIAL) * self.chain.final_pd:
            return None
        return (
            f"The expert's prior gives a final PD of {in_bps(self.chain.final_pd)}, where the data "
            f"alone, by the neutral estimator, give {in_bps(neutral)}. Choose that estimator, or "
            "say what evidence the expert's figures rest on."
        )
