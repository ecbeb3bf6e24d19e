"""What the ribbon asks in order to import a file, or to read a workbook's file again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.ribbon import transfer
from xl_ldp.excel.ribbon.book_commands import scratch_file
from xl_ldp.excel.ribbon.jobs import Job
from xl_ldp.tables.account import Question
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook import again
from xl_ldp.workbook.blocks import Block, Table, filled
from xl_ldp.workbook.input_sheets import benchmark, entries, histories
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.loading import entered, read_data_file, read_input, reading_of
from xl_ldp.workbook.reading.guesses import FINDINGS, in_short
from xl_ldp.workbook.scale_file import read_scale
from xl_ldp.workbook.writer import workbook_bytes

_READ_AT_ONCE = 2**20  # bytes; a larger file is read by a process of its own
_ROOM = 1000  # characters, which a message box can show
_AS_NEW = "\n\nOpen it as a new workbook, with your settings? This one stays as it is."
_STOPPED = "Python was stopped during the import. Import the file again."


@dataclass
class _Import:
    path: Path
    plan: Plan
    old: Inputs | None  # the workbook whose file is read again, or to which it is added
    adds: Table | None = None  # the table for a master scale or a benchmark
    job: Job[Reading] | None = None
    inputs: Inputs | None = None


_current: list[_Import] = []  # at most one
_paths: dict[tuple[str, str], Path] = {}  # by name and hash, for workbooks that are not yet saved


def _going() -> _Import:
    if not _current:
        raise InputError(_STOPPED)
    return _current[0]


def _accepted() -> Inputs:
    if (inputs := _going().inputs) is None:
        raise InputError(_STOPPED)
    return inputs


@command
def data_file(sent: Sent, folder: str | None) -> list[str]:
    """The name of a workbook's data file, and its path if that can be found."""
    old = transfer.inputs(sent)
    _ = old.own_plan  # a fault in it is told before the user is asked for the file
    beside = again.file_beside(old, Path(folder)) if folder else None
    path = beside or _paths.get((old.account.file_name, old.account.sha256))
    return [old.account.file_name or "the data file", str(path) if path and path.is_file() else ""]


@command
def begin(path: str) -> list[str]:
    return _begin(_Import(Path(path), Plan(), None))


@command
def begin_again(sent: Sent, path: str) -> list[str]:
    old = transfer.inputs(sent)
    return _begin(_Import(Path(path), old.own_plan, old))


@command
def begin_adding(sent: Sent, path: str, what: str) -> list[str]:
    sheet = benchmark.TABLE if what == "benchmark" else entries.SCALE
    return _begin(_Import(Path(path), Plan(), transfer.inputs(sent), sheet))


def _begin(task: _Import) -> list[str]:
    end()
    _current.append(task)
    is_large = task.path.is_file() and task.path.stat().st_size > _READ_AT_ONCE
    if is_large and task.adds is not entries.SCALE:
        task.job = Job(partial(read_data_file, str(task.path), task.plan))
    return _state(task)


@command
def poll() -> list[str]:
    return _state(_going())


def _state(task: _Import) -> list[str]:
    """Either "wait" and the progress, or "read" or "refused" and what to ask the user."""
    if task.job and task.job.outcome is None:
        return ["wait", f"reading {task.path.name}, {task.job.progress()}"]
    if task.old and task.adds:
        return ["read", f"Please check what was read:\n\n{_add(task, task.old):.700}{_AS_NEW}"]
    try:
        read = _outcome(task)
    except InputError as error:
        # One who reads again has the sheet already, and needs a new one only for a question.
        if not (isinstance(error, Question) if task.old else again.plan_may_help(error)):
            raise
        task.inputs = again.asking(error, task.path, task.plan, task.old)
        state = ["refused", f"{in_short(error):.900}\n\nSettle it on the sheet Reading?"]
    else:
        task.inputs = again.read_again(task.old, read) if task.old else entered(read)[0]
        notes = read.account if isinstance(read, Reading) else task.inputs.reading.account
        state = ["read", _to_check(task.inputs, notes, task.old)]
    _paths[task.path.name, task.inputs.account.sha256] = task.path
    return state


def _add(task: _Import, old: Inputs) -> str:
    """Gives an account of what was read."""
    if task.adds is entries.SCALE:
        rows = read_scale(task.path)
        task.inputs = old.with_scale(rows)
        pds = (f"{r.get('grade', '')}: {r['pd']:g} bps" if "pd" in r else r["grade"] for r in rows)
        return ", ".join(map(str, pds))
    with benchmark.blamed("Or paste its counts into the sheet Benchmark data of a new workbook."):
        read = reading_of(_outcome(task))
        task.inputs = old.with_benchmark(read)
    return transfer.what_was_read(read.histories, read.account)


def _outcome(task: _Import) -> Reading | Inputs:
    outcome = task.job.outcome if task.job else None
    if isinstance(outcome, InputError):
        raise outcome
    if outcome and outcome.histories:
        return outcome
    return read_input(task.path, task.plan)


def _to_check(inputs: Inputs, notes: Sequence[str], old: Inputs | None) -> str:
    """The totals, the guesses, and as much of the rest as fits."""
    lines = transfer.described(inputs.reading.histories, 3, 120)
    ask = "\n\nThe sheet Reading will hold the whole account, and lets you correct it. Import it?"
    if old:
        lines += again.cautions(old, inputs)
        ask = _AS_NEW
    text = "Please check what was read:\n\n" + "\n".join(lines) + "\n"
    for note in notes:
        if len(text + note[:300] + ask) >= _ROOM:
            break
        text += f"\n{note:.300}"
    return text + ask


@command
def end() -> None:
    """Stops the reading if it is still going, and forgets it."""
    while _current:
        if job := _current.pop().job:
            job.stop()


@command
def tables() -> list[list[object]]:
    """The name, width and length of each table that has rows, if an empty template can take them.

    A workbook that is read again always stays as it is.
    """
    inputs = _accepted()
    if _going().old or not inputs.fits_a_template:
        return []
    return [
        [table.name, float(len(grid[0])), float(len(grid))]
        for table, grid in inputs.grids.items()
        if len(filled(grid)) > 1
    ]


@command
def table(name: str) -> list[list[object]]:
    grids = _accepted().grids
    return next(transfer.to_send(Block.of(t, grids[t])) for t in grids if t.name == name)


@command
def new_workbook() -> str:
    return scratch_file("PD estimates.xlsx", workbook_bytes(_accepted()))


@command
def table_to_show() -> str:
    if sheet := _going().adds:
        return sheet.name
    has_counts = len(filled(_accepted().grid)) > 1
    return histories.TABLE.name if has_counts and not _going().old else FINDINGS.name
