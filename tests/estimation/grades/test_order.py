"""Grades that are not best first, on both sides of each refusal."""

from itertools import product
from math import prod

import numpy as np
import pandas as pd
import pytest

import xl_ldp as ldp
from xl_ldp.estimation.grades import order

RISING = [ldp.ordered_pds, ldp.fitted_pds]
NEED_THE_ORDER = [
    *RISING,
    ldp.accuracy_ratio,
    lambda n, k: ldp.most_prudent(n, k, 0.9),
    lambda n, k: ldp.quasi_moment_matching(n, 0.004, 0.3, k),
    lambda n, k: ldp.cap_curve(n, 0.004, 0.3),
]
N, K = [120, 340, 260, 80], [0, 0, 1, 2]


@pytest.mark.parametrize("function", RISING)
@pytest.mark.parametrize(
    ("n", "k"),
    [
        ([90, 210, 220, 180, 100], [17, 19, 2, 0, 0]),
        ([100, 2000], [4, 1]),
        ([10**7] * 3, [900_000, 800_000, 700_000]),
    ],
)
def test_a_falling_trend_is_refused(function, n, k):
    with pytest.raises(ldp.InputError, match="best grade first"):
        function(n, k)
    assert len(function(n[::-1], k[::-1])) == len(n)


@pytest.mark.parametrize("function", RISING)
@pytest.mark.parametrize(
    ("n", "k"),
    [
        ([500, 500, 500, 500, 500], [0, 25, 2, 20, 40]),  # a local inversion
        ([10, 1000, 1000], [1, 0, 0]),  # one unlucky default
        ([0, 10**7, 0], [0, 900_000, 0]),
        ([5, 5], [5, 5]),
    ],
)
def test_what_chance_or_one_grade_explains_is_fitted(function, n, k):
    pds = function(n, k)
    assert pds == sorted(pds)


def test_the_p_value_against_counting_every_outcome():
    n, k = [30, 0, 200, 70], [2, 0, 3, 0]
    outcomes = (grades for grades in product(range(4), repeat=5) if sum(grades) <= 6)
    expected = sum(prod(n[grade] / 300 for grade in grades) for grades in outcomes)
    assert order.trend_p_value(n, k) == pytest.approx(expected, rel=1e-9)


def test_level_grades_are_refused_once_in_a_thousand_at_most():
    rng, n = np.random.default_rng(22), [15, 900, 2500, 700, 40]
    p_values = [order.trend_p_value(n, rng.binomial(n, 0.002).tolist()) for _ in range(3000)]
    assert sum(p < order.TREND_LEVEL for p in p_values) <= 8


def test_a_study_keeps_its_finding():
    counts = zip("VWXYZ", [90, 210, 220, 180, 100], [17, 19, 2, 0, 0], strict=True)
    frame = pd.DataFrame([*counts], columns=["Grade", "Obligors", "Defaults"]).assign(Year=2008)
    (portfolio,) = ldp.run_study(frame, monte_carlo=False).portfolios
    assert "grade_order" in {finding.code for finding in portfolio.findings}


@pytest.mark.parametrize("function", NEED_THE_ORDER)
def test_an_index_of_agency_grades_must_be_best_first(function):
    frame = pd.DataFrame({"n": N, "k": K}, index=["AAA", "AA", "A", "B"])
    grouped = frame.groupby(level=0).sum()
    with pytest.raises(ldp.InputError, match="AA after A"):
        function(grouped.n, grouped.k)
    for index in (frame.index, ["D", "C", "B", "A"], ["Aa1", "A2", "Baa3", "NR"], [9, 4, 7, 1]):
        assert function(pd.Series(N, index), pd.Series(K, index)) == function(N, K)


def test_series_whose_labels_contradict_their_positions_are_refused():
    n, k = pd.Series(N, range(2020, 2024)), pd.Series(K, range(2020, 2024))
    with pytest.raises(ldp.InputError, match="2020 where that of k has 2023"):
        ldp.long_run_average(n, k[::-1])
    assert ldp.long_run_average(n, k.reset_index(drop=True)) == ldp.long_run_average(N, K)
    with pytest.raises(ldp.InputError, match="'All', which is a sum"):
        ldp.cap_curve(pd.Series([*N, 800], [1, 2, 3, 4, "All"]), 0.004, 0.3)
    with pytest.raises(ldp.InputError, match="DataFrame"):
        ldp.cap_curve(pd.DataFrame({2020: N, 2021: N}), 0.004, 0.3)
