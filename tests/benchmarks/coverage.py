"""How often the final PD covers the true one, and how often a sound portfolio gets `review`."""

import numpy as np
from scipy import special

from tests.benchmarks.measuring import report
from tests.support.figures import NOTCHES
from tests.support.studies import graded, history
from xl_ldp import run_study
from xl_ldp.estimation.grades.ordered import ordered_means
from xl_ldp.estimation.grades.scaling import scale_odds
from xl_ldp.study.grades import shapes
from xl_ldp.tables.history import Grade

YEARS, HISTORIES, RHO, THETA = 10, 200, 0.18, 0.6
# The true PDs are entered as assigned ones, and there is no floor.
_FROM_THE_SETUP = "assigned_below_final", "low_floor"
CASES = (  # each grade's obligors and true PD
    {"": (100, 0.001)},
    {"": (100, 0.01)},
    {"": (1000, 0.001)},
    {"": (5000, 0.003)},
    {"A": (200, 0.0005), "BBB": (200, 0.002), "BB": (80, 0.01), "B": (20, 0.04)},
)


# Invented: 17 notches whose steps are uneven, and eight obligor-years of stragglers below BBB-.
BOOK = dict(
    zip(
        NOTCHES,
        zip(
            (20, 30, 60, 240, 480, 600, 500, 420, 300, 200, 2, 1, 1, 1, 1, 1, 1),
            np.array((0.5, 1, 2, 3, 5, 6, 8, 13, 19, 33, 45, 70, 130, 220, 500, 800, 2000)) / 1e4,
            strict=True,
        ),
        strict=False,
    )
)
BANKS = {"AA": (40, 0.0003), "A": (120, 0.0008), "BBB": (70, 0.0025), "BB": (20, 0.01)}
BENCHMARK_YEARS, BENCHMARK_SIZE = 25, 30  # the second in times the portfolio's


def economy_of(years, random):
    economy = [random.standard_normal()]
    while len(economy) < years:
        economy.append(THETA * economy[-1] + np.sqrt(1 - THETA**2) * random.standard_normal())
    return economy


def simulated(case, name, random, economy=None):
    economy = economy or economy_of(YEARS, random)
    grades = {}
    for grade, (n, pd) in case.items():
        given = special.ndtr(
            (special.ndtri(pd) - np.sqrt(RHO) * np.array(economy)) / np.sqrt(1 - RHO)
        )
        grades[grade] = n, random.binomial(n, given).tolist()
    if "" in grades:
        return history([grades[""][0]] * YEARS, grades[""][1], name)
    return graded(grades, name)


def coverage(folder):
    for seed, case in enumerate(CASES):
        random, names = np.random.default_rng(seed), [f"p{i}" for i in range(HISTORIES)]
        obligors = sum(n for n, _ in case.values())
        truth = sum(n * pd for n, pd in case.values()) / obligors
        pds = truth if "" in case else {grade: pd for grade, (_, pd) in case.items()}
        results = run_study(
            [simulated(case, name, random) for name in names],
            monte_carlo=False,
            floor=0,
            assigned=dict.fromkeys(names, pds),
        ).portfolios
        what = f"{obligors:,} obligors{' in 4 grades' * (len(case) > 1)}, PD {1e4 * truth:.0f} bps"
        covered = [bool(r.calibration) and r.calibration.final_pd >= truth for r in results]
        report(f"{what}: the final PD covers it", 100 * np.mean(covered), "%")
        alarms = [any(f.code not in _FROM_THE_SETUP for f in r.open_findings) for r in results]
        report(f"{what}: not `pass`", 100 * np.mean(alarms), "%", 8)


def by_grade(folder):
    """Each method is scaled to the true mean, so that only its shape is judged."""
    random, (n, truth) = np.random.default_rng(0), map(np.array, zip(*BOOK.values(), strict=True))
    target, factors = np.average(truth, weights=n), {"the curve": [], "ordered PDs": []}
    for _ in range(5 * HISTORIES):
        k = random.binomial(n, truth)
        grades = tuple(map(Grade, BOOK, zip(n), zip(k)))
        factors["the curve"].append(shapes.spread(shapes.curve(grades), n, target) / truth)
        factors["ordered PDs"].append(scale_odds(n, ordered_means(n, k), target) / truth)
    for position, grade in enumerate(BOOK):
        for method, each in factors.items():
            ratio = np.median(np.array(each)[:, position])
            report(f"{grade}, {n[position]} obligor-years: {method} over the truth", ratio, "times")


def with_a_benchmark(folder):
    """The portfolio has the first ten of the benchmark's years, and shares their economy."""
    truth = np.average([pd for _, pd in BANKS.values()], weights=[n for n, _ in BANKS.values()])
    for what, factor in (("No benchmark", 0), ("A right one", 1), ("One 3 times too good", 3)):
        random, books, benchmarks = np.random.default_rng(0), [], []
        economies = [economy_of(BENCHMARK_YEARS, random) for _ in range(HISTORIES)]
        for i, economy in enumerate(economies):
            books.append(simulated(BANKS, f"p{i}", random, economy[:YEARS]))
        for book, economy in zip(books, economies if factor else (), strict=False):
            theirs = {g: (BENCHMARK_SIZE * n, pd / factor) for g, (n, pd) in BANKS.items()}
            benchmarks.append(simulated(theirs, book.name, random, economy))
        results = run_study(books, monte_carlo=False, floor=0, benchmark=benchmarks or None)
        chains = [result.calibration for result in results.portfolios if result.calibration]
        rejected = [r.benchmark.p_value < 0.05 for r in results.portfolios if r.benchmark]
        near = [0.5 <= chain.best_estimate / truth <= 2 for chain in chains]
        report(f"{what}: the best estimate is within a factor of 2", 100 * np.mean(near), "%")
        finals = np.array([chain.final_pd for chain in chains]) / truth
        report(f"{what}: the final PD covers the truth", 100 * np.mean(finals >= 1), "%")
        report(f"{what}: the final PD's median over the truth", np.median(finals), "times")
        report(f"{what}: it is rejected", 100 * np.mean(rejected or 0), "%")
