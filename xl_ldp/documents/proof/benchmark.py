"""The sheet Benchmark: from a benchmark's PDs to the portfolio's estimate and its prudent PD.

`study.borrowing.ratio` and `estimation.benchmark` hold the mathematics.
"""

import math

from xl_ldp.documents.proof.cells import DECIMAL, FRACTION, WHOLE, Column, Sheet, filled
from xl_ldp.estimation import benchmark as ratios
from xl_ldp.study.benchmarks import BenchmarkResult
from xl_ldp.study.borrowing.ratio import LEAST_CYCLE
from xl_ldp.workbook.blocks import Formula
from xl_ldp.workbook.styles import INPUT, NOTE

ABOUT = "The yellow cells are taken from the report. The ratio to the benchmark follows from them."

_TAKEN = FRACTION | INPUT
_WEIGHTS = "grade_obligors*grade_pds*influences"
_CYCLE = f"=MAX(SUMPRODUCT({_WEIGHTS}*cycles)/SUMPRODUCT({_WEIGHTS}),{LEAST_CYCLE})"
_VARIANCE = "=LN(SUMPRODUCT(parts*shapes*(shapes+1)/rates_after^2)/ratio^2)"
_SPREAD = "NORM.S.INV(confidence_level)*SQRT(own_variance_of_log+LN(1+their_error^2))"
_EVIDENCE = "=LN(B{row})+GAMMALN(E{row})-E{row}*LN(F{row})-GAMMALN(C{row})+C{row}*LN(D{row})"
_PART = "=EXP(G{row}-MAX(evidence))/SUMPRODUCT(EXP(evidence-MAX(evidence)))"


def draw(page: Sheet, found: BenchmarkResult, defaults: int) -> None:
    expected, variance = found.expected_defaults, math.log(found.ratio_square / found.ratio**2)
    page.set_widths(38, *[15] * 7)
    for label, name, formula, value in (
        ("Benchmark's PD", "their_pd", f"=SUMPRODUCT({_WEIGHTS})/SUM(grade_obligors)", found.pd),
        ("Cycle", "cycle", _CYCLE, found.cycle),
        ("Expected defaults", "expected", "=cycle*their_pd*SUM(obligors)", expected),
        ("Ratio: posterior mean", "ratio", "=SUMPRODUCT(parts*shapes/rates_after)", found.ratio),
        ("Variance of its log", "own_variance_of_log", _VARIANCE, variance),
        ("Estimate", "estimate", "=MIN(ratio*their_pd,1)", found.estimate),
        ("Prudent PD", "prudent", f"=estimate*SQRT(1+their_error^2)*EXP({_SPREAD})", found.prudent),
    ):
        page.figure(label, name, Formula(formula, value))
    page.figure("Benchmark's relative error", "their_error", found.relative_error, _TAKEN)

    evidence, weights = ratios.parts(defaults, expected)
    shapes, rates = ratios.SHAPES + defaults, ratios.RATES + expected
    page.row += 1
    note = "The ratio's prior is a mixture of two Gammas. Defaults are Poisson."
    page.put(page.row, 0, note, NOTE)
    page.table(
        Column("Part", ["As the benchmark", "The data say otherwise"]),
        Column("Prior weight", ratios.WEIGHTS.tolist(), DECIMAL),
        Column("Prior shape", ratios.SHAPES.tolist(), DECIMAL),
        Column("Prior rate", ratios.RATES.tolist(), DECIMAL),
        Column("Shape", filled("=C{row}+SUM(defaults)", shapes), DECIMAL, "shapes"),
        Column("Rate", filled("=D{row}+expected", rates), DECIMAL, "rates_after"),
        Column("Log of evidence", filled(_EVIDENCE, evidence), DECIMAL, "evidence"),
        Column("Weight", filled(_PART, weights), DECIMAL, "parts"),
    )

    # Unrated obligors take the others' mean, so they have no row.
    rated = [grade for grade in found.grades if grade.benchmark_grade is not None]
    page.row += 2
    page.table(
        Column("Grade", [grade.name or "Whole portfolio" for grade in rated]),
        Column("Obligor-years", [g.obligor_years for g in rated], WHOLE | INPUT, "grade_obligors"),
        Column("Benchmark's PD", [grade.pd for grade in rated], _TAKEN, "grade_pds"),
        Column("Influence", [grade.influence for grade in rated], _TAKEN, "influences"),
        Column("Cycle in its years", [grade.cycle for grade in rated], _TAKEN, "cycles"),
    )
