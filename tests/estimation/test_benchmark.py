import pytest
from scipy import integrate, stats

import xl_ldp as ldp
from tests.support.figures import CURVE_VALUES
from xl_ldp.estimation import benchmark


@pytest.mark.parametrize("case", CURVE_VALUES["benchmark_ratio"])
def test_reference_values(case):
    given = case["defaults"], case["expected"]
    assert ldp.benchmark_ratio(*given) == pytest.approx(case["mean"], rel=1e-6)
    assert benchmark.moments(*given)[1] == pytest.approx(case["mean_square"], rel=1e-6)


@pytest.mark.parametrize(("defaults", "expected"), [(0, 0.2), (3, 0.1), (2, 30), (150, 40)])
def test_the_moments_agree_with_quadrature(defaults, expected):
    def integral(power):
        def weighted(x):
            prior = 0.9 * stats.gamma.pdf(x, 3, scale=1 / 3) + 0.1 * stats.expon.pdf(x, scale=5)
            return x**power * prior * stats.poisson.pmf(defaults, x * expected)

        return integrate.quad(weighted, 0, 400, points=[0.1, 1, 4, 20], epsabs=0, epsrel=1e-9)[0]

    moments = [integral(power) / integral(0) for power in (1, 2)]
    assert benchmark.moments(defaults, expected) == pytest.approx(moments, rel=1e-7)


@pytest.mark.parametrize("expected", [0.01, 1.4, 60])
def test_the_fewest_defaults_that_reject_follow_the_negative_binomial(expected):
    fewest, defaults = (
        benchmark.fewest_to_reject(expected, 0.05),
        stats.nbinom(3, 3 / (3 + expected)),
    )
    assert defaults.sf(fewest - 1) < 0.05 <= defaults.sf(fewest - 2)
    assert benchmark.p_value(fewest, expected) == pytest.approx(defaults.sf(fewest - 1))


@pytest.mark.parametrize("given", [(-1, 1), (1.5, 1), (1, -1), (1, 0), (1, None)])
def test_impossible_counts_are_refused(given):
    with pytest.raises(ldp.InputError):
        ldp.benchmark_ratio(*given)
