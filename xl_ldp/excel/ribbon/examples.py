"""The sheet behind Insert examples, and what its formulas give in Python alone."""

import json
import math
import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from openpyxl.utils import range_boundaries
from xlsxwriter.utility import xl_range

from xl_ldp.excel import functions
from xl_ldp.excel.com_calls import Sent
from xl_ldp.workbook import styles
from xl_ldp.workbook.examples import MOODYS
from xl_ldp.workbook.styles import Page

_COUNTS: Sent = [  # from A1 on
    *[()] * 3,
    ("Year", "Obligors", "Defaults"),
    *zip(MOODYS.years, MOODYS.pool_sizes, MOODYS.defaults, strict=True),
    (),
    ("Grade", "Obligors", "Defaults"),
    ("A", 100, 0),
    ("BBB", 400, 2),
    ("BB", 300, 1),
]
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
_ARGUMENT = re.compile(r'(?:^|,)(\{.*?\}|".*?"|[^,]*)')
_CELLS = re.compile(r"[A-Z]+\d+(:[A-Z]+\d+)?")
_FAILURE = re.compile(r"(#VALUE!|#NUM!) (.*)", re.DOTALL)


def _placed() -> Iterator[tuple[range, str, list[str]]]:
    """The rows of each example, its formula and its number formats."""
    row = 4
    for text, height, formats in _EXAMPLES:
        yield range(row, row + height), "=" + text.replace("{above}", f"F{row}"), formats
        row += height + (height > 1)


def formulas() -> list[tuple[str, str]]:
    """The cells that each fills, and its text."""
    return [
        (xl_range(rows[0], 5, rows[-1], 4 + len(formats)), formula)
        for rows, formula, formats in _placed()
    ]


def draw(book: Any) -> None:
    about = "Live formulas on Moody's investment-grade history and three grades. Change any count."
    page = Page(book, "LDP examples", {}, about)
    page.set_widths(8, 10, 10, 3, 54, 28, 18, 22, 12)
    for row, values in enumerate(_COUNTS):
        look = styles.HEADER if "Obligors" in values else styles.INPUT
        for column, value in enumerate(values):
            page.put(row, column, value, look, {"align": "right"})
    for column, heading in enumerate(("Formula", "Result", None, None, None), start=4):
        page.put(3, column, heading, styles.HEADER)
    for rows, formula, formats in _placed():
        page.put(rows[0], 4, formula)
        for row, (column, number_format) in product(rows, enumerate(formats, start=5)):
            page.put(row, column, None, {"num_format": number_format, "align": "left"})


def differences(shown: Sent) -> Iterator[tuple[str, str]]:
    """Each formula, and how its cells differ, if they do. `shown` is the sheet from A1 on."""
    reasons: dict[str, str] = {}
    for place, formula in formulas():
        name, _, arguments = formula[1:-1].partition("(")
        if name == "LDP_WHY":
            result: Any = reasons[arguments]
        else:
            given = [_grid(text) for text in _ARGUMENT.findall(arguments) if arguments]
            result = getattr(functions, name)(*given)
        if isinstance(result, str) and (failure := _FAILURE.fullmatch(result)):
            result, reasons[place] = failure.groups()
        rows = result if isinstance(result, list | tuple) else [[result]]
        found = (
            f"{seen!r} in place of {wanted!r}"
            for cells, row in zip(_cut(shown, place), rows, strict=False)
            for seen, wanted in zip(cells, row, strict=False)
            if not _agree(seen, wanted)
        )
        yield formula, next(found, "")


def _grid(argument: str) -> object:
    if _CELLS.fullmatch(argument):
        return _cut(_COUNTS, argument)
    constant = re.sub("^(TRUE|FALSE)$", lambda word: word[0].lower(), argument.strip("{}"))
    return json.loads(f"[[{constant.replace(';', '],[')}]]")


def _cut(sheet: Sent, cells: str) -> list[list[object]]:
    left, top, right, bottom = range_boundaries(cells)
    rows = (sheet[row] if row < len(sheet) else () for row in range(top - 1, bottom))
    return [[row[c] if c < len(row) else None for c in range(left - 1, right)] for row in rows]


def _agree(seen: object, wanted: object) -> bool:
    if isinstance(seen, float | int) and isinstance(wanted, float | int):
        return math.isclose(seen, wanted, rel_tol=1e-12)
    return seen == (None if wanted == "" else wanted)
