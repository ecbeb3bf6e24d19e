"""What is measured. Each section gets a scratch folder."""

import contextlib
import json
import subprocess
import sys
import time
from functools import partial

import numpy as np

import xl_ldp as ldp
from installer import build
from tests.benchmarks.baseline import papers_neutral_bayes
from tests.benchmarks.measuring import command_line, median_seconds, once, report
from tests.support import oversized
from tests.support.figures import APPENDIX_B, MOODYS, MOODYS_YEARS
from tests.support.studies import graded
from tests.support.tools import ROOT
from tests.support.wine import Wine, windows_python
from xl_ldp.excel import functions
from xl_ldp.excel.formulas import declarations

MODEL = 0.1, 0.18, 0.6
MOODYS_FILE = ROOT / "workbook" / "moodys.csv"


def milliseconds(function, *arguments, **options):
    """Of processor time, which other programs on the machine disturb less."""
    return 1000 * median_seconds(partial(function, *arguments, **options), time.process_time)


def estimators(folder):
    neutral = milliseconds(ldp.neutral_bayes, *MOODYS, *MODEL)
    conservative = milliseconds(ldp.conservative_bayes, *MOODYS, 0.18, 0.6, u=0.1)
    two_runs = partial(papers_neutral_bayes, *MOODYS, *MODEL, runs=2)
    baseline = 8 * once(two_runs, time.process_time)  # the paper has 16
    report("Neutral Bayesian estimate", neutral, "ms", 10)
    report("Conservative Bayesian estimate", conservative, "ms", 10)
    report("The paper's procedure for one such estimate", baseline, "s")
    ratio = 1000 * baseline / max(neutral, conservative)
    report("Speed against that procedure", ratio, "times", at_least=5000)
    longer = milliseconds(ldp.neutral_bayes, *(10 * counts for counts in MOODYS), *MODEL)
    report("Ten times the periods", longer / neutral, "times", 12)
    bounds = (milliseconds(ldp.upper_bound, *MOODYS, g, 0.18, 0.6) for g in (0.5, 0.9, 0.999))
    report("Upper bound, the slowest of 50%, 90% and 99.9%", max(bounds), "ms", 40)
    report(
        "Three-parameter maximum likelihood", milliseconds(ldp.max_likelihood, *MOODYS), "ms", 250
    )
    one_period = milliseconds(ldp.upper_bound, 1000, 1, 0.9, 0.18)
    report("One-period correlated bound (n 1000, k 1)", one_period, "ms", 1)
    expert = milliseconds(ldp.expert_bayes, *MOODYS, 0.001, 0.005, 0.18, 0.6)
    report("Expert Bayesian estimate", expert, "ms", 15)
    report(
        "Likelihood bound", milliseconds(ldp.likelihood_bound, *MOODYS, 0.9, 0.18, 0.6), "ms", 30
    )


def study(folder):
    exact = median_seconds(partial(ldp.run_study, MOODYS_FILE, monte_carlo=False))
    report("Whole study, exact only", exact, "s", 1.5)
    seconds = command_line("run", MOODYS_FILE, "--no-monte-carlo", cwd=folder).seconds
    report("The same by `xl-ldp run`, with start-up and workbook", seconds, "s")
    history = f"ldp.History('test', {tuple(MOODYS_YEARS)}, *{MOODYS})"
    script = f"import xl_ldp as ldp; ldp.run_study({history})"
    seconds = median_seconds(partial(subprocess.check_call, [sys.executable, "-c", script]))
    report("With default Monte Carlo, in a new process as the ribbon runs it", seconds, "s", 3)
    (result,) = ldp.run_study(MOODYS_FILE, method="poisson").portfolios
    printed = [*APPENDIX_B["estimated"], *APPENDIX_B["given"]]
    gains = (
        deviation / (estimate.mc_sd * (100 if estimate.is_correlation else 10_000))
        for estimate, (_, deviation) in zip(result.estimates, printed, strict=True)
    )
    report(
        "Appendix B's standard deviations over ours, the least", min(gains), "times", at_least=10
    )


def batch(count):
    random, lines = np.random.default_rng(1), ["portfolio,year,n,k"]
    for name in range(count):
        pool, pd = random.integers(100, 3000), 10 ** random.uniform(-3.5, -2.5)
        defaults = random.binomial(pool, pd * random.gamma(1, size=20))
        lines += [f"P{name},{2001 + t},{pool},{k}" for t, k in enumerate(defaults)]
    return "\n".join(lines)


def benchmark(folder):
    """The portfolios have an agency's grades, and are of sizes that nothing was tuned to."""
    random, years = np.random.default_rng(2), 14
    pds = {"AA": 0.0003, "A": 0.0008, "BBB": 0.002, "BB": 0.008}
    books = []
    for number in range(20):
        sizes = dict(zip(pds, random.integers(20, 400, len(pds)).tolist(), strict=True))
        grades = {g: (n, random.binomial(n, pds[g], years).tolist()) for g, n in sizes.items()}
        books.append(graded(grades, f"p{number}"))
    alone = partial(ldp.run_study, books, monte_carlo=False, workers=1)
    with_one = partial(alone, benchmark=ROOT / "workbook" / "benchmark.csv")
    turns = [once(with_one, time.process_time) / once(alone, time.process_time) for _ in range(3)]
    report("20 portfolios with a benchmark, against without", np.median(turns), "times", 1.2)


def refusals(folder):
    files = (write(folder)[0] for write in oversized.ALL)
    runs = [command_line("run", file, cwd=folder, statuses=(2,)) for file in files]
    seconds = max(run.seconds for run in runs)
    megabytes = max(run.megabytes for run in runs)
    report(f"The slowest of {len(runs)} refusals of a file past a limit", seconds, "s", 10)
    report("The most memory for one", megabytes, "MB", 1000)


def grades(folder):
    random = np.random.default_rng(1)
    pools = random.integers(200, 20_000, 25)
    defaults = random.binomial(pools, np.geomspace(1e-4, 0.3, 25))
    curve = milliseconds(ldp.fitted_pds, pools, defaults, np.geomspace(3e-4, 0.2, 25))
    report("The curve of 25 grades", curve, "ms", 5)
    report(
        "Ordered PDs of 25 grades", milliseconds(ldp.ordered_pds, pools, defaults, 0.02), "ms", 50
    )
    test = milliseconds(ldp.binomial_test, *MOODYS, 0.0005, 0.18, 0.6)
    report("Back-test over the whole history", test, "ms")
    data = [100, 400, 300], [0, 2, 1], 0.9
    cohort = milliseconds(ldp.most_prudent, *data, 0.12, 0.3, years=5)
    one_period = milliseconds(ldp.most_prudent, *data, 0.12)
    report("Most prudent PDs of three grades, five years", cohort, "ms")
    report("Most prudent PDs of three grades, one period", one_period, "ms")
    try:
        from riskvalidation.engines import low_default as peer
    except ImportError:
        print("| riskvalidation is not installed | | |")
        return
    theirs = milliseconds(peer.most_prudent_pd_multiperiod, *data, rho=0.12, theta=0.3, years=5)
    report("Speed against riskvalidation, five years", theirs / cohort, "times", at_least=50)
    theirs = milliseconds(peer.most_prudent_pd, *data, 0.12)
    report("Speed against riskvalidation, one period", theirs / one_period, "times", at_least=2)


def formulas(folder):
    rows = [[*map(float, row)] for row in zip(MOODYS_YEARS, *MOODYS, strict=True)]

    def overhead(formula, estimate):
        """The two take turns, so that the machine's drift cancels."""
        differences = []
        for _ in range(300):
            declarations.remembered.cache_clear()
            differences.append(once(formula) - once(estimate))
        return 1000 * np.median(differences)

    cells = [[[value]] for value in (1000.0, 1.0, 0.9, 0.18)]
    bound = overhead(
        partial(functions.LDP_UPPERBOUND, *cells), partial(ldp.upper_bound, 1000, 1, 0.9, 0.18)
    )
    formula = partial(functions.LDP_NEUTRAL_BAYES, rows, *([[value]] for value in MODEL))
    bayes = overhead(formula, partial(ldp.neutral_bayes, *MOODYS, *MODEL))
    report("A formula's overhead in Python, single cells", bound, "ms", 1)
    report("A formula's overhead in Python, the Moody's range", bayes, "ms", 1)
    report("A cached formula", milliseconds(formula), "ms")
    first = (
        "from xl_ldp.excel import server; server.import_xlwings();"
        f"from xl_ldp.excel import functions; functions.LDP_UPPERBOUND(*{cells})"
    )
    seconds = median_seconds(partial(subprocess.check_call, [sys.executable, "-c", first]))
    report("From starting Python to the first result", seconds, "s")


def windows(folder):
    setup = build.build(windows_python(), folder, for_tests=True, compressor="lzma")
    report("Size of the setup program", setup.stat().st_size / 1e6, "MB")
    with contextlib.closing(Wine(folder / "prefix")) as wine:
        home = wine.drive / "xl-ldp"
        report("Silent installation under Wine", once(partial(wine.set_up, setup, home)), "s")
        size = sum(path.stat().st_size for path in home.rglob("*") if path.is_file())
        report("Size once installed", size / 1e6, "MB")
        script = wine.windows_path(ROOT / "tests" / "support" / "excel" / "on_windows.py")
        seen = json.loads(wine.run(home / "app1" / "python.exe", "-B", script)[1].splitlines()[-1])
        seconds = seen["seconds to the first result"]
        report("First result under Wine, through VBA, DLL and server", seconds, "s")
