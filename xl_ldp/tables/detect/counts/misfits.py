"""Refuses a table that holds no yearly counts, by what it appears to hold instead."""

import unicodedata

from xl_ldp.tables.account import Misfit
from xl_ldp.tables.apply.counts.layout import NEEDED, YEARLY
from xl_ldp.tables.detect.counts.sketch import Head, Sketch
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import plain
from xl_ldp.tables.words.ratings import is_rating, reach
from xl_ldp.tables.words.years import is_dated

MOST_ROWS_OF_FLAGS = 30  # with more, a column of 0 and 1 is taken to flag single obligors
FEWEST_STATES = 3  # that head both rows and columns of a transition matrix
_TRANSITIONS = f"This looks like a transition matrix, which has no yearly counts. {NEEDED}"
CAUSES = {
    "amount": "holds amounts, not counts. Give the numbers of obligors and of defaults.",
    "years": "covers several years, and the model needs one. Give the defaults within one year "
    "of each cohort's start.",
    "cumulative": "is cumulative, and the model needs each year's own figure. Give the "
    "differences from year to year.",
    "months": f"covers months or quarters, and the model needs years. {YEARLY}",
}


def doubt_states(sketch: Sketch, n: Head, k: Head) -> None:
    """Beside columns for the ratings, Default may hold a stock, or a share of migrations."""
    ratings = sum(is_rating(head.name) for head in sketch.heads if head.is_numeric)
    if ratings >= FEWEST_STATES and plain(k.name) in ("d", "default") and not k.named:
        if _is_transition_matrix(sketch.heads) and (n.role != "n" or sketch.formula):
            raise Misfit(_TRANSITIONS)
        sketch.doubt("defaults", k, ", although it stands among the ratings")


def refuse_headings(n: Head, k: Head) -> None:
    for head in (head for head in (k, n) if not head.named):
        for meaning, cause in CAUSES.items():
            if head.says(meaning) and not (head is n and meaning == "months"):
                raise Misfit(f"{head.name!r} {cause}")
    of_n, of_k = (reach(head.heading.qualifier) for head in (n, k))
    if of_n and of_k and of_n != of_k and of_n.scale == "agency" and not (n.named and k.named):
        raise Misfit(
            f"{n.name!r} and {k.name!r} are of different populations. Give the defaults among "
            "the same obligors."
        )


def _is_transition_matrix(heads: list[Head]) -> bool:
    return len({head.name for head in heads} & {*map(as_label, heads[0].filled)}) >= FEWEST_STATES


def refuse_other_table(heads: list[Head], n: list[Head], k: list[Head]) -> None:
    """`n` and `k` are the columns whose headings name obligors and defaults. One is empty."""
    for head in (head for head in heads if head.role in ("n", "k")):
        if any(unicodedata.category(c) == "Sc" for value in head.filled for c in str(value)):
            raise Misfit(f"{head.name!r} {CAUSES['amount']}")
    if _is_transition_matrix(heads):
        raise Misfit(_TRANSITIONS)
    if not any(head.named for head in n + k):
        numbers = [h for h in heads if h.is_numeric and not (h.counts_rows or h.mostly(is_dated))]
        _refuse_records(heads, n, k, [head for head in numbers if head not in k])
        _refuse_rates([head for head in numbers if head not in k or not head.is_whole])


def _refuse_records(heads: list[Head], n: list[Head], k: list[Head], others: list[Head]) -> None:
    whole = [head for head in others if head.is_whole and any(head.counts)]
    flags = bool(k) and {*k[0].counts} <= {0, 1, None}
    identified = any(h.role == "identifier" or (flags and h.says("identifier")) for h in heads)
    # One column may hold pools of obligors, where records have none or many.
    pools = len(whole) == 1 and max(filter(None, whole[0].counts)) > 1
    many_flags = flags and len(k[0].values) > MOST_ROWS_OF_FLAGS and not pools
    if many_flags or (identified and not n and (whole or k or not others)):
        raise Misfit(
            "This looks like one row for each obligor. Such records need a column of obligors "
            "and one of dates: name them with --column obligor=HEADING --column date=HEADING."
        )


def _refuse_rates(numbers: list[Head]) -> None:
    whole = any(head.is_whole and any(head.counts) for head in numbers)
    if not whole and any(not head.is_whole or head.role == "rate" for head in numbers):
        for head in (head for head in numbers if head.says("amount") and not head.says("counter")):
            raise Misfit(f"{head.name!r} {CAUSES['amount']}")
        raise Misfit(
            "This looks like default rates without counts. Rates alone cannot give an "
            f"estimate, which depends on how many obligors stand behind them. {NEEDED}"
        )
