"""The one reader: a loaded file or frame, under a plan, to histories and an account of them."""

from collections.abc import Sequence
from functools import reduce
from pathlib import Path

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account, ask_for, listed, surveyed
from xl_ldp.tables.detect import counts, records
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.detect.records.telling import find_records, name_counts
from xl_ldp.tables.files.source import Progress, Source
from xl_ldp.tables.fitting import choose_sheets, entries_for_records, for_counts
from xl_ldp.tables.history import History, Reading, raise_if_unusable
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.listings import find_listing
from xl_ldp.tables.sheet import Sheet


def read_source(
    source: Source, path: Path, given: Plan, progress: Progress = lambda _: None
) -> Reading:
    """`path` names a portfolio that has no name. Only records report their `progress`."""
    account = Account([*source.notes])
    sheets, given = choose_sheets(source.sheets, given, account)
    draft, sheets = _records_or_counts(source, sheets, path, given)
    draft.notes += account.notes
    draft.findings += account.findings
    draft.names = [sheet.name for sheet in source.sheets]
    file, reconciliation = (source.name, source.sha256, source.code_page), None
    try:
        if isinstance(draft, Extract):
            histories, reconciliation = records.read(draft, progress)
        else:
            draft.given = draft.plan = for_counts(given, draft)
            histories = counts.read([*map(source.whole, sheets)], draft, path.stem)
        raise_if_unusable(histories)
        _refuse_guessed_disaster(draft, histories)
    except InputError as error:
        if source.code_page:  # which may have garbled the headings
            error.args = (f"{error} {source.notes[0]}",)
        raise surveyed(error, draft.survey(*file)) from None
    notes = tuple(dict.fromkeys(draft.notes))
    return Reading(draft.judged(histories), notes, reconciliation, draft.survey(*file))


def _records_or_counts(
    source: Source, sheets: list[Sheet], path: Path, given: Plan
) -> tuple[Draft, list[Sheet]]:
    """Whoever keeps a plain table of counts beside the records means that table."""
    if (found := find_records(sheets, given)) is None:
        return Draft(given), sheets
    names = [listing.sheet.name for listing in found.listings]
    others = [sheet for sheet in sheets if sheet.name not in names]
    tables = filter(None, (find_listing(sheet, Plan()) for sheet in others))
    wants_records = entries_for_records(given) or given.default_grades
    if wants_records or not any(name_counts(table.head.stored) for table in tables):
        return Extract(given, found, source, others, path), sheets
    said = (
        f"Left out the records on {listed(names)}, and read the counts. To count the records "
        "instead, use --records events or --records snapshots."
    )
    draft = Draft(given)
    draft.guess(kinds.LEFT_OUT, said, Plan.of(records="none", ignore=names))
    return draft, others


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
