"""Records by each route, and the reconciliation that the workbook keeps of them."""

import hashlib
import json
import zipfile
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

import xl_ldp as ldp
from tests.support.command import xl_ldp
from tests.support.records import table
from tests.support.tables import guesses_of, remarks_of
from tests.support.tools import ROOT
from tests.support.workbooks import inputs_in
from xl_ldp.workbook.verify import verify_report

EVENTS = ROOT / "tests" / "tables" / "records" / "cases" / "rating-events.csv"
EXAMPLE = ROOT / "workbook" / "rating-events.csv"


def totals(histories):
    return [(h.pool_sizes, h.defaults) for h in histories]


def sheet_rows(path):
    return [*openpyxl.load_workbook(path, data_only=True)["Reconciliation"].values]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    data = EVENTS.read_bytes().replace(b"\nc", b"\nSECRET")
    (folder / "events.csv").write_bytes(data)
    done = xl_ldp("run", "events.csv", "--no-monte-carlo", "--json", "-o", "a.xlsx", cwd=folder)
    (folder / "events.csv").unlink()
    return folder / "a.xlsx", done, hashlib.sha256(data).hexdigest()


def test_the_sheet(report):
    path, _, sha256 = report
    rows = sheet_rows(path)
    assert ("events", 2019, 4, 1, 1, 1, 2, 3, "yes") in rows
    facts = {row[0]: row[1] for row in rows}
    assert (facts["File"], facts["SHA-256"], facts["Rows read"]) == ("events.csv", sha256, 14)
    march, *_, december, _ = [row for row in rows if row[0] == "events"][-1][1:6]
    assert (march, december) == pytest.approx(
        (1e4 * (1 / 4 + 1 / 3) / 3, 1e4 * (2 / 4 + 1 / 3) / 2)
    )


def test_no_identifier_leaves_the_bank(report):
    path, done, _ = report
    assert json.loads(done.stdout)["portfolios"][0]["pool_sizes"] == [4, 3]
    with zipfile.ZipFile(path) as package:
        assert not any(b"SECRET" in package.read(part) for part in package.namelist())
    assert "SECRET" not in done.stdout + done.stderr


def test_it_survives_a_new_estimate_and_verifies_without_the_records(report, tmp_path):
    ldp.run_study(report[0], monte_carlo=False, rho=0.1, workbook=tmp_path / "b.xlsx")
    assert sheet_rows(tmp_path / "b.xlsx") == sheet_rows(report[0])
    assert not verify_report(tmp_path / "b.xlsx").differences


def test_edits_show(report, tmp_path):
    book = openpyxl.load_workbook(report[0], data_only=True)
    book["Reconciliation"]["D7"] = 5
    book.save(tmp_path / "edited.xlsx")
    assert "Reconciliation" in verify_report(tmp_path / "edited.xlsx").differences[0]
    assert not remarks_of(ldp.read_histories(tmp_path / "edited.xlsx")[0])
    book["Inputs"]["D6"] = 9
    book.save(tmp_path / "edited.xlsx")
    assert (
        "not those of the records" in remarks_of(ldp.read_histories(tmp_path / "edited.xlsx")[0])[0]
    )


def test_a_grade_that_happens_to_be_the_sum_of_others_stays(tmp_path):
    grades = ["Strong", "Good", "Good", "Watch item", "Watch item", "Watch item"]
    rows = [(i, f"{year}-12-31", g, 0) for year in (2018, 2019, 2020) for i, g in enumerate(grades)]
    (tmp_path / "a.csv").write_text(table("id,date,grade,outcome", rows))
    assert ldp.read_histories(tmp_path / "a.csv")[0].pool_sizes == (6, 6, 6)


def test_the_example_gives_a_final_pd_for_each_grade():
    for result in ldp.run_study(EXAMPLE, monte_carlo=False, workers=1).portfolios:
        pds = [grade.final_pd for grade in result.grades]
        assert len(pds) == 5 and pds == sorted(pds) and not guesses_of(result.history)


def test_flags(tmp_path):
    (tmp_path / "a.csv").write_text(EVENTS.read_text().replace(",D", ",X").replace("date", "w"))
    flags = ["--month=3", "--until=2020-03-31", "--records=events", "--default-grade=X"]
    flags += ["--column=date=w", "--date-order=day-first", "--no-monte-carlo", "--json"]
    (portfolio,) = json.loads(xl_ldp("run", "a.csv", *flags, cwd=tmp_path).stdout)["portfolios"]
    assert (portfolio["pool_sizes"], portfolio["defaults"]) == ([2, 4], [0, 1])


def test_options_for_records_are_not_ignored_elsewhere(report):
    for source in (ROOT / "workbook" / "moodys.csv", report[0]):
        with pytest.raises(ldp.InputError, match="--month is for obligor records"):
            ldp.read_histories(source, month=6)


@pytest.mark.parametrize(
    "dress",
    [
        lambda frame: frame,
        lambda frame: frame.astype("category"),
        lambda frame: frame.convert_dtypes().set_index(["obligor", "date"]),
        lambda frame: frame.assign(date=pd.to_datetime(frame["date"]).dt.tz_localize("CET")),
        lambda frame: frame.assign(date=pd.to_datetime(frame["date"]).dt.to_period("M")),
        lambda frame: frame.assign(obligor=frame["obligor"].str[1].astype(int) + 10**18),
        lambda frame: frame.assign(**{"default date": pd.NaT}).iloc[::-1],
    ],
)
def test_a_data_frame(dress):
    assert totals(ldp.read_histories(dress(pd.read_csv(EVENTS)))) == [((4, 3), (2, 1))]


def test_a_study_of_a_data_frame_can_be_cancelled_while_it_is_read():
    with pytest.raises(ldp.Cancelled):
        ldp.run_study(pd.read_csv(EVENTS).iloc[:1], cancelled=lambda: True)  # too short to read


def write_sheets(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in [["Obligors"], [], ["Client ID", "Snapshot", "Rating", "Outcome"], *rows]:
            sheet.append(row)
    book.save(path)
    return path


def test_sheets_divide_the_years_or_the_portfolios(tmp_path):
    a, b = [1, date(2018, 12, 31), "A", False], ["2", 43465, "B", True]
    c, d = ["1", datetime(2019, 12, 31, 9), "A", 0], [3, "2019-12-31", "B", "N"]
    by_year = write_sheets(tmp_path / "a.xlsx", First=[a, b], Second=[c, d])
    assert totals(ldp.read_histories(by_year)) == [((2, 2), (1, 0))]
    by_book = write_sheets(tmp_path / "b.xlsx", Banks=[a, c], Funds=[b, d])
    assert [(h.name, h.defaults) for h in ldp.read_histories(by_book)] == [
        ("Banks", (0, 0)),
        ("Funds", (1, 0)),
    ]
    with pytest.raises(ldp.InputError, match=r"row 5 of the sheet 'Funds'.*lost digits"):
        inputs_in(write_sheets(tmp_path / "c.xlsx", Banks=[a], Funds=[b, [1.5e19, *d[1:]]]))


def test_other_sheets_and_hidden_rows(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", Data=[["a", 2018, "A", 0], ["b", 2018, "A", 1]])
    book = openpyxl.load_workbook(path)
    book.create_sheet("About").append(["Extract of the rating system", "Version 2", "x", "y"])
    book.save(path)
    assert not guesses_of(ldp.read_histories(path)[0])
    book["Data"].row_dimensions[5].hidden = True
    counts = book.create_sheet("Counts")
    for row in (["Year", "Obligors", "Defaults"], [2018, 400, 1], [2019, 410, 0]):
        counts.append(row)
    book.save(path)
    (history,) = ldp.read_histories(path)
    assert history.pool_sizes == (400, 410) and "records on 'Data'" in guesses_of(history)[0]
    (history,) = ldp.read_histories(path, records="snapshots")
    assert history.pool_sizes == (2,)
    assert "hidden" in guesses_of(history)[0] and "'Counts'" in guesses_of(history)[1]


def test_assigned_pds(tmp_path):
    rows = [("a", 2018, "A", 0, 9), ("a", 2019, "A", 0, 4), ("b", 2019, "A", 0, 6)]
    rows += [("c", 2018, "B", 1, 200), ("c", 2019, "D", 0, 10_000)]
    (tmp_path / "a.csv").write_text(table("id,year,rating,outcome,Assigned PD (bps)", rows))
    (history,) = ldp.read_histories(tmp_path / "a.csv")
    assert [grade.assigned_pd for grade in history.grades] == pytest.approx([0.0005, 0.02])
