"""The sheet Portfolios: settings of one portfolio, which beat those of the workbook."""

from collections.abc import Iterator, Mapping

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.entries import OwnSettings
from xl_ldp.study.settings import PORTFOLIO_SETTINGS
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets import settings
from xl_ldp.workbook.input_sheets.fields import Field, as_cell, as_mapping
from xl_ldp.workbook.input_sheets.lists import PORTFOLIO, Line, ListSheet

FIELDS = [field for key in PORTFOLIO_SETTINGS for field in settings.SETTINGS if field.key == key]
SHEET = ListSheet(
    "ldp_portfolio_table",
    "Portfolios",
    "One row for each portfolio that needs settings of its own. A blank cell inherits from the "
    "sheet Settings.",
    PORTFOLIO,
    *FIELDS,
    Field("benchmark", "Benchmark", "From Benchmark data, another portfolio, or none.", width=22),
)


def read(line: Line) -> OwnSettings:
    typed = {f.key: line.values[f.key] for f in FIELDS if line.values[f.key] is not None}
    own = settings.read(typed, line.cells)
    values, places = {k: getattr(own, k) for k in typed}, {f.key: own.places[f.key] for f in FIELDS}
    return OwnSettings(line.text("portfolio"), line.cells, values, places, line.text("benchmark"))


def rows(given: object) -> Iterator[Row]:
    """For the `portfolios` of `run_study`."""
    for name, own in as_mapping(given, "portfolios", '{"Banks": {"rho": 0.24}}').items():
        chosen: Mapping[object, object] = as_mapping(own, f"portfolios[{name!r}]", '{"rho": 0.24}')
        for key in chosen.keys() - {*PORTFOLIO_SETTINGS, "benchmark"}:
            raise InputError(
                f"portfolios[{name!r}] has {key!r}, which is no setting of one portfolio. Choose "
                f"from {', '.join(PORTFOLIO_SETTINGS)} and benchmark."
            )
        cells = {f.key: as_cell(chosen.get(f.key), f.in_bps) for f in SHEET.fields[1:]}
        yield {"portfolio": str(name), **{k: v for k, v in cells.items() if v is not None}}
