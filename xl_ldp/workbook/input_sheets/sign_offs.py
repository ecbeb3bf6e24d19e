"""A sign-off belongs to the inputs that were reviewed. Those of other inputs are listed apart."""

from collections.abc import Mapping
from typing import NamedTuple

from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook.blocks import Column, Table
from xl_ldp.workbook.formats import DIGEST, RECORD_NAME, TIME
from xl_ldp.workbook.input_sheets import settings
from xl_ldp.workbook.names import Named

TABLE = Table(
    "ldp_sign_off_table",
    settings.NAME,
    {
        "time": Column("Earlier reviews, estimated at", settings.WIDTHS[0]),
        "reviewer": Column("Reviewed by", settings.WIDTHS[1]),
        "digest": Column("Digest", settings.WIDTHS[2]),
    },
    header_row=settings.FIRST_FREE_ROW,
)


class SignOff(NamedTuple):
    time: str
    reviewer: str
    digest: str


def read(names: Mapping[str, Named]) -> tuple[SignOff, ...]:
    if (named := names.get(TABLE.name)) is None:
        return ()
    width = len(TABLE.columns)
    rows = ([as_label(named.value(r, c)) for c in range(width)] for r in range(1, len(named.rows)))
    return tuple(SignOff(*row) for row in rows if any(row))


def last_estimate(names: Mapping[str, Named]) -> SignOff | None:
    """Its time and digest, from the sheet Record."""
    if (record := names.get(RECORD_NAME)) is None:
        return None
    items = {record.value(row): as_label(record.value(row, 1)) for row in range(len(record.rows))}
    return SignOff(items.get(TIME, ""), "", items[DIGEST]) if items.get(DIGEST) else None
