"""The method in words, for the sheet Record and for the PDF."""

from xl_ldp.study.capital import INDICATION

TOPICS = {
    "Purpose": (
        "To estimate the long-run one-year PD of a portfolio that has few or no defaults, and to "
        "split it into a best estimate and margins. The inputs are yearly counts of obligors and "
        "of defaults. The steps follow EBA/GL/2017/16, whose paragraphs are named as GL. This "
        "report supports those rules, and does not certify compliance with them."
    ),
    "The chain": (
        "The long-run average is the mean of the yearly default rates, without gaps (GL 81, 84). "
        "Adding the user's adjustments gives the best estimate, which is at least 0 (GL 38, 85). "
        "Where there is no default, half a one moves from margin C into the best estimate. "
        "Margins A, for data and method, and B, for changes in the business, are the user's (GL "
        "36, 37). Margin C, for estimation error (GL 43), is the headline PD less the long-run "
        "average, or, if larger, that average's standard deviation under the model times the "
        "normal quantile of the level. The final PD is the best estimate plus the three margins, "
        "at least the floor and at most 100% (GL 45 to 47)."
    ),
    "With a benchmark": (
        "The best estimate is the benchmark's PD at the mapped grades, times a ratio. That is the "
        "posterior mean, given the own defaults and those expected in the same years, under the "
        "prior 0.9 Gamma(3, 3) + 0.1 Gamma(1, 0.2). Margin C covers the errors of the ratio and of "
        "the benchmark at the level, and reaches at least the own long-run average. The grades' "
        "curve has the benchmark's steps, and the headline PD is only evidence."
    ),
    "Verdict": (
        "Fail: a check fails, or the inputs have an error. Review: a finding is open, and needs a "
        "remedy or a written reason. Pass: no finding is open. A remark needs no action. A pass is "
        "no approval, and does not judge whether margins A and B are enough."
    ),
    "Model": (
        "An obligor defaults in year t if sqrt(rho) S(t) + sqrt(1 - rho) E is below the PD's "
        "standard normal quantile. S(t) is the economy, shared by all obligors. E is the obligor's "
        "own luck. Both are standard normal, and S(t) and S(v) have correlation theta^|t - v|. "
        "Given the economy, each year's defaults are binomial."
    ),
    "Headline PD": (
        "By default the neutral Bayesian estimate: the mean of the PD given the data, when every "
        "PD between 0 and the cap u was equally likely beforehand. The paper recommends it with "
        "u = 0.1. The conservative estimate or an upper bound can be chosen instead, or the mean "
        "under an expert's prior: the Beta distribution with the expert's median and 95% quantile, "
        "without a cap (after Kiefer). The headline covers sampling error only, not flaws in the "
        "data or changes in the portfolio."
    ),
    "Other estimates": (
        "The upper bound at level gamma is the PD at which as few defaults as were seen have "
        "probability 1 - gamma. The conservative Bayesian estimate weights each PD below u by "
        "1 / (1 - PD). The constrained one is the neutral one with the 99% bound as its cap. "
        "Maximum likelihood gives the best-fitting PD, alone or with rho and theta, and has no "
        "margin."
    ),
    "Evidence": (
        "Posterior quantiles show how uncertain the PD is. A profile-likelihood interval holds the "
        "values that a likelihood-ratio test does not reject. A year's point-in-time PD is its "
        "expected PD given the data of all years. The extra default in the sensitivity falls in "
        "the last year that has a survivor. The means under several priors show how much of the "
        "headline is the prior. A likelihood bound (Forrest) is the highest PD that a "
        "likelihood-ratio test does not reject, with the correlations held fixed. At level gamma "
        "it matches the upper bound at (1 + gamma) / 2, and with no defaults that at gamma."
    ),
    "Grades": (
        "The PDs lie on a curve that never falls. Its steps in log odds start from a reference: "
        "the assigned PDs, 0.5 for each notch of an agency, or even steps. The defaults stretch "
        "them, against a normal prior on the stretch's log (0.3 for all steps, 0.4 for each). The "
        "odds are then multiplied by one factor, so that the PDs' mean over all obligor-years is "
        "the best estimate, and by another for the PD before the floor. A grade with over 20 times "
        "the median obligor's PD counts in that mean only as far as its defaults bear that out: "
        "this is its influence. A grade's margins are in the portfolio's proportions, and the "
        "floor comes last. Unrated obligors take the portfolio's PDs. "
        "A most prudent PD is the upper bound of a grade pooled with all worse ones. Those can be "
        "the shape instead, or the assigned PDs, below which no final PD then goes."
    ),
    "Back-tests": (
        "The p-value of an assigned PD is the chance of at least as many defaults over the whole "
        "history, with rho and theta. It is rejected below 5%, which a portfolio's grades share. "
        "Jeffreys' test on the latest year is shown as supervisors ask, but ignores correlation."
    ),
    "Risk weights": (
        "Basel's formula for corporates, institutions and sovereigns, at the LGD and maturity of "
        "the settings, without the factor 1.06. They show what prudence costs. With grades, the "
        "portfolio's is the mean of the grades' by obligor-years, not weighted by exposure. RWA "
        f"are exposure times risk weight on today's book, with the floor. {INDICATION}"
    ),
    "Computation": (
        "Exact figures come from numerical integration along the years, repeated on finer grids "
        "until two agree to 0.2 parts per million (ppm). Monte Carlo checks Tasche's estimates "
        "alone, and uses none of those figures. Its tolerance is a Student t bound, shared among "
        "them so that a sound study raises a false alarm about once in 1,000 times."
    ),
    "Assumptions": (
        "All obligors of a portfolio share one long-run PD, which does not change over the years. "
        "One normal factor explains all joint defaults, with constant rho and theta. Each year's "
        "pool is counted afresh at its start, and every obligor is followed to the year's end. The "
        "default definition is the same throughout."
    ),
    "Limitations": (
        "The result depends strongly on rho and theta, and few defaults say little about either: "
        "see the sensitivities and intervals, and give your reasons for the two. "
        "With high correlations a Bayesian estimate can lie below the naive rate, "
        "because the model takes a crisis year for a rare event. The cap u lowers the estimate if "
        "the PD could be near it. Profile-likelihood intervals rest on a large-sample "
        "approximation. Upper bounds use only the total of the defaults. Nothing here tests "
        "whether the past represents today's portfolio."
    ),
    "Documentation": (
        "Article 31(1) of Commission Delegated Regulation (EU) 2022/439 lists what the "
        "documentation of a rating system covers. In this workbook, data sources and the default "
        "definition are under Settings; method, specification and weaknesses are on this sheet; "
        "and tests of the implementation are under Checks. The model's adequacy for the portfolio "
        "and the self-assessment of compliance are for the institution to add."
    ),
    "References": (
        "D. Tasche, Bayesian estimation of probabilities of default for low default portfolios, "
        "2012. K. Pluto and D. Tasche, Estimating probabilities of default for low default "
        "portfolios, chapter 5 of The Basel II Risk Parameters, 2nd edition, 2011. European "
        "Banking Authority, Guidelines on PD estimation, LGD estimation and the treatment of "
        "defaulted exposures, EBA/GL/2017/16. A. Forrest, Likelihood approaches to low default "
        "portfolios, 2005."
    ),
}
