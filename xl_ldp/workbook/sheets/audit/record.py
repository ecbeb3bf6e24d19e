"""The sheet Record: the run, whether its results are out of date, and the method.

Beside them stands the snapshot: the input tables as they were estimated, one under another.
"""

import datetime
import platform
import textwrap
from collections.abc import Iterator
from importlib.metadata import version

from xl_ldp.tables.sheet import PADDING
from xl_ldp.version import __version__
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Block, Column, Formula, Row, Table, filled
from xl_ldp.workbook.formats import DIGEST, FORMAT_NAME, FORMAT_VERSION, RECORD_NAME, TIME
from xl_ldp.workbook.input_sheets import acceptances, settings
from xl_ldp.workbook.input_sheets.settings import NAMES, SETTINGS, SIGN_OFFS, setting_cells
from xl_ldp.workbook.input_sheets.tables import Grids
from xl_ldp.workbook.inputs import TABLES, Inputs
from xl_ldp.workbook.reading import guesses as reading
from xl_ldp.workbook.sheets.audit import method
from xl_ldp.workbook.sheets.output import Blocks, OutputSheet, Report
from xl_ldp.workbook.sheets.results import findings
from xl_ldp.workbook.styles import Page

STATUS_NAME = "ldp_status"
NO_RESULTS = "No results yet. Fill in Inputs, then press Estimate on the LDP tab or use xl-ldp run."
UP_TO_DATE = "Results match the inputs."
OUT_OF_DATE = "Results are out of date: an input differs from what was estimated. Estimate again."

SOFTWARE, MONTE_CARLO = "Software", "Monte Carlo"
ITEMS = (TIME, SOFTWARE, MONTE_CARLO, DIGEST)
_FIRST, _WIDE = 32, 26  # its tables share the columns
_LETTERS = 125  # in a line of the method, which runs on across them
RUN = Table(
    RECORD_NAME, "Record", {"item": Column("Item", _FIRST), "value": Column("Value", _WIDE)}, 6
)
USED = Table(
    "ldp_used",
    "Record",
    {
        "setting": Column("Setting or table", _FIRST),
        "entered": Column("As entered", _WIDE),
        "used": Column("Used", _WIDE),
        "source": Column("Source", _WIDE),
        "since": Column("Since then", _WIDE),
    },
    header_row=RUN.header_row + len(ITEMS) + 2,
)
# The longest table needs a narrow sheet, since a sheet is loaded as a whole rectangle.
SNAPSHOT = Table("ldp_snapshot", "Record", {}, left=6)
COPIED = (*TABLES, acceptances.TABLE)  # the last for the reasons that are typed into it
_METHOD_ROW = USED.header_row + len(SETTINGS) + len(COPIED) + 2
_NEAR_BY = 1000  # rows. To search a whole column would take seconds at each edit.


def rows_label(table: Table) -> str:
    is_first = table is next(other for other in COPIED if other.sheet == table.sheet)
    return f"Rows of the sheet {table.sheet}" if is_first else f"Rows of {table.name}"


def software() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    python = f"Python {platform.python_version()}"
    return f"xl-ldp {__version__}, {python}, {libraries}, {platform.system()}"


def _run(report: Report) -> Block:
    values = {
        TIME: f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M:%S}",
        SOFTWARE: software(),
        MONTE_CARLO: "yes" if report.results.settings.monte_carlo else "no",
        DIGEST: report.inputs.digest,
    }
    return RUN.block(
        {"item": item, "value": values[item] if report.results.portfolios else None}
        for item in ITEMS
    )


def as_made(run: Block, time: str, made_with: str) -> Block:
    """The table RUN with an earlier estimate's time and software."""
    values = dict(zip(ITEMS, run.column("value"), strict=True)) | {TIME: time, SOFTWARE: made_with}
    return RUN.block({"item": item, "value": value} for item, value in values.items())


def _used(report: Report) -> Iterator[Row]:
    inputs, used = report.inputs, setting_cells(report.results.settings)
    grids = _copied(report)
    if not report.results.portfolios:
        labels = [*(item.label for item in SETTINGS.values()), *map(rows_label, grids)]
        yield from ({"setting": label} for label in labels)
        return
    for row, (key, item) in enumerate(SETTINGS.items(), start=1):
        then = report.place(USED).address(row, USED.position("entered"))
        typed, is_same = inputs.fields.get(key), f"IFERROR(EXACT({NAMES[key]},{then}),FALSE)"
        yield {
            "setting": item.label,
            "entered": typed,
            "used": "the class's" if key == "floor" and typed is None else used[key],
            "source": "default" if typed is None else "entered",
            "since": Formula(f'=IF({is_same},"same","changed")', "same"),
        }
    guesses = reading.guesses(inputs)
    confirmed = f"{sum(guess.confirmed for guess in guesses)} of {len(guesses)} guesses confirmed"
    for table, same in _comparisons(grids):
        yield {
            "setting": rows_label(table),
            "entered": len(filled(grids[table])) - 1,
            "used": confirmed if guesses and table is reading.FINDINGS else None,
            "since": same,
        }


def put_status(page: Page, blocks: Blocks, formula: str = f"={STATUS_NAME}") -> None:
    """Every sheet of results repeats it."""
    status = UP_TO_DATE if blocks[RUN].column("value")[0] else NO_RESULTS
    page.put(2, 0, Formula(formula, status), styles.NOTE)
    alarm = {"font_color": styles.RED, "bold": True}
    page.highlight((2, 0, 2, 0), '=ISNUMBER(SEARCH("out of date",$A$3))', alarm)


def _copied(report: Report) -> Grids:
    return {**report.inputs.grids, acceptances.TABLE: findings.fill(report).grid}


def _snapshot(report: Report) -> Block:
    copied = _copied(report) if report.results.portfolios else Inputs().grids
    return Block.of(SNAPSHOT, [line for grid in copied.values() for line in grid])


def _comparisons(copied: Grids) -> Iterator[tuple[Table, Formula]]:
    """For each table, a formula that says whether it still equals its copy in the snapshot."""
    above = 0
    for table, grid in copied.items():
        rows, columns = len(grid), max(len(grid[0]), 1)
        now = f"INDEX({table.name},1,1):INDEX({table.name},{rows},{columns})"
        then = (
            f"INDEX({SNAPSHOT.name},{above + 1},1):INDEX({SNAPSHOT.name},{above + rows},{columns})"
        )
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
    left, widths = {"align": "left"}, [column.width for column in USED.columns.values()]
    for index, width in enumerate(widths):  # the digest and the software run on
        page.sheet.set_column(index, index, width, page.format(left, {"text_wrap": index != 1}))
    page.put_block(blocks[RUN], [left] * len(widths), [])
    page.put_block(blocks[USED], [left | styles.WRAP] * len(widths), widths)
    formula = (
        f'=IF(INDEX({RUN.name},2,2)="","{NO_RESULTS}",'
        f'IF(IFERROR(COUNTIF({USED.name},"changed"),1)=0,"{UP_TO_DATE}","{OUT_OF_DATE}"))'
    )
    put_status(page, blocks, formula)
    page.name_cells(STATUS_NAME, 2, 0)
    page.put(4, 0, "Format version", styles.BOLD)
    page.put(4, 1, FORMAT_VERSION, left)
    page.name_cells(FORMAT_NAME, 4, 1)
    page.put(row := _METHOD_ROW, 0, "The method, its assumptions and its limits", styles.SECTION)
    page.sheet.set_print_scale(styles.SCALE_FOR_8_POINTS)
    page.sheet.set_h_pagebreaks([row])
    for topic, text in method.TOPICS.items():
        page.put(row + 1, 0, topic, styles.BOLD)
        for line in textwrap.wrap(text, _LETTERS):
            page.put(row := row + 1, 1, line)
        row += 1
    page.sheet.print_area(0, 0, row, len(widths) - 1)  # without the snapshot
    title = "The tables of all sheets of inputs, one under another, as they were estimated"
    page.put(SNAPSHOT.header_row - 1, SNAPSHOT.left, title, styles.SECTION)
    page.sheet.set_column(SNAPSHOT.left, SNAPSHOT.left + 15, 20)
    page.put_block(blocks[SNAPSHOT], [left] * len(blocks[SNAPSHOT].lines[0]), ())
    settings.draw_sign_offs(page.other(SIGN_OFFS.sheet), blocks[SIGN_OFFS])


SHEET = OutputSheet(
    "Record",
    "What was estimated, when, and how. The command xl-ldp verify repeats it.",
    {
        USED: lambda report: USED.block(_used(report)),
        RUN: _run,
        SIGN_OFFS: lambda report: SIGN_OFFS.block(s._asdict() for s in report.inputs.sign_offs),
        SNAPSHOT: _snapshot,
    },
    _draw,
)
