"""The sheets on which a user enters things by portfolio: Portfolios, Margins, Scale and Book."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import get_args

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import as_switch, as_whole
from xl_ldp.study.entries import Assigned, Entry, Held, Margin, OwnSettings, Unfit
from xl_ldp.study.results import Category
from xl_ldp.study.settings import PORTFOLIO_SETTINGS
from xl_ldp.study.units import BPS
from xl_ldp.tables.history import History, Holding
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.amounts import as_amounts
from xl_ldp.tables.words.dates import EXCEL_EPOCH
from xl_ldp.workbook.blocks import Column, Row, Table, as_kept
from xl_ldp.workbook.input_sheets import settings, values
from xl_ldp.workbook.input_sheets.histories import ANY_COUNT
from xl_ldp.workbook.input_sheets.tables import Line, Tables
from xl_ldp.workbook.input_sheets.values import as_cell, as_mapping, from_bps
from xl_ldp.workbook.styles import AMOUNT, COUNT, FIGURE, SHARE

_CATEGORIES: tuple[Category, ...] = get_args(Category)
_SERIAL_DAYS = range(20_000, 100_000)  # a smaller number is a year
_PORTFOLIO = Column("Portfolio", 28, help="Its name, as on the sheet Inputs.")
OWN = {key: settings.SETTINGS[key] for key in PORTFOLIO_SETTINGS}

PORTFOLIOS = Table(
    "ldp_portfolio_table",
    "Portfolios",
    {
        "portfolio": _PORTFOLIO,
        **{key: Column(own.label, help=own.help, limits=own.limits) for key, own in OWN.items()},
        "benchmark": Column(
            "Benchmark", 22, help="From Benchmark data, another portfolio, or none."
        ),
    },
    about="One row for each portfolio that needs settings of its own. A blank cell inherits from "
    "the sheet Settings.",
)
MARGINS = Table(
    "ldp_margin_table",
    "Margins",
    {
        "portfolio": _PORTFOLIO,
        "category": Column(
            "Category",
            28,
            help="An adjustment moves the best estimate. Margin A is for flaws in data or method, "
            "and B for changes in the business.",
            limits=_CATEGORIES,
        ),
        "absolute": Column(
            "Absolute size (bps)",
            20,
            FIGURE,
            "2 adds 0.02% to the PD. Only an adjustment may be negative.",
            (-BPS, BPS),
        ),
        "relative": Column(
            "Relative size (%)",
            26,
            SHARE,
            "Type 10%. An adjustment is a share of the long-run average; A or B, of the best "
            "estimate plus margin C.",
            (-1, 10),
        ),
        "reason": Column("Reason", 58, help="Required. The report repeats it beside the amount."),
    },
    about="One row for each adjustment or margin, with one of the two sizes. Margin C, for "
    "estimation error, is calculated.",
)
SCALE = Table(
    "ldp_assigned_table",
    "Scale",
    {
        "portfolio": Column(
            "Portfolio", 28, help="Blank for the master scale. A named row beats it."
        ),
        "grade": Column("Grade", 24, help="Best first. Blank for a whole portfolio."),
        "pd": Column("Assigned PD (bps)", 20, FIGURE, "Optional. 6 is 0.06%.", (0.01, BPS)),
        "benchmark_grade": Column(
            "Benchmark grade", 24, help="Optional. Its match in the benchmark."
        ),
    },
    about="Every grade of your master scale gets a PD. The PDs that you use now are back-tested.",
)
BOOK = Table(
    "ldp_book_table",
    "Book",
    {
        "portfolio": _PORTFOLIO,
        "grade": Column("Grade", 24, help="Blank if the portfolio has no grades."),
        "date": Column("Date", 18, help="Optional. As in 2025-12-31."),
        "obligors": Column("Obligors", 16, COUNT, "Their number.", ANY_COUNT),
        "exposure": Column(
            "Exposure",
            28,
            AMOUNT,
            "Optional. Their sum, in one currency and unit for all portfolios.",
            (0, 10**18),
        ),
    },
    about="Today's rated obligors that are not in default. Without rows here, a portfolio's last "
    "year stands in.",
)
TABLES = PORTFOLIOS, MARGINS, SCALE, BOOK
OWNER = ("portfolio", "grade")  # the keys that tell the rows of the sheet Scale apart


def read(tables: Tables) -> list[Entry]:
    book = tables.lines(BOOK)
    amounts = as_amounts([line.values["exposure"] for line in book]).tolist()
    return [
        *(_entry(line, _own_settings) for line in tables.lines(PORTFOLIOS)),
        *(_entry(line, _margin) for line in tables.lines(MARGINS)),
        *(_entry(line, _assigned) for line in tables.lines(SCALE)),
        *(_entry(line, partial(_held, each)) for line, each in zip(book, amounts, strict=True)),
    ]


def _entry(line: Line, read: Callable[[Line], Entry]) -> Entry:
    try:
        return read(line)
    except InputError as error:
        return Unfit(line.text("portfolio"), line.cells, error)


def _own_settings(line: Line) -> OwnSettings:
    typed = {key: line.values[key] for key in OWN if line.values[key] is not None}
    own = settings.read(typed, line.cells)
    chosen, places = (
        {key: getattr(own, key) for key in typed},
        {key: own.places[key] for key in OWN},
    )
    return OwnSettings(line.text("portfolio"), line.cells, chosen, places, line.text("benchmark"))


def _margin(line: Line) -> Margin:
    cells, typed = line.cells, line.text("category")
    category = next((each for each in _CATEGORIES if each.lower() == typed.lower()), None)
    if category is None:
        raise InputError(
            f"The category in {cells['category']} is {repr(typed) if typed else 'blank'}. Give "
            "'adjustment', 'A' or 'B'. Margin C is calculated."
        )
    what = "the adjustment" if category == "adjustment" else f"margin {category}"
    relative = line.values["relative"] is not None
    if relative == (line.values["absolute"] is not None):
        raise InputError(
            f"There {'are two sizes' if relative else 'is no size'} for {what} in "
            f"{cells['absolute']} and {cells['relative']}. Fill in one of them."
        )
    key = "relative" if relative else "absolute"
    place = f"The size of {what} ({cells[key]})"
    size = (values.number if relative else from_bps)(line.values[key], place)
    if size < 0 and category != "adjustment":
        raise RangeError(
            f"{place} is {line.text(key)}, which is negative. A margin adds prudence: give 0 or "
            "more, or enter an adjustment."
        )
    if not line.text("reason"):
        raise InputError(
            f"The reason for {what} ({cells['reason']}) is blank. Say why it is needed."
        )
    places = {**cells, "size": cells[key]}
    return Margin(line.text("portfolio"), places, category, size, relative, line.text("reason"))


def is_master(row: Row) -> bool:
    return not as_label(row.get("portfolio")).strip() and bool(as_label(row.get("grade")).strip())


def _assigned(line: Line) -> Assigned:
    master, mapped = is_master(line.values), line.text("benchmark_grade")
    entry = line.text("portfolio"), line.cells, line.text("grade")
    if line.values["pd"] is None and (master or mapped):
        return Assigned(*entry, None, mapped)
    place = f"The assigned PD ({line.cells['pd']})"
    pd = from_bps(line.values["pd"], place)
    if not (0 < pd < 1 or (master and pd == 1)):
        raise RangeError(
            f"{place} is {line.text('pd')} bps, which is impossible. Give a PD above 0 and below "
            "10,000 bps."
        )
    return Assigned(*entry, pd, mapped)


def _held(amount: float, line: Line) -> Held:
    place = f"The number of obligors ({line.cells['obligors']})"
    obligors = as_whole(values.typed(line.values["obligors"], place, True), place, 0, ANY_COUNT[-1])
    if amount > 0 and not obligors:
        raise InputError(f"{place} is 0, but there is an exposure. Give their number.")
    date, day = line.text("date"), line.values["date"]
    if isinstance(day, int | float) and int(day) in _SERIAL_DAYS:  # pasted with its format
        date = (EXCEL_EPOCH + datetime.timedelta(days=day)).date().isoformat()
    return Held(line.text("portfolio"), line.cells, line.text("grade"), date, obligors, amount)


def portfolio_rows(given: object) -> Iterator[Row]:
    """For the `portfolios` of `run_study`."""
    for name, own in as_mapping(given, "portfolios", '{"Banks": {"rho": 0.24}}').items():
        chosen = as_mapping(own, f"portfolios[{name!r}]", '{"rho": 0.24}')
        for key in chosen.keys() - {*OWN, "benchmark"}:
            raise InputError(
                f"portfolios[{name!r}] has {key!r}, which is no setting of one portfolio. Choose "
                f"from {', '.join(OWN)} and benchmark."
            )
        cells = {key: as_cell(chosen[key], key in OWN and OWN[key].in_bps) for key in chosen}
        yield {"portfolio": str(name), **{k: v for k, v in cells.items() if v is not None}}


def margin_rows(given: object) -> Iterator[Row]:
    """For the `margins` of `run_study`."""
    example = '{"portfolio": "Banks", "category": "A", "size": 0.0002, "reason": "..."}'
    keys = "portfolio", "category", "size", "relative", "reason"
    listed = [given] if isinstance(given, Mapping) else given
    for place, margin in values.as_records(listed, "margins", keys, example):
        relative = as_switch(margin.get("relative", False), f"{place}['relative']")
        yield {
            **{key: as_cell(margin.get(key)) for key in ("portfolio", "category", "reason")},
            "relative" if relative else "absolute": as_cell(margin.get("size"), not relative),
        }


def scale_rows(given: object, unnamed: str | None = None) -> Iterator[Row]:
    """For the `assigned` of `run_study`: by portfolio, one PD or one for each grade."""
    for name, pds in given.items() if isinstance(given, Mapping) else [(None, given)]:
        for grade, pd in pds.items() if isinstance(pds, Mapping) else [(None, pds)]:
            owner = as_cell(name) or (unnamed if grade else None)
            yield {"portfolio": owner, "grade": as_cell(grade), "pd": as_cell(pd, True)}


def pds_in(histories: Iterable[History]) -> Iterator[Row]:
    """The rows of the sheet Scale that came with the data."""
    for history in histories:
        pds = {"": history.assigned_pd, **{g.name: g.assigned_pd for g in history.grades}}
        for held in history.book.holdings if history.book and history.grades else ():
            pds.setdefault(held.grade, held.assigned_pd)
        yield from scale_rows({history.name: {g: pd for g, pd in pds.items() if pd is not None}})


def books_in(histories: Iterable[History]) -> Iterator[Row]:
    """The same for the sheet Book. An empty book has a row too, so that no year stands in."""
    for history in histories:
        if (book := history.book) and history.years:
            for held in book.holdings or [Holding("", 0)]:
                exposure = held.exposure and as_kept(held.exposure)
                owner = {"portfolio": history.name, "grade": held.grade, "date": book.date}
                yield {**owner, "obligors": held.obligors, "exposure": exposure}
