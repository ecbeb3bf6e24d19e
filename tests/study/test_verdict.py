"""Each finding of a study, in a portfolio that has it and in a near one that does not."""

import re

import pytest

from tests.support.figures import FICTITIOUS, MOODYS
from tests.support.reviews import codes
from tests.support.studies import SCALE, graded, history, margin, studied, study
from tests.support.tools import ROOT
from xl_ldp import run_study
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.study.findings import KINDS
from xl_ldp.tables.findings import GIVEN_GUESS

MOODYS, FICTITIOUS = history(*MOODYS), history(*FICTITIOUS)
CALM = history([200] * 10, [0, 1, 0, 0, 2, 0, 0, 1, 0, 0])
CALMER_NOW = history([200] * 10, [0, 3, 0, 0, 2, 0, 0, 1, 0, 0])
NO_DEFAULTS = history([60] * 10, [0] * 10)
MILD = history([1000] * 10, [0, 2, 1, 8, 3, 0, 0, 1, 6, 0])
STEADY = history([5000] * 10, [10, 11, 9, 10, 12, 8, 10, 11, 9, 10])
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


REASONS = {  # its code and case, then a portfolio and settings that raise it, and ones that do not
    "headline_below_average": (
        (history([500] * 20, [0] * 10 + [15] + [0] * 9), {}),
        (MOODYS, {"rho": 0.12, "theta": 0.3}),
    ),
    "cap_binds": ((FICTITIOUS, {"u": 0.02}), (FICTITIOUS, {"u": 0.05})),
    "correlations_rejected": (
        (MOODYS, {"rho": 0.03, "theta": 0.3}),
        (MOODYS, {"rho": 0.03, "theta": 0.3, "correlations": "estimated"}),
    ),
    "correlations_not_estimated: on a boundary": (
        (FICTITIOUS, {"correlations": "estimated"}),
        (MOODYS, {"correlations": "estimated", "rho": 0.12}),
    ),
    "correlations_not_estimated: not identified": (
        (NO_DEFAULTS, {"correlations": "estimated"}),
        (NO_DEFAULTS, {}),
    ),
    "estimated_lower": (
        (MILD, {"correlations": "estimated"}),
        (MILD, {"correlations": "estimated", "rho": 0.7, "theta": 0.3}),
    ),
    "expert_rejected": (
        (MOODYS, expert(0.0002, 0.0003)),
        (MOODYS, expert(0.0002, 0.0003) | {"estimator": "neutral"}),
    ),
    "short_history": (
        (history([300, 300, 0, 300, 300], [0] * 5), {}),
        (history([300] * 5, [0] * 5), {}),
    ),
    "adjusted_too_low": (
        (CALMER_NOW, adjusted(-0.0021)),
        (CALMER_NOW, adjusted(-0.0019)),
    ),
    "large_entry": ((CALM, adjusted(1.01, relative=True)), (CALM, adjusted(1, relative=True))),
    "adjustment_is_zero": (
        (NO_DEFAULTS, adjusted(0.2, relative=True)),
        (CALM, adjusted(0.2, relative=True)),
    ),
    "grade_below_average": (
        (graded(STEEP), {"grade_shape": "assigned", **assigned(A=0.02, B=0.06)}),
        (graded(STEEP), {"grade_shape": "assigned", **assigned(A=0.02, B=0.095)}),
    ),
    "assigned_rejected: of a portfolio": (
        (MOODYS, {"assigned": 0.0003}),
        (MOODYS, {"assigned": 0.0005, "accepted": [SAID_WHY]}),
    ),
    "assigned_rejected: of a grade": (
        (graded(SCALE), assigned(BB=0.001)),
        (graded(SCALE), assigned(BB=0.0028)),  # below 5%, which three grades share
    ),
    "reading_guess": (
        (CALM.with_findings([GIVEN_GUESS(text="Took a guess.")]), {}),
        (CALM, {}),
    ),
    "grade_order: reversed": (
        (named("3rd", "2nd", "1st", scale=dict(reversed(SCALE.items()))), {}),
        (named("1st", "2nd", "3rd"), {}),
    ),
    "grade_order: one out of place": (
        (graded({"top": (900, [0] * 5), "low": (50, [4] * 5), "mid": (300, [0] * 5)}), {}),
        (graded({"top": (900, [0] * 5), "mid": (300, [0] * 5), "low": (50, [4] * 5)}), {}),
    ),
    "grade_order: an agency's labels": (
        (graded({"A": (300, [5] * 5), "B": (300, [0] * 5)}), {}),
        (graded({"A": (300, [1] * 5), "B": (300, [0] * 5)}), {}),
    ),
    "grade_order: alphabetical": (
        (named("Excellent", "Good", "Weak"), {}),
        (named("Excellent", "Good", "Weak"), assigned(Excellent=0.003, Good=0.008, Weak=0.04)),
    ),
    "grade_order: falling assigned PDs": (
        (named("top", "mid", "low"), assigned(top=0.003, mid=0.002)),
        (named("top", "mid", "low"), assigned(top=0.002, mid=0.003)),
    ),
}


REMARKS = {
    "empty_years": ((history([0, *[200] * 8], [0] * 9), {}), (NO_DEFAULTS, {})),
    "cap_lowers": ((FICTITIOUS, {"u": 0.02}), (CALM, {})),
    "own_setting": (
        (CALM, {"rho": 0.2, "portfolios": {"test": {"rho": 0.3}}}),
        (CALM, {"portfolios": {"test": {"rho": 0.3}}}),
    ),
    "correlations_prudent": ((STEADY, {}), (CALM, {})),
    "expert_differs": (
        (MOODYS, expert(0.0002, 0.0003) | {"estimator": "neutral"}),
        (MOODYS, expert(0.001, 0.003) | {"estimator": "neutral"}),
    ),
    "assigned_untested": (
        (graded(STEEP), {"by_grade": True, "assigned": 0.01}),
        (graded(STEEP), {"assigned": 0.01}),
    ),
    "even_steps": ((named("1", "2", "3"), {}), (graded(SCALE), {})),
    "scale_unused": (
        (CALM, {"scale": [{"grade": name} for name in SCALE]}),
        (graded(SCALE), {"scale": [{"grade": name} for name in SCALE]}),
    ),
    "shape_without_grades": ((CALM, {"grade_shape": "assigned"}), (CALM, {})),
    "prudent_pd_falls": (
        (graded({"A": (100, [3] * 5), "B": (900, [0] * 5)}), {"grade_shape": "most_prudent"}),
        (graded(SCALE), {"grade_shape": "most_prudent"}),
    ),
    "prudent_pd_low": (
        (
            graded({"A": (300, [6] * 5), "BBB": (3000, [0] * 5), "BB": (300, [6] * 5)}),
            {"grade_shape": "most_prudent"},
        ),
        (graded({"A": (100, [0] * 5), "B": (900, [0] * 5)}), {"grade_shape": "most_prudent"}),
    ),
}


@pytest.mark.parametrize("case", REASONS)
def test_a_reason_for_review(case):
    raised, spared = (studied(source, **settings) for source, settings in REASONS[case])
    assert case.partition(":")[0] in codes(raised, "review") and raised.verdict == "review"
    assert (spared.verdict, spared.open_findings) == ("pass", ())


@pytest.mark.parametrize("code", REMARKS)
def test_a_remark(code):
    raised, spared = (study(source, **settings).portfolios[0] for source, settings in REMARKS[code])
    assert code in codes(raised, "remark") and code not in codes(spared)


@pytest.mark.parametrize(
    ("code", "computation", "settings"),
    [
        ("rule_not_checked", "verdict.alternatives.calibrate", {"rho": 0.1}),
        ("assigned_extreme", "backtests.binomial_test", {"assigned": 0.01}),
        ("figures_missing", "evidence._density", {}),
    ],
)
def test_a_figure_that_cannot_be_computed(monkeypatch, code, computation, settings):
    def failing(*arguments):
        raise ConvergenceError.of("It")

    monkeypatch.setattr(f"xl_ldp.study.{computation}", failing)
    result = studied(CALM, **settings)
    assert code in codes(result) and result.calibration


@pytest.mark.parametrize(("sampler", "raised"), [("plain", True), ("importance", False)])
def test_few_draws(sampler, raised):
    results = run_study(MOODYS, sampler=sampler, runs=2, draws=1024, workers=1)
    assert ("few_draws" in codes(results.portfolios[0], "remark")) == raised


def test_each_code_of_the_study_and_the_review_is_in_a_test():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [code for code in KINDS if f'"{code}"' not in tests and f'"{code}:' not in tests] == []


def test_each_code_has_a_rule_and_each_rule_a_code():
    paths = {*(ROOT / "xl_ldp").rglob("*.py")} - {ROOT / "xl_ldp/study/findings.py"}
    sources = "".join(path.read_text("utf-8") for path in paths)
    assert {*re.findall(r'\bflag\(\s*"(\w+)"', sources)} <= KINDS.keys()
    assert [code for code in KINDS if f'"{code}"' not in sources] == []


def test_grades_share_the_level_of_their_back_tests():
    (test,) = studied(graded(SCALE), **assigned(BB=0.0028)).backtests
    assert 0.05 / 3 < test.p_value < 0.05 and not test.rejected


def test_moodys_passes():
    assert studied(MOODYS).warnings == ()
    result = studied(MOODYS, rho=0.12, theta=0.3)
    assert (result.verdict, round(1e4 * result.calibration.final_pd, 2)) == ("pass", 11.19)
    assert studied(MOODYS).comparisons.likelihood_ratio == pytest.approx(0.83, abs=0.005)


def test_a_rejected_pair_that_errs_on_the_prudent_side_passes():
    assert studied(STEADY).verdict == "pass"
