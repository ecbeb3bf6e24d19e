"""What the values of a column show it to be, whatever its heading."""

from collections.abc import Callable
from itertools import pairwise, starmap

from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.estimation.inputs import MAX_GRADES
from xl_ldp.tables.layouts.header import Head
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, plain
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.ratings import is_grade

MOSTLY = 0.6  # of a column's filled cells
_WHY = {  # by a meaning of the heading
    "comment": "a comment",
    "cumulative": "cumulative",
    "years": "over several years",
    "amount": "amounts",
    "pd": "not headed Assigned PD",
    "rate": "a rate",
    "percent": "a rate",
    "end": "at the year's end",
    "part": "a part of another",
    "stock": "already in default",
}


def mostly(head: Head, test: Callable[[object], object]) -> bool:
    """Totals and notes may stand among the labels."""
    passing = [value for value in head.filled if test(value)]
    return bool(passing) and len(passing) >= MOSTLY * len(head.filled)


def varies(head: Head) -> bool:
    return len({*head.filled}) > 1


def holds_ratings(head: Head) -> bool:
    return mostly(head, lambda value: agency_rank(as_label(value)) is not None)


def holds_grades(head: Head) -> bool:
    return mostly(head, lambda value: is_grade(as_label(value)))


def holds_sectors(head: Head) -> bool:
    return mostly(head, lambda value: heading(value).says("sector"))


def names_grades(head: Head) -> bool:
    """As under "Model rating", and unlike the M1 and M2 under "Rating model"."""
    last = heading(plain(head.name).rpartition(" ")[2])
    return holds_ratings(head) or (last.role == "grade" and holds_grades(head))


def holds_small_numbers(head: Head) -> bool:
    """As those of grades are."""
    counts = [rough_count(value) for value in head.filled if is_number(value)]
    return bool(counts) and all(count in range(MAX_GRADES) for count in counts)


def numbers_rows(head: Head) -> bool:
    anonymous = head.heading.says("counter", "identifier", "number") or not head.parts
    anonymous = anonymous or plain(head.name) in ("", "x", "i")
    numbered = head.counts_rows or head.counts == [0, 1]
    return numbered and anonymous and not head.heading.says("grade", "labels")


def holds_years(head: Head) -> bool:
    """And nothing else, with few gaps."""
    found = {years.as_year(value) for value in head.filled if years.is_dated(value)}
    dated = sum(map(years.is_dated, head.filled)) == len(head.filled) > 0
    return dated and max(filter(None, found)) - min(filter(None, found)) < 2 * len(found)


def holds_consecutive_years(head: Head) -> bool:
    found = sorted({year for value in head.filled if (year := years.as_year(value))})
    return len(found) > 1 and found[-1] - found[0] < len(found)


def ends_other_periods(starts: Head, ends: Head) -> bool:
    """Whether a column gives the end of each row's period, and not all of these are a year."""
    ending = ends.heading.says("end") or plain(ends.name) in ("to", "until", "bis")
    pairs = zip(starts.values, ends.values, strict=True)
    return ending and mostly(ends, years.is_dated) and not all(starmap(years.is_one_year, pairs))


def in_step(one: Head, other: Head, read: Callable[[object], object] = as_label) -> bool:
    """Whether the two columns divide the rows in the same way."""
    pairs = {(read(a), read(b)) for a, b in zip(one.values, other.values, strict=True) if a and b}
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})


def groups_years(head: Head, others: list[Head]) -> bool:
    """Whether a label changes in runs within the `others`, as that of a second history would."""
    if head.is_numeric or head.heading.says("flag") or not head.heading.unknown:
        return False
    keys = {(*(other.values[i] for other in others), v) for i, v in enumerate(head.values)}
    repeated = len(head.filled) == len(head.values) >= 2 * len({*head.filled})
    in_runs = sum(a != b for a, b in pairwise(head.values)) < len(keys)
    return repeated and in_runs and len(keys) > len({key[:-1] for key in keys})


def why_passed_over(head: Head) -> str:
    if head.named:
        return "as the plan says"
    said = (why for meaning, why in _WHY.items() if head.heading.says(meaning))
    return next(said, "row numbers" if numbers_rows(head) else "not needed")
