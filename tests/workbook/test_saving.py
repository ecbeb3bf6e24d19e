"""Which files an output replaces, and which it never does."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import xl_ldp as ldp
from tests.support.command import xl_ldp
from tests.support.studies import history, study
from tests.support.tools import ROOT
from tests.support.workbooks import alter
from xl_ldp.documents.writing import write_pdf
from xl_ldp.workbook import saving
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.writer import workbook_bytes

BANKS = history([90, 95], [0, 1])
EXACT = "--no-monte-carlo"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "report.xlsx"
    study(BANKS, workbook=path)
    return path


@pytest.fixture
def report(saved, tmp_path):
    return shutil.copy(saved, tmp_path / "report.xlsx")


@pytest.fixture
def data(tmp_path):
    first, second = BANKS.years
    (tmp_path / "test.csv").write_text(f"year,obligors,defaults\n{second},95,1\n{first},90,0\n")
    return tmp_path / "test.csv"


def assert_kept(path, cause, source, **options):
    before, files = path.read_bytes(), {*path.parent.iterdir()}
    with pytest.raises(ldp.InputError, match=cause):
        study(source, workbook=path, **options)
    assert path.read_bytes() == before and {*path.parent.iterdir()} == files


@pytest.mark.parametrize(
    "other",
    [history([90, 95], [0, 2]), history([90], [0]), history([90, 95], [0, 1], "Funds")],
)
def test_a_report_of_other_counts_is_kept(report, other):
    assert_kept(report, "holds other counts.*force=True", other)


def test_an_untouched_report_of_the_same_counts_is_replaced(report, data):
    report.chmod(0o600)
    before, mode = report.read_bytes(), report.stat().st_mode
    study(data, workbook=report, rho=0.3)
    assert report.read_bytes() != before and report.stat().st_mode == mode


def test_force_replaces_a_report_that_was_edited_and_has_other_counts(report):
    alter(report, "Settings!B5", 0.3)
    assert_kept(report, "your own work", BANKS)
    study(history([7], [0]), workbook=report, force=True)
    assert ldp.read_histories(report)[0].pool_sizes == (7,)


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("role", ["plan", "previous"])
def test_no_input_is_replaced(report, data, role, force):
    assert_kept(report, "never overwritten", data, force=force, **{role: str(report)})


def test_a_register_that_the_plan_names_is_not_replaced(tmp_path):
    rows = [f"{name},{year}-12-31,A" for year in (2018, 2019, 2020) for name in "abcdef"]
    (tmp_path / "data.csv").write_text("\n".join(["Obligor,Date,Rating", *rows]))
    book = openpyxl.Workbook()
    book.active.append(["Obligor", "Default date"])
    book.active.append(["a", "2020-03-01"])
    book.save(register := tmp_path / "defaults.xlsx")
    columns = {"obligor": "Obligor", "default_date": "Default date"}
    plan = {"register": {"file": register.name, **columns}}
    assert_kept(register, "never overwritten", tmp_path / "data.csv", plan=plan, force=True)


def test_the_commands_keep_other_reports_and_their_plans(report, data, tmp_path):
    (plan := tmp_path / "plan.toml").write_text("# My own comment\n")
    before = report.read_bytes(), plan.read_bytes()
    for arguments, cause in (
        (("run", ROOT / "workbook" / "moodys.csv", "-o", report), "holds other counts"),
        (("run", data, "--plan", report, "-o", report, "--force"), "never overwritten"),
        (("read", data, "--plan", plan, "-o", plan, "--force"), "never overwritten"),
    ):
        done = xl_ldp(*arguments, cwd=tmp_path)
        assert done.returncode == 2 and cause in done.stderr and "Estimating" not in done.stderr
    assert (report.read_bytes(), plan.read_bytes()) == before


def test_a_template_replaces_an_example_but_no_imported_counts(tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook_bytes(Inputs.from_histories([BANKS])))
    assert "holds other counts" in xl_ldp("template", path, cwd=tmp_path).stderr
    assert xl_ldp("template", path, "--example", "moodys", "--force", cwd=tmp_path).returncode == 0
    assert xl_ldp("template", path, cwd=tmp_path).returncode == 0


def test_two_runs_at_once_get_a_name_each(data, tmp_path):
    def run(rho):
        done = xl_ldp("run", data, EXACT, "--workers", 1, "--rho", rho, cwd=tmp_path)
        return tmp_path / done.stderr.splitlines()[-1].removeprefix("Wrote ")

    with ThreadPoolExecutor() as pool:
        paths = [*pool.map(run, [0.1, 0.3])]
    assert [openpyxl.load_workbook(path)["Settings"]["B5"].value for path in paths] == [0.1, 0.3]


def test_outputs_that_are_saved_at_the_same_moment_are_all_kept(tmp_path):
    outputs = {bytes([number]): saving.Output(tmp_path / "a.xlsx") for number in range(16)}
    with ThreadPoolExecutor(len(outputs)) as pool:
        written = [*pool.map(saving.Output.save, outputs.values(), outputs)]
    assert [each.path.read_bytes() for each in written] == [*outputs]
    assert len([*tmp_path.iterdir()]) == len(outputs)


@pytest.mark.parametrize("meanwhile", ["report.xlsx", "~$report.xlsx"])
def test_a_report_that_is_saved_or_opened_during_the_run_is_kept(report, meanwhile):
    def edit(done):
        report.with_name(meanwhile).write_bytes(b"mine")

    with pytest.raises(ldp.InputError, match=r"meanwhile.*report-2\.xlsx"):
        study(BANKS, workbook=report, progress=edit)
    assert report.with_name(meanwhile).read_bytes() == b"mine"
    assert ldp.read_histories(report.with_name("report-2.xlsx"))[0].defaults == (0, 1)


def test_a_pdf_that_appears_during_the_check_is_kept(report):
    signed = report.with_suffix(".pdf")
    written = write_pdf(report, progress=lambda done: signed.write_bytes(b"signed"))
    assert signed.read_bytes() == b"signed" and written.path.name in written.warning
    assert written.path.read_bytes().startswith(b"%PDF")
