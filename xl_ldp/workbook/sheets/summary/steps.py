"""The make-up of the chosen portfolio's final PD, as figures and as floating bars."""

from typing import Any

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import FIGURE, Formula, Place
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.plots import BLUE, ORANGE, TEAL, Choice
from xl_ldp.workbook.styles import Page

STEPS = {  # by the keys of the Summary's table
    "average": ("Long-run average", BLUE),
    "correction": ("Half default or benchmark", TEAL),
    "adjustment": ("Adjustments", TEAL),
    "best": ("Best estimate", BLUE),
    "a": ("Margin A: data and method", ORANGE),
    "b": ("Margin B: business changes", ORANGE),
    "c": ("Margin C: estimation error", ORANGE),
    "floor": ("Raised to the floor", styles.GREY),
    "final": ("Final PD", styles.NAVY),
}
_BARS = plots.formulas_for("Summary")
_COLUMNS = ("bps", "Start", "Length")
_SIZE = 362, 200


def draw(page: Page, choice: Choice, top: int) -> None:
    sizes = _put_bars(page.other(_BARS.sheet), choice)
    header = styles.HEADER | {"text_wrap": False}
    page.put(top, 0, plots.caption(choice, ""), header, styles.INDENTED)
    page.put(top, 1, "bps", header, {"align": "right"})
    for offset, (key, (label, _)) in enumerate(STEPS.items(), start=1):
        bold = styles.BOLD | {"top": 1} if key in ("best", "final") else {}
        formula = f'=IF(ISNUMBER({choice.pick("final")}),{_BARS.cell(offset, 0)},"")'
        shown = Formula(formula, sizes[key] if sizes["final"] else "")
        page.put(top + offset, 0, label, bold, styles.INDENTED)
        page.put(top + offset, 1, shown, bold, {"num_format": FIGURE})
    _put_chart(page, top)


def _put_bars(page: Page, choice: Choice) -> dict[str, float]:
    """Returns the size of each step for the portfolio that is shown at first."""
    at = {key: _BARS.address(row, 0) for row, key in enumerate(STEPS, start=1)}
    firsts = {key: choice.values(key)[0] for key in STEPS}
    size = {key: value if isinstance(value, float) else 0.0 for key, value in firsts.items()}
    formulas = {key: f"N({choice.pick(key)})" for key in STEPS}

    def total(*keys: str) -> Formula:
        return Formula("+".join(at[key] for key in keys), sum(size[key] for key in keys))

    before_floor = total("best", "a", "b", "c")
    formulas["floor"] = f"MAX({formulas['floor']}-({before_floor.text}),0)"
    size["floor"] = max(size["floor"] - float(before_floor.value), 0)
    corrected = total("average", "correction")
    moves = {  # which may go either way
        "correction": (total("average"), corrected),
        "adjustment": (corrected, total("best")),
    }
    starts = {
        **{
            key: Formula(f"MIN({start.text},{end.text})", min(start.value, end.value))
            for key, (start, end) in moves.items()
        },
        "a": total("best"),
        "b": total("best", "a"),
        "c": total("best", "a", "b"),
        "floor": before_floor,
    }
    lengths = {
        key: Formula(f"ABS({end.text}-({start.text}))", abs(float(end.value) - float(start.value)))
        for key, (start, end) in moves.items()
    }
    page.sheet.write_row(_BARS.row, _BARS.column, _COLUMNS)
    for row, key in enumerate(STEPS, start=_BARS.row + 1):
        step = Formula(formulas[key], size[key])
        cells = step, starts.get(key, Formula("0", 0)), lengths.get(key, total(key))
        for column, (text, value) in enumerate(cells, start=_BARS.column):
            page.put(row, column, Formula(f"={text}", value))
    return size


def _put_chart(page: Page, top: int) -> None:
    chart = plots.new_chart(page, {"type": "bar", "subtype": "stacked"})
    labels = plots.span(Place(page.name, top, 0), 0, 1, len(STEPS))
    looks: dict[str, dict[str, Any]] = {
        "Start": {"fill": {"none": True}},
        "Length": {"points": [{"fill": {"color": colour}} for _, colour in STEPS.values()]},
    }
    for name, look in looks.items():
        values = plots.span(_BARS, _COLUMNS.index(name), 1, len(STEPS))
        chart.add_series({"categories": labels, "values": values, "gap": 35} | look)
    axis = plots.AXIS | {"num_font": plots.FONT | {"size": 11.5}}
    chart.set_x_axis(axis | plots.GRID | {"min": 0})
    chart.set_y_axis(axis | {"reverse": True, "interval_unit": 1})
    chart.set_legend({"none": True})
    plots.insert(page, chart, (top - 1, 2), _SIZE, left=6)
