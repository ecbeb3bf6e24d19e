"""The sheets that lead from the counts to the posterior mean. `grid` holds their mathematics."""

from collections.abc import Callable, Sequence

from scipy import special
from xlsxwriter.utility import xl_range

from xl_ldp.documents.proof.cells import DECIMAL, FRACTION, LEFT, TINY, WHOLE, Column, Sheet, filled
from xl_ldp.documents.proof.grid import Grid
from xl_ldp.estimation.model import LOG_ROOT_2PI
from xl_ldp.workbook.blocks import Formula
from xl_ldp.workbook.styles import BOLD, HEADER, NOTE, SECTION

_THRESHOLD = "=lowest_threshold+(highest_threshold-lowest_threshold)*(INDEX(nodes,A{row})+1)/2"
_PRIOR = "=(prior_a-1)*LN(C{row})+(prior_b-1)*LN(NORM.S.DIST(-B{row},TRUE))-B{row}^2/2"
_LIKELIHOOD = "=SUM(INDEX(last_year,A{row},0))"
_WEIGHT = "=INDEX(node_weights,A{row})*EXP(D{row}-MAX(log_priors))*E{row}"


def draw(new_sheet: Callable[[str, str], Sheet], grid: Grid, years: Sequence[int]) -> None:
    about = "The headline PD is the mean of the grid's PDs, each weighted by prior and likelihood."
    _draw_posterior(new_sheet("Posterior", about), grid)
    about = "The values that the economy's factor can take, and how it moves from year to year."
    _draw_factor(new_sheet("Factor", about), grid)
    about = "One year's PD, for each long-run PD (down) and each value of the factor (across)."
    _draw_conditional(new_sheet("Conditional PD", about), grid)
    about = (
        "The chance of the counts so far together with this year's factor (across), for each "
        "long-run PD (down)."
    )
    _draw_years(new_sheet("Likelihood", about), grid, years)


def _draw_posterior(page: Sheet, grid: Grid) -> None:
    low, widest = grid.span
    high = Formula(f"=MIN({widest},IF(cap_u<1,NORM.S.INV(cap_u),{widest}))", grid.highest)
    mean = Formula("=SUMPRODUCT(grid_pds,posterior_weights)/SUM(posterior_weights)", grid.mean)
    log_priors = grid.log_prior + LOG_ROOT_2PI
    page.set_widths(32, *[16] * 5)
    page.figure("Posterior mean", "posterior_mean", mean, FRACTION | BOLD)
    page.figure("Lowest threshold", "lowest_threshold", low, DECIMAL)
    page.figure("Highest threshold", "highest_threshold", high, DECIMAL)
    page.note("A threshold is NORM.S.INV(PD). The weights must die out at the lowest, and")
    page.note("at the highest unless that is the cap. The prior is that of the threshold.")
    page.table(
        Column("Node", range(1, grid.rows + 1), LEFT),
        Column("Threshold", filled(_THRESHOLD, grid.thresholds), DECIMAL, "thresholds"),
        Column("PD", filled("=NORM.S.DIST(B{row},TRUE)", grid.pds), FRACTION, "grid_pds"),
        Column("Log of the prior", filled(_PRIOR, log_priors), DECIMAL, "log_priors"),
        Column("Likelihood", filled(_LIKELIHOOD, grid.likelihood), TINY, "likelihoods"),
        Column("Posterior weight", filled(_WEIGHT, grid.mass), TINY, "posterior_weights"),
    )


def _draw_factor(page: Sheet, grid: Grid) -> None:
    page.set_widths(32, *[10] * grid.columns)
    page.figure("Reach, in standard deviations", "factor_reach", grid.reach, DECIMAL)
    step = Formula(f"=2*factor_reach/{grid.columns - 1}", grid.step)
    page.figure("Step", "factor_step", step, DECIMAL)
    page.row += 1
    even = f"=factor_step*(COLUMN({xl_range(0, 0, 0, grid.columns - 1)})-1)-factor_reach"
    page.array(1, even, grid.factor[None], DECIMAL | BOLD, "factors")
    page.line("Factor", BOLD)
    first = "=factor_step*NORM.S.DIST(factors,FALSE)"
    page.array(1, first, grid.first_weights[None], TINY, "first_weights")
    page.line("Its chance in the first year")
    page.row += 1
    page.line("Its chance next year (across), from this year's (down)", SECTION)
    page.array(0, "=TRANSPOSE(factors)", grid.factor[:, None], DECIMAL | BOLD, "factors_before")
    moves = "=factor_step*NORM.S.DIST((factors-theta*factors_before)/SQRT(1-theta^2),FALSE)"
    page.array(1, f"{moves}/SQRT(1-theta^2)", grid.transition, TINY, "transition")


def _put_axes(page: Sheet, grid: Grid) -> None:
    page.set_widths(18, *[11] * grid.columns)
    page.array(1, "=factors", grid.factor[None], DECIMAL | HEADER)
    page.line("PD, and factor", HEADER)
    page.sheet.freeze_panes(page.row, 1)


def _draw_conditional(page: Sheet, grid: Grid) -> None:
    _put_axes(page, grid)
    page.array(0, "=grid_pds", grid.pds[:, None], FRACTION | BOLD)
    formula = "=NORM.S.DIST((thresholds-SQRT(rho)*factors)/SQRT(1-rho),TRUE)"
    page.array(1, formula, special.ndtr(grid.probits), TINY, "conditional_pds")


def _draw_years(page: Sheet, grid: Grid, years: Sequence[int]) -> None:
    page.put(2, 0, "Each year is divided by its largest cell, which cancels in the mean.", NOTE)
    page.row += 1
    _put_axes(page, grid)
    counts, before = grid.problem.counts, "first_weights"
    for t, values in enumerate(grid.years()):
        top = page.row + 3  # below a blank row, the headings and their figures
        block = xl_range(top, 1, top + grid.rows - 1, grid.columns)
        page.table(
            Column("Year", [years[t]], BOLD | LEFT),
            Column("Obligors", [Formula(f"=INDEX(obligors,{t + 1})", counts.n[t])], WHOLE | BOLD),
            Column("Defaults", [Formula(f"=INDEX(defaults,{t + 1})", counts.k[t])], WHOLE | BOLD),
            Column("Largest cell", [Formula(f"=MAX({block})", float(values.max()))], TINY),
        )
        figures = top  # their row, as Excel numbers it
        chance = f"BINOM.DIST(C{figures},B{figures},conditional_pds,FALSE)"
        page.array(0, "=grid_pds", grid.pds[:, None], FRACTION | BOLD)
        page.array(1, f"={before}*{chance}", values, TINY)
        before = f"MMULT({block}/D{figures},transition)"
        page.row += grid.rows
    page.name_cells("last_year", page.row - grid.rows, 1, grid.rows, grid.columns)
