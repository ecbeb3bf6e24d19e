import numpy as np
import pytest
from scipy import optimize, special

import xl_ldp as ldp
from tests.support.figures import CURVE_VALUES, NOTCHES
from xl_ldp.estimation.grades import agencies


@pytest.mark.parametrize("case", CURVE_VALUES["fitted_pds"], ids=lambda case: case["name"])
def test_reference_values(case):
    pds = ldp.fitted_pds(case["n"], case["k"], case["reference"], case["target"])
    assert pds == pytest.approx(case["pds"], rel=1e-6)


def random_portfolio(seed):
    """Up to 100 grades and 10 million obligors, with PDs that stray from the reference."""
    rng = np.random.default_rng(seed)
    grades = int(rng.choice([2, 3, 7, 18, 25, 100]))
    reference = special.expit(np.sort(rng.uniform(-9, -1.5, grades)))
    n = rng.multinomial(int(10 ** rng.uniform(2, 7)), rng.dirichlet(np.full(grades, 0.7)))
    stray = rng.normal(0, 0.4, grades) + rng.normal(0, 0.5)
    k = rng.binomial(n, special.expit(special.logit(reference) + stray))
    return n.tolist(), k.tolist(), reference.tolist()


def by_bfgs(n, k, reference):
    """The same maximum, over independent standard normals, with slopes by complex steps."""
    n, k, steps = np.array(n), np.array(k), np.diff(special.logit(reference))
    root = np.linalg.cholesky(0.09 + 0.16 * np.eye(len(steps)))

    def log_odds(x):
        rises = np.cumsum(steps * np.exp(x[:, 1:] @ root.T), axis=1)
        return x[:, :1] + np.pad(rises, ((0, 0), (1, 0)))

    def loss(x):
        z = log_odds(x + 1e-30j * np.eye(len(x)))
        losses = np.log(1 + np.exp(z)) @ n - z @ k + x[1:] @ x[1:] / 2
        return losses[0].real, losses.imag / 1e-30 + np.append(0, x[1:])

    start = np.append(special.logit(reference[0]), np.zeros(len(steps)))
    near = optimize.minimize(loss, start, jac=True, method="BFGS").x
    best = optimize.root(lambda x: loss(x)[1], near).x  # the loss itself is too flat there
    return special.expit(log_odds(best[None])[0])


@pytest.mark.parametrize("seed", range(24))
def test_a_second_optimiser_agrees(seed):
    n, k, reference = random_portfolio(seed)
    k[-1], n[-1] = k[-1] + 1, n[-1] + 2
    assert ldp.fitted_pds(n, k, reference) == pytest.approx(by_bfgs(n, k, reference), rel=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_pds_never_fall_and_meet_their_target(seed):
    n, k, reference = random_portfolio(seed)
    target = 10 ** np.random.default_rng(seed).uniform(-5, -0.5)
    for given in (reference, None):
        pds = ldp.fitted_pds(n, k, given, target)
        assert pds == sorted(pds) and np.average(pds, weights=n) == pytest.approx(target, rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_an_empty_grade_on_an_agencys_scale_changes_no_other(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 3000, 21) * (rng.random(21) < 0.5)
    n[[2, 8]] += 1
    k = rng.binomial(n, special.expit(-10 + 0.5 * np.arange(21)))
    held = np.flatnonzero(n)
    alone = ldp.fitted_pds(n[held], k[held], [NOTCHES[i] for i in held])
    assert alone == pytest.approx(np.array(ldp.fitted_pds(n, k, NOTCHES))[held], rel=1e-12)


@pytest.mark.parametrize(
    ("n", "k"),
    [
        ([10**7, 0, 0, 10**7], [0, 0, 0, 5 * 10**6]),
        ([2 * 10**9] * 3, [1, 10**4, 10**9]),
        ([1, 1], [0, 1]),
        ([5], [1]),
        ([0, 10**6, 0], [0, 3, 0]),
    ],
)
def test_extreme_counts_give_a_curve_that_averages_to_the_pooled_rate(n, k):
    pds = ldp.fitted_pds(n, k)
    assert pds == sorted(pds) and np.dot(n, pds) == pytest.approx(sum(k), rel=1e-9)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["AAA", "Aa1", "AA", "A (low)", "Baa3"], [0, 1, 2, 6, 9]),
        (["BB+ (sf)", "CCC-C", "CC", "C"], [10, 17, 19, 20]),
        (["AAA to AA-", "A+ to A-", "BBB+ to BBB-", "Caa-C"], [2, 5, 8, 17]),
        (["A+", "A", "A-"], [4, 5, 6]),
        (["A", "B", "C"], None),
        (["A1", "A2", "B1", "B2"], None),
        (["A+", "B", "C+"], None),
        (["AA", "BB", "D"], None),
    ],
)
def test_notches(labels, expected):
    assert agencies.notches(labels) == expected


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        ([0.01, 0.001, 0.02], "0.001 in grade 2"),
        (["A", "AA", "BBB"], "'AA' in grade 2"),
        (["AA", "A", "Watch"], "'Watch'"),
        ([0, 0.001, 0.02], "grade 1 is 0"),
        ([0.001, 0.02], "reference has 2"),
    ],
)
def test_a_bad_reference_is_refused(reference, cause):
    with pytest.raises(ldp.InputError, match=cause):
        ldp.fitted_pds([100, 100, 100], [0, 0, 1], reference)
