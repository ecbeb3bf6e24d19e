"""Judges a portfolio's rows: which are grades, which count obligors twice, and in what order."""

import re
from collections.abc import Callable, Mapping, Sequence

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.judging.aggregates import Series, as_aggregate, members
from xl_ldp.tables.words.headings import heading, is_statistic, names_a_sum, plain
from xl_ldp.tables.words.ratings import (
    agency_order,
    is_default,
    is_grade,
    is_pd_range,
    is_unrated,
    numbered_order,
    numbers_of,
    own_scale,
    reach,
)

REPEATED = "\0"  # follows a label that is there already in that year
_CERTAIN = re.compile(r"100([.,]0+ ?%?| ?%)|D\d")  # a PD of 100%, or a kind of default
_LEAVING = ("drop", "default_grades", "withdrawn")  # the plan's keys whose labels are no grades
FEWEST_IN_DEFAULT = 4  # fewer may well all default by chance
FEWEST_ON_A_SCALE = 2  # labels, beside which another one is off the scale
FEWEST_RANGES_UNDER_A_TOTAL = 3  # a range that holds so many, and all others, is their total


class GradeJudge:
    """`meaning_of` gives the key of the plan that lists a label. The plan is obeyed, but a row that
    it leaves out still helps to show that another one is a sum."""

    def __init__(
        self, found: Mapping[str, Series], meaning_of: Callable[[str], str], account: Account
    ) -> None:
        self._grades, self._account = dict(found), account
        self._given = {label: meaning_of(_bare(label)) for label in found}
        for label in (label for label in found if REPEATED in label):
            self._given[label] = self._given[label] if self._leaves(label) else ""
        self.sums: set[str] = set()  # the labels that count others' obligors again
        self.defaulted: set[str] = set()
        self.detected: dict[str, str] = {}  # left out, though not by the plan: the key that would

    def grades(self) -> list[str]:
        """The labels that are grades, in their order. A text about one that stays gives no place,
        so that it is the same when the history is read again from a workbook."""
        self._drop_parts()
        before, doubts = None, []
        while before != [*self._grades]:  # until a second reading would change nothing
            before = [*self._grades]
            doubts = self._drop_aggregates()
            if before == [*self._grades]:
                self._drop_defaulted()
                self._drop_overlaps()
                self._sort()
        self._account.findings += doubts
        self._obey()
        self._sort()
        self._remark_on_those_left()
        return [*self._grades]

    def _leaves(self, label: str) -> bool:
        return self._given[label] in _LEAVING

    def _stays(self, label: str) -> bool:
        return bool(self._given[label]) and not self._leaves(label)

    def _is_unrated(self, label: str) -> bool:
        given = self._given[label]
        return given == "unrated" or (given != "grades" and is_unrated(label))

    def _drop_sum(self, label: str, what: str, sure: bool) -> None:
        del self._grades[label]
        self.sums.add(label)
        if not self._given[label]:
            if _bare(label) == label or _bare(label) not in self._grades:
                self.detected[_bare(label)] = "drop"
            if not sure:
                self._account.findings.append(findings.GRADE_LEFT_OUT(_bare(label), what=what))
                return
        self._account.notes.append(f"Left out {what}.")

    def _drop_parts(self) -> None:
        """Rows that say "of which", or whose range of PDs lies within another row's."""
        grades = self._grades
        for label in [*grades][1:]:
            if heading(_bare(label)).says("part") and not self._stays(label):
                self._drop_sum(label, f"{_shown(label)}, a part of the row above it", sure=True)
        ranges = [*filter(is_pd_range, grades)]
        for label in ranges:
            inner = members(label, grades) if label in grades else []
            if len(ranges) - 1 == len(inner) >= FEWEST_RANGES_UNDER_A_TOTAL:
                continue
            inner = [x for x in inner if x in ranges and grades[x].keys() <= grades[label].keys()]
            finest = [grades[part] for part in inner if not members(part, grades)]
            fits = all(
                sum(series.get(year, (0, 0))[0] for series in finest) <= n
                for year, (n, _) in (grades[label].items() if inner else ())
            )
            inner = [part for part in inner if not self._stays(part)]
            for part in inner:
                self._drop_sum(part, f"{listed(inner)}, within the range {label!r}", sure=fits)

    def _drop_aggregates(self) -> list[Finding]:
        """The smallest first, so that a sum of sums is held against the grades themselves. Returns
        the doubts about those that stay."""
        grades, doubts = self._grades, []
        scale = own_scale([label for label in grades if REPEATED not in label])
        singly = len(grades) < len(self._given)
        for label in sorted(grades, key=lambda label: -_obligors(grades[label]))[::-1]:
            if self._stays(label) or len(grades) == 1:
                continue
            found = as_aggregate(label, grades, scale, singly)
            if not found or (not self._given[label] and all(map(self._leaves, found.parts))):
                continue
            what = f"{_shown(label)}, which is the sum of {listed(found.parts, 4)}"
            if found.proven or self._leaves(label):
                self._drop_sum(label, what, sure=True)
            elif (
                scale.issuperset(found.parts)
                or REPEATED in label
                or self._sums_all(label, found.parts)
            ):
                self._drop_sum(label, f"{what}. If it is a grade, label it like the others", False)
            else:
                doubt = ", although it is the sum of others"
                doubts.append(findings.DOUBTFUL_GRADE(label, doubt=doubt))
        return doubts

    def _sums_all(self, label: str, parts: list[str]) -> bool:
        """As a first or last row, by more than two pools that may add up by chance."""
        labels = [*self._grades]
        outer = len(parts) == len(labels) - 1 and label in (labels[0], labels[-1])
        return outer and (len(parts) > 2 or _defaults(self._grades[label]) > 0)

    def _drop_defaulted(self) -> None:
        """Obligors who are in default at the start of a year are not in the pool."""
        grades, lettered = self._grades, _has_a_grade_d([*self._grades])
        for label, series in [*grades.items()]:
            n, k = _obligors(series), _defaults(series)
            certain = _CERTAIN.fullmatch(label) and k in (0, n) and (k or label[0] == "1")
            if self._given[label] == "default_grades":
                self._drop_default(label)
            elif self._given[label] or len(grades) == 1:
                continue
            elif lettered and plain(label) == "d" and not 0 < n == k:
                if n and not k and label == [*grades][-1] and any(map(_defaults, grades.values())):
                    doubt = ", and not for those in default"
                    self._account.findings.append(findings.DOUBTFUL_GRADE(label, doubt=doubt))
            elif is_default(label) or certain:
                self._drop_default(label)
            elif (
                FEWEST_IN_DEFAULT <= n == k and agency_rank(label) is None and REPEATED not in label
            ):
                self._drop_default(label, findings.ALL_DEFAULT(label))

    def _drop_default(self, label: str, guess: Finding | None = None) -> None:
        if _obligors(self._grades.pop(label)):
            self._account.findings.append(guess or findings.ALREADY_IN_DEFAULT(_bare(label)))
        self.defaulted.add(label)
        if not self._given[label]:
            self.detected[_bare(label)] = "default_grades"

    def _drop_overlaps(self) -> None:
        """Labels that claim to take in others, although the figures do not add up."""
        grades = self._grades
        scaled = sum(reach(label) is not None for label in grades) >= FEWEST_ON_A_SCALE
        for label in [label for label in grades if not self._stays(label)]:
            own = reach(label)
            parts = members(label, grades) if own and own.low < own.high else []
            if scaled and is_statistic(label):
                self._drop_sum(label, f"{label!r}, a statistic", sure=True)
            elif not all(map(self._leaves, parts)):
                what = f"{label!r}, as it takes in {listed(parts, 4)}, but it is not their sum"
                self._drop_sum(label, what, sure=False)
            elif names_a_sum(label) and self._outweighs_the_others(label):
                what = f"{_shown(label)} as a total, but it does not add up"
                self._drop_sum(label, what, sure=False)

    def _outweighs_the_others(self, label: str) -> bool:
        others = [_obligors(series) for other, series in self._grades.items() if other != label]
        return len(others) > 1 and _obligors(self._grades[label]) > max(others)

    def _sort(self) -> None:
        """Numbered grades keep their order if it runs strictly up or down, and are else sorted."""
        grades = self._grades
        rated = [label for label in grades if not self._is_unrated(label)]
        numbered = [label for label in rated if numbers_of(label)]
        order = numbered_order(numbered) if agency_order(rated) is None else None
        upward = [numbered[index] for index in order or ()]
        if order is None or numbered in (upward, upward[::-1]):
            return
        if _falls_in_each_year(numbered, upward, grades):
            upward.reverse()
        if not all(self._given[label] == "grades" for label in upward):  # else the plan orders them
            ends = f"from {upward[0]} to {upward[-1]}"
            self._account.notes.append(f"Sorted the grades by their numbers, {ends}.")
        self._grades = {label: grades[label] for label in (*upward, *grades)}

    def _obey(self) -> None:
        for label in [*filter(self._leaves, self._grades)]:
            series = self._grades.pop(label)
            if self._given[label] == "drop":
                self._account.notes.append(f"The plan leaves out {_shown(label)}.")
            elif _obligors(series):
                self._account.findings.append(findings.WITHDRAWN(_bare(label)))

    def _remark_on_those_left(self) -> None:
        labels, found = [*self._grades], self._account.findings
        if len(labels) > 1 and (unrated := [*filter(self._is_unrated, labels)]):
            found.append(findings.UNRATED(labels=listed(unrated)))
        off_scale = [label for label in labels if not is_grade(label) and REPEATED not in label]
        on_scale = [label for label in labels if reach(label)]
        if len(on_scale) >= max(len(off_scale), FEWEST_ON_A_SCALE):
            doubt = " of its own, although it is not on the others' scale"
            unlisted = (label for label in off_scale if not self._given[label])
            found += (findings.DOUBTFUL_GRADE(label, doubt=doubt) for label in unlisted)


def _bare(label: str) -> str:
    return label.partition(REPEATED)[0]


def _shown(label: str) -> str:
    return repr(_bare(label)) if _bare(label) else "a row with no label"


def _obligors(series: Series) -> int:
    return sum(n for n, _ in series.values())


def _defaults(series: Series) -> int:
    return sum(k for _, k in series.values())


def _has_a_grade_d(labels: Sequence[str]) -> bool:
    """Whether they are a bank's own letters, in which D, D+ and D- come before E."""
    if any(plain(label) == "e" for label in labels):
        return True
    agency = any(label[:2].upper() in ("AA", "BB", "BA", "CC", "CA") for label in labels)
    return not agency and any(label.upper() in ("A", "B", "C") for label in labels)


def _falls_in_each_year(
    listed_as: Sequence[str], upward: Sequence[str], grades: Mapping[str, Series]
) -> bool:
    """A grade that is missing in the first year is listed late."""
    first = [x for x in listed_as if next(iter(grades[listed_as[0]])) in grades[x]]
    return 2 < len(first) < len(upward) and first == [x for x in upward[::-1] if x in first]
