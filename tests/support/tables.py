"""Tables typed in one line, and what the reader makes of them."""

from pathlib import Path

from xl_ldp.tables.files.loading import load_sheets
from xl_ldp.tables.files.source import Source
from xl_ldp.tables.history import Grade
from xl_ldp.tables.plan.parsing import plan_from_options
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.read import read_source
from xl_ldp.tables.sheet import Sheet


def sheets_of(source):
    """Text with | between its lines, or such texts by the name of their sheet."""
    if isinstance(source, dict):
        return [Sheet(sheets_of(text)[0].rows, name) for name, text in source.items()]
    return load_sheets(source.replace("|", "\n").encode())[0]


def read_sheets(sheets, name, plan=None):
    return read_source(Source("", [*sheets]), Path(name), plan or Plan())


def reading(source, **columns):
    """Each reading is also written out as the template's inputs, and must read back the same."""
    found = read_sheets(sheets_of(source), "file", plan_from_options(columns=columns))
    assert_reads_back(found.histories)
    return found


def read(source, **columns):
    return reading(source, **columns).histories


def assert_reads_back(histories):
    histories = [history for history in histories if not history.error]
    rows = [
        [history.name, grade.name or None, *counts]
        for history in histories
        for grade in history.grades or [Grade("", history.pool_sizes, history.defaults)]
        for counts in zip(history.years, grade.pool_sizes, grade.defaults, strict=True)
    ]
    inputs = Sheet([["Portfolio", "Grade", "Year", "Obligors", "Defaults"], *rows], "Inputs")
    for first, again in zip(histories, read_sheets([inputs], "").histories, strict=True):
        assert (first.name, first.years, by_grade(first)) == (
            again.name,
            again.years,
            by_grade(again),
        )
        assert {*guesses_of(again)} <= {*guesses_of(first)}


def guesses_of(history):
    return [finding.text for finding in history.findings if finding.is_guess]


def remarks_of(history):
    return [finding.text for finding in history.findings if not finding.is_guess]


def by_grade(history):
    return [(part.name, part.pool_sizes, part.defaults) for part in (history, *history.grades)]


def summary(histories):
    """As in "400/1 410/2; 90/0 95/1": obligors and defaults by year, for each portfolio."""
    return "; ".join(
        " ".join(f"{n}/{k}" for n, k in zip(h.counts.n, h.counts.k, strict=True)) for h in histories
    )
