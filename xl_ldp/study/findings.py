"""What a study can find. A text gives the figures that raised it, and then the remedy.

A reviewer who sees a warning on every portfolio stops reading them. So what needs no action is
a remark, and leaves the verdict alone. ECB is the credit risk chapter of the ECB's guide to
internal models (July 2025), and GL is EBA/GL/2017/16, both by paragraph.
"""

from xl_ldp.tables.findings import Kind

# Errors

NOT_ESTIMATED = Kind(
    "not_estimated",
    "error",
    "The portfolio's counts or entries have an error, or a figure cannot be computed.",
    "{error}",
)
ENGINES_DISAGREE = Kind(
    "engines_disagree",
    "error",
    "Monte Carlo and the exact figures disagree beyond sampling error.",
    "Monte Carlo and the exact engine disagree beyond sampling error: {figures}. {remedy}, and "
    "report it if they still disagree.",
)

# The history

SHORT_HISTORY = Kind(
    "short_history",
    "review",
    "There are fewer than five observed years.",
    "The history has only {years}, shorter than the five years that the IRB approach asks for. "
    "Add years if you can.",
)
NO_DOWNTURN = Kind(
    "no_downturn",
    "review",
    "Neither 2008 nor 2009 is observed, so the financial crisis is missing (ECB 236, 237).",
    "The history from {first} on lacks the crisis of 2008 and 2009, so its long-run average "
    "of {average} may reflect good years only. Add those years, or enter an adjustment and say "
    "why it is enough, or say which of these years were a downturn.",
)
GAP = Kind(
    "gap",
    "review",
    "A year between the first and the last observed one has no obligors.",
    "No obligors in {years}: treated as a gap, in which nothing is observed. The PD rests on the "
    "other {observed}, and is too low if bad years are missing. Add the counts, or say why the "
    "gap hides no defaults.",
)
EMPTY_YEARS = Kind(
    "empty_years",
    "remark",
    "The first or last years have no obligors.",
    "No obligors in {years}: treated as a gap, in which nothing is observed.",
)

# The final PD and its settings

HEADLINE_BELOW_AVERAGE = Kind(
    "headline_below_average",
    "review",
    "The headline PD is not above the long-run average.",
    "The headline PD, {headline}, is not above the long-run average, {average}, so margin C rests "
    "on that average's standard deviation alone. Look for a single crisis, a changing pool or a "
    "low cap u, and consider a higher level or a margin of your own.",
)
CAP_BINDS = Kind(
    "cap_binds",
    "review",
    "Without the cap u, the final PD would be over 10% higher.",
    "Without the cap u = {u:g}, the final PD would be {uncapped}. Raise u, or say why the PD "
    "cannot exceed {cap}.",
)
CAP_LOWERS = Kind(
    "cap_lowers",
    "remark",
    "With the correlations that are used, the cap u lowers a Bayesian estimate by over 1%.",
    "With {correlations} correlations, the cap u = {u:g} lowers {estimates}.",
)
LEVEL_NOT_REACHED = Kind(
    "level_not_reached",
    "review",
    "`level` is above its default, and the final PD is below the upper bound at that level.",
    "The level is set to {level}, but the final PD of {final} is below the upper bound at that "
    "level, {bound}{reached}. Choose the estimator 'bound' to reach it, or say why the lower PD "
    "is enough.",
)
LOW_FLOOR = Kind(
    "low_floor",
    "review",
    "An entered floor is below the exposure class's, which would raise a final PD.",
    "The entered floor of {floor} is below the {usual} of the class {exposure_class}, which would "
    "raise {raised}. Leave the floor blank, choose the right class, or name the rule that allows "
    "the lower floor.",
)
ADJUSTED_TOO_LOW = Kind(
    "adjusted_too_low",
    "review",
    "Adjustments take the best estimate below both the long-run average and that of the last "
    "five years (GL 86).",
    "Adjustments take the best estimate to {best}, below both the long-run average and the last "
    "five years' {recent}. Reduce them, or have the validator accept their reasons.",
)
ADJUSTMENT_IS_ZERO = Kind(
    "adjustment_is_zero",
    "review",
    "A relative adjustment comes to 0, as it does where there are no defaults.",
    "A relative adjustment comes to 0, as a share of the long-run average of {average}. Give its "
    "size in basis points.",
)
LARGE_ENTRY = Kind(
    "large_entry",
    "review",
    "A relative margin or adjustment is over 100%.",
    "A relative entry is {share} of its base. If you meant {size:g}%, give {fraction:g}.",
)
OWN_SETTING = Kind(
    "own_setting",
    "remark",
    "A portfolio's own setting beats one that was given for all.",
    "Its own setting of {name}, {own}, is used instead of the {shared} that was given for all "
    "portfolios.",
)
RULE_NOT_CHECKED = Kind(
    "rule_not_checked",
    "review",
    "A figure that one of these rules needs cannot be computed. The subject is the rule's code.",
    "The rule {subject} could not be checked. {error} Check it by other means, and say how.",
)

# Correlations

LOW_CORRELATION = Kind(
    "low_correlation",
    "review",
    "Raising the given rho to 0.12 and theta to 0.3, where they are lower, would raise the final "
    "PD by over 10%.",
    "The given correlations ({given}) are low. With {usual}, the final PD would be {higher}, not "
    "{final}. Basel's rho is at least 12% for these classes. Raise them, or say why these "
    "obligors default together less.",
)
_REJECTION = (
    "The data reject the given correlations ({given}): the likelihood-ratio statistic is "
    "{ratio:.2f}, above {limit}. The estimated ones ({estimated}) would give a final PD of "
    "{as_estimated}, not {as_given}."
)
CORRELATIONS_REJECTED = Kind(
    "correlations_rejected",
    "review",
    "The data reject the given correlations (twice the gain in log-likelihood is over 5.99), and "
    "the estimated ones give a higher final PD.",
    _REJECTION + " Revise rho and theta, or use the estimated ones.",
)
CORRELATIONS_PRUDENT = Kind(
    "correlations_prudent",
    "remark",
    "The data reject the given correlations, but the estimated ones give no higher final PD.",
    _REJECTION + " The given ones err on the prudent side, and are kept.",
)
CORRELATIONS_NOT_ESTIMATED = Kind(
    "correlations_not_estimated",
    "review",
    "Estimated correlations were asked for, but could not be used.",
    "Estimated correlations were asked for, but rho {why}, so the given ones were used. Set "
    "correlations to 'given', and justify them.",
)
ESTIMATED_LOWER = Kind(
    "estimated_lower",
    "review",
    "The estimated correlations give a lower final PD, although the data do not reject the given "
    "ones.",
    "The estimated correlations give a final PD of {as_estimated}, below the {as_given} of the "
    "given ones, which the data do not reject. Use the given ones, or justify the lower PD.",
)

# The expert's prior

_CONTRADICTION = (
    "The data contradict the expert: the back-test over the whole history rejects even the 95% "
    "quantile, {upper} ({p_value})."
)
EXPERT_REJECTED = Kind(
    "expert_rejected",
    "review",
    "The estimator is `expert`, and the back-test rejects even the expert's 95% quantile at 5%.",
    _CONTRADICTION + " Revise the expert's figures, or choose another estimator.",
)
EXPERT_DIFFERS = Kind(
    "expert_differs",
    "remark",
    "The back-test rejects the 95% quantile of an expert whose prior is only evidence.",
    _CONTRADICTION + " The expert's prior is only evidence here.",
)
EXPERT_BELOW_NEUTRAL = Kind(
    "expert_below_neutral",
    "review",
    "The estimator is `expert`, and the neutral one would raise the final PD by over 10%.",
    "The expert's prior gives a final PD of {final}, where the data alone, by the neutral "
    "estimator, give {neutral}. Choose that estimator, or say what evidence the expert's figures "
    "rest on.",
)

# The benchmark

BENCHMARK_NEEDS_REASON = Kind(
    "benchmark_needs_reason",
    "review",
    "The portfolio has a benchmark, whose use needs a written reason (GL 28, 34, 37).",
    "With the benchmark {benchmark} the final PD is {final}, and without it {without}. Say why the "
    "two are comparable in scope, definition of default, risk characteristics, economic conditions "
    "and lending standards, and what the mapping rests on. Enter a margin A for what remains.",
)
BENCHMARK_REJECTED = Kind(
    "benchmark_rejected",
    "review",
    "The portfolio has too many defaults for its mapping to the benchmark, at 5%.",
    "The portfolio has {defaults}, where the benchmark {benchmark} expects {expected:,.2f} "
    "({p_value}). Map its grades to worse ones, choose another benchmark, or do without.",
)
BENCHMARK_GUESS = Kind(
    "benchmark_guess",
    "review",
    "The reader made a guess about the benchmark's data, or has a doubt about them.",
    "In reading the benchmark {benchmark}: {guess} Settle that in the benchmark's plan, or check "
    "the sheet Benchmark data and accept this.",
)

# Assigned PDs

ASSIGNED_BELOW_FINAL = Kind(
    "assigned_below_final",
    "review",
    "The portfolio's assigned PD, entered or the mean of its grades', is under 90% of its final "
    "PD before the floor (ECB 234).",
    "{assigned} is only {share} of the final PD{unfloored} of {final}. A back-test on few defaults "
    "seldom shows that. Raise it, or say why the lower PD is prudent enough.",
)
ASSIGNED_REJECTED = Kind(
    "assigned_rejected",
    "review",
    "The back-test rejects an assigned PD: the portfolio's at 5%, or a grade's at 5% over the "
    "number of grades.",
    "{assigned} is rejected by {defaults} in {obligor_years:,} obligor-years ({p_value}, against "
    "{level:.2%}). Raise it.",
)
ASSIGNED_EXTREME = Kind(
    "assigned_extreme",
    "review",
    "An assigned PD is too extreme for its back-test to be computed.",
    "{assigned} is too extreme for its back-test to be computed. Check it.",
)
ASSIGNED_UNTESTED = Kind(
    "assigned_untested",
    "remark",
    "By grade, a PD that is assigned to the whole portfolio is not back-tested.",
    "By grade, the PD assigned to the whole portfolio is not back-tested.",
)

# Grades

GRADE_ORDER = Kind(
    "grade_order",
    "review",
    "The order of the grades is in doubt.",
    "{doubt} {remedy}",
)
BOOK_GRADE_UNPLACED = Kind(
    "book_grade_unplaced",
    "review",
    "A grade that only today's book holds has no evident place in the order.",
    "Only today's book holds the grade {subject!r}, and its place in the order is not evident, so "
    "it takes the PDs of the worst grade. List it in a master scale, or in the plan's grades.",
)
BOOK_GRADE_LEFT_OUT = Kind(
    "book_grade_left_out",
    "remark",
    "Each grade is estimated on its own, and one of today's book has no history.",
    "Only today's book holds grade {grades}, which therefore has no PD and is in no capital "
    "figure. Turn by-grade off to give it one.",
)
GRADE_BELOW_AVERAGE = Kind(
    "grade_below_average",
    "review",
    "A grade's final PD is below its own long-run average, and Jeffreys' test on its totals "
    "rejects it at 5%.",
    "Grade {subject} has a final PD of {final}, below its own long-run average of {average}, and "
    "Jeffreys' test rejects it ({p_value}). Merge grades, choose another shape, or estimate by "
    "grade.",
)
GRADES_INVERTED = Kind(
    "grades_inverted",
    "review",
    "A grade's final PD is above that of the next worse one (ECB 325).",
    "Grade {subject} has a final PD of {final}, above the {lower} of the worse grade {worse}. "
    "{remedy}, or say why these PDs may stand.",
)
EVEN_STEPS = Kind(
    "even_steps",
    "remark",
    "The curve of PDs by grade starts from even steps, for want of a reference.",
    "The curve starts from even steps between the grades, since they are no agency's and have no "
    "assigned PDs that rise. A master scale with PDs would do better.",
)
SCALE_UNUSED = Kind(
    "scale_unused",
    "remark",
    "There is a master scale, but the portfolio has no grade on it.",
    "None of its grades is on the master scale, which therefore does not hold for it.",
)
GRADE_MEAN_DIFFERS = Kind(
    "grade_mean_differs",
    "remark",
    "The mean of the grades' final PDs, by obligor-years or by today's book, is "
    "over 10% from the portfolio's (ECB 245).",
    "The grades' final PDs average {mean} over all years and {latest} for the obligors of {year}, "
    "while the portfolio's is {final}. {causes}",
)
SHAPE_WITHOUT_GRADES = Kind(
    "shape_without_grades",
    "remark",
    "The shape is `assigned`, but the portfolio has no grades.",
    "The shape 'assigned' has no effect without grades, so it sets no least final PD.",
)
PRUDENT_PD_FALLS = Kind(
    "prudent_pd_falls",
    "remark",
    "The shape is `most_prudent`, and a grade's is below a better grade's.",
    "The most prudent PD of grade {grades} is below a better grade's. The shape 'data' may fit "
    "better.",
)
PRUDENT_PD_LOW = Kind(
    "prudent_pd_low",
    "remark",
    "The shape is `most_prudent`, and a grade's scaled PD is below its default rate.",
    "The scaled PD of grade {grades} is below its observed default rate. The shape 'data' may fit "
    "better.",
)

# The report

FIGURES_MISSING = Kind(
    "figures_missing",
    "remark",
    "Figures that do not enter the final PD cannot be computed.",
    "{what} missing. {error}",
)
FEW_DRAWS = Kind(
    "few_draws",
    "remark",
    "A Monte Carlo run has fewer than 100 effective draws.",
    "The effective sample size is as low as {size:.1f} a run, too small to trust the Monte Carlo "
    "mean or its standard deviation: {figures}. {remedy}.",
)
ACCEPTANCE_UNUSED = Kind(
    "acceptance_unused",
    "remark",
    "An acceptance matches no finding of the level review.",
    "The acceptance of {what} matches no finding that needs one. Correct it, or delete it on the "
    "sheet Findings.",
)
