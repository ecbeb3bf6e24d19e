"""The form in which a workbook's cells cross between VBA and Python."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, cast

import xlsxwriter

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.com_calls import ERRORS, Sent
from xl_ldp.tables.history import History
from xl_ldp.workbook.blocks import Block, Content, Formula, Grid, Place, Table, stored
from xl_ldp.workbook.formats import require_names
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import Page
from xl_ldp.workbook.writer import OUTPUT_TABLES, REQUIRED_OUTPUTS


def received(sent: Sent) -> dict[str, Named]:
    """A row for each name. One that the workbook lacks comes without a sheet."""
    return {
        name: Named(Place(sheet, int(row) - 1, int(column) - 1), _grid(cells))
        for name, sheet, row, column, cells in sent
        if sheet
    }


def inputs(sent: Sent) -> Inputs:
    return Inputs.from_names(received(sent))


def _grid(cells: Any) -> list[list[object]]:
    rows = cells if isinstance(cells, list | tuple) else [[cells]]
    # Excel's numbers are all floats. An integer is how COM hands over an error value.
    return [
        [ERRORS.get(v & 0xFFFF, "#VALUE!") if type(v) is int else v for v in row] for row in rows
    ]


def as_workbook(sent: Sent) -> bytes:
    """A file with just these cells' values, each under its name and in its place."""
    names, file = received(sent), io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        titles = dict.fromkeys(named.place.sheet for named in names.values())
        pages = {title: Page(book, title, {}, "") for title in titles}
        for name, named in names.items():
            (title, top, left), width = named.place, len(named.rows[0])
            pages[title].name_cells(name, top, left, len(named.rows), width)
            # Under an empty header, all its rows take the short way.
            table = Table(name, title, {}, header_row=top - 1, left=left)
            block = Block.of(table, [[], *cast(Grid, named.rows)])
            pages[title].put_rows(block, [{}] * width, ())
    return file.getvalue()


def require_tables(names: Mapping[str, Named]) -> None:
    """Refuses result tables that a user has built on, since writing would erase that work."""
    require_names(names, REQUIRED_OUTPUTS)
    for table in OUTPUT_TABLES:
        if table.name in names:
            sheet = names[table.name].sheet
            headings = [*table.headings, *(column.heading for column in table.spare)]
            for column, (found, ours) in enumerate(zip(sheet.row(0), headings, strict=False)):
                if found != ours:
                    raise InputError(
                        f"The heading in {sheet.place(0, column)} should be {ours!r}. Results "
                        "would overwrite your changes there: move them to a sheet of your own."
                    )


def to_send(block: Block) -> list[list[object]]:
    """Only a formula starts with "=". The apostrophe makes Excel take all text as text."""
    return [[_typed(content) for content in row] for row in block.lines]


def _typed(content: Content) -> object:
    if isinstance(content, Formula):
        return content.text
    value = stored(content)
    if isinstance(value, str):
        return f"'{value}"
    return float(value) if type(value) is int else value  # COM's usual integers have 32 bits


def described(histories: Sequence[History], most: int, length: int) -> list[str]:
    """Short enough for a message box, which shows about 1,000 characters."""
    lines = [history.describe()[:length] for history in histories[:most]]
    return lines + [f"and {len(histories) - most:,} more portfolios"] * (len(histories) > most)


def what_was_read(histories: Sequence[History], notes: Sequence[str]) -> str:
    return "\n".join([*described(histories, 5, 160), *notes[:3]])
