"""Writes the template, the table of codes and the saved report: python -m tests.workbook.renew

Once a format is released, its report is never written again.
"""

from dataclasses import replace

from tests.support.samples import GRADED
from tests.support.tables import read_sheets
from tests.support.tools import ROOT
from xl_ldp.study.batch import run_batch
from xl_ldp.study.codes import KINDS
from xl_ldp.tables.files.loading import load_sheets
from xl_ldp.tables.findings import GIVEN_GUESS, Finding
from xl_ldp.workbook.examples import FICTITIOUS
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.input_sheets.acceptances import from_flags
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.writer import workbook_bytes

SAVED = ROOT / "tests" / "workbook" / "saved"
FINDINGS_PAGE = ROOT / "docs" / "findings.md"


def report():
    firms = read_sheets(load_sheets(GRADED.encode())[0], "Firms").histories[0]
    histories = [
        firms.with_findings([GIVEN_GUESS(text="Took 'Names' for the obligors.")]),
        FICTITIOUS,
    ]
    inputs = Inputs.from_histories(histories, ["Read the sheet 'Counts'."]).with_entries(
        {FICTITIOUS.name: {"exposure_class": "sovereign", "estimator": "bound", "level": 0.9}},
        [{"portfolio": "Firms", "category": "A", "size": 0.1, "relative": True, "reason": "Gaps"}],
        {"Firms": {"AA": 0.0003, "BBB": 0.002, "BB": 0.01}},
    )
    inputs = replace(
        inputs, fields={"rho": 0.2, "runs": 4, "draws": 256, "source": "Invented, for tests."}
    )
    inputs = inputs.with_accepted(from_flags(["short_history=The book was opened in 2019."]))
    settings = inputs.settings(monte_carlo=True)
    return workbook_bytes(inputs, run_batch(inputs.portfolios(settings), settings, workers=1))


def page_with_codes():
    """docs/findings.md, which ends with the table."""
    kinds = {"error": [], "review": [], "guess": [], "remark": []}
    for code, kind in KINDS.items():
        kinds["guess" if Finding(code, kind.level, "").is_guess else kind.level].append(kind)
    rows = [f"| `{k.code}` | {level} | {k.meaning} |" for level in kinds for k in kinds[level]]
    top, header, _ = FINDINGS_PAGE.read_text("utf-8").partition("| when |\n|---|---|---|\n")
    return top + header + "\n".join(rows) + "\n"


if __name__ == "__main__":
    (ROOT / "workbook" / "template.xlsx").write_bytes(workbook_bytes(Inputs()))
    FINDINGS_PAGE.write_text(page_with_codes(), "utf-8")
    (SAVED / f"format-{FORMAT_VERSION}.xlsx").write_bytes(report())
