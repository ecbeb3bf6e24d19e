"""Studies a batch of portfolios in parallel. One that fails is reported, and the others go on."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import Counts, as_whole
from xl_ldp.study import simulation
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.portfolio import study_portfolio
from xl_ldp.study.results import Results
from xl_ldp.study.settings import Settings
from xl_ldp.study.verdict.rules import failed
from xl_ldp.study.verdict.settling import bound, settled
from xl_ldp.study.workers import Pool, Task, available_workers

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
    exact_share, fit_share, estimate_share = _shares(settings)
    modules = [__name__, "scipy.stats"] if settings.monte_carlo else [__name__]

    with Pool(workers, cancelled, modules) as pool:
        stages = _Stages(pool, progress)
        tasks: list[Task] = [partial(study_portfolio, portfolio) for portfolio in portfolios]
        if settings.monte_carlo:
            tasks += [partial(simulation.scout, portfolio) for portfolio in portfolios]
        outcomes = stages.run(tasks, exact_share, meanwhile)
        studies, scouted = outcomes[: len(portfolios)], outcomes[len(portfolios) :]
        results = [
            failed(portfolio, study) if isinstance(study, InputError) else study
            for portfolio, study in zip(portfolios, studies, strict=True)
        ]
        if settings.monte_carlo:
            hills = {i: found for i, found in enumerate(scouted) if not results[i].error}
            fits = stages.each_run(simulation.fit_run, portfolios, hills, fit_share)
            estimates = stages.each_run(simulation.estimate_run, portfolios, fits, estimate_share)
            for i, runs in estimates.items():
                results[i] = simulation.with_runs(results[i], runs, settings, len(hills))
    progress(1.0)
    results = settled(portfolios, results)
    return Results(settings, tuple(results), bound(portfolios, results))


def _shares(settings: Settings) -> tuple[float, float, float]:
    """About how the time divides among the stages, for the progress bar."""
    if not settings.monte_carlo:
        return 1.0, 0.0, 0.0
    # How many draws take as long as the exact study, and the fits' part in the rest.
    as_long, fits = (2000, 0.1) if settings.sampler == "plain" else (30_000, 0.4)
    exact = as_long / (as_long + settings.runs * settings.draws)
    return exact, (1 - exact) * fits, (1 - exact) * (1 - fits)


class _Stages:
    def __init__(self, pool: Pool, progress: Progress) -> None:
        self.pool, self.progress, self.done = pool, progress, 0.0

    def run(self, tasks: Sequence[Task], share: float, meanwhile: Task = lambda: None) -> list[Any]:
        """Each task's result or InputError. Together they are `share` of the whole work."""
        outcomes = [None] * len(tasks)
        finishing = self.pool.run(tasks)
        meanwhile()
        for position, outcome in finishing:
            outcomes[position] = outcome
            self.done += share / len(tasks)
            self.progress(min(self.done, 1.0))
        return outcomes

    def each_run(
        self,
        step: Callable[[Counts, Settings, Any, int], object],
        portfolios: Sequence[Portfolio],
        earlier: Mapping[int, Any],
        share: float,
    ) -> dict[int, Any]:
        """By a portfolio's position, what `step` makes of the stage before in each of its Monte
        Carlo runs, or else the first error that it met."""
        tasks = {
            i: [
                partial(step, p.history.counts, p.settings, earlier[i], run)
                for run in range(p.settings.runs)
            ]
            for i, p in enumerate(portfolios)
            if i in earlier and not isinstance(earlier[i], InputError)
        }
        outcomes = iter(self.run([task for own in tasks.values() for task in own], share))
        found = dict(earlier)
        for i, own in tasks.items():
            runs = [next(outcomes) for _ in own]
            found[i] = next((run for run in runs if isinstance(run, InputError)), runs)
        return found
