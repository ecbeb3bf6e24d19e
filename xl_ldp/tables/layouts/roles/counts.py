"""Which columns hold the obligors and the defaults, by their headings and by their numbers."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, product

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Question, ask, listed
from xl_ldp.tables.layouts.entries import NEEDED
from xl_ldp.tables.layouts.header import Head, Header, Pair, flag_columns
from xl_ldp.tables.layouts.roles.label_kinds import holds_years
from xl_ldp.tables.layouts.roles.other_tables import refuse_other_table
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import MISFITS, Heading, heading, is_total, plain
from xl_ldp.tables.words.numbers import Column, is_number
from xl_ldp.tables.words.rates import Rates, decimals
from xl_ldp.tables.words.vocabulary import COHORT

# What a heading may say that makes its column a worse choice, and by how much.
_DRAWBACKS = {
    "obligors": dict.fromkeys(MISFITS - {"months"}, 20)
    | {"part": 6, "end": 5, "average": 5, "survivors": 4, "good": 4, "facilities": 3, "start": -2},
    "defaults": dict.fromkeys(MISFITS, 20) | {"average": 10, "stock": 5, "part": 3, "new": -2},
}
_STATE = re.compile(r"\b(default(ed)?|non ?performing|ausgefallene?)$|^defaulted \w+$")


@dataclass
class CountColumns:
    heads: list[Head]
    header: Header
    formula: bool

    def choose(self) -> None:
        """Fills in the header's pairs."""
        _read_d_beside_n(self.heads)
        _name_like_the_others(self.heads)
        _read_cohort_as_pool(self.heads)
        n, k = self._candidates()
        n, k = self._with_further_years(n), self._with_further_years(k)
        by_name: dict[str, tuple[list[Head], list[Head]]] = defaultdict(lambda: ([], []))
        for side, heads in enumerate((n, k)):
            for head in heads:
                by_name[_qualifier(head)][side].append(head)
        groups = {name: group for name, group in by_name.items() if all(group)}
        parts = [name for name in groups if name and not is_total(name)]
        if len(parts) > 1 or (parts and years.year_in(parts[0])):
            odd = [head for head in n + k if _qualifier(head) not in groups]
            if odd := [h for h in odd if _qualifier(h) and not is_total(_qualifier(h))]:
                role = "obligors" if odd[0] in n else "defaults"
                problem = f"It is ambiguous what {odd[0].name!r} belongs with."
                raise self._ask(problem, {role: n if odd[0] in n else k})
            for name, group in groups.items():
                self._pair(name or "Total", *group, alone=False)
        else:
            self._pair("", n, k, alone=True)

    def _candidates(self) -> tuple[list[Head], list[Head]]:
        free = [head for head in self.heads if not head.named]
        self._take_flags()

        def headed(role: str, *, blank: bool = False) -> list[Head]:
            return [
                head
                for head in free
                if head.heading.role == role
                and (not head.filled if blank else head.is_numeric)
                and not (role in ("n", "count") and head.counts_rows)
            ]

        def fit(heads: list[Head]) -> list[Head]:
            return [head for head in heads if not head.heading.says(*MISFITS)]

        n = [head for head in self.heads if head.named in ("obligors", "survivors")]
        k = [head for head in self.heads if head.named == "defaults"]
        counts = [h for h in headed("k") if h.index or not holds_years(h)]
        if (
            not (k or counts)
            and (rates := fit(headed("rate")))
            and (both := self._by_rate(n, rates[0]))
        ):
            return both
        k = k or fit(counts) or fit(headed("rate")) or counts or headed("rate")
        n = n or fit(headed("n")) or headed("count") or headed("n")
        if n or k:  # a column left wholly blank is still the user's, and each blank is reported
            n, k = n or headed("n", blank=True)[:1], k or headed("k", blank=True)[:1]
        refuse_other_table(self.heads, n, k)
        return (n, k) if n and k else self._by_numbers(n, k)

    def _with_further_years(self, heads: list[Head]) -> list[Head]:
        """A plan that names a column for each year must not cut off next year's, or a new grade."""
        if len(heads) < 2 or not heads[0].named:
            return heads
        models = {_unqualified(head): head for head in heads}
        for head in self.heads:
            if not head.named and _qualifier(head) and (model := models.get(_unqualified(head))):
                if years.year_in(_qualifier(head)):
                    head.named = model.named
                else:
                    guess = findings.COUNTS_LEFT_OUT(head.name, what=repr(head.name), why="")
                    self.header.account.findings.append(guess)
        return [head for head in self.heads if head.named in {each.named for each in heads}]

    def _by_rate(self, n: list[Head], rate: Head) -> tuple[list[Head], list[Head]] | None:
        """The one pair of columns whose ratio is the default rate."""
        free = [h for h in self.heads if h.is_whole and not h.named and _is_open(h.heading)]
        if self.formula or not all(map(is_number, rate.values)):
            return None
        column = Column(rate.values, counts=False)
        rates = [column.read(value, rate.name) for value in rate.values]
        fitting = [([a], [b]) for a, b in product(n or free, free) if _gives(a, b, rates)]
        return fitting[0] if len(fitting) == 1 else None

    def _take_flags(self) -> None:
        """A year or grade may stand over each pair of them."""
        lowest = [head.parts[-1] if head.parts else None for head in self.heads]
        flags = flag_columns([None if is_total(text) else text for text in lowest] + ["Total"])
        understood = any(h.heading.role == "k" and h.index for h in self.heads)
        for index, is_set in () if self.formula or understood else flags.items():
            head, meaning = self.heads[index], "flag" if is_set else "survivors"
            over = " ".join(head.parts[:-1])
            if not head.named:
                head.heading = Heading("k" if is_set else "n", over, "", frozenset({meaning}))

    def _by_numbers(self, n: list[Head], k: list[Head]) -> tuple[list[Head], list[Head]]:
        """No heading says so, but there may be just one column that can hold the counts."""
        free = [
            head
            for head in self.heads
            if head.is_whole
            and not (head.named or holds_years(head))
            and not (head.counts_rows and (len(head.values) > 2 or head.heading.says("counter")))
            and (head in n or head in k or _is_open(head.heading))
        ]
        if n and not k:
            left = [head for head in free if head not in n and _at_most(head, n[0])]
        else:
            left = [head for head in free if head not in k and (not k or _at_most(k[0], head))]
        if len(left) == len(n + k) == 1 and not self.formula:
            return n or left, k or left
        if (
            k
            and not left
            and (sums := [h for h in self.heads if h.heading.says("amount") and h.is_whole])
        ):
            return [head for head in sums if head not in k][:1] or k, k  # refused as amounts
        choices = {role: left for role, found in (("obligors", n), ("defaults", k)) if not found}
        if not k and len(n) != 1:
            ranked = sorted(free, key=lambda head: -sum(filter(None, head.counts)))
            choices = {"obligors": ranked[:-1], "defaults": ranked[:0:-1]}
        problem = f"No heading names the {' or the '.join(choices)}."
        if not any(head.parts for head in self.heads):
            problem = "Without headings, the columns must be (n, k) or (year, n, k)."
        raise self._ask(f"{problem} {NEEDED}", choices)

    def _pair(self, qualifier: str, pools: list[Head], failures: list[Head], alone: bool) -> None:
        header = self.header
        by_facility = all(head.heading.says("facilities") for head in pools)
        k = self._best(
            "defaults",
            [h for h in failures if not any(_is_running_total(h, x) for x in failures)],
            by_facility,
        )
        whole = self._whole_pool(pools, k, self.heads if alone else self._alike(k))
        n = whole or self._best("obligors", pools, k.heading.says("facilities"))
        if k.heading.role == "rate" and not (k.named and k.is_whole):
            header.rate_heading = k.name
        elif n.named:
            header.survivors = n.named == "survivors"
        elif not (whole or n.heading.says("start")):
            good = n.heading.says("good") and alone
            # "Performing" beside "Defaulted" are two states, and beside "Defaults" the pool.
            state = _STATE.search(plain(k.name)) and not k.heading.says("new", "next", "part")
            states = n.heading.says("performing") and bool(state) and not self.formula
            header.survivors = n.heading.says("survivors") or good or states
        header.pairs.append(Pair(qualifier, header.use("obligors", n), header.use("defaults", k)))
        if not (whole or n.named):
            self._doubt_the_pool(n, k, alone)

    def _alike(self, k: Head) -> list[Head]:
        """The columns of obligors of the same year or grade."""
        return [h for h in self.heads if h.heading.role == "n" and _qualifier(h) == _qualifier(k)]

    def _whole_pool(self, pools: list[Head], k: Head, others: list[Head]) -> Head | None:
        """Columns that add up, as performing + defaulted = total, show which is the pool."""
        if not any(k.counts):
            return None
        for part in (h for h in others if h is not k and not h.heading.says("start")):
            sums = [(a or 0) + (b or 0) for a, b in zip(part.counts, k.counts, strict=True)]
            for total in others if part.is_whole else ():
                free = not (part.named or total.named) and _is_open(total.heading)
                plausible = (total in pools and total.named != "survivors") or (
                    part in pools and free
                )
                if plausible and total.counts == sums and not total.heading.says("end"):
                    self.header.account.notes.append(
                        f"{part.name!r} and {k.name!r} add up to {total.name!r}, the pool."
                    )
                    self.header.blank_is_zero = True
                    return total
        return None

    def _best(self, role: str, heads: list[Head], by_facility: bool) -> Head:
        def drawback(head: Head) -> int:
            found = head.heading
            weights = _DRAWBACKS[role] | {"facilities": -3 if by_facility else 3}
            return sum(weights.get(meaning, 0) for meaning in found.meanings)

        def rank(head: Head) -> int:
            return drawback(head) + bool(head.heading.unknown or head.heading.says("sector"))

        best, *rest = sorted(heads, key=rank)
        rivals = [
            h
            for h in rest
            if h.counts != best.counts and (h.is_whole or not best.is_whole or None in h.values)
        ]
        if tied := [head for head in rivals if rank(head) == rank(best)]:
            names = [head.name for head in (best, *tied)]
            problem = f"It is ambiguous which column holds the {role}: {listed(names)}."
            raise self._ask(problem, {role: [best, *tied]})
        rivals = [head for head in rivals if drawback(head) <= 1 or _may_be_performing(head)]
        if rivals and not best.heading.says("start"):
            how = f"for the {role}, and not {listed(head.name for head in rivals)}"
            self.header.account.findings.append(findings.COLUMN[role](best.name, how=how))
        return best

    def _doubt_the_pool(self, n: Head, k: Head, alone: bool) -> None:
        for head in self.heads if alone else ():
            if head in (n, k) or head.named or not head.is_whole or head.heading.says(*MISFITS):
                continue
            if (
                _is_running_total(k, head)
                and sum(map(bool, head.counts)) > 1
                and not head.counts_rows
                and not k.named
                and _is_open(head.heading)
            ):
                problem = f"{k.name!r} is cumulative: it is the running total of {head.name!r}."
                raise self._ask(problem, {"defaults": [head]})
            if head.heading.says("stock") and not n.heading.says("performing", "survivors"):
                doubt = findings.STOCK_IN_POOL(n.name, stock=head.name)
            elif head.heading.role == "count" and _at_most(n, head) and head.counts != n.counts:
                doubt = findings.COLUMN["obligors"](
                    n.name, how=f"for the obligors, and not {head.name!r}"
                )
            else:
                continue
            self.header.account.findings.append(doubt)

    def _ask(self, problem: str, choices: dict[str, list[Head]]) -> Question:
        likely = {role: [head.name for head in heads] for role, heads in choices.items()}
        return ask(problem, [head.name for head in self.heads], likely)


def _read_d_beside_n(heads: list[Head]) -> None:
    """The D in "2019 D" would be a grade, but beside "2019 N" it stands for the defaults."""
    pools = {
        h.name[:-1] for h in heads if h.name.endswith(" N") and h.heading.meanings <= {"n", ""}
    }
    if not any(head.heading.role == "k" for head in heads):
        for head in (h for h in heads if h.name.endswith(" D") and h.name[:-1] in pools):
            head.heading = heading(f"{head.name[:-1]}k")


def _read_cohort_as_pool(heads: list[Head]) -> None:
    """A "Cohort" is a year, but beside the years it is the obligors in it."""
    if any(map(holds_years, heads)) and not any(head.heading.role == "n" for head in heads):
        for head in heads:
            if plain(head.name) in COHORT and head.is_whole and not holds_years(head):
                head.heading = heading("obligors")


def _name_like_the_others(heads: list[Head]) -> None:
    """Beside "Top obligors" and "Top defaults", the word in "Mid obligors" names a grade too."""
    paired = [{h.heading.qualifier for h in heads if h.heading.role == role} for role in "nk"]
    names = set.intersection(*paired) - {""}
    models = {
        head.heading.role: head
        for head in heads
        if head.heading.qualifier in names and not is_total(head.heading.qualifier)
    }
    found: dict[str, list[tuple[Head, Head]]] = defaultdict(list)
    for model, head in product(models.values(), heads):
        before, _, after = model.name.partition(model.heading.qualifier)
        own = re.fullmatch(f"{re.escape(before)}(.+){re.escape(after)}", head.name)
        if own and model.heading.role in ("n", "k") and head.heading.qualifier not in names:
            found[own[1]].append((model, head))
    for name, both in found.items():
        says = heading(name).says
        if len(both) == 2 and (len(name) == 1 or not says(*MISFITS, "part", "total", "other")):
            for model, head in both:
                head.heading = model.heading._replace(qualifier=name, unknown=name)


def _qualifier(head: Head) -> str:
    if head.named and head.heading.role not in ("n", "k"):
        return " ".join(head.parts[:-1])
    return head.heading.qualifier


def _may_be_performing(head: Head) -> bool:
    """Beside all obligors, the "non-defaulted obligors" may be those who can still default."""
    return head.heading.meanings - {"filler", "number"} == {"survivors", "obligors"}


def _unqualified(head: Head) -> tuple[str, ...]:
    """The words that "2019 obligors" and "2020 obligors" share."""
    whose = plain(_qualifier(head)).split()
    return tuple(
        word for word in plain(re.sub(r"\d{4}", " ", head.name)).split() if word not in whose
    )


def _is_open(found: Heading) -> bool:
    """Whether the heading leaves it open that its column holds counts."""
    ruled_out = found.says(*MISFITS, "other", "pd", "identifier", "rate", "percent", "bps", "new")
    return found.role in ("n", "count", "other") and not (ruled_out or found.says("horizon"))


def _at_most(low: Head, high: Head) -> bool:
    return all(
        a is None or b is None or a <= b for a, b in zip(low.counts, high.counts, strict=True)
    )


def _is_running_total(head: Head, of: Head) -> bool:
    return of.counts != head.counts == [*accumulate(count or 0 for count in of.counts)]


def _gives(pool: Head, failed: Head, rates: list[Decimal]) -> bool:
    """Whether their ratio rounds to each of the rates, as fractions or in per cent."""
    rows = [
        (n or 0, k or 0, rate) for n, k, rate in zip(pool.counts, failed.counts, rates, strict=True)
    ]
    return any(rates) and any(
        all(k in Rates(unit, decimals(rates)).candidates(n, rate) for n, k, rate in rows)
        for unit in (1, 100)
    )
