"""The reasons on the sheet Findings. Its table is a result, and all but these are written anew.

The last column says what each reason is bound to. A line there starts with the seal of an
acceptance, which changes with its reason. After a colon follow the accepted figures of that row.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from xl_ldp.study.acceptances import Acceptance, Figures, Scope, distinct, figures_in
from xl_ldp.tables.sheet import as_label, tidy
from xl_ldp.workbook.blocks import Column, Table, storable
from xl_ldp.workbook.formats import format_of
from xl_ldp.workbook.input_sheets.tables import Line, Tables
from xl_ldp.workbook.input_sheets.values import as_records
from xl_ldp.workbook.names import Named

OWN_ROW = "acceptance"  # the status of a row that holds no finding
ACCEPTED = "accepted"
ACCEPTED_ELSEWHERE = "\nAccepted, with this reason: "
_KEYS = ("code", "reason", "portfolio", "subject")
TABLE = Table(
    "ldp_findings_table",
    "Findings",
    {
        "portfolio": Column("Portfolio", 20),
        "status": Column("Status", 12),
        "text": Column("Finding and remedy", 54),
        "reason": Column("Your reason for accepting it", 28),
        "code": Column("Code", 23),
        "subject": Column("Subject", 12),
        "earlier": Column("Last year's reason", 18),
        "bonds": Column("Accepted figures", 15),
    },
    about="To accept an open finding, type your reason beside it and estimate again. In a spare "
    "row, a code and a reason accept it for all portfolios.",
)
_OF_FORMAT_3 = replace(TABLE, columns=dict([*TABLE.columns.items()][:-1]))

_Bonds = dict[Scope, list[Figures]]


def read(names: Mapping[str, Named]) -> tuple[Acceptance, ...]:
    if TABLE.name not in names:
        return ()
    has_seals = format_of(names) > 3
    table = TABLE if has_seals else _OF_FORMAT_3
    lines = Tables({table: names[TABLE.name]}).lines(table)
    given = distinct(_typed(lines))
    if has_seals:
        sealed = _sealed(lines)
        return tuple(replace(each, bonds=sealed.get(seal(each))) for each in given)
    return tuple(_bound_to_stored_results(given, lines))


def _typed(lines: Iterable[Line]) -> Iterator[Acceptance]:
    for line in lines:
        texts = {key: line.text(key) for key in _KEYS}
        is_own_row = line.text("status") in ("", OWN_ROW) and not line.values.get("bonds")
        if texts["reason"] or (is_own_row and texts["code"]):
            yield _acceptance(texts, line.cells)


def seal(acceptance: Acceptance) -> str:
    content = json.dumps([*acceptance.scope, acceptance.reason])
    return "#" + hashlib.sha256(content.encode()).hexdigest()[:8]


def bond_lines(acceptance: Acceptance) -> Iterator[tuple[Scope, str]]:
    """Each with the scope of the row that takes it."""
    if acceptance.bonds is None:
        return
    mark = seal(acceptance)
    if acceptance.scope not in acceptance.bonds:
        yield acceptance.scope, mark
    for scope, accepted in sorted(acceptance.bonds.items()):
        yield from ((scope, f"{mark}: {'; '.join(each) or 'none'}") for each in sorted({*accepted}))


def _sealed(lines: Iterable[Line]) -> dict[str, _Bonds]:
    sealed: dict[str, _Bonds] = {}
    for line in lines:
        for entry in line.text("bonds").splitlines():
            mark, has_figures, figures = entry.partition(":")
            bonds = sealed.setdefault(mark.strip(), {})
            if has_figures:
                bonds.setdefault(_scope(line), []).append(figures_in(figures))
    return sealed


def _bound_to_stored_results(
    given: Iterable[Acceptance], lines: Sequence[Line]
) -> Iterator[Acceptance]:
    """Format 3 has no seals. A reason that was typed since its last estimate is not bound yet."""
    in_own_rows = {_scope(line) for line in lines if line.text("status") == OWN_ROW}
    beside: _Bonds = defaultdict(list)
    elsewhere: dict[tuple[str, str], _Bonds] = defaultdict(dict)  # by code and reason
    for line in (line for line in lines if line.text("status") == ACCEPTED):
        text, _, reason = line.text("text").partition(ACCEPTED_ELSEWHERE)
        bonds = elsewhere[line.text("code"), reason] if reason else beside
        bonds.setdefault(_scope(line), []).append(figures_in(text))
    for each in given:
        if each.scope in beside:
            yield replace(each, bonds={each.scope: beside[each.scope]})
        elif each.scope in in_own_rows:
            yield replace(each, bonds=elsewhere[each.code, each.reason])
        else:
            yield each


def _scope(line: Line) -> Scope:
    return line.text("code"), line.text("portfolio"), line.text("subject")


def from_python(given: object) -> Iterator[Acceptance]:
    """For the `accepted` of `run_study`."""
    if isinstance(given, list | tuple) and not given:
        return
    example = '{"code": "no_downturn", "reason": "..."}'
    listed = [given] if isinstance(given, Mapping) else given
    for place, entry in as_records(listed, "accepted", _KEYS, example):
        yield _acceptance(entry, {key: f"{place}[{key!r}]" for key in _KEYS})


def from_flags(flags: Iterable[str]) -> Iterator[Acceptance]:
    for flag in flags:
        code, _, reason = flag.partition("=")
        places = dict.fromkeys(_KEYS, "--accept CODE=REASON")
        yield _acceptance({"code": code, "reason": reason}, places)


def _acceptance(given: Mapping[str, object], places: Mapping[str, str]) -> Acceptance:
    """Each text is as a cell would give it back, since the digest covers it."""

    def text(key: str) -> str:
        in_a_cell = tidy(storable("\n".join(as_label(given.get(key)).splitlines())))
        return in_a_cell if isinstance(in_a_cell, str) else ""

    return Acceptance(text("code"), text("reason"), text("portfolio"), text("subject"), places)
