"""A portfolio's first page: the final PD and its parts, the sign-off, the facts, the findings."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from reportlab.platypus import Flowable, Spacer

from xl_ldp.documents.pdf.charts import BLUE, ORANGE, TEAL, Step, waterfall
from xl_ldp.documents.pdf.lettering import Style
from xl_ldp.documents.pdf.story import ALL, NOTHING, Cell, Column, Story, bps, share
from xl_ldp.documents.pdf.text import (
    CELL,
    INK,
    LABEL,
    NOTE,
    PALE,
    STRONG,
    VERDICT_COLOURS,
    coloured,
)
from xl_ldp.study.results import Calibration, PortfolioResult
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import counted, in_bps, pair, percent
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.sheets.results.calibration import ENTRIES, expert_view
from xl_ldp.workbook.styles import GREY, NAVY

_ANSWER = Style(20, NAVY, bold=True)
_BESIDE = Style(14, INK, bold=True)
_BASELINE_GAP = 6  # sets the smaller figures on the baseline of the larger
_SIGNATURE_HEIGHT = 24


def put_answer(story: Story, result: PortfolioResult) -> None:
    tiles = list(_tiles(story, result))
    put_tiles(story, tiles)
    if words := result.where_assigned_pds_stand:
        story.note(words)
    if chain := result.calibration:
        put_waterfall(story, "How the final PD is made up", [*_parts(chain)])
        story.note(_on_margin_c(result.settings, chain))


def put_tiles(story: Story, tiles: Sequence[list[Flowable]]) -> None:
    story.add(Spacer(0, 4))
    story.grid(
        [tiles],
        [1.25, *[1.0] * (len(tiles) - 1)],
        ("BACKGROUND", *ALL, PALE),
        ("LINEBEFORE", (1, 0), (-1, -1), 2, "white"),
        ("LEFTPADDING", *ALL, 9),
        ("TOPPADDING", *ALL, 7),
        ("BOTTOMPADDING", *ALL, 8),
        ruled=False,
    )
    story.add(Spacer(0, 5))


def tile(story: Story, label: str, figure: str, note: str, colour: str = "") -> list[Flowable]:
    """One with a colour has larger type."""
    if colour:
        shown = [story.cell(figure, coloured(_ANSWER, colour))]
    else:
        shown = [Spacer(0, _BASELINE_GAP), story.cell(figure, _BESIDE, after=2)]
    return [story.cell(label, LABEL), *shown, story.cell(note, NOTE)]


def _tiles(story: Story, result: PortfolioResult) -> Iterator[list[Flowable]]:
    chain = result.calibration
    if chain:
        note = f"{chain.final_pd:.4%} over one year"
        yield tile(story, "Final PD", in_bps(chain.final_pd), note, NAVY)
    else:
        yield tile(story, "Final PD", "none", "The portfolio could not be estimated.", GREY)
    colour = VERDICT_COLOURS[result.verdict]
    yield tile(story, "Verdict", result.verdict, tally(result), colour)
    if not chain:
        return
    test = next((test for test in result.backtests if test.grade is None), None)
    if test:
        note = f"{test.assigned_pd / chain.final_pd:,.0%} of the final PD"
        label = "Assigned PD, grades' mean" if test.derived else "Assigned PD"
        yield tile(story, label, in_bps(test.assigned_pd), note)
    else:
        note = "Only for some grades" if result.backtests else "None is entered"
        yield tile(story, "Assigned PD", NOTHING, note)
    if change := result.change:
        note = f"Change: {bps(chain.final_pd - change.previous_final_pd, '+')} bps"
        yield tile(story, "Last year's final PD", in_bps(change.previous_final_pd), note)


def tally(result: PortfolioResult) -> str:
    """It never hides that a pass rests on accepted findings."""
    unsettled = len(result.open_findings)
    words = counted(unsettled, "open finding") if unsettled else "No open finding"
    if accepted := len(result.accepted_findings):
        return f"{words}, {accepted:,} accepted"
    return words


def _parts(chain: Calibration) -> Iterator[Step]:
    yield Step("Long-run average default rate", chain.long_run_average, BLUE, is_total=True)
    if chain.correction:
        yield Step("Half a default, as there is none", chain.correction, TEAL)
    yield Step("Adjustments", chain.adjustment, TEAL)
    yield Step("Best estimate", chain.best_estimate, BLUE, is_total=True)
    yield Step("Margin A: data and method", chain.margin_a, ORANGE)
    yield Step("Margin B: business changes", chain.margin_b, ORANGE)
    yield Step("Margin C: estimation error", chain.margin_c, ORANGE)
    margined = chain.best_estimate + chain.margin_a + chain.margin_b + chain.margin_c
    if margined > 1:
        yield Step("Lowered to 100%", 1 - margined, GREY)
    yield Step("Raised to the floor", chain.final_pd - chain.before_floor, GREY)
    yield Step("Final PD", chain.final_pd, NAVY, is_total=True)


def put_waterfall(story: Story, heading: str, steps: Sequence[Step], sign: str = "") -> None:
    columns = Column(heading, 30, False), Column("bps", 12), Column("", 58, False)
    rows: list[list[Cell]] = [
        [step.label, bps(step.size, "" if step.is_total else sign), bar]
        for step, bar in zip(steps, waterfall(steps), strict=True)
    ]
    totals = [number for number, step in enumerate(steps) if step.is_total and number]
    story.table(columns, rows, bold_rows=totals)


def _on_margin_c(settings: Settings, chain: Calibration) -> str:
    less = "half a default" if chain.correction else "the long-run average"
    headline = f"the estimator's headline PD of {in_bps(chain.headline)}, less {less}"
    if chain.correction or chain.margin_c > chain.sampling_margin:
        return f"100 basis points (bps) are 1%. Margin C is {headline}."
    return (
        "100 basis points (bps) are 1%. Margin C is the long-run average's standard deviation "
        f"times the normal quantile of {percent(settings.level)}, since that exceeds {headline}."
    )


def put_entries(story: Story, chain: Calibration) -> None:
    if chain.entries:
        story.section("Adjustments and margins, with their reasons")
        columns = Column("Entry", 14, False), Column("Entered as", 13), Column("bps", 10)
        rows = (
            [
                ENTRIES[entry.category],
                percent(entry.size) if entry.relative else in_bps(entry.size),
                bps(entry.amount),
                entry.reason,
            ]
            for entry in chain.entries
        )
        story.table(
            [*columns, Column("Reason", 63, False)],
            rows,
        )


def put_sign_off(story: Story, report: SavedReport, with_signatures: bool) -> None:
    def person(label: str, key: str) -> list[Flowable]:
        name = str(report.inputs.fields.get(key, ""))
        blank = "" if with_signatures else "Not entered"  # by a signature, it is written by hand
        entered = story.cell(name) if name else story.cell(blank, coloured(CELL, GREY))
        return [story.cell(label, LABEL), entered]

    rows: list[list[Cell]] = [
        [person("Prepared by", "preparer"), "", person("Reviewed by", "reviewer")]
    ]
    lines = []
    if with_signatures:
        caption = "Signature and date"
        rows.append([Spacer(0, _SIGNATURE_HEIGHT), "", ""])
        rows.append([story.cell(caption, NOTE), "", story.cell(caption, NOTE)])
        lines = [("LINEABOVE", (column, -1), (column, -1), 0.6, INK) for column in (0, 2)]
    story.keep_together()
    story.grid(rows, (47, 6, 47), ("TOPPADDING", (0, 0), (-1, 0), 7), *lines, ruled=False)


def put_facts(story: Story, result: PortfolioResult, report: SavedReport) -> None:
    story.section("Facts")
    left = [*_of_the_history(result), ("Estimated at", f"{report.time} UTC")]
    right = [*_of_the_model(result)]
    rows = (
        [story.cell(one[0], LABEL), one[1], story.cell(other[0], LABEL), other[1]]
        for one, other in zip_longest(left, right, fillvalue=("", ""))
    )
    story.grid(rows, (17.5, 27, 15.5, 40))


def _of_the_history(result: PortfolioResult) -> Iterator[tuple[str, str]]:
    history, chain = result.history, result.calibration
    if history.years:
        observed = sum(1 for n in history.pool_sizes if n)
        yield "Years", f"{history.years[0]} to {history.years[-1]}, {observed} observed"
        yield "Last observed", str(result.last_observed_year or NOTHING)
        yield "Obligor-years", f"{sum(history.pool_sizes):,}"
        yield "Defaults", f"{sum(history.defaults):,}"
    if chain and chain.grade_mean is not None:
        yield "Grades' mean PD", f"{in_bps(chain.grade_mean)}, over all years"
    if chain and chain.latest_mix is not None:
        yield "On the latest mix", f"{in_bps(chain.latest_mix)}, in {result.last_observed_year}"


def _of_the_model(result: PortfolioResult) -> Iterator[tuple[str, str]]:
    settings, chain = result.settings, result.calibration
    if not (chain and result.comparisons):
        return
    yield "Exposure class", settings.exposure_class.replace("_", " ")
    yield "Floor", in_bps(chain.floor)
    yield "Estimator", _estimator(settings)
    yield "Correlations", f"{pair(chain.rho, chain.theta)}, {result.comparisons.correlations}"
    if chain.confidence is not None:
        level = "over 99.9%" if chain.confidence > 0.999 else share(chain.confidence)
        yield "Confidence", f"{level}, of the final PD as an upper bound"
    if chain.risk_weight is not None:
        basis = f"LGD {percent(settings.lgd)}, maturity {settings.maturity:g} years"
        yield "Risk weight", f"{share(chain.risk_weight)}, at {basis}"


def _estimator(settings: Settings) -> str:
    if settings.estimator == "bound":
        return f"upper bound at {percent(settings.level)}"
    if settings.estimator == "expert":
        return f"Bayesian, with an expert's prior: {expert_view(settings)}"
    return f"{settings.estimator} Bayesian, with PDs up to {percent(settings.u)}"


def put_findings(story: Story, result: PortfolioResult) -> None:
    story.section("Findings")
    if all(finding.level == "remark" for finding in result.findings):
        story.paragraph("Nothing was found that needs a decision.")
    if result.findings:
        order = sorted(result.findings, key=lambda f: (f.level == "remark", bool(f.accepted)))
        columns = Column("Status", 23, False), Column("Finding", 77, False)
        story.table(columns, (_finding(story, finding) for finding in order))


def _finding(story: Story, finding: Finding) -> list[Cell]:
    status, colour = {
        "error": ("Error", VERDICT_COLOURS["fail"]),
        "review": ("Open", VERDICT_COLOURS["review"]),
        "remark": ("Remark", GREY),
    }[finding.level]
    words: list[Flowable] = [story.cell(finding.text, after=2)]
    if finding.accepted:
        status, colour = "Accepted", VERDICT_COLOURS["pass"]
        words += [story.cell("Reason for accepting it", LABEL), story.cell(finding.accepted)]
    return [[story.cell(status, coloured(STRONG, colour)), story.cell(finding.code, NOTE)], words]
