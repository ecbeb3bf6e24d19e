"""Holds each total against its own group of rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, product
from typing import Any, cast

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.histories import bad_year
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry
from xl_ldp.tables.detect.counts.grades import Portfolio
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.kinds import GRADE_LEFT_OUT, UNDATED_TOTAL, WRONG_TOTAL
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, plain
from xl_ldp.tables.words.ratings import is_grade, reach

FEWEST_UNDER_A_TOTAL = 3  # a year may well equal the sum of two others
FEWEST_NUMBERED_OBLIGORS = 10  # rows; fewer pools may well grow by one a year
_ORDERS: tuple[Callable[[Entry], Any], ...] = (
    lambda entry: (id(entry.layout), entry.pair.n.position, entry.row),
    lambda entry: entry.year or 0,
    lambda entry: reach(entry.grade) or (entry.grade,),
)
_BARE = {"total", "grand", "sub", "subtotal", "sum", "totals", "totale", "summe", "gesamt"}


def refuse_unlabelled_rows(entries: Sequence[Entry]) -> None:
    """Of a table without years or grades, whose rows would pass for years."""
    if not entries:
        return
    last = entries[-1]
    earlier = [entry for entry in entries[:-1] if entry.pair is last.pair]
    for above in (earlier, [entry for entry in earlier if entry.portfolio == last.portfolio]):
        n, k = _added(above)
        adds_up = last.n == n and (last.k == k or last.layout.rates)
        if adds_up and len(above) >= FEWEST_UNDER_A_TOTAL and sum(bool(e.n) for e in above) > 1:
            raise InputError(
                f"The last row ({last.place}) has no label and equals the sum of the {len(above)} "
                "above it, so it is ambiguous: a total, or a year? Label it Total or leave it "
                "out, or give every row its year."
            )
    numbered = len({(entry.n or 0) - row for row, entry in enumerate(entries)}) == 1
    if numbered and len(entries) >= FEWEST_NUMBERED_OBLIGORS and {e.k for e in entries} <= {0, 1}:
        raise InputError(f"This looks like one numbered row for each obligor. {NEEDED}")


def judge_totals(
    portfolios: dict[str, Portfolio], labelled: list[Entry], dropped: list[Entry], draft: Draft
) -> None:
    """The `labelled` totals, and the rows without a year. `dropped` are the plan's."""
    strays = [(each, e) for each in portfolios.values() for e in each.entries if e.year is None]
    if not (portfolios and (labelled or strays)):
        return
    sums = Sums(portfolios, dropped)
    for portfolio, stray in strays:
        if not (stray.grade and portfolio.meaning(stray.grade) == "drop"):
            _judge_stray(stray, sums, portfolio)
    agreed = []
    for total in labelled:
        if sums.agree(total):
            agreed.append(total.total)
        else:
            sketch = cast(Draft, total.layout.account)
            _judge_total(total, sums, portfolios, portfolios.get(total.portfolio, sketch))
    if agreed:
        draft.notes.append(f"Left out the totals {listed(agreed, 4)}, which add up.")


class Sums:
    """The rows that are used, in default already, or dropped. A total may take in each kind."""

    def __init__(self, portfolios: dict[str, Portfolio], dropped: list[Entry]) -> None:
        self.scope = next(iter(portfolios.values())).scope
        self._groups: dict[object, list[tuple[int, Entry]]] = defaultdict(list)
        for each in portfolios.values():
            self._add(0, each.used)
            for label, entries in each.left_out.items():
                in_default = (each.meaning(label) or each.detected[label]) == "default_grades"
                self._add(1 if in_default else 2, entries)
        sums = {(name, label) for name, each in portfolios.items() for label in each.sums}
        self._add(2, [entry for entry in dropped if (entry.portfolio, entry.grade) not in sums])

    def _add(self, kind: int, entries: list[Entry]) -> None:
        for entry in entries:
            for key in product((entry.portfolio, None), {entry.year, None}):
                self._groups[key].append((kind, entry))

    def rows(self, total: Entry, portfolio: str | None, kinds: Sequence[int] = (0,)) -> list[Entry]:
        """Those that have its year and its grade, as far as it has any."""
        group = self._groups.get((portfolio, total.year), ())
        return [e for kind, e in group if kind in kinds and total.grade in ("", e.grade)]

    def agree(self, total: Entry) -> bool:
        """With its portfolio or with all: with the whole of it, or with a run of its rows."""
        for portfolio in (total.portfolio, None):
            choices = [self.rows(total, portfolio, x) for x in ((0,), (0, 1), (0, 2), (0, 1, 2))]
            pools, defaults = zip(*map(_added, choices), strict=True)
            if choices[-1] and total.n in (None, *pools) and total.k in (None, *defaults):
                return True
            distinct = {len(rows): rows for rows in choices}.values()
            if any(_is_a_run(total, sorted(rows, key=key)) for rows in distinct for key in _ORDERS):
                return True
        return total.n is None is total.k


def _added(entries: Sequence[Entry]) -> tuple[int, int]:
    return sum(entry.n or 0 for entry in entries), sum(entry.k or 0 for entry in entries)


def _is_a_run(total: Entry, rows: list[Entry]) -> bool:
    """Of two rows or more, or next to it. A bare "Total" must be next to it."""
    pools = [0, *accumulate(entry.n or 0 for entry in rows)]
    starts = {pool: start for start, pool in reversed([*enumerate(pools)])}
    for stop, pool in enumerate(pools):
        run = rows[starts.get(pool - (total.n or 0), stop) : stop]
        if run and total.k in (None, _added(run)[1]):
            is_next = any(e.layout is total.layout and abs(e.row - total.row) == 1 for e in run)
            if is_next or (len(run) > 1 and _whose(total)):
                return True
    return False


def _whose(total: Entry) -> str:
    return " ".join(word for word in total.total.split() if plain(word) not in _BARE)


def _judge_total(total: Entry, sums: Sums, names: Iterable[str], draft: Draft) -> None:
    """Of one that does not add up. `names` are the portfolios."""
    stated = {"obligors": total.n, "defaults": total.k}
    says = " and ".join(f"{count:,} {what}" for what, count in stated.items() if count is not None)
    rows = sums.rows(total, total.portfolio) or sums.rows(total, None)
    n, k = _added(rows)
    said = f"The total in {total.place} says {says}, but its rows add up to {n:,} and {k:,}."
    draft.say(WRONG_TOTAL, f"{said} The rows were used; check that none is missing.")
    # "Total loss" may be a grade, since its other words name no grade, portfolio or year.
    whose = _whose(total)
    is_odd = whose != total.total and heading(whose).says("", "other")
    explained = is_grade(whose) or plain(whose) in map(plain, names) or re.search(r"\d", whose)
    if is_odd and not (explained or total.grade) and any(entry.grade for entry in rows):
        said = f"Left out {total.total!r} as a total, but it does not add up."
        draft.guess(GRADE_LEFT_OUT, said, sums.scope.dropping("grade", total.total), total.total)


def _judge_stray(stray: Entry, sums: Sums, draft: Portfolio) -> None:
    """A row without a year is left out if it is a part or a sum of others, and else refused."""
    label = as_label(stray.period)
    may_be_total = isinstance(stray.period, str | None) and not label[:1].isdigit() and stray.n
    totals = (stray._replace(total="rows", grade=grade) for grade in (stray.grade, ""))
    adds_up = may_be_total and any(len(sums.rows(x, None)) > 1 and sums.agree(x) for x in totals)
    if years.part_of_year(label) or not (adds_up or heading(label).says("part")):
        draft.error = draft.error or bad_year(stray)
    elif label or stray.grade or not sums.rows(stray, stray.portfolio):
        draft.notes.append(f"Left out the row in {stray.place}, a sum or a part of others.")
    else:
        said = f"Left out the row in {stray.place}, which has no year, as a total."
        draft.guess(UNDATED_TOTAL, said, sums.scope.dropping("year", ""))
