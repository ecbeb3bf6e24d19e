"""Tables without headings: (n, k) or (year, n, k), down or across."""

from collections.abc import Iterator, Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account
from xl_ldp.tables.judging.assembly import assemble
from xl_ldp.tables.layouts.blocks import Block, orientations
from xl_ldp.tables.layouts.entries import Table, Use
from xl_ldp.tables.layouts.header import (
    SEARCHED_ROWS,
    Header,
    Pair,
    column_name,
    filled_rows,
    holds_count,
)
from xl_ldp.tables.layouts.rows import read_rows
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_total

LOW_DEFAULT_RATE = 0.2  # a block that fits either way round is read so that its rate is lower


def read_headerless(sheet: Sheet, plan: Plan) -> Table | None:
    """A small block may fit either way round. Then only a low default rate can decide."""
    tables, refusal = [], None
    for turned, header in _headers(sheet):
        if not _agrees(header, plan):
            continue
        header.uses = [use._replace(named=use.role in plan.columns) for use in header.uses]
        try:
            table = read_rows(turned, header, plan)
        except InputError as error:
            refusal = refusal or error
            continue
        shape = "(n, k)" if header.year is None else "(year, n, k)"
        way = "across" if turned.flipped else "down"
        table.account.notes.append(f"There are no headings: read as {shape}, {way}.")
        table.titles = Block(turned, range(header.row + 1, header.row + 1), False).titles
        table.headed = False
        tables.append(table)
    if len(tables) + bool(refusal) < 2:
        if refusal:
            raise refusal
        return next(iter(tables), None)
    read = {table: assemble([table], "", Plan(), Account()).histories[0] for table in tables}
    valid = [table for table in tables if not read[table].error]
    if len(valid) == 2 and read[valid[0]].counts != read[valid[1]].counts:
        counts = {table: read[table].counts for table in valid}
        valid = [t for t in valid if counts[t].defaults < LOW_DEFAULT_RATE * counts[t].obligors]
        if len(valid) != 1:
            raise InputError("It is ambiguous whether the years run down or across. Add headings.")
    if refusal and not valid:
        raise refusal
    return (valid or tables)[0]


def implied_columns(sheet: Sheet) -> list[str]:
    """The names by which a plan can confirm such a reading."""
    return [use.text for _, header in _headers(sheet) for use in header.uses]


def _headers(sheet: Sheet) -> Iterator[tuple[Sheet, Header]]:
    for turned in orientations(sheet):
        header = _assume_header(turned)
        if header and not (turned.flipped and len(sheet.rows) > SEARCHED_ROWS):
            yield turned, header


def _agrees(header: Header, plan: Plan) -> bool:
    """Whether the plan says nothing else of the columns than their shape does."""
    own = {use.role: (use.text,) for use in header.uses}
    if any(lists(plan.ignore, use.text) for use in header.uses):
        return False
    return all(
        [*map(str.lower, texts)] == [*own.get(role, ())] for role, texts in plan.columns.items()
    )


def _assume_header(sheet: Sheet) -> Header | None:
    """The header that the shape of the data implies, if it implies one."""
    rows = filled_rows(sheet)
    data = [row for row in rows if any(map(holds_count, sheet.row(row)))]
    data = data[next((i for i, r in enumerate(data) if len(_filled(sheet, r)) > 1), len(data)) :]
    if not data:
        return None
    plain = [row for row in data if not (sheet.has_text and any(map(is_total, sheet.row(row))))]
    columns = sorted({column for row in plain for column in _filled(sheet, row)})
    above = [row for row in rows if row < data[0]]
    if len(columns) not in (2, 3) or (above and {*columns[-2:]} <= {*_filled(sheet, above[-1])}):
        return None  # the row above holds headings, and they are not ours
    *year, n, k = columns
    if not any(holds_count(sheet.at(row, n)) for row in plain):
        return None
    first = [sheet.at(row, columns[0]) for row in plain]
    if count_years(first) != bool(year) and (year or len(first) > 2):
        return None
    header = Header(above[-1] if above else -1, [Pair("", n, k)], width=k + 1)
    header.year = year[0] if year else None
    for role, column in zip(("defaults", "obligors", "year"), columns[::-1], strict=False):
        header.uses.insert(0, Use(role, column_name(sheet, column), heading(role)))
    return header


def _filled(sheet: Sheet, row: int) -> list[int]:
    return [column for column, value in enumerate(sheet.row(row)) if value is not None]


def count_years(values: Sequence[object]) -> bool:
    """Whether the values move like years: mostly by one at a time."""
    found = sorted({year for value in values if (year := years.as_year(value)) is not None})
    if not found or 2 * len(found) < len(values):
        return False
    if found[0] not in years.CALENDAR:
        return found[0] <= 1 and found[-1] < 1.5 * len(values)
    return len(found) == len(values) == 1 or found[-1] - found[0] < 2 * len(found) > 2


def bare_block(sheet: Sheet) -> Block:
    """Any other table without headings, whose columns the user can name by their numbers."""
    top = next((row for row in filled_rows(sheet) if len(_filled(sheet, row)) > 1), 0)
    return Block(sheet, range(top, top), False)
