"""What the ribbon asks in order to save a report that needs no add-in.

`frozen` has a line such as Sheet!$L$5:$O$5 for each LDP formula that became values.
"""

import html
import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.excel.com_calls import Sent, command
from xl_ldp.excel.functions import DECLARED
from xl_ldp.tables.files.xlsx import sheet_parts
from xl_ldp.workbook import saving
from xl_ldp.workbook.formats import FORMAT_NAME, format_of
from xl_ldp.workbook.names import read_names
from xl_ldp.workbook.saved.panels import Panels

_CALL = re.compile(rf"(?<![\w.])({'|'.join(DECLARED)})\(", re.IGNORECASE)
_TEXT, _QUOTED_SHEET = '"[^"]*"', "'(?:[^']|'')+'"
_SPILL = re.compile(  # text and other quoted names match too, so that nothing inside them does
    rf"(?<![\w.$\]!])(?P<prefix>(?P<sheet>{_QUOTED_SHEET}|[\w.]+)!)?"
    rf"\$?(?P<column>[A-Z]{{1,3}})\$?(?P<row>\d+)#|{_TEXT}|{_QUOTED_SHEET}"
)
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
# How a file holds the formulas of validations and conditional formats, and L5# within them.
_RULE = re.compile(r"(?<=<formula>)[^<]+|(?<=<formula[12]>)[^<]+|(?<=<xm:f>)[^<]+")
_STORED_SPILL = re.compile(rf"_xlfn\.ANCHORARRAY\(((?:{_QUOTED_SHEET}|[^()'])+)\)")
_BY_HAND = re.compile(rb' (calcMode="manual"|calcOnSave="0")(?=[^<>]*>)')


def _places(grid: Sent, wanted: Callable[[Any], object]) -> list[list[int]]:
    """The row and column of each wanted cell, counted from 1."""
    return [
        [r, c]
        for r, row in enumerate(grid, start=1)
        for c, content in enumerate(row, start=1)
        if wanted(content)
    ]


def calls_addin(content: object) -> bool:
    text = str(content)
    return text[:1] == "=" and bool(_CALL.search(re.sub(_TEXT, "", text)))


@command
def addin_calls(sent: Sent) -> list[list[int]]:
    return _places(sent, calls_addin)


def _without_spills(formula: str, sheet: str | None, frozen: str | None) -> str:
    """With the cells' address in place of each L5# that was frozen."""

    def fixed(found: re.Match[str]) -> str:
        if not found["row"]:
            return found[0]
        title = re.sub("^'|'$", "", found["sheet"]).replace("''", "'") if found["sheet"] else sheet
        corner = re.escape(f"${found['column']}${found['row']}")
        block = re.search(rf"(?m)^{re.escape(title or '')}!({corner}(:.*)?)$", frozen or "")
        return (found["prefix"] or "") + block[1] if block else found[0]

    return _SPILL.sub(fixed, formula) if formula[:1] == "=" and "#" in formula else formula


@command
def spill_readers(sent: Sent, sheet: str, frozen: str) -> list[list[int]]:
    return _places(sent, lambda cell: _without_spills(str(cell), sheet, frozen) != str(cell))


without_spills = command(_without_spills)


def _is_error(value: object) -> bool:
    """xlwings names the classic errors, and leaves the newer ones as integers."""
    return type(value) is int or (isinstance(value, str) and bool(_ERROR.fullmatch(value)))


@command
def new_errors(sent_before: Sent, sent_after: Sent) -> list[list[int]]:
    pairs = [list(zip(*rows, strict=True)) for rows in zip(sent_before, sent_after, strict=True)]
    return _places(pairs, lambda pair: _is_error(pair[1]) and not _is_error(pair[0]))


@command
def would_replace(path: str, source: str) -> bool:
    return saving.Output(Path(path), [source], force=True).path.exists()


@command
def place(finished: str, path: str, frozen: str | None) -> None:
    if not Path(finished).is_file():
        raise InputError("Excel did not save the copy. Use File > Save a Copy instead.")
    content = _for_a_reader(Path(finished).read_bytes(), frozen)
    _refuse_typed_over(content)
    if elsewhere := saving.Output(Path(path), force=True).save(content).warning:
        raise InputError(elsewhere)


def _refuse_typed_over(content: bytes) -> None:
    """No estimate puts a formula back, so its cell would go on showing what was typed."""
    if names := read_names(content, [FORMAT_NAME]):  # none can be read if it is encrypted
        for first in Panels(content, format_of(names)).typed_over():
            raise InputError(
                f"A result has been overtyped. {first} Undo that, or copy your inputs into a new "
                "workbook."
            )


def _for_a_reader(content: bytes, frozen: str | None) -> bytes:
    """With live checks, even if the author calculates by hand, and with rules that still work.

    VBA could change the rules too, but only in Excel's own language and from the active cell.
    """
    if not content.startswith(b"PK"):  # encrypted, by a sensitivity label or a password
        return content
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        titles = {part: title for title, part in sheet_parts(old)}
        for entry in old.infolist():
            part = old.read(entry)
            if entry.filename == "xl/workbook.xml":
                part = _BY_HAND.sub(b"", part)
            elif frozen and (title := titles.get(Path(entry.filename).name)):
                part = _rules_without_spills(part.decode(), title, frozen).encode()
            new.writestr(entry, part)
    return changed.getvalue()


def _rules_without_spills(sheet_xml: str, title: str, frozen: str | None) -> str:
    def cells(spill: re.Match[str]) -> str:
        typed = f"={spill[1]}#"
        fixed = _without_spills(typed, title, frozen)
        return spill[0] if fixed == typed else fixed[1:]

    def rule(found: re.Match[str]) -> str:
        return html.escape(_STORED_SPILL.sub(cells, html.unescape(found[0])), quote=False)

    return _RULE.sub(rule, sheet_xml)
