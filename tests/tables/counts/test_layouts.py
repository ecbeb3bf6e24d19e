"""Tables as analysts lay them out."""

import pytest

from tests.support.figures import MOODYS, MOODYS_YEARS
from tests.support.tables import read_sheets, remarks_of
from xl_ldp import InputError
from xl_ldp.tables.files.loading import load_sheets


def read(text):
    return read_sheets(load_sheets(text.replace("|", "\n").encode())[0], "file").histories


def counts(history):
    return history.years, history.pool_sizes, history.defaults


SAME = {
    "plain": "year,obligors,defaults|2007,1200,0|2008,1300,4|2009,950,1",
    "any order and case": "DEFAULTS,Pool size,Year|0,1200,2007|4,1300,2008|1,950,2009",
    "descending": "year,firms,k|2009,950,1|2008,1300,4|2007,1200,0",
    "across": "year,2007,2008,2009|borrowers,1200,1300,950|defaults,0,4,1",
    "no headings": "2007,1200,0|2008,1300,4|2009,950,1",
    "no headings, across": "2007,2008,2009|1200,1300,950|0,4,1",
    "fiscal years": "FY,rated,defaulted|FY2007,1200,0|FY2008,1300,4|FY09,950,1",
    "dates": "date,n,k|2007-12-31,1200,0|31/12/2008,1300,4|Dec 2009,950,1",
    "title, notes and total": "Bank book|,,|year,n,k|2007,1200,0||"
    "2008,1300,4|2009,950,1|Total,3450,5|Source: us",
    "German": " Jahr ; Schuldner ; Ausfälle |2007;1.200;0|2008;1.300;4,0|2009;950;1",
    "grouped": 'year,n,k|2007,"1,200",0|2008,1 300,4|2009,950,1',
    "rates beside pools": "year,n,default rate|2007,1200,0.00%|2008,1300,0.31%|2009,950,0.11%",
    "R's row numbers": "year n k|1 2007 1200 0|2 2008 1300 4|3 2009 950 1",
    "exposure class": "Exposure class,year,n,k|Banks,2007,1200,0|,2008,1300,4|,2009,950,1",
    "another column": "year,n,exposure,k|2007,1200,5.5,0|2008,1300,6.1,4|2009,950,3,1",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_one_history_in_many_forms(text):
    (history,) = read(text)
    assert counts(history) == ((2007, 2008, 2009), (1200, 1300, 950), (0, 4, 1))
    assert not remarks_of(history)


GRADED = {
    "long": "grade,year,n,k|A,2020,10,0|A,2021,11,1|B,2020,20,2|B,2021,21,3",
    "merged labels": "grade,year,n,k|A,2020,10,0|,2021,11,1|B,2020,20,2|,2021,21,3",
    "a pair for each grade": "year,A obligors,A defaults,B obligors,B defaults|"
    "2020,10,0,20,2|2021,11,1,21,3",
    "a pair for each year": "rating,n 2020,k 2020,n 2021,k 2021|A,10,0,11,1|B,20,2,21,3",
    "two heading rows": ",2020,,2021,|rating,obligors,defaults,obligors,defaults|"
    "A,10,0,11,1|B,20,2,21,3",
    "two tables": "Obligors,2020,2021|A,10,11|B,20,21|Total,30,32||Defaults,2020,2021|A,0,1|B,2,3",
    "two tables, years down": "Obligors|year,A,B|2020,10,20|2021,11,21||"
    "Defaults|year,A,B|2020,0,2|2021,1,3",
}


@pytest.mark.parametrize("text", GRADED.values(), ids=GRADED)
def test_grades_in_many_forms(text):
    (history,) = read(text)
    assert counts(history) == ((2020, 2021), (30, 32), (2, 4))
    assert [(g.name, g.pool_sizes, g.defaults) for g in history.grades] == [
        ("A", (10, 11), (0, 1)),
        ("B", (20, 21), (2, 3)),
    ]


def test_table_4_with_its_all_row():
    rows = [f"{year},{n},{k}" for year, n, k in zip(MOODYS_YEARS, *MOODYS, strict=True)]
    (history,) = read("|".join(["Year,Pool size,Defaults", *rows, "All,53630,54"]))
    assert history.describe().endswith("21 years (1990 to 2010), 53,630 obligor-years, 54 defaults")
    assert not remarks_of(history)


def test_numbered_years_and_two_columns():
    expected = (1, 2, 3), (100, 90, 80), (0, 2, 1)
    assert counts(read("period,n,k|Y1,100,0|Y2,90,2|Y3,80,1")[0]) == expected
    assert counts(read("100,0|90,2|80,1")[0]) == expected


def test_a_missing_year_is_a_gap():
    assert counts(read("year,n,k|2001,5,0|2003,6,1")[0]) == (
        (2001, 2002, 2003),
        (5, 0, 6),
        (0, 0, 1),
    )


def test_a_total_that_does_not_add_up_is_a_warning():
    (finding,) = read("year,n,k|2001,10,0|2002,20,1|Total,31,1")[0].findings
    assert finding.code == "wrong_total" and "31" in finding.text


def test_one_bad_portfolio_leaves_the_others():
    good, bad = read("segment,year,n,k|Banks,2001,10,0|Funds,2001,10,11|banks ,2002,12,1")
    assert counts(good) == ((2001, 2002), (10, 12), (0, 1))
    assert "line 3, column 4" in str(bad.error)


REFUSED = {
    "year,n,k|2001,100,1.5": r"year 2001 \(line 2, column 3\) is 1.5, which is fractional",
    "year,n,k|2001,-100,1": "negative",
    "year,n,k|2001,3,4": "more than the 3 obligors",
    "year,n,k|2001,3,3|2002,1,1": "no survivor",
    "year,n,k|2001,30,0|2001,31,1": "Year 2001 appears twice, in line 2.* line 3",
    "year,n,k|2001,30,|2002,31,1": r"line 2, column 3\) is blank",
    "year,n,k|2001,30,#N/A|2002,31,1": "the error #N/A",
    "year,n,k|2001,30,0|2002,n/a,1": "not a number",
    "n,k|10,0|20,1|30,1|60,2": "ambiguous: a total, or a year",
    "year;n;k|2001;1.492;0": "1.492, which is ambiguous",
    "year,n,k|2001,1,492,0|2002,1,543,1": "more values than headings",
    "year n k|2001 1 492 0|2002 1 543 1": "more values than headings",
    "year,n,default rate|2001,100000,0.1%": "fits any count from 50 to 150",
    "year,Aaa,Baa|2001,0.00,0.35|2002,0.00,1.20": "Rates alone",
    "from,A,B,D|A,0.9,0.09,0.01|B,0.1,0.8,0.1|D,0,0,1": "transition matrix",
    "obligor id,rating,default|1,A,0|2,B,1|3,B,0": "one row for each obligor",
    "country,n,k|France,10,0|Spain,20,1": "unclear what the rows are",
    "year,n,k|1700,1,0": "The year in line 2",
    "year,n,k|1801,10,0|2100,10,0": "limit is 250",
    "year,n,k": "No counts",
    "": "No counts",
}


@pytest.mark.parametrize(("text", "words"), REFUSED.items())
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        read(text)
