"""The formulas around a report's tables: the Summary's front panel, the status, the charts' points.

Estimating fills the tables and nothing else, so these formulas are those of the empty template. It
is the one description of the layout that is needed here. The writer draws that of the present
format, and the folder `templates` keeps those of earlier ones.
"""

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

from xl_ldp.tables.files.workbooks import read_workbook
from xl_ldp.tables.sheet import UNCALCULATED, tidy
from xl_ldp.workbook.blocks import Place
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.input_sheets.settings import NAMES, NOTES
from xl_ldp.workbook.inputs import INPUT_NAMES, Inputs
from xl_ldp.workbook.names import defined_names, places_of_names
from xl_ldp.workbook.saved.comparing import difference, is_formula, references, shape
from xl_ldp.workbook.sheets.audit.record import STATUS_NAME
from xl_ldp.workbook.writer import workbook_bytes

_ROOM = 100  # rows that may have been inserted above a sheet's last such formula
_CHOICE = "ldp_charted"  # how the name of a cell starts in which one chooses the portfolio to show


class _Template(NamedTuple):
    formulas: dict[Place, str]
    labels: dict[Place, str]  # of a formula: the nearest text to its left
    names: dict[str, Place]


class Panels:
    """Those of one saved report."""

    def __init__(self, data: bytes, format_version: int) -> None:
        self._data, self._template = data, _template(format_version)
        self._names = places_of_names(data)
        self._titles = {  # a sheet may have been renamed, but its defined names went with it
            place.sheet: self._names[name].sheet
            for name, place in self._template.names.items()
            if name in self._names
        }
        last = {place.sheet: place.row for place in self._template.formulas}
        depths = {now: last.get(title, 0) + _ROOM for title, now in self._titles.items()}
        self._typed = filled_cells(data, depths)
        self._places: dict[str, Callable[[Place], Place]] = {
            title: self._placement(title) for title in self._titles
        }

    def typed_over(self) -> Iterator[str]:
        """Each cell that lacks its formula, or whose formula lacks its label."""
        texts = {(p.sheet, p.row, tidy(content)) for p, content in self._typed.items()}
        for place, formula in self._expected.items():
            now, label = self._now(place), self._template.labels.get(place)
            found = self._typed.get(now)
            if not self._is_intact(found, now, formula, place):
                yield difference(_address(now), found, "xl-ldp wrote the formula", formula)
            elif label and (now.sheet, now.row, tidy(label)) not in texts:
                yield f"{_address(now)} has lost its label, {label!r}."

    def stale(self, drawn: bytes, title: str) -> Iterator[str]:
        """Each formula of a sheet whose stored value is not what it shows in `drawn`, which has the
        same tables. A preview, and Excel's Protected View, show stored values."""
        (shown,) = read_workbook(self._data, [self._titles[title]])
        (right,) = read_workbook(drawn, [title])
        choices = (place for name, place in self._names.items() if name.startswith(_CHOICE))
        shows_another = any(place in self._typed for place in choices)
        for place, formula in self._expected.items():
            follows_choice = _CHOICE in formula or references(formula, place.sheet)
            if (shows_another and follows_choice) or any(NAMES[key] in formula for key in NOTES):
                continue
            now = self._now(place)
            found, due = shown.at(*now[1:]), right.at(*place[1:])
            is_stored = place.sheet == title and found not in (None, UNCALCULATED)
            if is_stored and due is not None and not _looks_same(found, due):
                yield difference(_address(now), found, "its formula gives", due)

    @cached_property
    def _expected(self) -> dict[Place, str]:
        """A report lacks the sheets that it does not use, and the columns that serve only those."""
        formulas = {p: f for p, f in self._template.formulas.items() if p.sheet in self._titles}
        used = {(place.sheet, place.column) for place in self._typed}
        for place, formula in formulas.items():
            if self._now(place) in self._typed:
                sources = map(self._now, references(formula, place.sheet))
                used |= {(source.sheet, source.column) for source in sources}
        return {p: f for p, f in formulas.items() if self._now(p)[::2] in used}

    def _is_intact(self, found: object, now: Place, formula: str, place: Place) -> bool:
        if not isinstance(found, str) or shape(found) != shape(formula):
            return False
        moved = map(self._now, references(formula, place.sheet))
        return [*references(found, now.sheet)] == [*moved]

    def _now(self, place: Place) -> Place:
        return self._places[place.sheet](place) if place.sheet in self._places else place

    def _placement(self, title: str) -> Callable[[Place], Place]:
        """Where a sheet's cells stand now, since rows or columns may have been inserted."""
        now = self._titles[title]
        ours = {p: shape(f) for p, f in self._template.formulas.items() if p.sheet == title}
        theirs = {
            p: shape(str(c)) for p, c in self._typed.items() if p.sheet == now and is_formula(c)
        }
        shared = {*ours.values()} & {*theirs.values()}
        before, after = ([p for p in each if each[p] in shared] for each in (ours, theirs))
        rows = _in_order({p.row for p in before}, {p.row for p in after})
        columns = _in_order({p.column for p in before}, {p.column for p in after})

        def placed(down: Mapping[int, int], right: Mapping[int, int]) -> Callable[[Place], Place]:
            return lambda p: Place(now, p.row + down[p.row], p.column + right[p.column])

        unmoved: Mapping[int, int] = defaultdict(int)
        return max(
            (placed(*shifts) for shifts in product([unmoved, rows], [unmoved, columns])),
            key=lambda move: sum(theirs.get(move(p)) == ours[p] for p in ours),
        )


def typed_over(data: bytes, format_version: int) -> list[str]:
    if STATUS_NAME not in defined_names(data):  # the ribbon sends the tables alone
        return []
    return [*Panels(data, format_version).typed_over()]


def _in_order(before: Collection[int], after: Collection[int]) -> Mapping[int, int]:
    """How far each row or column has moved, if those with formulas are all there in their order.
    Any other moves with the next of them."""
    shifts: dict[int, int] = {}
    shift = 0
    for old, new in zip(sorted(before), sorted(after), strict=False):
        shift = new - old
        shifts |= dict.fromkeys(range(len(shifts), old + 1), shift)
    return defaultdict(lambda: shift, shifts)


@cache
def _template(format_version: int) -> _Template:
    if format_version == FORMAT_VERSION:
        data = workbook_bytes(Inputs())
    else:
        data = (Path(__file__).parent / "templates" / f"format-{format_version}.xlsx").read_bytes()
    names = {n: place for n, place in places_of_names(data).items() if n not in INPUT_NAMES}
    template = _Template({}, {}, names)
    label_of_row: dict[tuple[str, int], str] = {}
    for place, content in filled_cells(data, {p.sheet: None for p in names.values()}).items():
        if is_formula(content):
            template.formulas[place] = str(content)
            template.labels[place] = label_of_row.pop(place[:2], "")
        elif isinstance(content, str):
            label_of_row[place[:2]] = content
    return template


def filled_cells(data: bytes, depths: Mapping[str, int | None]) -> dict[Place, object]:
    """Row by row, down to each sheet's depth. A formula is given as its text."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        cells = {}
        for sheet in (sheet for sheet in book.worksheets if sheet.title in depths):
            sheet.reset_dimensions()
            lines = sheet.iter_rows(max_row=depths[sheet.title], values_only=True)
            for row, line in enumerate(lines):
                for column, content in enumerate(line):
                    if content is not None:  # an array formula keeps its text in a field
                        cells[Place(sheet.title, row, column)] = getattr(content, "text", content)
        return cells


def _looks_same(found: object, right: object) -> bool:
    if isinstance(found, int | float) and isinstance(right, int | float):
        return math.isclose(found, right, rel_tol=1e-9, abs_tol=1e-9)
    # Excel writes a number into a text with the separators of its own country.
    return re.sub(r"\W", "", str(found)) == re.sub(r"\W", "", str(right))


def _address(place: Place) -> str:
    return f"{place.sheet}!{place.address(0, 0)}"
