"""The sheet Inputs: yearly counts of obligors and defaults."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS
from xl_ldp.tables.findings import GIVEN_WARNING
from xl_ldp.tables.history import MAX_PORTFOLIOS, Grade, History, Reading
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.template_rows import read_as_it_stands, read_typed
from xl_ldp.tables.words.headings import spelling_key
from xl_ldp.tables.words.numbers import without_footnote
from xl_ldp.workbook.blocks import LAST_ROW, Column, Row, Table
from xl_ldp.workbook.input_sheets import reconciliation
from xl_ldp.workbook.input_sheets.tables import Grids, InputSheet, Tables, draw_rows
from xl_ldp.workbook.styles import COUNT, NOTE, YEAR, Page

ANY_COUNT = range(MAX_OBLIGORS + 1)
TABLE = Table(
    "ldp_histories",
    "Inputs",
    {
        "portfolio": Column("Portfolio", 34),
        "grade": Column("Grade", 14),
        "year": Column("Year", 12, YEAR),
        "obligors": Column("Obligors", 13, COUNT, limits=ANY_COUNT),
        "defaults": Column("Defaults", 13, COUNT, limits=ANY_COUNT),
        "warning": Column("Warning", 52),
    },
    about="One row for each portfolio and year, or for each grade and year. Count obligors at the "
    "start of the year.",
)
UNNAMED = "Unnamed portfolio"


def count_rows(history: History) -> Iterator[Row]:
    """A portfolio that could not be read has a row with its name alone."""
    if not history.years:
        yield {"portfolio": history.name}
        return
    for grade in history.grades or [history.whole]:
        owner = {"portfolio": history.name, "grade": grade.name}
        for year, n, k in zip(history.years, grade.pool_sizes, grade.defaults, strict=True):
            yield {**owner, "year": year, "obligors": n, "defaults": k}


def rows(histories: Iterable[History]) -> Iterator[Row]:
    for history in histories:
        first, *others = count_rows(history)
        uncoded = "\n".join(finding.text for finding in as_stored(history).findings)
        warning = uncoded if history.years else " ".join(str(history.error).split())
        yield from ({**first, "warning": warning}, *others)


def only_portfolio(sheet: Sheet) -> str | None:
    """The name in these rows of counts, if they have just one."""
    names = [*_rows_by_portfolio(sheet)]
    return names[0] if len(names) == 1 else None


def checksum(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def checksums(sheet: Sheet) -> dict[str, str]:
    """Of each portfolio's counts, by its name. The order of the rows does not matter."""
    unwanted = _warning_column(sheet)
    columns = [(at, as_label(text)) for at, text in enumerate(sheet.row(0)) if at != unwanted]

    def content(row: int) -> list[tuple[str, str]]:
        cells = ((heading, sheet.at(row, at)) for at, heading in columns)
        return sorted([(heading, as_label(value)) for heading, value in cells if value is not None])

    return {
        name: checksum(sorted(filter(None, map(content, rows))))
        for name, rows in _rows_by_portfolio(sheet).items()
    }


def _names(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """Each filled row, and its portfolio. A blank one continues that of the row above."""
    name, column = UNNAMED, TABLE.position("portfolio")
    for row in range(1, len(sheet.rows)):
        if any(value is not None for value in sheet.rows[row]):
            name = as_label(sheet.at(row, column)) or name
            yield row, name


def _rows_by_portfolio(sheet: Sheet) -> dict[str, list[int]]:
    """Names that judging may take for one count as one, under the first of them."""
    first: dict[str, str] = {}
    found: dict[str, list[int]] = {}
    for row, name in _names(sheet):
        found.setdefault(first.setdefault(_key(name), name), []).append(row)
    return found


@lru_cache(MAX_PORTFOLIOS)
def _key(name: str) -> str:
    return spelling_key(without_footnote(name))


def _warning_column(sheet: Sheet) -> int:
    header, heading = sheet.row(0), TABLE.columns["warning"].heading
    return header.index(heading) if heading in header else -1


def as_stored(history: History) -> History:
    """What its rows hold. Its other findings, its PDs and its book stand on other sheets."""
    grades = tuple(Grade(grade.name, grade.pool_sizes, grade.defaults) for grade in history.grades)
    uncoded = tuple(finding for finding in history.findings if finding.code == GIVEN_WARNING.code)
    counts = history.years, history.pool_sizes, history.defaults, grades
    return History(history.name, *counts, error=history.error, findings=uncoded)


def read(tables: Tables, edited: Collection[str], sure_grades: Collection[str]) -> Reading:
    """A portfolio whose rows are as they were imported is taken as it stands. Others are judged.

    Text under Warning is shown among a portfolio's warnings. In a row without counts it stands
    for a portfolio that could not be imported.
    """
    sheet = tables.named(TABLE).sheet
    names = {name for _, name in _names(sheet)}
    if not names:
        raise InputError(
            f"There is no history yet. Enter it on the sheet {sheet.name}, under the "
            "headings, or import it."
        )
    unwanted = _warning_column(sheet)
    counts = replace(
        sheet, rows=[[v for at, v in enumerate(r) if at != unwanted] for r in sheet.rows]
    )
    imported = {*map(_key, names)} - {*map(_key, edited)}
    histories: list[History] = []
    notes: tuple[str, ...] = ()
    if edited:
        # With all rows, since a typed total may be that of imported ones.
        typed = read_typed(counts, UNNAMED, sure_grades)
        judged = reconciliation.with_warnings(typed.histories, tables)
        histories += [history for history in judged if _key(history.name) not in imported]
        notes = typed.notes
    if imported:
        standing = read_as_it_stands(counts, UNNAMED).histories
        histories += [history for history in standing if _key(history.name) in imported]
    return Reading(_with_warnings(histories, sheet), notes)


def _with_warnings(read: Iterable[History], sheet: Sheet) -> tuple[History, ...]:
    """In the order of the sheet."""
    column = _warning_column(sheet)
    warnings: dict[str, list[str]] = {}
    for row, name in _names(sheet):
        warnings.setdefault(name, []).extend(as_label(sheet.at(row, column)).splitlines())
    histories = {}
    for history in read:
        typed = [GIVEN_WARNING(text=text) for text in warnings.get(history.name, ())]
        histories[history.name] = history.with_findings([*typed, *history.findings])
    for name, texts in warnings.items():
        if texts and name not in histories:
            histories[name] = History(name, error=InputError(" ".join(texts)))
    order = {name: position for position, name in enumerate(warnings)}
    return tuple(sorted(histories.values(), key=lambda history: order.get(history.name, 0)))


def _draw(page: Page, grids: Grids) -> None:
    page.sheet.set_portrait()
    page.put(2, 0, "Grade and Warning may stay blank. Enter 0 for a year without defaults.", NOTE)
    for index, column in enumerate(draw_rows(page, TABLE, grids[TABLE], printed_rows=25)):
        if column is TABLE.columns["year"]:
            first = TABLE.place.address(1, index)
            cells = TABLE.header_row + 1, index, LAST_ROW - 1, index
            is_date = f"=AND({first}>=7000,{first}<=80000)"
            page.highlight(cells, is_date, {"num_format": "yyyy-mm-dd"})


SHEET = InputSheet(TABLE.sheet, TABLE.about, (TABLE,), _draw)
