"""Frequency tables, which have a row and a count for each year, grade and outcome."""

from collections.abc import Sequence

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import ask, ask_for, listed
from xl_ldp.tables.layouts.entries import Entry, Table, keeps
from xl_ldp.tables.layouts.header import Head, Header, Pair
from xl_ldp.tables.layouts.roles.label_kinds import holds_years
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Cell
from xl_ldp.tables.words.headings import MISFITS, plain
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.values import as_flag, is_missing, text_of

# Unlike "defaults", these head a flag more often than a count.
_OUTCOMES = {"default", "defaulted", "def", "dflt", "bad", "ausfall", "defaut", "impago"}


def choose_frequencies(heads: list[Head], header: Header, plan: Plan) -> bool:
    """Whether it is a frequency table. If so, this fills in the header's count and outcome."""
    named = {head.named: head for head in heads}
    if named.keys() & {"obligors", "survivors", "defaults"}:
        return False
    count, outcome = named.get("count"), named.get("outcome")
    free = [head for head in heads if not head.named]
    counts = [count] if count else _count_columns(free)
    flags = [outcome] if outcome else [head for head in free if _may_be_outcome(head, plan)]
    pairs = [(c, f) for c in counts for f in flags if c is not f]
    if not (count or outcome):
        if any(head.heading.role == "k" and head not in flags for head in free):
            return False
        pairs = [pair for pair in pairs if _divides_rows(heads, *pair)]
        if len(pairs) != 1:
            return False
    if len(pairs) != 1:
        role, likely = ("outcome", flags) if count else ("count", counts)
        problem = f"A frequency table needs a count and an outcome, and its {role} is unclear."
        raise ask(problem, [head.name for head in heads], {role: [head.name for head in likely]})
    count, outcome = pairs[0]
    header.pairs.append(Pair("", header.use("count", count), count.index))
    header.outcome = header.use("outcome", outcome)
    for role, head, sure in (
        ("count", count, count.heading.role in ("n", "count")),
        ("outcome", outcome, outcome.heading.says("defaults", "stock") or _says_default(outcome)),
    ):
        if not head.named and (head.heading.unknown or not sure):
            how = f"for the {role} of each row of a frequency table"
            header.account.findings.append(findings.COLUMN[role](head.name, how=how))
    return True


def _count_columns(heads: list[Head]) -> list[Head]:
    whole = [
        head
        for head in heads
        if head.is_whole and not (head.counts_rows or holds_years(head) or {*head.counts} <= {0, 1})
        if not head.heading.says(*MISFITS, "other")
    ]
    headed = [head for head in whole if head.heading.role in ("n", "count")]
    return headed or [head for head in whole if head.heading.role == "other"]


def _may_be_outcome(head: Head, plan: Plan) -> bool:
    found, values = head.heading, {*map(text_of, head.filled)}
    if found.says("scope", "survivors", "performing") or len(values) < 2:
        return False
    flagged = found.says("flag") or plain(head.name) in _OUTCOMES
    if flagged and plan.default_flags is not None:
        return True
    if found.role != "other" and head.is_numeric and not flagged:
        return False
    if found.says("flag") and found.says("defaults", "stock"):
        return True  # whatever its values, about which the user is then asked
    return {as_flag(value) for value in values if not is_missing(value)} == {True, False}


def _says_default(head: Head) -> bool:
    """By its values, as "Performing" and "Default" do."""
    return any(plain(text_of(value)) in _OUTCOMES for value in head.filled)


def _divides_rows(heads: list[Head], count: Head, flag: Head) -> bool:
    """Whether some rows differ in nothing but the flag and their figures, and few in less."""
    labels = [
        head
        for head in heads
        if head not in (count, flag) and not head.counts_rows
        if not head.is_numeric
        or head.heading.role in ("year", "grade", "portfolio")
        or (head.is_whole and head.index < count.index)
    ]
    keys = []
    key: list[object] = [None] * len(labels)
    for row, value in enumerate(flag.values):
        key = [
            old if h.values[row] is None else h.values[row]
            for old, h in zip(key, labels, strict=True)
        ]
        keys.append((tuple(key), value))
    return len({key for key, _ in keys}) < len({*keys}) and 2 * len({*keys}) > len(keys)


def split_by_outcome(table: Table, column: int, plan: Plan) -> None:
    """Each row's count is of obligors, and of defaults too if its outcome means default."""
    (use,) = table.uses_of("outcome")
    headings = [text for text, index in table.columns.items() if index == column]

    def outcome(entry: Entry) -> str:
        return text_of(table.n_sheet.at(entry.n.row, column))

    values = [*dict.fromkeys(map(outcome, table.entries))]
    values = [value for value in values if all(keeps(plan, text, value) for text in headings)]
    blanks = {value for value in values if is_missing(value) or lists(plan.missing, value)}
    observed = {_date(entry) for entry in table.entries if outcome(entry) not in blanks}
    if unobserved := [entry for entry in table.entries if _date(entry) not in observed]:
        dates = listed(map(_date, unobserved), 4)
        table.account.notes.append(f"Left out {dates}, whose outcomes are all blank.")
        table.entries = [entry for entry in table.entries if _date(entry) in observed]
        table.dropped += unobserved
        values = [value for value in values if value in map(outcome, table.entries)]
    table.outcomes = _meanings(use.text, values, plan)
    for index, entry in enumerate(table.entries):
        value = outcome(entry)
        k = entry.k if table.outcomes.get(value) else entry.k._replace(value=0.0)
        table.entries[index] = entry._replace(k=k, part=value)
    table.totals = [total._replace(k=Cell(None, *total.k[1:])) for total in table.totals]
    if plan.default_flags is None:
        _refuse_mostly_defaults(table, use.text)


def _date(entry: Entry) -> str:
    return text_of(entry.year and entry.year.value)


def _meanings(heading: str, values: Sequence[str], plan: Plan) -> dict[str, bool]:
    if plan.default_flags is not None:
        return {value: lists(plan.default_flags, value) for value in values}
    meant = [value for value in values if as_flag(value)]
    if unknown := [value for value in values if as_flag(value) is None]:
        choices = [meant] if meant else []
        choices += [[*meant, value] for value in unknown[:3] if value]
        raise ask_for(
            f"It is unclear whether {listed(unknown, 4)} under {heading!r} means default.",
            *(Plan.of(default_flags=flags) for flags in choices or [[]]),
        )
    return {value: value in meant for value in values}


def _refuse_mostly_defaults(table: Table, heading: str) -> None:
    """1 may as well stand for those who survived."""
    obligors = sum(rough_count(entry.n.value) or 0 for entry in table.entries)
    defaults = sum(rough_count(entry.k.value) or 0 for entry in table.entries)
    if 2 * defaults > obligors:
        meant = [value for value, means in table.outcomes.items() if means]
        others = [value for value in table.outcomes if value not in meant]
        raise ask_for(
            f"If {listed(meant)} under {heading!r} means default, most obligors default.",
            *(Plan.of(default_flags=flags) for flags in (others, meant)),
        )
