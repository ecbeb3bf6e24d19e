"""An extract of records while its plan is drafted: the rows, and what has been made of them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.apply.records.counting import Counted
from xl_ldp.tables.apply.records.ordered import Ordered, put_in_order
from xl_ldp.tables.apply.records.register import Register, load_register
from xl_ldp.tables.apply.records.rows import Rows
from xl_ldp.tables.apply.rows import out_of_scope, with_blanks
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.detect.exposures import may_hold_exposures
from xl_ldp.tables.detect.leftovers import doubt_hidden
from xl_ldp.tables.detect.records.candidates import Found, holds_dates
from xl_ldp.tables.detect.records.telling import ROLES_OF_COUNTS
from xl_ldp.tables.files.source import Progress, Source
from xl_ldp.tables.fitting import fit_headings
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.listings import one_under_another, only_records
from xl_ldp.tables.shapes.wide import turned
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.survey import Survey
from xl_ldp.tables.table import Column, Ints, Table
from xl_ldp.tables.words.record_headings import NAMES, weighs_rows
from xl_ldp.tables.words.values import text_of

DENSE_VALUES, DENSE_SHARE = 100, 0.25  # of the first rows; with more, a column is keys or amounts


class Extract(Draft):
    """The `others` are the sheets without these records that the plan leaves in."""

    counted: Counted  # once the plan is full

    def __init__(
        self, given: Plan, found: Found, source: Source, others: Sequence[Sheet], path: Path
    ) -> None:
        super().__init__(given)
        self.found, self.source, self.other_sheets, self.path = found, source, others, path
        self.head = found.table
        self.headings = [column.heading for column in self.head.stored]
        self.columns = self.head.columns if len(source.sheets) > 1 else self.head.stored
        self.register: Register | None = None
        self.flag: str | None = None  # a column that may be a status or an outcome
        self.uncoded: tuple[Ints, Any] | None = None  # each row's number, and its exposure as bytes

    def load(self, progress: Progress) -> None:
        self.load_register()
        self._fit_plan()
        found, names = self.found, [listing.sheet.name for listing in self.found.listings]
        wanted = [*found.listings[0].headings] if found.is_wide else self._needed()
        amounts = [column for column in self.head.stored if may_hold_exposures(column, self.plan)]
        if len(amounts) == 1 and amounts[0].heading not in wanted and not found.is_wide:
            wanted, self.source.uncoded = [*wanted, amounts[0].heading], amounts[0].position
        tables = [listing.load(self.source, wanted, progress) for listing in found.listings]
        for table in tables:
            doubt_hidden(self, table.sheet, table.rows, names)
        table = one_under_another([*map(self._tidy, tables)])
        if not len(table.rows):
            raise InputError("There are no records under the headings.")
        loaded = {column.heading: column for column in table.columns}
        self.columns = [loaded.get(column.heading, column) for column in self.columns]
        self._keep(table)

    def _keep(self, table: Table) -> None:
        outside = out_of_scope(table, self.plan)
        if outside.all():
            entries = [key for key in self.plan.entries() if key.startswith(("keep.", "drop."))]
            raise InputError(
                f"No row is left by {' and '.join(map(self.plan.where, entries))}. Check the "
                "spelling of those values."
            )
        self.dropped = table.take(np.flatnonzero(outside))
        kept = table.without(outside, "dropped by the plan")
        self._rows = Rows(kept, self.plan, self, self.found.is_wide)

    def _tidy(self, table: Table) -> Table:
        for column in (c for c in table.columns if isinstance(c.values, np.ndarray)):
            self.uncoded = table.rows, column.values
            table = replace(table, columns=[c for c in table.columns if c is not column])
        table = with_blanks(turned(table) if self.found.is_wide else table, self.plan.missing)
        roles = {x: m.role for x, m in self.found.meanings.items() if m.role != "exposure"}
        return only_records(table, roles)

    def load_register(self) -> None:
        self.register = load_register(self.plan, self.source, self.path.parent, self)
        if not self.plan.register.get("file"):
            name = self.plan.register.get("sheet")
            self.other_sheets = [s for s in self.other_sheets if not lists(name, s.name)]

    def _fit_plan(self) -> None:
        self.names += self.register.headings if self.register else ()
        plan = fit_headings(self.given, self.head.headings, self.names, self)
        for role in (role for role in ROLES_OF_COUNTS if plan.columns.get(role)):
            raise InputError(
                f"{plan.where(f'columns.{role}')} is for counts, but these are obligor records. "
                "Leave it out."
            )
        if plan.records == "none":  # last year's data were counts
            plan = replace(plan, records=None)
        self.given, self.plan = plan, replace(plan, month=plan.month or 12)

    def _needed(self) -> list[str]:
        """All but the columns whose first rows show keys or amounts, which are slow to load."""
        found, plan = self.found, self.plan
        ranks = [found[c].rank for c in found.of("obligor") if "obligor" not in plan.columns]
        has_a_key, may_be_outdone = 0 in ranks, min(ranks, default=0) >= NAMES

        def is_needed(column: Column) -> bool:
            if may_be_outdone or lists([*plan.keep, *plan.drop], column.heading):
                return True
            role, rank, _, _ = found[column]
            is_a_mere_name = (role, rank) == ("obligor", NAMES) and has_a_key
            if role not in ("", "exposure") and not is_a_mere_name:
                return role != "ignored"
            dense = len(column.values) > max(DENSE_VALUES, DENSE_SHARE * len(column.codes))
            may_weigh = weighs_rows(column.heading) or column.mostly(_is_like_a_weight, 0.99)
            return not dense or may_weigh or holds_dates(column)

        return [column.heading for column in self.head.stored if is_needed(column)]

    def blank_out(self, texts: tuple[str, ...]) -> None:
        self._rows = replace(self._rows, table=with_blanks(self.table, texts))
        self.dropped = with_blanks(self.dropped, texts)

    def survey(self) -> Survey:
        sha256 = self.register.sha256 if self.register else ""
        return replace(super().survey(), register_sha256=sha256)

    @property
    def table(self) -> Table:
        """The rows that the plan keeps."""
        return self._rows.table

    @property
    def rows(self) -> Rows:
        return replace(self._rows, plan=self.plan)

    @property
    def candidates(self) -> Found:
        return replace(self.found, table=self.table)

    @cached_property
    def ordered(self) -> Ordered:
        """A rule that changes who is who, or what a rating means, deletes it."""
        return put_in_order(self.rows)

    @property
    def shows_defaults_apart(self) -> bool:
        """Whether anything but a rating would show a default."""
        columns = (self.plan.columns.get(role) for role in ("status", "outcome", "default_date"))
        return bool(self.flag or any(columns) or self.register)


def _is_like_a_weight(value: object) -> bool:
    return re.fullmatch(r"1|[1-9]\d{0,2}[.,]\d+|[2-9]\d?", text_of(value)) is not None
