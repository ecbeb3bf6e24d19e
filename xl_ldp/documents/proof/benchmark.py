"""The sheet Benchmark: from a benchmark's PDs to the portfolio's estimate and its prudent PD.

`study.borrowing.ratio` and `estimation.benchmark` hold the mathematics.
"""

import math

from xl_ldp.documents.proof.cells import DECIMAL, FRACTION, put_headings, put_named, put_note
from xl_ldp.estimation import benchmark as ratios
from xl_ldp.study.benchmarks import BenchmarkResult
from xl_ldp.study.borrowing.ratio import LEAST_CYCLE
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import COUNT, Content, Formula
from xl_ldp.workbook.styles import Page

ABOUT = "The yellow cells are taken from the report. The ratio to the benchmark follows from them."
_TOTALS, _PARTS, _GRADES = 3, 14, 20  # rows
_COLUMNS = {
    "grade_obligors": "Obligor-years",
    "grade_pds": "Benchmark's PD",
    "influences": "Influence",
    "cycles": "Cycle in its years",
}


def draw(page: Page, found: BenchmarkResult, defaults: int) -> None:
    page.sheet.set_column(0, 0, 38)
    page.sheet.set_column(1, 7, 15)
    weights = "grade_obligors*grade_pds*influences"
    own = math.log(found.ratio_square / found.ratio**2)
    spread = "NORM.S.INV(confidence_level)*SQRT(own_variance_of_log+LN(1+their_error^2))"
    steps = (
        ("Benchmark's PD", "their_pd", f"SUMPRODUCT({weights})/SUM(grade_obligors)", found.pd),
        (
            "Cycle",
            "cycle",
            f"MAX(SUMPRODUCT({weights}*cycles)/SUMPRODUCT({weights}),{LEAST_CYCLE})",
            found.cycle,
        ),
        ("Expected defaults", "expected", "cycle*their_pd*SUM(obligors)", found.expected_defaults),
        ("Ratio: posterior mean", "ratio", "SUMPRODUCT(parts*shapes/rates_after)", found.ratio),
        (
            "Variance of its log",
            "own_variance_of_log",
            "LN(SUMPRODUCT(parts*shapes*(shapes+1)/rates_after^2)/ratio^2)",
            own,
        ),
        ("Estimate", "estimate", "MIN(ratio*their_pd,1)", found.estimate),
        ("Prudent PD", "prudent", f"estimate*SQRT(1+their_error^2)*EXP({spread})", found.prudent),
    )
    for row, (label, name, formula, value) in enumerate(steps, start=_TOTALS):
        put_named(page, row, label, name, Formula(f"={formula}", value), FRACTION)
    label, taken = "Benchmark's relative error", FRACTION | styles.INPUT
    put_named(page, _TOTALS + len(steps), label, "their_error", found.relative_error, taken)
    _put_parts(page, defaults, found.expected_defaults)
    _put_grades(page, found)


def _put_parts(page: Page, defaults: int, expected: float) -> None:
    put_note(
        page, _PARTS - 2, "The ratio's prior is a mixture of two Gammas. Defaults are Poisson."
    )
    prior = ["Part", "Prior weight", "Prior shape", "Prior rate"]
    put_headings(page, _PARTS - 1, [*prior, "Shape", "Rate", "Log of evidence", "Weight"])
    evidence, weights = ratios.parts(defaults, expected)
    first, last = _PARTS + 1, _PARTS + 2  # as Excel numbers them
    for part, label in enumerate(("As the benchmark", "The data say otherwise")):
        at = first + part
        shape, rate = float(ratios.SHAPES[part]), float(ratios.RATES[part])
        cells: tuple[Content, ...] = (
            *(float(ratios.WEIGHTS[part]), shape, rate),
            Formula(f"=C{at}+SUM(defaults)", shape + defaults),
            Formula(f"=D{at}+expected", rate + expected),
            Formula(
                f"=LN(B{at})+GAMMALN(E{at})-E{at}*LN(F{at})-GAMMALN(C{at})+C{at}*LN(D{at})",
                float(evidence[part]),
            ),
            Formula(
                f"=EXP(G{at}-MAX(evidence))/SUMPRODUCT(EXP(evidence-MAX(evidence)))",
                float(weights[part]),
            ),
        )
        page.put(at - 1, 0, label)
        for column, content in enumerate(cells, start=1):
            page.put(at - 1, column, content, DECIMAL)
    for column, name in enumerate(("shapes", "rates_after", "evidence", "parts"), start=4):
        page.name_cells(name, _PARTS, column, last - _PARTS)


def _put_grades(page: Page, found: BenchmarkResult) -> None:
    """Unrated obligors take the others' mean, so they have no row."""
    rated = [grade for grade in found.grades if grade.benchmark_grade is not None]
    put_headings(page, _GRADES - 1, ["Grade", *_COLUMNS.values()])
    for row, grade in enumerate(rated, start=_GRADES):
        page.put(row, 0, grade.name or "Whole portfolio")
        page.put(row, 1, grade.obligor_years, {"num_format": COUNT}, styles.INPUT)
        for column, value in enumerate((grade.pd, grade.influence, grade.cycle), start=2):
            page.put(row, column, value, FRACTION, styles.INPUT)
    for column, name in enumerate(_COLUMNS, start=1):
        page.name_cells(name, _GRADES, column, len(rated))
