"""What each rating means: withdrawn, unrated, in default, or a grade at its place in order."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables.account import ask, ask_for, listed
from xl_ldp.tables.history import Grade, History
from xl_ldp.tables.plan.plan import Plan, Texts, label_key, lists
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.labels import natural, rating_label, unify
from xl_ldp.tables.records.columns import Column
from xl_ldp.tables.records.detect.draft import Draft
from xl_ldp.tables.records.detect.roles import shows_defaults_apart
from xl_ldp.tables.sheet import Fault
from xl_ldp.tables.words import ratings
from xl_ldp.tables.words.headings import plain

MOST_LABELS = 1000
LEAST_CODE = 50  # a number from here on is a code, such as 99, if it leaps far from the one before
REVERSED_BY = 1.5  # standard errors by which the defaults lie among the better grades
_QUALITIES = (
    "excellent|prime|very (strong|low)( risk)?",
    "strong|low( risk)?",
    "good|pass",
    "satisfactory|fair|(medium|moderate)( risk)?",
    "watch ?(list)?|special mention",
    "weak|poor|high( risk)?",
    "very (weak|high)( risk)?|sub ?standard",
    "doubtful",
)


def _count_labels(draft: Draft, column: Column) -> Counter[str]:
    """The rows of each rating."""
    if len(column.values) > MOST_LABELS:
        problem = (
            f"{column.heading!r} has {len(column.values):,} different values, too many for ratings."
        )
        raise ask(problem, draft.found.headings, {"grade": []})
    draft.rows.refuse(column, column.where(lambda value: isinstance(value, Fault)), "", "")
    labels = [rating_label(value, draft.given) for value in column.values]
    rows: Counter[str] = Counter()
    unified = unify(labels, column.counts(), label_key, "rating", draft.account)
    for label, count in zip(unified, column.counts().tolist(), strict=True):
        rows[label] += count
    return rows


def give_meanings(draft: Draft) -> None:
    """The rating of a dropped row matters only if it shows a default."""
    given, kept = draft.given, draft.table.column("grade")
    if kept is None:
        return
    labels = draft.labels = _count_labels(draft, kept)
    every_row = draft.every_row.columns[draft.found.positions([kept.heading])[0]]
    unlisted = sorted(label for label in labels if label and not given.meaning_of(label))
    _check_default_grades(draft, labels)
    performing = _settle_letter_d(draft, labels, unlisted)
    dropped = {rating_label(value, given) for value in every_row.values} - {*labels}
    for key, test, candidates in (
        ("default_grades", ratings.is_default, [*unlisted, *sorted(dropped)]),
        ("withdrawn", ratings.is_withdrawal, unlisted),
        ("unrated", ratings.is_unrated, unlisted),
    ):
        for label in filter(test, candidates):
            if not draft.plan.meaning_of(label) and not lists(performing, label):
                draft.take(Plan(**{key: (label,)}))  # type: ignore[arg-type]
    grades = tuple(_best_first([x for x in unlisted if not draft.plan.meaning_of(x)]))
    if grades and given.grades is not None:
        raise ask_for(
            f"The records have the ratings {listed(grades)}, which {given.where('grades')} lacks. "
            "Say what they mean, with each grade in its place.",
            *(
                Plan.of(**{key: [*(getattr(given, key) or ()), *grades]})
                for key in ("grades", "default_grades", "withdrawn", "unrated")
            ),
        )
    if grades:
        draft.take(Plan(grades=grades))
    for key, meant in (("default_grades", "a default"), ("withdrawn", "a withdrawal")):
        if found := sorted(label for label in labels if draft.plan.meaning_of(label) == key):
            either = listed(found).replace(" and ", " or ")
            draft.account.notes.append(f"A rating of {either} is {meant}.")


def _check_default_grades(draft: Draft, labels: Collection[str]) -> None:
    """A plan may list a value that this file lacks, but in a flag that is probably a slip."""
    named = draft.given.default_grades or ()
    if not (absent := [grade for grade in named if not lists(labels, grade)]):
        return
    slip = absent == [*named] and not all(map(ratings.is_default, named))
    if slip and draft.given.where("default_grades").startswith("--"):
        entries = Plan(default_grades=named)
        draft.guess(findings.DEFAULT_GRADE_ABSENT, None, entries, labels=listed(absent))
    else:
        draft.account.notes.append(f"No record has the default grade {listed(absent)}.")


def _settle_letter_d(draft: Draft, labels: Collection[str], unlisted: Sequence[str]) -> Texts:
    """D may be the fourth of a bank's own grades. Returns its spellings that perform."""
    if draft.given.grades is not None:
        return ()
    like_d = tuple(label for label in unlisted if re.fullmatch(r"[Dd] ?[\d+-]?", label))
    plain_d = tuple(label for label in like_d if len(label) == 1)
    notched = tuple(label for label in like_d if len(label) > 1)
    goes_on = any(re.fullmatch("[Ee][+-]?", label) for label in labels)
    four_letters = {label.upper() for label in labels if label} == {*"ABCD"}
    if draft.given.default_grades is not None:
        return like_d if goes_on else notched

    def guess(taken: Texts, doubt: str) -> None:
        entries = Plan(default_grades=taken)
        draft.guess(findings.D_BEFORE_E, taken[0], entries, labels=listed(taken), doubt=doubt)

    if plain_d and goes_on:
        guess(plain_d, ", though the scale goes on to E")
    elif plain_d and four_letters and shows_defaults_apart(draft):
        guess(plain_d, ", though it may be the last of four grades, as a plan's grades can say")
    if notched and any(re.match("AA|BB|Ba", label) for label in labels):
        guess(notched, "")
        return ()
    return notched


def _best_first(labels: Collection[str]) -> list[str]:
    """Portfolios may be on different scales, each of which then keeps its order."""
    lettered = any(re.match(r"[A-D]\d", x) and agency_rank(x) is None for x in labels)

    def key(label: str) -> tuple[object, ...]:
        reach = ratings.reach(label)
        if lettered and re.match(r"[A-Z]\d", label):
            reach = None
        if reach:
            return reach.scale != "agency", reach.scale, reach.low, natural(label)
        return True, "~", _quality(label), natural(label)

    return sorted(labels, key=key)


def _quality(label: str) -> int:
    matches = (re.fullmatch(pattern, plain(label)) for pattern in _QUALITIES)
    return next((place for place, match in enumerate(matches) if match), len(_QUALITIES))


def doubt_order(draft: Draft, history: History) -> None:
    """Records have no order of their own to go by."""
    grades = [grade for grade in history.grades if grade.rated]
    names = [grade.name for grade in grades]
    if draft.given.grades is not None or len(grades) < 2:
        return
    doubt = _on_numbers(grades) if ratings.numbered_order(names) else ""
    if doubt or not _order_is_evident(names):
        entries, labels = Plan(grades=draft.plan.grades), listed(names, 30)
        draft.guess(
            findings.GRADE_ORDER, None, entries, portfolio=history.name, labels=labels, doubt=doubt
        )


def _order_is_evident(grades: Sequence[str]) -> bool:
    scales = {reach.scale if (reach := ratings.reach(grade)) else None for grade in grades}
    if len(scales) == 1 and None not in scales:
        return True
    if all(re.fullmatch(r"[A-Z]\d*", grade) for grade in grades):
        skipped_letters = ord(grades[-1][0]) - ord("A") + 1 - len({grade[0] for grade in grades})
        return skipped_letters <= 2
    return all(_quality(grade) < len(_QUALITIES) for grade in grades)


def _on_numbers(grades: Sequence[Grade]) -> str:
    """A number may be a code and no grade, and the highest may be the best."""
    whole = [(int(grade.name), grade.name) for grade in grades if grade.name.isdecimal()]
    codes = [name for number, name in whole if number == 0]
    codes += [name for (low, _), (n, name) in pairwise(whole) if n >= max(LEAST_CODE, 3 * low)]
    if codes:
        return f" But {codes[0]!r} may be a code."
    pds = [grade.assigned_pd for grade in grades if grade.assigned_pd is not None]
    if ratings.agency_order([grade.name for grade in grades]) or (pds and pds[0] < pds[-1]):
        return ""
    return " But default rates fall along it." if _defaults_come_early(grades) else ""


def _defaults_come_early(grades: Sequence[Grade]) -> bool:
    pools = [sum(grade.pool_sizes) for grade in grades]
    defaults = [sum(grade.defaults) for grade in grades]
    mean = sum(place * n for place, n in enumerate(pools)) / sum(pools)
    variance = sum((place - mean) ** 2 * n for place, n in enumerate(pools)) / sum(pools)
    lead = sum((mean - place) * k for place, k in enumerate(defaults))
    return bool(lead > REVERSED_BY * (variance * sum(defaults)) ** 0.5)
