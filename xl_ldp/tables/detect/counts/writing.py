"""Writes down what was made of the counts as a plan, which reads them again with no guess."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, filterfalse

from xl_ldp.tables.account import listed
from xl_ldp.tables.apply.counts.entries import Scope
from xl_ldp.tables.apply.counts.histories import as_studied
from xl_ldp.tables.apply.counts.layout import Layout
from xl_ldp.tables.detect.counts.findings import BEYOND_THE_PLAN
from xl_ldp.tables.detect.counts.grades import one_order
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.detect.leftovers import ask_about_labels
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import COUNT_ROLES, Plan, lists
from xl_ldp.tables.shapes.counts import called
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_unrated

_SEVERAL = ("portfolio", "obligors", "survivors", "defaults")  # roles with a list of headings


def write_columns(layouts: Sequence[Layout], draft: Draft) -> None:
    found = {role: [*texts] for role, texts in draft.given.columns.items()}
    for layout in layouts:
        said = []
        for role in (role for role in (*COUNT_ROLES, "outcome") if role in layout.roles):
            own = [column for column in layout.roles[role] if column.heading]
            said += [f"{role.replace('_pd', ' PD')} = {listed((c.heading for c in own), 3)}"][
                : len(own)
            ]
            # Named, whole rates would be taken for counts.
            if not (role == "defaults" and layout.rates and own[0].mostly(_is_whole, 0.999)):
                named = [column for text in found.get(role, ()) for column in called(own, text)]
                found.setdefault(role, []).extend(c.heading for c in own if c not in named)
        draft.notes.append(f"Columns: {'; '.join(said)}.")
    columns = {role: own if role in _SEVERAL else own[:1] for role, own in found.items() if own}
    draft.take(Plan.of(records="none", columns=columns))


def _is_whole(value: object) -> bool:
    return rough_count(value) is not None


def write_labels(
    histories: Sequence[History], detected: Mapping[str, str], scope: Scope, draft: Draft
) -> None:
    """`detected` gives the key of the plan for each label that the reader left out by itself.

    A plan is for the whole file, so it lists no label that has two meanings in it.
    """
    orders = dict.fromkeys(tuple(grade.name for grade in history.grades) for history in histories)
    names = [*dict.fromkeys(chain(*orders))]
    unlisted = [name for name in names if not draft.given.meaning_of(name)]
    rated = [*filterfalse(is_unrated, unlisted)]
    if draft.given.grades and rated:
        raise ask_about_labels(draft.given, rated, scope.dropping("grade", *rated))
    torn = [label for label in detected if lists(names, label)]
    for label in (label for label in detected if label not in torn):
        is_dropped = detected[label] == "drop"
        draft.take(
            scope.dropping("grade", label) if is_dropped else Plan.of(default_grades=[label])
        )
    grades = (
        [] if torn else one_order([as_studied([x for x in own if x in rated]) for own in orders])
    )
    draft.take(Plan.of(grades=grades or None, unrated=[*filter(is_unrated, unlisted)] or None))
    for said in (draft.findings, *draft.own.values()):
        said[:] = [_settled(finding, torn, draft.plan) for finding in said]


def _settled(finding: Finding, torn: list[str], plan: Plan) -> Finding:
    """A guess about one grade needs them all listed. If no plan can put it, it is a limit."""
    entries = finding.plan
    if finding.is_guess and (
        not entries or finding.subject in torn or (entries.grades and not plan.grades)
    ):
        return BEYOND_THE_PLAN(finding.subject, text=finding.statement)
    return replace(finding, plan=Plan(grades=plan.grades)) if entries.grades else finding
