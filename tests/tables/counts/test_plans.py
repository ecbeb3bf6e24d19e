"""What each entry of a plan does to counts, and what a plan cannot put."""

# ruff: noqa: E501
import pytest

from tests.support.tables import read_sheets, sheets_of, summary
from xl_ldp import InputError
from xl_ldp.tables.account import Question
from xl_ldp.tables.plan.parsing import plan_from_mapping

WIDE = "grade,2019 obligors,2019 defaults,2020 obligors,2020 defaults,2021 obligors,2021 defaults|A,100,0,110,1,120,0"
MATRICES = "Obligors,2019,2020|A,100,110|B,200,210||Defaults,2019,2020|A,0,0|B,1,2"
FREQUENCIES = "year,default flag,count|2019,{},99|2019,{},1|2020,{},108|2020,{},2"


def read(text, **plan):
    return read_sheets(sheets_of(text), "file", plan_from_mapping(plan)).histories


def codes(histories):
    return {finding.code for history in histories for finding in history.findings}


OBEYED = [
    (WIDE, {"columns": {"obligors": ["2019 obligors", "2020 obligors"], "defaults": ["2019 defaults", "2020 defaults"]}}, "100/0 110/1 120/0"),
    (WIDE, {"first_year": 2020}, "110/1 120/0"),
    (MATRICES, {"drop": {"grade": ["B"]}}, "100/0 110/0"),
    (MATRICES, {"keep": {"year": ["2020"]}}, "320/2"),
    (MATRICES, {"rename": {"B": "A"}}, "300/1 320/2"),
    ("2019,2020,2021,2022|400,410,420,430|1,2,0,0", {"columns": {"obligors": "row 2"}}, "400/1 410/2 420/0 430/0"),
    ("year,n,k|2019,400,1|2020,n.v.,n.v.|2021,420,0", {"missing": ["n.v."]}, "400/1 0/0 420/0"),
    ("Term,year,n,k|LT,2019,400,1|,2020,410,2|ST,2019,9,0|,2020,8,0", {"keep": {"Term": ["LT"]}}, "400/1 410/2"),
    ("portfolio,segment,year,n,k|X,a,2019,10,0|,,2020,11,1|,b,2019,20,2|Y,a,2019,30,3", {"keep": {"portfolio": ["X"]}}, "10/0 11/1; 20/2"),
    (FREQUENCIES.format(*"PQPQ"), {"default_flags": ["Q"]}, "100/1 110/2"),
    ("Jahr,outcome,Kunden|2019,N,99|2019,Y,1|2020,N,108|2020,Y,2", {"columns": {"outcome": "outcome"}}, "100/1 110/2"),
    (FREQUENCIES.format(*"0101") + "|2021,,120", {}, "100/1 110/2"),
    ("A|year,n,k|2019,100,0||BBB|year,n,k|2019,50,1", {}, "150/1"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "plan", "expected"), OBEYED)
def test_obeyed(text, plan, expected):
    histories = read(text, **plan)
    assert summary(histories) == expected and not codes(histories)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (FREQUENCIES.format(*"PQPQ"), 'default_flags = ["Q"]'),
        (FREQUENCIES.format(*"1010"), 'default_flags = ["0"]'),
        (MATRICES + "||Borrowers,2019,2020|A,7,8|B,9,9", 'columns.obligors = "Obligors"'),
    ],
)
def test_a_question_offers_the_right_entry(text, answer):
    with pytest.raises(Question) as asked:
        read(text)
    assert answer in map(str, asked.value.answers)


def test_both_tables_need_the_same_grades():
    with pytest.raises(InputError, match="Grade C in 2019"):
        read(MATRICES + "|C,1,1")


def test_a_label_with_two_meanings_is_beyond_the_plan():
    text = "portfolio,grade,n,k|X,1,300,0|X,2,200,1|X,3,9,9|Y,1,50,0|Y,2,40,0|Y,3,31,1"
    assert summary(read(text)) == "500/1; 121/1" and codes(read(text)) == {"beyond_the_plan"}
