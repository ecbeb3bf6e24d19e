"""The rows of the template's sheet Inputs. Those that were read once are never judged again."""

from collections import defaultdict
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.history import History, Reading, raise_if_all_failed, validate
from xl_ldp.tables.judging.assembly import as_history, bad_year
from xl_ldp.tables.judging.counts import Counter
from xl_ldp.tables.judging.totals import Row
from xl_ldp.tables.layouts.entries import NEEDED, Entry, Table
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total

_ROLES = ("portfolio", "grade", "year", "n", "k")


def read_as_it_stands(sheet: Sheet, name: str) -> Reading:
    """Each row counts, whatever its labels say. `name` is for a portfolio that has none."""
    table = _table(sheet)
    if not table.entries:
        raise InputError(f"There are no counts under the headings. {NEEDED}")
    counter = Counter(table)
    portfolios: dict[str, list[Entry]] = defaultdict(list)
    for entry in table.entries:
        portfolios[entry.portfolio or name].append(entry)
    histories = []
    for portfolio, entries in portfolios.items():
        try:
            histories.append(validate(as_history(portfolio, _rows(entries, counter), Account())))
        except InputError as error:
            histories.append(History(portfolio, error=error))
    if not any(history.grades for history in histories):
        raise_if_all_failed(histories)
    return Reading(tuple(histories))


def without_totals(sheet: Sheet) -> Sheet:
    """The reports of format 1 left out the rows labelled Total, and judged no others."""
    portfolio, grade, year, *_ = _columns(sheet)

    def is_a_total(row: int) -> bool:
        when = sheet.at(row, year)
        if years.as_year(when) is not None:
            return is_total(sheet.at(row, grade))
        labels = (sheet.at(row, column) for column in (portfolio, grade, year))
        return years.is_span(when) or any(map(is_total, labels))

    rows = [[] if is_a_total(row) else cells for row, cells in enumerate(sheet.rows)]
    return replace(sheet, rows=rows)


def _columns(sheet: Sheet) -> list[int]:
    """By their headings, since a user may have inserted a column."""
    roles = [heading(text).role for text in sheet.row(0)]
    return [roles.index(role) if role in roles else usual for usual, role in enumerate(_ROLES)]


def _table(sheet: Sheet) -> Table:
    """A label left blank repeats the one above it."""
    table, columns = Table(sheet, sheet), _columns(sheet)
    above = None
    for row in range(1, len(sheet.rows)):
        portfolio, grade, year, n, k = (sheet.cell(row, column) for column in columns)
        if year.value is None and n.value is None and k.value is None:
            continue
        date = None if year.value is None else year
        entry = Entry(as_label(portfolio.value), as_label(grade.value), date, n, k, table)
        if above and entry.portfolio in ("", above.portfolio):
            entry = entry._replace(
                portfolio=above.portfolio, grade=entry.grade or above.grade, year=date or above.year
            )
        table.entries.append(entry)
        above = entry
    return table


def _rows(entries: list[Entry], counter: Counter) -> list[Row]:
    """Without years, the rows are the years, unless they are the grades."""
    rows: dict[tuple[str, int], Row] = {}
    for position, entry in enumerate(entries, start=1):
        undated = 1 if entry.grade else position
        year = years.as_year(entry.year.value) if entry.year else undated
        if year is None:
            raise bad_year(entry)
        if earlier := rows.get((entry.grade, year)):
            raise entry.repeats(earlier.entry, year)
        if entries[-1].grade and not entry.grade:
            raise entry.repeats(None, year)
        counts = counter.counts(entry, year)
        rows[entry.grade, year] = Row(entry, entry.portfolio, entry.grade, year, *counts)
    return [*rows.values()]
