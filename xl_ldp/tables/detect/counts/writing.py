"""Writes down what was made of the counts as a plan, which reads them again with no guess."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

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
from xl_ldp.tables.plan.plan import COUNT_ROLES, Plan, label_key
from xl_ldp.tables.shapes.counts import called
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import is_unrated

_SEVERAL = ("portfolio", "obligors", "survivors", "defaults")  # roles with a list of headings


def write_columns(layouts: Sequence[Layout], draft: Draft) -> None:
    found: dict[str, list[str]] = defaultdict(list)
    for layout in layouts:
        said = []
        for role in (role for role in (*COUNT_ROLES, "outcome") if role in layout.roles):
            columns, given = (
                [c for c in layout.roles[role] if c.heading],
                draft.given.columns.get(role, ()),
            )
            said += (
                [f"{role.replace('_pd', ' PD')} = {listed((c.heading for c in columns), 3)}"]
                if columns
                else []
            )
            # Named, whole rates would be taken for counts.
            if (
                role == "defaults"
                and layout.rates
                and None not in map(rough_count, columns[0].sample)
            ):
                continue
            named = [column for text in given for column in called(columns, text)]
            found[role] += (*given, *(column.heading for column in columns if column not in named))
        draft.notes.append(f"Columns: {'; '.join(said)}.")
    columns = {
        r: [*dict.fromkeys(own)][: None if r in _SEVERAL else 1] for r, own in found.items() if own
    }
    draft.take(Plan.of(records="none", columns=columns))


def write_labels(
    histories: Sequence[History], left_out: Mapping[str, str], scope: Scope, draft: Draft
) -> None:
    """`left_out` gives the key of the plan for each label that the reader left out by itself.

    A plan is for the whole file, so it lists no label that has two meanings in it.
    """
    given = draft.given
    orders = dict.fromkeys(tuple(grade.name for grade in history.grades) for history in histories)
    names = dict.fromkeys(name for order in orders for name in order)
    unlisted = [name for name in names if not given.meaning_of(name)]
    if given.grades and (lacking := [name for name in unlisted if not is_unrated(name)]):
        text = scope.heading_of("grade")
        raise ask_about_labels(
            given, lacking, Plan.of(drop={text: [*given.drop.get(text, ()), *lacking]})
        )
    keys = {*map(label_key, names)}
    torn = [label for label in left_out if label_key(label) in keys]
    entries: dict[str, list[str]] = defaultdict(list)
    for label in (label for label in left_out if label not in torn):
        entries[left_out[label]].append(label)
    entries["unrated"] = [*filter(is_unrated, unlisted)]
    if given.grades is None and not torn:
        rated = {name for name in unlisted if not is_unrated(name)}
        entries["grades"] = one_order(
            [as_studied([x for x in own if x in rated]) for own in orders]
        )
    drop = {scope.heading_of("grade"): own for own in [entries.pop("drop", None)] if own}
    draft.take(Plan.of(drop=drop, **{key: labels for key, labels in entries.items() if labels}))
    settled: dict[Finding, Finding] = {}
    for said in (draft.findings, *draft.own.values()):
        settled |= {
            f: _settled(f, torn, scope, draft) for f in said if f.is_guess and f not in settled
        }
        said[:] = [settled.get(finding, finding) for finding in said]


def _settled(guess: Finding, torn: list[str], scope: Scope, draft: Draft) -> Finding:
    """With its entries as the full plan has them. If that cannot, it is no guess but a limit."""
    entries, plan = guess.plan, draft.plan
    if not entries or guess.subject in torn or (entries.grades and not plan.grades):
        return BEYOND_THE_PLAN(guess.subject, text=guess.statement)
    entries = replace(
        entries,
        grades=entries.grades and plan.grades,
        columns={role: plan.columns.get(role, own) for role, own in entries.columns.items()},
        drop={scope.heading_of(role): own for role, own in entries.drop.items()},
    )
    draft.take(entries)
    return replace(guess, plan=entries)
