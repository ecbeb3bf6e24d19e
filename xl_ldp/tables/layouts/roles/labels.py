"""Which columns hold the year, the grade, the portfolio and the assigned PD."""

from dataclasses import dataclass, field

from xl_ldp.tables import count_findings as findings
from xl_ldp.tables.account import Misfit, Question, ask, listed
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.layouts.entries import YEARLY, keeps
from xl_ldp.tables.layouts.header import Head, Header, called
from xl_ldp.tables.layouts.roles import label_kinds as kinds
from xl_ldp.tables.layouts.roles.descriptions import doubts
from xl_ldp.tables.layouts.roles.outline import find_sections
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import plain
from xl_ldp.tables.words.numbers import is_number

_MOST_NAMED = 12  # of the columns that were passed over


@dataclass
class LabelColumns:
    sheet: Sheet
    heads: list[Head]
    header: Header
    plan: Plan
    formula: bool
    taken: list[Head] = field(default_factory=list)
    fixed: list[Head] = field(default_factory=list)  # the plan keeps one of their values

    def choose(self) -> None:
        """Fills in the header, whose pairs are known, and accounts for every other column."""
        account = self.header.account
        for head in self.heads:
            if head.named in ("portfolio", "grade", "year", "assigned_pd"):
                self._take(head.named, head)
        for head in self._spare():
            if head.heading.role == "assigned_pd" and self._open("assigned_pd"):
                self._take("assigned_pd", head)
        filters = self._filters()
        self._choose_year()
        self._choose_grade_and_portfolio()
        self._find_outline()
        self._refuse_other_periods()
        self._tell_rows_apart()
        spare = [head for head in self._spare() if head not in filters]
        if not self.formula:
            doubted = {finding.subject for finding in account.findings}
            undoubted = [head for head in spare if head.name not in doubted]
            account.findings += doubts(undoubted, self.heads, self.header)
        spare += [head for head in self.heads if head.named == "ignore"]
        if said := [f"{head.name!r:.80} ({kinds.why_passed_over(head)})" for head in spare]:
            if len(said) > _MOST_NAMED:
                said[_MOST_NAMED:] = [f"and {len(said) - _MOST_NAMED:,} more"]
            account.notes.append(f"Passed over {', '.join(said)}.")

    def _filters(self) -> list[Head]:
        """The columns that the plan chooses rows by."""
        filters = []
        for text in (*self.plan.keep, *self.plan.drop):
            for head in called(self.heads, text)[:1]:
                filters.append(head)
                self.header.columns[text] = head.index
                left = [x for x in {*map(as_label, head.filled)} if keeps(self.plan, text, x)]
                labelling = head.heading.role in ("portfolio", "grade", "year")
                if len(left) < 2 and not (labelling or kinds.mostly(head, years.is_dated)):
                    self.fixed.append(head)
        return filters

    def _take(self, role: str, head: Head, guess: str = "") -> None:
        header, index = self.header, self.header.use(role, head)
        self.taken.append(head)
        if role == "portfolio":
            header.portfolio.append(index)
        else:
            setattr(header, "pd" if role == "assigned_pd" else role, index)
        if guess:
            shown = listed(map(as_label, head.filled), 4)
            how = f"({shown}) for the {guess}"
            header.account.findings.append(findings.COLUMN[role](head.name, how=how))

    def _open(self, role: str) -> bool:
        declined = self.plan.columns.get(role) == ()
        return not declined and not any(use.role == role for use in self.header.uses)

    def _spare(self) -> list[Head]:
        counted = {column for pair in self.header.pairs for column in pair[1:]}
        return [
            head
            for head in self.heads
            if head.index not in counted and head.index != self.header.outcome
            if not (head.named == "ignore" or head in self.taken or head in self.fixed)
            if self._is_filled(head)
        ]

    def _is_filled(self, head: Head) -> bool:
        if head.filled or head.heading.role not in ("grade", "portfolio", "year"):
            return bool(head.filled)
        rows = range(self.header.row + 1, len(self.sheet.rows))  # past the sample
        at, n = self.sheet.at, self.header.pairs[0].n
        labels = (at(row, head.index) for row in rows if at(row, n) is not None)
        return any(
            x is not None and (head.heading.role != "year" or years.as_year(x)) for x in labels
        )

    def _is_left(self, head: Head) -> bool:
        return head.index < min(self.header.pairs[0][1:]) or not head.parts

    def _choose_year(self) -> None:
        if not self._open("year"):
            return
        spare = self._spare()
        dated = [head for head in spare if kinds.mostly(head, years.is_dated)]
        headed = [
            head
            for head in spare
            if (
                head.heading.role == "year"
                and not (kinds.holds_ratings(head) or head.heading.says("horizon"))
            )
            or (head in dated and head.heading.says("year", "months"))
        ]
        if not headed and self.header.pairs_are_years:
            return
        unheaded = [
            head for head in dated if self._is_left(head) or kinds.holds_consecutive_years(head)
        ]
        if any(map(self._is_left, unheaded)) and not any(h in dated for h in headed):
            headed = [head for head in headed if not head.heading.unknown and self._is_left(head)]
        rivals = [h for h in headed or unheaded if not h.heading.says("comment", "other")]
        rivals.sort(key=lambda head: plain(head.name) != "year")
        varying = [head for head in rivals if kinds.varies(head) and head in dated]
        if varying and rivals[0] in dated:
            rivals = varying
        if not rivals:
            return
        best, others = rivals[0], [head for head in varying if head is not rivals[0]]
        others = [head for head in others if not kinds.in_step(best, head, years.as_year)]
        unsure = best.heading.unknown and best not in dated and kinds.mostly(best, years.as_year)
        rival = f", and not {listed(head.name for head in others)}" if others else ""
        self._take("year", best, f"years{rival}" if others or unsure else "")

    def _choose_grade_and_portfolio(self) -> None:
        grades = []
        for head in self._spare():
            found = head.heading
            if found.says("average", "comment") or (found.says("model") and self._is_aside(head)):
                continue
            if found.says("grade") and found.role in ("grade", "portfolio"):
                of_portfolios = found.role == "portfolio" and not kinds.names_grades(head)
                if found.says("template") or not (of_portfolios or kinds.holds_sectors(head)):
                    grades.append(head)
                    continue
            elif found.role != "portfolio":
                continue
            if "portfolio" not in self.plan.columns and not self._only_names_grades(head):
                self._take("portfolio", head, "portfolios" if found.role == "grade" else "")
        others = [h for h in self._spare() if not h.heading.says("average", "comment")]
        grades = grades or [head for head in others if kinds.holds_ratings(head)][:1]
        if not (grades and self._open("grade")):
            return
        best = next((head for head in grades if not self._repeats(head)), grades[0])
        rivals = [h.name for h in grades if h is not best and not kinds.in_step(best, h)]
        unsure = best.heading.unknown and not kinds.holds_grades(best) and best.filled
        if unsure and kinds.varies(best) and not self.formula:
            raise self._unclear(best)
        rival = f", and not {listed(rivals)}" if rivals else ""
        self._take("grade", best, f"grades{rival}" if rivals or unsure else "")

    def _only_names_grades(self, head: Head) -> bool:
        grades = (h for h in self.heads if h.heading.role == "grade" and kinds.varies(h))
        return plain(head.name) == "name" and any(kinds.in_step(h, head) for h in grades)

    def _is_aside(self, head: Head) -> bool:
        """A model's name that changes over the years does not start another portfolio."""
        labels = [h for h in self._spare() if h.heading.role in ("grade", "portfolio")]
        placed = self.header.year is not None or self.header.pairs_are_years
        if not placed or kinds.holds_sectors(head) or kinds.names_grades(head):
            return False
        return not self._repeats(*(h for h in labels if h is not head))

    def _repeats(self, *more: Head) -> bool:
        """Whether two rows have the same labels. A blank one repeats the label above it."""
        labels = [h for h in (*self.taken, *self.fixed, *more) if h.index != self.header.pd]
        labels += [head for head in self.heads if head.index == self.header.outcome]
        keys, key = [], [None] * len(labels)
        for values in zip(*(head.values for head in labels), strict=True):
            if any(value is not None for value in values):
                key = [old if new is None else new for old, new in zip(key, values, strict=True)]
                keys.append(tuple(key))
        return len(set(keys)) < len(keys) or not labels

    def _find_outline(self) -> None:
        header = self.header
        first = min((*self.taken, *self._spare()), key=lambda head: head.index, default=None)
        if (
            first is None
            or not self._is_left(first)
            or first.index in (*header.portfolio, header.pd)
        ):
            return
        found = find_sections(self.sheet, header, first.index, self._repeats())
        if found is None:
            return
        inner, header.sections = found
        if first in self.taken:
            self.taken.remove(first)
            header.uses = [use for use in header.uses if use.text != first.name]
            header.year, header.grade = (
                c if c != first.index else None for c in (header.year, header.grade)
            )
        self._take(inner, first)
        titles = listed((as_label(self.sheet.at(row, first.index)) for row in header.sections), 4)
        header.account.notes.append(f"Read {titles} as the headings of the rows under them.")

    def _refuse_other_periods(self) -> None:
        for head in filter(kinds.varies, self._spare()):
            found, starts = head.heading, [h for h in self.taken if h.index == self.header.year]
            if starts and kinds.ends_other_periods(starts[0], head):
                cause = f"it runs from {starts[0].name!r} to {head.name!r}"
                self._doubt(findings.ROW_PERIODS(head.name, period="one year", cause=cause))
            months = found.says("months") and found.role in ("other", "year")
            months = months or kinds.mostly(head, years.is_month_or_quarter)
            if not (months or found.says("horizon")) or found.says("average"):
                continue
            if (self.header.year is None and self._is_left(head)) or (
                self._repeats() and not self._repeats(head)
            ):
                what = "are months or quarters" if months else "cover several years"
                raise Misfit(
                    f"The rows {what} ({head.name!r}), and the model needs years. {YEARLY}"
                )
            if self._is_left(head):
                cause = f"{head.name!r} changes"
                self._doubt(findings.ROW_PERIODS(head.name, period="a whole year", cause=cause))

    def _doubt(self, guess: Finding) -> None:
        """About a column that was passed over. One that the plan chooses rows by was not."""
        if not lists(self.header.columns, guess.subject or ""):
            self.header.account.findings.append(guess)

    def _tell_rows_apart(self) -> None:
        """Rows that are grades, countries or firms must not be taken for years."""
        header = self.header
        unplaced = header.year is None and header.grade is None
        spare = [head for head in self._spare() if self._may_label_rows(head, unplaced)]
        if header.sections or not spare:
            return
        if unplaced and not (header.portfolio and not self._repeats()):
            if left := [h for h in spare if self._is_left(h) or kinds.holds_grades(h)]:
                self._place_rows(left)
        elif self._repeats():
            spare = [
                head
                for head in spare
                if kinds.holds_small_numbers(head) or not kinds.mostly(head, is_number)
            ]
            if telling := [h for h in spare if not (self._repeats(h) or kinds.numbers_rows(h))]:
                self._place_rows(telling)
        else:
            for head in spare:
                others = [h for h in self.taken if h.index not in (header.year, header.pd)]
                if kinds.groups_years(head, others):
                    self._doubt(findings.CHANGING_LABEL(head.name, values=listed(head.filled, 4)))

    def _may_label_rows(self, head: Head, unplaced: bool) -> bool:
        found, left = head.heading, self._is_left(head)
        if found.says("other", "amount", "months", "horizon") or not kinds.varies(head):
            return False
        if found.says("comment") and not (left and kinds.holds_grades(head)):
            return False
        if not head.is_numeric:
            return True
        if found.role in ("n", "k", "rate", "count") and not head.counts_rows:
            return False
        return left or kinds.holds_small_numbers(head) or (unplaced and found.says("pd"))

    def _place_rows(self, heads: list[Head]) -> None:
        labels = [head for head in heads if not kinds.numbers_rows(head)]
        if not labels:
            self._doubt(findings.NUMBERED_ROWS(heads[0].name))
            return
        graded = [h for h in labels if kinds.holds_grades(h) and h.heading.role != "year"]
        sectors = [head for head in labels if kinds.holds_sectors(head)]
        head = (graded or sectors or labels)[0]
        if head in graded and self._open("grade") and head.heading.role != "identifier":
            self._take("grade", head, "grades")
        elif head in sectors and self._open("portfolio"):
            self._take("portfolio", head, "portfolios")
        elif not any(self.plan.columns.get(role) == () for role in ("portfolio", "grade")):
            raise self._unclear(head)
        if self._repeats() and head in self.taken:
            self._tell_rows_apart()

    def _unclear(self, head: Head) -> Question:
        roles = [role for role in ("grade", "year") if self._open(role)]
        problem = (
            f"It is unclear what the rows are: under {head.name!r} they are labelled "
            f"{listed(map(as_label, head.filled), 4)}."
        )
        choices = {role: [head.name] for role in ("portfolio", *roles)}
        return ask(problem, [h.name for h in self.heads], choices, either=True)
