"""Which workbooks a review goes on from, and which it refuses."""

import shutil

import openpyxl
import pytest

from tests.support import office
from tests.support.command import xl_ldp
from tests.support.reviews import codes, data_file, report, text_of
from tests.support.studies import SCALE, graded, studied, study
from tests.support.workbooks import alter, cells
from tests.workbook.renew import SAVED
from xl_ldp import History, InputError
from xl_ldp.workbook.examples import starting_inputs
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.sheets import summary
from xl_ldp.workbook.sheets.results import grades
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

FIRMS = graded(SCALE)
NEXT = History("Fictitious portfolio", (2011,), (130,), (1,))


def address(path, table, key, row=1):
    """Of a cell in a table, wherever that workbook has it."""
    book = openpyxl.load_workbook(path)
    ((sheet, area),) = book.defined_names[table.name].destinations
    lines = book[sheet][area]
    column = [cell.value for cell in lines[0]].index(table.columns[key].heading)
    return f"{sheet}!{lines[row][column].coordinate}"


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    return report(tmp_path_factory.mktemp("signed") / "last.xlsx", FIRMS)


@pytest.fixture
def last(signed, tmp_path):
    return shutil.copy(signed, tmp_path / "last.xlsx")


def refusal(last, source=FIRMS, **options):
    with pytest.raises(InputError) as raised:
        study(source, previous=last, **options)
    return str(raised.value)


def test_a_file_that_is_no_report(last, tmp_path):
    data = data_file(tmp_path / "data.csv", [(2001, 9, 0)])
    assert "data.csv: This is not an xl-ldp workbook" in refusal(data)
    assert "cannot be read" in refusal(tmp_path / "absent.xlsx")
    assert "Give the path" in refusal(FIRMS)
    last.write_bytes(last.read_bytes()[:20_000])
    assert "last.xlsx: It cannot be opened as a workbook" in refusal(last)


@pytest.mark.parametrize(
    ("table", "row", "words"),
    [(summary.TABLE, 1, "of test is 7.0000 bps"), (grades.TABLE, 2, "grade BBB of test is 7.0000")],
)
def test_an_overtyped_final_pd(last, table, row, words):
    alter(last, address(last, table, "final", row), 7)
    assert "overtyped" in refusal(last) and words in refusal(last)


@pytest.mark.parametrize(("cell", "value"), [("Settings!B5", 0.3), ("Inputs!E6", 2)])
def test_results_that_are_out_of_date(last, cell, value):
    alter(last, cell, value)
    assert "out of date" in refusal(last) and cell in refusal(last)


def test_the_output_is_never_last_years_report(last, tmp_path):
    before = last.read_bytes()
    (tmp_path / "link.xlsx").hardlink_to(last)
    assert "never overwritten" in refusal(last, workbook=tmp_path / "link.xlsx")
    data = data_file(tmp_path / "data.csv", [(2007, 9, 0)])
    done = xl_ldp("run", data, "--previous", last, "-o", "last.xlsx", "--force", cwd=tmp_path)
    assert done.returncode == 2 and "never overwritten" in done.stderr
    assert last.read_bytes() == before


def test_no_portfolio_matches(last):
    assert "have 'Fictitious portfolio', and last year's report has 'test'" in refusal(last, NEXT)


@pytest.mark.libreoffice
def test_a_reviewers_name_and_another_program_alter_nothing(last, tmp_path):
    book = openpyxl.load_workbook(last)
    ((sheet, cell),) = book.defined_names["ldp_reviewer"].destinations
    book[sheet][cell] = "Validation, 3 May"
    book.save(last)
    result = studied(FIRMS, previous=office.convert(last), workbook=tmp_path / "new.xlsx")
    assert [size for _, size in result.change.steps()] == [0] * 5
    assert result.review.earlier[0].reviewer == "Validation, 3 May"
    new = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert new[sheet][cell].value is None
    assert not verify_report(office.convert(tmp_path / "new.xlsx")).differences


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_report_of_each_format(version, tmp_path):
    new = tmp_path / "new.xlsx"
    result, firms = study(NEXT, previous=SAVED / f"format-{version}.xlsx", workbook=new).portfolios
    assert (result.history.years[0], result.history.years[-1]) == (2003, 2011)
    assert result.settings.rho == 0.2 and "Invented, for tests." in cells(new).values()
    assert "portfolio_missing" in codes(firms, "review") and firms.history.years[-1] == 2021
    if version == 1:
        assert result.change is None and "nothing_to_compare" in codes(result, "remark")
    else:
        assert result.settings.estimator == "bound" and firms.calibration.margin_a > 0
        assert result.change.new_years > 0 and "release_changed" not in codes(result)
        assert [grade.assigned_pd for grade in firms.grades] == pytest.approx([3e-4, 2e-3, 1e-2])
    assert not verify_report(new).differences


@pytest.mark.parametrize(("factor", "raised"), [(1.00009, False), (1.00011, True)])
def test_another_releases_figure_is_the_first_step(tmp_path, monkeypatch, factor, raised):
    last = shutil.copy(SAVED / f"format-{FORMAT_VERSION}.xlsx", tmp_path / "last.xlsx")
    monkeypatch.setattr("xl_ldp.workbook.saved.report.__version__", "9.0.0")
    cell = address(last, summary.TABLE, "final", 2)
    reported = cells(last)[cell]
    alter(last, cell, factor * reported)
    result = study(NEXT, previous=last).portfolios[0]
    assert 1e4 * result.change.release == pytest.approx((1 - factor) * reported, rel=1e-3)
    assert ("release_changed" in codes(result, "review")) == raised


@pytest.mark.parametrize(("example", "years"), [(None, 1), ("fictitious", 9)])
def test_a_template_gives_its_entries_and_nothing_to_compare(tmp_path, example, years):
    inputs = starting_inputs(example).with_settings({"rho": 0.24}, {})
    (tmp_path / "last.xlsx").write_bytes(workbook_bytes(inputs))
    result = studied(NEXT, previous=tmp_path / "last.xlsx")
    assert (result.settings.rho, result.change, len(result.history.years)) == (0.24, None, years)
    said = text_of(result, "nothing_to_compare") + text_of(result, "portfolio_new")
    assert "nothing to compare" in said
