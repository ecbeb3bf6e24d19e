"""The sheet Summary: each portfolio's final PD, verdict and capital, and how the PD is made up."""

import re
from collections.abc import Iterator, Mapping
from typing import get_args

from xl_ldp.study import wording
from xl_ldp.study.backtests import assigned_pd
from xl_ldp.study.results import PortfolioResult, Verdict
from xl_ldp.study.units import counted
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Column, Content, Formula, Row, Table, Value
from xl_ldp.workbook.formats import DIGEST, TIME
from xl_ldp.workbook.sheets import plots, workings
from xl_ldp.workbook.sheets.audit import checks, record
from xl_ldp.workbook.sheets.output import Blocks, beside, bps, rise, sheet_of, weight
from xl_ldp.workbook.sheets.results import calibration
from xl_ldp.workbook.styles import AMOUNT, FIGURE, RISE, SHARE, Page

TABLE = Table(
    "ldp_summary_table",
    "Summary",
    {
        "portfolio": Column("Portfolio", 24),
        "final": Column("Final PD (bps)", 10, FIGURE),
        "verdict": Column("Verdict", 9),
        "previous": Column(f"{wording.LAST_YEAR} (bps)", 12, FIGURE),
        "assigned": Column("Assigned PD (bps)", 10.5, FIGURE),
        "rwa": Column(wording.RWA, 18, AMOUNT),
        "from_assigned": Column(wording.FROM_ASSIGNED, 13, RISE),
        "from_last_year": Column(wording.FROM_LAST_YEAR, 12, RISE),
        "reasons": Column("Reasons", 66),
        "average": Column("Long-run average (bps)", 10, FIGURE),
        "correction": Column("Half default or benchmark (bps)", 13, FIGURE),
        "adjustment": Column("Adjustments (bps)", 12, FIGURE),
        "best": Column("Best estimate (bps)", 10, FIGURE),
        "a": Column("Margin A (bps)", 9, FIGURE),
        "b": Column("Margin B (bps)", 9, FIGURE),
        "c": Column("Margin C (bps)", 9, FIGURE),
        "floor": Column("Floor (bps)", 7, FIGURE),
        "best_weight": Column("Risk weight, best estimate", 12, SHARE),
        "weight": Column("Risk weight, final PD", 11, SHARE),
        "rwa_assigned": Column("RWA at assigned PDs", 18, AMOUNT),
    },
    header_row=9,
    about=f"{wording.UNITS} RWA are risk-weighted assets. The last columns make up the PD.",
)
CHECKED_NAME = "ldp_checked"
_MOST_REASONS = 2
_NO_RWA = "Without exposures, the mean risk weight of today's obligors stands in for capital."
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_LINKS = {
    "The results": ("Findings", "Grades", "Change", "Evidence", "Calibration", "Back-tests"),
    "Inputs and audit": ("Inputs", "Settings", "Margins", "Reading", "Checks", "Record"),
}
_REACHED = {  # by each step of the make-up, as the sum of these columns
    "average": ("average",),
    "correction": ("average", "correction"),
    "adjustment": ("best",),
    "best": ("best",),
    "a": ("best", "a"),
    "b": ("best", "a", "b"),
    "c": ("best", "a", "b", "c"),
    "floor": ("final",),
    "final": ("final",),
}
_LINK = {"font_color": "#0563C1", "underline": 1, "align": "right"}


def _rows(result: PortfolioResult) -> Iterator[Row]:
    row: dict[str, Content] = {"verdict": result.verdict, "reasons": "\n".join(_reasons(result))}
    if chain := result.calibration:
        row |= {
            "final": bps(chain.final_pd),
            "previous": bps(result.change.previous_final_pd) if result.change else None,
            "assigned": bps(assigned_pd(result.history)),
            "average": bps(chain.long_run_average),
            "correction": beside(chain.correction, chain.long_run_average),
            "adjustment": bps(chain.adjustment),
            "best": bps(chain.best_estimate),
            "a": bps(chain.margin_a),
            "b": bps(chain.margin_b),
            "c": beside(chain.margin_c, chain.headline),
            "floor": bps(chain.floor),
            "best_weight": weight(chain.risk_weight_best_estimate),
            "weight": weight(chain.risk_weight),
        }
    if book := result.book:
        row |= {
            "rwa": book.rwa_final,
            "rwa_assigned": book.rwa_assigned,
            "from_assigned": rise(book.change),
            "from_last_year": rise(wording.since_last_year(result)),
        }
    yield row


def _reasons(result: PortfolioResult) -> Iterator[str]:
    """The sheet Findings has each in full, with its remedy."""
    unsettled = result.open_findings
    for finding in unsettled[:_MOST_REASONS]:
        yield _END_OF_SENTENCE.split(finding.statement)[0]
    counts = {
        "more open finding": len(unsettled[_MOST_REASONS:]),
        "accepted finding": len(result.accepted_findings),
        "remark": len(result.remarks),
    }
    others = ", ".join(counted(number, noun) for noun, number in counts.items() if number)
    if others or not unsettled:
        words = "" if unsettled else wording.NO_FINDINGS, others and f"See Findings for {others}."
        yield " ".join(filter(None, words))


def _answer(blocks: Blocks) -> Formula:
    """It never hides that findings were accepted."""
    block = blocks[TABLE]
    first, verdict = TABLE.index("final", 2), TABLE.index("verdict", 2)
    counts = {kind: f'COUNTIF({TABLE.index("verdict")},"{kind}")' for kind in get_args(Verdict)}
    total = "+".join(counts.values())
    tally = '&", "&'.join(f'{count}&" {kind}"' for kind, count in counts.items())
    accepted = f"SUM({workings.FACTS.index('accepted')})"
    formula = (
        f'=IF({total}=0,"No final PD yet",IF(AND({total}=1,ISNUMBER({first})),"Final PD "&'
        f'FIXED({first},2)&" bps, verdict: "&{verdict},"Portfolios: "&{tally}))'
        f'&IF({accepted}=0,"",", with "&{accepted}&" accepted finding"&IF({accepted}=1,"","s"))'
    )
    if block.is_empty:
        return Formula(formula, "No final PD yet")
    verdicts, final = block.column("verdict"), block.column("final")[0]
    words = "Portfolios: " + ", ".join(f"{verdicts.count(kind)} {kind}" for kind in counts)
    if len(verdicts) == 1 and isinstance(final, int | float):
        words = f"Final PD {final:,.2f} bps, verdict: {verdicts[0]}"
    if number := sum(int(each or 0) for each in blocks[workings.FACTS].column("accepted")):
        words += f", with {counted(number, 'accepted finding')}"
    return Formula(formula, words)


def _total(blocks: Blocks) -> Formula:
    """The assigned PDs' RWA are given only if they are of the same portfolios."""
    final, assigned = TABLE.index("rwa"), TABLE.index("rwa_assigned")
    start, then = "The RWA below add up to ", " at the final PDs"
    other = f'" and "&FIXED(SUM({assigned}),0)&" at the assigned PDs"'
    formula = (
        f'=IF(COUNT({final})=0,"{_NO_RWA}","{start}"&FIXED(SUM({final}),0)&"{then}"&'
        f'IF(COUNT({assigned})=COUNT({final}),{other},"")&".")'
    )
    ours, theirs = (
        [each for each in blocks[TABLE].column(key) if isinstance(each, int | float)]
        for key in ("rwa", "rwa_assigned")
    )
    against = f" and {sum(theirs):,.0f} at the assigned PDs" if len(theirs) == len(ours) else ""
    return Formula(formula, f"{start}{sum(ours):,.0f}{then}{against}." if ours else _NO_RWA)


def _origin(blocks: Blocks) -> Formula:
    rows = [record.ITEMS.index(item) for item in (TIME, DIGEST)]
    time, digest = (record.RUN.index("value", row + 2) for row in rows)
    values = [blocks[record.RUN].column("value")[row] for row in rows]
    words, nothing = "Estimated at {} UTC. Digest of the inputs: {}", "Not estimated."
    formula = '"' + words.format(f'"&{time}&"', f'"&{digest}&"') + '"'
    shown = words.format(*values) if values[0] else nothing
    return Formula(f'=IF({time}="","{nothing}",{formula})', shown)


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.print_in_parts(TABLE, "average")
    page.mark(TABLE, ["final"], "=TRUE", styles.BOLD)
    page.colour(TABLE, "verdict", get_args(Verdict))
    page.sheet.set_row(4, styles.TITLE_HEIGHT)
    page.put(4, 0, _answer(blocks), styles.BOLD, {"font_size": 16})
    page.put(6, 0, _total(blocks), styles.BOLD)
    page.put(5, 0, checks.tally(blocks[checks.TABLE]), styles.NOTE)
    page.name_cells(CHECKED_NAME, 5, 0)
    page.highlight((5, 0, 5, 0), '=LEFT($A$6,3)="NOT"', styles.BOLD | {"font_color": styles.RED})
    page.put(3, 0, _origin(blocks), styles.NOTE)
    shown = {sheet.name for sheet in page.book.worksheets() if not sheet.hidden}
    for row, (purpose, names) in enumerate(_LINKS.items(), start=7):
        page.put(row, 0, purpose, styles.NOTE)
        for column, name in enumerate((name for name in names if name in shown), start=1):
            page.sheet.write_url(row, column, f"internal:'{name}'!A1", page.format(_LINK), name)
    portfolios = f"=INDEX({TABLE.name},2,1):INDEX({TABLE.name},ROWS({TABLE.name}),1)"
    page.book.define_name(plots.PORTFOLIOS_NAME, portfolios)
    _draw_make_up(page.other(calibration.TABLE.sheet), blocks)


def put_signers(page: Page, fields: Mapping[str, Value]) -> None:
    for row, (key, label) in enumerate(wording.SIGNERS.items(), start=7):
        signer = Formula(f'="{label}: "&ldp_{key}', f"{label}: {fields.get(key, '')}")
        page.put(row, TABLE.position("reasons"), signer, styles.NOTE, styles.INDENTED)


def _draw_make_up(page: Page, blocks: Blocks) -> None:
    choice = plots.Choice(page, blocks[TABLE], "ldp_charted_summary", "How the PD is made up")
    bars = []
    for key, parts in _REACHED.items():
        formula = "+".join(f"N({choice.pick(part)})" for part in parts)
        end = Formula(formula, sum(float(choice.values(part)[0] or 0) for part in parts))
        bars.append(plots.Bar(wording.STEPS[key], end, is_total=parts == (key,)))
    plots.waterfall(choice, bars)


SHEET = sheet_of(TABLE, _rows, _draw)
