"""Graded reports that xl-ldp 1.2.0 wrote, whose PDs by grade follow rules that no longer hold.

Thin has two grades of four obligor-years each. The others have no default, or the shapes
`assigned` and `most_prudent`. The second report is a review of the first, with one more year.
"""

import re
import shutil

import pytest

import xl_ldp as ldp
from tests.support import printed
from tests.support.reviews import codes, text_of
from tests.support.studies import study
from tests.support.workbooks import alter, cells
from tests.workbook.renew import SAVED
from xl_ldp.documents.writing import write_pdf
from xl_ldp.tables.history import Grade
from xl_ldp.workbook.verify import verify_report

NEXT = ldp.History(
    "Prudent",
    (2013,),
    (800,),
    (1,),
    (Grade("A", (400,), (0,)), Grade("BBB", (300,), (0,)), Grade("BB", (100,), (1,))),
)
either = pytest.mark.parametrize("last", ["grades", "review"], indirect=True)


@pytest.fixture
def last(request, tmp_path):
    name = getattr(request, "param", "grades")
    return shutil.copy(SAVED / f"format-3-{name}.xlsx", tmp_path / "last.xlsx")


def stored_pds(path):
    """Each grade's cell and final PD in bps, from the columns A to C of format 3."""
    found = cells(path)
    return {
        (found[address.replace("!C", "!A")], found[address.replace("!C", "!B")]): (address, pd)
        for address, pd in found.items()
        if address.startswith("Grades!C") and not isinstance(pd, str)
    }


@either
def test_it_verifies_and_names_just_the_grades_that_differ_today(last):
    outcome, stored = verify_report(last), stored_pds(last)
    today = {
        (result.history.name, grade.name): 1e4 * grade.final_pd
        for result in study(last).portfolios
        for grade in result.grades
    }
    moved = {key for key, (_, pd) in stored.items() if abs(today[key] / pd - 1) > 0.1}
    assert {("Thin", "BB+"), ("No default", "3")} <= moved and ("Assigned", "BB") not in moved
    said = {
        (line.partition(":")[0], grade)
        for line in outcome.note.splitlines()
        for grade in re.findall(r"grade (\S+) had", line)
    }
    assert outcome.differences == [] and said == moved


def test_it_prints_its_own_pds_and_says_on_the_first_page_where_they_differ(last):
    first, thin, *others = printed.pages(write_pdf(last).path)
    assert "differs by over 10% in 'Thin' and 'No default'." in first
    assert "grade BB+ had 1,138" in thin
    text = " ".join([thin, *others])
    assert all(f" {grade} {pd:,.2f} " in text for (_, grade), (_, pd) in stored_pds(last).items())


@either
def test_a_review_takes_its_pds_as_last_years_and_says_where_they_differ(last, tmp_path):
    results = study(NEXT, previous=last, workbook=tmp_path / "new.xlsx").portfolios
    stored = {key: pd for key, (_, pd) in stored_pds(last).items()}
    taken = {
        (result.history.name, name): 1e4 * previous
        for result in results
        for name, previous, _ in result.review.grades
    }
    assert taken == pytest.approx(stored)
    told = {r.history.name: r for r in results if "grade_pds_changed" in codes(r, "remark")}
    assert told.keys() == {"Thin", "No default"}
    assert text_of(told["Thin"], "grade_pds_changed") in verify_report(last).note
    assert verify_report(tmp_path / "new.xlsx").differences == []


@pytest.mark.parametrize("grade", [("Thin", "BB+"), ("No default", "2"), ("Prudent", "A")])
def test_a_forged_grade_pd_fails(last, grade):
    address, pd = stored_pds(last)[grade]
    alter(last, address, 0.99 * pd)
    (difference,) = verify_report(last).differences
    assert difference.startswith(f"{address} is ")
    with pytest.raises(ldp.InputError, match="overtyped"):
        write_pdf(last)
    with pytest.raises(ldp.InputError, match=f"overtyped.*of {grade[0]}"):
        study(NEXT, previous=last)
