"""How last year's counts and the new ones came about, as far as workbook and reader know it."""

from calendar import month_name
from collections.abc import Sequence
from dataclasses import replace

from xl_ldp.study.review.merging import renaming_of_kept_years, with_renamed_grades
from xl_ldp.study.review.sameness import Delivery
from xl_ldp.tables.history import Grade, History, Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.workbook.input_sheets import last_year
from xl_ldp.workbook.inputs import Inputs


def new_delivery(reading: Reading, master: Sequence[str]) -> Delivery:
    plan, rules = reading.survey.plan, last_year.rules_of(reading.survey)
    return Delivery(
        reading.histories,
        _month(rules.get(last_year.MONTH)),
        rules.get(last_year.SCOPE, ""),
        are_events=plan.records == "events",
        first_year=plan.first_year,
        scales=(master, reading.survey.given.grades or ()),
    )


def last_delivery(review: Inputs, plan: Plan) -> Delivery:
    """From the sheet Last year. This year's plan says what its grades are called and mean."""
    facts = last_year.facts(review.named)
    return Delivery(
        [_under(plan, history) for history in last_year.histories(review.named)],
        _month(facts.get(last_year.MONTH)),
        facts.get(last_year.SCOPE, ""),
        remaining={
            item.removeprefix(last_year.REMAINING): int(count)
            for item, count in facts.items()
            if item.startswith(last_year.REMAINING) and count.isdecimal()
        },
    )


def _month(name: str | None) -> int | None:
    return [*month_name].index(name) if name and name in month_name else None


def _under(plan: Plan, history: History) -> History:
    def as_meant(grade: Grade) -> Grade:
        meaning = plan.meaning_of(grade.name)
        return replace(grade, rated=meaning == "grades") if meaning else grade

    history = with_renamed_grades(history, renaming_of_kept_years(plan))
    return replace(history, grades=tuple(map(as_meant, history.grades)))
