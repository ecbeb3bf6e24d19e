"""What the sheet holds after a reading or a question, and what it then says of the data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Row, Table, stored
from xl_ldp.workbook.input_sheets import histories, reconciliation
from xl_ldp.workbook.input_sheets.lists import ListSheet
from xl_ldp.workbook.input_sheets.sheet import Grid
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import account, choices, guesses, plan_tables, questions
from xl_ldp.workbook.reading.account import ACCOUNT, Account
from xl_ldp.workbook.reading.choices import Cells
from xl_ldp.workbook.reading.guesses import FINDINGS, NOTE

OVERTYPED = (
    "On the sheet Reading, a cell that only shows what the reader did has been edited. Choices "
    "belong in the yellow cells."
)
_READ_AGAIN = (
    "press Read again, on the LDP tab or in the Start menu. On the command line, use xl-ldp run "
    "DATA --plan WORKBOOK."
)


def after_reading(read: Reading, counts: Sheet, entered: Cells) -> dict[Table, Grid]:
    """`counts` and `entered` have its histories as rows of the sheets Inputs, Scale and Book."""
    tables = _grids(plan_tables.rows(read.survey, guesses.assumed(read.histories)))

    def cells(table: Table) -> Named:
        return Named(table.place, tables[table])

    kept: list[Row] = [
        *account.file_rows(read.survey),
        *({"kind": NOTE, "text": note} for note in read.notes),
        *account.plan_rows(choices.chosen(cells), read.survey.plan, choices.shown(cells)),
        *account.imported_rows(account.COUNTS, histories.checksums(counts)),
        *account.imported_rows(account.PDS, account.checksums_of(account.PDS, entered)),
        *account.imported_rows(account.BOOK, account.checksums_of(account.BOOK, entered)),
        *account.grade_rows(read.histories),
    ]
    return tables | _grids({FINDINGS: guesses.rows(read.histories), ACCOUNT: kept})


def after_refusal(error: InputError, survey: Survey) -> dict[Table, Grid]:
    """The reader has a question, or cannot read the file under this plan."""
    asked = {FINDINGS: questions.rows(error, survey), ACCOUNT: account.file_rows(survey)}
    return _grids({**plan_tables.rows(survey, Plan()), **asked})


def _grids(rows: Mapping[ListSheet, Iterable[Row]]) -> dict[Table, Grid]:
    return {
        part.table: [[*map(stored, line)] for line in part.table.block(each).lines]
        for part, each in rows.items()
    }


def own_plan(cells: Cells) -> Plan:
    """What the user has set, confirmed or answered, and nothing that was only detected."""
    findings, chosen = cells(FINDINGS.table), choices.chosen(cells)
    confirmed = guesses.confirmed(findings)
    if chosen.grades is not None:  # one order, and not a mix of two
        confirmed = replace(confirmed, grades=None)
    return confirmed.extended_by(chosen).extended_by(questions.answered(findings))


def why_read_again(cells: Cells) -> str:
    """Blank if the counts are those of the plan as it now stands."""
    if question := questions.open_question(cells(FINDINGS.table)):
        return (
            f"The data have not been read, since the reader has a question "
            f"({question.cells['text']}). Answer it, and {_READ_AGAIN}"
        )
    if edit := Account(cells(ACCOUNT.table)).unapplied(choices.chosen(cells)):
        return f"{edit}, but the data have not been read under that plan. Undo it, or {_READ_AGAIN}"
    if is_overtyped(cells):
        return f"{OVERTYPED} Undo that, or {_READ_AGAIN}"
    return ""


def is_overtyped(cells: Cells) -> bool:
    return not Account(cells(ACCOUNT.table)).still_shows(choices.shown(cells))


def read(
    counts: Sheet, cells: Cells, reconciled: reconciliation.Grids, known: Sequence[History] = ()
) -> Reading:
    """The histories on the sheet Inputs, with their findings. Those `known` are not read again."""
    if cause := why_read_again(cells):
        raise InputError(cause)
    saved = Account(cells(ACCOUNT.table))
    if known:
        found = Reading(tuple(map(histories.as_stored, known)))
    else:
        unedited = saved.as_imported(account.COUNTS, histories.checksums(counts))
        found = histories.read(counts, unedited, saved.grades, reconciled)
    graded = [*map(saved.with_grades_as_read, found.histories)]
    listed = guesses.with_findings(graded, cells(FINDINGS.table))
    return replace(found, histories=tuple(listed))
