"""The sheet Summary: the final PD, how it is made up, and the verdict."""

from collections.abc import Iterator
from typing import get_args

from xl_ldp.study.findings import GRADE_MEAN_DIFFERS
from xl_ldp.study.results import PortfolioResult, Verdict
from xl_ldp.study.units import counted, in_bps
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import FIGURE, SHARE, Column, Formula, Row, Table
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.audit import checks
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, Report
from xl_ldp.workbook.sheets.results import facts
from xl_ldp.workbook.sheets.summary import panels, steps
from xl_ldp.workbook.styles import Page
from xl_ldp.workbook.units import beside, bps, weight

_PANELS_ROW = 8
_DIGEST_ROW = _PANELS_ROW + panels.FACT_ROWS + 1
# Any wider, and a page of A4 would shrink its type to under 8 points where Calibri is missing.
TABLE = Table(
    "ldp_summary_table",
    "Summary",
    {
        "portfolio": Column("Portfolio", 24.5),
        "final": Column("Final PD (bps)", 8.5, FIGURE),
        "verdict": Column("Verdict", 8),
        "average": Column("Long-run average (bps)", 8.5, FIGURE),
        "correction": Column("Half default or benchmark (bps)", 10.5, FIGURE),
        "adjustment": Column("Adjustments (bps)", 11.5, FIGURE),
        "best": Column("Best estimate (bps)", 8.5, FIGURE),
        "a": Column("Margin A (bps)", 7, FIGURE),
        "b": Column("Margin B (bps)", 7, FIGURE),
        "c": Column("Margin C (bps)", 7, FIGURE),
        "floor": Column("Floor (bps)", 5.5, FIGURE),
        "best_weight": Column("Risk weight, best estimate", 8.5, SHARE),
        "weight": Column("Risk weight, final PD", 8, SHARE),
        "reasons": Column("Reasons and remedies", 20.5),
    },
    header_row=_DIGEST_ROW + 2,
)
CHECKED_NAME = "ldp_checked"
_MOST_REASONS = 2  # more would pass the greatest height of a row
_COLOURS = {"pass": styles.GREEN, "review": styles.AMBER, "fail": styles.RED}


def _rows(report: Report) -> Iterator[Row]:
    for result in report.results.portfolios:
        row: Row = {"verdict": result.verdict, "reasons": "\n".join(_reasons(result))}
        if chain := result.calibration:
            row = {
                **row,
                "final": bps(chain.final_pd),
                "average": bps(chain.long_run_average),
                "correction": bps(chain.correction),
                "adjustment": bps(chain.adjustment),
                "best": bps(chain.best_estimate),
                "a": bps(chain.margin_a),
                "b": bps(chain.margin_b),
                "c": beside(chain.margin_c, chain.headline),
                "floor": bps(chain.floor),
                "best_weight": weight(chain.risk_weight_best_estimate),
                "weight": weight(chain.risk_weight),
            }
        yield {"portfolio": result.history.name, **row}


def _reasons(result: PortfolioResult) -> Iterator[str]:
    yield from result.reasons[:_MOST_REASONS]
    if more := len(result.reasons[_MOST_REASONS:]):
        yield f"The sheet Findings has {counted(more, 'more open finding')}."
    if accepted := result.accepted_findings:
        codes = ", ".join(dict.fromkeys(finding.code for finding in accepted))
        yield f"{counted(len(accepted), 'finding')} accepted, with reasons: {codes}."
    elif not result.reasons:
        yield "Nothing needs action."
    chain = result.calibration
    if chain and any(finding.code == GRADE_MEAN_DIFFERS.code for finding in result.findings):
        yield (
            f"The grades' final PDs average {in_bps(chain.grade_mean or 0)}, and "
            f"{in_bps(chain.latest_mix or 0)} on the latest mix."
        )
    if result.remarks:
        yield f"{counted(len(result.remarks), 'remark')}: see Findings."


def _answer(blocks: Blocks) -> Formula:
    """It never hides that findings were accepted."""
    block = blocks[TABLE]
    first, verdict = (
        f"INDEX({TABLE.name},2,{TABLE.position(k) + 1})" for k in ("final", "verdict")
    )
    column = f"INDEX({TABLE.name},0,{TABLE.position('verdict') + 1})"
    counts = {kind: f'COUNTIF({column},"{kind}")' for kind in get_args(Verdict)}
    total = "+".join(counts.values())
    tally = '&", "&'.join(f'{count}&" {kind}"' for kind, count in counts.items())
    accepted = f"SUM(INDEX({facts.TABLE.name},0,{facts.TABLE.position('accepted') + 1}))"
    formula = (
        f'=IF({total}=0,"No final PD yet",IF(AND({total}=1,ISNUMBER({first})),"Final PD "&'
        f'FIXED({first},2)&" bps, verdict: "&{verdict},"Portfolios: "&{tally}))'
        f'&IF({accepted}=0,"",", with "&{accepted}&" accepted finding"&IF({accepted}=1,"","s"))'
    )
    if block.is_empty:
        return Formula(formula, "No final PD yet")
    verdicts, final = block.column("verdict"), block.column("final")[0]
    words = "Portfolios: " + ", ".join(f"{verdicts.count(kind)} {kind}" for kind in counts)
    if len(verdicts) == 1 and isinstance(final, float):
        words = f"Final PD {final:,.2f} bps, verdict: {verdicts[0]}"
    if number := sum(int(each or 0) for each in blocks[facts.TABLE].column("accepted")):
        words += f", with {counted(number, 'accepted finding')}"
    return Formula(formula, words)


def draw(page: Page, blocks: Blocks, inputs: Inputs) -> None:
    page.sheet.set_margins(0.3, 0.3, 0.5, 0.7)
    page.set_footer(size=11)
    page.put_table(blocks[TABLE])
    page.mark(TABLE, "final", "=TRUE", styles.BOLD)
    for verdict, colour in _COLOURS.items():
        style = styles.BOLD | {"font_color": colour}
        page.mark(TABLE, "verdict", f'={{verdict}}="{verdict}"', style)
    page.sheet.set_row(4, styles.TITLE_HEIGHT)
    page.put(4, 0, _answer(blocks), styles.BOLD, {"font_size": 16})
    page.put(5, 0, checks.tally(blocks[checks.TABLE]), styles.NOTE)
    page.name_cells(CHECKED_NAME, 5, 0)
    page.highlight((5, 0, 5, 0), '=LEFT($A$6,3)="NOT"', styles.BOLD | {"font_color": styles.RED})
    names = f"=INDEX({TABLE.name},2,1):INDEX({TABLE.name},ROWS({TABLE.name}),1)"
    page.book.define_name(plots.PORTFOLIOS_NAME, names)
    choice = plots.put_choice(page, blocks[TABLE], "ldp_charted_summary", _PANELS_ROW - 1)
    steps.draw(page, choice, _PANELS_ROW)
    panels.put_facts(page, choice, blocks, inputs, _PANELS_ROW)
    panels.put_links(page, _PANELS_ROW + len(steps.STEPS) + 2)
    panels.put_digest(page, blocks, _DIGEST_ROW)


SHEET = OutputSheet(
    TABLE.sheet,
    "One-year probabilities of default (PD). 100 basis points (bps) are 1%. With grades, a risk "
    "weight is their mean by obligor-years.",
    {TABLE: lambda report: TABLE.block(_rows(report))},
)
