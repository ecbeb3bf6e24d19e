"""What every sheet of output declares, and what it is filled from."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.workbook.blocks import Block, Place, Row, Table
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.styles import Page


@dataclass(frozen=True)
class Report:
    """An empty template's results have no portfolios."""

    inputs: Inputs
    results: Results
    moved: Mapping[str, Place] = field(default_factory=dict)  # where tables now stand, by name

    def place(self, table: Table) -> Place:
        return self.moved.get(table.name, table.place)

    def cells(self, table: Table, key: str, first: int, last: int | None = None) -> str:
        """A reference for formulas to rows of one column. The header is row 0."""
        return reference(self.place(table), table.position(key), first, last)


def reference(place: Place, column: int, first: int, last: int | None = None) -> str:
    ends = [place.address(row, column) for row in (first, last) if row is not None]
    plain = place.sheet.isascii() and place.sheet.isalpha() and len(place.sheet) > 2
    title = place.sheet if plain else "'" + place.sheet.replace("'", "''") + "'"
    return f"{title}!{':'.join(ends)}"


Fill = Callable[[Report], Block]
Blocks = Mapping[Table, Block]


@dataclass(frozen=True)
class OutputSheet:
    name: str
    about: str
    tables: Mapping[Table, Fill] = field(default_factory=dict)
    draw: Callable[[Page, Blocks], None] | None = None
    status: bool = True  # whether it says that results are out of date
    optional: bool = False  # left out of a report that has no rows for it


def by_portfolio(
    table: Table, rows: Callable[[PortfolioResult], Iterable[Row]]
) -> dict[Table, Fill]:
    """A table that lists each portfolio's rows under its name."""

    def fill(report: Report) -> Block:
        return table.block(
            {"portfolio": result.history.name, **row}
            for result in report.results.portfolios
            for row in rows(result)
        )

    return {table: fill}
