"""The order on the page of a line that holds Hebrew or Arabic, which are read from right to left.

These are the implicit rules of Unicode's bidirectional algorithm (UAX #9) that names and reasons
need. The libraries for it are not under a permissive licence.
"""

import re
import unicodedata
from itertools import groupby

# One letter for each of Unicode's classes: L and R are letters of the two directions, and A is an
# Arabic one. 9 is a digit, and 7 an Arabic digit. "," and "+" are signs within a number, "%" is one
# beside a number, and "m" a mark on the letter before it. Any other character, such as a space, has
# no direction of its own, and is "_".
_KINDS = {"L": "L", "R": "R", "AL": "A", "EN": "9", "AN": "7"}
_KINDS |= {"CS": ",", "ES": "+", "ET": "%", "NSM": "m", "BN": "m"}
_MARKS = {"L": "\N{LEFT-TO-RIGHT MARK}", "R": "\N{RIGHT-TO-LEFT MARK}"}


def mark(paragraph: str) -> str:
    """An invisible character that gives each of a paragraph's lines the paragraph's direction."""
    kinds = "" if paragraph.isascii() else _kinds(paragraph)
    return _MARKS[_base(kinds)] if {*kinds} & {*"RA7"} else ""


def from_left_to_right(line: str) -> list[tuple[str, bool]]:
    """The pieces of a line as they stand on the page, and whether each is read backwards."""
    kinds = _kinds(line)
    base = _base(kinds)
    pairs = zip(_resolved(line, kinds, base), line, strict=True)
    pieces = [
        (kind, "".join(character for _, character in group))
        for kind, group in groupby(pairs, key=lambda pair: pair[0])
    ]
    if base == "R":
        ordered = pieces[::-1]
    else:
        ordered = []
        for _, stretch in groupby(pieces, key=lambda piece: piece[0] == "L"):
            ordered += reversed(list(stretch))  # a stretch of L is a single piece
    return [(text, kind == "R") for kind, text in ordered]


def _kinds(text: str) -> str:
    return "".join(_KINDS.get(unicodedata.bidirectional(character), "_") for character in text)


def _base(kinds: str) -> str:
    """The first letter sets the direction of the whole, as it does in a cell of Excel."""
    return next((kind for kind in kinds.replace("A", "R") if kind in "LR"), "L")


def _resolved(line: str, kinds: str, base: str) -> str:
    """For each character L, R, or 9 for part of a number among right-to-left text."""

    def spread(pattern: str, kind: str, within: str) -> str:
        return re.sub(pattern, lambda found: kind * len(found[0]), within)

    kinds = re.sub("([^m])m+", lambda found: found[1] * len(found[0]), kinds)
    # After an Arabic letter, every digit counts as Arabic, and joins with fewer signs.
    kinds = re.sub("A[^LR]*", lambda found: found[0].replace("9", "7"), kinds).replace("A", "R")
    kinds = spread("%*9+([,+]9+)*%*", "9", kinds)
    kinds = spread("7+(,7+)*", "7", kinds)
    kinds = spread("[,+%m]", "_", kinds)
    # A number after a left-to-right letter runs on with that letter.
    kinds = re.sub("L[_97]+", lambda found: found[0].replace("9", "L"), base + kinds)[1:]
    kinds = kinds.replace("7", "9")
    # Both brackets of a pair take one direction, so that they face each other.
    for pair in re.finditer(r"\([^()]*\)|\[[^][]*\]", line):
        start, end = pair.span()
        sides = kinds.replace("9", "R")
        inside = set(sides[start:end]) - {"_"}
        before = sides[:start].rstrip("_")[-1:] or base
        if inside:
            side = base if base in inside else before
            kinds = kinds[:start] + side + kinds[start + 1 : end - 1] + side + kinds[end:]
    # What has no direction takes that of both its neighbours, or else that of the whole.
    kinds = spread("(?<=[R9])_+(?=[R9])", "R", kinds)
    kinds = spread("(?<=L)_+(?=L)", "L", kinds)
    return kinds.replace("_", base)
