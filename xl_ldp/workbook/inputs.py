"""All of a workbook's inputs: its data, settings, entries and reasons, and their digest."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import filterfalse

from xl_ldp.study.acceptances import Acceptance, distinct
from xl_ldp.study.codes import checked
from xl_ldp.study.entries import Entry, Portfolio
from xl_ldp.study.grades.scale import listed_for
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.settings import Settings, choose_settings
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.sheet import as_label
from xl_ldp.workbook import formats
from xl_ldp.workbook.blocks import Row, Value, filled
from xl_ldp.workbook.input_sheets import (
    acceptances,
    benchmark,
    entries,
    histories,
    last_year,
    reconciliation,
    settings,
)
from xl_ldp.workbook.input_sheets.entries import BOOK, OWNER, SCALE, is_master
from xl_ldp.workbook.input_sheets.settings import NAMES, SETTINGS, SignOff
from xl_ldp.workbook.input_sheets.tables import Grids, list_sheet
from xl_ldp.workbook.migrations import migrated
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import sheet as reading
from xl_ldp.workbook.reading.data import Data

SHEETS = (  # with tables. The digests and snapshots of saved reports follow this order.
    histories.SHEET,
    *map(list_sheet, entries.TABLES),
    list_sheet(benchmark.TABLE, optional=True),
    reading.SHEET,
    reconciliation.SHEET,
    last_year.SHEET,
)
TABLES = tuple(table for sheet in SHEETS for table in sheet.tables)
_OPTIONAL = [table for sheet in SHEETS if sheet.optional for table in sheet.tables]
_REQUIRED = (formats.FORMAT_NAME, *NAMES.values(), *(t.name for t in TABLES if t not in _OPTIONAL))
_AMONG_RESULTS = acceptances.TABLE.name, settings.SIGN_OFFS.name, formats.RECORD_NAME
INPUT_NAMES = (*_REQUIRED, *(table.name for table in _OPTIONAL), *_AMONG_RESULTS)


@dataclass(frozen=True)
class Inputs(Data):
    fields: Mapping[str, Value] = field(default_factory=dict)  # by key; blank ones left out
    addresses: Mapping[str, str] = field(default_factory=dict)  # of the fields, for messages
    format_version: int = formats.FORMAT_VERSION  # of the workbook that they came from
    accepted: tuple[Acceptance, ...] = ()
    sign_offs: tuple[SignOff, ...] = ()  # those of other inputs
    last_estimate: SignOff | None = None  # its time and digest
    reviewed_digest: str = ""  # theirs as they were opened, if they were still those estimated

    @classmethod
    def from_histories(cls, given: Iterable[History], notes: Sequence[str] = ()) -> "Inputs":
        """`notes` are the account of how they were read."""
        return cls.from_reading(Reading(tuple(given), tuple(notes)))

    @classmethod
    def from_names(cls, names: Mapping[str, Named]) -> "Inputs":
        version = formats.format_of(names)
        wanted = formats.INPUTS_OF_FORMAT.get(version, _REQUIRED)
        formats.require_names(names, wanted)
        cells = {key: names[name] for key, name in NAMES.items() if name in wanted}
        tables = {table: names[table.name] for table in TABLES if table.name in names}
        as_saved = cls(
            {table: Named(named.place, named.grid) for table, named in tables.items()},
            fields={key: cell.value() for key, cell in cells.items() if cell.value() is not None},
            addresses={key: cell.sheet.place(0, 0) for key, cell in cells.items()},
            format_version=version,
            accepted=acceptances.read(names),
            sign_offs=settings.sign_offs(names),
            last_estimate=settings.last_estimate(names),
        )
        inputs = migrated(as_saved, version)
        signed = inputs.last_estimate if "reviewer" in inputs.fields else None
        if signed and signed.digest == digest_of(names):
            inputs = replace(inputs, reviewed_digest=inputs.digest)
        return inputs

    def as_signed(self, with_results: bool = True) -> "Inputs":
        """The reviewer's text stays only beside results of the inputs that were reviewed."""
        reviewer = as_label(self.fields.get("reviewer"))
        if not (reviewer and self.last_estimate):
            return self
        if with_results and self.digest == self.reviewed_digest:
            return self
        fields = {key: value for key, value in self.fields.items() if key != "reviewer"}
        earlier_review = self.last_estimate._replace(reviewer=reviewer)
        return replace(self, fields=fields, sign_offs=(*self.sign_offs, earlier_review))

    def with_accepted(self, more: Iterable[Acceptance]) -> "Inputs":
        """Each replaces one of the workbook's for the same code, portfolio and subject."""
        given = distinct(more)
        scopes = {acceptance.scope for acceptance in given}
        kept = (acceptance for acceptance in self.accepted if acceptance.scope not in scopes)
        return replace(self, accepted=distinct([*given, *kept]))

    def with_settings(self, chosen: Mapping[str, object], places: Mapping[str, str]) -> "Inputs":
        """With these settings entered over the workbook's own. None leaves one as it is."""
        valid = choose_settings(chosen, places=places)
        cells = settings.setting_cells(valid)
        keys = valid.chosen | {key for key in settings.LEVELS if "gammas" in valid.chosen}
        return replace(self, fields={**self.fields, **{k: cells[k] for k in keys & cells.keys()}})

    def with_entries(self, own_settings: object, ledger: object, pds: object) -> "Inputs":
        """With a Python caller's entries. Margins are added; the others beat the workbook's."""
        inputs, only = self, histories.only_portfolio(self.named(histories.TABLE).sheet)
        for table, rows, given, same in (
            (entries.PORTFOLIOS, entries.portfolio_rows, own_settings, ["portfolio"]),
            (entries.MARGINS, entries.margin_rows, ledger, []),
            (SCALE, partial(entries.scale_rows, unnamed=only), pds, OWNER),
        ):
            if given is not None and not (isinstance(given, list | tuple) and not given):
                inputs = inputs.with_rows(table, rows(given), same)
        return inputs

    def with_scale(self, rows: Sequence[Row]) -> "Inputs":
        """A master scale replaces the workbook's as a whole, since its order counts."""
        inputs = self
        if master := [*filter(is_master, rows)]:
            inputs = self.with_only({SCALE: [*master, *filterfalse(is_master, self.rows(SCALE))]})
        return inputs.with_rows(SCALE, rows, OWNER) if rows else self

    def with_book(self, rows: Sequence[Row]) -> "Inputs":
        """In place of what the sheet has of their portfolios. A blank name is the only one's."""
        names = {as_label(row["portfolio"]) for row in rows}
        lines = [] if "" in names else self.lines(BOOK)
        others = [line.values for line in lines if line.text("portfolio") not in names]
        return self.with_only({BOOK: [*others, *rows]})

    def with_benchmark(self, read: Reading) -> "Inputs":
        """In place of the workbook's."""
        return self.with_only({benchmark.TABLE: benchmark.rows(read)})

    @property
    def master_grades(self) -> list[str]:
        """Best first."""
        return [line.text("grade") for line in self.lines(SCALE) if is_master(line.values)]

    @property
    def fits_a_template(self) -> bool:
        """Whether the rows of an open template's tables can take all of them."""
        return not (self.fields or self.accepted or self.tables.keys() & _OPTIONAL)

    def settings(self, monte_carlo: bool) -> Settings:
        return settings.read(self.fields, self.addresses, monte_carlo)

    @property
    def entries(self) -> list[Entry]:
        return entries.read(self)

    def portfolios(self, chosen: Settings) -> tuple[Portfolio, ...]:
        studies = self.studies(chosen)
        if not last_year.facts(self):
            return studies
        return last_year.attached(studies, self, self.earlier_histories, self.survey)

    def studies(self, chosen: Settings) -> tuple[Portfolio, ...]:
        """The portfolios without their last year."""
        accepted = [*map(checked, self.accepted)]
        read = self.reading.histories
        planned = self.own_plan.grades or ()
        listed = listed_for(read, planned if any(history.ordered for history in read) else ())
        return portfolios_to_study(
            read, chosen, self.entries, accepted, listed, benchmark.read(self)
        )

    @cached_property
    def earlier_histories(self) -> list[History]:
        """In a yearly review, last year's."""
        return last_year.histories(self)

    @cached_property
    def grids(self) -> Grids:
        """Every input table that the workbook has."""
        present = [table for table in TABLES[1:] if table in self.tables or table not in _OPTIONAL]
        return {histories.TABLE: self.grid, **{table: self.named(table).grid for table in present}}

    @cached_property
    def digest(self) -> str:
        return _digest(self.grids, [*map(self.fields.get, SETTINGS)], self.accepted)


def digest_of(names: Mapping[str, Named]) -> str:
    """Of a workbook's inputs as they are stored, before any migration."""
    grids = {table: names[table.name].grid for table in TABLES if table.name in names}
    chosen = [names[NAMES[key]].value() for key in SETTINGS if NAMES[key] in names]
    return _digest(grids, chosen, acceptances.read(names))


def _digest(grids: Grids, chosen: Sequence[Value], accepted: Sequence[Acceptance]) -> str:
    """Of the filled rows, the settings and the reasons, as JSON with every number a float.

    A table that came after format 2 counts only if it has rows. So the same inputs have the same
    digest in both formats.
    """

    def plain(value: Value) -> Value:
        return float(value) if isinstance(value, int) else value

    tables = [
        [[*map(plain, row)] for row in filled(grid)]
        for table, grid in grids.items()
        if table.name in formats.TABLES_OF_FORMAT_2 or len(filled(grid)) > 1
    ]
    reasons = [[*acceptance.scope, acceptance.reason] for acceptance in accepted]
    content = [*tables, [*map(plain, chosen)], *reasons]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
