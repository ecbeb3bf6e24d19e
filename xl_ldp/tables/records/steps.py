"""Records that have been found to a reading: detect what the plan leaves open, apply it, count."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, surveyed
from xl_ldp.tables.fitting import fit_headings
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.records.apply import scope
from xl_ldp.tables.records.apply.dates import Calendar
from xl_ldp.tables.records.apply.dropped import dropped_defaults
from xl_ldp.tables.records.apply.records import Sorted, Table, finished, read_sorted
from xl_ldp.tables.records.apply.register import Register, load_register
from xl_ldp.tables.records.counting.histories import Cohorts
from xl_ldp.tables.records.counting.timeline import Periods, month_in, obligor_in
from xl_ldp.tables.records.detect import defaults, forms, scale, unused
from xl_ldp.tables.records.detect.dates import choose_calendar
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.detect.roles import choose_columns
from xl_ldp.tables.records.reconciliation import Fact
from xl_ldp.tables.records.reporting import Counted, report, survey_of
from xl_ldp.tables.records.shapes.sources import Source
from xl_ldp.tables.records.shapes.telling import ROLES_OF_COUNTS
from xl_ldp.tables.records.shapes.trimming import only_records


def read_records(
    source: Source, plan: Plan, path: Path, account: Account, progress: Callable[[float], None]
) -> Reading:
    """`path` is the file's. For a frame it is only the name of a portfolio that has none."""
    draft = Draft(plan, source.found, account)
    try:
        _fit_plan(draft, source)
        _load(draft, source)
        progress(0.1)
        _detect_roles_and_ratings(draft, source)
        register = load_register(draft.plan, source.sheets, path.parent, account)
        calendar, read = _detect_form(draft, register)
        progress(0.5)
        counted = _count(draft, calendar, read, register, path.stem)
        progress(0.7)
        of_register = () if draft.plan.register.get("file") else draft.plan.register.get("sheet")
        others = [sheet for sheet in source.other_sheets if not lists(of_register, sheet.name)]
        unused.account_for_the_rest(draft, read.obligors, others)
        origin = [Fact("File", path.name), Fact("SHA-256", source.sha256)]
        reading = report(
            draft, counted, origin if source.sha256 else [Fact("Source", "A pandas DataFrame")]
        )
        progress(0.9)
    except InputError as error:
        raise surveyed(error, survey_of(draft, source)) from None
    survey = replace(survey_of(draft, source), register_sha256=register.sha256 if register else "")
    return replace(reading, survey=survey)


def _fit_plan(draft: Draft, source: Source) -> None:
    names = [sheet.name for sheet in source.sheets]
    plan = fit_headings(draft.given, draft.found.headings, names, draft.account)
    for role in (role for role in ROLES_OF_COUNTS if plan.columns.get(role)):
        raise InputError(
            f"{plan.where(f'columns.{role}')} is for counts, but these are obligor records. "
            "Leave it out."
        )
    if plan.records == "none":  # last year's data were counts
        plan = replace(plan, records=None)
    draft.given = plan
    draft.plan = replace(plan, month=plan.month or 12, encoding=plan.encoding or source.code_page)


def _load(draft: Draft, source: Source) -> None:
    plan, found = draft.given, draft.found
    rows = source.load(unused.columns_to_load(found, plan))
    rows = only_records(scope.with_blanks(rows, plan.missing), found)
    if not len(rows.numbers):
        raise InputError("There are no records under the headings.")
    draft.every_row, draft.dropped = rows, scope.out_of_scope(rows, found, plan)
    if draft.dropped.all():
        entries = [key for key in plan.entries() if key.startswith(("keep.", "drop."))]
        raise InputError(
            f"No row is left by {' and '.join(map(plan.where, entries))}. Check the spelling of "
            "those values."
        )
    draft.rows = rows.without(draft.dropped, scope.DROPPED)


def _detect_roles_and_ratings(draft: Draft, source: Source) -> None:
    choose_columns(draft)
    unused.refuse_named_obligors(draft)
    scale.give_meanings(draft)
    defaults.find_register(draft, source.other_sheets)


def _detect_form(draft: Draft, register: Register | None) -> tuple[Calendar, Sorted]:
    """This needs the records in order, so the part of the plan that is known is applied first."""
    calendar = choose_calendar(draft, register.dates if register else ())
    read = read_sorted(draft.table, calendar, draft.account)
    defaults.check_defaults_show(draft)
    if forms.tell_identifiers_apart(draft, read.records):
        read = read_sorted(draft.table, calendar, draft.account)
    forms.tell_form(draft, read.records)
    defaults.tell_flag(draft, read)
    return calendar, read


def _count(
    draft: Draft, calendar: Calendar, read: Sorted, register: Register | None, name: str
) -> Counted:
    plan, account = draft.plan, draft.account
    bare_years = read.yearly and plan.records == "snapshots"
    years_start = bare_years and forms.years_start(draft, read.records)
    records = finished(draft.table, read, years_start, account)
    every_row = Table(draft.found, draft.every_row, plan)
    dropped = dropped_defaults(every_row, draft.dropped, read, calendar, years_start)
    registered = register.periods(read.obligors, calendar, account) if register else Periods()
    month = month_in(dropped.counting)  # whether such a default lasts is for the kept rows to say
    further = Periods(*map(np.append, registered, (obligor_in(dropped.counting), month, month)))
    cohorts = Cohorts(records, further, plan, [portfolio or name for portfolio in read.portfolios])
    return Counted(cohorts, read, registered, dropped)
