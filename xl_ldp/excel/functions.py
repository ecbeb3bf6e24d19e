"""The worksheet functions. They read cells and lay out results; `estimation` does the rest.

The wizard's help, of up to 255 characters, is the first paragraph of the Python twin's docstring
and then the docstring here. Arguments may only be appended.
"""

import textwrap

from xl_ldp.estimation import averages, benchmark, estimators, evidence, inputs
from xl_ldp.estimation.exact.posterior import Posterior
from xl_ldp.estimation.grades import backtests, basel, curves, fitted, ordered, prudent, scaling
from xl_ldp.estimation.results import FALL_FLAG
from xl_ldp.excel.formulas import arguments as a
from xl_ldp.excel.formulas.declarations import (
    DECLARED,
    LONGEST_TEXT,
    Declaration,
    Parameter,
    twin_of,
    worksheet_function,
)
from xl_ldp.excel.formulas.spilling import ByGrade, Spill
from xl_ldp.study import appendix, calibration
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.settings import choose_settings
from xl_ldp.tables.ranges import Vectors, read_vectors
from xl_ldp.version import __version__

__all__ = ["DECLARED"]  # complete only once this module has run


def _or_na(value: float | None) -> float | str:
    return "#N/A" if value is None else value


def _across(text: str, cells: int) -> list[str]:
    """A text that is too long for one cell of a spill goes on in the next."""
    parts = textwrap.wrap(text, LONGEST_TEXT, max_lines=cells, placeholder=" ...")
    return parts + [""] * (cells - len(parts))


def _totals(grades: Vectors) -> tuple[list[int], list[int]]:
    """Each grade's obligor-years and defaults."""
    counts = prudent.as_grades(grades.values["n"], grades.values["k"], inputs.MAX_OBLIGOR_YEARS)
    return [grade.obligors for grade in counts], [grade.defaults for grade in counts]


@twin_of(estimators.upper_bound)
def LDP_UPPERBOUND(
    n: a.YearlyObligors,
    k: a.YearlyDefaults,
    gamma: a.Gamma,
    rho: a.Rho = 0.0,
    theta: a.Theta = 0.0,
    method: a.Form = "binomial",
) -> float:
    counts = read_vectors("year", n=n, k=k).values
    return estimators.upper_bound(counts["n"], counts["k"], gamma, rho, theta, method=method)


@twin_of(estimators.neutral_bayes)
def LDP_NEUTRAL_BAYES(
    range: a.Range, u: a.Cap = 1.0, rho: a.Rho = 0.0, theta: a.Theta = 0.0
) -> float:
    return estimators.neutral_bayes(range.pool_sizes, range.defaults, u, rho, theta)


@twin_of(estimators.conservative_bayes)
def LDP_CONSERVATIVE_BAYES(
    range: a.Range, rho: a.Rho = 0.0, theta: a.Theta = 0.0, u: a.Cap = 1.0
) -> float:
    return estimators.conservative_bayes(range.pool_sizes, range.defaults, rho, theta, u=u)


@twin_of(estimators.expert_bayes)
def LDP_EXPERT_BAYES(
    range: a.Range, median: a.Median, upper: a.Upper, rho: a.Rho = 0.0, theta: a.Theta = 0.0
) -> float:
    return estimators.expert_bayes(range.pool_sizes, range.defaults, median, upper, rho, theta)


@twin_of(estimators.likelihood_bound)
def LDP_LIKELIHOOD_BOUND(
    range: a.Range, gamma: a.Gamma, rho: a.Rho = 0.0, theta: a.Theta = 0.0
) -> float:
    return estimators.likelihood_bound(range.pool_sizes, range.defaults, gamma, rho, theta)


@twin_of(estimators.max_likelihood)
def LDP_ML(range: a.Range, rho: a.HeldRho = None, theta: a.HeldTheta = None) -> Spill:
    """Spills a row: PD, rho, theta and log-likelihood. A correlation that the data do not identify
    is #N/A."""
    fit = estimators.max_likelihood(range.pool_sizes, range.defaults, rho, theta)
    return [[fit.pd, _or_na(fit.rho), _or_na(fit.theta), fit.log_likelihood]]


@twin_of(estimators.naive)
def LDP_NAIVE(range: a.Range) -> float:
    return estimators.naive(range.pool_sizes, range.defaults)


@twin_of(averages.long_run_average)
def LDP_LONG_RUN_AVERAGE(range: a.Range) -> float:
    return averages.long_run_average(range.pool_sizes, range.defaults)


@twin_of(averages.average_sd)
def LDP_AVERAGE_SD(n: a.Pools, pd: a.AnyPD, rho: a.Rho = 0.0, theta: a.Theta = 0.0) -> float:
    return averages.average_sd(n, pd, rho, theta)


@worksheet_function
def LDP_FINAL_PD(
    range: a.Range, rho: a.Rho, theta: a.Theta, exposure_class: a.ExposureClass = "corporate"
) -> float:
    """The final PD that Estimate gives under otherwise default settings: the best estimate and
    margin C, at least the floor. It has no margins A and B, and no verdict."""
    settings = choose_settings({"rho": rho, "theta": theta, "exposure_class": exposure_class})
    portfolio = Portfolio(range, settings)
    return calibration.calibrate(portfolio, settings.rho, settings.theta, Posterior).final_pd


@worksheet_function
def LDP_SUMMARY(range: a.Range, rho: a.Rho = 0.0, theta: a.Theta = 0.0, u: a.Cap = 1.0) -> Spill:
    """Spills every estimate with its label, with the given and with estimated correlations.
    What the data do not identify is #N/A."""
    settings, counts = choose_settings({"rho": rho, "theta": theta, "u": u}), range.counts
    given = appendix.exact_block(counts, "given", settings).estimates(settings)
    estimated = appendix.exact_block(counts, "estimated", settings).estimates(settings)
    known = {e.label: e.exact for e in given}
    known |= {"Maximum likelihood rho": settings.rho, "Maximum likelihood theta": settings.theta}
    return [
        ["Estimate", "Given correlations", "Estimated correlations"],
        ["Obligor-years", *[counts.obligors] * 2],
        ["Defaults", *[counts.defaults] * 2],
        ["Naive rate", *[estimators.naive(counts.n, counts.k)] * 2],
        *(
            [e.quantity[3:] if e.is_correlation else e.label, known[e.label], _or_na(e.exact)]
            for e in estimated
        ),
        ["Cap u", *[settings.u] * 2],
        *(_across(f"Warning: {f.text}", cells=3) for f in range.findings if not f.is_guess),
    ]


@twin_of(evidence.posterior_quantile)
def LDP_POSTERIOR_QUANTILE(
    range: a.Range,
    probability: a.Probability,
    u: a.Cap = 1.0,
    rho: a.Rho = 0.0,
    theta: a.Theta = 0.0,
) -> float:
    return evidence.posterior_quantile(range.pool_sizes, range.defaults, probability, u, rho, theta)


@twin_of(evidence.profile_interval)
def LDP_PROFILE_INTERVAL(range: a.Range, parameter: a.Profiled, level: a.Gamma = 0.95) -> Spill:
    """Spills a row: estimate, lower end and upper end."""
    found = evidence.profile_interval(range.pool_sizes, range.defaults, parameter, level)
    return [[_or_na(found.estimate), found.lower, found.upper]]


@twin_of(evidence.point_in_time)
def LDP_POINT_IN_TIME(
    range: a.Range, u: a.Cap = 1.0, rho: a.Rho = 0.0, theta: a.Theta = 0.0
) -> Spill:
    """Spills two columns, year and PD, with the earliest year first."""
    pds = evidence.point_in_time(range.pool_sizes, range.defaults, u, rho, theta)
    return list(zip(range.years, pds, strict=True))


@twin_of(evidence.sensitivity)
def LDP_SENSITIVITY(
    range: a.Range, u: a.Cap = 1.0, rho: a.Rho = 0.0, theta: a.Theta = 0.0
) -> Spill:
    """Spills a labelled table."""
    cases = evidence.sensitivity(range.pool_sizes, range.defaults, u, rho, theta)
    return [["Case", "rho", "theta", "PD"], *([c.label, c.rho, c.theta, c.pd] for c in cases)]


@twin_of(fitted.fitted_pds)
def LDP_FITTED_PDS(
    n: a.TotalObligors,
    k: a.TableDefaults,
    reference: a.Reference = None,
    target: a.CurveTarget = None,
) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", tables=True, n=n, k=k, reference=reference)
    steps = grades.values.get("reference")
    return ByGrade(grades, fitted.fitted_pds(*_totals(grades), steps, target))


@twin_of(benchmark.benchmark_ratio)
def LDP_BENCHMARK_RATIO(defaults: a.AllDefaults, expected: a.ExpectedDefaults) -> float:
    return benchmark.benchmark_ratio(defaults, expected)


@twin_of(ordered.ordered_pds)
def LDP_ORDERED_PDS(n: a.TotalObligors, k: a.TableDefaults, target: a.Target = None) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", tables=True, n=n, k=k)
    return ByGrade(grades, ordered.ordered_pds(*_totals(grades), target))


@twin_of(prudent.most_prudent)
def LDP_MOST_PRUDENT(
    n: a.PrudentObligors,
    k: a.TableDefaults,
    gamma: a.Gamma,
    rho: a.Rho = 0.0,
    theta: a.Theta = 0.0,
    years: a.CohortYears = 1,
) -> ByGrade:
    """Spills the PDs, and beside them a flag for any that is below a better grade's."""
    grades = read_vectors("grade", tables=True, n=n, k=k)
    counts = prudent.as_grades(grades.values["n"], grades.values["k"])
    pds = prudent.prudent_pds(counts, gamma, rho, theta, years)
    falls = pds.falls
    return ByGrade(grades, pds, [FALL_FLAG if i in falls else "" for i in range(len(pds))])


@twin_of(prudent.cohort_bound)
def LDP_COHORT_BOUND(
    n: a.CohortSize,
    k: a.CohortDefaults,
    years: a.CohortYears,
    gamma: a.Gamma,
    rho: a.Rho = 0.0,
    theta: a.Theta = 0.0,
) -> float:
    return prudent.cohort_bound(n, k, years, gamma, rho, theta)


@twin_of(scaling.scale_pds)
def LDP_SCALE_PDS(
    n: a.GradeObligors, pds: a.GradePDs, target: a.PortfolioPD, method: a.Scaling = "linear"
) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", n=n, pds=pds)
    scaled = scaling.scale_pds(grades.values["n"], grades.values["pds"], target, method)
    return ByGrade(grades, scaled)


@twin_of(curves.quasi_moment_matching)
def LDP_QMM(
    n: a.GradeObligors,
    pd: a.PortfolioPD,
    accuracy_ratio: a.AccuracyRatio,
    k: a.PlacingDefaults = None,
) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", n=n, k=k)
    pools, defaults = grades.values["n"], grades.values.get("k")
    return ByGrade(grades, curves.quasi_moment_matching(pools, pd, accuracy_ratio, defaults))


@twin_of(curves.cap_curve)
def LDP_CAP_CURVE(
    n: a.GradeObligors, pd: a.PortfolioPD, accuracy_ratio: a.AccuracyRatio
) -> ByGrade:
    """Spills a PD for each grade, and beside them a note on how far their mean misses pd."""
    grades = read_vectors("grade", n=n)
    pds = curves.cap_curve(grades.values["n"], pd, accuracy_ratio)
    return ByGrade(grades, pds, [" ".join(pds.notes), *[""] * (len(pds) - 1)])


@twin_of(curves.accuracy_ratio)
def LDP_ACCURACY_RATIO(
    n: a.GradeObligors, k: a.GradeDefaults = None, pds: a.ImpliedPDs = None
) -> float:
    return curves.accuracy_ratio(**read_vectors("grade", n=n, k=k, pds=pds).values)


@twin_of(basel.basel_correlation)
def LDP_BASEL_CORRELATION(pd: a.AnyPD, financial: a.Financial = False) -> float:
    return basel.basel_correlation(pd, financial)


@twin_of(basel.risk_weight)
def LDP_RISK_WEIGHT(
    pd: a.FlooredPD, lgd: a.Lgd = 0.45, maturity: a.Maturity = 2.5, financial: a.Financial = False
) -> float:
    return basel.risk_weight(pd, lgd, maturity, financial)


@twin_of(backtests.jeffreys_test)
def LDP_JEFFREYS_TEST(n: a.Exposed, k: a.Defaults, pd: a.AssignedPD) -> float:
    return backtests.jeffreys_test(n, k, pd)


@twin_of(backtests.binomial_test)
def LDP_BINOMIAL_TEST(
    n: a.YearlyObligors,
    k: a.YearlyDefaults,
    pd: a.TestedPD,
    rho: a.Rho = 0.0,
    theta: a.Theta = 0.0,
) -> float:
    counts = read_vectors("year", n=n, k=k).values
    return backtests.binomial_test(counts["n"], counts["k"], pd, rho, theta)


@twin_of(backtests.critical_count)
def LDP_CRITICAL_COUNT(n: a.Obligors, pd: a.AssignedPD, gamma: a.Gamma, rho: a.Rho = 0.0) -> int:
    return backtests.critical_count(n, pd, gamma, rho)


@twin_of(backtests.correlated_binomial)
def LDP_CORRELATED_BINOMIAL(
    n: a.Obligors,
    k: a.Defaults,
    pd: a.AssignedPD,
    rho: a.Rho = 0.0,
    cumulative: a.Cumulative = False,
) -> float:
    return backtests.correlated_binomial(n, k, pd, rho, cumulative)


@worksheet_function
def LDP_VERSION() -> str:
    """The version of xl-ldp that calculates."""
    return __version__


DECLARED["LDP_WHY"] = Declaration(
    "LDP_WHY",
    "Says in plain words why the LDP formula in a cell shows an error.",
    (Parameter("cell", a.FailedCell),),
    vba="Explanation(cell)",
)
