"""What each shortcut does. It writes new files only, and says whether all went well."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from xl_ldp.documents.writing import write_pdf
from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders
from xl_ldp.excel.without_macros import desktop
from xl_ldp.tables.account import Question
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook import again, saving
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.loading import open_workbook, read_input
from xl_ldp.workbook.reading.guesses import in_short
from xl_ldp.workbook.review.carrying import carried_plan, with_kept_years
from xl_ldp.workbook.review.opening import open_last
from xl_ldp.workbook.writer import workbook_bytes

_REFUSED = 2  # an exit status


def estimate(source: Path) -> bool:
    """A workbook whose plan was edited is read again first, so that the report follows it."""
    _announce("Estimating", source)
    old = open_workbook(source)
    if not old or not old.why_read_again():
        status, report = _run(source)
        if status == _REFUSED and not old:
            _offer_the_sheet(source)
        return _deliver(report, status)
    print("Its sheet Reading has been edited or has a question, so its data are read again.")
    if (fresh := _read_again(source, old)) is None:
        return False
    with tempfile.TemporaryDirectory() as folder:
        copy = saving.save_new(Path(folder, source.name), workbook_bytes(fresh))
        status, report = _run(copy, home=source.parent)
    return _deliver(report, status)


def read_again(workbook: Path) -> bool:
    _announce("Reading the data file of", workbook)
    if (old := open_workbook(workbook)) is None:
        raise InputError(f"{workbook.name} is no xl-ldp workbook. Choose one that xl-ldp made.")
    fresh = _read_again(workbook, old)
    return fresh is not None and _save_and_show(fresh, workbook.parent, workbook.stem)


def review(previous: Path, data: Path) -> bool:
    _announce(f"Reviewing {previous.name} with", data)
    status, report = _run(data, "--previous", previous.absolute())
    if status == _REFUSED:
        _offer_the_sheet(data, previous)
    return _deliver(report, status)


def new_workbook() -> bool:
    return _save_and_show(Inputs(), desktop.documents(), "PD estimates")


ACTIONS: dict[str, Callable[..., bool]] = {
    "estimate": estimate,
    "read-again": read_again,
    "review": review,
    "new": new_workbook,
}


def _announce(doing: str, source: Path) -> None:
    print(f"{doing} {source}. Close this window to cancel.")
    if source.with_name(f"~${source.name}").exists():
        print("It is open in Excel. What you have not saved there is not read.")


def _read_again(workbook: Path, old: Inputs) -> Inputs | None:
    """None if the reader has a question, which then opens in a new workbook."""
    plan, name = old.own_plan, old.account.file_name or "the data file"
    data = again.file_beside(old, workbook.parent) or desktop.picked(f"Where is {name}?")
    if data is None:
        raise InputError(f"No file was chosen, and {name} is not beside the workbook.")
    print(f"Reading {data}.")
    try:
        fresh = again.read_again(old, read_input(data, plan))
    except Question as question:
        print(in_short(question))
        _ask(again.asking(question, data, plan, old), workbook.parent, data)
        return None
    for history in fresh.reading.histories:
        print(f"Read {history.describe()}")
    for caution in again.cautions(old, fresh):
        print(caution)
    return fresh


def _offer_the_sheet(data: Path, previous: Path | None = None) -> None:
    """The command has told why it refused. That may be something that a plan can settle."""
    try:
        last = open_last(previous) if previous else None
    except InputError:
        return
    try:
        read = read_input(data, carried_plan(last) if last else Plan())
        if last and isinstance(read, Reading):
            with_kept_years(last, read)
    except InputError as error:
        if again.plan_may_help(error) and last:
            _ask(again.asking_in_review(error, data, last), data.parent, data)
        elif again.plan_may_help(error):
            _ask(again.asking(error, data, Plan()), data.parent, data)


def _ask(asking: Inputs, folder: Path, data: Path) -> None:
    _save_and_show(asking, folder, f"{data.stem}-reading")
    print('Answer on its sheet Reading, save it, and give it to "Estimate a workbook".')


def _save_and_show(inputs: Inputs, folder: Path, stem: str) -> bool:
    return desktop.show(_save(folder / f"{stem}.xlsx", workbook_bytes(inputs)))


def _save(path: Path, content: bytes) -> Path:
    """In the user's folder for results, if the given one takes no files."""
    try:
        saved = saving.save_new(path, content)
    except InputError:
        saved = saving.save_new(folders.inside(folders.rescue_folder(), path.name), content)
    print(f"It is saved as {saved}.")
    return saved


def _run(source: Path, *options: str | Path, home: Path | None = None) -> tuple[int, Path | None]:
    """The command's exit status, and its report, by default beside the source.

    The report gets its name only when it is finished, so that no two shortcuts choose the same.
    """
    python = [sys.executable, "-PE" if sys.flags.ignore_environment else "-P"]
    command = [*python, "-m", "xl_ldp", "run", source.absolute(), *options]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        status = subprocess.run(command, cwd=folder, check=False).returncode
        for made in Path(folder).glob("*.xlsx"):
            return status, _save((home or source.parent) / made.name, made.read_bytes())
    return status, None


def _deliver(report: Path | None, status: int) -> bool:
    """Writes the PDF beside the report, and opens the report."""
    if report is None:
        return False
    try:  # first, since Excel may lock the report
        written = write_pdf(report, saving.free_name(report.with_suffix(".pdf")))
    except InputError as error:
        print(f"The report is written, but not its PDF. {error}")
        desktop.show(report)
        return False
    print(f"Wrote {written.path}. {written.warning}".strip())
    return desktop.show(report) and status == 0
