"""One portfolio's exposures, summed by grade. A fault in them costs nothing but the sums."""

from collections.abc import Callable

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.kinds import BAD_EXPOSURE, BLANK_EXPOSURES
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words.amounts import NO_AMOUNT


def summed(
    amounts: Array, grades: Ints, place: Callable[[int], str], start: int, stop: int
) -> tuple[dict[int, float], list[Finding]]:
    """Of those from `start` to `stop`. Each has its grade's number, and a `place` in the file."""
    own = amounts[start:stop]
    for row in (start + np.flatnonzero(own < 0)).tolist():
        is_number = amounts[row] != NO_AMOUNT  # which is not quoted, as it may be one obligor's
        what = "negative" if is_number else "no number, ambiguous or in another currency"
        problem = f"The exposure in {place(row)} is {what}. Give a plain number, from 0 up."
        return {}, [BAD_EXPOSURE(problem=problem)]
    blank = (start + np.flatnonzero(np.isnan(own))).tolist()
    if blank and len(blank) == len(own):
        return {}, [
            BAD_EXPOSURE(problem=f"All exposures are blank, as in {place(start)}. Enter them.")
        ]
    numbers, codes = np.unique(grades[start:stop], return_inverse=True)
    sums = dict(zip(numbers.tolist(), np.bincount(codes, np.nan_to_num(own)).tolist(), strict=True))
    return sums, [BLANK_EXPOSURES(count=len(blank), first=place(blank[0]))] if blank else []
