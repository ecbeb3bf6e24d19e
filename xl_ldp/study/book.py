"""A portfolio's book: its rows as entered, its capital at the study's PDs, and facts about it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades import agencies, curves
from xl_ldp.estimation.inputs import check_grades
from xl_ldp.study.capital import BookResult, Capital, CapitalChange, floored_weight, summed
from xl_ldp.study.entries import Held, LastYear, Portfolio
from xl_ldp.study.results import Calibration, GradeResult
from xl_ldp.study.settings import Settings
from xl_ldp.tables.apply import exposures
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Book, History, Holding
from xl_ldp.tables.plan.plan import label_key
from xl_ldp.tables.words.ratings import is_default

DEFAULTS_FOR_ACCURACY = 10  # with fewer, the ratio is mostly chance


def entered(history: History, rows: Sequence[Held]) -> tuple[Book, list[Finding]]:
    """Summed by grade, under the names that the counts have."""
    names = {label_key(grade.name): grade.name for grade in history.grades}
    held: list[Held] = []
    for row in (row for row in rows if row.obligors):
        if history.grades and not row.grade:
            raise InputError(
                f"The grade in {row.cells['grade']} is blank, but {history.name} has grades. "
                "Give each of them a row."
            )
        if label_key(row.grade) in names or not _is_in_default(row.grade, history):
            name = names.setdefault(label_key(row.grade), row.grade) if history.grades else ""
            held.append(replace(row, grade=name))
    check_grades(len(names))
    obligors: Counter[str] = Counter()
    for row in held:
        obligors[row.grade] += row.obligors
    amounts = np.array([row.exposure for row in held])
    grades = np.array([[*obligors].index(row.grade) for row in held], int)
    given = 0 if np.isnan(amounts).all() else len(held)
    sums, remarks = exposures.summed(amounts, grades, lambda i: held[i].cells["exposure"], 0, given)
    holdings = (Holding(name, n, sums.get(i)) for i, (name, n) in enumerate(obligors.items()))
    return Book(max(row.date for row in rows), tuple(holdings)), remarks


def _is_in_default(grade: str, history: History) -> bool:
    """Among a bank's own grades, D may be the fourth."""
    names = [grade.name for grade in history.grades]
    return is_default(grade) and (grade.upper() != "D" or bool(agencies.notches(names)))


def valued(
    portfolio: Portfolio, chain: Calibration, grades: Sequence[GradeResult]
) -> tuple[tuple[GradeResult, ...], BookResult | None]:
    """The grades, each with its part of today's book, and the whole of it."""
    history, book = portfolio.history, portfolio.history.todays_book
    if not book.holdings:
        return tuple(grades), None
    at = {"": (history.assigned_pd, chain.best_estimate, chain.final_pd)}
    at |= {g.name: (g.assigned_pd, g.best_estimate, g.final_pd) for g in grades}
    parts = {}
    for held in book.holdings:
        assigned, *pds = at[held.grade]
        weight = None if assigned is None else floored_weight(assigned, portfolio.settings)
        best, final = (floored_weight(pd, portfolio.settings) for pd in pds)
        parts[held.grade] = Capital(held.obligors, held.exposure, weight, best, final)
    grades = tuple(_with_part(g, parts[g.name]) if g.name in parts else g for g in grades)
    whole = BookResult(**vars(summed([*parts.values()])), date=book.date)
    if len(grades) < 2:
        return grades, whole
    largest = max(grades, key=lambda grade: grade.book_obligors)
    return grades, replace(
        whole,
        stability=_stability(grades),
        largest_grade=largest.name,
        largest_share=largest.book_obligors / whole.obligors,
    )


def at_final_pds(portfolio: Portfolio, pds: Mapping[str, float]) -> Capital | None:
    """`pds` are by grade, with the portfolio's under a blank name."""
    holdings = portfolio.history.todays_book.holdings
    weights = [floored_weight(pds[held.grade], portfolio.settings) for held in holdings]
    parts = [
        Capital(h.obligors, h.exposure, None, w, w) for h, w in zip(holdings, weights, strict=True)
    ]
    return summed(parts) if parts else None


def _with_part(grade: GradeResult, part: Capital) -> GradeResult:
    return replace(
        grade,
        book_obligors=part.obligors,
        exposure=part.exposure,
        rwa_assigned=part.rwa_assigned,
        rwa_best_estimate=part.rwa_best_estimate,
        rwa_final=part.rwa_final,
    )


def _stability(grades: Sequence[GradeResult]) -> float:
    """The population stability index of the book against the history."""
    used = [grade for grade in grades if grade.book_obligors or grade.obligor_years]
    today = [grade.book_obligors + 0.5 for grade in used]
    past = [grade.obligor_years + 0.5 for grade in used]
    shares = [(b / sum(today), h / sum(past)) for b, h in zip(today, past, strict=True)]
    return sum((b - h) * math.log(b / h) for b, h in shares)


def accuracy_ratio(grades: Sequence[GradeResult]) -> float | None:
    """Of the rated grades, over the whole history."""
    rated = [grade for grade in grades if grade.obligor_years and grade.influence is not None]
    n, k = [grade.obligor_years for grade in rated], [grade.defaults for grade in rated]
    if len(rated) < 2 or not DEFAULTS_FOR_ACCURACY <= sum(k) < sum(n):
        return None
    return curves.accuracy_ratio(n, k)


def capital_change(
    last: LastYear, portfolio: Portfolio, pds: Mapping[str, float]
) -> CapitalChange | None:
    """`pds` are today's final ones, with the portfolio's under a blank name. A grade that had no
    PD last year counts at today's, so that all of it falls to the book."""
    assert last.estimated and last.final_pd is not None
    then, now = last.estimated.history.todays_book, portfolio.history.todays_book
    if not (then.holdings and now.holdings):
        return None
    is_rwa = None not in [held.exposure for held in (*then.holdings, *now.holdings)]

    def figure(book: Book, at: Mapping[str, float], settings: Settings) -> float:
        sizes = [(held.exposure or 0) if is_rwa else held.obligors for held in book.holdings]
        weights = [floored_weight(at.get(held.grade, at[""]), settings) for held in book.holdings]
        total = sum(size * weight for size, weight in zip(sizes, weights, strict=True))
        return total if is_rwa else total / sum(sizes)

    whole, old_settings = {"": last.final_pd}, last.estimated.settings
    previous = figure(then, {**last.reported_pds, **whole}, old_settings)
    for_new_grades = pds if last.reported_pds else {}
    between = figure(now, {**for_new_grades, **last.grade_pds, **whole}, old_settings)
    current = figure(now, pds, portfolio.settings)
    return CapitalChange(previous, between - previous, current - between, is_rwa)
