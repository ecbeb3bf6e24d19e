"""What shows a default: a flag's meaning, a register on another sheet, or nothing at all."""

from dataclasses import replace

import numpy as np

from xl_ldp.tables import kinds
from xl_ldp.tables.account import Question, ask, listed, option
from xl_ldp.tables.cohorts.spells import IN_DEFAULT
from xl_ldp.tables.detect.records.candidates import holds_dates
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.detect.records.roles import HOLDS
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.listings import find_listing
from xl_ldp.tables.table import Column
from xl_ldp.tables.words import days, ratings, vocabulary
from xl_ldp.tables.words.dates import is_date
from xl_ldp.tables.words.headings import words_of
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.tables.words.record_headings import OF_DEFAULTS, meaning
from xl_ldp.tables.words.values import as_flag, is_flag, is_missing, text_of

REVERSED_SHARE = 2 / 3  # of the rows, with a default flag
ALMOST_A_YEAR = 11  # months; a flag of more frequent snapshots is likely a status


def find_register(extract: Extract) -> None:
    """Where the records show no default, a sheet of obligors with dates of default is taken."""
    plan = extract.plan
    if plan.register or plan.default_grades is not None or extract.shows_defaults_apart:
        return
    for listing in filter(None, (find_listing(sheet, Plan()) for sheet in extract.other_sheets)):
        obligors = [text for text in listing.headings if lists(plan.columns["obligor"], text)]
        dates = [column.heading for column in listing.head.stored if column.mostly(is_date)]
        cures = [text for text in dates if words_of(text) & vocabulary.CURE]
        defaults = [text for text in dates if words_of(text) & OF_DEFAULTS and text not in cures]
        rated = any(meaning(text).role == "grade" for text in listing.headings)
        if not rated and len(obligors) == len(defaults) == 1 and len(dates) == len(cures[:1]) + 1:
            name = listing.sheet.name
            entries = {"sheet": [name], "obligor": obligors, "default_date": defaults}
            entries |= {"cure_date": cures} if cures else {}
            said = f"Took the sheet {name!r} for a register of defaults. "
            said += "If it is none, list it under ignore."
            extract.guess(kinds.REGISTER, said, Plan.of(register=entries), name)
            extract.load_register()
            return


def find_default_dates(extract: Extract) -> None:
    """Where nothing else shows a default, the one unknown column of occasional dates is taken."""
    plan = extract.plan
    if "default_date" in plan.columns or plan.default_grades is not None:
        return
    used = [*plan.named_headings, *plan.filters, *(plan.ignore or ())]
    spare = (column for column in extract.table.stored if not lists(used, column.heading))
    unknown = (column for column in spare if not meaning(column.heading).role)
    dated = [column.heading for column in unknown if None in column.values and holds_dates(column)]
    if len(dated) == 1 and not extract.shows_defaults_apart:
        entries = Plan.of(columns={"default_date": dated})
        extract.guess_column(dated[0], f"{HOLDS['default_date']}, judging by its values", entries)


def check_defaults_show(extract: Extract) -> None:
    """With no column or register for them, a default can show only as a rating."""
    plan, labels = extract.plan, extract.labels
    if extract.shows_defaults_apart or _has_a_default_grade(extract):
        return
    none = Plan.of(default_grades="Default" if plan.meaning_of("D") else "D")
    spare = [column for column in extract.found.spare if not lists(plan.filters, column.heading)]
    flags = [column.heading for column in spare if column.mostly(is_flag)]
    is_said = plan.default_grades or {"status", "outcome"} & plan.columns.keys()
    if not labels or (flags and not is_said):
        raise _ask_what_shows_them(extract, spare, flags, none)
    said = (
        f"Found no default: none of the ratings {listed(ratings.best_first([*labels]), 30)} was "
        "taken for one. Name a default grade with --default-grade, or in a plan the register or "
        "the column that shows the defaults."
    )
    if numbers := listed(column.heading for column in spare if column.mostly(is_number)):
        said += f' Numbers, as under {numbers}, can be a status with default_flags = [">90"].'
    extract.guess(kinds.NO_DEFAULT, said, none)


def _has_a_default_grade(extract: Extract) -> bool:
    """One that no row has may be a slip, unless it plainly is one or all ratings are listed."""
    if (named := extract.plan.default_grades) is None:
        return False
    dropped = replace(extract.rows, table=extract.dropped).states()
    shown = any(lists(extract.labels, label) or ratings.is_default(label) for label in named)
    return shown or IN_DEFAULT in dropped or not named or extract.given.grades is not None


def _ask_what_shows_them(
    extract: Extract, spare: list[Column], flags: list[str], none: Plan
) -> Question:
    varied = [c for c in spare if 1 < len(c.values) <= 2 * ratings.MOST_GRADES]
    graded = [c.heading for c in sorted(varied, key=lambda c: -len(c.values)) if not holds_dates(c)]
    advice, choices = "Name a status, or else an outcome or a default date.", {"status": flags}
    if len(flags) == 1:
        advice, choices = f"{flags[0]!r} may.", {"status": flags, "outcome": flags}
    elif graded and not extract.labels:
        advice = "Name the rating, or else a status, an outcome or a default date."
        choices = {"grade": graded}
    problem = f"No rating and no known column shows the defaults. {advice}"
    question = ask(problem, extract.headings, choices, either=True)
    if any(map(ratings.is_grade, extract.labels)):
        question.answers += (none,)
    return question


def drop_todays_status(extract: Extract) -> None:
    """A status that is set before the obligor's default date is today's, and not the row's."""
    status, records = extract.rows.column("status"), extract.ordered.records
    if status and records.default_day is not None and "status" not in extract.given.columns:
        flagged = np.flatnonzero(extract.rows.flags(status)[extract.ordered.order])
        first = flagged[np.diff(records.obligor[flagged], prepend=-1) != 0]
        early = days.MONTH_OF[records.default_day[first]] > days.MONTH_OF[records.day[first]] + 1
        if 2 * early.sum() > len(first):
            extract.plan = extract.plan.without(["columns.status"])


def tell_flag(extract: Extract) -> None:
    """Gives a default flag whose heading is silent its role, if it adds anything."""
    if (heading := extract.flag) is None:
        return
    role, sure = "status" if extract.plan.columns["obligor"] else "outcome", True
    if role == "status" and extract.plan.records == "snapshots":
        role, sure = _role_of_flag(extract, extract.table.column_or_blank(heading))
    if role in extract.plan.columns:
        return
    entries = Plan.of(columns={role: heading}) if role else Plan.of(ignore=[heading])
    if sure:
        extract.take(entries)
        return
    of_the_year = extract.ordered.yearly and role == "outcome"
    meant = "whether the obligor defaults in that year" if of_the_year else HOLDS[role]
    other = option("status" if role == "outcome" else "outcome", heading)
    extract.guess_column(heading, f"the {role}: {meant}. Change it with {other}", entries)


def _role_of_flag(extract: Extract, column: Column) -> tuple[str, bool]:
    """Status, outcome, or "" if it adds nothing, and whether that is sure."""
    extract.rows.check_flags(column, optional=True)
    read, heading = extract.ordered, column.heading
    records, flags = read.records, extract.rows.flags(column)[read.order]
    if flags.any() and (records.state[flags] == IN_DEFAULT).all():
        return "status", not read.yearly
    if (dated := records.default_day) is not None and dated[flags].all():
        extract.notes.append(f"Each default under {heading!r} has a date, which was used instead.")
        in_the_past = flags.any() and (dated <= records.day)[flags].all()
        return "status" if in_the_past and not read.yearly else "", True
    lasting = (records.same_obligor & (np.diff(records.day) > 0) & flags[:-1] & flags[1:]).any()
    if lasting and not np.isin(records.state[~flags], records.state[flags]).any():
        return "status", not read.yearly  # those in default have a grade of their own
    gaps = np.diff(np.unique(days.MONTH_OF[np.flatnonzero(records.rows_by_day)]))
    if (read.yearly and not lasting) or not len(gaps):
        return "outcome", False
    if gaps.min() < ALMOST_A_YEAR or not flags.any():
        return "status", False
    problem = f"{heading!r} may tell {HOLDS['status']} (status), or {HOLDS['outcome']} (outcome)."
    raise ask(problem, extract.headings, {"status": [heading], "outcome": [heading]}, either=True)


def doubt_flags(extract: Extract) -> None:
    rows, given = extract.rows, extract.given
    columns = [*filter(None, map(rows.column, ("status", "outcome")))]
    raised = sorted({text_of(v) for column in columns for v in column.values if as_flag(v)})
    for column in columns:
        flags, name = rows.flags(column), column.heading
        if given.default_flags is not None:
            if not flags.any() and any(as_flag(v) is not False for v in column.sample):
                entry = Plan(default_flags=given.default_flags)
                said = f"No value under {name!r} matches {entry}, so it shows no default."
                extract.limit(kinds.FLAGS_UNMATCHED, said, "Correct that entry", name)
            continue
        if rows.only_marks_defaults(column) and any(map(is_missing, column.values)):
            said = f"A blank under {name!r} was taken for no default."
            extract.say(kinds.BLANK_FLAGS, said, name)
        if flags.mean() > REVERSED_SHARE:
            said = f"Most rows show a default under {name!r}. Is it reversed?"
            extract.guess(kinds.FLAG_REVERSED, said, Plan.of(default_flags=raised), name)
    _doubt_that_defaults_follow(extract)


def _doubt_that_defaults_follow(extract: Extract) -> None:
    records, columns = extract.counted.cohorts.records, extract.plan.columns
    if (flagged := records.outcome) is not None:
        if flagged.any() and (records.state[flagged] == IN_DEFAULT).all():
            name = columns["outcome"][0]
            said = f"Every row with a default under {name!r} is in default already: in no cohort."
            extract.limit(kinds.OUTCOME_IS_STATUS, said, "Name that column as the status", name)
    elif records.default_day is None and not extract.register and not records.same_obligor.any():
        name = ", ".join(columns["obligor"]) or "each row"
        said = "No obligor has two rows, so no default can follow a rating."
        extract.limit(kinds.NO_SECOND_ROW, said, f"Check that {name!r} is no row's number", name)
