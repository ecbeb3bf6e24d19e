"""The ranges that formulas pass by grade: one value for each, or a grade-by-year table."""

from collections.abc import Sequence
from itertools import pairwise

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.grades.prudent import as_grades
from xl_ldp.estimation.inputs import MAX_OBLIGOR_YEARS
from xl_ldp.tables.layouts.header import holds_count
from xl_ldp.tables.ranges import aligned, line_of, read_numbers
from xl_ldp.tables.sheet import Cell, Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import is_total
from xl_ldp.tables.words.ratings import agency_order

ByGrade = list[float] | list[list[float]]


def read_grade_values(sheet: Sheet, name: str) -> list[float]:
    return read_numbers(sheet, line_of(sheet, name), name, counts=name != "pds")


def read_grade_totals(n: Sheet, k: Sheet) -> tuple[list[int], list[int]]:
    grades = as_grades(*read_grade_counts(n, k), most=MAX_OBLIGOR_YEARS)
    return [grade.obligors for grade in grades], [grade.defaults for grade in grades]


def read_grade_counts(n: Sheet, k: Sheet) -> tuple[ByGrade, ByGrade]:
    if min(len(n.rows), len(n.rows[0])) == 1:
        pools, defaults = aligned(n, k, "grade")
        return read_numbers(n, pools, "n", True), read_numbers(k, defaults, "k", True)
    if (len(n.rows), len(n.rows[0])) != (len(k.rows), len(k.rows[0])):
        raise InputError(
            f"n has {len(n.rows)} rows and {len(n.rows[0])} columns, but k has {len(k.rows)} and "
            f"{len(k.rows[0])}. Give two tables of the same shape."
        )
    if _headed_by_years(n.flip(), k.flip()):
        n, k = n.flip(), k.flip()
    top = int(_headed_by_years(n, k) or not any(map(holds_count, n.row(0))))
    stub = [n.at(row, 0) for row in range(top, len(n.rows))]
    left = int(not any(map(holds_count, stub)) or (top == 1 and _both_start_with(n, k, stub)))
    rows = [r for r in range(top, len(n.rows)) if not (left and is_total(n.at(r, 0)))]
    columns = [c for c in range(left, len(n.rows[0])) if not (top and is_total(n.at(0, c)))]
    if left:
        _require_same_grades(*([sheet.at(row, 0) for row in rows] for sheet in (n, k)))
    if top:
        _require_consecutive([n.cell(0, column) for column in columns], n, k)

    def read(sheet: Sheet, name: str) -> list[list[float]]:
        return [read_numbers(sheet, [sheet.cell(r, c) for c in columns], name, True) for r in rows]

    return read(n, "n"), read(k, "k")


def _headed_by_years(n: Sheet, k: Sheet) -> bool:
    """Years would pass for counts, but never stand in both tables."""
    return all(
        years.is_dated(heading) or is_total(heading)
        for sheet in (n, k)
        for heading in sheet.row(0)[1:]
    )


def _both_start_with(n: Sheet, k: Sheet, stub: Sequence[object]) -> bool:
    """Numbered grades."""
    return stub == [k.at(row, 0) for row in range(1, len(k.rows))] and any(stub)


def _require_same_grades(in_n: Sequence[object], in_k: Sequence[object]) -> None:
    labels = [as_label(label) for label in in_n]
    if labels != [as_label(label) for label in in_k]:
        raise InputError("n and k label their grades differently. Give both in the same order.")
    if (order := agency_order(labels)) and order != sorted(order):
        raise InputError(
            f"The grades run from {labels[0]} to {labels[-1]}. Sort them with the best first."
        )


def _require_consecutive(headings: Sequence[Cell], n: Sheet, k: Sheet) -> None:
    for value, row, column in headings:
        if years.as_year(value) != years.as_year(k.at(row, column)):
            raise InputError(
                f"n and k have different years in {n.place(row, column)}. Give both the same years."
            )
    found = [year for cell in headings if (year := years.as_year(cell.value)) is not None]
    if {later - earlier for earlier, later in pairwise(found)} not in (set(), {1}, {-1}):
        raise InputError(
            f"The years {found[0]} to {found[-1]} do not follow one another. Give every year, "
            "with 0 obligors where there are none."
        )
