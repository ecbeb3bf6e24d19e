"""Excel without Excel: the built add-in's VBA in pyOpenVBA's interpreter.

The VBA runs as shipped, but for the statements that the interpreter lacks: Declare, WithEvents and
writing a file. Its clock is the test's.
"""

import os
import re
import time
from pathlib import Path

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.excel import ExcelFile
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._runtime import _EndSignal
from pyopenvba.interpreter._values import EMPTY, VBAInt, error

from tests.support.excel.cells import let_cells_call
from tests.support.excel.com_values import from_com, to_com
from tests.support.excel.members import INTERRUPT

ERRORS = {
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
}

_FIRST_DAY = 46000.0  # of the clock, as a count of days
_SYSTEM = """
Function GetSetting(program, section, key, otherwise) As String
    GetSetting = Application.Machine.Setting(key)
End Function
Function LoadLibraryA(fileName) As Long
    LoadLibraryA = Application.Machine.Load(fileName)
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, config, action) As Long
    result = Application.Machine.Activate(config, action)
    If result = "" Then Set result = Application.Machine Else XLPyDLLActivateAuto = 1
End Function
Function Environ(key) As String
    Environ = Application.Machine.Variable(key)
End Function
Function Now() As Date
    Now = CDate(Application.Machine.Today())
End Function
Function FreeFile() As Integer
End Function
"""
_REPLACED = {
    r"^Private Declare .*$": "",
    r"^Private WithEvents ": "Public ",
    r"Open (.*) For Output As #(\w+)\s+Print #\2, (.*)\s+Close #\2": (
        r"Application.Machine.Store \1, \3"
    ),
}


def interpretable(source):
    source = source.replace("\r\n", "\n")
    for statement, replacement in _REPLACED.items():
        source = re.sub(statement, replacement, source, flags=re.MULTILINE)
    return source


class _Machine(VBAObject):
    """The registry, files, the DLL and the server, as VBA sees them."""

    def __init__(self, excel):
        self.excel, self.system = excel, excel.system

    @method
    def Variable(self, key):
        return os.environ.get(key, "")

    @method
    def Today(self):
        return _FIRST_DAY + self.excel.seconds / 86400

    @method
    def Store(self, path, text):
        try:
            Path(path).write_text(f"{text}\r\n", "cp1252", "replace", newline="")
        except OSError:
            raise error(76) from None

    @method
    def Setting(self, key):
        return self.system.setting(key)

    @method
    def Load(self, path):
        return VBAInt(self.system.load(path), "Long")

    @method
    def Activate(self, command, action):
        return self.system.activate(command, int(action))

    @method
    def CallUDF(self, module, function, arguments):
        self.excel.heed_escape(function)
        try:
            return from_com(self.system.call(module, function, to_com(arguments)))
        except ConnectionError as fault:
            raise error(462, str(fault)) from None


class _Control(VBAObject):
    def __init__(self, name):
        self.name = name

    @member
    def ID(self):
        return self.name


class Excel:
    def __init__(self, addin, system, win64=True):
        self.system, self.win64 = system, win64
        self.app, self.machine = ExcelApplication(), _Machine(self)
        self.application = self.app.application
        self.timers, self.callers, self.files, self.described = [], [], [], {}
        self.web = {}  # the local file behind each address
        self.links_in = {}  # each saved copy's links to other workbooks
        self.seconds = 0  # VBA's clock, which only a test or the timer moves
        self.escape_at = None  # the request or member during which the user presses Esc
        self.refuses_hidden_addin = self.refuses_timers = self.in_protected_view = False
        self.has_printer = True
        self.calculated_everything = self.flickered = False
        self.application.excel, self.modules = self, {"ThisWorkbook": ""}
        self.addin = self.application._this_workbook = self.app.add_workbook()
        self.addin.name, self.addin.path = addin.name, str(addin.parent)
        self.addin.code_name = "ThisWorkbook"
        self.application.workbooks_.remove(self.addin)
        with ExcelFile(addin) as file:
            self.modules = {name: file.get_module(name) for name in file.module_names()}
        self.load_vba()

    def load_vba(self):
        """Doing it again loses every variable, as a reset of VBA does."""
        self.app.interpreter.modules.clear()
        self.app.add_module(_SYSTEM, name="System")
        for name, source in self.modules.items():
            if name != "Sheet1":
                code = interpretable(source).replace("#If Win64", f"#If {self.win64}")
                kind = "document" if name == "ThisWorkbook" else "standard"
                self.app.add_module(code, name=name, kind=kind)
        for name in re.findall(r"Function (LDP_\w+)", self.modules["Wrappers"]):
            let_cells_call(name)

    def event(self, name, *arguments):
        """One of the add-in's own, which it need not handle."""
        if f"Sub {name}(" in self.modules["ThisWorkbook"]:
            self.app.interpreter.run(name, arguments, module="ThisWorkbook")

    def application_event(self, name, *arguments):
        for listener in re.findall(r"WithEvents (\w+)", self.modules["ThisWorkbook"]):
            if self.application.enable_events and self.addin.vba_get(listener) is self.application:
                self.event(f"{listener}_{name}", *arguments)

    def heed_escape(self, during):
        if during == self.escape_at and self.application.vba_get("EnableCancelKey") == INTERRUPT:
            raise _EndSignal

    def _run_macro(self, *call):
        self.app.run(*call)
        vars(self.application).pop("EnableCancelKey", None)

    def press(self, button):
        self._run_macro("OnButton", _Control(button))

    def run(self, macro):
        """As Application.Run and the timer call one: by the add-in's name and its own."""
        book, _, procedure = macro.rpartition("!")
        assert book == f"'{self.addin.name}'"
        self._run_macro(procedure)

    def tick(self):
        self.seconds += 1
        self.run(self.timers.pop(0)[1])

    def wait(self, pause=0.1):
        """Lets the timer run until the run has ended, however busy the machine is."""
        most = time.process_time() + 400
        while self.timers:
            assert time.process_time() < most, "the timer never stops"
            time.sleep(pause)
            self.tick()

    @property
    def book(self):
        return self.app.workbook

    @property
    def messages(self):
        return [prompt for _, prompt, *_ in self.app.dialogs]

    @property
    def state(self):
        names = "ScreenUpdating EnableEvents DisplayAlerts Calculation AutomationSecurity StatusBar"
        names += " CalculateBeforeSave ReferenceStyle"
        return {name: self.application.vba_get(name) for name in names.split()}

    def range(self, address, book=None):
        """Of a defined name, of "Sheet!A1", or of "A1" on the active sheet."""
        book = book or self.book
        if address.startswith("ldp_"):
            return book.names_.vba_get("Item", [address]).vba_get("RefersToRange")
        title, _, cells = address.rpartition("!")
        return (book.sheet_named(title) if title else book.active_sheet).vba_get("Range", [cells])

    def read(self, address, book=None):
        """Errors come as their names."""

        def shown(value):
            if isinstance(value, tuple):
                return [shown(item) for item in value]
            return ERRORS[value & 0xFFFF] if type(value) is int else value

        return shown(to_com(self.range(address, book).vba_get("Value2")))

    def put(self, address, content):
        target = self.range(address)
        if isinstance(content, list):
            size = [len(content), len(content[0])]
            rows = [[EMPTY if value is None else value for value in row] for row in content]
            target.vba_get("Resize", size).vba_set("Value2", from_com(rows))
        else:
            target.vba_set("Formula2" if str(content)[:1] == "=" else "Value2", content)

    def calculate(self, formula, address="Z1"):
        """A formula's value, or all that it spills."""
        self.put(address, formula)
        cell = self.range(address)
        if self.read(address) is not None and cell.vba_get("HasSpill"):
            address = cell.vba_get("SpillingToRange").vba_get("Address")
        return self.read(address)
