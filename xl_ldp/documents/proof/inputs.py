"""The sheet Inputs: what the proof takes from the report, each figure beside a copy of itself."""

from collections.abc import Iterator
from typing import NamedTuple

from xl_ldp.documents.proof.cells import FRACTION, put_headings, put_note
from xl_ldp.documents.proof.grid import Problem
from xl_ldp.estimation.priors import EXPERT_LEVEL
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.tables.history import History
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import COUNT, YEAR, Formula
from xl_ldp.workbook.styles import Page

ABOUT = "All that is taken from the report. Change a yellow cell, and the figures follow."
_WIDTHS = (30, 14, 14, 14, 14, 70)
_COPY = styles.NOTE


class _Setting(NamedTuple):
    name: str
    label: str
    value: float
    meaning: str


def draw(page: Page, result: PortfolioResult, chain: Calibration, problem: Problem | None) -> None:
    """`problem` is None where the headline is taken from the report."""
    for column, width in enumerate(_WIDTHS):
        page.sheet.set_column(column, column, width)
    page.sheet.set_tab_color(styles.INPUT_TAB)
    row = _put_settings(page, 4, [*_settings(result, chain, problem)])
    if problem and result.settings.estimator == "expert":
        row = _put_expert(page, row + 1, result)
    row = _put_margins(page, row + 1, chain)
    _put_counts(page, row + 1, result.history)
    changed = "+".join(
        f"SUMPRODUCT(--({name}<>{name}_reported))" for name in ("settings", "entries", "counts")
    )
    page.put(2, 0, "Cells that differ from the report", styles.NOTE)
    page.put(2, 1, Formula(f"={changed}", 0), styles.NOTE)
    page.name_cells("changed_inputs", 2, 1)


def _settings(
    result: PortfolioResult, chain: Calibration, problem: Problem | None
) -> Iterator[_Setting]:
    settings = result.settings
    yield _Setting("rho", "Asset correlation rho", chain.rho, "As the report used it.")
    yield _Setting("theta", "Time correlation theta", chain.theta, "As the report used it.")
    yield _Setting("confidence_level", "Level", settings.level, "Of margin C.")
    yield _Setting("pd_floor", "Floor", chain.floor, "A fraction: 0.0005 is 5 bps.")
    if result.benchmark:
        return
    if problem is None:
        yield _Setting("upper_bound", "Headline PD", chain.headline, "Taken, not proved.")
        return
    prior = "The prior's density is PD^(a - 1) x (1 - PD)^(b - 1), up to a constant."
    yield _Setting("cap_u", "Cap u", problem.cap, "The highest PD that the prior allows.")
    yield _Setting("prior_a", "Prior, a", problem.prior.a, prior)
    kind = f"These two make the prior of the {settings.estimator} estimator."
    yield _Setting("prior_b", "Prior, b", problem.prior.b, kind)


def _put_settings(page: Page, top: int, settings: list[_Setting]) -> int:
    put_headings(page, top, ["Setting", "Value", "In the report"])
    for row, setting in enumerate(settings, start=top + 1):
        page.put(row, 0, setting.label)
        page.put(row, 1, setting.value, styles.INPUT)
        page.put(row, 2, setting.value, _COPY)
        page.put(row, 3, setting.meaning, styles.NOTE, {"indent": 1})
        page.name_cells(setting.name, row, 1)
    page.name_cells("settings", top + 1, 1, len(settings))
    page.name_cells("settings_reported", top + 1, 2, len(settings))
    return top + 1 + len(settings)


def _put_expert(page: Page, top: int, result: PortfolioResult) -> int:
    """The prior's a and b come from a search, so formulas show that they fit the expert."""
    put_headings(page, top, ["The expert's figures", "PD", "Should be", "Prior below it"])
    figures = (
        ("Median", result.settings.expert_median, 0.5),
        ("95% quantile", result.settings.expert_upper, EXPERT_LEVEL),
    )
    for row, (label, pd, share) in enumerate(figures, start=top + 1):
        page.put(row, 0, label)
        page.put(row, 1, pd)
        page.put(row, 2, share, FRACTION)
        page.put(row, 3, Formula(f"=BETA.DIST(B{row + 1},prior_a,prior_b,TRUE)", share), FRACTION)
    page.name_cells("expert_wanted", top + 1, 2, len(figures))
    page.name_cells("expert_found", top + 1, 3, len(figures))
    return top + 1 + len(figures)


def _put_margins(page: Page, top: int, chain: Calibration) -> int:
    headings = ["Adjustment or margin", "Fixed size", "Relative size", "In the report", ""]
    put_headings(page, top, headings)
    page.put(top, 5, "Reason", styles.HEADER, {"indent": 1})
    lines = [
        (
            entry.category,
            *((0.0, entry.size) if entry.relative else (entry.size, 0.0)),
            entry.reason,
        )
        for entry in chain.entries
    ]
    for category in ("adjustment", "A", "B"):  # so that the reader can try one
        if all(entry.category != category for entry in chain.entries):
            lines.append((category, 0.0, 0.0, "None was entered."))
    for row, (category, fixed, relative, reason) in enumerate(lines, start=top + 1):
        page.put(row, 0, category)
        for column, size in enumerate((fixed, relative), start=1):
            page.put(row, column, size, styles.INPUT)
            page.put(row, column + 2, size, _COPY)
        page.put(row, 5, reason, styles.WRAP, {"indent": 1})
        page.fit_row(row, [(reason, _WIDTHS[5])])
    for column, name in enumerate(("categories", "fixed_sizes", "relative_sizes")):
        page.name_cells(name, top + 1, column, len(lines))
    page.name_cells("entries", top + 1, 1, len(lines), 2)
    page.name_cells("entries_reported", top + 1, 3, len(lines), 2)
    put_note(page, top + 1 + len(lines), "Sizes are fractions: 0.0001 is 1 bp, and 0.1 is 10%.")
    return top + 2 + len(lines)


def _put_counts(page: Page, top: int, history: History) -> None:
    put_headings(page, top, ["Year", "Obligors", "Defaults", "In the report", ""])
    years = zip(history.years, history.pool_sizes, history.defaults, strict=True)
    for row, (year, *counts) in enumerate(years, start=top + 1):
        page.put(row, 0, year, {"num_format": YEAR, "align": "left"})
        for column, count in enumerate(counts, start=1):
            page.put(row, column, count, styles.INPUT, {"num_format": COUNT})
            page.put(row, column + 2, count, _COPY, {"num_format": COUNT})
    length = len(history.years)
    page.name_cells("obligors", top + 1, 1, length)
    page.name_cells("defaults", top + 1, 2, length)
    page.name_cells("counts", top + 1, 1, length, 2)
    page.name_cells("counts_reported", top + 1, 3, length, 2)
    put_note(page, top + 1 + length, "A year with no obligors is a gap, in which nothing is seen.")
