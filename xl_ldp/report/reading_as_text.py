"""What `xl-ldp read` shows: the counts, the columns' roles, and then the findings."""

from collections.abc import Iterator

from rich.text import Text

from xl_ldp.report.terminal_text import plain, table
from xl_ldp.tables.findings import Finding
from xl_ldp.tables.history import Grade, History, Reading


def reading_to_text(reading: Reading) -> Iterator[Text]:
    owners: dict[Finding, list[str]] = {}
    for history in reading.histories:
        yield plain(history.describe(), "bold")
        if history.years:
            yield from _counts(history)
        if history.years and history.error:
            yield plain(f"It cannot be estimated. {history.error}", "red")
        yield plain("")
        for finding in history.findings:
            owners.setdefault(finding, []).append(history.name)
    yield from map(plain, reading.notes)
    for finding in sorted(owners, key=lambda finding: finding.is_guess):
        of_all = len(owners[finding]) == len(reading.histories)
        whose = "" if of_all else f", {', '.join(owners[finding])}"
        kind = "Guess" if finding.is_guess else finding.level.capitalize()
        colour = "" if finding.level == "remark" else "yellow"
        yield plain(f"{kind} ({finding.code}{whose}): {finding.text}", colour)


def _counts(history: History) -> Iterator[Text]:
    whole = Grade("All" if history.grades else "Counts", history.pool_sizes, history.defaults)
    parts = [whole, *history.grades]
    yield plain("Defaults / obligors, by year:")
    years = enumerate(history.years)
    rows = [[str(year), *(_cell(part, index) for part in parts)] for index, year in years]
    yield from table(["Year", *(part.name for part in parts)], rows)


def _cell(part: Grade, index: int) -> str:
    obligors, defaults = part.pool_sizes[index], part.defaults[index]
    return f"{defaults:,}/{obligors:,}" if obligors or defaults else "-"
