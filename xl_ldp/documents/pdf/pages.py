"""The pages of A4: a cursor that runs down them, headers, footers, bookmarks and links."""

import io
from collections.abc import Callable

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from xl_ldp.documents.pdf import fonts, lettering
from xl_ldp.documents.pdf.lettering import Style
from xl_ldp.documents.pdf.text import CELL, NOTE, RULE
from xl_ldp.workbook.styles import NAVY

MARGIN = 45
WIDTH = A4[0] - 2 * MARGIN
TOP, BOTTOM = A4[1] - 54, 50  # within them stands all but the header and the footer
_ASCENT = 1.03  # from the top of a line to its baseline, in sizes


class Pages:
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
        self._bookmarks = 0

    def write(self, x: float, top: float, text: str, style: Style, align: float = 0) -> None:
        """All text is drawn here, so that no missing character goes unnoticed."""
        if not (text.isascii() and text.isprintable()):
            self.unprintable |= lettering.unprintable(text)
        if text:
            x -= align * lettering.width(text, style)
            lettering.draw(self.canvas, x, top - _ASCENT * style.size, text, style)

    def line(self, x: float, y: float, length: float, colour: str, weight: float) -> None:
        self.canvas.setStrokeColor(lettering.ink(colour))
        self.canvas.setLineWidth(weight)
        self.canvas.line(x, y, x + length, y)

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.canvas.setFillColor(lettering.ink(colour))
        self.canvas.rect(x, y, width, height, stroke=0, fill=1)

    def bookmark(self, title: str, level: int) -> None:
        """One of level 0 starts a chapter."""
        title, key = " ".join(title.split()), f"section-{self._bookmarks}"
        self._bookmarks += 1
        if level == 0:
            key = f"chapter-{len(self._chapters)}"
            self._chapters.append((self.page, title))
            if self.y == TOP:
                self._running = title
        self.canvas.bookmarkHorizontalAbsolute(key, self.y + 12)
        self.canvas.addOutlineEntry(title, key, level, closed=True)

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
