"""Reading a file, running a study and saving its workbook, from Python."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from xl_ldp.estimation.errors import Cancelled, InputError
from xl_ldp.study.batch import Progress, run_batch
from xl_ldp.study.preparing import with_assigned
from xl_ldp.study.results import Results
from xl_ldp.tables.commenting import commented
from xl_ldp.tables.files.frames import is_frame
from xl_ldp.tables.fitting import refuse_entries_for_records
from xl_ldp.tables.history import History, Reading, completed
from xl_ldp.tables.plan.parsing import OPTIONS
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook import saving
from xl_ldp.workbook.input_sheets import acceptances
from xl_ldp.workbook.input_sheets import benchmark as benchmarks
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.loading import (
    GivenPlan,
    chosen_plan,
    entered,
    read_input,
    reading_of,
)
from xl_ldp.workbook.review import carrying
from xl_ldp.workbook.review.opening import open_last
from xl_ldp.workbook.scale_file import read_scale
from xl_ldp.workbook.writer import workbook_bytes

if TYPE_CHECKING:
    from pandas import DataFrame

    Source: TypeAlias = str | PathLike[str] | DataFrame | History | Iterable[History]

_READING_SHARE = 0.3  # of the progress, where there are records to read


def read_histories(
    path: "str | PathLike[str] | DataFrame",
    *,
    columns: Mapping[str, str] | None = None,
    month: int | None = None,
    until: date | str | int | None = None,
    records: str | None = None,
    default_grades: Sequence[str] = (),
    date_order: str | None = None,
    plan: GivenPlan = None,
    first_year: int | None = None,
) -> list[History]:
    """Reads a data file, a filled template or a pandas DataFrame.

    Args:
        path: A CSV or text file, a workbook, or a frame with its years in a column or its index.
            It holds yearly counts, or obligors' rating events or snapshots.
        columns: A heading by role, where the reader asks or guesses: portfolio, grade, year,
            obligors, defaults, assigned_pd or exposure; for records also obligor, date, status,
            outcome and default_date. A named column is sure; "" says that there is none.
        month: For records, the month whose end is the reference date, from 1 to 12.
        until: For records, the last date for which defaults are known. By default their last.
        records: "events" or "snapshots", where the records do not show which they are.
        default_grades: For records, ratings that mean default besides D, SD, RD and Default.
        date_order: For records, "day-first" or "month-first", where no date shows it.
        plan: What the data mean: a `Plan`, a mapping with its keys, or the path of a TOML file
            or of a workbook that holds one. The other arguments beat it.
        first_year: No year before this one is counted.

    Returns:
        A `History` for each portfolio. One that is unfit has an `error`. Its `findings` include
        the reader's guesses.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "banks.csv")
        ...     _ = file.write_text("Year,Obligors,Defaults\\n2023,120,0\\n2024,125,1")
        ...     read_histories(file)[0].describe()
        'banks: 2 years (2023 to 2024), 245 obligor-years, 1 default'
        >>> import pandas
        >>> frame = pandas.DataFrame({"no": [120, 125], "nb": [0, 1]}, index=[2023, 2024])
        >>> read_histories(frame, columns={"obligors": "no", "defaults": "nb"})[0].pool_sizes
        (120, 125)
    """
    chosen = chosen_plan(
        plan,
        columns=columns,
        first_year=first_year,
        month=month,
        until=until,
        records=records,
        default_grades=default_grades,
        date_order=date_order,
    )
    read = read_input(path, chosen)
    if isinstance(read, Reading):
        return [*read.histories]
    return with_assigned(read.reading.histories, read.entries)


def detect_plan(
    source: "str | PathLike[str] | DataFrame", *, plan: GivenPlan = None, **reading_options: Any
) -> Plan:
    """What the reader takes a file to mean, as `xl-ldp read` writes it.

    Args:
        source: A data file or a pandas DataFrame.
        plan: What is known already. Only the rest is detected.
        reading_options: columns, month, until, records, default_grades, date_order and
            first_year, as in `read_histories`.

    Returns:
        The full `Plan`, whose `to_toml()` marks each guess by a comment. Giving it back as `plan=`
        confirms them. An open question is raised as an `InputError`.

    Example:
        >>> import pandas
        >>> frame = pandas.DataFrame({"FY": [2023, 2024], "Banks": [120, 125], "Defaults": [0, 1]})
        >>> detect_plan(frame).to_mapping()["columns"]
        {'year': 'FY', 'obligors': 'Banks', 'defaults': 'Defaults'}
    """
    return commented(reading_of(read_input(source, chosen_plan(plan, **reading_options))).survey)


def run_study(
    source: "Source",
    *,
    monte_carlo: bool = True,
    workbook: str | PathLike[str] | None = None,
    progress: Callable[[float], None] = lambda done: None,
    cancelled: Callable[[], bool] = lambda: False,
    workers: int | None = None,
    portfolios: Mapping[str, Mapping[str, Any]] | None = None,
    margins: Sequence[Mapping[str, Any]] | None = None,
    assigned: Mapping[str, float | Mapping[str, float]] | float | None = None,
    scale: "Sequence[Mapping[str, Any]] | str | PathLike[str] | DataFrame | None" = None,
    benchmark: "Source | None" = None,
    benchmark_plan: GivenPlan = None,
    columns: Mapping[str, str] | None = None,
    plan: GivenPlan = None,
    previous: str | PathLike[str] | None = None,
    accepted: Sequence[Mapping[str, str]] | None = None,
    force: bool = False,
    **settings: Any,
) -> Results:
    """Studies each portfolio, as `xl-ldp run` does.

    Probabilities, correlations and sizes are fractions.

    Args:
        source: A data file, a filled template or a pandas DataFrame, or one or more `History`.
        monte_carlo: Whether to check the exact figures by simulation, which takes far longer.
        workbook: The path of a report to write, ending in .xlsx. It replaces only an untouched
            report of the same counts.
        progress: Is called with the share that is done, from 0 to 1.
        cancelled: As soon as it returns true, the run raises `Cancelled`.
        workers: The number of processes, from 1 to 64. By default one for each core, up to 8.
        portfolios: By a portfolio's name, settings of its own. They beat all others.
        margins: Adjustments and margins, added to a template's. Each has `portfolio`,
            `category` ("adjustment", "A" or "B"), `size`, `reason`, and perhaps `relative`.
        assigned: By a portfolio's name, the bank's own PD, or one for each grade's name. Each
            is above 0 and below 1.
        scale: The master scale, best grade first: a file, a DataFrame, or a list in which each
            has `grade`, and perhaps `assigned_pd`, `benchmark_grade` and `portfolio`.
        benchmark: Counts or records to borrow strength from, in any form that `source` takes. A
            single history serves every portfolio. In `portfolios`, "benchmark" names one of
            several, another portfolio, or "none".
        benchmark_plan: What the benchmark's data mean, as `plan` says it of the source.
        columns: A heading by role, as in `read_histories`.
        plan: What the data mean, as in `read_histories`.
        previous: The path of last year's workbook, for a yearly review. Its plan, settings and
            entries are carried over, and so are the years that the source lacks.
        accepted: Findings to accept. Each has `code` and `reason`, and perhaps `portfolio` and
            `subject`; without these it holds for all.
        force: Whether `workbook` may replace any other file too, unless that is an input.
        settings: first_year, and for obligor records month, until, records, default_grades and
            date_order, as in `read_histories`. For all portfolios, beating a template's: rho (the
            asset correlation, not the factor loading), theta, u, floor, estimator, correlations,
            level, exposure_class, grade_shape, lgd, maturity, expert_median, expert_upper, gammas,
            method, by_grade, grade_gamma, sampler, runs, draws and seed.

    Returns:
        `Results`, whose `portfolios` each have a `verdict`, the `calibration` with the final PD,
        `grades`, `findings`, the paper's `estimates`, and in a review the `change`.

    Example:
        >>> banks = History("Banks", range(2003, 2011), [125] * 8, [0] * 7 + [1])
        >>> margin = {"portfolio": "Banks", "category": "A", "size": 0.0005, "reason": "Gaps"}
        >>> (result,) = run_study(banks, monte_carlo=False, margins=[margin]).portfolios
        >>> round(result.calibration.final_pd, 6), result.verdict
        (0.006586, 'pass')
    """
    options = {name: settings.pop(name) for name in OPTIONS if name in settings}
    how = chosen_plan(plan, columns=columns, **options)
    read = 0.0  # the share that reading took

    def reading(done: float) -> None:
        nonlocal read
        if cancelled():
            raise Cancelled
        progress(read := _READING_SHARE * done)

    def estimating(done: float) -> None:
        progress(1 - (1 - read) * (1 - done) if read else done)

    given_files = [source, plan, previous, scale, benchmark, benchmark_plan]
    output = saving.ReportOutput(Path(workbook), given_files, force) if workbook else None
    inputs, _ = open_source(source, how, previous, reading, scale)
    inputs = with_benchmark(inputs, benchmark, benchmark_plan)
    if output:
        output.check_against(inputs, source)
    inputs = inputs.with_settings(settings, {})
    if previous is not None and margins:
        inputs, margins = carrying.with_new_margins(inputs, margins), None
    inputs = inputs.with_entries(portfolios, margins, assigned)
    inputs = inputs.with_accepted(acceptances.from_python([] if accepted is None else accepted))
    chosen = inputs.settings(monte_carlo)
    results = run_batch(inputs.portfolios(chosen), chosen, estimating, cancelled, workers)
    if output and (elsewhere := output.save(workbook_bytes(inputs, results)).warning):
        raise InputError(elsewhere)  # or the caller would go on with another's file
    return results


def open_source(
    source: "Source",
    plan: Plan,
    previous: str | PathLike[str] | None,
    progress: Progress,
    scale: object = None,
) -> tuple[Inputs, tuple[str, ...]]:
    """The inputs of `run_study` and `xl-ldp run`, and the account of reading them."""
    rows = [] if scale is None else read_scale(scale)
    if previous is None:
        inputs, notes = entered(_read(source, plan, progress))
        return inputs.with_scale(rows), notes
    if not isinstance(previous, str | PathLike):
        raise InputError(
            f"previous is a {type(previous).__name__}. Give the path of last year's workbook."
        )
    last = open_last(previous)
    new = _read(source, carrying.plan_of_review(last, plan), progress)
    # The scale may order the kept years' grades with the new ones, and it beats the data's entries.
    return carrying.continued(last.with_scale(rows), new).with_scale(rows), reading_of(new).account


def with_benchmark(inputs: Inputs, source: "Source | None", plan: GivenPlan) -> Inputs:
    if source is None:
        if plan is not None:
            raise InputError("There is a benchmark's plan, but no benchmark. Give its file too.")
        return inputs
    with benchmarks.blamed("Its plan is given by --benchmark-plan (in Python, benchmark_plan=)."):
        read = _read(source, chosen_plan(plan), lambda done: None)
        return inputs.with_benchmark(reading_of(read))


def _read(source: "Source", plan: Plan, progress: Progress) -> Reading | Inputs:
    if isinstance(source, str | PathLike) or is_frame(source):
        return read_input(source, plan, progress)
    if any(f"columns.{role}" not in plan.carried for role in plan.columns):
        raise InputError("A History has no columns to name. Give a path or a DataFrame.")
    refuse_entries_for_records(plan, "A History holds counts")
    return Reading(tuple(map(completed, _as_histories(source))))


def _as_histories(source: object) -> list[History]:
    given: list[Any] = list(source) if isinstance(source, Iterable) else [source]
    if not all(isinstance(history, History) for history in given):
        raise InputError(
            f"The source is a {type(source).__name__}. Give a path, a DataFrame or histories."
        )
    return given
