"""Which years, portfolios and grades a review takes from which side."""

import pytest

from tests.support.tables import remarks_of
from xl_ldp import History, InputError
from xl_ldp.study.review import years
from xl_ldp.study.review.merging import merged, spelt_as
from xl_ldp.study.review.sameness import Delivery, joined, last_years_names
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade


def plain(first, n, k, name="Banks"):
    return History(name, tuple(range(first, first + len(n))), tuple(n), tuple(k))


def graded(first, length, names, **more):
    grades = tuple(Grade(name, (10,) * length, (0,) * length) for name in names)
    whole = plain(first, [10 * len(names)] * length, [0] * length)
    return History("Banks", whole.years, whole.pool_sizes, whole.defaults, grades, **more)


def one(old, new):
    return merged(old, spelt_as(old, new), Delivery(()).scale_of(new), first_year=None)


def codes(history):
    return [finding.code for finding in history.findings]


def test_new_data_replace_their_years_and_a_gap_is_a_year_that_they_lack():
    old = plain(2001, [10, 20, 30, 40], [1, 2, 3, 4])
    history = one(old, plain(2002, [21, 0, 41, 0, 61], [0, 0, 0, 0, 6]))
    assert history.years == (2001, 2002, 2003, 2004, 2005, 2006)
    assert (history.pool_sizes, history.defaults) == ((10, 21, 30, 41, 0, 61), (1, 0, 3, 0, 0, 6))
    assert codes(history) == ["years_kept"] and "2001, 2003" in remarks_of(history)[0]


def test_data_with_every_year_are_taken_as_they_are():
    new = graded(2001, 3, ["Weak", "Good"])
    assert one(graded(2001, 2, ["Good", "Fair", "Weak"]), new) == new


def test_a_new_year_without_a_survivor_is_no_error_once_it_has_a_history():
    failed = History("Banks", (2003,), (2,), (2,), error=InputError("No survivor."))
    assert one(plain(2001, [9, 9], [0, 0]), failed).counts.k == (0, 0, 2)


def test_a_portfolio_that_cannot_be_read_fails_and_is_not_filled_from_last_year():
    failed = History("Banks", error=InputError("Line 3 is negative."))
    (history,) = joined(Delivery([plain(2001, [9, 9], [0, 0])]), Delivery([failed]))
    assert history.error is failed.error


@pytest.mark.parametrize(
    ("old", "new", "ordered", "wanted"),
    [
        ("Top Good Weak", "Weak Good", False, "Top Good Weak"),
        ("Good Weak", "Top Good Fair Weak", False, "Top Good Fair Weak"),
        ("Good Fair Weak", "good WEAK Worst", False, "Good Fair Weak Worst"),
        ("1 2 5", "3 4 6", False, "1 2 3 4 5 6"),
        ("1 2 3", "3 1", True, "3 1 2"),
    ],
)
def test_the_order_of_grades(old, new, ordered, wanted):
    history = one(graded(2001, 2, old.split()), graded(2003, 1, new.split(), ordered=ordered))
    assert [grade.name for grade in history.grades] == wanted.split()
    by_year = zip(*(grade.pool_sizes for grade in history.grades), strict=True)
    assert tuple(map(sum, by_year)) == history.pool_sizes


def test_grades_on_one_side_only_leave_the_totals():
    for code, history in (
        ("grades_lost", one(graded(2001, 2, "AB"), plain(2003, [20], [0]))),
        ("grades_left_out", one(plain(2001, [20, 20], [0, 0]), graded(2003, 1, "AB"))),
    ):
        assert (history.grades, history.pool_sizes) == ((), (20, 20, 20))
        assert code in codes(history)


def test_a_doubt_stays_for_as_long_as_its_counts():
    guess = Finding("reading_column", "review", "Took 'Names' for the obligors.")
    sparse = Finding("sparse_snapshots", "review", "Defaults may be hidden.")
    old, new = plain(2001, [9, 9], [0, 0]).with_findings([guess, sparse]), plain(2003, [9], [0])
    assert codes(one(old, new)) == ["kept_guess", "sparse_snapshots", "years_kept"]
    assert "kept_guess" not in codes(one(old, new.with_findings([guess])))
    assert not codes(one(old, plain(2001, [9, 9, 9], [0, 0, 0])))


def test_an_old_name_goes_to_one_new_portfolio():
    last, new = [History("Banks"), History("Funds")], map(History, ["banks", "Banks", " FUNDS"])
    names = last_years_names(last, [*new], unnamed=False)
    assert names == {"banks": "banks", "Banks": "Banks", " FUNDS": "Funds"}


def test_years_in_words():
    assert (
        years.in_words({2007, 1990, 1991, 1992, 2009, 2010}) == "1990 to 1992, 2007, 2009 to 2010"
    )
