"""What a study finds. Probabilities are fractions, and None means "does not apply"."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from xl_ldp.estimation.inputs import Array
from xl_ldp.study.acceptances import Acceptance
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.benchmarks import BenchmarkResult
from xl_ldp.study.capital import BookResult, Capital, summed
from xl_ldp.study.changes import Change, Review
from xl_ldp.study.findings import flag
from xl_ldp.study.settings import Settings
from xl_ldp.study.supporting import ClosedForms, Convergence, Evidence, Headline
from xl_ldp.study.units import counted, in_bps
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

if TYPE_CHECKING:
    import pandas as pd

Category = Literal["adjustment", "A", "B"]
Correlations = Literal["estimated", "given"]
Reference = Literal["benchmark", "assigned", "agency", "even"]
Verdict = Literal["pass", "review", "fail"]

_RANKS = {"error": 0, "review": 1, "remark": 2}
_CURVES: dict[Reference | None, str] = {
    "benchmark": "The curve has the steps of the benchmark's PDs.",
    "assigned": "The curve starts from the steps of the assigned PDs.",
    "agency": "The curve starts from the agencies' notches.",
    "even": "The curve starts from even steps.",
}
QUANTITY_LABELS = {
    "ml_pd": "Maximum likelihood PD",
    "ml_rho": "Maximum likelihood rho",
    "ml_theta": "Maximum likelihood theta",
    "upper_bound": "Upper bound",
    "neutral_bayes": "Neutral Bayesian",
    "constrained_bayes": "Constrained Bayesian",
    "conservative_bayes": "Conservative Bayesian",
}


@dataclass(frozen=True)
class Estimate:
    """One figure of the paper's appendices."""

    correlations: Correlations
    quantity: str
    gamma: float | None
    exact: float | None
    mc_mean: float | None = None
    mc_sd: float | None = None  # of the mean of the runs
    mc_runs: tuple[float, ...] = ()
    effective_sample_size: float | None = None  # of one run, on average
    tolerance: float | None = None  # how far sampling error may take mc_mean from exact
    note: str | None = None  # why there is no exact figure

    @property
    def label(self) -> str:
        level = "" if self.gamma is None else f" at {100 * self.gamma:.10g}%"
        return QUANTITY_LABELS[self.quantity] + level

    @property
    def is_correlation(self) -> bool:
        """Correlations are shown in per cent, and PDs in basis points."""
        return self.quantity in ("ml_rho", "ml_theta")

    @property
    def agrees(self) -> bool | None:
        if self.exact is None or self.mc_mean is None or self.tolerance is None:
            return None
        return abs(self.mc_mean - self.exact) <= self.tolerance


@dataclass(frozen=True)
class Amount:
    """An adjustment or margin as it was entered, and what it adds to the PD."""

    category: Category
    size: float
    relative: bool
    reason: str
    amount: float


@dataclass(frozen=True)
class Calibration:
    """The chain to the final PD, under one pair of correlations."""

    long_run_average: float
    correction: float  # the step to the benchmark, or to half a default where there is none
    adjustment: float
    best_estimate: float
    margin_a: float
    margin_b: float
    margin_c: float
    before_floor: float
    floor: float
    final_pd: float
    risk_weight: float | None  # with grades, the mean of theirs by obligor-years
    risk_weight_best_estimate: float | None
    headline: float
    rho: float
    theta: float
    average_sd: float
    sampling_margin: float  # z(level) x average_sd, the least that margin C can be
    entries: tuple[Amount, ...]
    grade_mean: float | None = None  # of the grades' final PDs, by obligor-years
    latest_mix: float | None = None  # the same, by the obligors of today's book
    confidence: float | None = None  # the level at which the upper bound equals the final PD


@dataclass(frozen=True)
class Comparisons:
    """What the final PD is held against."""

    recent_average: float  # of the last five observed years
    average_2008_2018: float | None
    final_pd_without_cap: float
    correlations: Correlations  # those that were used
    final_pd_given: float
    final_pd_estimated: float | None
    estimated_pair: tuple[float, float] | None
    why_not_estimated: str | None  # what keeps the estimated rho from use
    likelihood_ratio: float | None  # twice the gain in log-likelihood from estimating both
    expert_p_value: float | None  # of the expert's 95% quantile, over the whole history


class Shape(NamedTuple):
    """The rated grades' PDs, but for a shift of their log odds."""

    log_odds: Array
    influence: Array
    reference: Reference | None


@dataclass(frozen=True)
class GradeResult:
    name: str
    obligor_years: int
    defaults: int
    observed_rate: float | None
    most_prudent: float | None
    scaled: float | None  # to the headline
    floored: float | None  # the scaled PD, with the floor
    note: str  # on the three above, which are evidence
    long_run_average: float | None
    best_estimate: float
    before_floor: float
    final_pd: float
    risk_weight: float | None
    risk_weight_best_estimate: float | None
    assigned_pd: float | None
    p_value: float | None  # of the assigned PD, over the whole history
    margin_a: float
    margin_b: float
    margin_c: float
    influence: float | None  # on the level of the shape. Unrated obligors are outside it.
    scale_grade: str | None = None  # the best grade whose assigned PD covers before_floor
    book_obligors: int = 0
    exposure: float | None = None
    rwa_assigned: float | None = None
    rwa_best_estimate: float | None = None
    rwa_final: float | None = None

    @property
    def is_from_the_curve_alone(self) -> bool:
        return not self.obligor_years and self.influence is not None


def has_fixed_scale(grades: Sequence[GradeResult]) -> bool:
    """Whether each rated grade with obligor-years has an assigned PD."""
    held = [grade for grade in grades if grade.obligor_years and grade.influence is not None]
    return bool(held) and all(grade.assigned_pd for grade in held)


@dataclass(frozen=True)
class PortfolioResult:
    """A portfolio that has an `error` has no final PD, and may lack all other figures too."""

    history: History
    settings: Settings
    estimates: tuple[Estimate, ...] = ()  # estimated correlations first, as in the paper
    headline: Headline | None = None
    calibration: Calibration | None = None
    comparisons: Comparisons | None = None
    evidence: Evidence | None = None
    closed_forms: ClosedForms | None = None
    benchmark: BenchmarkResult | None = None
    convergence: tuple[Convergence, ...] = ()
    grades: tuple[GradeResult, ...] = ()  # best first, and unrated obligors last
    grade_order: str = ""  # how that order was found, in words
    grade_reference: Reference | None = None  # whose steps the curve started from
    book: BookResult | None = None
    accuracy_ratio: float | None = None  # of the rated grades, if there are defaults enough
    backtests: tuple[Backtest, ...] = ()
    error: str | None = None
    findings: tuple[Finding, ...] = ()  # errors, then those of the level review, then remarks
    review: Review | None = None  # against last year's report

    def with_findings(self, *more: Finding) -> "PortfolioResult":
        each = sorted(dict.fromkeys([*self.findings, *more]), key=lambda f: _RANKS[f.level])
        return replace(self, findings=tuple(each))

    def with_error(self, error: str) -> "PortfolioResult":
        failed = replace(
            self, error=error, calibration=None, benchmark=None, grades=(), book=None, review=None
        )
        return failed.with_findings(flag("not_estimated", error))

    @property
    def change(self) -> Change | None:
        return self.review.change if self.review else None

    @property
    def correction_label(self) -> str:
        return "To the benchmark" if self.benchmark else "Half a default"

    @property
    def has_fixed_scale(self) -> bool:
        return has_fixed_scale(self.grades)

    @property
    def shape_in_words(self) -> str:
        if self.settings.grade_shape != "data":
            return f"The shape is that of the {self.settings.grade_shape.replace('_', ' ')} PDs."
        return _CURVES.get(self.grade_reference, "")

    @property
    def where_assigned_pds_stand(self) -> str:
        """Beside the portfolio's figure, which the grades' final PDs then exceed."""
        least = self.settings.floor
        names = [g.name for g in self.grades if g.final_pd > max(g.before_floor, least)]
        if not (names and self.calibration and self.calibration.grade_mean):
            return ""
        return (
            f"The assigned PD stands for grade {', '.join(names)}, since it is higher. So the "
            f"grades' final PDs average {in_bps(self.calibration.grade_mean)}."
        )

    @property
    def open_findings(self) -> tuple[Finding, ...]:
        """Those that set the verdict."""
        return tuple(f for f in self.findings if f.level != "remark" and not f.accepted)

    @property
    def accepted_findings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.accepted)

    @property
    def verdict_in_words(self) -> str:
        """It never hides that findings were accepted."""
        if accepted := len(self.accepted_findings):
            return f"{self.verdict}, with {counted(accepted, 'accepted finding')}"
        return self.verdict

    @property
    def failed_checks(self) -> tuple[str, ...]:
        return tuple(f.text for f in self.findings if f.level == "error" and f.text != self.error)

    @property
    def verdict(self) -> Verdict:
        if self.error or self.failed_checks:
            return "fail"
        return "review" if self.open_findings else "pass"

    @property
    def reasons(self) -> tuple[str, ...]:
        doubts = (finding.text for finding in self.open_findings if finding.level == "review")
        return (*filter(None, [self.error]), *self.failed_checks, *doubts)

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(finding.text for finding in self.findings if finding.level == "remark")

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.reasons, *(f.text for f in self.accepted_findings), *self.remarks)


@dataclass(frozen=True)
class Results:
    settings: Settings
    portfolios: tuple[PortfolioResult, ...]
    acceptances: tuple[Acceptance, ...] = ()  # each bound to what it covers

    @property
    def total(self) -> Capital | None:
        """Of the portfolios that have exposures, or by the obligors of all if none has."""
        outside = set(self.outside_total)
        books = [r.book for r in self.portfolios if r.book and r.history.name not in outside]
        return summed(books) if books else None

    @property
    def outside_total(self) -> tuple[str, ...]:
        some_have = any(r.book and r.book.exposure is not None for r in self.portfolios)
        return tuple(
            r.history.name
            for r in self.portfolios
            if r.error or (some_have and r.book and r.book.exposure is None)
        )

    def tally(self) -> str:
        counts = Counter(result.verdict for result in self.portfolios)
        words = ", ".join(f"{counts[verdict]} {verdict}" for verdict in get_args(Verdict))
        if accepted := sum(len(result.accepted_findings) for result in self.portfolios):
            return f"{words}, with {counted(accepted, 'accepted finding')}"
        return words

    def to_frame(self) -> "pd.DataFrame":
        """One row for each figure. A portfolio that failed has one row, with its error."""
        import pandas as pd  # here, since formulas must start without it

        columns = ("correlations", "quantity", "gamma", "exact", "mc_mean", "mc_sd")
        rows = [
            [result.history.name, *(getattr(figure, name, None) for name in columns), result.error]
            for result in self.portfolios
            for figure in result.estimates or [None]
        ]
        frame = pd.DataFrame(rows, columns=["portfolio", *columns, "error"])
        return frame.astype(dict.fromkeys(columns[2:], float))
