"""Sets text in any script, and wraps it so that nothing is cut off. No text is read as markup."""

import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from reportlab.pdfbase.ttfonts import ShapedStr, TTFont, shapeStr
from reportlab.pdfgen.canvas import Canvas

from xl_ldp.documents.pdf import direction, fonts
from xl_ldp.workbook.styles import GREY, NAVY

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


INK, RULE, PALE = "#1A1A1A", "#C9CED6", "#F1F4F9"

TITLE = Style(17, NAVY, bold=True)
HEADING = Style(10.5, NAVY, bold=True)
BODY = Style(8.5, INK)
CELL = Style(8, INK)
STRONG = Style(8, INK, bold=True)
NOTE = Style(8, GREY)
LABEL = Style(8, NAVY, bold=True)


class Run(NamedTuple):
    """Characters of one font, from left to right."""

    font: TTFont
    glyphs: str
    width: float  # at a size of 1 point
    meaning: str  # the text that they stand for, in the order of reading


@cache
def ink(colour: str) -> str:
    """From #RRGGBB to PDF's three shares."""
    return " ".join(f"{byte / 255:.6f}" for byte in bytes.fromhex(colour[1:]))


def code_of(character: str) -> str:
    return f"U+{ord(character):04X}"


def unprintable(text: str) -> set[str]:
    """The characters that no font has. Each is printed as its code in brackets."""
    if _is_plain(text):
        return set()
    return {c for font, part in _by_font(_cleaned(text), False) if font is None for c in part}


@lru_cache(maxsize=20_000)
def width(text: str, style: Style) -> float:
    return style.size * sum(run.width for run in _runs(text, style.bold))


def draw(canvas: Canvas, x: float, y: float, text: str, style: Style) -> None:
    """From the left end of the baseline."""
    for run in _runs(text, style.bold):
        code = f"{ink(style.colour)} rg {_operators(canvas, x, y, run, style.size)}"
        if run.glyphs != run.meaning:  # so that searching and copying still give the text
            meaning = run.meaning.encode("utf-16-be").hex()
            code = f"/Span <</ActualText <feff{meaning}>>> BDC {code} EMC"
        canvas.addLiteral(code)
        x += style.size * run.width


def _operators(canvas: Canvas, x: float, y: float, run: Run, size: float) -> str:
    """ReportLab's text object is slow, so it only places shaped glyphs. The others take the way
    that `reportlab.pdfbase.ttfonts` describes."""
    if isinstance(run.glyphs, ShapedStr):
        line = canvas.beginText(x, y)
        line.setFont(run.font.fontName, size)
        line.textOut(run.glyphs)
        return str(line.getCode())
    shown = " ".join(
        f"{run.font.getSubsetInternalName(subset, canvas._doc)} {size:g} Tf <{codes.hex()}> Tj"
        for subset, codes in run.font.splitString(run.glyphs, canvas._doc)
    )
    return f"BT 1 0 0 1 {x:.4f} {y:.4f} Tm {shown} ET"


def wrapped(text: str, style: Style, room: float) -> list[str]:
    if _is_plain(text) and width(text, style) <= room:
        return [text]
    return [
        direction.mark(paragraph) + line
        for paragraph in text.splitlines() or [""]
        for line in _lines(paragraph, style, room)
    ]


def _lines(paragraph: str, style: Style, room: float) -> Iterator[str]:
    space = width(" ", style)
    line: list[str] = []
    used = 0.0
    for word in paragraph.split(" "):
        for piece in _broken(word, style, room):
            needed = width(piece, style)
            if line and used + needed > room:
                yield " ".join(line)
                line, used = [], 0.0
            line.append(piece)
            used += needed + space
    yield " ".join(line)


def _broken(word: str, style: Style, room: float) -> Iterator[str]:
    """A word that is longer than a line, such as a sentence in Chinese, in pieces that fit."""
    if width(word, style) <= room:
        yield word
        return
    piece = ""
    for character in word:
        is_mark = unicodedata.category(character).startswith("M")
        if piece and not is_mark and width(piece + character, style) > room:
            yield piece
            piece = ""
        piece += character
    yield piece


def _is_plain(text: str) -> bool:
    return text.isascii() and text.isprintable()


def _cleaned(text: str) -> str:
    """With plain spaces, and without the invisible marks that only steer other programs."""
    kept = (
        " " if character.isspace() else character
        for character in unicodedata.normalize("NFC", text)
        if character in _JOINERS or unicodedata.category(character) != "Cf"
    )
    return "".join(kept)


def _is_shaped(character: str) -> bool:
    return any(ord(character) in block for block in _SHAPED)


@lru_cache(maxsize=20_000)
def _runs(text: str, bold: bool) -> tuple[Run, ...]:
    if _is_plain(text):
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
        elif not (character.isprintable() or character in _JOINERS):
            chosen.append(None)
        elif fonts.has(fonts.shipped(bold), character) and not _is_shaped(character):
            chosen.append(fonts.shipped(bold))
        else:
            chosen.append(fonts.of_the_system(character))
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
