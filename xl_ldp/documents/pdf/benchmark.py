"""The argument from a benchmark's PDs to a portfolio's, and the mapping of its grades."""

from xl_ldp.documents.pdf.story import Story
from xl_ldp.documents.pdf.tables import Row
from xl_ldp.study.results import PortfolioResult
from xl_ldp.study.units import bps, share
from xl_ldp.workbook.sheets.results.benchmark import RATES, argument, origin


def put_benchmark(story: Story, result: PortfolioResult) -> None:
    if not (result.calibration and (found := result.benchmark)):
        return
    story.section("The benchmark")
    story.paragraph(origin(found))
    steps: list[Row] = [
        {
            "Item": item,
            "Value": f"{value:,.{0 if isinstance(value, int) else 2}f}",
            "How it arises": how,
        }
        for item, value, how in argument(result)
    ]
    story.table(steps, {"Item": 2, "How it arises": 15})
    mapping: list[Row] = [
        {
            "Grade": grade.name or "Whole portfolio",
            "Mapped to": grade.benchmark_grade,
            "Benchmark's PD (bps)": bps(grade.pd),
            "Influence": share(grade.influence),
            "Obligor-years": f"{grade.obligor_years:,}",
            "Expected defaults": f"{grade.expected_defaults:,.2f}",
            "Defaults": f"{grade.defaults:,}",
        }
        for grade in found.grades
    ]
    story.table(mapping, {"Grade": 1, "Mapped to": 1})
    story.note(RATES)
