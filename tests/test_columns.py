"""Questions, answers and the account of a reading, on the command line and in Python."""

import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support.command import xl_ldp
from xl_ldp import History, InputError, read_histories, run_study

RIVALS = "year,obligors,customers,defaults\n2019,400,450,1\n2020,410,460,2\n"
FRAME = pd.DataFrame({"heads": [125] * 8, "defaults": [0] * 7 + [1]}, index=range(2003, 2011))


def test_a_question_and_its_answer(tmp_path):
    (tmp_path / "banks.csv").write_text(RIVALS)
    asked = xl_ldp("run", "banks.csv", cwd=tmp_path)
    assert asked.returncode == 2 and "--column obligors=customers" in asked.stderr
    options = "--column", "obligors=customers", "--no-monte-carlo", "--json"
    done = xl_ldp("run", "banks.csv", *options, cwd=tmp_path)
    assert "obligors = 'customers'" in done.stderr and "910 obligor-years" in done.stderr
    assert not any("customers" in w for w in json.loads(done.stdout)["portfolios"][0]["warnings"])
    kept = openpyxl.load_workbook(tmp_path / "banks-results.xlsx")["Reading"]
    assert any("Passed over the columns 'obligors'." in row for row in kept.values)


@pytest.mark.parametrize(
    ("option", "words"),
    [("obligors", "Name each role once"), ("obligors=firms", "columns are 'year', 'obligors'")],
)
def test_a_wrong_option(tmp_path, option, words):
    (tmp_path / "banks.csv").write_text(RIVALS)
    done = xl_ldp("run", "banks.csv", "--column", option, cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr


def test_a_guess_needs_review_until_its_column_is_named():
    (guessed,) = run_study(FRAME, monte_carlo=False).portfolios
    (named,) = run_study(FRAME, monte_carlo=False, columns={"obligors": "heads"}).portfolios
    assert (guessed.verdict, named.verdict) == ("review", "pass")
    assert "'heads'" in guessed.reasons[0] and named.history.years == tuple(range(2003, 2011))
    assert guessed.calibration.final_pd == named.calibration.final_pd


def test_sources_without_columns_to_name():
    with pytest.raises(InputError, match="is a Series"):
        read_histories(FRAME["heads"])
    with pytest.raises(InputError, match="is a Series"):
        run_study(FRAME["heads"])
    with pytest.raises(InputError, match="no columns to name"):
        run_study(History("A", (2020,), (9,), (0,)), columns={"year": "FY"})
    with pytest.raises(InputError, match="whose columns are known"):
        read_histories(Path(__file__).parents[1] / "workbook/template.xlsx", columns={"year": "FY"})
