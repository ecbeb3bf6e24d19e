"""Writes the workbook: the template, with or without inputs and results."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

import xlsxwriter

from xl_ldp.estimation.inputs import MAX_OBLIGORS
from xl_ldp.report import charts, checks, layout, styles
from xl_ldp.report.blocks import result_blocks
from xl_ldp.report.cells import Block, Formula, stored
from xl_ldp.report.entered import Entered, setting_cells
from xl_ldp.report.layout import LAST_ROW, Column, Field
from xl_ldp.report.method import METHOD
from xl_ldp.report.styles import Page
from xl_ldp.study.results import Results
from xl_ldp.study.settings import MAX_RUNS, Settings

NO_RESULTS = "No results yet. Fill in Inputs, then press Estimate on the LDP tab or use xl-ldp run."
UP_TO_DATE = "Results match the inputs."
OUT_OF_DATE = "Results are out of date: an input differs from what was estimated. Estimate again."

_WITHOUT_STATUS = ("Inputs", "Settings", "Method", "Record")
_RECORD_WIDTHS: list[float] = [*(column.width for column in layout.USED.columns), 36]
_PORTRAIT = ("Inputs", "Results", "Years", "Record")


def workbook_bytes(
    entered: Entered,
    results: Results | None = None,
    add_sheet: Callable[[Any], None] = lambda book: None,
) -> bytes:
    """The ZIP comment marks the file as untouched: any program that saves it drops the mark."""
    blocks = {block.table: block for block in result_blocks(entered, results)}
    if results and blocks[layout.GRADES].is_empty:
        del blocks[layout.GRADES]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties(
            {"title": "PD estimates for low-default portfolios", "author": "xl-ldp"}
        )
        formats: dict[str, Any] = {}
        pages = {
            name: Page(book, name, formats, about)
            for name, about in layout.SHEETS.items()
            if name != layout.GRADES.sheet or layout.GRADES in blocks
        }
        status = UP_TO_DATE if results else NO_RESULTS
        for name, page in pages.items():
            if name in _PORTRAIT:
                page.sheet.set_portrait()
            if name not in _WITHOUT_STATUS:
                _write_status(page, Formula(f"={layout.STATUS_NAME}", status))
        for table, block in blocks.items():
            _write_table(pages[table.sheet], block)
        _write_summary(pages["Summary"], blocks[layout.CHECKS])
        _write_inputs(pages["Inputs"], entered)
        _write_settings(pages["Settings"], entered)
        _mark_verdicts(pages["Checks"])
        _write_method(pages["Method"])
        _write_record(pages["Record"], status)
        charts.write_charts(pages["Charts"], blocks[layout.POINTS])
        if layout.GRADES in blocks:
            charts.write_grade_chart(pages["Grades"], blocks[layout.POINTS])
            if results is None:
                pages["Grades"].sheet.hide()  # until a run from the ribbon finds grades
        add_sheet(book)
    with zipfile.ZipFile(file, "a") as package:
        package.comment = untouched_mark(results is not None)
    return file.getvalue()


def untouched_mark(with_results: bool) -> bytes:
    return b"xl-ldp report" if with_results else b"xl-ldp template"


def _column_style(column: Column) -> dict[str, Any]:
    if column.number_format:
        return {"num_format": column.number_format, "align": "right"}
    return {"align": "left", "indent": 1, "text_wrap": True}


def _write_table(page: Page, block: Block) -> None:
    table, sheet = block.table, page.sheet
    top, width = table.header_row, len(block.rows[0])
    if table.sheet == "Record":  # three tables share its columns, and the digest runs on
        widths = _RECORD_WIDTHS[: 1 if table is layout.RECORD else width]
        column_styles = [{"align": "left", "text_wrap": i < len(widths)} for i in range(width)]
    else:
        columns = [*table.columns, *[layout.RUN_COLUMN] * (MAX_RUNS * table.open_ended)]
        column_styles = [_column_style(column) for column in columns]
        for index, column in enumerate(columns):
            sheet.set_column(index, index, column.width, page.format(column_styles[index]))
        for index in range(width, len(columns)):  # ready for the headings of more runs
            page.put(top, index, None, {"align": "right", "bold": True})
        widths = [column.width for column in table.columns]
        page.fit_row(top, zip(table.headings, widths, strict=True))
        sheet.repeat_rows(top)
        if top < 10:
            sheet.freeze_panes(top + 1, 1)
        new_portfolio = f'=AND($A{top + 2}<>"",$A{top + 2}<>$A{top + 1})'
        page.highlight((top + 1, 0, LAST_ROW - 1, 0), new_portfolio, styles.BOLD)
    for index, heading in enumerate(block.rows[0]):
        page.put(top, index, heading, column_styles[index], styles.HEADER, {"valign": "bottom"})
    formats = [page.format(style) for style in column_styles[:width]]
    for row, contents in enumerate(block.rows[1:], start=top + 1):
        page.fit_row(row, zip(contents, widths, strict=False))
        for index, content in enumerate(contents):
            if content is not None:
                page.write(row, index, content, formats[index])
    page.name_cells(table.name, top, 0, len(block.rows), width)


def _write_status(page: Page, status: Formula) -> None:
    page.put(2, 0, status, styles.NOTE)
    alarm = {"font_color": styles.RED, "bold": True}
    page.highlight((2, 0, 2, 0), '=ISNUMBER(SEARCH("out of date",$A$3))', alarm)


def _write_summary(page: Page, check_block: Block) -> None:
    verdicts = f"INDEX({layout.CHECKS.name},0,{len(layout.CHECKS.columns)})"
    found = [stored(row[-1]) for row in check_block.rows[1:]]
    kinds = checks.PASS, checks.REVIEW, checks.FAIL
    passed, review, failed = (f'COUNTIF({verdicts},"{kind}")' for kind in kinds)
    counts = [found.count(kind) for kind in kinds]
    verdict = Formula(
        f'=IF({passed}+{failed}=0,"No checks yet.",IF({failed}>0,"NOT PASSED","Passed")&": "&'
        f'{passed}&" checks pass, "&{review}&" need review, "&{failed}&'
        '" fail. Read the warnings too.")',
        "No checks yet."
        if check_block.is_empty
        else f"{'NOT PASSED' if counts[2] else 'Passed'}: {counts[0]} checks pass, "
        f"{counts[1]} need review, {counts[2]} fail. Read the warnings too.",
    )
    page.put(4, 0, "Verdict", styles.BOLD)
    page.put(4, 1, verdict, styles.BOLD)
    page.highlight((4, 1, 4, 1), '=LEFT($B$5,3)="NOT"', {"font_color": styles.RED})
    for row, (term, meaning) in enumerate(
        (
            (
                "Headline PD",
                "The neutral Bayesian estimate, capped at u (see Settings), before the floor.",
            ),
            (
                "Margin of conservatism",
                "The headline PD less the naive rate, defaults over obligor-years.",
            ),
            ("bps", "Basis points: 100 bps are 1%."),
        ),
        start=6,
    ):
        page.put(row, 0, term, styles.NOTE)
        page.put(row, 1, meaning, styles.NOTE)
    page.put(9, 0, "Input", styles.INPUT)
    page.put(
        9,
        1,
        "Cells like this, with a dotted border, are yours to fill. All others are results.",
        styles.NOTE,
    )
    top = layout.SUMMARY.header_row + 1
    page.highlight((top, 1, LAST_ROW - 1, 1), "=TRUE", styles.BOLD)
    page.highlight(
        (top, 7, LAST_ROW - 1, 7), f'=LEFT($H{top + 1},6)="FAILED"', {"font_color": styles.RED}
    )
    page.highlight((top, 7, LAST_ROW - 1, 7), f'=$H{top + 1}<>"None"', {"font_color": styles.AMBER})


def _mark_verdicts(page: Page) -> None:
    top, last = layout.CHECKS.header_row + 1, LAST_ROW - 1
    page.highlight((top, 3, last, 5), f'=$C{top + 1}="count"', {"num_format": layout.COUNT})
    colours = {checks.PASS: styles.GREEN, checks.REVIEW: styles.AMBER, checks.FAIL: styles.RED}
    for verdict, colour in colours.items():
        style = {"font_color": colour, "bold": verdict != checks.PASS}
        page.highlight((top, 6, last, 6), f'=$G{top + 1}="{verdict}"', style)


def _write_inputs(page: Page, entered: Entered) -> None:
    table, sheet, block = layout.HISTORIES, page.sheet, entered.histories_block()
    top, usual = table.header_row, {column.heading: column for column in table.columns}
    page.put(
        2, 0, "Grade and Warning may stay blank. Enter 0 for a year without defaults.", styles.NOTE
    )
    for row in range(top):
        sheet.set_row(row, None if row else styles.TITLE_HEIGHT, page.format())
    for index, heading in enumerate(block.rows[0]):
        column = usual.get(str(heading), Column("", 14, "General"))
        style = _column_style(column) | ({"num_format": "@"} if index < 2 else {})
        cell_format = page.format(style, styles.INPUT)
        sheet.set_column(index, index, column.width, cell_format)
        page.put(top, index, heading, style, styles.HEADER)
        for row, contents in enumerate(block.rows[1:], start=top + 1):
            page.write(row, index, contents[index], cell_format)
        for row in range(top + len(block.rows), top + 26):  # so that an empty template prints
            page.write(row, index, None, cell_format)
        below = top + 1, index, LAST_ROW - 1, index
        if column.number_format == layout.COUNT:
            sheet.data_validation(
                *below, _rule(Field("", column.heading, "", (0, MAX_OBLIGORS), True))
            )
        elif column.number_format == layout.YEAR:
            dates = {"type": "cell", "criteria": "between", "minimum": 7000, "maximum": 80000}
            sheet.conditional_format(
                *below, dates | {"format": page.book.add_format({"num_format": "yyyy-mm-dd"})}
            )
    for row, contents in enumerate(block.rows[1:], start=top + 1):
        page.fit_row(row, zip(contents, (column.width for column in table.columns), strict=False))
    sheet.freeze_panes(top + 1, 0)
    sheet.repeat_rows(top)
    page.name_cells(table.name, top, 0, LAST_ROW - top, len(block.rows[0]))


def _rule(field: Field) -> dict[str, Any]:
    assert field.limits is not None
    low, high = field.limits[0], field.limits[-1]
    if isinstance(low, str):
        choices = f"Choose {' or '.join(map(str, field.limits))}."
        return {"validate": "list", "source": list(field.limits), "error_message": choices}
    kind = "whole number" if field.whole else "number"
    return {
        "validate": "integer" if field.whole else "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_title": field.label[:32],
        "error_message": f"Enter a {kind} from {low:,} to {high:,}.",
    }


def _write_settings(page: Page, entered: Entered) -> None:
    sheet, left = page.sheet, {"align": "left", "indent": 1}
    widths = 29, 50, 12, 76
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    sheet.fit_to_pages(1, 1)
    defaults, row = setting_cells(Settings()), 2
    for headings, fields in (
        (("Setting", "Your value", "Default", "What it means"), layout.SETTINGS),
        (("Your documentation", "Your text", None, "What to write"), layout.NOTES),
    ):
        row += 1
        for index, heading in enumerate(headings):
            page.put(row, index, heading, styles.HEADER, left)
        for field in fields:
            row += 1
            text = {"num_format": "@"} if len(str(entered.fields.get(field.key))) < 256 else {}
            page.put(row, 0, field.label, left)
            page.put(
                row,
                1,
                entered.fields.get(field.key),
                styles.INPUT,
                left,
                styles.WRAP,
                {} if field.limits else text,
            )
            page.put(row, 2, defaults.get(field.key), left)
            page.put(row, 3, field.help, styles.NOTE, left, styles.WRAP)
            page.fit_row(row, [(entered.fields.get(field.key), widths[1])])
            page.name_cells(field.name, row, 1)
            if field.limits:
                sheet.data_validation(row, 1, row, 1, _rule(field))
        row += 1


def _write_method(page: Page) -> None:
    page.sheet.set_column(0, 0, 18)
    page.sheet.set_column(1, 1, 135)
    page.sheet.fit_to_pages(1, 1)
    for row, (topic, text) in enumerate(METHOD, start=3):
        page.fit_row(row, [(text, 125)])
        page.put(row, 0, topic, styles.BOLD)
        page.put(row, 1, text, styles.WRAP)


def _write_record(page: Page, status: str) -> None:
    inputs, snapshot = layout.HISTORIES.name, layout.SNAPSHOT.name
    alike = f"INDEX({inputs},1,1):INDEX({inputs},ROWS({snapshot}),COLUMNS({snapshot}))"
    differences = (
        f'SUMPRODUCT(1-EXACT({alike}&"",{snapshot}&""))'  # LibreOffice's EXACT needs text
        f"+COUNTA({inputs})-COUNTA({alike})"
        f'+COUNTIF({layout.USED.name},"changed")'
    )
    formula = (
        f'=IF(INDEX({layout.RECORD.name},2,2)="","{NO_RESULTS}",'
        f'IF(IFERROR({differences},1)=0,"{UP_TO_DATE}","{OUT_OF_DATE}"))'
    )
    _write_status(page, Formula(formula, status))
    page.name_cells(layout.STATUS_NAME, 2, 0)
    left = {"align": "left"}
    for index, width in enumerate(_RECORD_WIDTHS):
        wrapped = {"text_wrap": index in (0, len(_RECORD_WIDTHS) - 1)}
        page.sheet.set_column(index, index, width, page.format(left, wrapped))
    page.put(4, 0, "Format version", styles.BOLD)
    page.put(4, 1, layout.FORMAT_VERSION, left)
    page.name_cells(layout.FORMAT_NAME, 4, 1)
    page.put(layout.SNAPSHOT.header_row - 1, 0, "The inputs as estimated", styles.SECTION)
