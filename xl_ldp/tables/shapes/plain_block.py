"""A shortcut for formulas, whose range is mostly a block of counts that leaves nothing to judge."""

from itertools import chain

from xl_ldp.estimation.inputs import MAX_PERIODS
from xl_ldp.tables.history import History, validate
from xl_ldp.tables.shapes.counts import moves_like_years
from xl_ldp.tables.sheet import Grid
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading

_PLAIN = {"filler", "number", "year", "n", "k", "obligors", "defaults"}


def read_plain_block(rows: Grid, name: str) -> History | None:
    """(n, k) or (year, n, k) as the full reader would read it, or None to leave it to that."""
    if len({*map(len, rows)}) != 1 or not 3 < max(len(rows), len(rows[0])) <= MAX_PERIODS:
        return None
    lines = rows if len(rows) < len(rows[0]) else [*zip(*rows, strict=True)]
    if len(lines) not in (2, 3):
        return None
    if headed := type(lines[0][0]) is str:
        found = [heading(line[0]) for line in lines]
        roles = [each.role for each in found if each.meanings <= _PLAIN]
        if roles != ["year", "n", "k"][-len(lines) :]:
            return None
        lines = [line[1:] for line in lines]
    if not all(type(value) is float and value.is_integer() for value in chain(*lines)):
        return None
    *dated, n, k = (tuple(map(int, line)) for line in lines)  # type: ignore[arg-type]
    span = tuple(range(first := dated[0][0] if dated else 1, first + len(n)))
    if dated and (
        dated[0] != span or span[0] not in years.CALENDAR or span[-1] not in years.CALENDAR
    ):
        return None
    summed, numbered = 2 * n[-1] == sum(n), n[-1] - n[0] == len(n) - 1
    running = headed and n[-1] == n[0] - k[-2] and k[-2] > 0
    if summed or numbered or running or not (dated or headed or not moves_like_years(lines[0])):
        return None
    history = validate(History(name, span, n, k))
    return None if history.error else history
