"""A full plan with the comments that a user needs to check it, and to edit it."""

from collections.abc import Iterator
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Question
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.survey import Survey

_MOST_LABELS = 60
_OPENING = (
    "What the data mean. Check each line, and then give this file to xl-ldp with --plan. That "
    "confirms the lines marked as a guess. What you delete is detected again."
)
_FURTHER_ENTRIES = """Further entries, by example:
 grades = ["1", "2", "3"]      # the performing grades, best first
 default_grades = ["9"]
 withdrawn = ["WO"]
 unrated = ["99"]
 ignore = ["Analyst"]          # columns and sheets that do not bear on the counts
 rename."2 (stable)" = "2"
 keep.Term = ["LT"]            # only these rows
 drop.Excluded = ["Y"]"""


def commented(survey: Survey, error: InputError | None = None) -> Plan:
    """With an `error`, it is the plan as far as the reader got, and opens with the question."""
    comments = {"": _OPENING}
    if error:
        comments[""] = "\n".join([_OPENING, *_question(error)])
    for guess in survey.guesses:
        for key in guess.plan.entries():
            comments[key] = f"{comments.get(key, '')}Guess: {guess.statement}\n"
    comments["the file"] = "\n".join(_contents(survey))
    comments["further entries"] = _FURTHER_ENTRIES
    return replace(survey.plan, comments=comments)


def _question(error: InputError) -> Iterator[str]:
    if isinstance(error, Question) and error.answers:
        yield f"Question: {error.problem}"
        yield "Answer with one of these, in place of any line below that has the same key:"
        for answer in error.answers:
            yield from (f" {line}" for line in answer.lines())
    else:
        yield f"Not read yet: {error}"


def _contents(survey: Survey) -> Iterator[str]:
    if survey.columns:
        yield "The columns, with some of their values:"
        yield from (f" {heading}: {', '.join(values)}" for heading, values in survey.columns)
    if labels := survey.labels[:_MOST_LABELS]:
        counted = ", ".join(f"{label or 'blank'} ({rows:,})" for label, rows in labels)
        yield f"The ratings, with their rows: {counted}"
