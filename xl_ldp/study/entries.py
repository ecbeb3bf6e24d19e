"""What a user enters for one portfolio, and the portfolios that result: one for each study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.study.acceptances import Acceptance
from xl_ldp.study.benchmarks import Mapped
from xl_ldp.study.changes import EarlierReview, EntryChange
from xl_ldp.study.results import Category, Shape
from xl_ldp.study.settings import Settings
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade, History


@dataclass(frozen=True)
class Entry:
    portfolio: str  # may be blank where there is only one
    cells: Mapping[str, str]  # where each part stands, for messages


@dataclass(frozen=True)
class OwnSettings(Entry):
    values: Mapping[str, Any]
    places: Mapping[str, str]  # how messages name each setting of its row
    benchmark: str = ""


@dataclass(frozen=True)
class Margin(Entry):
    """A margin of conservatism, or an adjustment of the best estimate."""

    category: Category
    size: float
    relative: bool
    reason: str


@dataclass(frozen=True)
class Assigned(Entry):
    """A row of the sheet Scale. With a grade and no portfolio, it is of the master scale."""

    grade: str  # blank for the whole portfolio
    pd: float | None
    benchmark_grade: str = ""


@dataclass(frozen=True)
class Held(Entry):
    """A row of the sheet Book."""

    grade: str
    date: str
    obligors: int
    exposure: float  # NaN for a blank, and negative if it is no amount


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
class Scale:
    """What the master scale, the plan and a portfolio's own rows say of its grades."""

    grades: tuple[str, ...] = ()  # the rated ones, best first, unless the history gives them
    source: str = ""  # of that list, in words
    assigned: Mapping[str, float] = field(default_factory=dict)
    mapped: Mapping[str, Assigned] = field(default_factory=dict)  # to a benchmark's grades


NO_SCALE = Scale()


class EarlierRules(NamedTuple):
    """Those by which a stored report was made. No new estimate has them."""

    defaults_if_none: float
    shape: Callable[[Sequence[Grade], str, Sequence[float | None]], Shape]


@dataclass(frozen=True)
class LastYear:
    """What last year's report says of one portfolio."""

    history: History | None = None  # None if the portfolio is new
    estimated: "Portfolio | None" = None  # with its settings and entries, if it has a final PD
    final_pd: float | None = None
    grade_pds: Mapping[str, float] = field(default_factory=dict)  # final ones, by name
    earlier: tuple[EarlierReview, ...] = ()  # oldest first, up to last year's
    rules: tuple[EntryChange, ...] = ()  # those of the reading that have changed since
    reported_pds: Mapping[str, float] = field(default_factory=dict)  # by the grades' names then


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
    scale: Scale = NO_SCALE
    earlier_rules: EarlierRules | None = None
    benchmark: Mapped | None = None
    own_settings: OwnSettings | None = None  # its row, which may name a benchmark

    @property
    def names(self) -> tuple[str, ...]:
        """Those by which an acceptance may mean it."""
        return (self.history.name, self.part.whole) if self.part else (self.history.name,)
