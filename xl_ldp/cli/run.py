"""The command `run`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from xl_ldp.cli import reading_options as reading
from xl_ldp.cli.terminal import Force, option, progress_bar, say, say_written, show
from xl_ldp.estimation.errors import InputError
from xl_ldp.study.workers import start_early

_ONE_PORTFOLIO = 1000  # bytes of yearly counts, about


def run(
    source: Annotated[
        Path, typer.Argument(metavar="INPUT", help="A data file or filled template.")
    ],
    output: Annotated[
        Path | None,
        option("The workbook to write. Default: INPUT-results.xlsx, here.", "--output", "-o"),
    ] = None,
    previous: Annotated[
        Path | None,
        option("Last year's workbook, for a yearly review. It is carried over, and not changed."),
    ] = None,
    scale: Annotated[
        Path | None,
        option("The master scale, best first: columns Grade, Assigned PD and Benchmark grade."),
    ] = None,
    benchmark: Annotated[
        Path | None, option("Counts or records to borrow strength from, such as an agency's.")
    ] = None,
    benchmark_plan: Annotated[Path | None, option("The plan of the benchmark's file.")] = None,
    plan: reading.PlanFile = None,
    column: reading.Columns = None,
    records: reading.Records = None,
    month: reading.Month = None,
    until: reading.Until = None,
    first_year: reading.FirstYear = None,
    default_grade: reading.DefaultGrades = None,
    date_order: reading.DateOrder = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE=REASON",
            help="Accept a finding for all portfolios, with your reason. Repeatable.",
            show_default=False,
        ),
    ] = None,
    rho: Annotated[
        float | None,
        option("Asset correlation, not the factor loading (its square root). Default: 0.18."),
    ] = None,
    theta: Annotated[float | None, option("Time correlation. Default: 0.6.")] = None,
    u: Annotated[float | None, option("Cap on the PD in Bayesian estimates. Default: 0.1.")] = None,
    by_grade: Annotated[bool, option("Estimate each grade on its own.", "--by-grade")] = False,
    as_json: Annotated[bool, option("Print JSON instead of tables.", "--json")] = False,
    exact_only: Annotated[bool, option("Exact figures only.", "--no-monte-carlo")] = False,
    sampler: Annotated[str | None, option("importance (default), or the paper's plain.")] = None,
    runs: Annotated[int | None, option("Monte Carlo runs. Default: 16.")] = None,
    draws: Annotated[int | None, option("Draws a run. Default: 8192, or 10000 if plain.")] = None,
    seed: Annotated[int | None, option("Random seed. Default: 36.")] = None,
    method: Annotated[str | None, option("Form of the bounds: binomial or poisson.")] = None,
    floor: Annotated[
        float | None, option("PD floor, as a fraction. Default: the class's, 0.0005 or less.")
    ] = None,
    exposure_class: Annotated[
        str | None,
        option("corporate (default), sovereign, public_sector, institution or large_financial."),
    ] = None,
    estimator: Annotated[
        str | None, option("Of the headline: neutral (default), conservative, bound or expert.")
    ] = None,
    expert_median: Annotated[float | None, option("The expert's median PD, as a fraction.")] = None,
    expert_upper: Annotated[float | None, option("The expert's 95% quantile of the PD.")] = None,
    level: Annotated[
        float | None, option("Of margin C and the bound estimator. Default: 0.75.")
    ] = None,
    correlations: Annotated[str | None, option("given (default) or estimated.")] = None,
    grade_shape: Annotated[str | None, option("data (default), assigned or most_prudent.")] = None,
    lgd: Annotated[float | None, option("For risk weights. Default: 0.45.")] = None,
    maturity: Annotated[float | None, option("For risk weights, in years. Default: 2.5.")] = None,
    workers: Annotated[
        int | None, option("Processes. Default: one for each core, up to 8.")
    ] = None,
    force: Force = False,
) -> None:
    """Estimate every portfolio in INPUT, print the results and write the workbook."""
    with suppress(OSError):  # reading will say what is wrong with the file
        if workers != 1 and not (exact_only and source.stat().st_size < _ONE_PORTFOLIO):
            start_early(*([] if exact_only else ["scipy.stats"]))
    from xl_ldp.api import open_source, with_benchmark
    from xl_ldp.report.as_json import to_json
    from xl_ldp.report.as_text import to_text
    from xl_ldp.study.batch import run_batch
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.input_sheets.acceptances import from_flags
    from xl_ldp.workbook.loading import chosen_plan
    from xl_ldp.workbook.writer import workbook_bytes

    flags = dict(rho=rho, theta=theta, u=u, by_grade=by_grade or None, sampler=sampler, runs=runs)  # noqa: C408
    flags |= {"draws": draws, "seed": seed, "method": method, "floor": floor, "level": level}
    flags |= {"exposure_class": exposure_class, "estimator": estimator, "lgd": lgd}
    flags |= {"expert_median": expert_median, "expert_upper": expert_upper}
    flags |= {"correlations": correlations, "grade_shape": grade_shape, "maturity": maturity}
    chosen = chosen_plan(
        plan,
        columns=reading.named_columns(column or []),
        records=records,
        month=month,
        until=until,
        first_year=first_year,
        default_grades=default_grade,
        date_order=date_order,
    )
    path = output or saving.free_name(Path(f"{source.stem}-results.xlsx"))
    target = saving.ReportOutput(
        path, [source, plan, previous, scale, benchmark, benchmark_plan], force
    )
    with progress_bar("Reading", quiet_seconds=2) as progress:
        inputs, notes = open_source(source, chosen, previous, progress, scale)
        inputs = with_benchmark(inputs, benchmark, benchmark_plan)
    target.check_against(inputs, source)
    inputs = inputs.with_settings(flags, {name: "--" + name.replace("_", "-") for name in flags})
    inputs = inputs.with_accepted(from_flags(accept or ()))
    settings = inputs.settings(monte_carlo=not exact_only)
    portfolios = inputs.portfolios(settings)
    for line in (*notes, *(f"Read {portfolio.history.describe()}" for portfolio in portfolios)):
        say(line)

    with progress_bar() as progress:
        results = run_batch(portfolios, settings, progress, workers=workers)
    content = workbook_bytes(inputs, results)
    try:
        written = target.save(content)
    except InputError as error:  # its folder may have gone, and the results must not be lost
        written = saving.Written(saving.save_new(Path(path.name), content), str(error))
    if as_json:
        print(to_json(results, inputs.account.plan))
    else:
        show(to_text(results))
    if failed := sum(result.verdict == "fail" for result in results.portfolios):
        say(f"{failed} of {len(results.portfolios)} portfolios failed.")
    say_written(*written)
    if failed:
        raise typer.Exit(1)


COMMANDS = (run,)
