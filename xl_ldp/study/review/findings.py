"""What a yearly review can find."""

from xl_ldp.tables.findings import Kind

RESTATED = Kind(
    "restated",
    "review",
    "A count differs from last year's report, in a year that both hold.",
    "Counts differ from last year's report, as obligors/defaults: {changes}. The sheet Change "
    "lists each. If that is a correction, give its reason. If the new data are incomplete there, "
    "keep the old counts with --first-year {first_year} (in a plan: first_year = {first_year}).",
)
PREVIOUS_REJECTED = Kind(
    "previous_rejected",
    "review",
    "The new years alone reject one of last year's final PDs.",
    "Last year's final PD of {owner}, {pd}, is rejected by {defaults} in {obligor_years:,} "
    "obligor-years of {years} ({p_value}, against {level:.2%}). Find the cause, and see whether "
    "this year's final PD covers it.",
)
PORTFOLIO_MISSING = Kind(
    "portfolio_missing",
    "review",
    "The new data lack one of last year's portfolios, which is kept with its old years.",
    "The new data lack this portfolio, so it is kept with its counts of {years}. Check that the "
    "data are complete, and that they spell its name the same.",
)
REGISTER_UNCHANGED = Kind(
    "register_unchanged",
    "review",
    "The register of defaults is a second file, and the same as last year's.",
    "The register of defaults, {file}, is the very file of last year, so it shows no default "
    "since then. Bring it up to date, or state that there was none.",
)
RELEASE_CHANGED = Kind(
    "release_changed",
    "review",
    "Last year's inputs now give a final PD that differs by over one part in 10,000.",
    "Last year's report has a final PD of {reported}, but this release of xl-ldp gives "
    "{recomputed} for the same inputs. Run xl-ldp verify on that report, and document the cause.",
)
KEPT_GUESS = Kind(
    "kept_guess",
    "review",
    "Kept years rest on a guess of the reader that nobody confirmed.",
    "The kept years rest on a guess that was never confirmed. Check it, and say so. It was: "
    "{guess}",
)
GRADE_PDS_CHANGED = Kind(
    "grade_pds_changed",
    "remark",
    "The inputs of an earlier release's report now give a grade a final PD over 10% apart.",
    "From the same inputs, today's method gives final PDs that differ by over 10% from those that "
    "the earlier release reported: {grades}.",
)
PORTFOLIO_NEW = Kind(
    "portfolio_new",
    "remark",
    "Last year's report has no counts of this portfolio.",
    "Last year's report has no counts of this portfolio, so there is nothing to compare.",
)
YEARS_KEPT = Kind(
    "years_kept",
    "remark",
    "Years that the new data lack are kept from last year's report.",
    "The counts of {years} are kept from last year's report, since the new data lack them.",
)
YEARS_ADDED = Kind(
    "years_added",
    "remark",
    "The new data hold an earlier year that last year's report lacks.",
    "Last year's report has no counts of {years}. They count among the restated ones.",
)
NO_NEW_YEAR = Kind(
    "no_new_year",
    "remark",
    "The data end no later than last year's, so the review shows only corrections.",
    "There is no year after {year}, the last of last year's report, so nothing is back-tested.",
)
NOTHING_TO_COMPARE = Kind(
    "nothing_to_compare",
    "remark",
    "There is no final PD of last year from which the change could be traced.",
    "Last year's entries are carried over, but there is nothing to compare: {cause}",
)
GRADE_NEW = Kind(
    "grade_new",
    "remark",
    "Last year's report lacks a grade.",
    "New since last year's report: {grades}.",
)
GRADE_GONE = Kind(
    "grade_gone",
    "remark",
    "A grade of last year's report has no obligors any more.",
    "Without obligors in {year}, unlike in last year's report: {grades}.",
)
GRADES_LEFT_OUT = Kind(
    "grades_left_out",
    "remark",
    "Only the kept years, or only the new data, have grades, so totals are used.",
    "There are no PDs by grade, since {lacking} have no grades. To get them, give all years by "
    "grade.",
)
