"""An expert's prior as an estimator, and the challengers among the evidence."""

import json
import re

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support import figures
from tests.support.studies import SCALE, graded, history, studied, study
from xl_ldp.report.as_json import to_json
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

MOODYS, NO_DEFAULTS = history(*figures.MOODYS), history([60] * 10, [0] * 10)
VIEW = {"expert_median": 0.001, "expert_upper": 0.005}


def test_the_headline_and_the_challengers_on_moodys(tmp_path):
    results = study(MOODYS, estimator="expert", workbook=tmp_path / "out.xlsx", **VIEW)
    (found,) = json.loads(to_json(results))["portfolios"]
    assert [finding["code"] for finding in found["findings"]] == ["expert_below_neutral"]
    assert found["headline"]["pd"] == pytest.approx(0.0011300318)
    # Margin C is the average's standard deviation times the 75% quantile.
    assert found["calibration"]["final_pd"] == pytest.approx(
        0.00085707685 + 0.67448975 * 0.0006887556
    )
    means = {mean["prior"]: mean["pd"] for mean in found["evidence"]["priors"]}
    assert means["expert"] < means["jeffreys"] < means["neutral"] < means["conservative"]
    assert means["neutral"] == pytest.approx(0.0015406979)
    bounds = {bound["gamma"]: bound for bound in found["evidence"]["likelihood_bounds"]}
    assert [*bounds] == [0.5, 0.8, 0.9, 0.98, 0.998]
    assert bounds[0.9] == {
        "gamma": 0.9,
        "pd": pytest.approx(0.0025107904),
        "confidence_level": 0.95,
        "confidence_bound": pytest.approx(ldp.upper_bound(*figures.MOODYS, 0.95, 0.18, 0.6), 1e-8),
    }
    rows = {
        row[2]: row[4] for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Evidence"].values
    }
    assert rows["Likelihood bound at 90%"] == pytest.approx(25.107904)
    assert rows["Expert: median 10.00 bps, 95% below 50.00 bps"] == pytest.approx(11.300318)
    assert verify_report(tmp_path / "out.xlsx").differences == []


def test_with_no_defaults_both_bounds_have_the_same_level():
    evidence = studied(NO_DEFAULTS, gammas=[0.5, 0.9]).evidence
    assert [mean.prior for mean in evidence.priors] == ["neutral", "conservative", "jeffreys"]
    bound = evidence.likelihood_bounds[1]
    assert bound.gamma == bound.confidence_level == 0.9
    assert [bound.pd, bound.confidence_bound] == pytest.approx([0.0070803491] * 2, rel=1e-8)


def test_the_evidence_follows_the_correlations_that_were_used():
    result = studied(MOODYS, correlations="estimated", gammas=[0.95])
    pair, (bound,) = result.comparisons.estimated_pair, result.evidence.likelihood_bounds
    assert bound.pd == pytest.approx(ldp.likelihood_bound(*figures.MOODYS, 0.9, *pair))
    assert 1e4 * result.evidence.priors[0].pd == pytest.approx(14.834, abs=0.001)


def test_the_data_contradict_an_expert_below_a_p_value_of_five_per_cent():
    view = {"estimator": "expert", "expert_median": 0.0004, "expert_upper": 0.0005}
    for pair, p_value in (((0.18, 0.6), 0.10333461), ((0.12, 0.3), 0.044331114)):
        result = studied(MOODYS, rho=pair[0], theta=pair[1], **view)
        assert result.comparisons.expert_p_value == pytest.approx(p_value)
        assert ("contradict the expert" in " ".join(result.reasons)) == (p_value < 0.05)


@pytest.mark.parametrize(
    ("shared", "own", "words"),
    [
        (None, {"F6": "expert"}, r"Portfolios!F6\) asks .* lacks .*!M6\) and .*!N6\)"),
        (None, {"M6": 10}, r"Portfolios!M6\) asks .* lacks .*Portfolios!N6\)"),
        (None, {"M6": 10, "N6": 11}, r"Portfolios!N6\) is 1.1 times .*Portfolios!M6"),
        (None, {"M6": 0, "N6": 11}, r"Portfolios!M6\) is 0"),
        (None, {"M6": 0.001, "N6": 0.005}, r"Portfolios!M6\) is 0.001. Give basis points"),
        ((10, 50), {"N6": 5}, r"Portfolios!N6\) is 0.5 times .*Settings!B16"),
    ],
)
def test_missing_or_impossible_figures_name_their_cells(tmp_path, shared, own, words):
    path, batch = tmp_path / "in.xlsx", [history([90], [0], name) for name in ("Banks", "Others")]
    path.write_bytes(workbook_bytes(Inputs.from_histories(batch)))
    book = openpyxl.load_workbook(path)
    book["Settings"]["B16"], book["Settings"]["B17"] = shared or (None, None)
    for cell, value in (own | {"A6": "Banks"}).items():
        book["Portfolios"][cell] = value
    book.save(path)
    banks, others = study(path).portfolios
    assert re.search(words, banks.error) and banks.calibration is None and others.error is None


def test_by_grade_an_experts_figures_must_name_the_grade():
    with pytest.raises(ldp.InputError, match=r"median .* cannot suit every grade of test"):
        study(graded(SCALE), by_grade=True, portfolios={"test": VIEW})
    own = {"test": {"estimator": "expert"}, "A": VIEW}
    best, *others = study(graded(SCALE), by_grade=True, portfolios=own).portfolios
    assert best.headline.pd == ldp.expert_bayes([400] * 6, [0] * 6, 0.001, 0.005, 0.18, 0.6)
    assert all("lacks Expert's median" in result.error for result in others)
