"""A workbook's input tables: rows under fixed headings, which are read and added by their keys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import as_label, tidy
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import LAST_ROW, Block, Column, Content, Grid, Place, Row, Table, Value
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import Page

Grids = Mapping[Table, Grid]

_HELP = styles.WRAP | styles.INDENTED | {"font_size": 10}


class Line(NamedTuple):
    """One filled row, by the keys of its columns."""

    values: Mapping[str, Value]
    cells: Mapping[str, str]

    def text(self, key: str) -> str:
        return as_label(tidy(self.values[key]))


@dataclass(frozen=True)
class Tables:
    tables: Mapping[Table, Named] = field(default_factory=dict)

    def named(self, table: Table) -> Named:
        """A table that the workbook lacks has just its header."""
        return self.tables.get(table) or Named(table.place, [table.headings])

    def _positions(self, table: Table) -> dict[str, int]:
        """By their headings, since a user may have inserted a column."""
        sheet = self.named(table).sheet
        header = list(sheet.row(0))
        for heading in table.headings:
            if header.count(heading) != 1:
                raise InputError(
                    f"The headings that start in {sheet.place(0, 0)} should have "
                    f"{heading!r} exactly once. Restore it, or start a new workbook."
                )
        return {key: header.index(column.heading) for key, column in table.columns.items()}

    def lines(self, table: Table) -> list[Line]:
        named, positions = self.named(table), self._positions(table).items()
        top = named.place.row + 1
        letters = {key: named.sheet.place(0, at).removesuffix(str(top)) for key, at in positions}
        rows = ({key: named.value(r, c) for key, c in positions} for r in range(1, len(named.rows)))
        return [
            Line(values, {key: f"{start}{number}" for key, start in letters.items()})
            for number, values in enumerate(rows, start=top + 1)
            if any(value is not None for value in values.values())
        ]

    def rows(self, table: Table) -> list[Row]:
        return [line.values for line in self.lines(table)]

    def with_cells(self, cells: Mapping[Table, Named]) -> Self:
        return replace(self, tables={**self.tables, **cells})

    def with_only(self, rows: Mapping[Table, Iterable[Row]]) -> Self:
        """In place of what these tables held."""
        cells = {
            table: _as_cells(table, table.place, [table.headings, *map(table.line, each)])
            for table, each in rows.items()
        }
        return self.with_cells(cells)

    def with_rows(self, table: Table, rows: Iterable[Row], same: Iterable[str] = ()) -> Self:
        """A row is added, or written over one that has the same values under the keys `same`."""
        named, positions, keys = self.named(table), self._positions(table), list(same)
        lines: list[list[Content]] = [[*named.row(row)] for row in range(len(named.rows))]
        there = {
            tuple(as_label(named.sheet.at(r, positions[key])) for key in keys): lines[r]
            for r in range(1, len(lines) if keys else 0)
        }
        for row in rows:
            line = there.get(tuple(as_label(row.get(key)) for key in keys))
            if line is None:
                line = [None] * len(lines[0])
                lines.append(line)
            for key, content in row.items():
                line[positions[key]] = content
        return self.with_cells({table: _as_cells(table, named.place, lines)})


def _as_cells(table: Table, place: Place, lines: Sequence[Sequence[Content]]) -> Named:
    return Named(place, Block.of(table, lines).lines[: len(lines)])


class InputSheet(NamedTuple):
    """Once it is listed in `inputs.SHEETS`, its tables are read by their defined names, drawn by
    the writer, and covered by the digest and by the check that results are up to date."""

    name: str
    about: str
    tables: tuple[Table, ...]
    draw: Callable[[Page, Grids], None]  # which also names each table's cells
    optional: bool = False  # only a workbook that has its tables has the sheet


def list_sheet(table: Table, optional: bool = False) -> InputSheet:
    """A sheet with one table, and each column's help above its heading."""

    def draw(page: Page, grids: Grids) -> None:
        columns, top = draw_rows(page, table, grids[table], printed_rows=12), table.header_row
        for index, column in enumerate(columns):
            page.put(top - 1, index, column.help or None, styles.NOTE, _HELP, styles.BOTTOM)
        page.fit_row(top - 1, [(column.help, column.width) for column in columns], page.format())
        page.fit_row(top, [(column.heading, column.width) for column in columns])

    return InputSheet(table.sheet, table.about, (table,), draw, optional)


def draw_rows(page: Page, table: Table, grid: Grid, printed_rows: int) -> list[Column]:
    """Input cells down to the sheet's last row. Gives the columns in their order there."""
    sheet, top, block = page.sheet, table.header_row, Block.of(table, grid)
    columns = [column for _, column in table.columns_under(block.lines[0])]
    sheet.set_tab_color(styles.INPUT_TAB)
    for row in range(top):
        sheet.set_row(row, None if row else styles.TITLE_HEIGHT, page.format())
    looks = []
    for index, column in enumerate(columns):
        style = styles.of_column(column)
        is_text = column.heading and not column.number_format and not column.limits
        looks.append(style | styles.INPUT | (styles.TEXT if is_text else {}))
        sheet.set_column(index, index, column.width, page.format(looks[index]))
        page.put(top, index, block.lines[0][index], style, styles.HEADER, styles.BOTTOM)
        for row in range(top + 1, top + 1 + printed_rows):  # so that it prints
            page.put(row, index, None, looks[index])
        page.restrict((top + 1, index, LAST_ROW - 1, index), column.limits, column.heading)
    page.put_rows(block, looks, [column.width for column in columns])
    sheet.freeze_panes(top + 1, 0)
    sheet.repeat_rows(top)
    page.name_cells(table.name, top, 0, LAST_ROW - top, len(columns))
    return columns
