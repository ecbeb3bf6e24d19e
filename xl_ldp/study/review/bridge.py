"""From last year's final PD to this year's, by changing one thing at a time.

PD 0  as last year's report has it
PD 1  last year's counts and entries, by this release           release   = PD 1 - PD 0
PD 2  today's counts up to last year's last year, those entries restated  = PD 2 - PD 1
PD 3  all of today's counts, those entries                      new years = PD 3 - PD 2
PD 4  the same, with today's benchmark and mapping              benchmark = PD 4 - PD 3
PD 5  today's counts and entries                                settings  = PD 5 - PD 4

The sum telescopes, so nothing is left over. Another order would split it otherwise.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.backtests import Backtest, backtests
from xl_ldp.study.book import capital_change
from xl_ldp.study.borrowing.mapping import mapped_to
from xl_ldp.study.calibration import final_chain
from xl_ldp.study.changes import Change, GradeChange, Review
from xl_ldp.study.entries import LastYear, Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.grades import pds as by_grade
from xl_ldp.study.grades.order import order_grades
from xl_ldp.study.results import Calibration
from xl_ldp.study.review import differences
from xl_ldp.study.review.years import cut, in_words, last_year_of, observed
from xl_ldp.study.units import BPS, in_bps
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

RELEASE_TOLERANCE = 1e-4  # of the final PD
_CELL_PRECISION = 1e-13  # a spreadsheet keeps 15 digits, and losing the others is no step


def final_pds(portfolio: Portfolio, chain: Calibration | None = None) -> dict[str, float]:
    """The portfolio's under a blank name, and each grade's."""
    order = order_grades(portfolio.history, portfolio.scale)
    return by_grade.final_pds(portfolio, order, chain or final_chain(portfolio))


def compared(
    portfolio: Portfolio, last: LastYear, final_pd: float, grade_pds: Mapping[str, float]
) -> tuple[Review, list[Finding]]:
    """`final_pd` and `grade_pds` are this year's."""
    history = portfolio.history
    if last.history is None:
        text = "Last year's report has no counts of this portfolio, so there is nothing to compare."
        return Review(), [flag("portfolio_new", text)]

    end = last_year_of(last.history)
    new_years = tuple(year for year in observed(history) if year > end)
    counts = tuple(differences.changed_counts(last.history, history))
    review = Review(years=new_years, counts=counts, earlier=last.earlier)
    found = [*differences.on_the_data(last.history, history, counts, last.estimated)]
    if last.estimated is None or last.final_pd is None:
        return review, [*found, _no_bridge("that workbook has no final PD under this name.")]

    try:
        chain = final_chain(last.estimated)
        pds = _bridge(last.estimated, last.final_pd, chain.final_pd, portfolio, final_pd)
        by_this_release = final_pds(last.estimated, chain)
    except InputError as error:  # this year's final PD stands without it
        cause = f"a step from last year's final PD cannot be estimated. {error}"
        return review, [*found, _no_bridge(cause)]
    tests = _backtests(cut(history, new_years), last, chain) if new_years else ()
    p_value = next((test.p_value for test in tests if test.grade is None), None)
    release, restated, extended, borrowed, settings = (after - pd for pd, after in pairwise(pds))
    if abs(release) > RELEASE_TOLERANCE * last.final_pd:
        text = (
            f"Last year's report has a final PD of {BPS * pds[0]:,.4f} bps, but this release of "
            f"xl-ldp gives {BPS * pds[1]:,.4f} bps for the same inputs. Run xl-ldp verify on that "
            "report, and document the cause."
        )
        found.append(flag("release_changed", text))
    found += differences.moved_grades(last.estimated.history, last.grade_pds, by_this_release)
    for test in (test for test in tests if test.rejected):
        text = (
            f"Last year's final PD of {test.owner}, {in_bps(test.assigned_pd)}, "
            f"{test.rejection(f' of {in_words(new_years)}')} Find the cause, and see whether this "
            "year's final PD covers it."
        )
        found.append(flag("previous_rejected", text, test.grade))
    review = replace(
        review,
        change=Change(pds[0], release, restated, extended, borrowed, settings, p_value),
        backtests=tests,
        capital=capital_change(last, portfolio, {**grade_pds, "": final_pd}),
        grades=tuple(
            GradeChange(name, last.grade_pds.get(name), grade_pds.get(name))
            for name in {**grade_pds, **last.grade_pds}
        ),
        entries=(*last.rules, *differences.changed_entries(last.estimated, portfolio)),
    )
    return review, found


def _no_bridge(cause: str) -> Finding:
    text = f"Last year's entries are carried over, but there is nothing to compare: {cause}"
    return flag("nothing_to_compare", text)


def _bridge(
    last: Portfolio, reported_pd: float, last_pd: float, current: Portfolio, current_pd: float
) -> tuple[float, ...]:
    """Equal inputs are estimated once, so that a step which changes nothing is exactly 0."""
    known = [(_all_that_counts(last), last_pd), (_all_that_counts(current), current_pd)]

    def final_pd(portfolio: Portfolio) -> float:
        inputs = _all_that_counts(portfolio)
        if all(inputs != others for others, _ in known):
            known.append((inputs, final_chain(portfolio).final_pd))
        return next(pd for others, pd in known if inputs == others)

    def with_last_entries(history: History) -> float:
        # Today's scale has today's grades, and maps those that are new.
        scale = replace(current.scale, mapped={**current.scale.mapped, **last.scale.mapped})
        then = replace(last, history=history, scale=scale)
        mapped = mapped_to(last.benchmark.benchmark, then) if last.benchmark else None
        return final_pd(replace(then, benchmark=mapped))

    if math.isclose(reported_pd, last_pd, rel_tol=_CELL_PRECISION):
        reported_pd = last_pd
    end = last_year_of(last.history)
    old_years = [year for year in observed(current.history) if year <= end]
    restated = with_last_entries(cut(current.history, old_years))
    extended = with_last_entries(current.history)
    borrowed = final_pd(replace(current, settings=last.settings, margins=last.margins))
    return reported_pd, last_pd, restated, extended, borrowed, current_pd


def _all_that_counts(portfolio: Portfolio) -> object:
    """For its final PD. Gaps at either end do not, and its grades only with a benchmark."""
    history = cut(portfolio.history, observed(portfolio.history))
    margins = [(margin.category, margin.size, margin.relative) for margin in portfolio.margins]
    borrowing = portfolio.benchmark and (portfolio.benchmark, history.years, history.grades)
    return history.counts, replace(portfolio.settings, monte_carlo=False), margins, borrowing


def _backtests(unseen: History, last: LastYear, chain: Calibration) -> tuple[Backtest, ...]:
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
    return tuple(backtests(whole, grades, chain.rho, chain.theta))
