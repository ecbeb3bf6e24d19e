"""What `verify` must catch, and what it must let pass."""

import re
import shutil
import zipfile
from functools import partial
from itertools import cycle

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support import office, printed
from tests.support.studies import history, study
from tests.support.workbooks import cells
from tests.workbook.renew import SAVED
from xl_ldp.documents.writing import write_pdf, write_proof
from xl_ldp.workbook.verify import verify_report

pytestmark = pytest.mark.filterwarnings("ignore:Print area")  # format 2 prints whole columns
VERDICTS = "pass", "review", "fail"


def edited(path, changes):
    """As a script saves it, without the values of its formulas."""
    book = openpyxl.load_workbook(path)
    for address, value in changes.items():
        title, _, cell = address.partition("!")
        book[title][cell] = value
    book.save(path)
    return path


def named(path):
    """The cells that `verify` names."""
    return {re.split(" (is|has) ", line)[0] for line in verify_report(path).differences}


def where(path, words, sheet=""):
    """The first cell that shows a text which starts so."""
    found = cells(path).items()
    return next(a for a, value in found if a.startswith(sheet) and str(value).startswith(words))


@pytest.fixture
def of_format(report, tmp_path):
    def copy(name):
        return shutil.copy(SAVED / f"format-{name}.xlsx", tmp_path / "old.xlsx") if name else report

    return copy


@pytest.mark.parametrize("version", [None, 2, 3, "3-review"])
def test_each_figure_and_verdict_that_is_typed_over_is_named(of_format, version):
    """All at once, since each is judged on its own."""
    path = of_format(version)
    shown, entered, forged = cells(path), cells(path, values=False), {}
    for address, value in shown.items():
        if address.partition("!")[0] not in ("Summary", "Grades", "Calibration"):
            continue
        if isinstance(value, int | float):
            forged[address] = 1.01 * value + 0.01
        elif str(entered[address]).startswith("="):
            forged[address] = "Final PD 3.00 bps, verdict: pass"
        elif value in VERDICTS and version != 2:  # which lists no findings to hold it against
            forged[address] = VERDICTS[VERDICTS.index(value) - 1]
    assert len(forged) > 100
    assert named(edited(path, forged)) == forged.keys()


def test_an_earlier_reports_outcomes_and_the_figures_in_its_texts_are_checked(of_format):
    path = of_format(3)
    shown = cells(path)
    forged = {
        where(path, "not rejected", "Back-tests"): "rejected",
        where(path, "remark", "Checks"): "pass",
        where(path, "given: ", "Facts"): shown[where(path, "given: ", "Facts")].replace("2", "3"),
        where(path, "sovereign, ", "Facts"): "corporate, bound",
        "Facts!N6": 0,  # its open findings
        "Record!C14": 0.3,  # the rho that was used
    }
    assert named(edited(path, forged)) == forged.keys()


def test_a_formula_of_ones_own_is_no_better(report):
    entered = {a: str(content) for a, content in cells(report, values=False).items()}
    formulas = [a for a in entered if re.match("Summary|Checks", a) and entered[a][0] == "="]
    forged = {
        address: forge(entered[address])
        for address, forge in zip(formulas, cycle([lambda _: '="pass"', lambda ours: ours + "/2"]))
    }
    assert named(edited(report, forged)) == forged.keys()


def test_the_final_pd_on_the_panel_of_format_3_cannot_be_made_to_show_another_step(of_format):
    """By its neighbour's formula, by its label, or by typing over the cell that it reads."""
    path = of_format(3)
    before, entered = path.read_bytes(), cells(path, values=False)
    label = next(a for a, text in entered.items() if text == "Final PD" and "Summary!" in a)
    cell = openpyxl.load_workbook(path)["Summary"][label.partition("!")[2]].offset(0, 1)
    final = f"Summary!{cell.coordinate}"
    source = re.findall(r"'?(\w+)'?!\$(\w+)\$(\d+)", cell.value)[-1]
    source = "{}!{}{}".format(*source)
    for changes, culprit in (
        ({final: cell.offset(-1, 0).value}, final),
        ({label: "Before review"}, final),
        ({source: 3.0}, source),
    ):
        path.write_bytes(before)
        assert named(edited(path, changes)) == {culprit}


def test_a_forged_value_beside_an_intact_formula_is_named(report):
    headline = where(report, "Portfolios: ")
    with zipfile.ZipFile(report) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    with zipfile.ZipFile(report, "w") as package:
        for name, part in parts.items():
            package.writestr(name, re.sub(b"<v>Portfolios: [^<]*", b"<v>Portfolios: 2 pass", part))
    assert named(report) == {headline}


@pytest.mark.parametrize("write", [write_pdf, partial(write_proof, portfolio="Banks")])
def test_no_document_is_made_from_a_forged_front_panel(report, write):
    headline = where(report, "Portfolios: ")
    with pytest.raises(ldp.InputError, match=f"overtyped. {headline} is 'All pass'.*xl-ldp run"):
        write(edited(report, {headline: "All pass"}))


@pytest.mark.parametrize("version", [None, 1, 2, 3])
def test_a_report_that_a_script_saved_again_verifies(of_format, version):
    assert named(edited(of_format(version), {})) == set()


@pytest.mark.libreoffice
def test_a_report_verifies_with_notes_new_rows_a_renamed_sheet_and_another_portfolio_shown(report):
    book = openpyxl.load_workbook(report)
    ((charted, choice),) = book.defined_names["ldp_charted_summary"].destinations
    book[charted][choice] = "Banks"
    sheet = book[title := "Summary"]
    # Two rows are inserted above the panels. No formula on another sheet names a cell of this one.
    sheet.move_range(f"A4:Z{sheet.max_row}", rows=2)
    sheet["A4"], sheet["B4"] = "In per cent", "=5/100"
    sheet.title = "Our answer"
    for name in book.defined_names.values():
        if name.attr_text.startswith(f"{title}!"):
            lowered = re.sub(r"\$(\d+)", lambda row: f"${int(row[1]) + 2}", name.attr_text)
            name.attr_text = lowered.replace(title, "'Our answer'")
    book.save(report)
    assert named(report) == set() == named(office.convert(report))


@pytest.fixture
def short(tmp_path):
    """Its verdict is review."""
    study(history([90] * 2, [0, 1]), workbook=tmp_path / "short.xlsx")
    return tmp_path / "short.xlsx"


@pytest.mark.parametrize("garble", [lambda text: text.replace(",", "", 1), lambda text: "Ours"])
def test_a_garbled_record_does_not_excuse_a_forged_verdict(short, garble):
    software, verdict = where(short, "xl-ldp 1", "Record"), where(short, "review", "Summary")
    assert named(edited(short, {software: garble(cells(short)[software])})) == set()
    assert named(edited(short, {verdict: "pass"})) == {verdict}
    with pytest.raises(ldp.InputError, match="overtyped"):
        write_pdf(short)


def test_a_worse_verdict_than_another_releases_is_said_by_verify_and_on_the_first_page(short):
    software, verdict = where(short, "xl-ldp 1", "Record"), where(short, "review", "Summary")
    assert "would be" not in verify_report(edited(short, {software: "xl-ldp 9.0.0, Linux"})).note
    outcome = verify_report(edited(short, {verdict: "pass"}))
    assert outcome.differences == []
    for text in (outcome.note, printed.pages(write_pdf(short).path)[0]):
        assert re.search("stored verdict is pass.* would be review. .*only 2 observed", text)


def test_the_pdf_says_which_texts_the_digest_does_not_cover(short):
    book = openpyxl.load_workbook(short)
    ((title, cell),) = book.defined_names["ldp_definition"].destinations
    text = printed.text(write_pdf(edited(short, {f"{title}!{cell}": "180 days"})).path)
    assert re.search("the digest does not cover them.* Default definition 180 days", text)
    outside = text.partition("The digest does not cover ")[2]
    assert all(words in outside for words in ("Default definition", "Reviewed by", "Review of"))


@pytest.mark.parametrize("address", ["Inputs!D1048576", "Findings!Z600000", "Margins!XFD30"])
@pytest.mark.parametrize("use", [verify_report, ldp.read_histories])
def test_a_stray_cell_is_named_before_the_sheet_is_loaded(report, monkeypatch, address, use):
    edited(report, {address: "x"})
    monkeypatch.delattr("python_calamine.CalamineWorkbook")
    with pytest.raises(ldp.InputError, match=f"{address} is filled"):
        use(report)


def test_a_note_some_way_below_a_table_is_no_stray(report):
    assert verify_report(edited(report, {"Summary!B5000": "Ask Risk"})).differences == []


@pytest.mark.parametrize("share", [0.01, 0.5, 0.999])
@pytest.mark.parametrize("use", [verify_report, write_pdf, ldp.read_histories])
def test_a_report_that_was_cut_short_is_called_damaged(report, share, use):
    whole = report.read_bytes()
    report.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(ldp.InputError, match=r"report\.xlsx: .* is damaged"):
        use(report)


def test_an_empty_file_is_damaged_but_another_workbook_is_not(tmp_path):
    (path := tmp_path / "book.xlsx").touch()
    with pytest.raises(ldp.InputError, match="is damaged"):
        verify_report(path)
    openpyxl.Workbook().save(path)
    with pytest.raises(ldp.InputError, match="not an xl-ldp workbook"):
        verify_report(path)
