"""Invented files, each of a kind that is easily misread. cases.json holds what is right."""

import json
import re
from pathlib import Path

import pytest

from tests.support.tables import assert_reads_back, guesses_of, remarks_of
from xl_ldp import InputError, read_histories
from xl_ldp.tables.account import Question
from xl_ldp.tables.words.ratings import agency_order, is_unrated

FOLDER = Path(__file__).parent / "cases"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text("utf-8"))}
ANSWERS = {"no-and-nb.csv": {"obligors": "no", "defaults": "nb"}}
GUESSES = {  # of the cases whose entry asks for no warning
    "unknown-count-heading.csv": {"reading_column"},
    "pivot-by-default-flag.xlsx": {"reading_column"},
}


def read(name, columns=None):
    return read_histories(FOLDER / name, columns=columns)


@pytest.mark.parametrize("name", [name for name in CASES if "portfolios" in CASES[name]])
def test_read(name):
    case = CASES[name]
    if name in ANSWERS:
        assert case["asking_will_do"]
        with pytest.raises(Question):
            read(name)
    histories = read(name, ANSWERS.get(name))
    found = [{"pool_sizes": [*h.pool_sizes], "defaults": [*h.defaults]} for h in histories]
    assert found == case["portfolios"]
    assert_reads_back(histories)
    if "grades" in case:
        rated = [grade.name for grade in histories[0].grades if not is_unrated(grade.name)]
        assert [rated[i] for i in agency_order(rated) or range(len(rated))] == case["grades"]
    said = " ".join(text for h in histories for text in (*remarks_of(h), *guesses_of(h)))
    if "warns" in case:
        assert re.search(case["warns"], said)
    else:
        assert {f.code for h in histories for f in h.findings if f.is_guess} == GUESSES.get(
            name, set()
        )
    assert not re.search(case.get("never_warns", "^x$"), said)


@pytest.mark.parametrize("name", [name for name in CASES if "refusal" in CASES[name]])
def test_refused(name):
    case = CASES[name]
    if name == "year-end-obligors.csv":  # right after all, if the defaults are the next year's
        assert case["warning_will_do"] and re.search(case["says"], guesses_of(read(name)[0])[0])
    else:
        with pytest.raises(InputError, match=case["says"]):
            read(name)


def test_counts_are_not_taken_for_records(tmp_path):
    (tmp_path / "cr9.csv").write_text(
        "Catégorie d'expositions;Fourchette de PD;Nombre de débiteurs à la fin de l'année "
        "précédente;Dont nombre de débiteurs ayant fait défaut au cours de l'année\n"
        "Établissements;0,00 à < 0,15;500;1\n;0,00 à < 0,10;400;0\n;0,15 à < 0,25;200;0",
        "utf-8",
    )
    assert read_histories(tmp_path / "cr9.csv")[0].pool_sizes == (700,)
