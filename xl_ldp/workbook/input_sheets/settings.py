"""The sheet Settings: the assumptions for the whole workbook, and the user's documentation."""

from collections.abc import Mapping

from xl_ldp.estimation.errors import RangeError
from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, METHODS, as_gamma
from xl_ldp.study import settings
from xl_ldp.study.settings import Settings, choose_settings
from xl_ldp.study.units import BPS
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Value
from xl_ldp.workbook.input_sheets.fields import Field, as_cell, from_bps, typed
from xl_ldp.workbook.styles import Page

NAME, ABOUT = "Settings", "For all portfolios. Leave a value blank to use its default."

LEVELS = tuple(
    Field(f"level_{i}", f"Confidence level {i}", "For an upper bound: 0.9 is 90%.", (0, 1))
    for i in range(1, settings.MAX_LEVELS + 1)
)
SETTINGS = (
    Field(
        "rho",
        "Asset correlation rho",
        "How much obligors default together: 0.12 to 0.24 in Basel. Not the factor loading.",
        (0, MAX_RHO),
    ),
    Field(
        "theta",
        "Time correlation theta",
        "How much one year's economy resembles the last. 0 makes years independent.",
        (0, MAX_THETA),
    ),
    Field("u", "Cap u", "The highest PD that the Bayesian estimates allow: 0.1 is 10%.", (0, 1)),
    Field(
        "floor",
        "PD floor (bps)",
        "Beats the class's floor: 5, or 3 for the public sector, or 0 for sovereigns.",
        (0, BPS - 1),
    ),
    Field(
        "exposure_class",
        "Exposure class",
        "Sets the floor and risk weight. Unregulated financials of any size are large_financial.",
        tuple(settings.FLOORS),
    ),
    Field(
        "estimator",
        "Estimator",
        "Of the headline PD, on which margin C rests: Bayesian, or the upper bound.",
        settings.ESTIMATORS,
    ),
    Field(
        "level", "Level", "Of margin C, and of the bound as an estimator: 0.75 is 75%.", (0.5, 1)
    ),
    Field(
        "correlations",
        "Correlations",
        "The rho and theta given here, or those estimated from the data.",
        settings.CORRELATION_SOURCES,
    ),
    Field(
        "grade_shape",
        "Shape by grade",
        "What spreads the PD over grades: the data, your assigned or the most prudent PDs.",
        settings.GRADE_SHAPES,
    ),
    Field(
        "lgd",
        "LGD",
        "For risk weights only: 0.45 is 45%. CRR3 has 0.40 for non-financial corporates.",
        (0, 1),
    ),
    Field("maturity", "Maturity (years)", "For risk weights only.", (1, 5)),
    Field(
        "expert_median",
        "Expert's median (bps)",
        "The PD that an expert, or a benchmark portfolio, finds as likely too high as too low.",
        (0, BPS),
    ),
    Field(
        "expert_upper",
        "Expert's 95% quantile (bps)",
        "The PD that the expert is 95% sure is not exceeded: 1.2 to 100 times the median.",
        (0, BPS),
    ),
    *LEVELS,
    Field(
        "method",
        "Form of the bounds",
        "The true binomial, or the paper's Poisson form (the default with the plain sampler).",
        METHODS,
    ),
    Field("by_grade", "By grade", "Yes estimates each grade on its own history.", ("yes", "no")),
    Field("grade_gamma", "Level for grades", "The confidence of the most prudent PDs.", (0, 1)),
    Field(
        "sampler",
        "Monte Carlo sampler",
        "Importance is far more precise. Plain replicates the paper, and takes minutes.",
        settings.SAMPLERS,
    ),
    Field(
        "runs",
        "Monte Carlo runs",
        "Independent runs, whose spread gives the standard deviation.",
        (settings.MIN_RUNS, settings.MAX_RUNS),
        whole=True,
    ),
    Field(
        "draws",
        "Draws in each run",
        "More are more precise, and slower. The plain sampler's default is 10,000.",
        (settings.MIN_DRAWS, settings.MAX_DRAWS),
        whole=True,
    ),
    Field("seed", "Seed", "The same seed gives the same figures.", (0, settings.MAX_SEED), True),
)
NOTES = (
    Field("source", "Data source", "Where the counts come from, and how they were cleaned."),
    Field("definition", "Default definition", "What counts as a default, and as an obligor."),
    Field("reasons", "Reasons for the assumptions", "Why rho, theta and u suit these portfolios."),
    Field("preparer", "Prepared by", "Name and date."),
    Field(
        "reviewer", "Reviewed by", "Name and date. It moves below once other inputs are estimated."
    ),
)
WIDTHS = 29, 50, 12, 76
FIRST_FREE_ROW = len(SETTINGS) + len(NOTES) + 7  # under the title, and two headers with their gaps


def setting_cells(chosen: Settings) -> dict[str, Value]:
    """The settings as the Settings sheet shows them."""
    levels = [*chosen.gammas, *[chosen.gammas[-1]] * len(LEVELS)]
    cells = chosen.values() | {level.key: levels[i] for i, level in enumerate(LEVELS)}
    cells["by_grade"] = ("no", "yes")[chosen.by_grade]
    return {
        item.key: as_cell(cells[item.key], True) if item.in_bps else cells[item.key]
        for item in SETTINGS
    }


def read(
    fields: Mapping[str, Value], addresses: Mapping[str, str], monte_carlo: bool = True
) -> Settings:
    entered = [item for item in SETTINGS if item.key in fields]
    places = {
        item.key: item.label + (f" ({addresses[item.key]})" if item.key in addresses else "")
        for item in SETTINGS
    }
    chosen = {
        item.key: from_bps(fields[item.key], places[item.key])
        if item.in_bps
        else typed(fields[item.key], places[item.key], item.key == "draws")
        for item in entered
    }
    if levels := {level.key for level in LEVELS} & chosen.keys():
        chosen["gammas"] = [
            as_gamma(chosen.pop(level.key), places[level.key]) if level.key in levels else usual
            for level, usual in zip(LEVELS, Settings.gammas, strict=True)
        ]
    if isinstance(floor := chosen.get("floor"), float) and not 0 <= floor < 1:
        raise RangeError(
            f"{places['floor']} is {fields['floor']}. Give basis points, such as 5 for 0.05%, or 0."
        )
    skipped = {} if monte_carlo else {"monte_carlo": False}
    return choose_settings(chosen, skipped, places=places)


def draw(page: Page, values: Mapping[str, Value]) -> None:
    sheet, left = page.sheet, {"align": "left", "indent": 1}
    for index, width in enumerate(WIDTHS):
        sheet.set_column(index, index, width)
    sheet.fit_to_pages(1, 1)
    sheet.set_tab_color(styles.INPUT_TAB)
    defaults, row = setting_cells(Settings()) | {"floor": "the class's"}, 2
    for headings, fields in (
        (("Setting", "Your value", "Default", "What it means"), SETTINGS),
        (("Your documentation", "Your text", None, "What to write"), NOTES),
    ):
        row += 1
        for index, heading in enumerate(headings):
            page.put(row, index, heading, styles.HEADER, left)
        for field in fields:
            row += 1
            text = (
                styles.TEXT
                if len(str(values.get(field.key))) <= styles.LONGEST_IN_TEXT_FORMAT
                else {}
            )
            page.put(row, 0, field.label, left)
            page.put(
                row,
                1,
                values.get(field.key),
                styles.INPUT,
                left,
                styles.WRAP,
                {} if field.limits else text,
            )
            page.put(row, 2, defaults.get(field.key), left)
            page.put(row, 3, field.help, styles.NOTE, left, styles.WRAP)
            page.fit_row(row, [(values.get(field.key), WIDTHS[1])])
            page.name_cells(field.name, row, 1)
            if field.limits:
                sheet.data_validation(row, 1, row, 1, field.validation)
        row += 1
