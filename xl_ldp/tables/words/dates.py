"""The ways to spell one date. Which of them holds is for its column to decide."""

import datetime
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import days
from xl_ldp.tables.words.headings import plain
from xl_ldp.tables.words.vocabulary import MONTH_NAMES

Kind = Literal["day", "serial number", "month", "quarter", "year"]

_TIME = re.compile(
    r"(?:(?<=\d{4}):\d\d:|(?<=[a-z]{3}\d\d):\d\d:|(?<=\d{4}):$|(?<=[a-z]{3}\d\d):$"
    r"|(?:t|,? +)\d\d?:)[\d:.,]* ?(?:[ap]m)? ?(?:z|utc|gmt|ces?t)? ?(?:[+-][\d:]+)?$"
    r"| \d\d\.\d\d\.\d\d(?:[.,]\d+)?(?: [ap]m)?$"
)
_CLOCK = re.compile(r"(?<=[t :])(\d\d?)[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?(?!\d) ?([ap]m)?")
_SEPARATOR = r"(?:[-/.] ?| )"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>\d\d?)"
_PATTERNS: tuple[tuple[Kind, re.Pattern[str]], ...] = tuple(
    (kind, re.compile(pattern))  # type: ignore[misc]
    for kind, pattern in (
        ("day", rf"{_YEAR}{_SEPARATOR}{_MONTH}{_SEPARATOR}{_DAY}\.?"),
        ("day", rf"(?P<first>\d\d?){_SEPARATOR}(?P<second>\d\d?){_SEPARATOR}{_ANY_YEAR}"),
        ("day", r"(?P<year>(?:1[789]|2\d|99)\d\d)(?P<month>0\d|1[012])(?P<day>\d\d)(?:\d{6})?"),
        ("day", r"(?P<first>\d\d?)(?P<second>\d\d)(?P<year>(?:19|20|99)\d\d)"),
        ("day", rf"{_DAY}{_SEPARATOR}?{_NAME},?{_SEPARATOR}?{_ANY_YEAR}"),
        ("day", rf"{_NAME}{_SEPARATOR}{_DAY},?{_SEPARATOR}{_ANY_YEAR}"),
        ("day", rf"{_YEAR}{_SEPARATOR}{_NAME}{_SEPARATOR}{_DAY}"),
        ("day", rf"{_YEAR}\u5e74{_MONTH}\u6708{_DAY}\u65e5"),  # in Chinese and Japanese
        ("year", rf"(?:[fc]y|ye?)? ?{_YEAR} ?(?:\u5e74\u5ea6?|\ub144|\u0433\.?)?"),
        ("month", rf"{_YEAR}(?:[-/. ]|[- ]?m|(?=\d\d$)){_MONTH}"),
        ("month", rf"{_MONTH}{_SEPARATOR}{_YEAR}"),
        ("month", rf"{_NAME}{_SEPARATOR}?{_ANY_YEAR}"),
        ("month", rf"{_YEAR}{_SEPARATOR}?{_NAME}"),
        ("quarter", rf"{_YEAR}{_SEPARATOR}?q(?P<quarter>[1-4])"),
        ("quarter", rf"q(?P<quarter>[1-4]){_SEPARATOR}?{_ANY_YEAR}"),
        ("quarter", rf"(?P<quarter>[1-4])q{_SEPARATOR}?{_ANY_YEAR}"),
    )
)
_WORDS_OF_A_DATE = 4  # as in "31 Dec 2019 00:00"
_WHOLE = re.compile(r"(\d+)[.,]0+")
_SERIAL = re.compile(r"(\d{5}|2958465)(?:[.,]\d+)?")
_MONTHS = {  # each name, and each abbreviation of three letters or more
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}

EXCEL_EPOCH = datetime.datetime(1899, 12, 30)


class Spelt(NamedTuple):
    kind: Kind
    year: int
    month: int = 0
    day: int = 0
    either: bool = False  # read as day first, though it may be month first

    @property
    def readings(self) -> list[tuple[int, int, int]]:
        """Its year, month and day, in each order in which they are in range. Day first leads."""
        orders = [(self.month, self.day), (self.day, self.month)][: 1 + self.either]
        return [(self.year, month, day) for month, day in orders if month <= 12 and day <= 31]

    @property
    def fits(self) -> bool:
        return bool(self.readings)

    def day_number(self, order: str | None, last_month: int) -> int:
        """NO_DAY if the calendar has none. A month, quarter or year stands for its last day."""
        month, day = self.month, self.day
        if self.either and order == "month-first":
            month, day = day, month
        month = last_month if self.kind == "year" else month
        if self.year not in days.YEARS or not 1 <= month <= 12:
            return days.NO_DAY
        if self.kind not in ("day", "serial number"):
            return int(days.MONTH_END[days.month_number(self.year, month)])
        try:
            return days.day_number(datetime.date(self.year, month, day))
        except ValueError:
            return days.NO_DAY


@lru_cache(maxsize=2**15, typed=True)
def spelt(value: object) -> Spelt | None:
    """The parts are not checked against the calendar."""
    if isinstance(value, datetime.date):
        return Spelt("day", value.year, value.month, value.day)
    text = as_label(value).removeprefix("=").strip("\"'").lower()
    if len(text) >= 48:
        return None
    text = _TIME.sub("", text) if ":" in text or " " in text else text
    text = whole[1] if (whole := _WHOLE.fullmatch(text)) else text
    if serial := _SERIAL.fullmatch(text):
        date = EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        return Spelt("serial number", date.year, date.month, date.day)
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            year = int(parts["year"]) if len(parts["year"]) == 4 else in_full(int(parts["year"]))
            if "first" in parts:
                return Spelt(kind, year, int(parts["second"]), int(parts["first"]), either=True)
            month = int(parts.get("month", 0)) or 3 * int(parts.get("quarter", 0))
            if name := parts.get("name"):
                month = month_named(name) or (month_named(name[:3]) if "day" in parts else 0)
                if not month:
                    return None
            return Spelt(kind, year, month, int(parts.get("day", 0)))
    return None


def in_full(short_year: int) -> int:
    return short_year + (2000 if short_year < 50 else 1900)


def month_named(name: str) -> int:
    """From 1 to 12, or 0 if it names none."""
    return _MONTHS.get(plain(name), 0)


def is_date(value: object) -> bool:
    """One that cannot be a plain number, as Excel's day numbers can."""
    date = spelt(value)
    return bool(date and date.kind != "serial number" and date.year in days.YEARS and date.fits)


def date_in(text: str) -> tuple[str, str] | None:
    """The date in a heading or a sheet's name, and the other words: "Rating 31.12.2019"."""
    spaced = re.sub(r"(?<=[^\W\d_]{2})[.-]?(?=\d{4})|^X(?=\d{4})", " ", text[:100])
    words = [*filter(None, re.split(r"[\s_()\[\]]+", text if is_date(text) else spaced))]
    for length in range(min(len(words), _WORDS_OF_A_DATE), 0, -1):
        for start in range(len(words) - length + 1):
            if is_date(date := " ".join(words[start : start + length])):
                return date, " ".join([*words[:start], *words[start + length :]]).strip(" -:,")
    return None


def time_of(value: object) -> float:
    """The seconds into the day, or 0 for a date that has no time."""
    if isinstance(value, datetime.datetime):
        return 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6
    text = as_label(value).lower()
    if _SERIAL.fullmatch(text):
        return 86400 * (float(text.replace(",", ".")) % 1)
    if not (time := _TIME.search(text) and _CLOCK.search(text)):
        return 0
    hour = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
    return 3600 * hour + 60 * int(time[2]) + float((time[3] or "0").replace(",", "."))


def is_same_day(one: object, other: object) -> bool:
    """However the two are spelt."""
    first, second = spelt(one), spelt(other)
    return bool(first and second and first.readings[:1] == second.readings[:1])
