"""This year's inputs: the new data, with the years, settings and entries of last year's report."""

from calendar import month_name
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path
from typing import Any

from xl_ldp.study.findings import flag
from xl_ldp.study.review.last_report import Owner, studied
from xl_ldp.study.review.merging import Renaming, with_renamed_grades
from xl_ldp.study.review.sameness import Delivery, joined, last_years_names
from xl_ldp.tables.account import Question, surveyed
from xl_ldp.tables.history import Grade, History, Reading
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets import benchmark, entries, last_year
from xl_ldp.workbook.input_sheets.entries import BOOK, MARGINS, SCALE, is_master
from xl_ldp.workbook.input_sheets.histories import TABLE as COUNTS
from xl_ldp.workbook.input_sheets.histories import UNNAMED
from xl_ldp.workbook.inputs import Inputs

_IN_THE_POOL = ("grades", "unrated")


def carried_plan(last: Inputs) -> Plan:
    """Without `until`, which would cut off the new years, and without a first year that only
    shielded the years that were kept then."""
    first_year = last_year.facts(last).get(last_year.FIRST_YEAR, "")
    plan = replace(
        last.own_plan, until=None, first_year=int(first_year) if first_year.isdecimal() else None
    )
    return replace(plan, carried=frozenset(plan.entries()))


def plan_of_review(last: Inputs, given: Plan) -> Plan:
    """A grade that is given back its old name is no longer renamed."""
    carried = carried_plan(last)
    undone = [f"rename.{old}" for old in carried.rename if lists(given.rename.values(), old)]
    return carried.without(undone).overridden_by(given)


def continued(last: Inputs, new: Reading | Inputs) -> Inputs:
    """`last` is what `open_last` gave. If the new data are a filled template, what it enters beats
    last year's entries."""
    read = new if isinstance(new, Reading) else _as_read(new)
    reading = with_kept_years(last, read, () if isinstance(new, Reading) else new.master_grades)
    inputs = Inputs.from_reading(reading).with_cells({t: last.named(t) for t in last_year.TABLES})
    fields, histories = dict(last.fields), reading.histories
    if isinstance(new, Inputs):
        fields |= new.fields
        inputs = inputs.with_accepted(new.accepted)
        spellings = {h.name: now.name for h, now in zip(read.histories, histories, strict=False)}
        names = _names_now(spellings, read.histories, histories, new.settings(False).by_grade)
        inputs = _with_entries_of(new, names, histories, inputs.with_book(_book_of(new, names)))
    for signature in last_year.SIGNATURES:
        fields.pop(signature, None)
    renamed = last_year.renaming(last, read.survey.plan)
    by_grade = last.settings(False).by_grade
    names = _names_now({}, last.earlier_histories, histories, by_grade, renamed)
    return replace(_with_entries_of(last, names, histories, inputs, renamed), fields=fields)


def _book_of(source: Inputs, names: Mapping[str, str | None]) -> list[Row]:
    """Under its portfolios' present names."""
    return [
        {**row, "portfolio": names.get(as_label(row["portfolio"])) or row["portfolio"]}
        for row in source.rows(BOOK)
    ]


def _as_read(filled: Inputs) -> Reading:
    """Its file is named only while the counts are that file's."""
    account, survey = filled.account, filled.survey
    if not account.edited(COUNTS):
        survey = replace(survey, file_name=account.file_name, sha256=account.sha256)
    return replace(filled.reading, survey=survey)


def with_present_grades(rows: Sequence[Row], renamed: Renaming) -> list[Row]:
    """Entries under their grades' new names. One is left behind if that name is another's too."""
    owners = [(as_label(row["portfolio"]), as_label(row.get("grade"))) for row in rows]
    sources = Counter((name, renamed(grade)) for name, grade in {*owners})
    return [
        row if renamed(grade) == grade else {**row, "grade": renamed(grade)}
        for (name, grade), row in zip(owners, rows, strict=True)
        if renamed(grade) == grade or sources[name, renamed(grade)] == 1
    ]


def with_new_margins(review: Inputs, given: object) -> Inputs:
    """A script may give the same margins every year, and they must not pile up."""
    return review.with_rows(MARGINS, entries.margin_rows(given), MARGINS.columns)


def _with_entries_of(
    source: Inputs,
    names: Mapping[str, str | None],
    histories: Sequence[History],
    inputs: Inputs,
    renamed: Renaming = str,
) -> Inputs:
    """An entry is left behind if the inputs have one in its place, or if its grade is gone."""
    if not inputs.master_grades:
        master = [*filter(is_master, source.rows(SCALE))]
        inputs = inputs.with_scale(with_present_grades(master, renamed))
    if not inputs.rows(benchmark.TABLE) and (counts := source.rows(benchmark.TABLE)):
        inputs = inputs.with_rows(benchmark.TABLE, counts)
    lone = histories[0].name if len(histories) == 1 else ""
    gone = _grades_gone(source, names, histories, inputs)

    def place(row: Row) -> tuple[str, str]:
        return as_label(row["portfolio"]) or lone, as_label(row.get("grade"))

    for table in (entries.PORTFOLIOS, MARGINS, SCALE):
        taken = {place(row): row for row in filterfalse(is_master, inputs.rows(table))}
        rows, mappings = [], []
        present = with_present_grades(source.rows(table), renamed)
        for row in filterfalse(is_master, present):
            was = as_label(row["portfolio"])
            if was or not lone:
                row = {**row, "portfolio": names.get(was, was)}
            if names.get(was, was) is None or place(row) in gone:
                continue
            if (newer := taken.get(place(row))) is None:
                rows.append(row)
            elif row.get("benchmark_grade") and not newer["benchmark_grade"]:
                mappings.append({**newer, "benchmark_grade": row["benchmark_grade"]})
        inputs = inputs.with_rows(table, rows)
        if mappings:
            inputs = inputs.with_rows(table, mappings, entries.OWNER)
    return inputs


def _grades_gone(
    source: Inputs, names: Mapping[str, str | None], now: Sequence[History], inputs: Inputs
) -> set[tuple[str | None, str]]:
    """By portfolio, those that the data had, and that neither they nor the master scale have."""
    had = {(names.get(h.name), g.name) for h in source.earlier_histories for g in h.grades}
    has = {(history.name, grade.name) for history in now for grade in history.grades}
    for grades, rows in ((had, _book_of(source, names)), (has, inputs.rows(BOOK))):
        grades.update((as_label(row["portfolio"]), as_label(row["grade"])) for row in rows)
    master = {"", *inputs.master_grades}
    return {(name, grade) for name, grade in had - has if grade not in master}


def _names_now(
    wholes: Mapping[str, str],
    then: Sequence[History],
    now: Sequence[History],
    by_grade: bool,
    renamed: Renaming = str,
) -> dict[str, str | None]:
    """By each name that an entry could give then, the name that it must give now, if any."""
    current = studied(now, by_grade) | studied(now, False)
    names: dict[str, str | None] = {}
    for owner, history in (studied(then, by_grade) | studied(then, False)).items():
        whole = wholes.get(owner.portfolio, owner.portfolio)
        same = current.get(Owner(whole, owner.grade and renamed(owner.grade)))
        names[history.name] = same.name if same else None
    if len(then) == 1:
        names[""] = names[then[0].name]
    return names


def with_kept_years(review: Inputs, reading: Reading, master: Sequence[str] = ()) -> Reading:
    """The reading, with the years that it lacks from the sheet Last year, if there is one."""
    last = _last_delivery(review, reading.survey.plan)
    if not last.histories:
        return reading
    names = last_years_names(last.histories, reading.histories, _names_no_portfolio(reading))
    reading = _renamed(reading, names)
    renamed = last_year.renaming(review, reading.survey.plan)
    master = master or [*map(renamed, review.master_grades)]
    try:
        histories = joined(last, _new_delivery(reading, master))
    except Question as question:
        raise surveyed(question, reading.survey) from None
    register = last_year.facts(review).get(last_year.REGISTER)
    if register == reading.survey.register_sha256:
        same = flag(
            "register_unchanged",
            f"The register of defaults, {''.join(reading.survey.plan.register['file'])}, is the "
            "very file of last year, so it shows no default since then. Bring it up to date, or "
            "state that there was none.",
        )
        read = len(reading.histories)
        histories[:read] = [h.with_findings([*h.findings, same]) for h in histories[:read]]
    return replace(reading, histories=tuple(histories))


def _renamed(reading: Reading, names: Mapping[str, str]) -> Reading:
    histories = tuple(replace(history, name=names[history.name]) for history in reading.histories)
    if (reconciliation := reading.reconciliation) is None:
        return replace(reading, histories=histories)
    tables: dict[str, Any] = {
        key: tuple(row._replace(portfolio=names.get(row.portfolio, row.portfolio)) for row in rows)
        for key, rows in vars(reconciliation).items()
        if rows and hasattr(rows[0], "portfolio")
    }
    return replace(reading, histories=histories, reconciliation=replace(reconciliation, **tables))


def _names_no_portfolio(reading: Reading) -> bool:
    """A lone portfolio is then named after its file."""
    if len(reading.histories) > 1 or reading.survey.plan.columns.get("portfolio"):
        return False
    return reading.histories[0].name in (UNNAMED, Path(reading.survey.file_name).stem)


def _new_delivery(reading: Reading, master: Sequence[str]) -> Delivery:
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


def _last_delivery(review: Inputs, plan: Plan) -> Delivery:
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
