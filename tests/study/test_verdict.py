"""Each reason for review, in a portfolio that has it and in a near one that does not."""

import pytest

from tests.support.figures import FICTITIOUS, MOODYS
from tests.support.studies import SCALE, graded, history, margin, studied
from xl_ldp.tables.findings import GIVEN_GUESS

MOODYS, FICTITIOUS = history(*MOODYS), history(*FICTITIOUS)
CALM = history([200] * 10, [0, 1, 0, 0, 2, 0, 0, 1, 0, 0])
CALMER_NOW = history([200] * 10, [0, 3, 0, 0, 2, 0, 0, 1, 0, 0])
NO_DEFAULTS = history([60] * 10, [0] * 10)
MILD = history([1000] * 10, [0, 2, 1, 8, 3, 0, 0, 1, 6, 0])
SAID_WHY = {"code": "assigned_below_final", "reason": "Why"}
STEEP = {"A": (2000, [0] * 6), "B": (50, [4, 6, 5, 3, 7, 5])}


def named(*names, scale=SCALE):
    return graded(dict(zip(names, scale.values(), strict=True)))


def adjusted(size, **more):
    return {"margins": [margin("adjustment", size, **more)]}


def assigned(**pds):
    return {"assigned": {"test": pds}}


def expert(median, upper):
    return {"estimator": "expert", "expert_median": median, "expert_upper": upper}


REASONS = {  # its words, then a portfolio and settings that raise it, and ones that do not
    "is not above the long-run average": (
        (history([500] * 20, [0] * 10 + [15] + [0] * 9), {}),
        (MOODYS, {"rho": 0.12, "theta": 0.3}),
    ),
    "Without the cap u": ((FICTITIOUS, {"u": 0.02}), (FICTITIOUS, {"u": 0.05})),
    "statistic is 17.05": (
        (MOODYS, {"rho": 0.03, "theta": 0.3}),
        (MOODYS, {"rho": 0.03, "theta": 0.3, "correlations": "estimated"}),
    ),
    "but rho lies on a boundary": (
        (FICTITIOUS, {"correlations": "estimated"}),
        (MOODYS, {"correlations": "estimated", "rho": 0.12}),
    ),
    "but rho is not identified": ((NO_DEFAULTS, {"correlations": "estimated"}), (NO_DEFAULTS, {})),
    "which the data do not reject": (
        (MILD, {"correlations": "estimated"}),
        (MILD, {"correlations": "estimated", "rho": 0.7, "theta": 0.3}),
    ),
    "contradict the expert": (
        (MOODYS, expert(0.0002, 0.0003)),
        (MOODYS, expert(0.0002, 0.0003) | {"estimator": "neutral"}),
    ),
    "only 4 observed years": (
        (history([300, 300, 0, 300, 300], [0] * 5), {}),
        (history([300] * 5, [0] * 5), {}),
    ),
    "below both the long-run average": (
        (CALMER_NOW, adjusted(-0.0021)),
        (CALMER_NOW, adjusted(-0.0019)),
    ),
    "relative adjustment comes to 0": (
        (NO_DEFAULTS, adjusted(0.2, relative=True)),
        (CALM, adjusted(0.2, relative=True)),
    ),
    "Grade B has a final PD": (
        (graded(STEEP), {"grade_shape": "assigned", **assigned(A=0.02, B=0.06)}),
        (graded(STEEP), {"grade_shape": "assigned", **assigned(A=0.02, B=0.095)}),
    ),
    "is rejected by 54 defaults": (
        (MOODYS, {"assigned": 0.0003}),
        (MOODYS, {"assigned": 0.0005, "accepted": [SAID_WHY]}),
    ),
    "assigned PD of grade BB": (
        (graded(SCALE), assigned(BB=0.001)),
        (graded(SCALE), assigned(BB=0.0028)),  # below 5%, which three grades share
    ),
    "Took a guess. Check": (
        (CALM.with_findings([GIVEN_GUESS(text="Took a guess.")]), {}),
        (CALM, {}),
    ),
    "may be reversed": (
        (named("3rd", "2nd", "1st", scale=dict(reversed(SCALE.items()))), {}),
        (named("1st", "2nd", "3rd"), {}),
    ),
    "defaults far more often": (
        (graded({"top": (900, [0] * 5), "low": (50, [4] * 5), "mid": (300, [0] * 5)}), {}),
        (graded({"top": (900, [0] * 5), "mid": (300, [0] * 5), "low": (50, [4] * 5)}), {}),
    ),
    "Check the labels": (
        (graded({"A": (300, [5] * 5), "B": (300, [0] * 5)}), {}),
        (graded({"A": (300, [1] * 5), "B": (300, [0] * 5)}), {}),
    ),
    "alphabetical order": (
        (named("Excellent", "Good", "Weak"), {}),
        (named("Excellent", "Good", "Weak"), assigned(Excellent=0.003, Good=0.008, Weak=0.04)),
    ),
    "assigned PDs fall": (
        (named("top", "mid", "low"), assigned(top=0.003, mid=0.002)),
        (named("top", "mid", "low"), assigned(top=0.002, mid=0.003)),
    ),
}


@pytest.mark.parametrize("words", REASONS)
def test_a_reason_for_review(words):
    raised, spared = (studied(source, **settings) for source, settings in REASONS[words])
    (reason,) = (reason for reason in raised.reasons if words in reason)
    assert raised.verdict == "review" and reason in raised.warnings
    assert (spared.verdict, spared.reasons) == ("pass", ())


def test_grades_share_the_level_of_their_back_tests():
    (test,) = studied(graded(SCALE), **assigned(BB=0.0028)).backtests
    assert 0.05 / 3 < test.p_value < 0.05 and not test.rejected


def test_moodys_passes():
    assert studied(MOODYS).warnings == ()
    result = studied(MOODYS, rho=0.12, theta=0.3)
    assert (result.verdict, round(1e4 * result.calibration.final_pd, 2)) == ("pass", 11.19)
    assert studied(MOODYS).comparisons.likelihood_ratio == pytest.approx(0.83, abs=0.005)


def test_a_rejected_pair_that_errs_on_the_prudent_side_is_a_remark():
    result = studied(history([5000] * 10, [10, 11, 9, 10, 12, 8, 10, 11, 9, 10]))
    assert result.verdict == "pass" and "err on the prudent side" in " ".join(result.warnings)
