"""The counts that a rounded default rate may stand for."""

import math
from collections.abc import Collection
from decimal import Decimal

from xl_ldp.tables.words.numbers import Column, is_finite


class Rates:
    """One column's, in a `unit` such as 100 for per cent. All are as precise as the longest."""

    def __init__(self, cells: Collection[object], unit: int) -> None:
        column = Column(cells, counts=False)
        self.read = {cell: column.read(cell, "A rate") for cell in filter(is_finite, cells)}
        decimals = max([0, *(-int(rate.as_tuple().exponent) for rate in self.read.values())])
        self.unit, self.slack = unit, Decimal(5).scaleb(-min(decimals, 12) - 1)

    def candidates(self, n: int, cell: object) -> range:
        """The counts that round to this rate."""
        low, high = ((self.read[cell] + side * self.slack) * n / self.unit for side in (-1, 1))
        return range(max(math.ceil(low), 0), min(math.floor(high), n) + 1)

    def is_near(self, n: int, k: int, cell: object, share: float) -> bool:
        """Whether k / n is within that share of the rate, its rounding aside."""
        observed = self.unit * k / n
        return abs(float(self.read[cell]) - observed) <= share * observed + float(self.slack)
