"""What the reader may have to say of counts alone."""

from xl_ldp.tables.kinds import guess, limit, remark

TITLE = guess(
    "title",
    "A title or note speaks of amounts, or of other periods than a year.",
    "Took the figures for yearly counts, although the table says {text!r:.120}.",
)
PERIODS = guess(
    "periods",
    "The labels of the years may stand for other periods, or for forecasts.",
    "Took {how}.",
)
UNDATED_TOTAL = guess(
    "undated_total",
    "A row without a year or a label equals a sum of others.",
    "Left out the row in {place}, which has no year, as a total.",
)
ONE_HISTORY = guess(
    "one_history",
    "Tables or sheets with different names were joined.",
    "Took {tables} for {parts} of one history.",
)
UNHEADED = guess(
    "unheaded_labels",
    "Labels without a heading were taken for grades, or for portfolios.",
    "Took {labels} for {role}.",
)
DOUBTFUL_GRADE = guess(
    "doubtful_grade",
    "A label was taken for a grade, but may be a sum, those in default, or off the scale.",
    "Took {subject!r} for a grade{doubt}.",
)
GRADE_LEFT_OUT = guess(
    "grade_left_out",
    "A row was left out as a sum or a part of others, but may be a grade.",
    "Left out {what}.",
)
ALL_DEFAULT = guess(
    "all_default",
    "All obligors of a grade default, so they were taken to be in default already.",
    "Left out {subject!r}, whose obligors all default, as being in default already.",
)
BLANK_RANGES = guess(
    "blank_ranges",
    "Ranges of PDs have blank counts.",
    "Took the PD ranges with blank counts for empty.",
)
BEYOND_THE_PLAN = limit(
    "beyond_the_plan",
    "A doubt that a plan cannot put, as where one label has two meanings in two portfolios.",
    "{text}",
)
ALREADY_IN_DEFAULT = remark(
    "already_in_default",
    "The row of those in default was left out.",
    "Left out the row {subject!r}: obligors who are already in default at the start of a year are "
    "not in the pool.",
)
WITHDRAWN = remark(
    "already_withdrawn",
    "A row that the plan lists as withdrawn was left out.",
    "Left out the row {subject!r}: obligors whose rating was withdrawn before the start of a year "
    "are not in the pool.",
)
WRONG_TOTAL = remark(
    "wrong_total",
    "A total is not the sum of its rows.",
    "The total in {place} says {says}, but its rows add up to {n:,} and {k:,}. The rows were used; "
    "check that none is missing.",
)
PERIODS_AS_NAMED = remark(
    "years_as_named",
    "The plan names the years, though their labels suggest other periods or forecasts.",
    "The plan settles which are the years, so the reader took {how}.",
)
