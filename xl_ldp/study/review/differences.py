"""The counts and entries that are not what they were last year."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from xl_ldp.study.changes import CountChange, EntryChange
from xl_ldp.study.entries import Margin, Portfolio
from xl_ldp.study.review.years import NOBODY, Yearly, last_year_of, observed
from xl_ldp.study.settings import EXPERT_FIGURES, PORTFOLIO_SETTINGS
from xl_ldp.study.units import BPS, percent
from xl_ldp.tables.history import History

_SETTINGS = (*PORTFOLIO_SETTINGS, "method", "grade_gamma")  # the others bear on no final PD
_IN_BPS = ("floor", *EXPERT_FIGURES)
_NONE = "none"


def changed_counts(old: History, new: History) -> Iterator[CountChange]:
    """By year, up to the old history's last: the portfolio's, and then its grades'."""
    parts: list[tuple[str | None, Yearly, Yearly]] = [(None, observed(old), observed(new))]
    if old.grades and new.grades:
        before = {grade.name: observed(old, grade) for grade in old.grades}
        after = {grade.name: observed(new, grade) for grade in new.grades}
        parts += [(name, before.get(name, {}), after.get(name, {})) for name in after | before]
    for year in range(min(old.years[0], new.years[0]), last_year_of(old) + 1):
        for grade, previous, current in parts:
            if previous.get(year) != current.get(year):
                pairs = *previous.get(year, NOBODY), *current.get(year, NOBODY)
                yield CountChange(grade, year, *pairs)


def changed_entries(old: Portfolio, new: Portfolio) -> Iterator[EntryChange]:
    for name in _SETTINGS:
        previous, current = getattr(old.settings, name), getattr(new.settings, name)
        if previous != current:
            show = _bps if name in _IN_BPS else _plain
            yield EntryChange(f"Setting {name}", show(previous), show(current))

    before, after = (Counter(map(_margin, each.margins)) for each in (old, new))
    gone, added = [*(before - after).elements()], [*(after - before).elements()]
    for label in dict.fromkeys(label for label, _ in gone + added):
        sides = ([text for kind, text in side if kind == label] for side in (gone, added))
        for previous, current in zip_longest(*sides, fillvalue=_NONE):
            yield EntryChange(label, previous, current)

    old_mapping, new_mapping = _borrowing(old), _borrowing(new)
    for label in new_mapping | old_mapping:
        previous, current = old_mapping.get(label, _NONE), new_mapping.get(label, _NONE)
        if previous != current and (label == "Benchmark" or _NONE not in (previous, current)):
            yield EntryChange(label, previous, current)

    old_pds, new_pds = _assigned(old.history), _assigned(new.history)
    for label in new_pds | old_pds:
        if old_pds.get(label) != new_pds.get(label):
            yield EntryChange(label, _bps(old_pds.get(label)), _bps(new_pds.get(label)))


def _margin(margin: Margin) -> tuple[str, str]:
    label = "Adjustment" if margin.category == "adjustment" else f"Margin {margin.category}"
    size = percent(margin.size) if margin.relative else _bps(margin.size)
    return label, f"{size} ({margin.reason})"


def _assigned(history: History) -> dict[str, float | None]:
    of_grades = {f"Assigned PD of grade {g.name}": g.assigned_pd for g in history.grades}
    return {"Assigned PD": history.assigned_pd, **of_grades}


def _borrowing(portfolio: Portfolio) -> dict[str, str]:
    if not (mapped := portfolio.benchmark):
        return {}
    labels = mapped.benchmark.labels
    return {"Benchmark": mapped.benchmark.history.describe()} | {
        f"Benchmark grade of {grade or 'the portfolio'}": labels[place]
        for grade, place in mapped.places.items()
    }


def _bps(pd: float | None) -> str:
    return _NONE if pd is None else f"{BPS * pd:,.10g} bps"


def _plain(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
