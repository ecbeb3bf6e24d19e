"""The work behind Yearly review, Save PDF and Proof.

Each runs as a `Job`, writes the file `output`, and gives words for the user.
"""

from pathlib import Path

from xl_ldp.api import run_study
from xl_ldp.documents.writing import write_pdf, write_proof
from xl_ldp.estimation.errors import InputError
from xl_ldp.study.batch import Progress
from xl_ldp.study.results import Results
from xl_ldp.study.units import in_bps
from xl_ldp.tables.account import Question
from xl_ldp.workbook.reading.guesses import in_short


def verdict_in_words(results: Results) -> str:
    first, *others = results.portfolios
    if others or not first.calibration:
        return f"Portfolios: {results.tally()}."
    verdict = f"Final PD {in_bps(first.calibration.final_pd)}, verdict: {first.verdict_in_words}."
    return f"{verdict} {first.change.in_words()}" if first.change else verdict


def review(last_year: Path, data: Path, output: Path, progress: Progress) -> str:
    try:
        results = run_study(
            data, previous=last_year, workbook=output, monte_carlo=False, progress=progress
        )
    except Question as question:
        raise InputError(
            f"{in_short(question):.600}\n\nPress Import data for this file, answer on "
            "the sheet Reading, and press Read again. Save that workbook, and choose it as this "
            "year's data."
        ) from None
    opening = "The review is open as a new workbook, which is not saved yet."
    return f"{opening} Last year's is unchanged.\n\n{verdict_in_words(results)}"


def pdf(report: Path, output: Path, progress: Progress) -> str:
    return write_pdf(report, output, progress=progress).warning


def proof(report: Path, portfolio: str | None, output: Path, progress: Progress) -> str:
    write_proof(report, output, portfolio, progress=progress)
    return "The proof is open as a new workbook, which is not saved yet."
