"""Where today's rules come to another answer than a report of another release."""

from typing import NamedTuple

from xl_ldp.study.batch import run_batch
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.review.differences import moved_grades
from xl_ldp.version import __version__
from xl_ldp.workbook.blocks import Value
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.saved.report import SavedReport

_SEVERITY: dict[Value, int] = {"review": 1, "fail": 2}  # any other word reads as a pass


class Departure(NamedTuple):
    """What a reader must be told of one portfolio, in sentences. Either may be empty."""

    verdict: str  # where today's is worse
    grades: str


def departures(report: SavedReport, as_made: Results) -> dict[str, Departure]:
    """By portfolio. `as_made` is recomputed by the report's own rules."""
    if report.of_this_release or not (stored := report.verdicts):
        return {}
    today = as_made
    if report.inputs.format_version < FORMAT_VERSION:
        settings = report.inputs.settings(monte_carlo=False)
        today = run_batch(report.inputs.portfolios(settings), settings)
    return {
        then.history.name: _departure(stored.get(then.history.name), then, now)
        for then, now in zip(as_made.portfolios, today.portfolios, strict=True)
    }


def _departure(stored: Value, then: PortfolioResult, now: PortfolioResult) -> Departure:
    worst = then if then.failed_checks else now  # only the first has the Monte Carlo runs
    verdict = ""
    if _SEVERITY.get(worst.verdict, 0) > _SEVERITY.get(stored, 0):
        verdict = (
            f"The stored verdict is {stored or 'blank'}. By the rules of xl-ldp {__version__}, the "
            f"verdict would be {worst.verdict}. {' '.join(worst.reasons)}"
        )
    reported, today = ({g.name: g.final_pd for g in each.grades} for each in (then, now))
    moved = moved_grades(now.history, reported, today)
    return Departure(verdict, " ".join(finding.text for finding in moved))
