"""Today's book, and the capital that it needs at each of three PDs.

RWA = sum over grades of exposure x risk weight(max(PD, floor), LGD, maturity)

Without exposures, the mean risk weight by obligors stands in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xl_ldp.estimation.grades import basel
from xl_ldp.study.settings import Settings
from xl_ldp.study.units import amount

INDICATION = (
    "Risk-weighted assets (RWA) are an indication: they know no collateral, no facility's own "
    "terms and no output floor."
)


@dataclass(frozen=True)
class Capital:
    """Nothing stands at the assigned PDs unless each grade of the book has one."""

    obligors: int
    exposure: float | None
    risk_weight_assigned: float | None  # means by exposure, or else by obligors
    risk_weight_best_estimate: float
    risk_weight_final: float

    @property
    def rwa_assigned(self) -> float | None:
        return self._rwa(self.risk_weight_assigned)

    @property
    def rwa_best_estimate(self) -> float | None:
        return self._rwa(self.risk_weight_best_estimate)

    @property
    def rwa_final(self) -> float | None:
        return self._rwa(self.risk_weight_final)

    @property
    def change(self) -> float | None:
        """From the assigned PDs to the final ones, as a fraction."""
        assigned = self.risk_weight_assigned
        return self.risk_weight_final / assigned - 1 if assigned else None

    def _rwa(self, weight: float | None) -> float | None:
        return None if self.exposure is None or weight is None else self.exposure * weight


@dataclass(frozen=True)
class BookResult(Capital):
    """A portfolio's. The last three need rated grades."""

    date: str
    stability: float | None = None
    largest_grade: str | None = None
    largest_share: float | None = None  # of the obligors


class CapitalChange(NamedTuple):
    """Last year's RWA, and the two differences that lead to this year's."""

    previous: float  # last year's book at last year's final PDs
    book: float  # from there to today's book at those PDs
    pds: float  # and from there to today's PDs, LGD and maturity
    is_rwa: bool  # or else mean risk weights, since a year has no exposures

    @property
    def current(self) -> float:
        return self.previous + self.book + self.pds

    @property
    def relative(self) -> float | None:
        return self.current / self.previous - 1 if self.previous else None

    def in_words(self) -> str:
        if self.is_rwa:
            return (
                f"RWA went from {amount(self.previous)} to {amount(self.current)}: "
                f"{amount(self.book, '+')} by the book and {amount(self.pds, '+')} by the PDs."
            )
        return (
            f"The mean risk weight went from {self.previous:.1%} to {self.current:.1%}: "
            f"{100 * self.book:+z.1f} points by the book and {100 * self.pds:+z.1f} by the PDs."
        )


def floored_weight(pd: float, settings: Settings) -> float:
    """Even without a floor a PD counts as 0.1 bps at least, where the Basel formula ends."""
    pd = max(pd, settings.floor, basel.MIN_PD)
    return basel.risk_weight(pd, settings.lgd, settings.maturity, settings.financial)


def summed(parts: Sequence[Capital]) -> Capital:
    """Of grades, or of portfolios. One without an exposure leaves the sum without."""
    exposures = [part.exposure for part in parts if part.exposure is not None]
    exposure = sum(exposures) if len(exposures) == len(parts) else None
    sizes = exposures if exposure else [float(part.obligors) for part in parts]

    def mean(weights: Sequence[float | None]) -> float:
        return sum(size * (w or 0) for size, w in zip(sizes, weights, strict=True)) / sum(sizes)

    assigned = [part.risk_weight_assigned for part in parts]
    return Capital(
        sum(part.obligors for part in parts),
        exposure,
        None if None in assigned else mean(assigned),
        mean([part.risk_weight_best_estimate for part in parts]),
        mean([part.risk_weight_final for part in parts]),
    )
