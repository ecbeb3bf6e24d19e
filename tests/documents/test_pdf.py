"""The printed report, read back and held against the JSON and the workbook."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pypdf
import pytest

from tests.support import printed
from tests.support.command import xl_ldp
from tests.support.printed import bps
from tests.support.studies import SCALE, graded, history, margin, study
from tests.support.tools import ROOT
from xl_ldp.documents.writing import write_pdf
from xl_ldp.tables.history import Book, Grade, History, Holding
from xl_ldp.workbook.saved.report import read_report

GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
MARKUP = "<b>Банки & Łódź"
LONG_NAME = "Specialised lending: " + ", ".join(f"project finance {n}" for n in range(9))
LONG_REASON = " ".join(f"Word{n:04}" for n in range(2000))
pytestmark = pytest.mark.xdist_group("pdf")


def pdf_of(folder, source, **options):
    results = study(source, workbook=folder / "report.xlsx", **options)
    return write_pdf(folder / "report.xlsx").path, results


@pytest.fixture(scope="module")
def seven_grades(tmp_path_factory):
    """The PDF and the JSON of 26 years, both by the command line."""
    folder, random = tmp_path_factory.mktemp("seven"), np.random.default_rng(1)
    lines = ["grade,year,obligors,defaults,assigned PD"]
    for rank, grade in enumerate(GRADES):
        pd = 0.00005 * 3**rank
        for year in range(2000, 2026):
            pool = random.integers(80, 200)
            lines.append(f"{grade},{year},{pool},{random.binomial(pool, pd)},{2 * pd:.6f}")
    (folder / "Firms.csv").write_text("\n".join(lines))
    options = "--json", "--runs", 2, "--draws", 512, "--workers", 1
    (portfolio,) = json.loads(xl_ldp("run", "Firms.csv", *options, cwd=folder).stdout)["portfolios"]
    done = xl_ldp("pdf", "Firms-results.xlsx", cwd=folder)
    assert done.returncode == 0 and "Wrote Firms-results.pdf" in done.stderr
    return folder / "Firms-results.pdf", portfolio


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    lines = ["portfolio,year,obligors,defaults"]
    for name, defaults in ((MARKUP, 1), (LONG_NAME, 0), ("Broken", 95)):
        lines += [f'"{name}",{year},90,{defaults * (year % 2)}' for year in range(2005, 2011)]
    (folder / "data.csv").write_text("\n".join(lines), "utf-8")
    margins = [
        margin("adjustment", -0.0002, MARKUP, reason="<i>One &amp; two"),
        margin("A", 0.1, MARKUP, relative=True, reason=LONG_REASON),
        margin("B", 0.0003, MARKUP, reason="x" * 400),
    ]
    return pdf_of(folder, folder / "data.csv", margins=margins)


@pytest.fixture(scope="module")
def four(tmp_path_factory):
    """The first portfolio's assigned PDs are far too low."""
    random, years = np.random.default_rng(3), tuple(range(2005, 2025))
    histories = []
    for name, factor in {"Banks": 0.1, "States": 1, "Firms": 2, "Insurers": 3}.items():
        grades = []
        for rank in range(18):
            pd, n = 0.00008 * 1.45**rank, random.integers(5, 40, len(years))
            k = random.binomial(n, pd)
            grades.append(Grade(f"G{rank + 1}", tuple(n.tolist()), tuple(k.tolist()), factor * pd))
        n, k = (np.sum([getattr(g, key) for g in grades], 0) for key in ("pool_sizes", "defaults"))
        book = Book("2024-12-31", tuple(Holding(grade.name, 20, 3e8) for grade in grades))
        counts = tuple(n.tolist()), tuple(k.tolist())
        histories.append(History(name, years, *counts, tuple(grades), book=book))
    reason = {
        "portfolio": "States",
        "code": "assigned_below_final",
        "reason": "Recalibrated in May",
    }
    return pdf_of(tmp_path_factory.mktemp("four"), histories, accepted=[reason])


def test_the_first_of_at_most_five_pages_is_the_one_to_decide_on(seven_grades):
    path, portfolio = seven_grades
    first, *others = printed.pages(path)
    assert len(others) < 5
    assert f"Final PD {bps(portfolio['calibration']['final_pd'])} bps" in first
    assert f"Verdict {portfolio['verdict']}" in first
    assert [grade["name"] for grade in portfolio["grades"]] == [*GRADES]
    for grade in portfolio["grades"]:
        pds = f"{bps(grade['final_pd'])} {bps(grade['assigned_pd'])}"
        today = f"{grade['book_obligors']} {grade['risk_weight']:.1%}"
        row = f" {grade['name']} {pds} {grade['scale_grade'] or 'none'} {today}"
        assert row in first.replace("† ", "")
    assert first.count("Signature and date") == 2


def test_its_other_pages_are_those_of_the_json(seven_grades):
    path, portfolio = seven_grades
    text, chain = printed.text(path).replace("† ", ""), portfolio["calibration"]
    assert f"Long-run average {bps(chain['long_run_average'])}" in text
    assert f"estimation error {bps(chain['margin_c'])}" in text
    assert f"Defaults {sum(portfolio['defaults'])} in {sum(portfolio['pool_sizes']):,}" in text
    assert f"Confidence {chain['confidence']:.1%}" in text
    assert f"{bps(chain['latest_mix'])} bps on the latest mix" in text
    assert f"Stability index {portfolio['book']['stability']:.3f}" in text
    for grade in portfolio["grades"]:
        pds = (
            grade["final_pd"],
            grade["best_estimate"],
            grade["before_floor"] - grade["best_estimate"],
        )
        history = f"{grade['obligor_years']:,} {grade['defaults']} {bps(grade['observed_rate'])}"
        assert f" {grade['name']} {' '.join(map(bps, pds))} {history}" in text
    for start in (0, 9, 18):
        keys = "years", "pool_sizes", "defaults"
        years, n, k = (portfolio[key][start : start + 9] for key in keys)
        n, k = (" ".join(f"{count:,}" for count in counts) for counts in (n, k))
        assert f"Year {' '.join(map(str, years))} Obligors {n} Defaults {k}" in text
    for case in portfolio["evidence"]["sensitivity"]:
        pair = f"{case['rho']:.1%} {case['theta']:.1%}"
        assert f"{case['label']} {pair} {bps(case['final_pd'])}" in text
    assert portfolio["findings"]
    assert all(finding["text"] in text for finding in portfolio["findings"])


def test_four_portfolios_of_18_grades_and_20_years_take_at_most_12_pages(four):
    path, _ = four
    assert len(printed.pages(path)) <= 12
    assert min(piece.size for piece in printed.pieces(path)) >= 8


def test_the_first_page_has_the_capital_and_the_findings_without_their_codes(four):
    path, results = four
    first = printed.pages(path)[0]
    for result in results.portfolios:
        book, (whole, *_) = result.book, result.backtests
        pds = f"{bps(result.calibration.final_pd)} {bps(whole.assigned_pd)}"
        capital = f"{book.rwa_final:,.0f} {book.rwa_final / book.rwa_assigned - 1:+.1%}"
        assert f"{result.history.name} {pds} {capital} {result.verdict}" in first
        assert all(finding.statement in first for finding in result.open_findings)
    assert f"Total {sum(result.book.rwa_final for result in results.portfolios):,.0f}" in first
    assert "Accepted" in first and "Reason for accepting it: Recalibrated in May" in first
    assert "_" not in first and first.count("Signature and date") == 2


def test_a_benchmark_has_its_argument_its_mapping_and_its_rates(tmp_path):
    folder = ROOT / "workbook"
    path, results = pdf_of(tmp_path, folder / "banks.csv", benchmark=folder / "benchmark.csv")
    text, result = printed.text(path), results.portfolios[0]
    assert f"To the benchmark {bps(result.calibration.correction)}" in text
    assert "Gamma(3, 3)" in text
    assert f"Final PD without it (bps) {bps(result.benchmark.final_pd_without)}" in text
    for grade in result.benchmark.grades:
        assert f"{grade.name} {grade.benchmark_grade} {bps(grade.pd)}" in text
    assert "Benchmark Average Final PD" in text  # the legend


def test_long_names_of_grades_break_no_figure(tmp_path):
    names = [f"Internal rating class number {n} of the wholesale scale" for n in (1, 2, 3)]
    firms = graded(dict(zip(names, SCALE.values(), strict=True)), "Firms")
    firms = replace(firms, book=Book("2008", tuple(Holding(name, 5, 3e12) for name in names)))
    assigned = {"Firms": dict(zip(names, (0.01, 0.05, 0.2), strict=True))}
    path, results = pdf_of(tmp_path, [firms, history([40], [0])], assigned=assigned)
    drawn = {word for piece in printed.pieces(path) for word in piece.text.split()}
    for grade in results.portfolios[0].grades:
        assert {bps(grade.final_pd), bps(grade.best_estimate), f"{grade.rwa_final:,.0f}"} <= drawn


def test_back_tests_show_the_exceptions_and_count_the_rest(four):
    path, results = four
    text, tests = printed.text(path), results.portfolios[0].backtests
    rejected = [test for test in tests if test.rejected]
    assert rejected and f"Of 19 PDs tested, the defaults reject {len(rejected)}." in text
    for test in rejected:
        counts = f"{test.obligor_years:,} {test.obligor_years * test.assigned_pd:,.2f}"
        assert f"{bps(test.assigned_pd)} {counts} {test.defaults} " in text
    assert "not rejected" not in text


def test_findings_of_one_kind_share_a_row_where_the_first_page_cannot_hold_them(tmp_path):
    histories = [history([90 + n] * 2, [0, 0], f"Fund {n}") for n in range(12)]
    accepted = [
        {"portfolio": h.name, "code": "short_history", "reason": h.name * 50} for h in histories
    ]
    path, _ = pdf_of(tmp_path, histories, accepted=accepted)
    first, *others = printed.pages(path)
    assert "Accepted All There are fewer than five observed years." in first
    assert first.count("Without the cap u") == 1  # though each portfolio has its own figure
    assert "Signature and date" in first
    assert " ".join(others).count("Reason for accepting it: Fund") == 12


def test_the_estimates_are_those_of_the_stored_monte_carlo_runs(seven_grades):
    path, portfolio = seven_grades
    labels = {("neutral_bayes", None): "Neutral Bayesian", ("upper_bound", 0.9): "bound at 90%"}
    for kind, label in labels.items():
        pair = {e["correlations"]: e for e in portfolio["estimates"] if _kind(e) == kind}
        cells = (
            f"{bps(e['exact'])} {bps(e['mc_mean'])} {10_000 * e['mc_sd']:.4f}"
            for e in (pair["given"], pair["estimated"])
        )
        assert f"{label} (bps) {' '.join(cells)}" in printed.text(path)


def _kind(estimate):
    return estimate["quantity"], estimate["gamma"]


def test_each_page_has_the_digest_and_its_number_and_no_picture(seven_grades):
    path, _ = seven_grades
    digest, pages = read_report(path.with_suffix(".xlsx")).digest, printed.pages(path)
    assert len(digest) == 64
    for number, page in enumerate(pages, start=1):
        assert digest in page and f"Page {number} of {len(pages)}" in page
    assert not any(page.images for page in pypdf.PdfReader(path).pages)
    assert all("+NotoSans" in piece.font for piece in printed.pieces(path))  # an embedded subset


def test_the_overview_and_the_bookmarks_lead_to_each_portfolio(batch):
    path, results = batch
    reader, pages = pypdf.PdfReader(path), printed.pages(path)
    chapters = [entry for entry in reader.outline if not isinstance(entry, list)]
    starts = {entry.title: reader.get_destination_page_number(entry) for entry in chapters}
    assert [*starts][1:-2] == [MARKUP, LONG_NAME, "Broken"]
    for result in results.portfolios[:2]:
        name, final_pd = result.history.name, bps(result.calibration.final_pd)
        assert f"{name} Verdict: {result.verdict}" in pages[starts[name]]
        row = rf"{re.escape(name)} {final_pd} \S+% {result.verdict} {starts[name] + 1} "
        assert re.search(row, pages[0])
    assert "Signature and date" in pages[0]


def test_the_parts_of_the_final_pd_include_the_entries(batch):
    path, results = batch
    chain, text = results.portfolios[0].calibration, printed.text(path)
    assert f"Adjustments -2.00 Best estimate {bps(chain.best_estimate)}" in text
    assert f"method {bps(chain.margin_a)} Margin B: business changes 3.00" in text
    assert "Adjustment -2.00 bps -2.00 <i>One &amp; two" in text


def test_a_failed_portfolio_is_shown_with_its_error(batch):
    path, results = batch
    error = results.portfolios[2].error
    assert "95" in error
    assert f"Error Broken {error}" in printed.pages(path)[0]
    assert re.search(r"Broken \S \S fail", printed.pages(path)[0])


def test_long_texts_are_whole_and_stay_on_the_page(batch):
    path, _ = batch
    text = printed.text(path)
    assert re.findall(r"Word\d+", text) == LONG_REASON.split()
    assert sum(map(len, re.findall("xx+", text))) == 400
    lines = [piece for piece in printed.pieces(path) if re.match("Word|xx", piece.text)]
    assert all(50 < line.y < 790 and len(line.text) < 90 for line in lines)


def test_the_reading_of_records_is_printed(tmp_path):
    path, _ = pdf_of(tmp_path, ROOT / "workbook" / "rating-events.csv", month=6)
    last = " ".join(printed.pages(path)[-2:])
    assert re.search("File rating-events.csv SHA-256 [0-9a-f]{64} ", last)
    assert "Rows read 1,062" in last and "month = 6" in last
    assert "Counts edited" not in last


def test_a_report_of_an_earlier_release_keeps_its_stored_verdicts(tmp_path):
    report = shutil.copy(ROOT / "tests" / "workbook" / "saved" / "format-2.xlsx", tmp_path)
    text = printed.text(write_pdf(report).path)
    assert "Took 'Names' for the obligors." in text
    assert re.search(r"The estimate of theta lies on the boundary[^(]*\(as_stored\)", text)
    assert "The verdict and findings are those that xl-ldp 1.1.0 stored." in text
    assert "assigned_below_final" not in text and "Verdict: pass" in text


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        (history([40], [0]), {"floor": 0}, "2008 to 2008, 1 observed"),
        (history([90, 0, 90], [0, 0, 1]), {}, "Not observed"),
        (history([9000] * 5, [0] * 5), {"rho": 0.05}, "Final PD 5.00 bps"),
        (history([20] * 3, [1] * 3), {"margins": [margin("A", 0.99)]}, "Lowered to 100%"),
        (graded(SCALE), {"estimator": "bound", "level": 0.9}, "Estimator upper bound at 90%"),
        (graded(SCALE), {"by_grade": True}, "Final PDs of 3 portfolios"),
        (
            history([90] * 3, [0] * 3),
            {"estimator": "expert", "expert_median": 0.001, "expert_upper": 0.005},
            "under the expert's prior (median",
        ),
    ],
)
def test_unusual_reports_are_printed(tmp_path, source, options, expected):
    assert expected in printed.text(pdf_of(tmp_path, source, **options)[0])
