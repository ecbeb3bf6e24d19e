"""Worker processes that end with their parent, however it ends.

The standard pools import the caller's main script again, which a user's script or Excel's server
does not survive, and they cannot stop a running task. These workers are plain subprocesses.
"""

import atexit
import gc
import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import IO, Any, Self

from threadpoolctl import threadpool_limits

from xl_ldp.estimation.errors import Cancelled, InputError

Task = Callable[[], Any]
Child = subprocess.Popen[bytes]

MAX_WORKERS = 8
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
_IN_BACKGROUND = sum(  # on Windows, so that Excel stays quick
    getattr(subprocess, flag, 0) for flag in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS")
)
_BROKEN_PIPE = OSError, EOFError, ValueError, pickle.UnpicklingError
_started_early: list[Child] = []

# Once it has seen a block this large, glibc stops handing each temporary array back to the system.
bytes(2**22)


def available_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def start_child(module: str) -> Child:
    """Runs `module.serve()` with the parent's import path, out of reach of Ctrl-C."""
    start = f"import sys; sys.path[:] = sys.argv[1:]; import {module} as child; child.serve()"
    return subprocess.Popen(
        [
            sys.executable,
            "-PE" if sys.flags.ignore_environment else "-P",
            "-c",
            start,
            *map(str, sys.path),
        ],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD,
        start_new_session=True,
        creationflags=_IN_BACKGROUND,
    )


def stop_child(child: Child) -> None:
    child.kill()
    child.wait()
    if child.stdin:
        with suppress(OSError):
            child.stdin.close()


def send(pipe: IO[bytes] | None, message: object) -> None:
    assert pipe is not None
    pipe.write(pickle.dumps(message))
    pipe.flush()


def connect_to_parent() -> tuple[Callable[[], Any], IO[bytes]]:
    """In a child: a function that waits for the parent's next message, and the pipe for replies."""
    # Private copies: on Windows, loading a DLL waits for whoever is reading standard input.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:
            os._exit(0)  # the parent is gone

    threading.Thread(target=listen, daemon=True).start()
    return inbox.get, replies


def serve() -> None:
    gc.set_threshold(20_000)  # searching the libraries for cycles would slow their loading
    receive, replies = connect_to_parent()
    while True:
        send(replies, _attempt(receive()))


def start_early(*modules: str) -> None:
    """A command calls this first, so that a child loads the libraries while it does so itself."""
    if available_workers() > 1:
        with suppress(OSError):  # the pool does without
            _started_early.append(child := _loading_child(["xl_ldp.study.batch", *modules]))
            atexit.register(stop_child, child)


def _loading_child(modules: Sequence[str]) -> Child:
    child = start_child(__name__)
    send(child.stdin, partial(_load, modules))
    return child


def _load(modules: Sequence[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def _attempt(task: Task) -> Any:
    try:
        return task()
    except InputError as error:
        return error
    except Exception as error:  # one portfolio's fault must not stop the batch
        return InputError(f"The calculation failed ({error!r:.200}). Please report this.")


class Pool:
    """This process is one of the workers, so a cancellation is seen between its tasks.

    The others are children, each fed by a thread. A child takes tasks only once it has loaded
    `modules`, so that no task waits for one to start.
    """

    def __init__(self, workers: int, cancelled: Callable[[], bool], modules: Sequence[str]) -> None:
        self._size = workers
        self._cancelled = cancelled
        self._modules = modules
        self._waiting: queue.SimpleQueue[tuple[int, Task] | None] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        self._feeders = 0
        self._children: list[Child] = []
        self._lock = threading.Lock()  # so that no child starts while the pool closes
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
            for child in self._children:
                stop_child(child)
        for _feeder in range(self._feeders):
            self._waiting.put(None)

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
        """Each task's position and its result or InputError, as they finish. The children begin at
        once, and this process when it asks for the first result."""
        for numbered in enumerate(tasks):
            self._waiting.put(numbered)
        while self._feeders < min(self._size - 1, len(tasks)):
            threading.Thread(target=self._feed, daemon=True).start()
            self._feeders += 1
        return self._outcomes(len(tasks))

    def _outcomes(self, count: int) -> Iterator[tuple[int, Any]]:
        with threadpool_limits(1):
            for _ in range(count):
                yield self._next_outcome()

    def _next_outcome(self) -> tuple[int, Any]:
        while True:
            if self._cancelled():
                raise Cancelled
            with suppress(queue.Empty):
                return self._finished.get_nowait()
            with suppress(queue.Empty):
                if numbered := self._waiting.get_nowait():
                    position, task = numbered
                    return position, _attempt(task)
            with suppress(queue.Empty):
                return self._finished.get(timeout=0.1)

    def _feed(self) -> None:
        """Where no child can be started, the other workers do all the tasks."""
        child = self._ready_child()
        while child and (numbered := self._waiting.get()):
            position, task = numbered
            try:
                send(child.stdin, task)
                self._finished.put((position, _reply(child)))
            except _BROKEN_PIPE:
                ended = "A worker process ended early, perhaps for lack of memory. Run again."
                self._finished.put((position, InputError(ended)))
                child = self._ready_child()

    def _ready_child(self) -> Child | None:
        try:
            with self._lock:
                if self._closed:
                    return None
                child = _started_early.pop() if _started_early else _loading_child(self._modules)
                self._children.append(child)
            failure = _reply(child)
        except _BROKEN_PIPE:
            return None
        return None if failure else child


def _reply(child: Child) -> Any:
    assert child.stdout is not None
    return pickle.load(child.stdout)
