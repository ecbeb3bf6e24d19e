"""What each rating means: withdrawn, unrated, in default, or a grade at its place in order."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from xl_ldp.tables import kinds
from xl_ldp.tables.account import ask, listed
from xl_ldp.tables.apply.labels import rating_label, unified
from xl_ldp.tables.apply.rows import refuse_faults
from xl_ldp.tables.cohorts.spells import BEST_GRADE, UNRATED, in_pool
from xl_ldp.tables.detect.common import ask_about_labels
from xl_ldp.tables.detect.records.extract import Extract
from xl_ldp.tables.history import Grade
from xl_ldp.tables.plan.plan import Plan, label_key, lists
from xl_ldp.tables.table import histogram
from xl_ldp.tables.words import ratings
from xl_ldp.tables.words.headings import plain

MOST_LABELS = 1000
MANY_BLANK_GRADES = 0.1  # their share of the rows
REVERSED_BY = 1.5  # standard errors by which the defaults lie among the better grades


def give_meanings(extract: Extract) -> None:
    """The rating of a dropped row matters only if it shows a default."""
    given, column = extract.given, extract.rows.column("grade")
    if column is None:
        return
    if (distinct := len(column.values)) > MOST_LABELS:
        problem = f"{column.heading!r} has {distinct:,} different values, too many for ratings."
        raise ask(problem, extract.headings, {"grade": []})
    refuse_faults(extract.table, column)
    kept = unified(column.merged(lambda v: rating_label(v, given)), label_key, "rating", extract)
    labels = extract.labels = Counter(dict(zip(kept.values, kept.counts.tolist(), strict=True)))
    unlisted = sorted(label for label in labels if label and not given.meaning_of(label))
    performing = _settle_letter_d(extract, unlisted) if given.grades is None else []
    dropped_cells = extract.dropped.column_or_blank(column.heading).values
    dropped = sorted(rating_label(value, given) for value in dropped_cells)
    for key, test, candidates in (
        ("default_grades", ratings.is_default, [*unlisted, *dropped]),
        ("withdrawn", ratings.is_withdrawal, unlisted),
        ("unrated", ratings.is_unrated, unlisted),
    ):
        for label in filter(test, candidates):
            if not extract.plan.meaning_of(label) and not lists(performing, label):
                extract.take(Plan.of(**{key: [label]}))
    if grades := ratings.best_first([x for x in unlisted if not extract.plan.meaning_of(x)]):
        if given.grades is not None:
            raise ask_about_labels(given, grades)
        extract.take(Plan.of(grades=grades))


def _settle_letter_d(extract: Extract, unlisted: Sequence[str]) -> list[str]:
    """D may be the fourth of a bank's own grades. Returns its spellings that perform."""
    labels = extract.labels
    bare = [label for label in unlisted if label in ("D", "d")]
    notched = [label for label in unlisted if re.fullmatch(r"[Dd] ?[\d+-]", label)]
    goes_on = any(re.fullmatch("[Ee][+-]?", label) for label in labels)
    four_letters = {*map(str.upper, labels)} - {""} == {*"ABCD"} and extract.shows_defaults_apart
    if extract.given.default_grades is not None:
        return [*bare, *notched] if goes_on else notched
    of_an_agency = any(re.match("AA|BB|Ba", label) for label in labels)
    if taken := (bare if goes_on or four_letters else []) + (notched if of_an_agency else []):
        advice = (
            "If the scale goes on to E, or D performs, name the default grade or list the grades"
        )
        said = f"Took {listed(taken)} for a default. {advice}."
        extract.guess(kinds.LABEL, said, Plan.of(default_grades=taken), taken[0])
    return [] if of_an_agency else notched


def end_ratings(extract: Extract) -> None:
    """Among events, "no rating" after a grade ends that rating, as NR does, in any language."""
    unrated = [x for x in extract.plan.unrated or () if not extract.given.meaning_of(x)]
    ending = [label for label in unrated if plain(label) != "unrated"]
    records = extract.ordered.records
    if extract.plan.records != "events" or not ending:
        return
    after_a_grade = records.same_obligor & (records.state[:-1] >= BEST_GRADE)
    if (after_a_grade & (records.state[1:] == UNRATED)).any():
        advice = f"If those obligors stay in the pool: {Plan.of(unrated=ending)}"
        said = f"Took {listed(ending)} for a withdrawal. {advice}."
        extract.guess(kinds.LABEL, said, Plan.of(withdrawn=ending), ending[0])
        del extract.ordered


def account_for_labels(extract: Extract) -> None:
    labels, given = extract.labels, extract.given
    for key, meant in (("default_grades", "a default"), ("withdrawn", "a withdrawal")):
        if found := sorted(label for label in labels if extract.plan.meaning_of(label) == key):
            extract.notes.append(f"A rating of {' or '.join(map(repr, found))} is {meant}.")
    if absent := [label for label in given.default_grades or () if not lists(labels, label)]:
        extract.notes.append(f"No record has the default grade {listed(absent)}.")
    state = extract.counted.cohorts.records.state
    share = min(labels[""], int((state == UNRATED).sum())) / len(state)
    if share > MANY_BLANK_GRADES and not given.meaning_of(""):
        line = Plan.of(withdrawn=[*(given.withdrawn or ()), ""])
        said = (
            f"Took the blank grades, {share:.0%} of the rows, for unrated obligors in the pool. "
            f"They dilute the default rate. To leave them out: {line}."
        )
        extract.guess(kinds.LABEL, said, Plan.of(unrated=[""]), extract.plan.columns["grade"][0])
    for history in extract.counted.histories:
        if unrated := listed(grade.name for grade in history.grades if not grade.rated):
            extract.own[history.name].append(kinds.UNRATED(labels=unrated))


def doubt_order(extract: Extract) -> None:
    """Records have no order of their own. A label that is in no cohort may still be a default."""
    if extract.given.grades is not None:
        return
    cohorts, scales = extract.counted.cohorts, defaultdict(list)
    rated = in_pool(cohorts.records.state) & (cohorts.records.state != UNRATED)
    cells = cohorts.cell_of(cohorts.records.portfolio[rated], cohorts.records.state[rated])
    used = np.flatnonzero(histogram(cells, cells.max(initial=0) + 1))
    for portfolio, label in map(cohorts.names_of, used.tolist()):
        scales[portfolio].append(label)
    for history in extract.counted.histories:
        names, grades = scales[history.name], [grade for grade in history.grades if grade.rated]
        doubt = _on_numbers(names, grades) if ratings.numbered_order(names) else ""
        if len(names) > 1 and (doubt or not ratings.has_evident_order(names)):
            said = (
                f"Took the ratings {listed(names, 30)} for grades in that order, best first."
                f"{doubt} A plan can list them in another order under grades, or move one to "
                "default_grades, withdrawn or unrated."
            )
            entries = Plan(grades=extract.plan.grades)
            extract.about(history.name).guess(kinds.GRADE_ORDER, said, entries)


def _on_numbers(names: Sequence[str], grades: Sequence[Grade]) -> str:
    """A number may be a code and no grade, and the highest may be the best."""
    if codes := ratings.possible_codes(names):
        return f" But {codes[0]!r} may be a code."
    pds = [grade.assigned_pd for grade in grades if grade.assigned_pd is not None]
    if not grades or ratings.agency_order(names) or (pds and pds[0] < pds[-1]):
        return ""
    pools, defaults = np.array([(sum(g.pool_sizes), sum(g.defaults)) for g in grades]).T
    places = np.arange(len(grades)) - np.average(np.arange(len(grades)), weights=pools)
    error = np.sqrt(np.average(places**2, weights=pools) * defaults.sum())
    return " But default rates fall along it." if -places @ defaults > REVERSED_BY * error else ""
