"""Worker processes that end with their parent, however it ends.

The standard pools import the caller's main script again, which a user's script or Excel's server
does not survive, and they cannot stop a running task. These workers are plain subprocesses.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import IO, Any, Self

from threadpoolctl import threadpool_limits

from xl_ldp.estimation.errors import Cancelled, InputError

Task = Callable[[], Any]

MAX_WORKERS = 8
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")
_IN_BACKGROUND = sum(  # on Windows, so that Excel stays quick
    getattr(subprocess, flag, 0) for flag in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS")
)


def available_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def start_child(module: str) -> subprocess.Popen[bytes]:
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


def stop_child(child: subprocess.Popen[bytes]) -> None:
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
    receive, replies = connect_to_parent()
    while True:
        send(replies, _attempt(receive()))


def _attempt(task: Task) -> Any:
    try:
        return task()
    except InputError as error:
        return error
    except Exception as error:  # one portfolio's fault must not stop the batch
        return InputError(f"The calculation failed ({error!r:.200}). Please report this.")


class Pool:
    """With one worker, tasks run in this process, and can be cancelled only between tasks."""

    def __init__(self, workers: int, cancelled: Callable[[], bool]) -> None:
        self._size, self._cancelled = workers, cancelled
        self._children: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._closed = threading.Lock(), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
            for child in self._children.values():
                stop_child(child)

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
        """Each task's position and its result or InputError, as they finish."""
        if self._size == 1:
            with threadpool_limits(1):
                for position, task in enumerate(tasks):
                    self._check()
                    yield position, _attempt(task)
            return
        waiting = iter(list(enumerate(tasks)))
        finished: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

        def feed(slot: int) -> None:
            for position, task in waiting:
                finished.put((position, self._delegate(slot, task)))

        for slot in range(min(self._size, len(tasks))):
            threading.Thread(target=feed, args=(slot,), daemon=True).start()
        for _ in tasks:
            while True:
                self._check()
                with suppress(queue.Empty):
                    outcome = finished.get(timeout=0.1)
                    break
            yield outcome

    def _check(self) -> None:
        if self._cancelled():
            raise Cancelled

    def _delegate(self, slot: int, task: Task) -> Any:
        try:
            with self._lock:
                if self._closed:
                    return None
                if slot not in self._children:
                    self._children[slot] = start_child(__name__)
                child = self._children[slot]
            send(child.stdin, task)
            assert child.stdout is not None
            return pickle.load(child.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with self._lock:
                if dead := self._children.pop(slot, None):
                    stop_child(dead)
            return InputError(
                "A worker process ended early, perhaps for lack of memory. Run again."
            )
