"""A portfolio's table of grades."""

from collections.abc import Collection, Sequence

from xl_ldp.documents.pdf.story import Story
from xl_ldp.documents.pdf.tables import Row, Table, strong
from xl_ldp.study import wording
from xl_ldp.study.results import GradeResult, PortfolioResult
from xl_ldp.study.units import amount, bps, share

_RAISED, _EMPTY = "†", "‡"
_TO_FILE = "Final PD", "Last year", "Assigned PD", "Grade to file"
_HISTORY = "Best estimate", "Margins", "Obligor-\nyears", "Defaults"
_TODAY = "Obligors today", wording.RWA, wording.WEIGHT

# The columns of a lone portfolio's first page and of its chapter, and of a chapter in a batch.
TO_DECIDE = *_TO_FILE, *_TODAY, "Exposure", "RWA at assigned PDs"
TO_EXPLAIN = "Final PD", *_HISTORY, "Observed rate"
IN_ONE = *_TO_FILE, *_HISTORY, *_TODAY


def put_grades(story: Story, result: PortfolioResult, shown: Collection[str]) -> None:
    if not result.grades:
        return
    previous = {g.name: g.previous for g in result.review.grades} if result.review else {}
    rows = [_row(result, grade, previous.get(grade.name)) for grade in result.grades]
    story.section("PDs by grade, in bps")
    tables = [_table(rows, shown, story.width)]
    if tables[0].is_cramped and shown == IN_ONE:
        tables = [_table(rows, part, story.width) for part in (TO_DECIDE, TO_EXPLAIN)]
    for table in tables:
        story.put(table)
    marks = "".join(map(_marks, result.grades))
    least = " or the assigned PD" if result.settings.grade_shape == "assigned" else ""
    notes = {
        f"{_RAISED} Raised to the floor{least}.": _RAISED in marks,
        f"{_EMPTY} {wording.FROM_THE_CURVE}": _EMPTY in marks,
        wording.GRADE_TO_FILE: result.has_fixed_scale and "Grade to file" in shown,
        f"{result.shape_in_words} {result.grade_order}": "Best estimate" in shown,
    }
    story.note(" ".join(note for note, applies in notes.items() if applies))


def _table(rows: Sequence[Row], shown: Collection[str], width: float) -> Table:
    rows = [{h: cell for h, cell in row.items() if h in ("Grade", "", *shown)} for row in rows]
    return Table(rows, {"Grade": 2, "": 0, "Grade to file": 0.5}, width)


def _marks(grade: GradeResult) -> str:
    raised = _RAISED if grade.final_pd > grade.before_floor else ""
    return raised + (_EMPTY if grade.is_from_the_curve_alone else "")


def _row(result: PortfolioResult, grade: GradeResult, last_year: float | None) -> Row:
    has_rwa = result.book and result.book.exposure is not None
    return {
        "Grade": grade.name,
        "Final PD": strong(bps(grade.final_pd)),
        "": _marks(grade),
        "Last year": bps(last_year),
        "Assigned PD": bps(grade.assigned_pd),
        "Grade to file": (grade.scale_grade or "none") if result.has_fixed_scale else None,
        "Best estimate": bps(grade.best_estimate),
        "Margins": bps(grade.margin_a + grade.margin_b + grade.margin_c),
        "Obligor-\nyears": f"{grade.obligor_years:,}",
        "Defaults": f"{grade.defaults:,}",
        "Observed rate": bps(grade.observed_rate),
        "Obligors today": f"{grade.book_obligors:,}" if result.book else None,
        "Exposure": amount(grade.exposure),
        "RWA at assigned PDs": amount(grade.rwa_assigned),
        wording.RWA: amount(grade.rwa_final),
        wording.WEIGHT: None if has_rwa else share(grade.risk_weight),
    }
