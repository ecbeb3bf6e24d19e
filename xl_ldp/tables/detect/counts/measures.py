"""Which columns hold the obligors and the defaults, by their headings and by their numbers."""

import re
from collections import defaultdict
from itertools import accumulate, product

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Misfit, listed
from xl_ldp.tables.apply.counts.layout import NEEDED, Labels, Layout, Pair
from xl_ldp.tables.detect.counts import misfits, wording
from xl_ldp.tables.detect.counts.heads import Head, ask_which
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.heading_rows import flag_columns
from xl_ldp.tables.words.headings import MISFITS, Heading, heading, is_total, plain
from xl_ldp.tables.words.numbers import Column, is_number
from xl_ldp.tables.words.rates import Rates, decimals
from xl_ldp.tables.words.vocabulary import COHORT
from xl_ldp.tables.words.years import year_in

# What a heading may say that makes its column a worse choice, and by how much.
_DRAWBACKS = {
    "obligors": dict.fromkeys(MISFITS - {"months"}, 20)
    | {"part": 6, "end": 5, "average": 5, "survivors": 4, "good": 4, "start": -2},
    "defaults": dict.fromkeys(MISFITS, 20) | {"average": 10, "stock": 5, "part": 3, "new": -2},
}
_STATE = re.compile(r"\b(default(ed)?|non ?performing|ausgefallene?)$|^defaulted \w+$")
_NO_COUNTS = (*MISFITS, "other", "pd", "identifier", "rate", "percent", "bps", "new", "horizon")


def choose_measures(layout: Layout, heads: list[Head], formula: bool) -> None:
    """Fills in the layout's pairs. What stands over each is left as its grade."""
    _read_in_company(heads, formula)
    pools, defaults = (
        _with_further_years(own, heads, layout) for own in _candidates(heads, formula)
    )
    groups: dict[str, tuple[list[Head], list[Head]]] = defaultdict(lambda: ([], []))
    for side, own in enumerate((pools, defaults)):
        for head in own:
            groups[_whose(head)][side].append(head)
    names = [name for name in groups if name and not is_total(name)]
    paired = [name for name in names if all(groups[name])]
    if len(paired) < 2 and not any(map(year_in, paired)):
        _pair(layout, "", pools, defaults, heads, formula)
        return
    for n, k in (groups[name] for name in names if name not in paired):
        choices = {"obligors": pools} if n else {"defaults": defaults}
        raise ask_which(f"It is ambiguous what {(n + k)[0].name!r} belongs with.", heads, choices)
    for name, (n, k) in groups.items():
        if n and k:
            alike = [head for head in heads if head.role == "n" and _whose(head) == name]
            _pair(layout, name or "Total", n, k, alike, formula)


def _whose(head: Head) -> str:
    if head.named and head.role not in ("n", "k"):
        return " ".join(head.column.parts[:-1])
    return head.heading.qualifier


def _read_in_company(heads: list[Head], formula: bool) -> None:
    """Some headings mean obligors or defaults only beside others."""
    roles, names = {head.role for head in heads}, {head.name for head in heads}
    dated = any(head.holds_years for head in heads)
    for head in heads:
        if "k" not in roles and head.name.endswith(" D") and f"{head.name[:-1]}N" in names:
            head.heading = heading(f"{head.name[:-1]}k")
        is_cohort = plain(head.name) in COHORT and head.is_whole and not head.holds_years
        if "n" not in roles and dated and is_cohort:
            head.heading = heading("obligors")
    _name_like_the_others(heads)
    if not formula and not any(head.role == "k" for head in heads[1:]):
        _read_flags(heads)


def _read_flags(heads: list[Head]) -> None:
    """Those of a pivot table by a default flag. A year or grade may stand over each pair."""
    lowest = ["".join(head.column.parts[-1:]) for head in heads]
    flags = flag_columns([*(None if is_total(text) else text or None for text in lowest), "All"])
    for index in (index for index in flags if not heads[index].named):
        over, meaning = (
            " ".join(heads[index].column.parts[:-1]),
            "flag" if flags[index] else "survivors",
        )
        heads[index].heading = Heading("k" if flags[index] else "n", over, "", frozenset({meaning}))


def _name_like_the_others(heads: list[Head]) -> None:
    """Beside "Top obligors" and "Top defaults", the word in "Mid obligors" names a grade too."""
    n, k = ({h.heading.qualifier: h for h in heads if h.role == role} for role in ("n", "k"))
    names = [name for name in n if name in k and name]
    found: dict[str, list[tuple[Head, Head]]] = defaultdict(list)
    for name in [name for name in names if not is_total(name)][-1:]:
        for model, head in product((n[name], k[name]), heads):
            before, _, after = map(re.escape, model.name.partition(name))
            own = re.fullmatch(f"{before}(.+){after}", head.name)
            if own and head.heading.qualifier not in names:
                found[own[1]].append((model, head))
    for name, both in found.items():
        is_a_name = len(name) == 1 or not heading(name).says(*MISFITS, "part", "total", "other")
        for model, head in both if len(both) == 2 and is_a_name else ():
            head.heading = model.heading._replace(qualifier=name, unknown=name)


def _candidates(heads: list[Head], formula: bool) -> tuple[list[Head], list[Head]]:
    free = [head for head in heads if not head.named]
    headed: dict[str, list[Head]] = defaultdict(list)
    for head in free:
        is_a_label = head.counts_rows if head.role != "k" else head is heads[0] and head.holds_years
        if head.is_numeric and not is_a_label:
            headed[head.role].append(head)
    fit = {role: [h for h in headed[role] if not h.says(*MISFITS)] for role in ("n", "k", "rate")}
    n = [head for head in heads if head.named in ("obligors", "survivors")]
    k = [head for head in heads if head.named == "defaults"]
    if not (k or headed["k"] or formula) and (found := _by_rate(n, fit["rate"][:1], free)):
        return found
    k = next(filter(None, (k, fit["k"], fit["rate"], headed["k"], headed["rate"])), [])
    n = next(filter(None, (n, fit["n"], headed["count"], headed["n"])), [])
    return (n, k) if n and k else _by_numbers(n, k, heads, formula)


def _is_open(head: Head) -> bool:
    """Whether the heading leaves it open that its column holds counts."""
    return head.role in ("n", "count", "other") and not head.says(*_NO_COUNTS) and not head.named


def _by_rate(
    n: list[Head], rates: list[Head], heads: list[Head]
) -> tuple[list[Head], list[Head]] | None:
    """The one pair of columns whose ratio rounds to the default rate."""
    if not rates or not all(map(is_number, rates[0].values)):
        return None
    column = Column(rates[0].values, counts=False)
    stated = [column.read(value, rates[0].name) for value in rates[0].values]
    readings = [Rates(unit, decimals(stated)) for unit in (1, 100) if any(stated)]

    def gives(pool: Head, failed: Head) -> bool:
        rows = [*zip(pool.counts, failed.counts, stated, strict=True)]
        return any(all((k or 0) in x.candidates(n or 0, r) for n, k, r in rows) for x in readings)

    free = [head for head in heads if head.is_whole and _is_open(head)]
    fitting = [([a], [b]) for a, b in product(n or free, free) if gives(a, b)]
    return fitting[0] if len(fitting) == 1 else None


def _by_numbers(
    n: list[Head], k: list[Head], heads: list[Head], formula: bool
) -> tuple[list[Head], list[Head]]:
    """No heading says so, but there may be just one column that can hold the counts."""
    blank = [h for h in heads if h.role == ("k" if n else "n") and not (h.filled or h.named)]
    if blank and n + k:  # it is still the user's, and each blank is reported
        return n or blank[:1], k or blank[:1]
    misfits.refuse_other_table(heads, n, k)
    free = [head for head in heads if _may_count(head) and (head in n + k or _is_open(head))]
    left = [head for head in free if head not in n + k and _fits(head, n, k)]
    if len(left) == len(n + k) == 1 and not formula:
        return n or left, k or left
    raise _ask_for_counts(n, k, free, left, heads)


def _fits(head: Head, n: list[Head], k: list[Head]) -> bool:
    return head.at_most(n[0]) if n else not k or k[0].at_most(head)


def _ask_for_counts(
    n: list[Head], k: list[Head], free: list[Head], left: list[Head], heads: list[Head]
) -> InputError:
    for head in (h for h in heads if k and not left and h.says("amount") and h.is_whole):
        return Misfit(f"{head.name!r} {misfits.CAUSES['amount']}")
    choices = {"defaults" if n else "obligors": left}
    if not k and len(n) != 1:
        ranked = sorted(free, key=lambda head: -sum(filter(None, head.counts)))
        choices = {"obligors": ranked[:-1], "defaults": ranked[:0:-1]}
    problem = f"No heading names the {' or the '.join(choices)}."
    if not any(head.column.parts for head in heads):
        problem = "Without headings, the columns must be (n, k) or (year, n, k)."
    return ask_which(f"{problem} {NEEDED}", heads, choices)


def _may_count(head: Head) -> bool:
    numbers_rows = head.counts_rows and (len(head.values) > 2 or head.says("counter"))
    return head.is_whole and not (head.named or head.holds_years or numbers_rows)


def _with_further_years(own: list[Head], heads: list[Head], layout: Layout) -> list[Head]:
    """A plan that names a column for each year must not cut off next year's, or a new grade."""

    def shared_words(head: Head) -> tuple[str, ...]:
        words = plain(re.sub(r"\d{4}", " ", head.name)).split()
        return tuple(word for word in words if word not in plain(_whose(head)).split())

    if len(own) < 2 or not own[0].named:
        return own
    models = {shared_words(head): head.named for head in own}
    for head in (h for h in heads if not h.named and _whose(h) and shared_words(h) in models):
        if year_in(_whose(head)):
            head.named = models[shared_words(head)]
        else:
            entries = Plan.of(ignore=[head.name])
            guess = kinds.LEFT_OUT(head.name, plan=entries, what=repr(head.name), why="")
            layout.account.findings.append(guess)
    return [head for head in heads if head.named in models.values()]


def _pair(
    layout: Layout, over: str, pools: list[Head], ks: list[Head], others: list[Head], formula: bool
) -> None:
    """`others` are the columns of the same year or grade, or all if nothing stands `over` them."""
    yearly = [head for head in ks if not any(_is_running_total(head, other) for other in ks)]
    k = _best(layout, "defaults", yearly, others, all(head.says("facilities") for head in pools))
    whole = _whole_pool(layout, pools, k, others)
    n = whole or _best(layout, "obligors", pools, others, k.says("facilities"))
    layout.rates = k.role == "rate" and not (k.named and k.is_whole)
    are_survivors = not (whole or n.named or layout.rates) and _are_survivors(n, k, over, formula)
    role = "survivors" if n.named == "survivors" or are_survivors else "obligors"
    layout.pairs.append(Pair(n.column, k.column, Labels(grade=over)))
    layout.roles.setdefault(role, []).append(n.column)
    layout.roles.setdefault("defaults", []).append(k.column)
    misfits.refuse_headings(n, k)
    wording.doubt_headings(layout, role, n, k, bool(over))
    if not (whole or n.named or over):
        _doubt_the_pool(layout, role, n, k, others)


def _are_survivors(n: Head, k: Head, over: str, formula: bool) -> bool:
    """Beside "Defaulted", "Performing" is the other state. Beside "Defaults" it is the pool."""
    is_state = _STATE.search(plain(k.name)) and not (k.says("new", "next", "part") or formula)
    said = (
        n.says("survivors") or (n.says("good") and not over) or (n.says("performing") and is_state)
    )
    return bool(said) and not n.says("start")


def _whole_pool(layout: Layout, pools: list[Head], k: Head, others: list[Head]) -> Head | None:
    """Columns that add up, as performing + defaulted = total, show which is the pool."""
    parts = [
        h for h in others if h is not k and h.is_whole and any(k.counts) and not h.says("start")
    ]
    for part in parts:
        sums = [(a or 0) + (b or 0) for a, b in zip(part.counts, k.counts, strict=True)]
        for total in (head for head in others if head.counts == sums and not head.says("end")):
            is_free = part in pools and not part.named and _is_open(total)
            if is_free or (total in pools and total.named != "survivors"):
                note = f"{part.name!r} and {k.name!r} add up to {total.name!r}, the pool."
                layout.account.notes.append(note)
                layout.zeros.add(k.column)
                return total
    return None


def _best(layout: Layout, role: str, own: list[Head], heads: list[Head], facilities: bool) -> Head:
    weights = _DRAWBACKS[role] | {"facilities": -3 if facilities else 3}
    drawback = {h: sum(weights.get(meaning, 0) for meaning in h.heading.meanings) for h in own}
    rank = {h: drawback[h] + bool(h.heading.unknown or h.says("sector")) for h in own}
    best = min(own, key=rank.__getitem__)
    rivals = [head for head in own if head.counts != best.counts]
    rivals = [head for head in rivals if head.is_whole or not best.is_whole or None in head.values]
    if tied := [head for head in rivals if rank[head] == rank[best]]:
        names = listed(head.name for head in (best, *tied))
        problem = f"It is ambiguous which column holds the {role}: {names}."
        raise ask_which(problem, heads, {role: [best, *tied]})
    # Beside all obligors, the "non-defaulted obligors" may be those who can still default.
    performing = {"survivors", "obligors"}
    close = [
        h
        for h in rivals
        if drawback[h] <= 1 or h.heading.meanings - {"filler", "number"} == performing
    ]
    if close and not best.says("start"):
        wording.taken(layout, role, best, f", and not {listed(head.name for head in close)}")
    return best


def _doubt_the_pool(layout: Layout, role: str, n: Head, k: Head, heads: list[Head]) -> None:
    for head in heads:
        if head in (n, k) or head.named or not head.is_whole or head.says(*MISFITS):
            continue
        may_be_yearly = _is_open(head) and sum(map(bool, head.counts)) > 1 and not head.counts_rows
        if may_be_yearly and not k.named and _is_running_total(k, head):
            problem = f"{k.name!r} is cumulative: it is the running total of {head.name!r}."
            raise ask_which(problem, heads, {"defaults": [head]})
        if head.says("stock") and not n.says("performing", "survivors"):
            wording.taken(layout, role, n, f", without those counted under {head.name!r}")
        elif head.role == "count" and n.at_most(head) and head.counts != n.counts:
            wording.taken(layout, role, n, f", and not {head.name!r}")


def _is_running_total(head: Head, of: Head) -> bool:
    return of.counts != head.counts == [*accumulate(count or 0 for count in of.counts)]
