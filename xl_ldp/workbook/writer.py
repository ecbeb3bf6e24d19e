"""Puts the sheets together: the template, with or without inputs and results."""

import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import xlsxwriter

from xl_ldp.study.results import Results
from xl_ldp.study.settings import Settings
from xl_ldp.workbook.input_sheets import settings
from xl_ldp.workbook.input_sheets.benchmark import TABLE as BENCHMARK_DATA
from xl_ldp.workbook.inputs import SHEETS, Inputs
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.sheets import summary, workings
from xl_ldp.workbook.sheets.audit import checks, record
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, Report
from xl_ldp.workbook.sheets.results import (
    backtests,
    benchmark,
    calibration,
    change,
    estimates,
    evidence,
    findings,
    grades,
)
from xl_ldp.workbook.styles import Page

# In the order of reading: the answer, then the inputs, then the evidence and the audit trail.
_BEFORE_INPUTS = (
    *(summary.SHEET, findings.SHEET, change.SHEET, grades.SHEET),
    *(calibration.SHEET, benchmark.SHEET, backtests.SHEET),
)
_AFTER_INPUTS = evidence.SHEET, estimates.SHEET, checks.SHEET, record.SHEET, workings.SHEET
_OUTPUT_SHEETS = (*_BEFORE_INPUTS, *_AFTER_INPUTS)
OUTPUT_TABLES = {table: sheet for sheet in _OUTPUT_SHEETS for table in sheet.tables}
REQUIRED_OUTPUTS = tuple(table.name for table, sheet in OUTPUT_TABLES.items() if not sheet.optional)


def output_blocks(
    inputs: Inputs, results: Results | None, names: Mapping[str, Named] | None = None
) -> Blocks:
    """`names` says where the tables now stand. Without results, the empty template's blocks."""
    moved = {name: named.place for name, named in (names or {}).items()}
    report = Report(inputs, results or Results(Settings(), ()), moved)
    return {table: sheet.tables[table](report) for table, sheet in OUTPUT_TABLES.items()}


def workbook_bytes(
    inputs: Inputs,
    results: Results | None = None,
    add_sheet: Callable[[Any], None] = lambda book: None,
) -> bytes:
    inputs = inputs.as_signed(with_results=results is not None)
    if results is None:  # so that a benchmark can be pasted in
        inputs = inputs.with_rows(BENCHMARK_DATA, ())
    return drawn(inputs, output_blocks(inputs, results), results is not None, add_sheet)


def drawn(
    inputs: Inputs,
    blocks: Blocks,
    with_results: bool,
    add_sheet: Callable[[Any], None] = lambda book: None,
    outputs: Sequence[OutputSheet] = _OUTPUT_SHEETS,
) -> bytes:
    """The ZIP comment marks the file as untouched: any program that saves it drops the mark."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        title = "PD estimates for low-default portfolios"
        book.set_properties({"title": title, "author": "xl-ldp"})
        pages = _add_pages(book, inputs, blocks, with_results)
        settings.draw(pages[settings.NAME], inputs.fields)
        summary.put_signers(pages[summary.SHEET.name], inputs.fields)
        for entered in (sheet for sheet in SHEETS if sheet.name in pages):
            entered.draw(pages[entered.name], inputs.grids)
        for sheet in (sheet for sheet in outputs if sheet.name in pages):
            if sheet is not record.SHEET:
                record.put_status(pages[sheet.name], blocks)
            sheet.draw(pages[sheet.name], blocks)
        add_sheet(book)
    with zipfile.ZipFile(file, "a") as package:
        package.comment = untouched_mark(with_results)
    return file.getvalue()


def _add_pages(book: Any, inputs: Inputs, blocks: Blocks, with_results: bool) -> dict[str, Page]:
    """All come first, since a sheet may put formulas on a later one, or link to it."""
    unused = {
        sheet.name
        for sheet in _OUTPUT_SHEETS
        if sheet.optional and all(blocks[table].is_empty for table in sheet.tables)
    }
    counts, *entered = (sheet for sheet in SHEETS if inputs.grids.keys() & sheet.tables)
    abouts = {sheet.name: sheet.about for sheet in _BEFORE_INPUTS}
    abouts |= {counts.name: counts.about, settings.NAME: settings.ABOUT}
    abouts |= {sheet.name: sheet.about for sheet in entered}
    abouts |= {sheet.name: sheet.about for sheet in _AFTER_INPUTS}
    formats: dict[str, Any] = {}
    pages = {
        name: Page(book, name, formats, about)
        for name, about in abouts.items()
        if not (with_results and name in unused)
    }
    for name in unused & pages.keys():
        pages[name].sheet.hide()  # until a run from the ribbon has rows for it
    return pages


def untouched_mark(with_results: bool) -> bytes:
    return b"xl-ldp report" if with_results else b"xl-ldp template"
