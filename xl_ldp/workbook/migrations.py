"""Brings the input tables of an earlier format into today's form."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TypeVar

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.template_rows import read_as_it_stands
from xl_ldp.workbook.blocks import Row, Value
from xl_ldp.workbook.formats import FIRST_FORMAT_WITH_A_PLAN, FIRST_FORMAT_WITH_A_SCALE
from xl_ldp.workbook.input_sheets import histories, last_year, reconciliation
from xl_ldp.workbook.input_sheets.entries import PORTFOLIOS, SCALE
from xl_ldp.workbook.input_sheets.tables import Tables
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import account
from xl_ldp.workbook.reading.guesses import FINDINGS, NOTE

AnyTables = TypeVar("AnyTables", bound=Tables)


def migrated(tables: AnyTables, version: int) -> AnyTables:
    if version < FIRST_FORMAT_WITH_A_PLAN:
        tables = _with_an_account(tables)
    return _with_a_scale(tables) if version < FIRST_FORMAT_WITH_A_SCALE else tables


def _with_an_account(tables: AnyTables) -> AnyTables:
    """The sheet Reading had one table of notes and guesses, and no codes. Each guess keeps its row
    and its confirmation, and the notes move to the account."""
    old = tables.named(FINDINGS)
    header, *lines = _widened(old, [h for h in FINDINGS.headings[4:] if h not in old.grid[0]])
    kept: list[Row] = []
    for line in lines:
        cells = dict(zip(header, line, strict=True))
        if as_label(cells.get("Kind")).strip().lower() == NOTE:
            kept.append({"kind": NOTE, "text": cells.get("What the reader did")})
            line[:] = [None] * len(header)
    if _are_those_of_the_records(tables):
        kept += account.imported_rows(tables, histories.TABLE)
    findings = Named(old.place, [header, *lines])
    return tables.with_cells({FINDINGS: findings}).with_only({account.ACCOUNT: kept})


def _are_those_of_the_records(tables: Tables) -> bool:
    """Format 2 took those counts as they stood, and judged all others."""
    if reconciliation.is_in(tables):
        with suppress(InputError):
            read = read_as_it_stands(tables.named(histories.TABLE).sheet, histories.UNNAMED)
            return not reconciliation.differing(read.histories, tables)
    return False


def _with_a_scale(tables: AnyTables) -> AnyTables:
    """The sheet Assigned PDs becomes Scale. There a blank portfolio means the master scale, and no
    longer the only portfolio. It and the sheet Portfolios gain a column for the benchmark."""
    counts = {SCALE: histories.TABLE, last_year.COPIES[SCALE]: last_year.COUNTS}
    for table in {*counts, PORTFOLIOS, last_year.COPIES[PORTFOLIOS]} & tables.tables.keys():
        old = tables.named(table)
        header, *lines = _widened(old, table.headings[-1:])
        if table in counts:
            only = histories.only_portfolio(tables.named(counts[table]).sheet)
            at = header.index("Portfolio") if "Portfolio" in header else 0
            for line in lines:
                if line[at] is None and any(value is not None for value in line):
                    line[at] = only
        tables = tables.with_cells({table: Named(old.place, [header, *lines])})
    return tables


def _widened(old: Named, headings: Sequence[str]) -> list[list[Value]]:
    header, *lines = old.grid
    return [[*header, *headings], *([*line, *[None] * len(headings)] for line in lines)]
