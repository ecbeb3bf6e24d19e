"""What all commands share: options, messages and the progress bar."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.text import Text

Force = Annotated[bool, typer.Option("--force", help="Replace the output, unless it is an input.")]


def option(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, show_default=False)


def say(message: str) -> None:
    sys.stdout.flush()  # so that a log of both streams has them in order
    print("".join(c if c.isprintable() or c == "\n" else " " for c in message), file=sys.stderr)


def say_written(path: Path, warning: str) -> None:
    if warning:
        say(f"Warning: {warning}")
    say(f"Wrote {path}")


def show(parts: Iterable[Text]) -> None:
    console = Console()
    for part in parts:
        console.print(part, soft_wrap=not console.is_terminal)


@contextmanager
def progress_bar(
    work: str = "Estimating", quiet_seconds: float = 0
) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal; in a log, a line for each quarter."""
    console, quarters, due = Console(stderr=True), 0, time.monotonic() + quiet_seconds
    columns = work, BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=1)

        def show(done: float) -> None:
            nonlocal quarters
            bar.update(task, completed=done)
            if not console.is_terminal and int(4 * done) > quarters and time.monotonic() >= due:
                quarters = int(4 * done)
                say(f"{work}: {done:.0%}")

        yield show
