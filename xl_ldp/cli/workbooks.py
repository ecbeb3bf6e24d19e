"""The commands `template` and `verify`."""

from pathlib import Path
from typing import Annotated

import typer

from xl_ldp.cli.terminal import Force, option, progress_bar, say, say_written
from xl_ldp.study.workers import start_early

_MOST_DIFFERENCES = 50


def template(
    output: Annotated[Path, typer.Argument(metavar="OUT.xlsx", help="The workbook to write.")],
    example: Annotated[str | None, option("Fill in an example: moodys or fictitious.")] = None,
    force: Force = False,
) -> None:
    """Write the template, to fill in and then run."""
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.examples import EXAMPLES, starting_inputs
    from xl_ldp.workbook.writer import untouched_mark, workbook_bytes

    target = saving.Output(output, force=force, mark=untouched_mark(with_results=False))
    target.require_counts(*map(starting_inputs, [None, *EXAMPLES]))
    say_written(*target.save(workbook_bytes(starting_inputs(example))))
    say("Fill in its Inputs sheet, then use: xl-ldp run")


def verify(report: Annotated[Path, typer.Argument(metavar="REPORT.xlsx")]) -> None:
    """Recompute a report from its own inputs, and name any cell that differs."""
    start_early()
    from xl_ldp.workbook.verify import verify_report

    with progress_bar() as progress:
        outcome = verify_report(report, progress)
    if outcome.note:
        say(outcome.note)
    if not outcome.differences:
        print(f"Verified: all {outcome.cells:,} result cells are as recomputed.")
        return
    print(*outcome.differences[:_MOST_DIFFERENCES], sep="\n")
    count = len(outcome.differences)
    print(f"Not verified: {count:,} {'cells differ' if count > 1 else 'cell differs'}.")
    raise typer.Exit(1)


COMMANDS = (template, verify)
