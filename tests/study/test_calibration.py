"""The chain to the final PD, for a portfolio and for its grades."""

import pytest

import xl_ldp as ldp
from tests.support.figures import FICTITIOUS, MOODYS, published, series
from tests.support.studies import SCALE, graded, history, margin, studied, study

CHAINS = {  # headline, margin C and final PD, by dense quadrature to eight digits
    "moodys": (0.0015406979, 0.00068362102, 0.0015406979),
    "moodys_low_correlations": (0.00091754282, 0.00026156136, 0.0011186382),
    "no_defaults": (0.0040196032, 0.0040196032, 0.0040196032),
    "growing": (0.0055885071, 0.0045123534, 0.012612353),
    "one_crisis": (0.0011419984, 0.00079811659, 0.0022981166),
    "gap": (0.01435541, 0.011047718, 0.01435541),
}
(HEADLINE, MARGIN_C, _), AVERAGE = CHAINS["moodys"], 0.00085707685
NO_DEFAULTS, ITS_HEADLINE = history([60] * 10, [0] * 10), CHAINS["no_defaults"][0]


@pytest.mark.parametrize("case", published("calibration"), ids=lambda case: case["case"])
def test_the_chain_meets_the_reference_values(case):
    counts = history(*([*map(int, series(case[key]))] for key in "nk"))
    result = studied(counts, rho=float(case["rho"]), theta=float(case["theta"]), assigned=0.0005)
    chain = result.calibration
    assert (chain.headline, chain.correction + chain.margin_c, chain.final_pd) == pytest.approx(
        CHAINS[case["case"]], rel=1e-6
    )
    assert (chain.long_run_average, chain.average_sd, result.backtests[0].p_value) == pytest.approx(
        [float(case[key]) for key in ("long_run_average", "average_sd", "p_value_at_5_bps")],
        rel=1e-6,
    )


def test_adjustments_and_margins_add_up():
    ledger = [
        margin("adjustment", 0.5, relative=True),
        margin("adjustment", -0.0001),
        margin("A", 0.1, relative=True),
        margin("a", 0.0002),
        margin("B", 0.2, relative=True),
    ]
    chain = studied(history(*MOODYS), margins=ledger).calibration
    best = 1.5 * AVERAGE - 0.0001
    assert (chain.adjustment, chain.best_estimate) == pytest.approx((best - AVERAGE, best))
    assert chain.margin_a == pytest.approx(0.1 * (best + MARGIN_C) + 0.0002)
    assert chain.margin_b == pytest.approx(0.2 * (best + MARGIN_C))
    assert chain.final_pd == pytest.approx(1.3 * (best + MARGIN_C) + 0.0002)
    assert chain.risk_weight == ldp.risk_weight(chain.final_pd)
    assert chain.risk_weight_best_estimate == ldp.risk_weight(chain.best_estimate)


def test_without_defaults_a_relative_margin_does_not_vanish():
    chain = studied(NO_DEFAULTS, margins=[margin("A", 0.1, relative=True)]).calibration
    assert chain.final_pd == pytest.approx(1.1 * ITS_HEADLINE)
    assert (chain.correction, chain.best_estimate) == (0.5 / 600, 0.5 / 600)


def test_the_best_estimate_is_at_least_0_and_the_final_pd_at_most_1():
    low = studied(history(*MOODYS), margins=[margin("adjustment", -0.01)]).calibration
    assert (low.best_estimate, low.final_pd) == (0, pytest.approx(MARGIN_C))
    high = studied(graded(SCALE), margins=[margin("A", 0.7), margin("B", 0.7)])
    assert {high.calibration.final_pd, *(grade.final_pd for grade in high.grades)} == {1}


def test_each_class_has_its_floor_and_an_entered_one_beats_it():
    floors = {"sovereign": 0, "public_sector": 3e-4, "institution": 5e-4, "large_financial": 5e-4}
    batch = [history([20_000] * 6, [0] * 6, name) for name in [*floors, "plain", "entered"]]
    own = {name: {"exposure_class": name} for name in floors}
    own["entered"] = {"exposure_class": "sovereign", "floor": 0.001}
    chains = {r.history.name: r.calibration for r in study(batch, portfolios=own).portfolios}
    unfloored = ldp.neutral_bayes([20_000] * 6, [0] * 6, 0.1, 0.18, 0.6)
    wanted = floors | {"sovereign": unfloored, "plain": 5e-4, "entered": 0.001}
    assert {name: chain.final_pd for name, chain in chains.items()} == wanted
    assert chains["large_financial"].risk_weight == ldp.risk_weight(5e-4, financial=True)
    assert studied(batch[0], exposure_class="sovereign", floor=0.002).calibration.final_pd == 0.002


@pytest.mark.parametrize(
    ("settings", "estimate"),
    [
        (
            {"estimator": "conservative"},
            lambda *c, **pair: ldp.conservative_bayes(*c, **pair, u=0.1),
        ),
        ({"estimator": "bound", "level": 0.9}, lambda *c, **pair: ldp.upper_bound(*c, 0.9, **pair)),
    ],
)
def test_the_headline_and_its_sensitivity_follow_the_estimator(settings, estimate):
    result = studied(history(*FICTITIOUS), **settings)
    assert result.headline.pd == estimate(*FICTITIOUS, rho=0.18, theta=0.6)
    assert result.calibration.final_pd == pytest.approx(result.headline.pd)
    assert result.evidence.sensitivity[2].pd == estimate(*FICTITIOUS, rho=0.24, theta=0.6)


def test_estimated_correlations_show_the_final_pd_under_both_pairs():
    result, fit = studied(history(*MOODYS), correlations="estimated"), ldp.max_likelihood(*MOODYS)
    assert result.headline.pd == ldp.neutral_bayes(*MOODYS, 0.1, fit.rho, fit.theta)
    assert result.comparisons.final_pd_estimated == result.calibration.final_pd
    assert result.comparisons.final_pd_given == pytest.approx(HEADLINE)


def test_other_averages_stand_beside_the_long_run_one():
    n, k = [100] * 12 + [0, 50], [9] + [1] * 11 + [0, 2]
    others = studied(ldp.History("test", range(2007, 2021), n, k)).comparisons
    assert (others.recent_average, others.average_2008_2018) == pytest.approx((0.016, 0.01))
    assert (
        studied(ldp.History("test", range(2009, 2023), n, k)).comparisons.average_2008_2018 is None
    )


def mean(grades, key):
    return sum(g.obligor_years * getattr(g, key) for g in grades) / sum(
        g.obligor_years for g in grades
    )


def test_the_curve_is_scaled_twice_and_floored_last():
    result = studied(graded(SCALE), floor=0.002)
    chain, n, k = result.calibration, [2400, 1800, 600], [0, 2, 7]
    scaled = ldp.fitted_pds(n, k, [*SCALE], chain.before_floor)
    assert scaled[0] < 0.002 < scaled[1]
    assert [grade.final_pd for grade in result.grades] == pytest.approx([0.002, *scaled[1:]])
    assert mean(result.grades, "best_estimate") == pytest.approx(9 / 4800)
    assert chain.grade_mean == pytest.approx(mean(result.grades, "final_pd"))
    weights = [ldp.risk_weight(grade.final_pd) for grade in result.grades]
    assert chain.risk_weight == pytest.approx(
        sum(map(float.__mul__, weights, map(float, n))) / 4800
    )


def test_grades_without_defaults_share_half_a_default():
    grades = studied(graded({"A": (50, [0] * 5), "BBB": (0, [0] * 5), "BB": (9, [0] * 5)})).grades
    assert sum(g.obligor_years * g.influence * g.best_estimate for g in grades) == pytest.approx(
        0.5
    )
    assert 0 < grades[0].final_pd < grades[1].final_pd < grades[2].final_pd
    assert [grade.long_run_average for grade in grades] == [0, None, 0]


def test_unrated_obligors_come_last_with_the_portfolios_pds():
    result = studied(graded({"NR": (200, [0, 0, 1, 0, 0, 0]), **dict(reversed(SCALE.items()))}))
    *rated, unrated = result.grades
    assert [grade.name for grade in result.grades] == [*SCALE, "NR"]
    assert (unrated.final_pd, unrated.most_prudent) == (result.calibration.final_pd, None)
    assert mean(rated, "final_pd") == pytest.approx(result.calibration.final_pd)


def test_the_most_prudent_shape_is_the_released_one():
    grades = studied(graded(SCALE), grade_shape="most_prudent").grades
    assert [grade.final_pd for grade in grades] == pytest.approx([g.floored for g in grades])


@pytest.mark.parametrize("factor", [0.1, 10])
def test_assigned_pds_as_the_shape_are_only_scaled_upward(factor):
    pds = {"A": 0.001 * factor, "BBB": 0.002 * factor, "BB": 0.01 * factor}
    result = studied(graded(SCALE), grade_shape="assigned", assigned={"test": pds})
    scaled = ldp.scale_pds([2400, 1800, 600], pds.values(), result.calibration.final_pd, "odds")
    wanted = scaled if factor < 1 else [*pds.values()]
    assert [grade.final_pd for grade in result.grades] == pytest.approx(wanted)
    assert mean(result.grades, "best_estimate") == pytest.approx(9 / 4800)


def test_both_back_tests_for_each_grade_and_for_their_mean():
    pds = {"A": 0.0005, "BBB": 0.002, "BB": 0.01}
    result = studied(graded(SCALE), assigned={"test": pds})
    whole, *_, worst = result.backtests
    assert (whole.grade, whole.assigned_pd) == (None, pytest.approx(1.8 / 800))
    assert (whole.level, worst.level) == (0.05, 0.05 / 3)
    assert worst.p_value == ldp.binomial_test([100] * 6, SCALE["BB"][1], 0.01, 0.18, 0.6)
    assert worst.jeffreys_p_value == ldp.jeffreys_test(100, 0, 0.01)
    assert [grade.p_value for grade in result.grades] == [t.p_value for t in result.backtests[1:]]
