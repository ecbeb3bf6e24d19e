"""The sheet Grades."""

import math
from collections.abc import Iterator

from xl_ldp.estimation.inputs import MAX_GRADES
from xl_ldp.study.results import GradeResult, PortfolioResult
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import AMOUNT, CHANCE, COUNT, FIGURE, SHARE, Column, Formula, Row, Table
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, by_portfolio
from xl_ldp.workbook.sheets.plots import BLUE, ORANGE, OUTSIDE, TEAL, Choice, look
from xl_ldp.workbook.styles import Page
from xl_ldp.workbook.units import beside, bps, chance, weight

TABLE = Table(
    "ldp_grades",
    "Grades",
    {
        "portfolio": Column("Portfolio", 25),
        "grade": Column("Grade", 11),
        "final": Column("Final PD (bps)", 10, FIGURE),
        "best": Column("Best estimate (bps)", 9.5, FIGURE),
        "a": Column("Margin A (bps)", 8.5, FIGURE),
        "b": Column("Margin B (bps)", 8.5, FIGURE),
        "c": Column("Margin C (bps)", 9, FIGURE),
        "assigned": Column("Assigned PD (bps)", 9.5, FIGURE),
        "p_value": Column("Its p-value", 8.5, CHANCE),
        "to_file": Column("Grade to file", 10),
        "obligors": Column("Obligor-years", 9, COUNT),
        "defaults": Column("Defaults", 9, COUNT),
        "observed": Column("Observed rate (bps)", 10, FIGURE),
        "note": Column("Note", 38),
        "held": Column("Obligors today", 10, COUNT),
        "exposure": Column("Exposure", 18, AMOUNT),
        "rwa_assigned": Column("RWA at the assigned PD", 18, AMOUNT),
        "rwa_best": Column("RWA at the best estimate", 18, AMOUNT),
        "rwa_final": Column("RWA at the final PD", 18, AMOUNT),
        "unfloored": Column("PD before the floor (bps)", 11, FIGURE),
        "influence": Column("Influence on the level", 10, SHARE),
        "average": Column("Long-run average (bps)", 10, FIGURE),
        "best_weight": Column("Risk weight, best estimate", 11, SHARE),
        "weight": Column("Risk weight, final PD", 9, SHARE),
        "prudent": Column("Evidence only: most prudent PD (bps)", 13, FIGURE),
        "scaled": Column("Evidence only: that, scaled (bps)", 14, FIGURE),
    },
    header_row=22,
)
_POINTS = plots.formulas_for(TABLE.sheet)
_BAR = {"type": "long_dash", "size": 14, "border": {"color": TEAL}, "fill": {"color": TEAL}}
_SERIES = {
    "final": ("Final PD", look(BLUE, marker="square")),
    "best": ("Best estimate", look(styles.GREY, "dash")),
    "assigned": ("Assigned PD", look(TEAL, None) | {"marker": _BAR}),
    "observed": ("Observed rate", look(ORANGE, None, "circle")),
}
_WHAT_TO_FILE = (
    "File the column Final PD. On a scale of fixed PDs, move each grade's obligors to the Grade to "
    "file."
)
_PRINT_SCALE = 73  # per cent, which keeps the type at 8 points
_LABELS = 25  # of more grades than this, some go unnamed on the axis


def _rows(result: PortfolioResult) -> Iterator[Row]:
    fixed_scale = result.has_fixed_scale
    for grade in result.grades:
        yield {
            "grade": grade.name,
            "final": bps(grade.final_pd),
            "best": bps(grade.best_estimate),
            "a": beside(grade.margin_a, grade.before_floor),
            "b": beside(grade.margin_b, grade.before_floor),
            "c": beside(grade.margin_c, grade.before_floor),
            "to_file": (grade.scale_grade or "none") if fixed_scale else None,
            "held": grade.book_obligors,
            "exposure": grade.exposure,
            "rwa_assigned": grade.rwa_assigned,
            "rwa_best": grade.rwa_best_estimate,
            "rwa_final": grade.rwa_final,
            "unfloored": bps(grade.before_floor),
            "influence": grade.influence,
            "average": bps(grade.long_run_average),
            "observed": bps(grade.observed_rate),
            "obligors": grade.obligor_years,
            "defaults": grade.defaults,
            "assigned": bps(grade.assigned_pd),
            "p_value": chance(grade.p_value),
            "best_weight": weight(grade.risk_weight_best_estimate),
            "weight": weight(grade.risk_weight),
            "prudent": bps(grade.most_prudent),
            "scaled": bps(grade.scaled),
            "note": " ".join(_notes(result, grade)),
        }


def _notes(result: PortfolioResult, grade: GradeResult) -> Iterator[str]:
    settings = result.settings
    if grade is result.grades[0]:
        yield result.shape_in_words
    if grade.is_from_the_curve_alone:
        yield f"No {'history' if grade.book_obligors else 'obligors'}: from the curve alone."
    if grade.final_pd > grade.before_floor:
        yield f"Raised to the {'floor' if grade.final_pd == settings.floor else 'assigned PD'}."
    if grade.influence is None:
        yield grade.note
    elif grade.note and grade.obligor_years and settings.grade_shape == "most_prudent":
        yield f"Most prudent: {grade.note[0].lower()}{grade.note[1:]}"


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.sheet.set_print_scale(_PRINT_SCALE)  # the columns after the notes get pages of their own
    page.sheet.set_v_pagebreaks([TABLE.position("note") + 1, TABLE.position("unfloored")])
    page.sheet.repeat_columns(0, 1)
    page.mark(TABLE, "final", '={grade}<>""', styles.BOLD | {"bg_color": "#DDE6F3"})
    choice = plots.put_choice(page, blocks[TABLE], "ldp_charted_grades", 4)
    aside = page.other(_POINTS.sheet)
    page.put(5, 0, plots.caption(choice, "Final PD by grade: "), styles.SECTION)
    chart = plots.new_chart(page, {"type": "scatter"})
    bare = {"num_format": ";;;", "major_tick_mark": "none"}
    chart.set_x_axis(plots.AXIS | bare | {"min": 0, "major_unit": 1, "name": "Grade"})
    log = {"name": "bps (log scale)", "log_base": 10, "crossing": "min"}
    chart.set_y_axis(plots.AXIS | plots.GRID | log)
    base = _put_base(aside, choice)
    for index, (key, (name, style)) in enumerate(_SERIES.items()):
        _put_points(aside, choice, key, 2 * index, base)
        xs, ys = (plots.span(_POINTS, 2 * index + axis, 1, MAX_GRADES) for axis in (0, 1))
        chart.add_series({"name": name, "categories": xs, "values": ys} | style)
    # A category axis cannot grow with the table. So each name labels a point on the axis.
    column = 2 * len(_SERIES)
    _put_names(aside, choice, column)
    for row in range(1, _LABELS + 1):
        label = {"series_name": True, "position": "below", "font": plots.FONT}
        chart.add_series(
            {
                "name": plots.span(_POINTS, column + 1, row, row)[:3],
                "categories": plots.span(_POINTS, column, row, row),
                "values": plots.span(_POINTS, 1, -2, -2),
                "data_labels": label,
            }
            | look("white", None)
        )
    named = list(range(len(_SERIES), len(_SERIES) + _LABELS))
    chart.set_legend({"position": "right", "font": plots.FONT, "delete_series": named})
    plots.insert(page, chart, (6, 0), (1100, 286))
    page.put(TABLE.header_row - 1, 0, _WHAT_TO_FILE, styles.BOLD)
    for key in ("prudent", "scaled"):
        page.mark(TABLE, key, "=TRUE", styles.NOTE | {"italic": True})


def _put_base(page: Page, choice: Choice) -> Formula:
    """The foot of the axis: the power of ten under all points, at most 1. Gives a reference."""
    values = [v for key in _SERIES for v in choice.values(key) if isinstance(v, float) and v]
    base = 10.0 ** math.floor(math.log10(min([1.0, *values])))
    lowest = []
    for key in _SERIES:
        cells = f"{choice.pick(key)}:{choice.pick(key, f'{choice.rows}-1')}"
        lowest.append(f"IFERROR(SMALL({cells},COUNTIF({cells},0)+1),1)")
    page.put(_POINTS.row - 2, _POINTS.column, "Foot")
    formula = Formula(f"=10^INT(LOG10(MIN(1,{','.join(lowest)})))", base)
    page.put(_POINTS.row - 2, _POINTS.column + 1, formula, {"align": "left"})
    return Formula(_POINTS.address(-2, 1, fixed=True), base)


def _put_points(page: Page, choice: Choice, key: str, column: int, base: Formula) -> None:
    """A log axis has no place for 0, so such a point lies left of the chart."""
    values, left = choice.values(key), _POINTS.column + column
    page.put(_POINTS.row, left, "x", styles.BOLD)
    page.put(_POINTS.row, left + 1, _SERIES[key][0], styles.BOLD)
    for point in range(1, MAX_GRADES + 1):
        number, at = min(point, len(values)), f"MIN({point},{choice.rows})"
        value = values[number - 1]
        pick, shown = f"N({choice.pick(key, f'{at}-1')})", isinstance(value, float) and value > 0
        x = Formula(f"=IF({pick}>0,{at},{OUTSIDE})", number if shown else OUTSIDE)
        y = Formula(f"=IF({pick}>0,{pick},{base.text})", value if shown and value else base.value)
        page.put(_POINTS.row + point, left, x)
        page.put(_POINTS.row + point, left + 1, y)


def _put_names(page: Page, choice: Choice, column: int) -> None:
    names, left = choice.values("grade"), _POINTS.column + column
    page.put(_POINTS.row, left, "x", styles.BOLD)
    page.put(_POINTS.row, left + 1, "Grade", styles.BOLD)
    for label in range(1, _LABELS + 1):
        number = 1 + (label - 1) * math.ceil(len(names) / _LABELS)
        at = f"1+{label - 1}*ROUNDUP({choice.rows}/{_LABELS},0)"
        used, x = number <= len(names), _POINTS.address(label, column)
        place = Formula(f"=IF({at}>{choice.rows},1,{at})", number if used else 1)
        name = Formula(
            f'=IF({at}>{choice.rows},"",{choice.pick("grade", f"{x}-1")})&" "',
            f"{names[number - 1] or '' if used else ''} ",
        )
        page.put(_POINTS.row + label, left, place)
        page.put(_POINTS.row + label, left + 1, name)


SHEET = OutputSheet(
    TABLE.sheet,
    "One shape of PDs is scaled on the odds to the portfolio's best estimate and final PD. The "
    "floor comes last. The columns after the notes are today's book, workings and evidence.",
    by_portfolio(TABLE, _rows),
    _draw,
    optional=True,
)
