"""The ratio of a portfolio's PD to a benchmark's, from its actual and its expected defaults.

    ratio ~ 0.9 Gamma(shape 3, rate 3) + 0.1 Gamma(shape 1, rate 0.2)
    defaults ~ Poisson(ratio x expected)

The first part says "as the benchmark, within a factor of two or three". The second takes over when
the data say otherwise. Each is conjugate, so the posterior is again a mixture of two Gammas.
"""

import math
from bisect import bisect_left

import numpy as np
from scipy import special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import RangeError
from xl_ldp.estimation.glossary import documented

WEIGHTS, SHAPES, RATES = np.array([0.9, 0.1]), np.array([3.0, 1.0]), np.array([3.0, 0.2])


@documented
def benchmark_ratio(defaults: float, expected: float) -> float:
    """How many times a benchmark's PD the portfolio's is: the posterior mean of that ratio.

    Args:
        defaults: {all_defaults}
        expected: {expected_defaults}

    Returns:
        The ratio. It is 1.4 without data, and nears defaults / expected as they grow.

    Example:
        >>> round(benchmark_ratio(6, 1.4), 4)
        2.9858
    """
    actual = inputs.as_whole(defaults, "defaults", 0, inputs.MAX_OBLIGOR_YEARS)
    mean = inputs.as_number(expected, "expected")
    if mean < 0 or (actual and not mean):
        raise RangeError(
            f"expected is {mean:.15g}, under which {actual:,} defaults cannot occur. Give the "
            "obligor-years times the benchmark's PD."
        )
    return moments(actual, mean)[0]


def moments(defaults: int, expected: float) -> tuple[float, float]:
    """The ratio's posterior mean and mean square."""
    shapes, rates = SHAPES + defaults, RATES + expected
    _, weights = parts(defaults, expected)
    means = shapes / rates
    return float(weights @ means), float(weights @ (means * (shapes + 1) / rates))


def parts(defaults: int, expected: float) -> tuple[inputs.Array, inputs.Array]:
    """Each part's posterior weight: its log but for a constant, and the weight itself."""
    logs = np.log(WEIGHTS) + _log_gamma_integral(SHAPES + defaults, RATES + expected)
    logs -= _log_gamma_integral(SHAPES, RATES)
    return logs, special.softmax(logs)


def _log_gamma_integral(shapes: inputs.Array, rates: inputs.Array) -> inputs.Array:
    logs: inputs.Array = special.gammaln(shapes) - shapes * np.log(rates)
    return logs


def p_value(defaults: int, expected: float) -> float:
    """The chance of so many defaults or more under the first part alone: a negative binomial."""
    if not defaults:
        return 1.0
    return float(special.betainc(defaults, SHAPES[0], expected / (RATES[0] + expected)))


def fewest_to_reject(expected: float, level: float) -> int:
    counts = range(inputs.MAX_OBLIGOR_YEARS)
    return bisect_left(counts, True, key=lambda defaults: p_value(defaults, expected) < level)


def prudence(mean: float, mean_square: float, relative_error: float, level: float) -> float:
    """The PD's quantile over its estimate, with the ratio and the benchmark's PD lognormal."""
    own, theirs = math.log(mean_square / mean**2), math.log1p(relative_error**2)
    return math.exp(theirs / 2 + special.ndtri(level) * math.sqrt(own + theirs))
