"""Holds a plan against a file: the sheets and headings that it names must be there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account, ask, listed
from xl_ldp.tables.findings import DATA_LEFT_OUT
from xl_ldp.tables.plan.plan import RECORD_ROLES, Plan, Texts, lists
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.years import year_in


def choose_sheets(
    sheets: Sequence[Sheet], plan: Plan, account: Account
) -> tuple[list[Sheet], Plan]:
    """Those that the plan leaves to be read, and the plan without its entries on absent ones."""
    names = [sheet.name for sheet in sheets if sheet.name]
    if plan.sheets is not None:
        there = _present(plan, "sheets", plan.sheets, names, "sheet", account)
        plan = replace(plan, sheets=there or None)
    chosen = [
        sheet
        for sheet in sheets
        if (plan.sheets is None or lists(plan.sheets, sheet.name))
        and not (sheet.name and lists(plan.ignore, sheet.name))
    ]
    if sheets and not chosen:
        raise InputError(f"{plan.where('ignore')} leaves no sheet to read. Take one out of it.")
    latest = max((_year_of(sheet.name) for sheet in chosen), default=0)
    if left_out := [name for name in names if all(name != sheet.name for sheet in chosen)]:
        account.notes.append(f"The plan leaves out the sheets {listed(left_out)}.")
    for name in left_out:
        if 0 < latest < _year_of(name) and not lists(plan.ignore, name):
            cause = f"The plan's sheets leave out {name!r}, which is named after a later date"
            remedy = "Add it to sheets, or to ignore"
            account.findings.append(DATA_LEFT_OUT(name, cause=cause, remedy=remedy))
    return chosen, plan


def fit_headings(
    plan: Plan, headings: Sequence[str], sheet_names: Sequence[str], account: Account
) -> Plan:
    """The plan, less what a carried one says of absent columns. `ignore` may name sheets too."""

    def is_whole(key: str, texts: Texts) -> bool:
        return _present(plan, key, texts, headings, "column", account) == texts

    def filters(key: str, table: Mapping[str, Texts]) -> dict[str, Texts]:
        return {text: each for text, each in table.items() if is_whole(f"{key}.{text}", (text,))}

    known = [*headings, *filter(None, sheet_names)]
    return replace(
        plan,
        columns={r: texts for r, texts in plan.columns.items() if is_whole(f"columns.{r}", texts)},
        keep=filters("keep", plan.keep),
        drop=filters("drop", plan.drop),
        ignore=plan.ignore and _present(plan, "ignore", plan.ignore, known, "column", account),
    )


def entries_for_records(plan: Plan) -> list[str]:
    """The dotted keys that counts have no use for. A frequency table has an outcome too."""

    def is_for_records(key: str) -> bool:
        table, _, role = key.partition(".")
        if table == "columns":
            is_set = bool(plan.columns[role]) or key in plan.carried
            return is_set and role in RECORD_ROLES and role != "outcome"
        if key == "month":
            return plan.month != 12
        if key == "records":
            return plan.records != "none"
        return table in ("until", "date_order", "leading_zeros", "register")

    return [*filter(is_for_records, plan.entries())]


def refuse_entries_for_records(plan: Plan, cause: str) -> None:
    """For data that are no records: an entry that the user gave must not be ignored."""
    for key in (key for key in entries_for_records(plan) if key not in plan.carried):
        raise InputError(
            f"{cause}, but {plan.where(key)} is for obligor records. Leave it out, or give "
            "records and name their columns with --column obligor=HEADING and --column "
            "date=HEADING."
        )


def for_counts(plan: Plan, account: Account) -> Plan:
    """Less what last year's plan says of records."""
    refuse_entries_for_records(plan, "No columns of obligors and dates were found")
    if unfit := entries_for_records(plan):
        said = "The data are counts, so these entries of last year's plan were left out"
        account.say(kinds.RECORDS_ENTRIES_LEFT_OUT, f"{said}: {', '.join(unfit)}.")
    return plan.without(unfit)


def _present(
    plan: Plan, key: str, texts: Texts, known: Sequence[str], what: str, account: Account
) -> Texts:
    for text in (text for text in texts if not lists(known, text)):
        if key in plan.carried:
            said = f"The data have no {what} {text!r}, so that part of last year's {key} was"
            account.say(kinds.ENTRY_LEFT_OUT, f"{said} left out.", text)
            continue
        problem = f"There is no {what} {text!r}, which {plan.where(key)} names."
        if key.startswith("columns."):
            raise ask(problem, known, {key.removeprefix("columns."): []})
        there = f"The file has {listed(known, 40)}." if known else f"The file has no {what}s."
        raise InputError(f"{problem} {there} Correct that entry, or remove it.")
    return tuple(text for text in texts if lists(known, text))


def _year_of(name: str) -> int:
    return found[0] if (found := year_in(name)) else 0
