import json
import os
import signal
import subprocess
import time
from pathlib import Path

import openpyxl
import pytest

from tests.support.command import XL_LDP, xl_ldp
from tests.support.samples import GRADED, ODD_BATCH, ODD_NAMES
from tests.support.tools import ROOT
from tests.support.workbooks import alter

MOODYS, FICTITIOUS = (ROOT / "workbook" / f"{name}.csv" for name in ("moodys", "fictitious"))
EXACT = "--no-monte-carlo"


@pytest.fixture
def run(tmp_path):
    return lambda *arguments: xl_ldp(*arguments, cwd=tmp_path)


def test_run_prints_basis_points_and_writes_a_workbook_that_verifies(run, tmp_path):
    done = run("run", MOODYS, EXACT, "--theta", "0.6")
    assert done.returncode == 0 and "53,630 obligor-years, 54 defaults" in done.stderr
    assert (
        "Headline PD 15.41 bps" in done.stdout and "rho 0.18 (default), theta 0.6," in done.stdout
    )
    answer, average, margins, capital = done.stdout.splitlines()[-4:]
    assert answer == "moodys: final PD 15.41 bps, verdict: pass"
    assert "Long-run average 8.57" in average and "C 6.84" in margins
    assert "Today's book (2010)" in capital
    assert done.stderr.splitlines()[-1] == "Wrote moodys-results.xlsx"
    assert run("verify", "moodys-results.xlsx").returncode == 0
    alter(tmp_path / "moodys-results.xlsx", "Results!E6", 17.6)
    done = run("verify", "moodys-results.xlsx")
    assert done.returncode == 1 and "Results!E6 is 17.6, but recomputing gives 9.742" in done.stdout


def test_the_help_shows_a_switch_without_a_value(tmp_path):
    lines = xl_ldp("run", "--help", cwd=tmp_path).stdout.splitlines()
    (line,) = (line for line in lines if "--force  " in line)
    assert "bool" not in line.lower()


def test_a_run_loads_no_library_that_it_does_not_use(tmp_path):
    profile = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = xl_ldp("run", MOODYS, EXACT, "--json", cwd=tmp_path, env=profile)
    loaded = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in loaded and not loaded & {"rich", "reportlab", "pandas", "openpyxl"}


def test_a_reader_that_stops_early_causes_no_message(tmp_path):
    command = [*XL_LDP, "run", MOODYS, EXACT, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=tmp_path, text=True, **pipes) as process:
        process.stdout.close()
        assert "rror" not in process.stderr.read()


def test_json(run):
    document = json.loads(run("run", FICTITIOUS, "--json", "--runs", 4, "--draws", 512).stdout)
    (portfolio,) = document["portfolios"]
    assert (document["format"], document["settings"]["seed"], portfolio["error"]) == (1, 36, None)
    assert {"name", "years", "pool_sizes", "defaults", "warnings"} < portfolio.keys()
    figures = {(e["correlations"], e["quantity"], e["gamma"]): e for e in portfolio["estimates"]}
    bound, theta = figures["given", "upper_bound", 0.9], figures["estimated", "ml_theta", None]
    assert bound["exact"] == pytest.approx(0.008623881)
    assert abs(bound["mc_mean"] - bound["exact"]) < 10 * bound["mc_sd"] < 0.001
    assert len(figures) == 22 and theta["exact"] is theta["mc_sd"] is None


def test_review_leaves_the_status_at_0_and_every_setting_has_a_flag(run):
    chosen = {"estimator": "bound", "level": 0.9, "correlations": "estimated", "lgd": 0.4}
    chosen |= {"exposure_class": "public_sector", "grade_shape": "most_prudent", "maturity": 3}
    chosen |= {"expert_median": 0.001, "expert_upper": 0.005}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in chosen.items()]
    done = run("run", FICTITIOUS, EXACT, "--json", *flags)
    (portfolio,) = json.loads(done.stdout)["portfolios"]
    assert (done.returncode, portfolio["verdict"]) == (0, "review")
    texts = [(finding["level"], finding["text"]) for finding in portfolio["findings"]]
    assert portfolio["reasons"] == [text for level, text in texts if level == "review"]
    assert portfolio["warnings"] == [text for _, text in texts]
    assert portfolio["settings"] == chosen | {"rho": 0.18, "theta": 0.6, "u": 0.1, "floor": 0.0003}
    assert portfolio["calibration"]["final_pd"] == pytest.approx(0.008623881)


def test_grades_in_json_and_in_the_workbook(run, tmp_path):
    (tmp_path / "graded.csv").write_text(GRADED)
    grades = json.loads(run("run", "graded.csv", EXACT, "--json").stdout)["portfolios"][0]["grades"]
    rows = list(openpyxl.load_workbook(tmp_path / "graded-results.xlsx")["Grades"].values)[23:26]
    assert [row[1] for row in rows] == [grade["name"] for grade in grades] == ["AA", "BBB", "BB"]
    assert [row[2] for row in rows] == pytest.approx([1e4 * grade["final_pd"] for grade in grades])
    assert (
        len(
            json.loads(run("run", "graded.csv", EXACT, "--json", "--by-grade").stdout)["portfolios"]
        )
        == 3
    )


def test_names_are_printed_as_they_are(run, tmp_path):
    (tmp_path / "odd.csv").write_text(ODD_BATCH, "utf-8")
    printed = run("run", "odd.csv", EXACT).stdout
    assert all(f"{name}: 2 years" in printed for name in ODD_NAMES)


def test_a_flag_beats_the_template_which_beats_the_default(run, tmp_path):
    assert run("template", "in.xlsx", "--example", "fictitious").returncode == 0
    alter(tmp_path / "in.xlsx", "Settings!B5", 0.3)
    alter(tmp_path / "in.xlsx", "Settings!B6", 0.2)
    settings = json.loads(run("run", "in.xlsx", EXACT, "--json", "--theta", 0).stdout)["settings"]
    assert (settings["rho"], settings["theta"], settings["u"]) == (0.3, 0, 0.1)
    alter(tmp_path / "in.xlsx", "Settings!B5", 18)
    assert "(Settings!B5) is 18" in run("run", "in.xlsx").stderr


def test_a_failed_portfolio_gives_status_1_and_the_others_their_results(run, tmp_path):
    (tmp_path / "two.csv").write_text("segment,year,n,k\nGood,2001,50,0\nBad,2001,50,-1\n")
    done = run("run", "two.csv", EXACT, "--json")
    good, bad = json.loads(done.stdout)["portfolios"]
    assert done.returncode == 1 and good["estimates"] and "line 3, column 4" in bad["error"]
    assert run("verify", "two-results.xlsx").returncode == 0


@pytest.mark.parametrize(
    ("rows", "flags", "words"),
    [
        ("2001,100,1.5", [], "fractional"),
        ("2001,100,-1", [], "negative"),
        ("2001,3,4", [], "more than the 3 obligors"),
        ("2001,3,3", [], "no survivor"),
        ("2001,30,0\n2001,30,0", [], "appears twice"),
        ("2001,30,0\n2002,30", [], "is blank"),
        ("2001,30,#REF!", [], "the error #REF!"),
        ("2001,10000001,0", [], "limit is 10,000,000"),
        ("2001,1000000,20001", [], "limit is 20,000"),
        ("2001,30,0", ["--rho", 18], "--rho is 18"),
        ("2001,30,0", ["--theta", 0.999], "limit of 0.99"),
        ("2001,30,0", ["--runs", 1000], "limit is 256"),
        ("2001,30,0", ["--sampler", "best"], "'importance' or 'plain'"),
        ("2001,30,0", ["--exposure-class", "retail"], "--exposure-class is 'retail'"),
        ("2001,30,0", ["--by-grade"], "Grade or Rating column"),
        ("2001,30,0", ["--rho", "high"], "--rho"),
        ("2001,30,0", ["-o", "in.csv"], "is the input"),
        ("2001,30,0", ["-o", "missing/out.xlsx"], "cannot be written"),
    ],
)
def test_refusals_give_status_2_before_any_work(run, tmp_path, rows, flags, words):
    (tmp_path / "in.csv").write_text(f"year,n,k\n{rows}\n")
    done = run("run", "in.csv", *flags)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr
    assert "Estimating" not in done.stderr and [p.name for p in tmp_path.iterdir()] == ["in.csv"]


def test_other_refusals(run):
    run("template", "empty.xlsx")
    for arguments, words in [
        (("run", "absent.csv"), "cannot be read"),
        (("run", "empty.xlsx"), "no history yet"),
        (("verify", "empty.xlsx"), "no results"),
        (("verify", MOODYS), "not an xl-ldp workbook"),
        (("run", MOODYS, "--rh", "0.2"), "--rh (did you mean --rho?)"),
        (("run", MOODYS, FICTITIOUS), "No such option or argument"),
        (("rnu", MOODYS), "invalid choice: 'rnu'"),
        (("self-test", "--minutes", "0"), "Give at least 0.1"),
        (("install",), "need Excel for Windows"),
    ]:
        done = run(*arguments)
        assert done.returncode == 2 and words in done.stderr


@pytest.mark.parametrize("command", ["run", "verify"])
def test_a_missing_argument_is_named(run, command):
    done = run(command)
    assert done.returncode == 2 and "Missing argument" in done.stderr


def test_nothing_of_the_users_is_overwritten(run, tmp_path):
    out, job = tmp_path / "out.xlsx", ("run", FICTITIOUS, EXACT, "-o", "out.xlsx")
    assert run(*job).returncode == run(*job).returncode == 0  # an untouched report may be replaced
    alter(out, "Settings!B5", 0.3)
    edited = out.read_bytes()
    assert "may hold your own work" in run(*job).stderr
    assert "is the input" in run("run", out, "-o", out, "--force").stderr
    (tmp_path / "~$out.xlsx").touch()
    assert "is open elsewhere" in run(*job, "--force").stderr
    assert out.read_bytes() == edited


def children(pid):
    threads = Path(f"/proc/{pid}/task").iterdir()
    return [int(child) for thread in threads for child in (thread / "children").read_text().split()]


def is_running(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().split()[2] != "Z"


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux to list processes")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_file_and_no_process(tmp_path, stop):
    command = [*XL_LDP, "run", MOODYS, "--workers", "3", "--runs", "256"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(workers := children(process.pid)) < 2:
            assert process.poll() is None
            time.sleep(0.1)
        os.kill(process.pid, stop)
        messages = process.communicate()[1]
    for _ in range(300):
        time.sleep(0.1 * any(map(is_running, workers)))
    assert not any(map(is_running, workers)) and not list(tmp_path.iterdir())
    assert "Traceback" not in messages and ("Cancelled" in messages) == (stop == signal.SIGINT)
