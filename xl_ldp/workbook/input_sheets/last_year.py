"""The sheet Last year: all that a review needs of last year's report, kept with the inputs.

So the workbook verifies, and can be estimated again, without that report. Only a review has it.
"""

from calendar import month_name
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS, MAX_PERIODS, as_number, as_whole
from xl_ldp.study.acceptances import Acceptance
from xl_ldp.study.changes import EarlierReview, EntryChange
from xl_ldp.study.entries import Portfolio
from xl_ldp.study.review import years
from xl_ldp.study.review.last_report import LastReport, Owner
from xl_ldp.study.review.merging import Renaming, renaming_of_kept_years
from xl_ldp.study.units import BPS
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade, History, validate
from xl_ldp.tables.plan.plan import FORMS, Plan, lists
from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.survey import Survey
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import COUNT, FINE, YEAR, Block, Row, Table, Value
from xl_ldp.workbook.input_sheets import benchmark, book, margins, portfolios, scale, settings
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.lists import Line, ListSheet
from xl_ldp.workbook.input_sheets.sheet import Grids, InputSheet
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.styles import Page

Tables = Callable[[Table], Named]  # gives the cells of one of this sheet's tables

SIGNATURES = ("preparer", "reviewer")
NAME = "Last year"
ABOUT = "What this review keeps of last year's report, so that it stands alone. Leave it as it is."
FILE, SOFTWARE, REGISTER = "File", "Software", "Register of defaults (SHA-256)"
MONTH, SCOPE, FIRST_YEAR = "Month of the cohorts", "Rows that are counted", "First year"
REMAINING = "Obligors at the end: "  # and a portfolio's name
TEXTS = {note.key: note.label for note in settings.NOTES if note.key not in SIGNATURES}
_WIDTHS = [30.0, 20.0, 20.0, 20.0, 34.0, 34.0, *[13.0] * 8]  # its tables share the columns
_LAST_YEAR = 9999


def _table(name: str, **headings: str) -> ListSheet:
    formats = {"pd": FINE, "year": YEAR, "obligors": COUNT, "defaults": COUNT}
    fields = (Field(key, text, number_format=formats.get(key)) for key, text in headings.items())
    return ListSheet(f"ldp_last_{name}_table", NAME, ABOUT, *fields)


def _copy(name: str, sheet: ListSheet) -> ListSheet:
    return ListSheet(f"ldp_last_{name}_table", NAME, ABOUT, *sheet.fields)


_OWNER = {"portfolio": "Portfolio", "grade": "Grade"}
_FINDING = {"portfolio": "Portfolio", "code": "Code", "subject": "Subject"}
FACTS = _table("report", item="Item", value="Value")
REVIEWS = _table(
    "reviews",
    **_OWNER,
    pd="Final PD (bps)",
    date="Estimated at (UTC)",
    reviewer="Reviewed by",
    digest="Digest of the inputs",
)
PDS = _table("pds", **_OWNER, pd="Final PD (bps)")
SETTINGS = _table("settings", setting="Setting", value="As entered")
ENTRIES = {
    portfolios.SHEET: _copy("portfolios", portfolios.SHEET),
    margins.SHEET: _copy("margins", margins.SHEET),
    scale.SHEET: _copy("assigned", scale.SHEET),
}
BOOK = _copy("book", book.SHEET)  # only to compare with: it is never carried over
BENCHMARK = _copy("benchmark", benchmark.SHEET)
REASONS = _table("reasons", **_FINDING, reason="Reason")
DOUBTS = _table("doubts", **_FINDING, text="Finding")
COUNTS = _table("counts", **_OWNER, year="Year", obligors="Obligors", defaults="Defaults")
_TITLES = {
    FACTS: "The report",
    REVIEWS: "Every earlier review",
    PDS: "Final PDs",
    SETTINGS: "Settings",
    **{copy: f"The sheet {sheet.name}" for sheet, copy in ENTRIES.items()},
    BOOK: "The sheet Book",
    REASONS: "Accepted findings",
    DOUBTS: "Doubts about the counts",
    COUNTS: "Counts",
    BENCHMARK: "The sheet Benchmark data",
}


def count_rows(histories: Iterable[History]) -> Iterator[Row]:
    """A portfolio that could not be read has a row with its name alone."""
    for history in histories:
        if not history.years:
            yield {"portfolio": history.name}
            continue
        for grade in history.grades or [history.whole]:
            owner = {"portfolio": history.name, "grade": grade.name}
            for year, n, k in zip(history.years, grade.pool_sizes, grade.defaults, strict=True):
                yield {**owner, "year": year, "obligors": n, "defaults": k}


def histories(tables: Tables) -> list[History]:
    """As they stand: they were judged when they were first read."""
    counts: dict[str, dict[str, dict[int, tuple[int, int]]]] = {}
    for line in _lines(tables, COUNTS):
        name, grade = _owner(line)
        by_grade = counts.setdefault(name, {})
        if line.values["year"] is not None:
            pair = _whole(line, "obligors", MAX_OBLIGORS), _whole(line, "defaults", MAX_OBLIGORS)
            by_grade.setdefault(grade, {})[_whole(line, "year", _LAST_YEAR)] = pair
    doubts: dict[str, list[Finding]] = {}
    for line in _lines(tables, DOUBTS):
        doubt = Finding(
            line.text("code"), "review", line.text("text"), line.text("subject") or None
        )
        doubts.setdefault(line.text("portfolio"), []).append(doubt)
    return [_history(name, counts[name]).with_findings(doubts.get(name, ())) for name in counts]


def _history(name: str, by_grade: Mapping[str, years.Yearly]) -> History:
    span = years.span({year for counts in by_grade.values() for year in counts})
    if not 0 < len(span) <= MAX_PERIODS:
        return History(name, error=InputError(f"The sheet {NAME} has no usable counts of it."))
    grades = [years.with_counts(Grade(g, (), ()), span, by_grade[g]) for g in by_grade]
    pool_sizes = tuple(map(sum, zip(*(grade.pool_sizes for grade in grades), strict=True)))
    defaults = tuple(map(sum, zip(*(grade.defaults for grade in grades), strict=True)))
    named = tuple(grade for grade in grades if grade.name)
    return validate(History(name, span, pool_sizes, defaults, named))


def rules_of(survey: Survey) -> dict[str, str]:
    """Those of a reading on which it depends what a year's counts mean."""
    if not (applied := survey.plan):
        return {}
    filters = {
        key: {
            heading: sorted(values)
            for heading, values in sorted(getattr(survey.given, key).items())
            if lists(getattr(applied, key), heading)
        }
        for key in ("keep", "drop")
    }
    rules = {SCOPE: str(Plan.of(**filters)) or "all rows"}
    return rules | {MONTH: month_name[applied.month or 12]} if applied.records in FORMS else rules


def renaming(tables: Tables, plan: Plan) -> Renaming:
    """What this year's plan calls last year's grades."""
    if not plan.rename:
        return str
    return renaming_of_kept_years(plan, {line.text("grade") for line in _lines(tables, COUNTS)})


def carried_texts(tables: Tables, fields: Mapping[str, Value]) -> set[str]:
    """The keys of the texts that are still last year's."""
    last = facts(tables)
    return {
        key
        for key, label in TEXTS.items()
        if label in last and last[label].split() == as_label(fields.get(key)).split()
    }


def attached(
    studies: tuple[Portfolio, ...], tables: Tables, survey: Survey
) -> tuple[Portfolio, ...]:
    """Each with its part of last year's report, if this is a review."""
    if not (last := facts(tables)):
        return studies
    changed = tuple(
        EntryChange(label, last[label], rule)
        for label, rule in rules_of(survey).items()
        if last.get(label, rule).casefold() != rule.casefold()
    )
    # A review of format 3, which has no first year, compared grades under their old names.
    renamed = renaming(tables, survey.plan) if FIRST_YEAR in last else str
    return _last_report(tables).attached_to(studies, renamed, changed)


def _last_report(tables: Tables) -> LastReport:
    keys = {item.label: item.key for item in settings.SETTINGS}
    entered = [line for line in _lines(tables, SETTINGS) if line.text("setting") in keys]
    fields = {keys[line.text("setting")]: line.values["value"] for line in entered}
    addresses = {keys[line.text("setting")]: line.cells["value"] for line in entered}
    entries = [*book.entries(tables(BOOK.table))]
    for module in (portfolios, margins, scale):
        entries += module.SHEET.entries(tables(ENTRIES[module.SHEET].table), module.read)
    earlier: dict[Owner, list[EarlierReview]] = {}
    for line in _lines(tables, REVIEWS):
        review = EarlierReview(
            line.text("date"), line.text("digest"), _pd(line), line.text("reviewer")
        )
        earlier.setdefault(_owner(line), []).append(review)
    return LastReport(
        histories(tables),
        settings.read(fields, addresses),
        entries,
        {_owner(line): _pd(line) for line in _lines(tables, PDS)},
        earlier,
        benchmark.read(tables(BENCHMARK.table)),
    )


def reasons(tables: Tables) -> tuple[Acceptance, ...]:
    return tuple(
        Acceptance(
            line.text("code"), line.text("reason"), line.text("portfolio"), line.text("subject")
        )
        for line in _lines(tables, REASONS)
    )


def facts(tables: Tables) -> dict[str, str]:
    return {line.text("item"): line.text("value") for line in _lines(tables, FACTS)}


def _lines(tables: Tables, part: ListSheet) -> Iterator[Line]:
    return part.lines(tables(part.table))


def _owner(line: Line) -> Owner:
    return Owner(line.text("portfolio"), line.text("grade"))


def _whole(line: Line, key: str, most: int) -> int:
    return as_whole(line.values[key], line.cells[key], 0, most)


def _pd(line: Line) -> float:
    place = f"Last year's final PD ({line.cells['pd']})"
    pd = as_number(line.values["pd"], place) / BPS
    if not 0 <= pd <= 1:
        raise InputError(f"{place} is {line.text('pd')} bps, which is impossible. Restore it.")
    return pd


def _draw(page: Page, grids: Grids) -> None:
    for index, width in enumerate(_WIDTHS):
        page.sheet.set_column(index, index, width)
    row = 3
    for part, title in _TITLES.items():
        table = part.table
        block = Block.of(replace(table, header_row=row + 1), grids.get(table, [table.headings]))
        looks = [*map(styles.of_column, table.columns.values())]
        widths = _WIDTHS
        if part is FACTS:  # its texts run on to the right
            looks[1], widths = {"align": "left", "indent": 1}, []
        page.put(row, 0, title, styles.SECTION)
        page.fit_row(row + 1, zip(table.headings, _WIDTHS, strict=False))
        page.put_block(block, looks + [{}] * len(block.lines[0]), widths)
        row += len(block.lines) + 2


SHEET = InputSheet(NAME, ABOUT, tuple(part.table for part in _TITLES), _draw, optional=True)
