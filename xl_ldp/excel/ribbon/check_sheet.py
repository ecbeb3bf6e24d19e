"""The self-test's sheet of checks. Their expected figures are printed in Tasche (2012)."""

from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range

from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Formula
from xl_ldp.workbook.sheets.audit.record import RUN, STATUS_NAME, UP_TO_DATE
from xl_ldp.workbook.sheets.results import estimates
from xl_ldp.workbook.styles import Page

_TOP = 4
_HISTORY = "Inputs!C5:E13"


class _Check(NamedTuple):
    what: str
    formula: str  # {row} is its own row's number, and {above} the one above
    expected: float
    tolerance: float = 0  # half a printed digit, or three printed standard deviations
    spilling: str = ""  # the arguments of an LDP_ML that spills from column H


def _result(row: int, key: str) -> str:
    return f"INDEX({estimates.TABLE.name},{row},{estimates.TABLE.position(key) + 1})"


_CHECKS = (
    _Check("Table 1: 90% bound, n 1000 (%)", "100*LDP_UPPERBOUND(1000,1,0.9)", 0.3884, 5e-5),
    _Check("Table 1: conservative, n 500 (%)", "100*LDP_CONSERVATIVE_BAYES({500,1})", 0.3992, 5e-5),
    _Check(
        "Table 2: neutral on (0, 0.1), n 1000, rho 0.18 (%)",
        "100*LDP_NEUTRAL_BAYES({1000,1},0.1,0.18)",
        1.6063,
        5e-5,
    ),
    _Check(
        "Appendix A: 90% bound, from two ranges (bps)",
        '10000*LDP_UPPERBOUND(Inputs!D6:D13,Inputs!E6:E13,0.9,0.18,0.6,"poisson")',
        86.4,
        2.7,
    ),
    _Check("Appendix A: naive rate, from whole columns (bps)", "10000*LDP_NAIVE(Inputs!C:E)", 10),
    _Check("Appendix A: spilled ML PD (bps)", "10000*H{row}", 14.1, 0.3, f"{_HISTORY},0.18,0.6"),
    _Check("The same spill's third cell is theta", "J{above}", 0.6),
    _Check("A figure that is not identified is #N/A", "1*ISNA(J{row})", 1, 0, _HISTORY),
    _Check("90 for 0.9 is #NUM!", "ERROR.TYPE(H{row})", 6, 0, f"{_HISTORY},90"),
    _Check("LDP_WHY gives the remedy", '1*ISNUMBER(FIND("give 0.9",LDP_WHY(H{above})))', 1),
    _Check("A blank rho is #VALUE!", "ERROR.TYPE(LDP_UPPERBOUND(1000,1,0.9,Inputs!B6))", 3),
    _Check("An error in an input passes through", "ERROR.TYPE(LDP_UPPERBOUND(1/0,1,0.9))", 2),
    _Check(
        "Table 1: a column of n and a row of gammas spill (%)",
        "100*INDEX(LDP_COHORT_BOUND({500;1000},1,1,{0.5,0.75,0.9}),2,3)",
        0.3884,
        5e-5,
    ),
    _Check(
        "An error stays in its own cell of a spill",
        "SUMPRODUCT(ISERROR(LDP_BASEL_CORRELATION({0.01,#DIV/0!,90,0.02}))*{1,2,4,8})",
        6,
    ),
    _Check(
        "One function takes another's spill",
        "SUM(LDP_SCALE_PDS({100;100},LDP_MOST_PRUDENT({100;100},{0;1},0.9),0.02))",
        0.04,
    ),
    _Check("Run: Appendix A, exact ML PD (bps)", _result(14, "exact"), 14.1, 0.3),
    _Check("Run: Appendix A, Monte Carlo ML PD (bps)", _result(14, "mean"), 14.1, 0.3),
    _Check("Run: it has a standard deviation", f"1*({_result(14, 'sd')}>0)", 1),
    _Check("Run: a name stays text", f"1*EXACT({_result(14, 'portfolio')},Inputs!A6)", 1),
    _Check("Run: the results match the inputs", f'1*({STATUS_NAME}="{UP_TO_DATE}")', 1),
    _Check("Run: the workbook's own checks pass", '1*ISNUMBER(FIND("passes all",ldp_checked))', 1),
)


def formulas() -> list[tuple[str, str]]:
    listed = []
    for index, check in enumerate(_CHECKS, start=_TOP):
        if check.spilling:
            listed.append((xl_range(index, 7, index, 10), f"=LDP_ML({check.spilling})"))
        text = check.formula.replace("{row}", str(index + 1)).replace("{above}", str(index))
        listed.append((f"C{index + 1}", f"={text}"))
    return listed


def draw(book: Any) -> None:
    about = "Formulas and a short run in this Excel, against Tasche (2012)."
    page = Page(book, "Self-test", {}, about)
    page.sheet.set_column(0, 0, 52)
    page.sheet.set_column(1, 10, 11)
    for column, heading in enumerate(("Check", "Expected", "Actual", "Tolerance", "Verdict")):
        page.put(_TOP - 1, column, heading, styles.HEADER, {"align": "right"} if column else {})
    page.put(_TOP - 1, 7, "Spilled by LDP_ML", styles.BOLD)
    number = {"num_format": "0.0000"}
    for index, check in enumerate(_CHECKS, start=_TOP):
        row = index + 1
        page.put(index, 0, check.what)
        for column, value in enumerate((check.expected, None, check.tolerance), start=1):
            page.put(index, column, value, number if column < 3 else {"num_format": "0.00000"})
        failed = f'IF(INDEX({RUN.name},2,2)="","waiting","FAIL")'
        verdict = f'=IF(IFERROR(ABS(C{row}-B{row})<=D{row}+1E-12,FALSE),"pass",{failed})'
        page.put(index, 4, Formula(verdict, "waiting"), {"align": "right"})
        if check.spilling:
            page.sheet.write_row(index, 7, [None] * 4, page.format(number))
    page.name_cells("ldp_self_test", _TOP, 0, len(_CHECKS), 5)
    for verdict, colour in (("pass", styles.GREEN), ("FAIL", styles.RED)):
        cells = (_TOP, 4, _TOP + len(_CHECKS), 4)
        page.highlight(cells, f'=$E{_TOP + 1}="{verdict}"', {"font_color": colour})
