"""What the sheets that list a user's entries have in common: rows under fixed headings."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.entries import Entry, Unfit
from xl_ldp.tables.sheet import as_label, tidy
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import LAST_ROW, Block, Column, Row, Table, Value, stored
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.sheet import Grids, InputSheet
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import Page

PORTFOLIO = Field("portfolio", "Portfolio", "Its name, as on the sheet Inputs.", width=28)
_HELP_ROW, _HEADER_ROW, _PRINTED_ROWS = 3, 4, 12
_HELP = styles.WRAP | {"align": "left", "indent": 1, "font_size": 10}


@dataclass(frozen=True)
class Line:
    """One filled row, by the keys of its columns."""

    values: Mapping[str, Value]
    cells: Mapping[str, str]

    def text(self, key: str) -> str:
        return as_label(tidy(self.values[key]))


class ListSheet(InputSheet):
    def __init__(
        self, name: str, sheet: str, about: str, *fields: Field, optional: bool = False
    ) -> None:
        self.fields = fields
        columns = {f.key: Column(f.label, f.width, f.number_format) for f in fields}
        self.table = Table(name, sheet, columns, _HEADER_ROW)
        self.empty = Named(self.table.place, [self.table.headings])
        super().__init__(sheet, about, (self.table,), self._draw, optional)

    def _positions(self, named: Named) -> dict[str, int]:
        """By their headings, since a user may have inserted a column."""
        header = list(named.sheet.row(0))
        for heading in self.table.headings:
            if header.count(heading) != 1:
                raise InputError(
                    f"The headings that start in {named.sheet.place(0, 0)} should have "
                    f"{heading!r} exactly once. Restore it, or start a new workbook."
                )
        return {key: header.index(column.heading) for key, column in self.table.columns.items()}

    def lines(self, named: Named) -> Iterator[Line]:
        positions, top = self._positions(named), named.place.row + 1
        letters = {
            key: named.sheet.place(0, c).removesuffix(str(top)) for key, c in positions.items()
        }
        for row in range(1, len(named.rows)):
            values = {key: named.value(row, column) for key, column in positions.items()}
            if any(value is not None for value in values.values()):
                yield Line(values, {key: f"{start}{top + row}" for key, start in letters.items()})

    def entries(self, named: Named, read: Callable[[Line], Entry]) -> Iterator[Entry]:
        for line in self.lines(named):
            try:
                yield read(line)
            except InputError as error:
                yield Unfit(line.text("portfolio"), line.cells, error)

    def with_rows(self, named: Named, rows: Iterable[Row], same: Iterable[str] = ()) -> Named:
        """A row is added, or written over one that has the same values under the keys `same`."""
        positions, keys = self._positions(named), list(same)
        lines = [[named.value(r, c) for c in range(len(row))] for r, row in enumerate(named.rows)]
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
                line[positions[key]] = stored(content)
        clipped = Block.of(self.table, lines).lines[: len(lines)]
        return Named(named.place, clipped)

    def with_later_column(self, old: Named) -> Named:
        """A table of an earlier format, which lacks the last column."""
        header, *lines = old.values()
        rows = [[*header, self.table.headings[-1]], *([*line, None] for line in lines)]
        return Named(old.place, rows)

    def _draw(self, page: Page, grids: Grids) -> None:
        block = Block.of(self.table, grids[self.table])
        known = {field.label: field for field in self.fields}
        fields = [known.get(str(heading), Field("", "")) for heading in block.lines[0]]
        draw_rows(page, block, fields, _PRINTED_ROWS)
        for index, field in enumerate(fields):
            page.put(_HELP_ROW, index, field.help or None, styles.NOTE, _HELP, styles.BOTTOM)
        page.fit_row(_HELP_ROW, [(field.help, field.width) for field in fields], page.format())
        page.fit_row(_HEADER_ROW, [(field.label, field.width) for field in fields])


def draw_rows(page: Page, block: Block, fields: list[Field], printed_rows: int) -> None:
    """Input cells down to the sheet's last row, with a field for each of the block's columns."""
    sheet, top = page.sheet, block.table.header_row
    sheet.set_tab_color(styles.INPUT_TAB)
    for row in range(top):
        sheet.set_row(row, None if row else styles.TITLE_HEIGHT, page.format())
    looks = []
    for index, field in enumerate(fields):
        style = styles.of_column(Column(field.label, field.width, field.number_format))
        is_text = field.label and not field.number_format and not field.limits
        looks.append(style | styles.INPUT | (styles.TEXT if is_text else {}))
        sheet.set_column(index, index, field.width, page.format(looks[index]))
        page.put(top, index, block.lines[0][index], style, styles.HEADER, styles.BOTTOM)
        for row in range(top + 1, top + 1 + printed_rows):  # so that it prints
            page.put(row, index, None, looks[index])
        if field.limits:
            sheet.data_validation(top + 1, index, LAST_ROW - 1, index, field.validation)
    page.put_rows(block, looks, [field.width for field in fields])
    sheet.freeze_panes(top + 1, 0)
    sheet.repeat_rows(top)
    page.name_cells(block.table.name, top, 0, LAST_ROW - top, len(fields))
