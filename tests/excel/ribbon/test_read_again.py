"""The sheet Reading's round trip, through the built add-in's VBA."""

import pytest

from tests.support.tools import ROOT
from xl_ldp.workbook.verify import verify_report

YES, NO = 6, 7
EVENTS = (ROOT / "tests" / "tables" / "records" / "cases" / "rating-events.csv").read_text()
RIVALS = "year,obligors,customers,defaults,PD\n2007,400,450,1,0.002\n2008,410,460,2,0.002\n"


@pytest.fixture
def imported(excel, tmp_path):
    def imported(text):
        (tmp_path / "banks.csv").write_text(text)
        excel.files.append(str(tmp_path / "banks.csv"))
        excel.press("ldpImport")
        excel.wait()
        return excel.book

    return imported


def choose(excel, table, text, value, column=4):
    """In the row that has this text."""
    (row,) = [index for index, cells in enumerate(excel.read(table), start=1) if text in cells]
    cell = excel.range(table).vba_get("Cells", [row, column])
    cell.vba_set("Value2", value)
    return f"Reading!{cell.vba_get('Address', [False, False])}"


def estimate(excel):
    excel.press("ldpEstimate")
    excel.wait()
    return excel.messages[-1]


def test_a_question_is_answered_on_the_sheet_and_all_else_is_kept(excel, imported, tmp_path):
    excel.press("ldpEmpty")
    template = excel.book
    excel.put("ldp_rho", 0.24)
    excel.put("ldp_source", "Our warehouse")
    excel.put("Margins!A6", [["banks", "A", None, 0.1, "Gaps"]])
    assert imported(RIVALS) is template and template.active_sheet.name == "Reading"
    assert "the reader has a question (Reading!C6)" in estimate(excel)
    choose(excel, "ldp_reading_table", "Take 'customers' for the number of obligors.", "yes")
    excel.press("ldpReadAgain")
    assert excel.book is not template and excel.read("Inputs!D6", template) is None
    assert excel.read("Inputs!D6:D7") == [[450], [460]]
    assert (excel.read("ldp_rho"), excel.read("ldp_source")) == (0.24, "Our warehouse")
    assert excel.read("Margins!E6") == "Gaps" and estimate(excel).startswith("The results are in")
    excel.files.append(str(tmp_path / "report.xlsx"))
    excel.press("ldpReport")
    assert not verify_report(tmp_path / "report.xlsx").differences


def test_an_edited_plan_gives_no_results_until_it_is_applied(excel, imported):
    imported(EVENTS.replace(",D", ",X"))
    choose(excel, "ldp_labels_table", "X", "default")
    estimate(excel)
    assert "have not been read under that plan" in excel.messages[-1]
    excel.press("ldpReadAgain")
    assert estimate(excel).startswith("The results are in")
    assert [(r[2], r[6]) for r in excel.read("ldp_reconciliation_table")[1:]] == [(4, 2), (3, 1)]
    choose(excel, "ldp_entries_table", "month", "'3")
    assert excel.read("ldp_status").startswith("Results are out of date")


def test_assigned_pds_follow_the_file_unless_they_were_typed(excel, imported):
    text = "book,year,obligors,defaults,Assigned PD\nA,2008,400,1,0.002\nB,2008,300,1,0.003\n"
    imported(text.replace("book", "portfolio"))
    excel.put("Scale!C7", 45.0)
    choose(excel, "ldp_columns_table", "Assigned PD", "ignore")
    excel.press("ldpReadAgain")
    assert excel.read("Scale!A6:C7") == [["B", None, 45]]


def test_the_file_is_sought_beside_the_workbook_and_else_asked_for(excel, imported, tmp_path):
    book = imported(EVENTS)
    (tmp_path / "moved").mkdir()
    moved = (tmp_path / "banks.csv").rename(tmp_path / "moved" / "banks.csv")
    excel.files.append(False)
    excel.press("ldpReadAgain")
    assert excel.book is book and not excel.files
    excel.files.append(str(moved))
    excel.press("ldpReadAgain")
    assert excel.book is not book and "not the same" not in excel.messages[-1]
    (tmp_path / "banks.csv").write_text(EVENTS + "c7,2018-01-01,A\n")
    excel.book.path = str(tmp_path)
    excel.put("Inputs!D6", 9.0)
    excel.press("ldpReadAgain")
    assert "not the same" in excel.messages[-1] and "not carried over" in excel.messages[-1]
    assert excel.read("ldp_reconciliation_table")[1][2] == 5


def test_a_failure_or_a_no_leaves_the_workbook_as_it_was(excel, imported):
    book = imported(EVENTS)
    cell = choose(excel, "ldp_entries_table", "sheets", "Ratings")
    before = excel.read("Reading!A1:G80"), excel.read("Inputs!A1:F20")
    excel.press("ldpReadAgain")
    assert cell in excel.messages[-1] and "no sheet 'Ratings'" in excel.messages[-1]
    assert (excel.read("Reading!A1:G80"), excel.read("Inputs!A1:F20")) == before
    choose(excel, "ldp_entries_table", "Ratings", "")
    excel.app.answer_dialogs(NO)
    excel.press("ldpReadAgain")
    assert excel.book is book and len(excel.application.workbooks_.books) == 2


def test_a_large_file_is_read_again_in_the_background(excel, imported):
    book = imported(EVENTS + "c6,2018-06-06,D\n" * 70_000)
    choose(excel, "ldp_entries_table", "first_year", "'2020")
    excel.press("ldpReadAgain")
    excel.press("ldpCancel")
    assert excel.book is book and excel.messages[-1] == "The import was cancelled."
    excel.press("ldpReadAgain")
    excel.wait()
    assert [row[1] for row in excel.read("ldp_reconciliation_table")[1:]] == [2020]


def test_a_refusal_can_be_settled_on_the_sheet(excel, imported):
    imported("year,obligors,cumulative defaults\n2008,400,1\n")
    assert "is cumulative" in excel.messages[0]
    choose(excel, "ldp_columns_table", "cumulative defaults", "number of defaults")
    excel.press("ldpReadAgain")
    assert excel.read("Inputs!E6") == 1


def test_the_book_follows_the_file_unless_it_was_typed(excel, imported, tmp_path):
    excel.press("ldpEmpty")
    imported("portfolio,year,obligors,defaults,EAD,Limit\nA,2008,400,1,70,90\nB,2008,300,1,50,60\n")
    assert excel.read("ldp_book_table")[1] == ["A", None, "2008", 400, 70]
    excel.put("Book!E7", 55.0)
    assert estimate(excel).startswith("The results are in")
    excel.files.append(str(tmp_path / "report.xlsx"))
    excel.press("ldpReport")
    assert not verify_report(tmp_path / "report.xlsx").differences
    choose(excel, "ldp_columns_table", "Limit", "exposure")
    excel.press("ldpReadAgain")
    assert [row[4] for row in excel.read("ldp_book_table")[1:]] == [90, 55]
