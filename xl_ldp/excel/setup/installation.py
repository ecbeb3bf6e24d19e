"""Sets up the add-in for this Python and this user, or removes it. The setup program calls this."""

import shutil
import site
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders
from xl_ldp.excel.setup import doctor
from xl_ldp.version import __version__

if sys.platform == "win32":
    from xl_ldp.excel.setup import windows


def install(addin: Path | None = None) -> str:
    """Proves the whole chain first, so that a failure leaves an earlier version working."""
    if sys.platform != "win32":
        raise InputError(doctor.NEEDS_WINDOWS)
    from xl_ldp.excel import build

    target, python = folders.addin_file(), Path(sys.executable).with_name("pythonw.exe")
    _require_closed(target)
    if addin and (found := doctor.addin_version(addin)) != __version__:
        raise InputError(f"{addin} has version {found or 'none'}. Give the add-in {__version__}.")
    logs = folders.data_folder()
    logs.mkdir(parents=True, exist_ok=True)  # or it would have no short form
    # -E and -P keep PYTHONPATH and the current folder off the import path.
    link = windows.Link(
        Command=f'"{windows.path_for_dll(str(python))}" -E -P -m xl_ldp.excel.server $(CLSID)',
        Dlls=windows.path_for_dll(str(_dll_folder())),
        Log=str(Path(windows.plain_form(str(logs)) or logs, folders.log_file().name)),
        Python=str(python),
    )
    if fault := doctor.first_fault(doctor.examine_link(link)):
        raise InputError(f"Nothing was changed. {fault}")

    earlier, staged = windows.read_link(), target.parent.with_name("xl-ldp.tmp")
    with _explained(target):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            staged.write_bytes(addin.read_bytes() if addin else build.addin_bytes())
            windows.write_link(link)
            staged.replace(target)
        except BaseException:
            windows.write_link(earlier)
            staged.unlink(missing_ok=True)
            raise
    return f"Installed {target}. Start Excel, and press Self-test on the LDP tab."


def uninstall() -> str:
    if sys.platform != "win32":
        return "There is no add-in to remove: it exists on Windows only."
    link, target = windows.read_link(), folders.addin_file()
    other = Path(link.Python).parent if link else None
    if other and other.is_dir() and not other.samefile(Path(sys.executable).parent):
        return f"The add-in belongs to the Python in {other}, and stays. Uninstall it from there."
    _require_closed(target)
    with _explained(target):
        target.unlink(missing_ok=True)
        windows.write_link(None)
    for folder in (folders.scratch_folder(), folders.cache_folder()):
        shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):  # rescued results keep the folder
        logs = folders.data_folder().glob(f"{folders.log_file().name}*")
        for path in (*folders.self_test_files(), *logs):
            path.unlink()
        folders.data_folder().rmdir()
    return "Removed the add-in. Your workbooks are untouched."


def _dll_folder() -> Path:
    """Beside python.exe, or one folder up in a virtual environment, or in the user's own base."""
    places = Path(sys.executable).parent, Path(sys.prefix), Path(site.getuserbase())
    return next((p for p in places if (p / doctor.DLL_NAMES[0]).is_file()), places[0])


def _require_closed(addin: Path) -> None:
    with _explained(addin), suppress(FileNotFoundError):
        addin.open("r+b").close()


@contextmanager
def _explained(addin: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{addin} cannot be changed ({error.strerror}), probably because Excel has it open. "
            "Nothing was changed. Close every Excel window, and try again."
        ) from None
