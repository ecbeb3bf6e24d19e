"""Which benchmark each portfolio has, and that benchmark's own PDs and cycle."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from scipy import special

from xl_ldp.estimation.averages import long_run_average
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import agencies, fitted
from xl_ldp.study.benchmarks import Benchmark
from xl_ldp.study.borrowing.mapping import mapped_to
from xl_ldp.study.entries import Assigned, Portfolio, nearest
from xl_ldp.study.findings import BENCHMARK_GUESS
from xl_ldp.study.grades import scale, shapes
from xl_ldp.study.grades.order import order_grades
from xl_ldp.study.units import counted
from xl_ldp.tables.account import listed
from xl_ldp.tables.history import Grade, History

NONE = "none"
MIN_DEFAULTS, MIN_YEARS = 20, 5


class Offered(NamedTuple):
    """A history on the sheet Benchmark data."""

    history: History
    source: str


def with_benchmarks(
    portfolios: Sequence[Portfolio], offered: Sequence[Offered], master: Sequence[Assigned]
) -> list[Portfolio]:
    """A bad choice or mapping fails its own portfolio alone."""
    chooser = _Chooser(portfolios, offered, master)

    def attached(portfolio: Portfolio) -> Portfolio:
        history = portfolio.history
        try:
            return portfolio if history.error else chooser.attached(portfolio)
        except InputError as error:
            return replace(portfolio, history=replace(history, error=error))

    return [*map(attached, portfolios)]


class _Chooser:
    def __init__(
        self,
        portfolios: Sequence[Portfolio],
        offered: Sequence[Offered],
        master: Sequence[Assigned],
    ) -> None:
        self.in_the_study = {portfolio.history.name: portfolio for portfolio in portfolios}
        self.offered = {each.history.name: each for each in offered}
        self.master = master
        self.built: dict[str, tuple[Benchmark, list[str]]] = {}

    def attached(self, portfolio: Portfolio) -> Portfolio:
        if (name := self.choice(portfolio)) is None:
            return portfolio
        other = None if name in self.offered else self.in_the_study[name]
        history = other.history if other else self.offered[name].history
        if other is portfolio or _counts(history) == _counts(portfolio.history):
            raise InputError(
                f"The benchmark {name} has the counts of {portfolio.history.name} itself, which "
                "would count them twice. Choose another, or 'none'."
            )
        if other and self.choice(other):
            raise InputError(
                f"The benchmark {name} has a benchmark itself. On the sheet Portfolios, give it "
                "the benchmark 'none', or give both portfolios the same."
            )
        if name not in self.built:
            source = "A portfolio of this study." if other else self.offered[name].source
            self.built[name] = _built(other or self.on_scale(history, portfolio), source)
        benchmark, guesses = self.built[name]
        doubts = (BENCHMARK_GUESS(benchmark=name, guess=guess) for guess in guesses)
        mapped = mapped_to(benchmark, portfolio)
        return replace(portfolio, benchmark=mapped, findings=(*portfolio.findings, *doubts))

    def choice(self, portfolio: Portfolio) -> str | None:
        row, name = portfolio.own_settings, portfolio.history.name
        if row and row.benchmark.casefold() == NONE:
            return None
        if portfolio.settings.by_grade and (self.offered or (row and row.benchmark)):
            raise InputError(
                "A benchmark cannot serve estimates by grade, since one ratio holds for all "
                f"grades. Turn by-grade off, or choose the benchmark {NONE!r}."
            )
        if row and row.benchmark:
            if row.benchmark not in (known := [*self.offered, *self.in_the_study]):
                raise InputError(
                    f"The benchmark in {row.cells['benchmark']} is {row.benchmark!r}, which is "
                    "neither on the sheet Benchmark data nor a portfolio. "
                    f"{nearest(row.benchmark, known)} Correct it, or give {NONE!r}."
                )
            return row.benchmark
        if name in self.offered:
            return name
        if len(self.offered) > 1:
            raise InputError(
                f"The benchmark has several histories: {listed(self.offered)}. Name that of {name} "
                f"on the sheet Portfolios (in Python, portfolios=), or {NONE!r}."
            )
        return next(iter(self.offered), None)

    def on_scale(self, history: History, like: Portfolio) -> Portfolio:
        """A larger book of the bank's own has the master scale too. An agency has its notches."""
        names = [grade.name for grade in order_grades(history).rated]
        on_master = {row.grade for row in self.master}.issuperset(names)
        master = self.master if on_master and not agencies.notches(names) else ()
        history, its_scale = scale.on_scale(history, master, (), ())
        return Portfolio(history, like.settings, scale=its_scale)


def _counts(history: History) -> object:
    return history.years, history.pool_sizes, history.defaults


def _built(portfolio: Portfolio, source: str) -> tuple[Benchmark, list[str]]:
    """With the doubts about how it was read."""
    history = portfolio.history
    _require_enough(history)
    order = order_grades(history, portfolio.scale)
    average = long_run_average(history.pool_sizes, history.defaults)
    grades = order.rated
    if not any(any(grade.pool_sizes) for grade in grades):
        grades = [history.whole]
    shape = shapes.curve(tuple(grades))
    labels, pds = [g.name for g in grades], shapes.spread(shape, shapes.totals(grades)[0], average)
    notches = agencies.notches(labels) or []
    is_agency = bool(notches) and notches == sorted(set(notches))
    places = notches if is_agency else range(len(grades))
    if is_agency:
        pds = _on_every_notch(grades, notches, pds, is_fitted_there=shape.reference == "agency")
        names = dict(zip(notches, labels, strict=True))
        labels = [names.get(notch, label) for notch, label in enumerate(agencies.LABELS)]
    held = {place: g for place, g in zip(places, grades, strict=True) if any(g.pool_sizes)}
    cycles = {place: _cycle(history.years, grade) for place, grade in held.items()}
    doubts = [f.statement for f in (*history.findings, order.doubt) if f and f.level == "review"]
    return Benchmark(history, is_agency, tuple(labels), tuple(pds), held, cycles, source), doubts


def _require_enough(history: History) -> None:
    if history.error:
        raise InputError(f"The fault is in the benchmark {history.name}. {history.error}")
    counts = history.counts
    if counts.defaults < MIN_DEFAULTS or counts.observed_periods < MIN_YEARS:
        raise InputError(
            f"The benchmark {history.name} has {counted(counts.defaults, 'default')} in "
            f"{counted(counts.observed_periods, 'year')}, too few to lend strength. Give one with "
            f"at least {MIN_DEFAULTS} defaults and {MIN_YEARS} years."
        )


def _on_every_notch(
    grades: Sequence[Grade], notches: Sequence[int], pds: Sequence[float], is_fitted_there: bool
) -> list[float]:
    if is_fitted_there:
        log_odds = fitted.agency_curve(*shapes.totals(grades), notches)
        log_odds += special.logit(pds[0]) - log_odds[notches[0]]
    else:
        known = dict(zip(notches, pds, strict=True))
        log_odds = shapes.filled_in([*map(known.get, range(len(agencies.LABELS)))])
    return [*map(float, special.expit(log_odds))]


def _cycle(years: Sequence[int], grade: Grade) -> Mapping[int, float]:
    """Each observed year's default rate over the mean of them all."""
    counts = zip(years, grade.pool_sizes, grade.defaults, strict=True)
    rates = {year: k / n for year, n, k in counts if n}
    mean = statistics.fmean(rates.values())
    return {year: rate / mean if mean else 1.0 for year, rate in rates.items()}
