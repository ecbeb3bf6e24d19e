import dataclasses

import pytest

import xl_ldp as ldp
from tests.support import studies
from tests.support.figures import CRISIS, FICTITIOUS, MOODYS
from tests.support.samples import GRADED
from tests.support.studies import history
from tests.support.tables import read_sheets
from xl_ldp.estimation.monte_carlo.draws import Simulated
from xl_ldp.study import simulation
from xl_ldp.study.settings import choose_settings
from xl_ldp.tables.files.loading import load_sheets


def study(source, **settings):
    if isinstance(source, str):
        source = read_sheets(load_sheets(source.encode())[0], "test").histories
    return studies.study(source, **settings)


def test_the_headline():
    (result,) = study(history(*MOODYS), floor=0.002).portfolios
    headline = result.headline
    assert headline.pd == pytest.approx(0.0015406979) and headline.floored_pd == 0.002
    assert headline.margin == pytest.approx(0.0015406979 - 54 / 53630)
    assert ldp.upper_bound(*MOODYS, headline.confidence_level, 0.18, 0.6) == pytest.approx(
        headline.pd
    )
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("counts", "settings", "words"),
    [
        (FICTITIOUS, {"u": 0.01}, "the cap u = 0.01 lowers the neutral estimate by 36.6%"),
        (([100] * 4, [0] * 4), {}, "only 4 observed years"),
        (([100, 0, 100], [0, 0, 1]), {}, "No obligors in 2007"),
    ],
)
def test_warnings(counts, settings, words):
    assert words in " ".join(study(history(*counts), **settings).portfolios[0].warnings)


@pytest.mark.parametrize(
    ("counts", "quantity", "note"),
    [
        (FICTITIOUS, "ml_rho", "On the boundary"),
        (FICTITIOUS, "ml_theta", "Not identified"),
        (CRISIS, "ml_theta", "On the boundary"),
        (([*range(50, 650, 50)], [1] + [0] * 11), "neutral_bayes", "The cap takes 4.5%"),
    ],
)
def test_the_limits_of_an_unused_fit_are_notes_beside_its_figures(counts, quantity, note):
    (result,) = study(history(*counts)).portfolios
    notes = {e.quantity: e.note for e in result.estimates if e.correlations == "estimated"}
    assert notes[quantity] == note
    assert not [f for f in result.findings if f.level == "remark" and "estimated" in f.text]


def test_engines_that_disagree_are_reported_but_many_figures_allow_more():
    result, settings = study(history(*FICTITIOUS)).portfolios[0], choose_settings({})
    exact = result.estimates[-1].exact
    runs = [
        {("conservative_bayes", None): Simulated(exact * (1.0155 + (-1) ** i / 100), 5000)}
        for i in range(16)
    ]
    alone, among_many = (
        simulation.compare(result, {"given": runs, "estimated": [{}]}, settings, portfolios)
        for portfolios in (1, 100)
    )
    assert "disagree beyond sampling error: Conservative" in alone.reasons[0]
    assert (alone.verdict, among_many.verdict) == ("fail", "pass")


def test_a_bad_portfolio_does_not_stop_the_batch():
    batch = [history([9], [0], "good"), history([9], [10], "bad"), history([9, 9], [0], "short")]
    frame = ldp.run_study(batch, monte_carlo=False, workers=2).to_frame().set_index("portfolio")
    assert len(frame.loc["good"]) == 22 and frame.loc["good", "error"].isna().all()
    assert "more than the 9 obligors" in frame.loc["bad", "error"]
    assert "has 2 values but k has 1" in frame.loc["short", "error"]


def test_a_history_without_years_is_numbered():
    (result,) = study(ldp.History("bare", (), (100, 90), (0, 1))).portfolios
    assert result.history.years == (1, 2) and result.error is None


def test_progress_and_cancellation():
    seen = []
    with pytest.raises(ldp.Cancelled):
        ldp.run_study(
            history(*MOODYS), progress=seen.append, cancelled=lambda: len(seen) > 2, workers=2
        )
    assert len(seen) == 3 and 0 < seen[0] < seen[1] < seen[2] < 1


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"rh0": 0.1}, "no setting 'rh0'"), ({"runs": 1}, "runs is 1"), ({"draws": 10**7}, "limit")],
)
def test_bad_settings(settings, words):
    with pytest.raises(ldp.InputError, match=words):
        study(history(*FICTITIOUS), **settings)


def test_grades_are_ordered_scaled_floored_and_flagged():
    (result,) = study(GRADED, floor=0.015, grade_shape="most_prudent").portfolios
    names, pools, _, _, prudent, scaled, floored, notes, *_ = zip(
        *map(dataclasses.astuple, result.grades), strict=True
    )
    assert names == ("AA", "BBB", "BB") and "agencies" in result.grade_order
    assert prudent[2] == ldp.upper_bound([80, 85, 90], [0, 1, 0], 0.75, 0.18, 0.6)
    assert sum(n * pd for n, pd in zip(pools, scaled, strict=True)) / sum(pools) == pytest.approx(
        result.headline.pd
    )
    assert floored == tuple(max(pd, 0.015) for pd in scaled)
    assert notes[2] == "Below a better grade's PD" and "grade BB is below" in " ".join(
        result.warnings
    )


def test_a_scaled_pd_below_the_observed_rate_is_flagged():
    (result,) = study(
        "grade,n,k\nA,5000,0\nB,100,30", rho=0.01, grade_shape="most_prudent"
    ).portfolios
    assert result.grades[1].scaled < 0.3 and "below the observed" in result.grades[1].note
    assert "scaled PD of grade B is below" in " ".join(result.warnings)


def test_other_labels_keep_their_order_and_a_reversed_one_is_warned_of():
    (result,) = study("grade,n,k\nred,100,9\namber,100,2\ngreen,100,0").portfolios
    assert [grade.name for grade in result.grades] == ["red", "amber", "green"]
    assert "order of the data" in result.grade_order and "may be reversed" in " ".join(
        result.warnings
    )


def test_moodys_scale_from_the_worst():
    (result,) = study("grade,n,k\nCaa-C,10,3\nBa1,90,1\nBaa3,90,0\nBaa1,0,0\nAaa,50,0").portfolios
    assert [grade.name for grade in result.grades] == ["Aaa", "Baa1", "Baa3", "Ba1", "Caa-C"]
    assert result.grades[1].note == "No obligors"


def test_by_grade():
    each = study(GRADED, by_grade=True).portfolios
    assert [(r.history.name, sum(r.history.defaults)) for r in each] == [
        ("BB", 1),
        ("AA", 0),
        ("BBB", 14),
    ]
