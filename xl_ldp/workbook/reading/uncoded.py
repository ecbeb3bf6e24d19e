"""Guesses without a code, as formats 1 and 2 stored them. Only here does a wording decide."""

from xl_ldp.tables.findings import GIVEN_GUESS, Finding

# Format 2 had sparse snapshots as a guess, though no plan can settle them.
_ONCE_A_GUESS = "There is no snapshot in "
_ONCE_CONFIRMED = "Confirmed on the sheet Reading, where a workbook of format 2 had it as a guess."


def finding(text: str, confirmed: bool) -> Finding:
    if text.startswith(_ONCE_A_GUESS):
        reason = _ONCE_CONFIRMED if confirmed else None
        return Finding("sparse_snapshots", "review", text, accepted=reason)
    return GIVEN_GUESS(text=text)


def stands_for(stored: Finding, fresh: Finding) -> bool:
    """The reader may word a guess otherwise today, but it still quotes the same subject."""
    if stored.code != GIVEN_GUESS.code:
        return False
    is_quoted = fresh.subject is not None and repr(fresh.subject) in stored.statement
    return is_quoted or fresh.statement in stored.statement
