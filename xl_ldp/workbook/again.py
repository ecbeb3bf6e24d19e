"""Read again: a workbook's data file under its edited plan, with all else that the user entered."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.review.merging import Renaming
from xl_ldp.tables.account import survey_of
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets import book, histories, last_year, reconciliation, scale
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.reading import account, contents, guesses, sheet
from xl_ldp.workbook.reading.guesses import FINDINGS
from xl_ldp.workbook.review.carrying import (
    carried_plan,
    continued,
    with_kept_years,
    with_present_grades,
)
from xl_ldp.workbook.review.opening import rows_of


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
    fresh = Inputs().with_grids(contents.after_refusal(error, survey))
    return _with_entries_of(old, fresh, Plan()) if old else fresh


def asking_in_review(error: InputError, path: Path, last: Inputs) -> Inputs:
    """It holds all that is carried over from `last`, so Read again goes on with the review."""
    review = continued(last, Reading(tuple(last_year.histories(last.named))))
    return asking(error, path, carried_plan(last), review)


def read_again(old: Inputs, read: Reading | Inputs) -> Inputs:
    if isinstance(read, Inputs):
        raise InputError("That is an xl-ldp workbook. Choose the file from which it was made.")
    return _with_entries_of(old, Inputs.from_reading(with_kept_years(old, read)), read.survey.plan)


def _with_entries_of(old: Inputs, fresh: Inputs, plan: Plan) -> Inputs:
    """All that does not come from the data file is the old workbook's."""
    from_the_file = {
        *sheet.SHEET.tables,
        *reconciliation.TABLES,
        scale.SHEET.table,
        book.SHEET.table,
    }
    kept = {table: cells for table, cells in old.tables.items() if table not in from_the_file}
    inputs = replace(old, grid=fresh.grid, place=fresh.place, tables={**kept, **fresh.tables})
    renamed = last_year.renaming(old.named, plan)
    own_pds = with_present_grades([*_own_pds(old, fresh, renamed)], renamed)
    inputs = inputs.with_rows(scale.SHEET, own_pds, scale.KEY)
    inputs = inputs.with_book(_own_book(old))
    again = guesses.confirmed_again(old.named(FINDINGS.table), inputs.named(FINDINGS.table))
    return inputs.with_rows(FINDINGS, again, ["portfolio", "text"])


def _own_pds(old: Inputs, fresh: Inputs, renamed: Renaming) -> Iterator[Row]:
    """An assigned PD that was typed beats the file's, and the file's beats last year's."""
    imported = old.account.as_imported(account.PDS, account.checksums_of(account.PDS, old.named))
    in_the_file = {(row["portfolio"], row["grade"]) for row in rows_of(fresh, scale.SHEET)}
    last_years = {(*row.values(),) for row in rows_of(old, last_year.ENTRIES[scale.SHEET])}
    for row in rows_of(old, scale.SHEET):
        is_carried = (*row.values(),) in last_years
        grade = row["grade"] and renamed(as_label(row["grade"]))
        is_outdated = is_carried and (row["portfolio"], grade) in in_the_file
        if as_label(row["portfolio"]) not in imported and not is_outdated:
            yield row


def _own_book(old: Inputs) -> list[Row]:
    """A portfolio's book that was typed or edited beats the file's."""
    imported = old.account.as_imported(account.BOOK, account.checksums_of(account.BOOK, old.named))
    return [row for row in rows_of(old, book.SHEET) if as_label(row["portfolio"]) not in imported]


def cautions(old: Inputs, fresh: Inputs) -> Iterator[str]:
    """What differs in the new workbook for another reason than the edits of the plan."""
    if not old.account.file_name:
        yield "The workbook names no file, so earlier choices of columns and options are not known."
    elif old.account.sha256 not in ("", fresh.account.sha256):
        yield f"The file is not the same as the {old.account.file_name} that was read before."
    if contents.is_overtyped(old.named):
        yield f"{contents.OVERTYPED} That edit is not applied."
    checksums = histories.checksums(old.counts)
    if checksums.keys() - old.account.as_imported(account.COUNTS, checksums):
        yield "Counts that were typed or edited on the sheet Inputs are not carried over."
    if _own_book(old):
        yield "Rows that were typed or edited on the sheet Book stay, in place of the file's."
