"""The commands for a template, for a finished report, and for the Excel add-in."""

from argparse import Namespace
from pathlib import Path

from xl_ldp.cli.parser import FORCE, Options, command
from xl_ldp.cli.terminal import progress_bar, say, say_written
from xl_ldp.estimation.errors import InputError
from xl_ldp.study.workers import start_early

_MOST_DIFFERENCES = 50
_QUIET_SECONDS = 5
_LEAST_MINUTES = 0.1

_REPORT: Options = {"REPORT.xlsx": (Path, "A workbook with results.")}
_OF_TEMPLATE: Options = {
    "OUT.xlsx": (Path, "The workbook to write."),
    "--example NAME": (str, "Fill in an example: moodys or fictitious."),
}
_OF_PDF: Options = {"-o --output FILE": (Path, "The PDF to write. Default: REPORT.pdf.")}
_OF_PROOF: Options = {
    "-o --output FILE": (Path, "The workbook to write. Default: REPORT-proof.xlsx."),
    "--portfolio NAME": (str, "Which one, if the report has several."),
}


@command({**_OF_TEMPLATE, **FORCE})
def template(given: Namespace) -> None:
    """Write the template, to fill in and then run."""
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.examples import EXAMPLES, starting_inputs
    from xl_ldp.workbook.writer import untouched_mark, workbook_bytes

    target = saving.Output(given.file, force=given.force, mark=untouched_mark(with_results=False))
    target.require_counts(*map(starting_inputs, [None, *EXAMPLES]))
    say_written(*target.save(workbook_bytes(starting_inputs(given.example))))
    say("Fill in its Inputs sheet, then use: xl-ldp run")


@command(_REPORT)
def verify(given: Namespace) -> int:
    """Recompute a report from its own inputs, and name any cell that differs."""
    start_early()
    from xl_ldp.workbook.verify import verify_report

    with progress_bar("Estimating") as progress:
        outcome = verify_report(given.file, progress)
    if outcome.note:
        say(outcome.note)
    if not outcome.differences:
        print(f"Verified: all {outcome.cells:,} result cells are as recomputed.")
        return 0
    print(*outcome.differences[:_MOST_DIFFERENCES], sep="\n")
    count = len(outcome.differences)
    print(f"Not verified: {count:,} {'cells differ' if count > 1 else 'cell differs'}.")
    return 1


@command({**_REPORT, **_OF_PDF, **FORCE})
def pdf(given: Namespace) -> None:
    """Check a report's figures, and print it as a PDF to read and sign."""
    start_early()
    from xl_ldp.documents.writing import write_pdf

    with progress_bar("Checking", _QUIET_SECONDS) as progress:
        written = write_pdf(given.file, given.output, given.force, progress)
    say_written(*written)


@command({**_REPORT, **_OF_PROOF, **FORCE})
def proof(given: Namespace) -> None:
    """Write a workbook that gets from the counts to the final PD in plain formulas."""
    start_early("xl_ldp.workbook.saved.panels", "openpyxl")
    from xl_ldp.documents.writing import write_proof

    with progress_bar("Checking", _QUIET_SECONDS) as progress:
        written = write_proof(given.file, given.output, given.portfolio, given.force, progress)
    say_written(*written)


@command({"--addin FILE": (Path, "A copy of the add-in to use, such as a signed one.")})
def install(given: Namespace) -> None:
    """Set up the Excel add-in for this Python, for this user."""
    from xl_ldp.excel.setup import installation

    print(installation.install(given.addin))


@command({})
def uninstall(given: Namespace) -> None:
    """Remove the Excel add-in. Workbooks stay."""
    from xl_ldp.excel.setup import installation

    print(installation.uninstall())


@command({})
def doctor(given: Namespace) -> int:
    """Check each link from Excel to Python, and give the remedy for a broken one."""
    from xl_ldp.excel.setup.doctor import examine

    healthy = True
    for finding in examine():
        print(finding, flush=True)
        healthy = healthy and not finding.remedy
    return 0 if healthy else 1


@command({"--minutes": (float, "The deadline. Default: 15.")})
def self_test(given: Namespace) -> int:
    """Try the installed add-in in a hidden Excel of its own, and print the record."""
    from xl_ldp.excel import folders
    from xl_ldp.excel.setup import unattended

    minutes = 15 if given.minutes is None else given.minutes
    if not minutes >= _LEAST_MINUTES:
        raise InputError(f"--minutes is {minutes:g}. Give at least {_LEAST_MINUTES}.")
    excel = unattended.installed_excel()
    say("Trying the add-in in an Excel of its own. This takes a few minutes.")
    outcome = unattended.run_self_test(excel, minutes)
    print(outcome.record, flush=True)
    say(f"The record is {folders.self_test_file()}")
    return 0 if outcome.passed else 1
