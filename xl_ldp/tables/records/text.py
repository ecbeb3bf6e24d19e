"""Delimited text, in the encoding and with the separator that it was saved with."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files.limits import check_cells
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.headings import heading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp850", "mac_roman", "cp1250")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")  # no Latin word has so many accents in a row
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_DELIMITERS = "\t;|, "  # a tie goes to the earlier, as commas and spaces also occur in numbers


def read_text(data: bytes, encoding: str | None = None) -> tuple[Sheet, list[str]]:
    encoding, notes = find_encoding(data, encoding)
    text = data.decode(encoding, "replace").rstrip("\0")
    if "\0" in text:
        raise InputError("It is neither text nor a workbook. Save it as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?\s*?(\r\n?|\n)', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _regularity(text, d))
    rows, cells = [], 0
    try:
        for row in _split(text, delimiter):
            rows.append(row or ())
            cells += len(row) or 1
            check_cells(cells)
    except csv.Error as error:
        raise InputError(
            f"Line {len(rows) + 1} cannot be split into cells ({error}). Check its quotes."
        ) from None
    quoted = bool(re.match(r'"[^\r\n]*"(\r\n?|\n)"', text))
    if (quoted or delimiter != ",") and _has_row_names(rows, quoted):  # else "1,200" looks the same
        rows[0] = ["", *rows[0]]
        notes.append("Took the first column for row names, since there is one heading too few.")
    return Sheet(rows, top=int(bool(declared)), delimiter=delimiter), notes


def _has_row_names(rows: Sequence[Sequence[str]], quoted: bool) -> bool:
    """R writes each row's name or number before it, and gives that column no heading."""
    body = [row for row in rows[1:] if row]
    return len(body) > 2 * (not quoted) and all(
        len(row) == len(rows[0]) + 1 and (quoted or row[0] == str(number)) and row[-1].strip()
        for number, row in enumerate(body, start=1)
    )


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = (line.strip(" ") for line in io.StringIO(text, newline=None))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        # An unclosed quote would swallow the following years without a sign.
        if any(
            cell.count("\n") and re.search(rf"\d{re.escape(delimiter)}\s*\d.*\n", cell)
            for cell in row
        ):
            raise csv.Error("a quote is not closed")
        yield row


def _regularity(text: str, delimiter: str) -> float:
    """How many of the first lines with digits split into the same number of cells."""
    try:
        rows = list(islice(_split(text[:100_000], delimiter), 200))
    except csv.Error:
        return 0.5
    widths = Counter(len(row) for row in rows if len(row) > 1 and re.search(r"\d", "".join(row)))
    roles = [{heading(cell.strip() or None).role for cell in row} - {"other"} for row in rows]
    headings = (upper | lower for upper, lower in pairwise([*roles, set()]) if len(upper) > 1)
    headed = max((len(found) for found in headings if {"n", "k"} <= found), default=0)
    if delimiter == " ":
        return 0.4 * bool(widths)
    return max(widths.values(), default=0) + 1000 * headed


def find_encoding(data: bytes, given: str | None = None) -> tuple[str, list[str]]:
    """A byte-order mark beats the one that is `given`. A code page comes with a note."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            remedy = "Correct the plan's encoding" if given else "Save it again as CSV"
            raise InputError(f"It is not valid {encoding} text. {remedy}.") from None
        page = _code_page(data)
        return page, [
            f"The file is not Unicode, and was read in the code page {page}. If names look "
            "wrong, save it as CSV UTF-8, or give its encoding in a plan."
        ]
    return encoding or "utf-8", []


def _code_page(data: bytes) -> str:
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * damaged:
        line = len(text[: text.index("\ufffd") + 1].splitlines())
        raise InputError(  # a damaged name would split its portfolio's history in two
            f"Line {line} has a byte that is not valid UTF-8. Retype that line, and save the "
            "file as CSV UTF-8."
        ) from None
    if _OTHER_SCRIPT.search(data):
        from charset_normalizer import from_bytes

        if likeliest := from_bytes(data, cp_isolation=_OTHER_SCRIPTS).best():
            return likeliest.encoding
    head = data[:2000]
    return max(_CODE_PAGES, key=lambda page: _known_headings(head.decode(page, "replace")))


def _known_headings(text: str) -> int:
    cells = re.split(r'[\t;|,\r\n"]+', text)
    return sum(heading(cell.strip() or None).role != "other" for cell in cells)


def whole_lines(head: bytes) -> bytes:
    """The start of a file, without the line that is cut off."""
    encoding = "latin-1"  # as good as any other that has no zero bytes
    if b"\0" in head[:2000]:
        encoding = find_encoding(head[:16])[0]
    text = head.decode(encoding, "ignore")
    return head[: len(text[: max(text.rfind("\n"), text.rfind("\r")) + 1].encode(encoding))]
