"""A stray capital, space or footnote must not split a portfolio's or a grade's history in two."""

from typing import Any

from xl_ldp.tables.account import Account
from xl_ldp.tables.layouts.entries import Entry, Table, is_listed
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.words.headings import spelling_key
from xl_ldp.tables.words.numbers import without_footnote
from xl_ldp.tables.words.ratings import reach


def unify_spellings(tables: list[Table], plan: Plan, account: Account) -> None:
    lists = [entries for table in tables for entries in (table.entries, table.totals)]
    for label in ("portfolio", "grade"):
        names = dict.fromkeys(getattr(entry, label) for entries in lists for entry in entries)
        respelt = _respelt([*names], label, tables, plan)
        account.notes += (f"Read the {label} {old!r} as {new!r}." for old, new in respelt.items())
        for entries in lists if respelt else ():
            for index, entry in enumerate(entries):
                if new := respelt.get(getattr(entry, label)):
                    changed: dict[str, Any] = {label: new}
                    entries[index] = entry._replace(**changed)


def _respelt(names: list[str], label: str, tables: list[Table], plan: Plan) -> dict[str, str]:
    first: dict[str, str] = {}
    respelt = {name: first.setdefault(spelling_key(name), name) for name in names}
    for name in names:
        bare, is_grade = without_footnote(name), label == "grade"
        if bare == name or (is_grade and is_listed(name, plan)):
            continue
        key = spelling_key(bare)
        if key in first or (is_grade and reach(bare)):
            rivals = {other for other in names if spelling_key(without_footnote(other)) == key}
            if not _meet(rivals, int(is_grade), [e for table in tables for e in table.entries]):
                respelt[name] = first.get(key, bare)
    return {old: new for old, new in respelt.items() if old != new}


def _meet(names: set[str], field: int, entries: list[Entry]) -> bool:
    """A and A* are two grades if both have counts for the same year."""
    keys = [(e[1 - field], e.year and e.year.value, e.part) for e in entries if e[field] in names]
    return len(set(keys)) < len(keys)
