"""What the reader may have to say of both kinds of data, and of obligor records."""

from xl_ldp.tables.findings import Kind


def guess(name: str, meaning: str, wording: str) -> Kind:
    """An entry of the plan settles it."""
    return Kind(f"reading_{name}", "review", meaning, wording)


def limit(code: str, meaning: str, wording: str) -> Kind:
    """A limit of the data. No plan can settle it, so it is accepted with a reason."""
    return Kind(code, "review", meaning, wording)


def remark(code: str, meaning: str, wording: str) -> Kind:
    """A documented rule that bears on the counts."""
    return Kind(code, "remark", meaning, wording)


# Of both kinds

COLUMN_TAKEN = guess(
    "column",
    "A column was given a role by its values, by a heading that is not certain, or beside a rival.",
    "Took {subject!r} for {role}{doubt}.",
)
UNUSED = guess(
    "unused",
    "Columns or sheets that could bear on the counts were not used.",
    "Did not use {what}. If one bears on the counts, give it a role in the plan, or name its "
    "values under keep or drop; otherwise ignore it.{advice}",
)
LEFT_OUT = guess(
    "counts_left_out",
    "A sheet, a table or a pair of columns may hold data, but was not read.",
    "Left out {what}.{why}",
)
HIDDEN_ROWS = guess(
    "hidden_rows",
    "Rows that are hidden or filtered out were read.",
    "Read the rows that are hidden or filtered out on the sheet {subject!r} too: {rows}.",
)
UNIT_OF_PDS = limit(
    "unit_of_assigned_pds",
    "The file's format does not tell whether the assigned PDs are shown in per cent.",
    "Took the numbers under {subject!r} for per cent. If their cells are formatted as "
    "percentages, save the file as xlsx.",
)
FACILITIES = remark(
    "facilities_as_obligors",
    "The data count or identify facilities.",
    "{subject!r} is of facilities, which were taken as obligors. Where an obligor has several, "
    "the estimate is more precise than the data allow.",
)
UNRATED = remark(
    "unrated_in_pool",
    "Unrated obligors are in the pool.",
    "The unrated obligors ({labels}) are in the portfolio, but have no place in the order of "
    "grades.",
)
BAD_EXPOSURE = remark(
    "no_exposures",
    "An exposure is negative or no number, or it is not clear which amounts to add up.",
    "{problem} Until then there are no risk-weighted assets. The PDs are not affected.",
)
BLANK_EXPOSURES = remark(
    "blank_exposures",
    "Some exposures of today's book are blank.",
    "Blank exposures in today's book: {count:,}, such as in {first}. Each counts as 0, so the "
    "risk-weighted assets may be too low.",
)
CHANGING_PDS = remark(
    "changing_assigned_pds",
    "A grade's assigned PD changes over the years.",
    "The assigned PDs change over the years. The latest were used.",
)
