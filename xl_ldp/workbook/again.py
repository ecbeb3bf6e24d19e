"""Read again: a workbook's data file under its edited plan, with all else that the user entered."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import survey_of
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets import histories, last_year, reconciliation
from xl_ldp.workbook.input_sheets.entries import BOOK, OWNER, SCALE
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.reading import guesses, sheet
from xl_ldp.workbook.reading.data import OVERTYPED
from xl_ldp.workbook.review import carrying

_FROM_THE_FILE = {histories.TABLE, SCALE, BOOK, *sheet.SHEET.tables, *reconciliation.SHEET.tables}


def file_beside(old: Inputs, folder: Path) -> Path | None:
    """Its data file, if that is in the workbook's folder."""
    path = folder / PureWindowsPath(old.account.file_name).name
    return path if old.account.file_name and path.is_file() else None


def plan_may_help(error: InputError) -> bool:
    """With a question, or with a refusal that came when the columns were known."""
    return survey_of(error) is not None


def asking(error: InputError, path: Path, plan: Plan, old: Inputs | None = None) -> Inputs:
    """Without counts, and with the reader's question or refusal on the sheet Reading."""
    survey = replace(survey_of(error) or Survey(), given=plan, file_name=path.name)
    fresh = Inputs.from_refusal(error, survey)
    return _with_entries_of(old, fresh, Plan()) if old else fresh


def asking_in_review(error: InputError, path: Path, last: Inputs) -> Inputs:
    """It holds all that is carried over from `last`, so Read again goes on with the review."""
    review = carrying.continued(last, Reading(tuple(last.earlier_histories)))
    return asking(error, path, carrying.carried_plan(last), review)


def read_again(old: Inputs, read: Reading | Inputs) -> Inputs:
    if isinstance(read, Inputs):
        raise InputError("That is an xl-ldp workbook. Choose the file from which it was made.")
    fresh = Inputs.from_reading(carrying.with_kept_years(old, read))
    return _with_entries_of(old, fresh, read.survey.plan)


def _with_entries_of(old: Inputs, fresh: Inputs, plan: Plan) -> Inputs:
    """All that does not come from the data file is the old workbook's."""
    kept = {table: cells for table, cells in old.tables.items() if table not in _FROM_THE_FILE}
    inputs = replace(old, tables={**kept, **fresh.tables})
    inputs = inputs.with_rows(SCALE, _own_pds(old, fresh, plan), OWNER).with_book(_own_book(old))
    confirmed = guesses.confirmed_again(old, inputs)
    return inputs.with_rows(guesses.FINDINGS, confirmed, ["portfolio", "text"])


def _own_pds(old: Inputs, fresh: Inputs, plan: Plan) -> list[Row]:
    """An assigned PD that was typed beats the file's, and the file's beats last year's."""
    renamed, edited = last_year.renaming(old, plan), old.account.edited(SCALE)
    in_the_file = {(row["portfolio"], row["grade"]) for row in fresh.rows(SCALE)}
    last_years = {(*row.values(),) for row in old.rows(last_year.COPIES[SCALE])}

    def is_outdated(row: Row) -> bool:
        grade = row["grade"] and renamed(as_label(row["grade"]))
        return (*row.values(),) in last_years and (row["portfolio"], grade) in in_the_file

    typed = [line.values for line in old.lines(SCALE) if line.text("portfolio") in edited]
    return carrying.with_present_grades([row for row in typed if not is_outdated(row)], renamed)


def _own_book(old: Inputs) -> list[Row]:
    """A portfolio's book that was typed or edited beats the file's."""
    edited = old.account.edited(BOOK)
    return [line.values for line in old.lines(BOOK) if line.text("portfolio") in edited]


def cautions(old: Inputs, fresh: Inputs) -> Iterator[str]:
    """What differs in the new workbook for another reason than the edits of the plan."""
    if not old.account.file_name:
        yield "The workbook names no file, so earlier choices of columns and options are not known."
    elif old.account.sha256 not in ("", fresh.account.sha256):
        yield f"The file is not the same as the {old.account.file_name} that was read before."
    if old.account.is_overtyped():
        yield f"{OVERTYPED} That edit is not applied."
    if old.account.edited(histories.TABLE):
        yield "Counts that were typed or edited on the sheet Inputs are not carried over."
    if _own_book(old):
        yield "Rows that were typed or edited on the sheet Book stay, in place of the file's."
