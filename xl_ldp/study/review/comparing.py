"""One portfolio's study against last year's: the change, the back-test, and their findings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.backtests import Backtest, backtests
from xl_ldp.study.book import capital_change
from xl_ldp.study.changes import Change, CountChange, GradeChange, Review
from xl_ldp.study.entries import LastYear, Portfolio
from xl_ldp.study.results import GradeResult, PortfolioResult
from xl_ldp.study.review import findings, years
from xl_ldp.study.review.bridge import Bridge, bridge
from xl_ldp.study.review.differences import changed_counts, changed_entries
from xl_ldp.study.review.earlier_grades import moved_grades
from xl_ldp.study.review.years import last_year_of, observed
from xl_ldp.study.units import BPS, counted, in_bps
from xl_ldp.study.verdict import rules
from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

RELEASE_TOLERANCE = 1e-4  # of the final PD
_YEARS_SHOWN = 4  # in the text of a finding


def with_review(result: PortfolioResult, portfolio: Portfolio) -> PortfolioResult:
    if portfolio.last_year is None or result.calibration is None:
        return result
    final_pd = result.calibration.final_pd
    review, found = _compare(portfolio, portfolio.last_year, final_pd, result.grades)
    return replace(result, review=review).with_findings(*found)


def _compare(
    portfolio: Portfolio, last: LastYear, final_pd: float, grades: Sequence[GradeResult]
) -> tuple[Review, list[Finding]]:
    """`final_pd` and `grades` are this year's."""
    history = portfolio.history
    review = Review(earlier=last.earlier)
    if last.history is None:
        return review, [findings.PORTFOLIO_NEW()]

    end = last_year_of(last.history)
    new_years = tuple(year for year in observed(history) if year > end)
    counts = tuple(changed_counts(last.history, history))
    review = replace(review, years=new_years, counts=counts)
    found = [*_on_counts(last.history, history, counts), *_on_grades(last.history, history)]
    found += _on_the_book(history, last) if new_years else [findings.NO_NEW_YEAR(year=end)]
    if last.estimated is None or last.final_pd is None:
        cause = "that workbook has no final PD under this name."
        return review, [*found, findings.NOTHING_TO_COMPARE(cause=cause)]

    try:
        steps = bridge(last.estimated, last.final_pd, portfolio, final_pd)
    except InputError as error:  # this year's final PD stands without it
        cause = f"a step from last year's final PD cannot be estimated. {error}"
        return review, [*found, findings.NOTHING_TO_COMPARE(cause=cause)]
    tests = _backtests(years.cut(history, new_years), last, steps) if new_years else ()
    p_value = next((test.p_value for test in tests if test.grade is None), None)
    release, restated, extended, borrowed, settings = (
        after - pd for pd, after in pairwise(steps.pds)
    )
    current_pds = {grade.name: grade.final_pd for grade in grades}
    review = replace(
        review,
        change=Change(steps.pds[0], release, restated, extended, borrowed, settings, p_value),
        backtests=tests,
        capital=capital_change(last, portfolio, {**current_pds, "": final_pd}),
        grades=tuple(
            GradeChange(name, last.grade_pds.get(name), current_pds.get(name))
            for name in {**current_pds, **last.grade_pds}
        ),
        entries=(*last.rules, *changed_entries(last.estimated, portfolio)),
    )
    if abs(release) > RELEASE_TOLERANCE * last.final_pd:
        reported, recomputed = (f"{BPS * pd:,.4f} bps" for pd in steps.pds[:2])
        found.append(findings.RELEASE_CHANGED(reported=reported, recomputed=recomputed))
    found += moved_grades(last.estimated.history, last.grade_pds, steps.grade_pds)
    found += [_rejection(test, new_years) for test in tests if test.rejected]
    return review, found


def _on_the_book(history: History, last: LastYear) -> Iterator[Finding]:
    book = history.book
    if book and book.holdings and last.estimated and book == last.estimated.history.book:
        yield findings.BOOK_UNCHANGED()


def _backtests(unseen: History, last: LastYear, steps: Bridge) -> tuple[Backtest, ...]:
    """Last year's final PDs take the place of assigned ones. A PD of 100% cannot be too low."""
    if last.final_pd == 1:
        return ()
    by_name = {grade.name: grade for grade in unseen.grades}
    grades = [
        replace(by_name[name], assigned_pd=pd if pd < 1 else None)
        for name, pd in last.grade_pds.items()
        if name in by_name
    ]
    whole = replace(unseen, assigned_pd=last.final_pd)
    return tuple(backtests(whole, grades, steps.rho, steps.theta))


def _rejection(test: Backtest, new_years: Sequence[int]) -> Finding:
    assert test.p_value is not None
    return findings.PREVIOUS_REJECTED(
        test.grade,
        owner="the portfolio" if test.grade is None else f"grade {test.grade}",
        pd=in_bps(test.assigned_pd),
        defaults=counted(test.defaults, "default"),
        obligor_years=test.obligor_years,
        years=years.in_words(new_years),
        p_value=rules.in_words(test.p_value),
        level=test.level,
    )


def _on_counts(old: History, new: History, counts: Sequence[CountChange]) -> Iterator[Finding]:
    held = observed(old)
    first_by_year: dict[int, CountChange] = {}  # the portfolio's, unless only grades' differ
    for change in counts:
        first_by_year.setdefault(change.year, change)
    if restated := [change for year, change in first_by_year.items() if year in held]:
        texts = [_side_by_side(change) for change in restated[:_YEARS_SHOWN]]
        if others := restated[_YEARS_SHOWN:]:
            texts.append(f"also {years.in_words(change.year for change in others)}")
        yield findings.RESTATED(changes="; ".join(texts), first_year=restated[-1].year + 1)
    if added := first_by_year.keys() - held.keys():
        yield findings.YEARS_ADDED(years=years.in_words(added))


def _side_by_side(change: CountChange) -> str:
    place = f"grade {change.grade} in {change.year}" if change.grade else change.year
    return (
        f"{place} had {change.previous_obligors:,}/{change.previous_defaults:,} and has "
        f"{change.obligors:,}/{change.defaults:,}"
    )


def _on_grades(old: History, new: History) -> Iterator[Finding]:
    def in_use(history: History) -> list[str]:
        year = last_year_of(history)
        return [grade.name for grade in history.grades if year in observed(history, grade)]

    def named(names: Sequence[str]) -> str:
        return f"{'grade' if len(names) == 1 else 'grades'} {listed(names)}"

    old_names = [grade.name for grade in old.grades]
    new_names = [grade.name for grade in new.grades]
    if arrived := [name for name in new_names if name not in old_names]:
        yield findings.GRADE_NEW(grades=named(arrived))
    emptied = set(in_use(old)) - set(in_use(new))
    if gone := [name for name in old_names if name in emptied or name not in new_names]:
        yield findings.GRADE_GONE(year=last_year_of(new), grades=named(gone))
