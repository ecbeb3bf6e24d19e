"""Declares a worksheet function once: for xlwings, the VBA wrapper, the wizard and the manual."""

import inspect
import json
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any, Literal, NamedTuple

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.com_calls import answer, expose
from xl_ldp.excel.formulas.spilling import ByGrade, Spill, laid_out, spill
from xl_ldp.tables.ranges import holds_number
from xl_ldp.tables.sheet import Sheet, tidy

Body = Callable[..., object]

OMITTED = object()
CACHED_CALLS, CACHED_LENGTH = 4096, 8000  # the length holds the longest history
LONGEST_TEXT = 255  # in a returned array. Some versions of Excel show #VALUE! for a longer one.
# xlwings names these errors. Newer ones, such as #SPILL!, arrive as their number above the base.
_NAMED_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
_ERROR_BASE, _ERROR_NUMBERS = 0x800A0000 - 2**32, range(2000, 2100)
_MAY_HOLD_ERROR = re.compile("#|-214682")


class Argument(NamedTuple):
    """Goes into a parameter's `Annotated` type. `read` gets the cells and the parameter's name."""

    read: Callable[[Sheet, str], object]
    help: str
    takes: Literal["range", "number", "word"] = "range"  # one value spills over a range
    not_beside: str = ""  # a range whose rows it would seem to belong to, but does not


@dataclass(frozen=True)
class Parameter:
    name: str
    argument: Argument
    optional: bool = False
    default: object = None

    @property
    def help(self) -> str:
        if self.default is None:
            return "Optional. " * self.optional + self.argument.help
        shown = json.dumps(self.default).removesuffix(".0").replace("false", "FALSE")
        return f"Optional. {self.argument.help} If omitted: {shown}."


@dataclass(frozen=True)
class Declaration:
    name: str
    help: str
    parameters: tuple[Parameter, ...]
    vba: str = ""  # the expression that answers, for a function that only VBA can compute

    @property
    def usage(self) -> str:
        names = (f"[{p.name}]" if p.optional else p.name for p in self.parameters)
        return f"{self.name}({', '.join(names)})"


DECLARED: dict[str, Declaration] = {}
_BODIES: dict[str, Body] = {}


def twin_of(function: Body) -> Callable[[Body], Body]:
    """Declares a worksheet function whose help opens as this Python function's docstring does."""

    def declare(body: Body) -> Body:
        summary = str(function.__doc__).partition("\n\n")[0]
        body.__doc__ = f"{summary} {body.__doc__ or ''}"
        return worksheet_function(body)

    return declare


def worksheet_function(body: Body) -> Body:
    name = body.__name__
    parameters = tuple(
        Parameter(p.name, p.annotation.__metadata__[0], optional, p.default if optional else None)
        for p in inspect.signature(body).parameters.values()
        for optional in [p.default is not p.empty]
    )
    DECLARED[name] = Declaration(name, " ".join(str(body.__doc__).split()), parameters)
    _BODIES[name] = body

    def call(*grids: object) -> object:
        pairs = zip(parameters, grids, strict=False)
        given = json.dumps({p.name: grid for p, grid in pairs if grid is not OMITTED}, default=str)
        return answer(remembered if len(given) <= CACHED_LENGTH else _compute, name, given)

    return expose(call, body, OMITTED, {p.name: p.help for p in parameters})


def _compute(name: str, given: str) -> Any:
    grids = json.loads(given)
    fixed: dict[str, Sheet] = {}
    several: dict[str, Sheet] = {}
    for parameter in DECLARED[name].parameters:
        if parameter.name in grids:
            sheet = Sheet(grids[parameter.name] or [[None]], addressed=False)
            is_one_cell = len(sheet.rows) == len(sheet.rows[0]) == 1
            spills = parameter.argument.takes != "range" and not is_one_cell
            (several if spills and not _is_blank(sheet) else fixed)[parameter.name] = sheet
    if _MAY_HOLD_ERROR.search(given) and (error := _passed_on(name, fixed)):
        return error
    result = _spilled(name, fixed, several) if several else _BODIES[name](**_read(name, fixed))
    if isinstance(result, ByGrade):
        result = laid_out([result])
    if isinstance(result, list):
        return [[_within_limit(cell) for cell in row] for row in result]
    return result


def _spilled(name: str, fixed: dict[str, Sheet], several: dict[str, Sheet]) -> Spill:
    values = _read(name, fixed)
    arguments = {parameter.name: parameter.argument for parameter in DECLARED[name].parameters}
    for key, sheet in several.items():
        if other := arguments[key].not_beside:
            _refuse_beside(key, sheet, other, fixed[other])

    def with_cells(cells: dict[str, object]) -> object:
        own = {key: Sheet([[value]], addressed=False) for key, value in cells.items()}
        return _passed_on(name, own) or answer(lambda: _BODIES[name](**values, **_read(name, own)))

    return spill(with_cells, several, [key for key in several if arguments[key].takes == "word"])


def _is_blank(sheet: Sheet) -> bool:
    return type(sheet.rows[0][0]) is not float and all(tidy(v) is None for v in chain(*sheet.rows))


def _passed_on(name: str, sheets: dict[str, Sheet]) -> str:
    """The first error among the cells, as a failure."""
    for key, sheet in sheets.items():
        for value in chain(*sheet.rows):
            if type(value) is int and value - _ERROR_BASE in _ERROR_NUMBERS:
                shown = f"#{value - _ERROR_BASE}!"
            elif value in _NAMED_ERRORS:
                shown = str(value)
            else:
                continue
            position = [p.name for p in DECLARED[name].parameters].index(key) + 1
            return (
                f"{shown} Argument {position} of {name} holds an error, which is passed on. "
                "Correct the cell that it comes from."
            )
    return ""


def _read(name: str, sheets: dict[str, Sheet]) -> dict[str, object]:
    values = {}
    for parameter in DECLARED[name].parameters:
        if not (sheet := sheets.get(parameter.name)):
            continue
        if _is_blank(sheet):
            remedy = ", or leave the argument out" if parameter.optional else ""
            raise InputError(f"{parameter.name} is blank. Fill in the cell{remedy}.")
        values[parameter.name] = parameter.argument.read(sheet, parameter.name)
    return values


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
def remembered(name: str, given: str) -> object:
    """Failures too: the function wizard asks again on every key."""
    return answer(_compute, name, given)
