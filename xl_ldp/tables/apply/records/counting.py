"""Records in order, and a full plan, to histories and their reconciliation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_ldp.tables import kinds
from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.records.book import with_books
from xl_ldp.tables.apply.records.obligors import identify, numbers_among
from xl_ldp.tables.apply.records.ordered import Ordered, with_flags, years_start
from xl_ldp.tables.apply.records.register import Register
from xl_ldp.tables.apply.records.rows import Rows, named_columns
from xl_ldp.tables.cohorts import facts
from xl_ldp.tables.cohorts.histories import Cohorts
from xl_ldp.tables.cohorts.spells import IN_DEFAULT
from xl_ldp.tables.cohorts.tally import tally
from xl_ldp.tables.cohorts.timeline import NO_KEYS, Periods, key_of, month_in, obligor_in
from xl_ldp.tables.history import History
from xl_ldp.tables.reconciliation import Fact, Reconciliation
from xl_ldp.tables.table import Ints, Mask, Table
from xl_ldp.tables.words import days

FEWEST_UNCOUNTED = 3  # obligors; fewer may well have defaulted before the records start


class Counted(NamedTuple):
    histories: Sequence[History]
    reconciliation: Reconciliation
    cohorts: Cohorts


def count(
    rows: Rows, dropped_rows: Table, register: Register | None, read: Ordered, name: str
) -> Counted:
    """`name` is for a portfolio that has none."""
    account, known = rows.account, len(read.obligors.values)
    at_start = years_start(rows, read)
    records = with_flags(rows, read, at_start)
    dropped = _dropped_defaults(rows, read, dropped_rows, at_start)
    registered = register.periods(read.obligors, rows) if register else Periods()
    month = month_in(dropped.counting)  # whether such a default lasts is for the kept rows to say
    further = Periods(*map(np.append, registered, (obligor_in(dropped.counting), month, month)))
    cohorts = Cohorts(records, further, rows.plan, [own or name for own in read.portfolios])
    histories, movements = cohorts.histories(account)
    histories = [*with_books(histories, cohorts, registered, rows, read.order)]

    defaults = tally(cohorts, dropped.counting, dropped.lost, known)
    if years := sorted(defaults.lost_years):
        lost = (
            "Rows that the plan drops show defaults of obligors in a cohort, which are not "
            f"counted: {len(years):,}, in {listed(years)}."
        )
        account.limit(kinds.DROPPED_DEFAULTS, lost, "Keep those rows")
    if defaults.never_performing >= FEWEST_UNCOUNTED and not any(m.defaulted for m in movements):
        none = (
            f"No default was counted, though {defaults.never_performing:,} obligors are in default "
            "from their first row on."
        )
        remedy = "Check that each row has the status of its own date, and not today's"
        account.limit(kinds.NONE_COUNTED, none, remedy)
    said = dict(facts.row_facts(rows.table, cohorts))
    said["Obligors with a default in no cohort"] = defaults.in_no_cohort
    if len(dropped_rows.rows):
        said["Dropped rows that show a default"] = dropped.rows
    if register:
        obligors = np.unique(registered.obligor)
        unknown = int((obligors >= known).sum())
        said["Obligors in the register"] = len(obligors)
        said["of which the ratings never mention"] = unknown
        if 2 * unknown > len(obligors):
            absent = f"{unknown:,} of the {len(obligors):,} obligors in the register"
            remedy = "Check that both spell their identifiers alike, leading zeros included"
            account.limit(kinds.REGISTER_UNMATCHED, f"The ratings never mention {absent}.", remedy)
    roles = {role.replace("_", " "): x for role, x in named_columns(rows.plan).items() if x}
    said["Columns"] = "; ".join(f"{role} = {listed(texts)}" for role, texts in roles.items())
    account.notes[:0] = (
        f"Columns: {said['Columns']}.",
        f"Read {said['Rows read']:,} rows of {said['Obligors']:,} obligors as "
        f"{'rating events' if cohorts.are_events else 'snapshots'}, and left out "
        f"{said['Rows left out']:,}.",
    )
    every_fact = (*map(Fact._make, said.items()), *facts.rule_facts(cohorts, read.yearly))
    averages = () if read.yearly else tuple(cohorts.averages())
    reconciliation = Reconciliation(every_fact, tuple(movements), averages, defaults.facts)
    return Counted(histories, reconciliation, cohorts)


class Dropped(NamedTuple):
    """Each default is an obligor and a month, as one key."""

    rows: int = 0  # that show a default
    counting: Ints = NO_KEYS  # for an obligor in an earlier cohort
    lost: Ints = NO_KEYS


def _dropped_defaults(kept: Rows, read: Ordered, dropped: Table, at_start: bool) -> Dropped:
    """Those of events never count. A snapshot's does, unless its obligor has a kept row too."""
    rows, are_snapshots = replace(kept, table=dropped), kept.plan.records != "events"
    in_default = (rows.states() == IN_DEFAULT) | rows.flags(rows.column("status"))
    foretold = rows.flags(rows.column("outcome"))
    dated: Ints = np.zeros(len(foretold), np.int32)
    if column := rows.column("default_date"):
        dated = kept.days(column, None, optional=True)
    if not (showing := in_default | foretold | (dated > 0)).any():
        return Dropped()
    in_default, dated, foretold = in_default[showing], dated[showing], foretold[showing]

    rows = replace(rows, table=dropped.take(showing))
    day = kept.days(rows.dates, rows.table if are_snapshots else None)
    names = identify(rows.parts("obligor"), rows.table, rows.plan, checked=False)
    obligor = numbers_among(read.obligors, names)
    day = days.STANDS_FOR[day] if are_snapshots else day
    counts = are_snapshots & ~_has_kept_row(read, obligor, day)
    month = days.MONTH_OF[day] - (12 if at_start else 0)
    in_default &= day > 0

    def keys(chosen: Mask) -> Ints:
        by_date = key_of(obligor, days.MONTH_OF[dated])[chosen & (dated > 0)]
        return np.union1d(key_of(obligor, month)[chosen & in_default], by_date)

    ahead = key_of(obligor, month + 12)[foretold & ~in_default & (dated == 0)]
    return Dropped(len(day), keys(counts), np.union1d(keys(~counts), ahead))


def _has_kept_row(read: Ordered, obligor: Ints, day: Ints) -> Mask:
    records, width = read.records.of(obligor), len(days.STANDS_FOR)
    kept = records.obligor.astype(np.int64) * width + days.STANDS_FOR[records.day]
    return np.isin(obligor.astype(np.int64) * width + day, kept)
