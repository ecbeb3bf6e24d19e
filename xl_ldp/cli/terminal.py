"""What all commands share: messages and the progress bar. rich is loaded only where it shows."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def say(message: str) -> None:
    sys.stdout.flush()  # so that a log of both streams has them in order
    print("".join(c if c.isprintable() or c == "\n" else " " for c in message), file=sys.stderr)


def say_written(path: Path, warning: str) -> None:
    if warning:
        say(f"Warning: {warning}")
    say(f"Wrote {path}")


@contextmanager
def progress_bar(work: str, quiet_seconds: float = 0) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal; in a log, a line for each quarter."""
    quarters, due = 0, time.monotonic() + quiet_seconds

    def log(done: float) -> None:
        nonlocal quarters
        if int(4 * done) > quarters and time.monotonic() >= due:
            quarters = int(4 * done)
            say(f"{work}: {done:.0%}")

    if not sys.stderr.isatty():
        yield log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = work, BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda done: bar.update(task, completed=done)
