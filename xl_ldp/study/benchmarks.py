"""A benchmark, a portfolio's mapping to it, and what borrowing its strength gives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_ldp.tables.history import Grade, History


@dataclass(frozen=True)
class Benchmark:
    """Its grades have places: on an agency's scale the 21 notches, or else their ranks."""

    history: History
    is_agency: bool
    labels: tuple[str, ...]  # by place
    pds: tuple[float, ...]  # by place: its best estimates
    held: Mapping[int, Grade]  # by place, the grades that have obligors
    cycles: Mapping[int, Mapping[int, float]] = field(compare=False)  # by such a place, and year
    source: str = field(default="", compare=False)

    def nearest(self, place: int) -> int:
        """That has obligors. Of two, the worse."""
        return min(self.held, key=lambda other: (abs(other - place), -other))


@dataclass(frozen=True)
class Mapped:
    benchmark: Benchmark
    places: Mapping[str, int]  # by grade. A portfolio without grades is one with a blank name.

    def pds(self, grades: Iterable[Grade]) -> list[float | None]:
        """None for a grade without obligors that is not mapped."""
        places = (self.places.get(grade.name) for grade in grades)
        return [None if place is None else self.benchmark.pds[place] for place in places]


class MappedGrade(NamedTuple):
    name: str
    benchmark_grade: str | None  # None for unrated obligors, who take the portfolio's pd
    obligor_years: int
    defaults: int
    pd: float
    influence: float
    cycle: float  # in its own years
    expected_defaults: float


@dataclass(frozen=True)
class Borrowed:
    name: str
    pd: float  # the benchmark's, for the portfolio's mix of grades
    cycle: float
    expected_defaults: float
    ratio: float
    ratio_square: float  # its posterior mean
    relative_error: float
    p_value: float
    estimate: float
    prudent: float  # before the own long-run average, which is its least
    grades: tuple[MappedGrade, ...]


@dataclass(frozen=True)
class BenchmarkResult(Borrowed):
    """With the rest of the argument."""

    source: str
    history: History
    rates: Mapping[int, float]  # the benchmark's by year, for the portfolio's mix of grades
    final_pd_without: float
    final_pd_if_worse: float  # with each grade mapped one worse
    worse_by: str  # "notch" or "grade"
    fewest_to_reject: int
