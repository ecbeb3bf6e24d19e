"""Accounts for every column and sheet that was not used.

No list of words can hold every bank's headings. So a word only ever excuses a column, and all that
is not excused makes one guess. A gap in the vocabulary costs a confirmation, never a wrong number.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import listed
from xl_ldp.tables.detect.leftovers import holds_counts
from xl_ldp.tables.kinds import LEFT_OUT
from xl_ldp.tables.plan.plan import Plan, label_key
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.obligors import Obligors, as_identifier, as_identifiers
from xl_ldp.tables.records.columns import Column
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT
from xl_ldp.tables.records.detect import values
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.shapes.finding import find_records, named_columns
from xl_ldp.tables.records.shapes.found import SAMPLED_ROWS, Found
from xl_ldp.tables.sheet import Sheet, tidy
from xl_ldp.tables.words import record_headings as headings
from xl_ldp.tables.words.dates import spelt
from xl_ldp.tables.words.ratings import is_default
from xl_ldp.tables.words.values import is_missing, text_of

DENSE_VALUES, DENSE_SHARE = 100, 0.25  # of the first rows; with more, a column is keys or amounts
CHANGING_OBLIGORS = 0.2  # the share whose description may change
SHARED_IDENTIFIERS = 0.3  # of the values in a column of another sheet
ROWS_A_DATE = 3  # with fewer, any column seems to follow from the date


def columns_to_load(found: Found, plan: Plan) -> list[int]:
    """All but those whose first rows show them to be keys or amounts, which are slow to load."""
    named = found.positions([*plan.keep, *plan.drop])
    ranks = [found.meanings[column].rank for column in found.candidates("obligor")]
    may_be_outdone = "obligor" not in plan.columns and min(ranks, default=0) >= headings.NAMES

    def is_needed(position: int) -> bool:
        if may_be_outdone or position in named or position not in found.own_columns:
            return True
        if position in found.meanings:
            return found.meanings[position].role != "ignored"
        sample = Column.of(found.headings[position], found.cells(position))
        dense = len(sample.values) > max(DENSE_VALUES, DENSE_SHARE * len(sample.codes))
        return not dense or values.holds_dates(sample) or headings.weighs_rows(sample.heading)

    return [*filter(is_needed, range(len(found.headings)))]


def refuse_named_obligors(draft: Draft) -> None:
    """A plan goes into the report, so it must not pick obligors by their identifiers or names."""
    plan, found, every_row = draft.plan, draft.found, draft.every_row.columns
    parts = [every_row[c] for c in found.positions(plan.columns["obligor"])]
    finest = max(parts, key=lambda part: len(part.values), default=None)
    for key in ("keep", "drop") if finest else ():
        for heading, texts in getattr(plan, key).items():
            column = every_row[found.positions([heading])[0]]
            assert finest
            names = len(column.values) > values.FEWEST_KEYS and column.mirrors(finest)
            if (column is finest or names) and not all(map(is_missing, texts)):
                raise InputError(
                    f"{plan.where(f'{key}.{heading}')} names obligors, but a plan goes into the "
                    "report and must hold no identifier. Mark their rows in a column of its own, "
                    "and name that."
                )


def account_for_the_rest(draft: Draft, known: Obligors, sheets: Sequence[Sheet]) -> None:
    found, plan = draft.found, draft.plan
    obligors = Column("", known.numbers, range(known.count))
    with_a_role = [text for texts in plan.columns.values() for text in texts]
    used = found.positions([*with_a_role, *plan.keep, *plan.drop])
    unused = [column for column in found.own_columns if column not in used]
    if unused:
        passed_over = listed([found.headings[column] for column in unused])
        draft.account.notes.append(f"Passed over the columns {passed_over}.")
    named = found.positions(plan.ignore)
    loaded = [draft.rows.columns[c] for c in unused if c not in named and c in draft.rows.columns]
    doubtful = [column for column in loaded if not _is_excused(draft, column, obligors)]
    related = [*_related_sheets(draft, sheets)]
    what = [_described(column, obligors) for column in doubtful]
    what += [f"the sheet {name!r}, which has the same identifiers" for name in related]
    if what:
        names = (*(column.heading for column in doubtful), *related)
        advice = [_advice(column, plan) for column in doubtful]
        if related:
            advice.append(" A sheet that lists defaults can be named as the register.")
        draft.guess(
            findings.UNUSED,
            names[0] if len(names) == 1 else None,
            Plan(ignore=names),
            what="; ".join(what),
            advice="".join(advice),
        )


def _is_excused(draft: Draft, column: Column, obligors: Column) -> bool:
    role, named = headings.meaning(column.heading).role, named_columns(draft.given)
    meant = {"flag": ("status", "outcome"), "ending": ("end_date",)}.get(role, (role,))
    if role != "obligor" and any(named.get(each) == () for each in meant):
        return True  # the user has said that there is no such column
    if len(column.values) <= values.MOST_GRADES:
        spellings = {"" if is_missing(v) else label_key(text_of(v)) for v in column.values}
        if spellings == {""} or (len(spellings) == 1 and role != "ending"):
            return True
    if headings.weighs_rows(column.heading):
        return draft.given.where("columns.obligor").startswith(
            "--"
        )  # which confirms that each counts once
    if headings.describes_the_obligor(column.heading):
        return values.share_that_varies(obligors, column) <= CHANGING_OBLIGORS
    if values.holds_dates(column):
        return role != "ending" and _follows_the_date(draft, column, of_dates=True)
    if _may_identify_better(draft, column, obligors):
        return False
    is_a_key = role == "obligor" and headings.meaning(column.heading).understood
    if is_a_key and values.may_complete_the_identifier(column, obligors):
        return False
    if is_a_key or values.is_continuous(column) or values.never_repeats(column):
        return True
    if not values.holds_grades(column) and values.holds_keys(column, obligors):
        return True
    table = draft.table
    grades, others = table.column("grade"), map(table.column, ("portfolio", "status", "outcome"))
    if any(other.mirrors(column) for other in (obligors, *others) if other):
        return True
    if grades and grades.determines(column):
        return not _calls_a_grade_default(draft, column)
    return _follows_the_date(draft, column, of_dates=False)


def _calls_a_grade_default(draft: Draft, column: Column) -> bool:
    """Whether it says "Default" beside a grade that was taken for a performing one."""
    worded = column.where(lambda value: _is_default_word(text_of(value)))
    return bool((draft.table.states()[worded] != IN_DEFAULT).any())


def _is_default_word(text: str) -> bool:
    return len(text) > 2 and is_default(text)


def _may_identify_better(draft: Draft, column: Column, obligors: Column) -> bool:
    """Several facilities may have one obligor, and several obligors one name."""
    if "obligor" in draft.given.columns:
        return False
    rank = headings.meaning(draft.plan.columns["obligor"][-1]).rank
    distinct, known = len(column.values), len(obligors.values)
    if rank == headings.FACILITIES:
        return distinct < known and 5 * distinct > known and obligors.determines(column)
    return rank == headings.NAMES and known < distinct < 1.5 * known and column.determines(obligors)


def _follows_the_date(draft: Draft, column: Column, of_dates: bool) -> bool:
    """As its year does. Among events, a second date may end the rating even so."""
    dates = draft.table.column("date")
    assert dates
    telling = len(dates.codes) >= ROWS_A_DATE * len(dates.values)
    if telling and not (of_dates and draft.plan.records == "events"):
        return dates.determines(column)
    if not dates.determines(column):
        return False
    return all(dates.joined(column, lambda date, value: _is_part_of(spelt(date), value)).values)


def _is_part_of(date: tuple[str, int, int, int, bool] | None, value: object) -> bool:
    """Whether the value is this date again, or its year, quarter or month."""
    if date is None:
        return False
    _, year, month, day, either = date
    possible = {month, day} if either else {month}
    if part := spelt(value):
        within = not part.month or any(0 <= part.month - each < 3 for each in possible)
        return part.year == year and (
            {part.month, part.day} == {month, day} if part.day else within
        )
    text = text_of(value).upper().lstrip("0")
    return any(text in (str(m), str((m + 2) // 3), f"Q{(m + 2) // 3}") for m in possible)


def _described(column: Column, obligors: Column) -> str:
    shown = [repr(text) if text else "blank" for text in values.examples(column, obligors)]
    more = ", ..." if len(column.values) > len(shown) else ""
    return f"{column.heading!r} ({', '.join(shown)}{more})" if shown else repr(column.heading)


def _advice(column: Column, plan: Plan) -> str:
    heading = column.heading
    if headings.weighs_rows(heading):
        return (
            f" Each obligor was counted once, whatever its {heading!r}. A sample that favours "
            "defaults overstates the PD: give the records of all obligors."
        )
    if headings.meaning(heading).role == "ending" and not headings.names_a_default(heading):
        return f" If {heading!r} ends a row: {Plan.of(columns={'end_date': heading})}."
    if headings.meaning(heading).role == "obligor":
        lines = Plan.of(columns={"obligor": [heading, *plan.columns["obligor"]]})
        return f" If {heading!r} is part of the identifier: {lines}."
    words = [*filter(_is_default_word, values.examples(column, None))]
    if words:
        lines = Plan.of(columns={"status": heading}, default_flags=words)
        return f" If {heading!r} shows defaults: {lines}."
    return ""


def _related_sheets(draft: Draft, sheets: Sequence[Sheet]) -> Iterator[str]:
    """Those that share identifiers with the records. The others are accounted for here."""
    if not sheets:
        return
    parts = [as_identifiers(part).values for part in draft.table.parts("obligor")]
    known = set(sorted(parts, key=len)[-1]) if parts else set()
    for sheet in sheets:
        columns = zip_longest(*sheet.rows[:SAMPLED_ROWS])
        texts = ({as_identifier(tidy(value)) for value in column} - {""} for column in columns)
        if any(len(each & known) > SHARED_IDENTIFIERS * len(each) for each in texts):
            yield sheet.name
        elif find_records(sheet, Plan()):
            draft.guess(findings.SHEET_OF_RECORDS, sheet.name, Plan(ignore=(sheet.name,)))
        elif holds_counts(sheet, 3):
            what = f"the sheet {sheet.name!r}"
            draft.guess(LEFT_OUT, sheet.name, Plan(ignore=(sheet.name,)), what=what, why="")
        elif any(map(any, sheet.rows)):
            draft.account.notes.append(
                f"Passed over the sheet {sheet.name!r}, which holds no table of counts."
            )
