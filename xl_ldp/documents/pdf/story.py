"""Sets headings, paragraphs and tables one under another on pages of A4, and turns the pages."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from xl_ldp.documents.pdf import fonts, lettering
from xl_ldp.documents.pdf.lettering import BODY, CELL, HEADING, LABEL, NOTE, RULE, TITLE, Style
from xl_ldp.documents.pdf.tables import LINE, PADDING, Cell, Lines, Row, Table, height_of
from xl_ldp.workbook.styles import NAVY

MARGIN = 45
WIDTH = A4[0] - 2 * MARGIN
TOP, BOTTOM = A4[1] - 54, 50  # within them stands all but the header and the footer
_ASCENT = 1.03  # from the top of a line to its baseline, in sizes
_SPACE, _GUTTER = 4, 18  # in points: below a paragraph or table, and between two columns
_TALLEST_KEPT = 260  # a table up to this height is not split between pages
_SHORTEST_START = 90  # of a taller table, at least this much stands below its heading
_MOST_LINES = 8  # a taller row is cut into several, between which a page may end

rl_config.useA85 = 0  # that encoding is slow, and only makes the file larger


class Story:
    def __init__(self, title: str, digest: str) -> None:
        self._file = io.BytesIO()
        font = fonts.shipped(False).fontName
        self.canvas = Canvas(self._file, A4, lang="en-GB", initialFontName=font)
        self.canvas.setTitle(title)
        self.canvas.setAuthor("xl-ldp")
        self.canvas.setCreator("xl-ldp")
        self.canvas.setSubject(f"Digest of the inputs: {digest}")
        self.y: float = TOP
        self.left, self.width = float(MARGIN), float(WIDTH)  # of the column that is being filled
        self.page = 1
        self.unprintable: set[str] = set()  # the characters that no font has
        self._digest = digest
        self._chapters: list[tuple[int, str]] = []  # the page and title of each
        self._running = ""  # the chapter in which this page starts, for its header
        self._heading = ""  # which waits to stand on the same page as what follows it
        self._sections = 0

    def write(self, x: float, top: float, text: str, style: Style, align: float = 0) -> None:
        """All text is drawn here, so that no missing character goes unnoticed."""
        if text:
            self.unprintable |= lettering.unprintable(text)
            x -= align * lettering.width(text, style)
            lettering.draw(self.canvas, x, top - _ASCENT * style.size, text, style)

    def line(self, x: float, y: float, length: float, colour: str, weight: float) -> None:
        pen = f"{lettering.ink(colour)} RG {weight} w"
        self.canvas.addLiteral(f"{pen} {x:.4f} {y:.4f} m {x + length:.4f} {y:.4f} l S")

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        rectangle = f"{x:.4f} {y:.4f} {width:.4f} {height:.4f} re"
        self.canvas.addLiteral(f"{lettering.ink(colour)} rg {rectangle} f*")

    def chapter(self, title: str, room: float = 0) -> None:
        """It starts a new page, unless this one has so much room left."""
        if self.y < TOP:
            self.y -= 5 * _SPACE
            self.make_room(room)
        self._bookmark(title, f"chapter-{len(self._chapters)}", level=0)
        self._chapters.append((self.page, " ".join(title.split())))
        if self.y == TOP:
            self._running = self._chapters[-1][1]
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
            self._sections += 1
            self._bookmark(heading, f"section-{self._sections}", level=1)
            self.paragraph(heading, HEADING)
            self.y += _SPACE / 2

    def paragraph(self, text: str, style: Style = BODY) -> None:
        if not text:
            return
        for line in lettering.wrapped(text, style, self.width):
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

    def _bookmark(self, title: str, key: str, level: int) -> None:
        self.canvas.bookmarkHorizontalAbsolute(key, self.y + 12)
        self.canvas.addOutlineEntry(" ".join(title.split()), key, level, closed=True)

    def link_to(self, chapter: int) -> Callable[[float, float, float], None]:
        """Draws the number of a later chapter's page in a table's cell."""

        def draw(x: float, top: float, width: float) -> None:
            self.canvas.linkRect("", f"chapter-{chapter}", (x, top - CELL.leading, x + width, top))
            self._put_later(x + width, top, f"chapter-{chapter}")

        return draw

    def turn(self) -> None:
        end, over, under = MARGIN + WIDTH, TOP + 26, BOTTOM - 12
        self.write(MARGIN, over, "Report on the probability of default", NOTE)
        if lettering.width(self._running, NOTE) < 0.65 * WIDTH:
            self.write(end, over, self._running, NOTE, align=1)
        self.line(MARGIN, over - 13, WIDTH, RULE, 0.5)
        self.line(MARGIN, under + 3, WIDTH, RULE, 0.5)
        self.write(MARGIN, under, f"Digest of the inputs: {self._digest}", NOTE)
        self._put_later(end, under, f"footer-{self.page}")
        self.canvas.showPage()
        self.page, self.y = self.page + 1, TOP
        self._running = self._chapters[-1][1]

    def _put_later(self, x: float, top: float, key: str) -> None:
        """A page number that is not yet known is a form, which `finished` fills."""
        self.canvas.saveState()
        self.canvas.translate(x, top)
        self.canvas.doForm(key)
        self.canvas.restoreState()

    def finished(self) -> bytes:
        last, link = self.page, CELL._replace(colour=NAVY)
        self.turn()
        forms = [(f"chapter-{n}", str(page), link) for n, (page, _) in enumerate(self._chapters)]
        forms += [(f"footer-{n}", f"Page {n} of {last}", NOTE) for n in range(1, last + 1)]
        for key, text, style in forms:
            self.canvas.beginForm(key, -100, -15, 0, 5)  # it ends where it is put
            self.write(0, 0, text, style, align=1)
            self.canvas.endForm()
        self.canvas.showOutline()
        self.canvas.save()
        return self._file.getvalue()
