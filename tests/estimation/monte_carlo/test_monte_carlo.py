import sys

import numpy as np
import pytest

from tests.support.figures import APPENDIX_B, CRISIS, FICTITIOUS, MOODYS, NO_DEFAULTS
from tests.support.studies import history as history_of
from xl_ldp.estimation.inputs import as_counts
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.monte_carlo import likelihood
from xl_ldp.estimation.monte_carlo.draws import Run
from xl_ldp.study import simulation
from xl_ldp.study.batch import run_batch
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.settings import choose_settings
from xl_ldp.study.workers import Pool
from xl_ldp.tables.history import History


def study(history, workers=None, **chosen):
    n, k = map(tuple, history)
    histories = [History("test", tuple(range(len(n))), n, k)]
    settings = choose_settings(chosen)
    return run_batch(
        portfolios_to_study(histories, settings), settings, workers=workers
    ).portfolios[0]


def assert_agreement(result):
    compared = [e for e in result.estimates if e.exact is not None and e.mc_mean is not None]
    assert len(compared) >= 11
    for e in compared:
        assert abs(e.mc_mean - e.exact) <= 5 * e.mc_sd + 1e-4 * e.exact, e
    assert not any("disagree" in warning or "effective" in warning for warning in result.warnings)


def test_the_default_study_is_ten_times_as_precise_as_appendix_b():
    settings, result = choose_settings({}), study(MOODYS)
    assert settings.runs * settings.draws <= 160_000
    assert_agreement(result)
    printed = [*APPENDIX_B["estimated"], *APPENDIX_B["given"]]
    for e, (_, sd) in zip(result.estimates, printed, strict=True):
        assert 0 < e.mc_sd * (100 if e.is_correlation else 1e4) <= sd / 10, e
        assert e.mc_sd == pytest.approx(np.std(e.mc_runs, ddof=1) / 4)


@pytest.mark.parametrize(
    "history", [FICTITIOUS, NO_DEFAULTS, CRISIS], ids=["table 3", "none", "crisis"]
)
def test_the_engines_agree(history):
    assert_agreement(study(history, draws=4096))


def test_a_search_that_leaps_to_an_absurd_pd_turns_back():
    periods = Periods(as_counts([3000] * 5, [0, 0, 2, 4, 0]))
    for index in (1, 3):
        run = Run(36, index, 256)
        hills = likelihood.scout(periods, run, None, None)
        peak = likelihood.Likelihood(periods, run).maximise(None, None, hills)
        assert peak.height == pytest.approx(-7.6588, abs=0.05)


def test_the_reported_standard_deviation_is_the_true_spread():
    studies = [study(NO_DEFAULTS, 1, runs=4, draws=128, seed=seed) for seed in range(60)]
    for position in range(-9, 0):
        figures = [result.estimates[position] for result in studies]
        true = np.sqrt(np.mean([(e.mc_mean - e.exact) ** 2 for e in figures]))
        reported = np.sqrt(np.mean([e.mc_sd**2 for e in figures]))
        assert 0.7 < true / reported < 1.4  # about 3.3 standard errors of this ratio


def test_a_seed_gives_the_same_figures_with_any_number_of_workers(monkeypatch):
    one, other = (study(CRISIS, 1, runs=3, draws=256, seed=seed).estimates for seed in (5, 6))
    # So short a study would be over before a child is ready, so leave all tasks to the children.
    monkeypatch.setattr(Pool, "_next_outcome", lambda pool: pool._finished.get(timeout=120))
    assert study(CRISIS, 3, runs=3, draws=256, seed=5).estimates == one != other


def test_both_engines_find_a_low_hill_that_few_thetas_show():
    """The likelihood rises from rho = 0 only for thetas between 0.4 and 0.6."""
    n = [303, 254, 362, 293, 320, 322, 434, 401, 245, 425, 428, 281, 323, 356, 281, 266, 374, 268]
    k = [0, 0, 0, 0, 1, 0, 0, 0, 1, 2, 1, 1, 0, 0, 1, 1, 0, 0]
    pd, rho, theta, *_ = study(([*n, 441], [*k, 0]), 1, runs=4, draws=1024).estimates
    assert pd.agrees and theta.agrees
    assert rho.exact == pytest.approx(rho.mc_mean, rel=0.2) and rho.exact > 0


@pytest.mark.parametrize(
    ("history", "settings"),
    [
        (([3], [2]), {"u": 1, "rho": 0.5}),
        (([100, 0, 0, 50], [1, 0, 0, 7]), {"method": "poisson", "gammas": [0.01, 0.3, 0.999]}),
        (([9000] * 4, [90, 200, 60, 130]), {"rho": 1e-12}),
    ],
    ids=["priors far apart", "gaps and low levels", "many defaults"],
)
def test_the_engines_agree_away_from_the_defaults(history, settings):
    given = [
        estimate
        for estimate in study(history, 1, runs=8, draws=1024, **settings).estimates
        if estimate.correlations == "given"
    ]
    assert all(e.agrees and e.mc_sd < 0.005 * e.exact for e in given) and len(given) >= 7


def test_the_plain_sampler_agrees_where_the_papers_does():
    result = study(FICTITIOUS, sampler="plain", runs=8, draws=1500)
    given = [e for e in result.estimates if e.correlations == "given"]
    assert given[3].exact == pytest.approx(0.008638773)  # the Poisson form
    assert all(abs(e.mc_mean - e.exact) < 5 * e.mc_sd for e in given)


def test_the_plain_sampler_warns_of_its_effective_sample_size():
    result = study(MOODYS, sampler="plain", runs=2, draws=500)
    assert result.estimates[0].effective_sample_size < 5
    assert any("effective sample size" in warning for warning in result.warnings)


def test_it_calls_nothing_of_the_exact_engine():
    settings = choose_settings({"draws": 128})
    (portfolio,) = portfolios_to_study([history_of(*CRISIS)], settings)
    counts = portfolio.history.counts
    called = set()
    sys.setprofile(lambda frame, *_: called.add(frame.f_globals.get("__name__", "")))
    try:
        fit = simulation.fit_run(counts, settings, simulation.scout(portfolio), 0)
        simulation.estimate_run(counts, settings, [fit], 0)
    finally:
        sys.setprofile(None)
    assert "xl_ldp.estimation.monte_carlo.threshold" in called
    assert not [module for module in called if module.startswith("xl_ldp.estimation.exact")]
