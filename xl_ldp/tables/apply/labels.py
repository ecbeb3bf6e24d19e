"""Ratings, names and default flags, by the meanings that the plan gives them."""

import operator
import re
from collections.abc import Callable

from xl_ldp.tables.account import Account
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Fault
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.ratings import rating_of
from xl_ldp.tables.words.values import as_flag, text_of

_NUMBER = r"-?\d+(?:[.,]\d+)?"
_THRESHOLD = re.compile(rf"([<>]=?) *({_NUMBER})")
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


def rating_label(value: object, plan: Plan) -> str:
    """After `rename`. A label that the plan lists stays whole, even if it looks blank or marked."""
    text = "" if isinstance(value, Fault) else text_of(value)
    is_listed = lists(plan.rename, text) or plan.meaning_of(text)
    return plan.renamed(text if is_listed else rating_of(text))


def unified(labels: Column, key: Callable[[str], str], what: str, account: Account) -> Column:
    """Each text in its commonest spelling, so that a stray capital does not split a history."""
    usual: dict[str, str] = {}
    for _, label in sorted(zip(-labels.counts, labels.values, strict=True)):
        if usual.setdefault(key(label), label) != label:
            account.notes.append(f"Read the {what} {label!r} as {usual[key(label)]!r}.")
    return labels.merged(lambda label: usual[key(label)])


def means_default(value: object, plan: Plan) -> bool:
    """Of a status or an outcome. The entry ">90" matches that text, and any number above 90."""
    if plan.default_flags is None:
        return bool(as_flag(value))
    text = text_of(value)
    if lists(plan.default_flags, text):
        return True
    thresholds = filter(None, (_THRESHOLD.fullmatch(flag.strip()) for flag in plan.default_flags))
    return re.fullmatch(_NUMBER, text) is not None and any(
        _COMPARISONS[found[1]](_number(text), _number(found[2])) for found in thresholds
    )


def _number(text: str) -> float:
    return float(text.replace(",", "."))
