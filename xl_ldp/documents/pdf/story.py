"""Sets headings, paragraphs and tables one under another, and breaks the pages between them."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from xl_ldp.documents.pdf.lettering import Style
from xl_ldp.documents.pdf.pages import BOTTOM, MARGIN, TOP, WIDTH, Pages
from xl_ldp.documents.pdf.tables import LINE, PADDING, Cell, Lines, Row, Table, height_of
from xl_ldp.documents.pdf.text import BODY, HEADING, LABEL, NOTE, RULE, TITLE, wrapped
from xl_ldp.workbook.styles import NAVY

_SPACE, _GUTTER = 4, 18  # in points: below a paragraph or table, and between two columns
_TALLEST_KEPT = 260  # a table up to this height is not split between pages
_SHORTEST_START = 90  # of a taller table, at least this much stands below its heading
_MOST_LINES = 8  # a taller row is cut into several, between which a page may end


class Story(Pages):
    _heading = ""  # which waits to stand on the same page as what follows it

    def chapter(self, title: str, room: float = 0) -> None:
        """It starts a new page, unless this one has so much room left."""
        if self.y < TOP:
            self.y -= 5 * _SPACE
            self.make_room(room)
        self.bookmark(title, 0)
        self.paragraph(title, TITLE)

    def section(self, title: str) -> None:
        self._heading = title

    def make_room(self, height: float) -> None:
        heading, self._heading = self._heading, ""
        if heading:
            self.y -= 1.5 * _SPACE
            height += HEADING.leading + _SPACE
        if self.y - height < BOTTOM:
            self.turn()
        if heading:
            self.bookmark(heading, 1)
            self.paragraph(heading, HEADING)
            self.y += _SPACE / 2

    def paragraph(self, text: str, style: Style = BODY) -> None:
        if not text:
            return
        for line in wrapped(text, style, self.width):
            self.make_room(style.leading)
            self.write(self.left, self.y, line, style)
            self.y -= style.leading
        self.y -= _SPACE

    def note(self, text: str) -> None:
        self.paragraph(text, NOTE)

    def beside(self, height: float, *parts: Callable[[], None]) -> None:
        """Columns of equal width, which need about this height."""
        self.make_room(height)
        top, page, lowest = self.y, self.page, self.y
        self.width = (WIDTH + _GUTTER) / len(parts) - _GUTTER
        for number, part in enumerate(parts):
            self.left = MARGIN + number * (self.width + _GUTTER)
            if self.page == page:  # or else the one before has run on, and this one follows it
                self.y = top
            part()
            lowest = min(lowest, self.y) if self.page == page else self.y
        self.y, self.left, self.width = lowest, MARGIN, WIDTH

    def pairs(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Labels, each with its text."""
        rows: list[Row] = [{"label": Cell(label, LABEL), "text": text} for label, text in pairs]
        self.put(Table(rows, {"label": 0, "text": 1}, self.width, headed=False))

    def table(self, rows: Sequence[Row], words: Mapping[str, float]) -> None:
        if rows:
            self.put(Table(rows, words, self.width))

    def put(self, table: Table) -> None:
        """Its header is repeated on each page."""
        self.make_room(table.height if table.height <= _TALLEST_KEPT else _SHORTEST_START)
        headed = 0  # the last page that has the header
        for row in table.rows:
            for start in range(0, max(len(lines) for lines, _ in row), _MOST_LINES):
                piece = [(lines[start : start + _MOST_LINES], cell) for lines, cell in row]
                self.make_room(height_of(piece))
                if table.header and headed != self.page:
                    self._put_row(table, table.header)
                    self._end_row(NAVY, 0.8)
                    headed = self.page
                self._put_row(table, piece)
            self._end_row(RULE, 0.25)
        self.y -= _SPACE

    def _put_row(self, table: Table, row: Lines) -> None:
        height = height_of(row) - PADDING
        for (lines, cell), (left, width, is_figure) in zip(row, table.columns, strict=True):
            x = self.left + left
            top = self.y - height + LINE * len(lines) if row is table.header else self.y
            for number, line in enumerate(lines):
                self.write(x + is_figure * width, top - number * LINE, line, cell.style, is_figure)
            if cell.draw and lines:
                cell.draw(x, top, width)
        self.y -= height

    def _end_row(self, colour: str, weight: float) -> None:
        self.y -= PADDING
        self.line(self.left, self.y + PADDING / 2, self.width, colour, weight)
