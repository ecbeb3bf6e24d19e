import subprocess
import sys

from tests.support.tools import ROOT


def test_an_exact_study_does_without_the_slowest_parts_of_scipy():
    study = (
        "import sys, xl_ldp; xl_ldp.run_study('workbook/banks.csv', monte_carlo=False, workers=1)"
    )
    command = [sys.executable, "-c", f"{study}; print(*sys.modules)"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert not {"scipy.optimize", "scipy.stats"} & {*done.stdout.split()}
