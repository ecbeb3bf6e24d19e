"""The master scale, and the scale on which each portfolio's grades stand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import agencies
from xl_ldp.estimation.inputs import check_grades
from xl_ldp.study.entries import NO_SCALE, Assigned, Scale
from xl_ldp.study.grades.order import is_rated, only_in_the_book
from xl_ldp.study.units import nearest
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import label_key
from xl_ldp.tables.words.ratings import is_default, is_unrated

MASTER, PLAN, AGENCIES = "the master scale", "the plan", "the rating agencies' scale"


def is_in_default(grade: str, pd: float | None) -> bool:
    """D with a lower PD is the fourth of a bank's own grades."""
    return pd == 1 or (is_default(grade) and (pd is None or grade.upper() != "D"))


def master_scale(rows: Sequence[Assigned]) -> list[Assigned]:
    """Checks its rows, which run best first."""
    first: dict[str, Assigned] = {}
    for row in rows:
        if (same := first.setdefault(label_key(row.grade), row)) is not row:
            raise InputError(
                f"The master scale has the grade {row.grade!r} twice, in {same.cells['grade']} "
                f"and {row.cells['grade']}. Delete one."
            )
    rated = [row for row in rows if not _is_aside(row)]
    check_grades(len(rated))
    notches = agencies.notches([row.grade for row in rated]) or []
    falls = [row for row, (a, b) in zip(rated[1:], pairwise(notches), strict=False) if b < a]
    pds = [row.pd for row in rated if row.pd is not None]
    if len(set(pds)) > 1 and pds == sorted(pds, reverse=True):
        falls = [row for row in rated if row.pd == pds[-1]]
    for row in falls:
        raise InputError(
            f"The master scale has the grade {row.grade!r} in {row.cells['grade']}, after a "
            "worse one. List the grades best first."
        )
    return list(rows)


def on_scale(
    history: History, master: Sequence[Assigned], own: Iterable[Assigned], listed: Sequence[str]
) -> tuple[History, Scale]:
    """`own` are the rows that name the portfolio, and `listed` the grades of its plan."""
    named = _by_grade(history, own)
    rows = _on_master(history, master)
    unrated = {grade.name for grade in history.grades if not is_rated(grade)}
    rated = {grade.name for grade in history.grades} - unrated
    if rows:
        scale = Scale(tuple(name for name in rows if name not in unrated), MASTER)
    elif listed and rated <= set(listed):
        scale = Scale(tuple(name for name in listed if name not in unrated), PLAN)
    else:
        scale = _with_agency_grades(rated, named.keys() - rated - unrated - {""})
    _require_known(history, scale, named.values())
    in_the_data = {"": history.assigned_pd, **{g.name: g.assigned_pd for g in history.grades}}
    pds = _pds(rows) | {name: pd for name, pd in in_the_data.items() if pd} | _pds(named)
    mapped = {name: row for name, row in [*rows.items(), *named.items()] if row.benchmark_grade}
    grades = tuple(replace(grade, assigned_pd=pds.get(grade.name)) for grade in history.grades)
    history = replace(history, grades=grades, assigned_pd=pds.get(""))
    return _without_guessed_order(history, rows), replace(scale, assigned=pds, mapped=mapped)


def _require_known(history: History, scale: Scale, own: Iterable[Assigned]) -> None:
    held = *history.grades, *only_in_the_book(history)
    known = dict.fromkeys([*(grade.name for grade in held), *scale.grades])
    for entry in own:
        if entry.grade and entry.grade not in known:
            remedy = "It has no grades: leave it blank."
            if known:
                remedy = f"{nearest(entry.grade, known)} Correct it, or add a master scale with it."
            raise InputError(
                f"The grade in {entry.cells['grade']} is {entry.grade!r}, which {history.name} "
                f"does not have. {remedy}"
            )


def _pds(rows: Mapping[str, Assigned]) -> dict[str, float]:
    return {name: row.pd for name, row in rows.items() if row.pd is not None}


def _by_grade(history: History, own: Iterable[Assigned]) -> dict[str, Assigned]:
    found: dict[str, Assigned] = {}
    for entry in own:
        if (first := found.setdefault(entry.grade, entry)) is not entry:
            raise InputError(
                f"{history.name} has two assigned PDs for {entry.grade or 'the whole portfolio'}, "
                f"in {first.cells['pd']} and {entry.cells['pd']}. Delete one."
            )
    return found


def _on_master(history: History, master: Sequence[Assigned]) -> dict[str, Assigned]:
    """The master scale's rows under the names that the data have, if it holds for them."""
    held = {label_key(g.name): g for g in (*history.grades, *only_in_the_book(history))}
    last_rated = max((i for i, r in enumerate(master) if not _is_aside(r)), default=0)
    rows = {}
    for position, row in enumerate(master):
        if (grade := held.get(label_key(row.grade))) and row.pd != 1:
            rows[grade.name] = row
        elif not _is_aside(row) or (row.grade == "D" and position < last_rated):
            rows[row.grade] = row
    rated = [grade.name for grade in held.values() if is_rated(grade)]
    if rows.keys().isdisjoint(rated):
        return {}
    for name in rated:
        if name not in rows:
            raise lacking(history, name, master)
    return rows


def _is_aside(row: Assigned) -> bool:
    return is_in_default(row.grade, row.pd) or is_unrated(row.grade)


def lacking(history: History, grade: str, master: Sequence[Assigned]) -> InputError:
    ends = dict.fromkeys(row.cells["grade"] for row in (master[0], master[-1]))
    others = [row.grade for row in master if row.grade != grade] or [grade]
    return InputError(
        f"{history.name} has the grade {grade!r}, which is not on the master scale "
        f"({' to '.join(ends)}). {nearest(grade, others)} Add the grade to the scale, or rename "
        "it in the plan."
    )


def _with_agency_grades(rated: set[str], entered: set[str]) -> Scale:
    """An agency's grade that no cohort held has a place even without a master scale."""
    names = sorted(rated | entered)
    notches = agencies.notches(names) if entered and agencies.notches([*rated]) else None
    if notches is None or len(set(notches)) < len(names):
        return NO_SCALE
    return Scale(tuple(name for _, name in sorted(zip(notches, names, strict=True))), AGENCIES)


def _without_guessed_order(history: History, rows: Mapping[str, Assigned]) -> History:
    """The reader does not know the master scale, which settles a guess that lists its grades."""
    on_it = set(map(label_key, rows))
    open_still = [
        finding
        for finding in history.findings
        if [*finding.plan.entries()] != ["grades"]
        or not on_it.issuperset(map(label_key, finding.plan.grades or ()))
    ]
    return history.with_findings(open_still) if rows else history


def listed_for(histories: Sequence[History], plan: Sequence[str]) -> dict[str, list[str]]:
    """The grades that a plan lists, for each portfolio that it has ordered.

    If some portfolios share no grade, the list joins several scales, and only its part within a
    portfolio's own grades is surely that portfolio's.
    """
    places = {label_key(name): place for place, name in enumerate(plan) if not is_unrated(name)}
    held = {
        history.name: {
            places[key]: g.name for g in history.grades if (key := label_key(g.name)) in places
        }
        for history in histories
        if history.ordered
    }
    spans = {name: range(min(own), max(own) + 1) for name, own in held.items() if own}
    starts, stops = [s.start for s in spans.values()], [s.stop for s in spans.values()]
    are_apart = spans and max(starts) >= min(stops)
    return {
        name: [
            held[name].get(at, plan[at]) for at in places.values() if at in span or not are_apart
        ]
        for name, span in spans.items()
    }
