"""Runs the add-in's self-test in an Excel of its own, with nobody at the screen.

Excel's timer fires only while Excel is idle, and a dialog blocks whoever has called into Excel.
So one thread makes the few calls, and the caller only watches the record that the add-in writes.
"""

import locale
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders
from xl_ldp.excel.setup import doctor

if sys.platform == "win32":
    from xl_ldp.excel.setup import windows

# The record's last line starts with one of these, as SelfTesting.bas writes them.
_PASSED, _FAILED = "Self-test: PASS", "Self-test: FAIL"
_UNFINISHED = "Not finished. The last step to begin was: "

# msoAutomationSecurityByUI. By default, an Excel that is started over COM runs any macro, so the
# test could pass where the user's own Excel blocks the add-in. The setting ends with this Excel.
_BY_TRUST_CENTER = 2

_PAUSE = 0.5  # seconds between two looks at the record
_TIME_TO_QUIT = 20  # seconds, after which Excel's process is ended


class Outcome(NamedTuple):
    passed: bool
    record: str


def installed_excel() -> "windows.OwnExcel":
    if sys.platform != "win32":
        raise InputError("The self-test needs Excel for Windows, and this is not Windows.")
    if not windows.has_excel():
        raise InputError("Excel is missing: Windows knows no program Excel.Application.")
    return windows.OwnExcel()


def run_self_test(
    excel: "windows.OwnExcel", minutes: float, clock: Callable[[], float] = time.monotonic
) -> Outcome:
    folders.data_folder().mkdir(parents=True, exist_ok=True)
    for earlier in folders.self_test_files():
        folders.remove_earlier(earlier)
    if fault := doctor.first_fault(doctor.examine_addin(folders.addin_file())):
        return _failure("", fault)

    driver, deadline = _Driver(excel), clock() + 60 * minutes
    driver.start()
    try:
        while True:
            time.sleep(_PAUSE)
            if outcome := _outcome(driver, minutes, overdue=clock() > deadline):
                return outcome
    finally:
        driver.finish()


def _outcome(driver: "_Driver", minutes: float, overdue: bool) -> Outcome | None:
    """None while the self-test is still going."""
    has_ended, record = driver.excel.has_ended(), _record()
    steps, _, last_line = record.rstrip().rpartition("\n")
    if record.endswith("\n") and last_line.startswith((_PASSED, _FAILED)):
        return Outcome(last_line.startswith(_PASSED), record.rstrip())
    step = last_line.removeprefix(_UNFINISHED) if _UNFINISHED in last_line else driver.step
    if driver.fault:
        return _failure(steps, f'The step "{step}" failed: {driver.fault}')
    if has_ended:
        return _failure(steps, f'Excel crashed or was ended during the step "{step}".')
    if overdue:
        return _failure(
            steps,
            f'The step "{step}" hung: the deadline of {minutes:g} minutes has passed. Excel may '
            "have shown a dialog, such as a compile error or a request to sign in. To see it, "
            "start Excel and press Self-test on the LDP tab.",
        )
    return None


def _record() -> str:
    try:
        return folders.self_test_file().read_text(locale.getencoding(), "replace")
    except OSError:  # it has not been begun, or is being written
        return ""


def _failure(steps: str, cause: str) -> Outcome:
    """For what the add-in could not record itself."""
    cause = cause.replace(str(Path.home()), "%USERPROFILE%")
    record = f"{steps}\n{_FAILED}. {cause}".strip()
    with suppress(OSError):
        folders.self_test_file().write_text(f"{record}\n", locale.getencoding(), "replace")
    return Outcome(False, record)


class _Driver(threading.Thread):
    """Makes every call into Excel. A call may never return, so nothing waits long for it."""

    def __init__(self, excel: "windows.OwnExcel") -> None:
        super().__init__(daemon=True)
        self.excel = excel
        self.step, self.fault = "Start Excel", ""
        self._may_quit = threading.Event()
        self._left_to_the_user = False

    def run(self) -> None:
        application = None
        try:
            application = self.excel.start()
            application.Workbooks.Add()  # Excel has no mode of calculation without a workbook
            self.step = "Load the add-in"  # which an Excel that is started over COM does not do
            application.AutomationSecurity = _BY_TRUST_CENTER
            keep_links, read_only = 0, True  # the user's own Excel may have it open
            application.Workbooks.Open(str(folders.addin_file()), keep_links, read_only)
            self.step = "Compile and start the add-in's VBA"
            application.Run(f"'{folders.ADDIN_NAME}'!SelfTestUnattended")
        except Exception as error:
            self.fault = f"{error!s:.400}" or repr(error)
        self._may_quit.wait()
        if application is not None:
            with suppress(Exception):  # its process is then ended
                self._quit(application)

    def _quit(self, application: Any) -> None:
        # Explorer may have given this Excel a file that the user opened meanwhile.
        saved = [Path(book.Path) for book in application.Workbooks if book.Path]
        if not all(path.is_relative_to(folders.data_folder()) for path in saved):
            self._left_to_the_user = True
            application.Visible = True
            return
        application.DisplayAlerts = False  # or it would ask whether to save the scratch workbooks
        application.Quit()

    def finish(self) -> None:
        self._may_quit.set()
        self.join(_TIME_TO_QUIT)
        if not self._left_to_the_user:
            self.excel.end(patience=0 if self.is_alive() else _TIME_TO_QUIT)
