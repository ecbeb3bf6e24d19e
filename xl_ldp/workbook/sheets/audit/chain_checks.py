"""The chain to the final PD in plain cell formulas, for the sheet Checks."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from xl_ldp.estimation.grades.basel import MIN_PD
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import BPS
from xl_ldp.study.wording import ENTRIES
from xl_ldp.workbook.blocks import Formula, Table
from xl_ldp.workbook.sheets import workings
from xl_ldp.workbook.sheets.output import Report
from xl_ldp.workbook.sheets.results import benchmark, grades
from xl_ldp.workbook.sheets.results import calibration as steps


class Check(NamedTuple):
    what: str
    unit: str
    reported: Formula
    recomputed: Formula
    tolerance: float = 1e-4


def chain_checks(
    report: Report, result: PortfolioResult, rows: Mapping[Table, range]
) -> Iterator[Check]:
    """`rows` says where the portfolio stands in each table."""
    chain, settings = result.calibration, result.settings
    if chain is None:
        return
    cells = defaultdict(list)
    for row, step in zip(rows[steps.TABLE], steps.rows(result), strict=True):
        cells[step["step"]].append(report.cells(steps.TABLE, "value", row))

    def at(*names: str) -> str:
        return "+".join(cell for name in names for cell in cells[name])

    def column(table: Table, key: str) -> str:
        return report.cells(table, key, rows[table][0], rows[table][-1])

    def check(what: str, step: str, value: float, formula: str, unit: str = "bps") -> Check:
        return Check(what, unit, Formula(f"={at(step)}", value), Formula(f"={formula}", value))

    n, k = column(workings.YEARS, "obligors"), column(workings.YEARS, "defaults")
    mean = f'{BPS}*SUMPRODUCT({k}/({n}+({n}=0)))/COUNTIF({n},">0")'
    what = "long-run average, from the sheet Workings"
    yield check(what, steps.AVERAGE, BPS * chain.long_run_average, mean)
    sampling = f"NORMSINV({settings.level:.15G})*{at(steps.SD)}"
    larger = f"MAX({at(steps.HEADLINE)}-{at(steps.AVERAGE)},{sampling})"
    correction = result.correction_label
    if result.benchmark:  # the proof workbook goes through its ratio and margin C
        of_it = partial(column, benchmark.TABLE)
        ratio = f'SUMIF({of_it("item")},"{benchmark.RATIO}",{of_it("value")})'
        pd = f"SUMPRODUCT({of_it('obligors')},{of_it('influence')},{of_it('theirs')})/SUM({n})"
        formula = f"{ratio}*{pd}-{at(steps.AVERAGE)}"
        yield check("step to the benchmark", correction, BPS * chain.correction, formula)
    else:
        if chain.correction:
            half = f"MIN({BPS}*0.5/SUM({n}),{at(steps.HEADLINE)})"
            yield check("half a default", correction, BPS * chain.correction, half)
            larger += f"-{at(correction)}"
        what = "margin C, as the larger of its two terms"
        yield check(what, steps.MARGIN_C, BPS * chain.margin_c, larger)
    best = f"MAX({at(steps.AVERAGE, correction, ENTRIES['adjustment'])},0)"
    margins = at(ENTRIES["A"], ENTRIES["B"], steps.MARGIN_C)
    total = f"MIN(MAX({best}+{margins},{at(steps.FLOOR)}),{BPS})"
    yield check("final PD, as the sum of its steps", steps.FINAL, BPS * chain.final_pd, total)
    if result.grades:
        yield from _grade_checks(result, partial(column, grades.TABLE), at, f"({best}+{margins})")
    yield from _capital_checks(result, partial(column, grades.TABLE), at)

    if not (chain.risk_weight and all(g.risk_weight for g in result.grades)):
        return  # the formula has no value there
    weight = f"100*{_risk_weight(at(steps.FINAL), settings)}"
    if result.grades:
        pools, each = column(grades.TABLE, "obligors"), column(grades.TABLE, "final")
        weight = f"100*SUMPRODUCT({pools}*{_risk_weight(each, settings)})/SUM({pools})"
    yield check("risk weight at the final PD", steps.WEIGHT, 100 * chain.risk_weight, weight, "%")


def _grade_checks(
    result: PortfolioResult, column: Callable[[str], str], at: Callable[[str], str], total: str
) -> Iterator[Check]:
    """The curve itself is a maximum, which no plain formula finds. Its level and margins follow."""
    chain = result.calibration
    assert chain
    n, best, unfloored, influence = map(column, ("obligors", "best", "unfloored", "influence"))
    weights = f"{n}*({influence}+({influence}=0))"  # unrated obligors count in full
    for what, pds, target, value in (
        ("best estimates", best, at(steps.BEST), chain.best_estimate),
        ("PDs before the floor", unfloored, f"MIN({total},{BPS})", chain.before_floor),
    ):
        yield Check(
            f"mean of the grades' {what}, by obligor-years and influence",
            "bps",
            Formula(f"={target}", BPS * value),
            Formula(f"=SUMPRODUCT({weights}*{pds})/SUM({n})", BPS * value),
        )

    final = _larger(f"({'+'.join(map(column, ('best', 'a', 'b', 'c')))})", at(steps.FLOOR))
    if result.settings.grade_shape == "assigned":
        final = _larger(final, column("assigned"))
    yield Check(
        "grades' final PDs, less the sums of their steps",
        "bps",
        Formula("=0", 0.0),
        Formula(f"=SUMPRODUCT(ABS({column('final')}-{final}))", 0.0),
    )


def _capital_checks(
    result: PortfolioResult, column: Callable[[str], str], at: Callable[[str], str]
) -> Iterator[Check]:
    if (book := result.book) is None:
        return
    least, by_obligors = f"MAX({at(steps.FLOOR)},{BPS * MIN_PD:g})", book.exposure is None
    if result.grades:
        sizes = column("held" if by_obligors else "exposure")
        pds = {key: column(key) for key in ("assigned", "best", "final")}
    else:
        sizes = at(steps.OBLIGORS if by_obligors else steps.EXPOSURE)
        assigned = f"{BPS * (result.history.assigned_pd or 0):.15G}"
        pds = {"assigned": assigned, "best": at(steps.BEST), "final": at(steps.FINAL)}
    for key, (step, value, unit) in steps.capital(book).items():
        total = f"SUMPRODUCT({sizes}*{_risk_weight(_larger(pds[key], least), result.settings)})"
        live = Formula(f"=100*{total}/SUM({sizes})" if by_obligors else f"={total}", value)
        yield Check(step, unit, Formula(f"={at(step)}", value), live, max(1e-8 * value, 1e-4))


def _larger(one: str, other: str) -> str:
    """MAX would not work grade by grade."""
    return f"(({one}+{other}+ABS({one}-{other}))/2)"


def _risk_weight(in_bps: str, settings: Settings) -> str:
    pd = f"({in_bps}/{BPS})"
    r = f"({1.25 if settings.financial else 1}*(0.24-0.12*(1-EXP(-50*{pd}))/(1-EXP(-50))))"
    b = f"(0.11852-0.05478*LN({pd}))^2"
    stressed = f"NORMSDIST((NORMSINV({pd})+SQRT({r})*NORMSINV(0.999))/SQRT(1-{r}))"
    maturity = f"(1+({settings.maturity:.15G}-2.5)*{b})/(1-1.5*{b})"
    return f"12.5*{settings.lgd:.15G}*({stressed}-{pd})*{maturity}"
