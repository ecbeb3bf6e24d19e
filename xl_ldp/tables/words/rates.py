"""The counts that a rounded default rate may stand for."""

import math
from collections.abc import Iterable
from decimal import Decimal

from xl_ldp.estimation.errors import RangeError


def decimals(rates: Iterable[Decimal]) -> int:
    """Those of the most precise one."""
    return min(max([0, *(-int(rate.as_tuple().exponent) for rate in rates)]), 12)


class Rates:
    def __init__(self, unit: int, decimals: int) -> None:
        self.unit, self.slack = unit, Decimal(5).scaleb(-decimals - 1)

    def candidates(self, n: int, rate: Decimal) -> range:
        """The counts that round to this rate."""
        low, high = ((rate + side * self.slack) * n / self.unit for side in (-1, 1))
        return range(max(math.ceil(low), 0), min(math.floor(high), n) + 1)

    def is_near(self, n: int, k: int, rate: Decimal, share: float) -> bool:
        """Whether k / n is within that share of the rate, its rounding aside."""
        observed = self.unit * k / n
        return abs(float(rate) - observed) <= share * observed + float(self.slack)

    def count(self, n: int, rate: Decimal, where: str) -> int:
        counts = self.candidates(n, rate)
        if len(counts) == 1:
            return counts[0]
        fits = f"any count from {counts[0]} to {counts[-1]}" if counts else "no whole count"
        raise RangeError(
            f"The default rate in {where} is {rate}, which fits {fits} among {n:,} obligors. "
            "Give the default counts."
        )
