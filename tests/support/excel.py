"""Excel without Excel: the built add-in's VBA in pyOpenVBA's interpreter.

The VBA runs as shipped, but for its Declare lines. Members of Excel that the interpreter lacks are
added here as Microsoft documents them, and cell formulas are made to call the VBA wrappers.
"""

import inspect
import re
import time
from pathlib import Path
from types import SimpleNamespace

from pyopenvba._a1 import Area
from pyopenvba.apps.excel import ExcelApplication, _calc, _io, _model
from pyopenvba.apps.excel._worksheet_functions import _given_array, _given_item, answer, call
from pyopenvba.excel import ExcelFile
from pyopenvba.formula._calc import nodes, registry, values
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt, error

ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}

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
"""


def to_com(value):
    """What pywin32 makes of a VBA value."""
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.elements()))
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(to_com(value.get([r, c])) for c in columns) for r in rows)
    if isinstance(value, VBAErrorValue):
        return 0x800A0000 + value.number - 2**32
    if isinstance(value, VBAInt):
        return int(value)
    assert value is EMPTY or isinstance(value, bool | float | str), value
    return None if value is EMPTY else value


def from_com(value):
    if not isinstance(value, list | tuple):
        return VBAInt(value, "Long") if type(value) is int else value
    if not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=[*map(from_com, value)])
    by_column = [from_com(item) for column in zip(*value, strict=True) for item in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)


class _Machine(VBAObject):
    """The registry, the DLL and the server, as VBA sees them."""

    def __init__(self, system):
        self.system = system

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


def _add(owner, function, settable=False):
    """Adds or replaces a member. `function` gets the running `Excel` first."""
    name, parameters = function.__name__, tuple(inspect.signature(function).parameters)[2:]

    def getter(this, *arguments):
        return function(Excel.running, this, *arguments)

    def setter(this, value):
        vars(this)[name] = value

    kind = "method" if parameters else "property"
    spec = MemberSpec(name, kind, getter, setter if settable else None, parameters=parameters)
    owner._vba_members[name.lower()] = spec


def Machine(excel, application):
    return excel.machine


def Caller(excel, application):
    return excel.callers[-1] if excel.callers else VBAErrorValue(2023)


def AutomationSecurity(excel, application):
    return vars(application).get("AutomationSecurity", VBAInt(1, "Long"))


def OnTime(excel, application, EarliestTime, Procedure, LatestTime, Schedule):
    timer = EarliestTime.to_datetime(), Procedure
    if Schedule is not False:
        excel.timers.append(timer)
    elif timer in excel.timers:
        excel.timers.remove(timer)
    else:
        raise error(1004, "Method 'OnTime' failed")


def MacroOptions(excel, application, Macro, Description, Category, ArgumentDescriptions):
    helps = () if ArgumentDescriptions is MISSING else to_com(ArgumentDescriptions)
    if max(map(len, [Description, *helps])) > 255:
        raise error(1004, "Method 'MacroOptions' failed")
    if excel.refuses_hidden_addin and IsAddin(excel, excel.addin):
        raise error(1004, "Cannot edit a macro on a hidden workbook")
    excel.described[Macro.rpartition("!")[2]] = Description, helps


def GetOpenFilename(excel, application, FileFilter, FilterIndex, Title):
    return excel.files.pop(0)


def GetSaveAsFilename(excel, application, InitialFilename, FileFilter, FilterIndex, Title):
    return excel.files.pop(0)


def Add(excel, books, Template):
    if Template is MISSING:
        return books.Add()
    book = books.Open(Template)
    book.name, book.path = books.next_name(), ""
    return book


def Open(excel, books, Filename, UpdateLinks):
    return books.Open(Filename)


def IsAddin(excel, book):
    return vars(book).get("IsAddin", True)


def Excel8CompatibilityMode(excel, book):
    return False


def SaveAs(excel, book, Filename, FileFormat):
    assert FileFormat == 51
    return book.SaveAs(Filename)


def SaveCopyAs(excel, book, Filename):
    for cell in (cell for sheet in book.sheets_ for cell in sheet.cells_.values()):
        if cell.style:  # a copied sheet's styles are not yet listed
            book.stylesheet.entry_of(cell.style, cell.xf)
    _io.save_workbook(book, Path(Filename))


def LinkSources(excel, book, Type):
    links = vars(book).get("links")
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


def ChangeLink(excel, book, Name, NewName, Type):
    book.links[book.links.index(Name)] = NewName


def Calculate(excel, sheet):
    """This sheet alone. Twice, since a formula may use one that stands below it."""
    calculator = sheet.book.calculator
    for _ in range(0 if calculator.automatic else 2):
        for place in [place for place, cell in sheet.cells_.items() if cell.formula]:
            calculator.value_of(sheet.name, *place, force=True)


def AutoFit(excel, rows):
    """The interpreter cannot measure wrapped text."""
    return EMPTY


def _in_any_workbook(functions, name, arguments=(), named=None):
    """The interpreter's worksheet functions take only the active workbook's cells."""
    host = SimpleNamespace(active_book=arguments[0].sheet.book)
    return call(host, name, arguments, named, raising=True)


for _function in (Machine, Caller, OnTime, MacroOptions, GetOpenFilename, GetSaveAsFilename):
    _add(_model.Application, _function)
for _function in (Excel8CompatibilityMode, SaveAs, SaveCopyAs, LinkSources, ChangeLink):
    _add(_model.Workbook, _function)
_add(_model.Application, AutomationSecurity, settable=True)
_add(_model.Workbook, IsAddin, settable=True)
_add(_model.Range, AutoFit)
_add(_model.Worksheet, Calculate)
_model.WorksheetFunction.vba_get = _in_any_workbook
_add(_model.Workbooks, Add)
_add(_model.Workbooks, Open)


def _calculate_afresh_after_edits():
    """The interpreter's tracking of precedents parses every formula whenever a name changes.
    Instead, an edit makes all plain formulas stale, and a cell is calculated when it is read."""
    value_of = _calc.Calculator.value_of

    def edited(calculator, *_):
        calculator.edited = calculator._depth == 0 or getattr(calculator, "edited", False)

    def spoil(calculator):
        if calculator._depth == 0 and vars(calculator).pop("edited", False):
            for sheet in calculator.book.sheets_:
                for cell in sheet.cells_.values():
                    cell.stale = bool(cell.formula) and (cell.stale or "LDP_" not in cell.formula)

    def fresh_value(calculator, *place, **options):
        spoil(calculator)
        return value_of(calculator, *place, **options)

    _calc.Calculator.build = lambda calculator: None
    _calc.Calculator.calculate_all = lambda calculator: None
    _calc.Calculator.wrote = edited
    _calc.Calculator.value_of = fresh_value


_calculate_afresh_after_edits()


def _let_cells_call(name):
    def in_cell(context, *arguments):
        excel, book = Excel.running, context.book.calculator.book

        def cells(areas):
            sheet = book.sheet_named(areas[0].sheet)
            return _model.Range(
                sheet, [Area(a.top, a.left, a.bottom, a.right, sheet.name) for a in areas]
            )

        def given(node):
            if isinstance(node, nodes.Missing):
                return MISSING
            value = context.evaluate(node)
            return cells(value.areas) if isinstance(value, values.Reference) else answer(value)

        passed = [given(node) for node in arguments]
        sheet = book.sheet_named(context.sheet)
        excel.callers.append(sheet.vba_get("Cells", [context.row, context.column]))
        try:
            result = excel.app.interpreter.run(name, passed)
        finally:
            excel.callers.pop()
        return _given_array(result) if isinstance(result, VBAArray) else _given_item(result)

    registry.function(name, registry.LAZY, minimum=0, maximum=9)(in_cell)


class Excel:
    running = None

    def __init__(self, addin, system):
        Excel.running, self.system, self.machine = self, system, _Machine(system)
        self.app = ExcelApplication()
        self.application = self.app.application
        self.timers, self.callers, self.files, self.described = [], [], [], {}
        self.refuses_hidden_addin = False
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
                code = re.sub(r"(?m)^Private Declare .*$", "", source)
                kind = "document" if name == "ThisWorkbook" else "standard"
                self.app.add_module(code, name=name, kind=kind)
        for name in re.findall(r"Function (LDP_\w+)", self.modules["Wrappers"]):
            _let_cells_call(name)

    def event(self, name, *arguments):
        self.app.interpreter.run(name, arguments, module="ThisWorkbook")

    def press(self, button):
        self.app.run("OnButton", _Control(button))

    def tick(self):
        book, _, procedure = self.timers.pop(0)[1].rpartition("!")
        assert book == f"'{self.addin.name}'"
        self.app.run(procedure)

    def wait(self, pause=0.1):
        """Lets the timer run until the run has ended."""
        deadline = time.monotonic() + 400
        while self.timers:
            assert time.monotonic() < deadline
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
