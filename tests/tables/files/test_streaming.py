"""A long text file goes through pandas, and must give the cells that were written."""

import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from xl_ldp import Plan
from xl_ldp.tables.files import streaming, text
from xl_ldp.tables.files.loading import load
from xl_ldp.tables.sheet import tidy

CELLS = st.sampled_from(
    ["007", "7", "7.0", " A", "A ", "", "NA", "nan", "#N/A", "Müller", 'a "b"', "x;y", "two\nlines"]
) | st.text("0123456789abé", min_size=5, max_size=40)


def test_cells_and_lines_are_those_that_were_written(monkeypatch):
    monkeypatch.setattr(text, "_FIRST_CELLS", 150)
    monkeypatch.setattr(streaming, "_CELLS_AT_ONCE", 90)
    first = [[f"c{number}", "2020-12-31", "A"] for number in range(60)]

    @given(st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=30))
    def check(more):
        file, lines = io.StringIO(), []
        file.write("sep=;\nobligor;date;rating\n")
        for row in first + more:
            lines.append(f"line {file.getvalue().count(chr(10)) + 1}")
            csv.writer(file, delimiter=";", lineterminator="\n").writerow(row)
        source = load(io.BytesIO(file.getvalue().encode()), "book.csv", Plan())
        (sheet,) = source.sheets
        columns, rows = source.columns(sheet, 1, [0, 1, 2], 3, lambda done: None)
        assert len(sheet.rows) < len(first) and [*map(sheet.line, rows)] == lines
        for position, column in columns.items():
            assert column.cells() == [tidy(row[position]) for row in first + more]
            assert len({*column.values}) == len(column.values)

    check()
