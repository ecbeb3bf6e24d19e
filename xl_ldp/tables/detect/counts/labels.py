"""Which labels are years, grades and portfolios: those beside the counts, and those over them."""

from collections.abc import Sequence
from itertools import starmap

from xl_ldp.tables.account import Misfit, Question, listed
from xl_ldp.tables.apply.counts.layout import YEARLY, Labels, Layout
from xl_ldp.tables.detect.counts import findings
from xl_ldp.tables.detect.counts.heads import Head, ask_which, repeats
from xl_ldp.tables.detect.counts.wording import taken
from xl_ldp.tables.detect.draft import contents
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.heading_rows import SEARCHED_ROWS, filled
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_statistic, is_total, plain
from xl_ldp.tables.words.numbers import is_number
from xl_ldp.tables.words.ratings import is_grade

ROLES = ("portfolio", "grade", "year", "assigned_pd")


class LabelRoles:
    """Fills in a layout whose pairs are known. `doubted` are spare columns that may bear on it."""

    def __init__(self, layout: Layout, heads: list[Head], plan: Plan, formula: bool) -> None:
        self.layout, self.heads, self.plan, self.formula = layout, heads, plan, formula
        used = {column for columns in layout.roles.values() for column in columns}
        self.spare = [h for h in heads if h.column not in used and not h.named and _is_filled(h)]
        self.labels = [
            head for head in heads if head.named in ROLES or head.column is layout.column("outcome")
        ]
        self.doubted: list[Head] = []
        over = [pair.over.grade for pair in layout.pairs if not is_total(pair.over.grade)]
        self.years_are_over = bool(over) and all(map(years.year_in, over))

    def choose(self) -> None:
        for head in self.heads:
            if head.named in ROLES:
                self.layout.roles.setdefault(head.named, []).append(head.column)
            elif head in self.spare and head.role == "assigned_pd" and self._open("assigned_pd"):
                self._take("assigned_pd", head)
            elif head.column.parts == ("labels",) and not head.name:  # beside a matrix
                self._take(self._unheaded([*map(as_label, head.filled)]), head)
        self._choose_year()
        self._choose_portfolios()
        self._choose_grade()
        self._refuse_other_periods()
        self._tell_rows_apart()
        self._classify_those_over()
        filters = (*self.plan.keep, *self.plan.drop)
        self.spare = [head for head in self.spare if not lists(filters, head.name)]

    def _take(self, role: str, head: Head, doubt: str | None = None) -> None:
        self.layout.roles.setdefault(role, []).append(head.column)
        self.spare.remove(head)
        self.labels.append(head)
        if doubt is not None:
            taken(self.layout, role, head, f" ({listed(map(as_label, head.filled), 4)}){doubt}")

    def _open(self, role: str) -> bool:
        return self.plan.columns.get(role) != () and role not in self.layout.roles

    def _repeats(self, *more: Head) -> int:
        pds = self.layout.roles.get("assigned_pd", ())
        return repeats([head for head in (*self.labels, *more) if head.column not in pds])

    def _is_left(self, head: Head) -> bool:
        first = min(column.position for column in self.layout.pairs[0][:2])
        return head.column.position < first or not head.column.parts

    def _choose_year(self) -> None:
        dated = [head for head in self.spare if head.mostly(years.is_dated)]
        headed = [head for head in self.spare if _heads_years(head, head in dated)]
        if not self._open("year") or (self.years_are_over and not headed):
            return
        unheaded = [head for head in dated if self._is_left(head) or _runs_by_one(head)]
        if any(map(self._is_left, unheaded)) and not {*headed} & {*dated}:
            headed = [head for head in headed if self._is_left(head) and not head.heading.unknown]
        if rivals := [head for head in headed or unheaded if not head.says("comment", "other")]:
            self._take_year(sorted(rivals, key=lambda head: plain(head.name) != "year"), dated)

    def _take_year(self, rivals: list[Head], dated: list[Head]) -> None:
        varying = [head for head in rivals if head.varies and head in dated]
        best = varying[0] if varying and rivals[0] in dated else rivals[0]
        others = [head.name for head in varying if not best.in_step(head, years.as_year)]
        unsure = best.heading.unknown and best not in dated and best.mostly(years.as_year)
        self._take("year", best, _doubt(others, unsure))

    def _choose_portfolios(self) -> None:
        for head in [head for head in self.spare if not head.says("average", "comment")]:
            names_grades = plain(head.name) == "name" and any(
                other.role == "grade" and other.varies and other.in_step(head)
                for other in self.heads
            )
            if head.role not in ("grade", "portfolio") or _heads_grades(head) or names_grades:
                continue
            is_free = "portfolio" not in self.plan.columns or not head.name
            if is_free and not self._is_aside(head):
                self._take("portfolio", head, "" if head.role == "grade" else None)

    def _is_aside(self, head: Head) -> bool:
        """A model's name that changes over the years does not start another portfolio."""
        is_dated = "year" in self.layout.roles or self.years_are_over
        if not (head.says("model") and is_dated) or head.holds_sectors or _names_grades(head):
            return False
        others = [h for h in self.spare if h.role in ("grade", "portfolio") and h is not head]
        return not self._repeats(*others)

    def _choose_grade(self) -> None:
        spare = [head for head in self.spare if not head.says("average", "comment")]
        grades = [head for head in spare if _heads_grades(head) and not self._is_aside(head)]
        grades = grades or [head for head in spare if head.holds_ratings][:1]
        if not (grades and self._open("grade")):
            return
        best = min(grades, key=lambda head: self._repeats(head) > 0)
        unsure = best.heading.unknown and best.filled and not best.holds_grades
        if unsure and best.varies and not self.formula:
            raise self._unclear(best)
        self._take("grade", best, _doubt([h.name for h in grades if not best.in_step(h)], unsure))

    def _refuse_other_periods(self) -> None:
        starts = [head for head in self.labels if head.column is self.layout.column("year")]
        for head in (head for head in self.spare if head.varies and not head.says("average")):
            months = head.says("months") and head.role in ("other", "year")
            months = months or head.mostly(years.is_month_or_quarter)
            if months or head.says("horizon"):
                divides = self._repeats() and not self._repeats(head)
                if divides or (self._is_left(head) and not starts):
                    what = "are months or quarters" if months else "cover several years"
                    raise Misfit(
                        f"The rows {what} ({head.name!r}), and the model needs years. {YEARLY}"
                    )
                self.doubted += [head] if self._is_left(head) else []
            if starts and _ends_other_periods(starts[0], head):
                self.doubted.append(head)

    def _tell_rows_apart(self) -> None:
        """Rows that are grades, countries or firms must not be taken for years."""
        unplaced = not self.layout.roles.keys() & {"year", "grade"}
        spare = [head for head in self.spare if self._may_label_rows(head, unplaced)]
        if unplaced and (self._repeats() or "portfolio" not in self.layout.roles):
            self._place_rows([head for head in spare if self._is_left(head) or head.holds_grades])
        elif spare and self._repeats():
            spare = [h for h in spare if h.holds_small_numbers or not h.mostly(is_number)]
            self._place_rows([h for h in spare if not (self._repeats(h) or _numbers_rows(h))])

    def _may_label_rows(self, head: Head, unplaced: bool) -> bool:
        if head.says("other", "amount", "months", "horizon") or not head.varies:
            return False
        if head.says("comment") and not (self._is_left(head) and head.holds_grades):
            return False
        if head.is_numeric and head.role in ("n", "k", "rate", "count") and not head.counts_rows:
            return False
        is_a_pd = unplaced and head.says("pd")
        return not head.is_numeric or self._is_left(head) or head.holds_small_numbers or is_a_pd

    def _place_rows(self, heads: list[Head]) -> None:
        labels = [head for head in heads if not _numbers_rows(head)]
        if not labels:
            self.doubted += heads[:1]
            return
        graded = [head for head in labels if head.holds_grades and head.role != "year"]
        sectors = [head for head in labels if head.holds_sectors]
        head = (graded or sectors or labels)[0]
        if graded and self._open("grade") and head.role != "identifier":
            self._take("grade", head, "")
        elif head in sectors and self._open("portfolio"):
            self._take("portfolio", head, "")
        elif () not in map(self.plan.columns.get, ("portfolio", "grade")):
            raise self._unclear(head)
        if head in self.labels and self._repeats():
            self._tell_rows_apart()

    def _unclear(self, head: Head) -> Question:
        roles = ["portfolio", *filter(self._open, ("grade", "year"))]
        problem = f"It is unclear what the rows are, under {head.name!r} ({contents(head.column)})."
        return ask_which(problem, self.heads, {role: [head] for role in roles}, either=True)

    def _classify_those_over(self) -> None:
        pairs, are_years = (
            self.layout.pairs,
            self.years_are_over and "year" not in self.layout.roles,
        )
        over = [label_over(pair.over.grade, are_years, self.plan) for pair in pairs]
        role = self._unheaded([labels.grade for labels in over])
        for index, labels in enumerate(over):
            own = labels._replace(portfolio=labels.grade, grade="") if role != "grade" else labels
            pairs[index] = pairs[index]._replace(over=own)

    def _unheaded(self, texts: Sequence[str]) -> str:
        """The role of labels that have no heading to say what they are."""
        labels = [x for x in dict.fromkeys(texts) if x and not (is_total(x) or is_statistic(x))]
        graded, said = "grade" in self.layout.roles, self.layout.account.findings
        if len(labels) < 2 or (not graded and any(map(self.plan.explains, labels))):
            return "portfolio" if graded else "grade"
        if all(map(years.is_month_or_quarter, labels)):
            raise Misfit(f"The table of {listed(labels, 4)} covers months or quarters. {YEARLY}")
        if not graded and 2 * sum(map(is_grade, labels)) >= len(labels):
            return "grade"
        sectors = 2 * sum(heading(label).says("sector") for label in labels) > len(labels)
        if self._open("grade") and (self.formula or not sectors):  # a range is one portfolio
            said.append(
                findings.UNHEADED(
                    plan=Plan.of(grades=labels), labels=listed(labels, 4), role="grades"
                )
            )
            return "grade"
        if "grade" not in self.plan.columns:
            entries = Plan.of(columns={"grade": ""})
            said.append(
                findings.UNHEADED(plan=entries, labels=listed(labels, 4), role="portfolios")
            )
        return "portfolio"


def label_over(text: str, is_a_year: bool, plan: Plan) -> Labels:
    """What stands over a pair of columns. Anything but a year or a total is left as its grade."""
    if is_a_year and (dated := years.year_in(text)):
        year, rest = dated
        as_typed = years.part_of_year(text) or not rest
        labels = Labels(period=text) if as_typed else label_over(rest, False, plan)
        return labels._replace(period=labels.period or year)
    if is_total(text) and not plan.explains(text):
        return Labels(total=text)
    return Labels(grade="" if years.is_dated(text) else text)


def _doubt(rivals: list[str], unsure: object) -> str | None:
    return f", and not {listed(rivals)}" if rivals else "" if unsure else None


def _is_filled(head: Head) -> bool:
    """A column of labels may start after the first rows."""
    is_long = len(head.with_totals) == SEARCHED_ROWS
    return bool(head.filled or (is_long and head.role in ROLES and filled(head.column.values)))


def _heads_years(head: Head, is_dated: bool) -> bool:
    if is_dated and head.says("year", "months"):
        return True
    return head.role == "year" and not (head.holds_ratings or head.says("horizon"))


def _runs_by_one(head: Head) -> bool:
    found = {year for value in head.filled if (year := years.as_year(value))}
    return len(found) > 1 and max(found) - min(found) < len(found)


def _ends_other_periods(starts: Head, ends: Head) -> bool:
    """Whether a column gives the end of each row's period, and not all of these are a year."""
    ending = ends.says("end") or plain(ends.name) in ("to", "until", "bis")
    pairs = zip(starts.values, ends.values, strict=True)
    return ending and ends.mostly(years.is_dated) and not all(starmap(years.is_one_year, pairs))


def _heads_grades(head: Head) -> bool:
    if not head.says("grade") or head.holds_sectors:
        return False
    return head.role == "grade" or (head.role == "portfolio" and _names_grades(head))


def _names_grades(head: Head) -> bool:
    """As under "Model rating", and unlike the M1 and M2 under "Rating model"."""
    last = heading(plain(head.name).rpartition(" ")[2])
    return head.holds_ratings or (last.role == "grade" and head.holds_grades)


def _numbers_rows(head: Head) -> bool:
    nameless = not head.column.parts or plain(head.name) in ("", "x", "i")
    anonymous = nameless or head.says("counter", "identifier", "number")
    numbered = head.counts_rows or head.counts == [0, 1]
    return numbered and anonymous and not head.says("grade", "labels")
