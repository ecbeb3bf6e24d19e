"""Settings, margins and assigned PDs that name one portfolio."""

import pytest

import xl_ldp as ldp
from tests.support.figures import FICTITIOUS
from tests.support.studies import SCALE, graded, history, margin, studied, study

BANKS, OTHER = graded(SCALE, "Banks"), history([90] * 5, [0] * 5, "Other")


def test_a_portfolios_own_setting_beats_the_shared_one_and_says_so():
    batch = [history(*FICTITIOUS, name) for name in ("own", "shared")]
    settings = {"rho": 0.12, "theta": 0.3, "portfolios": {"own": {"rho": 0.24}}}
    own, shared = ldp.run_study(batch, runs=4, draws=256, workers=1, **settings).portfolios
    for result, rho in ((own, 0.24), (shared, 0.12)):
        assert result.headline.pd == ldp.neutral_bayes(*FICTITIOUS, 0.1, rho, 0.3)
        assert result.estimates[-1].mc_mean == pytest.approx(result.estimates[-1].exact, rel=0.05)
    assert "own setting of rho, 0.24, is used instead of the 0.12" in " ".join(own.warnings)
    assert "own setting" not in " ".join(shared.warnings)


@pytest.mark.parametrize(
    ("entries", "cell"),
    [
        ({"margins": [margin("A", 0.001, "Banks"), margin("A", 0.001, "Bank")]}, "Margins!A7"),
        ({"margins": [margin("A", -1, "banks")]}, "Margins!A6"),
        ({"portfolios": {"Bank": {"rho": 0.2}}}, "Portfolios!A6"),
        ({"assigned": {"Bank": 0.001}}, "Scale!A6"),
        ({"assigned": 0.001}, "Scale!A6 is blank"),
    ],
)
def test_an_entry_that_matches_no_portfolio_stops_the_run(entries, cell):
    with pytest.raises(ldp.InputError, match=f"{cell}.*name is 'Banks'"):
        study([BANKS, OTHER], **entries)


def of_banks(*arguments, **more):
    return {"margins": [margin(*arguments, "Banks", **more)]}


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        (of_banks("A", 0.001, reason=" "), "margin A (Margins!E6) is blank"),
        (of_banks("B", -0.001), "(Margins!C6) is -10, which is negative"),
        (of_banks("A", -0.1, relative=True), "(Margins!D6) is -0.1, which is negative"),
        (of_banks("C", 0.001), "Margins!B6 is 'C'"),
        (of_banks("A", None), "no size for margin A in Margins!C6"),
        (of_banks("A", "0.5"), "(Margins!C6) is"),
        (of_banks("A", float("nan")), "(Margins!C6) is"),
        (of_banks("A", 5), "(Margins!C6) is 50000"),
        ({"assigned": {"Banks": {"BBBB": 0.001}}}, "Scale!B6 is 'BBBB'"),
        ({"assigned": {"Banks": 0}}, "(Scale!C6) is 0 bps, which is impossible"),
        ({"assigned": {"Banks": {"A": 1}}}, "is 10000 bps, which is impossible"),
        ({"assigned": {"Banks": -0.1}}, "impossible"),
        ({"portfolios": {"Banks": {"rho": 18}}}, "(Portfolios!C6) is 18"),
        ({"portfolios": {"Banks": {"level": 0.5}}}, "would leave no margin"),
        ({"portfolios": {"Banks": {"exposure_class": "retail"}}}, "(Portfolios!B6) is 'retail'"),
        ({"portfolios": {"Banks": {"grade_shape": "assigned"}}}, "for grade A, BBB, BB"),
    ],
)
def test_a_bad_entry_fails_its_portfolio_alone(entries, words):
    banks, other = study([BANKS, OTHER], **entries).portfolios
    assert words in banks.error and banks.reasons == (banks.error,)
    assert (banks.verdict, banks.calibration, banks.grades) == ("fail", None, ())
    assert other.verdict == "pass"


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"portfolios": {"Banks": {"runs": 4}}}, "no setting of one portfolio"),
        ({"portfolios": ["Banks"]}, "Give a dictionary"),
        ({"margins": [margin("A", 0.1, relatve=True)]}, "has 'relatve'"),
        ({"margins": ["A"]}, "Give a dictionary"),
    ],
)
def test_a_misshapen_argument_is_refused(entries, words):
    with pytest.raises(ldp.InputError, match=words):
        study(BANKS, **entries)


def test_a_relative_size_that_looks_like_per_cent_is_remarked_on():
    result = studied(OTHER, margins=[margin("A", 10, "Other", relative=True)])
    assert "If you meant 10%, give 0.1" in " ".join(result.warnings)


def test_by_grade_each_grade_inherits_and_may_have_entries_of_its_own():
    a, bbb, bb, other = study(
        [BANKS, OTHER],
        by_grade=True,
        portfolios={"Banks": {"rho": 0.24, "lgd": 0.4}, "Banks / BB": {"rho": 0.12}},
        margins=[margin("A", 0.1, "Banks", relative=True), margin("B", 0.001, "Banks / BB")],
        assigned={"Banks": {"BBB": 0.002}},
    ).portfolios
    assert [(r.settings.rho, r.settings.lgd) for r in (a, bb, other)] == [
        (0.24, 0.4),
        (0.12, 0.4),
        (0.18, 0.45),
    ]
    assert a.calibration.final_pd == pytest.approx(1.1 * a.headline.pd)
    assert bb.calibration.final_pd == pytest.approx(1.1 * bb.headline.pd + 0.001)
    assert [[test.assigned_pd for test in r.backtests] for r in (a, bbb)] == [[], [0.002]]


def test_by_grade_an_absolute_entry_for_the_whole_portfolio_is_an_error():
    *grades, other = study([BANKS, OTHER], by_grade=True, **of_banks("A", 0.001)).portfolios
    assert all("Margins!C6 is absolute" in grade.error for grade in grades) and not other.error


def test_a_lone_portfolio_is_read_with_an_assigned_pd_that_names_no_portfolio(tmp_path):
    studied(OTHER, assigned=0.004, workbook=tmp_path / "out.xlsx")
    assert ldp.read_histories(tmp_path / "out.xlsx")[0].assigned_pd == pytest.approx(0.004)
