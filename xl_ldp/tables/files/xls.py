"""xls, whose hidden rows and formats only xlrd gives."""

import io

from xl_ldp.tables.files.xlsx import shows_percent
from xl_ldp.tables.sheet import Scan


def scan(data: bytes) -> dict[str, Scan]:
    import xlrd

    lenient = {"ignore_workbook_corruption": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, **lenient)
    formats = {key for key, code in book.format_map.items() if shows_percent(code.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    found = {}
    for sheet in book.sheets():
        cells = ((r, c) for r in range(sheet.nrows) for c in range(sheet.row_len(r)))
        hidden = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        found[sheet.name] = Scan(
            (), hidden, {c for c in cells if sheet.cell_xf_index(*c) in styles}
        )
    return found
