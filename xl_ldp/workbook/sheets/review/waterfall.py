"""The chart on the sheet Change. It is stacked columns on an unseen foot, since LibreOffice does
not draw Excel's own waterfall. Formulas pick the chosen portfolio's steps from the table."""

from typing import Any

from xl_ldp.study.changes import STEP_LABELS
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import FIGURE, Block, Formula, Place
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.plots import ORANGE, TEAL, Choice
from xl_ldp.workbook.styles import Page

FIRST, LAST = "Last year's final PD", "This year's final PD"
_BARS = (FIRST, *STEP_LABELS.values(), LAST)  # a portfolio's first rows in the table
_SERIES: dict[str, dict[str, Any]] = {
    "Foot": {"none": True},
    "Final PD": {"color": styles.NAVY},
    "Rise": {"color": ORANGE},
    "Fall": {"color": TEAL},
}
_COLUMNS = ("PD", *_SERIES, "Label")
_CHOICE_ROW, _SIZE = 4, (1000, 300)


def draw(page: Page, block: Block) -> None:
    bars = plots.formulas_for(page.name)
    choice = plots.put_choice(page, block, "ldp_charted_change", _CHOICE_ROW)
    page.put(_CHOICE_ROW + 1, 0, plots.caption(choice, "Change in the final PD: "), styles.SECTION)
    _put_bars(page.other(bars.sheet), choice, bars)

    chart = plots.new_chart(page, {"type": "column", "subtype": "stacked"})
    labels = plots.span(bars, _COLUMNS.index("Label"), 1, len(_BARS))
    for name, fill in _SERIES.items():
        values = plots.span(bars, _COLUMNS.index(name), 1, len(_BARS))
        series = {"name": name, "categories": labels, "values": values}
        chart.add_series(series | {"fill": fill, "gap": 40})
    chart.set_x_axis(plots.AXIS | {"num_font": plots.FONT | {"size": 10, "color": "black"}})
    chart.set_y_axis(plots.AXIS | plots.GRID | {"name": "bps", "min": 0})
    chart.set_legend({"none": True})
    plots.insert(page, chart, (_CHOICE_ROW + 2, 0), _SIZE)


def _put_bars(page: Page, choice: Choice, bars: Place) -> None:
    """All are 0 for a portfolio that has no steps."""
    page.sheet.write_row(bars.row, bars.column, _COLUMNS)
    has_steps = f'{choice.pick("item")}="{FIRST}"'
    pds = [0.0] * len(_BARS)
    if choice.values("item")[0] == FIRST:
        pds = [float(pd or 0) for pd in choice.values("current")[: len(_BARS)]]
    nothing = Formula("=0", 0)
    for row, (name, pd) in enumerate(zip(_BARS, pds, strict=True), start=1):
        here, above = bars.address(row, 0), bars.address(row - 1, 0)
        cells = {"PD": Formula(f"=IF({has_steps},N({choice.pick('current', str(row - 1))}),0)", pd)}
        if name in (FIRST, LAST):
            cells["Final PD"] = Formula(f"={here}", pd)
            figure = Formula(f"FIXED({here},2)", f"{pd:,.2f}")
        else:
            before = pds[row - 2]
            cells["Foot"] = Formula(f"=MIN({here},{above})", min(pd, before))
            cells["Rise"] = Formula(f"=MAX({here}-{above},0)", max(pd - before, 0))
            cells["Fall"] = Formula(f"=MAX({above}-{here},0)", max(before - pd, 0))
            figure = _signed(f"ROUND({here}-{above},2)", round(pd - before, 2))
        cells["Label"] = Formula(f'="{name}"&CHAR(10)&{figure.text}', f"{name}\n{figure.value}")
        for column, key in enumerate(_COLUMNS, start=bars.column):
            page.put(bars.row + row, column, cells.get(key, nothing), {"num_format": FIGURE})


def _signed(formula: str, value: float) -> Formula:
    text = f"{value:+,.2f}" if value else "0.00"
    return Formula(f'IF({formula}>0,"+","")&FIXED({formula},2)', text)
