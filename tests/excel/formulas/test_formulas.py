"""Formulas in cells, through the built add-in's VBA."""

import pytest

import xl_ldp as ldp
from tests.support.figures import MOODYS, MOODYS_YEARS
from xl_ldp.excel import functions
from xl_ldp.excel.formulas import arguments, declarations
from xl_ldp.excel.functions import DECLARED
from xl_ldp.tables.findings import GIVEN_WARNING

HISTORY = [["Year", "Obligors", "Defaults"], *map(list, zip(MOODYS_YEARS, *MOODYS, strict=True))]
N, K, MODEL = [100, 400, 300], [0, 6, 0], (0.1, 0.18, 0.6)


@pytest.fixture
def excel(excel):
    excel.put("A1", HISTORY)
    excel.put("E1", [*map(list, zip(N, K, strict=True))])
    return excel


def column(values, *notes):
    return [list(row) for row in zip(values, *notes, strict=True)]


def fit_row(fit):
    return [[fit.pd, fit.rho, fit.theta, fit.log_likelihood]]


def interval_row(found):
    return [[found.estimate, found.lower, found.upper]]


def cap_rows(pds):
    return column(pds, [" ".join(pds.notes), "", ""])


SAME_AS_PYTHON = {
    'LDP_UPPERBOUND(B2:B22,C2:C22,0.9,0.18,0.6,"poisson")': lambda: ldp.upper_bound(
        *MOODYS, 0.9, 0.18, 0.6, method="poisson"
    ),
    "LDP_NEUTRAL_BAYES(A1:C22,0.1,0.18,0.6)": lambda: ldp.neutral_bayes(*MOODYS, *MODEL),
    "LDP_CONSERVATIVE_BAYES(A1:C22,0.18,0.6,0.1)": lambda: ldp.conservative_bayes(
        *MOODYS, 0.18, 0.6, u=0.1
    ),
    "LDP_ML(A1:C22,,0.6)": lambda: fit_row(ldp.max_likelihood(*MOODYS, theta=0.6)),
    "LDP_FINAL_PD(A1:C22,0.2,0.5)": lambda: (
        ldp.run_study(ldp.History("", MOODYS_YEARS, *MOODYS), rho=0.2, theta=0.5, monte_carlo=False)
        .portfolios[0]
        .calibration.final_pd
    ),
    "LDP_NAIVE(A1:C22)": lambda: 54 / 53630,
    "LDP_POSTERIOR_QUANTILE(A1:C22,0.95,0.1,0.18,0.6)": lambda: ldp.posterior_quantile(
        *MOODYS, 0.95, *MODEL
    ),
    'LDP_PROFILE_INTERVAL(A1:C22,"rho",0.9)': lambda: interval_row(
        ldp.profile_interval(*MOODYS, "rho", 0.9)
    ),
    "LDP_POINT_IN_TIME(A1:C22,0.1,0.18,0.6)": lambda: column(
        MOODYS_YEARS, ldp.point_in_time(*MOODYS, *MODEL)
    ),
    "LDP_SENSITIVITY(A1:C22,0.1,0.18,0.6)": lambda: [
        ["Case", "rho", "theta", "PD"],
        *([c.label, c.rho, c.theta, c.pd] for c in ldp.sensitivity(*MOODYS, *MODEL)),
    ],
    "LDP_MOST_PRUDENT(E1:E3,F1:F3,0.5,0.12,0.3,5)": lambda: column(
        ldp.most_prudent(N, K, 0.5, 0.12, 0.3, years=5), ["", "", "Below a better grade's PD"]
    ),
    "LDP_COHORT_BOUND(100,4,5,0.75,0.12,0.3)": lambda: ldp.cohort_bound(100, 4, 5, 0.75, 0.12, 0.3),
    'LDP_SCALE_PDS(E1:E3,{0.1;0.2;0.5},0.6,"odds")': lambda: column(
        ldp.scale_pds(N, [0.1, 0.2, 0.5], 0.6, "odds")
    ),
    "LDP_QMM({100,400,300},0.004,0.4)": lambda: [list(ldp.quasi_moment_matching(N, 0.004, 0.4))],
    "LDP_CAP_CURVE(E1:E3,0.004,0.4)": lambda: cap_rows(ldp.cap_curve(N, 0.004, 0.4)),
    "LDP_ACCURACY_RATIO(E1:E3,F1:F3)": lambda: ldp.accuracy_ratio(N, K),
    "LDP_BASEL_CORRELATION(0.001,TRUE)": lambda: ldp.basel_correlation(0.001, True),
    "LDP_JEFFREYS_TEST(1000,3,0.001)": lambda: ldp.jeffreys_test(1000, 3, 0.001),
    "LDP_BINOMIAL_TEST(1000,3,0.001,0.12)": lambda: ldp.binomial_test(1000, 3, 0.001, 0.12),
    "LDP_CRITICAL_COUNT(1000,0.001,0.99,0.12)": lambda: ldp.critical_count(1000, 0.001, 0.99, 0.12),
    "LDP_CORRELATED_BINOMIAL(1000,3,0.001,0.12,TRUE)": lambda: ldp.correlated_binomial(
        1000, 3, 0.001, 0.12, True
    ),
    "LDP_BINOMIAL_TEST(5,5,0.4)": lambda: ldp.binomial_test(5, 5, 0.4),
    "LDP_BINOMIAL_TEST(B1:B22,C1:C22,0.0005,0.18,0.6)": lambda: ldp.binomial_test(
        *MOODYS, 0.0005, 0.18, 0.6
    ),
    "LDP_LONG_RUN_AVERAGE(A1:C22)": lambda: ldp.long_run_average(*MOODYS),
    "LDP_AVERAGE_SD(B:B,0.001,0.18,0.6)": lambda: ldp.average_sd(MOODYS[0], 0.001, 0.18, 0.6),
    "LDP_AVERAGE_SD({2001,90,0;2003,80,1},0.01,0.2,0.6)": lambda: ldp.average_sd(
        [90, 0, 80], 0.01, 0.2, 0.6
    ),
    "LDP_ORDERED_PDS(E1:E3,F1:F3,0.01)": lambda: column(ldp.ordered_pds(N, K, 0.01)),
    "LDP_ORDERED_PDS({100,90;50,40},{0,0;1,2})": lambda: column(ldp.ordered_pds([190, 90], [0, 3])),
    'LDP_FITTED_PDS(E1:E3,F1:F3,{"AA";"A-";"BB"},0.01)': lambda: column(
        ldp.fitted_pds(N, K, ["AA", "A-", "BB"], 0.01)
    ),
    "LDP_FITTED_PDS({100,90;50,40},{0,0;1,2},{0.001,0.02})": lambda: column(
        ldp.fitted_pds([190, 90], [0, 3], [0.001, 0.02])
    ),
    "LDP_BENCHMARK_RATIO(6,1.4)": lambda: ldp.benchmark_ratio(6, 1.4),
    "LDP_RISK_WEIGHT(0.001,0.4,3,TRUE)": lambda: ldp.risk_weight(0.001, 0.4, 3, True),
    "LDP_EXPERT_BAYES(A1:C22,0.001,0.005,0.18,0.6)": lambda: ldp.expert_bayes(
        *MOODYS, 0.001, 0.005, 0.18, 0.6
    ),
    "LDP_LIKELIHOOD_BOUND(A1:C22,0.9,0.18,0.6)": lambda: ldp.likelihood_bound(
        *MOODYS, 0.9, 0.18, 0.6
    ),
    "LDP_VERSION()": lambda: ldp.__version__,
}


@pytest.mark.filterwarnings("ignore:The PD of grade 3")
def test_every_function_gives_the_python_number_to_the_last_digit(excel):
    tested = {formula.partition("(")[0] for formula in SAME_AS_PYTHON}
    assert DECLARED.keys() - tested == {"LDP_SUMMARY", "LDP_WHY"}  # which have tests below
    for formula, expected in SAME_AS_PYTHON.items():
        assert excel.calculate(f"={formula}") == expected(), formula


def test_the_summary_labels_every_estimate(excel):
    rows = {row[0]: row[1:] for row in excel.calculate("=LDP_SUMMARY(A1:C22,0.18,0.6,0.1)")}
    assert rows["Defaults"] == [54, 54] and rows["rho"] == [0.18, pytest.approx(0.2092, abs=1e-4)]
    given = [values[0] for values in rows.values()]
    assert ldp.neutral_bayes(*MOODYS, *MODEL) in given
    alone = ldp.upper_bound(*MOODYS, 0.9, 0.18, 0.6)  # the summary's bounds share finer grids
    assert pytest.approx(alone, rel=1e-8) in given


def test_long_notes_stay_within_what_excel_takes_in_an_array(excel, monkeypatch):
    warning = " ".join(f"word{number}" for number in range(60))
    history = ldp.History(
        "Banks", [2020, 2021], [100, 100], [0, 1], findings=(GIVEN_WARNING(text=warning),)
    )
    monkeypatch.setattr(arguments, "read_range", lambda sheet: history)
    last_row = excel.calculate("=LDP_SUMMARY({7,1})")[-1]
    assert " ".join(last_row).strip() == f"Warning: {warning}" and len(last_row) == 3

    monkeypatch.setattr(functions, "FALL_FLAG", warning)
    flag = excel.calculate("=LDP_MOST_PRUDENT(E1:E3,F1:F3,0.51)")[2][1]
    assert flag.endswith(" ...") and warning.startswith(flag[:-4]) and len(flag) > 240


def test_a_history_in_every_shape(excel):
    excel.put("A30", [*map(list, zip(*HISTORY, strict=True))])
    excel.book.vba_get("Worksheets").vba_get("Add").vba_set("Name", "Data")
    excel.put("Data!A3", HISTORY)
    table = excel.book.sheet_named("Data").vba_get("ListObjects")
    table.vba_get("Add", [1, excel.range("Data!A3:C24"), None, 1]).vba_set("Name", "Firms")
    constant = "{" + ";".join(f"{n},{k}" for n, k in zip(*MOODYS, strict=True)) + "}"
    cells = ["A1:C22", "A2:C22", "B2:C22", "A1:C28", "A30:V32", "B31:V32"]
    for shape in (*(f"Sheet1!{c}" for c in cells), "Data!A:C", "Firms", "Firms[#All]", constant):
        found = excel.calculate(f"=LDP_NEUTRAL_BAYES({shape},0.1,0.18,0.6)", "Sheet1!Z1")
        assert found == pytest.approx(0.0015406979, abs=5e-11), shape
    whole_columns = excel.calculate("=LDP_UPPERBOUND(Data!B:B,Data!C:C,0.9)", "Sheet1!Z1")
    assert whole_columns == ldp.upper_bound(*MOODYS, 0.9)


def test_grades_with_headings_and_year_by_year(excel):
    excel.put("H1", [["Obligors", "Defaults"], *map(list, zip(N, K, strict=True))])
    found = excel.calculate("=LDP_MOST_PRUDENT(H:H,I:I,0.5)")
    assert [round(100 * pd, 2) for pd, _ in found] == [0.83, 0.95, 0.23]
    found = excel.calculate("=LDP_MOST_PRUDENT({100,90;50,40},{0,0;1,2},0.9,0.12,0.3)")
    expected = ldp.most_prudent([[100, 90], [50, 40]], [[0, 0], [1, 2]], 0.9, 0.12, 0.3)
    assert [pd for pd, _ in found] == list(expected)


FAILURES = {
    "LDP_UPPERBOUND(1000,1,90)": ("#NUM!", "give 0.9"),
    "LDP_UPPERBOUND(1000,1,0.9,0.99)": ("#NUM!", "0.95"),
    "LDP_UPPERBOUND(1000,1,0.9,H9)": ("#VALUE!", "rho is blank"),
    'LDP_UPPERBOUND(1000,1,0.9,"")': ("#VALUE!", "rho is blank"),
    'LDP_UPPERBOUND(1000,1,"high")': ("#VALUE!", "high"),
    "LDP_UPPERBOUND(1000,1,0.9,TRUE)": ("#VALUE!", "rho"),
    "LDP_UPPERBOUND(B2:B22,C2:C21,0.9)": ("#VALUE!", "21"),
    "LDP_MOST_PRUDENT(E1:E3,F1:F2,0.9)": ("#VALUE!", "3"),
    "LDP_COHORT_BOUND(100,2.9,5,0.9)": ("#NUM!", "2.9"),
    "LDP_EXPERT_BAYES(A1:C22,0.001,0.001)": ("#NUM!", "1.2 to 100 times"),
    "LDP_RISK_WEIGHT(0)": ("#NUM!", "0.1 bps"),
    "LDP_BINOMIAL_TEST(B2:B22,C2:C21,0.001)": ("#VALUE!", "21"),
    "LDP_AVERAGE_SD(A2:B22,0.001)": ("#VALUE!", "(year, n, k)"),
    "LDP_AVERAGE_SD(A1:A22,0.001)": ("#VALUE!", "headed 'Year'"),
    "LDP_JEFFREYS_TEST(5,6,INDEX(LDP_ML({100,1}),1))": ("#NUM!", "more than the 5"),
    "LDP_NAIVE({10,11})": ("#NUM!", "11"),
    "LDP_NAIVE((A1:C3,A5:C7))": ("#VALUE!", "separate ranges"),
    "LDP_NAIVE(J1:K2)": ("#N/A", "passed on"),
    "LDP_UPPERBOUND(1/0,1,0.9)": ("#DIV/0!", "Argument 1"),
    "2*LDP_BASEL_CORRELATION(-1)": ("#NUM!", "pd is -1"),
    "1/0": ("#DIV/0!", "no LDP formula"),
}


def test_bad_input_gives_a_real_error_and_a_reason_that_outlives_the_server(excel):
    excel.put("J1", [[10, 0], [10, 0]])
    excel.put("K2", "=NA()")
    for formula, (error, words) in FAILURES.items():
        assert excel.calculate(f"={formula}") == error, formula
        assert excel.calculate("=ISERROR(Z1)", "Y1") is True
        excel.system.kill()
        excel.load_vba()
        assert words in excel.calculate("=LDP_WHY(Z1)", "Y2"), formula
    assert excel.calculate("=LDP_WHY(A1)", "Y2") == "That cell shows no error."
    assert excel.messages == []


def test_spills_cross_the_vba_with_an_error_in_single_cells(excel):
    excel.put("H1", [["PD"], [0.001], ["=1/0"], [7], [0.02]])
    found = excel.calculate("=LDP_RISK_WEIGHT(H:H,{0.4,0.45})")
    low, high = ([ldp.risk_weight(pd, lgd) for lgd in (0.4, 0.45)] for pd in (0.001, 0.02))
    assert found == [low, ["#DIV/0!"] * 2, ["#NUM!"] * 2, high]
    assert "passed on" in excel.calculate("=LDP_WHY(Z2)", "Y1")
    assert "pd is 7" in excel.calculate("=LDP_WHY(AA3)", "Y1")


def test_a_row_spills_and_so_does_a_formula_on_anothers_spill(excel):
    found = excel.calculate("=LDP_UPPERBOUND(1000,1,{0.9,90})")
    assert found == [[ldp.upper_bound(1000, 1, 0.9), "#NUM!"]]
    excel.put("H2", [[100, 0], [400, 1], [300, 2]])
    found = excel.calculate("=LDP_SCALE_PDS(H1:H4,LDP_MOST_PRUDENT(H1:H4,I1:I4,0.9),0.003)", "P1")
    pds = ldp.scale_pds(N, ldp.most_prudent(N, [0, 1, 2], 0.9), 0.003)
    assert found == column(["", *pds])


def test_what_is_not_identified_is_not_available(excel):
    assert excel.calculate("=LDP_ML({100,1})")[0][:3] == [pytest.approx(0.01), "#N/A", "#N/A"]
    assert "do not identify" in excel.calculate("=LDP_WHY(AB1)", "Y2")


def test_a_formula_follows_its_cells_and_repeats_are_cached(excel):
    declarations.remembered.cache_clear()
    excel.put("Z1", "=LDP_UPPERBOUND(E1,F1,0.9)")
    assert excel.calculate("=LDP_UPPERBOUND(100,0,0.9)", "Z2") == excel.read("Z1")
    assert declarations.remembered.cache_info()[1:] == (1, declarations.CACHED_CALLS, 1)
    excel.put("F1", 1)
    assert excel.calculate("=LDP_UPPERBOUND(E1,F1,0.9)") == ldp.upper_bound(100, 1, 0.9)


@pytest.mark.parametrize("hidden", [False, True])
def test_opening_describes_every_function_and_starts_nothing(excel, hidden):
    excel.refuses_hidden_addin = hidden
    excel.event("Workbook_Open")
    assert excel.described == {
        name: (function.help, tuple(p.help for p in function.parameters))
        for name, function in DECLARED.items()
    }
    assert excel.addin.vba_get("IsAddin") and excel.system.starts == []


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ({"refusal": "Access is denied"}, "Access is denied"),
        ({"has_dll": False}, "cannot be loaded"),
        ({"settings": {}}, "not set up"),
    ],
)
def test_a_server_that_cannot_start_is_tried_and_explained_once(excel, broken, words):
    vars(excel.system).update(broken)
    cells = "Z1:Z100" if "refusal" in broken else "Z1:Z3"
    excel.put(cells, "=LDP_UPPERBOUND(1000,1,0.9)")
    assert {value for (value,) in excel.read(cells)} == {"#VALUE!"}
    (message,) = excel.messages
    assert words in message and "doctor" in message and len(excel.system.starts) <= 1
    assert words in excel.calculate("=LDP_WHY(Z2)", "Y1")


def test_a_failed_start_is_tried_again_after_half_a_minute(excel):
    excel.system.refusal = "Access is denied"
    assert excel.calculate("=LDP_NAIVE({100,1})") == "#VALUE!"
    excel.system.refusal = ""
    excel.seconds += 29
    assert excel.calculate("=LDP_NAIVE({100,2})") == "#VALUE!"
    excel.seconds += 2
    assert excel.calculate("=LDP_NAIVE({100,3})") == 0.03 and len(excel.system.starts) == 2


def test_one_server_serves_all_workbooks_and_is_restarted(excel):
    assert excel.calculate("=LDP_NAIVE({100,1})") == 0.01
    excel.app.add_workbook()
    excel.book.active_sheet.vba_set("Name", "xlwings.conf")
    excel.put("A1", [["Interpreter_Win", r"C:\other\python.exe"], ["PYTHONPATH", r"C:\other"]])
    assert excel.calculate("=LDP_NAIVE({100,2})") == 0.02 and len(excel.system.starts) == 1
    excel.system.kill()
    assert excel.calculate("=LDP_NAIVE({100,3})") == 0.03
    assert excel.system.starts == ["pythonw.exe 1"] * 2 and excel.messages == []


def test_an_addin_of_another_version_is_refused(excel, monkeypatch):
    monkeypatch.setattr("xl_ldp.excel.greeting.__version__", "9.9")
    assert excel.calculate("=LDP_NAIVE({100,1})") == "#VALUE!"
    assert "Python has xl-ldp 9.9" in excel.messages[0]
