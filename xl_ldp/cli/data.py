"""The commands that take data: `read` and `run`."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from xl_ldp.cli.parser import FORCE, Options, command
from xl_ldp.cli.terminal import progress_bar, say, say_written
from xl_ldp.estimation.errors import InputError
from xl_ldp.study.workers import start_early

_ONE_PORTFOLIO = 1000  # bytes of yearly counts, about

_OF_BOTH: Options = {
    "--plan FILE": (Path, "What the data mean: a TOML file, or a workbook that holds a plan."),
    "--column ROLE=HEADING": (
        list,
        "Which column holds the portfolio, grade, year, obligors, survivors, defaults, count, "
        "assigned_pd or exposure; in records also the obligor, date, end_date, status, outcome or "
        "default_date. Repeat it for each.",
    ),
    "--records FORM": (str, "The form of records: events or snapshots."),
    "--month": (int, "Records: the month of the reference date. Default: 12."),
    "--until DATE": (str, "Records: the last date with known defaults."),
    "--first-year YEAR": (int, "Count no year before this one."),
    "--default-grade GRADE": (list, "A further rating that means default. Repeatable."),
    "--date-order ORDER": (str, "Records: day-first or month-first."),
    "--json": (bool, "Print JSON instead of tables."),
    **FORCE,
}
_OF_READ: Options = {
    "DATA": (Path, "Counts or obligor records."),
    "-o --output FILE": (Path, "The plan to write, ending in .toml."),
}
_OF_RUN: Options = {
    "INPUT": (Path, "A data file or filled template."),
    "-o --output FILE": (Path, "The workbook to write. Default: INPUT-results.xlsx, here."),
    "--previous FILE": (
        Path,
        "Last year's workbook, for a yearly review. It is carried over, and not changed.",
    ),
    "--scale FILE": (
        Path,
        "The master scale, best first: columns Grade, Assigned PD and Benchmark grade.",
    ),
    "--benchmark FILE": (Path, "Counts or records to borrow strength from, such as an agency's."),
    "--benchmark-plan FILE": (Path, "The plan of the benchmark's file."),
    "--accept CODE=REASON": (
        list,
        "Accept a finding for all portfolios, with your reason. Repeatable.",
    ),
    "--no-monte-carlo": (bool, "Exact figures only."),
    "--workers": (int, "Processes. Default: one for each core, up to 8."),
}
_SETTINGS: Options = {
    "--rho": (float, "Asset correlation, not the factor loading (its square root). Default: 0.18."),
    "--theta": (float, "Time correlation. Default: 0.6."),
    "--u": (float, "Cap on the PD in Bayesian estimates. Default: 0.1."),
    "--by-grade": (bool, "Estimate each grade on its own."),
    "--sampler": (str, "importance (default), or the paper's plain."),
    "--runs": (int, "Monte Carlo runs. Default: 16."),
    "--draws": (int, "Draws a run. Default: 8192, or 10000 if plain."),
    "--seed": (int, "Random seed. Default: 36."),
    "--method": (str, "Form of the bounds: binomial or poisson."),
    "--floor": (float, "PD floor, as a fraction. Default: the class's, 0.0005 or less."),
    "--exposure-class": (
        str,
        "corporate (default), sovereign, public_sector, institution or large_financial.",
    ),
    "--estimator": (str, "Of the headline: neutral (default), conservative, bound or expert."),
    "--expert-median": (float, "The expert's median PD, as a fraction."),
    "--expert-upper": (float, "The expert's 95% quantile of the PD."),
    "--level": (float, "Of margin C and the bound estimator. Default: 0.75."),
    "--correlations": (str, "given (default) or estimated."),
    "--grade-shape": (str, "data (default), assigned or most_prudent."),
    "--lgd": (float, "For risk weights. Default: 0.45."),
    "--maturity": (float, "For risk weights, in years. Default: 2.5."),
}


def _reading_options(given: Namespace) -> dict[str, Any]:
    columns: dict[str, str] = {}
    for text in given.column or ():
        role, equals, heading = text.partition("=")
        role = role.strip().lower().replace("-", "_")
        if not equals or columns.setdefault(role, heading) != heading:
            raise InputError(
                f"--column is {text!r}. Name each role once, as in --column obligors=HEADING."
            )
    alike = "records", "month", "until", "first_year", "date_order"
    options = {name: getattr(given, name) for name in alike}
    return {"columns": columns or None, "default_grades": given.default_grade, **options}


@command({**_OF_READ, **_OF_BOTH})
def read(given: Namespace) -> int:
    """Show how DATA is read, and write the plan that says so. Nothing is estimated."""
    from xl_ldp.tables.account import survey_of
    from xl_ldp.tables.commenting import commented
    from xl_ldp.tables.survey import Survey
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.loading import chosen_plan, read_input, reading_of

    def write_plan(survey: Survey | None, question: InputError | None = None) -> None:
        if target and survey:
            say_written(*target.save(commented(survey, question).to_toml().encode()))

    plan, files = chosen_plan(given.plan, **_reading_options(given)), [given.file, given.plan]
    target = saving.Output(given.output, files, given.force, ".toml") if given.output else None
    try:
        with progress_bar("Reading", quiet_seconds=2) as progress:
            found = reading_of(read_input(given.file, plan, progress))
    except InputError as error:
        write_plan(survey_of(error), error)
        raise
    if given.json:
        from xl_ldp.report.as_json import reading_to_json

        print(reading_to_json(found))
    else:
        from xl_ldp.report.as_text import reading_to_text, show

        show(reading_to_text(found))
    write_plan(found.survey)
    return 1 if any(history.error for history in found.histories) else 0


@command({**_OF_RUN, **_SETTINGS, **_OF_BOTH})
def run(given: Namespace) -> int:
    """Estimate every portfolio in INPUT, print the results and write the workbook."""
    source, exact_only = given.file, given.no_monte_carlo
    with suppress(OSError):  # reading will say what is wrong with the file
        if given.workers != 1 and not (exact_only and source.stat().st_size < _ONE_PORTFOLIO):
            start_early(*([] if exact_only else ["scipy.stats"]))
    from xl_ldp.api import open_source, with_benchmark
    from xl_ldp.study.batch import run_batch
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.input_sheets.acceptances import from_flags
    from xl_ldp.workbook.loading import chosen_plan
    from xl_ldp.workbook.writer import workbook_bytes

    plan = chosen_plan(given.plan, **_reading_options(given))
    path = given.output or saving.free_name(Path(f"{source.stem}-results.xlsx"))
    files = [source, given.plan, given.previous, given.scale, given.benchmark, given.benchmark_plan]
    target = saving.ReportOutput(path, files, given.force)
    with progress_bar("Reading", quiet_seconds=2) as progress:
        inputs, notes = open_source(source, plan, given.previous, progress, given.scale)
        inputs = with_benchmark(inputs, given.benchmark, given.benchmark_plan)
    target.check_against(inputs, source)
    flags = {flag[2:].replace("-", "_"): flag for flag in _SETTINGS}
    chosen = {name: getattr(given, name) for name in flags} | {"by_grade": given.by_grade or None}
    inputs = inputs.with_settings(chosen, flags).with_accepted(from_flags(given.accept or ()))
    settings = inputs.settings(monte_carlo=not exact_only)
    portfolios = inputs.portfolios(settings)
    for line in (*notes, *(f"Read {portfolio.history.describe()}" for portfolio in portfolios)):
        say(line)

    with progress_bar("Estimating") as progress:
        results = run_batch(portfolios, settings, progress, workers=given.workers)
    content = workbook_bytes(inputs, results)
    try:
        written = target.save(content)
    except InputError as error:  # its folder may have gone, and the results must not be lost
        written = saving.Written(saving.save_new(Path(path.name), content), str(error))
    if given.json:
        from xl_ldp.report.as_json import to_json

        print(to_json(results, inputs.account.plan))
    else:
        from xl_ldp.report.as_text import show, to_text

        show(to_text(results))
    if failed := sum(result.verdict == "fail" for result in results.portfolios):
        say(f"{failed} of {len(results.portfolios)} portfolios failed.")
    say_written(*written)
    return 1 if failed else 0
