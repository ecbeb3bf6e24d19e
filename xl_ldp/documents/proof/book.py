"""Puts the proof's sheets together."""

import io
from typing import Any

import xlsxwriter

from xl_ldp.documents.proof import average, benchmark, front, inputs, posterior
from xl_ldp.documents.proof.grid import PD_NODES, TOLERANCE, Grid, Problem, smallest_grid
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.workbook.styles import Page

_SAFETY = 0.5  # of the tolerance, the rest is left for the spreadsheet's own rounding


def proof_bytes(result: PortfolioResult, source: str) -> bytes:
    """`source` says in a sentence which report the portfolio is from."""
    chain = result.calibration
    assert chain
    grid = _grid(result, chain)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "use_future_functions": True}) as book:
        book.set_properties({"title": "Proof of a final PD", "author": "xl-ldp"})
        formats: dict[str, Any] = {}

        def new_page(name: str, about: str) -> Page:
            return Page(book, name, formats, about)

        front.draw(new_page("Proof", front.ABOUT), result, chain, grid, source)
        inputs.draw(new_page("Inputs", inputs.ABOUT), result, chain, grid.problem if grid else None)
        average.draw(new_page("Average", average.ABOUT), result.history, chain)
        if result.benchmark:
            page = new_page("Benchmark", benchmark.ABOUT)
            benchmark.draw(page, result.benchmark, result.history.counts.defaults)
        if grid:
            posterior.draw(new_page, grid, result.history.years)
        average.draw_nodes(
            new_page("Nodes", average.ABOUT_NODES), grid.rows if grid else PD_NODES[0]
        )
    return file.getvalue()


def _grid(result: PortfolioResult, chain: Calibration) -> Grid | None:
    settings = result.settings
    if settings.estimator == "bound" or result.benchmark:
        return None
    if settings.estimator == "expert":
        cap, prior = 1.0, settings.expert
        assert prior
    else:
        cap, prior = settings.u, CONSERVATIVE if settings.estimator == "conservative" else NEUTRAL
    problem = Problem(result.history.counts, chain.rho, chain.theta, cap, prior)
    # After an adjustment downwards, an error in the headline weighs more in the final PD.
    smallest = min(chain.headline, chain.best_estimate + chain.margin_c)
    return smallest_grid(problem, chain.headline, _SAFETY * TOLERANCE * smallest)
