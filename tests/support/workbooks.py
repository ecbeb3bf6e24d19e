import io
import re
import zipfile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook.loading import entered, read_input
from xl_ldp.workbook.names import read_names


def inputs_in(path):
    """Those of a workbook, or of a data file."""
    return entered(read_input(path, Plan()))[0]


def cells(path, values=True):
    """Every filled cell, by address."""
    return {
        f"{sheet.title}!{cell.coordinate}": cell.value
        for sheet in openpyxl.load_workbook(path, data_only=values)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def cell_of(path, table, key, row=1):
    """The address of a table's cell. The header is row 0."""
    place = read_names(path.read_bytes(), [table.name])[table.name].place
    return f"{place.sheet}!{place.address(row, table.position(key))}"


def assert_same(found, wanted, rel):
    assert sorted(found.keys() ^ wanted.keys()) == []
    for address, value in wanted.items():
        expected = value if isinstance(value, str) else pytest.approx(value, rel=rel)
        assert found[address] == expected, address


def alter(path, address, number):
    """Changes one cell and nothing else, not even what formulas have stored."""
    title, _, cell = address.partition("!")
    titles = CalamineWorkbook.from_path(path).sheet_names
    part = f"xl/worksheets/sheet{titles.index(title) + 1}.xml"
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == part:
                found = rf'<c r="{cell}"[^>]*?(/>|>.*?</c>)'.encode()
                content, count = re.subn(
                    found, f'<c r="{cell}"><v>{number}</v></c>'.encode(), content
                )
                assert count == 1
            new.writestr(name, content)
