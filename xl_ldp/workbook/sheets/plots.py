"""What native charts share: their look, and the formulas that pick one portfolio for them.

Excel plots text as 0, even "". So every cell of a series holds a number, and a point that is not
to be seen lies outside its axis. All these formulas stand on the sheet Workings.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Formula, Place, Value
from xl_ldp.workbook.sheets import workings
from xl_ldp.workbook.styles import Page

BLUE, ORANGE, TEAL = "#2F5597", "#C55A11", "#2A9D8F"
OUTSIDE = -1
FONT = {"size": 9, "bold": False, "color": styles.GREY}
AXIS = {"name_font": FONT, "num_font": FONT, "line": {"color": "#A6A6A6"}, "num_format": "General"}
FROM_ZERO = AXIS | {"major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}}, "min": 0}
PORTFOLIOS_NAME = "ldp_portfolios"
TABLE_ROW = 22  # of the header of a table that stands below charts

_CHARTED, _COLUMNS_EACH = ("Evidence", "Grades", "Calibration", "Change", "Benchmark"), 13
_CHOICE_ROW, _POINTS_ROW = 4, 10
_FILLS: dict[str, dict[str, Any]] = {  # of a waterfall
    "Foot": {"none": True},
    "Total": {"color": styles.NAVY},
    "Rise": {"color": ORANGE},
    "Fall": {"color": TEAL},
}

Span = list[Any]  # a column's cells, as a series refers to them: sheet, top, left, bottom, right


class Choice:
    """A sheet's cell in which a portfolio is chosen, and the formulas that follow that cell."""

    def __init__(self, page: Page, block: Block, name: str, title: str) -> None:
        self._page, self._aside, self._block = page, page.other(workings.NAME), block
        left = workings.POINTS.next_left + _CHARTED.index(page.name) * _COLUMNS_EACH
        self._next = Place(workings.NAME, _POINTS_ROW, left)
        self._lookups = self._next._replace(row=_CHOICE_ROW + 1)
        page.put(_CHOICE_ROW, 0, "Portfolio (blank: the first)", styles.NOTE)
        page.put(_CHOICE_ROW, 1, None, styles.INPUT, styles.TEXT)
        page.name_cells(name, _CHOICE_ROW, 1)
        rule = {"validate": "list", "source": f"={PORTFOLIOS_NAME}"}
        page.sheet.data_validation(_CHOICE_ROW, 1, _CHOICE_ROW, 1, rule)
        self._aside.put(_CHOICE_ROW - 1, left, f"For the sheet {page.name}", styles.SECTION)

        table, shown = block.table.name, str(block.column("portfolio")[0] or "")
        names, self._count = f"INDEX({table},0,1)", block.column("portfolio").count(shown or None)
        found = f"SUMPRODUCT(--EXACT({names},{name}))>0"
        chosen = self.lookup("Portfolio", f'IF({found},{name},INDEX({table},2,1))&""', shown)
        self.rows = self.lookup("Rows", f"SUMPRODUCT(--EXACT({names},{chosen}))", self._count)
        last = f"SUMPRODUCT(MAX(EXACT({names},{chosen})*ROW({names})))"
        self._first = self.lookup("First row", f"{last}-ROW(INDEX({table},1,1))+2-{self.rows}", 2)
        waiting = "No results to show yet."
        caption = f'=IF({chosen}="","{waiting}","{title}: "&{chosen})'
        value = f"{title}: {shown}" if shown else waiting
        page.put(_CHOICE_ROW + 1, 0, Formula(caption, value), styles.SECTION)

    def lookup(self, label: str, formula: str, value: float | str) -> str:
        """Puts a single formula above the points, and gives its address."""
        place, self._lookups = self._lookups, self._lookups._replace(row=self._lookups.row + 1)
        self._aside.put(place.row, place.column, label)
        self._aside.put(place.row, place.column + 1, Formula(f"={formula}", value))
        return place.cell(0, 1)

    def pick(self, key: str, offset: str = "0") -> str:
        return self._block.table.index(key, f"{self._first}+{offset}")

    def cells(self, key: str) -> str:
        return f"{self.pick(key)}:{self.pick(key, f'{self.rows}-1')}"

    def values(self, key: str) -> list[Value]:
        """Those of the portfolio that is shown at first."""
        return self._block.column(key)[: self._count]

    def address(self, point: int) -> str:
        """Of a point in the column that is put next."""
        return self._next.address(point + 1, 0)

    def put(self, heading: str | Formula, points: Sequence[Formula]) -> Span:
        sheet, top, left = self._next
        self._aside.put(top, left, heading, styles.BOLD)
        plain = self._aside.format()
        for row, (text, value) in enumerate(points, start=top + 1):
            self._aside.write(row, left, Formula(f"={text}", value), plain)
        self._next = Place(sheet, top, left + 1)
        return [sheet, top + 1, left, top + len(points), left]

    def series(self, key: str, length: int) -> Span:
        """A column's numbers, under their count. The last is repeated, which draws nothing new."""
        values = [value for value in self.values(key) if isinstance(value, int | float)]
        count = self.address(-1)
        points = []
        for point in range(1, length + 1):
            pick = self.pick(key, f"MIN({point},{count})-1")
            value = values[min(point, len(values)) - 1] if values else OUTSIDE
            points.append(Formula(f"IF({count}=0,{OUTSIDE},{pick})", value))
        return self.put(Formula(f"=COUNT({self.cells(key)})", len(values)), points)

    def chart(self, kind: dict[str, str], width: int, left: int = 0, title: str = "") -> Any:
        """An empty one, between the caption and the table."""
        chart = self._page.book.add_chart(kind)
        font = {"size": 11, "color": styles.NAVY}
        chart.set_title({"name": title, "name_font": font} if title else {"none": True})
        chart.set_legend({"position": "bottom", "font": FONT})
        chart.set_chartarea({"border": {"color": "#D9D9D9"}})
        chart.set_size({"width": width, "height": 290})
        place = {"x_offset": left + 2, "y_offset": 2, "object_position": 2}
        self._page.sheet.insert_chart(_CHOICE_ROW + 2, 0, chart, place)
        return chart


def look(colour: str, line: str | None = "solid", marker: str = "none") -> dict[str, Any]:
    paint = {"fill": {"color": colour}, "border": {"color": colour}}
    return {
        "line": {"color": colour, "width": 1.75, "dash_type": line} if line else {"none": True},
        "marker": {"type": marker, "size": 6} | paint,
    }


class Bar(NamedTuple):
    label: str
    end: Formula  # the PD that it reaches, in bps
    is_total: bool  # which starts at 0. A step starts where the last bar ended.


def waterfall(choice: Choice, bars: Sequence[Bar]) -> None:
    """Of PDs, as stacked columns on an unseen foot. LibreOffice cannot draw Excel's own."""
    ends = [Formula(choice.address(at), bar.end.value) for at, bar in enumerate(bars)]
    choice.put("PD", [bar.end for bar in bars])
    columns = defaultdict(list)
    for at, bar in enumerate(bars):
        here, pd = ends[at].text, float(bar.end.value)
        above, before = ends[at - 1].text, float(ends[at - 1].value)
        if bar.is_total:
            cells = {"Total": Formula(here, pd)}
            figure = Formula(f"FIXED({here},2)", f"{pd:,.2f}")
        else:
            cells = {
                "Foot": Formula(f"MIN({here},{above})", min(pd, before)),
                "Rise": Formula(f"MAX({here}-{above},0)", max(pd - before, 0)),
                "Fall": Formula(f"MAX({above}-{here},0)", max(before - pd, 0)),
            }
            step, size = f"ROUND({here}-{above},2)", round(pd - before, 2)
            signed = f"{size:+,.2f}" if size else "0.00"
            figure = Formula(f'IF({step}>0,"+","")&FIXED({step},2)', signed)
        label = f'"{bar.label}"&CHAR(10)&{figure.text}'
        columns["Label"].append(Formula(label, f"{bar.label}\n{figure.value}"))
        for name in _FILLS:
            columns[name].append(cells.get(name, Formula("0", 0)))
    spans = {name: choice.put(name, cells) for name, cells in columns.items()}
    chart = choice.chart({"type": "column", "subtype": "stacked"}, 1100)
    for name, fill in _FILLS.items():
        series = {"name": name, "categories": spans["Label"], "values": spans[name]}
        chart.add_series(series | {"fill": fill, "gap": 40})
    chart.set_x_axis(AXIS | {"num_font": FONT | {"size": 10, "color": "black"}})
    chart.set_y_axis(FROM_ZERO | {"name": "bps"})
    chart.set_legend({"none": True})
