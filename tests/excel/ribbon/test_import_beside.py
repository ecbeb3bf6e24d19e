"""A master scale and a benchmark, imported or pasted, through the built add-in's VBA."""

import pytest

import xl_ldp as ldp
from tests.support.tools import ROOT
from xl_ldp.workbook.verify import verify_report

BANKS, BENCHMARK = ROOT / "workbook" / "banks.csv", ROOT / "workbook" / "benchmark.csv"
GRADES = ["AAA", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "B"]


def press(excel, button, file=None):
    excel.files += [str(file)] if file else []
    excel.press(button)
    excel.wait()


@pytest.fixture(scope="module")
def expected():
    scale = [{"grade": grade} for grade in GRADES]
    (result,) = ldp.run_study(BANKS, benchmark=BENCHMARK, scale=scale, monte_carlo=False).portfolios
    return [pytest.approx(1e4 * grade.final_pd) for grade in result.grades]


def final_pds(excel):
    header, *rows = excel.read("ldp_grades")
    return [row[header.index("Final PD (bps)")] for row in rows]


def test_each_is_imported_into_a_new_workbook_with_all_else_kept(excel, tmp_path, expected):
    (scale := tmp_path / "scale.csv").write_text("\n".join(["Grade", *GRADES]))
    press(excel, "ldpImport", BANKS)
    first = excel.book
    excel.put("ldp_source", "Our warehouse")
    press(excel, "ldpScale", scale)
    assert excel.book.active_sheet.name == "Scale" and excel.read("Scale!B6", first) is None
    press(excel, "ldpBenchmark", BENCHMARK)
    assert "Invented agency: 25 years" in excel.messages[-1]
    press(excel, "ldpEstimate")
    assert final_pds(excel) == expected and excel.read("ldp_source") == "Our warehouse"
    press(excel, "ldpReport", tmp_path / "report.xlsx")
    assert not verify_report(tmp_path / "report.xlsx").differences


def test_both_can_be_pasted(excel, expected):
    press(excel, "ldpImport", BANKS)
    rows = [line.split(",") for line in BENCHMARK.read_text().splitlines()[1:]]
    excel.put(
        "Benchmark data!B6", [[g, float(year), float(n), float(k)] for _, year, g, n, k in rows]
    )
    excel.put("Scale!B6", [[grade] for grade in GRADES])
    press(excel, "ldpEstimate")
    assert final_pds(excel) == expected


@pytest.mark.parametrize(
    ("button", "cause"), [("ldpScale", "'A' twice"), ("ldpBenchmark", "fault is in the benchmark")]
)
def test_a_bad_file_is_refused_and_no_workbook_opens(excel, tmp_path, button, cause):
    (file := tmp_path / "bad.csv").write_text("Grade\nA\nA\n")
    press(excel, "ldpEmpty")
    book = excel.book
    press(excel, button, file)
    assert cause in excel.messages[-1] and excel.book is book
