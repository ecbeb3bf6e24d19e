"""A master scale from a file, a DataFrame or a list, as rows of the sheet Scale."""

import re
from collections.abc import Iterator, Mapping
from os import PathLike

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import as_fraction
from xl_ldp.study.entries import Assigned
from xl_ldp.study.grades.scale import is_in_default, master_scale
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.apply import assigned
from xl_ldp.tables.files.frames import is_frame, load_frame
from xl_ldp.tables.files.loading import load_sheets, reading_file
from xl_ldp.tables.sheet import Fault, Sheet, as_label, tidy
from xl_ldp.tables.words.headings import heading, is_total, plain
from xl_ldp.tables.words.numbers import is_number, rough_count
from xl_ldp.tables.words.values import is_missing
from xl_ldp.workbook.blocks import Row
from xl_ldp.workbook.input_sheets.values import as_cell, as_records

_KEYS = ("portfolio", "grade", "assigned_pd", "benchmark_grade")
_HEADINGS = "Head its columns Grade, Assigned PD and Benchmark grade. The last two are optional."
_OF_A_PD = re.compile(r"\b(pd|probabilit\w+|ausfallwahrscheinlichkeit)\b")
_NOTE = re.compile(r".*: .*|(\S+ ){4}.*|\W{3}.*")  # alone in its row: a source, or a ruled line
_SEARCHED_ROWS = 30


def read_scale(source: object) -> list[Row]:
    if isinstance(source, str | PathLike):
        with reading_file(source) as data:
            return _checked([*_on_sheets(load_sheets(data)[0])])
    if is_frame(source):
        loaded = load_frame(source, "scale")
        return _checked([*_on_sheets([*map(loaded.whole, loaded.sheets)])])
    return _checked([*_listed(source)])


def _checked(entries: list[Assigned]) -> list[Row]:
    """Here a message can still name the line of the file."""
    if not entries:
        raise InputError("The scale has no grades. List them under its headings, best first.")
    first: dict[tuple[str, str], Assigned] = {}
    for entry in entries:
        if not (entry.grade or entry.portfolio):
            raise InputError(f"The grade in {entry.cells['grade']} is blank. Give its name.")
        if (same := first.setdefault((entry.portfolio, entry.grade), entry)) is not entry:
            raise InputError(
                f"The scale has the grade {entry.grade!r} twice, in {same.cells['grade']} and "
                f"{entry.cells['grade']}. Delete one."
            )
    master_scale([entry for entry in entries if not entry.portfolio])
    rows = (
        {
            "portfolio": entry.portfolio,
            "grade": entry.grade,
            "pd": as_cell(entry.pd, to_bps=True),
            "benchmark_grade": entry.benchmark_grade,
        }
        for entry in entries
        if not (entry.portfolio and is_in_default(entry.grade, entry.pd))
    )
    return [{key: value for key, value in row.items() if value} for row in rows]


def _listed(source: object) -> Iterator[Assigned]:
    for place, row in as_records(source, "scale", _KEYS, '{"grade": "1A", "assigned_pd": 0.0003}'):
        portfolio, grade, given, mapped = (tidy(row.get(key)) for key in _KEYS)
        pd = None if given is None else as_fraction(given, f"The assigned PD in {place}", one=True)
        yield Assigned(as_label(portfolio), {"grade": place}, as_label(grade), pd, as_label(mapped))


def _on_sheets(sheets: list[Sheet]) -> Iterator[Assigned]:
    tops = {sheet.name: (sheet, top) for sheet in sheets if (top := _headings(sheet)) is not None}
    if not tops:
        raise InputError(f"No column of the scale is headed Grade. {_HEADINGS}")
    names = [name for name in tops if "scale" in name.casefold()] or [*tops]
    if len(names) > 1:
        raise InputError(f"The sheets {listed(names)} all list grades. Name just one Scale.")
    sheet, top = tops[names[0]]
    columns, account = _columns(sheet, top), Account()
    pds = []
    for row in range(top + 1, len(sheet.rows)):
        filled = [value for value in sheet.row(row) if value is not None]
        is_note = len(filled) == 1 and _NOTE.fullmatch(as_label(filled[0]))
        if filled and not is_note and not is_total(filled[0]) and sheet.row(row) != sheet.row(top):
            entry = _entry(sheet, top, row, columns, account)
            pds.append(entry.pd or 0)
            yield entry
    if account.findings and max(pds) <= 0.01:
        raise InputError(
            f"The PDs under {sheet.at(top, columns['assigned_pd'])!r} may be fractions that are "
            "shown as per cent, which this kind of file does not tell. Save it as xlsx or CSV."
        )


def _role(value: object) -> str | None:
    text = as_label(value).replace("_", " ")
    found, words = heading(text), plain(text).split()
    if re.search(r"\d\W*$", text):  # such as Grade 1, which is no heading
        return None
    if "benchmark" in words:
        return None if _OF_A_PD.search(plain(text)) else "benchmark_grade"
    if found.role in ("grade", "portfolio") and not found.says("bps", "percent"):
        return found.role
    if _OF_A_PD.search(plain(text)):
        return "assigned_pd"
    return "grade" if words[-1:] in (["scale"], ["notch"]) else None


def _headings(sheet: Sheet) -> int | None:
    """The row with the most of them. A title may name the grades too, so the last wins a tie."""
    rows = {row: set(map(_role, sheet.row(row))) - {None} for row in range(_SEARCHED_ROWS)}
    fits = [row for row, roles in rows.items() if "grade" in roles]
    return max(fits, key=lambda row: (len(rows[row]), row), default=None)


def _columns(sheet: Sheet, top: int) -> dict[str, int]:
    texts, columns = [*map(as_label, sheet.row(top))], {}
    for key in _KEYS:
        found = [at for at, text in enumerate(texts) if _role(text) == key]
        exact = [at for at in found if plain(texts[at]).startswith(plain(key))]
        if len(exact or found) > 1:
            raise InputError(
                f"The columns {listed(texts[at] for at in exact or found)} compete for one role, "
                f"in {sheet.place(top, found[0])} and after it. {_HEADINGS}"
            )
        if found:
            columns[key] = (exact or found)[0]
    for at, (text, value) in enumerate(zip(texts, sheet.row(top + 1), strict=False)):
        has_decimals = is_number(value) and rough_count(value) is None
        if has_decimals and "assigned_pd" not in columns and at not in columns.values():
            raise InputError(f"The column {text!r} of the scale may hold PDs. {_HEADINGS}")
    return columns


def _entry(
    sheet: Sheet, top: int, row: int, columns: Mapping[str, int], account: Account
) -> Assigned:
    cells = {key: sheet.place(row, column) for key, column in columns.items()}
    values = {key: sheet.at(row, column) for key, column in columns.items()}
    for key, value in values.items():
        if isinstance(value, Fault):
            raise InputError(f"The scale's {cells[key]} holds {value.description}.")
    portfolio, grade, given, mapped = (values.get(key) for key in _KEYS)
    pd = None
    if not is_missing(given):
        column = columns["assigned_pd"]
        shown = None if sheet.percents is None else sheet.origin(row, column) in sheet.percents
        text = as_label(sheet.at(top, column)).replace("_", " ")
        pd = assigned.as_fraction(given, cells["assigned_pd"], text, shown, account, one=True)
    mapping = "" if is_missing(mapped) else as_label(mapped)
    return Assigned(as_label(portfolio), cells, as_label(grade), pd, mapping)
