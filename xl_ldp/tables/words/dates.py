"""The ways to spell one date. Which of them holds is for its column to decide."""

import datetime
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import days
from xl_ldp.tables.words.years import month_named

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
        ("year", rf"(?:[fc]y|ye?)? ?{_YEAR}"),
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
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class Spelt(NamedTuple):
    kind: Kind
    year: int
    month: int = 0
    day: int = 0
    either: bool = False  # read as day first, though it may be month first

    @property
    def fits(self) -> bool:
        """Whether its parts are in range, in one order or the other."""
        low, high = sorted((self.month, self.day)) if self.either else (self.month, self.day)
        return low <= 12 and high <= 31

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


def spelt(value: object) -> Spelt | None:
    """The parts are not checked against the calendar."""
    if isinstance(value, datetime.date):
        return Spelt("day", value.year, value.month, value.day)
    text = as_label(value).removeprefix("=").strip("\"'").lower()
    return (
        _spelt(_TIME.sub("", text) if ":" in text or " " in text else text)
        if len(text) < 48
        else None
    )


@lru_cache(maxsize=2**15)
def _spelt(text: str) -> Spelt | None:
    text = whole[1] if (whole := _WHOLE.fullmatch(text)) else text
    if serial := _SERIAL.fullmatch(text):
        date = _EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        return Spelt("serial number", date.year, date.month, date.day)
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            year = int(parts["year"])
            year += 0 if len(parts["year"]) == 4 else 2000 if year < 50 else 1900
            if "first" in parts:
                return Spelt(kind, year, int(parts["second"]), int(parts["first"]), either=True)
            month = int(parts.get("month", 0)) or 3 * int(parts.get("quarter", 0))
            if name := parts.get("name"):
                month = month_named(name) or (month_named(name[:3]) if "day" in parts else 0)
                if not month:
                    return None
            return Spelt(kind, year, month, int(parts.get("day", 0)))
    return None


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
    if not (time := _CLOCK.search(text)):
        return 0
    hour = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
    return 3600 * hour + 60 * int(time[2]) + float((time[3] or "0").replace(",", "."))


def possible_days(value: object) -> set[tuple[int, int, int]]:
    """Its year, month and day, also as read with the month first if only that fits."""
    date = spelt(value)
    if not date:
        return set()
    swapped = [(date.year, date.day, date.month)] if date.either and date.month > 12 else []
    return {(date.year, date.month, date.day), *swapped}
