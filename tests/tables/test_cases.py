"""Invented files of counts that are easily misread. cases.json holds model-labelled results.

Each case is held to its own `outcome` (right, guess, question or refusal) and to its `codes`.
"""

import json
import tomllib
from pathlib import Path

import pytest

from tests.support.tables import assert_reads_back
from xl_ldp import InputError, detect_plan, read_histories
from xl_ldp.study.grades.order import order_grades
from xl_ldp.tables.account import Question

FOLDER = Path(__file__).parent / "cases"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text("utf-8"))}


def named(*outcomes):
    return [name for name, case in CASES.items() if case["outcome"] in outcomes]


def assert_right(histories, case):
    found = [{"pool_sizes": [*h.pool_sizes], "defaults": [*h.defaults]} for h in histories]
    assert found == case["portfolios"]
    if "grades" in case:
        assert [grade.name for grade in order_grades(histories[0]).rated] == case["grades"]


def is_guessed(histories):
    return any(finding.is_guess for history in histories for finding in history.findings)


@pytest.mark.parametrize("name", named("right", "guess"))
def test_read(name):
    case, histories = CASES[name], read_histories(FOLDER / name)
    assert sorted({f.code for h in histories for f in h.findings}) == case.get("codes", [])
    assert is_guessed(histories) == (case["outcome"] == "guess")
    if not case.get("is_wrong_unaided"):
        assert_right(histories, case)
    assert_reads_back(histories)
    again = read_histories(FOLDER / name, plan=tomllib.loads(detect_plan(FOLDER / name).to_toml()))
    assert [h.counts for h in again] == [h.counts for h in histories] and not is_guessed(again)


@pytest.mark.parametrize("name", named("question", "refusal"))
def test_not_read(name):
    with pytest.raises(InputError, match=CASES[name].get("says")) as error:
        read_histories(FOLDER / name)
    assert isinstance(error.value, Question) == (CASES[name]["outcome"] == "question")


@pytest.mark.parametrize("name", [name for name in CASES if "plan" in CASES[name]])
def test_under_its_plan(name):
    histories = read_histories(FOLDER / name, plan=CASES[name]["plan"])
    assert_right(histories, CASES[name])
    assert not is_guessed(histories)


def test_counts_are_not_taken_for_records(tmp_path):
    (tmp_path / "cr9.csv").write_text(
        "Catégorie d'expositions;Fourchette de PD;Nombre de débiteurs à la fin de l'année "
        "précédente;Dont nombre de débiteurs ayant fait défaut au cours de l'année\n"
        "Établissements;0,00 à < 0,15;500;1\n;0,00 à < 0,10;400;0\n;0,15 à < 0,25;200;0",
        "utf-8",
    )
    assert read_histories(tmp_path / "cr9.csv")[0].pool_sizes == (700,)
