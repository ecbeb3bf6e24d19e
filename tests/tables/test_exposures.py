"""The role `exposure`, in records and counts."""

import math

import numpy as np
import pandas as pd
import pytest

import xl_ldp as ldp
from tests.support.records import read, table
from tests.support.studies import studied
from tests.support.workbooks import cells
from xl_ldp.tables.words.amounts import AMBIGUOUS, NO_AMOUNT, as_amounts, of_plain_bytes

EVENTS = [
    ("Acme", "2019-03-01", "A", 111_111),
    ("Bolt", "2019-05-01", "BBB", 222_222),
    ("Cask", "2019-07-01", "BBB", 333_333),
    ("Dune", "2019-07-01", "BBB", 444_444),
    ("Dune", "2021-02-01", "D", 444_444),
    ("Acme", "2022-12-31", "BB", 100_001),
    ("Ebb", "2022-12-31", "BB", 200_002),
]
COUNTS = [
    (2023, "A", 50, 0, 7),
    (2023, "BB", 20, 1, 8),
    (2024, "A", 60, 0, 9),
    (2024, "BB", 10, 0, 5),
]


def held(history):
    return {each.grade: (each.obligors, each.exposure) for each in history.book.holdings}


def events(headings="EAD", more=lambda row: (), **options):
    rows = [(*row, *more(row)) for row in EVENTS]
    text = table(f"obligor,date,rating,{headings}", rows)
    (history,) = read(text, records="events", **options).histories
    return history


def levels(history):
    return {finding.code: finding.level for finding in history.findings}


@pytest.mark.parametrize(
    ("texts", "wanted"),
    [
        (["1,250", "12,000", "5"], [1250, 12_000, 5]),
        (["1.250", "1.250.000,5", "7,25"], [1250, 1_250_000.5, 7.25]),
        (["250.000", "", "3.125"], [AMBIGUOUS, math.nan, AMBIGUOUS]),
        (["1,250", "3,125"], [AMBIGUOUS] * 2),
        (["1.250", "3125.000"], [1.25, 3125]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["\u20ac 1.250", "\u20ac 12.500"], [1250, 12_500]),
        (["1 250,50 EUR", "3'000", "Fr. 5"], [1250.5, 3000, NO_AMOUNT]),
        (["US$1,250.75", "1e+06", "1.5E3", "\uff11\uff12"], [1250.75, 1e6, 1500, 12]),
        (["", "NULL", None, "-", 2.5], [math.nan] * 4 + [2.5]),
        (["-5", "(5)", "5%", "5m", "1e999", True], [-5] + [NO_AMOUNT] * 5),
        (["1.125", "2"], [AMBIGUOUS, 2]),
    ],
)
def test_amounts(texts, wanted):
    assert as_amounts(texts).tolist() == pytest.approx(wanted, nan_ok=True, rel=0, abs=0)


@pytest.mark.parametrize(
    ("texts", "wanted"),
    [
        ("12 0070", [12, 70]),
        ("1.250 0.5 3", [1.25, 0.5, 3]),
        ("1" + "0" * 21, [NO_AMOUNT]),
        *((texts, None) for texts in ("1.250 3", "1.5 1.2.3", "1  2", "1 nan", "1,5", "-1")),
    ],
)
def test_the_shortcut_takes_only_what_is_plain(texts, wanted):
    found = of_plain_bytes(np.array(texts.split(" "), "S"))
    assert (found if found is None else found.tolist()) == wanted


@pytest.mark.parametrize("heading", ["EAD", "Exposure (EUR m)", "exposure_at_default", "EAD_AMT"])
def test_a_plain_heading_takes_the_role_without_a_guess(heading):
    history = events(heading)
    assert held(history) == {"BBB": (2, 555_555), "BB": (2, 300_003)}
    assert levels(history) == {}


@pytest.mark.parametrize(
    ("headings", "more"),
    [
        ("EAD,Exposure", lambda row: [row[3] + 1]),
        ("EAD,Currency", lambda row: ["USD" if row[0] == "Bolt" else "EUR"]),
    ],
)
def test_a_doubt_is_a_remark_until_the_plan_names_the_column(headings, more):
    doubted, named = events(headings, more), events(headings, more, columns={"exposure": "EAD"})
    assert (levels(doubted)["no_exposures"], held(doubted)["BB"]) == ("remark", (2, None))
    assert ("no_exposures" in levels(named), held(named)["BB"]) == (False, (2, 300_003))


def test_a_bad_amount_costs_only_its_portfolio_the_exposures():
    rows = [(f"{name}{row[0]}", *row[1:], name) for name in ("Banks", "Funds") for row in EVENTS]
    rows[1], rows[8] = (*rows[1][:3], -987_654, "Banks"), (*rows[8][:3], "", "Funds")
    banks, funds = read(table("id,date,rating,EAD,portfolio", rows), records="events").histories
    assert (held(banks)["BBB"], held(funds)["BBB"]) == ((2, None), (2, 333_333))
    (bad,), (blank,) = banks.findings, funds.findings
    assert (bad.code, blank.code) == ("no_exposures", "blank_exposures")
    assert "line 3" in bad.text and "line 10" in blank.text and "987" not in bad.text


def test_amounts_that_may_be_a_thousand_times_as_large_give_no_capital():
    rows = [(*row[:4], f"{row[4]}.250") for row in COUNTS]
    (history,) = read(table("year,grade,obligors,defaults,exposure", rows)).histories
    assert (history.book, levels(history)) == (None, {"no_exposures": "remark"})
    assert "ambiguous" in history.findings[0].text


def test_a_long_file_and_its_frame_give_the_same_sums(tmp_path):
    rows = [
        (f"C{i}", f"{year}-12-31", "BBB" if i % 3 else "A", i + year / 4, "ST" if i % 7 else "LT")
        for year in (2020, 2021, 2022)
        for i in range(12_000)
    ]
    path = tmp_path / "long.csv"
    path.write_text(table("obligor,date,rating,EAD,term", [(), *rows]))
    wanted = sum(i + 505.5 for i in range(0, 12_000, 21))
    for source in (path, pd.read_csv(path)):
        (history,) = ldp.read_histories(source, plan={"keep": {"term": "LT"}})
        assert held(history)["A"] == (572, wanted)


def test_in_counts_the_last_year_is_the_book():
    (history,) = read(table("year,grade,obligors,defaults,exposure", COUNTS)).histories
    assert (history.book.date, held(history)) == ("2024", {"A": (60, 9), "BB": (10, 5)})
    text = table("year,grade,obligors,defaults,limit", COUNTS)
    assert read(text).histories[0].book is None
    assert read(text, columns={"exposure": "limit"}).histories[0].book == history.book


def test_a_report_has_sums_and_nothing_of_an_obligor(tmp_path):
    pds = {"A": 0.001, "BBB": 0.002, "BB": 0.01, "D": ""}
    rows = [(*row, pds[row[2]]) for row in EVENTS]
    (tmp_path / "data.csv").write_text(table("obligor,rating date,rating,EAD,assigned PD", rows))
    result = studied(tmp_path / "data.csv", workbook=tmp_path / "report.xlsx")
    new = result.grades[-1]
    assert (new.name, new.obligor_years, new.assigned_pd, new.exposure) == ("BB", 0, 0.01, 300_003)
    texts = " ".join(map(str, cells(tmp_path / "report.xlsx").values()))
    assert [row for row in EVENTS if row[0] in texts or str(row[3]) in texts.split()] == []

    # Next year nobody holds that grade, so its assigned PD is not carried over.
    later = [*EVENTS[:5], ("Acme", "2023-12-31", "NR", "")]
    (tmp_path / "data.csv").write_text(table("obligor,rating date,rating,EAD", later))
    assert studied(tmp_path / "data.csv", previous=tmp_path / "report.xlsx").book.obligors == 2
