"""Checks each link from Excel to an estimate, and gives the remedy for a broken one."""

import importlib
import math
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from xl_ldp.excel import folders
from xl_ldp.version import __version__

if sys.platform == "win32":
    from xl_ldp.excel.setup import windows

XLWINGS = "0.37.8"
DLL_NAMES = f"xlwings64-{XLWINGS}.dll", f"xlwings32-{XLWINGS}.dll"
NEEDS_WINDOWS = (
    "The worksheet functions and the ribbon need Excel for Windows. Here, use the template:\n"
    "  xl-ldp template pd.xlsx\n"
    "  (fill in its Inputs sheet, in any spreadsheet program)\n"
    "  xl-ldp run pd.xlsx"
)

_PACKAGES = (
    "numpy", "scipy", "xlsxwriter", "openpyxl", "python_calamine", "threadpoolctl", "tomli_w",
    "reportlab", "uharfbuzz", "chardet", "clevercsv", "pydantic_core",
)  # fmt: skip
_LOADED_BY = {"scipy": "scipy.special", "reportlab": "reportlab.platypus"}  # with their binaries
_WITHOUT_MACROS = 'use "New workbook" and "Estimate a workbook" in the Start menu, or xl-ldp run.'
_REINSTALL = "Close Excel, then run the setup program again, or use: xl-ldp install"
_REPAIR = (
    "Run the setup program again. In your own Python, use: python -m pip install --force-reinstall"
)
_KNOWN_CALL, _KNOWN_ANSWER = (1000.0, 1.0, 0.9, 0.18), 0.0194112


class Finding(NamedTuple):
    what: str
    seen: str
    remedy: str = ""

    def __str__(self) -> str:
        line = f"{'FAIL' if self.remedy else 'ok':5} {self.what}: {self.seen}"
        return f"{line}\n      Remedy: {self.remedy}" if self.remedy else line


def examine() -> Iterator[Finding]:
    yield Finding("xl-ldp", f"{__version__}, on Python {sys.version.split()[0]} in {sys.prefix}")
    yield from map(_package, _PACKAGES)
    if sys.platform != "win32":
        yield Finding("Excel", NEEDS_WINDOWS)
        return
    yield from examine_addin(folders.addin_file())
    if link := windows.read_link():
        yield from examine_link(link)
    else:
        yield Finding("Link to Python", "There is none in the registry.", _REINSTALL)
    yield Finding("Log", str(folders.log_file()))
    yield Finding("If Excel may not run the add-in", _WITHOUT_MACROS)


def first_fault(findings: Iterable[Finding]) -> str:
    return next((f"{what}: {seen} {remedy}" for what, seen, remedy in findings if remedy), "")


def _package(name: str) -> Finding:
    try:
        importlib.import_module(_LOADED_BY.get(name, name))
        return Finding(name, metadata.version(name))
    except Exception as error:
        return Finding(name, f"It cannot be loaded ({error!s:.200}).", f"{_REPAIR} {name}")


def addin_version(path: Path) -> str | None:
    from pyopenvba.excel import ExcelFile

    try:
        with ExcelFile(path) as file:
            found = re.search(r'ADDIN_VERSION As String = "(.*?)"', file.get_module("Descriptions"))
    except Exception:  # missing, damaged, or some other add-in
        return None
    return found[1] if found else None


def examine_addin(path: Path) -> Iterator[Finding]:
    if not path.is_file():
        yield Finding("Add-in", f"{path} is missing.", _REINSTALL)
        return
    if (found := addin_version(path)) != __version__:
        seen = f"has version {found}, not {__version__}" if found else "is damaged"
        yield Finding("Add-in", f"{path} {seen}.", _REINSTALL)
    else:
        yield Finding("Add-in", f"{path}, version {found}")
    try:
        blocked = re.search(rb"ZoneId=[34]", Path(f"{path}:Zone.Identifier").read_bytes())
    except OSError:
        blocked = None
    if blocked:
        remedy = "Right-click the add-in, choose Properties, and tick Unblock."
        yield Finding("Download block", "Windows marks the add-in as downloaded.", remedy)
    else:
        yield Finding("Download block", "none")


def examine_link(link: "windows.Link") -> Iterator[Finding]:
    python = Finding("Excel's Python", link.Python)
    if not Path(link.Python).is_file():
        python = Finding(python.what, f"{link.Python} was moved or removed.", _REINSTALL)
    findings = [python, *(_dll(Path(link.Dlls), name) for name in DLL_NAMES)]
    yield from findings
    if not any(finding.remedy for finding in findings):
        yield _round_trip(str(Path(link.Dlls, DLL_NAMES[sys.maxsize < 2**32])), link.Command)


def _dll(folder: Path, name: str) -> Finding:
    if (folder / name).is_file():
        return Finding("DLL", str(folder / name))
    others = ", ".join(path.name for path in folder.glob(f"{name.partition('-')[0]}*.dll"))
    seen = (
        f"{folder} has the wrong version: {others}." if others else f"{folder / name} is missing."
    )
    return Finding("DLL", seen, f"{_REPAIR} --no-deps xlwings=={XLWINGS}")


def _round_trip(dll: str, command: str) -> Finding:
    try:
        with windows.server(dll, command) as call:
            answer = call("xl_ldp.excel.greeting", "greet", [__version__])
            if answer == __version__:
                answer = call("xl_ldp.excel.functions", "LDP_UPPERBOUND", _KNOWN_CALL)
    except Exception as error:
        answer = f"The server did not answer: {error!s:.400}"
    if isinstance(answer, float) and math.isclose(answer, _KNOWN_ANSWER, abs_tol=5e-8):
        return Finding("Round trip", f"LDP_UPPERBOUND(1000,1,0.9,0.18) gives {answer:.7f}")
    remedy = f"Read {folders.log_file()}. If it says nothing, ask IT whether pythonw.exe is blocked"
    seen = str(answer).removeprefix("#VALUE! ")
    return Finding("Round trip", seen, f"{remedy}. Else: {_REINSTALL}")
