"""Accounts for what a file holds besides the tables that were read."""

from collections.abc import Iterable, Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account, Question, listed
from xl_ldp.tables.layouts.entries import NEEDED, Table
from xl_ldp.tables.layouts.header import filled_rows
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.numbers import rough_count

FEWEST_COUNTS = 3  # that make a table compete. One fewer will do if its columns were asked about.


def leave_out(
    sheet: Sheet,
    whole: bool,
    reason: InputError | None,
    account: Account,
    heading: str | None = None,
) -> None:
    """A sheet, or a part of one, which a plan can ignore by a `heading` that it alone has."""
    rows = filled_rows(sheet)
    if not rows:
        return
    what = f"the sheet {sheet.name!r}" if whole else f"the table from {sheet.place(rows[0], 0)}"
    fewest = FEWEST_COUNTS - 1 if isinstance(reason, Question) else FEWEST_COUNTS
    if _paired_counts(map(sheet.row, rows)) < fewest:
        account.notes.append(f"Passed over {what}, which holds no table of counts.")
        return
    why = reason.problem if isinstance(reason, Question) else str(reason or "")
    account.findings.append(
        findings.COUNTS_LEFT_OUT(
            sheet.name if whole else heading,
            plan=Plan.of(ignore=[sheet.name]) if whole else None,
            what=what,
            why=f" {why.replace(NEEDED, '')}".rstrip(),
        )
    )


def _paired_counts(rows: Iterable[Sequence[object]]) -> int:
    """The whole numbers that stand beside others, as obligors and defaults do."""
    counts = ([count for count in map(rough_count, row) if count is not None] for row in rows)
    return sum(len(row) for row in counts if len(row) > 1 and max(row) > 1)


def state_hidden_rows(table: Table, plan: Plan) -> None:
    """To name a sheet in the plan is to ask for all of it."""
    sheet = table.n_sheet
    if sheet.hidden:
        rows = {sheet.origin(entry.n.row, entry.n.column)[0] for entry in table.entries}
        if hidden := sorted(row + 1 for row in rows if row in sheet.hidden):
            guess = findings.HIDDEN_ROWS(sheet.name, rows=listed(hidden))
            if plan.sheets is None:
                table.account.findings.append(guess)
            else:
                table.account.notes.append(guess.text)
