"""Today's book and its capital, against Basel's printed risk weights and sums by hand."""

import csv
import math
from dataclasses import replace

import pytest

import xl_ldp as ldp
from tests.support.reviews import codes
from tests.support.studies import SCALE, graded, history, studied, study, with_book
from tests.support.tools import ROOT
from xl_ldp.study.grades.order import order_grades

with (ROOT / "tests/estimation/published/risk_weights.csv").open() as table:
    WEIGHTS = {
        (float(row["lgd"]), float(row["pd"])): float(row["recomputed"]) / 100
        for row in csv.DictReader(table)
    }
BOOK = {"A": (300, 6e9), "BBB": (350, 3e9), "BB": (130, 8e8), "B": (20, 2e8)}
ASSIGNED = {"A": 0.0003, "BBB": 0.0025, "BB": 0.01, "B": 0.03}
BANKS = with_book(graded(SCALE), BOOK)


@pytest.fixture(scope="module")
def banks():
    return studied(BANKS, assigned={"test": ASSIGNED})


def test_rwa_at_the_assigned_pds_are_those_of_basels_table(banks):
    """The floor raises A from 3 to 5 bps."""
    at = {"A": 0.05, "BBB": 0.25, "BB": 1, "B": 3}
    by_hand = {name: BOOK[name][1] * WEIGHTS[0.45, pd] for name, pd in at.items()}
    assert {g.name: g.rwa_assigned for g in banks.grades} == pytest.approx(by_hand, rel=3e-6)
    assert banks.book.rwa_assigned == pytest.approx(sum(by_hand.values()), rel=3e-6)
    assert (banks.book.obligors, banks.book.exposure) == (800, 1e10)


def test_rwa_at_the_new_pds_and_the_mix_are_sums_over_the_book(banks):
    def total(key):
        pds = {grade.name: max(getattr(grade, key), 0.0005) for grade in banks.grades}
        return sum(BOOK[name][1] * ldp.risk_weight(pd) for name, pd in pds.items())

    assert banks.book.rwa_final == pytest.approx(total("final_pd"))
    assert banks.book.rwa_best_estimate == pytest.approx(total("best_estimate"))
    mix = sum(BOOK[grade.name][0] * grade.final_pd for grade in banks.grades) / 800
    assert banks.calibration.latest_mix == pytest.approx(mix)


def test_a_grade_that_only_the_book_holds_continues_the_curve(banks):
    *_, worst_held, new = banks.grades
    assert (new.name, new.obligor_years, new.book_obligors) == ("B", 0, 20)
    assert new.final_pd > 2 * worst_held.final_pd


def test_the_three_facts(banks):
    today, past = [300.5, 350.5, 130.5, 20.5], [2400.5, 1800.5, 600.5, 0.5]
    pairs = [(b / 802, h / 4802) for b, h in zip(today, past, strict=True)]
    assert banks.book.stability == pytest.approx(sum((b - h) * math.log(b / h) for b, h in pairs))
    assert (banks.book.largest_grade, banks.book.largest_share) == ("BBB", 350 / 800)
    assert banks.accuracy_ratio is None  # 9 defaults

    # Of the pairs of a defaulter and a survivor, those in the right order less those in the wrong.
    two = studied(graded({"A": (100, [1, 1]), "BB": (50, [4, 4])}))
    assert two.accuracy_ratio == pytest.approx((8 * 198 - 2 * 92) / (10 * 290))


@pytest.mark.parametrize(
    ("label", "change"),
    [
        ("As given", {}),
        ("Higher rho", {"rho": 0.24}),
        ("Estimator: upper bound at 75%", {"estimator": "bound"}),
    ],
)
def test_a_sensitivity_is_the_study_with_that_change(banks, label, change):
    other = studied(BANKS, assigned={"test": ASSIGNED}, **change) if change else banks
    (case,) = (case for case in banks.evidence.sensitivity if case.label == label)
    wanted = other.calibration.final_pd, other.book.rwa_final
    assert (case.final_pd, case.rwa) == pytest.approx(wanted, rel=1e-9)


def test_the_total_names_what_it_leaves_out():
    n, k = [100] * 3, [0, 1, 0]
    results = study(
        [
            with_book(history(n, k, "one"), {"": (90, 1000.0)}),
            with_book(history(n, k, "two"), {"": (50, 3000.0)}),
            history(n, k, "bare"),
        ],
        assigned={"one": 0.01, "two": 0.005},
        portfolios={"two": {"lgd": 0.4}},
    )
    by_hand = 1000 * WEIGHTS[0.45, 1] + 3000 * WEIGHTS[0.4, 0.5]
    assert results.total.rwa_assigned == pytest.approx(by_hand, rel=3e-6)
    assert results.outside_total == ("bare",)
    bare = results.portfolios[2]
    assert (bare.book.date, bare.book.obligors, bare.book.rwa_final) == ("2008", 100, None)
    assert bare.book.risk_weight_final == ldp.risk_weight(bare.calibration.final_pd)


@pytest.mark.parametrize(
    ("names", "new", "wanted"),
    [
        ("AA BBB", "A", "AA A BBB"),
        ("R1 R2 R10", "R3", "R1 R2 R3 R10"),
        ("9 8 6", "7", "9 8 7 6"),
        ("Strong Satisfactory", "Weak", "Strong Satisfactory Weak"),
    ],
)
def test_a_grade_of_the_book_is_placed_by_its_label(names, new, wanted):
    counts = replace(graded({name: (10, [0]) for name in names.split()}), ordered=True)
    order = order_grades(with_book(counts, {new: (1, None)}))
    assert [grade.name for grade in order.rated] == wanted.split()


def test_a_grade_without_a_place_takes_the_worst_pd_and_moves_no_other():
    result = studied(with_book(graded(SCALE), {"A": (9, None), "Watch": (1, None)}))
    pds = [grade.final_pd for grade in studied(graded(SCALE)).grades]
    assert [grade.final_pd for grade in result.grades] == [*pds, pds[-1]]
    assert "book_grade_unplaced" in codes(result, "review")


def test_grades_on_their_own_have_their_part_of_the_book():
    counts = graded({"A": (50, [0, 0]), "BB": (50, [0, 1])})
    book = {"BB": (40, 700.0), "B": (5, 100.0)}
    emptied, held = study(with_book(counts, book), by_grade=True).portfolios
    assert (emptied.book, held.book.exposure) == (None, 700)
    assert "book_grade_left_out" in codes(held)
