"""What several tables are to one another: years, grades, portfolios, or pages of one table."""

import re
from collections import defaultdict

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account, Misfit, listed
from xl_ldp.tables.layouts.entries import TOTAL, YEARLY, Table
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Cell
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total


def join(tables: list[Table], plan: Plan, account: Account) -> None:
    """Gives each table's entries the year, grade or portfolio that its title or its sheet names."""
    sheets: dict[str, list[Table]] = defaultdict(list)
    for table in tables:
        sheets[table.n_sheet.name].append(table)
    for stack in sheets.values():
        if len(stack) > 1:
            _join_stack(stack, plan, account)
    if len(sheets) > 1:
        groups = [*sheets.values()]
        titles = _own_titles([group[0] for group in groups])
        if not any(_join_years(groups, names, plan, account) for names in ([*sheets], titles)):
            account.notes.append(f"Read the sheets {listed(sheets)} as separate portfolios.")
            for name, group in sheets.items():
                _relabel(group, portfolio=name)


def _own_titles(tables: list[Table]) -> list[str]:
    """The nearest title that not all of them share, without a word such as "Portfolio:"."""
    shared = set.intersection(*({*table.titles} for table in tables))
    titles = (next((t for t in table.titles if t not in shared), "") for table in tables)
    return [re.sub(r"(?i)^(portfolio|segment|exposure class):\s*", "", title) for title in titles]


def _join_stack(tables: list[Table], plan: Plan, account: Account) -> None:
    titles, groups = _own_titles(tables), [[table] for table in tables]
    if not any(titles) or _join_years(groups, titles, plan, account):
        return
    shown = listed(filter(None, titles))
    graded = any(entry.grade for table in tables for entry in table.entries[:1])
    if not graded and all(agency_rank(title) is not None for title in titles):
        account.notes.append(f"Read the tables {shown} as grades.")
        for title, group in zip(titles, groups, strict=True):
            _relabel(group, grade=title)
    elif _overlap(groups) or all(heading(title).says("sector") for title in titles):
        account.notes.append(f"Read the tables {shown} as separate portfolios.")
        for number, (title, group) in enumerate(zip(titles, groups, strict=True), start=1):
            _relabel(group, portfolio=title or f"Table {number}")
    elif all(titles) and not _portfolios_are_settled(tables, plan):
        account.findings.append(findings.ONE_HISTORY(tables=f"the tables {shown}", parts="parts"))


def _portfolios_are_settled(tables: list[Table], plan: Plan) -> bool:
    return "portfolio" in plan.columns or all(table.uses_of("portfolio") for table in tables)


def _overlap(groups: list[list[Table]]) -> bool:
    """Whether two of them give counts for the same portfolio, grade and year."""
    keys = [
        {
            (e.portfolio, e.grade, e.year and years.as_year(e.year.value))
            for t in group
            for e in t.entries
        }
        for group in groups
    ]
    return len(set().union(*keys)) < sum(map(len, keys))


def _join_years(groups: list[list[Table]], titles: list[str], plan: Plan, account: Account) -> bool:
    """A table for each year, and perhaps one of totals."""
    dated = [years.year_in(title) for title in titles]
    undated = [all(e.year is None for table in group for e in table.entries) for group in groups]
    parts = all(years.part_of_year(title) or years.is_month_or_quarter(title) for title in titles)
    if parts and all(undated) and len({found and found[0] for found in dated}) < len(titles):
        raise Misfit(f"The tables {listed(titles, 4)} are for months or quarters. {YEARLY}")
    named = [found for found in dated if found]
    if len({year for year, _ in named}) < 2:
        return False
    if not all(
        (found and (bare or not _overlap(groups))) or (not found and not bare) or is_total(title)
        for found, bare, title in zip(dated, undated, titles, strict=True)
    ):
        return False
    apart = len({rest for _, rest in named}) > 1 and (
        len({year for year, _ in named}) < len(named)
        or all(heading(rest).says("sector") for _, rest in named)
    )
    for group, title, found in zip(groups, titles, dated, strict=True):
        if found:
            year = title if years.part_of_year(title) or not found[1] else found[0]
            _relabel(group, portfolio=found[1] * apart, year=Cell(year, 0, 0))
        elif is_total(title) and all(e.year is None for table in group for e in table.entries):
            for table in group:
                table.totals, table.entries = [e._replace(label=title) for e in table.entries], []
        else:
            _relabel(group, portfolio=title)
    years_of = listed(title for title, found in zip(titles, dated, strict=True) if found)
    if len({rest for _, rest in named}) > 1 and not apart and "portfolio" not in plan.columns:
        account.findings.append(findings.ONE_HISTORY(tables=years_of, parts="the years"))
    else:
        account.notes.append(f"Read {years_of} as years.")
    return True


def _relabel(
    tables: list[Table], portfolio: str = "", grade: str = "", year: Cell | None = None
) -> None:
    for entries in (found for table in tables for found in (table.entries, table.totals)):
        entries[:] = [
            entry._replace(
                portfolio=" / ".join(filter(None, (portfolio, entry.portfolio)))
                if entry.portfolio != TOTAL
                else TOTAL,
                grade=grade or entry.grade,
                year=entry.year or year,
            )
            for entry in entries
        ]
