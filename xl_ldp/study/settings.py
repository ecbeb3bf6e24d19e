"""The settings of a study, their defaults and their validation."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.grades import basel
from xl_ldp.estimation.priors import Prior, expert_prior

MAX_LEVELS = 6
MIN_RUNS, MAX_RUNS = 2, 256
MIN_DRAWS, MAX_DRAWS = 100, 1_000_000
MAX_SEED = 2**32 - 1
SAMPLERS = ("importance", "plain")
ESTIMATORS = ("neutral", "conservative", "bound", "expert")
EXPERT_FIGURES = ("expert_median", "expert_upper")
CORRELATION_SOURCES = ("given", "estimated")
GRADE_SHAPES = ("data", "assigned", "most_prudent")
FLOORS = {  # by exposure class: CRR Article 160, and Basel CRE32.4
    "sovereign": 0.0,
    "public_sector": 0.0003,
    "institution": 0.0005,
    "large_financial": 0.0005,
    "corporate": 0.0005,
}
PORTFOLIO_SETTINGS = (  # those that one portfolio may have for itself
    *("exposure_class", "rho", "theta", "correlations", "estimator", "level", "u", "floor"),
    *("grade_shape", "lgd", "maturity", *EXPERT_FIGURES),
)


def _as_levels(value: object, name: str) -> tuple[float, ...]:
    levels = {inputs.as_gamma(level, name) for level in inputs.as_list(value, name)}
    if len(levels) > MAX_LEVELS:
        raise RangeError(
            f"{name} holds {len(levels)} levels, and the limit is {MAX_LEVELS}. Give fewer."
        )
    return tuple(sorted(levels))


def _as_level(value: object, name: str) -> float:
    level = inputs.as_gamma(value, name)
    if level <= 0.5:
        raise RangeError(
            f"{name} is {level:g}, which would leave no margin. Give a fraction above 0.5, such "
            "as 0.75."
        )
    return level


def _one_of(choices: Iterable[str]) -> Callable[[object, str], str]:
    return lambda value, name: inputs.as_choice(value, name, [*choices])


def _whole(least: int, most: int) -> Callable[[object, str], int]:
    return lambda value, name: inputs.as_whole(value, name, least, most)


@dataclass(frozen=True)
class Settings:
    """Each has its check, and the paper's default. Build others with `choose_settings`."""

    rho: Annotated[float, inputs.as_rho] = 0.18
    theta: Annotated[float, inputs.as_theta] = 0.6
    u: Annotated[float, inputs.as_u] = 0.1
    gammas: Annotated[tuple[float, ...], _as_levels] = (0.5, 0.75, 0.9, 0.95, 0.99, 0.999)
    method: Annotated[str, _one_of(inputs.METHODS)] = "binomial"
    floor: Annotated[float, partial(inputs.as_fraction, zero=True)] = 0.0005
    by_grade: Annotated[bool, inputs.as_switch] = False
    grade_gamma: Annotated[float, inputs.as_gamma] = 0.75  # the level of the most prudent PDs
    monte_carlo: Annotated[bool, inputs.as_switch] = True
    sampler: Annotated[str, _one_of(SAMPLERS)] = "importance"
    runs: Annotated[int, _whole(MIN_RUNS, MAX_RUNS)] = 16
    draws: Annotated[int, _whole(MIN_DRAWS, MAX_DRAWS)] = 8192  # Sobol points want a power of two
    seed: Annotated[int, _whole(0, MAX_SEED)] = 36
    estimator: Annotated[str, _one_of(ESTIMATORS)] = "neutral"
    correlations: Annotated[str, _one_of(CORRELATION_SOURCES)] = "given"
    level: Annotated[float, _as_level] = 0.75  # of the bound as an estimator, and of margin C
    exposure_class: Annotated[str, _one_of(FLOORS)] = "corporate"
    grade_shape: Annotated[str, _one_of(GRADE_SHAPES)] = "data"
    lgd: Annotated[float, basel.as_lgd] = 0.45
    maturity: Annotated[float, basel.as_maturity] = 2.5
    expert_median: Annotated[float | None, inputs.as_fraction] = None
    expert_upper: Annotated[float | None, inputs.as_fraction] = None  # the 95% quantile
    chosen: frozenset[str] = field(default=frozenset(), compare=False)  # the rest are defaults
    own: frozenset[str] = field(default=frozenset(), compare=False)  # chosen for one portfolio
    places: Mapping[str, str] = field(default_factory=dict, compare=False)  # for messages

    @property
    def financial(self) -> bool:
        return self.exposure_class == "large_financial"

    @property
    def poisson(self) -> bool:
        return self.method == "poisson"

    @property
    def expert(self) -> Prior | None:
        """The expert's prior, if it is given or needed. Its figures may come from different
        layers of settings, so only a portfolio's can be checked."""
        median, upper = (self.places.get(name, name) for name in EXPERT_FIGURES)
        given = [name for name in EXPERT_FIGURES if getattr(self, name) is not None]
        if len(given) == len(EXPERT_FIGURES):
            return expert_prior(self.expert_median, self.expert_upper, (median, upper))
        if self.estimator != "expert" and not given:
            return None
        blank = [self.places.get(name, name) for name in EXPERT_FIGURES if name not in given]
        cause = "estimator" if self.estimator == "expert" else given[0]
        raise InputError(
            f"{self.places.get(cause, cause)} asks for an expert's prior, which lacks "
            f"{' and '.join(blank)}. Give both the median and the 95% quantile."
        )

    def risk_weight(self, pd: float) -> float | None:
        if pd < basel.MIN_PD:
            return None
        return basel.risk_weight(pd, self.lgd, self.maturity, self.financial)

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _CHECKS}

    def with_own(self, own: Mapping[str, object], places: Mapping[str, str]) -> "Settings":
        """One portfolio's settings: its own, over these."""
        shared = {name: getattr(self, name) for name in self.chosen}
        inherited = {name: self.places.get(name, name) for name in self.chosen - own.keys()}
        chosen = choose_settings(shared, own, places={**self.places, **places, **inherited})
        return replace(chosen, own=self.own.union(own))


_CHECKS: dict[str, Callable[[object, str], Any]] = {
    name: hint.__metadata__[0]
    for name, hint in Settings.__annotations__.items()
    if hasattr(hint, "__metadata__")
}


def choose_settings(
    *layers: Mapping[str, object], places: Mapping[str, str] | None = None
) -> Settings:
    """Validate settings. A later layer beats an earlier one, and None leaves a setting open.

    `places` says how messages name a setting, as in "--rho" or "rho (Settings!C5)".
    """
    given = {name: value for layer in layers for name, value in layer.items() if value is not None}
    for name in given.keys() - _CHECKS.keys():
        raise InputError(f"There is no setting {name!r}. Choose from {', '.join(_CHECKS)}.")
    places = places or {}
    valid = {name: _CHECKS[name](value, places.get(name, name)) for name, value in given.items()}
    if valid.get("sampler") == "plain":  # the paper's procedure, in both engines
        valid = {"method": "poisson", "draws": 10_000} | valid
    valid.setdefault("floor", FLOORS[valid.get("exposure_class", Settings.exposure_class)])
    return Settings(**valid, chosen=frozenset(given), places=places)
