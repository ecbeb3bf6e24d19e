"""A waterfall of PDs, as stacked columns on an unseen foot. LibreOffice cannot draw Excel's own."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Formula
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.plots import ORANGE, TEAL, Choice

_FILLS: dict[str, dict[str, Any]] = {
    "Foot": {"none": True},
    "Total": {"color": styles.NAVY},
    "Rise": {"color": ORANGE},
    "Fall": {"color": TEAL},
}


class Bar(NamedTuple):
    label: str
    end: Formula  # the PD that it reaches, in bps
    is_total: bool  # which starts at 0. A step starts where the last bar ended.


def draw(choice: Choice, bars: Sequence[Bar]) -> None:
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
    chart.set_x_axis(plots.AXIS | {"num_font": plots.FONT | {"size": 10, "color": "black"}})
    chart.set_y_axis(plots.FROM_ZERO | {"name": "bps"})
    chart.set_legend({"none": True})
