"""Invented files that need a plan, or once were misread. cases.json holds the right results.

Those are model-labelled. The `first` reading, under no plan or the `given` one, is right, wrong or
asked about, with these `guesses`. What it says matches `names`. Under its `plan` it is right.
"""

import json
import re
import tomllib
from datetime import date
from pathlib import Path

import pytest

from tests.support.tables import guesses_of
from xl_ldp import detect_plan, read_histories, run_study
from xl_ldp.study.grades.order import order_grades
from xl_ldp.tables.account import Question

FOLDER = Path(__file__).parent / "cases"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text("utf-8"))}


def as_in_the_case(histories, case):
    counts = [{"pool_sizes": [*h.pool_sizes], "defaults": [*h.defaults]} for h in histories]
    found = {"portfolios": counts, "grades": [g.name for g in order_grades(histories[0]).rated]}
    return all(found[key] == case[key] for key in found if key in case)


def guesses(histories):
    return [guess for history in histories for guess in guesses_of(history)]


@pytest.mark.parametrize("name", CASES)
def test_the_first_reading_has_its_own_outcome(name):
    case = CASES[name]
    try:
        histories = read_histories(FOLDER / name, plan=case.get("given"))
    except Question as question:
        outcome, codes, said = "asked", None, str(question)
    else:
        outcome = "right" if as_in_the_case(histories, case) else "wrong"
        codes = sorted({f.code for history in histories for f in history.findings if f.is_guess})
        said = " ".join(guesses(histories))
    assert (outcome, codes) == (case["first"], case.get("guesses"))
    if outcome != "right" or "names" in case:
        assert re.search(case["names"], said)
    assert "never" not in case or not re.search(case["never"], said)


@pytest.mark.parametrize("name", [name for name in CASES if "plan" in CASES[name]])
def test_with_its_plan_it_is_right_and_quiet(name):
    histories = read_histories(FOLDER / name, plan=CASES[name]["plan"])
    assert as_in_the_case(histories, CASES[name]), histories
    assert guesses(histories) == []


@pytest.mark.parametrize("name", CASES)
def test_the_written_plan_replays_the_reading(name):
    given = CASES[name].get("plan")
    written = tomllib.loads(detect_plan(FOLDER / name, plan=given).to_toml())
    again = read_histories(FOLDER / name, plan=written)
    assert as_in_the_case(again, CASES[name]), again
    assert guesses(again) == []


@pytest.mark.parametrize("name", CASES)
def test_what_is_read_is_not_judged_again(name, tmp_path):
    plan, report = CASES[name].get("plan"), tmp_path / "report.xlsx"

    def outcome(source, **options):
        results = run_study(source, monte_carlo=False, workers=1, **options)
        return [
            (result.calibration, result.grades, sorted(f.code for f in result.findings))
            for result in results.portfolios
        ]

    of_the_file = outcome(FOLDER / name, plan=plan, workbook=report)
    assert outcome(read_histories(FOLDER / name, plan=plan)) == of_the_file
    assert outcome(report) == of_the_file


def test_end_dates_may_be_excels_day_numbers(tmp_path):
    def day_number(match):
        return str((date.fromisoformat(match[0]) - date(1899, 12, 30)).days)

    name = "validity-intervals.csv"
    text = re.sub(r"\d{4}-\d\d-\d\d", day_number, (FOLDER / name).read_text("utf-8"))
    (tmp_path / name).write_text(text)
    assert as_in_the_case(read_histories(tmp_path / name), CASES[name])
