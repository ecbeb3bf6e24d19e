"""The sheet Benchmark data: the counts that portfolios borrow strength from, and their source."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from xl_ldp.estimation.errors import InputError
from xl_ldp.estimation.inputs import MAX_OBLIGORS
from xl_ldp.study.borrowing.choosing import Offered
from xl_ldp.study.grades.order import order_grades
from xl_ldp.tables.account import Refusal
from xl_ldp.tables.findings import GIVEN_GUESS
from xl_ldp.tables.history import Grade, History, Reading
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.template_rows import read_as_it_stands, read_typed
from xl_ldp.workbook.blocks import COUNT, YEAR, Row
from xl_ldp.workbook.input_sheets import histories
from xl_ldp.workbook.input_sheets.fields import Field
from xl_ldp.workbook.input_sheets.lists import ListSheet
from xl_ldp.workbook.names import Named

UNNAMED = "Benchmark"
_COUNTS = ("portfolio", "grade", "year", "obligors", "defaults")
_LIMITS = 0, MAX_OBLIGORS
SHEET = ListSheet(
    "ldp_benchmark_counts",
    "Benchmark data",
    "Optional: the counts of an agency or of a larger book, from which portfolios borrow strength.",
    Field("portfolio", "Benchmark", "Its name. A single one serves every portfolio.", width=28),
    Field("grade", "Grade", "Best first.", width=11),
    Field("year", "Year", width=8, number_format=YEAR),
    Field("obligors", "Obligors", "At its start.", _LIMITS, True, 12, COUNT),
    Field("defaults", "Defaults", "", _LIMITS, True, 10, COUNT),
    Field("source", "Source", "Once: where the counts are from.", width=36),
    Field("doubt", "Reader's guess", "An open finding, until it is accepted.", width=36),
    Field("checksum", "As imported", "Leave it as it is.", width=18),
    optional=True,
)


@contextmanager
def blamed(remedy: str = "") -> Iterator[None]:
    """The reader's messages speak of the data."""
    try:
        yield
    except InputError as error:
        advice = remedy if isinstance(error, Refusal) else ""
        raise InputError(f"The fault is in the benchmark. {error} {advice}".strip()) from None


def rows(read: Reading) -> list[Row]:
    """The grades run best first, so that their order needs no plan."""
    source = "Given in Python."
    if read.survey.file_name:
        source = f"The file {read.survey.file_name}, with the SHA-256 {read.survey.sha256}."
    lines: list[Row] = []
    for history in read.histories:
        if history.error:
            raise InputError(f"{history.name}: {history.error}")
        if history.name == histories.UNNAMED:
            history = replace(history, name=UNNAMED)
        order = order_grades(history)
        grades = [*order.rated, *_as_one(order.unrated)]
        counts = [
            {key: row[key] for key in _COUNTS}
            for row in histories.rows([replace(history, grades=tuple(grades))])
        ]
        found = (*history.findings, order.doubt)
        doubts = "\n".join(f.statement for f in found if f and f.level == "review")
        lines += [{**counts[0], "source": source, "doubt": doubts}, *counts[1:]]
    return [{**lines[0], "checksum": _checksum(lines)}, *lines[1:]]


def _as_one(unrated: Sequence[Grade]) -> Iterator[Grade]:
    if unrated:
        pools = np.sum([grade.pool_sizes for grade in unrated], axis=0).tolist()
        defaults = np.sum([grade.defaults for grade in unrated], axis=0).tolist()
        yield Grade("NR", tuple(pools), tuple(defaults))


def _checksum(lines: Sequence[Row]) -> str:
    return histories.checksum([[as_label(line[key]) for key in _COUNTS] for line in lines])


def read(named: Named) -> list[Offered]:
    """Counts that are as they were imported are taken as they stand. Others are judged."""
    if not (lines := [*SHEET.lines(named)]):
        return []
    as_imported = lines[0].text("checksum") == _checksum([line.values for line in lines])
    headings = [histories.TABLE.columns[key].heading for key in _COUNTS]
    counts = replace(named.sheet, rows=[headings, *(row[: len(_COUNTS)] for row in named.rows[1:])])
    with blamed():
        found = _as_listed(counts) if as_imported else read_typed(counts, UNNAMED).histories

    def texts(history: History, key: str) -> list[str]:
        own = (line for line in lines if len(found) == 1 or line.text("portfolio") == history.name)
        return [*dict.fromkeys(text for line in own for text in line.text(key).splitlines())]

    return [
        Offered(
            h.with_findings([*h.findings, *(GIVEN_GUESS(text=text) for text in texts(h, "doubt"))]),
            " ".join(texts(h, "source")) or "Not entered.",
        )
        for h in found
    ]


def _as_listed(counts: Sheet) -> list[History]:
    labels = [(as_label(row[0]), as_label(row[1])) for row in counts.rows if row[1:]]
    return [
        replace(
            history,
            grades=tuple(
                sorted(history.grades, key=lambda g: labels.index((history.name, g.name)))
            ),
            ordered=True,
        )
        for history in read_as_it_stands(counts, UNNAMED).histories
    ]
