"""The plan says what the data mean. What it sets is obeyed; what it leaves out (None) is detected.

It holds meanings and no positions, so it also fits next year's longer file.
"""

import datetime
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

from xl_ldp.tables.plan import writing
from xl_ldp.tables.sheet import Fault, error_fault
from xl_ldp.tables.words.dates import is_date, is_same_day
from xl_ldp.tables.words.headings import spelling_key
from xl_ldp.tables.words.values import text_of

Texts = tuple[str, ...]

COUNT_ROLES = (
    "portfolio", "grade", "year", "obligors", "defaults", "assigned_pd", "count", "survivors",
    "exposure",
)  # fmt: skip
RECORD_ROLES = ("obligor", "date", "end_date", "status", "outcome", "default_date")
MEASURES = ("obligors", "survivors", "defaults", "count")
ROLES = (*COUNT_ROLES, *RECORD_ROLES)
FORMS = ("events", "snapshots")
DATE_ORDERS = ("day-first", "month-first")
LABEL_KEYS = ("grades", "default_grades", "withdrawn", "unrated", "missing")
LIST_KEYS = ("sheets", *LABEL_KEYS, "default_flags", "ignore")
TABLE_KEYS = ("columns", "rename", "keep", "drop", "register")
REGISTER_KEYS = ("sheet", "file", "obligor", "default_date", "cure_date")


@lru_cache(maxsize=4096)
def label_key(label: str) -> str:
    """The same for two spellings of one value: 7, 07 and 7.0, or "Watch" and "WATCH "."""
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", key := spelling_key(label))
    return whole[1] if whole else key or label.strip()


@dataclass(frozen=True)
class Plan:
    """What the data mean, with the keys of its TOML form. `detect_plan` makes one."""

    records: str | None = None  # "events", "snapshots", or "none" for counts
    sheets: Texts | None = None
    encoding: str | None = None
    date_order: str | None = None
    leading_zeros: str | None = None  # of identifiers: "keep" or "ignore"
    month: int | None = None
    until: datetime.date | None = None
    first_year: int | None = None
    grades: Texts | None = None  # the performing ones, best first
    default_grades: Texts | None = None
    withdrawn: Texts | None = None
    unrated: Texts | None = None
    default_flags: Texts | None = None
    missing: Texts | None = None
    ignore: Texts | None = None
    columns: Mapping[str, Texts] = field(default_factory=dict)  # by role; () for no such column
    rename: Mapping[str, str] = field(default_factory=dict)
    keep: Mapping[str, Texts] = field(default_factory=dict)  # by heading
    drop: Mapping[str, Texts] = field(default_factory=dict)
    register: Mapping[str, Texts] = field(default_factory=dict)  # by the REGISTER_KEYS

    # These are no keys. `places` and `comments` are by dotted key, such as "columns.grade".
    places: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    comments: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    confined: bool = field(default=False, compare=False, repr=False)  # to the data's own folder
    # The dotted keys that come from last year's report. One that the data do not fit is left out.
    carried: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    @classmethod
    def of(cls, **entries: Any) -> "Plan":
        """From entries as a plan's file has them, but unchecked: one text may stand for a list."""

        def texts(value: str | Iterable[str]) -> Texts:
            return tuple(filter(None, [value]) if isinstance(value, str) else value)

        for key, value in entries.items():
            if key in LIST_KEYS and value is not None:
                entries[key] = texts(value)
            elif key in TABLE_KEYS and key != "rename":
                entries[key] = {name: texts(each) for name, each in value.items()}
        return cls(**entries)

    def __bool__(self) -> bool:
        return any(getattr(self, key) not in (None, {}) for key in KEYS)

    def __str__(self) -> str:
        """As a message quotes it."""
        return "; ".join(self.lines())

    def to_mapping(self) -> dict[str, Any]:
        """The keys that are set, with the values that TOML and JSON give them."""
        mapping: dict[str, Any] = {}
        for key in KEYS:
            value = getattr(self, key)
            if key in TABLE_KEYS and value:
                mapping[key] = {name: _written(key, name, each) for name, each in value.items()}
            elif key not in TABLE_KEYS and value is not None:
                mapping[key] = _written(key, "", value)
        return mapping

    def to_toml(self) -> str:
        """The plan as a file, with its comments."""
        return writing.as_toml(self.to_mapping(), self.comments)

    def lines(self) -> list[str]:
        """One line of TOML for each of its `entries`."""
        return [line for _, line in writing.entries(self.to_mapping())]

    def entries(self) -> Iterator[str]:
        """The dotted key of each entry that is set."""
        for key, value in self.to_mapping().items():
            yield from (f"{key}.{name}" for name in value) if key in TABLE_KEYS else [key]

    def where(self, key: str) -> str:
        """For a message: the entry, with its line or cell, or the flag that set it."""
        return self.places.get(key, f"The plan's {key}")

    @property
    def claimed_headings(self) -> dict[str, Texts]:
        """By role. A part of a composite identifier may have a second role, as the portfolio."""
        composite = len(self.columns.get("obligor", ())) > 1
        return {r: texts for r, texts in self.columns.items() if r != "obligor" or not composite}

    @property
    def filters(self) -> list[str]:
        """The headings under `keep` and `drop`."""
        return [*self.keep, *self.drop]

    @property
    def named_headings(self) -> list[str]:
        """Those that have a role."""
        return [text for texts in self.columns.values() for text in texts]

    def is_register(self, sheet_name: str) -> bool:
        return not self.register.get("file") and lists(self.register.get("sheet"), sheet_name)

    def meaning_of(self, label: str) -> str | None:
        """Which of the LABEL_KEYS lists the label, if any does."""
        listing = (key for key in LABEL_KEYS if lists(getattr(self, key), label))
        return next(listing, None)

    def explains(self, label: object) -> bool:
        """Whether it gives a label a meaning, which is then no total or statistic."""
        return isinstance(label, str) and bool(self.meaning_of(label) or lists(self.rename, label))

    def renamed(self, label: str) -> str:
        same = (new for old, new in self.rename.items() if label_key(old) == label_key(label))
        return next(same, label)

    def without(self, keys: Iterable[str]) -> "Plan":
        """Less the entries with these dotted keys."""
        plan = self
        for dotted in keys:
            key, _, name = dotted.partition(".")
            rest: Any = {k: v for k, v in getattr(plan, key).items() if k != name} if name else None
            plan = replace(plan, **{key: rest})
        return plan

    def overridden_by(self, other: "Plan") -> "Plan":
        """Each entry of the other replaces this one's. A label or heading keeps one meaning."""
        labels = [label for key in LABEL_KEYS for label in getattr(other, key) or ()]
        headings = [text for texts in other.claimed_headings.values() for text in texts]
        changed: dict[str, Any] = {key: _without(getattr(self, key), labels) for key in LABEL_KEYS}
        changed["ignore"] = _without(self.ignore, headings)
        taken = [*headings, *(other.ignore or ())]
        lost = [r for r, texts in self.claimed_headings.items() if _without(texts, taken) != texts]
        changed["columns"] = {r: texts for r, texts in self.columns.items() if r not in lost}
        for key in (*KEYS, "places", "comments"):
            mine, theirs = changed.get(key, getattr(self, key)), getattr(other, key)
            if isinstance(theirs, Mapping):
                changed[key] = {**mine, **theirs}
            elif theirs is not None:
                changed[key] = theirs
        carried = self.carried - {*other.entries()} | other.carried
        return replace(self, **changed, confined=self.confined or other.confined, carried=carried)

    def extended_by(self, other: "Plan") -> "Plan":
        """As `overridden_by`, but the other's lists are added to this one's."""
        merged = self.overridden_by(other)
        longer: dict[str, Any] = {
            key: (*(_without(getattr(self, key), theirs) or ()), *theirs)
            for key in LIST_KEYS
            if (theirs := getattr(other, key)) is not None
        }
        for key in longer.keys() & {*LABEL_KEYS}:
            elsewhere = [x for k in LABEL_KEYS if k != key for x in getattr(other, k) or ()]
            longer[key] = _without(longer[key], elsewhere)
        longer["drop"] = {**merged.drop}
        for heading in self.drop.keys() & other.drop.keys():
            theirs = other.drop[heading]
            longer["drop"][heading] = (*(_without(self.drop[heading], theirs) or ()), *theirs)
        return replace(merged, **longer)


KEYS = tuple(item.name for item in fields(Plan) if item.compare)


def lists(texts: Iterable[str] | None, text: str) -> bool:
    """Whether an entry of the plan holds this label, value or heading."""
    return label_key(text) in map(label_key, texts or ())


def is_listed(texts: Collection[str] | None, value: object) -> bool:
    """As `lists`, but for a cell's value, and however a date is spelt."""
    if not texts:
        return False
    if isinstance(value, Fault):
        return value in map(error_fault, texts)
    if lists(texts, text_of(value)):
        return True
    return is_date(value) and any(is_same_day(value, text) for text in texts)


def _without(texts: Texts | None, others: Iterable[str]) -> Texts | None:
    unwanted = {*map(label_key, others)}
    return texts and tuple(text for text in texts if label_key(text) not in unwanted)


def _written(key: str, name: str, value: object) -> object:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if not isinstance(value, tuple):
        return value
    if key in ("columns", "register") and (len(value) == 1 or not (value or name == "obligor")):
        return "".join(value)
    return [*value]
