"""One run's figures by either sampler."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from scipy import special

from xl_ldp.estimation import closed_form, search
from xl_ldp.estimation.inputs import Array, Counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo import likelihood, plain, posterior, proposal, threshold
from xl_ldp.estimation.monte_carlo.draws import Repeatable, Run, Simulated
from xl_ldp.estimation.monte_carlo.likelihood import Hill
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.estimation.results import Fit
from xl_ldp.estimation.search import Peak, Point


@dataclass(frozen=True)
class Sampler:
    """Its draws are made once, and serve all correlations. With rho at 0 the factor drops out,
    and the closed forms leave nothing to simulate."""

    counts: Counts
    run: Run
    is_plain: bool = False

    def scout(self, rho: float | None, theta: float | None) -> list[Hill]:
        """Where all runs start their search for the maximum. The paper's sampler needs none."""
        searched = search.searched_correlations(self.counts, rho, theta)
        if self.is_plain or searched is None:
            return []
        return likelihood.scout(self._periods, self.run, *searched)

    def max_likelihood(
        self, rho: float | None, theta: float | None, hills: Sequence[Hill]
    ) -> tuple[Fit, float]:
        """The fit, and the effective sample size there."""

        def maximise(_: Periods, rho: float | None, theta: float | None) -> Peak:
            return self._likelihood.maximise(rho, theta, hills)

        fit = search.fit(self.counts, rho, theta, maximise)
        if not (fit.rho and fit.pd):
            return fit, self.run.draws
        point = Point.at(float(special.ndtri(fit.pd)), fit.rho, fit.theta or 0.0)
        return fit, self._likelihood(point).effective_size

    def upper_bounds(
        self, gammas: Sequence[float], rho: float, theta: float, poisson: bool
    ) -> list[Simulated]:
        if rho == 0:
            n, k = self.counts.obligors, self.counts.defaults
            return [self._known(closed_form.upper_bound(n, k, level, poisson)) for level in gammas]
        if self.is_plain and poisson:
            return plain.upper_bounds(self._periods, gammas, rho, theta, self.run)
        return threshold.upper_bounds(self._periods, gammas, rho, theta, poisson, self._bound_draws)

    def posterior_means(self, u: float, rho: float, theta: float) -> tuple[Simulated, Simulated]:
        """The neutral and the conservative estimate."""
        if rho == 0:
            n, k = self.counts.obligors, self.counts.defaults
            neutral = self._known(closed_form.posterior_mean(n, k, u, NEUTRAL))
            return neutral, self._known(closed_form.posterior_mean(n, k, u, CONSERVATIVE))
        if self.is_plain:
            return plain.posterior_means(self._periods, u, rho, theta, self.run)
        return posterior.posterior_means(self._periods, u, rho, theta, self._posterior_draws)

    def _known(self, value: float) -> Simulated:
        return Simulated(value, self.run.draws)

    @cached_property
    def _periods(self) -> Periods:
        return Periods(self.counts)

    @cached_property
    def _likelihood(self) -> plain.Likelihood | likelihood.Likelihood:
        if self.is_plain:
            return plain.Likelihood(self._periods, self.run)
        return likelihood.Likelihood(self._periods, self.run)

    @cached_property
    def _bound_draws(self) -> Repeatable[Array]:
        years = len(self._periods)
        draw = partial(self.run.sobol_normals, "bounds", years + 1)
        return Repeatable(draw, self.run.draws * years)

    @cached_property
    def _posterior_draws(self) -> Repeatable[proposal.UnitDraws]:
        return proposal.unit_draws(self.run, "posterior", len(self._periods))
