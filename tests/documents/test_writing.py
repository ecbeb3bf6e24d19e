"""What `pdf` and `proof` refuse, and the files that they leave alone."""

import os
import shutil

import pytest

import xl_ldp as ldp
from tests.support.command import xl_ldp
from tests.support.studies import history, study
from tests.support.tools import ROOT
from tests.support.workbooks import alter
from xl_ldp.documents.writing import write_pdf, write_proof
from xl_ldp.workbook.names import read_names

either = pytest.mark.parametrize("write", [write_pdf, write_proof])


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "report.xlsx"
    study(history([90] * 3, [0, 1, 0]), workbook=path)
    return path


@pytest.fixture
def report(saved, tmp_path):
    return shutil.copy(saved, tmp_path / "report.xlsx")


def overtype(report, table, heading, number):
    """The first row of the table, under this heading."""
    named = read_names(report.read_bytes(), [table])[table]
    cell = named.place.address(1, named.grid[0].index(heading))
    alter(report, f"{named.place.sheet}!{cell}", number)
    return cell


def assert_refused(write, report, cause):
    with pytest.raises(ldp.InputError, match=cause):
        write(report)
    assert [*report.parent.iterdir()] == [report]


@either
def test_a_workbook_without_results_is_refused(write, tmp_path):
    template = shutil.copy(ROOT / "workbook" / "template.xlsx", tmp_path / "template.xlsx")
    assert_refused(write, template, "holds no results")


@either
def test_results_that_are_out_of_date_are_refused(write, report):
    cell = overtype(report, "ldp_histories", "Obligors", 91)
    assert_refused(write, report, f"out of date.*{cell} is 91")


@either
def test_an_overtyped_figure_is_refused(write, report):
    cell = overtype(report, "ldp_summary_table", "Final PD (bps)", 7.5)
    assert_refused(write, report, f"overtyped.*{cell} is 7.5")


@either
def test_format_1_is_refused_for_having_no_final_pd(write, tmp_path):
    old = shutil.copy(ROOT / "tests/workbook/saved/format-1.xlsx", tmp_path / "old.xlsx")
    assert_refused(write, old, "format 1, which holds no final PD")


@either
def test_a_file_is_replaced_only_by_force(write, report):
    path = write(report).path
    path.write_bytes(b"signed")
    with pytest.raises(ldp.InputError, match="--force"):
        write(report)
    assert path.read_bytes() == b"signed"
    write(report, force=True)
    assert path.read_bytes().startswith((b"%PDF", b"PK"))


@either
def test_the_report_is_never_replaced(write, report):
    before = report.read_bytes()
    with pytest.raises(ldp.InputError, match="never overwritten"):
        write(report, report, force=True)
    assert report.read_bytes() == before


@either
def test_a_full_disk_leaves_no_half_written_file(write, report, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(write, report, "cannot be written: No space left")


def test_a_proof_is_of_one_portfolio_that_did_not_fail(tmp_path):
    rows = "Banks,2001,90,1", "Funds,2001,80,0", "Broken,2001,5,6"
    (tmp_path / "data.csv").write_text("\n".join(["portfolio,year,obligors,defaults", *rows]))
    report = tmp_path / "report.xlsx"
    _, funds, _ = study(tmp_path / "data.csv", workbook=report).portfolios
    for name, cause in (
        (None, "Choose one with --portfolio: the report has 'Banks', 'Funds', 'Broken'"),
        ("Firms", "There is no portfolio 'Firms'"),
        ("Broken", "Broken failed, so it has no final PD to prove. .* is 6"),
    ):
        with pytest.raises(ldp.InputError, match=cause):
            write_proof(report, portfolio=name)
    assert xl_ldp("proof", report, "--portfolio", "Funds", cwd=tmp_path).returncode == 0
    names = read_names((tmp_path / "report-proof.xlsx").read_bytes(), ["ldp_proof_final_pd"])
    assert names["ldp_proof_final_pd"].value() == pytest.approx(funds.calibration.final_pd, 1e-6)


@pytest.mark.parametrize("accepted", [[], [{"code": "short_history", "reason": "It is new"}]])
def test_a_proof_checks_the_rows_of_its_own_portfolio(tmp_path, accepted):
    """The acceptance matches only the Funds, which the study of the Banks alone cannot know."""
    books = [history([90] * 3, [0, 1, 0], "Funds"), history([80] * 9, [0, 1, 0] * 3, "Banks")]
    report = tmp_path / "report.xlsx"
    ldp.run_study(books, workbook=report, runs=4, draws=512, workers=1, accepted=accepted)
    write_proof(report, portfolio="Banks")
    cell = overtype(report, "ldp_summary_table", "Final PD (bps)", 7.5)
    with pytest.raises(ldp.InputError, match=f"overtyped.*{cell} is 7.5"):
        write_proof(report, portfolio="Funds", force=True)
    if not accepted:
        write_proof(report, portfolio="Banks", force=True)
