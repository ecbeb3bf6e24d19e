"""Numbers as people type them. A column is read as a whole, since 1.492 alone is ambiguous."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.sheet import Fault

_GAP = "[ '\u2019\xa0\u2009\u202f]"
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(
    rf"[+-]?[1-9]\d{{0,2}}([.,]|{_GAP})(?:\d{{2,3}}\1)*\d{{3}}(?:(?!\1)([.,])\d*)?"
)
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_OTHER = {".": ",", ",": "."}
_NIL = re.compile(r"--?|[\u2010-\u2015\u2212]|nil|none|zero|keine|n[e\xe9]ant|nihil", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"(?<=\S)\s*(?:[*\u2020\u2021]+|[\xb9\xb2\xb3\u2070-\u207e]+"
    r"|[(\[][\da-z][)\]]|(?<= )[\da-z]\))$"
)


def without_footnote(text: str) -> str:
    return _FOOTNOTE.sub("", text)


def as_typed_count(value: object) -> object:
    """A dash or "nil" is 0, and the mark of a footnote is no part of a count."""
    if not isinstance(value, str) or value.isdecimal():
        return value
    bare = without_footnote(value)
    return "0" if _NIL.fullmatch(bare) else bare if is_number(bare) else value


@lru_cache(maxsize=4096, typed=True)
def rough_count(value: object) -> int | None:
    """A count at a glance, to judge rows and columns by. `Column` reads those that are used."""
    if type(value) is float:
        return int(value) if value >= 0 and value.is_integer() else None
    if type(value) is str and value.isdecimal() and len(value) < 20:
        return int(value)
    value = as_typed_count(value)
    if not is_number(value):
        return None
    if isinstance(value, str):
        if value.endswith("%"):
            return None
        text = _bare(value)
        value = re.sub("[.,]", "", text) if EITHER.fullmatch(text) else _unambiguous(text)[0]
    number = float(value)  # type: ignore[arg-type]
    return int(number) if number >= 0 and number.is_integer() else None


def _bare(text: str) -> str:
    """Without the wrappers that keep a number as text, and without a per cent sign."""
    return text.removeprefix("=").strip("\"'").replace("\u2212", "-").rstrip("% \xa0\u202f")


def is_number(value: object) -> bool:
    if isinstance(value, str):
        text = value if value.isdecimal() else _bare(value)
        return len(text) < 40 and bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))
    if type(value) is float:  # far quicker than asking an abstract class
        return True
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def is_finite(value: object) -> bool:
    return is_number(value) and value not in (math.inf, -math.inf)


def _unambiguous(text: str) -> tuple[Decimal, str]:
    """The number, and the decimal mark that its spelling proves, if any."""
    if grouped := _GROUPED.fullmatch(text):
        mark = grouped[2] or _OTHER.get(grouped[1], "")
        return Decimal(text.replace(grouped[1], "").replace(",", ".")), mark
    return Decimal(text.replace(",", ".")), next((mark for mark in ".," if mark in text), "")


def decimal_marks(values: Iterable[object]) -> set[str]:
    texts = {_bare(value) for value in values if isinstance(value, str) and not value.isdecimal()}
    proofs = (text for text in texts if is_number(text) and not EITHER.fullmatch(text))
    return {_unambiguous(text)[1] for text in proofs} - {""}


class Column:
    """Reads one column's values. `beside` holds decimal marks proved elsewhere in the table."""

    def __init__(self, values: Iterable[object], *, counts: bool, beside: Iterable[str] = ()):
        distinct = set(values)
        doubtful = [_bare(v) for v in distinct if isinstance(v, str) and EITHER.fullmatch(_bare(v))]
        self._groups: dict[str, bool] = {}
        self.note = ""
        if not doubtful:
            return
        numbers = [value for value in distinct if is_number(value)]
        self._groups = dict.fromkeys(".,", False)
        certain = [self._decimal(v) for v in numbers if not EITHER.fullmatch(_bare(str(v)))]
        self._groups = {}
        own = decimal_marks(numbers)
        for mark in {text[-4] for text in doubtful}:
            texts = sorted(text for text in doubtful if text[-4] == mark)
            groups = _decide(mark, texts, certain, own, set(beside)) if counts else False
            if groups is not None:
                self._groups[mark] = groups
            if groups:
                self.note = f"Read {texts[0]} as {texts[0].replace(mark, '')}, and so on."

    def _decimal(self, value: object) -> Decimal:
        if not isinstance(value, str):
            return Decimal(f"{float(value):.15g}")  # type: ignore[arg-type]
        text = _bare(value)
        if not EITHER.fullmatch(text):
            return _unambiguous(text)[0]
        whole, fraction = text.replace(text[-4], ""), text.replace(",", ".")
        if text[-4] not in self._groups:
            raise InputError(
                f"is {text}, which is ambiguous: {whole}, or {fraction} with decimals? "
                "Type it without a thousands separator or decimals."
            )
        return Decimal(whole if self._groups[text[-4]] else fraction)

    def read(self, value: object, name: str) -> Decimal:
        """`name` says what and where the value is. The result keeps the decimals as typed."""
        if isinstance(value, Fault):
            raise InputError(f"{name} holds {value.description}.")
        if value is None:
            raise InputError(f"{name} is blank. Enter a number; for none, enter 0.")
        if not is_finite(value):
            raise InputError(f"{name} is {value!r:.60}, which is not a number. Enter a number.")
        try:
            return self._decimal(value)
        except InputError as error:
            raise InputError(f"{name} {error}") from None


def _decide(
    mark: str, texts: list[str], certain: list[Decimal], own: set[str], beside: set[str]
) -> bool | None:
    """Whether the mark groups thousands in a column of counts, or None if nothing shows it."""
    if len(own) == 1:
        return mark not in own
    if own:
        return None
    if largest := max(certain, default=0):
        smallest = min(abs(int(text.replace(mark, ""))) for text in texts)
        return True if smallest <= 20 * largest else None
    if len(beside) == 1 and _OTHER[mark] in beside:
        return True
    if all(text.endswith("000") for text in texts):
        return False if mark in beside else None
    return True if len(texts) > 1 else None  # counts have no fractions
