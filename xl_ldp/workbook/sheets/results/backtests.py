"""The sheet Back-tests."""

from collections.abc import Iterator

from xl_ldp.study import wording
from xl_ldp.study.results import PortfolioResult
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Column, Row, Table
from xl_ldp.workbook.sheets.output import PORTFOLIO, Blocks, bps, chance, sheet_of
from xl_ldp.workbook.styles import CHANCE, COUNT, FIGURE, YEAR, Page

TABLE = Table(
    "ldp_backtest_table",
    "Back-tests",
    {
        "portfolio": PORTFOLIO,
        "grade": Column("Grade", 24),
        "pd": Column("Assigned PD (bps)", 10, FIGURE),
        "result": Column("Result", 14),
        "obligors": Column("Obligor-years", 11, COUNT),
        "expected": Column("Expected defaults", 10, FIGURE),
        "defaults": Column("Defaults", 9, COUNT),
        "p_value": Column("p-value, whole history", 15, CHANCE),
        "level": Column("Rejected below", 10, CHANCE),
        "year": Column("Latest year", 8, YEAR),
        "latest_obligors": Column("Obligors then", 10, COUNT),
        "latest_defaults": Column("Defaults then", 10, COUNT),
        "jeffreys": Column("Jeffreys' p-value", 16, CHANCE),
    },
    about="A small p-value says that a PD is too low. Only the test over the whole history, with "
    "rho and theta, sets the verdict.",
)


def _rows(result: PortfolioResult) -> Iterator[Row]:
    for test in result.backtests:
        yield {
            "grade": test.grade or ("All: mean of the grades" if test.derived else "All"),
            "pd": bps(test.assigned_pd),
            "result": wording.outcome(test),
            "obligors": test.obligor_years,
            "expected": test.obligor_years * test.assigned_pd,
            "defaults": test.defaults,
            "p_value": chance(test.p_value),
            "level": test.level,
            "year": test.latest_year,
            "latest_obligors": test.latest_obligors,
            "latest_defaults": test.latest_defaults,
            "jeffreys": chance(test.jeffreys_p_value),
        }


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.mark(TABLE, ["result"], '={result}="rejected"', styles.BOLD | {"font_color": styles.AMBER})


SHEET = sheet_of(TABLE, _rows, _draw, optional=True)
