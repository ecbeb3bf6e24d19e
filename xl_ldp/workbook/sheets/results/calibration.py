"""The sheet Calibration: each step from the history to the final PD."""

from collections.abc import Iterator

from xl_ldp.study import wording
from xl_ldp.study.book import DEFAULTS_FOR_ACCURACY
from xl_ldp.study.capital import INDICATION, BookResult
from xl_ldp.study.results import Calibration, Category, Comparisons, PortfolioResult
from xl_ldp.study.units import in_bps, pair, percent
from xl_ldp.study.verdict.rules import REJECTION
from xl_ldp.study.wording import ENTRIES
from xl_ldp.workbook import styles
from xl_ldp.workbook.blocks import Approximate, Column, Content, Row, Table
from xl_ldp.workbook.sheets import plots
from xl_ldp.workbook.sheets.output import Blocks, beside, bps, sheet_of, weight
from xl_ldp.workbook.styles import COUNT, FIGURE, Page

TABLE = Table(
    "ldp_calibration_table",
    "Calibration",
    {
        "portfolio": Column("Portfolio", 22),
        "step": Column("Step", 36),
        "value": Column("Value", 17, FIGURE),
        "unit": Column("Unit", 8),
        "how": Column("How it arises", 66),
        "reason": Column("Your reason", 28),
    },
    header_row=plots.TABLE_ROW,
    about="Each step from the history to the final PD. Rows of evidence do not enter it.",
)
AVERAGE, BEST, FLOOR, FINAL = "Long-run average", "Best estimate", "Floor", "Final PD"
HEADLINE, SD, MARGIN_C = "Headline PD", "Standard deviation of the average", "Margin C"
WEIGHT = "Risk weight at the final PD"
OBLIGORS, EXPOSURE = "Obligors in today's book", "Exposure"
_LEVELS = {"assigned": "assigned PDs", "best": "best estimates", "final": "final PDs"}
_EVIDENCE = "Evidence: "


def _row(step: str, value: Content, how: str, unit: str = "bps") -> Row:
    return {"step": step, "value": value, "unit": unit, "how": how}


def _evidence(what: str, value: Content, how: str, unit: str = "bps") -> Row:
    return _row(_EVIDENCE + what, value, how, unit)


def rows(result: PortfolioResult) -> Iterator[Row]:
    chain, others = result.calibration, result.comparisons
    if chain and others:
        yield from _best_estimate(result, chain, others)
        yield from _margins(result, chain, others)
        yield from _final(result, chain)
        if result.book:
            yield from (row for row in _book(result, result.book) if row["value"] is not None)
        for label, text in wording.facts(result):
            yield {"step": f"Fact: {label}", "how": text}
        yield from _alternatives(result, chain, others)


def _entries(chain: Calibration, category: Category, base: str) -> Iterator[Row]:
    for entry in chain.entries:
        if entry.category == category:
            how = (
                f"Entered as {percent(entry.size)} of {base}." if entry.relative else "As entered."
            )
            yield {**_row(ENTRIES[category], bps(entry.amount), how), "reason": entry.reason}


def _best_estimate(
    result: PortfolioResult, chain: Calibration, others: Comparisons
) -> Iterator[Row]:
    counts, years = result.history.counts, result.history.years
    span = f"{counts.observed_periods} observed, {years[0]} to {years[-1]}"
    how = f"The mean of the yearly default rates: {span}."
    yield _row(AVERAGE, bps(chain.long_run_average), how)
    pooled = counts.defaults / counts.obligors
    yield _evidence("pooled rate", bps(pooled), "All defaults over all obligor-years.")
    yield _evidence("last five years", bps(others.recent_average), "The mean of their rates.")
    if (cycle := others.average_2008_2018) is not None:
        yield _evidence("2008 to 2018", bps(cycle), "The mean of those years' rates.")
    if found := result.benchmark:
        how = f"To {found.ratio:.3f} times the {in_bps(found.pd)} of the benchmark {found.name}."
        yield _row(result.correction_label, beside(chain.correction, found.estimate), how)
    elif chain.correction:
        how = "There is no default: half a one over the obligor-years, at most the headline PD."
        yield _row(result.correction_label, bps(chain.correction), how)
    yield from _entries(chain, "adjustment", "the long-run average")
    how = "The long-run average plus the steps since, at least 0."
    yield _row(BEST, bps(chain.best_estimate), how)


def _margins(result: PortfolioResult, chain: Calibration, others: Comparisons) -> Iterator[Row]:
    correlations = f"the {others.correlations} correlations, {pair(chain.rho, chain.theta)}"
    how = f"The {wording.estimator(result.settings)}, with {correlations}."
    yield _row(HEADLINE, bps(chain.headline), how)
    yield _row(SD, bps(chain.average_sd), "Under the model, if the PD equals the long-run average.")
    yield _row(MARGIN_C, beside(chain.margin_c, chain.headline), wording.margin_c(result))
    yield from _entries(chain, "A", "the best estimate plus margin C")
    yield from _entries(chain, "B", "the best estimate plus margin C")


def _final(result: PortfolioResult, chain: Calibration) -> Iterator[Row]:
    settings = result.settings
    source = (
        "As entered" if "floor" in settings.chosen else f"Of the class {settings.exposure_class}"
    )
    binds = "It binds." if chain.floor > chain.before_floor else "It does not bind."
    yield _row(FLOOR, bps(chain.floor), f"{source}. {binds}")
    how = "The best estimate plus margins A, B and C, at least the floor and at most 100%."
    yield _row(FINAL, bps(chain.final_pd), how)
    basis = f"Basel's formula, with LGD {percent(settings.lgd)} and {settings.maturity:g} years."
    if chain.grade_mean is not None:
        excess = chain.grade_mean - chain.final_pd
        how = "By obligor-years."
        if excess > 1e-9 * chain.final_pd:
            how += (
                f" Floors, assigned PDs and stragglers put it {in_bps(excess)} above the final PD."
            )
        yield _row("Mean of the grades' final PDs", bps(chain.grade_mean), how)
        order = f"{result.grade_order} {result.shape_in_words}"
        yield {"step": "Order of the grades", "how": order}
        basis += " The mean of the grades' by obligor-years, not weighted by exposure."
    for step, value in (
        ("Risk weight at the best estimate", chain.risk_weight_best_estimate),
        (WEIGHT, chain.risk_weight),
    ):
        how = "The formula does not hold below a PD of 0.1 bps." if value is None else basis
        yield _row(step, weight(value, 100), how, "%")


def capital(book: BookResult) -> dict[str, tuple[str, float, str]]:
    """The step, value and unit at each kind of PD: RWA, or else the mean risk weight."""
    weights = book.risk_weight_assigned, book.risk_weight_best_estimate, book.risk_weight_final
    what, factor, unit = "Today's risk weight", 100.0, "%"
    if book.exposure is not None:
        what, factor, unit = "RWA", book.exposure, "amount"
    return {
        key: (f"{what} at the {level}", factor * weight, unit)
        for (key, level), weight in zip(_LEVELS.items(), weights, strict=True)
        if weight is not None
    }


def _book(result: PortfolioResult, book: BookResult) -> Iterator[Row]:
    yield _row(OBLIGORS, book.obligors, f"As of {book.date}." if book.date else "", "count")
    yield _row(EXPOSURE, book.exposure, INDICATION, "amount")
    how = "Exposure times risk weight, grade by grade, with the floor."
    if book.exposure is None:
        how = "There are no exposures, so the mean by today's obligors, with the floor."
    yield from (_row(step, value, how, unit) for step, value, unit in capital(book).values())
    share, ratio = book.largest_share, result.accuracy_ratio
    how = f"Of today's obligors, in grade {book.largest_grade}."
    yield _evidence("largest grade's share", share and 100 * share, how, "%")
    how = "The stability index of today's mix of grades against that of all years. 0 is the same."
    yield _evidence("stability", book.stability and 100 * book.stability, how, "%")
    how = f"Of the grades over all years. It needs {DEFAULTS_FOR_ACCURACY} defaults."
    yield _evidence("accuracy ratio", ratio and 100 * ratio, how, "%")


def _alternatives(
    result: PortfolioResult, chain: Calibration, others: Comparisons
) -> Iterator[Row]:
    settings, headline = result.settings, result.headline
    assert headline
    how = "It can be negative, and is no margin of conservatism."
    yield _evidence("headline less pooled rate", beside(headline.margin, headline.pd), how)
    level = Approximate(100 * headline.confidence_level, 1e-4)
    how = "The confidence level at which the upper bound equals the headline."
    yield _evidence("level of the headline", level, how, "%")
    if others.expert_p_value is not None:
        how = (
            "The back-test of the expert's 95% quantile. Below 5%, the data contradict the expert."
        )
        p_value = Approximate(100 * others.expert_p_value, 1e-4)
        yield _evidence("p-value of the expert", p_value, how, "%")
    if settings.estimator in ("neutral", "conservative"):
        yield _evidence("final PD without the cap", bps(others.final_pd_without_cap), "With u = 1.")
    if others.estimated_pair and others.likelihood_ratio is not None:
        for which, pd, both in (
            ("given", others.final_pd_given, (settings.rho, settings.theta)),
            ("estimated", others.final_pd_estimated, others.estimated_pair),
        ):
            used = " These were used." if which == others.correlations else ""
            yield _evidence(f"final PD, {which} pair", bps(pd), f"With {pair(*both)}.{used}")
        how = f"The data reject the given correlations where it exceeds {REJECTION}."
        ratio = Approximate(others.likelihood_ratio, 1e-4)
        yield _evidence("likelihood-ratio statistic", ratio, how, "")


def _draw(page: Page, blocks: Blocks) -> None:
    page.put_table(blocks[TABLE])
    page.mark(TABLE, ["value"], '=OR({unit}="count",N({value})>=100000)', {"num_format": COUNT})
    aside = f'=LEFT({{step}},{len(_EVIDENCE)})="{_EVIDENCE}"'
    page.mark(TABLE, ["step", "value", "unit", "how"], aside, styles.NOTE | {"italic": True})
    page.mark(TABLE, ["step", "value"], f'=OR({{step}}="{BEST}",{{step}}="{FINAL}")', styles.BOLD)


SHEET = sheet_of(TABLE, rows, _draw)
