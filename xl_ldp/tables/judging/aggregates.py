"""Finds the grades that are sums of other grades. Numbers need no language."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from xl_ldp.tables.words.headings import names_a_sum
from xl_ldp.tables.words.ratings import in_scale_order, is_default, is_unrated, reach

Series = Mapping[int, tuple[int, int]]  # obligors and defaults by year

MOST_SCATTERED = 14  # among more grades, some would add up by chance
MOST_SCATTERED_FOR_PROOF = 8  # among more, such a sum needs a third sign to be beyond doubt


class Aggregate(NamedTuple):
    parts: list[str]
    proven: bool  # by its label, or by figures that differ from year to year


def members(label: str, grades: Mapping[str, Series]) -> list[str]:
    """The grades that a label such as "BBB and above" or "Aa" takes in, in each of its years."""
    if (whole := reach(label)) is None:
        return []
    if whole.low < whole.high:
        found = [other for other in grades if (part := reach(other)) and whole.holds(part)]
    else:
        notch = r"[a-z]|\.\d" if label[-1].isdigit() else r"\d"
        longer = (other for other in grades if other.startswith(label))
        found = [other for other in longer if re.fullmatch(notch, other.removeprefix(label))]
    years = _years(grades[label]) if found else []
    shared = all(any(grades[other].get(year, (0, 0))[0] for other in found) for year in years)
    return found if years and shared else []


def as_aggregate(
    label: str, grades: Mapping[str, Series], scale: set[str], singly: bool
) -> Aggregate | None:
    """What the label is the sum of, if anything. With `singly`, one other grade will do."""
    taken_in = members(label, grades)
    if not (taken_in or _may_be_sum(label, scale)) or not (years := _years(grades[label])):
        return None
    packed = {other: _packed(series, years) for other, series in grades.items()}
    wanted = packed.pop(label)
    for parts in _with_and_without_outsiders(taken_in):
        if sum(packed[part] for part in parts) == wanted:
            return Aggregate(parts, True)
    if not _may_be_sum(label, scale):
        return None
    others, at = [*packed], [*grades].index(label)
    named = names_a_sum(label) or bool((own := reach(label)) and own.low < own.high)
    figures = len({grades[label][year] for year in years})
    for order in (*_with_and_without_outsiders(others), in_scale_order(others)):
        for parts in _runs(order, packed, wanted):
            beside = not {*parts}.isdisjoint(others[max(at - 1, 0) : at + 1])
            alone = beside and (named or singly or (figures > 1 and scale.issuperset(parts)))
            if alone or sum(packed[part] > 0 for part in parts) > 1:
                return Aggregate(parts, figures > 1 or named)
    if (figures > 1 or named) and (parts := _scattered(packed, wanted)):
        signs = figures + 1 if named else figures  # each year with other figures, and the label
        return Aggregate(parts, signs >= (2 if len(others) <= MOST_SCATTERED_FOR_PROOF else 3))
    every = [counts for other in others for counts in grades[other].values()]
    if len(every) > 1 and [tuple(map(sum, zip(*every, strict=True)))] == [*grades[label].values()]:
        return Aggregate(others, True)  # a grand total, which took the year above it for its own
    return None


def _may_be_sum(label: str, scale: set[str]) -> bool:
    """A label of the scale itself never is. "Investment grade" may be, among numbered grades."""
    if (own := reach(label)) and own.scale == "agency" and own.low < own.high:
        return not any(r and r.scale == "agency" for r in map(reach, scale - {label}))
    return label not in scale


def _years(series: Series) -> list[int]:
    return [year for year, (n, _) in series.items() if n]


def _packed(series: Series, years: Sequence[int]) -> int:
    """All the counts as the digits of one number, so that one addition adds every year."""
    counts = (count for year in years for count in series.get(year, (0, 0)))
    return sum(count << 48 * place for place, count in enumerate(counts))


def _with_and_without_outsiders(labels: list[str]) -> Iterator[list[str]]:
    """A sum may leave out the unrated, the defaulted, or both."""
    choices = (
        tuple(x for x in labels if not ((unrated and is_unrated(x)) or (failed and is_default(x))))
        for unrated in (False, True)
        for failed in (False, True)
    )
    return map(list, dict.fromkeys(choices))


def _runs(labels: list[str], packed: Mapping[str, int], wanted: int) -> Iterator[list[str]]:
    """The runs of consecutive labels whose counts add up to those wanted."""
    starts: dict[int, int] = {}
    for stop, total in enumerate(accumulate((packed[label] for label in labels), initial=0)):
        if total - wanted in starts:
            yield labels[starts[total - wanted] : stop]
        starts.setdefault(total, stop)


def _scattered(packed: Mapping[str, int], wanted: int) -> list[str]:
    """Two or more grades anywhere that add up, as sorting by name leaves a group."""
    labels = [label for label, counts in packed.items() if 0 < counts < wanted]
    halves: list[dict[int, list[str]]] = [{0: []}, {0: []}]
    for index, label in enumerate(labels if len(labels) <= MOST_SCATTERED else ()):
        sums = halves[index % 2]
        sums |= {total + packed[label]: [*parts, label] for total, parts in sums.items()}
    left, right = halves
    return next(
        (left[total] + right[wanted - total] for total in left if wanted - total in right), []
    )
