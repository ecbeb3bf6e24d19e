"""Puts the printed report together: an overview, each portfolio, and what holds for all."""

from typing import get_args

from xl_ldp.documents.pdf import answer, background, change, details, stored
from xl_ldp.documents.pdf.pages import PageOf, laid_out
from xl_ldp.documents.pdf.story import NOTHING, Cell, Column, Story, bps
from xl_ldp.documents.pdf.text import STRONG, VERDICT_COLOURS, coloured
from xl_ldp.study.results import PortfolioResult, Results, Verdict
from xl_ldp.study.units import counted
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.saved.since import departures
from xl_ldp.workbook.styles import GREY, NAVY

_VERDICT_NOTES = {
    "pass": "No open finding",
    "review": "A finding needs a decision",
    "fail": "An error, or a failed check",
}


def pdf_bytes(report: SavedReport, results: Results) -> tuple[bytes, str]:
    """The document, and a warning if it could not print every character."""
    departed = departures(report, results)
    if not report.of_this_release:
        results = stored.with_stored_verdicts(report, results)
    story, is_batch = Story(), len(results.portfolios) > 1
    if is_batch:
        story.chapter("Overview of all portfolios", "overview")
        stored.put_departures(story, stored.in_short(departed))
        _put_overview(story, report, results)
    for number, result in enumerate(results.portfolios):
        story.chapter(result.history.name, _key(number))
        stored.put_departures(story, departed.get(result.history.name, ()))
        answer.put_answer(story, result)
        answer.put_sign_off(story, report, with_signatures=not is_batch)
        answer.put_facts(story, result, report)
        answer.put_findings(story, result)
        if result.calibration:
            answer.put_entries(story, result.calibration)
        details.put_grades(story, result)
        details.put_assigned(story, result)
        details.put_rates(story, result)
        change.put_change(story, result)
        details.put_sensitivity(story, result)
        details.put_counts(story, result)
        details.put_estimates(story, result)
    background.put_background(story, report)
    subject = report.file_name if is_batch else results.portfolios[0].history.name
    content = laid_out(story.flowables, f"Probability of default: {subject}", report.digest)
    return content, background.on_unprintable(story.unprintable) if story.unprintable else ""


def _key(number: int) -> str:
    return f"portfolio-{number}"


def _put_overview(story: Story, report: SavedReport, results: Results) -> None:
    portfolios = results.portfolios
    estimated = f"Estimated on {report.time.partition(' ')[0]}"
    tiles = [answer.tile(story, "Portfolios", f"{len(portfolios):,}", estimated, NAVY)]
    for verdict in get_args(Verdict):
        those = [result for result in portfolios if result.verdict == verdict]
        note = _VERDICT_NOTES[verdict]
        if accepted := sum(len(result.accepted_findings) for result in those):
            note += f". {counted(accepted, 'accepted finding')}"
        colour = VERDICT_COLOURS[verdict] if those else GREY
        tiles.append(answer.tile(story, verdict.capitalize(), f"{len(those):,}", note, colour))
    answer.put_tiles(story, tiles)
    story.section("Final PDs")
    story.note("PDs are for one year, in basis points (bps). 100 bps are 1%.")
    is_review = any(result.change for result in portfolios)
    columns = (
        Column("Portfolio", 28, False),
        Column("Final PD", 10.5),
        *([Column("Last year", 10.5)] if is_review else []),
        Column("Best estimate", 10.5),
        Column("Assigned PD", 10.5),
        Column("Verdict", 11.5, False),
        Column("Findings", 27, False),
        Column("Page", 6.5),
    )
    rows = (
        [*_overview_row(story, result, is_review), PageOf(_key(number))]
        for number, result in enumerate(portfolios)
    )
    story.table(columns, rows, bold_column=1)
    story.section("Signatures, for all portfolios above")
    answer.put_sign_off(story, report, with_signatures=True)


def _overview_row(story: Story, result: PortfolioResult, is_review: bool) -> list[Cell]:
    chain = result.calibration
    last_year = bps(result.change.previous_final_pd) if result.change else NOTHING
    assigned = next((test.assigned_pd for test in result.backtests if test.grade is None), None)
    verdict = coloured(STRONG, VERDICT_COLOURS[result.verdict])
    return [
        result.history.name,
        bps(chain.final_pd if chain else None),
        *([last_year] if is_review else []),
        bps(chain.best_estimate if chain else None),
        bps(assigned),
        story.cell(result.verdict, verdict),
        _findings_in_short(result),
    ]


def _findings_in_short(result: PortfolioResult) -> str:
    lines = [
        f"{status}: {', '.join(dict.fromkeys(finding.code for finding in findings))}"
        for status, findings in (
            ("Open", result.open_findings),
            ("Accepted", result.accepted_findings),
        )
        if findings
    ]
    return "\n".join(lines) or "None open"
