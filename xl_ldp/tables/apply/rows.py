"""The columns that a plan names, the rows that it keeps, and the refusal of faulty rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import ask_for
from xl_ldp.tables.apply.labels import rating_label
from xl_ldp.tables.plan.plan import Plan, Texts, is_listed, lists
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.table import Column, Mask, Table
from xl_ldp.tables.words.values import is_missing, text_of

_MANY_VALUES = 10_000  # more are identifiers or amounts, and are only compared letter by letter


def with_blanks(table: Table, missing: Texts | None) -> Table:
    """With a blank for each cell that is listed as `missing`."""

    def blanked(column: Column) -> Column:
        if len(column.values) > _MANY_VALUES and {*(missing or ())}.isdisjoint(column.values):
            return column
        return column.merged(lambda value: None if is_listed(missing, value) else value)

    return replace(table, columns=[*map(blanked, table.columns)]) if missing else table


def out_of_scope(table: Table, plan: Plan) -> Mask:
    """The rows that `keep` does not keep, or that `drop` drops, by the columns of this table."""
    outside = np.zeros(len(table.rows), bool)
    for filters, keeping in ((plan.keep, True), (plan.drop, False)):
        for heading, texts in filters.items():
            for column in table.named([heading]):
                outside |= _matching(column, texts, plan) != keeping
    return outside


def _matching(column: Column, texts: Texts, plan: Plan) -> Mask:
    """A rating also matches as it is renamed, and without its marks."""
    return column.where(
        lambda value: (
            is_listed(texts, value)
            or ("" in texts and is_missing(value))
            or (not isinstance(value, Fault) and lists(texts, rating_label(value, plan)))
        )
    )


def refuse(
    table: Table,
    column: Column,
    rows: Mask,
    fault: str = "",
    remedy: str = "",
    answers: Callable[[str], Iterable[Plan]] = lambda value: (),
) -> None:
    """Names the first of these rows, if any. `answers` gives the plans that fit its value."""
    if not rows.any():
        return
    first, more = int(rows.argmax()), int(rows.sum()) - 1
    value = column.at(first)
    plans: Sequence[Plan] = ()
    if isinstance(value, Fault):
        found, remedy = f"holds {value.description}", ""
    else:
        found = "is blank" if value is None else f"is {as_label(value)!r:.60}, {fault}"
        plans = [*answers(text_of(value))]
    others = f"{more:,} more {'rows are' if more > 1 else 'row is'} like it. " if more else ""
    problem = f"In {table.place(first, column)}, {column.heading!r} {found}. {others}{remedy}"
    raise ask_for(problem.strip(), *plans) if plans else InputError(problem.strip())


def refuse_faults(table: Table, column: Column) -> None:
    refuse(table, column, column.where(lambda value: isinstance(value, Fault)))


def dropping(column: Column) -> Callable[[str], list[Plan]]:
    """The answer that drops the rows with a faulty value."""
    return lambda value: [Plan.of(drop={column.heading: [value]})]
