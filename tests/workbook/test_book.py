"""The sheet Book: typed, under the digest, recomputed by Checks, and in a yearly review."""

import datetime

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support import office
from tests.support.reviews import codes, report
from tests.support.studies import graded, history, studied, with_book
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.saved.report import read_report
from xl_ldp.workbook.sheets.audit import checks
from xl_ldp.workbook.writer import workbook_bytes

LAST = graded({"A": (200, [0, 0, 0]), "BB": (50, [1, 0, 1])})
THIS = graded({"A": (200, [0, 0, 0, 1]), "BB": (50, [1, 0, 1, 0])})
THIS = ldp.History("test", (*LAST.years, 2009), THIS.pool_sizes, THIS.defaults, THIS.grades)
THEN, NOW = {"A": (190, 5e9), "BB": (60, 1e9)}, {"A": (150, 4e9), "BB": (80, 2e9), "B": (9, 3e8)}


def typed(path, rows, counts=LAST):
    path.write_bytes(workbook_bytes(Inputs.from_histories([counts])))
    book = openpyxl.load_workbook(path)
    for row, values in enumerate(rows, start=6):
        for column, value in enumerate(values, start=1):
            book["Book"].cell(row, column, value)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def last(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "last.xlsx"
    return path, studied(with_book(LAST, THEN), workbook=path)


def test_a_typed_book_is_summed_by_grade(tmp_path):
    day = datetime.date(2009, 12, 31)
    rows = [
        (None, "a", day, 100, "\u20ac 1.250.000,50"),
        ("test", "A", day, "90", 750_000),
        (None, "BB", day, 60, None),
        (None, "Default", day, 3, 99),
    ]
    result = studied(typed(tmp_path / "typed.xlsx", rows))
    assert [(g.book_obligors, g.exposure) for g in result.grades] == [(190, 2_000_000.5), (60, 0)]
    assert result.book.date == "2009-12-31"
    assert "blank_exposures" in codes(result, "remark")


@pytest.mark.parametrize("amount", [-5, "tbd"])
def test_a_bad_exposure_costs_the_capital_and_not_the_pds(tmp_path, last, amount):
    rows = [(None, "A", None, 190, 5e9), (None, "BB", None, 60, amount)]
    result = studied(typed(tmp_path / "typed.xlsx", rows))
    assert [g.final_pd for g in result.grades] == [g.final_pd for g in last[1].grades]
    assert result.book.rwa_final is None
    (remark,) = (finding for finding in result.findings if finding.code == "no_exposures")
    assert "Book!E7" in remark.text


def test_the_book_is_under_the_digest():
    books = THEN, {**THEN, "BB": (60, 1e9 + 1)}
    assert len({Inputs.from_histories([with_book(LAST, book)]).digest for book in books}) == 2


def test_a_reviews_two_parts_add_up(tmp_path, last):
    path, before = last
    result = studied(with_book(THIS, NOW), previous=path, workbook=tmp_path / "review.xlsx")
    old_pds = {g.name: g.final_pd for g in (*result.grades, *before.grades)}
    between = sum(exposure * ldp.risk_weight(old_pds[name]) for name, (_, exposure) in NOW.items())
    then, now = before.book.rwa_final, result.book.rwa_final
    assert result.review.capital == pytest.approx((then, between - then, now - between, True))
    read_report(tmp_path / "review.xlsx").checked_results()


def test_a_review_never_takes_last_years_book_for_todays(last):
    path, before = last
    result = studied(THIS, previous=path)
    assert (result.book.date, result.book.obligors, result.book.exposure) == ("2009", 250, None)
    mean = sum(THEN[g.name][0] * ldp.risk_weight(g.final_pd) for g in before.grades) / 250
    change = result.review.capital
    assert not change.is_rwa
    assert (change.previous, change.current) == pytest.approx((mean, result.book.risk_weight_final))


def test_a_review_takes_the_book_of_a_filled_template(tmp_path, last):
    filled = typed(tmp_path / "filled.xlsx", [(None, "BB", None, 7, 1234)], THIS)
    assert studied(filled, previous=last[0]).book.exposure == 1234


def test_last_years_book_beside_a_new_year_is_a_finding(tmp_path, last):
    rows = [(None, grade, "2008-12-31", *held) for grade, held in THEN.items()]
    result = studied(typed(tmp_path / "filled.xlsx", rows, THIS), previous=last[0])
    assert "book_unchanged" in codes(result, "review")


def test_checks_recompute_the_capital_by_plain_formulas(tmp_path):
    portfolios = [
        with_book(LAST, NOW),
        graded({"AAA": (900, [0, 0]), "B": (20, [0, 1])}, "bare"),
        with_book(history([80, 90], [0, 1], "whole"), {"": (70, 12.5)}),
    ]
    assigned = {"test": {"A": 0.0003, "BB": 0.01, "B": 0.04}, "whole": 0.002}
    own = {"bare": {"exposure_class": "sovereign"}, "whole": {"exposure_class": "large_financial"}}
    path = report(tmp_path / "report.xlsx", portfolios, assigned=assigned, portfolios=own)
    rows = read_report(office.convert(path)).rows(checks.TABLE)
    live = [row for row in rows if row["check"].startswith(("Live: RWA", "Live: Today's"))]
    assert [row["verdict"] for row in live] == ["pass"] * 8
