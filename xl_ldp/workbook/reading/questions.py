"""The reader's question as rows of the table of findings, and the answers that the user chose."""

from collections.abc import Iterator

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Question, listed
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets.lists import Line
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading.guesses import (
    ANSWER,
    FINDINGS,
    QUESTION,
    is_confirmed,
    kind_of,
    plan_in,
)
from xl_ldp.workbook.reading.plan_tables import IGNORE, MEANINGS, ROLE_WORDS


def in_short(error: InputError) -> str:
    """Without the flags and lines that answer a question on the command line."""
    return error.problem if isinstance(error, Question) else str(error)


def rows(error: InputError, survey: Survey) -> Iterator[Row]:
    offered = error.answers if isinstance(error, Question) else ()
    answers = [answer for answer in offered if _is_whole(answer, survey)]
    how = "Confirm the right answer, or make" if answers else "Make"
    advice = f"{how} your choices below. Then press Read again."
    yield {"kind": QUESTION, "text": f"{in_short(error)}\n{advice}"}
    for answer in answers:
        words, lines = " ".join(_in_words(answer)), "\n".join(answer.lines())
        yield {"kind": ANSWER, "text": words, "lines": lines}


def _is_whole(answer: Plan, survey: Survey) -> bool:
    """Some answers only show the form, with a placeholder for a heading."""
    named = [text for texts in answer.columns.values() for text in texts]
    return all(lists([column.heading for column in survey.columns], text) for text in named)


def _in_words(answer: Plan) -> Iterator[str]:
    for role, headings in answer.columns.items():
        columns = listed(headings) or "no column"
        yield f"Take {columns} for the {ROLE_WORDS[role]}."
    for key, value in answer.to_mapping().items():
        if key == "grades" and value:
            yield f"The grades are {listed(value, len(value))}, best first."
        elif key in MEANINGS and value:
            yield f"Read {listed(value, len(value))} as {MEANINGS[key]}."
        elif key == IGNORE and value:
            yield f"Ignore {listed(value, len(value))}."
        elif key != "columns":
            yield str(Plan.of(**{key: getattr(answer, key)}))


def open_question(named: Named) -> Line | None:
    return next((line for line in FINDINGS.lines(named) if kind_of(line) == QUESTION), None)


def answered(named: Named) -> Plan:
    """What the confirmed answers set."""
    plan = Plan()
    for line in FINDINGS.lines(named):
        if kind_of(line) == ANSWER and is_confirmed(line):
            answer = plan_in(line.text("lines"), line.cells["lines"])
            if _contradict(plan, answer):
                raise InputError(
                    f"The answer that is confirmed in {line.cells['confirmed']} contradicts one "
                    "above it. Confirm only one of them."
                )
            plan = plan.extended_by(answer)
    return plan


def _contradict(one: Plan, other: Plan) -> bool:
    """Two plans do if it matters which of them is applied last."""

    def settings(plan: Plan) -> dict[str, object]:
        return {k: {*v} if isinstance(v, list) else v for k, v in plan.to_mapping().items()}

    return settings(one.extended_by(other)) != settings(other.extended_by(one))
