"""The commands that make documents from a report: `pdf` and `proof`."""

from pathlib import Path
from typing import Annotated

import typer

from xl_ldp.cli.terminal import Force, option, progress_bar, say_written
from xl_ldp.study.workers import start_early

Report = Annotated[Path, typer.Argument(metavar="REPORT.xlsx", help="A workbook with results.")]

_QUIET_SECONDS = 5


def pdf(
    report: Report,
    output: Annotated[
        Path | None, option("The PDF to write. Default: REPORT.pdf.", "--output", "-o")
    ] = None,
    force: Force = False,
) -> None:
    """Check a report's figures, and print it as a PDF to read and sign."""
    start_early()
    from xl_ldp.documents.writing import write_pdf

    with progress_bar("Checking", _QUIET_SECONDS) as progress:
        written = write_pdf(report, output, force, progress)
    say_written(*written)


def proof(
    report: Report,
    output: Annotated[
        Path | None, option("The workbook to write. Default: REPORT-proof.xlsx.", "--output", "-o")
    ] = None,
    portfolio: Annotated[str | None, option("Which one, if the report has several.")] = None,
    force: Force = False,
) -> None:
    """Write a workbook that gets from the counts to the final PD in plain formulas."""
    start_early("xl_ldp.workbook.saved.panels", "openpyxl")
    from xl_ldp.documents.writing import write_proof

    with progress_bar("Checking", _QUIET_SECONDS) as progress:
        written = write_proof(report, output, portfolio, force, progress)
    say_written(*written)


COMMANDS = (pdf, proof)
