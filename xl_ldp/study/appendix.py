"""The exact value of every figure that an appendix of the paper prints."""

from dataclasses import dataclass, field

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import bounds, fitting
from xl_ldp.estimation.exact.convergence import Converged
from xl_ldp.estimation.exact.posterior import Posterior, Posteriors
from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, Counts
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.estimation.results import Fit
from xl_ldp.study.results import Correlations, Estimate
from xl_ldp.study.settings import Settings

CONSTRAINING_LEVEL = 0.99  # the constrained estimate caps the PD at this upper bound
CAP_EFFECT = 0.01  # the share of an estimate that the cap u may take off without a note
_BOUNDARIES = {"ml_rho": (0, MAX_RHO), "ml_theta": (0, MAX_THETA)}
CORRELATIONS: tuple[Correlations, ...] = ("estimated", "given")

Figure = tuple[str, float | None]  # quantity and gamma


def figures(correlations: Correlations, settings: Settings) -> list[Figure]:
    fitted = ("ml_pd", "ml_rho", "ml_theta") if correlations == "estimated" else ("ml_pd",)
    bayesian = ("neutral_bayes", "constrained_bayes", "conservative_bayes")
    return [
        *((quantity, None) for quantity in fitted),
        *(("upper_bound", gamma) for gamma in settings.gammas),
        *((quantity, None) for quantity in bayesian),
    ]


def fixed_correlations(
    correlations: Correlations, settings: Settings
) -> tuple[float | None, float | None]:
    return (settings.rho, settings.theta) if correlations == "given" else (None, None)


def fitted_values(fit: Fit) -> dict[Figure, float | None]:
    return {("ml_pd", None): fit.pd, ("ml_rho", None): fit.rho, ("ml_theta", None): fit.theta}


@dataclass
class Block:
    """The figures under one pair of correlations. Where rho is not identified there are few."""

    correlations: Correlations
    fit: Fit | None = None
    values: dict[Figure, Converged] = field(default_factory=dict)
    uncapped: dict[str, float] = field(default_factory=dict)  # estimates that the cap u lowers
    failure: str = ""

    @property
    def pair(self) -> tuple[float, float]:
        """rho and theta, where there are figures."""
        assert self.fit and self.fit.rho is not None
        return self.fit.rho, self.fit.theta or 0.0

    def estimates(self, settings: Settings) -> list[Estimate]:
        known = fitted_values(self.fit) if self.fit else {}
        known |= {figure: converged.value for figure, converged in self.values.items()}
        return [
            Estimate(self.correlations, *figure, value, note=self._note(figure[0], value))
            for figure in figures(self.correlations, settings)
            for value in [known.get(figure)]
        ]

    def cap_effect(self, quantity: str) -> float:
        return 1 - self.values[quantity, None].value / self.uncapped[quantity]

    def _note(self, quantity: str, value: float | None) -> str | None:
        if value is None:
            return "Not computed" if self.failure else "Not identified"
        if value in _BOUNDARIES.get(quantity, ()):
            return "On the boundary"
        if quantity in self.uncapped:
            return f"The cap takes {self.cap_effect(quantity):.1%}"
        return None


def exact_block(
    counts: Counts,
    correlations: Correlations,
    settings: Settings,
    posteriors: Posteriors = Posterior,
) -> Block:
    block = Block(correlations)
    try:
        block.fit = fitting.max_likelihood(counts, *fixed_correlations(correlations, settings))
        if block.fit.rho is not None:
            _fill(block, posteriors(counts, settings.u, *block.pair), settings)
    except ConvergenceError as error:
        if correlations == "given":
            raise
        block.failure = str(error)  # the user's own correlations may still give every figure
    return block


def _fill(block: Block, neutral: Posterior, settings: Settings) -> None:
    for quantity, prior in (("neutral_bayes", NEUTRAL), ("conservative_bayes", CONSERVATIVE)):
        capped = block.values[quantity, None] = neutral.under(prior).mean()
        uncapped = neutral.uncapped.under(prior).mean().value
        if capped.value < (1 - CAP_EFFECT) * uncapped:
            block.uncapped[quantity] = uncapped
    gammas = {*settings.gammas, CONSTRAINING_LEVEL}
    found = bounds.upper_bounds(neutral.counts, gammas, *block.pair, settings.poisson)
    block.values |= {("upper_bound", gamma): bound for gamma, bound in found.items()}
    cap = found[CONSTRAINING_LEVEL].value
    block.values["constrained_bayes", None] = neutral.up_to(cap).mean()
