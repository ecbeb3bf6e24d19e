"""The snapshot: the input tables as they were estimated, one under another."""

from collections.abc import Iterator

from xl_ldp.tables.sheet import PADDING
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Formula, Table
from xl_ldp.workbook.input_sheets import acceptances
from xl_ldp.workbook.input_sheets.tables import Grids
from xl_ldp.workbook.inputs import TABLES, Inputs
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, Report
from xl_ldp.workbook.sheets.results import findings
from xl_ldp.workbook.styles import Page

# The longest table needs a narrow sheet, since a sheet is loaded as a whole rectangle.
TABLE = Table("ldp_snapshot", "Record", {}, left=6)
COPIED = (*TABLES, acceptances.TABLE)  # the last for the reasons that are typed into it
_NEAR_BY = 1000  # rows. To search a whole column would take seconds at each edit.


def grids(report: Report) -> Grids:
    return {**report.inputs.grids, acceptances.TABLE: findings.fill(report).grid}


def _fill(report: Report) -> Block:
    copied = grids(report) if report.results.portfolios else Inputs().grids
    return Block.of(TABLE, [line for grid in copied.values() for line in grid])


def comparisons(copied: Grids) -> Iterator[tuple[Table, Formula]]:
    """For each table, a formula that says whether it still equals its copy here."""
    above = 0
    for table, grid in copied.items():
        rows, columns = len(grid), max(len(grid[0]), 1)
        now = f"INDEX({table.name},1,1):INDEX({table.name},{rows},{columns})"
        then = f"INDEX({TABLE.name},{above + 1},1):INDEX({TABLE.name},{above + rows},{columns})"
        unequal = f'1-EXACT({now}&"",{then}&"")'  # LibreOffice's EXACT needs text
        edited = f"IF(SUMPRODUCT({unequal})=0,0,SUMPRODUCT({unequal},{_filled(f'{now}&{then}')}))"
        differences = f"{edited}+{_added(table.name, now, rows, columns)}"
        yield table, Formula(f'=IF(IFERROR({differences},1)=0,"same","changed")', "same")
        above += rows


def _filled(cells: str) -> str:
    """For each cell 1, or 0 if it is blank as Python reads it: empty, "", or only spaces."""
    for space in PADDING:
        if ord(space) > ord(" "):  # CLEAN and TRIM remove the others
            cells = f'SUBSTITUTE({cells},"{space}","")'
    return f"--(LEN(TRIM(CLEAN({cells})))>0)"


def _added(whole: str, estimated: str, rows: int, columns: int) -> str:
    """The filled cells below the estimated ones. Only those near by are searched for spaces."""

    def not_empty(cells: str) -> str:
        return f"(ROWS({cells})*COLUMNS({cells})-COUNTBLANK({cells}))"

    near = f"INDEX({whole},1,1):INDEX({whole},MIN(ROWS({whole}),{rows + _NEAR_BY}),{columns})"
    close = f"SUMPRODUCT({_filled(near)})-SUMPRODUCT({_filled(estimated)})"
    far = f"{not_empty(whole)}-{not_empty(near)}"
    return f"IF(COUNTA({whole})=COUNTA({estimated}),0,{close}+{far})"


def _draw(page: Page, blocks: Blocks) -> None:
    title = "The tables of all sheets of inputs, one under another, as they were estimated"
    page.put(TABLE.header_row - 1, TABLE.left, title, styles.SECTION)
    page.sheet.set_column(TABLE.left, TABLE.left + 15, 20)
    page.put_block(blocks[TABLE], [{"align": "left"}] * len(blocks[TABLE].lines[0]), ())


SHEET = OutputSheet(TABLE.sheet, "", {TABLE: _fill}, _draw, status=False)
