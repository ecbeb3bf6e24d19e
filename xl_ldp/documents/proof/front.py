"""The sheet Proof: the chain to the final PD beside the report's, and the model in a few lines."""

from collections.abc import Iterator
from typing import NamedTuple

from xl_ldp.documents.proof.cells import FRACTION, INDENT, RIGHT, Column, Sheet, Style, filled
from xl_ldp.documents.proof.grid import TOLERANCE, Grid
from xl_ldp.study.results import Calibration, Category, PortfolioResult
from xl_ldp.study.units import BPS, in_bps, pair
from xl_ldp.study.wording import STEPS
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Formula

ABOUT = "From the yearly counts to the final PD in plain formulas: no macro, add-in or Python."
HEADLINE_NAME, FINAL_NAME = "ldp_proof_headline", "ldp_proof_final_pd"
STATUS_NAME = "ldp_proof_status"
AGREES = "The formulas agree with the report, to one part in a million."
AGREES_AFTER_BOUND = "The steps after the headline agree with the report. The headline is taken."
AGREES_AFTER_BENCHMARK = "The formulas agree with the report. The benchmark's figures are taken."
DIFFERS = "The formulas do NOT agree with the report."
CHANGED = "An input is changed. The figures follow it, but the grid suits the report's inputs only."

_WIDTHS = (33, 13, 12, 12, 11, 8, 62)
_TOP = 8  # the first step's row
_BPS = {"num_format": "#,##0.000000"}


class _Step(NamedTuple):
    label: str
    name: str
    formula: str
    value: float
    reported: float
    how: str


def draw(
    page: Sheet, result: PortfolioResult, chain: Calibration, grid: Grid | None, source: str
) -> None:
    """`grid` is None where the headline is taken from the report, and `source` names that."""
    steps = list(_steps(result, chain, grid))
    page.set_widths(*_WIDTHS)
    _put_text(page, result.history.name, styles.SECTION)
    answer = f'="Final PD "&FIXED({BPS}*{FINAL_NAME},2)&" bps"'
    page.sheet.set_row(page.row, styles.TITLE_HEIGHT)
    final = Formula(answer, f"Final PD {in_bps(steps[-1].value)}")
    page.line(final, styles.BOLD, {"font_size": 16})
    _put_status(page, _TOP - 3, result, _put_steps(page, steps, chain), grid)
    for heading, lines in (
        ("The model", _model(result, grid)),
        ("What this proves, and what it takes on trust", [*_scope(result, chain, grid), source]),
    ):
        page.row += 1
        page.line(heading, styles.SECTION)
        for line in lines:
            _put_text(page, line)


def _put_text(page: Sheet, text: str, *style: Style) -> None:
    last = len(_WIDTHS) - 1
    page.sheet.merge_range(page.row, 0, page.row, last, "", page.format(styles.WRAP, *style))
    page.fit_row(page.row, [(text, sum(_WIDTHS))])
    page.line(text, styles.WRAP, *style)


def _steps(result: PortfolioResult, chain: Calibration, grid: Grid | None) -> Iterator[_Step]:
    """As `study.calibration` has them, but from this workbook's headline."""
    average, best = chain.long_run_average, chain.best_estimate
    correction, *to_margin_c = _borrowed(chain) if result.benchmark else _own(chain, grid)
    margin_c = to_margin_c[-1].value

    def entered(category: Category, base: str) -> str:
        fixed = f'SUMIF(categories,"{category}",fixed_sizes)'
        return f'={fixed}+{base}*SUMIF(categories,"{category}",relative_sizes)'

    def margin(category: Category, reported: float) -> _Step:
        entries = [entry for entry in chain.entries if entry.category == category]
        value = sum(e.size * (best + margin_c) if e.relative else e.size for e in entries)
        key, formula = category.lower(), entered(category, "(best_estimate+margin_c)")
        how = "As entered. A relative one is a share of best estimate plus margin C."
        return _Step(STEPS[key], f"margin_{key}", formula, value, reported, how)

    how = "The mean of the yearly default rates, without gaps. See the sheet Average."
    yield _Step("Long-run average", "long_run_average", "=average_rate", average, average, how)
    yield correction
    how = "As entered. A relative one is a share of the long-run average."
    formula = entered("adjustment", "long_run_average")
    yield _Step("Adjustments", "adjustments", formula, chain.adjustment, chain.adjustment, how)
    how = "The long-run average plus these two, from 0 to 100%."
    formula = "=MIN(MAX(long_run_average+correction+adjustments,0),1)"
    yield _Step("Best estimate", "best_estimate", formula, best, best, how)
    a, b = margin("A", chain.margin_a), margin("B", chain.margin_b)
    yield from (*to_margin_c, a, b)
    how = "The best estimate plus the margins, at least the floor and at most 100%."
    formula = "=MAX(MIN(best_estimate+margin_a+margin_b+margin_c,1),pd_floor)"
    final = max(min(best + a.value + b.value + margin_c, 1), chain.floor)
    yield _Step("Final PD", FINAL_NAME, formula, final, chain.final_pd, how)


def _own(chain: Calibration, grid: Grid | None) -> Iterator[_Step]:
    """The correction, and then the steps to margin C."""
    headline, average = grid.mean if grid else chain.headline, chain.long_run_average
    correction, least = chain.correction, chain.sampling_margin
    how = "Only where there is no default: half a one, but at most the headline PD."
    formula = f"=IF(long_run_average=0,MIN(0.5/SUM(obligors),{HEADLINE_NAME}),0)"
    if not (average or correction):
        formula, how = "=0", "The release that made the report had no such step."
    yield _Step("Half a default", "correction", formula, correction, correction, how)
    if grid:
        formula, how = "=posterior_mean", "The mean PD given the counts. See the sheet Posterior."
    else:
        formula, how = "=upper_bound", "The upper bound. It is taken from the report, not proved."
    yield _Step("Headline PD", HEADLINE_NAME, formula, headline, chain.headline, how)
    how = "The average's standard deviation times the normal quantile of the level."
    formula = "=average_sd*NORM.S.INV(confidence_level)"
    yield _Step("Least margin C", "least_margin_c", formula, least, least, how)
    how = "The headline less the long-run average, or the least margin, less the half default."
    formula = f"=MAX({HEADLINE_NAME}-long_run_average,least_margin_c)-correction"
    margin_c = max(headline - average, least) - correction
    yield _Step(STEPS["c"], "margin_c", formula, margin_c, chain.margin_c, how)


def _borrowed(chain: Calibration) -> Iterator[_Step]:
    step, margin_c = chain.correction, chain.margin_c
    how = "The estimate of the sheet Benchmark, less the long-run average."
    yield _Step("To the benchmark", "correction", "=estimate-long_run_average", step, step, how)
    how = "That sheet's prudent PD, or the long-run average if larger, less its estimate."
    formula = "=MAX(prudent,long_run_average)-estimate"
    yield _Step(STEPS["c"], "margin_c", formula, margin_c, margin_c, how)


def _put_steps(page: Sheet, steps: list[_Step], chain: Calibration) -> bool:
    """Gives whether all agree. A part of the final PD may be 0, so it is measured against that."""
    differences, verdicts, most = [], [], 1e6 * TOLERANCE
    for row, step in enumerate(steps, start=_TOP):
        page.name_cells(step.name, row, 1)
        if step.name == HEADLINE_NAME:
            scale_cell, scale = "D{row}", step.reported
        else:
            scale_cell, scale = f"$D${_TOP + len(steps)}", chain.final_pd
        ppm = 1e6 * (step.value - step.reported) / scale
        differences.append(Formula("=10^6*(C{row}-D{row})/" + scale_cell, ppm))
        word = "yes" if abs(ppm) <= most else "NO"
        verdicts.append(Formula(f'=IF(ABS(E{{row}})<={most:g},"yes","NO")', word))
    values = [BPS * step.value for step in steps]
    small = styles.NOTE | INDENT | {"bold": False, "font_size": 10}
    page.row = _TOP - 2
    page.sheet.set_row(_TOP - 1, 32)
    page.table(
        Column("Step", [step.label for step in steps]),
        Column("By formula (fraction)", [Formula(s.formula, s.value) for s in steps], FRACTION),
        Column("By formula (bps)", filled(f"={BPS}*B{{row}}", values), _BPS),
        Column("The report (bps)", [BPS * step.reported for step in steps], _BPS),
        Column("Difference (ppm)", differences, {"num_format": "#,##0.000"}),
        Column("Agrees", verdicts, RIGHT, "agreements"),
        Column("How it arises", [step.how for step in steps], small),
        last_row=styles.BOLD | {"top": 1},
    )
    return all(verdict.value == "yes" for verdict in verdicts)


def _put_status(
    page: Sheet, row: int, result: PortfolioResult, agree: bool, grid: Grid | None
) -> None:
    tests = 'COUNTIF(agreements,"yes")=ROWS(agreements)'
    if grid and result.settings.estimator == "expert":
        tests = f"AND({tests},SUMPRODUCT(ABS(expert_found-expert_wanted))<{TOLERANCE:f})"
    good = AGREES if grid else AGREES_AFTER_BOUND
    changed = CHANGED if grid else "An input is changed, and the headline does not follow it."
    if result.benchmark:
        good = AGREES_AFTER_BENCHMARK
        changed = "An input is changed. What is taken does not follow."
    formula = f'=IF(changed_inputs>0,"{changed}",IF({tests},"{good}","{DIFFERS}"))'
    status = Formula(formula, good if agree else DIFFERS)
    page.put(row, 0, status, styles.BOLD, {"font_color": styles.GREEN, "font_size": 12})
    page.name_cells(STATUS_NAME, row, 0)
    page.highlight((row, 0, row, 0), f'=$A${row + 1}<>"{good}"', {"font_color": styles.RED})


def _model(result: PortfolioResult, grid: Grid | None) -> Iterator[str]:
    yield (
        "Each year has one factor S for the economy. It is standard normal, and correlated with "
        "last year's by theta. Given S, obligors default independently, with the conditional PD "
        "N((N^-1(PD) - SQRT(rho) x S) / SQRT(1 - rho)). N is the standard normal distribution "
        "function, and PD the long-run PD. So each year's defaults are binomial."
    )
    if not grid:
        return
    priors = {
        "neutral": "Under the neutral prior, all PDs up to the cap u are equally likely.",
        "conservative": "The conservative prior weights each PD up to the cap u by 1 / (1 - PD).",
        "expert": "The prior is the Beta distribution with the expert's median and 95% quantile.",
    }
    yield (
        "The likelihood of a PD is the chance of all the yearly counts. It is built up year by "
        f"year, on a grid of {grid.rows} PDs by {grid.columns} values of S. The headline PD is the "
        f"mean of the PDs, weighted by prior and likelihood. {priors[result.settings.estimator]}"
    )


def _scope(result: PortfolioResult, chain: Calibration, grid: Grid | None) -> Iterator[str]:
    assert result.comparisons
    if result.benchmark:
        yield (
            f"The portfolio borrows strength from the benchmark {result.benchmark.name}. This "
            "workbook takes that benchmark's PDs, their influence and cycle, and its error from "
            "the report. From there it reaches the final PD. The headline PD does not enter it."
        )
    elif not grid:
        yield (
            "The estimator is the upper bound, which formulas do not recompute. This workbook "
            "takes the headline PD from the report, and proves only the steps after it."
        )
    origin = {"given": "they were given", "estimated": "it estimated them, which is not repeated"}
    yield (
        f"It takes the correlations as the report used them ({pair(chain.rho, chain.theta)}): "
        f"{origin[result.comparisons.correlations]}. It also takes the counts, margins and floor "
        "on the sheet Inputs. It does not cover the PDs by grade, or the verdict."
    )
    yield (
        "A difference is in parts per million (ppm) of the report's final PD, or for the headline "
        "of the report's headline. 100 basis points (bps) are 1%."
    )
