"""Holds each total against its own group of rows, and the blanks against the totals."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, product

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.counts.entries import Scope
from xl_ldp.tables.apply.counts.histories import bad_year
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry, Layout
from xl_ldp.tables.detect.counts import findings
from xl_ldp.tables.detect.counts.heads import Head
from xl_ldp.tables.detect.counts.wording import taken
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.table import Column
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, names_a_sum, plain
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_grade, is_pd_range, reach

FEWEST_UNDER_A_TOTAL = 3  # a year may well equal the sum of two others
FEWEST_NUMBERED_OBLIGORS = 10  # rows; fewer pools may well grow by one a year
_BARE = {"total", "grand", "sub", "subtotal", "sum", "totals", "totale", "summe", "gesamt"}


def judge_blanks(layout: Layout, heads: list[Head]) -> None:
    """A pivot table leaves its zeros blank, and its totals show that. So do some exports."""
    measures = {column for pair in layout.pairs for column in pair[:2] if None in column.values}
    for head in (head for head in heads if head.column in measures):
        parts, sums = _parts_and_sums(layout, head.column)
        counts = [*map(rough_count, parts)]
        if None not in parts or sum(filter(None, counts)) not in sums:
            continue
        hides_zeros = head.role == "k" and 0 not in counts and 1 < parts.count(None) < len(parts)
        if (is_pivot := _is_pivot(layout)) or hides_zeros:
            layout.zeros.add(head.column)
            layout.account.notes.append("Read blank cells as 0, as the totals do.")
            if not (is_pivot or head.named):
                taken(layout, "defaults", head, ", and its blank cells for 0")


def _parts_and_sums(layout: Layout, column: Column) -> tuple[list[object], set[int]]:
    sums = {row for row, x in layout.rows.items() if x.total or any(map(names_a_sum, x[1:3]))}
    parts = [column.at(row) for row in layout.rows if row not in sums]
    return parts, {rough_count(column.at(row)) or 0 for row in sums}


def _is_pivot(layout: Layout) -> bool:
    texts = {*layout.table.titles, *layout.table.headings, *(x.total for x in layout.rows.values())}
    return any(heading(x).says("pivot", "labels") or plain(x) == "grand total" for x in texts)


def has_blank_ranges(layout: Layout) -> bool:
    """As in a regulator's template, which lists every range of PDs."""
    ranges = (row for row, labels in layout.rows.items() if is_pd_range(labels.grade))
    pairs = [pair for pair in layout.pairs if not layout.zeros >= {pair.n, pair.k}]
    return any(n.at(row) is None is k.at(row) for row in ranges for n, k, _ in pairs)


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


class Sums:
    """The rows that are used, and kinds of rows left out, which a total may or may not take in."""

    def __init__(self, scope: Scope, *kinds: Iterable[Entry]) -> None:
        self.scope = scope
        self._groups: dict[object, list[tuple[int, Entry]]] = defaultdict(list)
        for kind, entries in enumerate(kinds):
            for entry in entries:
                for key in product((entry.portfolio, None), (entry.year, None)):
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
            if any(_is_a_run(total, order) for rows in distinct for order in _orders(rows)):
                return True
        return total.n is None is total.k


def _added(entries: Sequence[Entry]) -> tuple[int, int]:
    return sum(entry.n or 0 for entry in entries), sum(entry.k or 0 for entry in entries)


def _orders(rows: list[Entry]) -> Iterator[list[Entry]]:
    yield sorted(rows, key=lambda entry: (id(entry.layout), entry.pair.n.position, entry.row))
    yield sorted(rows, key=lambda entry: entry.year or 0)
    yield sorted(rows, key=lambda entry: reach(entry.grade) or (entry.grade,))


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


def judge_total(total: Entry, sums: Sums, names: Iterable[str]) -> Iterator[Finding]:
    """Of one that does not add up. `names` are the portfolios."""
    stated = {"obligors": total.n, "defaults": total.k}
    says = " and ".join(f"{count:,} {what}" for what, count in stated.items() if count is not None)
    rows = sums.rows(total, total.portfolio) or sums.rows(total, None)
    n, k = _added(rows)
    yield findings.WRONG_TOTAL(place=total.place, says=says, n=n, k=k)
    # "Total loss" may be a grade, since its other words name no grade, portfolio or year.
    whose = _whose(total)
    is_odd = whose != total.total and heading(whose).says("", "other")
    explained = is_grade(whose) or plain(whose) in map(plain, names) or re.search(r"\d", whose)
    if is_odd and not (explained or total.grade) and any(entry.grade for entry in rows):
        what = f"{total.total!r} as a total, but it does not add up"
        entries = sums.scope.dropping("grade", total.total)
        yield findings.GRADE_LEFT_OUT(total.total, plan=entries, what=what)


def judge_stray(stray: Entry, sums: Sums, account: Account) -> None:
    """A row without a year is left out if it is a part or a sum of others, and else refused."""
    label = as_label(stray.period)
    is_worded = isinstance(stray.period, str | None) and not label[:1].isdigit()
    if heading(label).says("part"):
        account.notes.append(f"Left out {label!r}, a part of a year's row.")
        return
    choices = (stray._replace(total="rows", grade=grade) for grade in (stray.grade, ""))
    is_a_sum = (
        is_worded
        and stray.n
        and any(len(sums.rows(x, None)) > 1 and sums.agree(x) for x in choices)
    )
    if not is_a_sum or years.part_of_year(label):
        raise bad_year(stray)
    if label or stray.grade or not sums.rows(stray, stray.portfolio):
        account.notes.append(
            f"Left out {label or stray.grade or stray.portfolio!r}, a total that adds up."
        )
    else:
        account.findings.append(
            findings.UNDATED_TOTAL(plan=sums.scope.dropping("year", ""), place=stray.place)
        )
