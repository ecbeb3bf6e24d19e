"""Sheets of counts to histories, and to the plan that reads them again with no guess."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import MAXYEAR, date
from itertools import chain, filterfalse

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.entries import Scope, respelt, unpivot
from xl_ldp.tables.apply.counts.histories import as_history, by_portfolio, with_listed_grades
from xl_ldp.tables.apply.counts.layout import NEEDED, Entry, Layout
from xl_ldp.tables.detect.common import ask_about_labels
from xl_ldp.tables.detect.counts import doubts, periods, totals
from xl_ldp.tables.detect.counts.frequencies import judge_outcomes
from xl_ldp.tables.detect.counts.grades import Portfolio, one_order
from xl_ldp.tables.detect.counts.layouts import find_layouts
from xl_ldp.tables.detect.counts.titles import classify_titles
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History, raise_if_unusable
from xl_ldp.tables.plan.plan import COUNT_ROLES, Plan, label_key, lists
from xl_ldp.tables.shapes.counts import called
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import as_studied, is_unrated

_SEVERAL = ("portfolio", "obligors", "survivors", "defaults")  # roles with a list of headings


def read(sheets: Sequence[Sheet], draft: Draft, name: str) -> list[History]:
    """The draft then has the full plan. `name` is for a portfolio that has none."""
    histories = judge(sheets, draft, name, this_year=date.today().year)
    _write_labels(histories, draft)
    return [with_listed_grades(history, draft.given) for history in histories.values()]


def judge(
    sheets: Sequence[Sheet],
    draft: Draft,
    name: str,
    formula: bool = False,
    this_year: int = MAXYEAR,
) -> dict[Portfolio, History]:
    """A portfolio that cannot be read carries its error, so that the others can go on.

    Typed rows are judged again by `verify`, perhaps years later, so they have no `this_year`.
    """
    layouts = find_layouts(sheets, draft, formula)
    _write_columns(layouts, draft)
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
    histories = {each: _history(own, each, draft, this_year) for own, each in left.items()}
    if not histories:
        raise draft.nothing_left(f"There are no counts under the headings. {NEEDED}")
    raise_if_unusable([*histories.values()])
    return histories


def _entries(layouts: list[Layout], draft: Draft) -> tuple[list[Entry], list[Entry]]:
    """The counts, and the totals that can be held against them."""
    if not lists(draft.plan.missing, "") and any(map(doubts.has_blank_ranges, layouts)):
        said = "Took the PD ranges with blank counts for empty."
        draft.guess(kinds.BLANK_RANGES, said, Plan.of(missing=[""]))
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


def _history(name: str, portfolio: Portfolio, draft: Draft, this_year: int) -> History:
    """The draft takes all that was said of it, and of its tables."""
    try:
        periods.judge_periods(portfolio, this_year)
        if portfolio.error:
            raise portfolio.error
        history = as_history(name, portfolio.used, draft.given, portfolio)
        periods.judge_running_totals(history, portfolio)
    except InputError as error:
        history = History(name, error=error)
    layouts = dict.fromkeys(entry.layout for entry in portfolio.entries)
    for account in (*(layout.account for layout in layouts), portfolio):
        draft.notes += account.notes
        draft.own[name] += account.findings
    return history


def _write_columns(layouts: Sequence[Layout], draft: Draft) -> None:
    found = _headings(layouts, draft)
    # A heading that has two roles, in two tables, is left to be detected again.
    roles_of = Counter(key for own in found.values() for key in {*map(label_key, own)})
    columns = dict(draft.given.columns)
    for role, own in found.items():
        texts = [*{label_key(x): x for x in own if roles_of[label_key(x)] == 1}.values()]
        if texts:
            columns[role] = tuple(texts if role in _SEVERAL else texts[:1])
    draft.take(Plan(records="none", columns=columns))


def _headings(layouts: Sequence[Layout], draft: Draft) -> dict[str, list[str]]:
    """By role, after those that the user gave."""
    found = {role: [*texts] for role, texts in draft.given.columns.items()}
    for layout in layouts:
        roles = {role: [c for c in own if c.heading] for role, own in layout.roles.items()}
        used = [(role, roles[role]) for role in (*COUNT_ROLES, "outcome") if roles.get(role)]
        said = (f"{role} = {listed((c.heading for c in own), 3)}" for role, own in used)
        draft.notes.append(f"Columns: {'; '.join(said)}.".replace("assigned_pd =", "assigned PD ="))
        for role, own in used:
            if role != "defaults" or not _has_whole_rates(layout):
                named = [column for text in found.get(role, ()) for column in called(own, text)]
                found.setdefault(role, []).extend(c.heading for c in own if c not in named)
    return found


def _has_whole_rates(layout: Layout) -> bool:
    """Named, they would be taken for counts."""
    rates = filter(is_number, layout.pairs[0].k.values)
    return layout.rates and None not in map(rough_count, rates)


def _write_labels(histories: Mapping[Portfolio, History], draft: Draft) -> None:
    """A plan is for the whole file, so it lists no label that has two meanings in it."""
    given, scope = draft.given, next(iter(histories)).scope
    orders = dict.fromkeys(tuple(g.name for g in history.grades) for history in histories.values())
    names = [*dict.fromkeys(chain(*orders))]
    unlisted = [*filterfalse(given.meaning_of, names)]
    rated, unrated = [*filterfalse(is_unrated, unlisted)], [*filter(is_unrated, unlisted)]
    if given.grades is not None and rated:
        raise ask_about_labels(given, rated, scope.dropping("grade", *rated))
    detected = {label: key for each in histories for label, key in each.detected.items()}
    torn = [label for label in detected if lists(names, label)]
    for label in filterfalse(torn.__contains__, detected):
        in_default = detected[label] == "default_grades"
        draft.take(Plan(default_grades=(label,)) if in_default else scope.dropping("grade", label))
    grades = one_order([as_studied([*filter(rated.__contains__, own)]) for own in orders])
    draft.take(Plan.of(grades=None if torn else grades or None, unrated=unrated or None))
    for said in (draft.findings, *draft.own.values()):
        said[:] = [_settled(finding, torn, draft.plan) for finding in said]


def _settled(finding: Finding, torn: list[str], plan: Plan) -> Finding:
    """A guess about one grade needs them all listed. If no plan can put it, it is a limit."""
    entries = finding.plan
    can_be_put = entries and finding.subject not in torn and (plan.grades or not entries.grades)
    if finding.is_guess and not can_be_put:
        return kinds.BEYOND_THE_PLAN(finding.subject, text=finding.statement)
    return replace(finding, plan=Plan(grades=plan.grades)) if entries.grades else finding
