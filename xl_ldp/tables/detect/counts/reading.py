"""Sheets of counts to histories: lay the tables out, unpivot them, judge each portfolio's rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.apply.counts.entries import Scope, respelt, unpivot
from xl_ldp.tables.apply.counts.histories import as_history, by_portfolio, with_listed_grades
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry, Layout
from xl_ldp.tables.detect.counts import blanks, findings, periods, totals, writing
from xl_ldp.tables.detect.counts.frequencies import judge_outcomes
from xl_ldp.tables.detect.counts.grades import Portfolio
from xl_ldp.tables.detect.counts.layouts import find_layouts
from xl_ldp.tables.detect.counts.titles import classify_titles
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.history import History, raise_if_all_failed, validate
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet


def read(sheets: Sequence[Sheet], draft: Draft, name: str) -> list[History]:
    """The draft then has the full plan. `name` is for a portfolio that has none."""
    histories = judge(sheets, draft, name)
    writing.write_labels(histories, draft)
    return [with_listed_grades(history, draft.given) for history in histories.values()]


def judge(
    sheets: Sequence[Sheet], draft: Draft, name: str, formula: bool = False
) -> dict[Portfolio, History]:
    """A portfolio that cannot be read carries its error, so that the others can go on."""
    layouts = find_layouts(sheets, draft, formula)
    writing.write_columns(layouts, draft)
    classify_titles(layouts, draft)
    scope = Scope(layouts, draft.given)
    rows, sums = _entries(layouts, draft)
    kept, dropped = scope.divide(rows, draft)
    if unobserved := judge_outcomes(kept, draft):
        dropped += [entry for entry in kept if entry.period in unobserved]
        kept = [entry for entry in kept if entry.period not in unobserved]
    portfolios = {own: Portfolio(entries, scope) for own, entries in by_portfolio(kept).items()}
    for portfolio in portfolios.values():
        portfolio.judge_grades()
    totals.judge_totals(portfolios, sums, dropped, draft)
    left = {own or name: each for own, each in portfolios.items() if each.used or each.error}
    histories = {each: _history(own, each, draft) for own, each in left.items()}
    if not histories:
        raise _nothing_left(draft.given)
    if not any(history.grades for history in histories.values()):  # single grades may still do
        raise_if_all_failed([*histories.values()])
    return histories


def _entries(layouts: list[Layout], draft: Draft) -> tuple[list[Entry], list[Entry]]:
    """The counts, and the totals that can be held against them."""
    if not lists(draft.plan.missing, "") and any(map(blanks.has_blank_ranges, layouts)):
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


def _history(name: str, portfolio: Portfolio, draft: Draft) -> History:
    """The draft takes all that was said of it, and of its tables."""
    try:
        periods.judge_periods(portfolio.entries, portfolio.scope, portfolio)
        if portfolio.error:
            raise portfolio.error
        history = validate(as_history(name, portfolio.used, draft.given, portfolio))
        periods.judge_running_totals(history, portfolio.used[0].layout, portfolio)
    except InputError as error:
        history = History(name, error=error)
    layouts = dict.fromkeys(entry.layout for entry in portfolio.entries)
    for account in (*(layout.account for layout in layouts), portfolio):
        draft.notes += account.notes
        draft.own[name] += account.findings
    return history


def _nothing_left(plan: Plan) -> InputError:
    choosing = ("keep", "drop", "first_year", "default_grades", "withdrawn")
    if keys := [plan.where(key) for key in plan.entries() if key.partition(".")[0] in choosing]:
        return InputError(f"No row is left to count. Check {' and '.join(keys)}.")
    return InputError(f"There are no counts under the headings. {NEEDED}")
