"""A data file or a DataFrame to a reading, under a plan. It holds records, or else counts."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import findings
from xl_ldp.tables.account import Account, surveyed
from xl_ldp.tables.files.loading import explaining_failure, load_sheets, whole
from xl_ldp.tables.fitting import choose_sheets, entries_for_records
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.reader import ROLES_NOTE, read_sheets
from xl_ldp.tables.records import reader as records
from xl_ldp.tables.records.frames import frame_sheet, is_frame
from xl_ldp.tables.records.reader import Progress as Progress
from xl_ldp.tables.records.text import find_encoding
from xl_ldp.tables.sheet import Sheet


def read_file(
    file: BinaryIO,
    path: Path,
    plan: Plan,
    progress: Progress = lambda done: None,
    check_sheets: Callable[[Sequence[Sheet]], None] = lambda sheets: None,
) -> Reading:
    """Only obligor records report their `progress`. `check_sheets` may refuse a workbook."""

    def as_records(last_resort: bool) -> Reading | None:
        with explaining_failure():
            return records.from_text(file, path, plan, progress, last_resort)

    try:
        reading = _either(
            as_records, lambda: _read_whole(whole(file), path, plan, progress, check_sheets)
        )
    except InputError as error:
        if survey := getattr(error, "survey", None):
            surveyed(error, replace(survey, file_name=path.name))
        raise
    return _with_full_plan(reading, path.name)


def read_frame(
    frame: Any, name: str, plan: Plan, progress: Progress = lambda done: None
) -> Reading:
    def as_records(last_resort: bool) -> Reading | None:
        if not is_frame(frame):
            return None
        return records.from_frame(frame, name, plan, progress, last_resort)

    def as_counts() -> Reading:
        account = Account()
        sheets, fitted = choose_sheets([frame_sheet(frame)], plan, account)
        return _counts(sheets, (), name, fitted, account)

    return _with_full_plan(_either(as_records, as_counts), "")


def _either(
    as_records: Callable[[bool], Reading | None], as_counts: Callable[[], Reading]
) -> Reading:
    if reading := as_records(False):
        return reading
    try:
        return as_counts()
    except InputError:
        if reading := as_records(True):
            return reading
        raise


def _read_whole(
    data: bytes,
    path: Path,
    plan: Plan,
    progress: Progress,
    check_sheets: Callable[[Sequence[Sheet]], None],
) -> Reading:
    """A workbook, or a text file of counts."""
    named = [*(plan.sheets or ()), *plan.register.get("sheet", ())]
    sheets, notes = load_sheets(data, plan.encoding, named)
    check_sheets(sheets)
    account, sha256 = Account([*notes]), hashlib.sha256(data).hexdigest()
    chosen, plan = choose_sheets(sheets, plan, account)
    is_text = bool(sheets and sheets[0].delimiter)

    def as_counts(some: Sequence[Sheet] = chosen) -> Reading:
        code_page = find_encoding(data)[0] if is_text and notes and not plan.encoding else "utf"
        try:
            reading = _counts(some, sheets, path.stem, plan, account)
        except InputError as error:
            if not code_page.startswith("utf"):
                error.args = (f"{error} {notes[0]}",)
            raise
        full = reading.survey.plan
        if not code_page.startswith("utf"):
            full = replace(full, encoding=code_page)
        return replace(reading, survey=replace(reading.survey, plan=full, sha256=sha256))

    def as_records(last_resort: bool) -> Reading | None:
        if is_text or not (tables := records.find_on_sheets(chosen, plan, last_resort)):
            return None
        names = [table.sheet.name for table in tables[1:]]
        others = [sheet for sheet in chosen if sheet.name not in names]
        if others and not last_resort and not entries_for_records(plan) and not plan.default_grades:
            with suppress(InputError):
                if _is_plain(counts := as_counts(others)):
                    return records.with_records_left_out(counts, names, plan)
        return records.from_sheets(tables, chosen, sheets, sha256, path, plan, account, progress)

    return _either(as_records, as_counts)


def _is_plain(counts: Reading) -> bool:
    headed = any(note.startswith(ROLES_NOTE) for note in counts.notes)
    return headed and not any(
        any(f.is_guess for f in history.findings) or history.error for history in counts.histories
    )


def _counts(
    chosen: Sequence[Sheet], sheets: Sequence[Sheet], name: str, plan: Plan, account: Account
) -> Reading:
    """`account` has what there is to say of the file and its sheets."""
    said = [*account.findings]
    if unfit := [key for key in entries_for_records(plan) if key in plan.carried]:
        said.append(findings.RECORDS_ENTRIES_LEFT_OUT(keys=", ".join(unfit)))
        plan = plan.without(unfit)
    left_out = [s.name for s in sheets if s.name and s not in chosen]
    columns_only = plan.ignore and tuple(text for text in plan.ignore if not lists(left_out, text))
    reading = read_sheets(chosen, name, replace(plan, ignore=columns_only))
    full = reading.survey.plan.extended_by(Plan(ignore=plan.ignore))
    return Reading(
        tuple(h.with_findings((*said, *h.findings)) if said else h for h in reading.histories),
        (*Account(account.notes, findings=said).lines(), *reading.notes),
        survey=replace(reading.survey, given=plan, plan=full),
    )


def _with_full_plan(reading: Reading, file_name: str) -> Reading:
    """It holds all that the guesses take for granted, so that giving it back confirms them."""
    plan: Plan = reading.survey.plan
    found = dict.fromkeys(finding for h in reading.histories for finding in h.findings)
    guesses = tuple(finding for finding in found if finding.is_guess)
    for guess in guesses:
        plan = plan.extended_by(guess.plan)
    survey = replace(reading.survey, plan=plan, file_name=file_name, guesses=guesses)
    return replace(reading, survey=survey)
