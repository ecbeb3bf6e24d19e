"""The sheet Margins: the ledger of adjustments and margins of conservatism."""

from collections.abc import Iterator, Mapping
from typing import get_args

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import as_list, as_switch
from xl_ldp.study.entries import Margin
from xl_ldp.study.results import Category
from xl_ldp.study.units import BPS
from xl_ldp.workbook.blocks import FIGURE, SHARE, Row
from xl_ldp.workbook.input_sheets.fields import Field, as_cell, as_mapping, from_bps, number
from xl_ldp.workbook.input_sheets.lists import PORTFOLIO, Line, ListSheet

_CATEGORIES: tuple[Category, ...] = get_args(Category)
_KEYS = ("portfolio", "category", "size", "relative", "reason")
SHEET = ListSheet(
    "ldp_margin_table",
    "Margins",
    "One row for each adjustment or margin, with one of the two sizes. Margin C, for estimation "
    "error, is calculated.",
    PORTFOLIO,
    Field(
        "category",
        "Category",
        "An adjustment moves the best estimate. Margin A is for flaws in data or method, and B "
        "for changes in the business.",
        _CATEGORIES,
        width=28,
    ),
    Field(
        "absolute",
        "Absolute size (bps)",
        "2 adds 0.02% to the PD. Only an adjustment may be negative.",
        (-BPS, BPS),
        width=20,
        number_format=FIGURE,
    ),
    Field(
        "relative",
        "Relative size (%)",
        "Type 10%. An adjustment is a share of the long-run average; A or B, of the best estimate "
        "plus margin C.",
        (-1, 10),
        width=26,
        number_format=SHARE,
    ),
    Field("reason", "Reason", "Required. The report repeats it beside the amount.", width=58),
)


def read(line: Line) -> Margin:
    cells, typed = line.cells, line.text("category")
    category = next((each for each in _CATEGORIES if each.lower() == typed.lower()), None)
    if category is None:
        raise InputError(
            f"The category in {cells['category']} is {repr(typed) if typed else 'blank'}. Give "
            "'adjustment', 'A' or 'B'. Margin C is calculated."
        )
    what = "the adjustment" if category == "adjustment" else f"margin {category}"
    relative = line.values["relative"] is not None
    if relative == (line.values["absolute"] is not None):
        raise InputError(
            f"There {'are two sizes' if relative else 'is no size'} for {what} in "
            f"{cells['absolute']} and {cells['relative']}. Fill in one of them."
        )
    key = "relative" if relative else "absolute"
    place = f"The size of {what} ({cells[key]})"
    size = (number if relative else from_bps)(line.values[key], place)
    if size < 0 and category != "adjustment":
        raise RangeError(
            f"{place} is {line.text(key)}, which is negative. A margin adds prudence: give 0 or "
            "more, or enter an adjustment."
        )
    if not line.text("reason"):
        raise InputError(
            f"The reason for {what} ({cells['reason']}) is blank. Say why it is needed."
        )
    places = {**cells, "size": cells[key]}
    return Margin(line.text("portfolio"), places, category, size, relative, line.text("reason"))


def rows(given: object) -> Iterator[Row]:
    """For the `margins` of `run_study`."""
    example = '{"portfolio": "Banks", "category": "A", "size": 0.0002, "reason": "..."}'
    for index, item in enumerate(
        [given] if isinstance(given, Mapping) else as_list(given, "margins")
    ):
        margin = as_mapping(item, f"margins[{index}]", example)
        for key in margin.keys() - set(_KEYS):
            raise InputError(f"margins[{index}] has {key!r}. Its keys are {', '.join(_KEYS)}.")
        relative = as_switch(margin.get("relative", False), f"margins[{index}]['relative']")
        yield {
            **{key: as_cell(margin.get(key)) for key in ("portfolio", "category", "reason")},
            "relative" if relative else "absolute": as_cell(margin.get("size"), not relative),
        }
