"""The sheet Evidence."""

from collections.abc import Iterator
from typing import Any

from xl_ldp.estimation.inputs import MAX_PERIODS
from xl_ldp.study.evidence import DENSITY_POINTS, INTERVAL_LEVEL
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.settings import MAX_LEVELS
from xl_ldp.study.units import percent, unit
from xl_ldp.study.wording import expert_view
from xl_ldp.workbook.blocks import Approximate, Column, Row, Table
from xl_ldp.workbook.sheets import plots, workings
from xl_ldp.workbook.sheets.output import Blocks, bps, in_unit, sheet_of
from xl_ldp.workbook.sheets.plots import BLUE, ORANGE, TEAL, look
from xl_ldp.workbook.styles import AMOUNT, FIGURE, RISE, SHARE, Page

TABLE = Table(
    "ldp_evidence",
    "Evidence",
    {
        "portfolio": Column("Portfolio", 20),
        "topic": Column("Evidence", 29),
        "case": Column("Case", 45),
        "unit": Column("Unit", 5.5),
        "value": Column("Value", 9, FIGURE),
        "lower": Column("From", 8, FIGURE),
        "upper": Column("To", 8, FIGURE),
        "against": Column("Against the headline", 11, RISE),
        "final": Column("Final PD (bps)", 9, FIGURE),
        "rwa": Column("RWA", 16, AMOUNT),
        "weight": Column("Today's risk weight", 9, SHARE),
        "capital": Column("Change in capital", 9, RISE),
    },
    header_row=plots.TABLE_ROW,
    about="How firm the headline PD is, what that means for the final PD and for capital, and how "
    "little the data say about the correlations. Quantiles are of the neutral posterior.",
)
_PRIORS = {
    "neutral": "Neutral: uniform up to u",
    "conservative": "Conservative: 1 / (1 - PD) up to u",
    "jeffreys": "Jeffreys: Beta(1/2, 1/2) up to u",
}
_POINTS = {  # the columns of the charts' points, by the most that they can have
    MAX_PERIODS: ("year", "point_in_time", "headline", "observed_year", "rate"),
    DENSITY_POINTS: ("pd", "density"),
    MAX_LEVELS: ("level", "bound", "constrained", "conservative"),
    2: ("marker",),
}
_DASHED = look("black", "dash")
_CHARTS: dict[tuple[str, str], list[Any]] = {  # by title and unit: the x axis, then each series
    ("Default rates and PDs by year", "bps"): [
        {"name": "Year"},
        ("Default rate", "observed_year", "rate", look(ORANGE, None, "circle")),
        ("Point-in-time PD", "year", "point_in_time", look(BLUE)),
        ("Headline PD", "year", "headline", _DASHED),
    ],
    ("Neutral posterior density", "% per bp"): [
        {"name": "PD (bps)", "min": 0},
        ("Posterior density", "pd", "density", look(BLUE)),
        ("Headline PD", "headline", "marker", _DASHED),
    ],
    ("Upper bounds and Bayesian estimates", "bps"): [
        {"name": "Confidence level (%)", "max": 100},
        ("Upper bound", "level", "bound", look(BLUE, marker="circle")),
        ("Conservative", "level", "conservative", look(ORANGE)),
        ("Constrained", "level", "constrained", look(TEAL, "round_dot")),
        ("Headline", "level", "headline", _DASHED),
    ],
}


def _rows(result: PortfolioResult) -> Iterator[Row]:
    if result.evidence is None or result.headline is None:
        return
    headline = result.headline.pd

    def beside_headline(topic: str, case: str, pd: float) -> Row:
        against = Approximate(pd / headline - 1, 1e-5 * pd / headline)
        return {"topic": topic, "case": case, "unit": "bps", "value": bps(pd), "against": against}

    as_given = result.book.risk_weight_final if result.book else None
    for each in result.evidence.sensitivity:
        case = f"{each.label}: rho {percent(each.rho)}, theta {percent(each.theta)}"
        row = {**beside_headline("Sensitivity of the headline", case, each.pd)}
        row["final"] = bps(each.final_pd)
        if as_given and each.risk_weight is not None:
            rise = Approximate(each.risk_weight / as_given - 1, 1e-5)
            row |= {"rwa": each.rwa, "weight": each.risk_weight, "capital": rise}
        yield row
    for level, pd in result.evidence.quantiles:
        case = f"The PD is lower with probability {percent(level)}"
        yield beside_headline("Posterior quantile", case, pd)
    for mean in result.evidence.priors:
        case = _PRIORS.get(mean.prior) or f"Expert: {expert_view(result.settings)}"
        yield beside_headline("Posterior mean by prior", case, mean.pd)
    for bound in result.evidence.likelihood_bounds:
        topic = "Likelihood and confidence bounds"
        yield beside_headline(topic, f"Likelihood bound at {percent(bound.gamma)}", bound.pd)
        case = f"Its match: the upper bound at {percent(bound.confidence_level)}"
        yield beside_headline(topic, case, bound.confidence_bound)
    for interval in result.evidence.intervals:
        is_correlation = interval.parameter != "pd"
        case = interval.parameter if is_correlation else "PD"
        case += (
            ": not identified" if interval.estimate is None else ", with the other two estimated"
        )
        yield {
            "topic": f"{percent(INTERVAL_LEVEL)} profile-likelihood interval",
            "case": case,
            "unit": unit(is_correlation),
            "value": in_unit(interval.estimate, is_correlation, 1e-4),
            "lower": in_unit(interval.lower, is_correlation, 1e-4),
            "upper": in_unit(interval.upper, is_correlation, 1e-4),
        }


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    choice = plots.Choice(
        page, blocks[workings.POINTS], "ldp_charted", "With the correlations used"
    )
    spans = {key: choice.series(key, length) for length, keys in _POINTS.items() for key in keys}
    for number, ((title, y_title), (x_axis, *each)) in enumerate(_CHARTS.items()):
        chart = choice.chart({"type": "scatter"}, 400, 405 * number, title)
        chart.set_x_axis(plots.AXIS | x_axis)
        chart.set_y_axis(plots.FROM_ZERO | {"name": y_title})
        for name, x, y, style in each:
            last = min(spans[x][3], spans[y][3])
            xs, ys = ([*span[:3], last, span[4]] for span in (spans[x], spans[y]))
            chart.add_series({"name": name, "categories": xs, "values": ys} | style)


SHEET = sheet_of(TABLE, _rows, _draw)
