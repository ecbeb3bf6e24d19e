"""The settings of a study, their defaults and their validation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError, RangeError

MAX_LEVELS = 6
MIN_RUNS, MAX_RUNS = 2, 256
MIN_DRAWS, MAX_DRAWS = 100, 1_000_000
MAX_SEED = 2**32 - 1
SAMPLERS = ("importance", "plain")


@dataclass(frozen=True)
class Settings:
    """The defaults follow the paper's appendices. Build others with `choose_settings`."""

    rho: float = 0.18
    theta: float = 0.6
    u: float = 0.1
    gammas: tuple[float, ...] = (0.5, 0.75, 0.9, 0.95, 0.99, 0.999)
    method: Literal["binomial", "poisson"] = "binomial"
    floor: float = 0.0005
    by_grade: bool = False
    grade_gamma: float = 0.75  # the confidence level of the most prudent PDs
    monte_carlo: bool = True
    sampler: Literal["importance", "plain"] = "importance"
    runs: int = 16
    draws: int = 8192  # Sobol points are most even in powers of two
    seed: int = 36
    chosen: frozenset[str] = field(default=frozenset(), compare=False)  # the rest are defaults

    @property
    def poisson(self) -> bool:
        return self.method == "poisson"

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _VALIDATORS}


def choose_settings(
    *layers: Mapping[str, object], places: Mapping[str, str] | None = None
) -> Settings:
    """Validate settings. A later layer beats an earlier one, and None leaves a setting open.

    `places` says how messages name a setting, as in "--rho" or "rho (Settings!C5)".
    """
    given = {name: value for layer in layers for name, value in layer.items() if value is not None}
    for name in given.keys() - _VALIDATORS.keys():
        raise InputError(f"There is no setting {name!r}. Choose from {', '.join(_VALIDATORS)}.")
    valid = {
        name: _VALIDATORS[name](value, (places or {}).get(name, name))
        for name, value in given.items()
    }
    if valid.get("sampler") == "plain":  # the paper's procedure, in both engines
        valid = {"method": "poisson", "draws": 10_000} | valid
    return Settings(**valid, chosen=frozenset(given))


def _as_levels(value: object, name: str) -> tuple[float, ...]:
    levels = {inputs.as_gamma(level, name) for level in inputs.as_list(value, name)}
    if len(levels) > MAX_LEVELS:
        raise RangeError(
            f"{name} holds {len(levels)} levels, and the limit is {MAX_LEVELS}. Give fewer."
        )
    return tuple(sorted(levels))


_VALIDATORS: dict[str, Callable[[object, str], Any]] = {
    "rho": inputs.as_rho,
    "theta": inputs.as_theta,
    "u": inputs.as_u,
    "gammas": _as_levels,
    "method": lambda value, name: inputs.as_choice(value, name, inputs.METHODS),
    "floor": lambda value, name: inputs.as_fraction(value, name, zero=True),
    "by_grade": inputs.as_switch,
    "grade_gamma": inputs.as_gamma,
    "monte_carlo": inputs.as_switch,
    "sampler": lambda value, name: inputs.as_choice(value, name, SAMPLERS),
    "runs": lambda value, name: inputs.as_whole(value, name, MIN_RUNS, MAX_RUNS),
    "draws": lambda value, name: inputs.as_whole(value, name, MIN_DRAWS, MAX_DRAWS),
    "seed": lambda value, name: inputs.as_whole(value, name, 0, MAX_SEED),
}
