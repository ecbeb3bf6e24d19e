"""Columns that hold no counts, but may tell against them: a horizon, a unit, a status, a rate."""

import math
import re
from collections.abc import Iterator

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.layouts.header import Head, Header
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import heading, names_a_unit, plain
from xl_ldp.tables.words.numbers import Column, is_number, rough_count
from xl_ldp.tables.words.rates import Rates, decimals
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.values import as_flag, is_missing, is_private
from xl_ldp.tables.words.vocabulary import DEFAULT_RATES

_HORIZON = re.compile(r"hori[sz]|orizz|window")
_MONTHS = re.compile(r"\b(months|monate|meses|mesi|maanden)\b")
_UNOBSERVED = re.compile(
    r"forecast|project(ed|ion)|budget|plan|estimated?|provisional|preliminary|partial|incomplete"
    r"|ytd|prognose|vorlaufig|prevision\w*|provisoire"
)
FEWEST_ROWS_TO_MARK = 4  # in fewer, any column of texts may have just two values
RATE_SLACK = 0.25  # a rate may have a somewhat different pool, such as one without withdrawals


def doubts(spare: list[Head], heads: list[Head], header: Header) -> Iterator[Finding]:
    """The guesses that passing over these columns is."""
    by_index = {head.index: head for head in heads}
    n, k = by_index[header.pairs[0].n], by_index[header.pairs[0].k]
    spare = [head for head in spare if not head.heading.says("comment", "other", "average")]
    # A unit may be that of another column.
    surely_counts = n.heading.says("number") or any(
        h.heading.says("amount") for h in heads if h.is_numeric
    )
    sure = bool(n.named and k.named)
    by_rate = len(header.pairs) == 1 and n is not k and not header.rate_heading
    for head in spare:
        if odd := _other_lengths(head) or _other_kinds(head, surely_counts):
            if not sure:
                yield findings.TELLING_COLUMN(head.name, values=listed(map(as_label, odd), 4))
        elif by_rate and not sure and _contradicts(head, n, k, header):
            yield findings.OTHER_RATE(head.name, k=k.name, n=n.name)
        elif _marks_rows(head):
            yield findings.MARKED_ROWS(head.name, values=listed(map(as_label, head.filled), 4))


def _marks_rows(head: Head) -> bool:
    """Whether a column may say which rows count: by its heading, or by dividing them in two."""
    values = {"" if is_missing(value) else as_label(value) for value in head.values}
    marks, found = values - {""}, head.heading
    if len(values) < 2 or found.role in ("n", "k", "rate", "count") or head.counts_rows:
        return False
    if all(as_flag(mark) is not None for mark in marks):
        return not head.is_numeric or bool(found.unknown) or found.says("flag", "scope")
    if head.is_numeric or is_private(head.name, marks, len(head.values)):
        return False
    in_two = len(values) == 2 and len(head.values) >= FEWEST_ROWS_TO_MARK
    describes = all(is_grade(mark) or heading(mark).says("sector") for mark in marks)
    return found.says("scope") or (in_two and bool(found.unknown) and not describes)


def _other_lengths(head: Head) -> list[object]:
    """The numbers in a column of the periods' lengths that are not one year."""
    name = plain(head.name)
    bare = head.heading.meanings <= {"months", "number", "year", "filler"}
    if not (_HORIZON.search(name) or (_MONTHS.search(name) and bare)):
        return []
    lengths = [value for value in head.filled if is_number(value)]
    says = head.heading.says
    units = (12,) if says("months") else (1,) if says("year") else (1, 12, 365)
    return min(([x for x in lengths if rough_count(x) != year] for year in units), key=len)


def _other_kinds(head: Head, surely_counts: bool) -> list[object]:
    """Cells such as "cumulative", "quarterly", "3Y", "EUR m" or "forecast"."""
    name = plain(head.name)
    # Under "Review frequency" or "Tenor", a period is that of something else.
    about_counts = _HORIZON.search(name) or not (
        head.heading.says("horizon") or (head.heading.unknown and " " in name)
    )

    def is_odd(text: str) -> bool:
        found = heading(text)
        period = about_counts and found.says("years", "months") and not found.says("amount")
        unit = not surely_counts and names_a_unit(text)
        said = not found.unknown and (found.says("cumulative") or period or unit)
        return bool(said or _UNOBSERVED.fullmatch(plain(text)))

    return [x for x in dict.fromkeys(head.filled) if isinstance(x, str) and is_odd(x)]


def _contradicts(rate: Head, n: Head, k: Head, header: Header) -> bool:
    """Whether most of a default rate's figures are far from the counts, in whatever unit."""
    of_defaults = rate.heading.says("defaults") or DEFAULT_RATES & {*plain(rate.name).split()}
    plain_rate = rate.heading.role == "rate" and not rate.heading.unknown
    if not (of_defaults and plain_rate) or rate.heading.says("cumulative", "years", "months"):
        return False
    column = Column(rate.values, counts=False)
    rows = [
        (pool + failed * header.survivors, failed, column.read(value, rate.name))
        for pool, failed, value in zip(n.counts, k.counts, rate.values, strict=True)
        if pool and failed and is_number(value) and value not in (math.inf, -math.inf)
    ]
    digits = decimals(value for *_, value in rows)
    return len(rows) > 1 and not any(
        2 * sum(Rates(unit, digits).is_near(*row, RATE_SLACK) for row in rows) >= len(rows)
        for unit in (1, 100, 1000, 10_000)
    )
