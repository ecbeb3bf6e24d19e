"""Writes down what was made of the counts as a plan, which reads them again with no guess."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, filterfalse

from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.histories import as_studied
from xl_ldp.tables.apply.counts.layout import Layout
from xl_ldp.tables.detect.counts.findings import BEYOND_THE_PLAN
from xl_ldp.tables.detect.counts.grades import Portfolio, one_order
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.detect.leftovers import ask_about_labels
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import COUNT_ROLES, Plan, label_key, lists
from xl_ldp.tables.shapes.counts import called
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_unrated

_SEVERAL = ("portfolio", "obligors", "survivors", "defaults")  # roles with a list of headings


def write_columns(layouts: Sequence[Layout], draft: Draft) -> None:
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


def write_labels(histories: Mapping[Portfolio, History], draft: Draft) -> None:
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
        return BEYOND_THE_PLAN(finding.subject, text=finding.statement)
    return replace(finding, plan=Plan(grades=plan.grades)) if entries.grades else finding
