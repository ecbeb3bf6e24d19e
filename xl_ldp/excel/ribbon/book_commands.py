"""What the ribbon asks in order to make workbooks."""

import io
import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import xlsxwriter

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders, functions
from xl_ldp.excel.com_calls import command
from xl_ldp.excel.ribbon import examples
from xl_ldp.version import __version__
from xl_ldp.workbook import styles
from xl_ldp.workbook.examples import starting_inputs
from xl_ldp.workbook.writer import workbook_bytes


def _own_scratch() -> Path:
    return folders.scratch_folder() / str(os.getpid())  # another Excel has another server


def scratch_file(name: str, content: bytes) -> str:
    path = folders.inside(_own_scratch(), name)
    path.write_bytes(content)
    return str(path)


@command
def scratch_path(name: str) -> str:
    return str(folders.inside(_own_scratch(), name))


@command
def tidy() -> None:
    shutil.rmtree(_own_scratch(), ignore_errors=True)


@command
def template(example: str | None) -> str:
    return scratch_file("PD estimates.xlsx", workbook_bytes(starting_inputs(example)))


@command
def workbook_name(web_address: str) -> str:
    """Excel would convert a text file's numbers and dates as it opens it."""
    name = unquote(urlsplit(web_address).path).replace("\\", "/").rpartition("/")[2]
    if Path(name).suffix.lower() not in (".xlsx", ".xlsm", ".xlsb", ".xls"):
        raise InputError(
            f"{name} is on the web, from where only Excel workbooks can be imported. Download it, "
            "or choose it in a folder that OneDrive keeps on this PC."
        )
    return name


@command
def help_sheet() -> str:
    return _one_sheet("LDP help.xlsx", _draw_help)


@command
def examples_sheet() -> str:
    return _one_sheet("LDP examples.xlsx", examples.draw)


@command
def example_formulas() -> Sequence[Sequence[str]]:
    """Excel enters these itself, since a file cannot say which add-in it means."""
    return examples.formulas()


def _one_sheet(name: str, draw: Callable[[Any], None]) -> str:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        draw(book)
    return scratch_file(name, file.getvalue())


def _draw_help(book: Any) -> None:
    ribbon = ElementTree.parse(Path(__file__).with_name("ribbon.xml"))
    buttons = [(b.attrib["label"], b.attrib["supertip"]) for b in ribbon.iterfind(".//{*}group/*")]
    trouble = [
        ("A formula shows an error", "Enter =LDP_WHY(that cell) in another cell."),
        ("Only one figure appears", "Before Excel 2021: select all cells, type, Ctrl+Shift+Enter."),
        ("Python does not start", f"Run Check xl-ldp in the Start menu. Log: {folders.log_file()}"),
    ]
    sections = [("The LDP tab", buttons), ("If something goes wrong", trouble)]
    for function in functions.DECLARED.values():
        arguments = [(parameter.name, parameter.help) for parameter in function.parameters]
        sections.append((function.usage, [("Gives", function.help), *arguments]))
    about = f"xl-ldp {__version__}. Probabilities and correlations are fractions: 0.9 is 90%."
    page, row = styles.Page(book, "LDP help", {}, about), 3
    page.set_widths(26, 110)
    for title, entries in sections:
        page.put(row, 0, title, styles.SECTION)
        for below, (term, meaning) in enumerate(entries, start=row + 1):
            page.fit_row(below, [(meaning, 110)])
            page.put(below, 0, term, styles.NOTE)
            page.put(below, 1, meaning, styles.WRAP)
        row += len(entries) + 2
