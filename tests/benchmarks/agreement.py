"""One core gives the same figures as two, and Monte Carlo agrees with the exact figures."""

from functools import partial

import numpy as np
from scipy import special

import xl_ldp as ldp
from tests.benchmarks.measuring import command_line, report
from tests.benchmarks.sections import MOODYS_FILE
from tests.support.studies import history
from xl_ldp.study.workers import Pool, available_workers

HISTORIES = 200


def cores(folder):
    run = partial(command_line, "run", MOODYS_FILE, "--json", cwd=folder)
    one, two = run("--workers", 1), run("--workers", 2)
    changed = sum(a != b for a, b in zip(one.estimates, two.estimates, strict=True))
    report("Figures that differ between one core and two", changed, "", 0)
    report("Memory of Moody's with default Monte Carlo", two.megabytes, "MB", 500)


def engines(folder):
    studies = [partial(ldp.run_study, _seeded_history(i), workers=1) for i in range(HISTORIES)]
    with Pool(available_workers(), lambda: False, ["xl_ldp.api"]) as pool:
        results = [outcome.portfolios[0] for _, outcome in pool.run(studies)]
    apart = [r for r in results if r.error or False in (e.agrees for e in r.estimates)]
    report(f"Of {HISTORIES} histories, those on which the engines disagree", len(apart), "", 0)


def _seeded_history(seed):
    """3 to 25 years of 20 to 6,500 obligors, from the model with a PD of 2 to 100 bps."""
    random = np.random.default_rng(seed)
    years = random.integers(3, 26)
    pools = (10 ** random.uniform(1.5, 3.7) * random.uniform(0.7, 1.3, years)).astype(int)
    pd = 10 ** random.uniform(-3.7, -2)
    rho, theta = random.uniform(0, 0.3), random.uniform(0, 0.8)
    economy = [random.standard_normal()]
    while len(economy) < years:
        economy.append(theta * economy[-1] + np.sqrt(1 - theta**2) * random.standard_normal())
    given = special.ndtr((special.ndtri(pd) - np.sqrt(rho) * np.array(economy)) / np.sqrt(1 - rho))
    return history(pools.tolist(), random.binomial(pools, given).tolist())
