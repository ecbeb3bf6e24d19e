import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import xl_ldp as ldp
from tests.support.figures import published, series
from xl_ldp.estimation.grades.ordered import ordered_means
from xl_ldp.estimation.grades.scaling import scale_odds


def test_reference_values():
    for row in published("ordered_pds"):
        n, k, target = series(row["n"]), series(row["k"]), float(row["target"])
        assert ldp.ordered_pds(n, k) == pytest.approx(series(row["ordered"]), rel=1e-6)
        assert ldp.ordered_pds(n, k, target) == pytest.approx(series(row["scaled"]), rel=1e-6)


def log_ordered_mass(a, b, terms):
    """The integral of prod p^(a - 1) (1 - p)^(b - 1) over ordered PDs, with no grid. Each running
    integral is a series in p^(A + j) (1 - p)^B, since the incomplete beta function is one."""
    j = np.arange(terms)
    logs, power, rest = np.where(j, -np.inf, 0), 0, 0
    for a_i, b_i in zip(a, b, strict=True):
        power, rest = power + a_i, rest + b_i
        log_beta = np.cumsum(np.append(0, np.log((power + j) / (power + rest + j))))
        areas = logs + log_beta[:-1]
        logs = np.logaddexp.accumulate(areas) - log_beta[:-1] - np.log(power + j)
    assert areas[-1] < areas.max() - 30  # enough terms
    return special.logsumexp(areas)


def series_mean(n, k, grade, terms):
    a, b = np.add(k, 0.5), np.subtract(n, k) + 0.5
    raised = a + (np.arange(len(a)) == grade)
    ratio = np.exp(log_ordered_mass(raised, b, terms) - log_ordered_mass(a, b, terms))
    return ratio * a.sum() / (a.sum() + b.sum())


HUGE, RISING = 10**7, np.geomspace(1, 3000, 100).astype(int)
SCALES = {
    "no defaults": ([500] * 100, [0] * 100, 12_000),
    "no defaults among ten million": ([HUGE] * 100, [0] * 100, 12_000),
    "nearly all empty": ([HUGE] + [0] * 98 + [HUGE], [3] + [0] * 98 + [900], 5000),
    "every other empty": ([0, 900] * 50, [0, 1] * 50, 5000),
    "rising": ([HUGE] * 100, RISING // 10, 60_000),
    "reversed": ([HUGE] * 100, RISING[::-1], 6000),
    "contradicted by a million defaults": ([HUGE, 0, HUGE], [10**6, 0, 0], 100),
    "all of the best grade default": ([50, 3000, HUGE, 4000], [50, 0, 20, 1], 150_000),
    "level": ([HUGE] * 10, [2000] * 10, 5000),
    "obligor-years past ten million": ([250 * HUGE] * 3, [40, 10, 90], 1000),
}


@pytest.mark.parametrize(("n", "k", "terms"), SCALES.values(), ids=SCALES)
def test_against_a_series(n, k, terms):
    found = np.array(ordered_means(n, k))
    grades = sorted({0, 1, len(n) // 2, len(n) - 1})
    expected = [series_mean(n, k, grade, terms) for grade in grades]
    assert found[grades] == pytest.approx(expected, rel=1e-6, abs=0)
    assert (np.diff(found) > 0).all()


def test_grades_far_apart_keep_their_own_posterior_means():
    k = np.geomspace(10**4, 9 * 10**6, 30).round()
    assert ldp.ordered_pds([HUGE] * 30, k) == pytest.approx((k + 0.5) / (HUGE + 1), rel=1e-6)


def test_empty_worst_grades_mirror_empty_best_ones():
    n, k = np.array([0, 0, 0, 40, 60]), np.array([0, 0, 0, 9, 30])
    expected = [1 - series_mean(n, k, grade, 5000) for grade in range(5)]
    assert ldp.ordered_pds(n[::-1], (n - k)[::-1]) == pytest.approx(expected[::-1], rel=1e-6)


@st.composite
def scales(draw):
    sizes = st.one_of(st.integers(0, 30), st.integers(0, HUGE))
    n = draw(st.lists(sizes, min_size=1, max_size=25).filter(any))
    return n, [draw(st.one_of(st.integers(0, min(pool, 5)), st.integers(0, pool))) for pool in n]


@given(scales(), st.floats(1e-6, 0.9))
def test_positive_strictly_increasing_and_on_target(scale, target):
    means = ordered_means(*scale)
    scaled = scale_odds(scale[0], means, target)
    for pds in (means, scaled):
        assert (np.diff([0, *pds]) > 0).all() and pds[-1] <= 1
    assert np.average(scaled, weights=scale[0]) == pytest.approx(target, rel=1e-9)


@pytest.mark.parametrize("target", [0, 1])
def test_a_target_at_an_end_goes_to_every_grade(target):
    assert ldp.ordered_pds([10, 0, 5], [0, 0, 1], target) == [target] * 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([10, 5], [0, 6]), "grade 2 is 6, more than the 5 obligors"),
        (([10, 5], [0]), "one of each for every grade"),
        (([0, 0], [0, 0]), "n is 0 in every grade"),
        (([10] * 101, [0] * 101), "limit is 100"),
        (([10, 5], [0, 1], 5), "target is 5"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(ldp.InputError, match=words):
        ldp.ordered_pds(*arguments)
