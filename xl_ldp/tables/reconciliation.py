"""How the counts came from the records. It holds no obligor's identifier."""

from dataclasses import dataclass
from typing import NamedTuple


class Movement(NamedTuple):
    """One window: start + new + cured - left - defaulted = end.

    What needs the window's end is None where no snapshot shows it.
    """

    portfolio: str
    year: int
    start: int
    new: int | None
    cured: int | None
    left: int | None
    defaulted: int
    end: int | None


class Averages(NamedTuple):
    """The long-run average for each quarter end as the reference date, where the data allow."""

    portfolio: str
    march: float | None
    june: float | None
    september: float | None
    december: float | None
    overall: float | None  # of the yearly rates of all four


class Fact(NamedTuple):
    item: str
    value: str | int


@dataclass(frozen=True)
class Reconciliation:
    facts: tuple[Fact, ...]  # the file, its rows, and the rules and options used
    movements: tuple[Movement, ...]
    averages: tuple[Averages, ...]
    defaults: tuple[Fact, ...] = ()  # all of them, those counted, and the others by cause
