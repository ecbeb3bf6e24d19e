"""Dates, identifiers, flags and ratings as banks' systems write them."""

from datetime import date

import pytest

from tests.support.records import codes, counts, guesses, read, table
from tests.support.tables import guesses_of
from xl_ldp import InputError
from xl_ldp.tables.account import Question

ENDS = [date(year, 12, 31) for year in (2018, 2019, 2020)]
EXPECTED = {2019: (3, 1), 2020: (2, 0)}


def snapshots(spell=str, flags=(0, 1), names="abc", headings="obligor,snapshot,in default"):
    rows = [
        (name, spell(day), flags[name == names[1] and day > ENDS[0]])
        for day in ENDS
        for name in names
    ]
    return table(headings, rows)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d.%m.%y"),
        *("%d%m%Y", "%d%b%Y", "%d%b%y", "%d-%b-%y", "%d %B %Y", '"%b %d, %Y"', "%d. Dez %Y"),
        *("%Y%m", "%Y-%m", "%YM%m", "%m/%Y", "%b-%y", "%b%Y", "%YQ4", "Q4 %Y", "%Y-Q4", "4Q%y"),
        *("%Y", "FY%Y", "%Y.0", "%Y-%m-%d 23:59:59.997", "%Y-%m-%dT23:00:00-05:00"),
        *("%d%b%Y:00:00:00", "%d%b%y:10:30", "%m/%d/%Y 9:05 PM", "%d-%b-%y 12.00.00.000 AM"),
        "%Y%m%d235959",
    ],
)
def test_spellings_of_dates(spelling):
    assert counts(snapshots(lambda day: day.strftime(spelling))) == EXPECTED


@pytest.mark.parametrize("time", ["", ".0", ".75"])
def test_excels_serial_numbers(time):
    serials = dict(zip(ENDS, (43465, 43830, 44196), strict=True))
    assert counts(snapshots(lambda day: f"{serials[day]}{time}")) == EXPECTED


def test_sas_day_numbers_are_a_stated_guess():
    assert "SAS" in guesses(snapshots(lambda day: (day - date(1960, 1, 1)).days))


@pytest.mark.parametrize(
    ("part", "value"), [("month", 12), ("Quarter", 4), ("quarter", "Q4"), ("month", "Dec")]
)
def test_a_year_beside_a_month_or_quarter(part, value):
    text = snapshots(lambda day: f"{day.year},{value}", headings=f"id,year,{part},in default")
    assert counts(text) == EXPECTED


EITHER = "obligor,date,rating\na,02/01/2018,A\nb,03/02/2018,A\na,01/07/2019,D\nb,05/11/2020,BB\n"


def test_day_or_month_first_is_asked():
    with pytest.raises(Question, match="--date-order day-first or --date-order month-first"):
        read(EITHER)
    assert counts(EITHER, month=3, date_order="day-first") == {2019: (2, 0), 2020: (2, 1)}
    assert counts(EITHER, month=3, date_order="month-first") == {2019: (2, 1), 2020: (1, 0)}


def test_one_late_row_decides_for_the_whole_column():
    assert counts(EITHER + "b,05/13/2020,B\n", month=3) == {2019: (2, 1), 2020: (1, 0)}
    assert counts(EITHER + "b,13/05/2020,B\n", month=3) == {2019: (2, 0), 2020: (2, 1)}


def test_a_row_against_its_column_is_an_error():
    with pytest.raises(InputError, match=r"line 8, 'date' is '05/13/2020'.* day first"):
        read(EITHER + "b,13/05/2020,B\nb,14/05/2020,B\nb,05/13/2020,B\n")


@pytest.mark.parametrize("bad", ["2019-02-30", "soon", "2019", "43830", "9999-12-31"])
def test_an_unreadable_date_names_its_row_and_counts_the_others(bad):
    text = snapshots().replace("2019-12-31", bad)
    with pytest.raises(InputError, match=f"line 5, 'snapshot' is '{bad}'.* 2 more rows"):
        read(text)


@pytest.mark.parametrize(
    "none",
    ["", "9999-12-31", "31.12.9999", "1900-01-01", "0000-00-00", "NULL", "0", ".", "99991231",
     "01JAN1960", "2958465", "9999-12-31 23:59:59", "0001-01-01", "31DEC99"],
)  # fmt: skip
def test_placeholders_mean_no_default(none):
    rows = [(name, day, "2019-05-20" if name == "b" else none) for day in ENDS for name in "abc"]
    assert counts(table("obligor,snapshot,default date", rows)) == EXPECTED


@pytest.mark.parametrize(
    "names",
    [
        ("7", "007", "7.0"),
        ("12345678901234567890", "12345678901234567891", "12345678901234567892"),
        ("NA", "ab", "AB"),
        ("Müller", "Möller", '"Miller, Inc."'),
        ("x" * 100 + "a", "x" * 100 + "b", "x"),
    ],
)
def test_identifiers_are_text(names):
    assert counts(snapshots(names=names)) == EXPECTED


def test_padding_and_a_formulas_quotes_do_not_split_an_obligor():
    assert counts(snapshots().replace("b,2018", "b \xa0,2018")) == EXPECTED
    assert counts(snapshots().replace("b,2018", '="b",2018')) == EXPECTED


@pytest.mark.parametrize(
    ("bad", "says"), [("", "is blank"), ("NULL", "is 'NULL'"), ("1.23457E+19", "lost digits")]
)
def test_a_missing_identifier_is_an_error(bad, says):
    with pytest.raises(InputError, match=f"line 4, 'obligor' .*{says}.* 2 more rows"):
        read(snapshots(names=("a", "b", bad)))


@pytest.mark.parametrize(
    "flags",
    [("N", "Y"), ("no", "Yes"), ("FALSE", "TRUE"), ("0.0", "1.0"), ("Performing", "Default"),
     ("", "X"), ("0", "-1")],
)  # fmt: skip
def test_flags(flags):
    assert counts(snapshots(flags=flags)) == EXPECTED


@pytest.mark.parametrize(("bad", "shown"), [("2", "'2'"), ("maybe", "'maybe'"), ("", "blank")])
def test_an_unknown_flag_is_an_error(bad, shown):
    with pytest.raises(InputError, match=f"line 6, 'in default' is {shown}.* 1 more row is"):
        read(snapshots(flags=(0, bad)) + "d,2020-12-31,1\n")


def events(*ratings, failure="D"):
    rows = [(f"o{i}", f"2018-03-{10 + i}", rating) for i, rating in enumerate(ratings)]
    rows += [("o0", "2019-06-15", failure), ("o1", "2020-01-15", ratings[1])]
    return table("obligor,date,rating", rows)


@pytest.mark.parametrize("failure", ["D", "SD", "RD", "Default", "default", "10 - Default", "D1"])
def test_default_ratings(failure):
    assert counts(events("A", "BB", failure=failure)) == {2019: (2, 1)}


def test_a_default_grade_of_the_banks_own():
    text = events("1", "2", failure="99")
    assert "--default-grade" in guesses(text)
    assert counts(text, default_grades=[99]) == {2019: (2, 1)}
    assert not guesses(text, default_grades=["99"])
    assert "reading_no_default" in codes(text, default_grades=["98"])


def test_d_may_be_the_fourth_of_five_grades():
    text = events("A", "D", "E", failure="X")
    assert "goes on to E" in guesses(text)
    assert counts(text, default_grades=["X"]) == {2019: (3, 1)}


@pytest.mark.parametrize(
    "best_first",
    [("AAA", "A+", "BBB-", "B"), ("Aa1", "Baa3", "Caa"), ("1", "2", "10"), ("R2", "R10"),
     ("1+", "1", "1-"), ("Strong", "Good", "Weak"), ("A1", "A4", "B1"), ("A", "BB", "Unrated")],
)  # fmt: skip
def test_grades_run_best_first(best_first):
    (history,) = read(events(*best_first[::-1])).histories
    assert tuple(grade.name for grade in history.grades) == best_first
    assert not guesses_of(history)


def test_an_agencys_marks_are_no_part_of_a_rating():
    (history,) = read(events("A *-", "A", "(P)BB", "BBu")).histories
    assert [(grade.name, *grade.pool_sizes) for grade in history.grades] == [("A", 2), ("BB", 2)]


def test_a_short_year_that_comes_first_is_not_taken_for_a_day():
    with pytest.raises(InputError, match="year may come first"):
        read(snapshots(lambda day: f"{day:%y-%m-%d}"))


def test_a_reversed_flag_is_stated():
    text = snapshots(flags=(1, 0)).replace("a,2018-12-31,1", "a,2018-12-31,0") + "d,2020-12-31,1\n"
    assert "reversed" in guesses(text)


def test_grades_with_no_evident_order_are_a_guess():
    assert "'Amber' and 'Green'" in guesses(events("Green", "Amber"))
    assert "'PIF'" in guesses(events("A", "BB", "PIF"))


def test_a_blank_rating_among_events_is_an_error():
    with pytest.raises(InputError, match="line 4, 'rating' is blank"):
        read(events("A", "BB", ""))
