"""All that the reader has to say about obligor records alone."""

from xl_ldp.tables.kinds import guess, limit, remark

SHEETS_POOLED = guess(
    "sheets_pooled",
    "Sheets of records that may be portfolios were read as one.",
    'Read the sheets of records as one portfolio. To part them: columns.portfolio = "sheet name".',
)
REGISTER_TAKEN = guess(
    "register",
    "A second sheet was taken for the register of defaults.",
    "Took the sheet {subject!r} for a register of defaults. If it is none, list it under ignore.",
)
FORM = guess(
    "form",
    "The records may be rating events or snapshots.",
    "Took the rows for {rule}. Confirm it with --records {form}.",
)
FLAG_REVERSED = guess(
    "flag_reversed",
    "Most rows show a default, so the flag may be reversed.",
    "Most rows show a default under {subject!r}. Is it reversed?",
)
IDENTIFIERS_REUSED = guess(
    "identifiers_reused",
    "Each portfolio or agency seems to have its own obligors under the same identifiers.",
    "Identifiers are in several portfolios at once, so each portfolio's records were counted on "
    "their own. A default in one is no default in another.",
)
LEADING_ZEROS = guess(
    "leading_zeros",
    "Identifiers gain or lose their leading zeros from some date on.",
    "Under {subject!r}, identifiers take over from others that differ only in leading zeros: "
    '{pairs:,}. Each pair was taken for one obligor. If they are two: leading_zeros = "keep".',
)
DATES = guess(
    "dates",
    "The order of day and month, the origin of day numbers, or a placeholder is not certain.",
    "Read {subject!r} {how}.",
)
LABEL = guess(
    "label",
    "A rating was taken for a default, a withdrawal or an unrated obligor, but may be none.",
    "Took {labels} for {meaning}. {advice}.",
)
NO_DEFAULT = guess(
    "no_default",
    "The records show no default, and nothing says what would show one.",
    "Found no default: none of the ratings {labels} was taken for one. Name a default grade with "
    "--default-grade, or in a plan the register or the column that shows the defaults.{advice}",
)
GRADE_ORDER = guess(
    "order_of_ratings",
    "The order of the ratings is not evident, or one of them may be a code and no grade.",
    "Took the ratings {labels} for grades in that order, best first.{doubt} A plan can list them "
    "in another order under grades, or move one to default_grades, withdrawn or unrated.",
)
ENDS_EARLY = guess(
    "until",
    "The data end less than a month before a window does, so a whole year is lost.",
    "The data end on {last}, so the year to {end} is not counted. If its defaults are complete, "
    'give --until {end}, or until = "{end}" in a plan.',
)
LONG_SILENCE = guess(
    "long_silence",
    "A year or more has no record, so the last date may be a stray one.",
    "There is no record between {before} and {after}. {taken}. Give the last date for which "
    "defaults are known with --until.",
)

SPARSE_SNAPSHOTS = limit(
    "sparse_snapshots",
    "Snapshots less often than monthly, with no outcome or default date, may hide defaults.",
    "There is no snapshot in {missing} of {months} months, so an obligor that defaulted and then "
    "left or was cured may not show. Obligors that left: {left:,}, taken not to have defaulted. "
    "Add a default date, an outcome or a register, or accept this with a reason.",
)
SNAPSHOTS_STOP = limit(
    "snapshots_stop",
    "A portfolio's snapshots stop within a year that was counted.",
    "No obligor is left at the end of {years}. That year was counted in full, though the "
    "portfolio's snapshots may just stop. Check that its defaults are complete.",
)
OFF_DATE_COHORTS = limit(
    "snapshots_off_date",
    "Snapshots that stand for no month's end may have been meant to start a cohort.",
    "Rows that stand for no month's end start no cohort, and only their defaults count: {rows:,}. "
    "If they should start one, date them at the end of their month.",
)
BARE_YEARS = limit(
    "bare_years",
    "Snapshots with default dates have only a year, which may mean its start or its end.",
    "Took each row for the {side} of its year. Give full dates, or accept this with a reason.",
)
NO_SECOND_ROW = limit(
    "one_row_each",
    "No obligor has two rows, so no default can follow a rating.",
    "No obligor has two rows, so no default can follow a rating. Check that {subject!r} does not "
    "just number the rows.",
)
OUTCOME_IS_STATUS = limit(
    "outcome_in_default",
    "Every row with a default as its outcome is in default already.",
    "Every row with a default under {subject!r} is in default already, and so in no cohort. That "
    "column may be a status instead.",
)
FLAGS_UNMATCHED = limit(
    "default_flags_unmatched",
    "No value of a status or an outcome is among the plan's `default_flags`.",
    "No value under {subject!r} matches {entry}, so it shows no default. Correct that entry, or "
    "accept this with a reason.",
)
IDENTIFIERS_SHARED = limit(
    "identifiers_shared",
    "Under the plan's identifier, most obligors of a portfolio are in another one at once.",
    "Identifiers are in several portfolios at once, and each was taken for one obligor, as the "
    "plan says. To count each portfolio's records on their own, give {line}. Or accept this with a "
    "reason.",
)
DROPPED_DEFAULTS = limit(
    "dropped_defaults",
    "Rows that the plan drops show a default of an obligor in a cohort, which is not counted.",
    "Rows that the plan drops show defaults of obligors in a cohort, which are not counted: "
    "{count:,}, in {years}. Keep those rows, or accept this with a reason.",
)
REGISTER_UNMATCHED = limit(
    "register_unmatched",
    "The ratings mention fewer than half of the obligors in the register.",
    "The ratings never mention {absent:,} of the {all:,} obligors in the register. Check that both "
    "spell their identifiers alike, leading zeros included, or accept this with a reason.",
)

FACILITIES_MERGED = remark(
    "facilities_merged",
    "Several rows of a snapshot have the same obligor.",
    "Several rows for one obligor and date were taken for its facilities, and count once, with the "
    "worst grade. Rows merged: {rows:,}; obligors and dates whose ratings differ: {conflicts:,}.",
)
OFF_DATE_ROWS = remark(
    "rows_off_date",
    "Beside monthly snapshots there are others, of which only the defaults count.",
    "Rows that stand for no month's end start no cohort, and only their defaults count: {rows:,}.",
)
SNAPSHOTS_MISSING = remark(
    "snapshots_missing",
    "A year lacks the snapshots or the outcomes that it needs.",
    "Snapshots or their outcomes are missing for {years}, which is not counted.",
)
NOT_YET_OVER = remark(
    "year_not_over",
    "The data or the plan's `until` reach into a year that has not ended.",
    "The year to {end} is not over, so it is not counted.",
)
STILL_IN_DEFAULT = remark(
    "still_in_default",
    "A past default date keeps an obligor out of the pool.",
    "Rows with an earlier default date were taken to be still in default: {rows:,}. A cure needs "
    "a blank default date, or a status column.",
)
BLANK_FLAGS = remark(
    "blank_flags",
    "A column only marks the defaults, so a blank means none.",
    "A blank under {subject!r} was taken for no default.",
)
UNDATED_IN_REGISTER = remark(
    "register_undated",
    "Rows of the register have no default date.",
    "Rows of the register with no default date were taken for no default: {rows:,}.",
)
CHANGES_OF_PORTFOLIO = remark(
    "portfolio_changes",
    "Some obligors are in more than one portfolio over time.",
    "Obligors with more than one portfolio: {obligors:,}. Each counts, with its default, in its "
    "portfolio of the reference date{at_once}.",
)
EMPTY_PORTFOLIO = remark(
    "portfolio_without_cohort",
    "A portfolio of the records has no obligor in any cohort.",
    "The portfolio {subject!r} has no obligor in any cohort.",
)
