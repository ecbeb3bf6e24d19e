"""Choices that need a written reason, on both sides of their thresholds, and accepting them."""

import pytest
from rich.text import Text

import xl_ldp as ldp
from tests.support.figures import MOODYS
from tests.support.studies import SCALE, graded, history, margin, studied, study
from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.exact import fitting
from xl_ldp.report.as_text import to_text

N, K = [250] * 15, [0] * 12 + [1, 0, 0]
PLAIN = history(N, K)
FINAL = ldp.neutral_bayes(N, K, 0.1, 0.18, 0.6)  # 13.89 bps
SAFE = history([4000] * 15, [0] * 15)  # whose headline is under 2 bps


def since(year):
    return ldp.History("test", tuple(range(year, year + 15)), tuple(N), tuple(K))


def expert(median):
    return {"estimator": "expert", "expert_median": median, "expert_upper": 1.5 * median}


def topped_up_to(share):
    """With a margin that takes the final PD to this share of the 99% bound."""
    bound = ldp.upper_bound(N, K, 0.99, 0.18, 0.6)
    return {"level": 0.99, "margins": [margin("A", share * bound - FINAL)]}


def two_grades(better, worse):
    return graded({"AA": (better, [0] * 6), "A": (worse, [0] * 6)})


def open_codes(source, **settings):
    return [f.code for result in study(source, **settings).portfolios for f in result.open_findings]


CASES = {  # a portfolio and settings that raise it, and near ones that do not
    "assigned_below_final": (
        (PLAIN, {"assigned": 0.899 * FINAL}),
        (PLAIN, {"assigned": 0.901 * FINAL}),
    ),
    "no_downturn": ((since(2010), {}), (since(2009), {})),
    "gap": ((history([250, 0, *N[2:]], K), {}), (history([0, *N[1:]], K), {})),
    "level_not_reached": ((PLAIN, topped_up_to(1 - 1e-5)), (PLAIN, topped_up_to(1 - 1e-7))),
    "low_correlation": (
        (PLAIN, {"rho": 0.09, "theta": 0.3}),
        (PLAIN, {"rho": 0.095, "theta": 0.3}),
    ),
    "low_floor": ((SAFE, {"floor": 0.00049}), (PLAIN, {"floor": 0.0001})),
    "expert_below_neutral": ((PLAIN, expert(0.00125)), (PLAIN, expert(0.00135))),
    "grades_inverted": (
        (two_grades(299, 300), {"by_grade": True}),
        (two_grades(301, 300), {"by_grade": True}),
    ),
}


@pytest.mark.parametrize("code", CASES)
def test_both_sides_of_the_threshold(code):
    (raised, its_settings), (spared, settings) = CASES[code]
    assert open_codes(raised, **its_settings) == [code]
    assert open_codes(spared, **settings) == []
    assert open_codes(raised, **its_settings, accepted=[{"code": code, "reason": "Why"}]) == []


def test_those_cases_lie_on_either_side_of_ten_per_cent():
    usual = ldp.neutral_bayes(N, K, 0.1, 0.12, 0.3)
    raised, spared = (usual / ldp.neutral_bayes(N, K, 0.1, rho, 0.3) for rho in (0.09, 0.095))
    assert raised > 1.1 > spared
    raised, spared = (
        FINAL / ldp.expert_bayes(N, K, median, 1.5 * median, 0.18, 0.6)
        for median in (0.00125, 0.00135)
    )
    assert raised > 1.1 > spared


def test_a_history_that_ends_before_the_crisis_misses_it():
    assert open_codes(since(1993)) == ["no_downturn"] and open_codes(since(1994)) == []


def test_the_floor_does_not_count_against_an_assigned_pd():
    unfloored = ldp.neutral_bayes(SAFE.pool_sizes, SAFE.defaults, 0.1, 0.18, 0.6)
    assert open_codes(SAFE, assigned=0.0003) == []
    assert open_codes(SAFE, assigned=0.89 * unfloored) == ["assigned_below_final"]


def test_an_unused_fit_that_fails_is_no_finding(monkeypatch):
    def failing(counts, rho, theta, fit=fitting.max_likelihood):
        if rho is None:
            raise ConvergenceError.of("The maximum of the likelihood")
        return fit(counts, rho, theta)

    monkeypatch.setattr(fitting, "max_likelihood", failing)
    result = studied(PLAIN)
    assert result.findings == () and result.estimates[0].note == "Not computed"


def test_the_terminal_prints_the_settings_that_were_used():
    books = [history(N, K, "Banks"), history(*MOODYS, "Firms")]
    own = {"Banks": {"theta": 0.35}, "Firms": {"correlations": "estimated"}}
    lines = [part.plain for part in to_text(study(books, portfolios=own)) if isinstance(part, Text)]
    banks, firms = (line for line in lines if line.startswith("Settings"))
    assert "theta 0.35," in banks and "theta 0.4278 (estimated)" in firms


def test_periods_that_are_no_calendar_years_miss_no_crisis():
    assert open_codes(since(1)) == []


def test_an_inversion_goes_on_the_better_grade():
    better, worse = study(two_grades(50, 300), by_grade=True).portfolios
    assert [f.subject for f in better.open_findings] == ["AA"] and worse.verdict == "pass"


@pytest.mark.parametrize(("counts", "confidence"), [(MOODYS, 0.609), ((N, K), 0.797)])
def test_the_bound_at_the_confidence_is_the_final_pd(counts, confidence):
    assert studied(history(*counts)).calibration.confidence == pytest.approx(confidence, abs=5e-4)
    chain = studied(history(*counts), margins=[margin("A", 0.0003)]).calibration
    assert ldp.upper_bound(*counts, chain.confidence, 0.18, 0.6) == pytest.approx(chain.final_pd)


def test_the_latest_mix_and_why_it_differs():
    pds = {"A": 0.004, "BBB": 0.01, "BB": 0.08}
    result = studied(graded(SCALE), grade_shape="assigned", assigned={"test": pds})
    mix = (400 * pds["A"] + 300 * pds["BBB"] + 100 * pds["BB"]) / 800
    assert result.calibration.latest_mix == pytest.approx(mix)
    (remark,) = (f for f in result.findings if f.code == "grade_mean_differs")
    assert remark.level == "remark" and "margins change nothing" in remark.text


def test_the_narrowest_acceptance_gives_the_reason_and_an_idle_one_is_a_remark():
    books = [ldp.History(name, (2020, 2021), (900, 900), (0, 1)) for name in ("Banks", "Funds")]
    accepted = [
        {"code": "no_downturn", "reason": "For all"},
        {"code": "no_downturn", "portfolio": "Banks", "reason": "Its own"},
        {"code": "short_history", "portfolio": "Funds", "reason": "New"},
        {"code": "gap", "portfolio": "Funds", "reason": "Idle"},
    ]
    banks, funds = study(books, accepted=accepted).portfolios
    assert [f.accepted for f in banks.accepted_findings] == ["Its own"]
    assert (banks.verdict, funds.verdict_in_words) == ("review", "pass, with 2 accepted findings")
    unused = [[f.code for f in r.findings].count("acceptance_unused") for r in (banks, funds)]
    assert unused == [0, 1] and funds.reasons == ()


@pytest.mark.parametrize(
    ("acceptance", "says"),
    [
        ({"code": "gap"}, r"gap \(accepted\[0\]\['reason'\]\) is blank"),
        ({"code": "gap", "reason": " "}, "is blank"),
        ({"code": "gaps", "reason": "x"}, "'gaps', which no finding has. Did you mean gap"),
        ({"reason": "x"}, r"\['code'\] is blank"),
        ({"code": "not_estimated", "reason": "x"}, "an error cannot be accepted"),
        ({"code": "reading_unused", "reason": "x"}, "settle it in the plan"),
        ({"code": "gap", "why": "x"}, "has 'why'"),
        ("gap", "Give a dictionary"),
    ],
)
def test_a_bad_acceptance(acceptance, says):
    with pytest.raises(ldp.InputError, match=says):
        study(PLAIN, accepted=[acceptance])
