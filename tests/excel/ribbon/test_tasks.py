"""Yearly review, Save PDF and Proof, through the built add-in's VBA."""

import shutil

import pypdf
import pytest

import xl_ldp as ldp
from tests.support.figures import MOODYS, MOODYS_YEARS
from tests.workbook.renew import SAVED
from xl_ldp.excel import folders
from xl_ldp.excel.ribbon import run_commands
from xl_ldp.workbook.verify import verify_report

YES, NO = 6, 7
MOODYS_ROWS = [*zip(MOODYS_YEARS, *MOODYS, strict=True)]
NAMED = "<b>Банки & Łódź"


def data_file(path, rows, headings="year,obligors,defaults"):
    path.write_text("\n".join([headings, *(",".join(map(str, row)) for row in rows)]), "utf-8")
    return str(path)


def open_workbook(excel, path):
    excel.application.vba_get("Workbooks").vba_get("Open", [str(path)])
    return excel.book


def open_report(excel, folder, rows, headings="year,obligors,defaults"):
    source = data_file(folder / "last.csv", rows, headings)
    ldp.run_study(source, workbook=folder / "last.xlsx", monte_carlo=False, workers=1)
    return open_workbook(excel, folder / "last.xlsx")


def finish(excel, button, *files):
    excel.files += files
    excel.press(button)
    excel.wait()
    return excel.messages[-1]


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages).split())


def nothing_is_left(excel):
    files = [path for path in folders.scratch_folder().rglob("*") if path.is_file()]
    return not files and not excel.timers and excel.state["StatusBar"] is False


@pytest.fixture
def small(excel, tmp_path):
    return open_report(excel, tmp_path, [(year, 125, 0) for year in (2007, 2008)])


def test_a_review_opens_as_a_new_workbook_that_can_be_estimated_again(excel, tmp_path):
    """Moody's final PD is 15.6720 bps up to 2008, and 15.4070 bps up to 2010."""
    last = open_report(excel, tmp_path, MOODYS_ROWS[:-2])
    excel.put("ldp_source", "Typed, and never saved")
    before = excel.read("ldp_summary_table")
    message = finish(excel, "ldpReview", data_file(tmp_path / "new.csv", MOODYS_ROWS[-2:]))
    assert "Final PD 15.41 bps" in message and "Last year's final PD was 15.67 bps" in message
    assert excel.book is not last and excel.book.path == "" and nothing_is_left(excel)
    assert excel.read("ldp_summary_table", last) == before
    assert excel.read("ldp_source") == "Typed, and never saved"
    assert excel.read("ldp_status") == "Results match the inputs."

    excel.put("ldp_rho", 0.2)
    message = finish(excel, "ldpEstimate")
    assert message.startswith("The results are in") and "was 15.67 bps" in message
    finish(excel, "ldpReport", str(tmp_path / "review.xlsx"))
    assert verify_report(tmp_path / "review.xlsx").differences == []


@pytest.mark.parametrize("version", [1, 2])
def test_a_review_starts_from_a_report_of_an_earlier_format(excel, tmp_path, version):
    path = shutil.copy(SAVED / f"format-{version}.xlsx", tmp_path / "old.xlsx")
    name, last = ldp.read_histories(path)[-1].name, open_workbook(excel, path)
    data = data_file(
        tmp_path / "new.csv", [(name, 2011, 130, 0)], "portfolio,year,obligors,defaults"
    )
    assert finish(excel, "ldpReview", data).startswith("The review is open")
    assert excel.book is not last and excel.read("ldp_format") == 4


def test_a_review_shows_its_progress_and_can_be_cancelled(excel, small, tmp_path):
    excel.files.append(data_file(tmp_path / "new.csv", [(2009, 125, 1)]))
    excel.press("ldpReview")
    excel.tick()
    assert excel.state["StatusBar"] == "xl-ldp: 0% done"
    process = run_commands._current[0].job.process
    excel.press("ldpPdf")
    assert "already going" in excel.messages[-1]
    excel.press("ldpCancel")
    assert "cancelled" in excel.messages[-1] and process.poll() is not None
    assert excel.book is small and nothing_is_left(excel)


def test_a_question_about_the_new_data_leads_to_the_sheet_reading(excel, small, tmp_path):
    data = data_file(
        tmp_path / "new.csv", [(2009, 400, 450, 1)], "year,obligors,customers,defaults"
    )
    message = finish(excel, "ldpReview", data)
    assert "customers" in message and "Press Import data" in message and "--" not in message
    assert excel.book is small and nothing_is_left(excel)


def test_a_pdf_is_saved_from_a_workbook_that_has_no_file(excel, tmp_path):
    excel.press("ldpMoodys")
    finish(excel, "ldpEstimate")
    pdf = tmp_path / "PD report.pdf"
    assert finish(excel, "ldpPdf", str(pdf)) == f"It is saved as {pdf}."
    assert "15.41" in text_of(pdf) and nothing_is_left(excel)


def test_a_pdf_replaces_a_file_only_after_a_yes(excel, small, tmp_path):
    pdf = tmp_path / "mine.pdf"
    pdf.write_text("mine")
    excel.app.answer_dialogs(NO, YES)
    assert "exists. Replace it?" in finish(excel, "ldpPdf", str(pdf)) and pdf.read_text() == "mine"
    finish(excel, "ldpPdf", "https://example.invalid/PD report.pdf")
    assert "last.xlsx" in text_of(folders.rescue_folder() / "PD report.pdf")


def test_a_proof_is_of_the_portfolio_whose_number_or_name_is_typed(excel, tmp_path):
    rows = [("Firms", 2008, 400, 2), (NAMED, 2008, 125, 0)]
    report = open_report(excel, tmp_path, rows, "portfolio,year,obligors,defaults")
    pds = [row[1] / 1e4 for row in excel.read("ldp_summary_table")[1:]]
    for reply, final_pd in (("2", pds[1]), (" Firms", pds[0])):
        excel.app.answer_dialogs(reply)
        assert finish(excel, "ldpProof").startswith("The proof is open")
        assert f"2  {NAMED}" in excel.messages[-2] and nothing_is_left(excel)
        assert excel.read("ldp_proof_final_pd") == pytest.approx(final_pd, rel=1e-6)
        report.Activate()
    excel.app.answer_dialogs("3")
    assert "There is no portfolio '3'" in finish(excel, "ldpProof")


@pytest.mark.parametrize("button", ["ldpReview", "ldpPdf", "ldpProof"])
def test_results_that_are_out_of_date_or_overtyped_are_refused(excel, small, tmp_path, button):
    excel.put("Inputs!E6", 1)
    assert "out of date" in finish(excel, button)
    excel.put("Inputs!E6", 0)
    excel.range("ldp_summary_table").vba_get("Cells", [2, 2]).vba_set("Value2", 3.0)
    data, pdf = data_file(tmp_path / "new.csv", [(2009, 125, 1)]), tmp_path / "a.pdf"
    message = finish(excel, button, data if button == "ldpReview" else str(pdf))
    assert message.startswith("No file was made.") and "overtyped" in message
    assert excel.book is small and not pdf.exists() and nothing_is_left(excel)


def test_no_report_is_saved_with_an_overtyped_front_panel(excel, small, tmp_path):
    excel.put("ldp_checked", "All checks pass.")
    message = finish(excel, "ldpReport", str(tmp_path / "report.xlsx"))
    assert "overtyped" in message and "'All checks pass.'" in message and "Undo" in message
    assert not (tmp_path / "report.xlsx").exists() and nothing_is_left(excel)


def test_a_workbook_without_results_has_no_documents(excel):
    assert "not an xl-ldp workbook" in finish(excel, "ldpReview")
    excel.press("ldpFictitious")
    for button in ("ldpPdf", "ldpProof"):
        assert finish(excel, button).startswith("No results yet")
