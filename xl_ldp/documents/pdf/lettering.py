"""Sets one line of text in any script. No text is ever read as markup."""

import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from reportlab.lib.colors import HexColor
from reportlab.pdfbase.ttfonts import TTFont, shapeStr
from reportlab.pdfgen.canvas import Canvas

from xl_ldp.documents.pdf import direction, fonts

_JOINERS = "\u200c\u200d"  # invisible, but they change how their neighbours are drawn
# From Hebrew to Myanmar, and Khmer to Balinese: letters change their form or place with their
# neighbours.
_SHAPED = (range(0x0590, 0x10A0), range(0x1780, 0x1C00))
_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")


class Style(NamedTuple):
    size: float
    colour: str
    bold: bool = False

    @property
    def leading(self) -> float:
        return 1.35 * self.size


class Run(NamedTuple):
    """Characters of one font, from left to right."""

    font: TTFont
    glyphs: str
    width: float  # at a size of 1 point
    meaning: str  # the text that they stand for, in the order of reading


ink = cache(HexColor)  # ReportLab would parse a colour anew each time


def code_of(character: str) -> str:
    return f"U+{ord(character):04X}"


def unprintable(text: str) -> set[str]:
    """The characters that no font has. Each is printed as its code in brackets."""
    return {c for font, part in _by_font(_cleaned(text), False) if font is None for c in part}


def width(text: str, style: Style) -> float:
    return style.size * sum(run.width for run in _runs(text, style.bold))


def draw(canvas: Canvas, x: float, y: float, text: str, style: Style) -> None:
    """From the left end of the baseline."""
    canvas.setFillColor(ink(style.colour))
    for run in _runs(text, style.bold):
        line = canvas.beginText(x, y)
        line.setFont(run.font.fontName, style.size)
        line.textOut(run.glyphs)
        if run.glyphs == run.meaning:
            canvas.drawText(line)
        else:  # so that searching and copying still give the text
            meaning = run.meaning.encode("utf-16-be").hex()
            canvas.addLiteral(f"/Span <</ActualText <feff{meaning}>>> BDC")
            canvas.drawText(line)
            canvas.addLiteral("EMC")
        x += style.size * run.width


def _cleaned(text: str) -> str:
    """With plain spaces, and without the invisible marks that only steer other programs."""
    kept = (
        " " if character.isspace() else character
        for character in unicodedata.normalize("NFC", text)
        if character in _JOINERS or unicodedata.category(character) != "Cf"
    )
    return "".join(kept)


def _font_for(character: str, bold: bool) -> TTFont | None:
    own = fonts.shipped(bold)
    if character.isprintable() or character in _JOINERS:
        if fonts.has(own, character) and not _is_shaped(character):
            return own
        return fonts.of_the_system(character)
    return None


def _is_shaped(character: str) -> bool:
    return any(ord(character) in block for block in _SHAPED)


@lru_cache(maxsize=20_000)
def _runs(text: str, bold: bool) -> tuple[Run, ...]:
    if text.isascii() and text.isprintable():
        return (_run(fonts.shipped(bold), text, False),)
    runs: list[Run] = []
    for piece, backwards in direction.from_left_to_right(text):
        parts = [_run(font, part, backwards) for font, part in _by_font(_cleaned(piece), bold)]
        runs += parts[::-1] if backwards else parts
    return tuple(runs)


def _by_font(text: str, bold: bool) -> Iterator[tuple[TTFont | None, str]]:
    """A mark stays in the font of its letter where it can, so that the two are shaped together."""
    chosen: list[TTFont | None] = []
    for character in text:
        last = chosen[-1] if chosen else None
        is_mark = character in _JOINERS or unicodedata.category(character).startswith("M")
        if last and is_mark and fonts.has(last, character):
            chosen.append(last)
        else:
            chosen.append(_font_for(character, bold))
    for font, pairs in groupby(zip(chosen, text, strict=True), key=lambda pair: pair[0]):
        yield font, "".join(character for _, character in pairs)


def _run(font: TTFont | None, text: str, backwards: bool) -> Run:
    if font is None:
        codes = "".join(f"[{code_of(character)}]" for character in text)
        return _run(fonts.shipped(False), codes, False)
    # Shaping turns all of a right-to-left script round, even its numbers. So it is for words alone.
    is_word = any(unicodedata.category(character)[0] in "LM" for character in text)
    if is_word and any(unicodedata.combining(c) or _is_shaped(c) for c in text):
        glyphs = shapeStr(text, font.fontName, 1, force=True)
        return Run(font, glyphs, sum(g.x_advance for g in glyphs.__shapeData__) / 1000, text)
    glyphs = text[::-1].translate(_MIRRORED) if backwards else text
    return Run(font, glyphs, font.stringWidth(glyphs, 1), text)
