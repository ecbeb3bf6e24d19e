"""Gives each role its column: silently if sure, with a guess if fairly sure, and else it asks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Question, ask, listed, option
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.obligors import as_identifiers
from xl_ldp.tables.records.columns import Rows
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.shapes.finding import named_columns
from xl_ldp.tables.records.shapes.found import SHEET_NAME, Found
from xl_ldp.tables.records.shapes.telling import could_identify
from xl_ldp.tables.words.dates import is_date, month_named, spelt
from xl_ldp.tables.words.ratings import is_rating
from xl_ldp.tables.words.record_headings import BY_VALUES, FACILITIES, names_a_sector
from xl_ldp.tables.words.values import text_of

HOLDS = {
    "date": "the date",
    "obligor": "the obligor",
    "portfolio": "the portfolio",
    "grade": "the rating",
    "status": "whether the obligor is in default on that date",
    "outcome": "whether the obligor defaults in the next twelve months",
    "flag": "a default flag",
    "default_date": "the date of default",
    "end_date": "the last day on which a row holds",
    "assigned_pd": "the assigned PD",
}


def choose_columns(draft: Draft) -> None:
    found = draft.found
    for role in (role for role in HOLDS if role not in named_columns(draft.given)):
        if rivals := _rivals(draft, role):
            _choose(draft, role, rivals)
        elif role in ("date", "obligor"):
            raise _ask_for_column(draft, role)
    if not draft.table.parts("date"):
        raise _ask_for_column(draft, "date")
    if not shows_defaults_apart(draft):
        for column in found.candidates("horizon"):
            raise InputError(
                f"{found.headings[column]!r} covers some other time than one year. Give a flag "
                "for default within twelve months, or the date of default."
            )
    if (sheets := found.position(SHEET_NAME)) is not None:
        _join_sheets(draft, sheets)


def shows_defaults_apart(draft: Draft) -> bool:
    """Whether anything but a rating would show a default."""
    columns = (draft.plan.columns.get(role) for role in ("status", "outcome", "default_date"))
    return draft.flag is not None or any(columns) or any(draft.plan.register.values())


def _ask_for_column(draft: Draft, role: str) -> Question:
    """It offers only the columns that could hold the role."""
    found = draft.found
    headings = [found.headings[column] for column in found.own_columns]
    if role == "date":
        likely = [found.headings[c] for c in found.spare if found.mostly(c, spelt)]
        return ask("No column gives the date.", headings, {role: likely})
    date = found.positions(named_columns(draft.plan)["date"])[0]
    likely = [found.headings[c] for c in found.spare if could_identify(found, c, date)]
    one_each = Plan.of(columns={"obligor": []})
    problem = (
        "The rows look like obligor records, but no column of identifiers was found. If each row "
        f"is an obligor of its own, with its outcome, give {one_each}."
    )
    question = ask(problem, headings, {role: likely})
    question.answers = (*(question.answers if likely else ()), one_each)
    return question


def _rivals(draft: Draft, role: str) -> list[int]:
    found, columns = draft.found, draft.rows.columns
    if role == "end_date":  # a snapshot holds for its own date only
        dates = found.positions(named_columns(draft.plan).get("date"))
        if draft.given.records == "snapshots" or any(
            found.meanings[c].form == "snapshots" for c in dates
        ):
            return []
        endings = [c for c in found.candidates("ending") if found.meanings[c].understood]
        # A day number of Excel's passes for a date only if the rows are dated by such numbers.
        reads_as_date = is_date if any(found.mostly(c, is_date) for c in dates) else spelt
        endings = [c for c in endings if any(map(reads_as_date, columns[c].values))]
        return endings if len(endings) == 1 else []
    every = found.candidates(role)
    rivals = [c for c in every if any(value is not None for value in columns[c].values[:2])]
    if role in ("obligor", "date", "default_date"):
        rivals = rivals or every
    if role == "portfolio":  # a single agency or model divides nothing
        rivals = [c for c in rivals if len(columns[c].values) > 1 or not found.meanings[c].rank]
    if role == "obligor" and len(rivals) > 1:  # one that never repeats numbers the rows
        rivals = [c for c in rivals if len(columns[c].values) < len(draft.rows.numbers)] or rivals
        rivals = [c for c in rivals if None not in columns[c].values] or rivals
    return rivals


def _choose(draft: Draft, role: str, rivals: list[int]) -> None:
    found, columns = draft.found, draft.rows.columns
    if role == "date":
        if pair := _year_with_part(found, draft.rows, rivals):
            draft.take(_naming(found, role, pair))
            return
        rivals = [c for c in rivals if found.mostly(c, spelt)] or rivals

    def merit(column: int) -> tuple[bool, bool, int]:
        meaning = found.meanings[column]
        of_facilities = role == "obligor" and meaning.rank == FACILITIES
        return of_facilities, not meaning.understood, meaning.rank

    # Of a rating and its number, only the letters show a default.
    first = min(
        rivals, key=lambda c: (merit(c), role == "grade" and not found.mostly(c, is_rating))
    )
    others = [c for c in rivals if c != first and not columns[c].mirrors(columns[first])]
    tied = [c for c in others if merit(c) == merit(first)]
    if tied and not (role == "portfolio" and found.meanings[first].understood):
        likely = [found.headings[c] for c in (first, *tied)]
        problem = f"Each of {listed(likely)} may give {HOLDS[role]}."
        if role == "flag":
            problem += " Name it as the status, or else as the outcome."
        if role == "obligor":
            problem += f" If together they make one identifier: {Plan.of(columns={role: likely})}."
        headings = [found.headings[column] for column in found.own_columns]
        raise ask(problem, headings, {"status" if role == "flag" else role: likely})
    if role == "flag":
        draft.flag = first
    else:
        _take(draft, role, [first, *tied], others)


def _take(draft: Draft, role: str, chosen: list[int], others: Sequence[int]) -> None:
    found, columns, first = draft.found, draft.rows.columns, chosen[0]
    text, meaning = found.headings[first], found.meanings[first]
    entries = _naming(found, role, chosen)
    doubt = ""
    if meaning.rank == BY_VALUES:
        doubt = ", judging by its values"
    elif not meaning.understood or role == "end_date":
        doubt = ", though that heading is not certain"
    elif role == "obligor" and meaning.rank:
        wider = [c for c in others if columns[first].determines(columns[c])]
        doubt = f", and not {found.headings[wider[0]]!r}" if wider else ""
    if role == "obligor" and meaning.rank == FACILITIES:
        draft.account.findings.append(findings.FACILITY_AS_OBLIGOR(text))
    if role == "grade" and (passed_over := _other_grades(draft, first, others)):
        entries = replace(entries, ignore=passed_over)
        draft.guess(findings.TWO_GRADES, text, entries, others=listed(passed_over))
    elif doubt:
        how = option(role, text)
        draft.guess(findings.COLUMN_TAKEN, text, entries, role=HOLDS[role], doubt=doubt, option=how)
    elif role == "portfolio" and (sectors := _sectors(draft, chosen)):
        draft.guess(findings.DESCRIPTIVE_PORTFOLIO, sectors[0], entries)
    else:
        draft.take(entries)


def _naming(found: Found, role: str, columns: Sequence[int]) -> Plan:
    return Plan(columns={role: tuple(found.headings[column] for column in columns)})


def _other_grades(draft: Draft, grade: int, rivals: Sequence[int]) -> tuple[str, ...]:
    """The headings of other columns that could be the grade, and are not derived from it."""
    found, columns = draft.found, draft.rows.columns
    lettered = [c for c in found.spare if c in columns and found.mostly(c, is_rating)]
    named = found.positions([*draft.plan.keep, *draft.plan.drop])
    others = [c for c in (*rivals, *lettered) if c not in named]
    return tuple(found.headings[c] for c in others if not columns[grade].determines(columns[c]))


def _sectors(draft: Draft, chosen: Sequence[int]) -> list[str]:
    """Those that split the records."""
    columns = (draft.rows.columns[c] for c in chosen)
    return [c.heading for c in columns if names_a_sector(c.heading) and len(c.values) > 1]


def _year_with_part(found: Found, rows: Rows, rivals: list[int]) -> list[int]:
    """A column of years beside one of months or quarters, if these are the only dates."""
    years = [c for c in rivals if found.mostly(c, lambda v: (d := spelt(v)) and d.kind == "year")]
    parts = [c for c in rivals if found.mostly(c, _is_part)]
    if len(years) != 1 or not parts or len(rivals) > 1 + len(parts):
        return []
    return [years[0], max(parts, key=lambda c: len(rows.columns[c].values))]


def _is_part(value: object) -> bool:
    text = text_of(value)
    return bool(re.fullmatch(r"[Qq]?\d\d?", text) or (text.isalpha() and month_named(text)))


def _join_sheets(draft: Draft, position: int) -> None:
    """Several sheets divide either the dates or the obligors."""
    sheets, table = draft.rows.columns[position], draft.table
    if len(sheets.values) < 2:
        return
    numbered = len({re.sub(r"\d+", "", str(name)) for name in sheets.values}) == 1
    dates, obligors = table.column("date"), map(as_identifiers, table.parts("obligor"))
    assert dates
    settled = "portfolio" in draft.plan.columns or dates.heading == SHEET_NAME
    if not (settled or numbered) and any(part.determines(sheets) for part in obligors):
        draft.take(Plan(columns={"portfolio": (SHEET_NAME,)}))
        draft.account.notes.append(
            "Read the sheets, which share no obligor, as separate portfolios."
        )
    elif settled or dates.determines(sheets):
        draft.account.notes.append("Read the sheets of records as one table.")
    else:
        draft.guess(findings.SHEETS_POOLED, None, Plan(columns={"portfolio": ()}))
