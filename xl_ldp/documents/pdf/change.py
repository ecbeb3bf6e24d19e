"""The change in a portfolio's final PD since last year."""

from xl_ldp.documents.pdf.charts import put_waterfall
from xl_ldp.documents.pdf.portfolio import put_backtests
from xl_ldp.documents.pdf.story import Story
from xl_ldp.documents.pdf.tables import Row
from xl_ldp.study import wording
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.review import years
from xl_ldp.study.units import bps, in_bps
from xl_ldp.study.wording import Step


def put_change(story: Story, result: PortfolioResult) -> None:
    review, chain = result.review, result.calibration
    if not (review and chain):
        return
    story.section("The change since last year")
    if change := review.change:
        steps = (
            Step(wording.LAST_YEAR, change.previous_final_pd, is_total=True),
            *(Step(label, size) for label, size in change.steps()),
            Step(wording.THIS_YEAR, chain.final_pd, is_total=True),
        )
        put_waterfall(story, "Each step changes one thing more", steps, sign="+")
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
        put_backtests(story, title, review.backtests)
