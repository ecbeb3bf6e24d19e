"""The worksheet functions. They read cells and lay out results; `estimation` does the rest.

The wizard's help, of up to 255 characters, is the first paragraph of the Python function's
docstring and then its adapter's. Arguments may only be appended.
"""

import textwrap
from typing import Any

from xl_ldp.estimation import averages, benchmark, estimators, inputs
from xl_ldp.estimation.exact.posterior import Posterior
from xl_ldp.estimation.grades import backtests, basel, curves, fitted, ordered, prudent, scaling
from xl_ldp.estimation.results import FALL_FLAG
from xl_ldp.excel.formulas.arguments import Parameter, Pools
from xl_ldp.excel.formulas.declarations import LONGEST_TEXT, Declaration, Function, declare
from xl_ldp.excel.formulas.spilling import ByGrade, Spill
from xl_ldp.study import appendix, calibration
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.settings import FLOORS, choose_settings
from xl_ldp.tables.history import History
from xl_ldp.tables.ranges import read_vectors
from xl_ldp.tables.sheet import Sheet
from xl_ldp.version import __version__


def _or_na(value: float | None) -> float | str:
    return "#N/A" if value is None else value


def _of_history(function: Function, range: History, **others: object) -> Any:
    return function(range.pool_sizes, range.defaults, **others)


def _fit(function: Function, range: History, **held: object) -> Spill:
    """Spills a row: PD, rho, theta and log-likelihood. A correlation that the data do not identify
    is #N/A."""
    fit = _of_history(function, range, **held)
    return [[fit.pd, _or_na(fit.rho), _or_na(fit.theta), fit.log_likelihood]]


def _interval(function: Function, range: History, **others: object) -> Spill:
    """Spills a row: estimate, lower end and upper end."""
    found = _of_history(function, range, **others)
    return [[_or_na(found.estimate), found.lower, found.upper]]


def _yearly_pds(function: Function, range: History, **model: object) -> Spill:
    """Spills two columns, year and PD, with the earliest year first."""
    return list(zip(range.years, _of_history(function, range, **model), strict=True))


def _cases(function: Function, range: History, **model: object) -> Spill:
    """Spills a labelled table."""
    cases = _of_history(function, range, **model)
    return [["Case", "rho", "theta", "PD"], *([c.label, c.rho, c.theta, c.pd] for c in cases)]


def _of_years(function: Function, n: Sheet, k: Sheet, **others: object) -> Any:
    return function(**read_vectors("year", n=n, k=k).values, **others)


def _of_grades(function: Function, n: Sheet, **ranges: Any) -> Any:
    return function(**read_vectors("grade", n=n, **ranges).values)


def _by_grade(function: Function, n: Sheet, **others: Any) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", n=n, k=others.get("k"), pds=others.get("pds"))
    return ByGrade(grades, function(**others | grades.values))


def _with_a_note(function: Function, n: Sheet, **others: object) -> ByGrade:
    """Spills a PD for each grade, and beside them a note on how far their mean misses pd."""
    grades = read_vectors("grade", n=n)
    pds = function(**grades.values, **others)
    return ByGrade(grades, pds, [" ".join(pds.notes), *[""] * (len(pds) - 1)])


def _by_totals(function: Function, n: Sheet, k: Sheet, **others: Any) -> ByGrade:
    """Spills a PD for each grade."""
    grades = read_vectors("grade", tables=True, n=n, k=k, reference=others.get("reference"))
    counts = prudent.as_grades(grades.values["n"], grades.values["k"], inputs.MAX_OBLIGOR_YEARS)
    totals = {"n": [c.obligors for c in counts], "k": [c.defaults for c in counts]}
    return ByGrade(grades, function(**others | grades.values | totals))


def _with_flags(_: Function, n: Sheet, k: Sheet, **others: float) -> ByGrade:
    """Spills the PDs, and beside them a flag for any that is below a better grade's."""
    grades = read_vectors("grade", tables=True, n=n, k=k)
    pds = prudent.prudent_pds(prudent.as_grades(grades.values["n"], grades.values["k"]), **others)
    falls = pds.falls  # of which the Python function would warn
    return ByGrade(grades, pds, [FALL_FLAG if i in falls else "" for i in range(len(pds))])


def _final_pd(range: History, rho: float, theta: float, exposure_class: str = "corporate") -> float:
    """The final PD that Estimate gives under otherwise default settings: the best estimate and
    margin C, at least the floor. It has no margins A and B, and no verdict."""
    settings = choose_settings({"rho": rho, "theta": theta, "exposure_class": exposure_class})
    portfolio = Portfolio(range, settings)
    return calibration.calibrate(portfolio, settings.rho, settings.theta, Posterior).final_pd


def _summary(range: History, rho: float = 0.0, theta: float = 0.0, u: float = 1.0) -> Spill:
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


def _across(text: str, cells: int) -> list[str]:
    """A text that is too long for one cell of a spill goes on in the next."""
    parts = textwrap.wrap(text, LONGEST_TEXT, max_lines=cells, placeholder=" ...")
    return parts + [""] * (cells - len(parts))


def _version() -> str:
    """The version of xl-ldp that calculates."""
    return __version__


_HELD = (
    Parameter("rho", "{rho} If omitted: estimated."),
    Parameter("theta", "{theta} If omitted: estimated."),
)
_BY_YEAR = " Or a table of obligors with a row for each grade and a column for each year."
_TABLES = Parameter("n", "{grade_obligors}" + _BY_YEAR), Parameter("k", "{table_defaults}")
_PRUDENT = Parameter("n", "{prudent_obligors}" + _BY_YEAR)
_POOLS = Parameter("n", "{yearly_obligors} Or a whole history.", Pools)
_POOLED = Parameter("target", "{target} If omitted: the pooled rate, with half a default if none.")
_UNSCALED = Parameter("target", "{target} If omitted: not scaled.")
_TESTED = Parameter("pd", "{pd}", not_beside="n")
_CLASS = Parameter("exposure_class", f"Sets the floor. One of {', '.join(FLOORS)}.")

_IN_PYTHON = (
    declare("LDP_UPPERBOUND", estimators.upper_bound, _of_years),
    declare("LDP_NEUTRAL_BAYES", estimators.neutral_bayes, _of_history),
    declare("LDP_CONSERVATIVE_BAYES", estimators.conservative_bayes, _of_history),
    declare("LDP_EXPERT_BAYES", estimators.expert_bayes, _of_history),
    declare("LDP_LIKELIHOOD_BOUND", estimators.likelihood_bound, _of_history),
    declare("LDP_ML", estimators.max_likelihood, _fit, *_HELD),
    declare("LDP_NAIVE", estimators.naive, _of_history),
    declare("LDP_LONG_RUN_AVERAGE", averages.long_run_average, _of_history),
    declare("LDP_AVERAGE_SD", averages.average_sd, None, _POOLS),
    declare("LDP_FINAL_PD", _final_pd, None, _CLASS),
    declare("LDP_SUMMARY", _summary),
    declare("LDP_POSTERIOR_QUANTILE", estimators.posterior_quantile, _of_history),
    declare("LDP_PROFILE_INTERVAL", estimators.profile_interval, _interval),
    declare("LDP_POINT_IN_TIME", estimators.point_in_time, _yearly_pds),
    declare("LDP_SENSITIVITY", estimators.sensitivity, _cases),
    declare("LDP_FITTED_PDS", fitted.fitted_pds, _by_totals, *_TABLES, _POOLED),
    declare("LDP_BENCHMARK_RATIO", benchmark.benchmark_ratio),
    declare("LDP_ORDERED_PDS", ordered.ordered_pds, _by_totals, *_TABLES, _UNSCALED),
    declare("LDP_MOST_PRUDENT", prudent.most_prudent, _with_flags, _PRUDENT),
    declare("LDP_COHORT_BOUND", prudent.cohort_bound),
    declare("LDP_SCALE_PDS", scaling.scale_pds, _by_grade),
    declare("LDP_QMM", curves.quasi_moment_matching, _by_grade),
    declare("LDP_CAP_CURVE", curves.cap_curve, _with_a_note),
    declare("LDP_ACCURACY_RATIO", curves.accuracy_ratio, _of_grades),
    declare("LDP_BASEL_CORRELATION", basel.basel_correlation),
    declare("LDP_RISK_WEIGHT", basel.risk_weight),
    declare("LDP_JEFFREYS_TEST", backtests.jeffreys_test),
    declare("LDP_BINOMIAL_TEST", backtests.binomial_test, _of_years, _TESTED),
    declare("LDP_CRITICAL_COUNT", backtests.critical_count),
    declare("LDP_CORRELATED_BINOMIAL", backtests.correlated_binomial),
    declare("LDP_VERSION", _version),
)
globals().update({function.name: function.exposed() for function in _IN_PYTHON})  # for xlwings

WHY = Declaration(  # which only VBA can answer
    "LDP_WHY",
    "Says in plain words why the LDP formula in a cell shows an error.",
    (Parameter("cell", "A cell whose LDP formula shows an error."),),
    calculate=NotImplemented,
)
DECLARED = {function.name: function for function in (*_IN_PYTHON, WHY)}
