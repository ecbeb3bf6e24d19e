"""What the arguments mean, said once for the docstrings and for Excel's function wizard."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

from xl_ldp.estimation.inputs import MAX_GRADES, MAX_OBLIGORS, MAX_PERIODS, MAX_RHO, MAX_THETA

Function = TypeVar("Function", bound=Callable[..., object])

MEANINGS = {
    "yearly_obligors": (
        f"Obligors at the start of each year, from 0 (a gap) to {MAX_OBLIGORS:,}: one number, or "
        f"one for each of up to {MAX_PERIODS} consecutive years."
    ),
    "yearly_defaults": "Defaults in each year, from 0 to its obligors, in the same order.",
    "obligors": f"The number of obligors at the start of the year, from 1 to {MAX_OBLIGORS:,}.",
    "defaults": "The number of defaults among them, from 0 to n.",
    "exposed": "The number of obligors at the start of the year, or of obligor-years: 1 or more.",
    "cohort_size": (
        "The cohort's size at the start, NOT obligor-years: 100 obligors followed for 5 years "
        "are n = 100, not 500."
    ),
    "cohort_defaults": "The cohort's defaults in all years together, from 0 to below n.",
    "cohort_years": f"The number of years the cohort is followed, from 1 to {MAX_PERIODS}.",
    "grade_obligors": (
        f"Obligors or obligor-years of each grade, 0 or more: up to {MAX_GRADES} grades, best "
        "first."
    ),
    "grade_defaults": "Defaults of each grade, from 0 to its n.",
    "grade_pds": "The PD of each grade, as a fraction from 0 to 1.",
    "prudent_obligors": (
        "Obligors of each grade, 0 or more, best first; with years above 1, the cohort's size at "
        "the start, NOT obligor-years."
    ),
    "table_defaults": "Defaults, from 0 to the obligors, in the same shape as n.",
    "placing": "If given, grades are placed by their survivors.",
    "gamma": "The confidence level, as a fraction between 0 and 1: 0.9 for 90%.",
    "probability": "The probability below the quantile, as a fraction between 0 and 1.",
    "rho": (
        f"The asset correlation, from 0 to {MAX_RHO}. It is not the factor loading, which is its "
        "square root."
    ),
    "theta": f"The correlation of one year's economy with the next, from 0 to {MAX_THETA}.",
    "u": "The highest PD allowed, as a fraction above 0 and up to 1. The paper recommends 0.1.",
    "median": "The expert's median PD, as a fraction from 1e-9 to below 1: 0.001 for 10 bps.",
    "upper": (
        "The PD that the expert is 95% sure is not exceeded, as a fraction below 1: from 1.2 to "
        "100 times the median."
    ),
    "form": '"binomial", or "poisson" for the paper\'s approximation.',
    "profiled": '"pd", "rho" or "theta".',
    "pd": "The PD, as a fraction between 0 and 1: 0.001 for 10 bps.",
    "any_pd": "The PD, as a fraction from 0 to 1: 0.001 for 10 bps.",
    "portfolio_pd": "The portfolio's PD, as a fraction between 0 and 1.",
    "target": "A portfolio PD to scale them to on the odds, as a fraction from 0 to 1.",
    "reference": (
        "For each grade, a PD such as the assigned one, never falling, or an agency's label such "
        "as BBB+. Their steps are the curve's, before the data bend it. Without it they are even."
    ),
    "all_defaults": "The portfolio's defaults in all years together, 0 or more.",
    "expected_defaults": "The defaults that the benchmark's PDs expect in those obligor-years.",
    "accuracy_ratio": "The accuracy ratio (Gini), as a fraction from 0 to below 1.",
    "scaling": (
        '"linear" multiplies the PDs by one factor, "upward" does so only if that raises them, '
        'and "odds" multiplies their odds, which keeps every PD below 1.'
    ),
    "floored_pd": "The PD after any floor, as a fraction from 0.00001 (0.1 bps) to 1.",
    "lgd": (
        "The loss given default, as a fraction from 0 to 1. CRR3's foundation values are 0.40 for "
        "non-financial corporates, and 0.45 for financials and sovereigns."
    ),
    "maturity": "The effective maturity in years, from 1 to 5.",
    "financial": (
        "True for a large financial sector entity, or an unregulated one of any size, whose "
        "correlation is 1.25 times as high (CRR Article 153(2))."
    ),
    "cumulative": "True for k or fewer defaults, False for just k.",
}


def documented(function: Function) -> Function:
    """Fills each {term} of a docstring with its meaning."""

    def fill(line: re.Match[str]) -> str:
        text = line[0].format_map(MEANINGS)
        return textwrap.fill(text, 88, subsequent_indent=" " * 8, break_on_hyphens=False)

    function.__doc__ = re.sub(r".*\{\w+\}.*", fill, inspect.getdoc(function) or "")
    return function
