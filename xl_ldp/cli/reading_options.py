"""The options that say how data are read, which `read` and `run` share."""

from pathlib import Path
from typing import Annotated

import typer

from xl_ldp.cli.terminal import option
from xl_ldp.estimation.errors import InputError

PlanFile = Annotated[
    Path | None, option("What the data mean: a TOML file, or a workbook that holds a plan.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=HEADING",
        help="Which column holds the portfolio, grade, year, obligors, survivors, defaults, "
        "count, assigned_pd or exposure; in records also the obligor, date, end_date, status, "
        "outcome or default_date. Repeat it for each.",
        show_default=False,
    ),
]
Records = Annotated[str | None, option("The form of records: events or snapshots.")]
Month = Annotated[int | None, option("Records: the month of the reference date. Default: 12.")]
Until = Annotated[str | None, option("Records: the last date with known defaults.")]
FirstYear = Annotated[int | None, option("Count no year before this one.")]
DefaultGrades = Annotated[
    list[str] | None, option("A further rating that means default. Repeatable.")
]
DateOrder = Annotated[str | None, option("Records: day-first or month-first.")]


def named_columns(options: list[str]) -> dict[str, str]:
    named: dict[str, str] = {}
    for text in options:
        role, equals, heading = text.partition("=")
        role = role.strip().lower().replace("-", "_")
        if not equals or named.setdefault(role, heading) != heading:
            raise InputError(
                f"--column is {text!r}. Name each role once, as in --column obligors=HEADING."
            )
    return named
