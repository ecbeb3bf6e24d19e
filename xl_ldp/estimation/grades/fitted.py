"""The curve of PDs by grade: a reference's steps in log odds, stretched by the data.

    logit p_g = a + sum over j < g of d_j exp(e_j)
    e ~ Normal(0, 0.3^2 J + 0.4^2 I),    J all ones

The steps d >= 0 stretch together, and each a little alone. The curve maximises the binomial
log-likelihood plus the log-density of e. As a is free, its PDs average to the pooled rate.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import ConvergenceError, InputError
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.grades import agencies
from xl_ldp.estimation.grades.order import as_rising_grades
from xl_ldp.estimation.grades.scaling import as_shares, scale_log_odds, shift_to_mean
from xl_ldp.estimation.inputs import Array, Numbers
from xl_ldp.estimation.results import GradePDs

NOTCH_STEP = 0.5  # about what S&P's corporate default rates show
SPAN = 7.0  # from 3 bps to 25%
COMMON_SD, OWN_SD = 0.3, 0.4  # a judgement
FULL_INFLUENCE = 20  # up to this many times the median obligor's PD

_MAX_STEPS = 500
_LEAP = 1.0  # a step's own stretch, beyond which the height need not be concave
_NEAR, _CONVERGED = 1e-4, 1e-16  # of twice the gain that Newton's step promises


@documented
def fitted_pds(
    n: Numbers,
    k: Numbers,
    reference: Numbers | Iterable[str] | None = None,
    target: float | None = None,
) -> GradePDs:
    """PDs on a curve that never falls, and that the defaults bend. A grade may be empty.

    Args:
        n: {grade_obligors}
        k: {grade_defaults}
        reference: {reference}
        target: {target} By default the pooled rate, with half a default if there is none.

    Returns:
        A list of PDs as fractions, best grade first.

    Example:
        >>> pds = fitted_pds([900, 1800, 1050, 0], [0, 0, 1, 0], ["AA", "A", "BBB", "BB"])
        >>> [round(pd, 6) for pd in pds]
        [2.9e-05, 0.000139, 0.00069, 0.003296]
    """
    pools, defaults = as_rising_grades(n, k)
    shares = as_shares(pools)
    if target is None:
        target = pooled_rate(pools, defaults)
    target = inputs.as_fraction(target, "target", zero=True, one=True)
    if reference is None:
        return scale_log_odds(shares, curve(pools, defaults, even_steps(len(pools))), target)
    given = inputs.as_list(reference, "reference")
    inputs.require_same_index(n, reference, "reference")
    if len(given) != len(pools):
        raise InputError(
            f"n has {len(pools)} values but reference has {len(given)}. Give one for each grade."
        )
    if all(isinstance(label, str) for label in given):
        notches = _as_notches([*map(str, given)])
        log_odds = agency_curve(pools, defaults, notches)[notches]
    else:
        log_odds = curve(pools, defaults, _as_steps(given))
    return scale_log_odds(shares, log_odds, target)


def _as_notches(labels: Sequence[str]) -> list[int]:
    notches = agencies.notches([label.strip() for label in labels])
    if notches is None:
        odd = next((label for label in labels if agencies.notch(label.strip()) is None), None)
        raise InputError(
            f"reference has {', '.join(labels) if odd is None else odd!r:.60}, which is not of an "
            "agency's scale. Give labels such as BBB+ or Baa1, or PDs, or no reference."
        )
    _refuse_falls(notches, labels)
    return notches


def _as_steps(given: Sequence[object]) -> Array:
    pds = [inputs.as_fraction(pd, f"reference in grade {i + 1}") for i, pd in enumerate(given)]
    _refuse_falls(pds, pds)
    steps: Array = np.diff(special.logit(pds))
    return steps


def _refuse_falls(risks: Sequence[float], shown: Sequence[object]) -> None:
    for worse, (before, after) in enumerate(pairwise(risks), start=1):
        if after < before:
            raise InputError(
                f"reference has {shown[worse]!r} in grade {worse + 1}, after the worse "
                f"{shown[worse - 1]!r}. List the grades best first."
            )


def pooled_rate(pools: Sequence[int], defaults: Sequence[int]) -> float:
    """With half a default if there is none."""
    return (sum(defaults) or 0.5) / sum(pools)


def even_steps(grades: int) -> Array:
    return np.full(grades - 1, min(1.0, SPAN / max(grades - 1, 1)))


def agency_curve(pools: Sequence[int], defaults: Sequence[int], notches: Sequence[int]) -> Array:
    """The log odds of every notch. All are fitted, so that an empty grade changes no other."""
    n, k = (np.bincount(notches, counts, len(agencies.LABELS)) for counts in (pools, defaults))
    return curve(n, k, np.full(len(n) - 1, NOTCH_STEP))


def curve(pools: ArrayLike, defaults: ArrayLike, steps: Array) -> Array:
    """The log odds of valid input, but for a shift."""
    n, k = np.asarray(pools, dtype=np.float64), np.asarray(defaults, dtype=np.float64)
    if 0 < k.sum() < n.sum() and steps.any():
        steps = steps * np.exp(_Posterior(n, k, steps).maximum()[1:])
    return np.append(0.0, np.cumsum(steps))


def influence(pools: Sequence[int], defaults: Sequence[int], pds: ArrayLike) -> Array:
    """How much of each grade counts when the curve is scaled to a portfolio's PD.

    A few obligors that survive in a bad grade would otherwise take up the whole PD.
    """
    n, q = np.asarray(pools, dtype=np.float64), np.asarray(pds, dtype=np.float64)
    most = np.maximum(FULL_INFLUENCE * q[_median_grade(n)], np.divide(defaults, np.maximum(n, 1)))
    shares: Array = np.divide(most, q, out=np.ones_like(q), where=q > most)
    return shares


def _median_grade(n: Array) -> int:
    return int(np.argmax(np.cumsum(n) >= n.sum() / 2))


class _Posterior:
    """Its parameters are the log odds of the median grade, and then e."""

    def __init__(self, n: Array, k: Array, steps: Array) -> None:
        self.n, self.k, self.steps = n, k, steps
        below = np.tri(len(n), len(steps), -1)
        self.sums = below - below[_median_grade(n)]  # of the steps from there to each grade
        self.precision = linalg.block_diag(
            0, linalg.inv(COMMON_SD**2 + OWN_SD**2 * np.eye(len(steps)))
        )

    def log_odds(self, x: Array) -> Array:
        log_odds: Array = x[0] + self.sums @ (self.steps * np.exp(x[1:]))
        return log_odds

    def height(self, x: Array) -> float:
        z = self.log_odds(x)
        return float(self.k @ z + self.n @ special.log_expit(-z) - x @ self.precision @ x / 2)

    def newton_step(self, x: Array) -> tuple[Array, float]:
        """With twice the gain that it promises."""
        p = special.expit(self.log_odds(x))
        slopes = np.column_stack([np.ones_like(p), self.sums * self.steps * np.exp(x[1:])])
        score = slopes.T @ (self.k - self.n * p)
        gradient = score - self.precision @ x
        expected = (slopes.T * self.n * p * (1 - p)) @ slopes + self.precision
        bends = np.append(0.0, score[1:])
        try:
            factor = linalg.cho_factor(expected - np.diag(bends))
        except linalg.LinAlgError:  # not concave here
            factor = linalg.cho_factor(expected - np.diag(np.minimum(bends, 0)))
        step = linalg.cho_solve(factor, gradient)
        return step, float(gradient @ step)

    def maximum(self) -> Array:
        # Any step between empty grades could take a huge rise. The tilt gives it to the first.
        x = np.append(0.0, np.linspace(1e-3, 0, len(self.steps)))
        x[0] = shift_to_mean(self.n / self.n.sum(), self.log_odds(x), self.k.sum() / self.n.sum())
        best = self.climb(x)
        # Where data force a leap, a neighbouring step could take it too: that is another hill.
        for leap in np.flatnonzero(self.precision @ best * OWN_SD**2 > _LEAP).tolist():
            for other in (leap - 1, leap + 1):
                if 0 < other < len(best) and self.steps[other - 1] and self.n[max(leap, other) - 1]:
                    rival = self.climb(self.with_rises_swapped(best, leap, other))
                    best = rival if self.height(rival) > self.height(best) + _NEAR else best
        return best

    def with_rises_swapped(self, x: Array, one: int, other: int) -> Array:
        log_odds = self.log_odds(x)
        rises = self.steps * np.exp(x[1:])
        between = max(one, other) - 1
        swapped = x.copy()
        swapped[one] = np.log(rises[other - 1] / self.steps[one - 1])
        swapped[other] = np.log(rises[one - 1] / self.steps[other - 1])
        swapped[0] += log_odds[between - 1] - self.log_odds(swapped)[between - 1]
        return swapped

    def climb(self, x: Array) -> Array:
        for _ in range(_MAX_STEPS):
            step, gain = self.newton_step(x)
            if gain < _CONVERGED:
                return x + step
            step /= max(1.0, np.abs(step).max())
            if gain > _NEAR:  # nearer, rounding would hide the gain
                height = self.height(x)
                while self.height(x + step) < height:
                    step /= 2
            x = x + step
        raise ConvergenceError.of("The curve of PDs by grade")
