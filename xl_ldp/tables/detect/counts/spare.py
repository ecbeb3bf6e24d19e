"""Columns without a role that tell against the counts: a horizon, a unit, a status, a rate."""

import math
import re
from itertools import pairwise

from xl_ldp.tables.account import listed
from xl_ldp.tables.detect.counts.sketch import Head, Sketch
from xl_ldp.tables.detect.leftovers import doubt_unused
from xl_ldp.tables.plan.plan import lists
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import heading, names_a_unit, plain
from xl_ldp.tables.words.numbers import Column, is_number, rough_count
from xl_ldp.tables.words.rates import Rates, decimals
from xl_ldp.tables.words.ratings import is_grade
from xl_ldp.tables.words.values import as_flag, is_missing
from xl_ldp.tables.words.vocabulary import DEFAULT_RATES

_HORIZON = re.compile(r"hori[sz]|orizz|window")
_MONTHS = re.compile(r"\b(months|monate|meses|mesi|maanden)\b")
_UNOBSERVED = re.compile(
    r"forecast|project(ed|ion)|budget|plan|estimated?|provisional|preliminary|partial|incomplete"
    r"|ytd|prognose|vorlaufig|prevision\w*|provisoire"
)
FEWEST_ROWS_TO_MARK = 4  # in fewer, any column of texts may have just two values
RATE_SLACK = 0.25  # a rate may have a somewhat different pool, such as one without withdrawals


def doubt_spare_columns(sketch: Sketch) -> None:
    """Passing over one that may bear on the counts is a guess."""
    used = [*sketch.given.keep, *sketch.given.drop]
    spare = [head for head in sketch.spare if not lists(used, head.name)]
    for head in spare:
        if why := _why_doubt(sketch, head):
            doubt_unused(sketch, [head.column], f" It {why}.")
    if passed := [head.name for head in sketch.heads if head in spare or head.named == "ignore"]:
        sketch.notes.append(f"Passed over the columns {listed(passed, 12)}.")


def _why_doubt(sketch: Sketch, head: Head) -> str:
    if head in sketch.doubted:
        return "suggests that the rows are not whole years"
    if head.says("comment", "other", "average"):
        return ""
    n = sketch.having("obligors", "survivors", "count")[0]
    k = sketch.having("defaults", "count")[0]
    # A unit may be that of another column.
    surely_counts = n.says("number") or any(h.says("amount") and h.is_numeric for h in sketch.heads)
    if not (n.named and k.named):
        if _has_other_lengths(head) or _has_other_kinds(head, surely_counts):
            return "speaks of other periods, of amounts or of forecasts"
        if len(sketch.layout.pairs) == 1 and _contradicts(head, n, k, sketch):
            return f"is not the ratio of {k.name!r} to {n.name!r}"
    if _marks_rows(head):
        return "may mark rows that are out of scope"
    changes = _groups_years(head, sketch.having("portfolio", "grade"))
    return "changes, as if a second history began" if changes else ""


def _marks_rows(head: Head) -> bool:
    """Whether a column may say which rows count: by its heading, or by dividing them in two."""
    values = {"" if is_missing(value) else as_label(value) for value in {*head.values}}
    marks = values - {""}
    if len(values) < 2 or head.role in ("n", "k", "rate", "count") or head.counts_rows:
        return False
    if all(as_flag(mark) is not None for mark in marks):
        return not head.is_numeric or bool(head.heading.unknown) or head.says("flag", "scope")
    in_two = len(values) == 2 and len(head.values) >= FEWEST_ROWS_TO_MARK and head.heading.unknown
    describes = all(is_grade(mark) or heading(mark).says("sector") for mark in marks)
    return not head.is_numeric and (head.says("scope") or bool(in_two and not describes))


def _groups_years(head: Head, others: list[Head]) -> bool:
    """Whether a label changes in runs within the `others`."""
    if head.is_numeric or head.says("flag", "amount", "months", "horizon") or not head.says(""):
        return False
    keys = {*zip(*(each.values for each in (*others, head)), strict=True)}
    repeated = len(head.filled) == len(head.values) >= 2 * len({*head.filled})
    in_runs = sum(a != b for a, b in pairwise(head.values)) < len(keys)
    return repeated and in_runs and len(keys) > len({key[:-1] for key in keys})


def _has_other_lengths(head: Head) -> bool:
    """Whether it gives the periods' lengths, and not all of these are one year."""
    is_bare = head.heading.meanings <= {"months", "number", "year", "filler"}
    if not (_HORIZON.search(plain(head.name)) or (_MONTHS.search(plain(head.name)) and is_bare)):
        return False
    lengths = {rough_count(value) for value in head.filled if is_number(value)}
    units = (12,) if head.says("months") else (1,) if head.says("year") else (1, 12, 365)
    return not any(lengths <= {year} for year in units)


def _has_other_kinds(head: Head, surely_counts: bool) -> bool:
    """Cells such as "cumulative", "quarterly", "3Y", "EUR m" or "forecast"."""
    # Under "Review frequency" or "Tenor", a period is that of something else.
    of_another = head.says("horizon") or (head.heading.unknown and " " in plain(head.name))
    about_counts = _HORIZON.search(plain(head.name)) or not of_another

    def is_odd(text: str) -> object:
        found = heading(text)
        period = about_counts and found.says("years", "months") and not found.says("amount")
        said = found.says("cumulative") or period or (names_a_unit(text) and not surely_counts)
        return (said and not found.unknown) or _UNOBSERVED.fullmatch(plain(text))

    return any(is_odd(value) for value in {*head.filled} if isinstance(value, str))


def _contradicts(rate: Head, n: Head, k: Head, sketch: Sketch) -> bool:
    """Whether most of a default rate's figures are far from the counts, in whatever unit."""
    of_defaults = rate.says("defaults") or DEFAULT_RATES & {*plain(rate.name).split()}
    is_plain = rate.role == "rate" and not rate.says("", "cumulative", "years", "months")
    if not (of_defaults and is_plain) or n is k or sketch.layout.rates:
        return False
    column = Column(rate.values, counts=False)
    rows = [
        (pool + failed * ("survivors" in sketch.roles), failed, column.read(value, rate.name))
        for pool, failed, value in zip(n.counts, k.counts, rate.values, strict=True)
        if pool and failed and is_number(value) and value not in (math.inf, -math.inf)
    ]
    readings = [Rates(unit, decimals(row[2] for row in rows)) for unit in (1, 100, 1000, 10_000)]
    nearest = max(sum(rates.is_near(*row, RATE_SLACK) for row in rows) for rates in readings)
    return len(rows) > max(1, 2 * nearest)
