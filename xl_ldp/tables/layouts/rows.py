"""Reads the rows under a header into entries, passing over notes and setting totals aside."""

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.grades.agencies import agency_rank
from xl_ldp.estimation.inputs import MAX_GRADES, MAX_PERIODS
from xl_ldp.tables.history import MAX_PORTFOLIOS, check_batch_size
from xl_ldp.tables.layouts.entries import NEEDED, TOTAL, Entry, Table, is_listed
from xl_ldp.tables.layouts.frequencies import split_by_outcome
from xl_ldp.tables.layouts.header import Header, Pair, holds_count
from xl_ldp.tables.layouts.row_labels import RowLabels
from xl_ldp.tables.plan.plan import Plan
from xl_ldp.tables.sheet import Cell, Fault, Sheet, as_label
from xl_ldp.tables.words import years
from xl_ldp.tables.words.headings import heading, is_statistic, is_total, spelling_key
from xl_ldp.tables.words.numbers import Column, is_number

FEWEST_UNDER_A_TOTAL = 3  # a year may well equal the sum of two others
_SHORTEST_NOTE = 25  # characters; less text in place of the counts is a placeholder


def read_rows(sheet: Sheet, header: Header, plan: Plan) -> Table:
    table = Table(sheet, sheet, uses=header.uses, columns=header.columns, account=header.account)
    table.rate_heading, table.survivors = header.rate_heading, header.survivors
    _check_size(sheet, header)
    rows = _data_rows(sheet, header, table, plan)
    columns = [(*pair[1:], *_labels_of_pair(header, pair)) for pair in header.pairs]
    for row, (portfolio, grade, year, total) in RowLabels(sheet, header, rows, plan):
        pd = None if header.pd is None else sheet.cell(row, header.pd)
        for n, k, qualifier, date in columns:
            cells = sheet.cell(row, n), sheet.cell(row, k)
            entry = Entry(portfolio, grade, date or year, *cells, table, pd, total)
            if header.blank_is_zero and entry.k.value is None:
                entry = entry._replace(k=Cell(0.0, row, k))
            if qualifier:
                entry = _qualified(entry, qualifier, header, plan)
            (table.totals if entry.label else table.entries).append(entry)
    if not table.entries:  # "All" is then just what the user calls the one grade
        table.entries = [e._replace(grade="", label="") for e in table.totals if e.year is not None]
        table.totals = [t for t in table.totals if years.is_span(t.label)]
    if header.outcome is not None:
        split_by_outcome(table, header.outcome, plan)
    elif header.year is None and header.grade is None:
        _refuse_unlabelled_total(table)
    return table


def _labels_of_pair(header: Header, pair: Pair) -> tuple[str, Cell | None]:
    """The grade or portfolio, and the year, that head a pair of columns."""
    if pair.qualifier and header.pairs_are_years and (dated := years.year_in(pair.qualifier)):
        year, rest = dated
        if years.part_of_year(pair.qualifier) or not rest:  # it is judged as it was typed
            return "", Cell(pair.qualifier, header.row, pair.n)
        return rest, Cell(year, header.row, pair.n)
    return "" if years.is_dated(pair.qualifier) else pair.qualifier, None


def _qualified(entry: Entry, qualifier: str, header: Header, plan: Plan) -> Entry:
    if is_total(qualifier) and not is_listed(qualifier, plan):
        whole_row = header.pairs_are_years and header.grade is not None
        grade = entry.grade if whole_row or (entry.year is None and entry.grade) else TOTAL
        return entry._replace(grade=grade, label=qualifier)
    if header.grade is not None:
        return entry._replace(portfolio=f"{entry.portfolio} {qualifier}".strip())
    return entry._replace(grade=qualifier)


def _check_size(sheet: Sheet, header: Header) -> None:
    """Refuses a long table at a glance, where reading its rows first would take a minute."""
    if len(sheet.rows) <= MAX_PORTFOLIOS:
        return
    needed = 1 + max(header.pairs[0].n, *header.portfolio, header.year or 0, 0)
    rows = {index: row for index, row in enumerate(sheet.rows) if len(row) >= needed}
    first_of = {tuple(row[c] for c in header.portfolio): i for i, row in reversed(rows.items())}
    names = {
        spelling_key(" / ".join(labels))
        for row in first_of.values()
        if row > header.row and holds_count(sheet.at(row, header.pairs[0].n))
        if all(labels := [as_label(sheet.at(row, column)) for column in header.portfolio])
        if not any(is_total(label) or is_statistic(label) for label in labels)
    }
    check_batch_size(len(names))
    periods = 2 * MAX_PERIODS  # each may have a row of totals
    most = len(first_of) * periods * (1 if header.grade is None else MAX_GRADES)
    if len(rows) > max(most, MAX_PORTFOLIOS):
        counted = sum(holds_count(row[header.pairs[0].n]) for row in rows.values())
        if counted > most:
            raise RangeError(
                f"There are {counted:,} rows of counts, and the limit is {MAX_PERIODS} periods "
                f"for each portfolio and grade. {NEEDED}"
            )


def _data_rows(sheet: Sheet, header: Header, table: Table, plan: Plan) -> list[int]:
    """Rows with a count, and rows that ought to have one. The others are the table's notes."""
    counted = [column for pair in header.pairs for column in pair[1:]]
    rows: list[int] = []
    doubtful: list[int] = []
    for row in range(header.row + 1, len(sheet.rows)):
        if row in header.sections:
            continue
        values = [sheet.at(row, column) for column in counted]
        year = None if header.year is None else sheet.at(row, header.year)
        dated = years.as_year(year) is not None or isinstance(year, Fault)
        if dated or any(map(holds_count, values)):
            labels = [] if dated else [sheet.at(row, column) for column in range(counted[0])]
            if not any(is_statistic(label) and not is_listed(label, plan) for label in labels):
                _refuse_split_numbers(sheet, header, row)
                rows += [*doubtful, row] if rows and not any(map(is_total, labels)) else [row]
                doubtful = []
            elif header.year is None and header.grade is not None:
                doubtful.append(row)  # "Average" may be the name of a grade
        elif header.year is None and heading(values[0]).role != "n":
            grade = "" if header.grade is None else as_label(sheet.at(row, header.grade))
            if agency_rank(grade) is not None or (
                rows and all(values) and len(str(values)) < _SHORTEST_NOTE
            ):
                rows.append(row)  # such as "n/a, n/a"
            elif grade or any(values):
                doubtful.append(row)  # a note only if no data follow
    if len(rows) + header.row + 1 < len(sheet.rows):
        used = {*rows, *header.sections}
        others = (sheet.row(r) for r in range(header.row + 1, len(sheet.rows)) if r not in used)
        lines = (" ".join(as_label(v) for v in values if v is not None) for values in others)
        table.prose += filter(None, lines)
    return rows


def _refuse_split_numbers(sheet: Sheet, header: Header, row: int) -> None:
    if not sheet.delimiter or sheet.flipped or not is_number(sheet.at(row, header.width)):
        return
    if sheet.delimiter in ", " or len(sheet.rows[row]) > len(sheet.rows[header.row]):
        raise InputError(
            f"There are more values than headings: {sheet.place(row, header.width)} holds "
            f"{sheet.at(row, header.width)}. If a comma or space groups thousands, remove it or "
            "put the number in quotes; else give the column a heading."
        )


def _refuse_unlabelled_total(table: Table) -> None:
    if not table.entries:
        return
    last = table.entries[-1]
    earlier = [e for e in table.entries if e.n.row < last.n.row and e.n.column == last.n.column]
    for above in (earlier, [entry for entry in earlier if entry.portfolio == last.portfolio]):
        if (
            len(above) >= FEWEST_UNDER_A_TOTAL
            and _adds_up([e.n for e in above], last.n, nonzero=True)
            and (table.rate_heading or _adds_up([e.k for e in above], last.k, nonzero=False))
        ):
            raise InputError(
                f"The last row ({last.place}) has no label and equals the "
                f"sum of the {len(above)} above it, so it is ambiguous: a total, or a year? "
                "Label it Total or leave it out, or give every row its year."
            )


def _adds_up(parts: list[Cell], total: Cell, *, nonzero: bool) -> bool:
    values = [cell.value for cell in (*parts, total)]
    try:
        column = Column(values, counts=True)
        *numbers, last = (column.read(value, "") for value in values)
    except InputError:
        return False  # reported later, with its place
    return sum(numbers) == last and (not nonzero or sum(map(bool, numbers)) > 1)
