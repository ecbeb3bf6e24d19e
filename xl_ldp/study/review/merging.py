"""New data replace the years that they hold. Last year's report supplies the others.

Portfolios and grades are matched by name, and keep last year's spelling, since entries name them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.review import findings, years
from xl_ldp.study.review.years import observed, with_counts
from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade, History, validate
from xl_ldp.tables.plan.plan import label_key
from xl_ldp.tables.words.ratings import numbered_order

_MOST_NAMES = 20  # on each side of a message


def last_years_names(
    last: Sequence[History], new: Sequence[History], unnamed: bool
) -> dict[str, str]:
    """By the name of each new portfolio, the one that it goes by. `unnamed` says that the data
    name no portfolio."""
    if unnamed and len(last) == 1:
        return {new[0].name: last[0].name}
    old_names = [history.name for history in last]
    names = _matched([history.name for history in new], old_names)
    if not set(names.values()) & set(old_names):
        raise InputError(
            f"No portfolio matches: the new data have {listed(names, _MOST_NAMES)}, and last "
            f"year's report has {listed(old_names, _MOST_NAMES)}. Give the portfolios last "
            "year's names, in a column Portfolio."
        )
    return names


def _matched(names: Sequence[str], old_names: Sequence[str]) -> dict[str, str]:
    """An old name goes to one new name at most: its equal, or else another spelling of it."""
    exact = set(names) & set(old_names)
    free = {label_key(old): old for old in old_names if old not in exact}
    return {name: name if name in exact else free.pop(label_key(name), name) for name in names}


def merged(last: Sequence[History], new: Sequence[History]) -> list[History]:
    """The new portfolios, which bear last year's names by now, and then the missing ones."""
    unmatched = {history.name: history for history in last if history.years}
    histories = []
    for history in new:
        old = unmatched.pop(history.name, None)
        histories.append(_joined(old, history) if old and history.years else history)
    for old in unmatched.values():
        missing = findings.PORTFOLIO_MISSING(years=years.in_words(observed(old)))
        histories.append(old.with_findings([missing, *_lasting_doubts(old, ())]))
    return histories


def _joined(old: History, new: History) -> History:
    names = _matched([grade.name for grade in new.grades], [grade.name for grade in old.grades])
    new = replace(new, grades=tuple(replace(g, name=names[g.name]) for g in new.grades))
    kept = observed(old).keys() - observed(new).keys()
    if not kept:
        return new

    span = years.span(kept | observed(new).keys())
    found: list[Finding] = [*new.findings, *_lasting_doubts(old, new.findings)]
    found.append(findings.YEARS_KEPT(years=years.in_words(kept)))
    grades: tuple[Grade, ...] = ()
    if old.grades and new.grades:
        grades = tuple(_joined_grades(old, new, kept, span))
    elif old.grades or new.grades:
        lacking = "the new data" if old.grades else "the kept years"
        found.append(findings.GRADES_LEFT_OUT(lacking=lacking))
    whole = with_counts(new, span, {**observed(old), **observed(new)})
    return validate(replace(whole, years=span, grades=grades, error=None).with_findings(found))


def _lasting_doubts(old: History, new: Sequence[Finding]) -> Iterator[Finding]:
    """A doubt about counts stays with them, unless the new data raise it themselves. No plan can
    settle a guess about a file that is no longer read, so that takes a reason instead."""
    raised = {finding.code for finding in new}
    for doubt in old.findings:
        if doubt.code not in raised:
            yield findings.KEPT_GUESS(guess=doubt.text) if doubt.is_guess else doubt


def _joined_grades(
    old: History, new: History, kept: set[int], span: Sequence[int]
) -> Iterator[Grade]:
    old_grades = {grade.name: grade for grade in old.grades}
    new_grades = {grade.name: grade for grade in new.grades}
    for name in _order([*old_grades], [*new_grades], new.ordered):
        counts = {}
        if grade := old_grades.get(name):
            counts = {year: pair for year, pair in observed(old, grade).items() if year in kept}
        if grade := new_grades.get(name):
            yield with_counts(grade, span, {**counts, **observed(new, grade)})
        elif counts:
            yield with_counts(old_grades[name], span, counts)


def _order(old: Sequence[str], new: Sequence[str], new_is_given: bool) -> list[str]:
    """Last year's order holds, unless the user gave another. A grade that it lacks follows the one
    that it follows on the other side."""
    leading, other = (new, old) if new_is_given else (old, new)
    order = [*leading]
    place = 0
    for name in other:
        if name not in order:
            order.insert(place, name)
        place = order.index(name) + 1
    if len(order) > len(leading) and numbered_order(leading) == [*range(len(leading))]:
        return [order[position] for position in numbered_order(order) or range(len(order))]
    return order
