"""Puts the proof's sheets together."""

import io
from typing import Any

import xlsxwriter

from xl_ldp.documents.proof import average, benchmark, front, inputs, posterior
from xl_ldp.documents.proof.cells import Sheet
from xl_ldp.documents.proof.grid import PD_NODES, TOLERANCE, Grid, Problem, smallest_grid
from xl_ldp.estimation.priors import CONSERVATIVE, NEUTRAL
from xl_ldp.study.results import Calibration, PortfolioResult

_SAFETY = 0.5  # of the tolerance, the rest is left for the spreadsheet's own rounding


def proof_bytes(result: PortfolioResult, source: str) -> bytes:
    """`source` says in a sentence which report the portfolio is from."""
    history, chain = result.history, result.calibration
    assert chain
    grid = _grid(result, chain)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "use_future_functions": True}) as book:
        book.set_properties({"title": "Proof of a final PD", "author": "xl-ldp"})
        formats: dict[str, Any] = {}

        def new_sheet(name: str, about: str) -> Sheet:
            return Sheet(book, name, formats, about)

        front.draw(new_sheet("Proof", front.ABOUT), result, chain, grid, source)
        inputs.draw(new_sheet("Inputs", inputs.ABOUT), result, chain, grid)
        average.draw(new_sheet("Average", average.ABOUT), history, chain)
        if found := result.benchmark:
            benchmark.draw(new_sheet("Benchmark", benchmark.ABOUT), found, history.counts.defaults)
        if grid:
            posterior.draw(new_sheet, grid, history.years)
        nodes = grid.rows if grid else PD_NODES[0]
        average.draw_nodes(new_sheet("Nodes", average.ABOUT_NODES), nodes)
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
