"""The command xl-ldp self-test, against a stand-in for Excel over COM."""

import shutil
import threading
from types import SimpleNamespace

import pytest

from tests.support.command import xl_ldp
from xl_ldp.cli import execute
from xl_ldp.excel import folders
from xl_ldp.excel.setup import unattended

BEGUN = "done  Start Python\nNot finished. The last step to begin was: Import data\n"
PASSED = "done  Start Python\nSelf-test: PASS.\n"
FAILED = "FAIL  Table 1: 0.4 in place of 0.3884\nSelf-test: FAIL. Do not rely on the add-in.\n"


class Books(list):
    def Add(self):
        self.append(SimpleNamespace(Path=""))

    def Open(self, *arguments):
        self.opened = arguments


class StandIn:
    """Both Excel's process and its Application object. `macro` is what Run does.

    Its clock stands still until it is idle or hangs, and then jumps past any deadline.
    """

    def __init__(self, macro):
        self.macro, self.Workbooks = macro, Books()
        self.Visible, self.DisplayAlerts = False, True
        self.seconds, self.happened, self.ended = 0, [], threading.Event()

    def start(self):
        self.happened.append("started")
        return self

    def Run(self, name):
        self.macro(self, name)

    def hang(self):
        self.seconds = 1e6
        self.ended.wait()
        raise OSError("The remote procedure call failed.")

    def Quit(self):
        assert self.DisplayAlerts is False
        self.happened.append("quit")
        self.ended.set()

    def has_ended(self):
        return self.ended.is_set()

    def end(self, patience):
        if not self.has_ended():
            self.happened.append("killed")
            self.ended.set()


def writing(record):
    return lambda *_: folders.self_test_file().write_text(record)


@pytest.fixture(autouse=True)
def installed(addin, tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "local"))
    monkeypatch.setenv("APPDATA", str(tmp_path / "roaming"))
    monkeypatch.setattr(unattended, "_PAUSE", 0.01)
    folders.addin_file().parent.mkdir(parents=True)
    shutil.copy(addin, folders.addin_file())


def outcome_of(stand_in):
    return unattended.run_self_test(stand_in, 15, clock=lambda: stand_in.seconds)


@pytest.mark.parametrize(("record", "status"), [(PASSED, 0), (FAILED, 1)])
def test_the_command_prints_the_record_and_quits_its_excel(monkeypatch, capsys, record, status):
    stand_in = StandIn(writing(record))
    monkeypatch.setattr(unattended, "installed_excel", lambda: stand_in)
    assert execute(["self-test"]) == status and record in capsys.readouterr().out
    assert stand_in.Workbooks.opened == (str(folders.addin_file()), 0, True)
    assert stand_in.AutomationSecurity == 2 and stand_in.happened == ["started", "quit"]


def test_the_built_vba_answers_the_call_and_shows_no_dialog(excel):
    excel.system.refusal = "Access is denied."
    outcome = outcome_of(StandIn(lambda _, name: excel.run(name)))
    assert not outcome.passed and "FAIL  Start Python: Python could not" in outcome.record
    assert excel.messages == []


@pytest.mark.parametrize(
    ("record", "step"), [("", "Compile and start the add-in's VBA"), (BEGUN, "Import data")]
)
def test_a_hang_names_its_step_and_an_earlier_pass_does_not_count(monkeypatch, record, step):
    def dialog(stand_in, name):
        if record:
            writing(record)()
        stand_in.hang()

    monkeypatch.setattr(unattended, "_TIME_TO_QUIT", 0.01)
    folders.data_folder().mkdir(parents=True)
    writing(PASSED)()
    folders.self_test_pdf("Summary").touch()
    stand_in = StandIn(dialog)
    outcome = outcome_of(stand_in)
    assert not outcome.passed and f'The step "{step}" hung' in outcome.record
    assert stand_in.happened == ["started", "killed"]
    assert folders.self_test_file().read_text() == f"{outcome.record}\n"
    assert not folders.self_test_pdf("Summary").exists()


def test_a_timer_that_never_fires_is_a_hang_too():
    def idle(stand_in, name):
        writing(BEGUN)()
        stand_in.seconds = 15 * 60 + 1

    stand_in = StandIn(idle)
    record = outcome_of(stand_in).record
    assert record.startswith('done  Start Python\nSelf-test: FAIL. The step "Import data" hung')
    assert stand_in.happened == ["started", "quit"]


def test_a_crash_and_a_refused_macro():
    def crash(stand_in, name):
        writing(BEGUN)()
        stand_in.ended.set()

    def refuse(stand_in, name):
        raise OSError("Cannot run the macro. All macros may be disabled.")

    assert 'ended during the step "Import data"' in outcome_of(StandIn(crash)).record
    assert 'VBA" failed: Cannot run the macro' in outcome_of(StandIn(refuse)).record


def test_an_excel_in_which_the_user_has_opened_a_file_is_left_to_them(tmp_path):
    stand_in = StandIn(writing(PASSED))
    stand_in.Workbooks.append(SimpleNamespace(Path=str(tmp_path / "Documents")))
    assert outcome_of(stand_in).passed
    assert stand_in.Visible and stand_in.DisplayAlerts and stand_in.happened == ["started"]


def test_a_missing_addin_starts_no_excel():
    folders.addin_file().unlink()
    stand_in = StandIn(writing(PASSED))
    outcome = outcome_of(stand_in)
    assert not outcome.passed and stand_in.happened == []
    assert "xl-ldp.xlam is missing" in outcome.record and "xl-ldp install" in outcome.record


def test_without_windows_the_status_is_2(tmp_path):
    done = xl_ldp("self-test", cwd=tmp_path)
    assert done.returncode == 2 and "needs Excel for Windows" in done.stderr
