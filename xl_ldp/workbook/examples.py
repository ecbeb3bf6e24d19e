"""The paper's two histories (Tasche 2012, Tables 3 and 4), to start a workbook from."""

from dataclasses import replace

from xl_ldp.estimation.inputs import as_choice
from xl_ldp.tables.history import History
from xl_ldp.workbook.inputs import Inputs

FICTITIOUS = History("Fictitious portfolio", tuple(range(2003, 2011)), (125,) * 8, (0,) * 7 + (1,))
MOODYS = History(
    "Moody's investment grade",
    tuple(range(1990, 2011)),
    (1492, 1543, 1624, 1731, 1888, 2012, 2209, 2412, 2593, 2742, 2908,
     2994, 3128, 3015, 2977, 3025, 3082, 3108, 3133, 3048, 2966),
    (0, 1, 0, 0, 0, 0, 0, 0, 1, 1, 4, 4, 14, 0, 0, 2, 0, 0, 14, 11, 2),
)  # fmt: skip
EXAMPLES = {
    "moodys": (MOODYS, "Moody's (2011), Exhibits 17 and 42, as in Table 4 of Tasche (2012)."),
    "fictitious": (FICTITIOUS, "Invented data: Table 3 of Tasche (2012)."),
}


def starting_inputs(example: str | None) -> Inputs:
    if not example:
        return Inputs()
    history, source = EXAMPLES[as_choice(example, "The example", list(EXAMPLES))]
    return replace(Inputs.from_histories([history]), fields={"source": source})
