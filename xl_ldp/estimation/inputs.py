"""The limits, and the validation that every estimate passes through once."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from xl_ldp.estimation.errors import InputError, RangeError

MAX_PERIODS = 250
MAX_OBLIGORS = 10_000_000
MAX_OBLIGOR_YEARS = MAX_OBLIGORS * MAX_PERIODS
MAX_DEFAULTS = 20_000
MAX_GRADES = 100
MAX_RHO = 0.95
MAX_THETA = 0.99
METHODS = ("binomial", "poisson")

Array = NDArray[np.float64]
Numbers = float | Iterable[float]
Choice = TypeVar("Choice", bound=str)


@dataclass(frozen=True)
class Counts:
    """Obligors and defaults of consecutive periods. A period with no obligors is a gap."""

    n: tuple[int, ...]
    k: tuple[int, ...]

    @property
    def obligors(self) -> int:
        return sum(self.n)

    @property
    def defaults(self) -> int:
        return sum(self.k)

    @property
    def observed_periods(self) -> int:
        return len(self.n) - self.n.count(0)

    @property
    def last_with_survivor(self) -> int:
        return max(t for t, pool in enumerate(self.n) if self.k[t] < pool)


def as_counts(n: Numbers, k: Numbers, places: Sequence[str] | None = None) -> Counts:
    """Validate a history. `places` names each period in messages, as in "year 2008"."""
    counts = as_any_counts(n, k, places)
    if counts.defaults == counts.obligors:
        raise RangeError(
            f"There is no survivor: all {counts.obligors:,} obligors default, so no PD below "
            "100% fits. Check that n holds the obligors and k the defaults."
        )
    if counts.defaults > MAX_DEFAULTS:
        raise RangeError(
            f"The history has {counts.defaults:,} defaults, and the limit is {MAX_DEFAULTS:,}. "
            "Split the portfolio, or use a method for portfolios with many defaults."
        )
    return counts


def as_any_counts(n: object, k: object, places: Sequence[str] | None = None) -> Counts:
    """A history from which no PD is estimated, so that any number of obligors may default."""
    pools, defaults = as_pairs(n, k, places)
    if len(pools) > MAX_PERIODS:
        raise RangeError(
            f"The history has {len(pools):,} periods, and the limit is {MAX_PERIODS}. "
            "Use years as periods, or a shorter history."
        )
    if not any(pools):
        raise RangeError("n is 0 in every period. Give at least one period with obligors.")
    return Counts(pools, defaults)


def as_pairs(
    n: object,
    k: object,
    places: Sequence[str] | None = None,
    unit: str = "period",
    most: int = MAX_OBLIGORS,
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Validate obligors and defaults pair by pair, one pair for each period or grade."""
    given_n, given_k = as_list(n, "n"), as_list(k, "k")
    require_same_index(n, k, "k")
    if len(given_n) != len(given_k):
        raise InputError(
            f"n has {len(given_n):,} values but k has {len(given_k):,}. "
            f"Give one of each for every {unit}."
        )
    pools, defaults = [], []
    for index, (raw_n, raw_k) in enumerate(zip(given_n, given_k, strict=True)):
        if type(raw_n) is int and type(raw_k) is int and 0 <= raw_k <= raw_n <= most:
            pools.append(raw_n)  # plainly valid, so skip the slower checks that word an error
            defaults.append(raw_k)
            continue
        place = places[index] if places else f"{unit} {index + 1}"
        where = f" in {place}" if places or len(given_n) > 1 else ""
        pool = as_whole(raw_n, f"n (obligors){where}", 0, most)
        failed = as_whole(raw_k, f"k (defaults){where}", 0, most)
        if failed > pool:
            raise RangeError(
                f"k (defaults){where} is {failed:,}, more than the {pool:,} obligors. "
                "Check that obligors and defaults are not swapped."
            )
        pools.append(pool)
        defaults.append(failed)
    return tuple(pools), tuple(defaults)


def as_list(values: object, name: str) -> list[object]:
    """One value, or an ordered collection of them, as a list."""
    if type(values) in (int, float):  # the usual case, and far quicker than the checks below
        return [values]
    if isinstance(values, np.ndarray) and values.ndim == 0:
        return [values.item()]
    if isinstance(values, Mapping | set | frozenset):
        raise InputError(f"{name} is a {type(values).__name__}. Give a list, in order.")
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        return [values]
    if hasattr(values, "columns"):  # which is what a DataFrame would give as its items
        raise InputError(f"{name} is a {type(values).__name__}. Give a column, or .to_numpy().")
    if (index := index_of(values)) and str(index[-1]).casefold() in ("all", "total"):
        raise InputError(f"{name} ends in the row {index[-1]!r}, which is a sum. Leave it out.")
    items = list(values)
    if not items:
        raise InputError(f"{name} is empty. Give at least one value.")
    return items


def index_of(values: object) -> list[object]:
    """The labels of a pandas Series. Other values have none."""
    index = getattr(values, "index", None)
    return [] if index is None or callable(index) else list(index)


def require_same_index(n: object, other: object, name: str) -> None:
    """Values are paired by position, which two Series' labels may contradict."""
    in_n, in_other = index_of(n), index_of(other)
    if in_n == in_other:
        return
    are_names = all(isinstance(label, str) for label in in_n + in_other)
    if not (are_names or set(in_n) == set(in_other)):
        return  # as after reset_index on one of them
    for own, others in zip(in_n, in_other, strict=False):
        if own != others:
            raise InputError(
                f"The index of n has {own!r} where that of {name} has {others!r}. Give both in "
                f"the same order, as by {name}.reindex(n.index)."
            )


def as_number(value: object, name: str) -> float:
    if type(value) is float and math.isfinite(value):  # far quicker than asking an abstract class
        return value
    if value is None:
        raise InputError(f"{name} is blank. Give a number.")
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{name} is {value!r:.60}, which is not a number. Give a number.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} is {number}. Give a finite number.")
    return number


def as_whole(value: object, name: str, least: int, most: int) -> int:
    number = as_number(value, name)
    whole = round(number)
    # A cell such as =0.07*100 misses its integer by rounding alone.
    if not math.isclose(number, whole, rel_tol=1e-14):
        raise RangeError(f"{name} is {number:.15g}, which is fractional. Give a whole number.")
    if whole < least:
        fault = "negative" if whole < 0 else "too small"
        raise RangeError(f"{name} is {whole:,}, which is {fault}. Give {least:,} or more.")
    if whole > most:
        raise RangeError(f"{name} is {number:,.15g}, and the limit is {most:,}. Give no more.")
    return whole


def as_fraction(
    value: object, name: str, *, zero: bool = False, one: bool = False, most: float = 1.0
) -> float:
    """A number between 0 and `most`; `zero` and `one` admit those ends."""
    number = as_number(value, name)
    capped = most < 1
    above = number >= 0 if zero else number > 0
    below = number <= most if one or capped else number < 1
    if above and below:
        return number
    lower = "from 0" if zero else "above 0"
    upper = f"up to the limit of {most:g}" if capped else "up to 1" if one else "and below 1"
    hint = f" For {number:g}% give {number / 100:g}." if 1 < number < 100 * most else ""
    raise RangeError(f"{name} is {number:.15g}. Give a fraction {lower} {upper}.{hint}")


def as_gamma(value: object, name: str = "gamma") -> float:
    return as_fraction(value, name)


def as_u(value: object, name: str = "u") -> float:
    return as_fraction(value, name, one=True)


def as_rho(value: object, name: str = "rho") -> float:
    return as_fraction(value, name, zero=True, most=MAX_RHO)


def as_theta(value: object, name: str = "theta") -> float:
    return as_fraction(value, name, zero=True, most=MAX_THETA)


def as_choice(value: object, name: str, choices: Sequence[Choice]) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value.strip().lower() == choice:
            return choice
    raise InputError(f"{name} is {value!r:.60}. Give {' or '.join(map(repr, choices))}.")


def as_switch(value: object, name: str) -> bool:
    if isinstance(value, bool | np.bool_ | int | float) and value in (0, 1):
        return bool(value)
    return as_choice(value, name, ("yes", "no", "true", "false")) in ("yes", "true")


def check_grades(grades: int) -> None:
    if grades > MAX_GRADES:
        raise RangeError(f"There are {grades:,} grades, and the limit is {MAX_GRADES}. Merge some.")
