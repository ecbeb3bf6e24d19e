"""Obligors and defaults as two grade-by-year tables, on one sheet or two."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_PERIODS
from xl_ldp.tables.account import ask, listed
from xl_ldp.tables.layouts.entries import TOTAL, Entry, Table, Use, is_listed
from xl_ldp.tables.layouts.header import filled_rows, holds_count, named_roles, roles_in
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Cell, Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import MISFITS, heading, is_statistic, is_total, spelling_key
from xl_ldp.tables.words.numbers import as_typed_count
from xl_ldp.tables.words.ratings import is_unrated

Key = tuple[str, int | None]  # grade and year; TOTAL and None stand for sums
_NAMES = {"", "sector", "good", "performing"}  # such words may label a row or head the obligors
Cells = dict[Key, tuple[Cell | None, Cell]]  # the year's label, and the count


@dataclass(frozen=True, eq=False)
class _Matrix:
    sheet: Sheet
    cells: Cells
    use: Use
    above: str  # the line over its title


def read_matrices(sheets: Sequence[Sheet], plan: Plan) -> list[Table]:
    every = [matrix for matrix in _find(sheets, plan) if not lists(plan.ignore, matrix.use.text)]
    pools, defaults = (_fitting(role, every) for role in ("obligors", "defaults"))
    if not (pools and defaults):
        return []
    used = [matrix for matrix in every if matrix in pools + defaults]
    in_turn = all(a.use.role != b.use.role for a, b in zip(used[::2], used[1::2], strict=False))
    if len(pools) != len(defaults) or not in_turn:
        rivals = max(pools, defaults, key=len)
        role, texts = rivals[0].use.role, [matrix.use.text for matrix in rivals]
        problem = f"There are {len(rivals)} tables of {role}, so it is ambiguous which to use."
        raise ask(problem, [matrix.use.text for matrix in every], {role: texts})
    tables = [_combine(n, k, plan) for n, k in zip(pools, defaults, strict=True)]
    if others := [matrix.use.text for matrix in every if matrix not in used]:
        tables[0].account.notes.append(f"Passed over {listed(others)}.")
    return tables


def matrix_titles(sheets: Sequence[Sheet], plan: Plan) -> list[str]:
    every = _find(sheets, plan)
    return [matrix.use.text for matrix in every] if len({m.use.role for m in every}) > 1 else []


def _find(sheets: Sequence[Sheet], plan: Plan) -> list[_Matrix]:
    """Each under the title that says most, and else under the nearest."""
    found: dict[tuple[str, Cell], _Matrix] = {}
    for sheet in sheets:
        for use, row, column in _titles(sheet, plan):
            corners = ((row + down, column - left) for down in range(4) for left in (0, 1))
            if cells := next(filter(None, (_matrix_at(sheet, *at, plan) for at in corners)), None):
                at = sheet.name, next(iter(cells.values()))[1]
                above = (r for r in (row - 1, row - 2) if not any(map(holds_count, sheet.row(r))))
                line = next(filter(None, (as_label(sheet.at(r, column)) for r in above)), "")
                if at not in found or _weight(use, sheet) >= _weight(found[at].use, sheet):
                    found[at] = _Matrix(sheet, cells, use, line)
    return [*found.values()]


def _weight(use: Use, sheet: Sheet) -> tuple[bool, ...]:
    says = use.heading.says
    return use.named, says(*MISFITS), use.heading.meanings != {"sector"}, use.text != sheet.name


def _fitting(role: str, every: list[_Matrix]) -> list[_Matrix]:
    own = [matrix for matrix in every if matrix.use.role == role]
    fitting = [matrix for matrix in own if not matrix.use.heading.says(*MISFITS, "end")]
    return [matrix for matrix in own if matrix.use.named] or fitting or own[:1]


def _combine(n: _Matrix, k: _Matrix, plan: Plan) -> Table:
    title = n.use.heading.qualifier or n.above or k.above
    table = Table(n.sheet, k.sheet, uses=[n.use, k.use], titles=[title] if title else [])
    table.survivors = lists(plan.columns.get("survivors"), n.use.text)
    for key in n.cells | k.cells:
        summed = key[0] == TOTAL or key[1] is None
        if key in n.cells and key in k.cells:
            entry = Entry("", key[0], *n.cells[key], k.cells[key][1], table, None, "Total" * summed)
            (table.totals if summed else table.entries).append(entry)
        elif not summed:
            has, lacks = (n, "defaults") if key in n.cells else (k, "obligors")
            raise InputError(
                f"Grade {key[0]} in {key[1]} ({has.sheet.place(*has.cells[key][1][1:])}) is not in "
                f"the table of {lacks}. Give both tables the same grades and years."
            )
    return table


def _titles(sheet: Sheet, plan: Plan) -> Iterator[tuple[Use, int, int]]:
    """Each cell that names obligors or defaults, and then the sheet's name if it does."""
    rows = filled_rows(sheet)
    lines = [(sheet.row(row), row, 0) for row in rows]
    if rows and sheet.name:
        first = next(c for c, value in enumerate(sheet.row(rows[0])) if value is not None)
        lines.append(([sheet.name], rows[0], first))
    named = named_roles(plan)
    for values, row, left in lines:
        for column, role in enumerate(roles_in(values, plan)):
            if role in ("n", "k") and heading(values[column]).meanings != {"good"}:
                text = str(values[column])
                what = "obligors" if role == "n" else "defaults"
                use = Use(what, text, heading(text), spelling_key(text) in named)
                yield use, row, left + column


def _matrix_at(sheet: Sheet, row: int, column: int, plan: Plan) -> Cells | None:
    corner = sheet.at(row, column)
    if column < 0 or holds_count(corner) or not _starts_counts(sheet, row + 1, column + 1):
        return None

    def is_label(cell: Cell) -> bool:
        return _is_label(cell) or is_listed(cell.value, plan)

    across = list(takewhile(is_label, (sheet.cell(row, c) for c in _after(column))))
    if len(across) < 2:
        return None
    down = list(takewhile(is_label, (sheet.cell(r, column) for r in _after(row))))
    while down and not any(holds_count(sheet.at(down[-1].row, c.column)) for c in across):
        if years.is_dated(down[-1].value):
            break
        down.pop()  # a note under the table
    if len(down) < 2 or _are_years(across) == _are_years(down):
        return None
    dates, grades = (across, down) if _are_years(across) else (down, across)
    cells: Cells = {}
    for grade in grades:
        sure = is_listed(grade.value, plan)
        if is_statistic(grade.value) and not sure:
            continue
        name = TOTAL if is_total(grade.value) and not sure else as_label(grade.value)
        for date in (label for label in dates if not is_statistic(label.value)):
            year = years.as_year(date.value)
            key = name, year
            if key in cells:
                return None
            at = max(grade.row, date.row), max(grade.column, date.column)
            cells[key] = None if year is None else date, sheet.cell(*at)
    return cells


def _starts_counts(sheet: Sheet, row: int, column: int) -> bool:
    """A pivot table leaves its zeros blank, but not its totals."""
    first = sheet.at(row, column)
    if first is None and isinstance(sheet.at(row - 1, column), str | float | int):
        return is_total(sheet.row(row - 1)[-1]) and sheet.at(row, column - 1) is not None
    return holds_count(as_typed_count(first))


def _after(index: int) -> range:
    """Far past the limits on years and grades, yet short of a long table's end."""
    return range(index + 1, index + 4 * MAX_PERIODS)


def _is_label(cell: Cell) -> bool:
    found = heading(cell.value)
    return cell.value is not None and (
        cell.value in ("D", "Default")
        or found.role not in ("n", "k", "rate")
        or found.meanings <= _NAMES
        or is_total(cell.value)
        or is_unrated(str(cell.value))
    )


def _are_years(labels: list[Cell]) -> bool:
    values = [c.value for c in labels if not (is_total(c.value) or is_statistic(c.value))]
    return bool(values) and all(years.is_dated(v) or years.is_span(v) for v in values)
