"""Guesses that an earlier release stored without a code, or under one that is retired.

Only here does a wording decide.
"""

from xl_ldp.study.codes import KINDS
from xl_ldp.tables.findings import GIVEN_GUESS, Finding

# Format 2 had sparse snapshots as a guess, though no plan can settle them.
_ONCE_A_GUESS = "There is no snapshot in "
_ONCE_CONFIRMED = "Confirmed on the sheet Reading, where a workbook of format 2 had it as a guess."


def finding(text: str, confirmed: bool) -> Finding:
    if text.startswith(_ONCE_A_GUESS):
        reason = _ONCE_CONFIRMED if confirmed else None
        return Finding("sparse_snapshots", "review", text, accepted=reason)
    return GIVEN_GUESS(text=text)


def is_uncoded(stored: Finding) -> bool:
    return stored.is_guess and (stored.code == GIVEN_GUESS.code or stored.code not in KINDS)


def stands_for(stored: Finding, fresh: Finding) -> bool:
    """The reader may word a guess otherwise today, but it still quotes the same subject."""
    is_quoted = fresh.subject is not None and repr(fresh.subject) in stored.statement
    return is_quoted or fresh.statement in stored.statement
