"""The account of a reading: the reader's notes, and what a workbook must remember of it.

That is the file, the plan as it was applied, and which rows of the other sheets were imported.
"""

from collections.abc import Iterator
from dataclasses import replace

from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.plan.parsing import plan_from_toml
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Column, Row, Table
from xl_ldp.workbook.input_sheets import entries, histories
from xl_ldp.workbook.input_sheets.histories import checksum
from xl_ldp.workbook.input_sheets.tables import Line, Tables
from xl_ldp.workbook.reading import choices
from xl_ldp.workbook.reading.guesses import NOTE, with_owners
from xl_ldp.workbook.reading.texts import joined, quoted, split, unquoted

_FILE, _REGISTER, _SET, _DETECTED = "file", "register", "set by you", "detected"
_APPLIED, _GRADES, _ORDER = "applied plan", "imported grades", "given order"
_IMPORTED = {
    histories.TABLE: "imported counts",
    entries.SCALE: "imported PDs",
    entries.BOOK: "imported book",
}
_RATED = {"rated": True, "unrated": False}
_LONGEST_LINE = 4000  # of a plan; a longer one is not repeated here

ACCOUNT = Table(
    "ldp_account_table",
    "Reading",
    {
        "portfolio": Column("Portfolio"),
        "kind": Column("Kind"),
        "text": Column("What was read, and how"),
        "checksum": Column("Checksum"),
    },
    title="The account",
    about="For the record: leave it as it is. The checksums tell whether the plan above, or the "
    "counts on the sheet Inputs, have been edited since.",
)


def rows(read: Reading, tables: Tables) -> Iterator[Row]:
    """`tables` hold its plan, and its histories as rows of the sheets Inputs, Scale and Book."""
    yield from file_rows(read.survey)
    yield from ({"kind": NOTE, "text": note} for note in read.notes)
    yield from _plan_rows(read.survey.plan, tables)
    for table in _IMPORTED:
        yield from imported_rows(tables, table)
    if names := dict.fromkeys(grade.name for history in read.histories for grade in history.grades):
        yield from ({"kind": _GRADES, "text": cell} for cell in joined(names))
    for name, (kind, cell) in with_owners({h.name: [*_on_grades(h)] for h in read.histories}):
        yield {"portfolio": name, "kind": kind, "text": cell}


def file_rows(survey: Survey) -> Iterator[Row]:
    if survey.file_name:
        yield {"kind": _FILE, "text": quoted(survey.file_name), "checksum": survey.sha256}
    if survey.register_sha256:
        name = "".join(survey.plan.register.get("file", ()))
        yield {"kind": _REGISTER, "text": quoted(name), "checksum": survey.register_sha256}


def entry_lines(plan: Plan) -> dict[str, str]:
    """By dotted key."""
    return dict(zip(plan.entries(), plan.lines(), strict=True))


def _plan_rows(full: Plan, tables: Tables) -> Iterator[Row]:
    """Each choice has a checksum, and one more covers all that the sheet says was applied."""
    own, shown = entry_lines(choices.chosen(tables)), choices.shown(tables)
    texts = []
    for key, line in (own | entry_lines(full)).items():
        texts.append(line if len(line) <= _LONGEST_LINE else f"# {key}, as shown above")
        if key in own:
            yield {"kind": _SET, "text": texts[-1], "checksum": checksum(own[key])}
        else:
            yield {"kind": _DETECTED, "text": texts[-1]}
    if texts or shown:
        about = "These entries, and the columns Read as."
        yield {"kind": _APPLIED, "text": about, "checksum": checksum([sorted(texts), shown])}


def imported_rows(tables: Tables, table: Table) -> Iterator[Row]:
    """Those under which all that the table now holds is taken as it stands."""
    about = {"kind": _IMPORTED[table], "text": f"Its rows on the sheet {table.sheet}."}
    for name, of_rows in _checksums(tables, table).items():
        yield {"portfolio": name, **about, "checksum": of_rows}


def _checksums(tables: Tables, table: Table) -> dict[str, str]:
    """Of each portfolio's rows."""
    if table is histories.TABLE:
        return histories.checksums(tables.named(table).sheet)
    own: dict[str, list[list[str]]] = {}
    for line in tables.lines(table):
        *texts, mapped = map(line.text, line.values)  # format 3 lacked the last
        own.setdefault(line.text("portfolio"), []).append([*texts, mapped] if mapped else texts)
    return {name: checksum(sorted(each)) for name, each in own.items()}


def _on_grades(history: History) -> Iterator[tuple[str, str]]:
    lists = {_ORDER: [grade.name for grade in history.grades if history.ordered]}
    for kind, rated in _RATED.items():
        lists[kind] = [grade.name for grade in history.grades if grade.rated is rated]
    return ((kind, cell) for kind, names in lists.items() if names for cell in joined(names))


class Account:
    """A saved one."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._lines: dict[tuple[str, str], list[Line]] = {}  # by kind and portfolio
        for line in tables.lines(ACCOUNT):
            self._lines.setdefault((line.text("kind"), line.text("portfolio")), []).append(line)
        self.notes = [line.text("text") for line in self._of(NOTE)]
        self.file_name, self.sha256 = self._first(_FILE, "text"), self._first(_FILE, "checksum")
        self.register_sha256 = self._first(_REGISTER, "checksum")
        self.grades = self._names(_GRADES, "")

    def _of(self, *kinds: str) -> list[Line]:
        return [line for (kind, _), lines in self._lines.items() if kind in kinds for line in lines]

    def _first(self, kind: str, column: str) -> str:
        return next((unquoted(line.text(column)) for line in self._of(kind)), "")

    @property
    def plan(self) -> Plan | None:
        """As it was applied, with all that was detected or guessed."""
        if not (lines := self._of(_SET, _DETECTED)):
            return None
        text = "\n".join(line.text("text") for line in lines)
        return plan_from_toml(text, f"The plan that starts in {lines[0].cells['text']}")

    def unapplied(self) -> str:
        """The first edit of the plan since the file was read, in words, if there is one."""
        chosen = choices.chosen(self._tables)
        then = {line.text("checksum"): line for line in self._of(_SET)}
        now = {checksum(line): key for key, line in entry_lines(chosen).items()}
        for check, key in now.items():
            if check not in then:
                return f"{chosen.where(key)} has been edited"
        for check, line in then.items():
            if check not in now:
                return f"The choice {line.text('text'):.80} ({line.cells['text']}) has been cleared"
        return ""

    def is_overtyped(self) -> bool:
        """Whether the sheet says something else of the applied plan than after the reading."""
        texts = sorted(line.text("text") for line in self._of(_SET, _DETECTED))
        shown = choices.shown(self._tables)
        now = checksum([texts, shown]) if texts or shown else ""
        return now != self._first(_APPLIED, "checksum")

    def edited(self, table: Table) -> list[str]:
        """The portfolios whose rows there were typed, or are not as they were imported."""
        known = {line.text("checksum") for line in self._of(_IMPORTED[table])}
        return [name for name, now in _checksums(self._tables, table).items() if now not in known]

    def _names(self, kind: str, portfolio: str) -> list[str]:
        owners = dict.fromkeys(["", portfolio])
        lines = [line for owner in owners for line in self._lines.get((kind, owner), ())]
        return [name for line in lines for name in split(line.text("text"))]

    def with_grades_as_read(self, history: History) -> History:
        """A given order holds however the rows are sorted, unless a grade has been added."""
        rated = {
            x: value for kind, value in _RATED.items() for x in self._names(kind, history.name)
        }
        order = self._names(_ORDER, history.name)
        grades = [replace(grade, rated=rated.get(grade.name)) for grade in history.grades]
        ordered = bool(grades) and all(grade.name in order for grade in grades)
        if ordered:
            grades.sort(key=lambda grade: order.index(grade.name))
        return replace(history, grades=tuple(grades), ordered=ordered)
