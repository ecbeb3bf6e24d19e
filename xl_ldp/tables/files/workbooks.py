"""The stored values of xlsx, xlsm, xls, xlsb and ods workbooks, by calamine.

It would load a sheet of any size, and sees no hidden rows, formats or formulas. So all but xlsb
are scanned first.
"""

import io
import zipfile
from collections.abc import Callable, Collection
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits, ods, xls, xlsx
from xl_ldp.tables.sheet import UNCALCULATED, Scan, Sheet, error_fault

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_workbook(data: bytes, wanted: Collection[str]) -> list[Sheet]:
    """These sheets of an xl-ldp workbook."""
    return read_sheets(data, lambda name, is_visible: name in wanted, wanted)[0]


def read_sheets(
    data: bytes, is_chosen: Callable[[str, bool], bool], own: Collection[str] = ()
) -> tuple[list[Sheet], list[str]]:
    """Each from A1, and notes. `is_chosen` gets a sheet's name, and whether it is visible."""
    import python_calamine as calamine

    try:
        if not data.startswith(b"PK"):  # calamine tells a file with a password from an xls
            calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        scans, sheets, cells = _scans(data, own), [], 0
        notes = [] if scans else ["Hidden or filtered rows, if there are any, were read too."]
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        for meta in book.sheets_metadata:
            if not is_chosen(meta.name, meta.visible == calamine.SheetVisibleEnum.Visible):
                notes.append(f"Passed over the hidden sheet {meta.name!r}.")
            elif meta.typ == calamine.SheetTypeEnum.WorkSheet:
                stored = book.get_sheet_by_name(meta.name, load_merged_cells=False)
                height, width = (index + 1 for index in stored.end or (0, 0))
                limits.check_area(height, width)
                limits.check_cells((cells := cells + height * width) // 4)
                rows = stored.to_python(skip_empty_area=False, preserve_errors=True)
                sheets.append(_sheet(meta.name, rows, scans.get(meta.name, Scan())))
        return sheets, notes
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except calamine.PasswordError:
        raise InputError("It has a password. Remove that in Excel, and save it again.") from None
    except BaseException as error:  # a damaged file fails in many ways, Rust panics among them
        raise InputError(
            f"It cannot be opened as a workbook ({str(error)[:80]}). Open it in Excel, and save it "
            "again as xlsx."
        ) from None


def _scans(data: bytes, own: Collection[str]) -> dict[str, Scan]:
    if not data.startswith(b"PK"):
        return xls.scan(data)
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, " unpacked")
        return ods.scan(package) if "content.xml" in package.namelist() else xlsx.scan(package, own)


def _sheet(name: str, rows: list[list[Any]], scan: Scan) -> Sheet:
    from python_calamine import CellError

    for row in (row for row in rows if CellError in map(type, row)):
        row[:] = [error_fault(cell.value) if type(cell) is CellError else cell for cell in row]
    for index, column in scan.uncalculated:
        rows.extend([] for _ in range(index + 1 - len(rows)))
        rows[index].extend([None] * (column + 1 - len(rows[index])))
        rows[index][column] = UNCALCULATED
    return Sheet(rows, name, hidden=scan.hidden, percents=scan.percents)
