"""What a heading means. Each of its words is either understood or handed back."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from xl_ldp.tables.words.vocabulary import DEFAULT_RATES, MEANINGS, MONTHS_IN, NUMBER_WORDS

Role = Literal[
    "portfolio", "grade", "year", "n", "count", "k", "rate", "assigned_pd", "identifier", "other"
]

MISFITS = frozenset({"cumulative", "years", "months", "amount"})

_TOTALS = re.compile(
    r"((grand|sub|overall) ?)?(totals?|totale|totaal|sum|summe|somme|gesamt|insgesamt|overall)"
    r"( .*)?|.* total|all( (years|grades|ratings|rated|periods|portfolios))?|alle|tous|ensemble"
)
_SUMS = re.compile(
    r"(.* )?(\w*total[est]?|\w*summe|sum|gesamt\w*|ergebnis|all|whole|entire|overall|combined"
    r"|aggregated?|ensemble|totaal)( .*)?|portfolio|portefeuille|cartera|portafoglio|group|rated"
)
_STATISTICS = re.compile(
    r"(weighted |simple )?(average|avg|mean|median|min(imum)?|max(imum)?|st(andar)?d ?dev\w*"
    r"|mittelwert|durchschnitt|moyenne)( .*)?"
)
_UNIT = re.compile(
    r"amount|thousand|[mb]illion|\b(mn|bn|mio|mrd|tsd|teur|000s?)\b"
    r"|([\xa3$\u20ac]|eur|usd|gbp) ?m\b",
    re.IGNORECASE,
)
_BREAKS = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=\w)(?=obligors|defaults)|(?<=[a-zA-Z])(?=\d{4})"
    r"|(?<=[a-z]{4})(?:[-/]|(?=\d|[A-Z]{2}))|-(?=[a-zA-Z])|[\s_.:,;#*()\[\]'\u2019/]+"
)
_NAMING = {"", "sector", "total", "good"}  # such words say whose counts a column holds
_BY_COMPANY = {  # a meaning: beside which other one it turns into what, and into what else
    "exposure": ("number", "facilities", "amount"),
    "frequency": ("defaults", "rate", "number"),
    "held": ("defaults", "stock", "obligors"),
    "since": ("start", "next", "cumulative"),
}
_LONGEST_PHRASE = 4


class Heading(NamedTuple):
    role: Role
    qualifier: str = ""  # whose counts they are, such as the grade in "BBB defaults"
    unknown: str = ""  # the words that were not understood
    meanings: frozenset[str] = frozenset()

    def says(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)


_NONE = Heading("other")


def plain(text: str) -> str:
    """Lower case, without accents or punctuation."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def spelling_key(name: str) -> str:
    """The same for two spellings of one portfolio's or grade's name."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def is_total(value: object) -> bool:
    return isinstance(value, str) and value != "" and _matches(_TOTALS, value)


def names_a_sum(value: object) -> bool:
    """It may, but unlike a total it is believed only if the numbers bear it out."""
    return is_total(value) or (isinstance(value, str) and _matches(_SUMS, value))


def names_a_unit(text: str) -> bool:
    """One of amounts, such as "EUR m". A currency alone is none."""
    return bool(_UNIT.search(text))


def is_statistic(value: object) -> bool:
    return isinstance(value, str) and _matches(_STATISTICS, value)


@lru_cache(maxsize=4096)
def _matches(pattern: re.Pattern[str], text: str) -> bool:
    return len(text) < 80 and bool(pattern.fullmatch(plain(text)))


def heading(value: object) -> Heading:
    if not isinstance(value, str) or not 0 < len(value) <= 200 or value.isdecimal():
        return _NONE
    return _heading(value)


@lru_cache(maxsize=4096)
def _heading(text: str) -> Heading:
    text = re.sub(r"(?<=\S)\s?(?:\(\d\)|\[\w\]|[\xb9\xb2\xb3\u2070-\u2079]+)$", "", text)
    tokens = [t for t in _BREAKS.split(unicodedata.normalize("NFC", text)) if plain(t)]
    read = list(_understand(tokens))
    meanings = {meaning for _, meaning in read}
    if any(unicodedata.category(c) == "Sc" for c in text):
        meanings.add("amount")
    if "%" in text:
        meanings.add("percent")
    if "#" in text:
        meanings.add("number")
    if {"end", "previous"} <= meanings:
        meanings = meanings - {"end", "previous"} | {"start"}
    if {"survivors", "start"} <= meanings:  # no one has survived a year that only starts
        meanings = meanings - {"survivors"} | {"performing"}
    for word, (beside, then, otherwise) in _BY_COMPANY.items():
        if word in meanings:
            meanings = meanings - {word} | {then if beside in meanings else otherwise}
    if {"defaults", "start"} <= meanings and not meanings & {"next", "part"}:
        meanings.add("stock")
    if meanings - {"filler", "year", "number", "start"} == {"sector"}:
        read = []  # "Banks" are then what is counted
    return Heading(
        _role(meanings, [plain(token) for token in tokens]),
        " ".join(words for words, meaning in read if meaning in _NAMING and words != "d"),
        " ".join(words for words, meaning in read if not meaning and words not in ("d", "D")),
        frozenset(meanings),
    )


def _understand(tokens: list[str]) -> Iterator[tuple[str, str]]:
    """Each word or phrase with its meaning, which is "" if it is unknown."""
    words, at = [plain(token).replace(" ", "_") for token in tokens], 0
    while at < len(words):
        length, meanings = _phrase(words[at:])
        if meanings == ["not"]:  # it turns the next word round, or else it is part of a name
            more, after = _phrase(words[at + 1 :] or [""])
            turned = {"defaults": "survivors", "stock": "survivors", "performing": "stock"}
            meanings = [turned.get(after[0], "")]
            length += more if meanings[0] else 0
        if tokens[at] == "D" and length == 1 and words[1:] not in ([], ["t"]):
            meanings = [""]  # a grade
        yield from ((" ".join(tokens[at : at + length]), meaning) for meaning in meanings)
        at += length


def _phrase(words: list[str]) -> tuple[int, list[str]]:
    """How many of the words the first phrase takes, and what it means."""
    for length in (1, 2):  # a horizon: "5y", "five years"
        span = re.fullmatch(r"(\d{1,3}|[a-z]+(?=_))_?([a-z]+)", "_".join(words[:length]))
        number = span and (int(span[1]) if span[1].isdecimal() else NUMBER_WORDS.get(span[1]))
        if span and number and (months := number * MONTHS_IN.get(span[2], 0)):
            return length, ["years" if months > 12 else "months" if months < 12 else "filler"]
    for length in range(min(_LONGEST_PHRASE, len(words)), 0, -1):
        if meaning := MEANINGS.get("_".join(words[:length])):
            return length, [meaning]
    return 1, _compound(words[0]) or [""]


def _compound(word: str) -> list[str]:
    """As in "Ausfallquote" or "numdefaults". The longest first word is tried first."""
    for cut in reversed(range(1 if word[:1] == "n" else 3, len(word) - 2)):
        first = MEANINGS.get(word[:cut]) or MEANINGS.get(word[:cut].removesuffix("s"))
        if first and first not in ("filler", "not") and (cut > 2 or first == "n"):
            rest = [MEANINGS[word[cut:]]] if word[cut:] in MEANINGS else _compound(word[cut:])
            if rest and rest[0] != "filler":
                return [first, *rest]
    return []


def _role(meanings: set[str], words: list[str]) -> Role:
    def says(*any_of: str) -> bool:
        return not meanings.isdisjoint(any_of)

    if says("pd") and not says("obligors", "number"):
        return "assigned_pd" if says("assigned") else "grade" if says("grade") else "other"
    if says("comment", "other") or (says("new") and not says("defaults", "stock", "grade")):
        return "other"
    if says("rate", "percent", "bps"):
        observed = says("defaults") or DEFAULT_RATES & {*words}
        bare = meanings <= {"rate", "percent", "bps"} and words
        return "rate" if (observed or bare) and not says("average", "amount") else "other"
    if says("identifier", "flag") and not says("portfolio", "grade", "model", "pivot", "stock"):
        of_obligors = says("defaults", "obligor", "obligors", "facilities")
        return "identifier" if of_obligors else "portfolio" if words == ["name"] else "other"
    if says("defaults", "stock"):
        dated = "date" in words and not says("cumulative", "next")
        return "identifier" if dated or words == ["default", "year"] else "k"
    if says("obligor") and len(words) == 1:
        return "identifier"
    if says("obligors", "survivors", "performing", "n") or words in (["obs"], ["good"]):
        return "n"
    if says("k") or words in (["d"], ["d", "t"]):
        return "k"
    labelling = says("portfolio", "grade", "model") and not says("number", "pivot")
    if says("obligor", "facilities", "sector") and not labelling:
        return "n"
    if says("pivot") or (says("number", "total") and not says("", "amount", "months")):
        of_a_label = says("portfolio", "grade", "year") and words[0] not in ("number", "total")
        if says("pivot") or not of_a_label or {"count", "size"} & {*words}:
            return "other" if says("amount") else "count"
    if says("portfolio", "model") and not says("amount"):
        return "portfolio"
    if says("grade"):
        return "grade"
    return "year" if says("year") and not says("amount") else "other"
