"""The shortcuts' program, with Windows' dialog and its opening of files replaced."""

import os
import zipfile

import pytest

from tests.support.reading_sheet import COLUMNS, LABELS, Book
from tests.support.samples import GRADED
from tests.support.studies import history, study
from tests.support.workbooks import inputs_in
from xl_ldp import read_histories
from xl_ldp.excel import folders
from xl_ldp.excel.without_macros import desktop
from xl_ldp.excel.without_macros.__main__ import main
from xl_ldp.workbook.loading import open_workbook
from xl_ldp.workbook.writer import workbook_bytes

ONE_YEAR = "year,obligors,defaults\n2020,100,1\n"


@pytest.fixture
def seen(monkeypatch, tmp_path):
    """The workbooks that open, and the prompts that keep the window on screen."""
    seen = []
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "local"))
    monkeypatch.setattr(os, "startfile", seen.append, raising=False)
    monkeypatch.setattr("builtins.input", lambda prompt: seen.append(prompt.strip()))
    monkeypatch.setattr(desktop, "documents", lambda: tmp_path)
    return seen


def test_a_bad_file_stays_on_screen_and_stops_no_other(seen, tmp_path, capfd):
    bad, good = tmp_path / "bad.csv", tmp_path / "good.csv"
    bad.write_text(GRADED.replace("85,1", "85,100"))
    good.write_text(ONE_YEAR)
    (tmp_path / "~$good.csv").touch()
    (tmp_path / "good-results.xlsx").write_text("an earlier report")
    assert main(["estimate", str(bad), str(good)]) == 1
    to_answer_on, report, prompt = seen
    assert to_answer_on.name == "bad-reading.xlsx"  # the two counts may be swapped
    assert report == tmp_path / "good-results-2.xlsx" and prompt.startswith("Not all went well")
    assert (tmp_path / "good-results.xlsx").read_text() == "an earlier report"
    shown = "".join(capfd.readouterr())
    assert "Error: " in shown and "What you have not saved" in shown and "Traceback" not in shown


def test_the_dialog_can_be_cancelled(seen, monkeypatch):
    monkeypatch.setattr(desktop, "picked", lambda title: None)
    assert main(["estimate"]) == 0 and seen == []


def test_a_folder_that_takes_no_files(seen, tmp_path, monkeypatch):
    monkeypatch.setattr(desktop, "documents", lambda: tmp_path / "unreachable")
    assert main(["new"]) == 0
    assert seen == [folders.rescue_folder() / "PD estimates.xlsx"]
    assert zipfile.is_zipfile(seen[0])


def test_a_question_is_answered_on_the_sheet_reading(seen, tmp_path):
    data = tmp_path / "banks.csv"
    data.write_text("year,obligors,customers,defaults\n2007,400,450,1\n2008,410,460,2\n")
    assert main(["estimate", str(data)]) == 1
    book = Book(seen[0])
    book.put(COLUMNS, "customers", "number of obligors")
    book.book["Settings"]["B5"] = 0.24
    before = book.save().read_bytes()
    assert main(["estimate", str(book.path)]) == 0
    report = inputs_in(seen[-2])
    assert report.reading.histories[0].pool_sizes == (450, 460)
    assert report.fields == open_workbook(book.path).fields != {}
    assert book.path.read_bytes() == before and seen[-2].with_suffix(".pdf").exists()


def test_read_again_asks_where_the_file_is(seen, tmp_path, monkeypatch, capfd):
    (tmp_path / "data").mkdir()
    data, workbook = tmp_path / "data" / "firms.csv", tmp_path / "book.xlsx"
    data.write_text(GRADED)
    workbook.write_bytes(workbook_bytes(inputs_in(data)))
    book = Book(workbook)
    book.put(LABELS, "BB", "BBB", "Rename to")
    asked, picks = [], [None, data]
    monkeypatch.setattr(desktop, "picked", lambda title: asked.append(title) or picks.pop(0))
    assert main(["read-again", str(book.save())]) == 1
    assert "No file was chosen" in capfd.readouterr().out and [*tmp_path.glob("*.xlsx")] == [
        workbook
    ]
    assert main(["read-again", str(workbook)]) == 0
    assert asked == ["Where is firms.csv?"] * 2 and seen[-2] == tmp_path / "book-2.xlsx"
    assert {grade.name for grade in read_histories(seen[-2])[0].grades} == {"AA", "BBB"}


def test_a_yearly_review_asks_for_both_files(seen, tmp_path, monkeypatch):
    last, data = tmp_path / "last.xlsx", tmp_path / "new.csv"
    study(history([100, 110], [0, 1]), workbook=last)
    data.write_text("year,obligors,defaults\n2009,120,1\n")
    picks = [last, None, last, data]
    monkeypatch.setattr(desktop, "picked", lambda title: picks.pop(0))
    assert main(["review"]) == 0 and seen == []
    assert main(["review"]) == 0
    assert read_histories(seen[0])[0].pool_sizes == (100, 110, 120)
    assert seen[0].with_suffix(".pdf").exists()
