"""What the user has chosen in the three tables of the plan, as a `Plan`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import listed
from xl_ldp.tables.plan.parsing import plan_from_mapping
from xl_ldp.tables.plan.plan import LABEL_KEYS, ROLES, Plan, label_key
from xl_ldp.workbook.input_sheets.tables import Line, Tables
from xl_ldp.workbook.input_sheets.values import number
from xl_ldp.workbook.reading import plan_tables
from xl_ldp.workbook.reading.plan_tables import COLUMNS, LABELS, MEANINGS, OTHERS, ROLE_WORDS
from xl_ldp.workbook.reading.texts import split, unquoted


class _Entered:
    """The choices, with the keys of a plan, and the cells in which they stand."""

    def __init__(self) -> None:
        self.mapping: dict[str, Any] = {}
        self._cells: dict[str, list[str]] = defaultdict(list)

    def add(self, key: str, values: Sequence[str], cell: str) -> None:
        """To a list. The key may be dotted, as "columns.grade" is."""
        table, name = self._slot(key, cell)
        table.setdefault(name, []).extend(values)

    def set(self, key: str, value: object, cell: str) -> None:
        table, name = self._slot(key, cell)
        if table.setdefault(name, value) != value:
            raise InputError(f"{cell} sets {key}, which {self._cells[key][0]} does too. Clear one.")

    def _slot(self, key: str, cell: str) -> tuple[dict[str, Any], str]:
        self._cells[key].append(cell)
        table, dot, name = key.partition(".")
        if not dot:
            return self.mapping, key
        self._cells[table].append(cell)
        return self.mapping.setdefault(table, {}), name

    def plan(self) -> Plan:
        places = {key: f"{', '.join(cells[:3])} ({key})" for key, cells in self._cells.items()}
        return replace(plan_from_mapping(self.mapping, places), confined=True)


def chosen(tables: Tables) -> Plan:
    """What the user has set in the three tables."""
    entered = _Entered()
    _read_columns(tables.lines(COLUMNS), entered)
    _read_labels(tables.lines(LABELS), entered)
    _read_entries(tables.lines(OTHERS), entered)
    return entered.plan()


def shown(tables: Tables) -> list[list[str]]:
    """What the three tables say that the reader did. The order of their rows does not matter."""
    lines = [line for table in (COLUMNS, LABELS, OTHERS) for line in tables.lines(table)]
    return sorted([line.text("name"), line.text("read")] for line in lines if line.text("read"))


def _read_columns(lines: Sequence[Line], entered: _Entered) -> None:
    for line, role in _with_choices(lines, ROLE_WORDS):
        key = role if role == plan_tables.IGNORE else f"columns.{role}"
        entered.add(key, [_name(line)], line.cells["choice"])
    for line in lines:
        for key in ("keep", "drop"):
            if line.text(key):
                entered.add(f"{key}.{_name(line)}", split(line.text(key)), line.cells[key])


def _read_labels(lines: Sequence[Line], entered: _Entered) -> None:
    grades = []
    for line, key in _with_choices(lines, MEANINGS):
        if key == "grades":
            grades.append(line)
        else:
            entered.add(key, [_name(line)], line.cells["choice"])
    undecided = [line for line in lines if not line.text("choice")]
    grades += [line for line in undecided if line.text("order")]
    if grades:
        grades += [line for line in undecided if _lacks_its_order(line)]
    for line in _best_first(grades):
        entered.add("grades", [_name(line)], line.cells["order"])
    for line in lines:
        if line.text("rename"):
            new = unquoted(line.text("rename"))
            entered.set(f"rename.{_name(line)}", new, line.cells["rename"])


def _lacks_its_order(line: Line) -> bool:
    stays_a_grade = line.text("read").startswith(MEANINGS["grades"]) and not line.text("rename")
    return stays_a_grade and not line.text("order")


def _best_first(grades: Sequence[Line]) -> list[Line]:
    """A plan lists all grades or none, and the order of that list is obeyed. So it is never
    filled up with an order that was only detected."""
    ranked: dict[float, Line] = {}
    for line in grades:
        cell = line.cells["order"]
        if not line.text("order"):
            raise InputError(
                f"The order of the grade {_name(line)!r} ({cell}) is blank. The grades are set "
                "together, so number each of them, with 1 for the best."
            )
        rank = number(line.values["order"], f"The order in {cell}")
        if ranked.setdefault(rank, line) is not line:
            raise InputError(
                f"The order in {cell} is {rank:g}, as in {ranked[rank].cells['order']}. Give each "
                "grade its own number, or rename one to the other."
            )
    return [ranked[rank] for rank in sorted(ranked)]


def _read_entries(lines: Sequence[Line], entered: _Entered) -> None:
    for line in lines:
        text, cell = line.text("choice"), line.cells["choice"]
        if not text:
            continue
        key = _one_of(line, "name", line.text("name"), {key: key for key in plan_tables.ENTRIES})
        if key == plan_tables.NONE:
            for word in split(text):
                absent = _one_of(line, "choice", word, ROLE_WORDS | {k: k for k in LABEL_KEYS})
                entered.set(f"columns.{absent}" if absent in ROLES else absent, [], cell)
        elif key in plan_tables.TAKE_LISTS:
            entered.add(key, split(text), cell)
        elif key in ("month", "first_year") and text.isdecimal():
            entered.set(key, int(text[:9]), cell)
        else:
            entered.set(key, unquoted(text), cell)


def _with_choices(lines: Sequence[Line], words: Mapping[str, str]) -> Iterator[tuple[Line, str]]:
    """The rows that have a choice, each with the plan's key for it."""
    first: dict[str, Line] = {}
    for line in lines:
        if not line.text("choice"):
            continue
        other = first.setdefault(label_key(_name(line)), line)
        is_part_of_an_id = ROLE_WORDS["obligor"] in (line.text("choice"), other.text("choice"))
        if other is not line and not is_part_of_an_id:
            raise InputError(
                f"{line.cells['choice']} gives {_name(line)!r} a meaning, which it has in "
                f"{other.cells['choice']} already. Clear one."
            )
        yield line, _one_of(line, "choice", line.text("choice"), words)


def _one_of(line: Line, column: str, text: str, words: Mapping[str, str]) -> str:
    for key, word in words.items():
        if text.casefold() in (word.casefold(), key):
            return key
    known = listed(words.values(), len(words))
    raise InputError(f"{line.cells[column]} has {text!r:.60}. The choices are {known}.")


def _name(line: Line) -> str:
    if not line.text("name"):
        raise InputError(
            f"{line.cells['name']} is blank, in a row with a choice. Enter the heading or label "
            'that it is for, or "" for a blank label.'
        )
    return unquoted(line.text("name"))
