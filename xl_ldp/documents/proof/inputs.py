"""The sheet Inputs: what the proof takes from the report, each figure beside a copy of itself."""

from collections.abc import Iterator

from xl_ldp.documents.proof.cells import FRACTION, INDENT, LEFT, WHOLE, Column, Sheet, filled
from xl_ldp.documents.proof.grid import Grid
from xl_ldp.estimation.priors import EXPERT_LEVEL
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.tables.history import History
from xl_ldp.workbook.blocks import Formula
from xl_ldp.workbook.styles import INPUT, INPUT_TAB, NOTE, WRAP, YEAR

ABOUT = "All that is taken from the report. Change a yellow cell, and the figures follow."
_WIDTHS = (30, 14, 14, 14, 14, 70)


def draw(page: Sheet, result: PortfolioResult, chain: Calibration, grid: Grid | None) -> None:
    """`grid` is None where the headline is taken from the report."""
    page.set_widths(*_WIDTHS)
    page.sheet.set_tab_color(INPUT_TAB)
    changed = "+".join(
        f"SUMPRODUCT(--({name}<>{name}_reported))" for name in ("settings", "entries", "counts")
    )
    page.put(2, 0, "Cells that differ from the report", NOTE)
    page.put(2, 1, Formula(f"={changed}", 0), NOTE)
    page.name_cells("changed_inputs", 2, 1)

    names, labels, values, meanings = zip(*_settings(result, chain, grid), strict=True)
    top = page.table(
        Column("Setting", labels),
        Column("Value", values, INPUT, "settings"),
        Column("In the report", values, NOTE, "settings_reported"),
        Column(None, meanings, NOTE | INDENT),
    )
    for row, name in enumerate(names, start=top):
        page.name_cells(name, row, 1)
    if grid and result.settings.estimator == "expert":
        _put_expert(page, result)
    _put_margins(page, chain)
    _put_counts(page, result.history)


def _settings(
    result: PortfolioResult, chain: Calibration, grid: Grid | None
) -> Iterator[tuple[str, str, float, str]]:
    """The name, label, value and meaning of each."""
    yield "rho", "Asset correlation rho", chain.rho, "As the report used it."
    yield "theta", "Time correlation theta", chain.theta, "As the report used it."
    yield "confidence_level", "Level", result.settings.level, "Of margin C."
    yield "pd_floor", "Floor", chain.floor, "A fraction: 0.0005 is 5 bps."
    if grid:
        yield "cap_u", "Cap u", grid.problem.cap, "The highest PD that the prior allows."
        density = "The prior's density is PD^(a - 1) x (1 - PD)^(b - 1), up to a constant."
        yield "prior_a", "Prior, a", grid.problem.prior.a, density
        kind = f"These two make the prior of the {result.settings.estimator} estimator."
        yield "prior_b", "Prior, b", grid.problem.prior.b, kind
    elif not result.benchmark:
        yield "upper_bound", "Headline PD", chain.headline, "Taken, not proved."


def _put_expert(page: Sheet, result: PortfolioResult) -> None:
    """The prior's a and b come from a search, so formulas show that they fit the expert."""
    shares, below = (0.5, EXPERT_LEVEL), "=BETA.DIST(B{row},prior_a,prior_b,TRUE)"
    page.table(
        Column("The expert's figures", ["Median", "95% quantile"]),
        Column("PD", [result.settings.expert_median, result.settings.expert_upper]),
        Column("Should be", shares, FRACTION, "expert_wanted"),
        Column("Prior below it", filled(below, shares), FRACTION, "expert_found"),
    )


def _put_margins(page: Sheet, chain: Calibration) -> None:
    lines = [
        (e.category, 0.0 if e.relative else e.size, e.size if e.relative else 0.0, e.reason)
        for e in chain.entries
    ]
    for category in ("adjustment", "A", "B"):  # so that the reader can try one
        if all(entry.category != category for entry in chain.entries):
            lines.append((category, 0.0, 0.0, "None was entered."))
    categories, fixed, relative, reasons = zip(*lines, strict=True)
    top = page.table(
        Column("Adjustment or margin", categories, name="categories"),
        Column("Fixed size", fixed, INPUT, "fixed_sizes"),
        Column("Relative size", relative, INPUT, "relative_sizes"),
        Column("In the report", fixed, NOTE),
        Column("", relative, NOTE),
        Column("Reason", reasons, WRAP | INDENT),
    )
    for row, reason in enumerate(reasons, start=top):
        page.fit_row(row, [(reason, _WIDTHS[5])])
    page.name_cells("entries", top, 1, len(lines), 2)
    page.name_cells("entries_reported", top, 3, len(lines), 2)
    page.note("Sizes are fractions: 0.0001 is 1 bp, and 0.1 is 10%.")


def _put_counts(page: Sheet, history: History) -> None:
    top = page.table(
        Column("Year", history.years, LEFT | {"num_format": YEAR}),
        Column("Obligors", history.pool_sizes, INPUT | WHOLE, "obligors"),
        Column("Defaults", history.defaults, INPUT | WHOLE, "defaults"),
        Column("In the report", history.pool_sizes, NOTE | WHOLE),
        Column("", history.defaults, NOTE | WHOLE),
    )
    page.name_cells("counts", top, 1, len(history.years), 2)
    page.name_cells("counts_reported", top, 3, len(history.years), 2)
    page.note("A year with no obligors is a gap, in which nothing is seen.")
