"""What the records show once they are in order: their form, and who is one obligor."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xl_ldp.tables import record_findings as findings
from xl_ldp.tables.account import choose, listed
from xl_ldp.tables.cohorts.histories import Cohorts
from xl_ldp.tables.cohorts.timeline import Records
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.plan.plan import FORMS, Plan
from xl_ldp.tables.shapes.listings import SHEET_NAME
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words import days
from xl_ldp.tables.words.record_headings import meaning

ON_MONTH_ENDS = 0.95  # the share of rows, in snapshots
# The shares of an obligor's next rows that are on the file's next date
ALWAYS_IN_TURN, MOSTLY_IN_TURN, SELDOM_IN_TURN = 0.9, 0.75, 0.5
OFTEN_UNCHANGED = 0.5  # the share of them that repeat the rating
FEWEST_LEAVING_TOGETHER = 3  # to suspect that a portfolio's snapshots stop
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


def tell_form(extract: Extract) -> None:
    if extract.plan.records:
        return
    columns, heading = extract.plan.columns, extract.rows.dates.heading
    laid_out_by_date = extract.found.is_wide or heading == SHEET_NAME
    if laid_out_by_date or columns.get("outcome") or not columns["obligor"]:
        extract.take(Plan(records="snapshots"))
        return
    hint = meaning(heading).form
    flagged = bool(extract.flag or columns.get("status") or columns.get("default_date"))
    likely, sure = _likely_form(_pattern(extract.ordered.records), hint, flagged)
    if not likely or (hint, likely) == ("snapshots", "events"):
        raise choose(
            "The rows may be rating events, where a rating holds until the next, or snapshots, "
            "where an obligor that is not listed has left.",
            "records",
            FORMS,
        )
    if sure and hint in ("", likely):
        extract.take(Plan(records=likely))
    else:
        extract.guess(findings.FORM, None, Plan(records=likely), rule=_RULES[likely], form=likely)


def _pattern(records: Records) -> _Pattern:
    rows = np.bincount(records.day)
    dates = np.flatnonzero(rows)
    near = days.NEAR_END_OF[dates]
    on_month_ends = bool(rows[dates[near >= 0]].sum() >= ON_MONTH_ENDS * rows.sum())
    turns = np.zeros(len(rows), np.int32)
    turns[dates] = np.unique(near if on_month_ends else dates, return_inverse=True)[1]
    gaps = np.diff(turns[records.day])
    steps = records.same_obligor & (gaps > 0)
    count = int(steps.sum())
    in_turn = int((steps & (gaps == 1)).sum()) / count if count else 1.0
    unchanged = int((steps & (np.diff(records.state) == 0)).sum()) / max(count, 1)
    return _Pattern(on_month_ends, rows.sum() / len(dates), count, in_turn, unchanged)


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


def doubt_snapshots(extract: Extract) -> None:
    cohorts, (start, end) = extract.counted.cohorts, extract.counted.cohorts.span
    if cohorts.are_events:
        return
    extract.findings += _on_snapshots(cohorts)
    missing = int((~cohorts.coverage.watched[start + 1 : end + 1]).sum())
    movements = extract.counted.reconciliation.movements
    for name, grouped in groupby(movements, lambda move: move.portfolio):
        moves = [*grouped]
        gone = [m.year for m in moves if m.end == 0 and (m.left or 0) >= FEWEST_LEAVING_TOGETHER]
        if missing:
            left = sum(move.left or 0 for move in moves)
            sparse = findings.SPARSE_SNAPSHOTS(missing=missing, months=end - start, left=left)
            extract.own[name].append(sparse)
        elif gone and cohorts.records.outcome is None:
            extract.own[name].append(findings.SNAPSHOTS_STOP(years=listed(gone)))


def _on_snapshots(cohorts: Cohorts) -> Iterator[Finding]:
    made, (start, end) = cohorts.timeline, cohorts.span
    if made.repeats.any():
        yield findings.FACILITIES_MERGED(rows=made.repeats.sum(), conflicts=made.conflicts)
    if made.off_date:
        monthly = cohorts.coverage.shown[start:end].all() and cohorts.records.outcome is None
        yield (findings.OFF_DATE_ROWS if monthly else findings.OFF_DATE_COHORTS)(rows=made.off_date)
    starts = np.setdiff1d(np.arange(start, end, 12), cohorts.counted_starts)
    if gaps := [days.year_of(month + 12) for month in starts]:
        yield findings.SNAPSHOTS_MISSING(years=listed(gaps))


def find_lost_zeros(extract: Extract) -> None:
    """007 and 7 are two obligors, unless the rows of one mostly end before the other's begin."""
    parts, read = extract.rows.parts("obligor"), extract.ordered
    if extract.given.leading_zeros or len(parts) != 1:
        return
    names = read.obligors.values
    if "\n0" not in "\n".join(["", *names]):
        return
    usual: dict[str, int] = {}
    firsts = np.array([usual.setdefault(name.lstrip("0"), i) for i, name in enumerate(names)])
    other = np.flatnonzero(firsts != np.arange(len(names)))
    one, records = firsts[other], read.records
    start = records.day[np.append(True, ~records.same_obligor)]
    end = records.day[np.append(~records.same_obligor, True)]
    in_turn = int(((end[one] < start[other]) | (end[other] < start[one])).sum())
    if in_turn >= max(FEWEST_SHARED_IDENTIFIERS, len(other) / 2):
        entries = Plan(leading_zeros="ignore")
        extract.guess(findings.LEADING_ZEROS, parts[0].heading, entries, pairs=in_turn)
        del extract.ordered


def tell_portfolios_apart(extract: Extract) -> None:
    """An obligor is in one portfolio at a time, unless each portfolio numbers its own, or the
    heading says that they are agencies or types of rating."""
    records = extract.ordered.records
    moves = np.flatnonzero(records.same_obligor & (np.diff(records.portfolio) != 0))
    if not len(moves):
        return
    at_once = moves[records.day[moves] == records.day[moves + 1]]
    portfolio = extract.plan.columns["portfolio"]
    apart = Plan(columns={"obligor": (*portfolio, *extract.plan.columns["obligor"])})
    are_agencies = re.search("agen|rating.?type", " ".join(portfolio), re.IGNORECASE)
    if not (are_agencies or _are_reused(records, records.obligor[at_once])):
        moved = len(np.unique(records.obligor[moves]))
        which = ", which is that of the row that sets its rating" if len(at_once) else ""
        extract.findings.append(findings.CHANGES_OF_PORTFOLIO(obligors=moved, at_once=which))
    elif "obligor" in extract.given.columns:
        extract.findings.append(findings.IDENTIFIERS_SHARED(line=apart))
    else:
        extract.guess(findings.IDENTIFIERS_REUSED, portfolio[0], apart)
        del extract.ordered


def _are_reused(records: Records, in_two_at_once: Ints) -> bool:
    """Whether most obligors of some portfolio are in another at once, or go to and fro."""
    width = int(records.portfolio.max()) + 1
    pairs = records.obligor.astype(np.int64) * width + records.portfolio
    members, visits = np.unique(pairs[np.diff(pairs, prepend=-1) != 0], return_counts=True)
    obligor, portfolio = np.divmod(members, width)
    shared = np.bincount(portfolio, np.isin(obligor, [*in_two_at_once, *obligor[visits > 1]]))
    most = 2 * shared > np.bincount(portfolio)
    return bool((most & (shared >= FEWEST_SHARED_IDENTIFIERS)).any())
