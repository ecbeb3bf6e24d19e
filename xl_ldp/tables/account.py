"""What the reader owes the user: it is sure, it says what it assumed, it asks, or it refuses.

sure           every word of the headings used is understood, and nothing competes: a note
fairly sure    one reading is plausible, but a word is unknown or data were left out: a guess
not sure       two readings are plausible: a Question
does not fit   cumulative or multi-year defaults, amounts, months or quarters: a Misfit
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.tables.findings import Finding, Kind
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.survey import Survey


@dataclass(eq=False)
class Account:
    notes: list[str] = field(default_factory=list)  # what was done for a checked reason
    findings: list[Finding] = field(default_factory=list)

    def limit(self, kind: Kind, statement: str, remedy: str, subject: str | None = None) -> None:
        """Of the data, which no plan can settle."""
        self.say(kind, f"{statement} {remedy}, or accept this with a reason.", subject)

    def say(self, kind: Kind, statement: str, subject: str | None = None) -> None:
        self.findings.append(Finding(kind.code, kind.level, statement, subject))


class Refusal(InputError):
    """It has what was known of the data by then, so that the user can be shown the columns."""

    survey: Survey | None = None


class _OutOfRange(Refusal, RangeError):
    pass


class Misfit(Refusal):
    """The table holds something else than yearly counts."""


class Question(Refusal):
    """Any of the `answers` settles it. The `problem` is its message without flags and lines."""

    def __init__(self, message: str, problem: str = "", answers: Iterable[Plan] = ()) -> None:
        super().__init__(message)
        self.problem, self.answers = problem, tuple(answers)


def surveyed(error: InputError, survey: Survey) -> Refusal:
    if not isinstance(error, Refusal):
        error = (_OutOfRange if isinstance(error, RangeError) else Refusal)(*error.args)
    error.survey = survey
    return error


def survey_of(error: InputError) -> Survey | None:
    return error.survey if isinstance(error, Refusal) else None


def ask(
    problem: str,
    headings: Sequence[str],
    choices: Mapping[str, Sequence[str]],
    *,
    either: bool = False,
) -> Question:
    """`choices` gives the likely headings for each open role. With `either`, one role will do."""
    offered = {
        role: [*dict.fromkeys(likely)][:4] or ["HEADING"] for role, likely in choices.items()
    }
    options = (" or " if either else ", and ").join(
        " or ".join(option(role, text) for text in texts) for role, texts in offered.items()
    )
    answers = [Plan.of(columns={role: text}) for role, texts in offered.items() for text in texts]
    message = (
        f"{problem} The columns are {listed(headings, 40)}. Say which is which with {options} "
        f"(in Python, columns=). In a plan: {' or '.join(map(str, answers))}"
    )
    return Question(message, problem, answers)


def ask_for(problem: str, *answers: Plan) -> Question:
    return Question(f"{problem} In a plan: {' or '.join(map(str, answers))}", problem, answers)


def choose(problem: str, key: str, values: Sequence[object]) -> Question:
    """A question about a key of the plan that has a flag of its own."""
    flags = " or ".join(f"--{key.replace('_', '-')} {value}" for value in values)
    answers = [Plan.of(**{key: value}) for value in values]
    asked = ask_for(f"{problem} Say which with {flags} (in Python, {key}=).", *answers)
    return Question(str(asked), problem, answers)


def option(role: str, heading: str) -> str:
    """As it is typed on the command line."""
    if re.fullmatch(r"[\w.-]+", heading):
        return f"--column {role}={heading}"
    quote = "'" if re.search(r'["$`]', heading) else '"'
    return f"--column {quote}{role}={heading}{quote}"


def listed(texts: Iterable[object], most: int = 8) -> str:
    shown = [f"{text!r:.120}" for text in dict.fromkeys(texts)]
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))
