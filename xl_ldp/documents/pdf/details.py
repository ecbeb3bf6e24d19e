"""What stands behind a portfolio's answer: grades, back-tests, years and the paper's estimates."""

from collections.abc import Sequence
from itertools import zip_longest

from xl_ldp.documents.pdf import charts
from xl_ldp.documents.pdf.story import NOTHING, Cell, Column, Story, bps, chance, share
from xl_ldp.documents.pdf.text import STRONG, VERDICT_COLOURS, coloured
from xl_ldp.study.backtests import Backtest
from xl_ldp.study.results import Estimate, GradeResult, PortfolioResult
from xl_ldp.study.units import counted, scale, unit

_FEW_YEARS = 6  # more of them are set in two halves
_PAIRS = {"given": "Given correlations", "estimated": "Estimated correlations"}
_GRADE_COLUMNS = {
    "number": Column("No.", 5.5),
    "name": Column("Grade", 13, False),
    "final": Column("Final PD (bps)", 11),
    "marks": Column("", 4, False),
    "best": Column("Best estimate (bps)", 11),
    "a": Column("Margin A (bps)", 10),
    "b": Column("Margin B (bps)", 10),
    "c": Column("Margin C (bps)", 11),
    "assigned": Column("Assigned PD (bps)", 11.5),
    "to_file": Column("Grade to file", 9),
    "obligors": Column("Obligor-\nyears", 11),
    "defaults": Column("Defaults", 10.5),
    "observed": Column("Observed rate (bps)", 12),
    "weight": Column("Risk\nweight", 9),
}


def put_grades(story: Story, result: PortfolioResult) -> None:
    if not result.grades:
        return
    story.section("PDs by grade")
    story.note(
        "The grades' PDs take their level from the portfolio. "
        f"{result.shape_in_words} {result.grade_order}"
    )
    chart = charts.GradesChart(result.grades)
    rows = [_grade_row(number, grade) for number, grade in enumerate(result.grades, start=1)]
    optional = "marks", "assigned", "a", "b"
    unused = {key for key in optional if all(row[key] in ("", NOTHING, bps(0)) for row in rows)}
    if chart.names_fit:
        unused.add("number")
    if not result.has_fixed_scale:
        unused.add("to_file")
    keys = [key for key in _GRADE_COLUMNS if key not in unused]
    columns = [_GRADE_COLUMNS[key] for key in keys]
    lines = ([row[key] for key in keys] for row in rows)
    story.table(columns, lines, bold_column=keys.index("final"))
    least = " or the assigned PD" if result.settings.grade_shape == "assigned" else ""
    notes = {
        "†": f"† Raised to the floor{least}.",
        "‡": "‡ No obligors: the PD comes from the curve alone.",
    }
    shown = [note for mark, note in notes.items() if any(mark in row["marks"] for row in rows)]
    if result.has_fixed_scale:
        shown.append(
            "The grade to file is the best whose assigned PD covers the PD before the floor."
        )
    if shown:
        story.note(" ".join(shown))
    story.add(chart)


def _grade_row(number: int, grade: GradeResult) -> dict[str, str]:
    return {
        "number": str(number),
        "name": grade.name,
        "final": bps(grade.final_pd),
        "marks": ("†" if grade.final_pd > grade.before_floor else "")
        + ("‡" if grade.is_from_the_curve_alone else ""),
        "a": bps(grade.margin_a),
        "b": bps(grade.margin_b),
        "c": bps(grade.margin_c),
        "to_file": grade.scale_grade or "none",
        "best": bps(grade.best_estimate),
        "observed": bps(grade.observed_rate),
        "assigned": bps(grade.assigned_pd),
        "obligors": f"{grade.obligor_years:,}",
        "defaults": f"{grade.defaults:,}",
        "weight": share(grade.risk_weight),
    }


def put_assigned(story: Story, result: PortfolioResult) -> None:
    if result.backtests:
        story.section("Back-tests of the assigned PDs")
        put_backtests(story, result.backtests, "Assigned PD (bps)", "all years")


def put_backtests(story: Story, tests: Sequence[Backtest], heading: str, years: str) -> None:
    story.note(
        f"The p-value is the chance of at least as many defaults in {years}, if the PD were right. "
        "A small one says that it is too low."
    )
    columns = (
        Column("Grade", 20, False),
        Column(heading, 12),
        Column("Obligor-\nyears", 11),
        Column("Expected defaults", 11),
        Column("Defaults", 10),
        Column("p-value", 10),
        Column("Rejected below", 10),
        Column("Result", 16),
    )
    story.table(columns, (_backtest(story, test) for test in tests))


def _backtest(story: Story, test: Backtest) -> list[Cell]:
    outcome: Cell = "not computed" if test.p_value is None else "not rejected"
    if test.rejected:
        outcome = story.cell(
            "rejected", coloured(STRONG, VERDICT_COLOURS["review"])._replace(align=1)
        )
    return [
        test.grade or "Whole portfolio",
        bps(test.assigned_pd),
        f"{test.obligor_years:,}",
        f"{test.obligor_years * test.assigned_pd:,.2f}",
        f"{test.defaults:,}",
        chance(test.p_value),
        chance(test.level),
        outcome,
    ]


def put_rates(story: Story, result: PortfolioResult) -> None:
    if result.calibration:
        story.section("Default rates by year, against the final PD")
        story.add(charts.YearsChart(result.history, result.calibration))


def put_counts(story: Story, result: PortfolioResult) -> None:
    history = result.history
    years = zip(history.years, history.pool_sizes, history.defaults, strict=True)
    rows = [
        [str(year), f"{n:,}", f"{k:,}", bps(k / n)] if n else [str(year), *[NOTHING] * 3]
        for year, n, k in years
    ]
    if not rows:
        return
    half = len(rows) if len(rows) <= _FEW_YEARS else (len(rows) + 1) // 2
    story.section("Yearly counts")
    columns = [
        Column("Year", 6, False),
        Column("Obligors", 12),
        Column("Defaults", 12),
        Column("Rate (bps)", 14),
    ]
    if half == len(rows):
        story.table(columns, rows)
        return
    halves = zip_longest(rows[:half], rows[half:], fillvalue=[""] * len(columns))
    second = [Column("Year", 16), *columns[1:]]
    story.table(columns + second, ([*one, *other] for one, other in halves))


def put_sensitivity(story: Story, result: PortfolioResult) -> None:
    chain, evidence = result.calibration, result.evidence
    if not (chain and evidence and evidence.sensitivity):
        return
    story.section("Sensitivity of the headline PD")
    story.note("Each row changes one thing. The headline enters the final PD through margin C.")
    headings = "rho", "theta", "Headline PD (bps)", "Change"
    columns = [Column("Case", 2, False), *(Column(heading, 1) for heading in headings)]
    rows = (
        [
            case.label,
            share(case.rho),
            share(case.theta),
            bps(case.pd),
            f"{case.pd / chain.headline - 1:+z.1%}" if number else "",
        ]
        for number, case in enumerate(evidence.sensitivity)
    )
    story.table(columns, rows)


def put_estimates(story: Story, result: PortfolioResult) -> None:
    """Those with the given and with the estimated correlations stand side by side."""
    if not result.estimates:
        return
    by_label: dict[str, dict[str, Estimate]] = {}
    for estimate in result.estimates:
        label = f"{estimate.label} ({unit(estimate.is_correlation)})"
        by_label.setdefault(label, {})[estimate.correlations] = estimate
    simulated = any(estimate.mc_mean is not None for estimate in result.estimates)
    story.section("Estimates after Tasche (2012)")
    story.note(_on_the_estimates(result, simulated))
    if simulated:
        each = Column("Exact", 10), Column("Monte Carlo", 12.5), Column("SD", 10)
        columns = [Column("Figure", 34, False), *each, *each]
        groups = [("", 1), *((heading, len(each)) for heading in _PAIRS.values())]
    else:
        columns = [Column("Figure", 2, False), *(Column(heading, 1) for heading in _PAIRS.values())]
        groups = []
    rows = (
        [label, *(cell for pair in _PAIRS for cell in _figures(estimates.get(pair), simulated))]
        for label, estimates in by_label.items()
    )
    story.table(columns, rows, groups=groups)


def _on_the_estimates(result: PortfolioResult, simulated: bool) -> str:
    words = "These are evidence: only the chosen estimator enters the final PD. "
    if simulated:
        runs = f"{counted(result.settings.runs, 'run')} of {result.settings.draws:,} draws"
        checks = [e.agrees for e in result.estimates if e.agrees is not None]
        words += (
            f"Monte Carlo is a separate check, with {runs}: {checks.count(True)} of its "
            f"{len(checks)} figures agree with the exact ones, within sampling error. SD is the "
            "standard deviation of the runs' mean."
        )
    else:
        words += "The report was made without Monte Carlo."
    if any(estimate.exact is None for estimate in result.estimates):
        words += " A dash stands for a figure that the data do not identify, or that is missing."
    for e in result.estimates:
        if e.note and e.exact is not None:
            words += f" {e.label}, with {e.correlations} correlations: {e.note.lower()}."
    return words


def _figures(estimate: Estimate | None, simulated: bool) -> list[str]:
    if estimate is None:
        return ["", "", ""] if simulated else [""]

    def shown(value: float | None, decimals: int) -> str:
        if value is None:
            return NOTHING
        return f"{scale(estimate.is_correlation) * value:,.{decimals}f}"

    if not simulated:
        return [shown(estimate.exact, 2)]
    return [shown(estimate.exact, 2), shown(estimate.mc_mean, 2), shown(estimate.mc_sd, 4)]
