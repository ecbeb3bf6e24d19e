"""Reading a file, running a study and saving its workbook, from Python."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from xl_ldp.report import output
from xl_ldp.report.entered import Entered
from xl_ldp.report.opening import open_input
from xl_ldp.report.writer import workbook_bytes
from xl_ldp.study.batch import run_batch
from xl_ldp.study.results import Results
from xl_ldp.tables.history import History, completed


def read_histories(path: str | PathLike[str]) -> list[History]:
    """The portfolios in a data file or a filled template. One that is unfit has an `error`."""
    return list(open_input(path)[0].reading.histories)


def run_study(
    source: str | PathLike[str] | History | Iterable[History],
    *,
    monte_carlo: bool = True,
    workbook: str | PathLike[str] | None = None,
    progress: Callable[[float], None] = lambda done: None,
    cancelled: Callable[[], bool] = lambda: False,
    workers: int | None = None,
    **settings: Any,
) -> Results:
    """Every estimate for each portfolio, as `xl-ldp run` gives them.

    `settings` beat a template's own: rho, theta, u, gammas, method, floor, by_grade, grade_gamma,
    sampler, runs, draws and seed. `workbook` names a report to write. `progress` gets the share
    that is done, and the run raises `Cancelled` as soon as `cancelled` returns true.
    """
    if isinstance(source, str | PathLike):
        entered, path = open_input(source)[0], Path(source)
    else:
        histories = [source] if isinstance(source, History) else list(source)
        entered, path = Entered.from_histories(map(completed, histories)), None
    entered = entered.with_settings(settings, {})
    chosen = entered.settings(monte_carlo)
    if workbook:
        output.check_output(Path(workbook), True, False, path)
    results = run_batch(entered.reading.histories, chosen, progress, cancelled, workers)
    if workbook:
        output.save(Path(workbook), workbook_bytes(entered, results))
    return results
