"""Opens a saved xl-ldp workbook by its defined names, or else a data file or a DataFrame."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.files import workbooks
from xl_ldp.tables.files.frames import load_frame
from xl_ldp.tables.files.loading import explaining_failure, is_workbook, load, opened, whole
from xl_ldp.tables.files.source import Progress
from xl_ldp.tables.files.text import find_encoding
from xl_ldp.tables.fitting import refuse_entries_for_records
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.parsing import plan_from_mapping, plan_from_options, plan_from_toml
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.read import read_source
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.formats import FIRST_FORMAT_WITH_A_PLAN
from xl_ldp.workbook.input_sheets.histories import UNNAMED
from xl_ldp.workbook.inputs import INPUT_NAMES, Inputs
from xl_ldp.workbook.names import read_names

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_PLAN_BYTES = 2**20

GivenPlan = Plan | Mapping[str, Any] | str | PathLike[str] | None


def chosen_plan(given: GivenPlan = None, **options: Any) -> Plan:
    """The plan that a user gave in any form, with the flags or keywords, which beat it."""
    if isinstance(given, str | PathLike):
        given = _plan_in(Path(given))
    elif isinstance(given, Mapping):
        given = plan_from_mapping(given)
    elif not isinstance(given, Plan | None):
        raise InputError(f"The plan is a {type(given).__name__}. Give a Plan, a mapping or a path.")
    return (given or Plan()).overridden_by(plan_from_options(**options))


def _plan_in(path: Path) -> Plan:
    with opened(path) as file:
        with explaining_failure():
            content = file.read(MAX_PLAN_BYTES + 1)
        if content.startswith(workbooks.SIGNATURES):
            inputs = _saved_inputs(file)
            if inputs is None or inputs.format_version < FIRST_FORMAT_WITH_A_PLAN:
                raise InputError(
                    "It holds no plan. Give a TOML file, or a workbook that xl-ldp 1.2 or later "
                    "has made."
                )
            return inputs.own_plan
    if len(content) > MAX_PLAN_BYTES:
        raise InputError(f"{path.name} is over 1 MB, the limit for a plan. Check that it is one.")
    return plan_from_toml(content.decode(find_encoding(content), "replace"), path.name)


def open_workbook(path: Path) -> Inputs | None:
    """An xl-ldp workbook as it is saved, even with an open question or an edited plan."""
    with opened(path) as file:
        return _saved_inputs(file)


def read_input(
    source: "str | PathLike[str] | DataFrame",
    plan: Plan,
    progress: Progress = lambda done: None,
) -> Reading | Inputs:
    """Inputs if the source is an xl-ldp workbook."""
    if not isinstance(source, str | PathLike):
        return read_source(load_frame(source, ""), Path(UNNAMED), plan, progress)
    with opened(source) as file:
        if inputs := _saved_inputs(file):
            _refuse_plan(plan)
            return inputs.with_guesses_listed()
        data = load(file, Path(source).name, plan)
        _refuse_damaged_template(data.sheets)
        with explaining_failure():
            return read_source(data, Path(source), plan, progress)


def read_data_file(path: str, plan: Plan, progress: Progress) -> Reading:
    """For another process, which sends back plain data only. An xl-ldp workbook reads as empty."""
    read = read_input(path, plan, progress)
    return read if isinstance(read, Reading) else Reading(())


def _saved_inputs(file: BinaryIO) -> Inputs | None:
    if not is_workbook(file) or not (names := read_names(whole(file), INPUT_NAMES)):
        return None
    return Inputs.from_names(names)


def _refuse_plan(plan: Plan) -> None:
    """An entry must not be ignored, and counts that are read already are not read again."""
    if plan.carried.issuperset(plan.entries()):  # last year's plan was for another file
        return
    refuse_entries_for_records(plan, "It is an xl-ldp workbook, which holds counts")
    if plan.columns:
        raise InputError(
            "It is an xl-ldp workbook, whose columns are known. Name none; to settle a "
            "guess, confirm it on the sheet Reading."
        )
    released = ("records", "month")  # which may say what holds anyway
    for key in (key for key in plan.entries() if key not in released):
        raise InputError(
            f"It is an xl-ldp workbook, whose counts are read already, so {plan.where(key)} cannot "
            "be applied. Give the data file instead, or edit the sheet Inputs."
        )


def _refuse_damaged_template(sheets: Sequence[Sheet]) -> None:
    if {"Inputs", "Settings", "Record"} <= {sheet.name for sheet in sheets}:
        raise InputError(
            "It is an xl-ldp workbook whose named cells cannot be read, so its settings would "
            "be lost. Save it as xlsx, or copy the inputs into a new template."
        )


def reading_of(read: Reading | Inputs) -> Reading:
    """That of an xl-ldp workbook has the plan under which its counts were read."""
    if isinstance(read, Reading):
        return read
    return replace(read.reading, survey=Survey(plan=read.own_plan))


def entered(read: Reading | Inputs) -> tuple[Inputs, tuple[str, ...]]:
    if isinstance(read, Inputs):
        return read, read.reading.account
    inputs = Inputs.from_reading(read)
    if read.survey.plan:  # else the histories were built in Python, and their rows are checked
        inputs = replace(inputs, imported=(read.histories, inputs.grid))
    return inputs, read.account
