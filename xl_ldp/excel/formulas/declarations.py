"""Declares a worksheet function once: for xlwings, the VBA wrapper, the wizard and the manual."""

import inspect
import json
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, product
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.com_calls import ERRORS, REQUIRED, answer, expose
from xl_ldp.excel.formulas.arguments import RANGE, Parameter, is_blank, parameters_of
from xl_ldp.excel.formulas.spilling import ByGrade, Spill, laid_out, spill
from xl_ldp.tables.ranges import holds_number
from xl_ldp.tables.sheet import Sheet

Function = Callable[..., Any]
Cells = dict[Parameter, Sheet]

OMITTED = object()
CACHED_CALLS, CACHED_LENGTH = 4096, 8000  # the length holds the longest history
LONGEST_TEXT = 255  # in a returned array. Some versions of Excel show #VALUE! for a longer one.
_ERROR_BASE, _ERROR_NUMBERS = 0x800A0000 - 2**32, range(2000, 2100)  # of an error as an integer
_MAY_HOLD_ERROR = re.compile("#|-214682")


@dataclass(frozen=True, eq=False)
class Declaration:
    name: str
    help: str
    parameters: tuple[Parameter, ...]
    calculate: Function

    @property
    def usage(self) -> str:
        names = (f"[{p.name}]" if p.optional else p.name for p in self.parameters)
        return f"{self.name}({', '.join(names)})"

    def exposed(self) -> Function:
        """As xlwings calls it, with a grid for each argument."""

        def call(*grids: object) -> object:
            pairs = zip(self.parameters, grids, strict=False)
            sent = {parameter.name: grid for parameter, grid in pairs if grid is not OMITTED}
            given = json.dumps(sent, default=str)
            return answer(remembered if len(given) <= CACHED_LENGTH else _compute, self, given)

        call.__doc__ = self.help
        defaults = {p.name: OMITTED if p.optional else REQUIRED for p in self.parameters}
        return expose(call, self.name, defaults, {p.name: p.help for p in self.parameters})


def declare(
    name: str, function: Function, adapter: Function | None = None, *own: Parameter
) -> Declaration:
    """A worksheet function with the arguments of the Python function, and its first paragraph.

    Args:
        adapter: Gets the function and the arguments. Its docstring is added to the help. If it
            takes a `range`, that replaces the function's n and k.
        own: The parameters that mean more in Excel.
    """
    parameters = tuple(parameters_of(function, own))
    help = str(function.__doc__).partition("\n\n")[0]
    calculate = function
    if adapter:
        help, calculate = f"{help} {adapter.__doc__ or ''}", partial(adapter, function)
        if RANGE.name in inspect.signature(adapter).parameters:
            parameters = RANGE, *parameters[2:]
    defaults = {p.name: p.default for p in parameters if p.optional}
    return Declaration(name, " ".join(help.split()), parameters, partial(calculate, **defaults))


def _compute(function: Declaration, given: str) -> Any:
    grids = json.loads(given)
    fixed: Cells = {}
    several: Cells = {}
    for parameter in function.parameters:
        if parameter.name in grids:
            sheet = Sheet(grids[parameter.name] or [[None]], addressed=False)
            is_one_cell = len(sheet.rows) == len(sheet.rows[0]) == 1
            spills = parameter.takes_one_value and not is_one_cell and not is_blank(sheet)
            (several if spills else fixed)[parameter] = sheet
    if _MAY_HOLD_ERROR.search(given) and (error := _passed_on(function, fixed)):
        return error
    result = _spilled(function, fixed, several) if several else function.calculate(**_read(fixed))
    if isinstance(result, ByGrade):
        result = laid_out([result])
    if isinstance(result, list):
        return [[_within_limit(cell) for cell in row] for row in result]
    return result


def _spilled(function: Declaration, fixed: Cells, several: Cells) -> Spill:
    calculate = partial(function.calculate, **_read(fixed))
    for parameter, other in product(several, fixed):
        if parameter.not_beside == other.name:
            _refuse_beside(parameter.name, several[parameter], other.name, fixed[other])

    def with_cells(cells: dict[str, object]) -> object:
        own = {p: Sheet([[cells[p.name]]], addressed=False) for p in several}
        return _passed_on(function, own) or answer(lambda: calculate(**_read(own)))

    ranges = {parameter.name: sheet for parameter, sheet in several.items()}
    return spill(with_cells, ranges, [p.name for p in several if p.takes_a_word])


def _passed_on(function: Declaration, cells: Cells) -> str:
    """The first error among the cells, as a failure."""
    for parameter, sheet in cells.items():
        for value in chain(*sheet.rows):
            is_numbered = type(value) is int and value - _ERROR_BASE in _ERROR_NUMBERS
            if is_numbered or value in ERRORS.values():
                shown = f"#{value - _ERROR_BASE}!" if type(value) is int else value
                return (
                    f"{shown} Argument {function.parameters.index(parameter) + 1} of "
                    f"{function.name} holds an error, which is passed on. Correct the cell that it "
                    "comes from."
                )
    return ""


def _read(cells: Cells) -> dict[str, object]:
    return {parameter.name: parameter.read(sheet) for parameter, sheet in cells.items()}


def _refuse_beside(name: str, sheet: Sheet, other: str, beside: Sheet) -> None:
    def extent(own: Sheet) -> tuple[int, int]:
        lines = own.rows, own.flip().rows
        rows, columns = (sum(any(map(holds_number, line)) for line in way) for way in lines)
        return rows, columns

    if extent(sheet) == extent(beside) != (1, 1):
        raise InputError(
            f"{name} has a value for each of {other}, but this function adds up all of {other} for "
            f"each {name}. For a result from each row alone, enter the formula for one row and "
            f"fill it down. Else TRANSPOSE {name}."
        )


def _within_limit(cell: object) -> object:
    """A failure stays whole, since VBA puts an error in its place."""
    if isinstance(cell, str) and len(cell) > LONGEST_TEXT and not cell.startswith("#"):
        return textwrap.shorten(cell, LONGEST_TEXT, placeholder=" ...")
    return cell


@lru_cache(maxsize=CACHED_CALLS)
def remembered(function: Declaration, given: str) -> object:
    """Failures too: the function wizard asks again on every key."""
    return answer(_compute, function, given)
