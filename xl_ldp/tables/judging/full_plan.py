"""Writes down what was made of tables of counts as a plan, which reads them again with no guess."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import ask_for, listed
from xl_ldp.tables.findings import Finding, Kind
from xl_ldp.tables.history import History
from xl_ldp.tables.judging.selection import filters_by_role
from xl_ldp.tables.layouts.entries import Table
from xl_ldp.tables.plan.plan import Plan, Texts, label_key, lists
from xl_ldp.tables.words.numbers import rough_count
from xl_ldp.tables.words.ratings import agency_order, is_unrated, numbered_order

_SEVERAL = ("portfolio", "obligors", "survivors", "defaults")  # roles with a list of headings
_MAY_BE_NONE = ("portfolio", "grade", "year")


def with_listed_grades(history: History, plan: Plan) -> History:
    """With its grades rated and ordered as the plan says."""
    if not history.grades or not (plan.grades or plan.unrated or plan.missing):
        return history
    grades = [
        replace(grade, rated=meaning == "grades")
        if (meaning := plan.meaning_of(grade.name))
        else grade
        for grade in history.grades
    ]
    if not plan.grades:
        return replace(history, grades=tuple(grades))
    ranks = {label_key(label): rank for rank, label in enumerate(plan.grades)}
    wanted = sorted(grades, key=lambda grade: ranks.get(label_key(grade.name), len(ranks)))
    given, best_first = ([g.name for g in each if g.rated] for each in (grades, wanted))
    if given == best_first or _by_agency(given) == best_first:
        # The study sorts an agency's scale itself, so such a plan need not move the file's rows.
        return replace(history, grades=tuple(grades), ordered=given == best_first)
    return replace(history, grades=tuple(wanted), ordered=True)


def require_listed_grades(histories: Sequence[History], tables: list[Table], plan: Plan) -> None:
    names = dict.fromkeys(grade.name for history in histories for grade in history.grades)
    if plan.grades is None or not (
        lacking := [name for name in names if not (plan.meaning_of(name) or is_unrated(name))]
    ):
        return
    longer = [*plan.grades, *lacking]
    if _by_agency(plan.grades) == [*plan.grades]:
        longer = _by_agency(longer)
    heading = _heading_of("grade", tables, plan)
    raise ask_for(
        f"{plan.where('grades')} lacks {listed(lacking)}. Give each label its place among the "
        "grades, best first, or another meaning.",
        Plan.of(grades=longer),
        *(
            Plan.of(**{key: [*(getattr(plan, key) or ()), *lacking]})
            for key in ("default_grades", "unrated", "withdrawn")
        ),
        Plan.of(drop={heading: [*plan.drop.get(heading, ()), *lacking]}),
    )


class FullPlan:
    """`left_out` gives the key of the plan for each label that the reader left out by itself."""

    def __init__(
        self,
        given: Plan,
        tables: list[Table],
        histories: Sequence[History],
        left_out: Mapping[str, str],
    ) -> None:
        self._headings = {role: _heading_of(role, tables, given) for role in ("grade", "year")}
        guesses = [*dict.fromkeys(f for h in histories for f in h.findings if f.is_guess)]
        needed: dict[str, list[str]] = defaultdict(list)  # the guesses' subjects, by key
        for guess in guesses:
            for key in findings.SETTLED_BY[guess.code]:
                needed[key].append(guess.subject or "")
        entries = _labels(histories, left_out, given)
        drop = dict(given.drop)
        for role, labels in (
            ("grade", entries.pop("drop")),
            ("year", [""] * ("drop.year" in needed)),
        ):
            if labels:
                drop[self._headings[role]] = _joined(drop.get(self._headings[role]), labels)
        entries["ignore"] = needed.get("ignore", [])
        entries["missing"] = [""] if "missing" in needed else []
        lists_: dict[str, Any] = {
            key: _joined(getattr(given, key), texts) for key, texts in entries.items() if texts
        }
        if "sheets" in needed:
            read = (sheet.name for t in tables for sheet in (t.n_sheet, t.k_sheet))
            lists_["sheets"] = _joined(None, read)
        if given.default_flags is None and any(table.outcomes for table in tables):
            flags = (value for t in tables for value, means in t.outcomes.items() if means)
            lists_["default_flags"] = _joined(None, flags)
        columns = _columns(tables, given, needed)
        self.plan = replace(given, records="none", columns=columns, drop=drop, **lists_)
        self._settled = {guess: self._with_lines(guess) for guess in guesses}

    def settled(self, finding: Finding) -> Finding:
        """A guess with the lines that confirm it. If there are none, it is no guess but a limit."""
        return self._settled.get(finding, finding)

    def _with_lines(self, guess: Finding) -> Finding:
        if guess.plan:
            return guess
        keys = findings.SETTLED_BY[guess.code]
        lines = Plan()
        for key in keys:
            lines = lines.overridden_by(self._line(key, guess) or Plan())
        if not lines:
            return findings.BEYOND_THE_PLAN(guess.subject, text=guess.text)
        kind = Kind(guess.code, guess.level, "", "{text}")
        return kind(guess.subject, plan=lines, text=guess.text)

    def _line(self, key: str, guess: Finding) -> Plan | None:
        plan, subject = self.plan, guess.subject or ""
        table, _, role = key.partition(".")
        if table == "columns":
            texts = plan.to_mapping().get("columns", {}).get(role)
            fits = texts is not None and (not subject or lists(plan.columns[role], subject))
            return Plan.of(columns={role: texts}) if fits else None
        if table == "drop":
            values = plan.drop.get(self._headings[role])
            return Plan.of(drop={self._headings[role]: values}) if lists(values, subject) else None
        values = getattr(plan, key)
        if key == "ignore" and not subject:
            return None
        fits = values and (not subject or lists(values, subject))
        return Plan.of(**{key: values}) if fits else None


def _heading_of(role: str, tables: list[Table], plan: Plan) -> str:
    """That by which `drop` names the grades or the years."""
    dropping = (
        t for t, own in filters_by_role(tables, plan).items() if own == role and t in plan.drop
    )
    used = (use.text for table in tables for use in table.uses_of(role))
    return next(dropping, None) or next(used, role)


def _joined(given: Texts | None, more: Iterable[str]) -> Texts:
    first: dict[str, str] = {}
    for text in (*(given or ()), *more):
        first.setdefault(label_key(text), text)
    return tuple(first.values())


def _columns(tables: list[Table], given: Plan, needed: Mapping[str, list[str]]) -> dict[str, Texts]:
    """A heading that has two roles in two tables is left to be detected again."""
    roles: dict[str, dict[str, str]] = defaultdict(dict)  # by heading: its spelling, by role
    for table in tables:
        for use in table.uses:
            role = "survivors" if use.role == "obligors" and table.survivors else use.role
            if role == "defaults" and _has_whole_rates(table):
                continue  # named, such rates would be taken for counts
            if not (use.named and given.columns.get(role)):
                roles[label_key(use.text)][role] = use.text
    found: dict[str, list[str]] = defaultdict(list)
    for own in (own for own in roles.values() if len(own) == 1):
        ((role, text),) = own.items()
        found[role].append(text)
    columns = dict(given.columns)
    for role, texts in found.items():
        if role in _SEVERAL:
            columns[role] = _joined(columns.get(role), texts)
        else:
            guessed = [text for text in texts if text in needed.get(f"columns.{role}", ())]
            columns.setdefault(role, ((guessed or texts)[0],))
    for role in _MAY_BE_NONE:
        if f"columns.{role}" in needed:
            columns.setdefault(role, ())
    return columns


def _has_whole_rates(table: Table) -> bool:
    rates = (entry.k.value for entry in table.entries)
    return table.rate_heading is not None and all(rough_count(rate) is not None for rate in rates)


def _labels(
    histories: Sequence[History], left_out: Mapping[str, str], given: Plan
) -> dict[str, list[str]]:
    """By key. A plan is for the whole file, so it lists no label that has two meanings in it."""
    grades = [grade for history in histories for grade in history.grades]
    names = {label_key(grade.name) for grade in grades}
    labels: dict[str, list[str]] = {"default_grades": [], "drop": []}
    for label, key in left_out.items():
        if label_key(label) not in names:
            labels[key].append(label)
    labels["unrated"] = [g.name for g in grades if g.rated is None and is_unrated(g.name)]
    if given.grades is None and names.isdisjoint(map(label_key, left_out)):
        unrated = {*labels["unrated"], *(grade.name for grade in grades if grade.rated is False)}
        orders = {
            tuple(_by_agency([g.name for g in history.grades if g.name not in unrated])): None
            for history in histories
        }
        labels["grades"] = _one_order([*orders])
    return labels


def _by_agency(labels: Sequence[str]) -> list[str]:
    """In the order that the study gives them, if no plan does."""
    return [labels[index] for index in agency_order(labels) or range(len(labels))]


def _one_order(orders: Sequence[Texts]) -> list[str]:
    """All the portfolios' grades in an order that keeps each one's own, if there is one."""
    every = [*dict.fromkeys(label for order in orders for label in order)]
    upward = [every[index] for index in numbered_order(every) or ()]
    for candidate in (
        _by_agency(every) if agency_order(every) else [],
        upward,
        upward[::-1],
        every,
    ):
        if all(tuple(x for x in candidate if x in order) == order for order in orders):
            return candidate
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(every, ()))
    for better, worse in (pair for order in orders for pair in pairwise(order)):
        sorter.add(worse, better)
    try:
        return [*sorter.static_order()]
    except CycleError:
        return []
