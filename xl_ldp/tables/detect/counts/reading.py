"""Sheets of counts to histories: lay the tables out, unpivot them, judge each portfolio's rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.apply.counts.entries import Scope, respelt, unpivot
from xl_ldp.tables.apply.counts.histories import as_history, by_portfolio, with_listed_grades
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry, Layout, grouped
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
    accounts: list[Account]  # of its tables
    used: list[Entry]
    strays: list[Entry]  # those without a year
    left_out: dict[str, list[Entry]] = field(default_factory=dict)  # by label, unless they are sums
    detected: dict[str, str] = field(default_factory=dict)  # as in GradeRules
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
    rows, sums = _entries(layouts, draft)
    kept, dropped = scope.divide(rows, draft)
    if unobserved := judge_outcomes(kept, draft):
        dropped += [entry for entry in kept if entry.period in unobserved]
        kept = [entry for entry in kept if entry.period not in unobserved]
    portfolios = {own: _judged(entries, scope) for own, entries in by_portfolio(kept).items()}
    if sums or any(portfolio.strays for portfolio in portfolios.values()):
        _judge_totals(portfolios, sums, _sums(portfolios, dropped, scope), draft)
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
        for account in (*portfolio.accounts, portfolio.account):
            draft.notes += account.notes
            draft.own[own or name] += account.findings
    left_out = {label: key for p in portfolios.values() for label, key in p.detected.items()}
    return histories, left_out, scope


def _entries(layouts: list[Layout], draft: Draft) -> tuple[list[Entry], list[Entry]]:
    """The counts, and the totals that can be held against them."""
    if not lists(draft.plan.missing, "") and any(map(totals.has_blank_ranges, layouts)):
        draft.guess(findings.BLANK_RANGES, None, Plan.of(missing=[""]))
    entries = []
    for layout in layouts:
        entries += (own := unpivot(layout, draft.plan))
        if layout.roles.keys().isdisjoint(("year", "grade", "outcome")):
            totals.refuse_unlabelled_rows([e for e in own if not (e.total or e.period)])
    entries = respelt(entries, draft.given, draft)
    rows, sums = [e for e in entries if not e.total], [e for e in entries if e.total]
    unwanted = [*chain(*draft.given.drop.values())]
    draft.labels = Counter(filter(None, (entry.grade for entry in rows)))
    draft.labels.update(entry.total for entry in sums if lists(unwanted, entry.total))
    merged = draft.given.rename.values()  # such grades are added up, so no total of one holds
    return rows, [e for e in sums if not (lists(unwanted, e.total) or lists(merged, e.grade))]


def _judged(entries: list[Entry], scope: Scope) -> _Portfolio:
    portfolio = _Portfolio(
        [layout.account for layout in dict.fromkeys(entry.layout for entry in entries)],
        [entry for entry in entries if entry.year is not None],
        [
            e
            for e in entries
            if e.year is None and not (e.grade and scope.meaning(e.grade) == "drop")
        ],
    )
    try:
        periods.judge_periods(entries, scope, portfolio.account)
    except InputError as error:
        portfolio.error = error
    if len(by_label := grouped(portfolio.used, "grade")) > 1 or "" not in by_label:
        rules = GradeRules(portfolio.used, scope, portfolio.account)
        portfolio.used = [entry for label in rules.grades() for entry in by_label.pop(label)]
        portfolio.left_out = {label: by_label[label] for label in by_label.keys() - rules.sums}
        portfolio.detected = rules.detected
    return portfolio


def _sums(portfolios: dict[str, _Portfolio], dropped: list[Entry], scope: Scope) -> totals.Sums:
    used, defaulted, others = list[Entry](), list[Entry](), list[Entry]()
    for portfolio in portfolios.values():
        used += portfolio.used
        for label, entries in portfolio.left_out.items():
            meaning = scope.meaning(label) or portfolio.detected[label]
            (defaulted if meaning == "default_grades" else others).extend(entries)
    sums = {(own, x) for own, p in portfolios.items() for x in p.detected if x not in p.left_out}
    others += [entry for entry in dropped if (entry.portfolio, entry.grade) not in sums]
    return totals.Sums(scope, used, defaulted, others)


def _judge_totals(
    portfolios: dict[str, _Portfolio], labelled: list[Entry], sums: totals.Sums, draft: Draft
) -> None:
    each = portfolios.values()
    for portfolio in each:
        try:
            for stray in portfolio.strays:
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
