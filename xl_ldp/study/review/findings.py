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
BOOK_UNCHANGED = Kind(
    "book_unchanged",
    "review",
    "There is a new year, but the sheet Book is the same as last year's.",
    "There is a new year, but the sheet Book is the same as last year's, so the capital figures "
    "are not today's. Bring it up to date, or clear it.",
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
PORTFOLIO_REPLACED = Kind(
    "portfolio_replaced",
    "review",
    "A portfolio is new while one of last year's is missing, so it may be that one, renamed.",
    "This portfolio is new, while the data lack {missing}. If it was renamed, it has lost its "
    "earlier years, settings and margins: give it last year's name.",
)
POOL_JUMPED = Kind(
    "pool_jumped",
    "review",
    "The obligors of a new year, which is the subject, are at least twice or at most half those of "
    "the year before.",
    "The obligors go from {before:,} in {year} to {after:,} in {subject}. Check that the new data "
    "are complete, and are of the same portfolio.",
)
COHORT_INCOMPLETE = Kind(
    "cohort_incomplete",
    "review",
    "A short extract of events starts its first new year with fewer obligors than last year's "
    "report ended with.",
    "The events give {obligors:,} obligors in {subject}, where last year's report leads to "
    "{expected:,}. An extract misses those who were last rated before it starts. Give the events "
    "of the whole history, or say why these obligors are gone.",
)
SCOPE_CHANGED = Kind(
    "scope_changed",
    "review",
    "The kept years were counted under another `keep`, `drop` or meaning of a grade.",
    "The kept years were counted with {before}, and those from {subject} on with {after}. Give "
    "the whole history, or say why they are the same population.",
)
MONTH_UNKNOWN = Kind(
    "month_unknown",
    "review",
    "Counts are joined to cohorts from records that do not follow the calendar year.",
    "In {subject}, counts meet cohorts that start at the end of {month}. If the counts start in "
    "another month, defaults count twice or not at all. Check that, and say so.",
)
GRADES_MOVED = Kind(
    "grades_moved",
    "review",
    "From the kept years to the new ones, a grade of five obligors or more empties while another "
    "fills, or over half of the obligors are in other grades.",
    "The obligors by grade go from {before} in {year} to {after} in {subject}. If the scale has "
    "changed, match the grades with the plan's rename, or give the whole history.",
)
GRADES_LOST = Kind(
    "grades_lost",
    "review",
    "The kept years have grades and the new data have none, so totals are used.",
    "The new data have no grades, so last year's grades and their assigned PDs are dropped, for "
    "later reviews too. Give the new years by grade, or say why totals will do.",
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
    "The counts of {years} are kept from last year's report, since the new data {cause}.",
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
    "The new data have grades and the kept years have none, so totals are used.",
    "There are no PDs by grade, since the kept years have no grades. To get them, give all years "
    "by grade.",
)

# These stay with the kept years until they are accepted.
OF_THE_JOINING = {
    kind.code
    for kind in (
        *(PORTFOLIO_REPLACED, POOL_JUMPED, COHORT_INCOMPLETE),
        *(SCOPE_CHANGED, MONTH_UNKNOWN, GRADES_MOVED, GRADES_LOST),
    )
}
