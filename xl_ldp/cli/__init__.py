"""The command line. Exit status: 0 done, 1 a portfolio or a check failed, 2 bad input or usage.

Commands import what they need, so that `doctor` still runs when a package is broken.
"""

import atexit
import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from xl_ldp.cli import add_in, documents, read, run, workbooks
from xl_ldp.cli.terminal import Force as Force
from xl_ldp.cli.terminal import option, say
from xl_ldp.cli.terminal import progress_bar as progress_bar
from xl_ldp.estimation.errors import InputError
from xl_ldp.version import __version__

app = typer.Typer(
    help="Probabilities of default for low-default portfolios.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # the rich help shows a switch as if it took a value: --force <bool>
)
for module in (read, run, workbooks, documents, add_in):
    for command in module.COMMANDS:
        app.command()(command)


@app.callback(invoke_without_command=True)
def _version(version: Annotated[bool, option("Show the version.", "--version")] = False) -> None:
    if version:
        print(f"xl-ldp {__version__}")
        raise typer.Exit


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the work is spread over processes instead
    # Searching the libraries' modules for cycles while loading and at exit costs 0.3 s.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="xl-ldp")
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except MemoryError:
        say("Error: out of memory. Split the batch, or lower the draws.")
        sys.exit(2)
    except Exception as error:
        say(f"Unexpected error: {error!r}. Run xl-ldp doctor, and please report this.")
        sys.exit(1)
    except SystemExit as stop:
        if stop.code == 130:
            say("Cancelled.")
        raise
