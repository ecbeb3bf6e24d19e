"""The doors to the records. Each returns None if the data are something else, such as counts.

As a `last_resort`, once no counts could be read, it is enough that the rows resemble records.
pandas is imported only once records are found.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.files import limits, workbooks
from xl_ldp.tables.fitting import choose_sheets
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.shapes.finding import find_records
from xl_ldp.tables.records.shapes.found import SAMPLED_ROWS, Found
from xl_ldp.tables.records.shapes.heading_row import find_table
from xl_ldp.tables.records.shapes.wide import find_wide
from xl_ldp.tables.records.text import read_text, whole_lines
from xl_ldp.tables.sheet import Sheet

Progress = Callable[[float], None]  # gets the share that is done, and may raise Cancelled

_HEAD = 2**16  # bytes
_LOADING_SHARE = 0.6  # of the time


def from_text(
    file: BinaryIO, path: Path, plan: Plan, progress: Progress, last_resort: bool
) -> Reading | None:
    file.seek(0)
    head = file.read(_HEAD)
    if head.startswith(workbooks.SIGNATURES):
        return None
    try:
        head = whole_lines(head) if file.read(1) else head
        found = find_records(read_text(head, plan.encoding)[0], plan, last_resort=last_resort)
    except InputError:
        return None  # the reader of counts says what is wrong
    if found is None:
        return None

    from xl_ldp.tables.records.shapes.sources import Source
    from xl_ldp.tables.records.shapes.streaming import TextFile
    from xl_ldp.tables.records.steps import read_records

    def loading(done: float) -> None:
        progress(_LOADING_SHARE * done)

    def counting(done: float) -> None:
        progress(_LOADING_SHARE + (1 - _LOADING_SHARE) * done)

    text = TextFile(file, head, found.as_stored, plan.encoding, loading)
    account = Account([*text.notes])
    _, plan = choose_sheets([], plan, account)
    source = Source(found, text.rows, text.sha256, code_page=text.encoding if text.notes else None)
    return read_records(source, plan, path, account, counting)


def find_on_sheets(sheets: Sequence[Sheet], plan: Plan, last_resort: bool) -> list[Found]:
    """The fullest table of records, and then each table under the same headings."""
    rated = [sheet for sheet in sheets if not _is_register(sheet, plan)]
    tables = (find_records(sheet, plan, beside=rated, last_resort=last_resort) for sheet in rated)

    def merit(found: Found) -> tuple[int, ...]:
        named = found.positions([text for texts in plan.columns.values() for text in texts])
        has_grade = bool(found.candidates("grade"))
        return len(named), has_grade, len(found.meanings), len(found.headings), found.sheet.size

    if (first := max(filter(None, tables), key=merit, default=None)) is None:
        return []
    stored = first.as_stored
    needed = stored.headings if first.wide else [stored.headings[c] for c in first.meanings]

    def alike(sheet: Sheet) -> Found | None:
        if sheet is stored.sheet:
            return stored
        other = (wide.as_stored if (wide := find_wide(sheet, plan)) else None) or find_table(
            sheet, plan
        )
        if other is None or len(other.positions(needed)) < len(needed):
            return None
        return other if len(stored.positions(other.headings)) == len(other.headings) else None

    return [first, *filter(None, map(alike, rated))]


def _is_register(sheet: Sheet, plan: Plan) -> bool:
    return not plan.register.get("file") and lists(plan.register.get("sheet"), sheet.name)


def from_sheets(
    tables: Sequence[Found],
    chosen: Sequence[Sheet],
    sheets: Sequence[Sheet],
    sha256: str,
    path: Path,
    plan: Plan,
    account: Account,
    progress: Progress,
) -> Reading:
    """`tables` come from `find_on_sheets`, on the `chosen` ones of the workbook's `sheets`."""
    from xl_ldp.tables.records.shapes.sources import sheets_source
    from xl_ldp.tables.records.steps import read_records

    first, *alike = tables
    names = [table.sheet.name for table in alike]
    for table in alike if plan.sheets is None else ():
        if any(row in table.sheet.hidden for row in range(table.first_row, len(table.sheet.rows))):
            confirmed_by = Plan.of(sheets=names)
            account.findings.append(findings.HIDDEN_RECORDS(table.sheet.name, plan=confirmed_by))
    others = [sheet for sheet in chosen if sheet.name not in names]
    source = replace(sheets_source(first, alike), sha256=sha256, sheets=sheets, other_sheets=others)
    return read_records(source, plan, path, account, progress)


def with_records_left_out(counts: Reading, names: Sequence[str], plan: Plan) -> Reading:
    """Whoever keeps a plain table of counts beside the records means that table."""
    lines = Plan.of(records="none", ignore=[*(plan.ignore or ()), *names])
    guess = findings.COUNTS_BESIDE(plan=lines, sheets=listed(names))
    histories = tuple(h.with_findings((guess, *h.findings)) for h in counts.histories)
    return replace(
        counts, histories=histories, notes=(*counts.notes, *Account(findings=[guess]).lines())
    )


def from_frame(
    frame: Any, name: str, plan: Plan, progress: Progress, last_resort: bool
) -> Reading | None:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    top = frame.iloc[:SAMPLED_ROWS].astype(object)
    rows = [[*map(str, frame.columns)], *top.where(top.notna(), None).to_numpy().tolist()]
    found = find_records(
        Sheet(rows, addressed=False), plan, headed_at_top=True, last_resort=last_resort
    )
    if found is None:
        return None
    limits.check_records(rows=len(frame))

    from xl_ldp.tables.records.shapes.sources import frame_source
    from xl_ldp.tables.records.steps import read_records

    account = Account()
    _, plan = choose_sheets([], plan, account)
    return read_records(frame_source(frame, found), plan, Path(name), account, progress)
