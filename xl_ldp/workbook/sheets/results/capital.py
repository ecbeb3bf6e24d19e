"""Today's book and its capital, as rows of the sheet Calibration."""

from collections.abc import Iterator

from xl_ldp.study.book import DEFAULTS_FOR_ACCURACY
from xl_ldp.study.capital import INDICATION, BookResult
from xl_ldp.study.results import PortfolioResult
from xl_ldp.workbook.blocks import Row

OBLIGORS, EXPOSURE = "Obligors in today's book", "Exposure"
IN_MONEY = "amount"
LEVELS = {"assigned": "assigned PDs", "best": "best estimates", "final": "final PDs"}


def figures(book: BookResult) -> dict[str, tuple[str, float, str]]:
    """The step, value and unit at each kind of PD: RWA, or else the mean risk weight."""
    weights = book.risk_weight_assigned, book.risk_weight_best_estimate, book.risk_weight_final
    what, factor, unit = "Today's risk weight", 100.0, "%"
    if book.exposure is not None:
        what, factor, unit = "RWA", book.exposure, IN_MONEY
    return {
        key: (f"{what} at the {level}", factor * weight, unit)
        for (key, level), weight in zip(LEVELS.items(), weights, strict=True)
        if weight is not None
    }


def rows(result: PortfolioResult) -> Iterator[Row]:
    for step, value, unit, how in _steps(result, result.book) if result.book else ():
        if value is not None:
            yield {"step": step, "value": value, "unit": unit, "how": how}


def _steps(
    result: PortfolioResult, book: BookResult
) -> Iterator[tuple[str, float | None, str, str]]:
    yield OBLIGORS, book.obligors, "count", f"As of {book.date}." if book.date else ""
    yield EXPOSURE, book.exposure, IN_MONEY, INDICATION
    how = "Exposure times risk weight, grade by grade, with the floor."
    if book.exposure is None:
        how = "There are no exposures, so the mean by today's obligors, with the floor."
    for figure in figures(book).values():
        yield *figure, how
    share, ratio = book.largest_share, result.accuracy_ratio
    how = f"Of today's obligors, in grade {book.largest_grade}."
    yield "Evidence: largest grade's share", share and 100 * share, "%", how
    how = "The stability index of today's mix of grades against that of all years. 0 is the same."
    yield "Evidence: stability", book.stability and 100 * book.stability, "%", how
    how = f"Of the grades over all years. It needs {DEFAULTS_FOR_ACCURACY} defaults."
    yield "Evidence: accuracy ratio", ratio and 100 * ratio, "%", how
