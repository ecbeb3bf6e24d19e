"""A shortcut for formulas, whose range is mostly a block of counts that leaves nothing to judge."""

from itertools import chain
from typing import Any

from xl_ldp.estimation.inputs import MAX_PERIODS
from xl_ldp.tables.history import History, validate
from xl_ldp.tables.shapes.counts import moves_like_years
from xl_ldp.tables.sheet import Grid
from xl_ldp.tables.words.headings import heading
from xl_ldp.tables.words.years import CALENDAR

_PLAIN = {"filler", "number", "year", "n", "k", "obligors", "defaults"}


def read_plain_block(rows: Grid, name: str) -> History | None:
    """(n, k) or (year, n, k) as the full reader would read it, or None to leave it to that."""
    if not (lines := _lines(rows)):
        return None
    *dated, n, k = (tuple(map(int, line)) for line in lines)
    span = tuple(range(first := dated[0][0] if dated else 1, first + len(n)))
    is_plain = dated == [span] and first in CALENDAR and span[-1] in CALENDAR
    summed, numbered = 2 * n[-1] == sum(n), n[-1] - n[0] == len(n) - 1
    running = n[-1] == n[0] - k[-2] and k[-2] > 0
    if summed or numbered or running or not (is_plain if dated else not moves_like_years(n)):
        return None
    history = validate(History(name, span, n, k))
    return None if history.error else history


def _lines(rows: Grid) -> list[Any]:
    """Its two or three series of whole numbers, without the plainest of headings."""
    if len({*map(len, rows)}) != 1 or not 2 < max(len(rows), len(rows[0])) <= MAX_PERIODS:
        return []
    lines = [*rows] if len(rows) < len(rows[0]) else [*zip(*rows, strict=True)]
    found = [heading(line[0]) for line in lines] if type(lines[0][0]) is str else []
    if [x.role if x.meanings <= _PLAIN else "" for x in found] in (["n", "k"], ["year", "n", "k"]):
        lines = [line[1:] for line in lines]
    elif len(lines[0]) == 3 and moves_like_years([line[0] for line in lines]):
        return []  # it may be meant the other way round
    whole = all(type(value) is float and value.is_integer() for value in chain(*lines))
    return lines if whole and len(lines) in (2, 3) else []
