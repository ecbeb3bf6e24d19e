"""The self-test's scratch workbook and data, and its verdicts, each a line of the record.

A line that starts with FAIL fails the self-test. SelfTesting.bas has the order of the steps.
"""

import math
import platform
from collections.abc import Iterator
from pathlib import Path

import numpy
import openpyxl
import scipy

from xl_ldp.documents.proof.front import AGREES
from xl_ldp.documents.proof.grid import TOLERANCE
from xl_ldp.excel import folders
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.ribbon import check_sheet, examples, transfer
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
def check_formulas() -> list[tuple[str, str]]:
    return check_sheet.formulas()


@command
def pdf_path(name: str) -> str:
    path = folders.self_test_pdf(name)
    folders.remove_earlier(path)
    return str(path)


@command
def judge_examples(sent: Sent) -> Iterator[str]:
    for formula, difference in examples.differences(sent):
        yield _line(f"Example {formula}", difference)


@command
def judge_checks(sent: Sent) -> Iterator[str]:
    for what, wanted, actual, _, verdict in sent:
        yield _line(what, "" if verdict == "pass" else f"{actual!r} in place of {wanted!r}")


@command
def judge_report(path: str) -> Iterator[str]:
    sheets = openpyxl.load_workbook(path).worksheets
    cells = (cell for sheet in sheets for row in sheet.iter_rows() for cell in row)
    formulas = (cell for cell in cells if cell.data_type == "f")
    left = [c.coordinate for c in formulas if calls_addin(getattr(c.value, "text", c.value))]
    yield _line("The report has no LDP formula", ", ".join(left[:5]))
    yield _line("The report verifies", " ".join(verify_report(Path(path)).differences[:3]))


@command
def judge_read_again(sent_old: Sent, sent_new: Sent) -> Iterator[str]:
    old, new = transfer.inputs(sent_old), transfer.inputs(sent_new)
    settings = {key: new.fields.get(key) for key in _SETTINGS}
    yield _compared("The new workbook has the new year", _years(new), _ALL_YEARS)
    yield _compared("It has the old one's settings", settings, _SETTINGS)
    yield _compared("The old one keeps its counts", _years(old), _FIRST_YEARS)


@command
def judge_pdf(place: str) -> str:
    path = Path(place)
    is_pdf = path.is_file() and path.read_bytes().startswith(b"%PDF-")
    return _line(f"{path.name} is beside this record", "" if is_pdf else "there is no PDF")


@command
def judge_proof(sent: Sent, final_pd: object, changed_pd: object, status: object) -> Iterator[str]:
    """The PDs are Excel's, for the counts of the report that is sent and for one more default."""
    reported = _first_pd(sent, summary.TABLE, "final")
    has_risen = isinstance(changed_pd, float) and changed_pd > 1.01 * reported
    fault = "" if has_risen else f"it is {changed_pd}"
    yield _line("One more default raises the proof's PD", fault)
    yield _compared("Excel's proof gives the report's final PD", final_pd, reported)
    yield _compared("The proof says that it agrees", status, AGREES)


@command
def judge_review(sent_last: Sent, sent_review: Sent, status: str) -> Iterator[str]:
    reported = _first_pd(sent_last, summary.TABLE, "final")
    carried = _first_pd(sent_review, last_year.PDS, "pd")
    cells = transfer.as_workbook(sent_review)  # the tables, without their formulas
    review = read_report(scratch_file("review.xlsx", cells))
    expected = review.expected(review.recomputed(simulate=False))
    differences = review.changed_inputs() or [*review.differences(expected)]
    yield _compared("The review has the new year", _years(transfer.inputs(sent_review)), _ALL_YEARS)
    yield _compared("It starts from last year's final PD", carried, reported)
    yield _compared("Its results match its inputs", status, UP_TO_DATE)
    yield _line("The review verifies", " ".join(differences[:3]))


def _years(inputs: Inputs) -> list[tuple[int, int, int]]:
    history = inputs.reading.histories[0]
    return [*zip(history.years, history.pool_sizes, history.defaults, strict=True)]


def _first_pd(sent: Sent, table: Table, key: str) -> float:
    """As a fraction. NaN, which agrees with nothing, if the cell holds no number."""
    shown = transfer.received(sent)[table.name].value(1, table.position(key))
    return shown / BPS if isinstance(shown, float) else math.nan


def _compared(what: str, found: object, wanted: object) -> str:
    agrees = found == wanted
    if isinstance(found, float) and isinstance(wanted, float):
        agrees = math.isclose(found, wanted, rel_tol=TOLERANCE)
    return _line(what, "" if agrees else f"{found!r} in place of {wanted!r}")


def _line(what: str, fault: str) -> str:
    return f"FAIL  {what}: {fault}" if fault else f"pass  {what}"
