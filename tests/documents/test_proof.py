"""The proof workbook, recalculated by LibreOffice and held against the exact engine."""

import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import rows_from_range

import xl_ldp as ldp
from tests.support import office, open_xml
from tests.support.studies import history, margin, studied
from tests.support.tools import ROOT
from tests.support.workbooks import alter
from xl_ldp.documents.proof import front, grid
from xl_ldp.documents.proof.book import proof_bytes
from xl_ldp.workbook.names import read_names

MOODYS = ROOT / "workbook" / "moodys.csv"
FEW = history([250] * 6, [0, 0, 1, 0, 2, 0])
MANY = [21, 18, 30, 64, 81, 40, 22, 15, 12, 9, 17, 55, 120, 48, 26, 24, 19, 25, 33, 28]
CASES = {
    "moodys": (MOODYS, {}),
    "no_default": (history([120] * 6, [0] * 6), {}),
    "gap_and_margins": (
        history([300, 320, 0, 0, 310, 290, 0], [1, 0, 0, 0, 3, 0, 0]),
        {
            "estimator": "conservative",
            "margins": [
                margin("adjustment", -0.2, relative=True),
                margin("adjustment", 0.0001),
                margin("A", 0.15, relative=True),
                margin("A", 0.0002),
                margin("B", 0.05, relative=True),
            ],
        },
    ),
    "many_defaults": (history([2000 + 40 * t for t in range(20)], MANY), {}),
    "high_level": (FEW, {"level": 0.999}),
    "floor": (history([9000] * 5, [0] * 5), {"rho": 0.05, "theta": 0}),
    "expert": (FEW, {"estimator": "expert", "expert_median": 0.001, "expert_upper": 0.005}),
    "vague_expert": (
        history([60] * 4, [0] * 4),
        {"estimator": "expert", "expert_median": 0.0002, "expert_upper": 0.02, "floor": 0},
    ),
    "bound": (FEW, {"estimator": "bound", "level": 0.9}),
    "estimated": (history([300] * 8, [0, 0, 0, 0, 2, 3, 0, 0]), {"correlations": "estimated"}),
    "benchmark": (
        ROOT / "workbook" / "banks.csv",
        {
            "benchmark": ROOT / "workbook" / "benchmark.csv",
            "margins": [margin("A", 0.1, "banks", relative=True)],
        },
    ),
    "no_cap_or_correlation": (FEW, {"u": 1, "rho": 0, "estimator": "conservative"}),
}
EXCEL_2016 = {
    *("ABS", "AND", "ASIN", "BETA.DIST", "BINOM.DIST", "COLUMN", "COUNTIF", "EXP", "FIXED", "IF"),
    *("INDEX", "LN", "MAX", "MIN", "MMULT", "NORM.S.DIST", "NORM.S.INV", "PI", "ROWS", "SIN"),
    *("SQRT", "GAMMALN", "SUM", "SUMIF", "SUMPRODUCT", "TRANSPOSE"),
}
pytestmark = pytest.mark.xdist_group("proof")


def named(path, *names):
    found = read_names(path.read_bytes(), names)
    return [found[name].value() for name in names]


def answer(path):
    return named(path, "ldp_proof_headline", "ldp_proof_final_pd", front.STATUS_NAME)


def without_values(source, target):
    """Only the constants stay: the cells of an array formula lose their values too."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, _bare(old.read(name).decode()))


def _bare(xml):
    arrays = re.findall(r'<f t="array" ref="(.*?)"', xml)
    filled = {cell for cells in arrays for row in rows_from_range(cells) for cell in row}
    xml = re.sub(r"</f><v>.*?</v>", "</f>", xml)
    return re.sub(
        r'<c r="(\w+)"[^>]*><v>.*?</v></c>', lambda c: "" if c[1] in filled else c[0], xml
    )


@pytest.fixture(scope="module")
def results():
    return {name: studied(source, **settings) for name, (source, settings) in CASES.items()}


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofs")
    for name, result in results.items():
        (folder / f"{name}.xlsx").write_bytes(proof_bytes(result, "A report."))
    return folder


@pytest.fixture(scope="module")
def recalculated(folder):
    bare = folder / "bare"
    bare.mkdir()
    for name in CASES:
        without_values(folder / f"{name}.xlsx", bare / f"{name}.xlsx")
    emptied = openpyxl.load_workbook(bare / "no_default.xlsx", data_only=True)
    assert emptied["Proof"]["B17"].value is emptied["Likelihood"]["F12"].value is None
    for name, cell, number in (("one_more", "counts", 1), ("overtyped", front.FINAL_NAME, 0.1)):
        path = bare / f"{name}.xlsx"
        path.write_bytes((bare / "gap_and_margins.xlsx").read_bytes())
        place = read_names(path.read_bytes(), [cell])[cell].place
        offset = (1, 1) if cell == "counts" else (0, 0)  # the second year's defaults
        alter(path, f"{place.sheet}!{place.address(*offset)}", number)
    options = ["--convert-to", "xlsx", "--outdir", folder / "recalculated", *bare.iterdir()]
    subprocess.run([*office.command(folder / "profile"), *options], check=True, capture_output=True)
    return folder / "recalculated"


@pytest.mark.libreoffice
def test_formulas_reach_the_final_pd_from_a_benchmarks_figures(results, recalculated):
    final_pd, status = named(recalculated / "benchmark.xlsx", front.FINAL_NAME, front.STATUS_NAME)
    assert final_pd == pytest.approx(results["benchmark"].calibration.final_pd, rel=1e-6)
    assert status == front.AGREES_AFTER_BENCHMARK


@pytest.mark.libreoffice
@pytest.mark.parametrize("name", [name for name in CASES if name != "benchmark"])
def test_formulas_alone_give_the_reports_figures(results, recalculated, name):
    headline, final_pd, status = answer(recalculated / f"{name}.xlsx")
    assert headline == pytest.approx(results[name].calibration.headline, rel=1e-6)
    assert final_pd == pytest.approx(results[name].calibration.final_pd, rel=1e-6)
    assert status == (front.AGREES_AFTER_BOUND if name == "bound" else front.AGREES)


def test_the_cases_reach_each_branch_of_the_chain(results):
    chains = {name: result.calibration for name, result in results.items()}
    assert sum(MANY) > 700
    assert chains["floor"].before_floor < chains["floor"].floor
    assert chains["high_level"].margin_c == chains["high_level"].sampling_margin
    assert chains["moodys"].margin_c > chains["moodys"].sampling_margin
    assert results["estimated"].comparisons.correlations == "estimated"


@pytest.mark.libreoffice
@pytest.mark.parametrize("name", ["gap_and_margins", "expert", "bound", "benchmark"])
def test_every_cell_stores_what_its_formula_gives(folder, recalculated, name):
    stored, fresh = (
        openpyxl.load_workbook(place / f"{name}.xlsx", data_only=True)
        for place in (folder, recalculated)
    )
    for sheet in stored:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            found = fresh[sheet.title][cell.coordinate].value
            if isinstance(cell.value, str):
                assert cell.value == (found or "")
            else:
                slack = 1e-6 if sheet.title == "Proof" and cell.column_letter == "E" else 1e-30
                assert np.isclose(cell.value, found, 1e-8, slack), (sheet.title, cell.coordinate)


@pytest.mark.libreoffice
def test_a_changed_count_moves_the_result_as_in_python(results, recalculated):
    before, settings = CASES["gap_and_margins"]
    chain = studied(history(before.pool_sizes, [1, 1, 0, 0, 3, 0, 0]), **settings).calibration
    assert chain.final_pd > 1.1 * results["gap_and_margins"].calibration.final_pd
    headline, final_pd, status = answer(recalculated / "one_more.xlsx")
    assert [headline, final_pd] == pytest.approx([chain.headline, chain.final_pd], rel=1e-6)
    assert status == front.CHANGED


@pytest.mark.libreoffice
def test_a_wrong_figure_does_not_agree(recalculated):
    assert answer(recalculated / "overtyped.xlsx")[2] == front.DIFFERS


@pytest.mark.open_xml
@pytest.mark.parametrize("name", ["gap_and_margins", "expert", "bound", "benchmark"])
def test_microsofts_validator_passes_it(folder, name):
    assert open_xml.faults(folder / f"{name}.xlsx") == []


def test_it_uses_only_functions_of_excel_2016(folder):
    text = ""
    for file in ("expert.xlsx", "benchmark.xlsx"):
        with zipfile.ZipFile(folder / file) as package:
            text += "".join(package.read(name).decode() for name in package.namelist())
    formulas = re.sub('"[^"]*"', "", " ".join(re.findall(r"<f[ >].*?</f>", text)))
    used = set(re.findall(r"([\w.]+)\(", formulas))
    assert used == {f"_xlfn.{name}" if "." in name else name for name in EXCEL_2016}


def test_it_says_what_it_takes_on_trust(folder):
    def words(name):
        sheet = openpyxl.load_workbook(folder / f"{name}.xlsx", read_only=True)["Proof"]
        return " ".join(str(row[0]) for row in sheet.iter_rows(values_only=True))

    assert "takes that benchmark's PDs" in words("benchmark")
    assert "proves only the steps after it" in words("bound")
    assert "as the report used them (rho 18%, theta 60%): they were given" in words("no_default")
    assert "it estimated them, which is not repeated" in words("estimated")


def test_users_text_stays_text(tmp_path):
    name = "=1+1 <b>Банки"
    result = studied(
        history([90] * 2, [0, 1], name), margins=[margin("A", 0.001, name, reason="=A1")]
    )
    (tmp_path / "proof.xlsx").write_bytes(proof_bytes(result, "A report."))
    book = openpyxl.load_workbook(tmp_path / "proof.xlsx")
    texts = [c.value for s in book for row in s.iter_rows() for c in row if c.data_type == "s"]
    assert name in texts and "=A1" in texts


def test_it_refuses_where_no_grid_of_a_sensible_size_will_do(results, monkeypatch):
    monkeypatch.setattr(grid, "MOST_CELLS", 50_000)
    with pytest.raises(ldp.InputError, match="No grid of up to 50,000 cells"):
        proof_bytes(results["many_defaults"], "A report.")
