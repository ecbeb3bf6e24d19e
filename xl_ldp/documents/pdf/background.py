"""What holds for all portfolios: the data's source and reading, the method, and the record."""

from xl_ldp.documents.pdf.lettering import code_of
from xl_ldp.documents.pdf.story import Story
from xl_ldp.tables.sheet import as_label
from xl_ldp.version import __version__
from xl_ldp.workbook.input_sheets import histories, last_year, reconciliation
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.reading.account import COUNTS, entry_lines
from xl_ldp.workbook.saved.report import SavedReport

_CARRIED = "Last year's text, not edited since: "
_OUTSIDE_THE_DIGEST = (
    "The texts under Data source, Default definition and Reasons for the assumptions; the names "
    "under Prepared by and Reviewed by; each Review of other inputs; and the workbook's name, time "
    "and software. They are printed as the workbook has them now, and may have been edited since "
    "the estimate."
)
_METHOD = (
    (
        "Model",
        "The probability of default (PD) is for one year, and is the same in the long run for all "
        "obligors of a portfolio. They default together because they share one economy. The asset "
        "correlation rho says how strongly, and the time correlation theta how much one year's "
        "economy resembles the last. Given the economy, each year's defaults are binomial.",
    ),
    (
        "Headline PD",
        "By default it is the neutral Bayesian estimate: the mean of the PD given the counts, if "
        "every PD up to a cap was equally likely beforehand. The conservative estimate weights "
        "each PD by 1 / (1 - PD), the constrained one takes the 99% bound as its cap, and an "
        "expert's prior starts from the expert's median and 95% quantile. The upper bound at a "
        "level of 90% is the PD at which so few defaults have a chance of 10%.",
    ),
    (
        "Final PD",
        "The long-run average is the mean of the yearly default rates. With the user's adjustments "
        "it is the best estimate. Margins A and B are the user's. Margin C is the headline PD less "
        "the long-run average, but at least that average's standard deviation times a normal "
        "quantile. The final PD is the best estimate plus the margins, and at least the floor. Its "
        "confidence is the level at which the upper bound equals it.",
    ),
    (
        "Grades",
        "The grades' mean PD weights their final PDs by obligor-years. On the latest mix, they are "
        "weighted by the obligors of the last observed year. Risk weights use Basel's formula.",
    ),
    (
        "Verdict",
        "Fail: the inputs have an error, or a check fails. Review: a finding is open, and needs a "
        "remedy or a written reason. Pass: no finding is open. A remark needs no action. A pass is "
        "no approval, and does not judge whether margins A and B are enough.",
    ),
    (
        "Limits",
        "The result depends strongly on rho and theta, and few defaults say little about either. "
        "Nothing here tests whether the past represents today's portfolio. The steps follow the "
        "EBA's guidelines on PD estimation, but this report does not certify compliance with them.",
    ),
    (
        "Sources",
        "D. Tasche, Bayesian estimation of probabilities of default for low default portfolios, "
        "2012. European Banking Authority, EBA/GL/2017/16. The workbook's sheet Method has more.",
    ),
)


def put_background(story: Story, report: SavedReport) -> None:
    story.chapter("Data, method and record", "background")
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
    story.pairs(_METHOD, label_share=0.14)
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
    story.cell(report.file_name)  # its characters count in the warning too
    if story.unprintable:
        record.append(("Missing characters", on_unprintable(story.unprintable)))
    story.pairs(record)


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
    codes = ", ".join(map(code_of, sorted(characters)))
    return (
        f"No font on this computer could print {codes}. Each is printed as its Unicode number in "
        "brackets. Install a TrueType font that has them, and write the PDF again."
    )
