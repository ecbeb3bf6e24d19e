"""What a workbook's input cells hold, and the histories and settings that they stand for."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from xl_ldp.study.acceptances import Acceptance, distinct
from xl_ldp.study.codes import checked
from xl_ldp.study.entries import Entry, Portfolio
from xl_ldp.study.grades.scale import listed_for
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.settings import Settings, choose_settings
from xl_ldp.tables.history import History, Reading
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook.blocks import Place, Row, Table, Value, stored
from xl_ldp.workbook.formats import (
    FIRST_FORMAT_WITH_A_SCALE,
    FORMAT_NAME,
    FORMAT_VERSION,
    INPUTS_OF_FORMAT,
    RECORD_NAME,
    TABLES_OF_FORMAT_2,
    format_of,
    require_names,
)
from xl_ldp.workbook.input_sheets import (
    acceptances,
    benchmark,
    book,
    histories,
    last_year,
    margins,
    portfolios,
    reconciliation,
    scale,
    settings,
    sign_offs,
)
from xl_ldp.workbook.input_sheets.lists import ListSheet
from xl_ldp.workbook.input_sheets.settings import LEVELS, NOTES, SETTINGS
from xl_ldp.workbook.input_sheets.sheet import Grid, Grids, InputSheet
from xl_ldp.workbook.input_sheets.sheet import filled as filled
from xl_ldp.workbook.input_sheets.sign_offs import SignOff
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading import contents, earlier, guesses
from xl_ldp.workbook.reading.account import ACCOUNT, Account
from xl_ldp.workbook.reading.guesses import FINDINGS
from xl_ldp.workbook.reading.sheet import SHEET as READING

_RECONCILIATION = InputSheet(
    reconciliation.NAME, reconciliation.ABOUT, reconciliation.TABLES, reconciliation.draw, True
)
# Those after Inputs and Settings. The digests and snapshots of saved reports follow this order.
SHEETS: tuple[InputSheet, ...] = (
    portfolios.SHEET,
    margins.SHEET,
    scale.SHEET,
    book.SHEET,
    benchmark.SHEET,
    READING,
    _RECONCILIATION,
    last_year.SHEET,
)
TABLES = (histories.TABLE, *(table for sheet in SHEETS for table in sheet.tables))
_OPTIONAL = {table for sheet in SHEETS if sheet.optional for table in sheet.tables}
_REQUIRED = (
    FORMAT_NAME,
    *(item.name for item in (*SETTINGS, *NOTES)),
    *(table.name for table in TABLES if table not in _OPTIONAL),
)
_AMONG_RESULTS = acceptances.TABLE.name, sign_offs.TABLE.name, RECORD_NAME
INPUT_NAMES = (*_REQUIRED, *(t.name for t in TABLES if t in _OPTIONAL), *_AMONG_RESULTS)


@dataclass(frozen=True)
class Inputs:
    grid: Grid = (tuple(histories.TABLE.headings),)
    fields: Mapping[str, Value] = field(default_factory=dict)  # by key; blank ones left out
    place: Place = histories.TABLE.place
    addresses: Mapping[str, str] = field(default_factory=dict)  # of the fields, for messages
    tables: Mapping[Table, Named] = field(default_factory=dict)  # those of the other sheets
    format_version: int = FORMAT_VERSION  # of the workbook that they came from
    accepted: tuple[Acceptance, ...] = ()
    sign_offs: tuple[SignOff, ...] = ()  # those of other inputs
    last_estimate: SignOff | None = None  # its time and digest
    reviewed_digest: str = ""  # theirs as they were opened, if they were still those estimated
    # The histories that were just read from a file, and the grid that was made of them
    imported: tuple[Sequence[History], Grid] = field(default=((), ()), compare=False, repr=False)

    @classmethod
    def from_histories(cls, given: Iterable[History], notes: Sequence[str] = ()) -> "Inputs":
        """`notes` are the account of how they were read."""
        return cls.from_reading(Reading(tuple(given), tuple(notes)))

    @classmethod
    def from_reading(cls, read: Reading) -> "Inputs":
        block = histories.TABLE.block(histories.rows(read.histories))
        inputs = cls([[*map(stored, line)] for line in block.lines])
        inputs = inputs.with_rows(scale.SHEET, scale.rows_of(read.histories))
        inputs = inputs.with_rows(book.SHEET, book.rows_of(read.histories))
        tables = reconciliation.grids(read.reconciliation) if read.reconciliation else {}
        account = contents.after_reading(read, inputs.counts, inputs.named)
        return inputs.with_grids({**tables, **account})

    @classmethod
    def from_names(cls, names: Mapping[str, Named]) -> "Inputs":
        version = format_of(names)
        wanted = INPUTS_OF_FORMAT.get(version, _REQUIRED)
        require_names(names, wanted)
        cells = {item.key: names[item.name] for item in (*SETTINGS, *NOTES) if item.name in wanted}
        counts = names[histories.TABLE.name]
        tables = {table: names[table.name] for table in TABLES[1:] if table.name in names}
        inputs = cls(
            counts.values(),
            {key: cell.value() for key, cell in cells.items() if cell.value() is not None},
            counts.place,
            {key: cell.sheet.place(0, 0) for key, cell in cells.items()},
            {table: Named(named.place, named.values()) for table, named in tables.items()},
            version,
            acceptances.read(names),
            sign_offs.read(names),
            sign_offs.last_estimate(names),
        )
        if version < earlier.FIRST_FORMAT_WITH_A_PLAN:
            migrated = earlier.migrated(inputs.counts, inputs.named, inputs.reconciled)
            inputs = replace(inputs, tables={**inputs.tables, **migrated})
        if version < FIRST_FORMAT_WITH_A_SCALE:
            inputs = inputs._with_a_scale()
        signed = inputs.last_estimate if "reviewer" in inputs.fields else None
        if signed and signed.digest == digest_of(names):
            inputs = replace(inputs, reviewed_digest=inputs.digest)
        return inputs

    def _with_a_scale(self) -> "Inputs":
        """The sheet Assigned PDs becomes Scale, where a blank portfolio means the master scale.
        It and the sheet Portfolios gain a column for the benchmark."""
        now, then = scale.SHEET.table, last_year.ENTRIES[scale.SHEET].table
        counts = {now: self.grid, then: self.named(last_year.COUNTS.table).values()}
        fresh = {
            table: scale.migrated(self.tables[table], histories.only_portfolio(grid))
            for table, grid in counts.items()
            if table in self.tables
        }
        for sheet in (portfolios.SHEET, last_year.ENTRIES[portfolios.SHEET]):
            if sheet.table in self.tables:
                fresh[sheet.table] = sheet.with_later_column(self.tables[sheet.table])
        return replace(self, tables={**self.tables, **fresh})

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
        keys = valid.chosen | {level.key for level in LEVELS if "gammas" in valid.chosen}
        return replace(self, fields={**self.fields, **{k: cells[k] for k in keys & cells.keys()}})

    def with_guesses_listed(self) -> "Inputs":
        """So that the user has a row in which to confirm each."""
        rows = [*guesses.unlisted_rows(self.reading.histories, self.named(FINDINGS.table))]
        return self.with_rows(FINDINGS, rows) if rows else self

    def with_entries(self, own_settings: object, ledger: object, pds: object) -> "Inputs":
        """With a Python caller's entries. Margins are added; the others beat the workbook's."""
        inputs, only = self, histories.only_portfolio(self.grid)
        for sheet, rows, given, same in (
            (portfolios.SHEET, portfolios.rows, own_settings, ["portfolio"]),
            (margins.SHEET, margins.rows, ledger, []),
            (scale.SHEET, partial(scale.rows, unnamed=only), pds, scale.KEY),
        ):
            if given is not None and not (isinstance(given, list | tuple) and not given):
                inputs = inputs.with_rows(sheet, rows(given), same)
        return inputs

    def with_scale(self, rows: Sequence[Row]) -> "Inputs":
        """A master scale replaces the workbook's as a whole, since its order counts."""
        if not (master := [*filter(scale.is_master, rows)]):
            return self.with_rows(scale.SHEET, rows, scale.KEY) if rows else self
        lines = scale.SHEET.lines(self.named(scale.SHEET.table))
        named = [line.values for line in lines if not scale.is_master(line.values)]
        inputs = self.with_grids({scale.SHEET.table: [scale.SHEET.table.headings]})
        return inputs.with_rows(scale.SHEET, [*master, *named]).with_rows(
            scale.SHEET, rows, scale.KEY
        )

    def with_book(self, rows: Sequence[Row]) -> "Inputs":
        """In place of what the sheet has of their portfolios. A blank name is the only one's."""
        names, table = {as_label(row["portfolio"]) for row in rows}, book.SHEET.table
        lines = [] if "" in names else book.SHEET.lines(self.named(table))
        others = [line.values for line in lines if line.text("portfolio") not in names]
        return self.with_grids({table: [table.headings]}).with_rows(book.SHEET, [*others, *rows])

    def with_benchmark(self, read: Reading) -> "Inputs":
        """In place of the workbook's."""
        empty = self.with_grids({benchmark.SHEET.table: [benchmark.SHEET.table.headings]})
        return empty.with_rows(benchmark.SHEET, benchmark.rows(read))

    @property
    def master_grades(self) -> list[str]:
        """Best first."""
        lines = scale.SHEET.lines(self.named(scale.SHEET.table))
        return [line.text("grade") for line in lines if scale.is_master(line.values)]

    def with_rows(
        self, sheet: ListSheet, rows: Iterable[Row], same: Iterable[str] = ()
    ) -> "Inputs":
        longer = sheet.with_rows(self.named(sheet.table), rows, same)
        return replace(self, tables={**self.tables, sheet.table: longer})

    def with_grids(self, grids: Grids) -> "Inputs":
        """In place of what these tables held."""
        fresh = {table: Named(table.place, grid) for table, grid in grids.items()}
        return replace(self, tables={**self.tables, **fresh})

    def named(self, table: Table) -> Named:
        """A table that the workbook lacks has just its header."""
        return self.tables.get(table, Named(table.place, [table.headings]))

    def grids_of(self, sheet: InputSheet) -> Grids:
        """Empty for an optional sheet that the workbook lacks."""
        return {table: self.grids[table] for table in sheet.tables if table in self.grids}

    @property
    def reconciled(self) -> Grids:
        """Empty unless the counts came from obligor records."""
        return self.grids_of(_RECONCILIATION)

    @property
    def fits_a_template(self) -> bool:
        """Whether the rows of an open template's tables can take all of them."""
        return not (self.fields or self.accepted or _OPTIONAL & self.tables.keys())

    def settings(self, monte_carlo: bool) -> Settings:
        return settings.read(self.fields, self.addresses, monte_carlo)

    @cached_property
    def reading(self) -> Reading:
        known, grid = self.imported
        unchanged = known if grid is self.grid else ()
        return contents.read(self.counts, self.named, self.reconciled, unchanged)

    @property
    def counts(self) -> Sheet:
        """The cells of the sheet Inputs."""
        return Named(self.place, self.grid).sheet

    @cached_property
    def account(self) -> Account:
        """How the data were read: the notes, the file's name and hashes, and the full plan."""
        return Account(self.named(ACCOUNT.table))

    @property
    def own_plan(self) -> Plan:
        """What the user has set or confirmed, under which to read this file or next year's."""
        return contents.own_plan(self.named)

    @property
    def survey(self) -> Survey:
        return Survey(self.own_plan, self.account.plan or Plan())

    @property
    def entries(self) -> list[Entry]:
        readers = {
            portfolios.SHEET: portfolios.read,
            margins.SHEET: margins.read,
            scale.SHEET: scale.read,
        }
        return [
            entry
            for sheet, read in readers.items()
            for entry in sheet.entries(self.named(sheet.table), read)
        ] + [*book.entries(self.named(book.SHEET.table))]

    def portfolios(self, chosen: Settings) -> tuple[Portfolio, ...]:
        return last_year.attached(self.studies(chosen), self.named, self.survey)

    def studies(self, chosen: Settings) -> tuple[Portfolio, ...]:
        """The portfolios without their last year."""
        accepted = [*map(checked, self.accepted)]
        read = self.reading.histories
        planned = self.own_plan.grades if any(history.ordered for history in read) else None
        listed = listed_for(read, planned or ())
        offered = benchmark.read(self.named(benchmark.SHEET.table))
        return portfolios_to_study(read, chosen, self.entries, accepted, listed, offered)

    @cached_property
    def earlier_histories(self) -> list[History]:
        """In a yearly review, last year's."""
        return last_year.histories(self.named)

    @property
    def earlier_reasons(self) -> tuple[Acceptance, ...]:
        """In a yearly review, last year's."""
        return last_year.reasons(self.named)

    @cached_property
    def grids(self) -> dict[Table, Grid]:
        """Every input table that the workbook has."""
        present = [table for table in TABLES[1:] if table in self.tables or table not in _OPTIONAL]
        return {histories.TABLE: self.grid, **{t: self.named(t).values() for t in present}}

    @property
    def digest(self) -> str:
        return _digest(self.grids, [self.fields.get(item.key) for item in SETTINGS], self.accepted)


def digest_of(names: Mapping[str, Named]) -> str:
    """Of a workbook's inputs as they are stored, before any migration."""
    grids = {table: names[table.name].values() for table in TABLES if table.name in names}
    chosen = [names[item.name].value() for item in SETTINGS if item.name in names]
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
        if table.name in TABLES_OF_FORMAT_2 or len(filled(grid)) > 1
    ]
    reasons = [[*acceptance.scope, acceptance.reason] for acceptance in accepted]
    content = [*tables, [*map(plain, chosen)], *reasons]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
