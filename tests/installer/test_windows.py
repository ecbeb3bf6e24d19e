"""The life of an installation under Wine, in one clean prefix. The tests run in order."""

import contextlib
import hashlib
import json
import shutil
import subprocess
from pathlib import Path

import pypdf
import pytest

import xl_ldp as ldp
from installer import build, payload
from tests.support.excel import crossings, xlwings_model
from tests.support.tools import ROOT, require
from tests.support.wine import Wine, windows_python
from xl_ldp.excel import wrappers
from xl_ldp.excel.build import addin_bytes
from xl_ldp.excel.setup import doctor
from xl_ldp.workbook.verify import verify_report

pytestmark = [pytest.mark.wine, pytest.mark.xdist_group("wine")]

APPS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\xl-ldp"
FOLLOW = """
import subprocess, sys, pythoncom
from win32com.shell import shell
link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, 1, shell.IID_IShellLink)
link.QueryInterface(pythoncom.IID_IPersistFile).Load(sys.argv[1])
command = f'"{link.GetPath(0)[0]}" {link.GetArguments()} {subprocess.list2cmdline(sys.argv[2:])}'
streams = dict(stdin=sys.stdin, stdout=sys.stdout, stderr=sys.stdout)
sys.exit(subprocess.run(command, cwd=link.GetWorkingDirectory(), **streams).returncode)
"""
CROSS = """
import json, sys
sys.path.append(sys.argv[1])
import crossings
from tests.support.systems import Windows
system = Windows()
system.load(sys.argv[2])
assert system.activate(system.setting("Command"), 1) == ""
print(json.dumps(crossings.outcomes(lambda *request: system.call("crossings", *request))))
"""


class PC:
    def __init__(self, wine, setup):
        self.wine, self.setup = wine, setup
        self.home = wine.drive / "Apps of José" / "xl-ldp"
        self.addin = wine.profile / "AppData/Roaming/Microsoft/Excel/XLSTART/xl-ldp.xlam"
        self.own_python = wine.drive / "Own Python"

    @property
    def app(self):
        (python,) = self.home.glob("app?/python.exe")
        return python.parent

    def xl_ldp(self, *arguments, python=None):
        if python:
            return self.wine.run(python / "python.exe", "-m", "xl_ldp", *arguments)
        return self.wine.run(
            "cmd", "/c", self.wine.windows_path(self.home / "xl-ldp.cmd"), *arguments
        )

    def registry(self, key="HKCU"):
        return self.wine.run("reg", "query", key, "/s")[1]

    def state(self):
        files = [path for path in self.home.rglob("*") if "__pycache__" not in path.parts]
        ours = [line for line in self.registry().splitlines() if "xl-ldp" in line]
        return {*map(str, files), *ours, hashlib.sha256(self.addin.read_bytes()).hexdigest()}

    def setup_log(self):
        return next(self.wine.profile.rglob("xl-ldp-setup.log")).read_text("cp1252")

    def python(self, script, *arguments):
        status, output = self.wine.run(self.app / "python.exe", "-c", script, *arguments)
        assert status == 0, output
        return output

    def follow_shortcut(self, name, *sent):
        """Its own command, with the files' paths appended as Explorer appends them."""
        (link,) = self.wine.profile.glob(f"AppData/**/{name}")
        files = [self.wine.windows_path(file) if isinstance(file, Path) else file for file in sent]
        python = self.app / "python.exe"
        return self.wine.run(python, "-c", FOLLOW, self.wine.windows_path(link), *files)

    def let_workbooks_open(self):
        """With a stand-in for Excel. Gives a function that tells the last path opened."""
        note, python = self.wine.drive / "opened", self.wine.windows_path(self.own_python)
        script = "import sys; open('C:/opened', 'wb').write(sys.argv[1].encode())"
        handler = rf'"{python}\pythonw.exe" -c "{script}" "%1"'
        for key, value in ((".xlsx", "Workbook"), (r"Workbook\shell\open\command", handler)):
            assert self.wine.run("reg", "add", rf"HKCR\{key}", "/ve", "/d", value, "/f")[0] == 0
        note.touch()
        return lambda: note.read_text("utf-8")

    @contextlib.contextmanager
    def false_excel(self, behaviour):
        clsid, key = "{6F1C2A52-3B0E-4D7A-9C41-5E8D7A2B1F03}", r"HKCR\Excel.Application"
        self.wine.run("reg", "add", rf"{key}\CLSID", "/ve", "/d", clsid, "/f")
        script = self.wine.windows_path(Path(__file__).with_name("false_excel.py"))
        python = self.own_python / "python.exe"
        with self.wine.start(python, script, clsid, behaviour, stderr=subprocess.STDOUT) as excel:
            try:
                assert excel.stdout.readline().strip() == b"ready"
                yield excel
            finally:
                excel.kill()
                self.wine.run("reg", "delete", key, "/f")

    @contextlib.contextmanager
    def addin_is_held(self, python):
        """As Excel holds it, by a Python from the given folder."""
        hold = "import _winapi as w, sys; w.CreateFile(sys.argv[1], w.GENERIC_READ, 1, 0, 3, 0, 0)"
        command = "-c", f"{hold}; print(flush=True); input()", self.wine.windows_path(self.addin)
        pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with self.wine.start(python / "python.exe", *command, **pipes) as excel:
            assert excel.stdout.readline().strip() == b""
            try:
                yield
            finally:
                excel.communicate(b"\n")


@contextlib.contextmanager
def moved(path, name):
    target = path.rename(path.with_name(name))
    try:
        yield target
    finally:
        target.rename(path)


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    require("wine"), require("makensis")
    folder = tmp_path_factory.mktemp("windows")
    setup = build.build(windows_python(), folder, for_tests=True, compressor="zlib")
    with contextlib.closing(Wine(folder / "prefix")) as wine:
        pc = PC(wine, setup)
        assert wine.set_up(setup, pc.home) == 0, pc.setup_log()
        shutil.copytree(pc.app, pc.own_python)
        yield pc
    shutil.rmtree(folder, ignore_errors=True)


def test_the_installation_is_complete_and_passes_doctor(pc):
    status, output = pc.xl_ldp("doctor")
    assert status == 0 and "gives 0.0194112" in output and "FAIL" not in output, output
    assert "Estimate a workbook" in output
    assert pc.addin.read_bytes() == addin_bytes()
    assert ldp.__version__ in pc.registry(APPS) and (pc.app / "workbook/template.xlsx").is_file()
    licences = (pc.app / "LICENCES.txt").read_text("utf-8").lower()
    assert "sil open font license" in licences
    for line in (ROOT / "installer" / "requirements.txt").read_text().splitlines()[2:]:
        name, version = line.split()[0].split("==")
        assert f"{name} {version}\n".replace("_", "-") in licences.replace("_", "-")


def test_the_vba_reaches_scipy_through_the_real_dll_and_server(pc):
    (pc.wine.drive / "numpy.py").write_text("raise SystemExit('imported from the current folder')")
    script = pc.wine.windows_path(ROOT / "tests" / "support" / "excel" / "on_windows.py")
    status, output = pc.wine.run(pc.app / "python.exe", "-B", script, env={"PYTHONPATH": "C:\\"})
    assert status == 0, output
    seen = json.loads(output.splitlines()[-1])
    assert seen["bound"] == pytest.approx(0.0194112, abs=5e-8)
    assert seen["bayes"] == pytest.approx(0.0015406979, abs=5e-11)
    assert "% done" in seen["status bar"], "the formula answered while the run was going"
    results, _, self_test = seen["messages"]
    assert results.startswith("The results are in") and "Self-test: PASS" in self_test, self_test
    assert "reading records.csv" in seen["status bar of an import"]
    assert seen["imported"] == [[4, 2], [3, 1]]
    record = next(pc.wine.profile.rglob("self-test.txt")).read_text("cp1252")
    assert "Windows-" in record and "pass  The review verifies" in record
    assert {row[0] for row in seen["results"][1:]} == {'=1+1 Société "A"/Ж'}
    exact, mean, deviation = seen["results"][-1][4:7]
    assert 0 < deviation < exact / 50 and mean == pytest.approx(exact, abs=10 * deviation)
    assert seen["status"][0] == "Results match the inputs." and "passes all" in seen["status"][1]
    assert seen["errors"][:2] == ["#VALUE!", "#NUM!"] and "give 0.9" in seen["errors"][2]
    assert seen["spill"][0][:3] == [pytest.approx(0.01), "#N/A", "#N/A"]
    assert seen["cohort"] == pytest.approx(0.0032347015, rel=1e-6)
    curve = ldp.quasi_moment_matching([100, 400, 300], 0.004, 0.4)
    assert seen["column"] == [[pytest.approx(pd)] for pd in curve]
    assert seen["after a crash"] == 0.01
    assert seen["processes in a run"] >= 2
    counting = "from tests.support.systems import Windows; print(len(Windows().processes()))"
    in_checkout = f"import sys; sys.path.append(sys.argv[1]); {counting}"
    pc.wine.wait_until(lambda: int(pc.python(in_checkout, pc.wine.windows_path(ROOT))) == 0)


def test_the_model_of_xlwings_converts_values_as_the_real_server_does(pc):
    installed = Path(shutil.copy(crossings.__file__, pc.app / "packages"))
    places = map(pc.wine.windows_path, (ROOT, pc.app / doctor.DLL_NAMES[0]))
    real = json.loads(pc.python(CROSS, *places).splitlines()[-1])
    installed.unlink()
    modelled = crossings.outcomes(
        lambda name, arguments: xlwings_model.call_udf(getattr(crossings, name), arguments)
    )
    assert real == modelled
    assert real["result(7)"] == "('a', 1.5)", "a table of one row has lost a dimension"


def test_ending_python_leaves_other_excels_alone(pc):
    """xlwings' handler at exit would look for them, and kill those without a window."""
    script = "import xl_ldp.excel.functions, xlwings; xlwings._xlwindows.Apps.cleanup = lambda: "
    assert "looking" not in pc.python(script + "print('looking')")


def test_a_locked_workbook_is_not_taken_for_a_wrong_path(pc):
    """As Excel holds one in a OneDrive folder."""
    lock = "import _winapi as w; w.CreateFile('pd.xlsx', w.GENERIC_READ, 0, 0, 2, 0, 0)"
    script = f"{lock}; from xl_ldp.cli import main; main()"
    status, output = pc.wine.run(pc.app / "python.exe", "-c", script, "verify", "pd.xlsx")
    assert status == 2 and "If it is open in Excel" in output, output


def test_the_32_bit_dll_reaches_the_same_server(pc):
    source, client = Path(__file__).with_name("excel32.c"), pc.wine.drive / "excel32.exe"
    libraries = "-lole32", "-loleaut32", "-luuid"
    subprocess.run([require("i686-w64-mingw32-gcc"), source, "-o", client, *libraries], check=True)
    link = pc.python("from xl_ldp.excel.setup import windows; print(*windows.read_link(), sep='|')")
    command, dlls, *_ = link.split("|")
    status, output = pc.wine.run(client, rf"{dlls}\{doctor.DLL_NAMES[1]}", command)
    assert (status, output.strip()) == (0, "32-bit: 0.0194112")


def test_installing_within_a_job_that_lets_no_process_go(pc):
    """As under Task Scheduler, or PowerShell's Start-Process -Wait."""
    output = pc.python(
        "import win32api, win32job as j; from xl_ldp.excel.setup import installation;"
        "job = j.CreateJobObject(None, '');"
        "j.AssignProcessToJobObject(job, win32api.GetCurrentProcess());"
        "print(installation.install())"
    )
    assert output.startswith("Installed")


def test_the_shortcuts_estimate_without_macros(pc):
    data = pc.wine.drive / "Risk & Co" / "Jörg's a&b data.csv"
    data.parent.mkdir()
    shutil.copy(ROOT / "workbook" / "fictitious.csv", data)
    opened = pc.let_workbooks_open()
    sent = pc.follow_shortcut("SendTo/Estimate a workbook (xl-ldp).lnk", data)
    report = data.with_name(f"{data.stem}-results.xlsx")
    assert sent[0] == 0 and "Estimating: 100%" in sent[1], sent[1]
    pc.wine.wait_until(lambda: opened() == pc.wine.windows_path(report))
    assert verify_report(report).differences == [] and report.with_suffix(".pdf").is_file()
    links = {link.stem: link.read_bytes() for link in pc.wine.profile.glob("AppData/**/*.lnk")}
    for name, verb in (("Yearly review", "review"), ("Read again", "read-again")):
        assert f"without_macros {verb}".encode("utf-16-le") in links[name]  # both open a dialog

    assert pc.follow_shortcut("xl-ldp/New workbook.lnk")[0] == 0
    pc.wine.wait_until(lambda: opened().endswith(r"Documents\PD estimates.xlsx"))
    status, output = pc.follow_shortcut("xl-ldp/Estimate a workbook.lnk", opened())
    assert status == 1 and "There is no history yet" in output and "Press Enter" in output, output


def test_the_installed_command_line_writes_a_report_that_verifies_on_linux(pc):
    shutil.copy(pc.app / "workbook" / "moodys.csv", pc.wine.drive)
    status, output = pc.xl_ldp("run", "moodys.csv", "--runs", "4", "--draws", "512")
    assert status == 0 and "15.41" in output, output
    assert verify_report(pc.wine.drive / "moodys-results.xlsx").differences == []


def test_the_installed_example_goes_with_its_benchmark_to_a_pdf(pc):
    for name in ("banks.csv", "benchmark.csv"):
        shutil.copy(pc.app / "workbook" / name, pc.wine.drive)
    for command in (
        ("run", "banks.csv", "--benchmark", "benchmark.csv", "--no-monte-carlo"),
        ("pdf", "banks-results.xlsx"),
    ):
        status, output = pc.xl_ldp(*command)
        assert status == 0, output
    assert verify_report(pc.wine.drive / "banks-results.xlsx").differences == []
    first_page = pypdf.PdfReader(pc.wine.drive / "banks-results.pdf").pages[0].extract_text()
    assert "With the benchmark" in first_page


def test_the_installed_command_line_writes_a_pdf_in_any_script(pc):
    name = "<b>Банки & Łódź"
    rows = "".join(f"{name},{year},125,0\n" for year in (2007, 2008))
    (pc.wine.drive / "named.csv").write_text(f"portfolio,year,obligors,defaults\n{rows}", "utf-8")
    (result,) = ldp.run_study(
        pc.wine.drive / "named.csv", workbook=pc.wine.drive / "named.xlsx", monte_carlo=False
    ).portfolios
    status, output = pc.xl_ldp("pdf", "named.xlsx")
    assert status == 0 and "Warning" not in output, output
    first_page = pypdf.PdfReader(pc.wine.drive / "named.pdf").pages[0].extract_text()
    assert name in first_page and f"{1e4 * result.calibration.final_pd:.2f}" in first_page


def test_the_self_test_says_that_excel_is_missing(pc):
    status, output = pc.xl_ldp("self-test")
    assert status == 2 and "Excel is missing" in output, output


def test_the_self_test_drives_an_excel_over_com_and_ends_one_that_hangs(pc):
    with pc.false_excel("pass") as excel:
        status, output = pc.xl_ldp("self-test")
        assert status == 0 and "Self-test: PASS" in output, output
        assert excel.wait() == 0, "it was asked to quit"
    with pc.false_excel("hang") as excel:
        status, output = pc.xl_ldp("self-test", "--minutes", "0.1")
        assert status == 1 and "hung" in output, output
        pc.wine.wait_until(lambda: excel.poll() is not None)


def assert_diagnosed(outcome, *words):
    status, output = outcome
    assert status == 1 and all(word in output for word in words), output


def test_doctor_on_a_missing_or_wrong_dll(pc):
    with moved(pc.app / doctor.DLL_NAMES[1], "gone"):
        assert_diagnosed(pc.xl_ldp("doctor"), f"{doctor.DLL_NAMES[1]} is missing", "setup program")
    with moved(pc.app / doctor.DLL_NAMES[0], "xlwings64-0.30.0.dll"):
        assert_diagnosed(pc.xl_ldp("doctor"), "wrong version: xlwings64-0.30.0", "xlwings==0.37.8")


def test_doctor_on_a_missing_or_outdated_addin(pc, monkeypatch):
    with moved(pc.addin, "gone"):
        assert_diagnosed(pc.xl_ldp("doctor"), "xl-ldp.xlam is missing", "xl-ldp install")
        monkeypatch.setattr(wrappers, "__version__", "0.9")
        pc.addin.write_bytes(addin_bytes())
        assert_diagnosed(pc.xl_ldp("doctor"), "has version 0.9", "xl-ldp install")


def test_doctor_on_a_moved_interpreter_and_a_broken_package(pc):
    with moved(pc.app, "elsewhere") as python, moved(python / "packages" / "scipy", "gone"):
        words = "was moved or removed", "xl-ldp install", "FAIL  scipy", "--force-reinstall scipy"
        assert_diagnosed(pc.xl_ldp("doctor", python=python), *words)


def test_an_upgrade_that_fails_changes_nothing(pc, tmp_path):
    before = pc.state()
    with pc.addin_is_held(pc.app):
        assert pc.wine.set_up(pc.setup, pc.home) == 2
    assert "xl-ldp is running" in pc.setup_log()
    with pc.addin_is_held(pc.own_python):
        assert pc.wine.set_up(pc.setup, pc.home) == 2
    assert "Close every Excel window" in pc.setup_log() and pc.state() == before

    (tmp_path / "payload").mkdir()
    (tmp_path / "payload" / "python.exe").write_text("damaged")
    (tmp_path / "payload" / payload.MANIFEST).write_text("python.exe\n")
    build.compile_setup(tmp_path / "payload", tmp_path / "broken.exe", "zlib", "9.0.0")
    assert pc.wine.set_up(tmp_path / "broken.exe", pc.home) == 2
    assert "was not installed" in pc.setup_log()
    assert pc.state() == before


def test_an_upgrade_replaces_the_old_version(pc):
    old = pc.app
    (old / "packages" / "xl_ldp" / "version.py").write_text('__version__ = "0.9"')
    (old / "workbook" / "mine.xlsx").write_text("a user's workbook")
    assert pc.xl_ldp("--version")[1].strip() == "xl-ldp 0.9"
    assert pc.wine.set_up(pc.setup, pc.home) == 0
    assert pc.xl_ldp("--version")[1].strip() == f"xl-ldp {ldp.__version__}"
    assert [path.name for path in old.rglob("*")] == ["workbook", "mine.xlsx"]
    assert pc.xl_ldp("doctor")[0] == 0
    (sending,) = pc.wine.profile.glob("AppData/**/SendTo/*.lnk")
    assert pc.app.name.encode() in sending.read_bytes()


def test_uninstalling_leaves_only_the_users_files(pc):
    other = pc.addin.with_name("other.xlam")
    other.write_text("another add-in")
    assert pc.wine.run(pc.home / "uninstall.exe", "/S")[0] == 0
    pc.wine.wait_until(lambda: "xl-ldp" not in pc.registry())  # NSIS goes on in a copy of itself
    assert [path.name for path in pc.home.rglob("*") if path.is_file()] == ["mine.xlsx"]
    assert list(pc.addin.parent.iterdir()) == [other]
    assert list(pc.wine.profile.rglob("*xl?ldp*")) == []


def test_install_and_uninstall_for_ones_own_python(pc):
    status, output = pc.xl_ldp("install", python=pc.own_python)
    assert status == 0 and doctor.addin_version(pc.addin) == ldp.__version__, output
    assert pc.xl_ldp("doctor", python=pc.own_python)[0] == 0
    assert pc.xl_ldp("uninstall", python=pc.own_python)[0] == 0
    assert "xl-ldp" not in pc.registry() and list(pc.wine.profile.rglob("*xl?ldp*")) == []


def test_a_path_that_the_dll_cannot_take(pc):
    with moved(pc.own_python, "$(x)") as python:  # which is its own short form
        status, output = pc.xl_ldp("install", python=python)
        assert status == 2 and "no usable short form" in output and not pc.addin.exists()
    with moved(pc.own_python, "Жук Python") as python:
        status, output = pc.xl_ldp("install", python=python)
        assert status == 0 and "~" in pc.registry(r"HKCU\Software\VB and VBA Program Settings"), (
            output
        )
