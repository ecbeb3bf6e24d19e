"""One portfolio goes from `review` to `pass` by each route, and its sign-off follows its inputs."""

import json
import os

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support import office
from tests.support.command import xl_ldp
from tests.support.reading_sheet import Book
from tests.support.studies import studied
from tests.support.workbooks import alter, cells
from tests.workbook.renew import SAVED
from xl_ldp.excel import folders
from xl_ldp.excel.without_macros.__main__ import main
from xl_ldp.workbook.loading import open_workbook
from xl_ldp.workbook.names import read_names
from xl_ldp.workbook.saved.report import read_report
from xl_ldp.workbook.verify import verify_report

FINDINGS, YOUR_REASON = "ldp_findings_table", "Your reason for accepting it"
REASON = "=2020 was a downturn; <b>see</b> the memo"
FOUND = [("no_downturn", REASON)]
ANSWER = "verdict: pass, with 1 accepted finding"
REVIEWER = "Validation, 3 March"


@pytest.fixture
def data(tmp_path):
    rows = (f"{year},300,{int(year == 2020)}" for year in range(2016, 2024))
    (tmp_path / "banks.csv").write_text("\n".join(["year,obligors,defaults", *rows]))
    return tmp_path / "banks.csv"


@pytest.fixture
def report(data):
    assert studied(data, runs=4, draws=256, workbook=data.with_name("a.xlsx")).verdict == "review"
    return data.with_name("a.xlsx")


def on_the_sheet(rows):
    return [(row[4], row[3]) for row in rows if row[1] in ("open", "accepted", "remark")]


def with_reason(path, reason=REASON):
    book = Book(path)
    book.put(FINDINGS, "no_downturn", reason, YOUR_REASON)
    book.row(FINDINGS, "no_downturn")[YOUR_REASON].data_type = "s"
    return book.save()


def test_in_python(data, tmp_path):
    accepted, path = [{"code": "no_downturn", "reason": REASON}], tmp_path / "b.xlsx"
    result = studied(data, accepted=accepted, workbook=path)
    assert result.verdict == "pass" and [(f.code, f.accepted) for f in result.findings] == FOUND
    assert cells(path)["Summary!A5"].endswith(ANSWER) and verify_report(path).differences == []
    assert studied(path).findings == result.findings


def test_on_the_command_line(data, tmp_path):
    def run(*flags):
        return xl_ldp("run", data, "--no-monte-carlo", *flags, cwd=tmp_path)

    assert "Review (no_downturn)" in run().stdout.splitlines()[-1]
    assert ANSWER in run("--accept", f"no_downturn={REASON}").stdout
    (portfolio,) = json.loads(run("--accept", f"no_downturn={REASON}", "--json").stdout)[
        "portfolios"
    ]
    assert [(f["code"], f["accepted"]) for f in portfolio["findings"]] == FOUND
    refused = run("--accept", "no_downturn")
    assert refused.returncode == 2 and "(--accept CODE=REASON) is blank" in refused.stderr


def test_without_macros(report, monkeypatch):
    opened = []
    monkeypatch.setattr(os, "startfile", opened.append, raising=False)
    monkeypatch.setattr("builtins.input", lambda prompt: "")
    assert main(["estimate", str(with_reason(report))]) == 0
    assert cells(opened[0])["Summary!A5"].endswith(ANSWER)
    assert on_the_sheet(Book(opened[0]).rows(FINDINGS))[:1] == FOUND


@pytest.fixture
def estimate(excel, data):
    def estimate():
        excel.press("ldpEstimate")
        excel.wait()
        return excel.messages[-1]

    excel.files.append(str(data))
    excel.press("ldpImport")
    assert "verdict: review" in estimate()
    return estimate


def test_on_the_ribbon(excel, estimate, tmp_path):
    excel.put("Findings!D6", f"'{REASON}")
    assert "out of date" in excel.read("ldp_status")
    assert ANSWER in estimate() and excel.read("Summary!A5").endswith(ANSWER)
    excel.put("ldp_reviewer", REVIEWER)
    digest = excel.read("ldp_record")[-1][1]
    assert ANSWER in estimate() and excel.read("ldp_reviewer") == REVIEWER
    assert on_the_sheet(excel.read(FINDINGS)) == FOUND
    excel.put("ldp_rho", 0.2)
    assert ANSWER in estimate() and excel.read("ldp_status") == "Results match the inputs."
    assert excel.read("ldp_reviewer") is None
    assert [row[1:] for row in excel.read("ldp_sign_off_table")[1:]] == [[REVIEWER, digest]]
    excel.files.append(str(tmp_path / "saved.xlsx"))
    excel.press("ldpReport")
    assert verify_report(tmp_path / "saved.xlsx").differences == []


def test_a_reason_that_is_typed_during_a_run_is_not_overwritten(excel, estimate):
    book = excel.book
    excel.press("ldpEstimate")
    excel.put("Findings!D6", "Typed meanwhile")
    excel.wait()
    assert excel.read("Findings!D6", book) == "Typed meanwhile"
    assert "typed during the run" in excel.messages[-1] and any(folders.rescue_folder().iterdir())


def test_the_digest_covers_a_reason(report, tmp_path):
    before = read_report(report).digest
    (difference,) = verify_report(with_reason(report)).differences
    assert difference.startswith("Findings!D6 is ")
    studied(report, workbook=tmp_path / "b.xlsx")
    assert read_report(tmp_path / "b.xlsx").digest != before


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ([None, None, None, None, "gap"], r"gap \(Findings!D7\) is blank"),
        ([None, None, None, "Why", "gup"], "code in Findings!E7 is 'gup'"),
        ([None, None, None, "Why", "engines_disagree"], "Findings!D7 .* cannot be accepted"),
    ],
)
def test_a_bad_row_names_its_cell(report, row, says):
    book = Book(report)
    book.add(FINDINGS, *row)
    with pytest.raises(ldp.InputError, match=says):
        studied(book.save())


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_sign_off_stays_only_with_the_inputs_that_were_reviewed(version, tmp_path):
    signed = tmp_path / "signed.xlsx"
    signed.write_bytes((SAVED / f"format-{version}.xlsx").read_bytes())
    place = read_names(signed.read_bytes(), ["ldp_reviewer"])["ldp_reviewer"].place
    alter(signed, f"{place.sheet}!{place.address(0, 0)}", 7)

    def estimated(source, name, **settings):
        ldp.run_study(source, monte_carlo=False, workbook=tmp_path / name, **settings)
        inputs = open_workbook(tmp_path / name)
        return inputs.fields.get("reviewer"), [each[1:] for each in inputs.sign_offs]

    assert estimated(signed, "same.xlsx") == (7, [])
    moved = None, [("7", read_report(signed).digest)]
    assert estimated(signed, "other.xlsx", theta=0.5) == moved
    assert estimated(tmp_path / "other.xlsx", "again.xlsx", theta=0.4) == moved


@pytest.mark.parametrize(
    ("address", "blank"), [("Inputs!F7", "' "), ("Inputs!A30", '=""'), ("Margins!E9", "'\xa0")]
)
def test_what_python_reads_as_blank_leaves_the_results_up_to_date(excel, estimate, address, blank):
    excel.put(address, blank)
    estimate()
    assert excel.read("ldp_status") == "Results match the inputs."
    excel.put(address, "'x")
    assert "out of date" in excel.read("ldp_status")


@pytest.mark.libreoffice
def test_libreoffice_agrees_on_what_is_blank(report):
    book = openpyxl.load_workbook(report)

    def status_with(**typed):
        for address, content in typed.items():
            book["Inputs"][address] = content
        book.save(report)
        return cells(office.convert(report))["Summary!A3"]

    assert status_with(F7=" ", F8='=""', A30='=""', B31="\xa0") == "Results match the inputs."
    assert "out of date" in status_with(B31="x")
