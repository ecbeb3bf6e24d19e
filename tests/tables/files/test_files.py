"""Files as people save them."""

import datetime
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.support import office
from xl_ldp import InputError, read_histories

ROWS = [
    ["Segment", "Année", "Obligors", "Defaults"],
    ["Société", 2007, 1200, 0],
    ["Société", 2008, 950, 4],
]


def assert_read(path):
    (history,) = read_histories(path)
    found = history.name, history.years, history.pool_sizes, history.defaults
    assert found == ("Société", (2007, 2008), (1200, 950), (0, 4))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"]
)
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_text(tmp_path, encoding, separator, end):
    path = tmp_path / "data.txt"
    path.write_bytes(end.join(separator.join(map(str, row)) for row in ROWS).encode(encoding))
    assert_read(path)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Spółki i samorządy", "cp1250"),
        ("Банки", "cp1251"),
        ("Größe", "cp1252"),
        ("Año", "cp1252"),
        ("Τράπεζες", "cp1253"),
        ("Bankac\u0131l\u0131k", "cp1254"),
        ("銀行", "cp932"),
        ("银行", "gbk"),
    ],
)
def test_a_code_page_is_found_from_one_name(tmp_path, name, encoding):
    (tmp_path / "data.csv").write_bytes(f"Portfolio,Year,n,k\n{name},2019,90,1".encode(encoding))
    assert read_histories(tmp_path / "data.csv")[0].name == name


@pytest.mark.parametrize("start", [b"year,n,k\n2001,10,0\n", b"\x89PNG\0\0\0", b"PK\x03\x04"])
def test_a_file_over_the_limit_is_refused_for_its_size(tmp_path, start):
    (tmp_path / "data.csv").write_bytes(start + b"2002,10,0\n" * 5_300_000)
    with pytest.raises(InputError, match="limit is 50 MB"):
        read_histories(tmp_path / "data.csv")


@pytest.mark.parametrize("separator", ";\t|")
def test_titles_and_notes_do_not_decide_the_separator(tmp_path, separator):
    titles = "Table 3: Obligors, defaults and rates, by year\nHistory of the bank, 31.12.2024\n"
    table = "Year;Obligors;Defaults\n2010;5,372;0\n2011;4,612;1\n".replace(";", separator)
    (tmp_path / "data.csv").write_text(titles + table + "Confidential, do not pass it on\n")
    assert read_histories(tmp_path / "data.csv")[0].pool_sizes == (5372, 4612)


def workbook(path, rows=ROWS):
    """On a later sheet, under a title, away from A1."""
    book = openpyxl.Workbook()
    book.active["A1"] = "Read me first"
    sheet = book.create_sheet("Data")
    sheet["B2"] = "Default history"
    for r, row in enumerate(rows, start=5):
        for c, value in enumerate(row, start=3):
            sheet.cell(r, c, value)
    book.save(path)
    return path


@pytest.mark.filterwarnings("error")
def test_xlsx_with_dates_and_numbers_as_text(tmp_path):
    rows = [ROWS[0], ["Société", datetime.date(2007, 12, 31), "1,200", "0"], ROWS[2]]
    assert_read(workbook(tmp_path / "data.xlsx", rows))


@pytest.mark.libreoffice
@pytest.mark.parametrize("kind", ["xlsm", "xls", "ods"])
def test_other_workbooks(tmp_path, kind):
    assert_read(office.convert(workbook(tmp_path / "data.xlsx"), kind))


@pytest.mark.libreoffice
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_an_error_cell_is_never_a_gap_or_a_repeated_label(tmp_path, kind):
    for column in (0, 3):
        rows = [*ROWS, ["Other", 2009, 10, 0]]
        rows[3][column] = "=1/0"
        path = office.convert(workbook(tmp_path / "data.xlsx", rows), kind)
        with pytest.raises(InputError, match=r"Data![CF]8"):
            for history in read_histories(path):
                _ = history.counts


def xlsb(path, rows):
    """Written record by record after [MS-XLSB], since no free program saves this format."""

    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<I4x", column)
        if value is ZeroDivisionError:
            return record(3, place + b"\x07")
        if isinstance(value, str):
            return record(6, place + text(value))
        return record(5, place + struct.pack("<d", value))

    def link(kind, target):
        relation = f'<Relationship Id="rId1" Type="/relationships/{kind}" Target="{target}"/>'
        return f"<Relationships>{relation}</Relationships>"

    sheet = [record(129), record(148, struct.pack("<4I", 0, 2, 0, 3)), record(145)]
    for r, row in enumerate(rows):
        sheet += [record(0, struct.pack("<I13x", r)), *(cell(*each) for each in enumerate(row))]
    listed = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data"))
    book = [record(131), record(143), listed, record(144), record(157), record(132)]
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("xl/workbook.bin", b"".join(book))
        package.writestr("xl/worksheets/sheet1.bin", b"".join([*sheet, record(146), record(130)]))
        package.writestr("xl/_rels/workbook.bin.rels", link("worksheet", "worksheets/sheet1.bin"))
        package.writestr("_rels/.rels", link("officeDocument", "xl/workbook.bin"))
    return path


def test_xlsb(tmp_path):
    assert_read(xlsb(tmp_path / "data.xlsb", ROWS))
    with pytest.raises(InputError, match="Data!A4 holds the error #DIV/0!"):
        read_histories(xlsb(tmp_path / "error.xlsb", [*ROWS, [ZeroDivisionError, 2009, 10, 0]]))


def test_formulas_with_stored_values_are_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "data.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(ROWS):
            sheet.write_row(index, 0, row)
        sheet.write_formula("A3", "=A2", None, "Société")
        sheet.write_formula("D2", "=1-1", None, 0)
        sheet.write_array_formula("D3", "{=2*2}", None, 4)
    assert_read(tmp_path / "data.xlsx")


def test_a_formula_with_no_stored_value(tmp_path):
    rows = [ROWS[0], ["Société", 2007, 1200, "=1+1"]]
    with pytest.raises(InputError, match=r"Data!F6.* no stored value"):
        read_histories(workbook(tmp_path / "none.xlsx", rows))
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:  # which stores 0 for every formula
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    with pytest.raises(InputError, match="no stored value"):
        read_histories(tmp_path / "zero.xlsx")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"PK\x03\x04 broken", r"cannot be opened as a workbook(?!.*password)"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 99)), "neither text nor a workbook"),
        ("name,n,k\nSociété,9,0\nSociété,9,0\nSoci".encode() + b"\xff,9,1", "Line 4 .* not valid"),
        (b'year,n,k\n2001,"10,0\n2002,10,0\n2003,10,0\n', "quote"),
    ],
)
def test_damaged_files(tmp_path, content, words):
    (tmp_path / "data.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"data.csv: .*{words}"):
        read_histories(tmp_path / "data.csv")


def test_a_locked_file_is_not_taken_for_a_wrong_path(tmp_path, monkeypatch):
    def locked(*arguments):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.open", locked)
    with pytest.raises(InputError, match=r"pd\.xlsx: It is locked.*open in Excel, save and close"):
        read_histories(tmp_path / "pd.xlsx")
