"""Draws the sheet's five tables, one under another. Yellow cells are the user's."""

import textwrap
from collections.abc import Sequence
from typing import Any

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Value
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.lists import ListSheet
from xl_ldp.workbook.input_sheets.sheet import Grid, Grids, InputSheet
from xl_ldp.workbook.reading.account import ACCOUNT
from xl_ldp.workbook.reading.guesses import ANSWER, FINDINGS, GUESS, QUESTION
from xl_ldp.workbook.reading.plan_tables import COLUMNS, DROP_DOWNS, LABELS, OTHERS
from xl_ldp.workbook.styles import Page

_TITLES = {
    FINDINGS: "Questions, guesses and remarks",
    COLUMNS: "Columns",
    LABELS: "Rating labels",
    OTHERS: "Other entries of the plan",
    ACCOUNT: "The account",
}
_WIDTHS = (24, 21, 64, 21, 22, 18, 40)
_PRINTED_COLUMNS = 6
_FIRST_ROW = 2
_LINE = 150  # characters that fit across the printed columns
_SPARE_ROWS = 2
_ROWS_OF_A_TEMPLATE = 3  # the ribbon inserts more, which take the look of the third
_LONGEST_AS_TEXT = 255  # Excel shows a longer text as #### in a text format

_CHOICES = ("confirmed", "choice", "keep", "drop", "order", "rename")
_RUNNING_ON = ("lines", "checksum")
_IN_A_NEW_ROW = {FINDINGS: "text", COLUMNS: "name", LABELS: "name"}
_CELL = styles.WRAP | {"align": "left", "indent": 1}
_SHOWN = {"bottom": 4, "bottom_color": "#BFBFBF"}
_NOT_TO_BE_EDITED = {
    "validate": "custom",
    "value": "=FALSE",
    "ignore_blank": False,
    "error_message": "This shows what the reader did. To overrule it, fill in Your choice.",
}


def _draw(page: Page, grids: Grids) -> None:
    page.sheet.set_tab_color(styles.INPUT_TAB)
    for index, width in enumerate(_WIDTHS):
        page.sheet.set_column(index, index, width)
    page.sheet.set_row(_FIRST_ROW - 1, styles.TITLE_HEIGHT)
    row = _FIRST_ROW
    for part, title in _TITLES.items():
        page.put(row, 0, title, styles.SECTION)
        for line in textwrap.wrap(part.about, _LINE):
            row += 1
            page.put(row, 0, line, styles.NOTE)
        row = _put_table(page, part, grids[part.table], row + 1)
    page.sheet.print_area(0, 0, row - 1, _PRINTED_COLUMNS - 1)


def _put_table(page: Page, part: ListSheet, grid: Grid, top: int) -> int:
    """Gives the next free row. The name takes in the gap below, so no row there is overlooked."""
    header, *lines = grid
    known = {field.label: field for field in part.fields}
    fields = [known.get(str(heading), Field("", "")) for heading in header]
    spare = max(0 if part in (OTHERS, ACCOUNT) else _SPARE_ROWS, _ROWS_OF_A_TEMPLATE - len(lines))
    gap = top + len(lines) + spare + 1
    for index, field in enumerate(fields):
        page.put(top, index, header[index], _CELL, styles.HEADER, styles.BOTTOM)
        if field.limits:
            page.sheet.data_validation(top + 1, index, gap, index, field.validation)
        elif field.key == "read":
            page.sheet.data_validation(top + 1, index, gap, index, _NOT_TO_BE_EDITED)
    blank: Sequence[Value] = [None] * len(fields)
    for row, line in enumerate([*lines, *[blank] * spare], start=top + 1):
        values = {field.key: value for field, value in zip(fields, line, strict=True)}
        cells = zip(fields, line, _WIDTHS, strict=False)
        page.fit_row(row, [(text, width) for f, text, width in cells if f.key not in _RUNNING_ON])
        for index, field in enumerate(fields):
            page.put(row, index, line[index], _CELL, *_look(part, field, values))
    if part is FINDINGS:
        is_question = f'=$B{top + 2}="{QUESTION}"'
        page.highlight((top + 1, 1, gap, 2), is_question, {"bold": True, "font_color": styles.RED})
        if any(QUESTION in line[:2] for line in lines):
            page.sheet.activate()
    if part is OTHERS:
        _add_drop_downs(page, lines, top)
    page.name_cells(part.table.name, top, 0, gap - top + 1, max(len(fields), 1))
    return gap + 1


def _look(part: ListSheet, field: Field, row: dict[str, Value]) -> list[dict[str, Any]]:
    is_new = all(value is None for value in row.values())
    is_input = field.key in _CHOICES or (is_new and field.key == _IN_A_NEW_ROW.get(part))
    if field.key == "confirmed" and row.get("kind") not in (None, GUESS, ANSWER):
        is_input = False
    look: list[dict[str, Any]] = [styles.INPUT if is_input else _SHOWN]
    if field.number_format:
        look.append({"num_format": field.number_format})
    elif field.key not in ("order", "text") and len(str(row[field.key])) <= _LONGEST_AS_TEXT:
        look.append(styles.TEXT)  # or Excel would make a number of 07, and a date of 1-2
    if field.key in ("code", "subject", "lines", "checksum", "help"):
        look.append(styles.NOTE)
    if field.key in _RUNNING_ON:
        look.append({"text_wrap": False})
    return look


def _add_drop_downs(page: Page, lines: Grid, top: int) -> None:
    """A template has them where an import will put their entries."""
    keys = [line[0] for line in lines] or [*DROP_DOWNS]
    column = OTHERS.table.position("choice")
    for key, words in DROP_DOWNS.items():
        if key in keys:
            row = top + 1 + keys.index(key)
            page.sheet.data_validation(
                row, column, row, column, Field("", "", "", words).validation
            )


SHEET = InputSheet(
    "Reading",
    "How the data file was read. To overrule that, fill in yellow cells and press Read again; "
    "blank ones are left to the reader.",
    tuple(part.table for part in _TITLES),
    _draw,
)
