"""Which columns hold the obligors and the defaults."""

import re
from collections import defaultdict
from itertools import product

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Misfit, listed
from xl_ldp.tables.apply.counts.layout import NEEDED, Labels, Pair
from xl_ldp.tables.detect.counts import misfits
from xl_ldp.tables.detect.counts.sketch import Head, Sketch
from xl_ldp.tables.kinds import LEFT_OUT
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.blocks import flag_columns
from xl_ldp.tables.words.headings import MISFITS, Heading, heading, is_total, plain
from xl_ldp.tables.words.numbers import is_finite
from xl_ldp.tables.words.rates import Rates
from xl_ldp.tables.words.vocabulary import COHORT
from xl_ldp.tables.words.years import year_in

# What a heading may say that makes its column a worse choice, and by how much.
_DRAWBACKS = {
    "obligors": dict.fromkeys(MISFITS - {"months"}, 20)
    | {"part": 6, "end": 5, "average": 5, "survivors": 4, "good": 4, "start": -2},
    "defaults": dict.fromkeys(MISFITS, 20) | {"average": 10, "stock": 5, "part": 3, "new": -2},
}
_Sides = tuple[list[Head], list[Head]]  # the columns of obligors, and those of defaults
_D = re.compile(r"\bD$|^D(?= \d)")  # the letter for defaults, which may be a grade too
_STATE = re.compile(r"\b(default(ed)?|non ?performing|ausgefallene?)$|^defaulted \w+$")
_NO_COUNTS = (*MISFITS, "other", "pd", "identifier", "rate", "percent", "bps", "new", "horizon")


def choose_measures(sketch: Sketch) -> None:
    """Fills in the layout's pairs. What stands over each is left as its grade."""
    _name_like_the_others(sketch.heads)
    _read_flags(sketch)
    pools, defaults = (_with_further_years(sketch, own) for own in _candidates(sketch))
    misfits.doubt_states(sketch, pools[0], defaults[0])
    n, k = _by_owner(pools), _by_owner(defaults)
    names = [name for name in n | k if name and not is_total(name)]
    paired = n.keys() & k.keys() & {*names}
    if len(paired) < 2 and not any(map(year_in, paired)):
        _pair(sketch, "", pools, defaults)
        return
    for name in (name for name in names if name not in paired):
        choices = {"obligors": pools} if name in n else {"defaults": defaults}
        raise sketch.ask(f"It is ambiguous what {(n | k)[name][0].name!r} belongs with.", choices)
    for name in (name for name in n if name in k):
        _pair(sketch, name or "Total", n[name], k[name])


def _whose(head: Head) -> str:
    if head.named and head.role not in ("n", "k"):
        return " ".join(head.column.parts[:-1])
    return head.heading.qualifier


def _by_owner(heads: list[Head]) -> dict[str, list[Head]]:
    owners = {head: _whose(head) for head in heads}
    return {name: [head for head in heads if owners[head] == name] for name in owners.values()}


def read_in_company(heads: list[Head]) -> None:
    """Some headings mean obligors or defaults only beside others."""
    roles, names = {head.role for head in heads}, {head.name for head in heads}
    dated = any(head.holds_years for head in heads)
    for head in heads:
        if "k" not in roles and _D.sub("N", head.name) in names - {head.name}:
            head.heading = heading(_D.sub("k", head.name))
        is_cohort = plain(head.name) in COHORT and head.is_whole and not head.holds_years
        is_singular = head.role == "identifier" and head.heading.meanings == {"obligor"}
        if "n" not in roles and dated and (is_cohort or (is_singular and head.is_whole)):
            head.heading = heading("obligors")._replace(unknown="" if is_cohort else head.name)


def _read_flags(sketch: Sketch) -> None:
    """Those of a pivot table by a default flag. A year or grade may stand over each pair."""
    if sketch.formula or any(head.role == "k" for head in sketch.heads[1:]):
        return
    lowest = ["".join(head.column.parts[-1:]) for head in sketch.heads]
    flags = flag_columns([*(None if is_total(text) else text or None for text in lowest), "All"])
    for index, is_set in flags.items():
        head, meanings = sketch.heads[index], frozenset({"flag" if is_set else "survivors"})
        over = " ".join(head.column.parts[:-1])
        if not head.named:
            head.heading = Heading("k" if is_set else "n", over, "", meanings)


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


def _candidates(sketch: Sketch) -> _Sides:
    """The plan beats the headings, and a heading that fits beats one that does not."""
    own: dict[str, list[Head]] = defaultdict(list)
    for head in sketch.heads:
        is_first = head is sketch.heads[0]
        is_a_label = is_first and head.holds_years if head.role == "k" else head.counts_rows
        if head.named or (head.is_numeric and not is_a_label):
            own[head.named or head.role].append(head)
    fit = {role: [h for h in own[role] if not h.says(*MISFITS)] for role in ("n", "k", "rate")}
    n, k = own["obligors"] + own["survivors"], own["defaults"]
    if not (k + own["k"] or sketch.formula) and (found := _by_rate(sketch, n, fit["rate"])):
        return found
    k = next(filter(None, (k, fit["k"], fit["rate"], own["k"], own["rate"])), [])
    n = next(filter(None, (n, fit["n"], own["count"], own["n"])), [])
    return (n, k) if n and k else _by_numbers(sketch, n, k)


def _is_open(head: Head) -> bool:
    """Whether the heading leaves it open that its column holds counts."""
    return head.role in ("n", "count", "other") and not head.says(*_NO_COUNTS) and not head.named


def _by_rate(sketch: Sketch, n: list[Head], rates: list[Head]) -> _Sides | None:
    """The one pair of columns whose ratio rounds to the default rate."""
    if not rates or not all(map(is_finite, stated := rates[0].values)):
        return None
    readings = [Rates(stated, 1), Rates(stated, 100)]

    def gives(pool: Head, failed: Head) -> bool:
        rows = [*zip(pool.counts, failed.counts, stated, strict=True)]
        return any(all((k or 0) in x.candidates(n or 0, r) for n, k, r in rows) for x in readings)

    free = [head for head in sketch.heads if head.is_whole and _is_open(head)]
    fitting = [([a], [b]) for a, b in product(n or free, free) if gives(a, b)]
    return fitting[0] if len(fitting) == 1 and any(readings[0].read.values()) else None


def _by_numbers(sketch: Sketch, n: list[Head], k: list[Head]) -> _Sides:
    """No heading says so, but there may be just one column that can hold the counts."""
    for head in sketch.heads if n + k else ():
        if head.role == ("k" if n else "n") and not (head.filled or head.named):
            return n or [head], k or [head]  # it is still the user's, and each blank is reported
    misfits.refuse_other_table(sketch.heads, n, k)
    left = _could_go_with(sketch, n, k)
    if len(left) == len(n + k) == 1 and not sketch.formula:
        return n or left, k or left
    raise _ask_for_counts(sketch, n, k, left)


def _could_go_with(sketch: Sketch, n: list[Head], k: list[Head]) -> list[Head]:
    def fits(head: Head) -> bool:
        numbers_rows = head.counts_rows and (len(head.values) > 2 or head.says("counter"))
        if not head.is_whole or head.holds_years or numbers_rows or head in n + k:
            return False
        return head.at_most(n[0]) if n else not k or k[0].at_most(head)

    return [head for head in sketch.heads if _is_open(head) and fits(head)]


def _ask_for_counts(sketch: Sketch, n: list[Head], k: list[Head], left: list[Head]) -> InputError:
    for head in (h for h in sketch.heads if k and not left and h.says("amount") and h.is_whole):
        return Misfit(f"{head.name!r} {misfits.CAUSES['amount']}")
    choices = {"defaults" if n else "obligors": left}
    if not k and len(n) != 1:
        ranked = sorted(_could_go_with(sketch, [], []), key=lambda h: -sum(filter(None, h.counts)))
        choices = {"obligors": ranked[:-1], "defaults": ranked[:0:-1]}
    problem = f"No heading names the {' or the '.join(choices)}."
    if not any(head.column.parts for head in sketch.heads):
        problem = "Without headings, the columns must be (n, k) or (year, n, k)."
    return sketch.ask(f"{problem} {NEEDED}", choices)


def _with_further_years(sketch: Sketch, own: list[Head]) -> list[Head]:
    """A plan that names a column for each year must not cut off next year's, or a new grade."""

    def shared_words(head: Head) -> tuple[str, ...]:
        words = plain(re.sub(r"\d{4}", " ", head.name)).split()
        return tuple(word for word in words if word not in plain(_whose(head)).split())

    if len(own) < 2 or not own[0].named:
        return own
    models = {shared_words(head): head.named for head in own}
    for head in (h for h in sketch.spare if _whose(h) and shared_words(h) in models):
        if year_in(_whose(head)):
            head.named = models[shared_words(head)]
        else:
            sketch.guess(LEFT_OUT, f"Left out {head.name!r}.", Plan.of(ignore=head.name), head.name)
    return [head for head in sketch.heads if head.named in models.values()]


def _pair(sketch: Sketch, over: str, pools: list[Head], defaults: list[Head]) -> None:
    yearly = [head for head in defaults if not any(map(head.accumulates, defaults))]
    k = _best(sketch, "defaults", yearly, all(head.says("facilities") for head in pools))
    whole = _whole_pool(sketch, pools, k, over)
    n = whole or _best(sketch, "obligors", pools, k.says("facilities"))
    misfits.refuse_headings(n, k)
    sketch.layout.is_named = bool(k.named)
    sketch.layout.rates = k.role == "rate" and not (k.named and k.is_whole)
    is_sure = whole or n.named or n.says("start") or sketch.layout.rates
    survive = n.named == "survivors" or (not is_sure and _are_survivors(sketch, n, k, over))
    sketch.layout.pairs.append(Pair(n.column, k.column, Labels(grade=over)))
    sketch.give("survivors" if survive else "obligors", n)
    sketch.give("defaults", k)
    if not (whole or n.named or over):
        _doubt_the_pool(sketch, "survivors" if survive else "obligors", n, k)


def _are_survivors(sketch: Sketch, n: Head, k: Head, over: str) -> bool:
    """Beside "Defaulted", "Performing" is the other state. Beside "Defaults" it is the pool."""
    if n.says("survivors") and n.says("obligors") and k.says("next"):
        return False  # they are not in default yet
    if n.says("survivors") or (n.says("good") and not over):
        return True
    is_state = _STATE.search(plain(k.name)) and not k.says("new", "next", "part")
    return bool(is_state) and n.says("performing") and not sketch.formula


def _whole_pool(sketch: Sketch, pools: list[Head], k: Head, over: str) -> Head | None:
    """Columns that add up, as performing + defaulted = total, show which is the pool."""
    others = [h for h in sketch.heads if not over or (h.role == "n" and _whose(h) == _whose(k))]
    parts = [head for head in others if head is not k and head.is_whole and not head.says("start")]
    for part in parts if any(k.counts) else ():
        sums = [(a or 0) + (b or 0) for a, b in zip(part.counts, k.counts, strict=True)]
        for total in (head for head in others if head.counts == sums and not head.says("end")):
            if _may_be_pool(total, part, pools):
                sketch.notes.append(f"{part.name!r} and {k.name!r} add up to {total.name!r}.")
                sketch.layout.zeros.add(k.column)
                return total
    return None


def _may_be_pool(total: Head, part: Head, pools: list[Head]) -> bool:
    is_free = part in pools and not part.named and _is_open(total)
    return is_free or (total in pools and total.named != "survivors")


def _best(sketch: Sketch, role: str, heads: list[Head], by_facility: bool) -> Head:
    weights = _DRAWBACKS[role] | {"facilities": -3 if by_facility else 3}

    def drawback(head: Head) -> int:
        return sum(weights.get(meaning, 0) for meaning in head.heading.meanings)

    def rank(head: Head) -> int:
        return drawback(head) + head.says("", "sector")

    def is_close(head: Head) -> bool:
        """Beside all obligors, the "non-defaulted obligors" may be those who can still default."""
        meanings = head.heading.meanings - {"filler", "number"}
        return drawback(head) <= 1 or meanings == {"survivors", "obligors"}

    best = min(heads, key=rank)
    rivals = [head for head in heads if head.counts != best.counts]
    rivals = [head for head in rivals if head.is_whole or not best.is_whole or None in head.values]
    if tied := [head for head in rivals if rank(head) == rank(best)]:
        names = listed(head.name for head in (best, *tied))
        problem = f"It is ambiguous which column holds the {role}: {names}."
        raise sketch.ask(problem, {role: [best, *tied]})
    if not best.says("start") and (close := [head.name for head in rivals if is_close(head)]):
        sketch.doubt(role, best, f", and not {listed(close)}")
    return best


def _doubt_the_pool(sketch: Sketch, role: str, n: Head, k: Head) -> None:
    for head in (head for head in sketch.spare if head.is_whole and not head.says(*MISFITS)):
        may_be_yearly = _is_open(head) and sum(map(bool, head.counts)) > 1 and not head.counts_rows
        if may_be_yearly and not k.named and k.accumulates(head):
            problem = f"{k.name!r} is cumulative: it is the running total of {head.name!r}."
            raise sketch.ask(problem, {"defaults": [head]})
        if head.says("stock") and not n.says("performing", "survivors"):
            sketch.doubt(role, n, f", without those counted under {head.name!r}")
        elif head.role == "count" and n.at_most(head) and head.counts != n.counts:
            sketch.doubt(role, n, f", and not {head.name!r}")
