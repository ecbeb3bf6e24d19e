"""Lays out a table: the widths of its columns, and the lines of each cell."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from xl_ldp.documents.pdf import lettering
from xl_ldp.documents.pdf.lettering import CELL, LABEL, STRONG, Style, wrapped
from xl_ldp.study.units import NOTHING

LINE, PADDING = CELL.leading, 1.5  # a row is its lines, and the padding
_GAP = 7  # in points
_NARROWEST_WORDS, _WIDEST_WORDS = 40, 110  # longer words get a share of what the figures leave


class Cell(NamedTuple):
    text: str = ""
    style: Style = CELL
    draw: Callable[[float, float, float], None] | None = None  # given its left, top and width


Row = Mapping[str, str | Cell | None]  # by the headings
Lines = Sequence[tuple[list[str], Cell]]  # a row's cells, each with its text wrapped


def strong(text: str, colour: str = STRONG.colour) -> Cell:
    return Cell(text, STRONG._replace(colour=colour))


def height_of(row: Lines) -> float:
    return LINE * max(len(lines) for lines, _ in row) + PADDING


class Table:
    """A column is left out if it has nothing to show.

    Figures stand to the right, and never wrap. `words` has the headings of the other columns, each
    with its share of the spare width. That of a figure's column is 1.
    """

    def __init__(
        self, rows: Sequence[Row], words: Mapping[str, float], width: float, headed: bool = True
    ) -> None:
        given = {heading: [_as_cell(row[heading]) for row in rows] for heading in rows[0]}
        shown = {heading: cells for heading, cells in given.items() if any(map(_shows, cells))}
        least = [_least_width(h * headed, cells, h in words) for h, cells in shown.items()]
        shares = [words.get(heading, 1) for heading in shown]
        spare = width - sum(least)
        self.is_cramped = spare < 0
        if self.is_cramped:  # words give way first
            pairs = zip(shown, least, strict=True)
            shares = [max(needed - _NARROWEST_WORDS, 0) * (h in words) for h, needed in pairs]
            shares = shares if sum(shares) > -spare else least
        self.columns: list[tuple[float, float, bool]] = []  # left, width, and whether of figures
        left = 0.0
        for heading, needed, share in zip(shown, least, shares, strict=True):
            whole = needed + spare * share / sum(shares)
            indent = _GAP if heading in words and left else 0  # after the figures before it
            self.columns.append((left + indent, whole - indent, heading not in words))
            left += whole
        self.header = self._wrapped([Cell(h, LABEL) for h in shown]) if headed else None
        self.rows = [self._wrapped(row) for row in zip(*shown.values(), strict=True)]
        self.height = sum(map(height_of, filter(None, [self.header, *self.rows])))

    def _wrapped(self, row: Sequence[Cell]) -> Lines:
        """The hundredth of a point keeps rounding from breaking a figure."""
        return [
            (wrapped(cell.text, cell.style, width - _GAP + 0.01), cell)
            for cell, (_, width, _) in zip(row, self.columns, strict=True)
        ]


def _shows(cell: Cell) -> bool:
    return bool(cell.draw) or cell.text not in ("", NOTHING)


def _as_cell(content: str | Cell | None) -> Cell:
    if isinstance(content, Cell):
        return content
    return Cell(NOTHING if content is None else content)


def _least_width(heading: str, cells: Sequence[Cell], are_words: bool) -> float:
    widest = max(lettering.width(cell.text, cell.style) for cell in cells)
    if are_words:
        widest = min(widest, _WIDEST_WORDS)
    needed = max([widest, *(lettering.width(word, LABEL) for word in heading.split())])
    return needed + (2 * _GAP if are_words else _GAP)
