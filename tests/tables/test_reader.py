"""The reader's door: sheets, named columns, the account, assigned PDs, frames and ranges."""

import openpyxl
import pandas as pd
import pytest

import xl_ldp as ldp
from tests.support import office
from tests.support.tables import (
    guesses_of,
    read,
    read_sheets,
    reading,
    remarks_of,
    sheets_of,
    summary,
)
from xl_ldp import InputError
from xl_ldp.tables.account import Question
from xl_ldp.tables.files.frames import load_frame
from xl_ldp.tables.files.loading import load_sheets
from xl_ldp.tables.history import split_by_grade
from xl_ldp.tables.ranges import read_range
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.template_rows import read_as_it_stands, without_totals

FIRST, SECOND = "grade,n,k|A,100,0|B,200,1", "grade,n,k|A,110,0|B,210,2"
YEARLY = "year,n,k|2019,400,1|2020,410,2"


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"FY2020": SECOND, "FY2019": FIRST, "Notes": "Ask us"}, "300/1 320/2"),
        ({"Daten 31.12.2019": FIRST, "Daten 31.12.2020": SECOND}, "300/1 320/2"),
        ({"Sheet1": "As of 2019|" + FIRST, "Sheet2": "As of 2020|" + SECOND}, "300/1 320/2"),
        ({"2019": FIRST, "2020": SECOND, "Total": "grade,n,k|A,210,0|B,410,3"}, "300/1 320/2"),
        ({"North 2019": FIRST, "North 2020": SECOND, "South 2019": SECOND}, "300/1 320/2; 320/2"),
        ({"2019": "year,n,k|2019,400,1", "2020": "year,n,k|2020,410,2"}, "400/1 410/2"),
        ({"Dec19": FIRST, "Dec20": SECOND}, "300/1 320/2"),
        ({"Run 2021": YEARLY, "Run 2022": YEARLY}, "400/1 410/2; 400/1 410/2"),
        ({"Data": YEARLY, "Model": "rho,0.18|theta,0.6"}, "400/1 410/2"),
    ],
)
def test_several_sheets(sheets, expected):
    histories = read(sheets)
    assert summary(histories) == expected and histories[0].years[0] == 2019
    assert not any(guesses_of(history) or remarks_of(history) for history in histories)


@pytest.mark.parametrize("heads", ["year,foo,bar", "year,obligors,cumulative defaults"])
def test_a_sheet_of_counts_is_never_dropped_in_silence(heads):
    (history,) = read({"Banks": YEARLY, "Funds": f"{heads}|2019,90,0|2020,95,1"})
    assert "Left out the sheet 'Funds'" in guesses_of(history)[0]


def test_a_sheet_for_each_quarter_is_refused():
    with pytest.raises(InputError, match="months or quarters"):
        read({"2019 Q1": FIRST, "2019 Q2": SECOND})


def test_the_account():
    text = (
        "Our book|year,rating,firms,defaults,remark|2019,A,100,0,x|2019,B,200,1,|2019,Total,300,1,"
    )
    assert reading(text).notes == (
        "Columns: grade = 'rating'; year = 'year'; obligors = 'firms'; defaults = 'defaults'.",
        "Left out the totals 'Total', which add up.",
        "Passed over the titles 'Our book'.",
        "Passed over the columns 'remark'.",
    )


def test_a_named_column_is_sure():
    text = "Month,heads at year end,defaults within 5 years,rating|1,400,1,A|2,410,2,B"
    named = {"obligors": "HEADS at year end", "defaults": "defaults within 5 years"}
    (history,) = read(text, year="month", grade="", **named)
    assert summary([history]) == "400/1 410/2" and not (guesses_of(history) or history.grades)


def test_a_named_heading_may_stand_under_each_year():
    text = ",2019,,2020,|rating,foo,bar,foo,bar|A,100,0,110,0|B,200,1,210,2"
    assert summary(read(text, obligors="foo", defaults="bar")) == "300/1 320/2"


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"obligors": "firms"}, "no column 'firms', .*. The columns are 'year', 'n' and 'k'"),
        ({"pool": "n"}, "'pool' is not a role"),
        ({"obligors": "n", "defaults": "n"}, "its own heading"),
    ],
)
def test_a_wrong_name(columns, words):
    with pytest.raises(InputError, match=words):
        read(YEARLY, **columns)


def test_the_templates_rows_can_be_taken_as_they_stand():
    rows = ["10,10,0", "2*,20,1", "Portfolio,30,1", "NR,5,0", "D,6,6", "Total,7,0"]
    text = "|".join(
        [
            "Portfolio,Grade,Year,Obligors,Defaults",
            *(f"P,{r.replace(',', ',2020,', 1)}" for r in rows),
        ]
    )
    (history,) = read_as_it_stands(*sheets_of(text), "").histories
    assert [grade.name for grade in history.grades] == ["10", "2*", "Portfolio", "NR", "D", "Total"]
    assert summary([history]) == "78/8" and not history.findings
    assert summary(read_as_it_stands(without_totals(*sheets_of(text)), "").histories) == "71/8"


@pytest.mark.parametrize(
    ("heading", "cells", "unit"),
    [
        ("Assigned PD", ("0.0005", "0.002"), "fractions"),
        ("Assigned PD (%)", ("0.05", "0.2"), "per cent"),
        ("assigned_pd", ("0.05%", "0.20 %"), "per cent"),
        ("Assigned PD in bps", ("5", "20"), "bps"),
        ("Assigned PD", ("5 bps", "20bp"), "bps"),
    ],
)
def test_assigned_pds(heading, cells, unit):
    found = reading(f"grade,{heading},n,k|A,{cells[0]},100,0|B,{cells[1]},200,1|D,1,5,5")
    assert [grade.assigned_pd for grade in found.histories[0].grades] == [0.0005, 0.002]
    assert f"Read the assigned PDs as {unit}." in found.notes and not guesses_of(found.histories[0])


def test_another_pd_column_is_used_only_if_named_and_then_its_latest():
    text = "year,PD,n,k|2020,0.002,410,2|2019,0.003,400,1"
    assert read(text)[0].assigned_pd is None
    (history,) = read(text, assigned_pd="PD")
    assert history.assigned_pd == 0.002 and "latest" in remarks_of(history)[0]
    with pytest.raises(InputError, match="line 2, column 2 is 5, read as fractions"):
        read("year,Assigned PD,n,k|2020,5,410,2")


def test_each_grade_takes_its_pd_and_the_guesses_along():
    parts = split_by_grade(read("grade,Assigned PD,heads,k|A,0.001,100,0|B,0.002,200,1"))
    assert [(part.assigned_pd, len(guesses_of(part))) for part in parts] == [(0.001, 1), (0.002, 1)]


@pytest.mark.parametrize(
    "kind", ["xlsx", *(pytest.param(x, marks=pytest.mark.libreoffice) for x in ("ods", "xls"))]
)
def test_what_a_workbook_shows(tmp_path, kind):
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    for row in (["Grade", "n", "k", "Assigned PD (%)"], ["A", 100, 0, 0.0005], ["B", 200, 1, 0.2]):
        book.active.append(row)
    book.active["D2"].number_format = "0.00%"
    book.active.row_dimensions[3].hidden = True
    book.create_sheet("Old").sheet_state = "hidden"
    book.save(path)
    sheets, notes = load_sheets(
        (path if kind == "xlsx" else office.convert(path, kind)).read_bytes()
    )
    (history,) = read_sheets(sheets, "").histories
    assert notes[-1] == "Passed over the hidden sheet 'Old'."
    assert "hidden or filtered out on the sheet 'Sheet' too: 3." in guesses_of(history)[0]
    assert [grade.assigned_pd for grade in history.grades] == [0.0005, 0.002]


LONG = pd.DataFrame(
    {
        "year": [2019, 2019, 2020, 2020],
        "grade": [*"ABAB"],
        "n": [100, 200, 110, 210],
        "k": [0, 1, 0, 2],
    }
)
SUMS = LONG.groupby("year")[["n", "k"]].sum()
FRAMES = {
    "in a column": LONG,
    "shuffled": LONG.iloc[[2, 0, 3, 1]],
    "nullable": LONG.convert_dtypes().astype({"grade": "category"}),
    "in the index": SUMS,
    "in an unnamed index": SUMS.rename_axis(None),
    "dates": SUMS.set_axis(pd.to_datetime(["2019-12-31", "2020-12-31"])),
    "periods": SUMS.set_axis(pd.period_range("2019", periods=2, freq="Y")),
    "two levels": LONG.set_index(["grade", "year"]),
    "across": SUMS.T,
    "pivoted": LONG.pivot(index="grade", columns="year"),
    "pivoted by grade": LONG.pivot(index="year", columns="grade"),
    "no headings": pd.DataFrame(SUMS.reset_index().to_numpy()),
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_frames(frame):
    (history,) = read_sheets(load_frame(frame, "").sheets, "frame").histories
    assert (history.years, summary([history])) == ((2019, 2020), "300/1 320/2")
    assert not guesses_of(history)


def test_a_missing_value_in_a_frame_is_blank():
    frame = SUMS.astype("Int64").mask(SUMS == 2)
    with pytest.raises(InputError, match=r"year 2020 \(row 3, column 3\) is blank"):
        read_sheets(load_frame(frame, "").sheets, "frame")


def test_a_formula_calculates_when_fairly_sure_but_takes_no_column_on_trust():
    assert read_range(*sheets_of("year,active heads of firms,k|2019,400,1")).pool_sizes == (400,)
    with pytest.raises(InputError, match="head them Year") as refusal:
        read_range(*sheets_of("year,obligors,upgrates|2019,400,1"))
    assert not isinstance(refusal.value, Question)


def test_a_formula_sums_the_pairs_of_columns_that_a_file_would_keep_apart():
    rows = [["Year", "Banks n", "Banks k", "Funds n", "Funds k"], [2019, 100, 1, 50, 2]]
    history = read_range(Sheet(rows))
    assert (history.pool_sizes, history.defaults) == ((150,), (3,))


def test_small_pools_whose_sizes_repeat_are_no_identifiers(tmp_path):
    rows = [
        f"Book {book},{grade},{2004 + t},{20 + 3 * book + len(grade) + t},{int(t == book)}"
        for book in range(10)
        for grade in ("AA", "A", "BBB")
        for t in range(20)
    ]
    (tmp_path / "a.csv").write_text("\n".join(["portfolio,grade,year,obligors,defaults", *rows]))
    assert [sum(h.defaults) for h in ldp.read_histories(tmp_path / "a.csv")] == [3] * 10
