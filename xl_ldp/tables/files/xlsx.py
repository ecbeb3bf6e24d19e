"""xlsx and xlsm: a quick scan of the XML, then openpyxl if there are formulas or errors."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import PurePosixPath
from typing import Any
from xml.etree import ElementTree

from xl_ldp.estimation.errors import RangeError
from xl_ldp.tables.files import limits
from xl_ldp.tables.sheet import UNCALCULATED, Faults, Scan, column_number, error_fault

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]*? hidden="(?:1|true)")[^>]*? r="(\d+)"')
_FORMULA_OR_ERROR = re.compile(rb'<(?:\w+:)?f[ >/]| t="e"')
_REPORT_ALLOWANCE = 4  # a report's results outnumber its inputs


def prescan(package: zipfile.ZipFile, data: bytes, wanted: Collection[str]) -> dict[str, Scan]:
    titles = {part: name for name, part in sheet_parts(package) if name in wanted}
    has_formulas, by_part = _scan(package, _REPORT_ALLOWANCE if wanted else 1, not wanted, titles)
    found = {name: by_part.get(part, Scan()) for name, part in sheet_parts(package)}
    for name, faults in _all_faults(package, data, wanted).items() if has_formulas else ():
        found.setdefault(name, Scan()).faults = faults
    return found


def sheet_parts(package: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the file name of its part."""
    parts = {
        link.get("Id"): PurePosixPath(link.get("Target", "")).name
        for link in _elements(package, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    }
    for sheet in _elements(package, "xl/workbook.xml", "{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        yield sheet.get("name", ""), parts.get(link, "")


def _elements(package: zipfile.ZipFile, part: str, path: str) -> list[ElementTree.Element]:
    if part not in package.namelist():
        return []
    limits.check_bytes(package.getinfo(part).file_size, limits.MAX_FILE_BYTES, f" for {part}")
    return ElementTree.fromstring(package.read(part)).findall(path)


def shows_percent(number_format: str | None) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format or "")


def _percent_cells(package: zipfile.ZipFile) -> re.Pattern[bytes] | None:
    """Matches the cells whose style shows a fraction as a percentage."""
    formats = {"9", "10"} | {  # those two are built in
        code.get("numFmtId", "")
        for code in _elements(package, "xl/styles.xml", "{*}numFmts/{*}numFmt")
        if shows_percent(code.get("formatCode", ""))
    }
    every = _elements(package, "xl/styles.xml", "{*}cellXfs/{*}xf")
    styles = "|".join(str(i) for i, style in enumerate(every) if style.get("numFmtId") in formats)
    pattern = rf'<(?:\w+:)?c(?=[^>]*? s="(?:{styles})")[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!/)>'
    return re.compile(pattern.encode()) if styles else None


def _all_faults(
    package: zipfile.ZipFile, data: bytes, wanted: Collection[str]
) -> dict[str, Faults]:
    import openpyxl

    main = "xl/workbook.xml"
    never_calculated = main in package.namelist() and b'fullCalcOnLoad="1"' in package.read(main)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        typed, stored = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            for values in (False, True)
        )
        return {
            sheet.title: _faults(sheet, stored[sheet.title], never_calculated)
            for sheet in typed.worksheets
            if (sheet.title in wanted if wanted else sheet.sheet_state == "visible")
        }


def _scan(
    package: zipfile.ZipFile, allowance: int, formats: bool, titles: Mapping[str, str]
) -> tuple[bool, dict[str, Scan]]:
    """Checks the limits, and tells if any cell is a formula or an error. `titles` are those of the
    wanted sheets, by their parts."""
    has_formulas, cells, found = False, 0, {}
    percent = _percent_cells(package) if formats else None
    for name in package.namelist():
        if not re.search(r"worksheets/[^/]*\.xml$", name):
            continue
        rows, letters, hidden, percents = 0, {b"A"}, set[int](), set[tuple[int, int]]()
        found[PurePosixPath(name).name] = Scan(hidden=hidden, percents=percents)
        for chunk in _chunks(package, name):
            has_formulas = has_formulas or bool(_FORMULA_OR_ERROR.search(chunk))
            if filled := _FILLED_CELL.findall(chunk):
                limits.check_cells((cells := cells + len(filled)) // allowance)
                if title := titles.get(PurePosixPath(name).name):
                    _refuse_strays(title, rows, filled)
                rows = max(rows, int(filled[-1][1]))
                letters.update(column for column, _ in filled)
            if b"hidden=" in chunk:
                hidden.update(int(row) - 1 for row in _HIDDEN_ROW.findall(chunk))
            for column, row in percent.findall(chunk) if percent else ():
                percents.add((int(row) - 1, column_number(column.decode())))
        limits.check_area(rows, 1 + max(column_number(column.decode()) for column in letters))
    return has_formulas, found


def _refuse_strays(title: str, last_row: int, filled: Iterable[tuple[bytes, bytes]]) -> None:
    """To load all the empty rows above such a cell would take half a minute."""
    for letters, digits in filled:
        row = int(digits)
        if row - last_row > limits.MAX_EMPTY_ROWS:
            raise RangeError(
                f"{title}!{letters.decode()}{row} is filled, and lies far below the other cells. "
                "Delete it, or move it up."
            )
        last_row = row


def _chunks(package: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with package.open(name) as part:
        rest = b""
        while block := part.read(2**22):
            chunk, end, rest = (rest + block).rpartition(b">")
            rest = rest[-1000:]
            yield chunk + end


def _faults(typed: Any, stored: Any, never_calculated: bool) -> Faults:
    faults, formulas = {}, {}
    for sheet in (typed, stored):
        sheet.reset_dimensions()
    for pair in zip(typed.rows, stored.rows, strict=True):
        for entered, result in zip(*pair, strict=True):
            if result.data_type == "e":
                faults[result.row - 1, result.column - 1] = error_fault(result.value)
            elif entered.data_type == "f":
                formulas[entered.row - 1, entered.column - 1] = result
    # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
    zeros = never_calculated and all(result.value == 0 for result in formulas.values())
    return faults | {
        place: UNCALCULATED
        for place, result in formulas.items()
        if zeros or (result.value is None and result.data_type not in ("s", "str"))
    }
