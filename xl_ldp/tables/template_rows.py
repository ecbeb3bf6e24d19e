"""The rows of a workbook's sheet Inputs. Those that were read once are never judged again."""

from collections.abc import Collection
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.counts.entries import unpivot
from xl_ldp.tables.apply.counts.histories import as_history, by_portfolio
from xl_ldp.tables.apply.counts.layout import NEEDED, Layout, Pair, labelled_rows
from xl_ldp.tables.detect.counts import judge
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.history import History, Reading, raise_if_unusable
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.shapes.blocks import Block
from xl_ldp.tables.shapes.counts import as_table
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total

_ROLES = ("portfolio", "grade", "year", "n", "k")


def read_typed(sheet: Sheet, name: str, sure_grades: Collection[str] = ()) -> Reading:
    """Rows that no plan is applied to. The `sure_grades` stay grades, whatever their labels say."""
    draft = Draft(Plan(grades=tuple(sure_grades) or None))
    histories = judge([sheet], draft, name).values()
    said = {
        h.name: [replace(finding, plan=Plan()) for finding in (*draft.findings, *draft.own[h.name])]
        for h in histories
    }
    notes = tuple(dict.fromkeys(draft.notes))
    return Reading(tuple(h.with_findings(said[h.name]) for h in histories), notes)


def read_as_it_stands(sheet: Sheet, name: str) -> Reading:
    """Each row counts, whatever its labels say. `name` is for a portfolio that has none."""
    table = as_table(Block(sheet, range(1)), Plan())
    columns = {column.position: column for column in table.columns}
    *labels, n, k = (columns[position] for position in _positions(sheet))
    roles = {role: [c] for role, c in zip(_ROLES, labels, strict=False) if any(c.values)}
    layout = Layout(table, [Pair(n, k)], roles)
    layout.rows = labelled_rows(layout, lambda label: True)
    histories = []
    for own, entries in by_portfolio(unpivot(layout, Plan())).items():
        try:
            histories.append(as_history(own or name, entries, Plan(), Account()))
        except InputError as error:
            histories.append(History(own or name, error=error))
    if not histories:
        raise InputError(f"There are no counts under the headings. {NEEDED}")
    raise_if_unusable(histories)
    return Reading(tuple(histories))


def without_totals(sheet: Sheet) -> Sheet:
    """The reports of format 1 left out the rows labelled Total, and judged no others."""
    portfolio, grade, year, *_ = _positions(sheet)

    def is_a_total(row: int) -> bool:
        when = sheet.at(row, year)
        if years.as_year(when) is not None:
            return is_total(sheet.at(row, grade))
        labels = (sheet.at(row, column) for column in (portfolio, grade, year))
        return years.is_span(when) or any(map(is_total, labels))

    rows = [[] if is_a_total(row) else cells for row, cells in enumerate(sheet.rows)]
    return replace(sheet, rows=rows)


def _positions(sheet: Sheet) -> list[int]:
    """By their headings, since a user may have inserted a column."""
    roles = [heading(text).role for text in sheet.row(0)]
    return [roles.index(role) if role in roles else usual for usual, role in enumerate(_ROLES)]
