"""The sheets behind Insert examples and Help."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import xlsxwriter
from xlsxwriter.utility import xl_range

from xl_ldp.excel import folders, functions
from xl_ldp.version import __version__
from xl_ldp.workbook import styles
from xl_ldp.workbook.examples import MOODYS
from xl_ldp.workbook.styles import Page

Formulas = list[tuple[str, str]]  # the cells that each fills, and its text


class LiveSheet(NamedTuple):
    content: bytes
    formulas: Formulas


_HISTORY, _N, _K = "A4:C25", "B28:B30", "C28:C30"
_MODEL = "0.1,0.18,0.6"
_PD, _FRACTION, _WHOLE = "0.0000%", "0.0000", "0"
_EXAMPLES = (  # the formula, its rows, and a number format for each column
    ("LDP_UPPERBOUND(1000,1,0.9,0.18)", 1, [_PD]),
    ("LDP_UPPERBOUND(B5:B25,C5:C25,0.9,0.18,0.6)", 1, [_PD]),
    (f"LDP_NEUTRAL_BAYES({_HISTORY},{_MODEL})", 1, [_PD]),
    (f"LDP_CONSERVATIVE_BAYES({_HISTORY},0.18,0.6,0.1)", 1, [_PD]),
    (f"LDP_FINAL_PD({_HISTORY},0.18,0.6)", 1, [_PD]),
    (f"LDP_NAIVE({_HISTORY})", 1, [_PD]),
    (f"LDP_ML({_HISTORY})", 1, [_PD, _FRACTION, _FRACTION, "0.00"]),
    (f"LDP_POSTERIOR_QUANTILE({_HISTORY},0.95,{_MODEL})", 1, [_PD]),
    (f'LDP_PROFILE_INTERVAL({_HISTORY},"rho")', 1, [_FRACTION] * 3),
    (f"LDP_EXPERT_BAYES({_HISTORY},0.001,0.005,0.18,0.6)", 1, [_PD]),
    (f"LDP_LIKELIHOOD_BOUND({_HISTORY},0.9,0.18,0.6)", 1, [_PD]),
    (f"LDP_LONG_RUN_AVERAGE({_HISTORY})", 1, [_PD]),
    ("LDP_AVERAGE_SD(B5:B25,0.000857,0.18,0.6)", 1, [_PD]),
    ("LDP_COHORT_BOUND(100,4,5,0.75,0.12,0.3)", 1, [_PD]),
    (f"LDP_FITTED_PDS({_N},{_K},A28:A30,0.006)", 3, [_PD]),
    ("LDP_BENCHMARK_RATIO(6,1.4)", 1, [_FRACTION]),
    (f"LDP_ORDERED_PDS({_N},{_K},0.006)", 3, [_PD]),
    (f"LDP_MOST_PRUDENT({_N},{_K},0.9,0.12)", 3, [_PD, "General"]),
    (f"LDP_MOST_PRUDENT({_N},{_K},{{0.75,0.9,0.99}})", 3, [_PD, _PD, _PD, "General"]),
    (f"LDP_SCALE_PDS({_N},{{0.001;0.002;0.005}},0.004)", 3, [_PD]),
    (f"LDP_QMM({_N},0.004,0.4)", 3, [_PD]),
    (f"LDP_CAP_CURVE({_N},0.004,0.4)", 3, [_PD, "General"]),
    (f"LDP_ACCURACY_RATIO({_N},{_K})", 1, [_FRACTION]),
    ("LDP_BASEL_CORRELATION(0.001)", 1, [_FRACTION]),
    ("LDP_RISK_WEIGHT(0.001)", 1, ["0.00%"]),
    ("LDP_JEFFREYS_TEST(1000,3,0.001)", 1, [_FRACTION]),
    (f"LDP_JEFFREYS_TEST({_N},{_K},{{0.001;0.002;0.005}})", 3, [_FRACTION]),
    ("LDP_BINOMIAL_TEST(1000,3,0.001,0.12)", 1, [_FRACTION]),
    ("LDP_BINOMIAL_TEST(B5:B25,C5:C25,0.0005,0.18,0.6)", 1, [_FRACTION]),
    ("LDP_CRITICAL_COUNT(1000,0.001,0.99,0.12)", 1, [_WHOLE]),
    ("LDP_CORRELATED_BINOMIAL(1000,3,0.001,0.12)", 1, [_FRACTION]),
    ("LDP_VERSION()", 1, ["General"]),
    ("LDP_UPPERBOUND(1000,1,90)", 1, ["General"]),
    ("LDP_WHY({above})", 1, ["General"]),
    (f"LDP_SENSITIVITY({_HISTORY},{_MODEL})", 7, ["General", "0.00", "0.00", _PD]),
    (f"LDP_SUMMARY({_HISTORY},0.18,0.6,0.1)", 17, ["General", *["[>=1]#,##0;0.0000%"] * 2]),
    (f"LDP_POINT_IN_TIME({_HISTORY},{_MODEL})", 21, [_WHOLE, _PD]),
)


def _one_sheet(name: str, about: str, write: Callable[[Page], Formulas]) -> LiveSheet:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formulas = write(Page(book, name, {}, about))
    return LiveSheet(file.getvalue(), formulas)


def examples() -> LiveSheet:
    about = "Live formulas on Moody's investment-grade history and three grades. Change any count."
    return _one_sheet("LDP examples", about, _write_examples)


def _write_examples(page: Page) -> Formulas:
    for index, width in enumerate((8, 10, 10, 3, 54, 28, 18, 22, 12)):
        page.sheet.set_column(index, index, width)
    history = zip(MOODYS.years, MOODYS.pool_sizes, MOODYS.defaults, strict=True)
    grades = [("A", 100, 0), ("BBB", 400, 2), ("BB", 300, 1)]
    for top, first, rows in ((3, "Year", history), (26, "Grade", grades)):
        for row, values in enumerate([(first, "Obligors", "Defaults"), *rows], start=top):
            for column, value in enumerate(values):
                look = styles.HEADER if row == top else styles.INPUT
                page.put(row, column, value, look, {"align": "right"})
    for column, heading in enumerate(("Formula", "Result", None, None, None), start=4):
        page.put(3, column, heading, styles.HEADER)
    formulas, row = [], 4
    for text, height, formats in _EXAMPLES:
        formula = "=" + text.replace("{above}", f"F{row}")
        page.put(row, 4, formula)
        for down in range(height):
            for column, number_format in enumerate(formats, start=5):
                page.put(row + down, column, None, {"num_format": number_format, "align": "left"})
        formulas.append((xl_range(row, 5, row + height - 1, 4 + len(formats)), formula))
        row += height + (height > 1)
    return formulas


def manual() -> LiveSheet:
    about = f"xl-ldp {__version__}. Probabilities and correlations are fractions: 0.9 is 90%."
    return _one_sheet("LDP help", about, _write_manual)


def _write_manual(page: Page) -> Formulas:
    ribbon = ElementTree.parse(Path(__file__).with_name("ribbon.xml"))
    buttons = [(b.attrib["label"], b.attrib["supertip"]) for b in ribbon.iterfind(".//{*}group/*")]
    trouble = [
        ("A formula shows an error", "Enter =LDP_WHY(that cell) in another cell."),
        ("Only one figure appears", "Before Excel 2021: select all cells, type, Ctrl+Shift+Enter."),
        ("Python does not start", f"Run Check xl-ldp in the Start menu. Log: {folders.log_file()}"),
    ]
    sections = [("The LDP tab", buttons), ("If something goes wrong", trouble)]
    for function in functions.DECLARED.values():
        arguments = [(parameter.name, parameter.help) for parameter in function.parameters]
        sections.append((function.usage, [("Gives", function.help), *arguments]))
    page.sheet.set_column(0, 0, 26)
    page.sheet.set_column(1, 1, 110)
    row = 2
    for title, entries in sections:
        page.put(row := row + 1, 0, title, styles.SECTION)
        for term, meaning in entries:
            page.fit_row(row := row + 1, [(meaning, 110)])
            page.put(row, 0, term, styles.NOTE)
            page.put(row, 1, meaning, styles.WRAP)
        row += 1
    return []
