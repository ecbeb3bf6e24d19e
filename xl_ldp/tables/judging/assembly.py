"""Puts the tables' entries together as one judged and validated history for each portfolio."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import MAX_PERIODS
from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.history import Grade, History, check_batch_size, validate
from xl_ldp.tables.judging import leftovers, periods
from xl_ldp.tables.judging.assigned import assigned_pd
from xl_ldp.tables.judging.counts import Counter
from xl_ldp.tables.judging.grades import REPEATED, GradeJudge
from xl_ldp.tables.judging.selection import Selection, blank_missing, rename_grades
from xl_ldp.tables.judging.spellings import unify_spellings
from xl_ldp.tables.judging.totals import Row, Sums, fill_pivot_blanks, mismatch
from xl_ldp.tables.layouts.entries import NEEDED, TOTAL, Entry, Table
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Fault, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_pd_range

FEWEST_NUMBERED_OBLIGORS = 10  # rows; fewer pools may well grow by one a year


class Assembly(NamedTuple):
    histories: list[History]
    left_out: dict[str, str]  # labels that the plan does not list, by the key that would


@dataclass
class _Portfolio:
    entries: list[Entry] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # the entries that are used
    defaulted: list[Row] = field(default_factory=list)  # those in default already
    dropped: list[Row] = field(default_factory=list)  # those that the plan leaves out
    sums: set[str] = field(default_factory=set)  # the labels of rows that repeat others
    left_out: dict[str, str] = field(default_factory=dict)  # as in Assembly
    strays: list[Entry] = field(default_factory=list)  # those without a year
    account: Account = field(default_factory=Account)
    error: InputError | None = None


def assemble(tables: list[Table], default_name: str, plan: Plan, account: Account) -> Assembly:
    """A portfolio that cannot be read carries its error, so that the others can go on.

    Each takes the findings of its own rows, of its tables, and of `account`, which then holds all.
    """
    selection = Selection(tables, plan)
    portfolios = _portfolios(tables, plan, selection, account)
    counters = {table: Counter(table) for table in tables}
    for name, portfolio in portfolios.items():
        try:
            periods.judge_periods(portfolio.entries, plan, portfolio.account)
            _read_rows(name, portfolio, counters, selection)
        except InputError as error:
            portfolio.error = error
    if any(table.totals for table in tables) or any(p.strays for p in portfolios.values()):
        _check_totals(portfolios, counters)

    histories = []
    for name, portfolio in portfolios.items():
        if portfolio.rows or portfolio.error:
            history = _history(name or default_name, portfolio)
            own = dict.fromkeys(entry.table for entry in portfolio.entries)
            said = [account, *(table.account for table in own), portfolio.account]
            if found := [finding for each in said for finding in each.findings]:
                history = history.with_findings(found)
            histories.append(validate(history))
    if not histories:
        raise _nothing_left(plan)
    for each in (*(t.account for t in tables), *(p.account for p in portfolios.values())):
        account.add(each)
    left_out = {label: key for p in portfolios.values() for label, key in p.left_out.items()}
    return Assembly(histories, left_out)


def _portfolios(
    tables: list[Table], plan: Plan, selection: Selection, account: Account
) -> dict[str, _Portfolio]:
    for table in tables:
        rename_grades(table, plan)
    unify_spellings(tables, plan, account)
    portfolios: dict[str, _Portfolio] = defaultdict(_Portfolio)
    for table in tables:
        fill_pivot_blanks(table)
        _keep_lone_totals(table)
        blank_missing(table, plan)
        selection.choose_rows(table, account)
        leftovers.state_hidden_rows(table, plan)
        for entry in table.entries:
            portfolios[entry.portfolio].entries.append(entry)
    if not portfolios and not any(table.dropped for table in tables):
        raise InputError(f"There are no counts under the headings. {NEEDED}")
    check_batch_size(len(portfolios))
    return dict(portfolios)


def _nothing_left(plan: Plan) -> InputError:
    choosing = ("keep", "drop", "first_year", "default_grades", "withdrawn")
    keys = [plan.where(key) for key in plan.entries() if key.partition(".")[0] in choosing]
    if not keys:
        return InputError(f"There are no counts under the headings. {NEEDED}")
    return InputError(f"No row is left to count. Check {' and '.join(keys)}.")


def _keep_lone_totals(table: Table) -> None:
    """In a portfolio with no other rows, "All" is just what the user calls its one grade."""
    named = {entry.portfolio for entry in table.entries} | {TOTAL, ""}
    lone = [total for total in table.totals if total.portfolio not in named and total.year]
    if lone and table.entries:
        table.entries += [total._replace(grade="", label="") for total in lone]
        table.totals = [t for t in table.totals if t.portfolio in named or not t.year]


def _read_rows(
    name: str, portfolio: _Portfolio, counters: dict[Table, Counter], selection: Selection
) -> None:
    entries = portfolio.entries
    graded = any(entry.grade for entry in entries)
    positions = _positions(entries, graded) if any(e.year is None for e in entries) else {}
    rows: dict[str, list[Row]] = defaultdict(list)
    seen: dict[tuple[str, int, str], Entry] = {}
    faults: dict[str, InputError] = {}  # these count only if the row turns out to be a grade
    for entry in entries:
        year = (
            years.as_year(entry.year.value) if entry.year else positions[entry.table, entry.n.row]
        )
        if year is None:
            if graded and selection.meaning_of(entry.grade) == "drop":
                continue
            if not _may_be_total(entry):
                raise bad_year(entry)
            portfolio.strays.append(entry)
            continue
        label = entry.grade
        while (graded and not label) or (label, year, entry.part) in seen:
            label += REPEATED
            faults.setdefault(label, entry.repeats(seen.get((entry.grade, year, entry.part)), year))
        seen[label, year, entry.part] = entry
        try:
            n, k = counters[entry.table].counts(entry, year)
        except InputError as error:
            if not (entry.n.value is None is entry.k.value and is_pd_range(label)):
                faults.setdefault(label, error)
            elif selection.meaning_of(label) != "drop":
                portfolio.account.findings.append(findings.BLANK_RANGES())
            n, k = _rough_counts(entry)
        if faults and not graded:
            raise next(iter(faults.values()))
        rows[label].append(Row(entry, name, entry.grade, year, n, k))
    labels = _judge_grades(rows, portfolio, selection) if graded else [*rows]
    for label in (label for label in faults if label in labels):
        raise faults[label]
    portfolio.rows = [row for label in labels for row in rows[label]]
    _refuse_numbered_obligors(portfolio.rows)


def _rough_counts(entry: Entry) -> tuple[int, int]:
    """Of a row that is not used, and therefore not checked."""
    n, k = rough_count(entry.n.value) or 0, rough_count(entry.k.value) or 0
    return n + k if entry.table.survivors else n, k


def _judge_grades(
    rows: dict[str, list[Row]], portfolio: _Portfolio, selection: Selection
) -> list[str]:
    series: dict[str, dict[int, tuple[int, int]]] = {label: {} for label in rows}
    for label, own in rows.items():
        for row in own:
            n, k = series[label].get(row.year, (0, 0))
            series[label][row.year] = n + row.n, k + row.k
    judge = GradeJudge(series, selection.meaning_of, portfolio.account)
    labels = judge.grades()
    portfolio.left_out, portfolio.sums = judge.detected, judge.sums
    for label in rows.keys() - {*labels} - judge.sums:
        kind = portfolio.defaulted if label in judge.defaulted else portfolio.dropped
        kind += rows[label]
    return labels


def _positions(entries: list[Entry], graded: bool) -> dict[tuple[Table, int], int]:
    """Without years, the rows are the years, unless they are the grades."""
    rows = dict.fromkeys((entry.table, entry.n.row) for entry in entries)
    by_grade = any(entry.table.uses_of("grade") for entry in entries[:1])
    one_period = graded and (by_grade or len({entry.n.column for entry in entries}) == 1)
    return {row: 1 if one_period else index for index, row in enumerate(rows, start=1)}


def _may_be_total(entry: Entry) -> bool:
    value = entry.year and entry.year.value
    return value is None or (
        isinstance(value, str) and not value[0].isdigit() and not years.part_of_year(value)
    )


def bad_year(entry: Entry) -> InputError:
    assert entry.year
    value, where = entry.year.value, entry.table.n_sheet.place(*entry.year[1:])
    if isinstance(value, Fault):
        return InputError(f"The year in {where} holds {value.description}.")
    shown = "blank" if value is None else f"{value!r:.60}"
    if years.part_of_year(value) or years.is_month_or_quarter(value):
        return InputError(
            f"The year in {where} is {shown}, a month, a quarter or another part of a year. "
            "Give whole years only."
        )
    return InputError(
        f"The year in {where} is {shown}. Enter a year such as 2008, FY2008, Y1 or a date, "
        "or label the row Total."
    )


def _refuse_numbered_obligors(rows: list[Row]) -> None:
    flags = (
        len(rows) >= FEWEST_NUMBERED_OBLIGORS
        and not rows[0].entry.year
        and max(row.k for row in rows) <= 1
    )
    if flags and [row.n for row in rows] == [*range(rows[0].n, rows[0].n + len(rows))]:
        raise InputError(f"This looks like one numbered row for each obligor. {NEEDED}")


def _check_totals(portfolios: dict[str, _Portfolio], counters: dict[Table, Counter]) -> None:
    each = portfolios.values()
    dropped = [row for portfolio in each for row in portfolio.dropped]
    for entry in (entry for table in counters for entry in table.dropped):
        year = years.as_year(entry.year.value) if entry.year else 1
        if (
            year is not None
            and entry.grade not in portfolios.get(entry.portfolio, _Portfolio()).sums
        ):
            dropped.append(Row(entry, entry.portfolio, entry.grade, year, *_rough_counts(entry)))
    used = (row for portfolio in each for row in portfolio.rows)
    sums = Sums(used, [row for portfolio in each for row in portfolio.defaulted], dropped)
    for portfolio in each:
        _check_strays(portfolio, counters, sums)
    if not any(portfolio.error for portfolio in each):
        for counter in counters.values():
            _check_labelled_totals(portfolios, counter, sums)


def _check_strays(portfolio: _Portfolio, counters: dict[Table, Counter], sums: Sums) -> None:
    for stray in portfolio.strays:
        notes, label = stray.table.account.notes, as_label(stray.year and stray.year.value)
        if heading(label).says("part"):
            notes.append(f"Left out {label!r}, a part of a year's row.")
            continue
        stated = counters[stray.table].total(stray)
        groups = (rows for rows in sums.groups_of_strays(stray) if len(rows) > 1)
        if not stated[0] or not any(sums.agree(stated, rows) for rows in groups):
            portfolio.error = portfolio.error or bad_year(stray)
            return
        if label or stray.grade or not portfolio.rows:
            notes.append(
                f"Left out {label or stray.grade or stray.portfolio!r}, a total that adds up."
            )
        else:
            portfolio.account.findings.append(findings.UNDATED_TOTAL(place=stray.place))


def _check_labelled_totals(portfolios: dict[str, _Portfolio], counter: Counter, sums: Sums) -> None:
    table, agreed = counter.table, []
    own = [*dict.fromkeys(entry.portfolio for entry in table.entries)] or [*portfolios]
    for total in table.totals:
        year = total.year and years.as_year(total.year.value)
        if not (remark := mismatch(total, counter.total(total), year, sums)):
            agreed.append(total.label)
            continue
        name = sums.portfolio_of(total)
        for portfolio in filter(None, map(portfolios.get, own if name is None else [name])):
            portfolio.account.findings.append(remark)
            if sums.may_be_a_grade(total):
                what = f"{total.label!r} as a total, but it does not add up"
                portfolio.account.findings.append(findings.GRADE_LEFT_OUT(total.label, what=what))
                portfolio.left_out[total.label] = "drop"
    if agreed:
        table.account.notes.append(f"Left out the totals {listed(agreed, 4)}, which add up.")


def _history(name: str, portfolio: _Portfolio) -> History:
    if portfolio.error:
        return History(name, error=portfolio.error)
    try:
        history = as_history(name, portfolio.rows, portfolio.account)
        grades = history.grades or [Grade("", history.pool_sizes, history.defaults)]
        periods.judge_running_totals(portfolio.rows[0].entry.table, grades, portfolio.account)
    except InputError as error:
        return History(name, error=error)
    return history


def as_history(name: str, rows: list[Row], account: Account) -> History:
    """Over consecutive years, with the grades in the order of the rows."""
    full = years.with_centuries({row.year for row in rows})
    first, last = min(full.values()), max(full.values())
    span = tuple(range(first, last + 1))
    if len(span) > MAX_PERIODS:
        raise RangeError(
            f"The history runs from {first} to {last}: {len(span):,} periods, and the limit "
            f"is {MAX_PERIODS}. Check the years, or use a shorter history."
        )
    by_grade: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_grade[row.grade].append(row)
    grades = []
    for label, own in by_grade.items():
        n, k = [0] * len(span), [0] * len(span)
        for row in own:
            at = full[row.year] - first
            n[at] += row.n
            k[at] += row.k
        grades.append(Grade(label, tuple(n), tuple(k), assigned_pd(own, account)))
    if not grades[0].name:
        whole = grades[0]
        return History(name, span, whole.pool_sizes, whole.defaults, assigned_pd=whole.assigned_pd)
    pools = tuple(map(sum, zip(*(grade.pool_sizes for grade in grades), strict=True)))
    defaults = tuple(map(sum, zip(*(grade.defaults for grade in grades), strict=True)))
    return History(name, span, pools, defaults, tuple(grades))
