"""The sheet Book: today's obligors and exposures, summed by grade."""

import datetime
from collections.abc import Iterable, Iterator

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS, as_whole
from xl_ldp.study.entries import Entry, Held
from xl_ldp.tables.history import History, Holding
from xl_ldp.tables.words.amounts import as_amounts
from xl_ldp.tables.words.dates import EXCEL_EPOCH
from xl_ldp.workbook.blocks import AMOUNT, COUNT, Row, Value
from xl_ldp.workbook.input_sheets.fields import Field, typed
from xl_ldp.workbook.input_sheets.lists import PORTFOLIO, Line, ListSheet
from xl_ldp.workbook.names import Named

SHEET = ListSheet(
    "ldp_book_table",
    "Book",
    "Today's rated obligors that are not in default. Without rows here, a portfolio's last year "
    "stands in.",
    PORTFOLIO,
    Field("grade", "Grade", "Blank if the portfolio has no grades.", width=24),
    Field("date", "Date", "Optional. As in 2025-12-31.", width=18),
    Field("obligors", "Obligors", "Their number.", (0, MAX_OBLIGORS), True, number_format=COUNT),
    Field(
        "exposure",
        "Exposure",
        "Optional. Their sum, in one currency and unit for all portfolios.",
        (0, 10**18),
        width=28,
        number_format=AMOUNT,
    ),
)
_SERIAL_DAYS = range(20_000, 100_000)  # a smaller number is a year


def entries(named: Named) -> Iterator[Entry]:
    cells = {line.cells["exposure"]: line.values["exposure"] for line in SHEET.lines(named)}
    amounts = dict(zip(cells, as_amounts([*cells.values()]).tolist(), strict=True))
    return SHEET.entries(named, lambda line: _read(line, amounts[line.cells["exposure"]]))


def _read(line: Line, amount: float) -> Held:
    place = f"The number of obligors ({line.cells['obligors']})"
    obligors = as_whole(typed(line.values["obligors"], place, True), place, 0, MAX_OBLIGORS)
    if amount > 0 and not obligors:
        raise InputError(f"{place} is 0, but there is an exposure. Give their number.")
    date = _day(line.values["date"]) or line.text("date")
    entry = line.text("portfolio"), line.cells, line.text("grade")
    return Held(*entry, date, obligors, amount)


def _day(value: Value) -> str:
    """Of a date that was pasted with its format."""
    if isinstance(value, int | float) and int(value) in _SERIAL_DAYS:
        return (EXCEL_EPOCH + datetime.timedelta(days=value)).date().isoformat()
    return ""


def rows_of(histories: Iterable[History]) -> Iterator[Row]:
    """Those that came with the data. An empty book has a row too, so that no year stands in."""
    for history in histories:
        if (book := history.book) and history.years:
            for held in book.holdings or [Holding("", 0)]:
                kept = held.exposure and float(f"{held.exposure:.15g}")  # as by a spreadsheet
                owner = {"portfolio": history.name, "grade": held.grade, "date": book.date}
                yield {**owner, "obligors": held.obligors, "exposure": kept}
