"""A plan's errors and limits, and the command that writes one."""

import json
import tomllib
from dataclasses import replace

import pytest

from tests.support.command import xl_ldp
from tests.support.records import codes, counts, read
from tests.support.tools import ROOT
from xl_ldp import InputError, detect_plan, read_histories
from xl_ldp.tables.files import limits
from xl_ldp.workbook.loading import chosen_plan

EVENTS = (ROOT / "tests" / "tables" / "records" / "cases" / "rating-events.csv").read_text()
REGISTER = {"file": "defaults.csv", "obligor": "who", "default_date": "when"}


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data.csv").write_text(EVENTS)
    return tmp_path / "data.csv"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("month = 6\nwithdrawn = [WO]", r"not TOML.*line 2.*withdrawn = \[WO\].*in quotes"),
        ('month = 6\nwithdraw = ["WO"]', "line 2: withdraw.*Did you mean withdrawn"),
        ('\nmonth = "June"', "line 2: month is 'June'. Give a number from 1 to 12"),
        ('[columns]\nrating = "x"', "line 2: columns.rating.*not a role"),
        ('[columns]\ngrade = "Note"', "no column 'Note'.*line 2.*'obligor', 'date' and 'rating'"),
        ('grades = ["A"]\nunrated = ["a"]', "line 2: unrated has 'a', which grades has"),
        ('keep.obligor = ["c1"]', "line 1: keep.obligor names obligors"),
        ('register.file = "x.csv"', "not enough for a register"),
        ("#" * 2**20 + "\n", "over 1 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_plan_names_its_line(data, tmp_path, text, says):
    (tmp_path / "plan.toml").write_text(text)
    with pytest.raises(InputError, match=says):
        read_histories(data, plan=tmp_path / "plan.toml")


def test_a_flag_beats_the_plan():
    assert counts(EVENTS, plan={"month": 3}) == counts(EVENTS, month=3) != counts(EVENTS)
    assert counts(EVENTS, plan={"month": 3}, month=12) == counts(EVENTS)


def test_a_grade_that_the_plan_lacks_is_a_question():
    with pytest.raises(InputError, match=r"lacks 'BB'.*grades = \[\"A\", \"BBB\", \"BB\"\]"):
        read(EVENTS, {"grades": ["A", "BBB"]})


def test_an_until_that_cuts_off_a_year_is_a_finding():
    assert codes(EVENTS, plan={"until": "2019-12-31"}) == {"data_left_out"}
    assert codes(EVENTS, until=2019) == {"data_left_out"}
    assert codes(EVENTS, plan={"until": "2020-12-31"}) == set()


def test_a_register_keeps_to_the_limits_and_a_workbooks_plan_to_the_folder(data, monkeypatch):
    data.with_name("defaults.csv").write_text("who,when\nc1,2020-05-05\n" + "\n" * len(EVENTS))
    plan = chosen_plan({"register": REGISTER})
    assert read_histories(data, plan=replace(plan, confined=True))[0].defaults == (2, 2)
    outside = chosen_plan({"register": REGISTER | {"file": f"../{data.parent.name}/defaults.csv"}})
    assert read_histories(data, plan=outside)[0].defaults == (2, 2)
    with pytest.raises(InputError, match="only a file in the data's own folder"):
        read_histories(data, plan=replace(outside, confined=True))
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", len(EVENTS) + 1)
    with pytest.raises(InputError, match=r"defaults\.csv.*limit"):
        read_histories(data, plan=plan)


def test_labels_and_headings_stay_text_and_no_identifier_is_shown(data):
    odd = 'x"]\nmonth = 3 #\\'
    data.write_text(EVENTS.replace(",BB\n", ',"x""]\nmonth = 3 #\\"\n').replace("rating", "=r.t"))
    text = detect_plan(data, columns={"grade": "=r.t"}).to_toml()
    written = tomllib.loads(text)
    assert written["month"] == 12 and written["columns"]["grade"] == "=r.t"
    assert odd.split() in [grade.split() for grade in written["grades"]]
    assert "c1" not in text


def test_read_shows_the_counts_and_marks_each_guess(data, tmp_path):
    data.write_text(EVENTS.replace("rating", "S&P"))
    done = xl_ldp("read", data, "-o", "plan.toml", cwd=tmp_path)
    assert done.returncode == 0 and "2/4" in done.stdout and "grade = 'S&P'" in done.stdout
    assert "Guess (reading_column)" in done.stdout
    written = (tmp_path / "plan.toml").read_text()
    assert written.index("# Guess: Took 'S&P'") < written.index('columns.grade = "S&P"')
    again = xl_ldp("read", data, "--plan", "plan.toml", "--json", cwd=tmp_path)
    (portfolio,) = json.loads(again.stdout)["portfolios"]
    assert (portfolio["pool_sizes"], portfolio["defaults"]) == ([4, 3], [2, 1])
    assert portfolio["findings"] == []
    refused = xl_ldp("read", data, "-o", "plan.toml", "--month", 3, cwd=tmp_path)
    assert refused.returncode == 2 and (tmp_path / "plan.toml").read_text() == written
    run = xl_ldp("run", data, "--plan", "plan.toml", "--json", "--no-monte-carlo", cwd=tmp_path)
    assert json.loads(run.stdout)["plan"] == tomllib.loads(written)


def test_with_a_question_read_still_writes_the_plan(tmp_path):
    (tmp_path / "a.csv").write_text("year,obligors,customers,defaults\n2019,400,450,1\n2020,4,5,2")
    assert xl_ldp("read", "a.csv", "-o", "plan.toml", cwd=tmp_path).returncode == 2
    plan = tmp_path / "plan.toml"
    plan.write_text(plan.read_text().replace('# columns.obligors = "c', 'columns.obligors = "c'))
    assert read_histories(tmp_path / "a.csv", plan=plan)[0].pool_sizes == (450, 5)


def test_entities_that_reuse_their_numbers_are_not_merged_in_silence():
    rows = [
        f"{entity},{number},{year}-12-31,{'D' if (number, year) == (1, 2021) else 'A'}"
        for entity in ("UK", "DE")
        for number in range(1, 21)
        for year in (2019, 2020, 2021)
    ]
    text = "\n".join(["entity,obligor,date,rating", *rows])
    with pytest.raises(InputError, match=r'together.*columns.obligor = \["entity", "obligor"\]'):
        read(text)
    assert "reading_unused" in codes(text, plan={"columns": {"obligor": "obligor"}})
    (history,) = read(text, {"columns": {"obligor": ["entity", "obligor"]}}).histories
    assert (history.pool_sizes, history.defaults) == ((40, 40), (0, 2))
