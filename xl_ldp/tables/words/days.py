"""Dates as small numbers: day 1 is 1 January 1800, and month 0 is that January."""

import datetime

import numpy as np

_FIRST_YEAR = 1800
_EPOCH = datetime.date(_FIRST_YEAR - 1, 12, 31)
_STARTS = np.arange(f"{_FIRST_YEAR}-01", "2102-01", dtype="datetime64[M]").astype("datetime64[D]")

NO_DAY = 0
YEARS = range(1801, 2099)
MONTH_END = (_STARTS[1:] - np.datetime64(_EPOCH)).astype(np.int32) - 1  # by month
MONTH_OF = np.searchsorted(MONTH_END, np.arange(MONTH_END[-1])).astype(np.int16)  # by day
NEVER = len(MONTH_END)  # a month after every date
OPEN_END = len(MONTH_OF) - 2  # a day after every date

_DAYS = np.arange(len(MONTH_OF))
_WEEK = 7
# By day: the month whose end is within a week of it, or -1.
NEAR_END_OF = np.select(
    [MONTH_END[MONTH_OF] - _DAYS <= _WEEK, _DAYS - MONTH_END[MONTH_OF - 1] <= _WEEK],
    [MONTH_OF, MONTH_OF - 1],
    -1,
).astype(np.int16)
# By day: the day that a snapshot of it stands for.
STANDS_FOR = np.where(NEAR_END_OF < 0, _DAYS, MONTH_END[NEAR_END_OF]).astype(np.int32)


def day_number(date: datetime.date) -> int:
    return date.toordinal() - _EPOCH.toordinal()


def as_date(day: int) -> datetime.date:
    return _EPOCH + datetime.timedelta(int(day))


def month_number(year: int, month: int) -> int:
    return 12 * (year - _FIRST_YEAR) + month - 1


def year_of(month: int) -> int:
    return _FIRST_YEAR + int(month) // 12


def end_of(month: int) -> datetime.date:
    return as_date(MONTH_END[month])
