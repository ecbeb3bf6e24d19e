"""The rating agencies' scale, in the spellings of S&P, Fitch, Moody's and DBRS."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

_NOTCHED = ("AA", "A", "BBB", "BB", "B", "CCC")
LABELS = ("AAA", *(letters + sign for letters in _NOTCHED for sign in ("+", "", "-")), "CC", "C")

_LETTERS = {
    "AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BAA": 3, "BB": 4, "BA": 4, "B": 5,
    "CCC": 6, "CAA": 6, "CC": 7, "CA": 7, "C": 8, "SD": 9, "RD": 9, "D": 9,
}  # fmt: skip
_MODIFIERS = {"+": 0, "1": 0, "HIGH": 0, "H": 0, "": 1, "2": 1, "-": 2, "3": 2, "LOW": 2, "L": 2}
_RATING = re.compile(
    r"([A-D]{1,3}|[SR]D)\s*\(?(HIGH|LOW|[HL123]|\+|-(?![A-D])|)\)?"
    r"(?:\s*(?:[-/]|TO)\s*([A-D]{1,3}[123+-]?)|\s*(?:AND|OR|&) (BELOW|LOWER|ABOVE|BETTER|WORSE))?"
)
# An agency's marks: provisional, on watch, structured finance, unsolicited, public information
MARKS = re.compile(r"^\(P\) ?|(?:\s*(?:/?\*[+-]|/\*|\((?i:sf|u|pi|exp|hyb|p)\)|(?i:sf)|u|pi))+$")
_NOTCH_OF_RANK = {1: 0, **{rank: rank - 2 for rank in range(3, 21)}, 22: 19, 25: 20}
_CCC = 17


def parse_rating(label: str) -> re.Match[str] | None:
    """Its groups are the letters, the modifier, the end of a range, and a word such as BELOW."""
    text = MARKS.sub("", label).upper().rstrip(".")
    text = unicodedata.normalize("NFKC", text) if text > "\uff00" else text  # full-width letters
    rating = _RATING.fullmatch(re.sub("[\u2212\u2013]", "-", text))
    return rating if rating and rating[1] in _LETTERS else None


def agency_rank(label: str) -> int | None:
    """0 for AAA+, and higher for worse. A range such as CCC/C ranks as its first grade."""
    rating = parse_rating(label)
    return None if rating is None else 3 * _LETTERS[rating[1]] + _MODIFIERS[rating[2]]


@lru_cache(maxsize=4096)
def notch(label: str) -> int | None:
    """0 for AAA, up to 20 for C. A letter grade or range is its middle notch. CCC-C is CCC."""
    rating, rank = parse_rating(label), agency_rank(label)
    if rating is None or rank not in _NOTCH_OF_RANK:
        return None
    first = _NOTCH_OF_RANK[rank]
    last = notch(rating[3]) if rating[3] else first
    if last is None or (last > first and last > _CCC):  # the ratings below CCC hold few obligors
        return first
    return (first + last + 1) // 2


def notches(labels: Sequence[str]) -> list[int] | None:
    """None unless all the labels are an agency's.

    A, B and C are a bank's own. So are A1, A2, B1 and B2, with nothing between the two letters.
    """
    found = [position for position in map(notch, labels) if position is not None]
    if len(found) < len(labels) or all(len(label) == 1 for label in labels):
        return None
    letters = Counter(rating[1] for rating in map(parse_rating, labels) if rating)
    lettered = all(len(letter) == 1 for letter in letters)
    return None if lettered and letters["A"] > 1 and letters["B"] > 1 else found
