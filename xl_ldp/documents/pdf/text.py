"""The report's colours and type, and how a paragraph is wrapped so that nothing is cut off."""

import unicodedata
from collections.abc import Iterator

from xl_ldp.documents.pdf import direction, lettering
from xl_ldp.documents.pdf.lettering import Style
from xl_ldp.workbook.styles import GREY, NAVY

INK, RULE, PALE = "#1A1A1A", "#C9CED6", "#F1F4F9"

TITLE = Style(17, NAVY, bold=True)
HEADING = Style(10.5, NAVY, bold=True)
BODY = Style(8.5, INK)
CELL = Style(8, INK)
STRONG = Style(8, INK, bold=True)
NOTE = Style(8, GREY)
LABEL = Style(8, NAVY, bold=True)


def wrapped(text: str, style: Style, width: float) -> list[str]:
    if text.isascii() and text.isprintable() and lettering.width(text, style) <= width:
        return [text]
    return [
        direction.mark(paragraph) + line
        for paragraph in text.splitlines() or [""]
        for line in _lines(paragraph, style, width)
    ]


def _lines(paragraph: str, style: Style, width: float) -> Iterator[str]:
    space = lettering.width(" ", style)
    line: list[str] = []
    used = 0.0
    for word in paragraph.split(" "):
        for piece in _broken(word, style, width):
            needed = lettering.width(piece, style)
            if line and used + needed > width:
                yield " ".join(line)
                line, used = [], 0.0
            line.append(piece)
            used += needed + space
    yield " ".join(line)


def _broken(word: str, style: Style, width: float) -> Iterator[str]:
    """A word that is longer than a line, such as a sentence in Chinese, in pieces that fit."""
    if lettering.width(word, style) <= width:
        yield word
        return
    piece = ""
    for character in word:
        is_mark = unicodedata.category(character).startswith("M")
        if piece and not is_mark and lettering.width(piece + character, style) > width:
            yield piece
            piece = ""
        piece += character
    yield piece
