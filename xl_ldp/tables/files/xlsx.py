"""What the XML of an xlsx or xlsm shows beside its values. openpyxl is far slower to tell."""

import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from xl_ldp.estimation.errors import RangeError
from xl_ldp.tables.files import limits
from xl_ldp.tables.sheet import Scan, column_number

_PLACE = r'[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!/)>'  # the rest of a filled cell's tag
_FILLED = re.compile(rf"<(?:\w+:)?c{_PLACE}".encode())
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]*? hidden="(?:1|true)")[^>]*? r="(\d+)"')
_FORMULA = re.compile(  # its place, its type, and its stored value
    rf'<(?:\w+:)?c(?=(?:[^>]*? t="(\w+)")?){_PLACE}\s*<(?:\w+:)?f\b[^>]*(?:(?<=/)>|>[^<]*<[^>]*>)'
    r"\s*(?:<(?:\w+:)?v\b[^>]*(?<!/)>([^<]*))?".encode()
)
_MAY_CALCULATE = re.compile(rb"f[ >/]")  # a far quicker search
_REPORT_ALLOWANCE = 4  # a report's results outnumber its inputs


def scan(package: zipfile.ZipFile, own: Collection[str]) -> dict[str, Scan]:
    """By sheet. Of an xl-ldp workbook, only the `own` sheets are read, for their formulas."""
    paths = {PurePosixPath(path).name: path for path in package.namelist() if "sheets/" in path}
    percent, found, cells = _percent_cells(package), {}, 0
    for title, part in sheet_parts(package):
        if part not in paths or (own and title not in own):
            continue
        hidden, percents = set[int](), set[tuple[int, int]]()
        formulas: list[tuple[bytes, ...]] = []
        height, width = 0, 1
        for chunk in _chunks(package, paths[part]):
            if filled := _FILLED.findall(chunk):
                cells += len(filled)
                limits.check_cells(cells // _REPORT_ALLOWANCE if own else cells)
                if own:
                    _refuse_strays(title, height, filled)
                letters = {column.decode() for column, _ in filled}
                height, width = int(filled[-1][1]), max(width, 1 + max(map(column_number, letters)))
                limits.check_area(height, width)
            if not own:
                hidden.update(int(row) - 1 for row in _HIDDEN_ROW.findall(chunk))
                percents.update(_place(*at) for at in (percent.findall(chunk) if percent else ()))
            formulas += _FORMULA.findall(
                b"".join(filter(_MAY_CALCULATE.search, chunk.split(b"row>")))
            )
        found[title] = Scan(_uncalculated(package, formulas), hidden, percents)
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
    limits.check_bytes(package.getinfo(part).file_size, how=f" for {part}")
    return ElementTree.fromstring(package.read(part)).findall(path)


def shows_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def _percent_cells(package: zipfile.ZipFile) -> re.Pattern[bytes] | None:
    """Matches the cells whose style shows a fraction as a percentage."""
    formats = {"9", "10"} | {  # those two are built in
        code.get("numFmtId", "")
        for code in _elements(package, "xl/styles.xml", "{*}numFmts/{*}numFmt")
        if shows_percent(code.get("formatCode", ""))
    }
    every = _elements(package, "xl/styles.xml", "{*}cellXfs/{*}xf")
    styles = "|".join(str(i) for i, style in enumerate(every) if style.get("numFmtId") in formats)
    pattern = rf'<(?:\w+:)?c(?=[^>]*? s="(?:{styles})"){_PLACE}'
    return re.compile(pattern.encode()) if styles else None


def _chunks(package: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """Of whole rows."""
    with package.open(path) as part:
        rest = b""
        while block := part.read(2**22):
            chunk, end, rest = (rest + block).rpartition(b"row>")
            rest = rest[-(2**22) :]
            yield chunk + end


def _place(letters: bytes, digits: bytes) -> tuple[int, int]:
    return int(digits) - 1, column_number(letters.decode())


def _refuse_strays(title: str, last_row: int, filled: Iterable[tuple[bytes, bytes]]) -> None:
    """To load all the empty cells before such a one would take half a minute."""
    for letters, digits in filled:
        row = int(digits)
        if row - last_row > limits.MAX_EMPTY_ROWS or len(letters) > len("ZZ"):
            raise RangeError(
                f"{title}!{letters.decode()}{row} is filled, and lies far from the other cells. "
                "Delete it, or move it next to them."
            )
        last_row = row


def _uncalculated(
    package: zipfile.ZipFile, formulas: Collection[tuple[bytes, ...]]
) -> list[tuple[int, int]]:
    """Some libraries store nothing for a formula. Others store 0, and ask Excel to calculate."""
    zeros = formulas and all(value == b"0" for kind, *_, value in formulas if kind != b"e")
    stale = zeros and b'fullCalcOnLoad="1"' in package.read("xl/workbook.xml")
    return [
        _place(letters, digits)
        for kind, letters, digits, value in formulas
        if kind != b"e" and (stale or not (value or kind in (b"s", b"str", b"inlineStr")))
    ]
