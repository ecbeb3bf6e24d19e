"""Findings: whatever the reader or the study has to say, under a code that does not change.

Code and tests match on the code, never on the text.
"""

from dataclasses import dataclass, field
from typing import Literal

from xl_ldp.tables.plan.plan import Plan

Level = Literal["remark", "review", "error"]


@dataclass(frozen=True)
class Finding:
    code: str
    level: Level
    statement: str
    subject: str | None = None  # a grade or a column
    accepted: str | None = None  # the user's reason
    plan: Plan = field(default_factory=Plan, hash=False)  # what a guess assumes, which settles it

    @property
    def is_guess(self) -> bool:
        """A guess is settled in the plan. Any other doubt is accepted with a reason."""
        return self.level == "review" and self.code.startswith("reading_")

    @property
    def text(self) -> str:
        advice = f" To confirm it in a plan: {self.plan}" if self.plan else ""
        return self.statement + advice


@dataclass(frozen=True)
class Kind:
    """One kind of finding. Calling it with the figures of its `wording` makes a finding."""

    code: str
    level: Level
    meaning: str  # one sentence, for the table of codes in the docs
    wording: str = ""  # a format string, which may use {subject}; none if its rule words it

    def __call__(self, subject: str | None = None, /, **figures: object) -> Finding:
        statement = self.wording.format(subject=subject, **figures)
        return Finding(self.code, self.level, statement, subject)


GIVEN_GUESS = Kind(
    "reading_guess",
    "review",
    "A guess that came as text alone, as from an older workbook.",
    "{text}",
)
GIVEN_WARNING = Kind(
    "warning", "remark", "Text under Warning on the sheet Inputs, or in a `History`.", "{text}"
)
DATA_LEFT_OUT = Kind(
    "data_left_out",
    "review",
    "The plan's `until` leaves out a whole year, or its `sheets` one with a later date.",
    "{cause}. {remedy}, or accept this with a reason.",
)
