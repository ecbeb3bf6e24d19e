"""What a review keeps of last year's report, and the part of it that each portfolio gets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from xl_ldp.study.borrowing.choosing import Offered
from xl_ldp.study.changes import EarlierReview, EntryChange
from xl_ldp.study.entries import Entry, LastYear, Portfolio
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.review.merging import Renaming, with_renamed_grades
from xl_ldp.study.settings import Settings
from xl_ldp.tables.history import History, split_by_grade

Held = TypeVar("Held")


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


def by_present_names(owned: Mapping[Owner, Held], renamed: Renaming) -> dict[Owner, Held]:
    """Grades that were merged are left out, since what one of them had is not the new grade's."""
    now = {old: old._replace(grade=old.grade and renamed(old.grade)) for old in owned}
    sources = Counter(now.values())
    return {now[old]: held for old, held in owned.items() if sources[now[old]] == 1}


def _of_grades(pds: Mapping[Owner, float]) -> dict[Owner, dict[str, float]]:
    by_portfolio: dict[Owner, dict[str, float]] = {}
    for (name, grade), pd in pds.items():
        if grade:
            by_portfolio.setdefault(Owner(name), {})[grade] = pd
    return by_portfolio


@dataclass(frozen=True)
class LastReport:
    histories: Sequence[History]
    settings: Settings
    entries: Sequence[Entry]
    final_pds: Mapping[Owner, float]  # of portfolios, and of their grades
    earlier: Mapping[Owner, Sequence[EarlierReview]]
    offered: Sequence[Offered]  # as benchmarks

    def attached_to(
        self, portfolios: Sequence[Portfolio], renamed: Renaming, rules: tuple[EntryChange, ...]
    ) -> tuple[Portfolio, ...]:
        """`renamed` gives a grade's present name, and `rules` are the changes in the reading."""
        estimated = by_present_names(self._estimated(), renamed)
        final_pds = by_present_names(self.final_pds, renamed)
        earlier = by_present_names(self.earlier, renamed)
        histories = [with_renamed_grades(history, renamed) for history in self.histories]
        counted = studied(histories, by_grade=any(each.part for each in portfolios))
        grade_pds, reported_pds = _of_grades(final_pds), _of_grades(self.final_pds)

        def last_year(owner: Owner) -> LastYear:
            if owner not in counted or not counted[owner].years:
                return LastYear()
            return LastYear(
                counted[owner],
                estimated.get(owner),
                final_pds.get(owner),
                grade_pds.get(owner, {}),
                tuple(earlier.get(owner, ())),
                rules,
                reported_pds.get(owner, {}),
            )

        return tuple(replace(each, last_year=last_year(owner_of(each))) for each in portfolios)

    def _estimated(self) -> dict[Owner, Portfolio]:
        if not self.final_pds:
            return {}
        # They list the grades best first, and also those without obligors.
        listed = {owner.portfolio: [*pds] for owner, pds in _of_grades(self.final_pds).items()}
        last = portfolios_to_study(
            self.histories, self.settings, self.entries, (), listed, self.offered
        )
        return {owner_of(portfolio): portfolio for portfolio in last}
