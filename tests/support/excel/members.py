"""Members of Excel that the interpreter lacks, or in which it is more lenient than Excel.

Each function gets the test's `Excel`, and then the object that it is a member of.
"""

import inspect
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from pyopenvba.apps.excel import _io
from pyopenvba.apps.excel._model import (
    Application,
    Range,
    Workbook,
    Workbooks,
    Worksheet,
    WorksheetFunction,
)
from pyopenvba.apps.excel._worksheet_functions import call
from pyopenvba.formula._r1c1 import to_a1
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt, error

from tests.support.excel.com_values import holds_long_text, to_com

MANUAL, AUTOMATIC, A1, R1C1, INTERRUPT = -4135, -4105, 1, -4150, 1
XLSX, XLSM, PDF = 51, 52, 0


def _excel_of(this):
    this = getattr(this, "sheet", this)
    this = getattr(this, "book", this)
    return getattr(this, "application", this).excel


def member_of(owner):
    def add(function):
        name, parameters = function.__name__, tuple(inspect.signature(function).parameters)[2:]
        owner._vba_members[name.lower()] = MemberSpec(
            name,
            "method" if parameters else "property",
            lambda this, *arguments: function(_excel_of(this), this, *arguments),
            parameters=parameters,
        )
        return function

    return add


def _setting(owner, name, default):
    def setter(this, value):
        vars(this)[name] = value

    owner._vba_members[name.lower()] = MemberSpec(
        name, "property", lambda this: vars(this).get(name, default), setter
    )


_setting(Application, "AutomationSecurity", VBAInt(1, "Long"))
_setting(Application, "CalculateBeforeSave", True)
_setting(Application, "EnableCancelKey", VBAInt(INTERRUPT, "Long"))
_setting(Application, "ReferenceStyle", VBAInt(A1, "Long"))
_setting(Workbook, "Date1904", False)
_setting(Workbook, "Excel8CompatibilityMode", False)
_setting(Workbook, "FileFormat", VBAInt(XLSX, "Long"))
_setting(Workbook, "IsAddin", True)


def _set_values(cells, value, set_values=Range._vba_members["value2"].setter):
    if holds_long_text(value):
        raise error(1004, "An array holds a text of over 255 characters")
    set_values(cells, value)


Range._vba_members["value2"] = replace(Range._vba_members["value2"], setter=_set_values)


def _get_calculation(application):
    return (
        VBAInt(application.calculation, "Long") if application.active_book else VBAErrorValue(2023)
    )


def _set_calculation(application, mode):
    if not application.active_book:
        raise error(1004, "Method 'Calculation' of object '_Application' failed")
    application.excel.calculated_everything |= application.calculation != mode == AUTOMATIC
    application.calculation = int(mode)


Application._vba_members["calculation"] = replace(
    Application._vba_members["calculation"], getter=_get_calculation, setter=_set_calculation
)


@member_of(Application)
def Machine(excel, application):
    return excel.machine


@member_of(Application)
def Caller(excel, application):
    return excel.callers[-1] if excel.callers else VBAErrorValue(2023)


@member_of(Application)
def International(excel, application, Index):
    return {1: VBAInt(49, "Long"), 2: VBAInt(41, "Long"), 3: ",", 5: ";"}[int(Index)]


class _Counted(VBAObject):
    def __init__(self, count):
        self.count = count

    @member
    def Count(self):
        return VBAInt(self.count, "Long")


@member_of(Application)
def ProtectedViewWindows(excel, application):
    return _Counted(int(excel.in_protected_view))


@member_of(Application)
def OnTime(excel, application, EarliestTime, Procedure, LatestTime, Schedule):
    timer = EarliestTime.to_datetime(), Procedure
    if excel.refuses_timers or (Schedule is False and timer not in excel.timers):
        raise error(1004, "Method 'OnTime' failed")
    (excel.timers.remove if Schedule is False else excel.timers.append)(timer)


@member_of(Application)
def MacroOptions(excel, application, Macro, Description, Category, ArgumentDescriptions):
    helps = () if ArgumentDescriptions is MISSING else to_com(ArgumentDescriptions)
    if max(map(len, [Description, *helps])) > 255:
        raise error(1004, "Method 'MacroOptions' failed")
    if not excel.addin.vba_get("IsAddin"):
        excel.flickered |= application.screen_updating
    elif excel.refuses_hidden_addin or not application.active_book:
        raise error(1004, "Cannot edit a macro on a hidden workbook")
    excel.described[Macro.rpartition("!")[2]] = Description, helps


@member_of(Application)
def GetOpenFilename(excel, application, FileFilter, FilterIndex, Title):
    return excel.files.pop(0)


@member_of(Application)
def GetSaveAsFilename(excel, application, InitialFilename, FileFilter, FilterIndex, Title):
    return excel.files.pop(0)


@member_of(Workbooks)
def Add(excel, books, Template):
    if Template is MISSING:
        return books.Add()
    book = books.Open(Template)
    book.name, book.path = books.next_name(), ""
    return book


@member_of(Workbooks)
def Open(excel, books, Filename, UpdateLinks, ReadOnly):
    book = books.Open(str(excel.web.get(Filename, Filename)))
    book.links = excel.links_in.get(Filename)
    return book


@member_of(Workbook)
def SaveAs(excel, book, Filename, FileFormat):
    """The file takes the application's mode of calculation."""
    assert FileFormat == XLSX
    path, application = Path(excel.web.get(Filename, Filename)), book.application
    book.SaveAs(str(path))
    by_hand, first = application.calculation == MANUAL, application.vba_get("CalculateBeforeSave")
    excel.calculated_everything |= by_hand and first
    mode = b' calcMode="manual"' * by_hand + b' calcOnSave="0"' * (not first)
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(b"<calcPr", b"<calcPr" + mode, old.read(name)))


@member_of(Workbook)
def SaveCopyAs(excel, book, Filename):
    """In the workbook's own format, whatever the name says. Excel would not open the copy then."""
    assert Path(Filename).suffix == {XLSX: ".xlsx", XLSM: ".xlsm"}[book.vba_get("FileFormat")]
    for cell in (cell for sheet in book.sheets_ for cell in sheet.cells_.values()):
        if cell.style:  # a copied sheet's styles are not yet listed
            book.stylesheet.entry_of(cell.style, cell.xf)
    _io.save_workbook(book, Path(Filename))
    excel.links_in[Filename] = vars(book).get("links")


@member_of(Workbook)
def LinkSources(excel, book, Type):
    links = vars(book).get("links")
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


@member_of(Workbook)
def ChangeLink(excel, book, Name, NewName, Type):
    book.links[book.links.index(Name)] = NewName


@member_of(Worksheet)
def Calculate(excel, sheet):
    """This sheet alone. Twice, since a formula may use one that stands below it."""
    calculator = sheet.book.calculator
    for _ in range(0 if calculator.automatic else 2):
        for place in [place for place, cell in sheet.cells_.items() if cell.formula]:
            calculator.value_of(sheet.name, *place, force=True)


@member_of(Worksheet)
def ExportAsFixedFormat(excel, sheet, Type, Filename):
    """Only Excel can draw the sheet, so the file just names it."""
    assert Type == PDF and sheet.vba_get("Visible") == -1
    if not excel.has_printer:
        raise error(1004, "Document not saved.")
    Path(Filename).write_text(f"%PDF-1.7 {sheet.name}")


@member_of(Worksheet)
def Evaluate(excel, sheet, Name):
    in_r1c1 = excel.application.vba_get("ReferenceStyle") == R1C1
    return sheet.Evaluate(to_a1(Name, 1, 1) if in_r1c1 else Name)


@member_of(Range)
def ClearContents(excel, cells):
    cells.ClearContents()
    excel.heed_escape("ClearContents")
    return EMPTY


@member_of(Range)
def AutoFit(excel, rows):
    """The interpreter cannot measure wrapped text."""
    return EMPTY


def _in_any_workbook(functions, name, arguments=(), named=None):
    """The interpreter's worksheet functions take only the active workbook's cells."""
    host = SimpleNamespace(active_book=arguments[0].sheet.book)
    return call(host, name, arguments, named, raising=True)


def _activate_book(application, book, activate=Application.activate_book):
    activate(application, book)
    if excel := getattr(application, "excel", None):
        excel.application_event("WorkbookActivate", book)


WorksheetFunction.vba_get = _in_any_workbook
Application.activate_book = _activate_book
