"""Whether last year's counts and the new data are the same thing, so that they may be joined.

They must have the same portfolios, month, population and grades. What would join to a wrong history
is refused, and what only may is a finding.
"""

from calendar import month_name
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.findings import flag
from xl_ldp.study.grades.order import is_rated
from xl_ldp.study.review import years
from xl_ldp.study.review.merging import kept_whole, matched, merged, spelt_as
from xl_ldp.study.review.years import last_year_of, observed
from xl_ldp.tables.account import Question, listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.words.ratings import agency_order, numbered_order

JUMP = 2  # a pool that grows or shrinks by this factor may be another population
_FEW = 5  # a grade with fewer obligors may fill or empty by chance
_ENOUGH_FOR_A_MIX = 30  # obligors
_MOST_NAMES = 20  # on each side of a message


@dataclass(frozen=True)
class Delivery:
    """Counts, and what is known of how they were counted."""

    histories: Sequence[History]
    month: int | None = None  # of the cohorts; None if the data were counts
    scope: str = ""  # the rows that the plan keeps and drops; blank if that is not known
    are_events: bool = False
    first_year: int | None = None
    not_performing: Sequence[str] = ()  # the labels of defaults and withdrawals
    scales: Sequence[Sequence[str]] = ()  # the user's orders of grades, each best first
    remaining: Mapping[str, int] = field(default_factory=dict)  # obligors as its last year ended

    def scale_of(self, history: History) -> Sequence[str]:
        rated = [grade.name for grade in history.grades if is_rated(grade)]
        fitting = (scale for scale in self.scales if all(lists(scale, name) for name in rated))
        return next(fitting, [grade.name for grade in history.grades if history.ordered])


def last_years_names(
    last: Sequence[History], new: Sequence[History], unnamed: bool
) -> dict[str, str]:
    """By the name of each new portfolio, the one that it goes by. `unnamed` says that the data
    name no portfolio."""
    if unnamed and len(last) == 1:
        return {new[0].name: last[0].name}
    old_names = [history.name for history in last]
    names = matched([history.name for history in new], old_names)
    if not set(names.values()) & set(old_names):
        raise InputError(
            f"No portfolio matches: the new data have {listed(names, _MOST_NAMES)}, and last "
            f"year's report has {listed(old_names, _MOST_NAMES)}. Give the portfolios last "
            "year's names, in a column Portfolio."
        )
    return names


def joined(last: Delivery, new: Delivery) -> list[History]:
    """The new portfolios, which bear last year's names by now, and then the missing ones."""
    olds = {history.name: history for history in last.histories if history.years}
    news = {history.name: history for history in new.histories}
    missing = [name for name in olds if name not in news]
    if missing:
        _require_one_month(last, new, olds[missing[0]], History(missing[0]))
    histories = []
    for now in new.histories:
        old = olds.get(now.name)
        if old and now.years:
            now = _joined(last, new, old, spelt_as(old, now))
        elif missing and not old:
            text = (
                f"This portfolio is new, while the data lack {listed(missing)}. If it was renamed, "
                "it has lost its earlier years, settings and margins: give it last year's name."
            )
            now = now.with_findings([*now.findings, flag("portfolio_replaced", text)])
        histories.append(now)
    return [*histories, *(kept_whole(olds[name]) for name in missing)]


def _joined(last: Delivery, new: Delivery, old: History, now: History) -> History:
    held, kept, scale = observed(old).keys(), _kept(old, now), new.scale_of(now)
    ends = {min(held, default=0), last_year_of(old)}
    is_whole = kept <= ends and kept != held and min(kept, default=0) >= (new.first_year or 0)
    # In another month, the very same records may give a window less at either end.
    if _months_differ(last, new) and is_whole:
        old = years.cut(old, held - kept)
    _require_one_month(last, new, old, now)
    _require_whole_cohort(last, new, old, now)
    _require_one_scale(old, now, scale)
    doubts = [*_on_the_seam(last, new, old, now), *_on_the_pools(old, now)]
    both = merged(old, now, scale, new.first_year)
    return both.with_findings([*both.findings, *doubts])


def _kept(old: History, now: History) -> set[int]:
    return observed(old).keys() - observed(now).keys()


def _months_differ(last: Delivery, new: Delivery) -> bool:
    return None not in (last.month, new.month) and last.month != new.month


def _require_one_month(last: Delivery, new: Delivery, old: History, now: History) -> None:
    if (kept := _kept(old, now)) and _months_differ(last, new):
        assert last.month and new.month
        problem = (
            f"The new cohorts start at the end of {month_name[new.month]}, but those of "
            f"{old.name} for {years.in_words(kept)}, which are kept from last year, at the end of "
            f"{month_name[last.month]}. Defaults between them would count twice, or not at all. "
            f"Keep last year's month, or give the whole history, without a first year."
        )
        answer = Plan.of(month=last.month)
        advice = f"That month is --month {last.month}, or in a plan: {answer}"
        raise Question(f"{problem} {advice}", problem, [answer])


def _first_new_cohort(old: History, now: History) -> tuple[int, int] | None:
    """Its year and obligors, if the new data start later than last year's."""
    pools = observed(now)
    year = min((year for year in pools if year > last_year_of(old)), default=None)
    starts_later = year is not None and min(pools) > min(observed(old), default=year)
    return (year, pools[year][0]) if year and starts_later else None


def _require_whole_cohort(last: Delivery, new: Delivery, old: History, now: History) -> None:
    """An extract of events misses every obligor who was last rated before it starts."""
    if not new.are_events or not (first := _first_new_cohort(old, now)):
        return
    (year, obligors), end = first, last_year_of(old)
    before = observed(old)[end][0]
    if JUMP * obligors < before and obligors != last.remaining.get(old.name):
        raise InputError(
            f"The rating events give {old.name} {obligors:,} obligors in {year}, but last year's "
            f"report has {before:,} in {end}. They start later than last year's, and so miss "
            "those who were last rated earlier. Give the events of the whole history, or add each "
            "obligor's last rating before the extract starts."
        )


def _require_one_scale(old: History, now: History, scale: Sequence[str]) -> None:
    """Last year's order has no place for a new grade, so a scale must give it one."""
    kept = _kept(old, now)
    before = [g.name for g in old.grades if is_rated(g) and kept & observed(old, g).keys()]
    after = [g.name for g in now.grades if is_rated(g) and observed(now, g)]
    arrived = [name for name in after if name not in {grade.name for grade in old.grades}]
    both = [*dict.fromkeys([*before, *after])]
    is_ordered = agency_order(both) or numbered_order(both) or all(lists(scale, x) for x in both)
    if not (before and arrived) or is_ordered:
        return
    gone = [name for name in before if name not in after]
    problem = (
        f"The years that are kept of {old.name} have the grades {listed(before, _MOST_NAMES)}, and "
        f"the new data {listed(after, _MOST_NAMES)}. No scale orders them all. Rename grades to "
        "those of the other side, or put them all in order, or give the whole history."
    )
    if len(gone) == len(arrived):
        answer = Plan.of(rename=dict(zip(gone, arrived, strict=True)))
        raise Question(f"{problem} In a plan, if that is right: {answer}", problem, [answer])
    examples = Plan.of(rename={"OLD": arrived[0]}), Plan.of(grades=["BEST", "WORST"])
    raise Question(f"{problem} In a plan, as in {examples[0]} or {examples[1]}", problem)


def _on_the_seam(last: Delivery, new: Delivery, old: History, now: History) -> Iterator[Finding]:
    """Where both sides hold a year, a difference shows in its counts. Here none can."""
    end, first = last_year_of(old), _first_new_cohort(old, now)
    if not first or end in observed(now):
        return
    year, obligors = first
    month = last.month or new.month
    if (last.month is None) != (new.month is None):
        if month and month != 12:
            yield flag(
                "month_unknown",
                f"In {year}, counts meet cohorts that start at the end of {month_name[month]}. If "
                "the counts start in another month, defaults count twice or not at all. Check "
                "that, and say so.",
                str(year),
            )
    elif last.scope and new.scope and last.scope.casefold() != new.scope.casefold():
        yield _other_scope(year, last.scope, new.scope)
    expected = last.remaining.get(old.name, observed(old)[end][0])
    if new.are_events and obligors < expected:
        yield flag(
            "cohort_incomplete",
            f"The events give {obligors:,} obligors in {year}, where last year's report leads to "
            f"{expected:,}. An extract misses those who were last rated before it starts. Give the "
            "events of the whole history, or say why these obligors are gone.",
            str(year),
        )
    before, after = _mix(old, end), _mix(now, year)
    if before and after and _have_moved(before, after):
        yield flag(
            "grades_moved",
            f"The obligors by grade go from {_in_words(before)} in {end} to {_in_words(after)} in "
            f"{year}. If the scale has changed, match the grades with the plan's rename, or give "
            "the whole history.",
            str(year),
        )
    if lost := [grade.name for grade in old.grades if lists(new.not_performing, grade.name)]:
        yield _other_scope(year, f"{listed(lost)} as performing", "that as default or withdrawal")


def _other_scope(year: int, before: str, after: str) -> Finding:
    text = f"The kept years were counted with {before}, and those from {year} on with {after}."
    remedy = "Give the whole history, or say why they are the same population."
    return flag("scope_changed", f"{text} {remedy}", str(year))


def _mix(history: History, year: int) -> dict[str, int]:
    pools = {g.name: g.pool_sizes[history.years.index(year)] for g in history.grades}
    return {name: obligors for name, obligors in pools.items() if obligors}


def _have_moved(before: Mapping[str, int], after: Mapping[str, int]) -> bool:
    """One grade has emptied and another filled, or over half of all obligors changed grade."""
    emptied = any(n >= _FEW for name, n in before.items() if name not in after)
    filled = any(n >= _FEW for name, n in after.items() if name not in before)
    then, now = sum(before.values()), sum(after.values())
    stayed = sum(min(n / then, after.get(name, 0) / now) for name, n in before.items())
    is_telling = min(then, now) >= _ENOUGH_FOR_A_MIX or not stayed
    return (emptied and filled) or (is_telling and stayed < 0.5)


def _in_words(mix: Mapping[str, int]) -> str:
    return ", ".join(f"{name}: {obligors:,}" for name, obligors in mix.items())


def _on_the_pools(old: History, now: History) -> Iterator[Finding]:
    pools = sorted((year, n) for year, (n, _) in {**observed(old), **observed(now)}.items())
    end = last_year_of(old)
    for (earlier, before), (year, after) in pairwise(pools):
        if year > end and max(before, after) >= JUMP * min(before, after):
            text = f"The obligors go from {before:,} in {earlier} to {after:,} in {year}."
            remedy = "Check that the new data are complete, and are of the same portfolio."
            yield flag("pool_jumped", f"{text} {remedy}", str(year))
