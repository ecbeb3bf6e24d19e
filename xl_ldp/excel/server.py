"""The one Python server behind all of an Excel's workbooks. The add-in starts it."""

import atexit
import importlib
import logging
import os
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import ModuleType

from xl_ldp.excel import folders

# xlwings loads these if it finds them. They cost seconds, and its paid part must not be used.
_UNWANTED = ("pandas", "polars", "matplotlib", "plotly", "PIL", "jinja2", "xlwings.pro")


def import_xlwings() -> ModuleType:
    hidden = [name for name in _UNWANTED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        xlwings = importlib.import_module("xlwings")
    finally:
        for name in hidden:
            del sys.modules[name]
    if on_windows := sys.modules.get("xlwings._xlwindows"):
        # As Python ends, xlwings would kill every Excel in which it finds no workbook's window.
        atexit.unregister(on_windows.cleanup)
    return xlwings


def restore_environment() -> None:
    """xlwings' DLL passes Excel's environment through two code pages, which garbles a path such
    as a user's profile with an umlaut. Windows' known folders are no way out: they use USERPROFILE.
    """
    import win32api
    import win32profile
    import win32security

    access = win32security.TOKEN_QUERY | win32security.TOKEN_DUPLICATE
    token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), access)
    variables = win32profile.CreateEnvironmentBlock(token, False)
    os.environ.update({name: value for name, value in variables.items() if name})


def main(clsid: str) -> None:
    with suppress(Exception):  # a broken pywin32 fails again below, once there is a log
        restore_environment()
    folders.data_folder().mkdir(parents=True, exist_ok=True)
    log = RotatingFileHandler(folders.log_file(), "a", 2**20, 1, "utf-8")
    logging.basicConfig(handlers=[log], level=logging.INFO, format="%(asctime)s %(message)s")
    folders.remove_stale_scratch()
    os.chdir(sys.prefix)  # away from Excel's folder, where anyone's DLLs might lie
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if (conda := Path(sys.prefix, "Library", "bin")).is_dir():  # as `conda activate` would
        os.environ["PATH"] = f"{conda}{os.pathsep}{os.environ.get('PATH', '')}"
    try:
        import win32com

        win32com.__gen_path__ = str(folders.cache_folder())
        win32com.gen_py.__path__ = [win32com.__gen_path__]
        import_xlwings().serve(clsid)
    except Exception:
        logging.exception("The server could not run")
        sys.exit(1)


if __name__ == "__main__":
    main(sys.argv[1])
