"""The counts, grades and entries that are not what they were last year."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from xl_ldp.study.changes import CountChange, EntryChange
from xl_ldp.study.entries import Margin, Portfolio
from xl_ldp.study.findings import flag
from xl_ldp.study.review.years import NOBODY, Yearly, in_words, last_year_of, observed
from xl_ldp.study.settings import EXPERT_FIGURES, PORTFOLIO_SETTINGS
from xl_ldp.study.units import BPS, in_bps, percent
from xl_ldp.tables.account import listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import History

_SETTINGS = (*PORTFOLIO_SETTINGS, "method", "grade_gamma")  # the others bear on no final PD
_IN_BPS = ("floor", *EXPERT_FIGURES)
_NONE = "none"
_NOTABLE = 0.1  # of a grade's reported PD
_YEARS_SHOWN = 4  # in the text of a finding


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


def on_the_data(
    old: History, new: History, counts: Sequence[CountChange], estimated: Portfolio | None
) -> Iterator[Finding]:
    yield from _on_counts(old, counts)
    yield from _on_grades(old, new)
    if last_year_of(new) <= (end := last_year_of(old)):
        text = f"There is no year after {end}, the last of last year's report"
        yield flag("no_new_year", f"{text}, so nothing is back-tested.")
    elif new.book and new.book.holdings and estimated and new.book == estimated.history.book:
        yield flag(
            "book_unchanged",
            "There is a new year, but the sheet Book is the same as last year's, so the capital "
            "figures are not today's. Bring it up to date, or clear it.",
        )


def _on_counts(old: History, counts: Sequence[CountChange]) -> Iterator[Finding]:
    held = observed(old)
    first_by_year: dict[int, CountChange] = {}  # the portfolio's, unless only grades' differ
    for change in counts:
        first_by_year.setdefault(change.year, change)
    if restated := [change for year, change in first_by_year.items() if year in held]:
        texts = [_side_by_side(change) for change in restated[:_YEARS_SHOWN]]
        if others := restated[_YEARS_SHOWN:]:
            texts.append(f"also {in_words(change.year for change in others)}")
        after = restated[-1].year + 1
        yield flag(
            "restated",
            f"Counts differ from last year's report, as obligors/defaults: {'; '.join(texts)}. The "
            "sheet Change lists each. If that is a correction, give its reason. If the new data "
            f"are incomplete there, keep the old counts with --first-year {after} (in a plan: "
            f"first_year = {after}).",
        )
    if added := first_by_year.keys() - held.keys():
        text = f"Last year's report has no counts of {in_words(added)}."
        yield flag("years_added", f"{text} They count among the restated ones.")


def _side_by_side(change: CountChange) -> str:
    place = f"grade {change.grade} in {change.year}" if change.grade else change.year
    return (
        f"{place} had {change.previous_obligors:,}/{change.previous_defaults:,} and has "
        f"{change.obligors:,}/{change.defaults:,}"
    )


def _on_grades(old: History, new: History) -> Iterator[Finding]:
    def in_use(history: History) -> set[str]:
        year = last_year_of(history)
        return {grade.name for grade in history.grades if year in observed(history, grade)}

    def named(names: Sequence[str]) -> str:
        return f"{'grade' if len(names) == 1 else 'grades'} {listed(names)}"

    old_names = [grade.name for grade in old.grades]
    new_names = [grade.name for grade in new.grades]
    if arrived := [name for name in new_names if name not in old_names]:
        yield flag("grade_new", f"New since last year's report: {named(arrived)}.")
    emptied = in_use(old) - in_use(new)
    if gone := [name for name in old_names if name in emptied or name not in new_names]:
        text = f"Without obligors in {last_year_of(new)}, unlike in last year's report"
        yield flag("grade_gone", f"{text}: {named(gone)}.")


def moved_grades(
    history: History, reported: Mapping[str, float], today: Mapping[str, float]
) -> Iterator[Finding]:
    """The final PDs that an earlier release reported, against today's for the same inputs. A grade
    that no obligor has held is passed over."""
    held = {grade.name for grade in history.grades if any(grade.pool_sizes)} & reported.keys()
    moved = [
        f"grade {name} had {in_bps(reported[name])} and would have {in_bps(pd)}"
        for name, pd in today.items()
        if name in held and abs(pd - reported[name]) > _NOTABLE * reported[name]
    ]
    if moved:
        yield flag(
            "grade_pds_changed",
            "From the same inputs, today's method gives final PDs that differ by over 10% from "
            f"those that the earlier release reported: {'; '.join(moved)}.",
        )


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
