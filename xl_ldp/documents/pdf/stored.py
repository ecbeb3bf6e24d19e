"""A report from another release: which is printed with its own verdicts and findings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from xl_ldp.study.codes import AS_STORED, OTHER_RELEASE
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.tables.findings import Finding, Level
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.blocks import Column, Value
from xl_ldp.workbook.input_sheets import acceptances
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.sheets import summary

_REMARK = "Remark: "  # how such a line starts
_SUMMARY = replace(  # with the heading that format 2 had
    summary.TABLE, columns={**summary.TABLE.columns, "reasons": Column("Reasons and remedies", 0)}
)
_LEVELS: dict[str, Level] = {
    "pass": "remark",
    "remark": "remark",
    "fail": "error",
    "error": "error",
}


def with_stored_verdicts(report: SavedReport, results: Results) -> Results:
    """Each portfolio gets the verdict and the findings that the workbook stores."""
    summaries = {row["portfolio"]: row for row in report.rows(_SUMMARY)}
    rows = report.rows(acceptances.TABLE)
    release = f"xl-ldp {report.release}" if report.release else "an earlier release"

    def as_stored(result: PortfolioResult) -> PortfolioResult:
        row = summaries[result.history.name]
        if acceptances.TABLE.name in report.names:
            findings = [*_listed([each for each in rows if each["portfolio"] == row["portfolio"]])]
        else:
            findings = [*_in_the_summary(row), *result.accepted_findings]
        findings.append(OTHER_RELEASE(release=release))
        return replace(result, findings=()).with_findings(*findings)

    return replace(results, portfolios=tuple(map(as_stored, results.portfolios)))


def _listed(rows: Iterable[Mapping[str, Value]]) -> Iterator[Finding]:
    """From the sheet Findings."""
    for row in rows:
        status, code, text = (as_label(row[key]) for key in ("status", "code", "text"))
        text, _, wider_reason = text.partition(acceptances.ACCEPTED_ELSEWHERE)
        reason = as_label(row["reason"]) or wider_reason if status == "accepted" else None
        if status != acceptances.OWN_ROW:
            yield Finding(code, _LEVELS.get(status, "review"), text, accepted=reason)


def _in_the_summary(row: Mapping[str, Value]) -> Iterator[Finding]:
    """Format 2 has only texts. A word typed over the verdict must not read as a pass."""
    level = _LEVELS.get(str(row["verdict"]), "review")
    for line in str(row["reasons"] or "No reason is stored.").splitlines():
        text = line.removeprefix(_REMARK)
        yield replace(AS_STORED(text=text), level=level if text == line else "remark")
