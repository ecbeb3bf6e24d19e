"""The labels beside each row. A blank one repeats that above it, as under a merged cell."""

from collections.abc import Iterator
from functools import cache, reduce
from operator import or_

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables.apply.counts.layout import Labels, Layout
from xl_ldp.tables.shapes.heading_rows import holds_count
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.table import Column, Mask, Test
from xl_ldp.tables.words.headings import heading, is_statistic, is_total
from xl_ldp.tables.words.years import as_year, is_span

_LONGEST_PLACEHOLDER = 8  # characters, as in "n/a"; more text in place of a count is a note


def labelled_rows(layout: Layout, is_explained: Test) -> dict[int, Labels]:
    """The rows of counts, by their position. A label that is explained is no total."""
    sums = cache(lambda label: is_total(label) and not is_explained(label))
    counted, own = _counted(layout, is_explained).tolist(), [*_own_labels(layout, sums)]
    found: dict[int, Labels] = {}
    above = previous = Labels()  # `above` passes over totals
    for row, labels in enumerate(own):
        if not counted[row] and any(later.portfolio for later in own[row + 1 : row + 2]):
            continue  # else it may be a portfolio's name, in a row to itself
        if previous.total and previous.grade and labels == Labels(grade=labels.grade):
            labels = labels._replace(total=previous.total if "year" in layout.roles else "")
        if labels.portfolio not in ("", above.portfolio) and not labels.total:
            above = Labels(labels.portfolio)
        if labels.total:
            found[row] = previous = labels._replace(portfolio=labels.portfolio or above.portfolio)
        elif counted[row]:
            following = own[row + 1] if any(counted[row + 1 : row + 2]) else Labels()
            found[row] = previous = above = _completed(labels, above, following, layout)
    return _with_lone_totals({row: labels for row, labels in found.items() if counted[row]})


def _completed(own: Labels, above: Labels, following: Labels, layout: Layout) -> Labels:
    grade, period = own.grade, own.period
    if period is None and (grade or "outcome" in layout.roles):
        grade, period = grade or above.grade, above.period
    elif not grade and as_year(period) is not None:
        # Unless it ends or starts the grades of its year, as their sum.
        starts = following.grade and following.period is None and not following.total
        grade = "" if period == above.period or starts else above.grade
    return Labels(above.portfolio, grade, period)


def _with_lone_totals(rows: dict[int, Labels]) -> dict[int, Labels]:
    """In a portfolio with no other rows, "All" is just what the user calls its one grade."""
    named = {labels.portfolio for labels in rows.values() if not labels.total}
    for row, (portfolio, _, period, _) in rows.items():
        if portfolio not in named and period is not None and (portfolio or not named):
            rows[row] = Labels(portfolio, "", period)
    return rows


def _own_labels(layout: Layout, sums: Test) -> Iterator[Labels]:
    blank: list[object] = [None] * len(layout.table.rows)
    grade, year, outcome = (layout.column(role) for role in ("grade", "year", "outcome"))
    grades = _names(layout, grade) if grade else [""] * len(blank)
    periods, outcomes = (column.cells() if column else blank for column in (year, outcome))
    left = [c for c in layout.table.columns if c.position < layout.pairs[0].n.position]
    for row, portfolio in enumerate(_portfolios(layout)):
        name, period = grades[row], periods[row]
        total = outcomes[row] if sums(outcomes[row]) else name if sums(name) else ""
        if as_year(period) is None:
            others = [] if name and not year else [column.at(row) for column in left]
            total = period if is_span(period) else next(filter(sums, (period, *others)), total)
            if total:
                portfolio, period = "" if sums(portfolio) else portfolio, None
        yield Labels(portfolio, "" if sums(name) else name, period, as_label(total))


def _portfolios(layout: Layout) -> list[str]:
    """Where several columns name one, the outer names carry on too."""
    columns = [_names(layout, column) for column in layout.roles.get("portfolio", ())]
    if len(columns) < 2:
        return columns[0] if columns else [""] * len(layout.table.rows)
    found, above = [], [""] * len(columns)
    for names in zip(*columns, strict=True):
        if any(names):
            first = next(level for level, name in enumerate(names) if name)
            above[first:] = names[first:]
        found.append(" / ".join(filter(None, above)) if any(names) else "")
    return found


def _names(layout: Layout, column: Column) -> list[str]:
    for row in np.flatnonzero(column.where(lambda value: isinstance(value, Fault))).tolist():
        place = layout.table.place(row, column)
        raise InputError(f"The name in {place} holds {column.at(row).description}.")
    return column.merged(as_label).cells()


def _counted(layout: Layout, is_explained: Test) -> Mask:
    """Rows with a count, and rows that ought to have one."""
    table, grade, year = layout.table, layout.column("grade"), layout.column("year")
    measures = [column for pair in layout.pairs for column in pair[:2]]

    def anywhere(columns: list[Column], test: Test) -> Mask:
        return reduce(or_, (c.where(test) for c in columns), np.zeros(len(table.rows), bool))

    left = [column for column in table.columns if column.position < measures[0].position]
    statistic = anywhere(left, lambda label: is_statistic(label) and not is_explained(label))
    counted = anywhere(measures, holds_count) & ~statistic
    if year:
        return counted | year.where(lambda v: as_year(v) is not None or isinstance(v, Fault))
    # Without years, a row that is not empty is a note only if no counts follow.
    plain = np.flatnonzero(counted & ~anywhere(left, is_total))
    among: Mask = np.arange(len(table.rows)) < plain.max(initial=0)
    after: Mask = np.arange(len(table.rows)) > plain.min(initial=len(table.rows))
    grades = [grade] if grade else []
    filled = anywhere(grades, bool) | (anywhere(measures, bool) & ~statistic)
    worded = anywhere(measures, lambda v: not 0 < len(as_label(v)) <= _LONGEST_PLACEHOLDER)
    rated = anywhere(grades, lambda label: agency_rank(as_label(label)) is not None)
    repeated = measures[0].where(lambda value: heading(value).role == "n")
    return counted | (~repeated & (rated | (after & ((filled & among) | ~(worded | statistic)))))
