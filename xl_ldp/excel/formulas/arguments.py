"""The arguments of the worksheet functions: how each is read, and its help."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from xl_ldp.estimation.glossary import MEANINGS
from xl_ldp.excel.formulas.declarations import Argument
from xl_ldp.study.settings import FLOORS
from xl_ldp.tables.history import History
from xl_ldp.tables.ranges import read_numbers, read_range, read_vectors
from xl_ldp.tables.sheet import Sheet


def _cells(sheet: Sheet, name: str) -> Sheet:
    return sheet


def _history(sheet: Sheet, name: str) -> History:
    return read_range(sheet)


def _pools(sheet: Sheet, name: str) -> Sequence[float]:
    if min(len(sheet.rows), len(sheet.rows[0])) > 1:
        return read_range(sheet).pool_sizes
    return read_vectors("year", n=sheet).values["n"]


def _word(sheet: Sheet, name: str) -> object:
    return sheet.at(0, 0)


def _number(sheet: Sheet, name: str, counts: bool = False) -> float:
    if type(value := sheet.at(0, 0)) is float:
        return value
    return read_numbers(sheet, [sheet.cell(0, 0)], name, counts)[0]


def _count(sheet: Sheet, name: str) -> float:
    return _number(sheet, name, counts=True)


def _argument(read: Callable[[Sheet, str], object], help: str, not_beside: str = "") -> Argument:
    takes: Literal["range", "number", "word"] = "range"
    if read in (_number, _count, _word):
        takes = "word" if read is _word else "number"
    return Argument(read, help.format_map(MEANINGS), takes, not_beside)


_HISTORY = "The history: columns or rows of (n, k) or (year, n, k), or a table with headings."
_BY_YEAR = "Or a table of obligors with a row for each grade and a column for each year."

Range = Annotated[History, _argument(_history, _HISTORY)]
YearlyObligors = Annotated[Sheet, _argument(_cells, "{yearly_obligors}")]
Pools = Annotated[Sequence[float], _argument(_pools, "{yearly_obligors} Or a whole history.")]
YearlyDefaults = Annotated[Sheet, _argument(_cells, "{yearly_defaults}")]
Obligors = Annotated[float, _argument(_count, "{obligors}")]
Exposed = Annotated[float, _argument(_count, "{exposed}")]
Defaults = Annotated[float, _argument(_count, "{defaults}")]

Gamma = Annotated[float, _argument(_number, "{gamma}")]
Rho = Annotated[float, _argument(_number, "{rho}")]
Theta = Annotated[float, _argument(_number, "{theta}")]
HeldRho = Annotated[float | None, _argument(_number, "{rho} If omitted: estimated.")]
HeldTheta = Annotated[float | None, _argument(_number, "{theta} If omitted: estimated.")]
Cap = Annotated[float, _argument(_number, "{u}")]
Median = Annotated[float, _argument(_number, "{median}")]
Upper = Annotated[float, _argument(_number, "{upper}")]
Form = Annotated[str, _argument(_word, "{form}")]
Probability = Annotated[float, _argument(_number, "{probability}")]
Profiled = Annotated[str, _argument(_word, "{profiled}")]

CohortSize = Annotated[float, _argument(_count, "{cohort_size}")]
CohortDefaults = Annotated[float, _argument(_count, "{cohort_defaults}")]
CohortYears = Annotated[float, _argument(_count, "{cohort_years}")]
PrudentObligors = Annotated[Sheet, _argument(_cells, "{prudent_obligors} " + _BY_YEAR)]
TotalObligors = Annotated[Sheet, _argument(_cells, "{grade_obligors} " + _BY_YEAR)]
TableDefaults = Annotated[Sheet, _argument(_cells, "{table_defaults}")]
GradeObligors = Annotated[Sheet, _argument(_cells, "{grade_obligors}")]
GradeDefaults = Annotated[Sheet | None, _argument(_cells, "{grade_defaults}")]
PlacingDefaults = Annotated[Sheet | None, _argument(_cells, "{grade_defaults} {placing}")]
GradePDs = Annotated[Sheet, _argument(_cells, "{grade_pds}")]
ImpliedPDs = Annotated[Sheet | None, _argument(_cells, "{grade_pds} Give either these or k.")]
Reference = Annotated[Sheet | None, _argument(_cells, "{reference}")]
CurveTarget = Annotated[
    float | None,
    _argument(_number, "{target} If omitted: the pooled rate, with half a default if none."),
]
AllDefaults = Annotated[float, _argument(_count, "{all_defaults}")]
ExpectedDefaults = Annotated[float, _argument(_number, "{expected_defaults}")]
PortfolioPD = Annotated[float, _argument(_number, "{portfolio_pd}")]
Target = Annotated[float | None, _argument(_number, "{target} If omitted: not scaled.")]
AccuracyRatio = Annotated[float, _argument(_number, "{accuracy_ratio}")]
Scaling = Annotated[str, _argument(_word, "{scaling}")]

AssignedPD = Annotated[float, _argument(_number, "{pd}")]
TestedPD = Annotated[float, _argument(_number, "{pd}", not_beside="n")]
AnyPD = Annotated[float, _argument(_number, "{any_pd}")]
FlooredPD = Annotated[float, _argument(_number, "{floored_pd}")]
Lgd = Annotated[float, _argument(_number, "{lgd}")]
Maturity = Annotated[float, _argument(_number, "{maturity}")]
Financial = Annotated[bool, _argument(_word, "{financial}")]
ExposureClass = Annotated[str, _argument(_word, f"Sets the floor. One of {', '.join(FLOORS)}.")]
Cumulative = Annotated[bool, _argument(_word, "{cumulative}")]
FailedCell = Argument(_cells, "A cell whose LDP formula shows an error.")
