"""The command `read`."""

from pathlib import Path
from typing import Annotated

import typer

from xl_ldp.cli import reading_options as reading
from xl_ldp.cli.terminal import Force, option, progress_bar, say_written, show
from xl_ldp.estimation.errors import InputError


def read(
    source: Annotated[Path, typer.Argument(metavar="DATA", help="Counts or obligor records.")],
    output: Annotated[
        Path | None, option("The plan to write, ending in .toml.", "--output", "-o")
    ] = None,
    plan: reading.PlanFile = None,
    column: reading.Columns = None,
    records: reading.Records = None,
    month: reading.Month = None,
    until: reading.Until = None,
    first_year: reading.FirstYear = None,
    default_grade: reading.DefaultGrades = None,
    date_order: reading.DateOrder = None,
    as_json: Annotated[bool, option("Print JSON instead of tables.", "--json")] = False,
    force: Force = False,
) -> None:
    """Show how DATA is read, and write the plan that says so. Nothing is estimated."""
    from xl_ldp.report.as_json import reading_to_json
    from xl_ldp.report.reading_as_text import reading_to_text
    from xl_ldp.tables.account import survey_of
    from xl_ldp.tables.commenting import commented
    from xl_ldp.tables.survey import Survey
    from xl_ldp.workbook import saving
    from xl_ldp.workbook.loading import chosen_plan, read_input, reading_of

    def write_plan(survey: Survey, question: InputError | None = None) -> None:
        if target:
            say_written(*target.save(commented(survey, question).to_toml().encode()))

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
    target = saving.Output(output, [source, plan], force, ".toml") if output else None
    try:
        with progress_bar("Reading", quiet_seconds=2) as progress:
            found = reading_of(read_input(source, chosen, progress))
    except InputError as error:
        if survey := survey_of(error):
            write_plan(survey, error)
        raise
    if as_json:
        print(reading_to_json(found))
    else:
        show(reading_to_text(found))
    write_plan(found.survey)
    if any(history.error for history in found.histories):
        raise typer.Exit(1)


COMMANDS = (read,)
