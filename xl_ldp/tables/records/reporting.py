"""What a reading of records hands over: histories with findings, a reconciliation and a survey."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.history import History, Reading, raise_if_all_failed
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.dropped import Dropped
from xl_ldp.tables.records.apply.records import Sorted
from xl_ldp.tables.records.counting import facts
from xl_ldp.tables.records.counting.assigned import with_assigned_pds
from xl_ldp.tables.records.counting.histories import Cohorts
from xl_ldp.tables.records.counting.tally import Tally, tally
from xl_ldp.tables.records.counting.timeline import Periods
from xl_ldp.tables.records.detect import caveats, defaults, scale, values
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.detect.roles import HOLDS
from xl_ldp.tables.records.reconciliation import Fact, Movement, Reconciliation
from xl_ldp.tables.records.shapes.finding import named_columns
from xl_ldp.tables.records.shapes.found import SHEET_NAME
from xl_ldp.tables.records.shapes.sources import Source
from xl_ldp.tables.survey import SeenColumn, SeenLabel, Survey


class Counted(NamedTuple):
    cohorts: Cohorts
    read: Sorted
    registered: Periods
    dropped: Dropped


def report(draft: Draft, counted: Counted, origin: Sequence[Fact]) -> Reading:
    cohorts, read, _, dropped = counted
    histories, movements = zip(*cohorts.histories(draft.account), strict=True)
    accounted = tally(cohorts, dropped.counting, dropped.lost, read.obligors.count)
    judged = _with_findings(draft, counted, [*histories], movements, accounted)
    rows = _row_facts(draft, counted, accounted)
    columns = named_columns(draft.plan)
    roles = "; ".join(
        f"{role.replace('_', ' ')} = {listed(columns[role])}"
        for role in dict.fromkeys(("obligor", *HOLDS))
        if columns.get(role)
    )
    rules = facts.rule_facts(cohorts, draft.given, read.yearly)
    reconciliation = Reconciliation(
        (*origin, *map(Fact._make, rows.items()), Fact("Columns", roles), *rules),
        tuple(move for moves in movements for move in moves),
        () if read.yearly else tuple(cohorts.averages()),
        accounted.facts,
    )
    summary = (
        f"Read {rows['Rows read']:,} rows of {rows['Obligors']:,} obligors as "
        f"{'rating events' if cohorts.are_events else 'snapshots'}, and left out "
        f"{rows['Rows left out']:,}."
    )
    said = Account(draft.account.notes, findings=[f for h in judged for f in h.findings])
    return Reading(tuple(judged), (f"Columns: {roles}.", summary, *said.lines()), reconciliation)


def _with_findings(
    draft: Draft,
    counted: Counted,
    histories: list[History],
    movements: Sequence[Sequence[Movement]],
    accounted: Tally,
) -> list[History]:
    cohorts, read, registered, _ = counted
    account = draft.account
    defaults.comment_on_flags(draft)
    defaults.refuse_guessed_disaster(draft, histories)
    if not any(history.grades for history in histories):
        raise_if_all_failed(histories)
    if pds := draft.table.column("assigned_pd"):
        histories = with_assigned_pds(
            histories, cohorts, pds, read.order, draft.found, draft.rows, account
        )
    account.findings += caveats.on_the_rows(draft, cohorts)
    account.findings += caveats.on_the_register(registered, read.obligors.count)
    account.findings += caveats.on_the_end(draft, cohorts, registered, read.kind_of_dates)
    if years := sorted(accounted.lost_years):
        account.findings.append(findings.DROPPED_DEFAULTS(count=len(years), years=listed(years)))
    for history in histories:
        scale.doubt_order(draft, history)
    return [
        replace(history, ordered=draft.given.grades is not None).with_findings(
            (
                *account.findings,
                *draft.guesses(history.name),
                *caveats.on_portfolio(cohorts, history, moves),
            )
        )
        for history, moves in zip(histories, movements, strict=True)
    ]


def _row_facts(draft: Draft, counted: Counted, accounted: Tally) -> dict[str, str | int]:
    rows = dict(facts.row_facts(draft.rows, counted.cohorts))
    rows["Obligors with a default in no cohort"] = accounted.in_no_cohort
    if draft.dropped.any():
        rows["Dropped rows that show a default"] = counted.dropped.rows
    if any(draft.plan.register.values()):
        registered = np.unique(counted.registered.obligor)
        rows["Obligors in the register"] = len(registered)
        rows["of which the ratings never mention"] = int(
            (registered >= counted.read.obligors.count).sum()
        )
    return rows


def survey_of(draft: Draft, source: Source) -> Survey:
    """As far as the reading has got. A column that was not loaded is seen in its first rows."""
    found = draft.found
    identifying = found.positions(draft.plan.columns.get("obligor")) or found.candidates("obligor")

    def seen(position: int) -> SeenColumn:
        loaded = position in draft.every_row.columns
        columns = (draft.every_row if loaded else draft.first_rows).columns
        parts = [columns[c] for c in identifying if c in columns]
        obligors = max(parts, key=lambda part: len(part.values), default=None)
        column = columns[position]
        return SeenColumn(
            column.heading, () if column is obligors else values.examples(column, obligors)
        )

    several_sheets = len(source.sheets) > 1
    shown = [c for c, text in enumerate(found.headings) if text != SHEET_NAME or several_sheets]
    labels = tuple(map(SeenLabel._make, draft.labels.items()))
    survey = Survey(draft.given, draft.plan, tuple(map(seen, shown)), labels)
    return replace(survey, sha256=source.sha256, guesses=tuple(draft.guesses()))
