"""One portfolio's exposures, summed by grade. A fault in them costs nothing but the sums."""

from collections.abc import Callable

import numpy as np

from xl_ldp.estimation.inputs import Array
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.kinds import BAD_EXPOSURE, BLANK_EXPOSURES
from xl_ldp.tables.table import Ints
from xl_ldp.tables.words.amounts import AMBIGUOUS, NO_AMOUNT

_FAULTS = {  # The amount is not quoted, as it may be one obligor's.
    NO_AMOUNT: "no number, or in another currency. Give a plain number.",
    AMBIGUOUS: "ambiguous: its last three digits may be decimals. Save the column without "
    "thousands separators, or with two or four decimals.",
}


def summed(
    amounts: Array, grades: Ints, place: Callable[[int], str], start: int, stop: int
) -> tuple[dict[int, float], list[Finding]]:
    """Of those from `start` to `stop`. Each has its grade's number, and a `place` in the file."""
    own = amounts[start:stop]
    for row in (start + np.flatnonzero(own < 0)).tolist():
        fault = _FAULTS.get(amounts[row], "negative. Give a number from 0 up.")
        return {}, [BAD_EXPOSURE(problem=f"The exposure in {place(row)} is {fault}")]
    blank = (start + np.flatnonzero(np.isnan(own))).tolist()
    if blank and len(blank) == len(own):
        problem = f"All exposures are blank, as in {place(start)}. Enter them."
        return {}, [BAD_EXPOSURE(problem=problem)]
    numbers, codes = np.unique(grades[start:stop], return_inverse=True)
    sums = dict(zip(numbers.tolist(), np.bincount(codes, np.nan_to_num(own)).tolist(), strict=True))
    return sums, [BLANK_EXPOSURES(count=len(blank), first=place(blank[0]))] if blank else []
