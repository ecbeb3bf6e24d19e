"""Years as people type them: 2008, FY2008, FY08, 2008/09, 08/09, Y1, or any date in the year."""

import datetime
import re
from collections.abc import Collection
from functools import lru_cache

from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.dates import EXCEL_EPOCH, date_in, in_full, month_named, spelt
from xl_ldp.tables.words.numbers import without_footnote

CALENDAR = range(1800, 2201)

_SERIALS = range(7_000, 80_000)  # Excel's day numbers from 1919 on
_FULL_YEAR = re.compile(r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)")
_FULL_DATE = re.compile(r"\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d")
_SPAN = re.compile(
    r"(?:FY ?)?(\d{4})\s*(?:[-/\u2013\u2014\xe0a]|to|bis|tot)\s*(?:FY ?)?(\d{4}|\d\d)"
)
_NUMBER = re.compile(r"(\d{1,8})(?:[.,]0+)?|([12])[., \xa0'](\d{3})(?:[.,]0+)?")
_INDEX = re.compile(r"(?:y|yr|year|t|p|period|jahr)[ ._]*(\d{1,3})", re.IGNORECASE)
_SHORT_YEAR = re.compile(r"[fc]y ?'?(\d\d)", re.IGNORECASE)
SHORT_FISCAL = re.compile(r"(?:[fc]y|gj|ye)? ?'?(\d\d) ?[-/\u2013] ?(?:fy)?'?(\d\d)", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")
_PART = re.compile(
    r"(?<![a-z])(?:[qt][1-4](?![\d:])|[1-4][qt](?![\d:]{3}:)|[hs][12]|[12]h|m\d\d?|\d\d?m|ytd"
    r"|to date|so far|partial|part year|\d\d? months|first half)(?![a-z])",
    re.IGNORECASE,
)
_DATE_WORDS = re.compile(
    r"(?:[fc]y|gj|ye?|yr|year|fiscal|end|q[1-4]|h[12]|t|z|x|st|nd|rd|th|[aefp]|am|pm|utc|est|ytd|prov"
    r"|[\W\d_])*",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096, typed=True)
def as_year(value: object) -> int | None:
    """A calendar year, or a small number that counts periods."""
    if isinstance(value, datetime.date):
        return value.year
    if isinstance(value, float) and _SERIALS.start <= value < _SERIALS.stop:
        value = int(value)  # a date may have a time of day
    text = without_footnote(as_label(value).removeprefix("=").strip("\"'"))
    if number := _NUMBER.fullmatch(text):
        return _from_number(int(number[1] or number[2] + number[3]))
    if len(text) > 32 or is_span(text) or re.fullmatch(r"-.*|\d+[.,]\d+", text):
        return None
    if index := _INDEX.fullmatch(text):
        return int(index[1])
    fiscal = SHORT_FISCAL.fullmatch(text)
    is_fiscal = fiscal and (int(fiscal[1]) + 1) % 100 == int(fiscal[2])
    if short := fiscal if is_fiscal else _SHORT_YEAR.fullmatch(text):
        return in_full(int(short[1]))
    if (full := _FULL_YEAR.search(text)) and _is_all_date(text):  # such as "2019 (prov)"
        return int(full[0])
    date = spelt(text)
    return date.year if date and date.year in CALENDAR else None


def _is_all_date(text: str) -> bool:
    rest = _WORD.sub(lambda word: "" if month_named(word[0]) else word[0], text)
    return _DATE_WORDS.fullmatch(rest) is not None


def _month_names(text: str) -> list[re.Match[str]]:
    return [word for word in _WORD.finditer(text) if month_named(word[0])]


def year_in(text: str) -> tuple[int, str] | None:
    """The one year that a title such as "Banks 2019" names, and the rest of the title."""
    if is_dated(text) and (year := as_year(text)):
        return year, ""
    text = re.sub(r"\b\d\d?[./-]\d\d?[./-](?=\d{4})|(?<=\d{4})([-/]\d\d){1,2}\b", "", text)
    if len(found := _FULL_YEAR.findall(text)) != 1:
        return None
    rest = re.sub(rf"(?i)(?:[fc]y)?{found[0]}", " ", text)
    return int(found[0]), " ".join(rest.split()).strip(" _-,:()\u2013")


def part_of_year(value: object) -> str:
    """The words of a label that name a quarter, a half or some months, as in "2024 Q1"."""
    if not isinstance(value, str) or re.search(r"\d:\d", value):
        return ""
    if len(dates := _FULL_DATE.findall(value)) == 2:
        return "" if is_one_year(*dates) else value
    if len(months := _month_names(value)) == 2:
        whole = (month_named(months[1][0]) - month_named(months[0][0])) % 12 in (0, 11)
        return "" if whole else value[months[0].start() : months[1].end()]
    part = _PART.search(_FULL_YEAR.sub(" ", value))
    return part[0] if part and part[0].lower() != "12m" else ""


def is_month_or_quarter(value: object) -> bool:
    return isinstance(value, str) and bool(month_named(value) or _PART.fullmatch(value))


def months_of(value: object) -> set[int]:
    """The months that a date may lie in: two for 03/04/2020, and none for a bare year."""
    if names := _month_names(as_label(value)):
        return {month_named(names[0][0])}
    date = spelt(value) or spelt((date_in(without_footnote(as_label(value))) or [None])[0])
    if not date or date.kind in ("year", "quarter") or may_be_fiscal(value):
        return set()
    return {month for _, month, _ in date.readings}


def may_be_fiscal(value: object) -> bool:
    """2008/09 is a year, and no September, if its whole column is such."""
    pair = re.fullmatch(r"(\d{4})[-/](\d\d)", as_label(value))
    return pair is not None and (int(pair[1]) + 1) % 100 == int(pair[2])


def is_one_year(start: object, end: object) -> bool:
    """As far as their years and months tell."""
    first, last = as_year(start), as_year(end)
    if first is None or last is None:
        return True
    months = {b - a for a in months_of(start) for b in months_of(end)} or {0, 11}
    return any(12 * (last - first) + more in (11, 12) for more in months)


def is_span(value: object) -> bool:
    """As in "1990-2010", which labels a total."""
    return len(span_of(value)) > 2


def span_of(value: object) -> range:
    span = _SPAN.fullmatch(value) if isinstance(value, str) else None
    if not span or (len(span[2]) == 2 and int(span[2]) <= 12):  # that is a month
        return range(0)
    return range(int(span[1]), int(span[1][: -len(span[2])] + span[2]) + 1)


@lru_cache(maxsize=4096, typed=True)
def is_dated(value: object) -> bool:
    """Whether a label can only be a year, and not a numbered grade or a count of days."""
    year = as_year(value)
    if isinstance(value, str) and _INDEX.fullmatch(value):
        return True
    return year is not None and year in CALENDAR and not re.fullmatch(r"\d{5,6}", as_label(value))


def with_centuries(years: Collection[int]) -> dict[int, int]:
    """98, 99, 0, 1 are four years in a row."""
    wraps = max(years) <= 99 and max(years) - min(years) > 90 and not {*range(40, 60)} & {*years}
    return {year: in_full(year) if wraps else year for year in years}


def _from_number(number: int) -> int | None:
    if number < 1000 or number in CALENDAR:
        return number
    if number in _SERIALS:
        return (EXCEL_EPOCH + datetime.timedelta(number)).year
    year = int(str(number)[:4])  # 200812 or 20081231
    return year if len(str(number)) in (6, 8) and year in CALENDAR else None
