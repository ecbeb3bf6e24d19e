"""Every layout as entries, one for each pair of counts, and the entries that a plan keeps.

`keep` and `drop` name a column. Where grades, years or portfolios have none, as in a grade-by-year
table, they go by the names grade, year and portfolio.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from itertools import chain, pairwise
from typing import Any

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import MAX_OBLIGORS, as_pairs, as_whole
from xl_ldp.tables.account import Account
from xl_ldp.tables.apply.counts.layout import LABELS, Entry, Layout, Pair, grouped
from xl_ldp.tables.apply.labels import means_default
from xl_ldp.tables.plan.plan import Plan, is_listed, label_key
from xl_ldp.tables.shapes.blocks import filled, filled_down
from xl_ldp.tables.shapes.counts import called
from xl_ldp.tables.words import numbers
from xl_ldp.tables.words.headings import heading, spelling_key
from xl_ldp.tables.words.numbers import Column, as_typed_count, rough_count, without_footnote
from xl_ldp.tables.words.rates import Rates
from xl_ldp.tables.words.ratings import reach
from xl_ldp.tables.words.values import as_flag, text_of
from xl_ldp.tables.words.years import as_year


def unpivot(layout: Layout, plan: Plan) -> list[Entry]:
    rows = layout.rows
    cells = [[*_cells(layout, pair, plan)] for pair in layout.pairs]
    figures = Figures(layout, {own[row] for own in cells for row in rows if not rows[row].total})
    outcome, renamed = layout.column("outcome"), cache(plan.renamed)
    outcomes = [*map(text_of, outcome.cells())] if outcome else [""] * len(layout.table.rows)

    @cache
    def counts(n: object, k: object, total: str) -> tuple[int | None, int | None, Any]:
        if total and (outcome or layout.rates):
            return rough_count(n), None, None
        try:
            return *figures.read(n, k), None
        except InputError:
            pool, failed = rough_count(n), rough_count(k)
            added = failed or 0 if "survivors" in layout.roles else 0
            return pool and pool + added, failed, partial(figures.read, n, k)

    entries = []
    for row, beside in rows.items():
        for pair, own in zip(layout.pairs, cells, strict=True):
            portfolio, grade, period, total = beside.within(pair.over) if any(pair.over) else beside
            name = grade and renamed(grade)
            part = outcomes[row] if name == grade else f"{outcomes[row]} {label_key(grade)}"
            labels = portfolio, name, period, total, as_year(period)
            entries.append(Entry(*labels, *counts(*own[row], total), part, layout, row, pair))
    return entries


def _cells(layout: Layout, pair: Pair, plan: Plan) -> Iterator[tuple[object, object]]:
    """Each row's obligors and defaults. A row that lacks both is empty, if the plan says so."""
    outcome, is_missing = layout.column("outcome"), cache(lambda v: is_listed(plan.missing, v))
    pools, defaults = (
        [0.0 if cell is None and column in layout.zeros else cell for cell in column.cells()]
        for column in pair[:2]
    )
    if outcome:
        flags = outcome.where(lambda value: means_default(value, plan))
        defaults = [count if flag else 0.0 for count, flag in zip(pools, flags, strict=True)]
    for n, k in zip(pools, defaults, strict=True):
        if plan.missing and (is_missing(n) or is_missing(k)):
            n, k = (None if is_missing(cell) else cell for cell in (n, k))
            n, k = (0.0, 0.0) if n is None and (k is None or outcome) else (n, k)
        yield n, k


def respelt(entries: list[Entry], plan: Plan, account: Account) -> list[Entry]:
    """A stray capital, zero or footnote must not split a portfolio's or a grade's history."""
    for field in ("portfolio", "grade"):
        usual = _usual_spellings(entries, field, plan)
        account.notes += (f"Read the {field} {old!r} as {new!r}." for old, new in usual.items())
        changes: dict[str, Any] = {old: {field: new} for old, new in usual.items()}
        if changes:
            entries = [e._replace(**changes.get(getattr(e, field), {})) for e in entries]
    return entries


def _usual_spellings(entries: list[Entry], field: str, plan: Plan) -> dict[str, str]:
    is_grade = field == "grade"
    key = label_key if is_grade else spelling_key
    by_name = grouped(entries, field)
    first: dict[str, str] = {}
    usual = {name: first.setdefault(key(name), name) for name in by_name}
    for name in by_name:
        bare = without_footnote(name)
        known = key(bare) in first or (is_grade and reach(bare))
        if bare != name and known and not (is_grade and plan.explains(name)):
            # A and A* are two grades if both have counts for the same year.
            alike = chain(*(by_name[x] for x in by_name if key(without_footnote(x)) == key(bare)))
            keys = [(e.portfolio if is_grade else e.grade, e.period, e.part) for e in alike]
            if len({*keys}) == len(keys):
                usual[name] = first.get(key(bare), bare)
    return {old: new for old, new in usual.items() if old != new}


class Scope:
    """What a plan keeps. Grades are asked about apart, since a sum is found only among all."""

    def __init__(self, layouts: Sequence[Layout], plan: Plan) -> None:
        self.plan, self._layouts = plan, layouts
        self.roles = {text: self._role_of(text) for text in plan.filters}
        self.meaning, self._keeps = cache(self._meaning), cache(self._keeps_value)

    def _role_of(self, text: str) -> str:
        """The label that a heading stands for, or "" for any other column."""
        found = [(x, column) for x in self._layouts for column in called(x.table.columns, text)[:1]]
        roles = [role for role in LABELS[:2] for x, column in found if x.column(role) is column]
        if not found and label_key(text) not in LABELS:
            key = f"{'keep' if text in self.plan.keep else 'drop'}.{text}"
            raise InputError(
                f"{self.plan.where(key)} names no column of the rows that were read. Name one "
                "of these, or grade, year or portfolio."
            )
        return next(iter(roles), "") if found else label_key(text)

    def dropping(self, role: str, *labels: str) -> Plan:
        """The entry that drops these grades or years too."""
        named = [text for text in self.plan.drop if self.roles[text] == role]
        used = [column.heading for layout in self._layouts if (column := layout.column(role))]
        text = next(filter(None, named + used), role)
        return Plan.of(drop={text: dict.fromkeys((*self.plan.drop.get(text, ()), *labels))})

    def _keeps_value(self, text: str, value: object) -> bool:
        """A year matches as it is spelt, and as a number."""
        spellings = {value, as_year(value) or value} if self.roles[text] == "year" else {value}
        kept, dropped = self.plan.keep.get(text), self.plan.drop.get(text)
        wanted = kept is None or any(is_listed(kept, each) for each in spellings)
        return wanted and not any(is_listed(dropped, each) for each in spellings)

    def _meaning(self, grade: str) -> str:
        """The key of the plan that gives the label its meaning, or ""."""
        filters = [text for text, role in self.roles.items() if role == "grade"]
        if not all(self._keeps(text, grade) for text in filters):
            return "drop"
        if listing := grade and self.plan.meaning_of(grade):
            return "unrated" if listing == "missing" else listing
        return "keep" if self.plan.keep.keys() & filters else ""

    def divide(self, entries: list[Entry], account: Account) -> tuple[list[Entry], list[Entry]]:
        """Those that are kept, and the others."""
        first = self.plan.first_year or 0
        filters = [text for text, role in self.roles.items() if role != "grade"]
        if first and not all(entry.period or "year" in entry.layout.roles for entry in entries):
            raise InputError(
                f"{self.plan.where('first_year')} is {first}, but the rows have no years. "
                "Give them a column of years, or leave out the early rows."
            )
        if not (first or filters):
            return entries, []
        cells = cache(_cells_to_choose_by)

        def passes(entry: Entry, text: str) -> bool:
            if role := self.roles[text]:
                return self._keeps(text, entry.period if role == "year" else entry.portfolio)
            own = cells(entry.layout, text, "" in self.plan.drop.get(text, ()))
            return not own or self._keeps(text, own[entry.row])

        sides: tuple[list[Entry], list[Entry]] = [], []
        for entry in entries:
            is_early = (entry.year or first) < first
            sides[is_early or not all(passes(entry, text) for text in filters)].append(entry)
        if dropped := sides[1]:
            left_out = f"{len(dropped):,} of the rows, with {sum(e.k or 0 for e in dropped):,}"
            account.notes.append(f"The plan leaves out {left_out} of the defaults.")
        return sides


def _cells_to_choose_by(layout: Layout, text: str, drops_blanks: bool) -> list[object]:
    """A blank is a blank, except under a label that heads its group, as a merged cell does."""
    for column in called(layout.table.columns, text)[:1]:
        cells, labels = column.cells(), filled(column.cells())
        once_each = len(labels) > 1 and all(a != b for a, b in pairwise(labels))
        merged = once_each and cells[0] is not None and as_flag(cells[0]) is None
        is_left = column.position < layout.pairs[0].n.position
        are_names = column in layout.roles.get("portfolio", ()) and not drops_blanks
        return filled_down(cells) if is_left and (merged or are_names) else cells
    return []


class Figures:
    """`cells` are the table's pairs of obligors and defaults, which show how each is spelt."""

    def __init__(self, layout: Layout, cells: Collection[tuple[object, object]]) -> None:
        self._layout, notes = layout, layout.account.notes
        typed = {v for pair in cells for v in pair if as_typed_count(v) != v}
        notes += (f"Read {v!r} as {as_typed_count(v)}." for v in sorted(typed, key=str)[:3])
        n, k = ({as_typed_count(pair[side]) for pair in cells} for side in (0, 1))
        # Between commas, a decimal comma is the less likely reading of "1,000".
        of_n, of_k = numbers.decimal_marks(n), numbers.decimal_marks(k)
        marks = of_n | of_k or ({"."} if layout.table.sheet.delimiter == "," else set())
        commas = any("," in value for value in n if isinstance(value, str))
        self._n = Column(n, counts=True, beside=marks if of_k or commas else ())
        self._k = Column(k, counts=not layout.rates, beside=of_n)
        notes += [column.note for column in (self._n, self._k) if column.note][:1]
        self._rates = self._find_rates(cells) if layout.rates else None

    def read(self, n: object, k: object, at_n: str = "", at_k: str = "") -> tuple[int, int]:
        """The places are for the message, if they are no counts."""
        obligors = _whole(self._n, n, f"n (obligors) in {at_n}")
        if self._rates:
            rate = self._k.read(as_typed_count(k), f"The default rate in {at_k}")
            if len(counts := self._rates.candidates(obligors, as_typed_count(k))) != 1:
                fits = f"any count from {counts[0]} to {counts[-1]}" if counts else "no whole count"
                raise RangeError(
                    f"The default rate in {at_k} is {rate}, which fits {fits} among {obligors:,} "
                    "obligors. Give the default counts."
                )
            return obligors, counts[0]
        defaults = _whole(self._k, k, f"k (defaults) in {at_k}")
        if "survivors" in self._layout.roles:
            return obligors + defaults, defaults
        if defaults > obligors:
            as_pairs(obligors, defaults, [at_k])
        return obligors, defaults

    def _find_rates(self, cells: Collection[tuple[object, object]]) -> Rates:
        """In the unit in which each rate fits some count."""
        text = self._layout.pairs[0].k.heading
        filled = [(n, k) for n, k in cells if numbers.is_number(n) and numbers.is_finite(k)]
        pairs = [(int(self._n.read(n, "n (obligors)")), k) for n, k in filled]
        # A cell that is formatted as a percentage still stores the fraction.
        in_percent = heading(text).says("percent") and self._layout.table.sheet.delimiter
        if in_percent or any(str(k).endswith("%") for _, k in pairs):
            units = [100]
        else:
            units = [10_000] if heading(text).says("bps") else [1, 100]
        readings = [Rates({as_typed_count(k) for _, k in cells}, unit) for unit in units]
        fitting = [rates for rates in readings if all(rates.candidates(*pair) for pair in pairs)]
        if len(fitting) > 1 and any(readings[0].read.values()):
            raise InputError(
                f"It is ambiguous whether the rates under {text!r} are fractions or per cent. "
                "Give the default counts, or type each rate with its % sign."
            )
        self._layout.account.notes.append("Turned default rates into counts: each fits just one.")
        return (fitting or readings)[0]


def _whole(column: Column, value: object, name: str) -> int:
    if type(value) is str and value.isdecimal() and len(value) < 8:
        return int(value)
    if type(value) is float and value.is_integer() and 0 <= value <= MAX_OBLIGORS:
        return int(value)
    if isinstance(value, str) and value.endswith("%"):
        raise InputError(f"{name} is {value}, a rate. Enter the count.")
    return as_whole(column.read(as_typed_count(value), name), name, 0, MAX_OBLIGORS)
