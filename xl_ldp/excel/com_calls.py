"""Makes a Python function callable from VBA, through xlwings' COM server.

A failure travels as text that starts with "#VALUE! " or "#NUM! ", because only VBA can make a real
error value, and an exception would arrive as a traceback.
"""

import inspect
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.excel.folders import log_file
from xl_ldp.excel.server import import_xlwings

xw = import_xlwings()

CATEGORY = "Low-default portfolios"

# The errors that xlwings names, by Excel's numbers. Newer ones, such as #SPILL!, stay integers.
ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
}
REQUIRED = inspect.Parameter.empty
Sent = Sequence[Sequence[Any]]  # a command's argument that must keep its two dimensions


def answer(compute: Callable[..., object], *arguments: object) -> object:
    try:
        return compute(*arguments)
    except RangeError as error:
        return f"#NUM! {error}"
    except InputError as error:
        return f"#VALUE! {error}"
    except Exception as error:
        logging.getLogger(__name__).exception("Unexpected error")
        return f"#VALUE! Unexpected error: {error!r:.300}. Please report it, with {log_file()}."


def expose(
    call: Any, name: str, defaults: Mapping[str, object], helps: Mapping[str, str]
) -> Callable[..., object]:
    """`call` under this name, with the arguments of `defaults`. Those of `helps` come as grids."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = [inspect.Parameter(key, kind, default=value) for key, value in defaults.items()]
    call.__name__, call.__signature__ = name, inspect.Signature(parameters)
    call.__annotations__ = {}  # which xlwings would take for converters
    call.grids = frozenset(helps)  # xlwings keeps its own note of these on Windows only
    for key, text in helps.items():
        call = xw.arg(key, ndim=2, err_to_str=True, doc=text)(call)
    marked: Callable[..., object] = xw.func(category=CATEGORY)(call)
    return marked


def command(declared: Callable[..., object]) -> Callable[..., object]:
    """For the ribbon's requests, which no cell can make.

    In VBA, a list that the request returns has one dimension and a list of rows has two, however
    short they are. Both count from 0, and an empty one is `Array()`. Yielded lines are one text.
    """

    def call(*sent: object) -> object:
        return answer(lambda: _packed(declared(*sent)))

    grids = {name: "" for name, kind in declared.__annotations__.items() if kind is Sent}
    required = dict.fromkeys(inspect.signature(declared).parameters, REQUIRED)
    return expose(call, declared.__name__, required, grids)


def _packed(result: object) -> object:
    """xlwings would turn a table of one row into a list, and a list of one item into that item.

    So these travel as a list that starts with their number of dimensions and of items, from which
    `Unpacked` in Bridge.bas builds the array.
    """
    if isinstance(result, Iterator):
        return "\n".join(result)
    if not isinstance(result, list | tuple):
        return result
    if not result or not isinstance(result[0], list | tuple):
        return [1, len(result), *result]
    if len(result) == 1:
        return [2, len(result[0]), *result[0]]
    return result
