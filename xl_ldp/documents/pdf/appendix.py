"""The last pages: the counts and the paper's estimates, the data's source, method and record."""

import math
from collections import defaultdict

from xl_ldp.documents.pdf.lettering import code_of
from xl_ldp.documents.pdf.story import Story
from xl_ldp.study.results import PortfolioResult, Results
from xl_ldp.study.units import NOTHING, counted, scale, unit
from xl_ldp.tables.history import History
from xl_ldp.tables.sheet import as_label
from xl_ldp.version import __version__
from xl_ldp.workbook.input_sheets import histories, last_year, reconciliation
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.reading.account import entry_lines
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.sheets.audit import method

_CARRIED = "Last year's text, not edited since: "
_OUTSIDE_THE_DIGEST = (
    "The texts under Data source, Default definition and Reasons for the assumptions; the names "
    "under Prepared by and Reviewed by; each Review of other inputs; and the workbook's name, time "
    "and software. They are printed as the workbook has them now, and may have been edited since "
    "the estimate."
)
# How each column's heading ends, and its decimals.
_WITH_MONTE_CARLO = [(", exact", 2), (", Monte Carlo", 2), (", SD", 4)]
_EXACT_ONLY = [(" correlations", 2)]
_PRINTED = "Purpose", "The chain", "Verdict", "Model", "Headline PD", "Limitations", "References"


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
    kinds = _WITH_MONTE_CARLO if simulated else _EXACT_ONLY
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


def put_background(story: Story, report: SavedReport, has_benchmark: bool) -> None:
    story.chapter("Data, method and record", room=200)
    story.section("The data's source and reading")
    fields = report.inputs.fields
    carried = last_year.carried_texts(report.inputs, fields)
    texts = [
        (label, (_CARRIED if key in carried else "") + str(fields.get(key, "Not entered")))
        for key, label in last_year.TEXTS.items()
    ]
    story.note("The first three texts are the user's own, and the digest does not cover them.")
    story.pairs([*texts, *_on_the_reading(report.inputs).items()])
    story.section("The method")
    printed = (*_PRINTED, "With a benchmark") if has_benchmark else _PRINTED
    story.pairs((topic, text) for topic, text in method.TOPICS.items() if topic in printed)
    story.note("The workbook's sheet Record has the whole method.")
    story.section("The record")
    record = [
        ("Workbook", report.file_name),
        ("Estimated at", f"{report.time} UTC"),
        ("Estimated with", report.software),
        ("Digest of the inputs", f"{report.digest} (SHA-256)"),
        ("The digest does not cover", _OUTSIDE_THE_DIGEST),
        ("Checked", _on_the_check(report)),
    ]
    for time, reviewer, digest in report.inputs.sign_offs:
        review = f"{reviewer}\nEstimated at {time} UTC, with the digest\n{digest}"
        record.append(("Review of other inputs", review))
    story.pairs(record)
    story.paragraph(on_unprintable(story.unprintable))


def _on_the_reading(inputs: Inputs) -> dict[str, str]:
    account = inputs.account
    if not account.file_name:
        return {"File": "None is recorded. The counts are those of the workbook's sheet Inputs."}
    facts = {
        "File": account.file_name,
        "SHA-256": account.sha256,
        "Counts edited since reading": ", ".join(account.edited(histories.TABLE)),
        "How it was read": "\n".join(account.notes),
        "Set in the reading plan": "\n".join(entry_lines(inputs.own_plan).values()),
    }
    # Obligor records have more to say. A long text of theirs runs on in a row without a label.
    label = ""
    for item, value, *_ in inputs.named(reconciliation.FACTS).grid[1:]:
        text = f"{value:,.0f}" if isinstance(value, int | float) else str(value or "")
        if item:
            label = str(item)
            facts[label] = text
        elif label:
            facts[label] += f" {text}"
    tally = inputs.named(reconciliation.DEFAULTS).grid[1:]
    facts["Every default"] = "\n".join(f"{item}: {as_label(n)}" for item, n, *_ in tally if n)
    return {label: text.strip() for label, text in facts.items() if text.strip()}


def _on_the_check(report: SavedReport) -> str:
    words = (
        f"For this document, xl-ldp {__version__} recomputed the exact figures from the workbook's "
        "inputs, and found them as stored."
    )
    if report.monte_carlo:
        words += " The Monte Carlo runs are printed as stored: xl-ldp verify repeats them."
    if not report.of_this_release:
        words += (
            " The workbook is from another release, so the figures follow the rules of its format, "
            "and its verdicts and findings are printed as stored. The digest does not cover those. "
            "Where today's verdict is worse, the first page says so."
        )
    return words


def on_unprintable(characters: set[str]) -> str:
    if not characters:
        return ""
    codes = ", ".join(map(code_of, sorted(characters)))
    return (
        f"No font on this computer could print {codes}. Each is printed as its Unicode number in "
        "brackets. Install a TrueType font that has them, and write the PDF again."
    )
