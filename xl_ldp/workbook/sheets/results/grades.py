"""The sheet Grades."""

import math
from collections.abc import Iterator

from xl_ldp.estimation.inputs import MAX_GRADES
from xl_ldp.study import wording
from xl_ldp.study.results import GradeResult, PortfolioResult
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Column, Formula, Row, Table
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.output import Blocks, beside, bps, chance, sheet_of, weight
from xl_ldp.workbook.sheets.plots import BLUE, ORANGE, OUTSIDE, TEAL, Choice, look
from xl_ldp.workbook.styles import AMOUNT, CHANCE, COUNT, FIGURE, SHARE, Page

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
    header_row=plots.TABLE_ROW,
    about="One shape of PDs is scaled on the odds to the portfolio's best estimate and final PD. "
    "The floor comes last. The columns after the notes are today's book, workings and evidence.",
)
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
        yield wording.FROM_THE_CURVE
    if grade.final_pd > grade.before_floor:
        yield f"Raised to the {'floor' if grade.final_pd == settings.floor else 'assigned PD'}."
    if grade.influence is None:
        yield grade.note
    elif grade.note and grade.obligor_years and settings.grade_shape == "most_prudent":
        yield f"Most prudent: {grade.note[0].lower()}{grade.note[1:]}"


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.print_in_parts(TABLE, "held", "unfloored")
    page.put(TABLE.header_row - 1, 0, _WHAT_TO_FILE, styles.BOLD)
    page.mark(TABLE, ["final"], '={grade}<>""', styles.BOLD | {"bg_color": "#DDE6F3"})
    page.mark(TABLE, ["prudent", "scaled"], "=TRUE", styles.NOTE | {"italic": True})
    choice = Choice(page, blocks[TABLE], "ldp_charted_grades", "Final PD by grade")
    chart = choice.chart({"type": "scatter"}, 930, left=264)  # clear of the columns that repeat
    bare = {"num_format": ";;;", "major_tick_mark": "none"}
    chart.set_x_axis(plots.AXIS | bare | {"min": 0, "major_unit": 1, "name": "Grade"})
    log = {"name": "bps (log scale)", "log_base": 10, "crossing": "min", "min": None}
    chart.set_y_axis(plots.FROM_ZERO | log)
    foot = _foot(choice)
    for key, (name, style) in _SERIES.items():
        xs, ys = zip(*_points(choice, key, foot), strict=True)
        spans = {"categories": choice.put("x", xs), "values": choice.put(name, ys)}
        chart.add_series({"name": name} | spans | style)
    # A category axis cannot grow with the table. So each name labels a point on the axis.
    xs, names = zip(*_names(choice), strict=True)
    (sheet, top, left, *_), _ = choice.put("x", xs), choice.put("Grade", names)
    label = {"series_name": True, "position": "below", "font": plots.FONT}
    for row in range(top, top + _LABELS):
        point = {"categories": [sheet, row, left, row, left], "values": f"={foot.text}"}
        named = {"name": [sheet, row, left + 1], "data_labels": label}
        chart.add_series(point | named | look("white", None))
    unlisted = list(range(len(_SERIES), len(_SERIES) + _LABELS))
    chart.set_legend({"position": "right", "font": plots.FONT, "delete_series": unlisted})


def _foot(choice: Choice) -> Formula:
    """Of the axis: the power of ten under all points, at most 1. Gives a reference."""
    values = [v for key in _SERIES for v in choice.values(key) if isinstance(v, int | float) and v]
    foot = 10.0 ** math.floor(math.log10(min([1.0, *values])))
    lowest = (f"IFERROR(SMALL({c},COUNTIF({c},0)+1),1)" for c in map(choice.cells, _SERIES))
    return Formula(choice.lookup("Foot", f"10^INT(LOG10(MIN(1,{','.join(lowest)})))", foot), foot)


def _points(choice: Choice, key: str, foot: Formula) -> Iterator[tuple[Formula, Formula]]:
    """A log axis has no place for 0, so such a point lies left of the chart."""
    values = choice.values(key)
    for point in range(1, MAX_GRADES + 1):
        number, at = min(point, len(values)), f"MIN({point},{choice.rows})"
        pick, value = f"N({choice.pick(key, f'{at}-1')})", values[number - 1]
        x = Formula(f"IF({pick}>0,{at},{OUTSIDE})", number if value else OUTSIDE)
        yield x, Formula(f"IF({pick}>0,{pick},{foot.text})", value or foot.value)


def _names(choice: Choice) -> Iterator[tuple[Formula, Formula]]:
    names = choice.values("grade")
    for label in range(_LABELS):
        number = 1 + label * math.ceil(len(names) / _LABELS)
        at, used = f"1+{label}*ROUNDUP({choice.rows}/{_LABELS},0)", number <= len(names)
        x = Formula(f"IF({at}>{choice.rows},1,{at})", number if used else 1)
        name = f'IF({at}>{choice.rows},"",{choice.pick("grade", f"{at}-1")})&" "'
        yield x, Formula(name, f"{names[number - 1] or '' if used else ''} ")


SHEET = sheet_of(TABLE, _rows, _draw, optional=True)
