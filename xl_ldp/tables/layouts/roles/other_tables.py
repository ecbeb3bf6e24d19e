"""Tables that are no history of counts, and what they appear to be."""

import unicodedata

from xl_ldp.tables.account import Misfit
from xl_ldp.tables.layouts.entries import NEEDED
from xl_ldp.tables.layouts.header import Head
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import years

MOST_ROWS_OF_FLAGS = 30  # with more, a column of 0 and 1 is taken to flag single obligors
FEWEST_STATES = 3  # that head both rows and columns of a transition matrix


def refuse_other_table(heads: list[Head], n: list[Head], k: list[Head]) -> None:
    """`n` and `k` are the columns whose headings name obligors and defaults."""
    if not (heads and heads[0].values):
        raise Misfit(f"No counts were found. {NEEDED}")
    if n and k:
        return
    for head in (head for head in heads if head.heading.role in ("n", "k")):
        if any(unicodedata.category(c) == "Sc" for value in head.filled for c in str(value)):
            raise Misfit(f"{head.name!r} holds amounts, not counts. {NEEDED}")
    if len({head.name for head in heads} & {*map(as_label, heads[0].filled)}) >= FEWEST_STATES:
        raise Misfit(f"This looks like a transition matrix, which has no yearly counts. {NEEDED}")
    if any(head.named in ("obligors", "survivors", "defaults") for head in heads):
        return
    flags = bool(k) and {*k[0].counts} <= {0, 1, None}
    numbers = [
        head
        for head in heads
        if head.is_numeric and not all(map(years.is_dated, head.filled)) and not head.counts_rows
    ]
    whole = [head for head in numbers if head.is_whole and any(head.counts) and head not in k]
    identified = any(head.heading.role == "identifier" for head in heads) or (
        flags and any(head.heading.says("identifier") for head in heads)
    )
    if (identified and not n) or (
        flags and len(k[0].values) > MOST_ROWS_OF_FLAGS and not _all_large(whole)
    ):
        raise Misfit(
            "This looks like one row for each obligor. Such records need a column of obligors "
            "and one of dates: name them with --column obligor=HEADING --column date=HEADING."
        )
    if not whole and any(not head.is_whole or head.heading.role == "rate" for head in numbers):
        amounts = [head.name for head in numbers if head.heading.says("amount")]
        if amounts:
            raise Misfit(f"{amounts[0]!r} holds amounts, not counts. {NEEDED}")
        raise Misfit(
            "This looks like default rates without counts. Rates alone cannot give an "
            f"estimate, which depends on how many obligors stand behind them. {NEEDED}"
        )


def _all_large(whole: list[Head]) -> bool:
    """One column that may hold pools of obligors, where records have none or many."""
    return len(whole) == 1 and max(filter(None, whole[0].counts)) > 1
