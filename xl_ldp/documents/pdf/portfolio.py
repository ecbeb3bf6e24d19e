"""A portfolio's chapter: how its PD is made up, how it has changed, and how firm it is."""

from collections.abc import Collection, Sequence
from functools import partial

from xl_ldp.documents.pdf import charts, grades
from xl_ldp.documents.pdf.lettering import CELL
from xl_ldp.documents.pdf.story import Story
from xl_ldp.documents.pdf.tables import Cell, Row, strong
from xl_ldp.study import wording
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.benchmarks import BenchmarkResult
from xl_ldp.study.changes import Review
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.study.review import years
from xl_ldp.study.supporting import Case
from xl_ldp.study.units import NOTHING, amount, bps, chance, in_bps, percent, share
from xl_ldp.study.wording import Step
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook.sheets.results.benchmark import RATES, argument, origin
from xl_ldp.workbook.styles import COLOURS


def put_chapter(story: Story, result: PortfolioResult, columns: Collection[str]) -> None:
    """`columns` are those of the table of grades."""
    if chain := result.calibration:
        _put_answer(story, result, chain, columns)
        if result.benchmark:
            _put_benchmark(story, result, result.benchmark)
        _put_backtests(story, "Back-tests of the assigned PDs, over all years", result.backtests)
        if result.review:
            _put_change(story, result.review, chain)
        if result.evidence and result.evidence.sensitivity:
            _put_sensitivity(story, result.evidence.sensitivity)
    if result.remarks:
        story.section("Remarks, which need no action")
    for finding in result.findings:
        if finding.level == "remark":
            story.paragraph(f"{finding.text} ({finding.code})", CELL)


def _put_answer(
    story: Story, result: PortfolioResult, chain: Calibration, columns: Collection[str]
) -> None:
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


def _put_benchmark(story: Story, result: PortfolioResult, found: BenchmarkResult) -> None:
    story.section("The benchmark")
    story.paragraph(origin(found))
    steps: list[Row] = []
    for item, value, how in argument(result):
        decimals = 0 if isinstance(value, int) else 2
        steps.append({"Item": item, "Value": f"{value:,.{decimals}f}", "How it arises": how})
    story.table(steps, {"Item": 2, "How it arises": 15})
    mapping: list[Row] = [
        {
            "Grade": grade.name or "Whole portfolio",
            "Mapped to": grade.benchmark_grade,
            "Benchmark's PD (bps)": bps(grade.pd),
            "Influence": share(grade.influence),
            "Obligor-years": f"{grade.obligor_years:,}",
            "Expected defaults": f"{grade.expected_defaults:,.2f}",
            "Defaults": f"{grade.defaults:,}",
        }
        for grade in found.grades
    ]
    story.table(mapping, {"Grade": 1, "Mapped to": 1})
    story.note(RATES)


def _put_change(story: Story, review: Review, chain: Calibration) -> None:
    story.section("The change since last year")
    if change := review.change:
        steps = (
            Step(wording.LAST_YEAR, change.previous_final_pd, is_total=True),
            *(Step(label, size) for label, size in change.steps()),
            Step(wording.THIS_YEAR, chain.final_pd, is_total=True),
        )
        charts.put_waterfall(story, "Each step changes one thing more", steps, sign="+")
    else:
        story.paragraph(wording.NO_LAST_YEAR)
    gone = [g for g in review.grades if g.previous is not None and g.current is None]
    story.note(
        " ".join(f"Grade {g.name} is gone, and had {in_bps(g.previous or 0)}." for g in gone)
    )
    entries: list[Row] = [
        {"Changed setting or entry": label, "Last year": previous, "This year": current}
        for label, previous, current in review.entries
    ]
    story.table(entries, {"Changed setting or entry": 1, "Last year": 1, "This year": 1})
    restated: list[Row] = [
        {
            "Restated counts": count.grade or "Whole portfolio",
            "Year": str(count.year),
            "Obligors then": f"{count.previous_obligors:,}",
            "Obligors now": f"{count.obligors:,}",
            "Defaults then": f"{count.previous_defaults:,}",
            "Defaults now": f"{count.defaults:,}",
        }
        for count in review.counts
    ]
    story.table(restated, {"Restated counts": 1})
    earlier: list[Row] = [
        {
            "Earlier review": each.date,
            "Final PD (bps)": bps(each.final_pd),
            "Reviewer and digest": f"{each.reviewer or 'Not entered'}\n{each.digest}",
        }
        for each in review.earlier
    ]
    story.table(earlier, {"Earlier review": 0, "Reviewer and digest": 8})
    if review.backtests:
        title = f"Back-tests of last year's final PDs, on {years.in_words(review.years)}"
        _put_backtests(story, title, review.backtests)


def _put_backtests(story: Story, title: str, tests: Sequence[Backtest]) -> None:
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


def _put_sensitivity(story: Story, cases: Sequence[Case]) -> None:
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


def status_of(finding: Finding) -> Cell:
    status = wording.status(finding)
    return strong(status.capitalize(), COLOURS[status])
