"""What the records show of themselves: events or snapshots, and whose identifiers they have.

All of it needs the records in the order of obligor and date.
"""

import re
from typing import NamedTuple

import numpy as np

from xl_ldp.tables.account import choose
from xl_ldp.tables.plan.plan import FORMS, Plan
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.columns import Ints
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT
from xl_ldp.tables.records.counting.timeline import Records
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.shapes.found import SHEET_NAME
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words.record_headings import meaning

ON_MONTH_ENDS = 0.95  # the share of rows, in snapshots
# The shares of an obligor's next rows that are on the file's next date
ALWAYS_IN_TURN, MOSTLY_IN_TURN, SELDOM_IN_TURN = 0.9, 0.75, 0.5
OFTEN_UNCHANGED = 0.5  # the share of them that repeat the rating
FEWEST_SHARED_IDENTIFIERS = 3
_RULES = {
    "events": "rating events: a rating holds until the next",
    "snapshots": "snapshots: an obligor that is not listed on a date has left",
}


class _Pattern(NamedTuple):
    """Snapshots fall on month ends, list an obligor on each date in turn, and repeat its rating."""

    on_month_ends: bool
    rows_a_date: float
    steps: int  # from one date of an obligor to its next
    in_turn: float
    unchanged: float


def tell_form(draft: Draft, records: Records) -> None:
    if draft.plan.records:
        return
    columns, dates = draft.plan.columns, draft.table.column("date")
    assert dates
    laid_out_by_date = draft.found.wide or dates.heading == SHEET_NAME
    if laid_out_by_date or columns.get("outcome") or not columns["obligor"]:
        draft.take(Plan(records="snapshots"))
        return
    hint = meaning(dates.heading).form
    flagged = draft.flag is not None or any(map(columns.get, ("status", "default_date")))
    likely, sure = _likely_form(_pattern(records), hint, flagged)
    if not likely or (hint, likely) == ("snapshots", "events"):
        raise choose(
            "The rows may be rating events, where a rating holds until the next, or snapshots, "
            "where an obligor that is not listed has left.",
            "records",
            FORMS,
        )
    if sure and hint in ("", likely):
        draft.take(Plan(records=likely))
    else:
        draft.guess(findings.FORM, None, Plan(records=likely), rule=_RULES[likely], form=likely)


def _pattern(records: Records) -> _Pattern:
    rows = np.bincount(records.day)
    days = np.flatnonzero(rows)
    near = months.NEAR_END_OF[days]
    on_month_ends = bool(rows[days[near >= 0]].sum() >= ON_MONTH_ENDS * rows.sum())
    turns = np.zeros(len(rows), np.int32)
    turns[days] = np.unique(near if on_month_ends else days, return_inverse=True)[1]
    gaps = np.diff(turns[records.day])
    steps = records.same_obligor & (gaps > 0)
    count = int(steps.sum())
    in_turn = int((steps & (gaps == 1)).sum()) / count if count else 1.0
    unchanged = int((steps & (np.diff(records.state) == 0)).sum()) / max(count, 1)
    return _Pattern(on_month_ends, rows.sum() / len(days), count, in_turn, unchanged)


def _likely_form(rows: _Pattern, hint: str, flagged: bool) -> tuple[str, bool]:
    """And whether it is sure.

    `hint` is what the dates' heading says, and `flagged` whether another column shows defaults.
    """
    always_in_turn, repeating = rows.in_turn >= ALWAYS_IN_TURN, rows.unchanged >= OFTEN_UNCHANGED
    if not rows.on_month_ends:
        if always_in_turn and repeating and rows.rows_a_date >= 2:
            return "snapshots", hint == "snapshots"
        return "events", True
    if always_in_turn and (repeating or flagged or hint == "snapshots"):
        return "snapshots", True
    if rows.in_turn < SELDOM_IN_TURN and not flagged:
        return "events", hint == "events"
    like_snapshots = rows.in_turn >= MOSTLY_IN_TURN and (rows.unchanged > 0 or not rows.steps)
    if hint or flagged or like_snapshots:
        return hint or "snapshots", hint == "snapshots"
    return "", False


def years_start(draft: Draft, records: Records) -> bool:
    """A snapshot's bare year stands for its end, unless the row tells what happens in that year."""
    columns = draft.plan.columns
    if columns.get("outcome"):
        return True
    if records.default_day is None or columns.get("status"):
        return False
    ahead = records.day - records.default_day
    in_own_year = (records.default_day > 0) & (ahead >= 0) & (ahead < 365)
    starts = bool((in_own_year & (records.state != IN_DEFAULT)).any())
    draft.account.findings.append(findings.BARE_YEARS(side="start" if starts else "end"))
    return starts


def tell_identifiers_apart(draft: Draft, records: Records) -> bool:
    """An obligor is in one portfolio at a time, unless each portfolio numbers its own, or the
    heading says that they are agencies or types of rating. Returns whether the plan changed."""
    moves = np.flatnonzero(records.same_obligor & (np.diff(records.portfolio) != 0))
    if not len(moves):
        return False
    at_once = moves[records.day[moves] == records.day[moves + 1]]
    portfolio = draft.plan.columns["portfolio"]
    are_agencies = re.search("agen|rating.?type", " ".join(portfolio), re.IGNORECASE)
    if not (are_agencies or _are_reused(records, records.obligor[at_once])):
        draft.account.findings.append(
            findings.CHANGES_OF_PORTFOLIO(
                obligors=len(np.unique(records.obligor[moves])),
                at_once=", which is that of the row that sets its rating" if len(at_once) else "",
            )
        )
        return False
    apart = Plan(columns={"obligor": (*portfolio, *draft.plan.columns["obligor"])})
    if "obligor" in draft.given.columns and not draft.given.where("columns.obligor").startswith(
        "--"
    ):
        line = Plan.of(**apart.to_mapping())
        draft.account.findings.append(findings.IDENTIFIERS_SHARED(line=line))
        return False
    draft.guess(findings.IDENTIFIERS_REUSED, portfolio[0], apart)
    return True


def _are_reused(records: Records, in_two_at_once: Ints) -> bool:
    """Whether most obligors of some portfolio are in another at once, or go to and fro."""
    width = int(records.portfolio.max()) + 1
    pairs = records.obligor.astype(np.int64) * width + records.portfolio
    members, visits = np.unique(pairs[np.diff(pairs, prepend=-1) != 0], return_counts=True)
    obligor, portfolio = np.divmod(members, width)
    shared = np.bincount(portfolio, np.isin(obligor, [*in_two_at_once, *obligor[visits > 1]]))
    most = 2 * shared > np.bincount(portfolio)
    return bool((most & (shared >= FEWEST_SHARED_IDENTIFIERS)).any())
