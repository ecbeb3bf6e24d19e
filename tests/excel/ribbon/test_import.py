"""Import data, through the built add-in's VBA."""

import openpyxl

from tests.support.samples import GRADED
from xl_ldp.excel import folders

SITE = "https://bank.example/sites/risk"


NO = 7


def test_import_fills_an_empty_template_and_overwrites_nothing(excel, tmp_path):
    (tmp_path / "firms.csv").write_text(GRADED)
    (tmp_path / "rates.csv").write_text("year,default rate\n2001,0.1%\n2002,0.2%\n")
    excel.files += [False, *(str(tmp_path / f"{name}.csv") for name in ("rates", "firms", "firms"))]
    excel.press("ldpEmpty")
    book = excel.book
    excel.app.answer_dialogs(NO)  # to settling the refusal on the sheet Reading
    for _ in range(3):
        excel.press("ldpImport")
    refusal, what_was_read = excel.messages
    assert "rates.csv" in refusal and "1,435 obligor-years, 15 defaults" in what_was_read
    assert excel.book is book and excel.read("Inputs!A6:E6") == [["firms", "BB", 2019, 80, 0]]
    excel.press("ldpImport")
    assert excel.book is not book and excel.read("Inputs!D6") == 80


def test_a_workbook_on_the_web_is_imported_through_excel(excel, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Year", "Obligors", "Defaults"], [2020, 100, 1], [2021, 110, 2]):
        book.active.append(row)
    book.save(tmp_path / "our firms.xlsx")
    excel.web[f"{SITE}/our%20firms.xlsx"] = tmp_path / "our firms.xlsx"
    excel.files += [f"{SITE}/firms.csv", *[f"{SITE}/our%20firms.xlsx"] * 2]
    excel.book.vba_get("Close", [False])
    excel.press("ldpImport")
    assert "firms.csv is on the web" in excel.messages[-1]
    excel.press("ldpImport")
    assert excel.read("Inputs!A7:E7") == [["our firms", None, 2021, 110, 2]]
    assert excel.application.workbooks_.books == [excel.book] and excel.state["EnableEvents"]
    assert not list(folders.scratch_folder().iterdir())
    excel.application.workbooks_.Open(str(tmp_path / "our firms.xlsx"))
    excel.press("ldpImport")
    assert excel.messages[-1].startswith("Close our firms.xlsx")


def import_text(excel, tmp_path, text, *answers):
    (tmp_path / "banks.csv").write_text(text.replace("|", "\n"))
    excel.files.append(str(tmp_path / "banks.csv"))
    excel.app.answer_dialogs(*answers)
    excel.press("ldpImport")


def test_an_empty_template_gets_the_guesses_and_the_assigned_pds_too(excel, tmp_path):
    excel.press("ldpEmpty")
    book = excel.book
    import_text(excel, tmp_path, "year,heads,defaults,Assigned PD|2019,400,1,0.002")
    assert excel.book is book and "Guess: Took 'heads' for the obligors" in excel.messages[0]
    (row,) = excel.read("Reading!B6:C6")
    assert row[0] == "guess" and "'heads'" in row[1]
    assert excel.read("Scale!A6:C6") == [["banks", None, 20]]


def test_the_user_may_decline(excel, tmp_path):
    excel.press("ldpEmpty")
    import_text(excel, tmp_path, "year,obligors,defaults|2019,400,1", NO)
    import_text(excel, tmp_path, "year,obligors,customers,defaults|2019,400,450,1", NO)
    assert "ambiguous" in excel.messages[1] and "--column" not in excel.messages[1]
    assert excel.read("Inputs!A6") is None and excel.read("Reading!C6") is None


def test_a_template_of_format_1_is_not_filled(excel, tmp_path):
    excel.press("ldpEmpty")
    book = excel.book
    book.names_.vba_get("Item", ["ldp_reading_table"]).vba_get("Delete")
    import_text(excel, tmp_path, "year,heads,defaults|2019,400,1")
    assert excel.book is not book and excel.read("Reading!B6") == "guess"
