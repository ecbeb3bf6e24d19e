"""What every sheet of inputs declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from xl_ldp.workbook.blocks import Table, Value
from xl_ldp.workbook.styles import Page

Grid = Sequence[Sequence[Value]]  # the header, then the rows
Grids = Mapping[Table, Grid]


@dataclass(eq=False)
class InputSheet:
    """Once it is listed in `inputs.SHEETS`, its tables are read by their defined names, drawn by
    the writer, and covered by the digest and by the check that results are up to date."""

    name: str
    about: str
    tables: tuple[Table, ...]
    draw: Callable[[Page, Grids], None]  # which also names each table's cells
    optional: bool = False  # only a workbook that has its tables has the sheet


def filled(grid: Grid) -> Grid:
    return [row for row in grid if any(value is not None for value in row)]
