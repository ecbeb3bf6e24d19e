"""The account of a reading: the reader's notes, and what a workbook must remember of it.

That is the file, the plan as it was applied, and which counts on the sheet Inputs were imported.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from xl_ldp.tables.history import History
from xl_ldp.tables.plan.parsing import plan_from_toml
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Row, Table
from xl_ldp.workbook.input_sheets import book, scale
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.histories import checksum
from xl_ldp.workbook.input_sheets.lists import PORTFOLIO, Line, ListSheet
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading.guesses import NOTE, with_owners
from xl_ldp.workbook.reading.texts import joined, quoted, split, unquoted

_FILE, _REGISTER, _SET, _DETECTED = "file", "register", "set by you", "detected"
COUNTS, PDS, BOOK = "imported counts", "imported PDs", "imported book"
_APPLIED = "applied plan"
_GRADES, _ORDER = "imported grades", "given order"
_SHEETS = {PDS: scale.SHEET, BOOK: book.SHEET}
_RATED = {"rated": True, "unrated": False}
_LONGEST_LINE = 4000  # of a plan; a longer one is not repeated here

Shown = Sequence[Sequence[str]]  # each column, label and entry, with what it was read as

ACCOUNT = ListSheet(
    "ldp_account_table",
    "Reading",
    "For the record: leave it as it is. The checksums tell whether the plan above, or the counts "
    "on the sheet Inputs, have been edited since.",
    PORTFOLIO,
    Field("kind", "Kind"),
    Field("text", "What was read, and how"),
    Field("checksum", "Checksum"),
)


def checksums_of(kind: str, cells: Callable[[Table], Named]) -> dict[str, str]:
    """Of each portfolio's PDS or BOOK."""
    rows: dict[str, list[list[str]]] = {}
    for line in _SHEETS[kind].lines(cells(_SHEETS[kind].table)):
        *texts, mapped = map(line.text, line.values)  # format 3 lacked the last
        rows.setdefault(line.text("portfolio"), []).append([*texts, mapped] if mapped else texts)
    return {name: checksum(sorted(own)) for name, own in rows.items()}


def file_rows(survey: Survey) -> Iterator[Row]:
    if survey.file_name:
        yield {"kind": _FILE, "text": quoted(survey.file_name), "checksum": survey.sha256 or None}
    if survey.register_sha256:
        name = "".join(survey.plan.register.get("file", ()))
        yield {"kind": _REGISTER, "text": quoted(name), "checksum": survey.register_sha256}


def entry_lines(plan: Plan) -> dict[str, str]:
    """By dotted key."""
    return dict(zip(plan.entries(), plan.lines(), strict=True))


def plan_rows(chosen: Plan, full: Plan, shown: Shown) -> Iterator[Row]:
    """Each choice has a checksum, and one more covers all that the sheet says was applied."""
    own = entry_lines(chosen)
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


def imported_rows(kind: str, checksums: Mapping[str, str]) -> Iterator[Row]:
    """`checksums` are those of each portfolio's COUNTS, PDS or BOOK."""
    where = f"Its rows on the sheet {_SHEETS[kind].name if kind in _SHEETS else 'Inputs'}."
    for name, of_rows in checksums.items():
        yield {"portfolio": name, "kind": kind, "text": where, "checksum": of_rows}


def grade_rows(histories: Sequence[History]) -> Iterator[Row]:
    graded = [history for history in histories if history.grades]
    if names := dict.fromkeys(grade.name for history in graded for grade in history.grades):
        yield from ({"kind": _GRADES, "text": cell} for cell in joined(names))
    for name, (kind, cell) in with_owners({h.name: [*_on_grades(h)] for h in histories}):
        yield {"portfolio": name, "kind": kind, "text": cell}


def _on_grades(history: History) -> Iterator[tuple[str, str]]:
    lists = {_ORDER: [grade.name for grade in history.grades if history.ordered]}
    for kind, rated in _RATED.items():
        lists[kind] = [grade.name for grade in history.grades if grade.rated is rated]
    return ((kind, cell) for kind, names in lists.items() if names for cell in joined(names))


class Account:
    """A saved one."""

    def __init__(self, named: Named) -> None:
        self._lines: dict[tuple[str, str], list[Line]] = {}  # by kind and portfolio
        for line in ACCOUNT.lines(named):
            self._lines.setdefault((line.text("kind"), line.text("portfolio")), []).append(line)

    def _of(self, *kinds: str) -> list[Line]:
        return [line for (kind, _), lines in self._lines.items() if kind in kinds for line in lines]

    def _first(self, kind: str, column: str) -> str:
        return next((unquoted(line.text(column)) for line in self._of(kind)), "")

    @property
    def notes(self) -> list[str]:
        return [line.text("text") for line in self._of(NOTE)]

    @property
    def file_name(self) -> str:
        return self._first(_FILE, "text")

    @property
    def sha256(self) -> str:
        return self._first(_FILE, "checksum")

    @property
    def register_sha256(self) -> str:
        return self._first(_REGISTER, "checksum")

    @property
    def plan(self) -> Plan | None:
        """As it was applied, with all that was detected or guessed."""
        if not (lines := self._of(_SET, _DETECTED)):
            return None
        text = "\n".join(line.text("text") for line in lines)
        return plan_from_toml(text, f"The plan that starts in {lines[0].cells['text']}")

    def unapplied(self, chosen: Plan) -> str:
        """The first edit of the plan since the file was read, in words, if there is one."""
        then = {line.text("checksum"): line for line in self._of(_SET)}
        now = {checksum(line): key for key, line in entry_lines(chosen).items()}
        for check, key in now.items():
            if check not in then:
                return f"{chosen.where(key)} has been edited"
        for check, line in then.items():
            if check not in now:
                return f"The choice {line.text('text'):.80} ({line.cells['text']}) has been cleared"
        return ""

    def still_shows(self, shown: Shown) -> bool:
        """Whether the sheet says the same of the applied plan as it did after the reading."""
        texts = sorted(line.text("text") for line in self._of(_SET, _DETECTED))
        now = checksum([texts, shown]) if texts or shown else ""
        return now == self._first(_APPLIED, "checksum")

    def as_imported(self, kind: str, checksums: Mapping[str, str]) -> set[str]:
        """The portfolios whose rows of that kind, which now have these checksums, are unedited."""
        known = {line.text("checksum") for line in self._of(kind)}
        return {name for name, of_rows in checksums.items() if of_rows in known}

    @property
    def grades(self) -> list[str]:
        return self._names(_GRADES, "")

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
