"""What shows a default: a flag's meaning, a register on another sheet, or nothing at all."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from xl_ldp.tables.account import ask, ask_for, listed, option
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply import labels
from xl_ldp.tables.records.apply.records import Sorted
from xl_ldp.tables.records.columns import Mask
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.detect.roles import HOLDS, shows_defaults_apart
from xl_ldp.tables.records.detect.values import MOST_GRADES, holds_dates
from xl_ldp.tables.records.shapes.heading_row import find_table
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words import ratings
from xl_ldp.tables.words.dates import is_date
from xl_ldp.tables.words.record_headings import meaning, names_a_cure, names_a_default
from xl_ldp.tables.words.values import as_flag, is_missing, text_of

REVERSED_SHARE = 2 / 3  # of the rows, with a default flag
ALMOST_A_YEAR = 11  # months; a flag of more frequent snapshots is likely a status
_BEAR_ON_DEFAULTS = (
    findings.COLUMN_TAKEN, findings.FORM, findings.FLAG_ROLE, findings.FLAG_REVERSED,
    findings.D_BEFORE_E, findings.REGISTER_TAKEN,
)  # fmt: skip


def find_register(draft: Draft, sheets: Sequence[Sheet]) -> None:
    """Where the records show no default, a sheet of obligors with dates of default is taken."""
    if draft.given.register or draft.plan.default_grades is not None or shows_defaults_apart(draft):
        return
    for found in filter(None, (find_table(sheet, Plan()) for sheet in sheets)):
        texts = {column: found.headings[column] for column in found.own_columns}
        obligors = [t for t in texts.values() if lists(draft.plan.columns["obligor"], t)]
        dates = [text for column, text in texts.items() if found.mostly(column, is_date)]
        cures = [text for text in dates if names_a_cure(text)]
        defaults = [t for t in dates if names_a_default(t) and t not in cures]
        is_register = not any(meaning(text).role == "grade" for text in texts.values())
        if is_register and len(obligors) == len(defaults) == 1 and len(dates) == len(cures[:1]) + 1:
            entries = {"sheet": [found.sheet.name], "obligor": obligors, "default_date": defaults}
            entries |= {"cure_date": cures} if cures else {}
            register = Plan(register={key: tuple(texts) for key, texts in entries.items()})
            draft.guess(findings.REGISTER_TAKEN, found.sheet.name, register)
            return


def tell_flag(draft: Draft, read: Sorted) -> None:
    """Gives a default flag whose heading is silent its role, if it adds anything."""
    if draft.flag is None:
        return
    column = draft.rows.columns[draft.flag]
    heading, flags = column.heading, labels.read_flags(column, draft.plan)[read.order]
    role, sure = "status", True
    if not draft.plan.columns["obligor"]:
        role = "outcome"
    elif draft.plan.records == "snapshots":
        labels.check_flags(column, draft.rows, draft.plan, np.ones(len(flags), bool))
        role, sure = _role_of_flag(draft, read, heading, flags)
    if not role:
        draft.take(Plan(ignore=(heading,)))
    elif role in draft.plan.columns:
        return
    elif sure:
        draft.take(Plan(columns={role: (heading,)}))
    else:
        of_the_year = read.yearly and role == "outcome"
        draft.guess(
            findings.FLAG_ROLE,
            heading,
            Plan(columns={role: (heading,)}),
            role=role,
            meant="whether the obligor defaults in that year" if of_the_year else HOLDS[role],
            option=option(role, heading),
            other=option("status" if role == "outcome" else "outcome", heading),
        )


def _role_of_flag(draft: Draft, read: Sorted, heading: str, flags: Mask) -> tuple[str, bool]:
    """Status, outcome, or "" if it adds nothing, and whether that is sure."""
    records, dated = read.records, read.records.default_day

    def only_where(rows: Mask) -> bool:
        return bool(flags.any() and rows[flags].all())

    if only_where(records.state == IN_DEFAULT):
        return "status", not read.yearly
    if dated is not None and dated[flags].all():
        draft.account.notes.append(
            f"Each default under {heading!r} has a date, which was used instead."
        )
        return "status" if only_where(dated <= records.day) and not read.yearly else "", True
    step = records.same_obligor & (np.diff(records.day) > 0)
    lasting = (step & flags[:-1] & flags[1:]).any()
    gaps = np.diff(np.unique(months.MONTH_OF[np.flatnonzero(np.bincount(records.day))]))
    if (read.yearly and not lasting) or not len(gaps):
        return "outcome", False
    if gaps.min() < ALMOST_A_YEAR or not flags.any():
        return "status", False
    problem = f"{heading!r} may tell {HOLDS['status']} (status), or {HOLDS['outcome']} (outcome)."
    choices = {"status": [heading], "outcome": [heading]}
    raise ask(problem, draft.found.headings, choices, either=True)


def comment_on_flags(draft: Draft) -> None:
    if draft.given.default_flags is not None:
        return
    columns = [*filter(None, map(draft.table.column, ("status", "outcome")))]
    raised = {text_of(value) for column in columns for value in column.values if as_flag(value)}
    for column in columns:
        if labels.only_marks_defaults(column, draft.given) and any(map(is_missing, column.values)):
            draft.account.findings.append(findings.BLANK_FLAGS(column.heading))
        if column.where(as_flag).mean() > REVERSED_SHARE:
            entries = Plan(default_flags=tuple(sorted(raised)))
            draft.guess(findings.FLAG_REVERSED, column.heading, entries)


def check_defaults_show(draft: Draft) -> None:
    """With no column or register for them, a default can show only as a rating."""
    found, plan, ratings_seen = draft.found, draft.plan, draft.labels
    if plan.default_grades is not None or shows_defaults_apart(draft):
        return
    none = Plan(default_grades=("Default" if plan.meaning_of("D") else "D",))
    named = found.positions([*plan.keep, *plan.drop])
    spare = [column for column in found.spare if column not in named]
    flags = [found.headings[c] for c in spare if found.mostly(c, lambda v: as_flag(v) is not None)]
    declined = "status" in plan.columns or "outcome" in plan.columns
    if ratings_seen and (declined or not flags):
        on_moodys = any(label.startswith(("Aa", "Ba", "Ca")) for label in ratings_seen)
        scale = " Moody's scale has no default grade." if on_moodys else ""
        shown = listed([grade for grade in plan.grades or () if lists(ratings_seen, grade)], 30)
        draft.guess(findings.NO_DEFAULT, None, none, labels=shown, scale=scale)
        return
    problem = "No rating and no known column shows the defaults."
    if len(flags) == 1:
        choices = dict.fromkeys(("status", "outcome"), flags)
        question = ask(f"{problem} {flags[0]!r} may.", found.headings, choices, either=True)
    elif graded := [] if ratings_seen else [*_could_be_grades(draft, spare)]:
        problem += " Name the rating, or else a status, an outcome or a default date."
        question = ask(problem, found.headings, {"grade": graded})
    else:
        problem += " Name a status, or else an outcome or a default date."
        question = ask(problem, found.headings, {"status": flags})
    if any(map(ratings.is_grade, ratings_seen)):
        question.answers += (Plan.of(**none.to_mapping()),)
    raise question


def _could_be_grades(draft: Draft, positions: Sequence[int]) -> Iterator[str]:
    """The headings of those with a few values, the most varied first."""
    columns = [draft.rows.columns[c] for c in positions if c in draft.rows.columns]
    for column in sorted(columns, key=lambda column: -len(column.values)):
        if 1 < len(column.values) <= 2 * MOST_GRADES and not holds_dates(column):
            yield column.heading


def refuse_guessed_disaster(draft: Draft, histories: Sequence[History]) -> None:
    """A guess that makes over half of all obligor-years default is a question instead."""
    pool = sum(sum(history.pool_sizes) for history in histories)
    defaults = sum(sum(history.defaults) for history in histories)
    codes = [kind.code for kind in _BEAR_ON_DEFAULTS]
    guesses = [guess for guess in draft.guesses() if guess.code in codes]
    if guesses and 2 * defaults > pool:
        assumed = " ".join(guess.statement for guess in guesses)
        raise ask_for(
            f"Read by a guess, {defaults:,} of {pool:,} obligor-years would default. {assumed} "
            "Correct that, or confirm it.",
            reduce(Plan.extended_by, (guess.plan for guess in guesses)),
        )
