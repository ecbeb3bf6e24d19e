"""A text file of records to coded columns, a piece at a time.

Columns with many distinct values are read as fixed-width bytes and coded eight bytes at a time,
which is several times quicker than making a Python string for each row.
"""

import codecs
import csv
import hashlib
import io
import re
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, BinaryIO, TextIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits
from xl_ldp.tables.records.columns import Column, Ints, Rows
from xl_ldp.tables.records.shapes.found import Found
from xl_ldp.tables.records.text import find_encoding
from xl_ldp.tables.sheet import PADDING, as_label, tidy
from xl_ldp.tables.words.dates import is_date

_BLOCK = 2**22
_CELLS_AT_ONCE = 1_000_000
_WIDEST = 512  # bytes of one identifier
# Digits crowd pandas' hash table. Times an odd number they spread out, and stay distinct.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_DATES = ("date", "default_date", "end_date", "ending")
_SURVEY_SHARE = 0.1  # of the time

Progress = Callable[[float], None]
Coded = tuple[Ints, NDArray[Any]]  # each row's code, and the distinct values


class _TooNarrow(Exception):
    """A value filled its fixed width, so it may have been cut."""


class TextFile:
    """A first pass checks the limits and the encoding, and takes the SHA-256."""

    def __init__(
        self, file: BinaryIO, head: bytes, found: Found, encoding: str | None, progress: Progress
    ) -> None:
        self._file, self._found, self._progress = file, found, progress
        self._size = file.seek(0, io.SEEK_END)
        limits.check_records(size=self._size)
        self.encoding, self.notes = find_encoding(head, encoding)
        if (
            (stray := self._survey()) and head.isascii() and not encoding
        ):  # its first accent comes late
            self.encoding, self.notes = find_encoding(head + stray)
            stray = self._survey()
        if stray:
            raise InputError(
                f"After line {self._lines:,} it has a byte that is not valid {self.encoding} "
                "text. Export it again as CSV UTF-8."
            )

    @property
    def _errors(self) -> str:
        """A code page leaves a few bytes undefined, which must still tell identifiers apart."""
        return "strict" if self.encoding.startswith("utf") else "backslashreplace"

    def _survey(self) -> bytes:
        """Returns the first whole lines that cannot be decoded, if any."""
        self._file.seek(0)
        decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(self.encoding)(self._errors), True
        )
        digest, self._lines, last = hashlib.sha256(), 0, "\n"
        while block := self._file.read(_BLOCK):
            digest.update(block)
            try:
                text = decoder.decode(block, final=self._file.tell() == self._size)
            except UnicodeDecodeError as error:
                self._lines += error.object.count(b"\n", 0, error.start)
                return error.object[error.object.rfind(b"\n", 0, error.start) + 1 :]
            if "\0" in text.rstrip("\0"):
                raise InputError("It is neither text nor a workbook. Save it as CSV or xlsx.")
            self._lines, last = self._lines + text.count("\n"), text[-1:] or last
            limits.check_records(rows=self._lines - self._found.sheet.top - self._found.first_row)
            self._progress(_SURVEY_SHARE * self._file.tell() / self._size)
        self._lines += last != "\n"
        limits.check_records(rows=self._lines - self._found.sheet.top - self._found.first_row)
        self.sha256 = digest.hexdigest()
        return b""

    @contextmanager
    def _body(self) -> Iterator[tuple[TextIO, int]]:
        """The text after the headings, and the number of lines before it."""
        self._file.seek(0)
        text, top = (
            io.TextIOWrapper(self._file, self.encoding, self._errors),
            self._found.sheet.top,
        )
        try:
            for _ in range(top):
                text.readline()
            above = self._split(text)
            for _ in islice(above, self._found.first_row):
                pass
            yield text, top + above.line_num
        finally:
            text.detach()

    def _split(self, text: TextIO) -> Any:
        delimiter = self._found.sheet.delimiter
        return csv.reader(iter(text.readline, ""), delimiter=delimiter, skipinitialspace=True)

    def rows(self, wanted: Collection[int]) -> Rows:
        found = self._found
        sample = {c: [as_label(value) for value in found.sample(c)] for c in wanted}
        timed = {c for c in wanted if any(re.search(r"\d:\d\d", text) for text in sample[c])}
        timed = {c for c in timed if found.mostly(c, is_date) or c in found.candidates(*_DATES)}
        identifiers = [c for c in found.candidates("obligor") if c in wanted]
        widths = {
            c: 8 * (max((len(text.encode()) for text in sample[c]), default=0) // 8 + 2)
            for c in {*identifiers, *timed}
        }
        while True:
            try:
                coded, before = self._read(wanted, widths, timed)
                break
            except _TooNarrow as narrow:
                if widths[column := narrow.args[0]] >= _WIDEST:
                    self._line_numbers()  # an unclosed quote is the likely cause
                    raise InputError(
                        f"A value under {found.headings[column]!r} has over {_WIDEST} characters. "
                        "Check that column."
                    ) from None
                widths[column] = min(4 * widths[column], _WIDEST)
        columns = {c: _column(found, c, coded.pop(c)) for c in list(coded)}
        surplus = columns.pop(len(found.headings))
        numbers: Ints = np.arange(before + 1, before + 1 + len(surplus.codes), dtype=np.int32)
        if before + len(numbers) != self._lines:
            numbers = self._line_numbers()[: len(numbers)]
        if (longer := ~surplus.blank()).any():
            raise _too_many_cells(int(numbers[longer.argmax()]))
        return Rows(columns, numbers, lambda number: f"line {number}")

    def _read(
        self, wanted: Collection[int], widths: dict[int, int], timed: Collection[int]
    ) -> tuple[dict[int, list[Coded]], int]:
        spare = len(self._found.headings)  # catches a cell too many
        coded: dict[int, list[Coded]] = {c: [] for c in (*wanted, spare)}
        types = dict.fromkeys(range(spare), "S1") | dict.fromkeys(coded, "category")
        types |= {c: f"S{width}" for c, width in widths.items()}
        delimiter = self._found.sheet.delimiter
        with self._body() as (text, before), warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.ParserWarning)
            try:
                for piece in pd.read_csv(
                    _Headed(delimiter.join(map(str, types)), text),
                    sep=delimiter,
                    dtype={str(c): kind for c, kind in types.items()},
                    chunksize=max(_CELLS_AT_ONCE // len(types), 1),
                    index_col=False,
                    na_filter=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    low_memory=False,
                ):
                    for c, parts in coded.items():
                        parts.append(_code(piece[str(c)], c, widths.get(c), c in timed))
                    share = self._file.tell() / self._size
                    self._progress(_SURVEY_SHARE + (1 - _SURVEY_SHARE) * share)
            except pd.errors.ParserError as error:
                raise _explained(str(error), before) from None
        return coded, before

    def _line_numbers(self) -> Ints:
        """Only where a quoted cell spans lines: it must not have swallowed records."""
        numbers, delimiters = [], max(len(self._found.headings) - 1, 1)
        with self._body() as (text, before):
            reader, line = self._split(text), before + 1
            try:
                for row in reader:
                    if before + reader.line_num > line and any(
                        "\n" in cell and cell.count(self._found.sheet.delimiter) >= delimiters
                        for cell in row
                    ):
                        raise _unclosed_quote(line)
                    numbers.append(line)
                    line = before + reader.line_num + 1
                    if len(numbers) % 100_000 == 0:
                        self._progress(1.0)
            except csv.Error:
                raise _unclosed_quote(line) from None
        return np.array(numbers, np.int32)


class _Headed(io.TextIOBase):
    """The records under headings of our own, which tell pandas how many columns there are."""

    def __init__(self, headings: str, body: TextIO) -> None:
        self._headings, self._body = headings + "\n", body

    def read(self, size: int | None = -1, /) -> str:
        headings, self._headings = self._headings, ""
        return headings + self._body.read(size or -1)


def _explained(message: str, before: int) -> BaseException:
    """pandas reports whatever stops its parser as a fault of the text."""
    if line := re.search(r"fields in line (\d+)", message):
        return _too_many_cells(before + int(line[1]) - 1)
    if row := re.search(r"string starting at row (\d+)", message):
        return _unclosed_quote(before + int(row[1]))
    if "Calling read" in message:
        return KeyboardInterrupt()
    if "memory" in message:
        return MemoryError()
    return InputError("Its lines cannot be split into cells. Export it again as CSV.")


def _too_many_cells(line: int) -> InputError:
    return InputError(
        f"Line {line} has more cells than there are headings. Put quotes around a cell that holds "
        "the separator."
    )


def _unclosed_quote(line: int) -> InputError:
    return InputError(f"Line {line} has a quote that is not closed. Close or remove it.")


def _code(cells: Any, position: int, width: int | None, timed: bool) -> Coded:
    if width is None:
        return cells.cat.codes.to_numpy(), cells.cat.categories.to_numpy(object)
    texts = np.array(cells.to_numpy(), f"S{width}")
    letters = texts.view(np.uint8).reshape(len(texts), width)
    if letters[:, -1].any():
        raise _TooNarrow(position)
    if timed:  # minutes and seconds would make every row distinct
        colon = (letters == ord(":")).argmax(axis=1)
        letters *= np.arange(width, dtype=np.int16) <= np.where(colon, colon, width)[:, None]
    while width > 8 and not letters[:, width - 8].any():
        width -= 8
    texts = texts.astype(f"S{width}")
    if timed or (texts[1:1000] == texts[: len(texts[1:1000])]).any():
        return _factorize(texts)
    return np.arange(len(texts), dtype=np.int32), texts  # in no order, a piece has few repeats


def _factorize(values: NDArray[Any]) -> Coded:
    if values.dtype == object:
        codes, distinct = pd.factorize(values)
        return codes.astype(np.int32), distinct
    words = values.view(np.uint64).reshape(len(values), values.itemsize // 8).T
    codes = examples = np.zeros(1, np.int32)  # `examples` has a row for each code
    for word in words:
        if (word[examples][codes] != word).any():
            own, distinct = pd.factorize(word * _SCATTER, size_hint=len(word) // 4)
            if len(examples) > 1:
                own += codes.astype(np.int64) * len(distinct)
                own, distinct = pd.factorize(own, size_hint=len(examples))
            codes, examples = own.astype(np.int32), np.zeros(len(distinct), np.int32)
            examples[codes] = np.arange(len(codes), dtype=np.int32)
    return np.broadcast_to(codes, len(values)), values[examples]


def _column(found: Found, position: int, parts: list[Coded]) -> Column:
    heading, pieces = [*found.headings, ""][position], [values for _, values in parts]
    codes, distinct = _factorize(np.concatenate(pieces))
    starts = np.cumsum([0, *map(len, pieces)])
    rows = np.concatenate([codes[at:][own] for at, (own, _) in zip(starts, parts, strict=False)])
    if distinct.dtype == object:
        return Column(heading, rows, [*map(tidy, distinct.tolist())])
    lines = b"\0".join([b"", *distinct.tolist(), b""]).decode()
    texts: list[Any] = lines.split("\0")[1:-1]
    if "\0#" in lines or any(f"{p}\0" in lines or f"\0{p}" in lines for p in PADDING if p in lines):
        return Column(heading, rows, [*map(tidy, texts)])
    if "\0\0" in lines:
        texts[texts.index("")] = None
    return Column(heading, rows, texts, distinct_texts=True)
