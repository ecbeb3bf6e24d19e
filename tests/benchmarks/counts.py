"""Reading a large file of counts, beside release 1.2.0, which is taken from git."""

import subprocess
import sys
from itertools import product
from random import Random

from tests.benchmarks.measuring import report
from tests.support.tools import ROOT

RELEASED = "e49ea65"
GRADES = "AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC"
_MEASURE = """
import sys, time
from xl_ldp import read_histories
started = time.process_time()
assert len(read_histories(sys.argv[1])) == 250
print(time.process_time() - started)
"""


def counts(folder):
    archive = subprocess.check_output(["git", "archive", "--prefix=old/", RELEASED], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    random, path = Random(1), folder / "counts.csv"
    rows = (
        f"Book {book},{year},{grade},{random.randint(50, 900)},{random.choice([0, 0, 1, 2])}"
        for book, year, grade in product(range(250), range(2000, 2020), GRADES)
    )
    path.write_text("\n".join(["portfolio,year,grade,obligors,defaults", *rows]))

    def seconds(code):
        return float(subprocess.check_output([sys.executable, "-c", _MEASURE, path], cwd=code))

    turns = [(seconds(folder / "old"), seconds(ROOT)) for _ in range(3)]
    old, new = map(min, zip(*turns, strict=True))
    report("40,000 rows of counts", new, "s")
    report("Speed against release 1.2.0", old / new, "times", at_least=3)
