"""The posterior of the PD on (0, u). Means and quantiles are integrals over c = Phi^-1(PD) of
a polynomial that stands in for the log-likelihood."""

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from xl_ldp.estimation import closed_form, laplace, model
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact.convergence import DEPTHS, TOLERANCE, Converged, converge
from xl_ldp.estimation.exact.likelihood import Chain
from xl_ldp.estimation.exact.polynomials import Hill, Polynomial, gauss_rule
from xl_ldp.estimation.inputs import Array, Counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.priors import NEUTRAL, Prior

_SPAN_DEPTH = 25.0  # the range of c first ends where the log posterior has fallen this far


class _Fitted:
    """The posterior of c on one grid. Below `floor` the likelihood is taken as 1."""

    def __init__(
        self, log_likelihood: Polynomial, prior: Prior, floor: float, cap: float, depth: float
    ) -> None:
        self.log_likelihood, self._prior = log_likelihood, prior
        self.low, self.high = log_likelihood.low, min(log_likelihood.high, cap)
        self._points = round(4 * depth)
        self.c, weights = self._nodes(self.high)
        logs = log_likelihood(self.c) + prior.log_density(self.c)
        top = logs.max()
        mass, tail = weights * np.exp(logs - top), 0.0
        if self.low == floor:
            tail = math.exp(prior.a * special.log_ndtr(floor) - top) / prior.a
        total = mass.sum() + tail
        self._log_total = top + math.log(total)
        self.mass, self._tail = mass / total, tail / total
        self.mean = float(self.mass @ special.ndtr(self.c))

    def log_density(self, c: Array) -> Array:
        density: Array = self.log_likelihood(c) + self._prior.log_density(c) - self._log_total
        return density

    def _nodes(self, high: float) -> tuple[Array, Array]:
        """Those of the integral up to `high`, and their weights."""
        nodes, weights = gauss_rule(self._points)
        half = (high - self.low) / 2
        return self.low + (nodes + 1) * half, weights * half

    def quantile(self, probability: float) -> float:
        """Newton's method on the log of the distribution function, which is concave."""
        c = float(np.interp(probability, np.cumsum(self.mass) - self.mass / 2, self.c))
        for _ in range(50):
            nodes, weights = self._nodes(c)
            densities = np.exp(self.log_density(np.append(nodes, c)))
            below = self._tail + float(weights @ densities[:-1])
            step = math.log(probability / below) * below / densities[-1]
            c = min(max(c + step, (self.low + c) / 2), self.high)
            if abs(step) < 1e-6 * (self.high - self.low):
                return float(special.ndtr(c))
        raise ConvergenceError.of("The quantile")


class Posterior:
    """The PD's distribution given the data. Each figure is refined until two grids agree."""

    def __init__(
        self, counts: Counts, u: float, rho: float, theta: float, prior: Prior = NEUTRAL
    ) -> None:
        self.counts, self.u, self.rho, self.theta, self.prior = counts, u, rho, theta, prior
        self._cap = float(special.ndtri(u))
        self._drop = partial(laplace.posterior_drop, prior)
        self._hill = cache(
            partial(Hill, Periods(counts), rho, theta, self._drop, self._cap, _SPAN_DEPTH)
        )
        self._fitted: dict[float, _Fitted] = {}

    def under(self, prior: Prior) -> "Posterior":
        """The posterior under another weak prior, from the same values of the likelihood."""
        return self if prior == self.prior else self._other(self.u, prior, alike=True)

    def up_to(self, u: float) -> "Posterior":
        """The posterior with another cap. The likelihood's values serve again if this cap cut
        nothing off, and the other leaves the peak."""
        alike = self.rho > 0 and self._hill().span[1] < self._cap and self.mean().value < u
        return self._other(u, self.prior, alike)

    @cached_property
    def uncapped(self) -> "Posterior":
        return self.up_to(1.0)

    def _other(self, u: float, prior: Prior, alike: bool) -> "Posterior":
        other = Posterior(self.counts, u, self.rho, self.theta, prior)
        if alike:
            other._hill = self._hill
        return other

    def _at(self, depth: float) -> _Fitted:
        if depth not in self._fitted:
            # With no defaults, a prior that piles up at 0 leaves a tail too long for a polynomial.
            # Below the floor the likelihood is 1, and the tail has a closed form.
            floor = -math.inf
            if self.counts.defaults == 0 and self.prior.a < 1:
                floor = special.ndtri(1e-10 / (self.counts.obligors + self.prior.b + 1 / self.u))
            low, high = self._hill().span
            if self._fitted:  # the last grid may have widened the range
                low, high, _ = self._fitted[max(self._fitted)].log_likelihood
            span, limits = (max(low, floor), high), (floor, self._cap)
            polynomial = self._hill().polynomial(span, limits, self._drop, depth - 4, depth)
            self._fitted[depth] = _Fitted(polynomial, self.prior, *limits, depth)
        return self._fitted[depth]

    def _converge(self, what: str, figure: Callable[[_Fitted], float]) -> Converged:
        return converge(what, lambda depth: figure(self._at(depth)))

    def mean(self) -> Converged:
        if self.rho == 0:
            n, k = self.counts.obligors, self.counts.defaults
            return Converged.closed_form(closed_form.posterior_mean(n, k, self.u, self.prior))
        return self._converge("The Bayesian estimate", lambda fitted: fitted.mean)

    def quantile(self, probability: float) -> float:
        if min(probability, 1 - probability) < 1e-9:  # beyond what the span holds
            raise ConvergenceError.of("So remote a quantile of the posterior")
        return self._converge("The quantile", lambda fitted: fitted.quantile(probability)).value

    def density(self, pds: Sequence[float]) -> list[float]:
        """For drawing: 0 where the density is negligible."""
        self._converge("The density", lambda fitted: fitted.mean)
        fitted = self._fitted[max(self._fitted)]
        c = special.ndtri(np.asarray(pds))
        inside = np.clip(c, fitted.low, fitted.high)
        density = np.exp(fitted.log_density(inside) - model.log_normal_density(inside))
        return [float(value) for value in np.where(np.abs(c - inside) < 1e-9, density, 0)]

    def point_in_time(self) -> list[float]:
        """E[Phi(y_t) | all data] for every period, over the factor and the PD alike."""
        periods = Periods(self.counts, trim=False)

        def given_the_pd(c: Array, depth: float) -> Array:
            """In logs, which are as smooth in c as the log-likelihood is."""
            chain = Chain(periods, c, self.rho, self.theta, depth)
            marginals = chain.forward * chain.backward()
            logs: Array = np.log((marginals * special.ndtr(chain.probits)).sum(axis=2).T + 1e-300)
            return logs

        coarser = None
        for depth in DEPTHS:
            fitted = self._at(depth)
            logs = Polynomial.through(given_the_pd, (fitted.low, fitted.high), depth)
            pds = fitted.mass @ np.exp(logs(fitted.c)) / fitted.mass.sum()
            if coarser is not None and np.allclose(pds, coarser, rtol=TOLERANCE, atol=1e-13):
                return [float(pd) for pd in pds]
            coarser = pds
        raise ConvergenceError.of("The point-in-time PDs")


Posteriors = Callable[..., Posterior]  # the class itself, or a cache of it for one study
