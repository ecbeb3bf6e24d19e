"""Studies a batch of portfolios in parallel. One that fails is reported, and the others go on."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import as_whole
from xl_ldp.study import simulation
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.portfolio import study_portfolio
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.settings import Settings
from xl_ldp.study.simulation import Hills, RunBlocks, Runs
from xl_ldp.study.verdict.rules import failed
from xl_ldp.study.verdict.settling import bound, settled
from xl_ldp.study.workers import Pool, Task, available_workers

Key = TypeVar("Key", bound=Hashable)
Progress = Callable[[float], None]


def run_batch(
    portfolios: Sequence[Portfolio],
    settings: Settings,
    progress: Progress = lambda done: None,
    cancelled: Callable[[], bool] = lambda: False,
    workers: int | None = None,
    meanwhile: Task = lambda: None,
) -> Results:
    """`progress` gets the share that is done. When `cancelled` says so, raises Cancelled.

    `meanwhile` is work that needs no results, for this process to do while the others estimate.
    """
    workers = available_workers() if workers is None else as_whole(workers, "workers", 1, 64)
    if len(portfolios) == 1 and not settings.monte_carlo:
        workers = 1  # starting a process would take longer than the study
    shares = _Shares.of(settings)
    modules = [__name__, "scipy.stats"] if settings.monte_carlo else [__name__]

    with Pool(workers, cancelled, modules) as pool:
        stages = _Stages(pool, progress)
        tasks: dict[tuple[str, int], Task] = {}
        for i, portfolio in enumerate(portfolios):
            tasks["exact", i] = partial(study_portfolio, portfolio)
            if settings.monte_carlo:
                tasks["scout", i] = partial(simulation.scout, portfolio)
        outcomes = stages.run(tasks, shares.exact, meanwhile)
        results = [_result(p, outcomes["exact", i]) for i, p in enumerate(portfolios)]
        if settings.monte_carlo:
            hills = {i: outcomes["scout", i] for i, r in enumerate(results) if not r.error}
            for i, runs in _simulate(portfolios, hills, stages, shares).items():
                results[i] = _with_runs(results[i], runs, settings, len(hills))
    progress(1.0)
    results = settled(portfolios, results)
    return Results(settings, tuple(results), bound(portfolios, results))


class _Shares(NamedTuple):
    """About how the time divides among the stages, for the progress bar."""

    exact: float
    fits: float
    estimates: float

    @classmethod
    def of(cls, settings: Settings) -> "_Shares":
        if not settings.monte_carlo:
            return cls(1.0, 0.0, 0.0)
        # How many draws take as long as the exact study, and the fits' part in the rest.
        as_long, fits = (2000, 0.1) if settings.sampler == "plain" else (30_000, 0.4)
        exact = as_long / (as_long + settings.runs * settings.draws)
        return cls(exact, (1 - exact) * fits, (1 - exact) * (1 - fits))


class _Stages:
    def __init__(self, pool: Pool, progress: Progress) -> None:
        self.pool = pool
        self.progress = progress
        self.done = 0.0

    def run(
        self, tasks: Mapping[Key, Task], share: float, meanwhile: Task = lambda: None
    ) -> dict[Key, Any]:
        """Each task's result or InputError. Together they are `share` of the whole work."""
        keys = list(tasks)
        outcomes = {}
        finishing = self.pool.run(list(tasks.values()))
        meanwhile()
        for position, outcome in finishing:
            outcomes[keys[position]] = outcome
            self.done += share / len(keys)
            self.progress(min(self.done, 1.0))
        return outcomes


def _result(portfolio: Portfolio, outcome: PortfolioResult | InputError) -> PortfolioResult:
    return failed(portfolio, outcome) if isinstance(outcome, InputError) else outcome


def _simulate(
    portfolios: Sequence[Portfolio],
    hills: Mapping[int, Hills | InputError],
    stages: _Stages,
    shares: _Shares,
) -> dict[int, Runs | InputError]:
    """The runs of each portfolio that `hills` lists, or the first error that it met."""
    errors = {i: found for i, found in hills.items() if isinstance(found, InputError)}
    starts = {i: found for i, found in hills.items() if not isinstance(found, InputError)}

    def each_run(task: Callable[[int, int], Task], share: float) -> dict[int, list[RunBlocks]]:
        runs = {i: range(portfolios[i].settings.runs) for i in hills if i not in errors}
        tasks = {(i, run): task(i, run) for i in runs for run in runs[i]}
        outcomes = stages.run(tasks, share)
        for i, run in tasks:
            if isinstance(outcomes[i, run], InputError):
                errors.setdefault(i, outcomes[i, run])
        return {i: [outcomes[i, run] for run in runs[i]] for i in runs if i not in errors}

    def fit(i: int, run: int) -> Task:
        counts, settings = portfolios[i].history.counts, portfolios[i].settings
        return partial(simulation.fit_run, counts, settings, starts[i], run)

    def estimate(i: int, run: int) -> Task:
        counts, settings = portfolios[i].history.counts, portfolios[i].settings
        pairs = simulation.fitted_pairs(fits[i], run, settings)
        return partial(simulation.estimate_run, counts, settings, pairs, run)

    fits = each_run(fit, shares.fits)
    estimates = each_run(estimate, shares.estimates)
    return {i: errors.get(i) or simulation.joined(fits[i], estimates[i]) for i in hills}


def _with_runs(
    result: PortfolioResult, runs: Runs | InputError, settings: Settings, portfolios: int
) -> PortfolioResult:
    if isinstance(runs, InputError):
        return result.with_error(f"The Monte Carlo run failed. {runs}")
    return simulation.compare(result, runs, settings, portfolios)
