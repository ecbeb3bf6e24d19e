"""Delimited text, in the encoding and with the separator that it was saved with."""

import codecs
import csv
import hashlib
import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, TextIO

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits
from xl_ldp.tables.files.source import Coded, Progress, Source
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import Column

_BLOCK = 2**22  # bytes
_FIRST_CELLS = 20_000  # enough to tell records from counts
_SNIFFED = 8000  # characters
# What Excel and the programs around it save in. Rarer ones would win on short texts by chance.
_LATIN = ("cp1252", "cp1250", "cp1254", "cp850", "mac_roman")
_OTHERS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}")  # few Latin words have so many accents in a row
_BESIDE_A_NUMBER = re.compile(r'\d[" ]*[\t;|,]|[\t;|,][" ]*\d')


def find_encoding(data: bytes, given: str | None = None) -> str:
    """A byte-order mark beats the one that is `given`.

    A few stray bytes leave it UTF-8: in a code page, they would garble every other name.
    """
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if given and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return given
    text = data.decode("utf-8", "replace")
    accented = len(text) - len(text.encode("ascii", "ignore"))
    is_wide = b"\0" in data[:2000].rstrip(b"\0")
    if not is_wide and 2 * text.count("\ufffd") < max(accented, 1):
        return "utf-8"

    import chardet

    if is_wide:
        found = chardet.detect(data[:2000])["encoding"]
    else:
        lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
        pages = _LATIN + _OTHERS if _OTHER_SCRIPT.search(lines) else _LATIN
        found = chardet.detect(lines, include_encodings=pages)["encoding"]
    return codecs.lookup(found or "cp1252").name


class TextFile(Source):
    def __init__(self, file: BinaryIO, name: str, encoding: str | None) -> None:
        super().__init__(name, [])
        self._file, self._size = file, file.seek(0, io.SEEK_END)
        limits.check_records(size=self._size)
        telling = (block for block in self._blocks() if not block.isascii() or b"\0" in block)
        self._encoding, self._errors = find_encoding(next(telling, b""), encoding), "strict"
        if not encoding and not self._encoding.startswith("utf"):
            # The few bytes that a code page lacks must still tell names apart.
            self.code_page, self._errors = self._encoding, "backslashreplace"
            self.notes.append(
                f"The file is not Unicode, and was read in the code page {self._encoding}. If "
                "names look wrong, save it as CSV UTF-8, or give its encoding in a plan."
            )
        self._survey("Correct the plan's encoding" if encoding else "Retype that line")
        with self._text() as text:
            start = text.read(_SNIFFED).rstrip("\0")
        declared = re.match(r'"?sep=(.)"?\s*?\n', start)
        self._top = int(declared is not None)
        self._delimiter = declared[1] if declared else _separator(start)
        self._is_quoted = re.match(r'"[^\n]*"\n"', start) is not None
        self.sheets = [self._read(_FIRST_CELLS)]

    def _blocks(self) -> Iterator[bytes]:
        self._file.seek(0)
        return iter(lambda: self._file.read(_BLOCK) + self._file.readline(_BLOCK), b"")

    def _survey(self, remedy: str) -> None:
        """One pass takes the hash, counts the lines, and checks that all of them are text."""
        decoder = codecs.getincrementaldecoder(self._encoding)(self._errors)
        self._lines, digest, text = 0, hashlib.sha256(), ""
        for block in self._blocks():
            digest.update(block)
            try:
                text = decoder.decode(block)
            except UnicodeDecodeError as error:
                line = self._lines + len(error.object[: error.start + 1].splitlines())
                raise InputError(
                    f"Line {line} has a byte that is not valid {self._encoding}. {remedy}, or save "
                    "the file as CSV UTF-8."
                ) from None
            if "\0" in (text.rstrip("\0") or text):
                limits.check_bytes(0 if self._lines else self._size)
                raise InputError("It is neither text nor a workbook. Save it as CSV or xlsx.")
            self._lines += text.count("\n") or text.count("\r")
        self._lines += text.rstrip("\0")[-1:] not in "\r\n"
        self.sha256 = digest.hexdigest()

    @contextmanager
    def _text(self, skipped_lines: int = 0) -> Iterator[TextIO]:
        self._file.seek(0)
        text = io.TextIOWrapper(self._file, self._encoding, self._errors)
        try:
            for _ in range(skipped_lines):
                text.readline()
            yield text
        finally:
            text.detach()

    def _rows(self, text: TextIO) -> Iterator[tuple[int, list[str]]]:
        """Each with the line that it starts on, as a sheet counts its rows."""
        lines = (line.strip(" \0") for line in text)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        line = width = 0
        try:
            for row in reader:
                if reader.line_num > line + 1 and _swallows_rows(row, self._delimiter, width):
                    raise csv.Error
                yield line, row
                line, width = reader.line_num, len(row)
        except csv.Error:
            raise InputError(
                f"Line {self._top + line + 1} has a quote that is not closed. Close or remove it."
            ) from None

    def _read(self, most_cells: int) -> Sheet:
        rows, cells, self._starts = [], 0, []
        with self._text(self._top) as text:
            for line, row in self._rows(text):
                rows.append(row)
                self._starts.append(line)
                if (cells := cells + (len(row) or 1)) > most_cells:
                    break
        self._cells = cells
        # With commas and no quotes, "1,200" would look the same.
        if (self._is_quoted or self._delimiter != ",") and _has_row_names(rows, self._is_quoted):
            rows[0] = ["", *rows[0]]
            note = "Took the first column for row names, since there is one heading too few."
            self.notes = [*dict.fromkeys([*self.notes, note])]
        return Sheet(rows, top=self._top, delimiter=self._delimiter)

    def whole(self, sheet: Sheet) -> Sheet:
        limits.check_bytes(self._size)
        if self._cells > _FIRST_CELLS:
            limits.check_cells(self._lines)
            sheet = self._read(limits.MAX_CELLS)
            limits.check_cells(self._cells)
        return sheet

    def columns(
        self, sheet: Sheet, first_row: int, wanted: Collection[int], width: int, progress: Progress
    ) -> Coded:
        above = self._starts[first_row] if first_row < len(self._starts) else self._lines
        limits.check_records(rows=self._lines - self._top - above)
        if self._cells <= _FIRST_CELLS:
            columns, _ = super().columns(sheet, first_row, [*wanted, width], width, progress)
            lines = np.array(self._starts[first_row:], np.int32)
        else:
            columns, lines = self._streamed(first_row, wanted, width, progress)
        if (longer := ~columns.pop(width).blank()).any():
            raise _too_many_cells(self._top + lines[longer.argmax()] + 1)
        return columns, lines

    def _streamed(
        self, first_row: int, wanted: Collection[int], width: int, progress: Progress
    ) -> Coded:
        from pandas.errors import ParserError

        from xl_ldp.tables.files.streaming import read_csv, shapes_of

        above, lines = self._starts[first_row], self._lines - self._top
        shapes = shapes_of(self.sheets[0].rows[first_row:], [*wanted, width])

        def read() -> dict[int, Column]:
            with self._text(self._top + above) as text:
                columns = read_csv(text, self._delimiter, shapes, advance, self.uncoded)
            return columns or read()

        def advance() -> None:
            progress(self._file.tell() / self._size)

        try:
            columns = read()
        except ParserError as error:  # pandas reports whatever stops it as a fault of the text
            if "Calling read" in str(error):
                raise KeyboardInterrupt from None
            self._line_numbers(first_row, width)
            raise InputError("Its lines cannot be split. Export it again as CSV.") from None
        if above + len(columns[width].codes) == lines:
            return columns, np.arange(above, lines, dtype=np.int32)
        return columns, np.array(self._line_numbers(first_row, width), np.int32)

    def _line_numbers(self, first_row: int, width: int) -> list[int]:
        """The slow way, where a quoted cell spans lines or a line is damaged."""
        lines: list[int] = []
        with self._text(self._top) as text:
            for line, row in self._rows(text):
                if len(lines) >= first_row and (any(row[width:]) or len(row) > width + 1):
                    raise _too_many_cells(self._top + line + 1)
                lines.append(line)
        return lines[first_row:]


def _separator(start: str) -> str:
    """Titles and notes would mislead the sniffer, and spaces would win wherever there are words."""
    lines = start.split("\n")[: -1 if len(start) == _SNIFFED else None]
    sample = "\n".join([*filter(_BESIDE_A_NUMBER.search, lines)] or lines)
    present = [separator for separator in "\t;|," if separator in sample]
    if len(present) > 1:
        import clevercsv  # which takes longer to load than most files to read

        dialect = clevercsv.Sniffer().sniff(sample, delimiters=[*"\t;|,"])
        if dialect and dialect.delimiter:
            return str(dialect.delimiter)
    return max(present, key=sample.count, default=" ")


def _swallows_rows(row: Sequence[str], delimiter: str, width: int) -> bool:
    """An unclosed quote takes in the lines after it. `width` is that of the row above."""
    lines = [line for cell in row if "\n" in cell for line in cell.split("\n")[:-1]]
    return any(
        re.search(rf"\d{re.escape(delimiter)}\s*\d", line)
        or (width > 2 and line.count(delimiter) == width - 1 and re.search(r"\d", line))
        for line in lines
    )


def _has_row_names(rows: Sequence[Sequence[str]], quoted: bool) -> bool:
    """R writes each row's name or number before it, and gives that column no heading."""
    body = [row for row in rows[1:] if row]
    return len(body) > 2 * (not quoted) and all(
        len(row) == len(rows[0]) + 1 and (quoted or row[0] == str(number)) and row[-1].strip()
        for number, row in enumerate(body, start=1)
    )


def _too_many_cells(line: int) -> InputError:
    return InputError(
        f"Line {line} has more cells than there are headings. Put quotes around a cell that holds "
        "the separator."
    )
