"""How last year's counts and the new ones came about, as far as workbook and reader know it."""

import re
from calendar import month_name
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xl_ldp.study.review.merging import Renaming, with_renamed_grades
from xl_ldp.study.review.sameness import Delivery
from xl_ldp.study.review.years import last_year_of, observed
from xl_ldp.tables.history import Grade, History, Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.input_sheets import last_year, reconciliation
from xl_ldp.workbook.inputs import Inputs

_MONTH_OF_FORMAT_2 = re.compile(r"The end of (\w+)")  # which has no plan
_IN_THE_POOL = ("grades", "unrated")


def how_counted(inputs: Inputs, histories: Sequence[History]) -> Iterator[tuple[str, str]]:
    """The facts that the sheet Last year keeps of a report's counts. The last of each holds."""
    before = last_year.facts(inputs)
    found = {finding.code for history in histories for finding in history.findings}
    if "years_kept" in found:
        yield last_year.MONTH, before.get(last_year.MONTH, "")
    for item, value, *_ in inputs.named(reconciliation.FACTS).grid:
        if item == "Reference dates" and (month := _MONTH_OF_FORMAT_2.match(str(value))):
            yield last_year.MONTH, month[1]
    yield from last_year.rules_of(inputs.survey).items()

    first_year = inputs.own_plan.first_year
    is_shield = first_year and any(year < first_year for h in histories for year in observed(h))
    lasting = before.get(last_year.FIRST_YEAR) if is_shield else first_year
    yield last_year.FIRST_YEAR, str(lasting or "none")

    last_years = {(history.name, last_year_of(history)) for history in histories}
    for row in reconciliation.movements(inputs):
        if (row["portfolio"], row["year"]) in last_years:
            yield f"{last_year.REMAINING}{row['portfolio']}", as_label(row["end"])


def new_delivery(reading: Reading, master: Sequence[str]) -> Delivery:
    plan, rules = reading.survey.plan, last_year.rules_of(reading.survey)
    return Delivery(
        reading.histories,
        _month(rules.get(last_year.MONTH)),
        rules.get(last_year.SCOPE, ""),
        are_events=plan.records == "events",
        first_year=plan.first_year,
        not_performing=(*(plan.default_grades or ()), *(plan.withdrawn or ())),
        scales=(master, reading.survey.given.grades or ()),
    )


def last_delivery(review: Inputs, plan: Plan) -> Delivery:
    """From the sheet Last year. This year's plan says what its grades are called and mean."""
    facts, renamed = last_year.facts(review), last_year.renaming(review, plan)
    return Delivery(
        [_under(plan, history, renamed) for history in review.earlier_histories],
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


def _under(plan: Plan, history: History, renamed: Renaming) -> History:
    def as_meant(grade: Grade) -> Grade:
        meaning = plan.meaning_of(grade.name)
        return replace(grade, rated=meaning == "grades") if meaning in _IN_THE_POOL else grade

    history = with_renamed_grades(history, renamed)
    return replace(history, grades=tuple(map(as_meant, history.grades)))
