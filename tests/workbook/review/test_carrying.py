"""What a review carries over, and what it says of the new data."""

from dataclasses import replace

import pandas as pd
import pytest

from tests.support.reviews import codes, data_file, report, text_of
from tests.support.studies import SCALE, graded, history, margin, studied, study
from tests.support.tools import ROOT
from tests.support.workbooks import cells
from xl_ldp import History
from xl_ldp.tables.kinds import ENTRY_LEFT_OUT
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.saved.report import read_report
from xl_ldp.workbook.sheets.results import change
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

EVENTS = pd.read_csv(ROOT / "workbook" / "rating-events.csv")
BY_GRADE = "grade,year,obligors,defaults"
FIRMS = graded(SCALE)  # 2003 to 2008


def change_rows(path, part):
    return [row for row in read_report(path).rows(change.TABLE) if row["part"] == part]


def extract(path, year):
    """As a bank's system would give it: its own words, and rows that are out of scope."""
    rows = EVENTS[EVENTS["rating date"] <= f"{year}-12-31"].assign(Test="N")
    rows = pd.concat([rows, rows.head(30).assign(Test="Y", obligor="X", rating="B")])
    rows.replace({"rating": {"D": "99", "NR": "WO"}}).to_csv(path, index=False)
    return path


def test_three_reviews_in_a_row_from_records_under_a_plan(tmp_path):
    plan = {"default_grades": ["99"], "withdrawn": ["WO"], "drop": {"Test": ["Y"]}}
    entries = {
        "plan": plan,
        "theta": 0.5,
        "margins": [margin("A", 0.1, "Banks", relative=True), margin("B", 0.0002, "Insurers")],
        "portfolios": {"Insurers": {"rho": 0.24, "exposure_class": "large_financial"}},
    }
    accepted = [{"code": "no_downturn", "reason": "2020 was a downturn."}]
    paths, finals = [], []
    for year in (2021, 2022, 2023, 2024):
        data, path = extract(tmp_path / f"{year}.csv", year), tmp_path / f"pd-{year}.xlsx"
        typed = {"previous": paths[-1]} if paths else entries
        if year == 2022:  # last year's reason is offered, and not taken for granted
            offered = study(data, until=year, workbook=path, **typed)
            assert offered.tally() == "0 pass, 2 review, 0 fail"
            assert any(
                cell.startswith("Findings!") and value == accepted[0]["reason"]
                for cell, value in cells(path).items()
            )
        results = study(data, until=year, accepted=accepted, workbook=path, **typed)
        assert results.tally() == "2 pass, 0 review, 0 fail, with 2 accepted findings"
        finals.append([result.calibration.final_pd for result in results.portfolios])
        if paths:
            changes = [result.change for result in results.portfolios]
            assert [each.previous_final_pd for each in changes] == finals[-2]
            assert {(each.release, each.restated, each.settings) for each in changes} == {(0, 0, 0)}
        paths.append(path)

    plain = study(data, until=2024, **entries)
    assert finals[-1] == [result.calibration.final_pd for result in plain.portfolios]
    digests = [read_report(path).digest for path in paths[:-1]]
    for path in (*paths[:-1], *tmp_path.glob("*.csv")):
        path.unlink()
    listed = [row for row in change_rows(paths[-1], change.REVIEWS) if row["portfolio"] == "Banks"]
    assert [row["note"].split()[-1] for row in listed] == digests[::-1]
    assert [row["previous"] for row in listed] == pytest.approx([1e4 * f[0] for f in finals[2::-1]])
    assert not verify_report(paths[-1]).differences
    assert [result.change for result in study(paths[-1]).portfolios] == changes


def test_a_short_extract_is_caught_and_first_year_keeps_the_old_counts(tmp_path):
    banks = EVENTS[EVENTS["portfolio"] == "Banks"].drop(columns="portfolio")
    banks.to_csv(tmp_path / "all.csv", index=False)
    last = report(tmp_path / "last.xlsx", tmp_path / "all.csv", until=2022)
    whole = studied(tmp_path / "all.csv").history
    # It starts in 2018, and every obligor's rating is confirmed at the end of 2020.
    then = banks[banks["rating date"] <= "2020-12-31"].groupby("obligor", as_index=False).last()
    then = then[~then["rating"].isin(["D", "NR"])].assign(**{"rating date": "2020-12-31"})
    short = pd.concat([banks[banks["rating date"] >= "2018"], then]).drop_duplicates()
    short.to_csv(tmp_path / "short.csv", index=False)

    result = studied(tmp_path / "short.csv", previous=last)
    old = whole.pool_sizes[whole.years.index(2019)]
    assert f"2019 had {old}/" in text_of(result, "restated")
    assert "--first-year 2021" in text_of(result, "restated")
    new = tmp_path / "new.xlsx"
    result = studied(tmp_path / "short.csv", previous=last, first_year=2021, workbook=new)
    assert (result.history.pool_sizes, result.history.defaults) == (
        whole.pool_sizes,
        whole.defaults,
    )
    assert "restated" not in codes(result) and "2013 to 2020" in text_of(result, "years_kept")
    assert not any("not those of the records" in text for text in result.warnings)
    assert "short" not in cells(new).values()  # the Reconciliation has last year's name too


def test_a_register_that_is_last_years(tmp_path):
    EVENTS[EVENTS["rating"] != "D"].to_csv(data := tmp_path / "ratings.csv", index=False)
    defaults = EVENTS[EVENTS["rating"] == "D"][["obligor", "rating date"]]
    defaults[:-1].to_csv(tmp_path / "defaults.csv", index=False)
    register = {"file": "defaults.csv", "obligor": "obligor", "default_date": "rating date"}
    last = report(tmp_path / "last.xlsx", data, plan={"register": register}, until=2022)
    assert "register_unchanged" in codes(study(data, previous=last).portfolios[0], "review")
    defaults.to_csv(tmp_path / "defaults.csv", index=False)
    assert "register_unchanged" not in codes(study(data, previous=last).portfolios[0])


def test_a_plans_entry_that_the_new_data_have_no_heading_for(tmp_path):
    old = data_file(tmp_path / "old.csv", [(2007, 90, 0), (2008, 95, 1)], "year,no,nb")
    last = report(tmp_path / "last.xlsx", old, columns={"obligors": "no", "defaults": "nb"})
    same = studied(data_file(tmp_path / "a.csv", [(2009, 99, 2)], "year,no,nb"), previous=last)
    other = studied(data_file(tmp_path / "b.csv", [(2009, 99, 2)]), previous=last)
    given = studied(History("old", (2009,), (99,), (2,)), previous=last)
    assert {result.history.defaults for result in (same, other, given)} == {(0, 1, 2)}
    assert codes(other) - codes(same) == {ENTRY_LEFT_OUT.code}


def test_grades_that_come_and_go_and_a_rejected_pd(tmp_path):
    assigned = {"test": {"A": 0.0006, "BB": 0.02}}
    last = report(tmp_path / "last.xlsx", FIRMS, assigned=assigned)
    rows = [("A", 2009, 400, 29), ("bbb", 2009, 300, 0), ("B", 2009, 50, 1)]
    result = studied(data_file(tmp_path / "new.csv", rows, BY_GRADE), previous=last)
    assert [grade.name for grade in result.grades] == ["A", "BBB", "BB", "B"]
    assert "'B'" in text_of(result, "grade_new") and "'BB'" in text_of(result, "grade_gone")
    assert {f.subject for f in result.findings if f.code == "previous_rejected"} == {None, "A"}
    assert [test.level for test in result.review.backtests] == [0.05, 0.05 / 3, 0.05 / 3]

    without = graded({name: SCALE[name] for name in ("A", "BBB")})
    result = studied(without, previous=last)
    assert [grade.assigned_pd for grade in result.grades] == [pytest.approx(0.0006), None]
    assert result.review.entries == (("Assigned PD of grade BB", "200 bps", "none"),)


def test_obligors_that_move_between_grades_are_restated(tmp_path):
    last = report(tmp_path / "last.xlsx", FIRMS)
    rows = [("A", 2008, 390, 0), ("BBB", 2008, 310, 0), ("BB", 2008, 100, 0)]
    data = data_file(tmp_path / "new.csv", rows, BY_GRADE)
    result = studied(data, previous=last, workbook=tmp_path / "new.xlsx")
    assert "grade A in 2008 had 400/0 and has 390/0" in text_of(result, "restated")
    shown = change_rows(tmp_path / "new.xlsx", change.COUNTS)
    assert [(row["item"], row["previous"], row["current"]) for row in shown] == [
        ("2008, grade A", 400, 390),
        ("2008, grade BBB", 300, 310),
    ]


def test_a_lone_portfolios_entries_stay_its_own_when_another_arrives(tmp_path):
    unnamed = {"category": "A", "size": 0.1, "relative": True, "reason": "Gaps"}
    own = margin("B", 0.001, "BB")
    last = report(tmp_path / "last.xlsx", FIRMS, by_grade=True, margins=[unnamed, own])
    a, _, bb, funds = study([FIRMS, history([90] * 6, [0] * 6, "Funds")], previous=last).portfolios
    assert (bb.history.name, bb.calibration.margin_b) == ("test / BB", pytest.approx(0.001))
    assert a.calibration.margin_a > 0 == funds.calibration.margin_a
    assert [size for _, size in bb.change.steps()] == [0] * 5
    assert funds.change is None and "portfolio_new" in codes(funds, "remark")


def test_a_scripts_margins_do_not_pile_up(tmp_path):
    margins = [margin("A", 0.0002)]
    last = report(tmp_path / "last.xlsx", FIRMS, margins=margins)
    result = studied(FIRMS, previous=last, margins=[*margins, margin("B", 0.0003)])
    assert result.change.settings == pytest.approx(0.0003)
    assert result.review.entries == (("Margin B", "none", "3 bps (Why)"),)


def test_a_filled_template_as_the_new_data_beats_last_years_entries(tmp_path):
    last = report(tmp_path / "last.xlsx", FIRMS, margins=[margin("A", 0.0002)], rho=0.2, theta=0.5)
    inputs = Inputs.from_histories([replace(FIRMS, name="TEST")]).with_settings({"rho": 0.3}, {})
    inputs = inputs.with_entries(None, [margin("A", 0.0005, "TEST")], None)
    (tmp_path / "filled.xlsx").write_bytes(workbook_bytes(inputs))
    result = studied(tmp_path / "filled.xlsx", previous=last)
    assert (result.settings.rho, result.settings.theta) == (0.3, 0.5)
    assert result.review.entries[-1] == ("Margin A", "2 bps (Why)", "5 bps (Why)")
