"""What installing and checking need from Windows: the registry, paths, the DLL and Excel."""

import ctypes
import subprocess
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.server import import_xlwings

assert sys.platform == "win32"

import winreg  # noqa: E402

_KEY = r"Software\VB and VBA Program Settings\xl-ldp"  # where VBA's GetSetting looks
_SECTION = rf"{_KEY}\Server"
_PATIENCE = 120  # seconds, as the DLL has


class Link(NamedTuple):
    """How the add-in finds Python. The fields are the registry's value names."""

    Command: str
    Dlls: str
    Log: str
    Python: str


def read_link() -> Link | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, _SECTION) as key:
            return Link(*(winreg.QueryValueEx(key, name)[0] for name in Link._fields))
    except FileNotFoundError:
        return None


def write_link(link: Link | None) -> None:
    """None removes it."""
    if link is None:
        for name in (_SECTION, _KEY):
            with suppress(FileNotFoundError):
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, name)
        return
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _SECTION) as key:
        for name, value in link._asdict().items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)


def plain_form(path: str) -> str | None:
    """VBA's files and the DLL take only the system's code page, and the DLL expands "$("."""
    short = ctypes.create_unicode_buffer(32768)
    ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
    for form in (path, short.value):
        if form and "$(" not in form and form.encode("mbcs", "replace").decode("mbcs") == form:
            return form
    return None


def path_for_dll(path: str) -> str:
    if form := plain_form(path):
        return form
    raise InputError(
        f'Excel cannot start Python from {path}: the path holds "$(" or letters outside this '
        "PC's code page, and has no usable short form. Install in a folder with a plain name."
    )


@contextmanager
def server(dll: str, command: str) -> Iterator[Callable[..., Any]]:
    """A new server's CallUDF, through the DLL.

    The DLL is given the class ID alone. It would start Python outside the present job object,
    which a job such as Task Scheduler's or that of PowerShell's Start-Process -Wait forbids.
    """
    clsid, deadline = f"{{{uuid.uuid4()}}}", time.monotonic() + _PATIENCE
    with subprocess.Popen(command.replace("$(CLSID)", clsid)) as process, ExitStack() as stack:
        stack.callback(process.kill)
        while True:
            with suppress(ConnectionError):  # a DLL that cannot be loaded is not waited for
                call = stack.enter_context(connection(dll, clsid))
                break
            if process.poll() is not None:
                raise OSError(f"Python ended at once, with status {process.returncode}.")
            if time.monotonic() > deadline:
                raise OSError(f"COM did not list it within {_PATIENCE} seconds.")
            time.sleep(0.1)
        yield call


@contextmanager
def connection(dll: str, command: str) -> Iterator[Callable[..., Any]]:
    """CallUDF, reached in the way that the add-in reaches it."""
    import pythoncom

    activate = ctypes.WinDLL(dll).XLPyDLLActivateAuto
    variant = (ctypes.c_void_p * 4)()  # a VARIANT, whose value lies 8 bytes in
    value = ctypes.c_void_p.from_buffer(variant, 8)
    if activate(variant, command.encode("mbcs"), 1):
        raise ConnectionError(" ".join(ctypes.wstring_at(value.value or 0).split()))
    wrap = ctypes.PyDLL(pythoncom.__file__).PyCom_PyObjectFromIUnknown
    wrap.restype = ctypes.py_object
    dispatch = wrap(value, bytes(pythoncom.IID_IDispatch), 0)
    member = dispatch.GetIDsOfNames("CallUDF")
    try:
        yield lambda *request: dispatch.Invoke(member, 0, pythoncom.DISPATCH_METHOD, 1, *request)
    finally:
        activate((ctypes.c_void_p * 4)(), command.encode("mbcs"), -1)


def has_excel() -> bool:
    try:
        winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID")
    except FileNotFoundError:
        return False
    return True


class OwnExcel:
    """A new, hidden Excel process, beside any that the user has.

    xlwings' own `quit` and `kill` are not used: they also kill every other Excel in which they find
    no workbook's window. The process is held by a handle, since its number could pass to another.
    """

    def __init__(self) -> None:
        self._process: Any = None

    def start(self) -> Any:
        """Gives its Application object, which only the calling thread may use."""
        import win32api
        import win32con

        app = import_xlwings().App(visible=False, add_book=False)
        rights = win32con.PROCESS_TERMINATE | win32con.SYNCHRONIZE
        self._process = win32api.OpenProcess(rights, False, app.pid)
        return app.api

    def has_ended(self) -> bool:
        return self._process is not None and self._ends_within(0)

    def end(self, patience: float) -> None:
        """Ends its process, unless that ends by itself within so many seconds."""
        import win32api

        if self._process is not None and not self._ends_within(patience):
            with suppress(win32api.error):  # it has just ended after all
                win32api.TerminateProcess(self._process, 1)

    def _ends_within(self, seconds: float) -> bool:
        import win32event

        waited = win32event.WaitForSingleObject(self._process, int(1000 * seconds))
        return bool(waited == win32event.WAIT_OBJECT_0)
