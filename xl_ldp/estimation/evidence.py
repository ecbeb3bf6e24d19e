"""What stands behind an estimate."""

from xl_ldp.estimation import inputs
from xl_ldp.estimation.exact import fitting, posterior, profile
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.inputs import Counts, Numbers, as_counts, as_rho, as_theta, as_u
from xl_ldp.estimation.results import Interval, Scenario

RHO_SHIFT, THETA_SHIFT = 0.06, 0.2  # 0.06 spans the Basel range, 0.12 to 0.24, from its middle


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
        Scenario(label, r, t, posterior.Posterior(data, u, r, t).mean().value)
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
        cases.append(("One more default", _with_one_more_default(counts), rho, theta))
    return cases


def _with_one_more_default(counts: Counts) -> Counts:
    defaults = list(counts.k)
    defaults[counts.last_with_survivor] += 1
    return Counts(counts.n, tuple(defaults))


def _posterior(n: Numbers, k: Numbers, u: float, rho: float, theta: float) -> posterior.Posterior:
    return posterior.Posterior(as_counts(n, k), as_u(u), as_rho(rho), as_theta(theta))
