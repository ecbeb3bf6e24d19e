"""Estimate, Run Monte Carlo and Cancel, through the built add-in's VBA."""

import os
import re
import shutil
import time

import pytest

import xl_ldp as ldp
from tests.support.samples import GRADED, ODD_BATCH, ODD_NAMES
from tests.support.workbooks import assert_same, cells, inputs_in
from tests.workbook.renew import SAVED
from xl_ldp.excel import folders
from xl_ldp.excel.ribbon import run_commands
from xl_ldp.workbook.sheets.audit.record import USED
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import OUTPUT_TABLES


@pytest.fixture
def excel(excel):
    excel.press("ldpFictitious")
    excel.put("ldp_runs", 4)
    excel.put("ldp_draws", 256)
    return excel


@pytest.fixture
def estimated(excel):
    """With earlier results, and another rho entered since."""
    excel.press("ldpEstimate")
    excel.wait()
    excel.put("ldp_rho", 0.24)
    return excel


def results(excel, book=None):
    names = (table.name for table in OUTPUT_TABLES if table is not USED)
    return [excel.read(name, book) for name in names]


def headline(excel, book=None):
    return excel.read("ldp_summary_table", book)[1][1] / 1e4


def expected(rho):
    return pytest.approx(ldp.neutral_bayes([125] * 8, [0] * 7 + [1], 0.1, rho, 0.6))


def start_long_run(excel):
    excel.put("ldp_runs", 64)
    excel.put("ldp_draws", 65536)
    excel.press("ldpMonteCarlo")
    excel.tick()
    assert excel.state["StatusBar"].startswith("xl-ldp: 0% done")
    return run_commands._current[0].job.process


def is_gone(process):
    with pytest.raises(ProcessLookupError):
        os.kill(process.pid, 0)
    return True


def test_results_reach_the_workbook_that_started_the_run(excel):
    book, before = excel.book, excel.state
    excel.press("ldpMonteCarlo")
    excel.press("ldpEmpty")
    assert excel.calculate("=LDP_NAIVE({100,1})") == 0.01 and excel.timers
    excel.wait()
    assert excel.messages[0].startswith(f"The results are in {book.name}")
    assert headline(excel, book) == expected(0.18)
    exact, mean, deviation = excel.read("ldp_results", book)[-1][4:7]
    assert 0 < deviation < exact / 50 and mean == pytest.approx(exact, abs=10 * deviation)
    assert excel.read("ldp_status", book) == "Results match the inputs."
    assert excel.read("ldp_status").startswith("No results yet") and excel.state == before


def _is_optional(place):
    """The Summary's links, and the formulas for charts, depend on which sheets there were."""
    return re.fullmatch(r"Summary![B-G][89]|Workings!(B[P-Z]|C[ABP-Z]|D[A-O])\d+", place)


@pytest.mark.parametrize("data", [GRADED, ODD_BATCH], ids=["grades", "odd names"])
def test_the_ribbon_and_the_command_line_fill_the_same_cells(excel, tmp_path, data):
    (tmp_path / "data.csv").write_text(data, "utf-8")
    excel.files += [str(tmp_path / "data.csv"), str(tmp_path / "ribbon.xlsx")]
    excel.press("ldpImport")
    # Only a template has this table while it is empty, and the Record would list it.
    excel.book.names_.vba_get("Item", ["ldp_benchmark_counts"]).vba_get("Delete")
    simulated = data is GRADED
    excel.put("ldp_runs", 4)
    excel.put("ldp_draws", 256)
    excel.press("ldpMonteCarlo" if simulated else "ldpEstimate")
    excel.wait()
    excel.press("ldpReport")
    direct = tmp_path / "direct.xlsx"
    ldp.run_study(tmp_path / "data.csv", workbook=direct, monte_carlo=simulated, runs=4, draws=256)
    wanted, found = cells(direct, values=False), cells(tmp_path / "ribbon.xlsx", values=False)
    if simulated:
        assert excel.book.sheet_named("Grades").vba_get("Visible") == -1
    else:
        found = {place: value for place, value in found.items() if not place.startswith("Grades!")}
        assert [row[0] for row in excel.read("ldp_summary_table")[1:]] == ODD_NAMES
    found = {
        p: value
        for p, value in found.items()
        if not p.startswith(("Back-tests!", "Change!", "Benchmark"))
    }
    found, wanted = (
        {p: v for p, v in each.items() if not _is_optional(p)} for each in (found, wanted)
    )
    del wanted["Record!B8"], found["Record!B8"]  # the time
    assert_same(found, wanted, rel=1e-12)
    assert verify_report(tmp_path / "ribbon.xlsx").differences == []


def test_inserted_rows_and_an_own_sheet(excel, tmp_path):
    for rows in ("Inputs!8:9", "Settings!2:3", "Results!3:4", "Workings!3:4", "Margins!2:2"):
        excel.range(rows).vba_get("Insert")
    excel.book.vba_get("Worksheets").vba_get("Add").vba_set("Name", "Mine")
    excel.put("Mine!A1", [["my", "notes"]])
    excel.put("Checks!M8", "beside the table")
    excel.press("ldpEstimate")
    excel.wait()
    assert headline(excel) == expected(0.18) and "passes all" in excel.read("ldp_checked")
    assert excel.read("Mine!A1:B1") == [["my", "notes"]]
    assert excel.read("Checks!M8") == "beside the table"
    excel.files.append(str(tmp_path / "edited.xlsx"))
    excel.press("ldpReport")
    assert verify_report(tmp_path / "edited.xlsx").differences == []


def test_entries_typed_in_excel_reach_the_final_pd_and_the_back_tests(excel):
    name = "Fictitious portfolio"
    excel.put("Portfolios!A6", [[name, "sovereign", 0.24]])
    excel.put("Margins!A6", [[name, "A", 2.0, None, "'=1+1"]])
    excel.put("Scale!A6", [[name, None, 80.0]])
    excel.press("ldpEstimate")
    excel.wait()
    assert headline(excel) - 0.0002 == expected(0.24) and "verdict: pass" in excel.messages[-1]
    assert "=1+1" in [row[-1] for row in excel.read("ldp_calibration_table")]
    assert excel.book.sheet_named("Back-tests").vba_get("Visible") == -1
    assert excel.read("ldp_status") == "Results match the inputs."
    assert "passes all" in excel.read("ldp_checked")
    excel.put("Margins!C6", 3)
    assert "out of date" in excel.read("ldp_status")


def test_a_long_reason_arrives_whole(excel):
    reason = "The rating process changed in 2008. " * 12 + "End"
    excel.put("Margins!A6", [["Fictitious portfolio", "A", 2.0]])
    excel.put("Margins!E6", reason)
    excel.press("ldpEstimate")
    excel.wait()
    assert reason in [row[-1] for row in excel.read("ldp_calibration_table")], excel.messages


def test_a_format_1_workbook_stays_as_it_is_and_goes_on_in_a_new_one(excel, tmp_path):
    path = shutil.copy(SAVED / "format-1.xlsx", tmp_path / "old.xlsx")
    excel.application.vba_get("Workbooks").vba_get("Open", [str(path)])
    old, names = excel.book, ("ldp_summary", "ldp_results", "ldp_record")
    before = [excel.read(name) for name in names]
    excel.press("ldpEstimate")
    excel.wait()
    (carried,) = folders.rescue_folder().iterdir()
    assert "earlier format" in excel.messages[-1] and excel.book.name == carried.name
    assert [excel.read(name, old) for name in names] == before
    new, kept = inputs_in(carried), inputs_in(path)
    assert (new.format_version, new.grid, new.fields) == (4, kept.grid, kept.fields)
    assert excel.read("ldp_summary_table")[2][1] / 1e4 == expected(0.2)


def test_bad_input_starts_no_run(excel):
    excel.put("Inputs!E7", 2.5)
    excel.press("ldpEstimate")
    assert "Inputs!E7" in excel.messages[0] and not excel.timers
    excel.app.add_workbook()
    excel.press("ldpMonteCarlo")
    assert "not an xl-ldp workbook" in excel.messages[1] and not excel.timers


def test_a_second_click_then_cancel(estimated):
    excel, before = estimated, results(estimated)
    process = start_long_run(excel)
    excel.press("ldpMonteCarlo")
    assert "already going" in excel.messages[-1] and len(excel.timers) == 1
    excel.press("ldpCancel")
    assert "cancelled" in excel.messages[-1] and is_gone(process) and not excel.timers
    assert results(excel) == before and excel.state["StatusBar"] is False
    excel.press("ldpCancel")
    assert excel.messages[-1] == "No run is going."


@pytest.mark.parametrize("victim", ["run", "server"])
def test_a_killed_run_says_so_and_changes_nothing(estimated, victim):
    excel, before = estimated, results(estimated)
    process = start_long_run(excel)
    (process if victim == "run" else excel.system).kill()
    excel.wait()
    assert excel.messages[-1].startswith("The run failed, and no result has changed.")
    assert results(excel) == before and excel.state["StatusBar"] is False


def test_a_run_outlives_a_closing_that_is_cancelled(excel):
    excel.press("ldpEstimate")
    excel.event("Workbook_BeforeClose", False)
    excel.wait()
    assert excel.messages[-1].startswith("The results are in") and headline(excel) == expected(0.18)


@pytest.mark.parametrize("during", ["poll", "ClearContents"])
def test_esc_stops_neither_the_timer_nor_the_writing(estimated, during):
    excel, state = estimated, estimated.state
    excel.press("ldpEstimate")
    excel.escape_at = during
    excel.wait()
    assert headline(excel) == expected(0.24) and excel.state == state


@pytest.mark.parametrize("refuses_timers", [False, True])
def test_results_wait_while_protected_view_is_active(excel, refuses_timers):
    book = excel.book
    excel.event("Workbook_Open")
    excel.press("ldpEstimate")
    while run_commands._current[0].job.outcome is None:
        time.sleep(0.1)
    excel.application.active_book, excel.in_protected_view = None, True
    excel.refuses_timers = refuses_timers
    excel.tick()
    assert excel.messages == [] and len(excel.timers) == (not refuses_timers)
    excel.in_protected_view = excel.refuses_timers = False
    book.Activate()
    assert len(excel.timers) == 1
    excel.wait()
    assert excel.messages[-1].startswith("The results are in") and headline(excel) == expected(0.18)


def test_inputs_changed_during_the_run(excel):
    excel.press("ldpEstimate")
    excel.put("Inputs!E7", 3)
    excel.wait()
    assert "changed during the run" in excel.messages[-1] and headline(excel) == expected(0.18)
    assert "out of date" in excel.read("Summary!A3")


OBSTACLES = {
    "was closed": lambda excel: excel.book.vba_get("Close", [False]),
    "lost track": lambda excel: excel.load_vba(),
    "Checks is protected": lambda excel: excel.book.sheet_named("Checks").vba_get("Protect"),
    "overwrite your own cells in Results!K": lambda excel: excel.put("Results!L12", "mine"),
    "heading in Results!E5": lambda excel: excel.put("Results!E5", "mine"),
}


@pytest.mark.parametrize("words", OBSTACLES)
def test_results_that_cannot_be_written_are_rescued(estimated, words):
    excel, book, state = estimated, estimated.book, estimated.state
    excel.press("ldpMonteCarlo")
    OBSTACLES[words](excel)
    before = words == "was closed" or results(excel)
    excel.wait()
    (rescued,) = folders.rescue_folder().iterdir()
    assert words in excel.messages[-1] and str(rescued) in excel.messages[-1]
    assert excel.book.name == rescued.name and headline(excel) == expected(0.24)
    assert before is True or results(excel, book) == before
    assert excel.state == state


def test_a_write_that_fails_halfway_is_undone(estimated, monkeypatch):
    excel, book, before = estimated, estimated.book, results(estimated)
    excel.application.vba_set("Calculation", -4135)  # manual
    state, table = excel.state, run_commands.table

    def with_a_broken_formula(name):
        rows = table(name)
        return [*rows, ["=SUM(", *rows[0][1:]]] if name == "ldp_checks" else rows

    monkeypatch.setattr(run_commands, "table", with_a_broken_formula)
    excel.press("ldpEstimate")
    excel.wait()
    assert "Excel refused to write" in excel.messages[-1] and excel.state == state
    excel.application.vba_set("Calculation", -4105)
    assert results(excel, book) == before


def test_manual_calculation_stays_and_the_status_is_fresh(excel):
    excel.application.vba_set("Calculation", -4135)
    excel.press("ldpEstimate")
    excel.wait()
    assert excel.state["Calculation"] == -4135
    assert excel.read("Summary!A3") == "Results match the inputs."
