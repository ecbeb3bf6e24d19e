"""The appendix: each portfolio's yearly counts, and the figures of the paper's appendices."""

import math
from collections import defaultdict

from xl_ldp.documents.pdf.story import Story
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.units import NOTHING, counted, scale, unit
from xl_ldp.tables.history import History


def put_appendix(story: Story, results: Results) -> None:
    story.chapter("Appendix: counts, and estimates after Tasche (2012)", room=350)
    words = (
        "The estimates are evidence, with the given and with the estimated correlations. A dash "
        "stands for a figure that the data do not identify, or that is missing. "
    )
    if (settings := results.settings).monte_carlo:
        words += (
            f"Monte Carlo is a separate check, with {counted(settings.runs, 'run')} of "
            f"{settings.draws:,} draws. SD is the standard deviation of the runs' mean."
        )
    else:
        words += "The report was made without Monte Carlo."
    story.note(words)
    for result in results.portfolios:
        if result.history.years:
            story.section(result.history.name)
            story.make_room(230)
            _put_counts(story, result.history)
            _put_estimates(story, result)


def _put_counts(story: Story, history: History) -> None:
    years = [*zip(history.years, history.pool_sizes, history.defaults, strict=True)]
    most = 12 if max(history.pool_sizes) < 100_000 else 7  # that fit across the page
    across = math.ceil(len(years) / math.ceil(len(years) / most))
    for start in range(0, len(years), across):
        part = years[start : start + across]
        obligors = {str(year): f"{n:,}" for year, n, _ in part}
        defaults = {str(year): f"{k:,}" for year, _, k in part}
        story.table(
            [{"Year": "Obligors", **obligors}, {"Year": "Defaults", **defaults}], {"Year": 0}
        )


def _put_estimates(story: Story, result: PortfolioResult) -> None:
    """Those with the given and with the estimated correlations stand side by side."""
    simulated = any(estimate.mc_mean is not None for estimate in result.estimates)
    kinds = (
        ((", exact", 2), (", Monte Carlo", 2), (", SD", 4))
        if simulated
        else ((" correlations", 2),)
    )
    headings = [f"{pair}{kind}" for pair in ("Given", "Estimated") for kind, _ in kinds]
    rows: dict[str, dict[str, str]] = defaultdict(lambda: dict.fromkeys(headings, ""))
    notes = []
    for e in result.estimates:
        row = rows[f"{e.label} ({unit(e.is_correlation)})"]
        for (kind, decimals), value in zip(kinds, (e.exact, e.mc_mean, e.mc_sd), strict=False):
            shown = NOTHING if value is None else f"{scale(e.is_correlation) * value:,.{decimals}f}"
            row[f"{e.correlations.capitalize()}{kind}"] = shown
        if e.note and e.exact is not None:
            notes.append(f"{e.label}, with {e.correlations} correlations: {e.note.lower()}.")
    story.table([{"Figure": label, **row} for label, row in rows.items()], {"Figure": 3})
    if checks := [e.agrees for e in result.estimates if e.agrees is not None]:
        notes.append(f"{sum(checks)} of {len(checks)} simulated figures agree with the exact ones.")
    story.note(" ".join(notes))
