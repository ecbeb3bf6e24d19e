"""Workbooks that users saved with an earlier release, and names that could hide a function."""

import shutil

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support import printed
from tests.support.tools import ROOT
from tests.support.workbooks import alter, cell_of, inputs_in
from tests.workbook.renew import SAVED
from xl_ldp.documents.writing import write_pdf
from xl_ldp.excel.functions import DECLARED
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.inputs import INPUT_NAMES
from xl_ldp.workbook.sheets import workings
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import OUTPUT_TABLES

RECORDS = ROOT / "workbook" / "rating-events.csv"  # its review has almost every name
LITERAL = SAVED / "format-1-literal.xlsx"  # with rows D and NR, numbered grades and a subtotal


def test_no_defined_name_hides_a_worksheet_function(tmp_path):
    last = tmp_path / "last.xlsx"
    ldp.run_study(RECORDS, until=2021, monte_carlo=False, workbook=last)
    more = {"benchmark": ROOT / "workbook" / "benchmark.csv", "monte_carlo": False}
    ldp.run_study(RECORDS, previous=last, workbook=tmp_path / "new.xlsx", **more)
    names = {name.upper() for name in openpyxl.load_workbook(tmp_path / "new.xlsx").defined_names}
    ours = [*INPUT_NAMES, *(table.name for table in OUTPUT_TABLES)]
    assert {name.upper() for name in ours} - names <= {"LDP_BACKTEST_TABLE"}
    functions = {*DECLARED, "LDP_WHY", *(f"LDP_{name}" for name in ldp.__all__)}
    assert "LDP_SUMMARY" in functions and not names & {name.upper() for name in functions}


def test_a_newer_format_is_refused(report):
    alter(report, "Record!B5", FORMAT_VERSION + 1)
    with pytest.raises(ldp.InputError, match="Install the newer xl-ldp"):
        inputs_in(report)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_workbook_saved_in_each_format_still_opens_whole(version):
    path = SAVED / f"format-{version}.xlsx"
    inputs = inputs_in(path)
    assert [history.describe() for history in inputs.reading.histories] == [
        "Firms: 3 years (2019 to 2021), 3 grades, 1,435 obligor-years, 15 defaults",
        "Fictitious portfolio: 8 years (2003 to 2010), 1,000 obligor-years, 1 default",
    ]
    assert (inputs.settings(True).rho, inputs.fields["source"]) == (0.2, "Invented, for tests.")
    assert len(inputs.entries) == {1: 0, 2: 5, 3: 5, 4: 5}[version]
    assert verify_report(path).differences == []


def test_format_1_is_verified_with_its_inputs_taken_literally():
    outcome = verify_report(LITERAL)
    assert outcome.differences == [] and outcome.cells > 1000


@pytest.mark.parametrize(
    "address",
    [
        *("Summary!B13", "Results!E20", "Grades!G26", "Evidence!E6", "Years!F7", "Checks!E8"),
        *("Chart data!O7", "Inputs!E7", "Settings!B5"),
    ],
)
def test_verify_names_an_altered_cell_of_format_1(tmp_path, address):
    path = shutil.copy(LITERAL, tmp_path / "old.xlsx")
    alter(path, address, 0.5 if address.startswith("Settings") else 7)
    (difference,) = verify_report(path).differences
    assert difference.startswith(f"{address} is ")


def test_format_1_goes_on_in_the_present_format_with_all_its_inputs(tmp_path):
    before = LITERAL.read_bytes()
    results = ldp.run_study(LITERAL, monte_carlo=False, workbook=tmp_path / "new.xlsx")
    old, new = inputs_in(LITERAL), inputs_in(tmp_path / "new.xlsx")
    assert (old.format_version, new.format_version) == (1, FORMAT_VERSION)
    assert (new.grid, new.fields) == (old.grid, old.fields) and len(old.fields) == 10
    assert [result.calibration.floor for result in results.portfolios] == [0.0003] * 2
    assert verify_report(tmp_path / "new.xlsx").differences == [] and LITERAL.read_bytes() == before


def test_a_later_release_with_other_rules_verifies_and_prints_a_signed_report(report, monkeypatch):
    monkeypatch.setattr("xl_ldp.workbook.saved.report.__version__", "9.0.0")
    monkeypatch.setattr("xl_ldp.study.verdict.rules.CRISIS", {1990})
    monkeypatch.setattr("xl_ldp.study.verdict.rules.MIN_YEARS", 20)
    monkeypatch.setattr("xl_ldp.study.batch.available_workers", lambda: 1)
    outcome = verify_report(report)
    assert outcome.differences == [] and "not its findings and prose" in outcome.note
    text = printed.text(write_pdf(report).path)
    assert "2011 was one." in text and "the verdict would be review" in text
    alter(report, cell := cell_of(report, workings.FACTS, "obligors", 2), 7)
    assert [line.partition(" is ")[0] for line in verify_report(report).differences] == [cell]
