"""Columns of ratings, portfolios and flags, by the meanings that the plan gives their labels."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from xl_ldp.tables.account import Account
from xl_ldp.tables.history import check_batch_size
from xl_ldp.tables.plan.plan import Plan, label_key, lists
from xl_ldp.tables.records.columns import Column, Ints, Mask, Rows
from xl_ldp.tables.records.counting.cohorts import BEST_GRADE, IN_DEFAULT, UNRATED, WITHDRAWN
from xl_ldp.tables.sheet import Fault
from xl_ldp.tables.words.headings import spelling_key
from xl_ldp.tables.words.ratings import rating_of
from xl_ldp.tables.words.values import as_flag, is_missing, text_of

_STATES = {"unrated": UNRATED, "withdrawn": WITHDRAWN, "default_grades": IN_DEFAULT}
_MOST_ANSWERS = 3


def rating_label(value: object, plan: Plan) -> str:
    """After `rename`. A label that the plan lists stays whole, even if it looks blank or marked."""
    text = "" if isinstance(value, Fault) else text_of(value)
    is_listed = lists(plan.rename, text) or plan.meaning_of(text)
    return plan.renamed(text if is_listed else rating_of(text))


def read_states(column: Column, plan: Plan, blank: int = UNRATED) -> Ints:
    """For each row: withdrawn, unrated, its grade's place in the order, or in default."""
    states = {label_key(grade): place for place, grade in enumerate(plan.grades or (), BEST_GRADE)}
    for key, state in _STATES.items():
        states |= dict.fromkeys(map(label_key, getattr(plan, key) or ()), state)
    keys = [label_key(rating_label(value, plan)) for value in column.values]
    return column.spread([states.get(key, blank) for key in keys], np.int16)  # type: ignore[no-any-return]


def unify(
    labels: Sequence[str], counts: Ints, key: Callable[[str], str], what: str, account: Account
) -> list[str]:
    """Each in its commonest spelling, so that a stray capital does not split a history."""
    usual: dict[str, str] = {}
    for _, label in sorted(zip(-counts, labels, strict=True)):
        if usual.setdefault(key(label), label) != label:
            account.notes.append(f"Read the {what} {label!r} as {usual[key(label)]!r}.")
    return [usual[key(label)] for label in labels]


def read_portfolios(
    column: Column, rows: Rows, needed: Mask, account: Account
) -> tuple[Ints, list[str]]:
    """Each row's place among the names, sorted so that the order of rows is immaterial."""
    check_batch_size(len(column.values) - (None in column.values))
    labels = ["" if isinstance(value, Fault) else text_of(value) for value in column.values]
    nameless = column.spread([not label for label in labels]) & needed
    rows.refuse(column, nameless, "", "Give each row its portfolio.", dropping(column))
    labels = unify(labels, column.counts(), spelling_key, "portfolio", account)
    places = {name: place for place, name in enumerate(sorted({*labels} - {""}, key=natural))}
    return column.spread([places.get(label, 0) for label in labels], np.int16), [*places] or [""]


def natural(label: str) -> list[str | int]:
    """Sorts R2 before R10."""
    return [int(p) if i % 2 else p for i, p in enumerate(re.split(r"(\d{1,9})", label.casefold()))]


def dropping(column: Column) -> Callable[[str], list[Plan]]:
    """The line of a plan that drops the rows with a faulty value."""
    return lambda value: [Plan.of(drop={column.heading: [value]})]


def means_default(value: object, plan: Plan) -> bool:
    """Of a status or an outcome."""
    if plan.default_flags is None:
        return bool(as_flag(value))
    return lists(plan.default_flags, text_of(value))


def read_flags(column: Column, plan: Plan) -> Mask:
    return column.where(lambda value: means_default(value, plan))


def only_marks_defaults(column: Column, plan: Plan) -> bool:
    """Then its blanks are the other rows."""
    return all(is_missing(value) or means_default(value, plan) for value in column.values)


def check_flags(column: Column, rows: Rows, plan: Plan, optional: Mask | None = None) -> None:
    """A blank is a fault outside the `optional` rows, unless the column only marks defaults."""
    rows.refuse(column, column.where(lambda value: isinstance(value, Fault)), "", "")
    if plan.default_flags is not None:
        return
    unknown = column.where(lambda value: as_flag(value) is None)
    if False not in map(as_flag, column.values):
        unknown &= ~column.where(is_missing)
    elif optional is not None:
        unknown &= ~(column.where(is_missing) & optional)

    def answers(_: str) -> list[Plan]:
        raised = [text_of(value) for value in column.values if as_flag(value)]
        others = {text_of(v) for v in column.values if as_flag(v) is None and not is_missing(v)}
        choices = [[text] for text in sorted(others, reverse=True)[:_MOST_ANSWERS]]
        return [Plan.of(default_flags=texts) for texts in (*choices, raised) if texts]

    remedy = "Use 0 and 1, N and Y, or FALSE and TRUE, or say which values mean default."
    rows.refuse(column, unknown, "which is no flag", remedy, answers)
