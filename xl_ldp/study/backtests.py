"""The bank's assigned PDs against the defaults that were seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xl_ldp.estimation.errors import ConvergenceError
from xl_ldp.estimation.grades.backtests import binomial_test, jeffreys_test
from xl_ldp.study.units import counted, p_is
from xl_ldp.tables.history import Grade, History

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Backtest:
    """An assigned PD against the whole history, and against the latest year."""

    grade: str | None  # None for the whole portfolio
    assigned_pd: float
    derived: bool  # whether it is the mean of the grades', by obligor-years
    obligor_years: int
    defaults: int
    p_value: float | None  # P[X >= defaults], with rho and theta
    level: float
    latest_year: int
    latest_obligors: int
    latest_defaults: int
    jeffreys_p_value: float

    @property
    def rejected(self) -> bool:
        return self.p_value is not None and self.p_value < self.level

    @property
    def owner(self) -> str:
        return "the portfolio" if self.grade is None else f"grade {self.grade}"

    def rejection(self, years: str = "") -> str:
        assert self.p_value is not None
        return (
            f"is rejected by {counted(self.defaults, 'default')} in {self.obligor_years:,} "
            f"obligor-years{years} ({p_is(self.p_value)}, against {self.level:.2%})."
        )


def assigned_pd(history: History) -> float | None:
    """The portfolio's: as entered, or else the mean of its grades' by obligor-years."""
    held = [(sum(g.pool_sizes), g.assigned_pd) for g in history.grades if any(g.pool_sizes)]
    if history.assigned_pd is not None or not held or not all(pd for _, pd in held):
        return history.assigned_pd
    return sum(n * (pd or 0) for n, pd in held) / history.counts.obligors


def backtests(
    history: History, grades: Sequence[Grade], rho: float, theta: float
) -> Iterator[Backtest]:
    """The portfolio's comes first. The grades share one level of significance."""
    held = [grade for grade in grades if any(grade.pool_sizes)]
    derived = history.assigned_pd is None and len(held) > 1  # a lone grade has its own test
    mean = assigned_pd(history) if derived else history.assigned_pd
    whole = Grade("", history.pool_sizes, history.defaults, mean)
    for part in (whole, *grades):
        if (pd := part.assigned_pd) is None or not any(part.pool_sizes):
            continue
        try:
            p_value = binomial_test(part.pool_sizes, part.defaults, pd, rho, theta)
        except ConvergenceError:
            p_value = None
        last = max(t for t, n in enumerate(part.pool_sizes) if n)
        n, k = part.pool_sizes[last], part.defaults[last]
        yield Backtest(
            grade=part.name or None,
            assigned_pd=pd,
            derived=derived and part is whole,
            obligor_years=sum(part.pool_sizes),
            defaults=sum(part.defaults),
            p_value=p_value,
            level=SIGNIFICANCE if part is whole else SIGNIFICANCE / len(grades),
            latest_year=history.years[last],
            latest_obligors=n,
            latest_defaults=k,
            jeffreys_p_value=jeffreys_test(n, k, pd),
        )
