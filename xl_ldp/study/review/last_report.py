"""What a review keeps of last year's report, and the part of it that each portfolio gets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xl_ldp.study.changes import EarlierReview
from xl_ldp.study.entries import Entry, LastYear, Portfolio
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.settings import Settings
from xl_ldp.tables.history import History, split_by_grade


class Owner(NamedTuple):
    """Whose PD it is. A grade that is estimated on its own has a name that changes with the number
    of portfolios, so that name cannot serve."""

    portfolio: str
    grade: str = ""


def owner_of(portfolio: Portfolio) -> Owner:
    part = portfolio.part
    return Owner(part.whole, part.grade) if part else Owner(portfolio.history.name)


def studied(histories: Sequence[History], by_grade: bool) -> dict[Owner, History]:
    """The histories that get a study each, in the order of the studies."""
    if not (by_grade and any(history.grades for history in histories)):
        return {Owner(history.name): history for history in histories}
    owners = [
        Owner(history.name, grade)
        for history in histories
        for grade in [grade.name for grade in history.grades] or [""]
    ]
    return dict(zip(owners, split_by_grade(histories), strict=True))


@dataclass(frozen=True)
class LastReport:
    histories: Sequence[History]
    settings: Settings
    entries: Sequence[Entry]
    final_pds: Mapping[Owner, float]  # of portfolios, and of their grades
    earlier: Mapping[Owner, Sequence[EarlierReview]]

    def attached_to(self, portfolios: Sequence[Portfolio]) -> tuple[Portfolio, ...]:
        counted = studied(self.histories, by_grade=any(each.part for each in portfolios))
        grade_pds: dict[Owner, dict[str, float]] = {}
        for (name, grade), pd in self.final_pds.items():
            if grade:
                grade_pds.setdefault(Owner(name), {})[grade] = pd
        estimated: dict[Owner, Portfolio] = {}
        if self.final_pds:  # they list the grades best first, also those without obligors
            listed = {owner.portfolio: [*pds] for owner, pds in grade_pds.items()}
            last = portfolios_to_study(self.histories, self.settings, self.entries, listed=listed)
            estimated = {owner_of(portfolio): portfolio for portfolio in last}

        def last_year(owner: Owner) -> LastYear:
            if owner not in counted or not counted[owner].years:
                return LastYear()
            return LastYear(
                counted[owner],
                estimated.get(owner),
                self.final_pds.get(owner),
                grade_pds.get(owner, {}),
                tuple(self.earlier.get(owner, ())),
            )

        return tuple(replace(each, last_year=last_year(owner_of(each))) for each in portfolios)
