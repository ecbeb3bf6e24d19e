"""The workbook's format version."""

from collections.abc import Iterable, Mapping

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.names import Named

FORMAT_VERSION = 4
FIRST_FORMAT_WITH_A_PLAN, FIRST_FORMAT_WITH_A_SCALE = 3, 4
FORMAT_NAME = "ldp_format"
RECORD_NAME = "ldp_record"  # which every format has, with these two among its rows
TIME, DIGEST = "Estimated at (UTC)", "Digest of the inputs (SHA-256)"


def _names(*keys: str) -> tuple[str, ...]:
    return tuple(f"ldp_{key}" for key in keys)


_INPUTS_OF_1 = _names(
    *("histories", "rho", "theta", "u", "floor", *(f"level_{i}" for i in range(1, 7))),
    *("method", "by_grade", "grade_gamma", "sampler", "runs", "draws", "seed"),
    *("source", "definition", "reasons", "preparer", "reviewer"),
)
_INPUTS_OF_2 = _INPUTS_OF_1 + _names(
    *("exposure_class", "estimator", "level", "correlations", "grade_shape", "lgd", "maturity"),
    *("expert_median", "expert_upper"),
    *("portfolio_table", "margin_table", "assigned_table", "reading_table"),
)
_INPUTS_OF_3 = _INPUTS_OF_2 + _names(
    "columns_table", "labels_table", "entries_table", "account_table"
)
_RESULTS = _names("results", "grades", "evidence", "years", "checks", "run_values", "points")

# The names that earlier formats have. Every later input is blank in such a workbook.
INPUTS_OF_FORMAT = {1: _INPUTS_OF_1, 2: _INPUTS_OF_2, 3: _INPUTS_OF_3}
OUTPUTS_OF_FORMAT = {
    1: _names("summary") + _RESULTS,
    2: _names("summary_table", "calibration_table", "backtest_table", "applied_table") + _RESULTS,
}
OUTPUTS_OF_FORMAT[3] = OUTPUTS_OF_FORMAT[2] + _names("change_table", "facts_table", "used")
TABLES_OF_FORMAT_2 = _INPUTS_OF_2 + _names(
    "reconciliation_table", "reference_dates_table", "records_table"
)


def format_of(names: Mapping[str, Named]) -> int:
    if FORMAT_NAME not in names:
        raise InputError(
            "This is not an xl-ldp workbook. Start from a new one, and import the data."
        )
    version = names[FORMAT_NAME].sheet.at(0, 0)
    for known in range(1, FORMAT_VERSION + 1):
        if version == known:
            return known
    raise InputError(
        f"The workbook has format version {as_label(version) or 'blank'}, and this xl-ldp reads "
        f"up to version {FORMAT_VERSION}. Install the newer xl-ldp that made it."
    )


def require_names(names: Mapping[str, Named], needed: Iterable[str]) -> None:
    for name in needed:
        if name not in names:
            raise InputError(
                f"The cells named {name} have been deleted. Undo that, or copy your inputs into "
                "a new workbook."
            )
