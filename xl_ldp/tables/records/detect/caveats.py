"""What a validator should know about the cohorts: the limits of the data, and where they end."""

from collections.abc import Iterator, Sequence

import numpy as np

from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import DATA_LEFT_OUT, Finding
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.counting.cohorts import IN_DEFAULT, UNRATED
from xl_ldp.tables.records.counting.histories import Cohorts
from xl_ldp.tables.records.counting.timeline import Periods
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.reconciliation import Movement
from xl_ldp.tables.words import days as months

LONGEST_SILENCE = 2 * 366  # days
EARLY_SERIAL = 1975  # a SAS day number of this century, read as Excel's, is before this year
MANY_BLANK_GRADES = 0.1  # their share of the rows
FEWEST_LEAVING_TOGETHER = 3  # to suspect that a portfolio's snapshots stop


def on_the_rows(draft: Draft, cohorts: Cohorts) -> Iterator[Finding]:
    records, table = cohorts.records, draft.table
    if not cohorts.are_events:
        yield from _on_snapshots(draft, cohorts)
    dated = records.outcome is not None or records.default_day is not None or draft.plan.register
    if not dated and not records.same_obligor.any():
        obligor = table.column("obligor")
        yield findings.NO_SECOND_ROW(obligor.heading if obligor else "each row")
    grades, in_the_pool = table.column("grade"), int((records.state == UNRATED).sum())
    share = min(draft.labels[""], in_the_pool) / len(records.state)
    if grades and share > MANY_BLANK_GRADES and not draft.given.meaning_of(""):
        line = Plan.of(withdrawn=[*(draft.given.withdrawn or ()), ""])
        entries = Plan(unrated=("",))
        draft.guess(findings.BLANK_GRADES, grades.heading, entries, share=share, line=line)


def _on_snapshots(draft: Draft, cohorts: Cohorts) -> Iterator[Finding]:
    records, made, (start, end) = cohorts.records, cohorts.timeline, cohorts.span
    if made.repeats.any():
        yield findings.FACILITIES_MERGED(rows=made.repeats.sum(), conflicts=made.conflicts)
    if made.off_date:
        monthly = cohorts.coverage.shown[start:end].all() and records.outcome is None
        yield (findings.OFF_DATE_ROWS if monthly else findings.OFF_DATE_COHORTS)(rows=made.off_date)
    starts = np.setdiff1d(np.arange(start, end, 12), cohorts.counted_starts)
    if gaps := [months.year_of(month + 12) for month in starts]:
        yield findings.SNAPSHOTS_MISSING(years=listed(gaps))
    flagged = records.outcome
    if flagged is not None and flagged.any() and (records.state[flagged] == IN_DEFAULT).all():
        yield findings.OUTCOME_IS_STATUS(draft.plan.columns["outcome"][0])


def on_the_register(register: Periods, known: int) -> Iterator[Finding]:
    """The records have `known` obligors."""
    obligors = np.unique(register.obligor)
    if 2 * (absent := int((obligors >= known).sum())) > len(obligors):
        yield findings.REGISTER_UNMATCHED(absent=absent, all=len(obligors))


def on_the_end(
    draft: Draft, cohorts: Cohorts, register: Periods, kind_of_dates: str
) -> Iterator[Finding]:
    given, end = draft.given, cohorts.span[1]
    if given.until:
        windows, counted = cohorts.whole_coverage.windows(cohorts.month)
        later = [m for m in cohorts.coverage.starts(windows)[counted] if m >= end]
        if later and not given.where("until").startswith("--"):
            years = listed([months.year_of(month + 12) for month in later])
            cause = f"The plan's until, {given.until}, leaves out {years}, which the data cover"
            yield DATA_LEFT_OUT(cause=cause, remedy="Remove that entry")
        return
    _doubt_the_last_day(draft, cohorts, kind_of_dates)
    dated = cohorts.records.default_day
    latest = int(
        max(0 if dated is None else months.MONTH_OF[dated.max()], register.first.max(initial=0))
    )
    if latest >= end + 12:
        yield findings.LATE_DEFAULT_DATES(last=f"{months.end_of(latest):%Y-%m}")


def _doubt_the_last_day(draft: Draft, cohorts: Cohorts, kind_of_dates: str) -> None:
    last_day, end = cohorts.coverage.last_day, cohorts.span[1]
    last = months.as_date(last_day)
    entries = Plan(until=last)
    if kind_of_dates == "serial number" and last.year < EARLY_SERIAL:
        draft.guess(findings.DAY_NUMBERS, draft.table.parts("date")[0].heading, entries, last=last)
    recent = cohorts.days[len(cohorts.days) // 2 :]
    if cohorts.are_events and np.diff(recent).max(initial=0) > LONGEST_SILENCE:
        before, after = map(months.as_date, recent[np.diff(recent).argmax() :][:2])
        draft.guess(findings.LONG_SILENCE, None, entries, before=before, after=after)
    if last_day <= months.MONTH_END[end] or cohorts.records.outcome is not None:
        return
    if months.MONTH_OF[last_day] == end + 12 and last_day < months.MONTH_END[end + 12]:
        draft.guess(findings.ENDS_EARLY, None, entries, last=last, end=months.end_of(end + 12))
    else:
        draft.account.notes.append(
            f"The data end on {last}, so the year after {months.end_of(end)} is not counted. If "
            "it is complete, give its last day with --until."
        )


def on_portfolio(
    cohorts: Cohorts, history: History, movements: Sequence[Movement]
) -> Iterator[Finding]:
    start, end = cohorts.span
    gone = [m.year for m in movements if m.end == 0 and (m.left or 0) >= FEWEST_LEAVING_TOGETHER]
    if missing := int((~cohorts.coverage.watched[start + 1 : end + 1]).sum()):
        left = sum(move.left or 0 for move in movements)
        yield findings.SPARSE_SNAPSHOTS(missing=missing, months=end - start, left=left)
    elif gone and not cohorts.are_events and cohorts.records.outcome is None:
        yield findings.SNAPSHOTS_STOP(years=listed(gone))
    if not all(grade.rated for grade in history.grades):
        yield findings.UNRATED_IN_POOL()
