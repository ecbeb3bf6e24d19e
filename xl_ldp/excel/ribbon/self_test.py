"""The self-test's scratch workbook and data, and its verdicts, each a line of the record.

A line that starts with FAIL fails the self-test. SelfTesting.bas has the order of the steps.
"""

import math
import platform
from collections.abc import Iterable
from pathlib import Path

import numpy
import openpyxl
import scipy

from xl_ldp.documents.proof.front import AGREES
from xl_ldp.documents.proof.grid import TOLERANCE
from xl_ldp.excel import folders
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.ribbon import check_sheet, expected, guide, transfer
from xl_ldp.excel.ribbon.book_commands import scratch_file
from xl_ldp.excel.ribbon.report_commands import calls_addin
from xl_ldp.study.units import BPS
from xl_ldp.workbook.blocks import Table
from xl_ldp.workbook.examples import FICTITIOUS
from xl_ldp.workbook.input_sheets import last_year
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.saved.report import read_report
from xl_ldp.workbook.sheets import summary
from xl_ldp.workbook.sheets.audit.record import UP_TO_DATE
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

_NAME = "=1+1 Soci\u00e9t\u00e9"  # must come back as this text
_SETTINGS = {"runs": 8, "draws": 1024}
# Each is a year with its obligors and defaults.
_FIRST_YEARS = [*zip(FICTITIOUS.years, FICTITIOUS.pool_sizes, FICTITIOUS.defaults, strict=True)]
_ALL_YEARS = [*_FIRST_YEARS, (FICTITIOUS.years[-1] + 1, 130, 2)]


@command
def surroundings() -> str:
    versions = f"numpy {numpy.__version__}, scipy {scipy.__version__}"
    return f"Python {platform.python_version()}, {versions}, {platform.platform()}"


@command
def scratch_workbook() -> str:
    """An empty template, with the sheet of checks."""
    content = workbook_bytes(Inputs(fields=_SETTINGS), add_sheet=check_sheet.draw)
    return scratch_file("LDP self-test.xlsx", content)


@command
def data_file(a_year_later: bool) -> str:
    years = _ALL_YEARS if a_year_later else _FIRST_YEARS
    lines = ["Portfolio;Year;Obligors;Defaults", *(f"{_NAME};{y};{n};{k}" for y, n, k in years)]
    return scratch_file("self-test & d\u00e4ta.csv", "\n".join(lines).encode())


@command
def check_formulas() -> guide.Formulas:
    return check_sheet.formulas()


@command
def pdf_path(name: str) -> str:
    path = folders.self_test_pdf(name)
    folders.remove_earlier(path)
    return str(path)


@command
def judge_examples(sent: Sent) -> str:
    found = expected.differences(guide.examples(), sent)
    return _lines((f"Example {formula}", difference) for formula, difference in found)


@command
def judge_checks(sent: Sent) -> str:
    return _lines(
        (what, "" if verdict == "pass" else f"{actual!r} in place of {wanted!r}")
        for what, wanted, actual, _, verdict in sent
    )


@command
def judge_report(path: str) -> str:
    sheets = openpyxl.load_workbook(path).worksheets
    cells = (cell for sheet in sheets for row in sheet.iter_rows() for cell in row)
    left = [
        cell.coordinate
        for cell in cells
        if cell.data_type == "f" and calls_addin(getattr(cell.value, "text", cell.value))
    ]
    differences = verify_report(Path(path)).differences
    return _lines(
        [
            ("The report has no LDP formula", ", ".join(left[:5])),
            ("The report verifies", " ".join(map(str, differences[:3]))),
        ]
    )


@command
def judge_read_again(sent_old: Sent, sent_new: Sent) -> str:
    old, new = _inputs(sent_old), _inputs(sent_new)
    settings = {key: new.fields.get(key) for key in _SETTINGS}
    return _lines(
        [
            ("The new workbook has the new year", _unless_equal(_years(new), _ALL_YEARS)),
            ("It has the old one's settings", _unless_equal(settings, _SETTINGS)),
            ("The old one keeps its counts", _unless_equal(_years(old), _FIRST_YEARS)),
        ]
    )


@command
def judge_pdf(place: str) -> str:
    path = Path(place)
    is_pdf = path.is_file() and path.read_bytes().startswith(b"%PDF-")
    return _lines([(f"{path.name} is beside this record", "" if is_pdf else "there is no PDF")])


@command
def judge_proof(sent_report: Sent, final_pd: object, changed_pd: object, status: object) -> str:
    """The PDs are Excel's, for the report's counts and for one more default."""
    reported = _first_pd(sent_report, summary.TABLE, "final")
    has_risen = isinstance(changed_pd, float) and changed_pd > 1.01 * reported
    return _lines(
        [
            ("One more default raises the proof's PD", "" if has_risen else f"it is {changed_pd}"),
            ("Excel's proof gives the report's final PD", _unless_close(final_pd, reported)),
            ("The proof says that it agrees", _unless_equal(status, AGREES)),
        ]
    )


@command
def judge_review(sent_last: Sent, sent_review: Sent, status: str) -> str:
    reported = _first_pd(sent_last, summary.TABLE, "final")
    carried = _first_pd(sent_review, last_year.PDS.table, "pd")
    cells = transfer.as_workbook(transfer.received(sent_review))
    review = read_report(scratch_file("review.xlsx", cells))  # the tables, without their formulas
    expected = review.expected(review.recomputed(simulate=False))
    differences = review.changed_inputs() or [*review.differences(expected)]
    years = _years(_inputs(sent_review))
    return _lines(
        [
            ("The review has the new year", _unless_equal(years, _ALL_YEARS)),
            ("It starts from last year's final PD", _unless_close(carried, reported)),
            ("Its results match its inputs", _unless_equal(status, UP_TO_DATE)),
            ("The review verifies", " ".join(differences[:3])),
        ]
    )


def _inputs(sent: Sent) -> Inputs:
    return Inputs.from_names(transfer.received(sent))


def _years(inputs: Inputs) -> list[tuple[int, int, int]]:
    history = inputs.reading.histories[0]
    return [*zip(history.years, history.pool_sizes, history.defaults, strict=True)]


def _first_pd(sent: Sent, table: Table, key: str) -> float:
    """As a fraction. NaN, which agrees with nothing, if the cell holds no number."""
    shown = transfer.received(sent)[table.name].value(1, table.position(key))
    return shown / BPS if isinstance(shown, float) else math.nan


def _unless_equal(found: object, wanted: object) -> str:
    return "" if found == wanted else f"{found!r} in place of {wanted!r}"


def _unless_close(found: object, wanted: float) -> str:
    if isinstance(found, float) and math.isclose(found, wanted, rel_tol=TOLERANCE):
        return ""
    return f"{found!r} in place of {wanted!r}"


def _lines(findings: Iterable[tuple[str, str]]) -> str:
    """For what was checked, and its fault if it has one."""
    return "\n".join(
        f"FAIL  {what}: {fault}" if fault else f"pass  {what}" for what, fault in findings
    )
