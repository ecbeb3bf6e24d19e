"""The cells behind a workbook's defined names, whether a file or Excel gave them."""

import datetime
import io
import re
import zipfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from xml.etree import ElementTree

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits, workbooks
from xl_ldp.tables.sheet import Fault, Grid, Sheet, column_number, tidy
from xl_ldp.tables.words.dates import EXCEL_EPOCH
from xl_ldp.workbook.blocks import Place, Value

_REFERENCE = re.compile(r"'?(.+?)'?!\$([A-Z]+)\$(\d+)(?::\$([A-Z]+)\$(\d+))?")


@dataclass(frozen=True)
class Named:
    """The cells of a defined name."""

    place: Place
    rows: Grid

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet(self.rows, self.place.sheet, self.place.row, self.place.column)

    def value(self, row: int = 0, column: int = 0) -> Value:
        """As Excel's Value2 gives it, whichever route read the cell."""
        rows = self.rows
        value = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
        if value is None or isinstance(value, (float, int)):
            return value
        if (tidied := tidy(value)) is None:
            return None
        if isinstance(tidied, Fault):
            raise InputError(f"{self.sheet.place(row, column)} holds {tidied.description}.")
        if isinstance(value, datetime.date):
            moment = datetime.datetime(*value.timetuple()[:6])
            return (moment - EXCEL_EPOCH) / datetime.timedelta(days=1)
        return str(value)

    def row(self, row: int, width: int | None = None) -> list[Value]:
        cells = enumerate(self.rows[row][:width])
        return [cell if type(cell) is float else self.value(row, at) for at, cell in cells]

    @cached_property
    def grid(self) -> Sequence[Sequence[Value]]:
        """As wide as the header, and without the empty rows at the end."""
        width = max((i + 1 for i, v in enumerate(self.sheet.row(0)) if v is not None), default=0)
        rows = [self.row(row, width) for row in range(len(self.rows))]
        while len(rows) > 1 and all(value is None for value in rows[-1]):
            rows.pop()
        return [row + [None] * (width - len(row)) for row in rows] or [[]]

    def by_label(self, column: int = 1) -> dict[Value, Value]:
        """One column's cells, by those of the first."""
        return {self.value(row): self.value(row, column) for row in range(len(self.rows))}


def read_names(data: bytes, wanted: Collection[str]) -> dict[str, Named]:
    """Empty unless the file is an xlsx or xlsm with these names."""
    areas = {name: area for name, area in _areas(data).items() if name in wanted}
    if not areas:
        return {}
    titles = {place.sheet for place, _, _ in areas.values()}
    sheets = {sheet.name: sheet.rows for sheet in workbooks.read_workbook(data, titles)}
    return {
        name: Named(place, [row[place.column : right] for row in rows[place.row : bottom]])
        for name, (place, bottom, right) in areas.items()
        if (rows := sheets.get(place.sheet)) is not None
    }


def places_of_names(data: bytes) -> dict[str, Place]:
    """Of xl-ldp's own names."""
    return {name: place for name, (place, _, _) in _areas(data).items() if name.startswith("ldp_")}


def _areas(data: bytes) -> dict[str, tuple[Place, int, int]]:
    """Each name's first cell, and the row and column just past its last."""
    areas = {}
    for name, text in defined_names(data).items():
        if match := _REFERENCE.fullmatch(text):
            title, left, top, right, bottom = match.groups()
            place = Place(title.replace("''", "'"), int(top) - 1, column_number(left))
            areas[name] = place, int(bottom or top), column_number(right or left) + 1
    return areas


def defined_names(data: bytes) -> dict[str, str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            size = package.getinfo("xl/workbook.xml").file_size
            limits.check_bytes(size, limits.MAX_FILE_BYTES, " for its list of sheets")
            root = ElementTree.fromstring(package.read("xl/workbook.xml"))
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in many ways
        if data.startswith(b"PK\x03\x04") and not isinstance(error, KeyError):
            raise InputError(
                "It cannot be opened as a workbook: it is damaged, as when a copy or a download is "
                "cut short. Copy it again from where it came from, or restore it from a backup."
            ) from None
        return {}  # it is no xlsx
    return {
        element.get("name", ""): element.text or ""
        for element in root.iterfind(".//{*}definedName")
        if element.get("localSheetId") is None  # a copied sheet repeats the names as its own
    }
