"""What `verify` must catch, and what it must let pass."""

import openpyxl
import pytest

import xl_ldp as ldp
from xl_ldp.documents.writing import write_pdf
from xl_ldp.workbook.verify import verify_report


def edited(path, **by_address):
    """As a script saves it, without the values of its formulas."""
    book = openpyxl.load_workbook(path)
    for address, value in by_address.items():
        title, _, cell = address.partition("!")
        book[title][cell] = value
    book.save(path)
    return path


@pytest.mark.parametrize("address", ["Inputs!D1048576", "Findings!Z600000"])
@pytest.mark.parametrize("use", [verify_report, ldp.read_histories])
def test_a_stray_cell_is_named_before_the_sheet_is_loaded(report, monkeypatch, address, use):
    edited(report, **{address: "x"})
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(ldp.InputError, match=f"{address} is filled"):
        use(report)


def test_a_note_some_way_below_a_table_is_no_stray(report):
    assert verify_report(edited(report, **{"Summary!B5000": "Ask Risk"})).differences == []


@pytest.mark.parametrize("share", [0.01, 0.5, 0.999])
@pytest.mark.parametrize("use", [verify_report, write_pdf, ldp.read_histories])
def test_a_report_that_was_cut_short_is_called_damaged(report, share, use):
    whole = report.read_bytes()
    report.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(ldp.InputError, match=r"report\.xlsx: .* is damaged"):
        use(report)
