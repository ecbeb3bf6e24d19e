"""Frequency tables, which have a row and a count for each year, grade and outcome."""

from itertools import product

from xl_ldp.tables.account import ask_for, listed
from xl_ldp.tables.apply.counts.layout import LABELS, Entry, Pair
from xl_ldp.tables.detect.counts.sketch import Head, Sketch, repeats
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.words.headings import MISFITS, plain
from xl_ldp.tables.words.values import as_flag, is_missing, text_of

# Unlike "defaults", these head a flag more often than a count.
_OUTCOMES = {"default", "defaulted", "def", "dflt", "bad", "ausfall", "defaut", "impago"}


def choose_frequencies(sketch: Sketch) -> bool:
    """Whether it is a frequency table. If so, this fills in its count and its outcome."""
    heads, plan = sketch.heads, sketch.given
    named = {head.named: [head] for head in heads}
    if sketch.formula or named.keys() & {"obligors", "survivors", "defaults"}:
        return False
    free = sketch.spare
    flags = named.get("outcome") or [head for head in free if _may_be_outcome(head, plan)]
    counts = named.get("count") or _count_columns(free)
    pairs = [pair for pair in product(counts, flags) if pair[0] is not pair[1]]
    if not named.keys() & {"count", "outcome"}:
        has_defaults = any(head.role == "k" for head in {*free} - {*flags})
        pairs = [] if has_defaults else [pair for pair in pairs if _divides_rows(heads, *pair)]
    elif len(pairs) != 1:
        role, likely = ("outcome", flags) if "count" in named else ("count", counts)
        problem = f"A frequency table needs a count and an outcome, and its {role} is unclear."
        raise sketch.ask(problem, {role: likely})
    if len(pairs) == 1:
        _take(sketch, *pairs[0])
    return len(pairs) == 1


def _take(sketch: Sketch, count: Head, outcome: Head) -> None:
    def doubt(head: Head, is_sure: bool) -> str | None:
        return None if head.named or (is_sure and not head.heading.unknown) else ""

    sketch.layout.pairs.append(Pair(count.column, count.column))
    worded = any(plain(text_of(value)) in _OUTCOMES for value in outcome.filled)
    sketch.give("count", count, doubt(count, count.role in ("n", "count")))
    sketch.give("outcome", outcome, doubt(outcome, worded or outcome.says("defaults", "stock")))


def _count_columns(heads: list[Head]) -> list[Head]:
    whole = [h for h in heads if h.is_whole and not (h.counts_rows or h.says(*MISFITS, "other"))]
    whole = [head for head in whole if not (head.holds_years or {*head.counts} <= {0, 1})]
    headed = [head for head in whole if head.role in ("n", "count")]
    return headed or [head for head in whole if head.role == "other"]


def _may_be_outcome(head: Head, plan: Plan) -> bool:
    flagged = head.says("flag") or plain(head.name) in _OUTCOMES
    if head.says("scope", "survivors", "performing") or not head.varies:
        return False
    if head.role != "other" and head.is_numeric and not flagged:
        return False
    if (flagged and plan.default_flags) or (head.says("flag") and head.says("defaults", "stock")):
        return True  # whatever its values, about which the user is then asked
    return {as_flag(value) for value in {*head.filled} if not is_missing(value)} == {True, False}


def _divides_rows(heads: list[Head], count: Head, flag: Head) -> bool:
    """Whether some rows differ in nothing but the flag and their figures, and few in less."""
    others = [head for head in heads if head not in (count, flag) and not head.counts_rows]
    before = [head for head in heads[: heads.index(count)] if head.is_whole]
    labels = [h for h in others if not h.is_numeric or h.role in LABELS or h in before]
    return repeats(labels) > 0 and 2 * repeats([*labels, flag]) < len(flag.values)


def judge_outcomes(entries: list[Entry], draft: Draft) -> set[object]:
    """Each outcome must be understood. Returns the years whose outcomes are all blank."""
    counted = [(e, text_of(c.at(e.row))) for e in entries if (c := e.layout.column("outcome"))]
    blank = {text for _, text in counted if is_missing(text) or lists(draft.given.missing, text)}
    unobserved = {e.period for e, _ in counted} - {e.period for e, t in counted if t not in blank}
    if unobserved:
        dates = listed(sorted(map(text_of, unobserved)), 4)
        draft.notes.append(f"Left out {dates}, whose outcomes are all blank.")
    counted = [(entry, text) for entry, text in counted if entry.period not in unobserved]
    if counted and draft.given.default_flags is None:
        draft.take(Plan.of(default_flags=_default_flags(counted)))
    return unobserved


def _default_flags(counted: list[tuple[Entry, str]]) -> list[str]:
    values = [*dict.fromkeys(text for _, text in counted)]
    meant, text = [*filter(as_flag, values)], counted[0][0].layout.roles["outcome"][0].heading
    if unknown := [value for value in values if as_flag(value) is None]:
        choices = [meant, *([*meant, value] for value in unknown[:3] if value)]
        raise ask_for(
            f"It is unclear whether {listed(unknown, 4)} under {text!r} means default.",
            *(Plan.of(default_flags=flags) for flags in [*filter(None, choices)] or [[]]),
        )
    if 2 * sum(e.k or 0 for e, _ in counted) > sum(e.n or 0 for e, _ in counted):
        others = [value for value in values if value not in meant]  # 1 may stand for survivors
        raise ask_for(
            f"If {listed(meant)} under {text!r} means default, most obligors default.",
            *(Plan.of(default_flags=flags) for flags in (others, meant)),
        )
    return meant
