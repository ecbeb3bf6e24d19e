"""Most prudent estimation by grade, and the cohort bound (Pluto and Tasche 2011)."""

import warnings
from collections.abc import Iterable, Sequence

from xl_ldp.estimation import inputs
from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.exact import bounds
from xl_ldp.estimation.glossary import documented
from xl_ldp.estimation.grades.order import require_best_first
from xl_ldp.estimation.inputs import Counts, Numbers, as_counts, as_gamma, as_rho, as_theta
from xl_ldp.estimation.results import GradePDs

ByGrade = Numbers | Iterable[Iterable[float]]


@documented
def cohort_bound(
    n: float, k: float, years: float, gamma: float, rho: float = 0.0, theta: float = 0.0
) -> float:
    """The upper bound of the one-year PD of one cohort followed for some years. n is the cohort's
    size at the start, NOT obligor-years, which would give a PD several times too low.

    Args:
        n: {cohort_size}
        k: {cohort_defaults}
        years: {cohort_years}
        gamma: {gamma}
        rho: {rho}
        theta: {theta}

    Returns:
        The PD, as a fraction.

    Example:
        >>> round(cohort_bound(100, 4, 5, 0.75, rho=0.12, theta=0.3), 4)
        0.0169
    """
    counts = as_counts(inputs.as_number(n, "n (the cohort's size)"), inputs.as_number(k, "k"))
    level = as_gamma(gamma)
    span = _as_years(years)
    (size,), (failed,) = counts.n, counts.k
    return bounds.cohort_bound(size, failed, span, level, as_rho(rho), as_theta(theta)).value


@documented
def most_prudent(
    n: ByGrade, k: ByGrade, gamma: float, rho: float = 0.0, theta: float = 0.0, *, years: float = 1
) -> GradePDs:
    """Pluto and Tasche's most prudent PDs: each grade's upper bound, pooled with all worse grades.

    Args:
        n: {prudent_obligors} Or a sequence of yearly counts for each grade.
        k: {table_defaults}
        gamma: {gamma}
        rho: {rho}
        theta: {theta}
        years: {cohort_years}

    Returns:
        A list of PDs as fractions, best grade first. One that is below a better grade's is left as
        it is, named in the list's `notes`, and warned of.

    Example:
        >>> pds = most_prudent([100, 400, 300], [0, 2, 1], 0.9)
        >>> [round(pd, 4) for pd in pds]
        [0.0083, 0.0095, 0.0129]
    """
    pds = prudent_pds(as_grades(n, k), gamma, rho, theta, years)
    if pds.falls:
        warnings.warn(pds.notes[0], stacklevel=2)
    return pds


def as_grades(n: ByGrade, k: ByGrade, most: int = inputs.MAX_OBLIGORS) -> list[Counts]:
    pools, defaults = inputs.as_list(n, "n"), inputs.as_list(k, "k")
    inputs.as_pairs([0] * len(pools), [0] * len(defaults), unit="grade")  # refuses unequal lengths
    inputs.check_grades(len(pools))
    inputs.require_same_index(n, k, "k")
    require_best_first(n, k)
    grades = []
    for grade, (pool, failed) in enumerate(zip(pools, defaults, strict=True), start=1):
        periods = range(len(inputs.as_list(pool, f"n of grade {grade}")))
        places = [f"grade {grade}"]
        if len(periods) > 1:
            places = [f"grade {grade}, year {t + 1}" for t in periods]
        grades.append(Counts(*inputs.as_pairs(pool, failed, places, "year of each grade", most)))
        if len(periods) != len(grades[0].n):
            raise InputError(
                f"Grade {grade} has {len(periods)} years but grade 1 has {len(grades[0].n)}. "
                "Give every grade the same years, with 0 obligors where it is empty."
            )
    return grades


def prudent_pds(
    grades: Sequence[Counts], gamma: float, rho: float, theta: float, years: float = 1
) -> GradePDs:
    gamma = as_gamma(gamma)
    rho = as_rho(rho)
    theta = as_theta(theta)
    span = _as_years(years)
    if span > 1 and len(grades[0].n) > 1:
        raise InputError(f"years is {span}, but the counts are already by year. Leave years out.")
    pooled = [_pool(grades[best:]) for best in range(len(grades))]
    as_counts(pooled[0].n, pooled[0].k)  # refuses a portfolio past the limits

    def bound(counts: Counts) -> float:
        if counts.defaults == counts.obligors:
            return 1.0
        if span > 1:
            return bounds.cohort_bound(counts.n[0], counts.k[0], span, gamma, rho, theta).value
        return bounds.upper_bound(counts, gamma, rho, theta, poisson=False).value

    pds = GradePDs(map(bound, pooled))
    notes = [
        f"The PD of grade {i + 1}, {pds[i]:.3%}, is below a better grade's. None was lowered to "
        "mend that: check the order of the grades, or merge some."
        for i in pds.falls
    ]
    notes += [
        f"No obligor survives in grade {i + 1} or below, so the data rule out no PD up to 100%."
        for i, counts in enumerate(pooled)
        if counts.defaults == counts.obligors
    ]
    return GradePDs(pds, notes)


def _pool(grades: Sequence[Counts]) -> Counts:
    """The grades' counts, added up year by year."""
    pools = zip(*(grade.n for grade in grades), strict=True)
    defaults = zip(*(grade.k for grade in grades), strict=True)
    return Counts(tuple(map(sum, pools)), tuple(map(sum, defaults)))


def _as_years(years: float) -> int:
    return inputs.as_whole(years, "years", 1, inputs.MAX_PERIODS)
