"""The workbook's layout: the one statement of it that the template, the command line, the
ribbon's write-back and `verify` all use.

Everything is found by a defined name, so users may insert rows, and add or rename sheets. A
table's name covers its header and its rows. Formats belong to whole columns, so that filling a
table needs values alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

from xl_ldp.estimation.inputs import MAX_RHO, MAX_THETA, METHODS
from xl_ldp.study import settings

FORMAT_VERSION = 1
LAST_ROW = 1_048_576
BPS = 10_000

COUNT, YEAR, FIGURE, FINE, SHARE = "#,##0", "0", "#,##0.00", "#,##0.0000", "0.0%"


class Place(NamedTuple):
    """The top left cell of a name, counted from 0."""

    sheet: str
    row: int
    column: int


class Column(NamedTuple):
    heading: str
    width: float
    number_format: str | None = None  # None for text


@dataclass(frozen=True)
class Table:
    name: str
    sheet: str
    columns: tuple[Column, ...]
    header_row: int = 4
    open_ended: bool = False  # more columns may follow

    @property
    def place(self) -> Place:
        return Place(self.sheet, self.header_row, 0)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]


SHEETS = {
    "Summary": "Long-run probability of default (PD) of low-default portfolios, after Tasche.",
    "Inputs": "One row for each portfolio and year, or for each grade and year. Count obligors at "
    "the start of the year.",
    "Settings": "Leave a value blank to use its default.",
    "Results": "The figures of the paper's appendices. The standard deviation is that of the mean "
    "of the runs.",
    "Grades": "Most prudent PDs pool a grade with all worse ones, and are then scaled on the odds "
    "to the headline PD.",
    "Charts": "With the given correlations. The points are listed on the sheet Chart data.",
    "Evidence": "How firm the headline PD is, and how little the data say about the correlations.",
    "Years": "The history as it was read, and each year's expected PD given all the data.",
    "Checks": "Figures marked live are recomputed here by plain formulas, without xl-ldp.",
    "Method": "The model, its assumptions and its limits.",
    "Record": "What was estimated, when and with what. The command xl-ldp verify repeats it.",
    "Runs": "Each Monte Carlo run's own value.",
    "Chart data": "The points behind the charts. PDs and rates are in basis points.",
}

_PORTFOLIO = Column("Portfolio", 28)
_FIGURE = (_PORTFOLIO, Column("Correlations", 13), Column("Figure", 27), Column("Unit", 6))

HISTORIES = Table(
    "ldp_histories",
    "Inputs",
    (
        Column("Portfolio", 34),
        Column("Grade", 14),
        Column("Year", 12, YEAR),
        Column("Obligors", 13, COUNT),
        Column("Defaults", 13, COUNT),
        Column("Warning", 52),
    ),
)
SUMMARY = Table(
    "ldp_summary",
    "Summary",
    (
        _PORTFOLIO,
        Column("Headline PD (bps)", 13, FIGURE),
        Column("PD with floor (bps)", 14, FIGURE),
        Column("Naive rate (bps)", 12, FIGURE),
        Column("Margin of conservatism (bps)", 14, FIGURE),
        Column("Equals the upper bound at", 15, SHARE),
        Column("Correlations used", 26),
        Column("Warnings", 62),
    ),
    header_row=11,
)
RESULTS = Table(
    "ldp_results",
    "Results",
    (
        *_FIGURE,
        Column("Exact", 12, "#,##0.000"),
        Column("Monte Carlo mean", 12, "#,##0.000"),
        Column("Standard deviation", 11, FINE),
        Column("Effective draws a run", 11, COUNT),
        Column("Note", 20),
    ),
)
RUNS = Table("ldp_run_values", "Runs", _FIGURE, open_ended=True)
RUN_COLUMN = Column("Run", 10, "#,##0.000")


def run_headings(runs: int) -> list[str]:
    return [f"{RUN_COLUMN.heading} {run + 1}" for run in range(runs)]


EVIDENCE = Table(
    "ldp_evidence",
    "Evidence",
    (
        _PORTFOLIO,
        Column("Evidence", 32),
        Column("Case", 42),
        Column("Unit", 6),
        Column("Value", 11, FIGURE),
        Column("From", 11, FIGURE),
        Column("To", 11, FIGURE),
        Column("Against the headline", 12, "+0.0%;-0.0%;0.0%"),
    ),
)
YEARS = Table(
    "ldp_years",
    "Years",
    (
        Column("Portfolio", 34),
        Column("Year", 10, YEAR),
        Column("Obligors", 13, COUNT),
        Column("Defaults", 13, COUNT),
        Column("Default rate (bps)", 14, FIGURE),
        Column("Point-in-time PD (bps)", 17, FIGURE),
    ),
)
GRADES = Table(
    "ldp_grades",
    "Grades",
    (
        _PORTFOLIO,
        Column("No.", 5, YEAR),
        Column("Grade", 13),
        Column("Obligor-years", 13, COUNT),
        Column("Defaults", 10, COUNT),
        Column("Observed rate (bps)", 11, FIGURE),
        Column("Most prudent PD (bps)", 13, FIGURE),
        Column("Scaled to the headline (bps)", 14, FIGURE),
        Column("With floor (bps)", 11, FIGURE),
        Column("Note", 50),
    ),
    header_row=22,
)
CHECKS = Table(
    "ldp_checks",
    "Checks",
    (
        _PORTFOLIO,
        Column("Check", 70),
        Column("Unit", 7),
        Column("Expected", 14, FINE),
        Column("Actual", 14, FINE),
        Column("Tolerance", 11, FINE),
        Column("Verdict", 9),
    ),
)
POINTS = Table(
    "ldp_points",
    "Chart data",
    (
        Column("Charts of", 28),
        Column("Year", 7, YEAR),
        Column("Point-in-time PD", 10, FIGURE),
        Column("Headline PD", 10, FIGURE),
        Column("Observed year", 10, YEAR),
        Column("Default rate", 10, FIGURE),
        Column("PD", 10, FIGURE),
        Column("Density (% per bp)", 10, "#,##0.000"),
        Column("Headline marker", 10, "#,##0.000"),
        Column("Level (%)", 8, FIGURE),
        Column("Upper bound", 10, FIGURE),
        Column("Constrained Bayesian", 12, FIGURE),
        Column("Conservative Bayesian", 13, FIGURE),
        Column("Grade no.", 7, YEAR),
        Column("Most prudent PD", 10, FIGURE),
        Column("Scaled PD", 10, FIGURE),
        Column("Grade with defaults", 9, YEAR),
        Column("Observed rate", 10, FIGURE),
    ),
)


@dataclass(frozen=True)
class Field:
    """One input cell on the Settings sheet."""

    key: str
    label: str
    help: str
    limits: tuple[float, float] | tuple[str, ...] | None = None  # None for free text
    whole: bool = False

    @property
    def name(self) -> str:
        return f"ldp_{self.key}"


LEVELS = tuple(
    Field(f"level_{i}", f"Confidence level {i}", "For an upper bound: 0.9 is 90%.", (0, 1))
    for i in range(1, settings.MAX_LEVELS + 1)
)
SETTINGS = (
    Field(
        "rho",
        "Asset correlation rho",
        "How much obligors default together. Basel uses 0.12 to 0.24 for corporates.",
        (0, MAX_RHO),
    ),
    Field(
        "theta",
        "Time correlation theta",
        "How much one year's economy resembles the last. 0 makes years independent.",
        (0, MAX_THETA),
    ),
    Field("u", "Cap u", "The highest PD that the Bayesian estimates allow: 0.1 is 10%.", (0, 1)),
    Field("floor", "PD floor (bps)", "The regulatory minimum. 0 for none.", (0, BPS - 1)),
    *LEVELS,
    Field(
        "method",
        "Form of the bounds",
        "The true binomial, or the paper's Poisson form (the default with the plain sampler).",
        METHODS,
    ),
    Field("by_grade", "By grade", "Yes estimates each grade on its own history.", ("yes", "no")),
    Field("grade_gamma", "Level for grades", "The confidence of the most prudent PDs.", (0, 1)),
    Field(
        "sampler",
        "Monte Carlo sampler",
        "Importance is far more precise. Plain replicates the paper, and takes minutes.",
        settings.SAMPLERS,
    ),
    Field(
        "runs",
        "Monte Carlo runs",
        "Independent runs, whose spread gives the standard deviation.",
        (settings.MIN_RUNS, settings.MAX_RUNS),
        whole=True,
    ),
    Field(
        "draws",
        "Draws in each run",
        "More are more precise, and slower. The plain sampler's default is 10,000.",
        (settings.MIN_DRAWS, settings.MAX_DRAWS),
        whole=True,
    ),
    Field("seed", "Seed", "The same seed gives the same figures.", (0, settings.MAX_SEED), True),
)
NOTES = (
    Field("source", "Data source", "Where the counts come from, and how they were cleaned."),
    Field("definition", "Default definition", "What counts as a default, and as an obligor."),
    Field("reasons", "Reasons for the assumptions", "Why rho, theta and u suit these portfolios."),
    Field("preparer", "Prepared by", "Name and date."),
    Field("reviewer", "Reviewed by", "Name and date."),
)

FORMAT_NAME, STATUS_NAME, CHOICE_NAME = "ldp_format", "ldp_status", "ldp_charted"
RECORD_ITEMS = ("Estimated at (UTC)", "Software", "Monte Carlo", "Digest of the inputs (SHA-256)")
RECORD = Table("ldp_record", "Record", (Column("Item", 32), Column("Value", 18)), header_row=6)
USED = Table(
    "ldp_used",
    "Record",
    tuple(
        Column(heading, 32 if heading == "Setting" else 18)
        for heading in ("Setting", "As entered", "Used", "Source", "Since then")
    ),
    header_row=RECORD.header_row + len(RECORD_ITEMS) + 2,
)
SNAPSHOT = Table("ldp_snapshot", "Record", (), header_row=USED.header_row + len(SETTINGS) + 3)

RESULT_TABLES = (SUMMARY, RESULTS, GRADES, EVIDENCE, YEARS, CHECKS, RUNS, POINTS)
OUTPUT_TABLES = (*RESULT_TABLES, USED, SNAPSHOT, RECORD)
REQUIRED_OUTPUTS = tuple(table.name for table in OUTPUT_TABLES if table is not GRADES)
INPUT_NAMES = (FORMAT_NAME, HISTORIES.name, *(field.name for field in (*SETTINGS, *NOTES)))
PLACES = {table.name: table.place for table in (HISTORIES, *OUTPUT_TABLES)}
