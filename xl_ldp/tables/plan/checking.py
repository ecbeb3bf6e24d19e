"""The type of each entry of a plan. Only a run that has a plan loads this, and with it pydantic."""

import codecs
import datetime
from collections.abc import Iterable, Mapping
from functools import cache
from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, ValidationError

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.plan.plan import DATE_ORDERS, LIST_KEYS, TABLE_KEYS
from xl_ldp.tables.sheet import PADDING, as_label
from xl_ldp.tables.words import dates, days


def _as_text(value: object) -> object:
    """A label may be typed as a number, a date or a truth value."""
    if isinstance(value, bool):
        return str(value).lower()
    is_label = isinstance(value, str | Real | datetime.date)
    return as_label(value).strip(PADDING) if is_label else value


def _as_list(value: object) -> list[object]:
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return [*value] if several else ["" if value is None else value]  # type: ignore[misc]


def _as_headings(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(" ".join(text.split()) for text in texts if text)


def _as_date(value: object) -> datetime.date:
    date = dates.spelt(value)
    readings = {date.day_number(order, 12) for order in DATE_ORDERS} if date else set()
    (day,) = readings - {days.NO_DAY}
    return days.as_date(day)


def _as_encoding(name: str) -> str:
    "".encode(name)  # some codecs are not for text
    return codecs.lookup(name).name


_TEXT, _WORD = BeforeValidator(_as_text), BeforeValidator(lambda text: str(text).strip().lower())
_Texts = Annotated[tuple[Annotated[str, _TEXT], ...], BeforeValidator(_as_list)]
_Headings = Annotated[_Texts, AfterValidator(_as_headings)]
_TYPES: dict[str, tuple[Any, str]] = {  # each with the remedy for a value that does not fit
    "records": (
        Annotated[Literal["events", "snapshots", "none"], _WORD],
        "Give events or snapshots or none.",
    ),
    "date_order": (
        Annotated[Literal["day-first", "month-first"], _WORD],
        "Give day-first or month-first.",
    ),
    "leading_zeros": (Annotated[Literal["keep", "ignore"], _WORD], "Give keep or ignore."),
    "encoding": (
        Annotated[str, AfterValidator(_as_encoding)],
        "Give the name of an encoding, such as utf-8, cp1252, cp1251 or shift_jis.",
    ),
    "month": (Annotated[int, Field(ge=1, le=12), _TEXT], "Give a number from 1 to 12."),
    "first_year": (Annotated[int, Field(ge=1, le=2098), _TEXT], "Give a number from 1 to 2098."),
    "until": (Annotated[object, AfterValidator(_as_date)], "Give a date such as 2024-12-31."),
    "text": (Annotated[str, _TEXT], "Give a text in quotes."),
    "texts": (_Texts, 'Give a list of texts, such as ["A", "B"].'),
    "headings": (_Headings, 'Give a list of texts, such as ["A", "B"].'),
    "heading": (Annotated[_Headings, Field(max_length=1)], 'Give one heading, or "" for none.'),
    "table": (
        dict[Annotated[str, _TEXT], object],
        'Give a table of names and values, as in columns.year = "FY".',
    ),
}
_MAY_BE_SEVERAL = ("obligor", "date", "portfolio", "obligors", "defaults", "survivors")


def checked(value: object, place: str, key: str, name: str | None = None) -> Any:
    """The value as a `Plan` holds it. `name` is that of an entry in the table `key`."""
    if name is None:
        kind = "table" if key in TABLE_KEYS else "texts" if key in LIST_KEYS else key
    elif key in ("columns", "register"):
        kind = "headings" if name in _MAY_BE_SEVERAL else "heading"
    else:
        kind = "text" if key == "rename" else "texts"
    try:
        return _adapter(kind).validate_python(value)
    except (ValidationError, LookupError):
        raise InputError(f"{place} is {value!r:.80}. {_TYPES[kind][1]}") from None


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(_TYPES[kind][0])
