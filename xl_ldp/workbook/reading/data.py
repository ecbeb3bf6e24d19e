"""The counts of a workbook, with all that its sheet Reading says of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, cast

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Grid
from xl_ldp.workbook.input_sheets import entries, histories, reconciliation
from xl_ldp.workbook.input_sheets.tables import Tables
from xl_ldp.workbook.reading import account, choices, guesses, plan_tables
from xl_ldp.workbook.reading.account import ACCOUNT, Account
from xl_ldp.workbook.reading.guesses import FINDINGS

OVERTYPED = (
    "On the sheet Reading, a cell that only shows what the reader did has been edited. Choices "
    "belong in the yellow cells."
)
_READ_AGAIN = (
    "press Read again, on the LDP tab or in the Start menu. On the command line, use xl-ldp run "
    "DATA --plan WORKBOOK."
)


@dataclass(frozen=True)
class Data(Tables):
    # The histories that were just read from a file, and the grid that was made of them
    imported: tuple[Sequence[History], Grid] = field(default=((), ()), compare=False, repr=False)

    @classmethod
    def from_reading(cls, read: Reading) -> Self:
        rows = {
            histories.TABLE: histories.rows(read.histories),
            entries.SCALE: entries.pds_in(read.histories),
            entries.BOOK: entries.books_in(read.histories),
            FINDINGS: guesses.rows(read.histories),
            **plan_tables.rows(read.survey, guesses.assumed(read.histories)),
            **(reconciliation.rows(read.reconciliation) if read.reconciliation else {}),
        }
        data = cls().with_only(rows)
        return data.with_only({ACCOUNT: account.rows(read, data)})

    @classmethod
    def from_refusal(cls, error: InputError, survey: Survey) -> Self:
        """The reader has a question, or cannot read the file under this plan."""
        asked = {FINDINGS: guesses.question_rows(error, survey), ACCOUNT: account.file_rows(survey)}
        return cls().with_only({**plan_tables.rows(survey, Plan()), **asked})

    def with_guesses_listed(self) -> Self:
        """So that the user has a row in which to confirm each."""
        rows = guesses.unlisted_rows(self.reading.histories, self)
        return self.with_rows(FINDINGS, rows) if rows else self

    @property
    def grid(self) -> Grid:
        """The cells of the sheet Inputs."""
        return cast(Grid, self.named(histories.TABLE).rows)

    @cached_property
    def account(self) -> Account:
        """How the data were read: the notes, the file's name and hashes, and the full plan."""
        return Account(self)

    @cached_property
    def own_plan(self) -> Plan:
        """What the user has set, confirmed or answered, and nothing that was only detected. This
        file, or next year's, is read under it."""
        chosen, confirmed = choices.chosen(self), guesses.confirmed(self)
        if chosen.grades is not None:  # one order, and not a mix of two
            confirmed = replace(confirmed, grades=None)
        return confirmed.extended_by(chosen).extended_by(guesses.answered(self))

    @property
    def survey(self) -> Survey:
        return Survey(self.own_plan, self.account.plan or Plan())

    def why_read_again(self) -> str:
        """Blank if the counts are those of the plan as it now stands."""
        if question := guesses.open_question(self):
            return (
                f"The data have not been read, since the reader has a question "
                f"({question.cells['text']}). Answer it, and {_READ_AGAIN}"
            )
        if edit := self.account.unapplied():
            unread = "but the data have not been read under that plan"
            return f"{edit}, {unread}. Undo it, or {_READ_AGAIN}"
        return f"{OVERTYPED} Undo that, or {_READ_AGAIN}" if self.account.is_overtyped() else ""

    @cached_property
    def reading(self) -> Reading:
        """The histories on the sheet Inputs, with their findings."""
        if cause := self.why_read_again():
            raise InputError(cause)
        known, grid = self.imported
        if known and grid is self.grid:
            found = Reading(tuple(map(histories.as_stored, known)))
        else:
            found = histories.read(self, self.account.edited(histories.TABLE), self.account.grades)
        graded = [*map(self.account.with_grades_as_read, found.histories)]
        return replace(found, histories=tuple(guesses.with_findings(graded, self)))
