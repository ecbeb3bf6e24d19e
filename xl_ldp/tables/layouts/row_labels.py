"""Each row's portfolio, grade and year. A label left blank repeats the one above it, as under a
merged cell or in a pivot table."""

from collections.abc import Iterator
from typing import NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.layouts.entries import TOTAL, is_listed
from xl_ldp.tables.layouts.header import Header
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Cell, Fault, Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import is_total


class Labels(NamedTuple):
    portfolio: str = ""
    grade: str = ""
    year: Cell | None = None
    total: str = ""  # the label of a row that is one


class RowLabels:
    """For the `rows` of counts, in their order."""

    def __init__(self, sheet: Sheet, header: Header, rows: list[int], plan: Plan) -> None:
        self._sheet, self._header, self._plan = sheet, header, plan
        self._counted = dict.fromkeys(rows)
        self._above = Labels()  # of the last row that was no total
        self._names = [""] * len(header.portfolio)  # the parts of its portfolio's name
        self._section: dict[str, Cell] = {}  # by role
        self._totals_by_grade = ""  # the label that stands over them in place of a year

    def __iter__(self) -> Iterator[tuple[int, Labels]]:
        sheet, header = self._sheet, self._header
        headings = {*header.sections}
        if header.portfolio:  # a portfolio's name may have a row to itself
            unnamed = (row for row in self._counted if sheet.at(row, header.portfolio[0]) is None)
            headings |= {row - 1 for row in unnamed if row - 1 > header.row}
        for row in sorted({*self._counted, *headings}) if headings else self._counted:
            if row in header.sections:
                role, column = header.sections[row]
                self._section[role] = sheet.cell(row, column)
                continue
            names = self._portfolio_names(row)
            own = self._own(row, names)
            dated = own.year is not None and years.as_year(own.year.value) is not None
            if row in self._counted and (total := self._total(row, own, dated)):
                yield row, total
                continue
            if own.portfolio and own.portfolio != self._above.portfolio:
                self._above, self._names = Labels(own.portfolio), names
            if row in self._counted:
                self._above = self._completed(row, own, dated)
                yield row, self._above

    def _portfolio_names(self, row: int) -> list[str]:
        names = [self._name(row, column) for column in self._header.portfolio]
        if any(names) and not names[0]:
            first = next(index for index, name in enumerate(names) if name)
            names[:first] = self._names[:first]
        return names

    def _own(self, row: int, names: list[str]) -> Labels:
        """What the row and its sections say."""
        header, section = self._header, self._section
        grade = "" if header.grade is None else self._name(row, header.grade)
        year = section.get("year") if header.year is None else self._sheet.cell(row, header.year)
        if "grade" in section:
            grade = grade or as_label(section["grade"].value)
        if "portfolio" in section:
            names = [as_label(section["portfolio"].value), *names]
        return Labels(" / ".join(filter(None, names)), grade, year)

    def _name(self, row: int, column: int) -> str:
        if isinstance(value := self._sheet.at(row, column), Fault):
            where = self._sheet.place(row, column)
            raise InputError(f"The name in {where} holds {value.description}.")
        return as_label(value)

    def _is_total(self, label: object) -> bool:
        return is_total(label) and not is_listed(label, self._plan)

    def _total(self, row: int, own: Labels, dated: bool) -> Labels | None:
        label = self._total_label(row, own.grade, dated)
        within = own.grade if own.grade and not self._is_total(own.grade) else TOTAL
        by_grade = within != TOTAL and own.year is not None
        if by_grade and own.year and own.year.value is None and not own.portfolio:
            label = label or self._totals_by_grade
        self._totals_by_grade = label if by_grade else ""
        if not label:
            return None
        portfolio = own.portfolio if dated or not is_total(own.portfolio) else TOTAL
        year = own.year if dated and self._header.year is not None else None
        return Labels(portfolio or self._above.portfolio, within, year, label)

    def _total_label(self, row: int, grade: str, dated: bool) -> str:
        sheet, header = self._sheet, self._header
        if header.outcome is not None and is_total(outcome := sheet.at(row, header.outcome)):
            return str(outcome)
        if dated:
            return grade if self._is_total(grade) else ""
        if header.year is not None and years.is_span(span := sheet.at(row, header.year)):
            return str(span)
        named = (
            header.portfolio if grade and not self._is_total(grade) and header.year is None else []
        )
        before = [c for c in range(header.pairs[0].n) if c not in named]
        labelled = (c for c in (header.year, header.grade) if c is not None)
        labels = (sheet.at(row, column) for column in (*before, *labelled))
        return as_label(next(filter(self._is_total, labels), None))

    def _completed(self, row: int, own: Labels, dated: bool) -> Labels:
        above = self._above
        by_outcome = self._header.outcome is not None
        if by_outcome and not own.grade and (own.year is None or own.year.value is None):
            return above  # the second outcome of that year and grade
        same_grade = dated and above.grade and not own.grade and not self._sums_year(row, own)
        same_year = own.year and own.year.value is None and own.grade and above.year
        return Labels(
            above.portfolio,
            above.grade if same_grade else own.grade,
            above.year if same_year else own.year,
        )

    def _sums_year(self, row: int, own: Labels) -> bool:
        """Whether a row without a grade ends or starts the grades of its year."""
        sheet, year, grade = self._sheet, self._header.year, self._header.grade
        if year is None or grade is None or own.year is None:
            return False
        ends = self._above.year is not None and self._above.year.value == own.year.value
        starts = sheet.at(row + 1, year) is None and sheet.at(row + 1, grade) is not None
        return ends or (
            starts and row + 1 in self._counted and not self._is_total(sheet.at(row + 1, grade))
        )
