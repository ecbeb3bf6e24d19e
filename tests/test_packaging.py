"""The package as users get it, away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support.tools import ROOT, require

pytestmark = pytest.mark.packaging

OLDEST = "numpy==1.26.*", "scipy==1.13.*"


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Of a copy, so that what is not yet committed is tested too."""
    git, copy = require("git"), folder / "repository"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    author = ["-c", "user.name=tests", "-c", "user.email=tests@localhost"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        run(git, *step, cwd=copy)
    return f"git+{copy.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_runs_the_main_job(tmp_path, source):
    """The wheel gets its declared dependencies, with the oldest numpy and scipy that we support.
    The other borrows the test environment's, to save time."""
    home = tmp_path / "environment"
    venv.create(home)
    python, install = home / "bin" / "python", [source(tmp_path)]
    install += OLDEST if source is wheel else ["--no-deps"]
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-compile",
        *install,
        cwd=home,
    )
    if source is git_url:
        (packages,) = home.glob("lib/*/site-packages")
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(home) in run(python, "-c", "import xl_ldp; print(xl_ldp.__file__)", cwd=tmp_path)

    data = shutil.copy(ROOT / "workbook" / "moodys.csv", tmp_path)
    job = [home / "bin" / "xl-ldp", "run", data, "--json", "--runs", "4", "--draws", "512"]
    estimates = json.loads(run(*job, cwd=tmp_path))["portfolios"][0]["estimates"]
    found = {(e["correlations"], e["quantity"]): e for e in estimates}["given", "neutral_bayes"]
    assert found["exact"] == pytest.approx(0.0015406979) and found["mc_sd"] > 0
    assert (tmp_path / "moodys-results.xlsx").is_file()
    run(python, "-m", "xl_ldp.excel.build", "xl-ldp.xlam", cwd=tmp_path)
    shutil.rmtree(home)
