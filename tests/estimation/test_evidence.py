"""Each piece of evidence against a second method."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import xl_ldp as ldp
from tests.support import brute_force
from tests.support.figures import FICTITIOUS, MOODYS, NO_DEFAULTS
from xl_ldp.estimation.exact import bounds, posterior
from xl_ldp.estimation.inputs import as_counts


@pytest.mark.parametrize("probability", [0.001, 0.5, 0.99])
def test_quantiles_of_a_truncated_beta(probability):
    beta = stats.beta(2, 1000)
    found = ldp.posterior_quantile(1000, 1, probability, u=0.003)
    assert found == pytest.approx(beta.ppf(probability * beta.cdf(0.003)), rel=1e-6)


def test_quantiles_and_density_against_a_dense_grid():
    def mass(u):
        c = np.linspace(-6, special.ndtri(u), 801)
        heights = brute_force.log_likelihood(*MOODYS, special.ndtr(c), 0.18, 0.6, points=301)
        return integrate.simpson(np.exp(heights) * stats.norm.pdf(c), x=c)

    quantile, whole = ldp.posterior_quantile(*MOODYS, 0.95, 0.1, 0.18, 0.6), mass(0.1)
    assert mass(quantile) / whole == pytest.approx(0.95, abs=1e-7)
    density = posterior.Posterior(as_counts(*MOODYS), 0.1, 0.18, 0.6).density([quantile])[0]
    height = np.exp(brute_force.log_likelihood(*MOODYS, quantile, 0.18, 0.6))
    assert density == pytest.approx(height / whole, rel=1e-6)


def test_point_in_time_pds_against_simulation():
    n, k, u, rho, theta = np.array([60, 80, 0, 70]), np.array([0, 4, 0, 1]), 0.2, 0.2, 0.6
    generator = np.random.default_rng(1)
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    paths = generator.multivariate_normal(np.zeros(4), theta**lags, 10**6)
    c = special.ndtri(generator.uniform(0, u, (10**6, 1)))
    pds = special.ndtr((c - np.sqrt(rho) * paths) / np.sqrt(1 - rho))
    weights = (pds**k * (1 - pds) ** (n - k)).prod(axis=1)
    weights /= weights.sum()
    mean = weights @ pds
    error = np.sqrt(weights**2 @ (pds - mean) ** 2)
    assert (error < 0.005 * mean).all()
    assert (abs(ldp.point_in_time(n, k, u, rho, theta) - mean) < 4 * error).all()


def test_without_correlation_every_year_has_the_long_run_pd():
    assert ldp.point_in_time(*FICTITIOUS) == pytest.approx([2 / 1002] * 8)


@pytest.mark.parametrize("parameter", ["pd", "rho", "theta"])
def test_a_profile_interval_ends_where_the_likelihood_ratio_test_rejects(parameter):
    fit, found = ldp.max_likelihood(*MOODYS), ldp.profile_interval(*MOODYS, parameter)
    assert found.lower < found.estimate == getattr(fit, parameter) < found.upper
    starts = [{"c": -3, "rho": 0.25, "theta": 0.5}, {"c": -3, "rho": 0.5, "theta": 0.85}]
    for end in (found.lower, found.upper):
        fixed = {"c": special.ndtri(end)} if parameter == "pd" else {parameter: end}
        fall = fit.log_likelihood - brute_force.profile(*MOODYS, fixed, starts, points=401)
        if end == 0:  # the range ends first
            assert fall < stats.chi2.ppf(0.95, 1) / 2
        else:
            assert fall == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("n", "k", "end", "start"),
    [
        ([442, 449], [3, 1], "lower", {"rho": 0.07, "theta": 0.95}),  # a flat, curved ridge
        (
            [6739, 7757, 7917, 8937, 11374, 12491, 14272],
            [0, 0, 1, 6, 0, 6, 2],
            "upper",
            {"rho": 0.4, "theta": 0.6},  # a second ridge overtakes the first
        ),
    ],
)
def test_a_profile_interval_on_awkward_ridges(n, k, end, start):
    fixed = {"c": special.ndtri(getattr(ldp.profile_interval(n, k, "pd"), end))}
    highest = brute_force.profile(n, k, fixed, [start, {"rho": 0.4, "theta": 0}], points=401)
    fall = ldp.max_likelihood(n, k).log_likelihood - highest
    assert fall == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-4)


def test_no_defaults_say_nothing_about_a_correlation():
    found = ldp.profile_interval(*NO_DEFAULTS, "rho")
    assert (found.estimate, found.lower, found.upper) == (None, 0, 0.95)


def test_sensitivity():
    cases = {case.label: case for case in ldp.sensitivity(*FICTITIOUS, 0.1, 0.18, 0.6)}
    n, k = FICTITIOUS
    for label, defaults, rho, theta in [
        ("Higher rho", k, 0.24, 0.6),
        ("Lower theta", k, 0.18, 0.4),
        ("One more default", [*k[:-1], 2], 0.18, 0.6),
    ]:
        expected = brute_force.posterior_mean(n, defaults, 0.1, rho, theta, points=301)
        assert (cases[label].rho, cases[label].theta) == (rho, theta)
        assert cases[label].pd == pytest.approx(expected, rel=1e-6)


def test_the_confidence_level_of_a_pd():
    level = bounds.confidence_level(as_counts(*FICTITIOUS), 0.006, 0.18, 0.6, False)
    assert level == pytest.approx(1 - brute_force.at_most(FICTITIOUS[0], 1, 0.006, 0.18, 0.6))


def test_independent_defaults_are_binomial():
    level = bounds.confidence_level(as_counts(*FICTITIOUS), 0.006, 0, 0.6, False)
    assert level == pytest.approx(1 - 0.994**1000 - 1000 * 0.006 * 0.994**999)


@pytest.mark.parametrize("cap", [1e-5, 0.002, 0.005, 1])
def test_another_cap_gives_the_posterior_that_starts_with_it(cap):
    counts = as_counts(*MOODYS)
    found = posterior.Posterior(counts, 0.5, 0.18, 0.6).up_to(cap).mean().value
    assert found == pytest.approx(ldp.neutral_bayes(*MOODYS, cap, 0.18, 0.6), rel=1e-9)
