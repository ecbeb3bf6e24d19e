"""Each threshold that decides between silence and a guess, from both sides."""

import pytest

from tests.support.records import codes, table

YEARS = range(2018, 2021)
HEADINGS = "obligor,year,rating,outcome"


def row(obligor, year, rating=None):
    return f"c{obligor}", year, "AB"[obligor % 2] if rating is None else rating, int(obligor == 1)


def with_column(heading, value, obligors=100):
    rows = [(*row(i, year), value(i, year)) for i in range(obligors) for year in YEARS]
    return table(f"{HEADINGS},{heading}", rows)


def blank_grades(number):
    rows = [row(i, year, "" if i >= 100 - number else None) for i in range(100) for year in YEARS]
    return table(HEADINGS, rows)


def different_numbers(number):
    return with_column("Zq", lambda i, year: 100 + (i + year) % number)


def obligors_that_move(number):
    return with_column("Country", lambda i, year: "UK" if i < number and year > 2018 else "FR")


def names_among_100_obligors(number):
    return with_column("Zq", lambda i, _: f"Firm {i if i < number else 0}")


def last_grade(number):
    ratings = ["1", "2", str(number)]
    return table(HEADINGS, [row(i, year, ratings[i % 3]) for i in range(30) for year in YEARS])


def days_of_silence(last):
    rows = [("a", "2015-03-15", "A"), ("b", "2015-04-15", "A"), ("a", "2016-02-15", "D")]
    return table("obligor,date,rating", [*rows, ("b", last, "BBB")])


def last_day(day):
    rows = [("a", "2017-03-15", "A"), ("b", "2017-04-15", "A"), ("a", "2018-06-15", "D")]
    return table("obligor,date,rating", [*rows, ("b", day, "BBB")])


@pytest.mark.parametrize(
    ("make", "quiet", "stated", "code"),
    [
        (blank_grades, 10, 11, "reading_label"),
        (different_numbers, 31, 30, "reading_unused"),
        (obligors_that_move, 20, 21, "reading_unused"),
        (names_among_100_obligors, 50, 49, "reading_unused"),
        (last_grade, 49, 50, "reading_order_of_ratings"),
        (days_of_silence, "2018-02-16", "2018-02-17", "reading_long_silence"),
        (last_day, "2019-11-30", "2019-12-01", "reading_until"),
    ],
)
def test_both_sides(make, quiet, stated, code):
    assert codes(make(quiet)) == set()
    assert codes(make(stated)) == {code}
