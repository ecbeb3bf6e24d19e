"""Defaults that are listed apart from the ratings, on another sheet or in a second file."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Account, listed
from xl_ldp.tables.apply.records.obligors import identify, numbers_among
from xl_ldp.tables.apply.records.rows import Rows
from xl_ldp.tables.apply.rows import refuse, with_blanks
from xl_ldp.tables.cohorts.timeline import Periods
from xl_ldp.tables.files import limits
from xl_ldp.tables.files.loading import load, opened
from xl_ldp.tables.files.source import Source
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.listings import Listing, find_listing, only_records
from xl_ldp.tables.table import Column, Table
from xl_ldp.tables.words import days

_ROLES = ("obligor", "default_date", "cure_date")


@dataclass(frozen=True)
class Register:
    table: Table
    headings: Sequence[str]  # also those that were not loaded
    sha256: str = ""  # of a second file

    def periods(self, obligors: Column, rows: Rows) -> Periods:
        plan, table = rows.plan, self.table
        parts = table.named(plan.register["obligor"])
        if len(parts) != len(plan.columns["obligor"]):
            raise InputError(
                f"{plan.where('register.obligor')} names {len(parts)} of the register's columns, "
                f"but the records identify an obligor by {len(plan.columns['obligor'])}. Name as "
                "many, in the same order."
            )
        obligor = numbers_among(obligors, identify(parts, table, plan))
        start = rows.days(table.named(plan.register["default_date"])[0], table, optional=True)
        stop = np.full_like(start, days.NEVER)
        for column in table.named(plan.register.get("cure_date")):
            cure = rows.days(column, table, optional=True)
            too_early = (cure > 0) & (cure < start)
            refuse(table, column, too_early, "which is before its default", "Correct the date.")
            stop = np.where(cure > 0, days.MONTH_OF[cure], stop)
        if undated := int((start == days.NO_DAY).sum()):
            said = f"Rows of the register with no date were taken for no default: {undated:,}."
            rows.account.say(kinds.UNDATED_IN_REGISTER, said)
        return Periods(*(values[start > 0] for values in (obligor, days.MONTH_OF[start], stop)))


def load_register(plan: Plan, data: Source, folder: Path, account: Account) -> Register | None:
    if not any(plan.register.values()):
        return None
    if not (name := "".join(plan.register.get("file", ()))):
        return _register(data, plan, account)
    with opened(_path(name, folder, plan)) as file:
        limits.check_bytes(file.seek(0, io.SEEK_END))
        source = load(file, name, Plan(sheets=plan.register.get("sheet")))
        register = _register(source, plan, account)
    account.notes += [f"{Path(name).name}: {note}" for note in source.notes]
    locate = register.table.locate
    table = replace(register.table, locate=lambda *at: f"{locate(*at)} of {Path(name).name}")
    return Register(table, register.headings, source.sha256)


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


def _register(source: Source, plan: Plan, account: Account) -> Register:
    def absent(what: str, name: str, key: str, there: Sequence[str]) -> InputError:
        return InputError(
            f"There is no {what} {name!r}, which {plan.where(f'register.{key}')} names, but only "
            f"{listed(filter(None, there), 40) or 'none with a name'}. Correct that entry."
        )

    names = plan.register.get("sheet")
    chosen = [sheet for sheet in source.sheets if not names or lists(names, sheet.name)]
    if names and not chosen:
        raise absent("sheet", names[0], "sheet", [sheet.name for sheet in source.sheets])
    wanted = {role: plan.register.get(role, ()) for role in _ROLES}
    roles = {text: role for role, texts in wanted.items() for text in texts}
    listings = (find_listing(s, Plan(columns=wanted)) or Listing(s, 0, ()) for s in chosen)
    listing = max(listings, key=lambda listing: len(listing.head.named(roles)))
    for text in (text for text in roles if not lists(listing.headings, text)):
        raise absent("column of the register", text, roles[text], listing.headings)
    filled = (column.heading for column in listing.head.stored if column.sample)
    if unused := [text for text in filled if not lists(roles, text)]:
        account.notes.append(f"Passed over the register's columns {listed(unused)}.")
    table = with_blanks(listing.load(source, roles, lambda _: None), plan.missing)
    return Register(only_records(table, roles), listing.headings)
