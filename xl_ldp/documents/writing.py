"""Checks a saved report, and writes a document from it. Every route calls these two functions."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from xl_ldp.documents.proof.book import proof_bytes
from xl_ldp.estimation.errors import InputError
from xl_ldp.study.batch import Progress
from xl_ldp.study.entries import Portfolio
from xl_ldp.workbook.saved.report import SavedReport, open_report
from xl_ldp.workbook.saving import Output, Written

File = str | PathLike[str]

_NAMES_LISTED = 12


def write_pdf(
    report: File,
    output: File | None = None,
    force: bool = False,
    progress: Progress = lambda done: None,
) -> Written:
    """Writes the printed report, by default as REPORT.pdf."""
    from xl_ldp.documents.pdf.document import pdf_bytes  # a proof need not wait for reportlab

    saved = _opened(report)
    path = Path(output or Path(report).with_suffix(".pdf"))
    target = Output(path, [report], force, ".pdf")
    content, warning = pdf_bytes(saved, saved.checked_results(progress))
    written = target.save(content)
    return Written(written.path, f"{written.warning} {warning}".strip())


def write_proof(
    report: File,
    output: File | None = None,
    portfolio: str | None = None,
    force: bool = False,
    progress: Progress = lambda done: None,
) -> Written:
    """Writes the proof workbook, by default as REPORT-proof.xlsx.

    `portfolio` may be left out where the report has only one.
    """
    saved = _opened(report)
    path = Path(output or Path(report).with_name(f"{Path(report).stem}-proof.xlsx"))
    target = Output(path, [report], force)
    source = (
        f"The report is {saved.file_name}, estimated at {saved.time} UTC. The digest of its "
        f"inputs is {saved.digest}."
    )
    with saved.checking_panels():
        chosen = _chosen(saved.portfolios(simulate=False), portfolio)
        result = saved.checked_result(chosen, progress)
        if result.calibration is None:
            name = result.history.name
            raise InputError(f"{name} failed, so it has no final PD to prove. {result.error}")
        content = proof_bytes(result, source)
    return target.save(content)


def _opened(report: File) -> SavedReport:
    saved = open_report(report)
    if saved.inputs.format_version == 1:
        raise InputError(
            f"{saved.file_name} has format 1, which holds no final PD. Estimate it again, with "
            "the button Estimate or xl-ldp run. That makes a new workbook: use that one."
        )
    return saved


def _chosen(portfolios: Sequence[Portfolio], name: str | None) -> Portfolio:
    by_name = {portfolio.history.name: portfolio for portfolio in portfolios}
    if name is None and len(by_name) == 1:
        (name,) = by_name
    if name is None or name not in by_name:
        listed = ", ".join(map(repr, [*by_name][:_NAMES_LISTED]))
        if len(by_name) > _NAMES_LISTED:
            listed += f" and {len(by_name) - _NAMES_LISTED:,} more"
        cause = "A proof is of one portfolio" if name is None else f"There is no portfolio {name!r}"
        raise InputError(f"{cause}. Choose one with --portfolio: the report has {listed}.")
    return by_name[name]
