"""What several tables are to one another: years, grades, portfolios, or pages of one table."""

import re
from collections import defaultdict
from functools import partial

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables.account import Misfit, listed
from xl_ldp.tables.apply.counts.layout import YEARLY, Labels, Layout
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.kinds import ONE_HISTORY
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total

Groups = list[list[Layout]]


def classify_titles(layouts: list[Layout], draft: Draft) -> None:
    """Gives each table the year, grade or portfolio that its title and its sheet name."""
    sheets: dict[str, list[Layout]] = defaultdict(list)
    for layout in layouts:
        sheets[layout.table.sheet.name].append(layout)
    for stack in (stack for stack in sheets.values() if len(stack) > 1):
        groups, titles = [[layout] for layout in stack], _own_titles(stack)
        if any(titles):
            _label(groups, _as_years(groups, titles, draft) or _as_names(groups, titles, draft))
    if len(sheets) > 1:
        groups = [*sheets.values()]
        titles = _own_titles([group[0] for group in groups])
        if not (labels := _as_years(groups, [*sheets], draft) or _as_years(groups, titles, draft)):
            draft.notes.append(f"Read the sheets {listed(sheets)} as separate portfolios.")
        _label(groups, labels or [*map(Labels, sheets)])


def _label(groups: Groups, labels: list[Labels]) -> None:
    for group, outer in zip(groups, labels, strict=False):
        for layout in group:
            layout.pairs = [pair._replace(over=pair.over.within(outer)) for pair in layout.pairs]


def _own_titles(layouts: list[Layout]) -> list[str]:
    """The nearest title that not all of them share, without a word such as "Portfolio:"."""
    shared = set.intersection(*({*layout.table.titles} for layout in layouts))
    titles = (next((t for t in layout.table.titles if t not in shared), "") for layout in layouts)
    return [re.sub(r"(?i)^(portfolio|segment|exposure class):\s*", "", title) for title in titles]


def _keys(group: list[Layout]) -> set[tuple[str, str, int | None]]:
    labels = (row.within(pair.over) for x in group for row in x.rows.values() for pair in x.pairs)
    return {(x.portfolio, x.grade, years.as_year(x.period)) for x in labels if not x.total}


def _overlap(groups: Groups) -> bool:
    """Whether two of them give counts for the same portfolio, grade and year."""
    keys = [*map(_keys, groups)]
    return len(set().union(*keys)) < sum(map(len, keys))


def _as_names(groups: Groups, titles: list[str], draft: Draft) -> list[Labels]:
    shown = f"the tables {listed(filter(None, titles))}"
    graded = any(grade for group in groups for _, grade, _ in _keys(group))
    if not graded and None not in map(agency_rank, titles):
        draft.notes.append(f"Read {shown} as grades.")
        return [Labels(grade=title) for title in titles]
    if _overlap(groups) or all(heading(title).says("sector") for title in titles):
        draft.notes.append(f"Read {shown} as separate portfolios.")
        return [Labels(title or f"Table {number}") for number, title in enumerate(titles, 1)]
    if all(titles) and not all("portfolio" in layout.roles for (layout,) in groups):
        _doubt_one_history(draft, shown, "parts")
    return []


def _as_years(groups: Groups, titles: list[str], draft: Draft) -> list[Labels]:
    """A table for each year, and perhaps one of totals."""
    named = {title: found for title in titles if (found := years.year_in(title))}
    bare = [not any(year for *_, year in _keys(group)) for group in groups]
    distinct, rests = ({found[part] for found in named.values()} for part in (0, 1))
    are_parts = all(years.part_of_year(t) or years.is_month_or_quarter(t) for t in titles)
    if are_parts and all(bare) and len(distinct) < len(titles):
        raise Misfit(f"The tables {listed(titles, 4)} are for months or quarters. {YEARLY}")
    if len(distinct) < 2 or not all(map(partial(_fits, _overlap(groups)), titles, bare)):
        return []
    sectors = all(heading(rest).says("sector") for rest in rests)
    apart = len(rests) > 1 and (len(distinct) < len(named) or sectors)
    draft.notes.append(f"Read {listed(named)} as years.")
    if len(rests) > 1 and not apart:
        _doubt_one_history(draft, listed(named), "the years")
    return [_dated(title, is_bare, apart) for title, is_bare in zip(titles, bare, strict=True)]


def _fits(overlap: bool, title: str, is_bare: bool) -> bool:
    """A table without years needs one in its title. Those with years must not overlap."""
    return is_total(title) or (is_bare or not overlap if years.year_in(title) else not is_bare)


def _dated(title: str, is_bare: bool, apart: bool) -> Labels:
    if not (found := years.year_in(title)):
        return Labels(total=title) if is_bare else Labels(title)
    year, rest = found
    period = title if years.part_of_year(title) or not rest else year
    return Labels(rest if apart else "", "", period)


def _doubt_one_history(draft: Draft, tables: str, parts: str) -> None:
    if "portfolio" not in draft.given.columns:
        said = f"Took {tables} for {parts} of one history."
        draft.guess(ONE_HISTORY, said, Plan.of(columns={"portfolio": ""}))
