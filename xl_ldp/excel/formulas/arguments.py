"""A worksheet function's arguments, which follow from the Python function that calculates.

A parameter's type decides how its cells are read, and its entry in the docstring is its help.
"""

import inspect
import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.glossary import MEANINGS
from xl_ldp.excel.com_calls import REQUIRED
from xl_ldp.tables.history import History
from xl_ldp.tables.ranges import read_numbers, read_range, read_vectors
from xl_ldp.tables.sheet import Sheet, tidy

Pools = Sequence[float]  # obligors by year, or those of a whole history

_COUNTS = ("n", "k", "years", "defaults")
_ENTRY = re.compile(r"^ {4}(\w+): (.*(?:\n {8}.*)*)", re.MULTILINE)  # under Args


class Parameter(NamedTuple):
    name: str
    meaning: str
    kind: object = None  # the Python type
    default: object = REQUIRED
    not_beside: str = ""  # a range whose rows it would seem to belong to, but does not

    @property
    def optional(self) -> bool:
        return self.default is not REQUIRED

    @property
    def takes_a_word(self) -> bool:
        return self.kind in (str, bool)

    @property
    def takes_one_value(self) -> bool:
        """Then it spills over a range."""
        return self.takes_a_word or self.kind in (float, float | None)

    @property
    def help(self) -> str:
        if not self.optional or self.default is None:
            return "Optional. " * self.optional + self.meaning
        shown = json.dumps(self.default).removesuffix(".0").replace("false", "FALSE")
        return f"Optional. {self.meaning} If omitted: {shown}."

    def read(self, sheet: Sheet) -> object:
        """Ranges by year or by grade stay cells, since they are read together."""
        if is_blank(sheet):
            remedy = ", or leave the argument out" if self.optional else ""
            raise InputError(f"{self.name} is blank. Fill in the cell{remedy}.")
        if self.kind is History:
            return read_range(sheet)
        if self.kind is Pools:
            return _pools(sheet)
        if not self.takes_one_value:
            return sheet
        if self.takes_a_word or type(sheet.at(0, 0)) is float:
            return sheet.at(0, 0)
        return read_numbers(sheet, [sheet.cell(0, 0)], self.name, self.name in _COUNTS)[0]


RANGE = Parameter(
    "range",
    "The history: columns or rows of (n, k) or (year, n, k), or a table with headings.",
    History,
)


def _pools(sheet: Sheet) -> Pools:
    if min(len(sheet.rows), len(sheet.rows[0])) > 1:
        return read_range(sheet).pool_sizes
    return read_vectors("year", n=sheet).values["n"]


def is_blank(sheet: Sheet) -> bool:
    return type(sheet.rows[0][0]) is not float and all(tidy(v) is None for v in chain(*sheet.rows))


def parameters_of(function: Callable[..., object], own: Sequence[Parameter]) -> Iterator[Parameter]:
    """`own` are those that mean more in Excel. One without an entry is as in the glossary."""
    meanings = MEANINGS | dict(_ENTRY.findall(inspect.getdoc(function) or ""))
    changed = {parameter.name: parameter for parameter in (RANGE, *own)}
    for name, python in inspect.signature(function).parameters.items():
        found = changed.get(name) or Parameter(name, meanings[name])
        meaning = " ".join(found.meaning.format_map(MEANINGS).split())
        kind = found.kind or python.annotation
        yield Parameter(name, meaning, kind, python.default, found.not_beside)
