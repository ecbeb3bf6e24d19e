"""How large a file may be."""

from xl_ldp.estimation.errors import RangeError

MAX_FILE_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_CELLS = 3_000_000  # the largest batch, at five columns, with room to spare
MAX_AREA = 12_000_000  # rows times columns, empty cells included
MAX_EMPTY_ROWS = 10_000  # one after another, in a sheet of an xl-ldp workbook
MAX_RECORDS = 10_000_000
MAX_RECORD_BYTES = 2**30


def check_bytes(size: int, limit: int = 0, how: str = "") -> None:
    limit = limit or MAX_FILE_BYTES
    if size > limit:
        raise RangeError(
            f"It takes {size / 2**20:,.1f} MB{how}, and the limit is {limit // 2**20} MB. "
            "Copy the history alone into a new file."
        )


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise RangeError(
            f"It holds more cells than the limit of {MAX_CELLS:,}. Copy the history alone into "
            "a new file, or split the batch."
        )


def check_area(rows: int, columns: int) -> None:
    if rows * columns > MAX_AREA:
        raise RangeError(
            f"A sheet reaches over {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MAX_AREA:,} cells. Delete stray cells, or copy the history into a new file."
        )


def check_records(rows: int = 0, size: int = 0) -> None:
    if size > MAX_RECORD_BYTES:
        raise RangeError(
            f"It takes {size:,} bytes. For obligor records the limit is 1 GB, and for counts the "
            "limit is 50 MB. Split it by portfolio, or leave out the columns that are not needed."
        )
    if rows > MAX_RECORDS:
        raise RangeError(
            f"It has more rows than the limit of {MAX_RECORDS:,}. Split the records by portfolio."
        )
