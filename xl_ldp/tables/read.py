"""The one reader: a loaded file or frame, under a plan, to histories and an account of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import findings, kinds
from xl_ldp.tables.account import Account, ask_for, listed, surveyed
from xl_ldp.tables.detect import records
from xl_ldp.tables.detect.counts import reading as counts
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.detect.records.telling import find_records, has_plain_counts
from xl_ldp.tables.files.source import Progress, Source
from xl_ldp.tables.fitting import choose_sheets, entries_for_records, refuse_entries_for_records
from xl_ldp.tables.history import History, Reading, raise_if_all_failed
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.survey import Survey


def read_source(
    source: Source, path: Path, given: Plan, progress: Progress = lambda _: None
) -> Reading:
    """`path` names a portfolio that has no name. Only records report their `progress`."""
    account = Account([*source.notes])
    sheets, given = choose_sheets(source.sheets, given, account)
    draft, sheets = _records_or_counts(source, sheets, path, given)
    draft.add(account)
    draft.names = [sheet.name for sheet in source.sheets]
    try:
        if isinstance(draft, Extract):
            histories, reconciliation = records.read(draft, progress)
        else:
            histories, reconciliation = _read_counts(source, sheets, draft, path.stem), None
        if not any(history.grades for history in histories):  # single grades may still do
            raise_if_all_failed(histories)
        _refuse_guessed_disaster(draft, histories)
    except InputError as error:
        if source.code_page:  # which may have garbled the headings
            error.args = (f"{error} {source.notes[0]}",)
        raise surveyed(error, _survey(draft, source)) from None
    notes = tuple(dict.fromkeys(draft.notes))
    return Reading(draft.judged(histories), notes, reconciliation, _survey(draft, source))


def _records_or_counts(
    source: Source, sheets: list[Sheet], path: Path, given: Plan
) -> tuple[Draft, list[Sheet]]:
    """Whoever keeps a plain table of counts beside the records means that table."""
    if (found := find_records(sheets, given)) is None:
        return Draft(given), sheets
    names = [listing.sheet.name for listing in found.listings]
    others = [sheet for sheet in sheets if sheet.name not in names]
    if entries_for_records(given) or given.default_grades or not any(map(has_plain_counts, others)):
        return Extract(given, found, source, others, path), sheets
    draft, what = Draft(given), f"the records on {listed(names)}, and read the counts"
    why = " To count the records instead, use --records events or --records snapshots."
    draft.guess(kinds.LEFT_OUT, None, Plan.of(records="none", ignore=names), what=what, why=why)
    return draft, others


def _read_counts(source: Source, sheets: list[Sheet], draft: Draft, name: str) -> list[History]:
    given = draft.given
    refuse_entries_for_records(given, "No columns of obligors and dates were found")
    if unfit := entries_for_records(given):  # they are last year's
        draft.findings.append(findings.RECORDS_ENTRIES_LEFT_OUT(keys=", ".join(unfit)))
    draft.given = draft.plan = given.without(unfit)
    return counts.read([*map(source.whole, sheets)], draft, name)


def _refuse_guessed_disaster(draft: Draft, histories: Sequence[History]) -> None:
    """A guess under which over half of all obligor-years default is a question."""
    pool = sum(sum(history.pool_sizes) for history in histories)
    defaults = sum(sum(history.defaults) for history in histories)
    if 2 * defaults > pool and (guesses := draft.guesses()):
        assumed = " ".join(guess.statement for guess in guesses)
        raise ask_for(
            f"Read by a guess, {defaults:,} of {pool:,} obligor-years would default. {assumed} "
            "Correct that, or confirm it.",
            reduce(Plan.extended_by, (guess.plan for guess in guesses)),
        )


def _survey(draft: Draft, source: Source) -> Survey:
    """Its plan holds all that the guesses take for granted, so giving it back confirms them."""
    survey = draft.survey()
    plan = reduce(Plan.extended_by, (guess.plan for guess in survey.guesses), survey.plan)
    plan = replace(plan, encoding=plan.encoding or source.code_page)
    return replace(survey, plan=plan, file_name=source.name, sha256=source.sha256)
