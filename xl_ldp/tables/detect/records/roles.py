"""Gives each role its column: silently if sure, with a guess if fairly sure, and else it asks."""

import re
from collections.abc import Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables import record_findings as findings
from xl_ldp.tables.account import Question, ask, ask_for, listed
from xl_ldp.tables.apply.records.obligors import as_texts
from xl_ldp.tables.apply.records.rows import named_columns
from xl_ldp.tables.detect.records.candidates import holds_dates
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.listings import SHEET_NAME
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.dates import is_date, month_named, spelt
from xl_ldp.tables.words.ratings import is_default, is_rating
from xl_ldp.tables.words.record_headings import BY_VALUES, FACILITIES, names_a_sector
from xl_ldp.tables.words.values import is_missing, text_of

FEWEST_NAMES = 3  # fewer values may match the obligors by chance
HOLDS = {
    "obligor": "the obligor",
    "date": "the date",
    "portfolio": "the portfolio",
    "grade": "the rating",
    "status": "whether the obligor is in default on that date",
    "outcome": "whether the obligor defaults in the next twelve months",
    "flag": "a default flag",
    "default_date": "the date of default",
    "end_date": "the last day on which a row holds",
    "assigned_pd": "the assigned PD",
}


def choose_columns(extract: Extract) -> None:
    for role in (role for role in HOLDS if role not in named_columns(extract.given)):
        if rivals := _end_dates(extract) if role == "end_date" else _rivals(extract, role):
            _choose(extract, role, rivals)
    if not extract.rows.parts("date"):
        likely = [column.heading for column in extract.candidates.spare if column.mostly(spelt)]
        raise ask("No column gives the date.", extract.headings, {"date": likely})
    if "obligor" not in extract.plan.columns:
        raise ask_for(
            "The rows look like obligor records, but no column of identifiers was found among "
            f"{listed(extract.headings, 40)}. Name it with --column obligor=HEADING, unless each "
            "row is an obligor of its own, with its outcome.",
            Plan.of(columns={"obligor": []}),
        )
    for column in () if extract.shows_defaults_apart else extract.candidates.of("horizon"):
        raise InputError(
            f"{column.heading!r} covers some other time than one year. Give a flag for default "
            "within twelve months, or the date of default."
        )


def _end_dates(extract: Extract) -> list[Column]:
    """A snapshot holds for its own date only."""
    found, dates = extract.candidates, extract.rows.parts("date")
    if "snapshots" in (extract.given.records, *(found[column].form for column in dates)):
        return []
    # A day number of Excel's passes for a date only if the rows are dated by such numbers.
    is_one = is_date if any(column.mostly(is_date) for column in dates) else spelt
    endings = [c for c in found.of("ending") if found[c].understood and any(map(is_one, c.values))]
    return endings if len(endings) == 1 else []


def _rivals(extract: Extract, role: str) -> list[Column]:
    found = extract.candidates
    rivals = [column for column in found.of(role) if column.values != [None]]
    if role in ("obligor", "date", "default_date"):
        rivals = rivals or found.of(role)
    if role == "portfolio":  # a single agency or model divides nothing
        return [column for column in rivals if len(column.values) > 1 or not found[column].rank]
    if role == "obligor" and len(rivals) > 1:  # one that never repeats numbers the rows
        rivals = [column for column in rivals if len(column.values) < len(column.codes)] or rivals
    if role in ("obligor", "date") and len(rivals) > 1:
        rivals = [column for column in rivals if None not in column.values] or rivals
    return rivals


def _choose(extract: Extract, role: str, rivals: list[Column]) -> None:
    found = extract.candidates
    if role == "date":
        if pair := _year_with_part(rivals):
            return extract.take(Plan.of(columns={role: pair}))
        rivals = [column for column in rivals if column.mostly(spelt)] or rivals

    def merit(column: Column) -> tuple[bool, bool, int]:
        _, rank, understood, _ = found[column]
        return role == "obligor" and rank == FACILITIES, not understood, rank

    if role == "grade":  # of a rating and its number, only the letters show a default
        rivals.sort(key=lambda c: (not c.mostly(is_rating), not any(map(_is_default, c.sample))))
    first = min(rivals, key=merit)
    others = [column for column in rivals if column is not first and not column.mirrors(first)]
    likely = [column.heading for column in (first, *others) if merit(column) == merit(first)]
    if len(likely) > 1 and not (role == "portfolio" and found[first].understood):
        raise _ask_which(extract, role, likely)
    if role == "flag":
        extract.flag = first.heading
        return None
    return _take(extract, role, likely, others)


def _is_default(value: object) -> bool:
    return is_default(text_of(value))


def _ask_which(extract: Extract, role: str, likely: list[str]) -> Question:
    advice = {
        "flag": " Name it as the status, or else as the outcome.",
        "obligor": f" If together they make one identifier: {Plan.of(columns={role: likely})}.",
        "date": " If one is the last day on which a row holds, name it as the end_date.",
    }
    problem = f"Each of {listed(likely)} may give {HOLDS[role]}.{advice.get(role, '')}"
    return ask(problem, extract.headings, {"status" if role == "flag" else role: likely})


def _take(extract: Extract, role: str, chosen: list[str], others: Sequence[Column]) -> None:
    (first,) = extract.table.named(chosen[:1])
    passed_over = _other_grades(extract, first, others) if role == "grade" else []
    entries = Plan.of(columns={role: chosen}, ignore=passed_over or None)
    if role == "obligor" and extract.candidates[first].rank == FACILITIES:
        extract.findings.append(kinds.FACILITIES(first.heading))
    doubt = _doubt(extract, role, first, others)
    for column in extract.table.named(chosen) if role == "portfolio" and not doubt else ():
        if names_a_sector(column.heading) and len(column.values) > 1:
            first, doubt = column, ', though it may be a mere description: columns.portfolio = ""'
    if doubt := f", and not {listed(passed_over)}" if passed_over else doubt:
        extract.guess(kinds.COLUMN_TAKEN, first.heading, entries, role=HOLDS[role], doubt=doubt)
    else:
        extract.take(entries)


def _doubt(extract: Extract, role: str, first: Column, others: Sequence[Column]) -> str:
    meaning = extract.candidates[first]
    if role == "date" and _is_the_only_date(extract, first):
        return ""
    if meaning.rank == BY_VALUES:
        return ", judging by its values"
    if not meaning.understood or role == "end_date":
        return ", though that heading is not certain"
    wider = [c for c in others if role == "obligor" and meaning.rank and first.determines(c)]
    return f", and not {wider[0].heading!r}" if wider else ""


def _is_the_only_date(extract: Extract, dates: Column) -> bool:
    """And no mere description of the obligor, as the day of its founding is."""
    obligors = extract.rows.parts("obligor")
    alone = [*filter(holds_dates, extract.table.stored)] == [dates] and dates.mostly(is_date)
    return alone and bool(obligors) and not obligors[-1].determines(dates)


def _other_grades(extract: Extract, grade: Column, rivals: Sequence[Column]) -> list[str]:
    """The headings of other columns that could be the grade, and are not derived from it."""
    lettered = [column for column in extract.candidates.spare if column.mostly(is_rating)]
    others = [column for column in (*rivals, *lettered) if not grade.determines(column)]
    filters = [*extract.plan.keep, *extract.plan.drop]
    return [column.heading for column in others if not lists(filters, column.heading)]


def _year_with_part(rivals: list[Column]) -> list[str]:
    """A column of years beside one of months or quarters, if these are the only dates."""
    years = [c for c in rivals if c.mostly(lambda v: (date := spelt(v)) and date.kind == "year")]
    parts = [column for column in rivals if column.mostly(_is_part)]
    if len(years) != 1 or not parts or len(rivals) > 1 + len(parts):
        return []
    return [years[0].heading, max(parts, key=lambda column: len(column.values)).heading]


def _is_part(value: object) -> bool:
    text = text_of(value)
    return bool(re.fullmatch(r"[Qq]?\d\d?", text) or (text.isalpha() and month_named(text)))


def join_sheets(extract: Extract) -> None:
    """Several sheets divide either the dates or the obligors."""
    sheets, rows = extract.table.column_or_blank(SHEET_NAME), extract.rows
    if len(sheets.values) < 2:
        return
    numbered = len({re.sub(r"\d+", "", name) for name in sheets.values}) == 1
    settled = "portfolio" in extract.plan.columns or rows.dates.heading == SHEET_NAME
    apart = any(as_texts(part).determines(sheets) for part in rows.parts("obligor"))
    if apart and not (settled or numbered):
        extract.take(Plan.of(columns={"portfolio": SHEET_NAME}))
        extract.notes.append("Read the sheets, which share no obligor, as separate portfolios.")
    elif settled or rows.dates.determines(sheets):
        extract.notes.append("Read the sheets of records as one table.")
    else:
        extract.guess(findings.SHEETS_POOLED, None, Plan.of(columns={"portfolio": ""}))


def refuse_named_obligors(extract: Extract) -> None:
    """A plan goes into the report, so it must not pick obligors by their identifiers or names."""
    plan, every_row = extract.plan, extract.columns
    parts = [column for column in every_row if lists(plan.columns["obligor"], column.heading)]
    finest = max(parts, key=lambda part: len(part.values), default=None)
    for key in ("keep", "drop") if finest else ():
        for heading, texts in getattr(plan, key).items():
            named = [column for column in every_row if lists([heading], column.heading)]
            names = any(
                len(c.values) > FEWEST_NAMES and finest and c.mirrors(finest) for c in named
            )
            if (finest in named or names) and not all(map(is_missing, texts)):
                raise InputError(
                    f"{plan.where(f'{key}.{heading}')} names obligors, but a plan goes into the "
                    "report and must hold no identifier. Mark their rows in a column of its own, "
                    "and name that."
                )
