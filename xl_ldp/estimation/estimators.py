"""A history's estimates and evidence, for callers: validate once, then use the exact engine."""

from xl_ldp.estimation import inputs
from xl_ldp.estimation.exact import bounds, fitting, profile
from xl_ldp.estimation.exact.likelihood_bounds import likelihood_bounds
from xl_ldp.estimation.exact.posterior import Posterior
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.inputs import Counts, Numbers, as_counts, as_gamma, as_rho, as_theta, as_u
from xl_ldp.estimation.priors import CONSERVATIVE, expert_prior
from xl_ldp.estimation.results import Fit, Interval, Scenario

RHO_SHIFT, THETA_SHIFT = 0.06, 0.2  # 0.06 spans the Basel range, 0.12 to 0.24, from its middle


@documented
def naive(n: Numbers, k: Numbers) -> float:
    """All defaults over all obligor-years.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}

    Returns:
        The pooled default rate, as a fraction.

    Example:
        >>> naive([100, 400], [1, 0])
        0.002
    """
    counts = as_counts(n, k)
    return counts.defaults / counts.obligors


@documented
def upper_bound(
    n: Numbers,
    k: Numbers,
    gamma: float,
    rho: float = 0.0,
    theta: float = 0.0,
    *,
    method: str = "binomial",
) -> float:
    """The upper confidence bound of the one-year PD.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        gamma: {gamma}
        rho: {rho}
        theta: {theta}
        method: {form}

    Returns:
        The PD at which so few defaults in all have probability 1 - gamma, as a fraction.

    Example:
        >>> round(upper_bound(1000, 1, 0.9, rho=0.18), 6)
        0.019411
    """
    poisson = inputs.as_choice(method, "method", inputs.METHODS) == "poisson"
    counts = as_counts(n, k)
    return bounds.upper_bound(counts, as_gamma(gamma), as_rho(rho), as_theta(theta), poisson).value


@documented
def neutral_bayes(
    n: Numbers, k: Numbers, u: float = 1.0, rho: float = 0.0, theta: float = 0.0
) -> float:
    """The neutral Bayesian PD: its mean given the data, if all PDs up to u were equally likely.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        u: {u}
        rho: {rho}
        theta: {theta}

    Returns:
        The PD, as a fraction.

    Example:
        >>> n, k = [125] * 8, [0] * 7 + [1]
        >>> round(neutral_bayes(n, k, u=0.1, rho=0.18, theta=0.6), 6)
        0.006086
    """
    return _posterior(n, k, u, rho, theta).mean().value


@documented
def conservative_bayes(
    n: Numbers, k: Numbers, rho: float = 0.0, theta: float = 0.0, *, u: float = 1.0
) -> float:
    """The conservative Bayesian PD: its mean given the data, with the prior 1 / (1 - PD) up to u.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        rho: {rho}
        theta: {theta}
        u: {u}

    Returns:
        The PD, as a fraction.

    Example:
        >>> n, k = [125] * 8, [0] * 7 + [1]
        >>> round(conservative_bayes(n, k, rho=0.18, theta=0.6, u=0.1), 6)
        0.006125
    """
    return _posterior(n, k, u, rho, theta).under(CONSERVATIVE).mean().value


@documented
def expert_bayes(
    n: Numbers, k: Numbers, median: float, upper: float, rho: float = 0.0, theta: float = 0.0
) -> float:
    """The PD's mean given the data and an expert's view (after Kiefer): the Beta prior with that
    median and 95% quantile.

    The prior can as well describe a benchmark portfolio.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        median: {median}
        upper: {upper}
        rho: {rho}
        theta: {theta}

    Returns:
        The PD, as a fraction.

    Example:
        >>> round(expert_bayes([60] * 10, [0] * 10, 0.001, 0.005, rho=0.18, theta=0.6), 6)
        0.000923
    """
    counts = as_counts(n, k)
    prior = expert_prior(median, upper)
    return Posterior(counts, 1.0, as_rho(rho), as_theta(theta), prior).mean().value


@documented
def likelihood_bound(
    n: Numbers, k: Numbers, gamma: float, rho: float = 0.0, theta: float = 0.0
) -> float:
    """Forrest's likelihood bound of the one-year PD. Compare it with the confidence bound at (1 +
    gamma) / 2; with no defaults it equals the one at gamma.

    The correlations are held fixed, unlike in `profile_interval`.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        gamma: {gamma}
        rho: {rho}
        theta: {theta}

    Returns:
        The highest PD at which twice the fall in log-likelihood from its maximum equals the
        chi-squared quantile of gamma with one degree of freedom, or -2 ln(1 - gamma) with no
        defaults. It is a fraction.

    Example:
        >>> round(likelihood_bound(100, 1, 0.95, rho=0.12), 5)
        0.09464
    """
    return likelihood_bounds(as_counts(n, k), [as_gamma(gamma)], as_rho(rho), as_theta(theta))[0]


@documented
def max_likelihood(
    n: Numbers, k: Numbers, rho: float | None = None, theta: float | None = None
) -> Fit:
    """The PD, rho and theta under which the data are most likely.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        rho: {rho} None estimates it.
        theta: {theta} None estimates it.

    Returns:
        A `Fit` with `pd`, `rho`, `theta`, `log_likelihood` and `notes`. A correlation that the data
        do not identify is None.

    Example:
        >>> fit = max_likelihood([300] * 10, [0, 0, 0, 0, 0, 0, 2, 3, 0, 0])
        >>> round(fit.pd, 6), round(fit.rho, 3), round(fit.theta, 3)
        (0.001925, 0.33, 0.429)
    """
    return fitting.max_likelihood(
        as_counts(n, k),
        None if rho is None else as_rho(rho),
        None if theta is None else as_theta(theta),
    )


@documented
def posterior_quantile(
    n: Numbers, k: Numbers, probability: float, u: float = 1.0, rho: float = 0.0, theta: float = 0.0
) -> float:
    """The PD below which the neutral posterior puts the given probability.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        probability: {probability}
        u: {u}
        rho: {rho}
        theta: {theta}

    Returns:
        The PD, as a fraction.

    Example:
        >>> round(posterior_quantile(1000, 1, 0.95, u=0.1, rho=0.18), 5)
        0.05168
    """
    probability = inputs.as_fraction(probability, "probability")
    return _posterior(n, k, u, rho, theta).quantile(probability)


@documented
def point_in_time(
    n: Numbers, k: Numbers, u: float = 1.0, rho: float = 0.0, theta: float = 0.0
) -> list[float]:
    """Each year's expected PD, given the data of all years and the neutral prior.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        u: {u}
        rho: {rho}
        theta: {theta}

    Returns:
        A list with a PD for each year, gaps included, as fractions.

    Example:
        >>> pds = point_in_time([900, 1000, 1100], [0, 5, 1], u=0.1, rho=0.18, theta=0.6)
        >>> [round(pd, 4) for pd in pds]
        [0.0011, 0.004, 0.0016]
    """
    return _posterior(n, k, u, rho, theta).point_in_time()


@documented
def profile_interval(n: Numbers, k: Numbers, parameter: str, level: float = 0.95) -> Interval:
    """The profile-likelihood interval of the PD, rho or theta, with the other two estimated.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        parameter: {profiled}
        level: {gamma}

    Returns:
        An object with `estimate`, `lower` and `upper`, as fractions. The estimate is None if the
        data do not identify it.

    Example:
        >>> found = profile_interval([2000] * 8, [0, 1, 9, 4, 0, 2, 0, 7], "rho", level=0.9)
        >>> round(found.lower, 3), round(found.estimate, 3), round(found.upper, 3)
        (0.035, 0.137, 0.437)
    """
    counts = as_counts(n, k)
    level = inputs.as_gamma(level, "level")
    parameter = inputs.as_choice(parameter, "parameter", profile.PARAMETERS)
    fit = fitting.max_likelihood(counts, None, None)
    return profile.profile_interval(counts, fit, parameter, level)


@documented
def sensitivity(
    n: Numbers, k: Numbers, u: float = 1.0, rho: float = 0.0, theta: float = 0.0
) -> list[Scenario]:
    """The neutral Bayesian PD as given, with each correlation moved, and with one more default.

    rho moves by 0.06 and theta by 0.2, within their limits.

    Args:
        n: {yearly_obligors}
        k: {yearly_defaults}
        u: {u}
        rho: {rho}
        theta: {theta}

    Returns:
        A list of scenarios, each with `label`, `rho`, `theta` and `pd`.

    Example:
        >>> case = sensitivity(1000, 1, u=0.1, rho=0.18)[2]
        >>> case.label, case.rho, round(case.pd, 5)
        ('Higher rho', 0.24, 0.02287)
    """
    counts, u = as_counts(n, k), as_u(u)
    return [
        Scenario(label, r, t, Posterior(data, u, r, t).mean().value)
        for label, data, r, t in variations(counts, as_rho(rho), as_theta(theta))
    ]


def variations(counts: Counts, rho: float, theta: float) -> list[tuple[str, Counts, float, float]]:
    """The cases of a sensitivity: a label, the counts, rho and theta."""

    def shifted(value: float, shift: float, most: float) -> float:
        return round(min(max(value + shift, 0.0), most), 12)

    cases = [
        ("As given", counts, rho, theta),
        ("Lower rho", counts, shifted(rho, -RHO_SHIFT, inputs.MAX_RHO), theta),
        ("Higher rho", counts, shifted(rho, RHO_SHIFT, inputs.MAX_RHO), theta),
        ("Lower theta", counts, rho, shifted(theta, -THETA_SHIFT, inputs.MAX_THETA)),
        ("Higher theta", counts, rho, shifted(theta, THETA_SHIFT, inputs.MAX_THETA)),
    ]
    if counts.defaults + 1 < counts.obligors:
        defaults = list(counts.k)
        defaults[counts.last_with_survivor] += 1
        cases.append(("One more default", Counts(counts.n, tuple(defaults)), rho, theta))
    return cases


def _posterior(n: Numbers, k: Numbers, u: float, rho: float, theta: float) -> Posterior:
    return Posterior(as_counts(n, k), as_u(u), as_rho(rho), as_theta(theta))
