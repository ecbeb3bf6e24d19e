"""The sheet Reading of formats 1 and 2, which had one table of notes and guesses, and no codes."""

from collections.abc import Iterator
from contextlib import suppress

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.template_rows import read_as_it_stands
from xl_ldp.workbook.blocks import Row, Table, Value
from xl_ldp.workbook.input_sheets import histories, reconciliation
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import account
from xl_ldp.workbook.reading.account import ACCOUNT
from xl_ldp.workbook.reading.choices import Cells
from xl_ldp.workbook.reading.guesses import FINDINGS, NOTE

FIRST_FORMAT_WITH_A_PLAN = 3


def migrated(counts: Sheet, cells: Cells, reconciled: reconciliation.Grids) -> dict[Table, Named]:
    """Each guess keeps its row and its confirmation, and the notes move to the account."""
    old = cells(FINDINGS.table)
    header, *rows = old.values()
    added = [heading for heading in FINDINGS.table.headings[4:] if heading not in header]
    header = [*header, *added]
    lines: list[list[Value]] = [header]
    kept: list[Row] = []
    for row in rows:
        line = dict(zip(header, [*row, *[None] * len(added)], strict=True))
        if as_label(line.get("Kind")).strip().lower() == NOTE:
            kept.append({"kind": NOTE, "text": line.get("What the reader did")})
            lines.append([None] * len(header))
        else:
            lines.append([*row, *[None] * len(added)])
    if _are_those_of_the_records(counts, reconciled):
        kept += as_imported(counts)
    return {
        FINDINGS.table: Named(old.place, lines),
        ACCOUNT.table: ACCOUNT.with_rows(ACCOUNT.empty, kept),
    }


def _are_those_of_the_records(counts: Sheet, reconciled: reconciliation.Grids) -> bool:
    """Format 2 took those as they stood, and judged all others."""
    if reconciled:
        with suppress(InputError):
            read = read_as_it_stands(counts, histories.UNNAMED)
            return not reconciliation.differing(read.histories, reconciled)
    return False


def as_imported(counts: Sheet) -> Iterator[Row]:
    """The rows of the account under which all these counts are taken as they stand."""
    return account.imported_rows(account.COUNTS, histories.checksums(counts))
