"""What holds for all portfolios: the data's source and reading, the method, and the record."""

from xl_ldp.documents.pdf.lettering import code_of
from xl_ldp.documents.pdf.story import Story
from xl_ldp.tables.sheet import as_label
from xl_ldp.version import __version__
from xl_ldp.workbook.input_sheets import histories, last_year, reconciliation
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.reading.account import COUNTS, entry_lines
from xl_ldp.workbook.saved.report import SavedReport
from xl_ldp.workbook.sheets.audit import method

_CARRIED = "Last year's text, not edited since: "
_OUTSIDE_THE_DIGEST = (
    "The texts under Data source, Default definition and Reasons for the assumptions; the names "
    "under Prepared by and Reviewed by; each Review of other inputs; and the workbook's name, time "
    "and software. They are printed as the workbook has them now, and may have been edited since "
    "the estimate."
)
_PRINTED = "Purpose", "The chain", "Verdict", "Model", "Headline PD", "Limitations", "References"


def put_background(story: Story, report: SavedReport, has_benchmark: bool) -> None:
    story.chapter("Data, method and record", room=200)
    story.section("The data's source and reading")
    fields = report.inputs.fields
    carried = last_year.carried_texts(report.inputs.named, fields)
    texts = [
        (label, (_CARRIED if key in carried else "") + str(fields.get(key, "Not entered")))
        for key, label in last_year.TEXTS.items()
    ]
    story.note("The first three texts are the user's own, and the digest does not cover them.")
    story.pairs([*texts, *_on_the_reading(report.inputs).items()])
    story.section("The method")
    printed = (*_PRINTED, "With a benchmark") if has_benchmark else _PRINTED
    story.pairs((topic, text) for topic, text in method.TOPICS if topic in printed)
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
    record += [
        (
            "Review of other inputs",
            f"{reviewer}\nEstimated at {time} UTC, with the digest\n{digest}",
        )
        for time, reviewer, digest in report.inputs.sign_offs
    ]
    story.pairs(record)
    story.paragraph(on_unprintable(story.unprintable))


def _on_the_reading(inputs: Inputs) -> dict[str, str]:
    account = inputs.account
    if not account.file_name:
        return {"File": "None is recorded. The counts are those of the workbook's sheet Inputs."}
    checksums = histories.checksums(inputs.counts)
    imported = account.as_imported(COUNTS, checksums)
    facts = {
        "File": account.file_name,
        "SHA-256": account.sha256,
        "Counts edited since reading": ", ".join(n for n in checksums if n not in imported),
        "How it was read": "\n".join(account.notes),
        "Set in the reading plan": "\n".join(entry_lines(inputs.own_plan).values()),
    }
    # Obligor records have more to say. A long text of theirs runs on in a row without a label.
    label = ""
    for item, value, *_ in inputs.reconciled.get(reconciliation.FACTS, ())[1:]:
        text = f"{value:,.0f}" if isinstance(value, int | float) else str(value or "")
        if item:
            label = str(item)
            facts[label] = text
        elif label:
            facts[label] += f" {text}"
    tally = inputs.reconciled.get(reconciliation.DEFAULTS, ())[1:]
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
