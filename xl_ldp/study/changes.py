"""What a yearly review finds. Probabilities are fractions."""

from dataclasses import dataclass
from typing import NamedTuple

from xl_ldp.study.backtests import Backtest
from xl_ldp.study.capital import CapitalChange
from xl_ldp.study.units import BPS, in_bps

STEP_LABELS = {  # in the order in which the steps are taken
    "release": "Release of xl-ldp",
    "restated": "Restated counts",
    "new_years": "New years",
    "benchmark": "Benchmark",
    "settings": "Settings and entries",
}


class EarlierReview(NamedTuple):
    date: str  # of the estimate
    digest: str
    final_pd: float
    reviewer: str


@dataclass(frozen=True)
class Change:
    """Last year's final PD, and the five differences that lead from it to this year's."""

    previous_final_pd: float
    release: float
    restated: float
    new_years: float
    benchmark: float
    settings: float
    p_value: float | None  # of last year's final PD, on the new years alone

    def steps(self) -> list[tuple[str, float]]:
        return [(label, getattr(self, key)) for key, label in STEP_LABELS.items()]

    def largest_step(self) -> str:
        label, size = max(self.steps(), key=lambda step: abs(step[1]))
        if round(BPS * size, 2) == 0:
            return "None"
        return f"{label}, {BPS * size:+,.2f} bps"

    def in_words(self) -> str:
        step = self.largest_step()
        return (
            f"Last year's final PD was {in_bps(self.previous_final_pd)}. "
            f"Largest step since: {step[0].lower()}{step[1:]}."
        )


class GradeChange(NamedTuple):
    """A grade's final PDs. One is None if the grade is new or gone."""

    name: str
    previous: float | None
    current: float | None


class CountChange(NamedTuple):
    """Counts of a year up to last year's last that are not what they were."""

    grade: str | None  # None for the whole portfolio
    year: int
    previous_obligors: int
    previous_defaults: int
    obligors: int
    defaults: int


class EntryChange(NamedTuple):
    """A setting, margin or assigned PD, in words. A side without it says "none"."""

    label: str
    previous: str
    current: str


@dataclass(frozen=True)
class Review:
    change: Change | None = None  # None if there is no final PD of last year to start from
    years: tuple[int, ...] = ()  # the new ones that were observed
    backtests: tuple[Backtest, ...] = ()  # of last year's final PDs, on those years
    grades: tuple[GradeChange, ...] = ()
    counts: tuple[CountChange, ...] = ()
    entries: tuple[EntryChange, ...] = ()
    earlier: tuple[EarlierReview, ...] = ()
    capital: CapitalChange | None = None
