import numpy as np
import pandas as pd
import pytest

import xl_ldp as ldp


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((100, 2.9, 0.9), r"k \(defaults\) is 2.9, which is fractional"),
        (([100, 90], [0, -1], 0.9), "period 2 is -1, which is negative"),
        (([100, 5], [0, 6], 0.9), "period 2 is 6, more than the 5 obligors"),
        ((5, 5, 0.9), "no survivor"),
        (([0, 0], [0, 0], 0.9), "n is 0 in every period"),
        (([100, 90], [1], 0.9), "n has 2 values but k has 1"),
        (([], [], 0.9), "n is empty"),
        ((100, None, 0.9), "blank"),
        ((100, float("nan"), 0.9), "finite"),
        (("100", 1, 0.9), "not a number"),
        ((100, True, 0.9), "not a number"),
        (({100, 200}, [0, 1], 0.9), "in order"),
        ((100, 1, 90), "gamma is 90.* For 90% give 0.9"),
        ((100, 1, 1), "gamma is 1"),
        ((100, 1, 0.9, 18), "rho is 18.* give 0.18"),
        ((100, 1, 0.9, 0.96), "limit of 0.95"),
        ((100, 1, 0.9, 0.1, 0.995), "limit of 0.99"),
        ((100, 1, 0.9, 0.1, -0.1), "theta is -0.1"),
        (([10] * 251, [0] * 251, 0.9), "limit is 250"),
        ((10**7 + 1, 0, 0.9), "limit is 10,000,000"),
        ((10**6, 20_001, 0.9), "limit is 20,000"),
    ],
)
def test_refusals_name_the_argument_and_the_value(arguments, words):
    with pytest.raises(ldp.InputError, match=words):
        ldp.upper_bound(*arguments)


def test_other_refusals():
    assert issubclass(ldp.InputError, ValueError)
    with pytest.raises(ldp.InputError, match="'binomial' or 'poisson'"):
        ldp.upper_bound(100, 1, 0.9, method="normal")
    with pytest.raises(ldp.InputError, match="u is 0"):
        ldp.neutral_bayes(100, 1, 0)


@pytest.mark.parametrize("kind", [tuple, np.array, pd.Series, iter])
def test_any_ordered_collection_will_do(kind):
    found = ldp.neutral_bayes(kind([100, 98.0]), kind([0, 1]))
    assert type(found) is float and found == pytest.approx(2 / 200)
