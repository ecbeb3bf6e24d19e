"""A portfolio's chapter: how its PD is made up, its grades and charts, and how firm it is."""

from collections.abc import Collection, Sequence
from functools import partial

from xl_ldp.documents.pdf import charts, grades
from xl_ldp.documents.pdf.benchmark import put_benchmark
from xl_ldp.documents.pdf.story import Story
from xl_ldp.documents.pdf.tables import Cell, Row, strong
from xl_ldp.documents.pdf.text import CELL
from xl_ldp.study import wording
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.study.units import NOTHING, amount, bps, chance, in_bps, percent, share
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook.styles import COLOURS


def put_answer(story: Story, result: PortfolioResult, columns: Collection[str]) -> None:
    """`columns` are those of the table of grades."""
    if not (chain := result.calibration):
        return

    def make_up() -> None:
        charts.put_waterfall(story, "How the final PD is made up", [*wording.steps(result)])
        story.note(wording.margin_c(result))

    facts = *wording.facts(result), *wording.rating_system(result)
    story.beside(200, make_up, lambda: story.pairs(facts))
    _put_entries(story, chain)
    grades.put_grades(story, result, columns)
    by_grade = [partial(charts.put_grades, story, result.grades)] if result.grades else []
    story.y -= 4
    theirs = result.benchmark.rates if result.benchmark else {}
    by_year = partial(charts.put_years, story, result.history, chain, theirs)
    story.beside(charts.HEIGHT, *by_grade, by_year)
    put_benchmark(story, result)
    put_backtests(story, "Back-tests of the assigned PDs, over all years", result.backtests)


def _put_entries(story: Story, chain: Calibration) -> None:
    rows: list[Row] = [
        {
            "Adjustment or margin": wording.ENTRIES[entry.category],
            "Entered as": percent(entry.size) if entry.relative else in_bps(entry.size),
            "bps": bps(entry.amount),
            "Reason": entry.reason,
        }
        for entry in chain.entries
    ]
    story.table(rows, {"Adjustment or margin": 3, "Reason": 20})


def put_backtests(story: Story, title: str, tests: Sequence[Backtest]) -> None:
    """The exceptions are shown, and the rest counted."""
    if not tests:
        return
    story.section(title)
    story.paragraph(wording.backtests(tests))
    rows: list[Row] = [
        {
            "Grade": test.grade or "Whole portfolio",
            "PD (bps)": bps(test.assigned_pd),
            "Obligor-years": f"{test.obligor_years:,}",
            "Expected defaults": f"{test.obligor_years * test.assigned_pd:,.2f}",
            "Defaults": f"{test.defaults:,}",
            "p-value": chance(test.p_value),
            "Rejected below": chance(test.level),
            "Result": strong(wording.outcome(test), COLOURS["review"]),
        }
        for test in tests
        if test.rejected or test.p_value is None
    ]
    story.table(rows, {"Grade": 1})


def put_sensitivity(story: Story, result: PortfolioResult) -> None:
    cases = result.evidence.sensitivity if result.evidence and result.calibration else ()
    if not cases:
        return
    given = cases[0]

    def change(value: float | None, base: float | None) -> str:
        return share(value / base - 1, "+") if value and base else NOTHING

    rows: list[Row] = [
        {
            "Case": case.label,
            "rho": share(case.rho),
            "theta": share(case.theta),
            "Final PD (bps)": strong(bps(case.final_pd)),
            "Change in PD": change(case.final_pd, given.final_pd),
            "RWA": amount(case.rwa),
            wording.WEIGHT: share(case.risk_weight) if case.rwa is None else None,
            "Change in capital": change(case.risk_weight, given.risk_weight),
        }
        for case in cases
    ]
    story.section("If one thing were different")
    story.table(rows, {"Case": 1})


def put_findings(story: Story, result: PortfolioResult) -> None:
    findings = *result.open_findings, *result.accepted_findings
    rows: list[Row] = [{"Status": status_of(f), "Finding": wording.in_full(f)} for f in findings]
    story.table(rows, {"Status": 0, "Finding": 1})


def put_remarks(story: Story, result: PortfolioResult) -> None:
    if result.remarks:
        story.section("Remarks, which need no action")
    for finding in result.findings:
        if finding.level == "remark":
            story.paragraph(f"{finding.text} ({finding.code})", CELL)


def status_of(finding: Finding) -> Cell:
    status = wording.status(finding)
    return strong(status.capitalize(), COLOURS[status])
