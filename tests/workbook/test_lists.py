"""Entries as a user types them into the template."""

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support.studies import SCALE, graded, history, margin, study
from tests.support.tables import guesses_of
from tests.support.workbooks import cells
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

BATCH = [graded(SCALE, "Banks"), history([90] * 5, [0] * 5, "2024")]


@pytest.fixture
def filled(tmp_path):
    def fill(**sheets):
        path = tmp_path / "filled.xlsx"
        path.write_bytes(workbook_bytes(Inputs.from_histories(BATCH)))
        book = openpyxl.load_workbook(path)
        for title, rows in sheets.items():
            for row, values in enumerate(rows, start=6):
                for column, value in enumerate(values, start=1):
                    cell = book[title.replace("_", " ")].cell(row, column, value)
                    cell.data_type = "s" if isinstance(value, str) else cell.data_type
        book.save(path)
        return path

    return fill


def test_the_template_and_python_give_the_same_results(filled, tmp_path):
    path = filled(
        Portfolios=[[], [2024, "Sovereign", "24%", None, None, "bound", 0.9, None, 3]],
        Margins=[["Banks", "a", None, "10%", "=1+1"], [" Banks ", "Adjustment", "-2", None, 7]],
        Scale=[["Banks", "BB", 150], ["2024", None, 6]],
    )
    own = {"exposure_class": "sovereign", "rho": 0.24, "estimator": "bound", "level": 0.9}
    wanted = study(
        BATCH,
        portfolios={"2024": own | {"floor": 0.0003}},
        margins=[
            margin("A", 0.1, "Banks", relative=True, reason="=1+1"),
            margin("adjustment", -0.0002, "Banks", reason="7"),
        ],
        assigned={"Banks": {"BB": 0.015}, "2024": 0.0006},
    )
    assert study(path, workbook=tmp_path / "out.xlsx") == wanted
    assert ldp.read_histories(path)[1].assigned_pd == 0.0006
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    reasons = [c for sheet in book for row in sheet for c in row if c.value == "=1+1"]
    assert {(c.parent.title, c.data_type) for c in reasons} == {
        (title, "s") for title in ("Margins", "Calibration", "Record")
    }
    record = [row[:9] for row in book["Workings"].values if row[0] == "2024"]
    assert record == [("2024", "sovereign", 0.24, 0.6, "given", "bound", 0.9, 0.1, 3)]
    assert verify_report(tmp_path / "out.xlsx").differences == []


def test_pythons_entries_beat_the_templates_and_margins_are_added(filled):
    path = filled(
        Portfolios=[["Banks", None, 0.24, 0.3]],
        Margins=[["Banks", "A", 1, None, "Why"]],
        Scale=[["Banks", "BB", 150], ["Banks", "A", 4]],
    )
    more = {"portfolios": {"Banks": {"rho": 0.12}}, "assigned": {"Banks": {"BB": 0.02}}}
    banks = study(path, margins=[margin("A", 0.0002, "Banks")], **more).portfolios[0]
    assert (banks.settings.rho, banks.settings.theta) == (0.12, 0.3)
    assert banks.calibration.margin_a == pytest.approx(0.0003)
    assert [grade.assigned_pd for grade in banks.grades] == [0.0004, None, 0.02]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Portfolios": [["Banks"], ["Banks"]]}, "settings, in Portfolios!A6 and Portfolios!A7"),
        ({"Portfolios": [["Banks", *[None] * 7, 0.0005]]}, "(Portfolios!I6) is 0.0005. Give basis"),
        ({"Margins": [["Banks", "A", 2, 0.1, "Why"]]}, "two sizes"),
        ({"Margins": [["Banks", "A", "10%", None, "Why"]]}, "(Margins!C6) is 10%. Give basis"),
        ({"Scale": [["Banks", "A", 0.0006]]}, "(Scale!C6) is 0.0006. Give basis"),
        ({"Scale": [["Banks", "A"]]}, "(Scale!C6) is blank"),
        ({"Scale": [["Banks", "A", 5]] * 2}, "Scale!C6 and Scale!C7"),
    ],
)
def test_a_bad_row_names_its_cell_and_leaves_no_final_pd(filled, tmp_path, sheets, words):
    banks, other = study(filled(**sheets), workbook=tmp_path / "out.xlsx").portfolios
    found = cells(tmp_path / "out.xlsx")
    assert words in banks.error and banks.error.startswith(found["Summary!I11"])
    assert (found.get("Summary!B11"), found["Summary!C11"], other.verdict) == (None, "fail", "pass")


@pytest.mark.parametrize(("confirmed", "verdict"), [(None, "review"), ("Yes", "pass")])
def test_a_guess_needs_review_until_it_is_confirmed(filled, tmp_path, confirmed, verdict):
    path = filled(Reading=[["Banks", "guess", "Took 'Names'.", confirmed], [None, "note", "Fine."]])
    banks, other = study(path, workbook=tmp_path / "out.xlsx").portfolios
    assert (banks.verdict, other.verdict) == (verdict, "pass")
    found = cells(tmp_path / "out.xlsx")
    assert "Took 'Names'." in found["Findings!C6"]
    assert f"{int(bool(confirmed))} of 1 guesses confirmed" in found.values()


def test_a_guess_about_typed_counts_gets_a_row_to_confirm(filled, tmp_path):
    typed = [["Banks", "Other", 2015, 7, 0]]
    path, report = filled(Inputs=typed), tmp_path / "report.xlsx"
    reason = ldp.run_study(path, monte_carlo=False, workbook=report).portfolios[0].reasons[0]
    assert "'Other'" in reason and cells(report)["Reading!C6"] in reason
    pasted = filled(Inputs=typed, Reading=[[None, None, reason, "yes"]])
    assert not guesses_of(ldp.read_histories(pasted)[0])
