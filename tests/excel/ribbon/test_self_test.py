"""The Self-test button and its record, through the built add-in's VBA."""

import re

from tests.support.excel.members import R1C1
from xl_ldp.excel import folders, functions


def record():
    return folders.self_test_file().read_text("cp1252")


def test_it_tries_every_step_and_function_in_one_of_our_workbooks(excel):
    mine = excel.book
    excel.put("A1", "Confidential Ltd")
    excel.application.vba_set("ReferenceStyle", R1C1)
    state = excel.state
    excel.press("ldpSelfTest")
    assert record().endswith("The last step to begin was: Estimate, with Monte Carlo\n")
    excel.wait()
    (message,) = excel.messages
    assert message.startswith("Self-test: PASS") and str(folders.self_test_file()) in message, (
        message
    )
    assert re.findall("done  (.*)", record()) == [
        "Start Python", "New workbook", "Import data", "Read again", "Insert examples",
        "Enter formulas", "Estimate, with Monte Carlo", "Save report", "Save PDF", "Proof",
        "Yearly review", "Export sheets as Excel draws them",
    ]  # fmt: skip
    assert set(re.findall(r"pass  Example =(\w+)", record())) == functions.DECLARED.keys()
    assert excel.book.sheet_named("LDP examples") and excel.read("ldp_format")
    for fact in ("Excel 16.0", "64-bit", "Excel 49, Windows 41", "decimal , and list ;", "scipy"):
        assert fact in record()
    assert "pass  The report verifies" in record() and "Confidential" not in record()
    assert sorted(path.stem for path in folders.data_folder().glob("*.pdf")) == [
        f"self-test {name}" for name in ("Change", "Evidence", "Summary", "report")
    ]
    assert len(excel.application.workbooks_.books) == 2, "the user's, and the sheet of checks"
    assert len(mine.sheets_) == 1 and excel.state == state
    assert not list(folders.scratch_folder().iterdir())


def test_it_notices_a_wrong_figure_and_a_garbled_one(excel, monkeypatch):
    call = excel.system.call

    def garbling(module, name, arguments):
        result = call(module, name, arguments)
        return result[::-1] if name == "LDP_QMM" else result

    monkeypatch.setattr(functions, "LDP_NAIVE", lambda range: 0.002)
    monkeypatch.setattr(excel.system, "call", garbling)
    excel.press("ldpSelfTest")
    excel.wait()
    assert excel.messages[0].startswith("Self-test: FAIL") and "LDP_QMM" in excel.messages[0]
    garbled, wrong = re.findall("(?m)^FAIL  (.*)", record())
    assert "LDP_QMM" in garbled and "naive rate" in wrong and "20.0 in place of 10.0" in wrong


def test_an_export_that_fails_for_want_of_a_printer_is_a_remark(excel):
    excel.has_printer = False
    excel.press("ldpSelfTest")
    excel.wait()
    assert excel.messages[0].startswith("Self-test: PASS"), excel.messages[0]
    remarks = re.findall(r"(?m)^note  Excel did not export (\w+)", record())
    assert remarks == ["Summary", "Evidence", "Change"]


def test_the_record_tells_why_python_did_not_start_but_not_who_tried(excel, tmp_path):
    excel.system.refusal = f"Access is denied.\nCommand: {tmp_path}/pythonw.exe"
    excel.win64 = False
    excel.load_vba()
    excel.press("ldpSelfTest")
    assert re.search("FAIL  Start Python: .*Access is denied.*%USERPROFILE%/pythonw", record())
    assert "32-bit" in record() and str(tmp_path) not in record()
    assert "Access is denied" in excel.messages[0]


def test_a_run_that_dies_ends_the_self_test(excel):
    excel.press("ldpSelfTest")
    excel.press("ldpSelfTest")
    assert excel.messages[0].startswith("A run is going")
    excel.system.kill()
    excel.wait()
    assert "FAIL  Estimate, with Monte Carlo: The run failed" in record()
