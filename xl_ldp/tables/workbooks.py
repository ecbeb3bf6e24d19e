"""The stored values of xlsx, xlsm, xls, xlsb and ods workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import limits
from xl_ldp.tables.sheet import UNCALCULATED, Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FORMULA_OR_ERROR = re.compile(rb'<(?:\w+:)?f[ >/]| t="e"')


def read_workbook(data: bytes, wanted: Callable[[str], bool] = lambda name: True) -> list[Sheet]:
    """The visible sheets that are `wanted`, each from A1."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        has_formulas = data.startswith(b"PK") and inspect_package(data)
        book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
        for meta in book.sheets_metadata:
            shown = meta.visible == SheetVisibleEnum.Visible
            if shown and meta.typ == SheetTypeEnum.WorkSheet and wanted(meta.name):
                stored = book.get_sheet_by_name(meta.name)
                rows, columns = (index + 1 for index in stored.end or (0, 0))
                limits.check_area(rows, columns)
                limits.check_cells((cells := cells + rows * columns) // 4)
                sheets.append(Sheet(stored.to_python(skip_empty_area=False), meta.name))
        return _mark_faults(data, sheets) if has_formulas else sheets
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file fails in many ways, Rust panics among them
        raise InputError(
            f"It cannot be opened as a workbook ({str(error)[:80]}). If it has a password, remove "
            "it; else open it in Excel and save it again."
        ) from None


def inspect_package(data: bytes) -> bool:
    """Checks the limits before anything is loaded, and tells if any cell is a formula or error."""
    has_formulas, cells = False, 0
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
        limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, " unpacked")
        for name in package.namelist():
            if not re.search(r"worksheets/[^/]*\.xml$", name):
                continue
            rows, letters = 0, {b"A"}
            for chunk in _chunks(package, name):
                has_formulas = has_formulas or bool(_FORMULA_OR_ERROR.search(chunk))
                if filled := _FILLED_CELL.findall(chunk):
                    limits.check_cells(cells := cells + len(filled))
                    rows = max(rows, int(filled[-1][1]))
                    letters.update(column for column, _ in filled)
            widest = max(letters, key=lambda column: (len(column), column))
            limits.check_area(rows, sum((c - 64) * 26**i for i, c in enumerate(widest[::-1])))
    return has_formulas


def _chunks(package: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with package.open(name) as part:
        rest = b""
        while block := part.read(2**22):
            chunk, end, rest = (rest + block).rpartition(b">")
            rest = rest[-1000:]
            yield chunk + end


def _mark_faults(data: bytes, sheets: list[Sheet]) -> list[Sheet]:
    """The fast reader shows errors and uncalculated formulas as blanks, which would pass."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        typed, stored = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            for values in (False, True)
        )
        never_calculated = _asks_for_calculation(data)
        marked = []
        for sheet in sheets:
            rows, formulas = [list(row) for row in sheet.rows], []
            for book in (typed, stored):
                book[sheet.name].reset_dimensions()
            for pair in zip(typed[sheet.name].rows, stored[sheet.name].rows, strict=True):
                for entered, result in zip(*pair, strict=True):
                    if result.data_type == "e":
                        _put(rows, result.row, result.column, result.value)
                    elif entered.data_type == "f":
                        formulas.append((entered.row, entered.column, result))
            # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
            zeros = never_calculated and all(result.value == 0 for *_, result in formulas)
            for row, column, result in formulas:
                if zeros or (result.value is None and result.data_type not in ("s", "str")):
                    _put(rows, row, column, UNCALCULATED)
            marked.append(replace(sheet, rows=rows))
    return marked


def _asks_for_calculation(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        name = "xl/workbook.xml"
        return name in package.namelist() and b'fullCalcOnLoad="1"' in package.read(name)


def _put(rows: list[list[object]], row: int, column: int, value: object) -> None:
    rows.extend([] for _ in range(row - len(rows)))
    rows[row - 1].extend([None] * (column - len(rows[row - 1])))
    rows[row - 1][column - 1] = value
