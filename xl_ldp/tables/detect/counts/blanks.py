"""Blank cells that are no fault: zeros that totals prove, empty ranges, and repeated names."""

from itertools import pairwise

from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.layout import Layout
from xl_ldp.tables.detect.counts.sketch import Sketch
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.headings import heading, names_a_sum, plain
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_pd_range


def find_blank_zeros(sketch: Sketch) -> None:
    """A pivot table leaves its zeros blank, and its totals show that. So do some exports."""
    measures = sketch.having("obligors", "survivors", "defaults", "count")
    for head in (head for head in measures if None in head.column.values):
        parts, sums = _parts_and_sums(sketch.layout, head.column)
        counts = [*map(rough_count, parts)]
        if None not in parts or sum(filter(None, counts)) not in sums:
            continue
        hides_zeros = head.role == "k" and 0 not in counts and 1 < parts.count(None) < len(parts)
        if (is_pivot := _is_pivot(sketch.layout)) or hides_zeros:
            sketch.layout.zeros.add(head.column)
            sketch.notes.append("Read blank cells as 0, as the totals do.")
            if not (is_pivot or head.named):
                sketch.doubt("defaults", head, ", and its blank cells for 0")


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


def doubt_nameless_rows(sketch: Sketch) -> None:
    """Where each row has its portfolio's name, a blank one need not repeat that above it."""
    for head in () if sketch.is_template else sketch.having("portfolio")[:1]:
        is_settled = head.named or lists(sketch.given.drop.get(head.name), "")
        if is_settled or not any(a == b is not None for a, b in pairwise(head.values)):
            return
        blank = head.column.blank().tolist()
        rows = (x for row, x in sketch.layout.rows.items() if blank[row] and not x.total)
        if names := [x.portfolio for x in rows if x.period is not None or x.grade]:
            other = Plan.of(drop={head.name: [""]})
            doubt = f", and its blank cells for {listed(names, 4)}. To leave them out: {other}"
            sketch.doubt("portfolio", head, doubt)
