"""The page to decide on: the PDs, what they do to capital, the findings and the signatures."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from xl_ldp.documents.pdf import grades
from xl_ldp.documents.pdf.lettering import INK, LABEL, NOTE, PALE, Style
from xl_ldp.documents.pdf.portfolio import status_of
from xl_ldp.documents.pdf.story import BOTTOM, Story
from xl_ldp.documents.pdf.tables import Cell, Row, Table, strong
from xl_ldp.study import findings, wording
from xl_ldp.study.backtests import assigned_pd
from xl_ldp.study.capital import INDICATION, Capital
from xl_ldp.study.codes import KINDS
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.units import amount, bps, in_bps, share
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.styles import COLOURS, NAVY

_TILE, _SIGNATURES = 58, 75  # their heights
_Cases = Sequence[tuple[str, Finding]]  # each with its portfolio


def put_first_page(story: Story, report: SavedReport, results: Results) -> bool:
    """Returns whether it gave the open and accepted findings in full."""
    story.note(f"Estimated on {report.time.partition(' ')[0]}. {wording.UNITS}")
    if len(results.portfolios) == 1:
        _put_portfolio(story, results.portfolios[0])
    else:
        _put_batch(story, results)
    in_full = _put_findings(story, results)
    story.y -= 8
    signers = (
        partial(_put_signer, story, label, str(report.inputs.fields.get(key, " ")))
        for key, label in wording.SIGNERS.items()
    )
    story.beside(_SIGNATURES - 15, *signers)
    return in_full


def _put_portfolio(story: Story, result: PortfolioResult) -> None:
    chain, book, change = result.calibration, result.book, result.change
    tiles = [("Verdict", str(result.verdict), wording.tally(result), COLOURS[result.verdict])]
    if chain:
        final, assigned = chain.final_pd, assigned_pd(result.history)
        tiles.insert(0, ("Final PD", in_bps(final), f"{final:.4%} a year", NAVY))
        if change:
            note = f"Change: {bps(final - change.previous_final_pd, '+')} bps"
            tiles.append(("Last year", in_bps(change.previous_final_pd), note, INK))
        if assigned:
            note = f"{assigned / final:,.0%} of the final PD"
            tiles.append(("Assigned PD", in_bps(assigned), note, INK))
    if book and book.change is not None:
        label = "capital" if book.exposure is None else "RWA"
        tiles.append((f"Change in {label}", f"{book.change:+z.1%}", "From assigned PDs", INK))
    story.beside(_TILE, *(partial(_put_tile, story, *tile) for tile in tiles))
    story.y -= 6
    story.paragraph(result.where_assigned_pds_stand)
    if book:
        story.section("Capital")
        story.paragraph(wording.capital(result))
        story.note(INDICATION)
    grades.put_grades(story, result, grades.TO_DECIDE)


def _put_tile(story: Story, label: str, figure: str, note: str, colour: str) -> None:
    story.box(story.left - 1, story.y - _TILE, story.width + 2, _TILE, PALE)
    top, x = story.y, story.left + 5
    story.write(x, top - 4, label, LABEL)
    story.write(
        x, top - 14, figure, Style(min(18, 1.6 * story.width / max(len(figure), 10)), colour, True)
    )
    story.write(x, top - 42, note, NOTE)
    story.y -= _TILE


def _put_batch(story: Story, results: Results) -> None:
    rows = [
        {**_row(result), "Page": Cell(draw=story.link_to(chapter))}
        for chapter, result in enumerate(results.portfolios, start=1)
    ]
    notes = [result.where_assigned_pds_stand for result in results.portfolios]
    notes = [f"{r.history.name}: {n}" for r, n in zip(results.portfolios, notes, strict=True) if n]
    if total := results.total:
        figures = _capital(total, wording.total_since_last_year(results))
        bold = {heading: strong(figure) for heading, figure in figures.items()}
        rows.append({**dict.fromkeys(rows[0], ""), "Portfolio": strong("Total"), **bold})
        story.section("Capital")
        story.paragraph(wording.total(results))
        story.note(INDICATION)
    story.section(f"Verdicts: {results.tally()}")
    story.table(rows, {"Portfolio": 4, "Verdict": 0})
    story.note(" ".join(notes))


def _row(result: PortfolioResult) -> Row:
    chain, change = result.calibration, result.change
    return {
        "Portfolio": result.history.name,
        "Final PD (bps)": strong(bps(chain.final_pd if chain else None)),
        "Last year (bps)": bps(change.previous_final_pd) if change else None,
        "Assigned PD (bps)": bps(assigned_pd(result.history)) if chain else None,
        **_capital(result.book, wording.since_last_year(result)),
        "Verdict": strong(result.verdict, COLOURS[result.verdict]),
    }


def _capital(book: Capital | None, since_last_year: float | None) -> dict[str, str]:
    stands_in = book.risk_weight_final if book and book.exposure is None else None
    return {
        wording.RWA: amount(book.rwa_final if book else None),
        wording.WEIGHT: share(stands_in),
        wording.FROM_ASSIGNED: share(book.change if book else None, "+"),
        wording.FROM_LAST_YEAR: share(since_last_year, "+"),
    }


def _put_findings(story: Story, results: Results) -> bool:
    """If they would push the signatures off the page, those of one kind share a row."""
    cases = [
        (result.history.name, finding)
        for result in results.portfolios
        for finding in (*result.open_findings, *result.accepted_findings)
    ]
    cases.sort(key=lambda case: (case[1].level != "error", bool(case[1].accepted)))
    story.section("Findings")
    if not cases:
        story.paragraph(wording.NO_FINDINGS)
        return True
    words, batch = {"Status": 0, "Portfolio": 0, "Finding": 1}, len(results.portfolios)
    table = Table([*_findings(cases, wording.in_full, batch)], words, story.width)
    in_full = batch == 1 or story.y - table.height - _SIGNATURES - 25 > BOTTOM
    if not in_full:
        table = Table([*_findings(cases, _kind, batch)], words | {"Portfolio": 0.6}, story.width)
    story.put(table)
    story.note("" if in_full else "Each portfolio's own pages have the figures and the reasons.")
    return in_full


def _kind(finding: Finding) -> str:
    """An error, and a text that came from elsewhere, say nothing without their own words."""
    kind = KINDS.get(finding.code)
    if kind is None or finding.level == "error":
        return finding.statement
    if kind.wording == "{text}" and kind.code not in findings.KINDS:  # a study words its own
        return finding.statement
    return kind.meaning.replace("`", "")


def _findings(cases: _Cases, text_of: Callable[[Finding], str], batch: int) -> Iterator[Row]:
    groups: dict[tuple[Cell, str], dict[str, None]] = defaultdict(dict)
    for name, finding in cases:
        groups[status_of(finding), text_of(finding)][name] = None
    for (status, text), names in groups.items():
        whose = "All" if len(names) == batch else ", ".join(names)
        yield {"Status": status, "Portfolio": whose if batch > 1 else None, "Finding": text}


def _put_signer(story: Story, label: str, name: str) -> None:
    story.paragraph(label, LABEL)
    story.paragraph(name)
    story.y -= 14
    story.line(story.left, story.y, story.width, INK, 0.6)
    story.note("Signature and date")
