"""What a study or a yearly review can find: each code, and when it is raised.

A finding's text stands with its rule. It gives the figures that raised it, and then the remedy.

A reviewer who sees a warning on every portfolio stops reading them. So what needs no action is
a remark, and leaves the verdict alone. ECB is the credit risk chapter of the ECB's guide to
internal models (July 2025), and GL is EBA/GL/2017/16, both by paragraph.
"""

from xl_ldp.tables.findings import Finding, Kind, Level

_ERRORS = {
    "not_estimated": "The portfolio's counts or entries have an error, or a figure cannot be "
    "computed.",
    "engines_disagree": "Monte Carlo and the exact figures disagree beyond sampling error.",
}
_FOR_REVIEW = {
    "short_history": "There are fewer than five observed years.",
    "no_downturn": "Neither 2008 nor 2009 is observed, so the financial crisis is missing (ECB "
    "236, 237).",
    "gap": "A year between the first and the last observed one has no obligors.",
    "headline_below_average": "The headline PD is not above the long-run average.",
    "cap_binds": "Without the cap u, the final PD would be over 10% higher.",
    "level_not_reached": "`level` is above its default, and the final PD is below the upper bound "
    "at that level.",
    "low_floor": "An entered floor is below the exposure class's, which would raise a final PD.",
    "adjusted_too_low": "Adjustments take the best estimate below both the long-run average and "
    "that of the last five years (GL 86).",
    "adjustment_is_zero": "A relative adjustment comes to 0, as it does where there are no "
    "defaults.",
    "large_entry": "A relative margin or adjustment is over 100%.",
    "rule_not_checked": "A figure that one of these rules needs cannot be computed. The subject is "
    "the rule's code.",
    "low_correlation": "Raising the given rho to 0.12 and theta to 0.3, where they are lower, "
    "would raise the final PD by over 10%.",
    "correlations_rejected": "The data reject the given correlations (twice the gain in "
    "log-likelihood is over 5.99), and the estimated ones give a higher final PD.",
    "correlations_not_estimated": "Estimated correlations were asked for, but could not be used.",
    "estimated_lower": "The estimated correlations give a lower final PD, although the data do not "
    "reject the given ones.",
    "expert_rejected": "The estimator is `expert`, and the back-test rejects even the expert's 95% "
    "quantile at 5%.",
    "expert_below_neutral": "The estimator is `expert`, and the neutral one would raise the final "
    "PD by over 10%.",
    "benchmark_needs_reason": "The portfolio has a benchmark, whose use needs a written reason (GL "
    "28, 34, 37).",
    "benchmark_rejected": "The portfolio has too many defaults for its mapping to the benchmark, "
    "at 5%.",
    "benchmark_guess": "The reader made a guess about the benchmark's data, or has a doubt about "
    "them.",
    "assigned_below_final": "The portfolio's assigned PD, entered or the mean of its grades', is "
    "under 90% of its final PD before the floor (ECB 234).",
    "assigned_rejected": "The back-test rejects an assigned PD: the portfolio's at 5%, or a "
    "grade's at 5% over the number of grades.",
    "assigned_extreme": "An assigned PD is too extreme for its back-test to be computed.",
    "grade_order": "The order of the grades is in doubt.",
    "book_grade_unplaced": "A grade that only today's book holds has no evident place in the "
    "order.",
    "grade_below_average": "A grade's final PD is below its own long-run average, and Jeffreys' "
    "test on its totals rejects it at 5%.",
    "grades_inverted": "A grade's final PD is above that of the next worse one (ECB 325).",
    # In a yearly review
    "restated": "A count differs from last year's report, in a year that both hold.",
    "previous_rejected": "The new years alone reject one of last year's final PDs.",
    "portfolio_missing": "The new data lack one of last year's portfolios, which is kept with its "
    "old years.",
    "register_unchanged": "The register of defaults is a second file, and the same as last year's.",
    "book_unchanged": "There is a new year, but the sheet Book is the same as last year's.",
    "release_changed": "Last year's inputs now give a final PD that differs by over one part in "
    "10,000.",
    "kept_guess": "Kept years rest on a guess of the reader that nobody confirmed.",
    "portfolio_replaced": "A portfolio is new while one of last year's is missing, so it may be "
    "that one, renamed.",
    "pool_jumped": "The obligors of a new year, which is the subject, are at least twice or at "
    "most half those of the year before.",
    "cohort_incomplete": "A short extract of events starts its first new year with fewer obligors "
    "than last year's report ended with.",
    "scope_changed": "The kept years were counted under another `keep`, `drop` or meaning of a "
    "grade.",
    "month_unknown": "Counts are joined to cohorts from records that do not follow the calendar "
    "year.",
    "grades_moved": "From the kept years to the new ones, a grade of five obligors or more empties "
    "while another fills, or over half of the obligors are in other grades.",
    "grades_lost": "The kept years have grades and the new data have none, so totals are used.",
}
_REMARKS = {
    "empty_years": "The first or last years have no obligors.",
    "cap_lowers": "With the correlations that are used, the cap u lowers a Bayesian estimate by "
    "over 1%.",
    "own_setting": "A portfolio's own setting beats one that was given for all.",
    "correlations_prudent": "The data reject the given correlations, but the estimated ones give "
    "no higher final PD.",
    "expert_differs": "The back-test rejects the 95% quantile of an expert whose prior is only "
    "evidence.",
    "assigned_untested": "By grade, a PD that is assigned to the whole portfolio is not "
    "back-tested.",
    "book_grade_left_out": "Each grade is estimated on its own, and one of today's book has no "
    "history.",
    "even_steps": "The curve of PDs by grade starts from even steps, for want of a reference.",
    "scale_unused": "There is a master scale, but the portfolio has no grade on it.",
    "grade_mean_differs": "The mean of the grades' final PDs, by obligor-years or by today's book, "
    "is over 10% from the portfolio's (ECB 245).",
    "shape_without_grades": "The shape is `assigned`, but the portfolio has no grades.",
    "prudent_pd_falls": "The shape is `most_prudent`, and a grade's is below a better grade's.",
    "prudent_pd_low": "The shape is `most_prudent`, and a grade's scaled PD is below its default "
    "rate.",
    "figures_missing": "Figures that do not enter the final PD cannot be computed.",
    "few_draws": "A Monte Carlo run has fewer than 100 effective draws.",
    "acceptance_unused": "An acceptance matches no finding of the level review.",
    # In a yearly review
    "grade_pds_changed": "The inputs of an earlier release's report now give a grade a final PD "
    "over 10% apart.",
    "portfolio_new": "Last year's report has no counts of this portfolio.",
    "years_kept": "Years that the new data lack are kept from last year's report.",
    "years_added": "The new data hold an earlier year that last year's report lacks.",
    "no_new_year": "The data end no later than last year's, so the review shows only corrections.",
    "nothing_to_compare": "There is no final PD of last year from which the change could be "
    "traced.",
    "grade_new": "Last year's report lacks a grade.",
    "grade_gone": "A grade of last year's report has no obligors any more.",
    "grades_left_out": "The new data have grades and the kept years have none, so totals are used.",
}
_LEVELS: dict[Level, dict[str, str]] = {"error": _ERRORS, "review": _FOR_REVIEW, "remark": _REMARKS}
KINDS = {
    code: Kind(code, level, meaning, "{text}")
    for level, meanings in _LEVELS.items()
    for code, meaning in meanings.items()
}


def flag(code: str, text: str, subject: str | None = None) -> Finding:
    return KINDS[code](subject, text=text)
