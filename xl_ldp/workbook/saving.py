"""Saves a file whole or not at all, and never over anything that would be lost."""

import os
import secrets
import shutil
import stat
import sys
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.blocks import Grid, filled
from xl_ldp.workbook.input_sheets import histories
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.names import read_names
from xl_ldp.workbook.writer import untouched_mark

_OTHER_NAME = "Choose another name, or add --force (in Python: force=True)."


class Written(NamedTuple):
    path: Path
    warning: str = ""  # to be shown to the user


class Output:
    """A file to be written. Make it before the work, so that no long run ends with nowhere to go.

    Args:
        inputs: All that the work was given. No path among them is replaced, even by force.
        force: Whether to replace any other file.
        mark: That of an untouched workbook which may be replaced without force, provided that
            `require_counts` then agrees.
    """

    def __init__(
        self,
        path: Path,
        inputs: Iterable[object] = (),
        force: bool = False,
        suffix: str = ".xlsx",
        mark: bytes | None = None,
    ) -> None:
        self.path = path
        with _explained(path):
            self.protect(inputs)
            if path.is_dir() or path.suffix.lower() != suffix:
                kind = "a workbook" if suffix == ".xlsx" else "this file"
                raise InputError(f"{path} is no name for {kind}. Give one that ends in {suffix}.")
            self._found = _state(path)
            if self._found:
                _check_replaceable(path)
            self._needs_consent = bool(self._found and path.stat().st_size and not force)
            if self._needs_consent and _mark(path) != mark:
                raise InputError(f"{path} exists and may hold your own work. {_OTHER_NAME}")
            with _scratch(path) as trial:
                trial.touch()

    def protect(self, inputs: Iterable[object]) -> None:
        for given in inputs:
            with suppress(OSError):  # one of the two is not there
                if isinstance(given, str | os.PathLike) and self.path.samefile(given):
                    raise InputError(
                        f"{self.path} is the input, or another file that is read. Those are never "
                        "overwritten: choose another name."
                    )

    def require_counts(self, *replaceable: Inputs) -> None:
        """A workbook of any other counts may be their only record."""
        if not self._needs_consent:
            return
        with _explained(self.path):
            table = read_names(self.path.read_bytes(), [histories.TABLE.name])[histories.TABLE.name]
        if _counts(table.grid) not in (_counts(inputs.grid) for inputs in replaceable):
            raise InputError(f"{self.path} exists and holds other counts. {_OTHER_NAME}")

    def save(self, content: bytes) -> Written:
        """Under the next free name, if the file has appeared, changed or been opened meanwhile."""
        with _holding(content, self.path) as scratch:
            if _claim(self.path) or self._is_as_found():
                with suppress(OSError):  # not every drive has permissions
                    shutil.copymode(self.path, scratch)
                _move(scratch, self.path, is_claimed=self._found is None)
                return Written(self.path)
            other = _move_to_a_free_name(scratch, self.path)
        return Written(
            other, f"{self.path} was written or opened meanwhile, and is left. This is {other}."
        )

    def _is_as_found(self) -> bool:
        with suppress(InputError, OSError):
            _check_replaceable(self.path)
            return _state(self.path) == self._found
        return False


class ReportOutput(Output):
    """Without force, it replaces only an untouched report of the same counts."""

    def __init__(self, path: Path, inputs: Iterable[object], force: bool) -> None:
        super().__init__(path, inputs, force, mark=untouched_mark(with_results=True))

    def check_against(self, inputs: Inputs, source: object) -> None:
        """For what is known only once the source has been read."""
        plan = inputs.account.plan if inputs.account.register_sha256 else None
        if plan and isinstance(source, str | os.PathLike):
            registers = plan.register.get("file", ())
            self.protect(Path(source).parent / name for name in registers)
        self.require_counts(inputs)


def save_new(path: Path, content: bytes) -> Path:
    """Under this name, or else the next that is free."""
    with _holding(content, path) as scratch:
        return _move_to_a_free_name(scratch, path)


def free_name(path: Path) -> Path:
    return next(name for name in _numbered(path) if not os.path.lexists(name))


def _numbered(path: Path) -> Iterator[Path]:
    return chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))


def _claim(path: Path) -> bool:
    """Creates an empty file. Of two programs that try at once, only one succeeds."""
    try:
        path.open("xb").close()
    except FileExistsError:
        return False
    return True


def _move_to_a_free_name(scratch: Path, path: Path) -> Path:
    claimed = next(name for name in _numbered(path) if not name.is_dir() and _claim(name))
    _move(scratch, claimed, is_claimed=True)
    return claimed


def _move(scratch: Path, path: Path, is_claimed: bool) -> None:
    try:
        scratch.replace(path)
    except BaseException:
        if is_claimed:
            path.unlink()
        raise


@contextmanager
def _holding(content: bytes, path: Path) -> Iterator[Path]:
    """A file beside `path` that has all of the content on the disk."""
    with _explained(path), _scratch(path) as scratch:
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield scratch


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    scratch = path.with_name(f".xl-ldp-{secrets.token_hex(4)}.tmp")
    try:
        yield scratch
    finally:
        if scratch.exists():
            scratch.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or choose "
            "another folder."
        ) from None


def _state(path: Path) -> tuple[int, int, int] | None:
    if not path.exists():
        return None
    found = path.stat()
    return found.st_size, found.st_mtime_ns, found.st_ino


def _check_replaceable(path: Path) -> None:
    # Excel and LibreOffice leave these beside a workbook that they have open.
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(lock).exists():
            raise InputError(
                f"{path} is open elsewhere (see {lock}). Close it, or choose another name."
            )
    if not path.stat().st_mode & stat.S_IWUSR:
        raise InputError(f"{path} is read-only. Choose another name.")
    with path.open("r+b") as file:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _mark(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as package:
            return package.comment
    except zipfile.BadZipFile:
        return b""


def _counts(grid: Grid) -> Counter[tuple[str, ...]]:
    """The rows of the sheet Inputs in any order, without their warnings."""
    width = histories.TABLE.position("warning")
    return Counter(tuple(map(as_label, row[:width])) for row in filled(grid[1:]))
