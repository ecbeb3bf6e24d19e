"""A review joins kept years and new data only if they are the same thing."""

import os

import openpyxl
import pandas as pd
import pytest

from tests.support import printed
from tests.support.command import xl_ldp
from tests.support.reading_sheet import FINDINGS, Book
from tests.support.reviews import codes, data_file, report, text_of
from tests.support.studies import margin, studied, study
from tests.support.tools import ROOT
from xl_ldp import History, InputError
from xl_ldp.documents.writing import write_pdf
from xl_ldp.excel.without_macros import actions
from xl_ldp.workbook.verify import verify_report

BY_GRADE = "grade,year,obligors,defaults"
ALL_EVENTS = pd.read_csv(ROOT / "workbook" / "rating-events.csv")
EVENTS = ALL_EVENTS[ALL_EVENTS["portfolio"] == "Banks"]
OLD_YEARS = range(2005, 2011)


def rows(names, years, pools=(400, 300, 100)):
    grades = [*enumerate(zip(names, pools, strict=False))]
    return [(name, year, n, rank * (year % 2)) for year in years for rank, (name, n) in grades]


def counts(folder, *parts):
    return data_file(folder / "book.csv", [row for part in parts for row in part], BY_GRADE)


def assigned(names):
    return {"assigned": {"book": dict(zip(names, (0.003, 0.01, 0.04), strict=True))}}


def grade_pds(result):
    return {grade.name: pytest.approx(grade.final_pd) for grade in result.grades}


@pytest.fixture(scope="module")
def numbered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("numbered")
    return report(folder / "last.xlsx", counts(folder, rows("123", OLD_YEARS)), **assigned("123"))


@pytest.fixture(scope="module")
def of_events(tmp_path_factory):
    return report(tmp_path_factory.mktemp("events") / "last.xlsx", EVENTS, until=2022)


@pytest.mark.parametrize("names", [["R1", "R2", "R3"], ["1", "2", "Watch"], ["A", "BBB", "BB"]])
def test_grades_that_no_scale_orders_are_refused(numbered, tmp_path, names):
    data, before = counts(tmp_path, rows(names, [2011])), numbered.read_bytes()
    with pytest.raises(InputError, match=f'No scale orders.*rename."?3"? = "{names[2]}"'):
        study(data, previous=numbered, workbook=tmp_path / "new.xlsx")
    assert numbered.read_bytes() == before and [*tmp_path.iterdir()] == [data]


def test_rename_serves_the_kept_years_and_what_is_carried_over(numbered, tmp_path):
    names, new = ["R1", "R2", "R3"], tmp_path / "new.xlsx"
    plain = studied(counts(tmp_path, rows(names, [*OLD_YEARS, 2011])), **assigned(names))
    plan = {"rename": dict(zip("123", names, strict=True))}
    result = studied(
        counts(tmp_path, rows(names, [2011])), previous=numbered, plan=plan, workbook=new
    )
    assert grade_pds(result) == grade_pds(plain) and not codes(result, "review")
    assert [grade.assigned_pd for grade in result.grades] == pytest.approx([0.003, 0.01, 0.04])
    assert [test.grade for test in result.review.backtests] == [None, *names]
    assert verify_report(new).differences == []
    whole = counts(tmp_path, rows(names, [*OLD_YEARS, 2011]))
    assert studied(whole, previous=numbered, plan=plan).verdict == "pass"


@pytest.mark.parametrize("then", [["1", "2", "3"], ["S1", "S2", "S3"]])
def test_grades_are_renamed_a_second_time(numbered, tmp_path, then):
    last, before = numbered, "123"
    for year, names in ((2011, ["R1", "R2", "R3"]), (2012, then)):
        plan = {"rename": dict(zip(before, names, strict=True))}
        data, path = counts(tmp_path, rows(names, [year])), tmp_path / f"{year}.xlsx"
        result = studied(data, previous=last, plan=plan, workbook=path)
        last, before = path, names
    assert [(g.name, g.obligor_years) for g in result.grades] == [
        *zip(then, (3200, 2400, 800), strict=True)
    ]


def test_a_shifted_scale_is_a_finding_and_its_renaming_spares_the_kept_years(numbered, tmp_path):
    plain = studied(counts(tmp_path, rows("123", [*OLD_YEARS, 2011])), **assigned("123"))
    data = counts(tmp_path, rows("234", [2011]))
    assert "grades_moved" in codes(studied(data, previous=numbered), "review")
    result = studied(data, previous=numbered, plan={"rename": {"2": "1", "3": "2", "4": "3"}})
    assert grade_pds(result) == grade_pds(plain) and not codes(result, "review")


@pytest.mark.parametrize(
    ("names", "pools", "plan", "order"),
    [
        ("12", (400, 300), None, "1 2 3"),
        ("1234", (400, 300, 100, 9), None, "1 2 3 4"),
        (["1", "2", "3", "NR"], (400, 300, 100, 9), None, "1 2 3 NR"),
        (["1", "2", "3", "X"], (400, 300, 100, 9), {"grades": ["1", "2", "X", "3"]}, "1 2 X 3"),
    ],
)
def test_grades_come_and_go_on_one_scale(numbered, tmp_path, names, pools, plan, order):
    new = [(*row[:3], 0) for row in rows(names, [2011], pools)]
    result = studied(counts(tmp_path, new), previous=numbered, plan=plan)
    assert [grade.name for grade in result.grades] == order.split()
    assert "grades_moved" not in codes(result)


def test_a_master_scale_orders_both_sides_and_follows_a_renaming(numbered, tmp_path):
    scale = [{"grade": name} for name in ("1", "2", "Watch", "3")]
    data = counts(tmp_path, rows(["1", "2", "3", "Watch"], [2011], (400, 300, 100, 4)))
    last = report(tmp_path / "last.xlsx", data, previous=numbered, scale=scale)
    data = counts(tmp_path, rows(["1", "2", "Weak"], [2012]))
    result = studied(data, previous=last, plan={"rename": {"3": "Weak"}})
    assert [grade.name for grade in result.grades] == ["1", "2", "Watch", "Weak"]


def test_totals_in_place_of_grades_need_a_reason(numbered, tmp_path):
    result = studied(data_file(tmp_path / "new.csv", [(2011, 800, 1)]), previous=numbered)
    assert codes(result, "review") == {"grades_lost"}


def test_the_command_line_says_how_to_rename(numbered, tmp_path):
    data = counts(tmp_path, rows(["R1", "R2", "R3"], [2011]))
    done = xl_ldp("run", data, "--previous", numbered, cwd=tmp_path)
    assert done.returncode == 2 and "rename." in done.stderr and [*tmp_path.iterdir()] == [data]


def test_without_macros_the_renaming_is_confirmed_on_a_sheet(numbered, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(os, "startfile", opened.append, raising=False)
    data = counts(tmp_path, rows(["R1", "R2", "R3"], [2011]))
    assert not actions.review(numbered, data)
    book = Book(opened[0])
    book.put(FINDINGS, "answer", "yes", "Confirmed")
    assert actions.estimate(book.save())
    result = studied(opened[1])
    assert [(g.name, g.obligor_years) for g in result.grades] == [
        *(("R1", 2800), ("R2", 2100), ("R3", 700))
    ]
    assert result.grades[2].assigned_pd == pytest.approx(0.04) and result.change


@pytest.mark.parametrize("lasting", [None, 2004])
def test_a_first_year_that_shields_holds_for_one_review(tmp_path, lasting):
    def totals(last_year, early_defaults=0):
        years = [(year, 300, early_defaults * (year < 2006)) for year in range(2002, last_year + 1)]
        return data_file(tmp_path / "book.csv", years)

    first = report(tmp_path / "a.xlsx", totals(2009), first_year=lasting)
    second = tmp_path / "b.xlsx"
    shielded = studied(totals(2010, 3), previous=first, first_year=2010, workbook=second)
    assert sum(shielded.history.defaults) == 0 and "only from 2010" in text_of(
        shielded, "years_kept"
    )
    result = studied(totals(2011, 3), previous=second)
    assert result.history.counts == studied(totals(2011, 3), first_year=lasting).history.counts
    assert "restated" in codes(result, "review") and "years_added" not in codes(result)


def test_earlier_years_that_the_data_add(tmp_path):
    last = report(tmp_path / "last.xlsx", History("Banks", OLD_YEARS, [300] * 6, [0] * 6))
    result = studied(History("Banks", [2004], [300], [1]), previous=last)
    assert "years_added" in codes(result, "remark") and result.change.restated > 0


def since(day, confirming=0.0):
    """The events from a day on, with the ratings that this share of the obligors had by then."""
    then = EVENTS[EVENTS["rating date"] < day].groupby("obligor", as_index=False).last()
    then = then[~then["rating"].isin(["D", "NR"])].assign(**{"rating date": day})
    later = EVENTS[EVENTS["rating date"] > day]
    return pd.concat([then.head(round(confirming * len(then))), later])


def test_a_short_extract_of_events(of_events):
    with pytest.raises(InputError, match="miss those who were last rated earlier"):
        study(since("2022-10-01"), previous=of_events)
    partial = studied(since("2022-01-01", 0.7), previous=of_events)
    assert "cohort_incomplete" in codes(partial, "review")
    whole = studied(since("2022-01-01", 1), previous=of_events)
    assert whole.history.counts == studied(EVENTS).history.counts
    assert codes(whole, "review") == {"no_downturn"}


@pytest.mark.parametrize(("pool", "raised"), [(150, True), (151, False), (599, False), (600, True)])
def test_a_pool_that_halves_or_doubles(tmp_path, pool, raised):
    last = report(tmp_path / "last.xlsx", History("Banks", OLD_YEARS, [300] * 6, [0] * 6))
    result = studied(History("Banks", [2011], [pool], [0]), previous=last)
    assert codes(result, "review") == ({"pool_jumped"} if raised else set())


@pytest.mark.parametrize("accepted", [[], [{"code": "pool_jumped", "reason": "A merger"}]])
def test_such_a_doubt_lasts_until_it_is_accepted(tmp_path, accepted):
    last = report(tmp_path / "a.xlsx", History("Banks", OLD_YEARS, [300] * 6, [0] * 6))
    grown = History("Banks", [2011], [700], [0])
    last = report(tmp_path / "b.xlsx", grown, previous=last, accepted=accepted)
    result = studied(History("Banks", [2012], [700], [0]), previous=last)
    assert result.verdict == ("pass" if accepted else "review")


def test_another_month(of_events):
    with pytest.raises(InputError, match=r"end of June.*end of December.*--month 12"):
        study(EVENTS, previous=of_events, month=6, first_year=2023)
    result = studied(EVENTS, previous=of_events, month=6)
    assert result.review.entries == (("Month of the cohorts", "December", "June"),)
    assert result.history.counts == studied(EVENTS, month=6).history.counts


def test_the_month_is_remembered_through_a_year_of_counts(tmp_path):
    june = report(tmp_path / "a.xlsx", EVENTS, month=6, until=2022)
    typed = History("Banks", [2023], [studied(june).history.pool_sizes[-1]], [0])
    assert "month_unknown" in codes(studied(typed, previous=june, workbook=tmp_path / "b.xlsx"))
    with pytest.raises(InputError, match="--month 6"):
        study(EVENTS, previous=tmp_path / "b.xlsx", first_year=2024)


def test_another_population(of_events):
    marked = EVENTS.assign(Region=["North" if int(n[-1]) else "South" for n in EVENTS["obligor"]])
    plan = {"keep": {"Region": ["North"]}}
    result = studied(marked, previous=of_events, plan=plan, first_year=2023)
    assert "scope_changed" in codes(result, "review")
    result = studied(marked, previous=of_events, plan=plan)
    assert result.review.entries[0].current == 'keep.Region = ["North"]'
    assert "scope_changed" not in codes(result)


def test_a_grade_that_now_means_a_default(numbered, tmp_path):
    data = counts(tmp_path, rows("12", [2011]), [("3", 2011, 9, 9)])
    result = studied(data, previous=numbered, plan={"default_grades": ["3"]})
    assert "scope_changed" in codes(result, "review")


def test_a_portfolios_own_assigned_pd_still_beats_the_master_scale(tmp_path):
    data = counts(tmp_path, rows("123", OLD_YEARS))
    scale = [{"grade": name, "assigned_pd": 0.01 * int(name)} for name in "123"]
    last = report(tmp_path / "last.xlsx", data, scale=scale, assigned={"book": {"1": 0.003}})
    result = studied(data, previous=last)
    assert [grade.assigned_pd for grade in result.grades] == pytest.approx([0.003, 0.02, 0.03])


def test_a_new_portfolio_needs_review_only_while_one_is_missing(tmp_path):
    def books(*names):
        return [History(name, OLD_YEARS, [300] * 6, [0] * 6) for name in names]

    margins = [margin("A", 0.001, "Funds")]
    last = report(tmp_path / "last.xlsx", books("Banks", "Funds"), margins=margins)
    _, renamed, _ = study(books("Banks", "Investors"), previous=last).portfolios
    assert codes(renamed, "review") == {"portfolio_replaced"}
    assert (
        study(books("Banks", "Funds", "Investors"), previous=last).portfolios[2].verdict == "pass"
    )


def test_a_carried_text_is_marked_until_it_is_edited(tmp_path):
    def with_text(path, name, text):
        book = openpyxl.load_workbook(path)
        ((sheet, cell),) = book.defined_names[name].destinations
        book[sheet][cell] = text
        book.save(path)
        return path

    banks, mark = (
        History("Banks", OLD_YEARS, [300] * 6, [0] * 6),
        "Last year's text, not edited since:",
    )
    last = with_text(report(tmp_path / "a.xlsx", banks), "ldp_source", "The extract of 2010")
    new = report(tmp_path / "b.xlsx", banks, previous=last)
    assert f"{mark} The extract of 2010" in printed.text(write_pdf(new).path)
    with_text(new, "ldp_source", "The extract of 2011")
    assert mark not in printed.text(write_pdf(new, tmp_path / "edited.pdf").path)
