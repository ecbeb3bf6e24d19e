"""The sheet Reconciliation: how the counts on Inputs came from obligor records.

It is kept with the inputs, since the records are not at hand when a workbook is estimated again.
Only a workbook that was made from records has it.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from xl_ldp.tables.findings import GIVEN_WARNING
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.reconciliation import Averages, Fact, Movement, Reconciliation
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import (
    COUNT,
    FIGURE,
    YEAR,
    Block,
    Column,
    Formula,
    Row,
    Table,
    Value,
    stored,
)
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import Page

Grids = Mapping[Table, Sequence[Sequence[Value]]]

NAME = "Reconciliation"
ABOUT = "How the counts on the sheet Inputs came from obligor records. It names no obligor."
_FIRST, _WIDE = Column("Portfolio", 36), 15
_LINE = 120  # characters that fit across the other columns

_MOVES = ("Year", "At the start", "New", "Cured", "Left", "Defaulted", "At the end")
_DATES = ("March", "June", "September", "December", "All four")
YEARS = Table(
    "ldp_reconciliation_table",
    NAME,
    {"portfolio": _FIRST}
    | {
        key: Column(heading, _WIDE, YEAR if key == "year" else COUNT)
        for key, heading in zip(Movement._fields[1:], _MOVES, strict=True)
    },
)
AVERAGES = Table(
    "ldp_reference_dates_table",
    NAME,
    {"portfolio": _FIRST}
    | {
        key: Column(f"{heading} (bps)", _WIDE, FIGURE)
        for key, heading in zip(Averages._fields[1:], _DATES, strict=True)
    },
)
FACTS = Table(
    "ldp_records_table",
    NAME,
    {"item": _FIRST._replace(heading="Item"), "value": Column("Value", _WIDE)},
)
DEFAULTS = Table(
    "ldp_defaults_table",
    NAME,
    {"item": _FIRST._replace(heading="Defaults"), "value": Column("Number", _WIDE, COUNT)},
)
TABLES = (YEARS, AVERAGES, FACTS, DEFAULTS)


def grids(reconciliation: Reconciliation) -> Grids:
    rows: dict[Table, Iterable[Row]] = {
        YEARS: (movement._asdict() for movement in reconciliation.movements),
        AVERAGES: map(_in_bps, reconciliation.averages),
        FACTS: (row for fact in reconciliation.facts for row in _lines(fact)),
        DEFAULTS: (fact._asdict() for fact in reconciliation.defaults),
    }
    return {t: [[*map(stored, line)] for line in t.block(rows[t]).lines] for t in TABLES}


def _in_bps(averages: Averages) -> Row:
    """To the 15 digits that every spreadsheet keeps, since the digest covers them."""
    return {
        key: float(f"{10_000 * value:.15g}") if isinstance(value, float) else value
        for key, value in averages._asdict().items()
    }


def _lines(fact: Fact) -> Iterator[Row]:
    if isinstance(fact.value, int):
        yield {"item": fact.item, "value": fact.value}
        return
    for index, line in enumerate(textwrap.wrap(fact.value, _LINE, break_on_hyphens=False)):
        yield {"item": None if index else fact.item, "value": line}


def read(names: Mapping[str, Named]) -> Grids:
    return {table: names[table.name].values() for table in TABLES if table.name in names}


def differing(histories: Iterable[History], saved: Grids) -> set[str]:
    """The portfolios whose counts were entered or edited after the import."""
    counted: dict[Value, dict[Value, tuple[Value, Value]]] = {}
    for row in saved.get(YEARS, ())[1:]:
        cells = dict(zip(YEARS.columns, row, strict=False))
        counts = cells.get("start"), cells.get("defaulted")
        counted.setdefault(cells.get("portfolio"), {})[cells.get("year")] = counts

    def entered(history: History) -> dict[Value, tuple[Value, Value]]:
        years = zip(history.years, history.pool_sizes, history.defaults, strict=True)
        return {year: (n, k) for year, n, k in years if n}

    return {h.name for h in histories if saved and entered(h) != counted.get(h.name)}


def with_warnings(reading: Reading, saved: Grids) -> Reading:
    edited = differing(reading.histories, saved)
    warning = f"These counts are not those of the records, on the sheet {NAME}."
    histories = (
        history.with_findings([*history.findings, GIVEN_WARNING(text=warning)])
        if history.name in edited
        else history
        for history in reading.histories
    )
    return replace(reading, histories=tuple(histories))


def draw(page: Page, saved: Grids) -> None:
    page.sheet.set_portrait()
    page.sheet.set_column(0, 0, _FIRST.width)
    page.sheet.set_column(1, len(YEARS.columns), _WIDE)
    row = 3
    for table, title, about in (
        (YEARS, "Obligors by year", "Start + new + cured - left - defaulted = end."),
        (
            DEFAULTS,
            "Every default",
            "Counted, or why not. An obligor's defaults within one window are one.",
        ),
        (
            AVERAGES,
            "Effect of the reference date",
            "The long-run average default rate, with the cohorts formed at each quarter's end.",
        ),
        (FACTS, "The file and the rules", "Rows read = left out + merged + used."),
    ):
        if table not in saved:
            continue
        block = Block.of(replace(table, header_row=row + 2), saved[table])
        page.put(row, 0, title, styles.SECTION)
        none = "The dates of the records allow no second quarter's end."
        page.put(row + 1, 0, none if block.is_empty else about, styles.NOTE)
        looks = [*map(styles.of_column, table.columns.values())]
        if table is FACTS:  # its texts run on to the right
            looks[1] = {"align": "left", "num_format": COUNT}
            for column in range(len(looks), len(YEARS.columns) + 1):
                page.put(row + 2, column, None, styles.HEADER)
        page.fit_row(row + 2, [(heading, _WIDE) for heading in table.headings])
        page.put_block(block, looks + [{}] * len(block.lines[0]), [_FIRST.width])
        if table is YEARS:
            _put_checks(page, block)
        if table is DEFAULTS:
            _put_sum_of_causes(page, block)
        row += len(block.lines) + 3


def _put_sum_of_causes(page: Page, block: Block) -> None:
    """The first row has all defaults, and the others divide them."""
    top, place, right = block.table.header_row, block.table.place, {"align": "right"}
    total, *parts = (n if isinstance(n, int | float) else 0 for n in block.column("value"))
    causes = f"{place.address(2, 1)}:{place.address(len(parts) + 1, 1)}"
    formula = f'=IF(SUM({causes})={place.address(1, 1)},"yes","NO")'
    column = len(block.lines[0])
    page.put(top, column, "Adds up", styles.HEADER, styles.BOTTOM, right)
    page.put(top + 1, column, Formula(formula, "yes" if sum(parts) == total else "NO"), right)


def _put_checks(page: Page, block: Block) -> None:
    table, column, right = block.table, len(block.lines[0]), {"align": "right"}
    page.put(table.header_row, column, "Adds up", styles.HEADER, styles.BOTTOM, right)
    for row, line in enumerate(block.lines[1:], start=1):
        counts = [count for count in line[2:] if isinstance(count, int | float)]
        if len(counts) != len(_MOVES) - 1:
            page.put(table.header_row + row, column, "no end date", styles.NOTE, right)
            continue
        start, new, cured, left, defaulted, end = counts
        verdict = "yes" if start + new + cured - left - defaulted == end else "NO"
        cells = [table.place.address(row, c) for c in range(2, 2 + len(counts))]
        formula = '=IF({}+{}+{}-{}-{}={},"yes","NO")'.format(*cells)
        page.put(table.header_row + row, column, Formula(formula, verdict), right)
