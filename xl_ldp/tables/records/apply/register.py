"""Defaults that are listed apart from the ratings, on another sheet or in a second file."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.files.loading import load_sheets, reading_file
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.records import findings
from xl_ldp.tables.records.apply.dates import Calendar
from xl_ldp.tables.records.apply.obligors import Obligors
from xl_ldp.tables.records.apply.scope import with_blanks
from xl_ldp.tables.records.columns import Column, Rows
from xl_ldp.tables.records.counting.timeline import Periods
from xl_ldp.tables.records.shapes.found import Found
from xl_ldp.tables.records.shapes.heading_row import find_table
from xl_ldp.tables.records.shapes.sources import sheets_source
from xl_ldp.tables.records.shapes.trimming import only_records
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.words import days as months
from xl_ldp.tables.words.record_headings import Meaning

_ROLES = ("obligor", "default_date", "cure_date")


@dataclass(frozen=True)
class Register:
    rows: Rows
    columns: dict[str, list[Column]]  # by role
    sha256: str  # of a second file

    @property
    def dates(self) -> list[Column]:
        return [*self.columns["default_date"], *self.columns["cure_date"]]

    def periods(self, obligors: Obligors, calendar: Calendar, account: Account) -> Periods:
        if len(self.columns["obligor"]) != obligors.width:
            raise InputError(
                f"{calendar.plan.where('register.obligor')} names "
                f"{len(self.columns['obligor'])} of the register's columns, but the records "
                f"identify an obligor by {obligors.width}. Name as many, in the same order."
            )
        obligor = obligors.numbers_of(self.columns["obligor"], self.rows)
        start, *cures = (calendar.read_optional(column, self.rows) for column in self.dates)
        cure = np.full_like(start, months.NEVER)
        for column, days in zip(self.columns["cure_date"], cures, strict=True):
            too_early = (days > 0) & (days < start)
            self.rows.refuse(column, too_early, "which is before its default", "Correct the date.")
            cure = np.where(days > 0, months.MONTH_OF[days], cure)
        dated = start > 0
        if not dated.all():
            account.findings.append(findings.UNDATED_IN_REGISTER(rows=int((~dated).sum())))
        return Periods(obligor[dated], months.MONTH_OF[start[dated]], cure[dated])


def load_register(
    plan: Plan, sheets: Sequence[Sheet], folder: Path, account: Account
) -> Register | None:
    """`sheets` and `folder` are those of the data."""
    if not any(plan.register.values()):
        return None
    sha256, file_name = "", "".join(plan.register.get("file", ()))
    if file_name:
        with reading_file(_path(file_name, folder, plan)) as data:
            sheets, notes = load_sheets(data, named=plan.register.get("sheet", ()))
        sha256 = hashlib.sha256(data).hexdigest()
        account.notes += [f"{Path(file_name).name}: {note}" for note in notes]
    found = _table(sheets, plan)
    positions = {role: found.positions(plan.register.get(role)) for role in _ROLES}
    found.meanings = {c: Meaning(role) for role, columns in positions.items() for c in columns}
    source = sheets_source(found, [found], Path(file_name).name)
    rows = only_records(with_blanks(source.load(found.meanings), plan.missing), found)
    if unused := [found.headings[column] for column in found.spare]:
        account.notes.append(f"Passed over the register's columns {listed(unused)}.")
    columns = {role: [rows.columns[c] for c in columns] for role, columns in positions.items()}
    return Register(rows, columns, sha256)


def _path(name: str, folder: Path, plan: Plan) -> Path:
    """A workbook may come from anyone, so its plan must not reach other folders."""
    if plan.confined and (PureWindowsPath(name).name != name or name == ".."):
        raise InputError(
            f"{plan.where('register.file')} is {name!r:.80}, but a plan from a workbook may name "
            "only a file in the data's own folder. Put the register there, and give just its name."
        )
    if "\0" in name or not (folder / name).is_file():
        raise InputError(
            f"There is no file {name!r:.80} beside the data, which {plan.where('register.file')} "
            "names. Put the register there, or correct that entry."
        )
    return folder / name


def _table(sheets: Sequence[Sheet], plan: Plan) -> Found:
    if names := plan.register.get("sheet"):
        there = [sheet.name for sheet in sheets if sheet.name]
        sheets = [sheet for sheet in sheets if lists(names, sheet.name)]
        if not sheets:
            raise InputError(
                f"There is no sheet {names[0]!r}, which {plan.where('register.sheet')} names. "
                f"The file has {listed(there, 40) or 'no sheets'}. Correct that entry."
            )
    wanted = {role: plan.register.get(role, ()) for role in _ROLES}
    tables = [table for sheet in sheets if (table := find_table(sheet, Plan(columns=wanted)))]

    def lacking(table: Found | None) -> list[tuple[str, str]]:
        named = [(role, text) for role, texts in wanted.items() for text in texts]
        return [(role, text) for role, text in named if not table or table.position(text) is None]

    found = min(tables, key=lambda table: len(lacking(table)), default=None)
    if found is None or lacking(found):
        role, text = lacking(found)[0]
        there = [found.headings[column] for column in found.own_columns] if found else []
        raise InputError(
            f"The register has no column {text!r}, which {plan.where(f'register.{role}')} names. "
            f"It has {listed(there, 40) or 'no headings'}. Correct that entry."
        )
    return found
