"""The other buttons, through the built add-in's VBA."""

import os

from xl_ldp.excel import folders, functions

SITE = "https://bank.example/sites/risk"


def test_new_workbooks_have_no_file_and_leave_none(excel):
    excel.press("ldpMoodys")
    assert excel.calculate("=LDP_NAIVE(C:E)") == 54 / 53630
    assert excel.book.path == "" and not list(folders.scratch_folder().iterdir())
    excel.press("ldpEmpty")
    excel.press("ldpEstimate")
    assert excel.messages[0].startswith("There is no history yet")


def test_only_links_to_the_addin_are_repaired(excel):
    other = r"C:\data\not-xl-ldp.xlam"
    excel.book.links = [r"C:\Users\colleague\XLSTART\XL-LDP.xlam", other]
    excel.press("ldpRepair")
    assert excel.book.links == [excel.addin.vba_get("FullName"), other]
    excel.press("ldpRepair")
    assert excel.messages == ["The LDP formulas now use your own add-in.", "No link needed repair."]


def test_help_and_no_open_workbook(excel):
    excel.book.vba_get("Close", [False])
    excel.press("ldpEstimate")
    assert excel.messages[0].startswith("Open a workbook first")
    excel.press("ldpHelp")
    topics = {topic for (topic,) in excel.read("A1:A300")}
    assert topics >= {"Run Monte Carlo", *(f.usage for f in functions.DECLARED.values())}


def test_copies_that_a_crash_left_behind_are_removed_a_day_later(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    left, in_use = (folders.scratch_folder() / name / "book.xlsx" for name in ("11-task", "12"))
    for path in (left, in_use):
        path.parent.mkdir(parents=True)
        path.touch()
    for path in (left, left.parent, in_use.parent):
        os.utime(path, (0, 0))
    folders.remove_stale_scratch()
    assert in_use.exists() and not left.parent.exists()
