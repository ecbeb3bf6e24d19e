"""Sheets of counts to histories: lay the tables out, unpivot them, judge each portfolio's rows."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.apply.counts.entries import Scope, respelt, unpivot
from xl_ldp.tables.apply.counts.histories import as_history, by_portfolio, with_listed_grades
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry, Layout
from xl_ldp.tables.detect.counts import findings, periods, totals, writing
from xl_ldp.tables.detect.counts.frequencies import judge_outcomes
from xl_ldp.tables.detect.counts.grades import GradeRules
from xl_ldp.tables.detect.counts.layouts import find_layouts
from xl_ldp.tables.detect.counts.titles import classify_titles
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.history import History, raise_if_all_failed, validate
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet


@dataclass
class _Portfolio:
    entries: list[Entry]
    used: list[Entry] = field(default_factory=list)
    defaulted: list[Entry] = field(default_factory=list)  # in default already
    dropped: list[Entry] = field(default_factory=list)  # by the plan, though totals take them in
    left_out: dict[str, str] = field(
        default_factory=dict
    )  # labels, by the key that would list them
    sums: set[str] = field(default_factory=set)  # the labels of rows that repeat others
    account: Account = field(default_factory=Account)
    error: InputError | None = None


def read(sheets: Sequence[Sheet], draft: Draft, name: str) -> list[History]:
    """The draft then has the full plan. `name` is for a portfolio that has none."""
    histories, left_out, scope = judge(sheets, draft, name)
    writing.write_labels(histories, left_out, scope, draft)
    return [with_listed_grades(history, draft.given) for history in histories]


def judge(
    sheets: Sequence[Sheet], draft: Draft, name: str, formula: bool = False
) -> tuple[list[History], dict[str, str], Scope]:
    """With the labels that were left out unbidden. A `formula` takes no column on trust.

    A portfolio that cannot be read carries its error, so that the others can go on.
    """
    layouts = find_layouts(sheets, draft, formula)
    writing.write_columns(layouts, draft)
    classify_titles(layouts, draft)
    scope = Scope(layouts, draft.given)
    kept, dropped, sums = _entries(layouts, scope, draft)
    portfolios = {own: _judged(entries, scope) for own, entries in by_portfolio(kept).items()}
    if sums or any(entry.year is None for p in portfolios.values() for entry in p.entries):
        _judge_totals(portfolios, sums, dropped, draft)
    histories = [
        _history(own or name, portfolio, draft.given)
        for own, portfolio in portfolios.items()
        if portfolio.used or portfolio.error
    ]
    if not histories:
        raise _nothing_left(draft.given)
    if not any(history.grades for history in histories):  # single grades may still do
        raise_if_all_failed(histories)
    for own, portfolio in portfolios.items():
        tables = dict.fromkeys(entry.layout for entry in portfolio.entries)
        for account in (*(layout.account for layout in tables), portfolio.account):
            draft.notes += account.notes
            draft.own[own or name] += account.findings
    left_out = {label: key for p in portfolios.values() for label, key in p.left_out.items()}
    return histories, left_out, scope


def _entries(layouts: list[Layout], scope: Scope, draft: Draft) -> tuple[list[Entry], ...]:
    """Those that the plan keeps, those that it does not, and the totals."""
    if not lists(draft.plan.missing, "") and any(map(totals.has_blank_ranges, layouts)):
        draft.guess(findings.BLANK_RANGES, None, Plan.of(missing=[""]))
    entries = []
    for layout in layouts:
        entries += (own := unpivot(layout, draft.plan))
        rows = [entry for entry in own if not entry.total]
        if rows and not (layout.roles.keys() & {"year", "grade", "outcome"} or rows[0].period):
            totals.refuse_unlabelled_rows(rows)
    entries = respelt(entries, draft.given, draft)
    unwanted = [label for labels in draft.given.drop.values() for label in labels]
    renamed = [*draft.given.rename.values()]  # such grades are added up, so no total of one holds
    sums = [
        e for e in entries if e.total and not (lists(unwanted, e.total) or lists(renamed, e.grade))
    ]
    draft.labels = Counter(
        e.total or e.grade for e in entries if not e.total or lists(unwanted, e.total)
    )
    del draft.labels[""]
    kept, dropped = scope.divide([entry for entry in entries if not entry.total])
    if dropped:
        defaults = sum(entry.k or 0 for entry in dropped)
        draft.notes.append(
            f"The plan leaves out {len(dropped):,} of the rows, with {defaults:,} of the defaults."
        )
    if blank := judge_outcomes(kept, draft):
        dropped += [entry for entry in kept if entry.period in blank]
    return [entry for entry in kept if entry.period not in blank], dropped, sums


def _judged(entries: list[Entry], scope: Scope) -> _Portfolio:
    portfolio = _Portfolio(entries)
    try:
        periods.judge_periods(entries, scope, portfolio.account)
    except InputError as error:
        portfolio.error = error
    portfolio.used = [entry for entry in entries if entry.year is not None]
    if any(entry.grade for entry in portfolio.used):
        by_label: dict[str, list[Entry]] = defaultdict(list)
        for entry in portfolio.used:
            by_label[entry.grade].append(entry)
        rules = GradeRules(portfolio.used, scope.meaning, portfolio.account)
        portfolio.used = [entry for label in rules.grades() for entry in by_label.pop(label)]
        portfolio.left_out, portfolio.sums = rules.detected, rules.sums
        for label in by_label.keys() - rules.sums:
            is_default = (scope.meaning(label) or rules.detected[label]) == "default_grades"
            (portfolio.defaulted if is_default else portfolio.dropped).extend(by_label[label])
        portfolio.entries = [
            e for e in entries if e.year is not None or scope.meaning(e.grade) != "drop"
        ]
    return portfolio


def _judge_totals(
    portfolios: dict[str, _Portfolio], labelled: list[Entry], dropped: list[Entry], draft: Draft
) -> None:
    each = portfolios.values()
    dropped = [
        e
        for e in dropped
        if e.portfolio not in portfolios or e.grade not in portfolios[e.portfolio].sums
    ]
    sums = totals.Sums(
        (entry for portfolio in each for entry in portfolio.used),
        (entry for portfolio in each for entry in portfolio.defaulted),
        (*dropped, *(entry for portfolio in each for entry in portfolio.dropped)),
    )
    for portfolio in each:
        try:
            for stray in (entry for entry in portfolio.entries if entry.year is None):
                totals.judge_stray(stray, sums, portfolio.account)
        except InputError as error:
            portfolio.error = portfolio.error or error
    agreed = []
    for total in () if any(portfolio.error for portfolio in each) else labelled:
        if sums.agree(total):
            agreed.append(total.total)
            continue
        own = portfolios.get(total.portfolio)
        (own or total.layout).account.findings += totals.judge_total(total, sums, portfolios)
    if agreed:
        draft.notes.append(f"Left out the totals {listed(agreed, 4)}, which add up.")


def _history(name: str, portfolio: _Portfolio, plan: Plan) -> History:
    try:
        if portfolio.error:
            raise portfolio.error
        history = as_history(name, portfolio.used, plan, portfolio.account)
        periods.judge_running_totals(history, portfolio.used[0].layout, plan, portfolio.account)
    except InputError as error:
        return History(name, error=error)
    return validate(history)


def _nothing_left(plan: Plan) -> InputError:
    choosing = ("keep", "drop", "first_year", "default_grades", "withdrawn")
    if keys := [plan.where(key) for key in plan.entries() if key.partition(".")[0] in choosing]:
        return InputError(f"No row is left to count. Check {' and '.join(keys)}.")
    return InputError(f"There are no counts under the headings. {NEEDED}")
