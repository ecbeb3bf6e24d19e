"""What native charts share: their look, and the formulas that pick one portfolio for them.

Excel plots text as 0, even "". So every cell of a series holds a number, and a point that is not
to be seen lies outside its axis. All these formulas stand on the sheet Charts, beside its print
area. A sheet whose table may grow then needs no print area, which would have to grow too.
"""

from typing import Any, NamedTuple

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Formula, Place, Value
from xl_ldp.workbook.styles import Page

BLUE, ORANGE, TEAL = "#2F5597", "#C55A11", "#2A9D8F"
OUTSIDE = -1
FONT = {"size": 9, "bold": False, "color": styles.GREY}
AXIS = {"name_font": FONT, "num_font": FONT, "line": {"color": "#A6A6A6"}, "num_format": "General"}
GRID = {"major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}}}
PORTFOLIOS_NAME = "ldp_portfolios"
_FIRST_COLUMNS = {"Charts": 15, "Summary": 30, "Change": 35, "Grades": 43, "Benchmark": 56}
_CHOICE_ROW, _POINTS_ROW = 3, 9


def formulas_for(sheet: str) -> Place:
    """The header of the points that a sheet's chart shows."""
    return Place("Charts", _POINTS_ROW, _FIRST_COLUMNS[sheet])


class Choice(NamedTuple):
    """The addresses of the formulas that find the chosen portfolio in a table."""

    block: Block
    name: str
    rows: str
    first: str

    def pick(self, key: str, offset: str = "0") -> str:
        table = self.block.table
        return f"INDEX({table.name},{self.first}+{offset},{table.position(key) + 1})"

    def values(self, key: str) -> list[Value]:
        """Those of the portfolio that is shown at first."""
        names = self.block.column("portfolio")
        return self.block.column(key)[: names.count(names[0])]

    @property
    def shown(self) -> str:
        return str(self.values("portfolio")[0] or "")


def put_choice(page: Page, block: Block, name: str, row: int) -> Choice:
    """An input cell in column B, and the formulas that follow it."""
    page.put(row, 0, "Portfolio (blank: the first)", styles.NOTE)
    page.put(row, 1, None, styles.INPUT, styles.TEXT)
    page.name_cells(name, row, 1)
    page.sheet.data_validation(
        row, 1, row, 1, {"validate": "list", "source": f"={PORTFOLIOS_NAME}"}
    )
    helpers = formulas_for(page.name)._replace(row=_CHOICE_ROW)
    choice = Choice(block, *(helpers.cell(r, 1) for r in (1, 2, 3)))
    table, typed, aside = block.table.name, name, page.other(helpers.sheet)
    names = f"INDEX({table},0,1)"
    found = f"SUMPRODUCT(--EXACT({names},{typed}))>0"
    last = f"SUMPRODUCT(MAX(EXACT({names},{choice.name})*ROW({names})))"
    aside.put(helpers.row, helpers.column, f"For the sheet {page.name}: leave as is", styles.BOLD)
    count = len(choice.values("portfolio"))
    formulas = {
        "Portfolio": Formula(f'=IF({found},{typed},INDEX({table},2,1))&""', choice.shown),
        "Rows": Formula(f"=SUMPRODUCT(--EXACT({names},{choice.name}))", count),
        "First row": Formula(f"={last}-ROW(INDEX({table},1,1))+2-{choice.rows}", 2),
    }
    for offset, (label, formula) in enumerate(formulas.items(), start=helpers.row + 1):
        aside.put(offset, helpers.column, label)
        aside.put(offset, helpers.column + 1, formula, {"align": "left"})
    return choice


def caption(choice: Choice, words: str) -> Formula:
    waiting = "No results to show yet."
    return Formula(
        f'=IF({choice.name}="","{waiting}","{words}"&{choice.name})',
        words + choice.shown if choice.shown else waiting,
    )


def new_chart(page: Page, kind: dict[str, str], title: str | None = None) -> Any:
    chart = page.book.add_chart(kind)
    font = {"size": 11, "color": styles.NAVY}
    chart.set_title({"name": title, "name_font": font} if title else {"none": True})
    chart.set_legend({"position": "bottom", "font": FONT})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    return chart


def span(place: Place, column: int, first: int, last: int) -> list[object]:
    """A column's cells at these offsets, as a series refers to them."""
    left = place.column + column
    return [place.sheet, place.row + first, left, place.row + last, left]


def look(colour: str, line: str | None = "solid", marker: str = "none") -> dict[str, Any]:
    paint = {"fill": {"color": colour}, "border": {"color": colour}}
    return {
        "line": {"color": colour, "width": 1.75, "dash_type": line} if line else {"none": True},
        "marker": {"type": marker, "size": 6} | paint,
    }


def insert(
    page: Page, chart: Any, cell: tuple[int, int], size: tuple[int, int], left: int = 0
) -> None:
    chart.set_size({"width": size[0], "height": size[1]})
    page.sheet.insert_chart(
        *cell, chart, {"x_offset": left + 2, "y_offset": 2, "object_position": 2}
    )
