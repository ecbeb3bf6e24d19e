"""What the ribbon asks in order to start Yearly review, Save PDF and Proof.

They start from the active workbook's named cells and not from its file, which may be unsaved,
encrypted, locked or on the web. `run_commands` follows them as it follows a run.
"""

import re
import shutil
from functools import partial
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.ribbon import run_commands, tasks, transfer
from xl_ldp.workbook import saving

_NAMES_LISTED = 15  # an input box shows about 1,000 characters


@command
def start_review(book_name: str, sent: Sent, data: str) -> None:
    last_year, source = _as_file(book_name, sent), Path(data)
    if source.is_relative_to(folders.scratch_folder()):  # which the next button would tidy
        source = folders.inside(folders.task_folder() / "data", source.name)
        shutil.copy(data, source)
    run_commands.start_task(partial(tasks.review, last_year, source), "PD review.xlsx")


@command
def pdf_would_replace(destination: str) -> bool:
    return _pdf_output(destination).path.exists()


def _pdf_output(destination: str) -> saving.Output:
    """By force, since the ribbon asks before it replaces a file."""
    return saving.Output(Path(destination), force=True, suffix=".pdf")


@command
def local_pdf() -> str:
    """For a user who chose a place on the web, which Python cannot reach."""
    return str(saving.free_name(folders.inside(folders.rescue_folder(), "PD report.pdf")))


@command
def start_pdf(book_name: str, sent: Sent, destination: str) -> None:
    work = partial(tasks.pdf, _as_file(book_name, sent))
    run_commands.start_task(work, "PD report.pdf", _pdf_output(destination))


@command
def portfolio_question(sent: Sent) -> str:
    """Empty if there is only one portfolio."""
    names = _portfolios(sent)
    if len(names) == 1:
        return ""
    lines = [f"{number}  {name:.50}" for number, name in enumerate(names[:_NAMES_LISTED], start=1)]
    if len(names) > _NAMES_LISTED:
        lines.append(f"and {len(names) - _NAMES_LISTED:,} more")
    return "A proof is of one portfolio. Type its name or its number.\n\n" + "\n".join(lines)


@command
def start_proof(book_name: str, sent: Sent, reply: str | None) -> None:
    portfolio = _chosen(_portfolios(sent), reply.strip()) if reply else None
    work = partial(tasks.proof, _as_file(book_name, sent), portfolio)
    run_commands.start_task(work, "PD proof.xlsx")


def _portfolios(sent: Sent) -> list[str]:
    inputs = transfer.inputs(sent)
    return [portfolio.history.name for portfolio in inputs.portfolios(inputs.settings(False))]


def _chosen(names: list[str], reply: str) -> str:
    """Numbers are offered because an input box takes only the letters of Windows' code page."""
    numbered = {str(number): name for number, name in enumerate(names, start=1)}
    if reply in names:
        return reply
    if reply in numbered:
        return numbered[reply]
    raise InputError(f"There is no portfolio {reply!r}. Type a name from the sheet Summary.")


def _as_file(book_name: str, sent: Sent) -> Path:
    """Under the workbook's own name, which messages and documents cite."""
    stem = re.sub(r"\.(xls[xmb]?|ods)$", "", book_name, flags=re.IGNORECASE)
    path = folders.inside(folders.task_folder() / "source", f"{stem}.xlsx")
    path.write_bytes(transfer.as_workbook(sent))
    return path
