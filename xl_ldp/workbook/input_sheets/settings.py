"""The sheet Settings: the assumptions for the whole workbook, and the user's documentation.

A sign-off belongs to the inputs that were reviewed. Those of other inputs are listed at the end.
"""

from collections.abc import Mapping
from typing import NamedTuple

from xl_ldp.estimation.errors import RangeError
from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, METHODS, as_gamma
from xl_ldp.study import settings
from xl_ldp.study.settings import Settings, choose_settings
from xl_ldp.study.units import BPS
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Column, Limits, Table, Value
from xl_ldp.workbook.formats import DIGEST, RECORD_NAME, TIME
from xl_ldp.workbook.input_sheets.values import as_cell, from_bps, typed
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import INDENTED, Page


class Field(NamedTuple):
    label: str
    help: str
    limits: Limits = None

    @property
    def in_bps(self) -> bool:
        return self.label.endswith("(bps)")


class SignOff(NamedTuple):
    time: str
    reviewer: str
    digest: str


NAME, ABOUT = "Settings", "For all portfolios. Leave a value blank to use its default."
LEVELS = {
    f"level_{i}": Field(f"Confidence level {i}", "For an upper bound: 0.9 is 90%.", (0, 1))
    for i in range(1, settings.MAX_LEVELS + 1)
}
SETTINGS = {
    "rho": Field(
        "Asset correlation rho",
        "How much obligors default together: 0.12 to 0.24 in Basel. Not the factor loading.",
        (0, MAX_RHO),
    ),
    "theta": Field(
        "Time correlation theta",
        "How much one year's economy resembles the last. 0 makes years independent.",
        (0, MAX_THETA),
    ),
    "u": Field("Cap u", "The highest PD that the Bayesian estimates allow: 0.1 is 10%.", (0, 1)),
    "floor": Field(
        "PD floor (bps)",
        "Beats the class's floor: 5, or 3 for the public sector, or 0 for sovereigns.",
        (0, BPS - 1),
    ),
    "exposure_class": Field(
        "Exposure class",
        "Sets the floor and risk weight. Unregulated financials of any size are large_financial.",
        tuple(settings.FLOORS),
    ),
    "estimator": Field(
        "Estimator",
        "Of the headline PD, on which margin C rests: Bayesian, or the upper bound.",
        settings.ESTIMATORS,
    ),
    "level": Field(
        "Level", "Of margin C, and of the bound as an estimator: 0.75 is 75%.", (0.5, 1)
    ),
    "correlations": Field(
        "Correlations",
        "The rho and theta given here, or those estimated from the data.",
        settings.CORRELATION_SOURCES,
    ),
    "grade_shape": Field(
        "Shape by grade",
        "What spreads the PD over grades: the data, your assigned or the most prudent PDs.",
        settings.GRADE_SHAPES,
    ),
    "lgd": Field(
        "LGD",
        "For risk weights only: 0.45 is 45%. CRR3 has 0.40 for non-financial corporates.",
        (0, 1),
    ),
    "maturity": Field("Maturity (years)", "For risk weights only.", (1, 5)),
    "expert_median": Field(
        "Expert's median (bps)",
        "The PD that an expert, or a benchmark portfolio, finds as likely too high as too low.",
        (0, BPS),
    ),
    "expert_upper": Field(
        "Expert's 95% quantile (bps)",
        "The PD that the expert is 95% sure is not exceeded: 1.2 to 100 times the median.",
        (0, BPS),
    ),
    **LEVELS,
    "method": Field(
        "Form of the bounds",
        "The true binomial, or the paper's Poisson form (the default with the plain sampler).",
        METHODS,
    ),
    "by_grade": Field("By grade", "Yes estimates each grade on its own history.", ("yes", "no")),
    "grade_gamma": Field("Level for grades", "The confidence of the most prudent PDs.", (0, 1)),
    "sampler": Field(
        "Monte Carlo sampler",
        "Importance is far more precise. Plain replicates the paper, and takes minutes.",
        settings.SAMPLERS,
    ),
    "runs": Field(
        "Monte Carlo runs",
        "Independent runs, whose spread gives the standard deviation.",
        range(settings.MIN_RUNS, settings.MAX_RUNS + 1),
    ),
    "draws": Field(
        "Draws in each run",
        "More are more precise, and slower. The plain sampler's default is 10,000.",
        range(settings.MIN_DRAWS, settings.MAX_DRAWS + 1),
    ),
    "seed": Field("Seed", "The same seed gives the same figures.", range(settings.MAX_SEED + 1)),
}
NOTES = {
    "source": Field("Data source", "Where the counts come from, and how they were cleaned."),
    "definition": Field("Default definition", "What counts as a default, and as an obligor."),
    "reasons": Field("Reasons for the assumptions", "Why rho, theta and u suit these portfolios."),
    "preparer": Field("Prepared by", "Name and date."),
    "reviewer": Field(
        "Reviewed by", "Name and date. It moves below once other inputs are estimated."
    ),
}
NAMES = {key: f"ldp_{key}" for key in SETTINGS | NOTES}  # of their cells
_WIDTHS = 29, 50, 12, 76
SIGN_OFFS = Table(
    "ldp_sign_off_table",
    NAME,
    {
        "time": Column("Earlier reviews, estimated at", _WIDTHS[0]),
        "reviewer": Column("Reviewed by", _WIDTHS[1]),
        "digest": Column("Digest", _WIDTHS[2]),
    },
    header_row=len(NAMES) + 7,  # under the title, and two headers with their gaps
)


def setting_cells(chosen: Settings) -> dict[str, Value]:
    """The settings as the Settings sheet shows them."""
    levels = [*chosen.gammas, *[chosen.gammas[-1]] * len(LEVELS)]
    cells = chosen.values() | dict(zip(LEVELS, levels, strict=False))
    cells["by_grade"] = ("no", "yes")[chosen.by_grade]
    return {
        key: as_cell(cells[key], True) if field.in_bps else cells[key]
        for key, field in SETTINGS.items()
    }


def read(
    fields: Mapping[str, Value], addresses: Mapping[str, str], monte_carlo: bool = True
) -> Settings:
    places: dict[str, str] = {}
    chosen: dict[str, object] = {}
    for key, field in SETTINGS.items():
        places[key] = field.label + (f" ({addresses[key]})" if key in addresses else "")
        if key in fields and field.in_bps:
            chosen[key] = from_bps(fields[key], places[key])
        elif key in fields:
            chosen[key] = typed(fields[key], places[key], whole=key == "draws")
    if LEVELS.keys() & chosen.keys():
        chosen["gammas"] = [
            as_gamma(chosen.pop(key), places[key]) if key in chosen else usual
            for key, usual in zip(LEVELS, Settings.gammas, strict=True)
        ]
    if isinstance(floor := chosen.get("floor"), float) and not 0 <= floor < 1:
        raise RangeError(
            f"{places['floor']} is {fields['floor']}. Give basis points, such as 5 for 0.05%, or 0."
        )
    skipped = {} if monte_carlo else {"monte_carlo": False}
    return choose_settings(chosen, skipped, places=places)


def sign_offs(names: Mapping[str, Named]) -> tuple[SignOff, ...]:
    if (named := names.get(SIGN_OFFS.name)) is None:
        return ()
    width = len(SIGN_OFFS.columns)
    rows = ([as_label(named.value(r, c)) for c in range(width)] for r in range(1, len(named.rows)))
    return tuple(SignOff(*row) for row in rows if any(row))


def last_estimate(names: Mapping[str, Named]) -> SignOff | None:
    """Its time and digest, from the sheet Record."""
    items = names[RECORD_NAME].by_label() if RECORD_NAME in names else {}
    time, digest = as_label(items.get(TIME)), as_label(items.get(DIGEST))
    return SignOff(time, "", digest) if digest else None


def draw(page: Page, values: Mapping[str, Value]) -> None:
    page.set_widths(*_WIDTHS)
    page.sheet.fit_to_pages(1, 1)
    page.sheet.set_tab_color(styles.INPUT_TAB)
    defaults, top = setting_cells(Settings()) | {"floor": "the class's"}, 3
    for headings, fields in (
        (("Setting", "Your value", "Default", "What it means"), SETTINGS),
        (("Your documentation", "Your text", None, "What to write"), NOTES),
    ):
        for index, heading in enumerate(headings):
            page.put(top, index, heading, styles.HEADER, INDENTED)
        for row, (key, field) in enumerate(fields.items(), start=top + 1):
            value = values.get(key)
            is_text = not field.limits and len(str(value)) <= styles.LONGEST_IN_TEXT_FORMAT
            look = styles.INPUT | (styles.TEXT if is_text else {})
            page.put(row, 0, field.label, INDENTED)
            page.put(row, 1, value, look, INDENTED, styles.WRAP)
            page.put(row, 2, defaults.get(key), INDENTED)
            page.put(row, 3, field.help, styles.NOTE, INDENTED, styles.WRAP)
            page.fit_row(row, [(value, _WIDTHS[1])])
            page.name_cells(NAMES[key], row, 1)
            page.restrict((row, 1, row, 1), field.limits, field.label)
        top += len(fields) + 2


def draw_sign_offs(page: Page, block: Block) -> None:
    """The digest runs on into the last column."""
    looks = [INDENTED, INDENTED | styles.WRAP, INDENTED | {"text_wrap": False}]
    page.put_block(block, looks, _WIDTHS[:2])
    page.put(SIGN_OFFS.header_row, len(looks), None, styles.HEADER)
