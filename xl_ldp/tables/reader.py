"""Sheets of counts to a reading."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, surveyed
from xl_ldp.tables.detect.counts.reading import judge, read
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.fitting import refuse_entries_for_records
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet

ROLES_NOTE = "Columns: "


def read_sheets(sheets: Sequence[Sheet], name: str, plan: Plan | None = None) -> Reading:
    """Raises unless some portfolio can be read. `name` is for a portfolio that has none."""
    draft = Draft(plan or Plan())
    refuse_entries_for_records(draft.given, "No columns of obligors and dates were found")
    try:
        histories = draft.judged(read(sheets, draft, name))
    except InputError as error:
        raise surveyed(error, draft.survey()) from None
    said = Account(draft.notes, [finding for history in histories for finding in history.findings])
    return Reading(histories, said.lines(), survey=draft.survey())


def read_typed(sheet: Sheet, name: str, sure_grades: Collection[str] = ()) -> Reading:
    """Rows that no plan is applied to. The `sure_grades` stay grades, whatever their labels say."""
    draft = Draft(Plan(grades=tuple(sure_grades) or None))
    histories = judge([sheet], draft, name).values()
    said = {
        h.name: [replace(finding, plan=Plan()) for finding in (*draft.findings, *draft.own[h.name])]
        for h in histories
    }
    lines = Account(draft.notes, [finding for own in said.values() for finding in own]).lines()
    return Reading(tuple(h.with_findings(said[h.name]) for h in histories), lines)
