"""ods, in which one element may stand for any number of rows or cells."""

import zipfile
from itertools import product
from xml.etree import ElementTree

from xl_ldp.tables.files import limits
from xl_ldp.tables.sheet import Scan

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def scan(package: zipfile.ZipFile) -> dict[str, Scan]:
    found: dict[str, Scan] = {}
    hidden, percents, top, width = set[int](), set[tuple[int, int]](), 0, 0
    with package.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = Scan((), hidden, percents)
                hidden, percents, top, width = set(), set(), 0, 0
            elif element.tag == f"{_TABLE}table-row":
                rows, columns = _span(element, "rows", top), range(0)
                for cell in element:
                    columns = _span(cell, "columns", columns.stop)
                    if _VALUE_TYPE in cell.attrib:
                        limits.check_area(rows.stop, width := max(width, columns.stop))
                        if element.get(f"{_TABLE}visibility", "visible") != "visible":
                            hidden.update(rows)
                    if cell.get(_VALUE_TYPE) == "percentage":
                        percents.update(product(rows, columns))
                top = rows.stop
                element.clear()
    return found


def _span(element: ElementTree.Element, unit: str, start: int) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{unit}-repeated", 1)))
