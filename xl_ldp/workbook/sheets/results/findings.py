"""The sheet Findings: all that the reader and the study have to say, and the user's reasons."""

from collections import defaultdict
from collections.abc import Iterable

from xl_ldp.study.acceptances import WHOLE_PORTFOLIO, Acceptance, Scope, scopes_of
from xl_ldp.study.results import PortfolioResult
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Row
from xl_ldp.workbook.input_sheets import acceptances, last_year
from xl_ldp.workbook.input_sheets.acceptances import ACCEPTED, ACCEPTED_ELSEWHERE, OWN_ROW, TABLE
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, Report
from xl_ldp.workbook.styles import Page

_SPARE_ROWS = 3
_OPEN = "open"
_TYPED_IN = ("portfolio", "reason", "code", "subject")


def fill(report: Report) -> Block:
    """Each acceptance stands once: beside the finding that it names in full, or in its own row."""
    accepted = report.results.acceptances or report.inputs.accepted
    reasons, bonds = _by_scope(accepted), _bond_cells(accepted)
    earlier = _by_scope(last_year.reasons(report.inputs))
    rows: list[Row] = []
    beside_findings: set[Scope] = set()
    for result in report.results.portfolios:
        for finding in result.findings:
            row = _row(result, finding)
            if row["status"] in (_OPEN, ACCEPTED):
                own, *wider = scopes_of(finding, [result.history.name])
                beside_findings.add(own)
                last_years = (earlier[scope] for scope in (own, *wider) if scope in earlier)
                row |= {"subject": own[2], "reason": reasons.get(own), "bonds": bonds.get(own)}
                row["earlier"] = next(last_years, None)
            if finding.accepted and not row.get("reason"):
                row["text"] = finding.text + ACCEPTED_ELSEWHERE + finding.accepted
            rows.append(row)
    for scope in sorted({*reasons, *bonds} - beside_findings):
        rows.append(_own_row(scope, reasons.get(scope)) | {"bonds": bonds.get(scope)})
    return TABLE.block([*rows, *[{}] * _SPARE_ROWS])


def _by_scope(given: Iterable[Acceptance]) -> dict[Scope, str]:
    return {acceptance.scope: acceptance.reason for acceptance in given}


def _bond_cells(given: Iterable[Acceptance]) -> dict[Scope, str]:
    lines = defaultdict(list)
    for acceptance in given:
        for scope, line in acceptances.bond_lines(acceptance):
            lines[scope].append(line)
    return {scope: "\n".join(each) for scope, each in lines.items()}


def _row(result: PortfolioResult, finding: Finding) -> dict[str, str | None]:
    status: str = finding.level
    if finding.is_guess:
        status = "guess"
    elif finding.level == "review":
        status = ACCEPTED if finding.accepted else _OPEN
    about = {"code": finding.code, "subject": finding.subject}
    return {"portfolio": result.history.name, "status": status, "text": finding.text, **about}


def _own_row(scope: Scope, reason: str | None) -> dict[str, str | None]:
    code, portfolio, subject = scope
    whose = "this portfolio" if portfolio else "every portfolio"
    if subject not in ("", WHOLE_PORTFOLIO):
        whose = f"this subject in {whose}"
    text = f"Your reason for this code, for {whose}."
    entry = {"portfolio": portfolio, "reason": reason, "code": code, "subject": subject}
    return {**entry, "status": OWN_ROW, "text": text if reason else "Accepted, but not raised now."}


def _draw(page: Page, blocks: Blocks) -> None:
    page.sheet.set_tab_color(styles.INPUT_TAB)
    page.put_table(blocks[TABLE], typed_in=_TYPED_IN)
    page.mark(TABLE, ["bonds"], "=TRUE", styles.NOTE)
    page.colour(TABLE, "status", ("error", _OPEN, "guess", ACCEPTED))
    page.mark(TABLE, ["text"], '={status}="remark"', styles.NOTE)
    # The table's length changes with each estimate, and the look of an input must follow it.
    inside = f"ROW()<{TABLE.header_row + 1}+ROWS({TABLE.name})"
    is_own_row = f'AND({inside},OR({{status}}="",{{status}}="{OWN_ROW}"))'
    look = styles.INPUT | {"border": 1}
    page.mark(TABLE, _TYPED_IN, f"={is_own_row}", look)
    page.mark(TABLE, ["reason"], f'=OR({{status}}="{_OPEN}",{{status}}="{ACCEPTED}")', look)


SHEET = OutputSheet(TABLE.sheet, TABLE.about, {TABLE: fill}, _draw)
