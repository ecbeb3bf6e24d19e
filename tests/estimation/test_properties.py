import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import xl_ldp as ldp

SLACK = 1 + 1e-6


@st.composite
def histories(draw):
    n = draw(st.lists(st.integers(10, 50_000), min_size=1, max_size=12))
    return n, [draw(st.integers(0, 8)) for _ in n]


rhos, thetas = st.floats(0, 0.8), st.floats(0, 0.95)
gammas, caps = st.floats(0.05, 0.995), st.floats(0.0005, 0.9)


def estimates(n, k, rho, theta):
    return [
        ldp.upper_bound(n, k, 0.9, rho, theta),
        ldp.neutral_bayes(n, k, 0.2, rho, theta),
        ldp.conservative_bayes(n, k, rho, theta),
    ]


@given(histories(), rhos, thetas)
def test_one_more_default_raises_every_estimate(history, rho, theta):
    n, k = history
    before, after = estimates(n, k, rho, theta), estimates(n, [k[0] + 1, *k[1:]], rho, theta)
    assert all(a < b for a, b in zip(before, after, strict=True))


@given(histories(), gammas, caps, rhos, thetas)
def test_estimates_rise_with_gamma_and_u(history, gamma, u, rho, theta):
    bounds = [ldp.upper_bound(*history, level, rho, theta) for level in (gamma, gamma + 0.004)]
    means = [ldp.neutral_bayes(*history, cap, rho, theta) for cap in (u, 1.1 * u)]
    assert bounds[0] < bounds[1]
    assert means[0] <= min(u, means[1] * SLACK)


@given(histories(), caps, rhos, thetas)
def test_conservative_is_at_least_neutral(history, u, rho, theta):
    neutral = ldp.neutral_bayes(*history, u, rho, theta)
    assert neutral <= ldp.conservative_bayes(*history, rho, theta, u=u) * SLACK


@given(histories(), st.sampled_from([0, 1e-12]), thetas)
def test_without_correlation_the_closed_forms_hold(history, rho, theta):
    n, k = map(sum, history)
    assert ldp.upper_bound(*history, 0.9, rho, theta) == pytest.approx(
        stats.beta.ppf(0.9, k + 1, n - k)
    )
    assert ldp.neutral_bayes(*history, 1, rho, theta) == pytest.approx((k + 1) / (n + 2))
    assert ldp.conservative_bayes(*history, rho, theta) == pytest.approx((k + 1) / (n + 1))


@given(histories(), rhos, thetas)
def test_reversing_time_changes_nothing(history, rho, theta):
    n, k = history
    assert estimates(n[::-1], k[::-1], rho, theta) == pytest.approx(estimates(n, k, rho, theta))


@given(histories(), st.floats(0, 0.95), st.floats(0, 0.99))
def test_valid_input_gives_finite_converged_answers(history, rho, theta):
    assert all(0 < pd < 1 for pd in estimates(*history, rho, theta))
    held, free = ldp.max_likelihood(*history, rho, theta), ldp.max_likelihood(*history)
    assert 0 <= held.pd < 1 and math.isfinite(held.log_likelihood)
    if len(history[0]) > 1:
        assert held.log_likelihood <= free.log_likelihood + 1e-5
