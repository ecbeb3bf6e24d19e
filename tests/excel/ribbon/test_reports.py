"""Save report, through the built add-in's VBA."""

import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.support.excel.members import MANUAL, XLSM
from tests.support.workbooks import cells, inputs_in
from xl_ldp.excel import functions
from xl_ldp.excel.ribbon import examples, report_commands

YES, NO = 6, 7


@pytest.fixture
def spilling(excel):
    """Three PDs that spill from L5 of a sheet of the user's. Their mean is 0.004."""
    excel.press("ldpFictitious")
    excel.book.vba_get("Worksheets").vba_get("Add").vba_set("Name", "Jo's own")
    excel.put("L5", "=LDP_QMM({100;100;100},0.004,0.4)")
    return excel


def save(excel, path):
    """Without results, and so after a question. Gives the last message."""
    excel.files.append(str(path))
    excel.app.answer_dialogs(YES, YES)
    excel.press("ldpReport")
    return excel.messages[-1]


def test_examples_are_live_and_a_report_freezes_them(excel, tmp_path):
    excel.press("ldpFictitious")
    book, state, report = excel.book, excel.state, tmp_path / "report.xlsx"
    excel.press("ldpExamples")
    assert excel.book is book and book.active_sheet.name == "LDP examples"
    formulas = examples.formulas()
    assert {text[1:].partition("(")[0] for _, text in formulas} == functions.DECLARED.keys()
    shown = {text: excel.read(place.partition(":")[0]) for place, text in formulas}
    assert [t for t, value in shown.items() if str(value)[0] == "#"] == [
        "=LDP_UPPERBOUND(1000,1,90)"
    ]

    excel.files.append(str(report))
    excel.app.answer_dialogs(NO, YES)  # there are no results: save anyway?
    excel.press("ldpReport")
    assert not report.exists()
    excel.press("ldpReport")
    assert excel.messages[-1] == f"The report is saved as {report}." and excel.state == state
    saved = cells(report, values=False)
    assert saved["LDP examples!F5"] == pytest.approx(0.0194112, abs=5e-8)
    assert saved["LDP examples!H11"] == pytest.approx(0.4278, abs=5e-5)  # a spilled cell
    assert not [at for at, text in saved.items() if "=LDP_" in str(text) and "!E" not in at]
    assert not [part for part in zipfile.ZipFile(report).namelist() if "vba" in part]
    assert inputs_in(report).reading.histories[0].counts.defaults == 1
    assert excel.range("LDP examples!F5", book).vba_get("HasFormula")


def test_a_report_replaces_no_file_unasked(excel, tmp_path):
    excel.press("ldpFictitious")
    excel.press("ldpEstimate")
    excel.wait()
    (tmp_path / "old.xlsx").write_text("precious")
    excel.files += [str(tmp_path / "old.xlsx"), str(tmp_path / "missing" / "new.xlsx")]
    excel.app.answer_dialogs(NO)
    excel.press("ldpReport")
    assert "Replace it?" in excel.messages[-1] and (tmp_path / "old.xlsx").read_text() == "precious"
    excel.press("ldpReport")
    assert "missing" in excel.messages[-1] and "saved as" not in excel.messages[-1]


def test_references_to_a_spill_outlive_its_formula(spilling, tmp_path):
    excel, report = spilling, tmp_path / "report.xlsx"
    excel.book.names_.vba_get("Add", ["curve", "='Jo''s own'!$L$5#"])
    excel.put("A1", "=SUM(L5#)")
    excel.put("A2", '=IFERROR(SUM($L$5#),0)+LEN("L5#")')
    excel.put("A3", "=SUM(curve)")
    excel.put("Inputs!H1", "=2*'Jo''s own'!L5#")
    excel.put("Inputs!L5", "=SEQUENCE(2)")
    excel.put("Inputs!H9", "=SUM(L5#)")
    assert save(excel, report) == f"The report is saved as {report}."
    values, formulas = cells(report), cells(report, values=False)
    assert [values[f"Jo's own!A{row}"] for row in (1, 2, 3)] == pytest.approx([0.012, 3.012, 0.012])
    assert formulas["Jo's own!A2"] == '=IFERROR(SUM($L$5:$L$7),0)+LEN("L5#")'
    assert values["Inputs!H3"] == 2 * values["Jo's own!L7"] and values["Inputs!H9"] == 3


def test_validations_and_conditional_formats_outlive_a_spill(tmp_path):
    finished, report = tmp_path / "finished.xlsx", tmp_path / "report.xlsx"
    with xlsxwriter.Workbook(finished) as book:
        other, own = book.add_worksheet("Other"), book.add_worksheet("Jo's R&D")
        spill = "_xlfn.ANCHORARRAY($L$5)"
        own.data_validation("A1", {"validate": "list", "source": f"={spill}"})
        own.conditional_format("B1", {"type": "formula", "criteria": f"=B1<MAX({spill})"})
        other.data_validation("A1", {"validate": "list", "source": f"={spill}"})
        elsewhere = "=_xlfn.ANCHORARRAY('Jo''s R&D'!$L$5)"
        other.data_validation("A2", {"validate": "list", "source": elsewhere})
    report_commands.place(str(finished), str(report), "Jo's R&D!$L$5:$L$7\n")
    other, own = openpyxl.load_workbook(report).worksheets
    assert own.data_validations.dataValidation[0].formula1 == "$L$5:$L$7"
    assert next(iter(own.conditional_formatting)).rules[0].formula == ["B1<MAX($L$5:$L$7)"]
    sources = [rule.formula1 for rule in other.data_validations.dataValidation]
    assert sources == [spill, "'Jo''s R&D'!$L$5:$L$7"]


def test_a_new_workbook_in_the_users_own_default_format(spilling, tmp_path):
    spilling.book.vba_set("FileFormat", XLSM)
    assert save(spilling, tmp_path / "report.xlsx").startswith("The report is saved")


def test_links_that_are_left_are_named(spilling, tmp_path):
    spilling.book.links = [r"S:\Risk\counts.xlsx"]
    message = save(spilling, tmp_path / "report.xlsx")
    assert message.startswith("The report is saved") and r"S:\Risk\counts.xlsx" in message


def test_a_copy_that_would_break_is_refused(spilling, tmp_path):
    excel, report, state = spilling, tmp_path / "report.xlsx", spilling.state
    excel.book.names_.vba_get("Add", ["corner", "='Jo''s own'!$L$5"])
    excel.put("A1", "=1/0")
    excel.put("B2", "=SUM(corner#)")
    assert excel.read("A1") == "#DIV/0!" and excel.read("B2") == pytest.approx(0.012)
    assert save(excel, report).startswith("The report was not saved. Jo's own!B2 would show")
    excel.put("B2", 0)
    excel.book.names_.vba_get("Add", ["rate", "=LDP_NAIVE({100,1})"])
    assert "not saved. The name rate calls an LDP function" in save(excel, report)
    assert not report.exists() and excel.state == state
    assert len(excel.application.workbooks_.books) == 2


def test_manual_calculation_is_neither_disturbed_nor_passed_on(spilling, tmp_path):
    excel, report = spilling, tmp_path / "report.xlsx"
    excel.read("L5")
    excel.application.vba_set("Calculation", MANUAL)
    excel.calculated_everything, state = False, excel.state
    assert "press F9 and save the report again" in save(excel, report)
    assert not excel.calculated_everything and excel.state == state
    saved = openpyxl.load_workbook(report).calculation
    assert saved.calcMode != "manual" and saved.calcOnSave is not False


def test_a_report_for_the_web_is_saved_by_excel(spilling, tmp_path):
    address = "https://bank.example/sites/risk/PD report.xlsx"
    report = spilling.web[address] = tmp_path / "uploaded.xlsx"
    assert save(spilling, address) == f"The report is saved as {address}."
    assert "it will be replaced" in spilling.messages[-2]
    assert isinstance(cells(report, values=False)["Jo's own!L5"], float)
    assert openpyxl.load_workbook(report).calculation.calcMode != "manual"


def test_a_sensitivity_label_reaches_the_report(tmp_path):
    """Either as a part of the package, or as the encryption of the whole file."""
    finished, report = tmp_path / "finished.xlsx", tmp_path / "report.xlsx"
    with zipfile.ZipFile(finished, "w") as package:
        package.writestr("docMetadata/LabelInfo.xml", "<labelList/>")
    report_commands.place(str(finished), str(report), None)
    assert zipfile.ZipFile(report).read("docMetadata/LabelInfo.xml") == b"<labelList/>"
    finished.write_bytes(bytes.fromhex("D0CF11E0A1B11AE1") + b"encrypted")
    report_commands.place(str(finished), str(report), None)
    assert report.read_bytes() == finished.read_bytes()
