"""Probabilities of default for low-default portfolios, after Tasche."""

import importlib
from typing import TYPE_CHECKING

from xl_ldp.version import __version__

__all__ = [
    "Cancelled",
    "Fit",
    "History",
    "InputError",
    "Plan",
    "__version__",
    "accuracy_ratio",
    "average_sd",
    "basel_correlation",
    "benchmark_ratio",
    "binomial_test",
    "cap_curve",
    "cohort_bound",
    "conservative_bayes",
    "correlated_binomial",
    "critical_count",
    "detect_plan",
    "expert_bayes",
    "fitted_pds",
    "jeffreys_test",
    "likelihood_bound",
    "long_run_average",
    "max_likelihood",
    "most_prudent",
    "naive",
    "neutral_bayes",
    "ordered_pds",
    "point_in_time",
    "posterior_quantile",
    "profile_interval",
    "quasi_moment_matching",
    "read_histories",
    "risk_weight",
    "run_study",
    "scale_pds",
    "sensitivity",
    "upper_bound",
]

if TYPE_CHECKING:
    from xl_ldp.api import detect_plan, read_histories, run_study
    from xl_ldp.estimation.averages import average_sd, long_run_average
    from xl_ldp.estimation.benchmark import benchmark_ratio
    from xl_ldp.estimation.errors import Cancelled, InputError
    from xl_ldp.estimation.estimators import (
        conservative_bayes,
        expert_bayes,
        likelihood_bound,
        max_likelihood,
        naive,
        neutral_bayes,
        point_in_time,
        posterior_quantile,
        profile_interval,
        sensitivity,
        upper_bound,
    )
    from xl_ldp.estimation.grades.backtests import (
        binomial_test,
        correlated_binomial,
        critical_count,
        jeffreys_test,
    )
    from xl_ldp.estimation.grades.basel import basel_correlation, risk_weight
    from xl_ldp.estimation.grades.curves import (
        accuracy_ratio,
        cap_curve,
        quasi_moment_matching,
    )
    from xl_ldp.estimation.grades.fitted import fitted_pds
    from xl_ldp.estimation.grades.ordered import ordered_pds
    from xl_ldp.estimation.grades.prudent import cohort_bound, most_prudent
    from xl_ldp.estimation.grades.scaling import scale_pds
    from xl_ldp.estimation.results import Fit
    from xl_ldp.tables.history import History
    from xl_ldp.tables.plan.plan import Plan
else:
    # Loaded on first use, so that `doctor` and Excel's server can start and report a broken numpy.
    _MODULES = (
        "estimation.errors",
        "estimation.estimators",
        "estimation.grades.prudent",
        "estimation.grades.curves",
        "estimation.grades.backtests",
        "estimation.grades.basel",
        "estimation.grades.fitted",
        "estimation.grades.ordered",
        "estimation.grades.scaling",
        "estimation.averages",
        "estimation.benchmark",
        "api",
    )

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else ():
            if found := getattr(importlib.import_module(f"xl_ldp.{module}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module 'xl_ldp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
