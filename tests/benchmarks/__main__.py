import compileall
import os
import platform
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line and the server do

from tests.benchmarks import (
    agreement,
    commands,
    counts,
    coverage,
    measuring,
    records,
    review,
    sections,
)
from tests.support.tools import ROOT

SECTIONS = (
    sections.estimators,
    sections.grades,
    sections.formulas,
    sections.study,
    sections.benchmark,
    commands.commands,
    agreement.cores,
    agreement.engines,
    review.review,
    counts.counts,
    records.records,
    sections.refusals,
    coverage.coverage,
    coverage.by_grade,
    coverage.with_a_benchmark,
    sections.windows,
)

known = {section.__name__: section for section in SECTIONS}
if unknown := set(sys.argv[1:]) - known.keys():
    sys.exit(f"There is no section {unknown.pop()}. Choose from: {', '.join(known)}")
libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
compileall.compile_dir(ROOT / "xl_ldp", quiet=1)  # as an installed copy is
started = time.perf_counter()
for name in sys.argv[1:] or known:
    print(f"\n## {name}\n\n| work | measured | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        known[name](Path(folder))
print(f"\nThis took {(time.perf_counter() - started) / 60:.1f} minutes.")
sys.exit(1 if measuring.missed else 0)
