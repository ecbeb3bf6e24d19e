"""Recomputes a report from its own inputs, and names every cell that differs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from os import PathLike

from xl_ldp.study.batch import Progress
from xl_ldp.study.results import Results
from xl_ldp.tables.sheet import UNCALCULATED
from xl_ldp.workbook.blocks import Block, filled
from xl_ldp.workbook.formats import FORMAT_VERSION
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.saved import since
from xl_ldp.workbook.saved.panels import Panels
from xl_ldp.workbook.saved.report import SavedReport, read_report
from xl_ldp.workbook.sheets import summary
from xl_ldp.workbook.sheets.audit import record
from xl_ldp.workbook.writer import drawn, output_blocks


@dataclass(frozen=True)
class Verification:
    differences: list[str]
    cells: int = 0
    note: str = ""


def verify_report(
    path: str | PathLike[str], progress: Progress = lambda done: None
) -> Verification:
    report = read_report(path)
    report.require_results()
    if changed := report.changed_inputs():
        return Verification(changed, note="The inputs differ from those that were estimated.")
    panels = cache(lambda: Panels(report.data, report.inputs.format_version))
    # Another release may draw other random numbers, so its runs cannot be repeated.
    results = report.recomputed(report.of_this_release, progress, meanwhile=panels)
    expected = report.expected(results)
    differences = [*report.differences(expected), *panels().typed_over()]
    if not report.of_this_release:
        differences += _disagreements(results)
    elif not differences:
        differences += _stale(report, panels())
    lines = [line for table in expected.values() for line in table]
    cells = len([content for line in lines for content in line if content is not None])
    notes = [" ".join(_on_its_origin(report))]
    for name, departure in since.departures(report, results).items():
        notes += [f"{name}: {words}" for words in departure if words]
    return Verification(differences, cells, "\n".join(filter(None, notes)))


def _stale(report: SavedReport, panels: Panels) -> Iterator[str]:
    """On the front panel, by drawing it again from the stored tables."""
    blocks = output_blocks(report.inputs, None)
    for table in blocks.keys() - {record.SNAPSHOT}:
        if named := report.names.get(table.name):
            if any(UNCALCULATED in row for row in named.rows):
                return  # the program that saved it stores no values of formulas
            blocks[table] = Block.of(table, filled(named.grid))
    front = drawn(Inputs(fields=report.inputs.fields), blocks, True, outputs=[summary.SHEET])
    yield from panels.stale(front, summary.TABLE.sheet)


def _disagreements(results: Results) -> Iterator[str]:
    for result in results.portfolios:
        for estimate in result.estimates:
            if estimate.agrees is False:
                yield (
                    f"The Monte Carlo runs of {result.history.name} do not agree with the exact "
                    f"figure: {estimate.label}, {estimate.correlations} correlations."
                )


def _on_its_origin(report: SavedReport) -> Iterator[str]:
    if report.software != record.software():
        yield f"Made with {report.software}; recomputed with {record.software()}."
    if report.of_this_release:
        return
    version = report.inputs.format_version
    if version < FORMAT_VERSION:
        yield f"The report has format {version}, and is checked by the rules of that time."
    yield "It is of another release, so its figures are checked, but not its findings and prose."
    if report.monte_carlo:
        yield "Its Monte Carlo runs were not repeated, but held against the exact figures."
