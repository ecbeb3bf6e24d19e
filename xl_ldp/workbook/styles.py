"""The workbook's look: cell formats, page setup, and the one place where cells are written."""

import copy
import re
import textwrap
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xl_ldp.tables.sheet import column_letters
from xl_ldp.workbook.blocks import (
    LAST_ROW,
    Block,
    Column,
    Content,
    Formula,
    Table,
    stored,
)

NAVY, GREY, RED, AMBER, GREEN = "#1F3864", "#595959", "#C00000", "#9C5700", "#2E6B30"
COLOURS = {"pass": GREEN, "review": AMBER, "fail": RED}  # of verdicts, and then of findings
COLOURS |= {"accepted": GREEN, "open": AMBER, "guess": AMBER, "error": RED, "remark": GREY}

HEADER = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
INPUT = {"font_color": "#0000C0", "bg_color": "#FFF9E5", "border": 4, "border_color": "#BFBFBF"}
NOTE = {"font_color": GREY}
BOLD = {"bold": True}
WRAP = {"text_wrap": True}
INDENTED = {"align": "left", "indent": 1}
BOTTOM = {"valign": "bottom"}
TEXT = {"num_format": "@"}
SECTION = {"bold": True, "font_size": 12, "font_color": NAVY}

TITLE_HEIGHT = 24
INPUT_TAB = "#FFD966"
LONGEST_IN_TEXT_FORMAT = 255  # characters. Excel shows more as ####.

_A4, _LINE, _TALLEST = 9, 15, 409
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def of_column(column: Column) -> dict[str, Any]:
    if column.number_format:
        return {"num_format": column.number_format, "align": "right"}
    return {"align": "left", "indent": 1, "text_wrap": True}


def _lines(text: Content, width: float) -> int:
    if not isinstance(text, str) or (len(text) < width and "\n" not in text):
        return 1
    return sum(len(textwrap.wrap(line, int(1.1 * width) - 2)) for line in text.splitlines())


class _AllDigits(float):
    """XlsxWriter would store 16 digits, and an input can need 17 to keep its digest."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class Page:
    """A worksheet with the common title and print setup."""

    def __init__(self, book: Any, name: str, formats: dict[str, Any], about: str) -> None:
        self.book, self.name, self._formats = book, name, formats
        self.sheet = sheet = book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.set_footer(size=8)
        sheet.set_row(0, TITLE_HEIGHT)
        self.put(0, 0, name, {"bold": True, "font_size": 16, "font_color": NAVY})
        self.put(1, 0, about, NOTE)

    def set_footer(self, size: int) -> None:
        self.sheet.set_footer(f"&L&{size}&F&C&{size}&A&R&{size}Page &P of &N")

    def other(self, name: str) -> "Page":
        """Another sheet of the same workbook, which has been added already."""
        page = copy.copy(self)
        page.name, page.sheet = name, self.book.get_worksheet_by_name(name)
        return page

    def format(self, *styles: dict[str, Any]) -> Any:
        merged = {"valign": "top"} | {
            key: value for style in styles for key, value in style.items()
        }
        key = repr(sorted(merged.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(merged)
        return self._formats[key]

    def fit_row(
        self, row: int, wrapped: Iterable[tuple[Content, float]], row_format: Any = None
    ) -> None:
        """For texts and their columns' widths. Not every program fits rows on opening."""
        lines = max((_lines(text, width) for text, width in wrapped), default=1)
        if lines > 1:
            self.sheet.set_row(row, min(_LINE * lines + 3, _TALLEST), row_format)

    def put(self, row: int, column: int, content: Content, *styles: dict[str, Any]) -> None:
        self.write(row, column, content, self.format(*styles))

    def write(self, row: int, column: int, content: Content, cell_format: Any) -> None:
        """XlsxWriter makes most text safe for XML. This covers the cases that it misses."""
        value = stored(content)
        if isinstance(value, str):
            value = value.encode(errors="replace").decode()
        if isinstance(content, Formula):
            shown = _NOT_IN_XML.sub("?", value) if isinstance(value, str) else value
            self.sheet.write_formula(row, column, content.text, cell_format, shown)
        elif isinstance(value, str) and value.startswith("<r>"):  # which it would take for markup
            self.sheet.write_rich_string(row, column, "<", "r", value[2:], cell_format)
        elif isinstance(value, str):
            self.sheet.write_string(row, column, value, cell_format)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value, cell_format)
        elif value is None:
            self.sheet.write_blank(row, column, None, cell_format)
        else:
            self.sheet.write_number(row, column, _AllDigits(value), cell_format)

    def name_cells(self, name: str, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        cells = xl_range_abs(row, column, row + rows - 1, column + columns - 1)
        self.book.define_name(name, f"={quote_sheetname(self.name)}!{cells}")

    def highlight(self, cells: tuple[int, int, int, int], when: str, style: dict[str, Any]) -> None:
        """`when` is a formula for the top left cell."""
        rule = {"type": "formula", "criteria": when, "format": self.book.add_format(style)}
        self.sheet.conditional_format(*cells, rule)

    def mark(self, table: Table, key: str, when: str, style: dict[str, Any]) -> None:
        """Styles a column's cells in the rows where `when` holds. In that formula, {key} stands
        for the row's cell in the column of that key."""
        top, position = table.header_row + 1, table.position(key)
        cells = {name: f"${column_letters(i)}{top + 1}" for i, name in enumerate(table.columns)}
        self.highlight((top, position, LAST_ROW - 1, position), when.format(**cells), style)

    def put_table(self, block: Block, typed_in: Collection[str] = ()) -> None:
        """A table that has the sheet's columns to itself. Users fill the columns `typed_in`."""
        table, top = block.table, block.table.header_row
        columns = [*table.columns.values(), *table.spare]
        column_styles, widths = [*map(of_column, columns)], [column.width for column in columns]
        for key in typed_in:
            column_styles[table.position(key)] |= TEXT
        for index, width in enumerate(widths):
            self.sheet.set_column(index, index, width, self.format(column_styles[index]))
        for index in range(len(block.lines[0]), len(columns)):  # ready for more headings
            self.put(top, index, None, {"align": "right", "bold": True})
        self.fit_row(top, zip(table.headings, widths, strict=False))
        self.sheet.repeat_rows(top)
        if top < 10:
            self.sheet.freeze_panes(top + 1, 1)
        new_portfolio = f'=AND($A{top + 2}<>"",$A{top + 2}<>$A{top + 1})'
        self.highlight((top + 1, 0, LAST_ROW - 1, 0), new_portfolio, BOLD)
        self.put_block(block, column_styles, widths)

    def put_block(
        self, block: Block, column_styles: Sequence[dict[str, Any]], widths: Sequence[float]
    ) -> None:
        top, (header, *lines) = block.table.header_row, block.lines
        for index, heading in enumerate(header):
            self.put(top, index, heading, column_styles[index], HEADER, BOTTOM)
        formats = [self.format(style) for style in column_styles[: len(header)]]
        for row, contents in enumerate(lines, start=top + 1):
            self.fit_row(row, zip(contents, widths, strict=False))
            for index, content in enumerate(contents):
                if isinstance(content, str) and len(content) > LONGEST_IN_TEXT_FORMAT:
                    self.put(row, index, content, column_styles[index], {"num_format": "General"})
                elif content is not None:
                    self.write(row, index, content, formats[index])
        self.name_cells(block.table.name, top, 0, len(block.lines), len(header))
