"""Sheets of counts to a reading."""

from collections.abc import Collection
from dataclasses import replace

from xl_ldp.tables.account import Account
from xl_ldp.tables.detect.counts.reading import judge
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet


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
