"""Rules for both kinds of data: on what was not read, and on what a plan leaves unexplained."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from xl_ldp.tables import kinds
from xl_ldp.tables.account import Question, ask_for, listed
from xl_ldp.tables.detect.draft import Draft, contents
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import Column
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import best_first

FEWEST_COUNTS = 3  # that make a table compete


def doubt_unused(
    draft: Draft, columns: Sequence[Column], advice: str = "", sheets: Sequence[str] = ()
) -> None:
    """Columns without a role, and `sheets` of the same obligors, that could bear on the counts."""
    if names := [*(column.heading for column in columns), *sheets]:
        what = [f"{column.heading!r} ({contents(column)})" for column in columns]
        what += [f"the sheet {name!r}, which has the same identifiers" for name in sheets]
        subject, entries = names[0] if len(names) == 1 else None, Plan.of(ignore=names)
        draft.guess(kinds.UNUSED, subject, entries, what="; ".join(what), advice=advice)


def leave_out(draft: Draft, sheet: Sheet, why: str = "", fewest: int = FEWEST_COUNTS) -> None:
    """A sheet that was not read is a guess if it has whole numbers beside one another."""
    what = f"the sheet {sheet.name!r}"
    if holds_counts(sheet, fewest):
        entries = Plan.of(ignore=[sheet.name])
        draft.guess(kinds.LEFT_OUT, sheet.name, entries, what=what, why=f" {why}".rstrip())
    elif any(value not in (None, "") for row in sheet.rows for value in row):
        draft.notes.append(f"Passed over {what}, which holds no table of counts.")


def holds_counts(sheet: Sheet, fewest: int) -> bool:
    rows = map(sheet.row, range(len(sheet.rows)))
    counts = ([count for count in map(rough_count, row) if count is not None] for row in rows)
    return any(n >= fewest for n in accumulate(len(x) for x in counts if len(x) > 1 and max(x) > 1))


def doubt_hidden(draft: Draft, sheet: Sheet, rows: Iterable[int], read: Sequence[str]) -> None:
    """`rows` were read on it, as `Sheet.origin` counts. To name the sheets `read` asks for all."""
    if hidden := sorted({row + 1 for row in rows if row in sheet.hidden} if sheet.hidden else ()):
        if draft.given.sheets is None:
            draft.guess(kinds.HIDDEN_ROWS, sheet.name, Plan.of(sheets=read), rows=listed(hidden))
        else:
            draft.notes.append(kinds.HIDDEN_ROWS(sheet.name, rows=listed(hidden)).text)


def ask_about_labels(given: Plan, labels: Sequence[str], *further: Plan) -> Question:
    """For ratings that the plan's `grades` lack. `further` are more answers."""
    grades = [*(given.grades or ())]
    longer = best_first([*grades, *labels]) if best_first(grades) == grades else [*grades, *labels]
    return ask_for(
        f"{given.where('grades')} lacks {listed(labels)}. Give each label its place among the "
        "grades, best first, or another meaning.",
        Plan.of(grades=longer),
        *(
            Plan.of(**{key: [*(getattr(given, key) or ()), *labels]})
            for key in ("default_grades", "withdrawn", "unrated")
        ),
        *further,
    )
