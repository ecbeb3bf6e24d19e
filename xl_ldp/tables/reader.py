"""The one reader behind files, templates and the ranges of formulas. `account` states its rule."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, listed, surveyed
from xl_ldp.tables.fitting import fit_headings, refuse_entries_for_records
from xl_ldp.tables.history import History, Reading, raise_if_all_failed
from xl_ldp.tables.judging.assembly import Assembly, assemble
from xl_ldp.tables.judging.full_plan import FullPlan, require_listed_grades, with_listed_grades
from xl_ldp.tables.judging.selection import LABELS
from xl_ldp.tables.layouts.entries import Table
from xl_ldp.tables.plan.plan import COUNT_ROLES, Plan, lists
from xl_ldp.tables.searching import columns_of, find_tables
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.survey import SeenLabel, Survey

ROLES_NOTE = "Columns: "


def read_sheets(sheets: Sequence[Sheet], name: str, plan: Plan | None = None) -> Reading:
    """Raises unless some portfolio can be read. `name` is for a portfolio that has none."""
    given, account = plan or Plan(), Account()
    refuse_entries_for_records(given, "No columns of obligors and dates were found")
    columns, parts = columns_of(sheets, given)
    survey = Survey(given, given, columns)
    try:
        plan = _fitted(given, [column.heading for column in columns], parts, sheets, account)
        tables = find_tables(sheets, plan, account)
        so_far = FullPlan(plan, tables, (), {})
        guesses = tuple(so_far.settled(f) for f in account.findings if f.is_guess)
        survey = replace(survey, plan=so_far.plan, labels=_labels(tables, plan), guesses=guesses)
        assembly = _assembled(tables, name, plan, account)
        require_listed_grades(assembly.histories, tables, plan)
    except InputError as error:
        raise surveyed(error, survey) from None
    histories = [with_listed_grades(history, plan) for history in assembly.histories]
    full = FullPlan(plan, tables, histories, assembly.left_out)
    account.findings = [*map(full.settled, account.findings)]
    return Reading(
        tuple(
            h.with_findings(map(full.settled, h.findings)) if h.findings else h for h in histories
        ),
        (*dict.fromkeys(_roles(table) for table in tables if table.headed), *account.lines()),
        survey=replace(survey, plan=full.plan, labels=_labels(tables, full.plan)),
    )


def read_typed(sheet: Sheet, name: str, sure_grades: Collection[str] = ()) -> Reading:
    """Rows that no plan is applied to. The `sure_grades` stay grades, whatever their labels say."""
    plan, account = Plan(grades=tuple(sure_grades) or None), Account()
    tables = find_tables([sheet], plan, account)
    return Reading(tuple(_assembled(tables, name, plan, account).histories), account.lines())


def read_formula_range(sheet: Sheet, name: str) -> list[History]:
    """A formula has no place to say that it took a column on trust, so it never does."""
    plan, account = Plan(), Account()
    tables = find_tables([sheet], plan, account, formula=True)
    return _assembled(tables, name, plan, account).histories


def _fitted(
    plan: Plan, headings: list[str], parts: list[str], sheets: Sequence[Sheet], account: Account
) -> Plan:
    """A plan may also name a column by one row of its heading, and a label by its role."""
    named = [text for texts in (*plan.columns.values(), plan.ignore or ()) for text in texts]
    also = [text for text in named if lists(parts, text)]
    also += [text for text in (*plan.keep, *plan.drop) if lists((*parts, *LABELS), text)]
    known = [*headings, *(text for text in also if not lists(headings, text))]
    for role in ("obligors", "defaults"):
        if plan.columns.get(role) == ():
            raise InputError(f"The {role} are named as ''. Give each role its own heading.")
    return fit_headings(plan, known, [sheet.name for sheet in sheets], account)


def _assembled(tables: list[Table], name: str, plan: Plan, account: Account) -> Assembly:
    assembly = assemble(tables, name, plan, account)
    if not any(history.grades for history in assembly.histories):  # single grades may still do
        raise_if_all_failed(assembly.histories)
    return assembly


def _roles(table: Table) -> str:
    texts = {role: [use.text for use in table.uses_of(role)] for role in (*COUNT_ROLES, "outcome")}
    said = (
        f"{role.replace('_pd', ' PD')} = {listed(own, 3)}" for role, own in texts.items() if own
    )
    return f"{ROLES_NOTE}{'; '.join(said)}."


def _labels(tables: list[Table], plan: Plan) -> tuple[SeenLabel, ...]:
    """With the totals that the plan drops, since they may be grades."""
    rows = Counter(entry.grade for table in tables for entry in table.entries + table.dropped)
    dropped = [label for labels in plan.drop.values() for label in labels]
    rows.update(t.label for table in tables for t in table.totals if lists(dropped, t.label))
    return tuple(SeenLabel(label, count) for label, count in rows.items() if label)
