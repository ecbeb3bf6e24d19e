"""An acceptance covers the findings and the figures that it was given for."""

import shutil

import pytest

from tests.support import printed
from tests.support.reading_sheet import Book
from tests.support.reviews import codes, report, text_of
from tests.support.studies import history, studied, study
from tests.workbook.renew import SAVED
from xl_ldp.documents.writing import write_pdf
from xl_ldp.study.acceptances import Acceptance, figures_in, own_scope
from xl_ldp.tables.findings import Finding
from xl_ldp.workbook.loading import open_workbook
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

CODE, REASON = "assigned_below_final", "The gap is under 2 bps"
FINDINGS, YOUR_REASON = "ldp_findings_table", "Your reason for accepting it"
BANKS = history([250] * 15, [0] * 12 + [1, 0, 0], "Banks")  # its final PD is 13.89 bps
BESIDE = {"portfolio": "Banks", "subject": "(whole portfolio)"}


@pytest.fixture(scope="module", params=[{}, BESIDE], ids=["for all", "beside it"])
def accepted(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("accepted") / "a.xlsx"
    reasons = [{"code": CODE, "reason": REASON, **request.param}]
    return report(path, BANKS, assigned={"Banks": 0.0012}, accepted=reasons)


def test_a_finding_whose_figures_have_moved_is_open_again(accepted, tmp_path):
    moved = tmp_path / "b.xlsx"
    result = studied(accepted, rho=0.5, workbook=moved)
    assert codes(result, "review") >= {CODE} and not result.accepted_findings
    assert REASON in text_of(result, CODE) and "13.89" in text_of(result, CODE)
    assert "Verdict review" in printed.text(write_pdf(moved).path)
    assert verify_report(moved).differences == [] and studied(moved).findings == result.findings
    assert studied(moved, rho=0.18).verdict == "pass"

    book = Book(moved)
    book.put(FINDINGS, REASON, "The gap is covered elsewhere", YOUR_REASON)
    assert [f.code for f in studied(book.save()).accepted_findings] == [CODE]


def test_small_steps_do_not_add_up_unseen(accepted, tmp_path):
    step = studied(accepted, rho=0.19, workbook=tmp_path / "b.xlsx")
    further = studied(tmp_path / "b.xlsx", rho=0.203)
    assert further.calibration.final_pd < 1.1 * step.calibration.final_pd
    assert (step.verdict, further.verdict) == ("pass", "review")


def test_the_bonds_outlast_a_workbook_without_results(accepted, tmp_path):
    (bare := tmp_path / "b.xlsx").write_bytes(workbook_bytes(open_workbook(accepted)))
    assert (studied(bare).verdict, studied(bare, rho=0.5).verdict) == ("pass", "review")


@pytest.mark.parametrize("scope", [{}, BESIDE])
def test_a_finding_that_appears_later_is_not_covered(tmp_path, scope):
    reasons = [{"code": CODE, "reason": REASON, **scope}]
    path = report(tmp_path / "a.xlsx", BANKS, assigned={"Banks": 0.0014}, accepted=reasons)
    assert "acceptance_unused" in codes(studied(path), "remark")
    later = studied(path, assigned={"Banks": 0.0012}, workbook=tmp_path / "b.xlsx")
    assert [f.code for f in later.open_findings] == [CODE]
    assert studied(tmp_path / "b.xlsx").findings == later.findings
    assert studied(tmp_path / "b.xlsx", accepted=reasons).verdict == "pass"


def test_those_of_format_3_bind_to_the_stored_results(tmp_path):
    def accepted_in(path):
        return [f.code for f in study(path).portfolios[0].accepted_findings]

    path = shutil.copy(SAVED / "format-3.xlsx", tmp_path / "old.xlsx")
    assert accepted_in(path) == ["short_history"]
    book = Book(path)
    book.add("ldp_histories", "Firms", "AA", 2022, 200, 0)
    assert accepted_in(book.save()) == []


@pytest.mark.parametrize(
    ("now", "covered"),
    [
        ("2003: 1,100 of 9.00 bps", True),
        ("2003: 1,101 of 10.00 bps", False),
        ("2003: 1,000 of 8.99 bps", False),
        ("2004: 1,000 of 10.00 bps", False),
        ("2003, 2004: 1,000 of 10.00 bps", False),
    ],
)
def test_a_figure_may_move_by_a_tenth_and_a_year_not_at_all(now, covered):
    finding = Finding("gap", "review", now)
    bonds = {own_scope(finding, "Banks"): [figures_in("2003: 1,000 of 10.00 bps")]}
    assert Acceptance("gap", "Why", bonds=bonds).covers(finding, "Banks") == covered


def test_a_printed_report_of_format_2_has_codes_of_its_own(tmp_path):
    text = printed.text(write_pdf(SAVED / "format-2.xlsx", tmp_path / "old.pdf").path)
    assert "other_release" in text and "as_stored" in text
