"""A path to its bytes, and bytes to sheets."""

import hashlib
import io
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import limits, workbooks
from xl_ldp.tables.files.source import Source
from xl_ldp.tables.files.text import TextFile
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet


def load(file: BinaryIO, name: str, plan: Plan) -> Source:
    """A CSV, TSV, xlsx, xlsm, xls, xlsb or ods file, told apart by content.

    A hidden sheet is read only if the plan names it.
    """
    with explaining_failure():
        if not is_workbook(file):
            return TextFile(file, name, plan.encoding)
    data, named = whole(file), [*(plan.sheets or ()), *plan.register.get("sheet", ())]
    found = workbooks.read_sheets(data, lambda title, visible: visible or lists(named, title))
    return Source(name, *found, hashlib.sha256(data).hexdigest())


def load_sheets(
    data: bytes, encoding: str | None = None, named: Collection[str] = ()
) -> tuple[list[Sheet], Sequence[str]]:
    """A small file's whole sheets, and notes on them."""
    source = load(io.BytesIO(data), "", Plan(encoding=encoding, sheets=tuple(named)))
    return [*map(source.whole, source.sheets)], source.notes


def is_workbook(file: BinaryIO) -> bool:
    with explaining_failure():
        file.seek(0)
        return file.read(8).startswith(workbooks.SIGNATURES)


@contextmanager
def opened(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """The file, which can be read twice. An error raised while it is open names it."""
    try:
        if Path(path).is_dir():
            raise InputError("It is a folder. Give a data file or a filled template.")
        with explaining_failure():
            file = Path(path).open("rb")  # noqa: SIM115
        with file:
            yield file if file.seekable() else io.BytesIO(whole(file))
    except InputError as error:
        error.args = (f"{Path(path).name or path}: {error}",)
        raise


def whole(file: BinaryIO) -> bytes:
    with explaining_failure():
        if file.seekable():  # a pipe has no size
            limits.check_bytes(file.seek(0, io.SEEK_END))
            file.seek(0)
        data = file.read(limits.MAX_FILE_BYTES + 1)
    limits.check_bytes(len(data))
    return data


@contextmanager
def reading_file(path: str | PathLike[str]) -> Iterator[bytes]:
    with opened(path) as file:
        yield whole(file)


@contextmanager
def explaining_failure() -> Iterator[None]:
    try:
        yield
    except PermissionError:  # which is also how Windows reports another program's lock
        raise InputError(
            "It is locked, or you may not read it. If it is open in Excel, save and close it: "
            "in a OneDrive folder, Excel can lock a workbook that it has open."
        ) from None
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}. Check the path.") from None
