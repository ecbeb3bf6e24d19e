"""What a user enters for one portfolio, and the portfolios that result: one for each study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.changes import EarlierReview
from xl_ldp.study.results import Category
from xl_ldp.study.settings import Settings
from xl_ldp.study.verdict.acceptances import Acceptance
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History


@dataclass(frozen=True)
class Entry:
    portfolio: str  # may be blank where there is only one
    cells: Mapping[str, str]  # where each part stands, for messages


@dataclass(frozen=True)
class OwnSettings(Entry):
    values: Mapping[str, Any]
    places: Mapping[str, str]  # how messages name each setting of its row


@dataclass(frozen=True)
class Margin(Entry):
    """A margin of conservatism, or an adjustment of the best estimate."""

    category: Category
    size: float
    relative: bool
    reason: str


@dataclass(frozen=True)
class Assigned(Entry):
    grade: str  # blank for the whole portfolio
    pd: float


@dataclass(frozen=True)
class Unfit(Entry):
    """An entry that could not be read, and so fails its portfolio."""

    error: InputError


class Part(NamedTuple):
    """Where a grade that is estimated on its own belongs."""

    whole: str  # its portfolio's name
    grade: str
    rank: int | None  # 0 for the best grade, and None outside the order


@dataclass(frozen=True)
class LastYear:
    """What last year's report says of one portfolio."""

    history: History | None = None  # None if the portfolio is new
    estimated: "Portfolio | None" = None  # with its settings and entries, if it has a final PD
    final_pd: float | None = None
    grade_pds: Mapping[str, float] = field(default_factory=dict)  # final ones, by name
    earlier: tuple[EarlierReview, ...] = ()  # oldest first, up to last year's


@dataclass(frozen=True)
class Portfolio:
    """All that one study needs. The history holds the assigned PDs, and any error."""

    history: History
    settings: Settings
    margins: tuple[Margin, ...] = ()
    findings: tuple[Finding, ...] = ()  # on its entries
    acceptances: tuple[Acceptance, ...] = ()
    part: Part | None = None
    last_year: LastYear | None = None  # in a yearly review

    @property
    def names(self) -> tuple[str, ...]:
        """Those by which an acceptance may mean it."""
        return (self.history.name, self.part.whole) if self.part else (self.history.name,)
