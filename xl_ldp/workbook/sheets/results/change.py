"""The sheet Change: why each final PD has moved since last year's report.

It is one table, since the ribbon rewrites tables in place, and only the last on a sheet can grow.
"""

from collections.abc import Iterator

from xl_ldp.study.capital import CapitalChange
from xl_ldp.study.changes import STEP_LABELS, Change, Review
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.review import years
from xl_ldp.study.units import counted
from xl_ldp.study.wording import LAST_YEAR, NO_LAST_YEAR, THIS_YEAR
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import EXACT_TOLERANCE, Approximate, Column, Formula, Row, Table
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.output import Blocks, beside, bps, sheet_of
from xl_ldp.workbook.styles import COUNT, FIGURE, Page

TABLE = Table(
    "ldp_change_table",
    "Change",
    {
        "portfolio": Column("Portfolio", 25),
        "part": Column("Part", 16),
        "item": Column("Item", 25),
        "previous": Column("Before", 16, FIGURE),
        "current": Column("Result", 16, FIGURE),
        "change": Column("Change", 16, "+#,##0.00;-#,##0.00;0.00"),
        "unit": Column("Unit", 10),
        "note": Column("Note", 56),
    },
    header_row=plots.TABLE_ROW,
    about="From last year's final PD to this year's, step by step. Each changes one thing, and "
    "keeps those before it. The back-test holds last year's PDs against the new years alone.",
)
STEPS, BACKTEST, GRADES = "Final PD", "Back-test", "PD by grade"
COUNTS, ENTRIES, REVIEWS = "Restated count", "Changed entry", "Earlier review"
CAPITAL = "Capital"


def _rows(result: PortfolioResult) -> Iterator[Row]:
    review = result.review
    if review is None or result.calibration is None:
        return
    if review.change:
        final_pd, beside_it = result.calibration.final_pd, result.where_assigned_pds_stand
        steps = _steps(review, review.change, final_pd, beside_it)
    else:
        steps = iter([_pds(THIS_YEAR, None, result.calibration.final_pd, NO_LAST_YEAR)])
    for part, rows in (
        (STEPS, steps),
        (CAPITAL, _capital(review.capital) if review.capital else ()),
        (ENTRIES, _entries(review)),
        (BACKTEST, _backtests(review)),
        (GRADES, _grades(review)),
        (REVIEWS, _earlier(review)),
        (COUNTS, _counts(review)),
    ):
        yield from ({"part": part, **row} for row in rows)


def _pds(item: str, previous: float | None, current: float | None, note: str = "") -> Row:
    row = {"item": item, "previous": bps(previous), "current": bps(current), "unit": "bps"}
    if previous is None or current is None:
        return {**row, "note": note}
    return {**row, "change": beside(current - previous, current), "note": note}


def _steps(review: Review, change: Change, final_pd: float, beside_it: str) -> Iterator[Row]:
    restated = years.in_words({count.year for count in review.counts})
    notes = {
        "release": "Last year's counts and entries, estimated again with this release.",
        "restated": f"With today's counts of {restated}." if restated else "No count is restated.",
        "new_years": f"With {years.in_words(review.years)}." if review.years else "There is none.",
        "benchmark": "With today's benchmark and mapping." if change.benchmark else "No change.",
        "settings": "With the changed entries below." if review.entries else "None has changed.",
    }
    pd = change.previous_final_pd
    yield _pds(LAST_YEAR, None, pd, "As its report has it.")
    for key, label in STEP_LABELS.items():
        yield _pds(label, pd, pd + getattr(change, key), notes[key])
        pd += getattr(change, key)
    note = f"The steps add up to it. {beside_it}".strip()
    yield _pds(THIS_YEAR, change.previous_final_pd, final_pd, note)


def _capital(change: CapitalChange) -> Iterator[Row]:
    whole, unit, factor = ("RWA", "amount", 1) if change.is_rwa else ("Mean risk weight", "%", 100)
    first, last = factor * change.previous, factor * change.current
    between = first + factor * change.book
    basis = "" if change.is_rwa else " It is by obligors, since a year has no exposures."
    for item, before, after, note in (
        ("The book", first, between, "Today's book in place of last year's, at last year's PDs."),
        ("The PDs", between, last, "Then today's final PDs, floor, LGD and maturity."),
        (whole, first, last, f"The two steps add up to it.{basis}"),
    ):
        step = Approximate(after - before, EXACT_TOLERANCE * max(before, after))
        figures: Row = {"previous": before, "current": after, "change": step}
        yield {"item": item, **figures, "unit": unit, "note": note}


def _backtests(review: Review) -> Iterator[Row]:
    for test in review.backtests:
        owner = "the portfolio" if test.grade is None else f"grade {test.grade}"
        expected = test.assigned_pd * test.obligor_years
        if test.p_value is None:
            p_value, outcome = None, "Too extreme to be tested"
        else:
            p_value = Approximate(100 * test.p_value, 1e-3)
            outcome = f"{'Rejected' if test.rejected else 'Not rejected'} at {test.level:.2%}"
        seen = f"{counted(test.defaults, 'default')} in {test.obligor_years:,} obligor-years"
        note = f"{outcome}: {seen}, {expected:,.1f} expected."
        yield {"item": f"p-value of {owner}", "current": p_value, "unit": "%", "note": note}


def _grades(review: Review) -> Iterator[Row]:
    for name, previous, current in review.grades:
        note = "New." if previous is None else "Gone." if current is None else ""
        yield _pds(name, previous, current, note)


def _counts(review: Review) -> Iterator[Row]:
    for count in review.counts:
        item = f"{count.year}, grade {count.grade}" if count.grade else f"{count.year}, in all"
        for unit, previous, current in (
            ("obligors", count.previous_obligors, count.obligors),
            ("defaults", count.previous_defaults, count.defaults),
        ):
            if previous != current:
                figures = {"previous": previous, "current": current, "change": current - previous}
                yield {"item": item, **figures, "unit": unit}


def _entries(review: Review) -> Iterator[Row]:
    for label, previous, current in review.entries:
        yield {"item": label, "note": f"Was {previous}, and is {current}."}


def _earlier(review: Review) -> Iterator[Row]:
    for date, digest, final_pd, reviewer in reversed(review.earlier):
        signed = f"Reviewed by: {reviewer}" if reviewer else "No reviewer is named."
        yield _pds(f"{date} UTC", final_pd, None, f"{signed}\nDigest:\n{digest}")


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    is_count = f'=OR({{part}}="{COUNTS}",N({{current}})>=100000)'
    is_total = f'=AND({{part}}="{STEPS}",OR({{item}}="{LAST_YEAR}",{{item}}="{THIS_YEAR}"))'
    page.mark(TABLE, ["previous", "current"], is_count, {"num_format": COUNT})
    page.mark(TABLE, ["change"], is_count, {"num_format": "+#,##0;-#,##0;0"})
    page.mark(TABLE, ["item", "current"], is_total, styles.BOLD)
    page.mark(TABLE, ["note"], '=LEFT({note},8)="Rejected"', {"font_color": styles.RED})
    first, above = (TABLE.place.address(row, TABLE.position("part")) for row in (1, 0))
    page.mark(TABLE, ["part"], f"={first}<>{above}", styles.BOLD)
    choice = plots.Choice(page, blocks[TABLE], "ldp_charted_change", "Change in the final PD")
    plots.waterfall(choice, [*_bars(choice)])


def _bars(choice: plots.Choice) -> Iterator[plots.Bar]:
    """A portfolio's first rows. All are 0 for one that has no steps."""
    has_steps = choice.values("item")[0] == LAST_YEAR
    for row, label in enumerate((LAST_YEAR, *STEP_LABELS.values(), THIS_YEAR)):
        pick = f'IF({choice.pick("item")}="{LAST_YEAR}",N({choice.pick("current", str(row))}),0)'
        pd = choice.values("current")[row] or 0 if has_steps else 0
        yield plots.Bar(label, Formula(pick, pd), is_total=label in (LAST_YEAR, THIS_YEAR))


SHEET = sheet_of(TABLE, _rows, _draw, optional=True)
