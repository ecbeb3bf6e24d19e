"""From the histories and the entries to the portfolios that are studied."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from xl_ldp.estimation.errors import InputError
from xl_ldp.study import book
from xl_ldp.study.acceptances import Acceptance
from xl_ldp.study.borrowing.choosing import Offered, with_benchmarks
from xl_ldp.study.entries import Assigned, Entry, Held, Margin, OwnSettings, Part, Portfolio, Unfit
from xl_ldp.study.findings import flag
from xl_ldp.study.grades import scale
from xl_ldp.study.grades.order import is_rated, only_in_the_book, order_grades
from xl_ldp.study.settings import EXPERT_FIGURES, Settings
from xl_ldp.study.units import nearest
from xl_ldp.tables.history import History, check_batch_size, raise_if_all_failed, split_by_grade
from xl_ldp.tables.plan.plan import label_key

Kind = TypeVar("Kind", bound=Entry)


def portfolios_to_study(
    histories: Sequence[History],
    settings: Settings,
    entries: Iterable[Entry] = (),
    acceptances: Sequence[Acceptance] = (),
    listed: Mapping[str, Sequence[str]] | None = None,
    offered: Sequence[Offered] = (),
) -> tuple[Portfolio, ...]:
    """`listed` has the grades that the plan lists for each portfolio, best first.

    Raises if there is nothing to estimate, or if an entry would go unused.
    """
    check_batch_size(len(histories))
    parts = split_by_grade(histories) if settings.by_grade else histories
    origins = [
        (whole, position)
        for whole in histories
        for position in (range(len(whole.grades)) if settings.by_grade and whole.grades else [None])
    ]
    master, others = _master_and_others(entries)
    named = by_portfolio(others, histories, [part.name for part in parts])
    whole_names = {whole.name for whole in histories}
    portfolios = []
    for part, (whole, position) in zip(parts, origins, strict=True):
        shared = Portfolio(whole, settings)
        try:
            grades = (listed or {}).get(whole.name, ())
            portfolio = shared = _with_entries(whole, settings, named[whole.name], master, grades)
            if position is not None:
                own = [] if part.name in whole_names else named[part.name]
                portfolio = _grade_of(shared, position, part, own)
            _ = portfolio.settings.expert  # raises if its figures are missing or impossible
        except InputError as error:
            portfolio = Portfolio(replace(part, error=part.error or error), settings)
        portfolios.append(replace(portfolio, part=_part_of(shared, position)))
    portfolios = with_benchmarks(portfolios, offered, master)
    raise_if_all_failed([portfolio.history for portfolio in portfolios])
    _require_use(master, histories)
    return _with_acceptances(portfolios, acceptances)


def _master_and_others(entries: Iterable[Entry]) -> tuple[list[Assigned], list[Entry]]:
    master, others = [], []
    for entry in entries:
        if isinstance(entry, Unfit) and not entry.portfolio and "grade" in entry.cells:
            raise entry.error
        if isinstance(entry, Assigned) and entry.grade and not entry.portfolio:
            master.append(entry)
        else:
            others.append(entry)
    return scale.master_scale(master), others


def with_assigned(histories: Sequence[History], entries: Iterable[Entry]) -> list[History]:
    """Each with its assigned PDs and its book, or with the error in them."""
    master, others = _master_and_others(entries)

    def assigned(history: History) -> History:
        names = [history.name, ""] if len(histories) == 1 else [history.name]
        own = [e for e in others if isinstance(e, Assigned | Held) and e.portfolio in names]
        try:
            return _with_entries(history, Settings(), own, master).history
        except InputError as error:
            return replace(history, error=history.error or error)

    return [*map(assigned, histories)]


def _require_use(master: Sequence[Assigned], histories: Sequence[History]) -> None:
    """A master scale that fits no portfolio with grades is the wrong one."""
    rated = [(h, grade.name) for h in histories for grade in h.grades if is_rated(grade)]
    on_it = {label_key(row.grade) for row in master}
    if master and rated and on_it.isdisjoint(label_key(name) for _, name in rated):
        raise scale.lacking(*rated[0], master)


def _part_of(whole: Portfolio, position: int | None) -> Part | None:
    if position is None:
        return None
    history = whole.history
    grade, best_first = history.grades[position], order_grades(history, whole.scale).rated
    return Part(history.name, grade.name, best_first.index(grade) if grade in best_first else None)


def _with_acceptances(
    portfolios: Sequence[Portfolio], acceptances: Sequence[Acceptance]
) -> tuple[Portfolio, ...]:
    """One that names no portfolio of the batch goes to all, where it will be remarked on."""
    known = {name for portfolio in portfolios for name in portfolio.names}
    named = defaultdict(list)
    for acceptance in acceptances:
        named[acceptance.portfolio if acceptance.portfolio in known else None].append(acceptance)
    return tuple(
        replace(each, acceptances=tuple(a for name in (*each.names, None) for a in named[name]))
        for each in portfolios
    )


def by_portfolio(
    entries: Iterable[Kind], histories: Sequence[History], other_names: Iterable[str] = ()
) -> dict[str, list[Kind]]:
    names = dict.fromkeys([*(history.name for history in histories), *other_names])
    named = defaultdict(list)
    for entry in entries:
        name = entry.portfolio or (histories[0].name if len(histories) == 1 else "")
        if name not in names:
            raise InputError(
                f"The portfolio in {entry.cells['portfolio']} is {repr(name) if name else 'blank'}"
                f", which matches none in the data. {nearest(name, names)} Correct or delete "
                "that entry."
            )
        named[name].append(entry)
    return named


def _of_kind(kind: type[Kind], entries: Iterable[Entry]) -> list[Kind]:
    return [entry for entry in entries if isinstance(entry, kind)]


def _with_entries(
    history: History,
    settings: Settings,
    entries: Sequence[Entry],
    master: Sequence[Assigned] = (),
    listed: Sequence[str] = (),
) -> Portfolio:
    for unfit in _of_kind(Unfit, entries):
        raise unfit.error
    rows = _of_kind(OwnSettings, entries)
    if len(rows) > 1:
        raise InputError(
            f"{history.name} has two rows of settings, in {rows[0].cells['portfolio']} and "
            f"{rows[1].cells['portfolio']}. Merge them into one."
        )
    row = rows[0] if rows else None
    own, places = (row.values, row.places) if row else ({}, {})
    remarks = [
        flag(
            "own_setting",
            f"Its own setting of {name}, {value}, is used instead of the {shared} that was given "
            "for all portfolios.",
        )
        for name, value in own.items()
        if name in settings.chosen - settings.own and value != (shared := getattr(settings, name))
    ]
    if held := _of_kind(Held, entries):
        todays, on_the_book = book.entered(history, held)
        history, remarks = replace(history, book=todays), remarks + on_the_book
    history, its_scale = scale.on_scale(history, master, _of_kind(Assigned, entries), listed)
    if master and its_scale.source != scale.MASTER:
        text = "None of its grades is on the master scale, which therefore does not hold for it."
        remarks.append(flag("scale_unused", text))
    margins = tuple(_of_kind(Margin, entries))
    chosen = settings.with_own(own, places)
    return Portfolio(history, chosen, margins, tuple(remarks), scale=its_scale, own_settings=row)


def _grade_of(whole: Portfolio, position: int, part: History, own: Sequence[Entry]) -> Portfolio:
    """A grade that is estimated on its own inherits its portfolio's entries."""
    for margin in whole.margins:
        if not margin.relative:
            raise InputError(
                f"The size in {margin.cells['size']} is absolute, which cannot suit every grade "
                f"of {whole.history.name}. Make it relative, or enter it for one grade's own "
                f"history, such as {part.name!r}."
            )
    its_own = {name for row in _of_kind(OwnSettings, own) for name in row.values}
    for name in EXPERT_FIGURES:
        if name in whole.settings.chosen - its_own:
            raise InputError(
                f"{whole.settings.places.get(name, name)} cannot suit every grade of "
                f"{whole.history.name}. Enter an expert's figures for one grade's own history, "
                f"such as {part.name!r}."
            )
    assigned = whole.history.grades[position].assigned_pd
    if assigned is not None and (again := _of_kind(Assigned, own)):
        raise InputError(
            f"{part.name} has two assigned PDs: its grade's, and the one in "
            f"{again[0].cells['pd']}. Delete one."
        )
    todays, name = whole.history.todays_book, whole.history.grades[position].name
    held = tuple(replace(each, grade="") for each in todays.holdings if each.grade == name)
    part = replace(part, assigned_pd=assigned, book=replace(todays, holdings=held))
    grade = _with_entries(part, whole.settings, own)
    findings = [*whole.findings, *grade.findings]
    if left_out := ", ".join(each.name for each in only_in_the_book(whole.history)):
        text = (
            f"Only today's book holds grade {left_out}, which therefore has no PD and is in no "
            "capital figure. Turn by-grade off to give it one."
        )
        findings.append(flag("book_grade_left_out", text))
    if whole.history.assigned_pd is not None:
        text = "By grade, the PD assigned to the whole portfolio is not back-tested."
        findings.append(flag("assigned_untested", text))
    margins, row = whole.margins + grade.margins, grade.own_settings or whole.own_settings
    return replace(grade, margins=margins, findings=tuple(findings), own_settings=row)
