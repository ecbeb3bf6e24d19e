"""Every command by size, from its start to its exit, on all cores.

The portfolios have 16 grades, 20 years and exposures, and come with a master scale and a benchmark.
"""

from functools import partial

import numpy as np
from scipy import special

from tests.benchmarks.measuring import command_line, report
from tests.benchmarks.sections import MOODYS_FILE
from tests.support.tools import ROOT

SIZES = 1, 10, 100
TARGETS = {  # seconds, for each of the sizes
    "read": (2, 2, 4),
    "run": (3, 5, 25),
    "verify": (3, 5, 25),
    "pdf": (3, 5, 25),
    "proof": (3, 3, 6),
    "review": (3, 6, 30),
}
GRADES = [
    f"{letters}{notch}" for letters in ("AA", "A", "BBB", "BB", "B") for notch in ("+", "", "-")
]
GRADES.insert(0, "AAA")
PDS = np.geomspace(0.0001, 0.05, len(GRADES))
YEARS = range(2004, 2025)  # the review adds the last


def commands(folder):
    run = partial(command_line, cwd=folder)
    report("`template`", run("template", "template.xlsx").seconds, "s", 2)
    scale = (f"{grade},{pd:.4%}" for grade, pd in zip(GRADES, PDS, strict=True))
    (folder / "scale.csv").write_text("\n".join(["Grade,Assigned PD", *scale]))
    beside = "--scale", "scale.csv", "--benchmark", ROOT / "workbook" / "benchmark.csv"
    done = {}
    for size in SIZES:
        (folder / "old.csv").write_text(counts(size, YEARS[:-1]))
        (folder / "new.csv").write_text(counts(size, YEARS))
        saved, exact = f"{size}.xlsx", "--no-monte-carlo"
        done[size] = {
            "read": run("read", "old.csv", "--force"),
            "run": run("run", "old.csv", exact, *beside, "-o", saved),
            "verify": run("verify", saved),
            "pdf": run("pdf", saved),
            "proof": run("proof", saved, "--portfolio", "Book 1"),
            "review": run("run", "new.csv", exact, "--previous", saved),
        }
    for name, targets in TARGETS.items():
        for size, target in zip(SIZES, targets, strict=True):
            report(f"`{name}`, portfolios: {size}", done[size][name].seconds, "s", target)
    growth = max(done[100][name].seconds / done[10][name].seconds for name in TARGETS)
    report("100 portfolios against 10, the worst command", growth, "times", 11)
    for name in TARGETS:
        report(f"Memory of `{name}`, portfolios: 100", done[100][name].megabytes, "MB", 400)
    run("run", MOODYS_FILE, "--no-monte-carlo", "-o", "moodys.xlsx")
    run("proof", "moodys.xlsx", "-o", "proof.xlsx")
    report("The size of Moody's proof", (folder / "proof.xlsx").stat().st_size / 1e6, "MB", 2)


def counts(portfolios, years):
    """As a CSV. A year's counts are the same whichever others are asked for."""
    lines = ["portfolio,grade,year,obligors,defaults,exposure"]
    for number in range(1, portfolios + 1):
        random = np.random.default_rng(number)
        sizes = random.uniform(100, 2500) * random.dirichlet(np.geomspace(6, 1, len(GRADES)))
        thresholds, economy = special.ndtri(PDS * random.lognormal(0, 0.4)), random.normal()
        for year in years:
            economy = 0.5 * economy + np.sqrt(0.75) * random.normal()
            pools = random.poisson(sizes) + 1
            defaults = random.binomial(
                pools, special.ndtr((thresholds - 0.4 * economy) / 0.84**0.5)
            )
            exposures = pools * random.lognormal(14, 1, len(GRADES))
            rows = zip(GRADES, pools, defaults, exposures, strict=True)
            lines += [f"Book {number},{g},{year},{n},{k},{e:.2f}" for g, n, k, e in rows]
    return "\n".join(lines)
