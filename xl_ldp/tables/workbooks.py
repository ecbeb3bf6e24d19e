"""The stored values of xlsx, xlsm, xls, xlsb and ods workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import limits
from xl_ldp.tables.sheet import UNCALCULATED, Sheet, column_number

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FORMULA_OR_ERROR = re.compile(rb'<(?:\w+:)?f[ >/]| t="e"')


def sheet_names(data: bytes) -> set[str]:
    """Empty for a file that is no workbook, or one too damaged to tell."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_unpacked(data)
        return set(CalamineWorkbook.from_filelike(io.BytesIO(data)).sheet_names)
    except Exception:
        return set()


def read_workbook(data: bytes, wanted: Collection[str] = ()) -> list[Sheet]:
    """The `wanted` sheets, or else all visible ones, each from A1."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        has_formulas = data.startswith(b"PK") and _inspect(data, 4 if wanted else 1)
        book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
        for meta in book.sheets_metadata:
            chosen = meta.name in wanted if wanted else meta.visible == SheetVisibleEnum.Visible
            if chosen and meta.typ == SheetTypeEnum.WorkSheet:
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


def _check_unpacked(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        unpacked = sum(part.file_size for part in package.infolist())
    limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, " unpacked")


def _inspect(data: bytes, allowance: int) -> bool:
    """Checks the limits before anything is loaded, and tells if any cell is a formula or error.
    A report gets an `allowance`, since its results outnumber its inputs."""
    _check_unpacked(data)
    has_formulas, cells = False, 0
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        for name in package.namelist():
            if not re.search(r"worksheets/[^/]*\.xml$", name):
                continue
            rows, letters = 0, {b"A"}
            for chunk in _chunks(package, name):
                has_formulas = has_formulas or bool(_FORMULA_OR_ERROR.search(chunk))
                if filled := _FILLED_CELL.findall(chunk):
                    limits.check_cells((cells := cells + len(filled)) // allowance)
                    rows = max(rows, int(filled[-1][1]))
                    letters.update(column for column, _ in filled)
            limits.check_area(rows, 1 + max(column_number(column.decode()) for column in letters))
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
