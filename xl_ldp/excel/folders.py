"""Where the add-in keeps its files, all under the user's own profile."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from xl_ldp.estimation.errors import InputError

ADDIN_NAME = "xl-ldp.xlam"
_DAY = 86_400  # seconds. No task takes that long.


def data_folder() -> Path:
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / ".local" / "state") / "xl-ldp"


def inside(folder: Path, name: str) -> Path:
    """The path for a new file, whose folder is made if need be."""
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


def log_file() -> Path:
    return data_folder() / "server.log"


def self_test_file() -> Path:
    """The add-in finds it from the log's path."""
    return log_file().with_name("self-test.txt")


def self_test_pdf(name: str) -> Path:
    return self_test_file().with_name(f"self-test {name}.pdf")


def self_test_files() -> list[Path]:
    """The record and the PDFs that are there."""
    return [*data_folder().glob(self_test_file().name), *data_folder().glob("self-test *.pdf")]


def remove_earlier(path: Path) -> None:
    """So that an earlier self-test's file cannot be taken for this one's."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be replaced: {error.strerror}. Close it.") from None


def scratch_folder() -> Path:
    """Workbooks on their way between Python and Excel."""
    return data_folder() / "scratch"


def remove_stale_scratch() -> None:
    """An Excel that crashed, or was closed during a task, leaves copies of the user's data."""
    for folder in scratch_folder().glob("*"):
        with suppress(OSError):  # another server may be tidying too
            written = max(path.stat().st_mtime for path in (folder, *folder.rglob("*")))
            if time.time() - written > _DAY:
                shutil.rmtree(folder)


def task_folder() -> Path:
    """The files of this server's background task, which outlive the tidying after a button."""
    return scratch_folder() / f"{os.getpid()}-task"


def cache_folder() -> Path:
    """For the code that pywin32 generates, which it would otherwise load from TEMP."""
    return data_folder() / "gen_py"


def rescue_folder() -> Path:
    """Finished results that their workbook could not take. They belong to the user."""
    return data_folder() / "Results"


def addin_file() -> Path:
    """Excel loads what is in XLSTART, and by default trusts it."""
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADDIN_NAME)
