import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser
from pyopenvba.cfb import CFB
from pyopenvba.excel import ExcelFile
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.vba import parse_vba_project

from tests.support.excel import interpretable
from tests.support.tools import ROOT
from xl_ldp.excel import build, functions
from xl_ldp.excel.reference import reference
from xl_ldp.excel.setup import doctor


def test_another_process_builds_the_same_bytes(addin, tmp_path):
    subprocess.run([sys.executable, "-m", "xl_ldp.excel.build", tmp_path / "a.xlam"], check=True)
    assert (tmp_path / "a.xlam").read_bytes() == addin.read_bytes()


def test_olevba_reads_every_module_back(addin):
    found = {
        name.rpartition(".")[0]: code.replace("\r\n", "\n")
        for _, _, name, code in VBA_Parser(str(addin)).extract_macros()
    }
    assert found.keys() == build.modules().keys() | {"Sheet1"}
    for name, source in build.modules().items():
        assert found[name].endswith(source), name


def test_no_compiled_code_is_left_for_excel_to_trust(addin):
    storage = CFB.from_bytes(zipfile.ZipFile(addin).read(build.VBA_PART))
    assert storage.get_stream_in_storage("VBA", "_VBA_PROJECT").hex() == "cc61ffff000000"
    modules = parse_vba_project(storage).modules
    assert {module.text_offset for module in modules} == {0}
    streams = {"_VBA_PROJECT", "dir", *(module.stream_name for module in modules)}
    assert set(storage.list_streams_at(["VBA"])) == streams


@pytest.mark.parametrize("win64", [True, False])
def test_pyvbaanalysis_finds_nothing(addin, win64):
    constants = {"VBA7": True, "Win32": True, "Win64": win64, "Mac": False}
    findings = pyvbaanalysis.analyze_workbook(
        addin, conditional_compilation=pyvbaanalysis.ConditionalCompilationEnvironment(constants)
    )
    assert findings.keys() >= build.modules().keys()
    assert [(name, f.message) for name, found in findings.items() for f in found] == []


def test_pyopenvba_parses_every_module(addin):
    with ExcelFile(addin) as file:
        assert file.validate() == []
        for name in build.modules():
            assert parse_module(interpretable(file.get_module(name)), name=name).procedures, name


def test_the_vba_stays_within_its_compiler_limits():
    for source in build.modules().values():
        assert max(map(len, source.splitlines())) <= 1023
        assert not re.search(r"(.* _\n){25}", source)


def test_the_ribbon(addin):
    with zipfile.ZipFile(addin) as package:
        assert build.RIBBON_PART in package.read("_rels/.rels").decode()
        assert 'Extension="xml"' in package.read("[Content_Types].xml").decode()
        ribbon = ElementTree.fromstring(package.read(build.RIBBON_PART))
    assert ribbon.tag == "{http://schemas.microsoft.com/office/2009/07/customui}customUI"
    ids = [element.get("id") for element in ribbon.iterfind(".//*[@id]")]
    assert len(ids) == len(set(ids))
    buttons, code = ribbon.findall(".//{*}button"), build.modules()["Ribbon"]
    assert {button.get("id") for button in buttons} == set(re.findall(r'Case "(\w+)"', code))
    for button in buttons:
        assert f"Public Sub {button.get('onAction')}(ByVal control As Object)" in code
        assert button.keys() == ["id", "label", *["size"] * ("size" in button.attrib), "imageMso",
                                 "onAction", "screentip", "supertip"]  # fmt: skip


def test_one_version_of_xlwings_everywhere():
    assert version("xlwings") == doctor.XLWINGS
    assert set(re.findall(r"xlwings\d\d-.*?\.dll", build.modules()["Dll"])) == set(doctor.DLL_NAMES)
    assert f"xlwings=={doctor.XLWINGS} " in (ROOT / "installer" / "requirements.txt").read_text()


def test_the_reference_page_is_current():
    page = (ROOT / "docs" / "functions.md").read_text("utf-8")
    assert page.endswith(reference()), "python -m xl_ldp.excel.reference prints it"


def test_released_arguments_keep_their_order():
    for usage in (ROOT / "tests" / "excel" / "released.txt").read_text().splitlines():
        assert functions.DECLARED[usage.partition("(")[0]].usage.startswith(usage[:-1])


def test_a_first_formula_loads_no_heavy_package():
    script = (
        "import sys; from xl_ldp.excel import server; server.import_xlwings();"
        "from xl_ldp.excel.functions import LDP_NAIVE; print(LDP_NAIVE([[100, 1]]), *sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert output[0] == "0.01"
    assert not {"pandas", "xlsxwriter", "openpyxl", "xlwings.pro", "scipy.stats"} & set(output)


def test_doctor_sees_a_download_block(addin, tmp_path):
    """Wine has no alternate data streams, but here a file can have the stream's name."""
    copy = shutil.copy(addin, tmp_path)
    assert not any(finding.remedy for finding in doctor.examine_addin(Path(copy)))
    Path(f"{copy}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "Unblock" in list(doctor.examine_addin(Path(copy)))[-1].remedy
