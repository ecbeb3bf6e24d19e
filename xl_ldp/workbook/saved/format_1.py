"""The figures of a report in format 1, which had no final PD, for `verify`."""

from collections.abc import Iterator, Sequence

from xl_ldp.study.grades.pds import most_prudent
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.tables.template_rows import without_totals
from xl_ldp.tables.words.ratings import agency_order
from xl_ldp.workbook.blocks import Approximate, Formula, stored
from xl_ldp.workbook.input_sheets import histories
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import account
from xl_ldp.workbook.saved.earlier import Figures, Tables, by_label
from xl_ldp.workbook.sheets.audit.checks import REMARK
from xl_ldp.workbook.sheets.output import beside, bps

_POINTS_OF_GRADES = {  # the headings of the charts' points, and those that they were copied from
    "Grade no.": "No.",
    "Most prudent PD": "Most prudent PD (bps)",
    "Scaled PD": "Scaled to the headline (bps)",
}
_POINTS_OF_RATES = {"Grade with defaults": "No.", "Observed rate": "Observed rate (bps)"}


def as_it_took_them(inputs: Inputs) -> Inputs:
    """That release left out the rows labelled Total, and judged no others."""
    counts = inputs.named(histories.TABLE)
    kept = Named(counts.place, without_totals(counts.sheet).rows)
    inputs = inputs.with_cells({histories.TABLE: kept})
    return inputs.with_rows(account.ACCOUNT, account.imported_rows(inputs, histories.TABLE))


def tables(results: Results, present: Tables) -> Tables:
    """Today's tables, with those that format 1 had in another form."""
    grades = [row for result in results.portfolios for row in _grades(result)]
    return present | {
        "ldp_summary": [_summary(result) for result in results.portfolios],
        "ldp_grades": grades,
        "ldp_points": _with_grade_points(present["ldp_points"], grades),
        "ldp_checks": [*map(_with_its_word_for_a_remark, present["ldp_checks"])],
    }


def _with_its_word_for_a_remark(check: Figures) -> Figures:
    is_remark = stored(check["Verdict"]) == REMARK
    return {**check, "Verdict": Formula("", "review")} if is_remark else check


def _summary(result: PortfolioResult) -> Figures:
    if (headline := result.headline) is None:
        return {"Portfolio": result.history.name}
    return {
        "Portfolio": result.history.name,
        "Headline PD (bps)": bps(headline.pd),
        "PD with floor (bps)": bps(headline.floored_pd),
        "Naive rate (bps)": bps(headline.naive),
        "Margin of conservatism (bps)": beside(headline.margin, headline.pd),
        "Equals the upper bound at": Approximate(headline.confidence_level, 1e-6),
    }


def _grades(result: PortfolioResult) -> Iterator[Figures]:
    """Every row of the Inputs was a grade, even one of unrated obligors."""
    grades, settings = result.history.grades, result.settings
    if not grades or not result.calibration:
        return
    grades = tuple(grades[i] for i in agency_order([g.name for g in grades]) or range(len(grades)))
    pds = most_prudent(grades, settings, result.calibration, [])
    for number, (grade, (prudent, scaled, _)) in enumerate(zip(grades, pds, strict=True), start=1):
        n, k = sum(grade.pool_sizes), sum(grade.defaults)
        yield {
            "Portfolio": result.history.name,
            "No.": number,
            "Grade": grade.name,
            "Obligor-years": n,
            "Defaults": k,
            "Observed rate (bps)": bps(k / n if n else None),
            "Most prudent PD (bps)": bps(prudent),
            "Scaled to the headline (bps)": bps(scaled),
            "With floor (bps)": None if scaled is None else bps(max(scaled, settings.floor)),
        }


def _with_grade_points(points: Sequence[Figures], grades: Sequence[Figures]) -> list[Figures]:
    rows = {key: dict(row) for key, row in by_label(points, ["Charts of"])}
    with_defaults = [grade for grade in grades if grade["Defaults"]]
    for chosen, copied in ((grades, _POINTS_OF_GRADES), (with_defaults, _POINTS_OF_RATES)):
        for key, grade in by_label(chosen, ["Portfolio"]):
            row = rows.setdefault(key, {"Charts of": grade["Portfolio"]})
            row |= {heading: grade[source] for heading, source in copied.items()}
    return list(rows.values())
