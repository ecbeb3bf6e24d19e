"""Reading a large file of counts, in processor time."""

import subprocess
import sys
from itertools import product
from random import Random

from tests.benchmarks.measuring import report
from tests.support.tools import ROOT

GRADES = "AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC"
_MEASURE = """
import sys, time
from xl_ldp import read_histories
started = time.process_time()
assert len(read_histories(sys.argv[1])) == 250
print(time.process_time() - started)
"""


def counts(folder):
    random, path = Random(1), folder / "counts.csv"
    rows = (
        f"Book {book},{year},{grade},{random.randint(50, 900)},{random.choice([0, 0, 1, 2])}"
        for book, year, grade in product(range(250), range(2000, 2020), GRADES)
    )
    path.write_text("\n".join(["portfolio,year,grade,obligors,defaults", *rows]))
    command = [sys.executable, "-c", _MEASURE, path]
    seconds = min(float(subprocess.check_output(command, cwd=ROOT)) for _ in range(3))
    report("40,000 rows of counts", seconds, "s", 1.1)
