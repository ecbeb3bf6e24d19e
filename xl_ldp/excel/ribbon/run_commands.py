"""What the ribbon asks for a run: start it, follow it, and fetch or rescue its results.

A task, which ends in a file, is followed and cancelled in the same way.
"""

import datetime
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel import folders
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.ribbon import transfer
from xl_ldp.excel.ribbon.book_commands import scratch_file
from xl_ldp.excel.ribbon.jobs import Job
from xl_ldp.excel.ribbon.tasks import verdict_in_words
from xl_ldp.study.batch import Progress, run_batch
from xl_ldp.study.results import Results
from xl_ldp.workbook import saving
from xl_ldp.workbook.blocks import Block, Table
from xl_ldp.workbook.formats import FORMAT_VERSION, OUTPUTS_OF_FORMAT
from xl_ldp.workbook.input_sheets import acceptances
from xl_ldp.workbook.inputs import INPUT_NAMES, Inputs
from xl_ldp.workbook.sheets import workings
from xl_ldp.workbook.sheets.audit import checks, record
from xl_ldp.workbook.writer import OUTPUT_TABLES, output_blocks, workbook_bytes

_REVIEWER = Table("ldp_reviewer", "Settings", {})  # one cell, which a run may clear


@dataclass
class _Run:
    inputs: Inputs
    job: Job[Results]
    blocks: dict[str, Block] = field(default_factory=dict)


@dataclass
class _Task:
    job: Job[str]
    file: Path  # in the task's own folder, so that a cancelled task leaves nothing elsewhere
    destination: saving.Output | None  # without one, the file opens as a new workbook


_current: list[_Run | _Task] = []  # at most one


def _finished() -> tuple[_Run, Results]:
    match _current:
        case [_Run(job=Job(outcome=Results() as results)) as run]:
            return run, results
    raise InputError("Python was restarted, and the results are lost. Run again.")


def _require_idle() -> None:
    if _current:
        raise InputError("A run is already going. Wait for it, or press Cancel.")


@command
def wanted_names() -> list[list[object]]:
    """Each name, and whether all its cells are needed or just its first row.

    The order is one in which their sheets can be calculated.
    """
    first = [record.USED.name, checks.TABLE.name, workings.POINTS.name]
    current = [table.name for table in OUTPUT_TABLES]
    names = dict.fromkeys([*first, *current, *OUTPUTS_OF_FORMAT[1], *INPUT_NAMES])
    return [[name, name in INPUT_NAMES] for name in names]


@command
def is_running() -> bool:
    return bool(_current)


@command
def start(sent: Sent, monte_carlo: bool) -> None:
    _require_idle()
    names = transfer.received(sent)
    inputs = Inputs.from_names(names)
    if inputs.format_version == FORMAT_VERSION:
        transfer.require_tables(names)
    settings = inputs.settings(monte_carlo)
    _current.append(_Run(inputs, Job(partial(run_batch, inputs.portfolios(settings), settings))))


def start_task(
    work: Callable[[Path, Progress], str], name: str, destination: saving.Output | None = None
) -> None:
    _require_idle()
    file = folders.inside(folders.task_folder() / "made", name)
    _current.append(_Task(Job(partial(work, file)), file, destination))


@command
def poll() -> list[str]:
    """The state, and words for the user.

    The state is running, failed, finished (results are ready), saved (a task's file is in its
    place), or made (it is to be opened, and its path follows the words).
    """
    if not _current:
        return _failed("Python was stopped during the run. Run it again.")
    going = _current[0]
    outcome = going.job.outcome
    if outcome is None:
        return ["running", going.job.progress()]
    if isinstance(outcome, InputError):
        return _failed(outcome)
    if isinstance(going, _Task) and isinstance(outcome, str):
        return _handed_over(going, outcome)
    run, results = _finished()
    histories = [result.history for result in results.portfolios]
    read = transfer.what_was_read(histories, run.inputs.reading.notes)
    return ["finished", f"{verdict_in_words(results)}\n{read}"]


def _failed(cause: object) -> list[str]:
    if _current and isinstance(_current[0], _Task):
        return ["failed", f"No file was made. {cause}"]
    return ["failed", f"The run failed, and no result has changed. {cause}"]


def _handed_over(task: _Task, message: str) -> list[str]:
    content = task.file.read_bytes()
    if task.destination is None:
        return ["made", message, scratch_file(task.file.name, content)]
    try:
        path, warning = task.destination.save(content)
    except InputError as error:
        return _failed(error)
    return ["saved", f"It is saved as {path}. {warning}".strip() + f"\n\n{message}".rstrip()]


@command
def tables(sent: Sent) -> list[list[object]]:
    """Each table's name, and whether its sheet is to be shown, hidden or left as it is."""
    (run, results), names = _finished(), transfer.received(sent)
    if run.inputs.format_version < FORMAT_VERSION:  # the ribbon then rescues the results
        raise InputError(
            "This workbook has an earlier format, which lacks tables for the results. It stays as "
            "it is, and its inputs, settings and texts go on in a new one."
        )
    transfer.require_tables(names)
    signed, reviewer = run.inputs.as_signed(), run.inputs.fields.get("reviewer")
    moves_reviewer = signed is not run.inputs
    has_new_reviewer = moves_reviewer and names[_REVIEWER.name].value() != reviewer
    if has_new_reviewer or acceptances.read(names) != run.inputs.accepted:
        raise InputError("The results would overwrite a reason or a name typed during the run.")
    listed: list[list[object]] = []
    if moves_reviewer:
        run.blocks[_REVIEWER.name] = Block(_REVIEWER, [[None]])
        listed.append([_REVIEWER.name, "leave"])
    for table, block in output_blocks(signed, results, names).items():
        run.blocks[table.name] = block
        if table.name in names:
            view = "hide" if block.is_empty else "show"
            listed.append([table.name, view if OUTPUT_TABLES[table].optional else "leave"])
        elif not block.is_empty:
            raise InputError(f"The workbook has no {table.sheet} sheet.")
    return listed


@command
def table(name: str) -> list[list[object]]:
    return transfer.to_send(_finished()[0].blocks[name])


@command
def inputs_changed(sent: Sent) -> bool:
    try:
        return transfer.inputs(sent).digest != _finished()[0].inputs.digest
    except InputError:
        return True


@command
def rescue() -> str:
    """Saves the results as a workbook of their own, and gives its path."""
    run, results = _finished()
    name = f"xl-ldp results {datetime.datetime.now():%Y-%m-%d %H%M}.xlsx"
    path = folders.inside(folders.rescue_folder(), name)
    return str(saving.save_new(path, workbook_bytes(run.inputs, results)))


@command
def end() -> None:
    """Stops the run if it is still going, and forgets it."""
    while _current:
        _current.pop().job.stop()
    shutil.rmtree(folders.task_folder(), ignore_errors=True)
