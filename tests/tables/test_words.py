"""Counts and records read a heading, a date and a scale alike."""

import datetime
import random

import pytest

from xl_ldp.tables.words import dates, ratings, years
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.record_headings import meaning


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("Ratings", "grade"),
        ("Ratingklasse", "grade"),
        ("Agency rating", "grade"),
        ("Final CRR", "grade"),
        ("Рейтинг", "grade"),
        ("Rating agency", "portfolio"),
        ("Business Line", "portfolio"),
        ("Forderungsklasse", "portfolio"),
    ],
)
def test_a_label_has_one_role(text, role):
    assert heading(text).role == meaning(text).role == role


@pytest.mark.parametrize("text", ["Ausfallquote", "Obligors at year end", "Nombre de tiers sains"])
def test_the_heading_of_a_count_has_no_role_in_records(text):
    assert heading(text).role in ("n", "rate") and not meaning(text).role


@pytest.mark.parametrize(
    "text", ["31.12.2019", "12/31/19", "31DEC19", "2019M12", "201912", "Dez 2019", "43830.0"]
)
def test_a_date_has_one_year_and_month(text):
    assert dates.spelt(text).readings[0][:2] == (2019, 12)
    assert (years.as_year(text), years.months_of(text)) == (2019, {12})


def test_a_pair_of_years_is_no_month():
    assert years.as_year("2008/09") == 2008 and not years.months_of("2008/09")
    assert years.months_of("2008/10") == {10}


@pytest.mark.parametrize(
    "value",
    [
        "2019-03-01 21:30",
        "2019-03-01T21:30:00+01:00",
        "3/1/2019 9:30 PM",
        "01MAR2019:21:30:00",
        "01-Mar-19 09.30.00.000 PM",
        datetime.datetime(2019, 3, 1, 21, 30),
        43525 + 21.5 / 24,
    ],
)
def test_times_of_day(value):
    assert dates.time_of(value) == pytest.approx(21.5 * 3600)


@pytest.mark.parametrize("text", ["01.03.2019", "01.03.19", "1 03.19", "2019-03-01"])
def test_a_date_alone_has_no_time(text):
    assert dates.time_of(text) == 0


@pytest.mark.parametrize(
    "scale",
    [
        "AAA AA- A+ BBB BB CCC/C",
        "Aa1 A3 Baa2 Ba1 B3",
        "AAA(RU) AA(RU) BBB-(RU) BB(RU)",
        "R1 R2 R9 R10",
        "A1 A2 A4 B1 C1",
        "Strong Good Satisfactory Weak",
        "I II IV V IX",
    ],
)
def test_the_order_of_a_scale(scale):
    shuffled = random.Random(1).sample(scale.split(), len(scale.split()))
    assert ratings.best_first(shuffled) == scale.split() and ratings.has_evident_order(shuffled)


def test_colours_have_no_evident_order():
    assert not ratings.has_evident_order(["Green", "Amber", "Red"])
