"""The change in a portfolio's final PD since last year."""

from xl_ldp.documents.pdf.answer import put_waterfall
from xl_ldp.documents.pdf.charts import BLUE, ORANGE, TEAL, Step
from xl_ldp.documents.pdf.details import put_backtests
from xl_ldp.documents.pdf.story import Column, Story, bps
from xl_ldp.documents.pdf.text import NOTE
from xl_ldp.study.changes import Change, GradeChange, Review
from xl_ldp.study.results import PortfolioResult
from xl_ldp.workbook.styles import NAVY


def put_change(story: Story, result: PortfolioResult) -> None:
    review, chain = result.review, result.calibration
    if not (review and chain):
        return
    story.section("The change since last year")
    if review.change:
        _put_steps(story, review.change, chain.final_pd)
    else:
        story.paragraph("There is no final PD of last year to compare with.")
    if review.backtests:
        years = ", ".join(map(str, review.years))
        story.subsection("Last year's final PDs, tested on the new years")
        put_backtests(story, review.backtests, "Last year's PD (bps)", years)
    _put_grades(story, review)
    _put_restated(story, review)
    if review.entries:
        story.subsection("Changed settings and entries")
        headings = "Setting or entry", "Last year", "This year"
        story.table([Column(heading, 1, False) for heading in headings], review.entries)
    _put_earlier(story, review)


def _put_steps(story: Story, change: Change, final_pd: float) -> None:
    story.note("Each step changes one thing more than the step before it, so they add up exactly.")
    steps = (
        Step("Last year's final PD", change.previous_final_pd, BLUE, is_total=True),
        *(Step(label, size, ORANGE if size > 0 else TEAL) for label, size in change.steps()),
        Step("This year's final PD", final_pd, NAVY, is_total=True),
    )
    put_waterfall(story, "Step", steps, sign="+")


def _put_grades(story: Story, review: Review) -> None:
    def difference(grade: GradeChange) -> str:
        if grade.previous is None or grade.current is None:
            return "new" if grade.previous is None else "gone"
        return bps(grade.current - grade.previous, "+")

    if review.grades:
        story.subsection("Final PDs by grade")
        headings = "Last year (bps)", "This year (bps)", "Change (bps)"
        columns = [Column("Grade", 1.5, False), *(Column(heading, 1) for heading in headings)]
        rows = ([g.name, bps(g.previous), bps(g.current), difference(g)] for g in review.grades)
        story.table(columns, rows)


def _put_restated(story: Story, review: Review) -> None:
    if review.counts:
        story.subsection("Restated counts")
        counts = Column("Obligors", 1), Column("Defaults", 1)
        columns = Column("Grade", 2, False), Column("Year", 1), *counts, *counts
        rows = (
            [grade or "Whole portfolio", str(year), *(f"{count:,}" for count in figures)]
            for grade, year, *figures in review.counts
        )
        story.table(columns, rows, groups=[("", 2), ("In last year's report", 2), ("Now", 2)])


def _put_earlier(story: Story, review: Review) -> None:
    if review.earlier:
        story.subsection("Earlier reviews")
        columns = (
            Column("Estimated at", 19, False),
            Column("Final PD (bps)", 15),
            Column("Reviewed by, and the digest of the inputs", 68, False),
        )
        rows = (
            [
                earlier.date,
                bps(earlier.final_pd),
                [story.cell(earlier.reviewer or "Not entered"), story.cell(earlier.digest, NOTE)],
            ]
            for earlier in review.earlier
        )
        story.table(
            columns,
            rows,
        )
