"""Finds the tables of counts on a file's sheets, in whichever layout, and accounts for the rest."""

from collections.abc import Sequence

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.account import Account, Misfit
from xl_ldp.tables.judging import leftovers
from xl_ldp.tables.judging.periods import refuse_spans
from xl_ldp.tables.judging.words import judge_words
from xl_ldp.tables.layouts.blocks import Block, find_blocks
from xl_ldp.tables.layouts.entries import NEEDED, Table
from xl_ldp.tables.layouts.frequencies import choose_frequencies
from xl_ldp.tables.layouts.header import Head, Header, read_heads
from xl_ldp.tables.layouts.headerless import bare_block, implied_columns, read_headerless
from xl_ldp.tables.layouts.joining import join
from xl_ldp.tables.layouts.matrices import matrix_titles, read_matrices
from xl_ldp.tables.layouts.roles.counts import CountColumns
from xl_ldp.tables.layouts.roles.label_kinds import holds_years
from xl_ldp.tables.layouts.roles.labels import LabelColumns
from xl_ldp.tables.layouts.rows import read_rows
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.survey import SeenColumn
from xl_ldp.tables.words.values import is_private

_TEMPLATE = ["Portfolio", "Grade", "Year", "Obligors", "Defaults"]  # as good as named
_EXAMPLES = 4  # of a column's values


def find_tables(
    sheets: Sequence[Sheet], plan: Plan, account: Account, formula: bool = False
) -> list[Table]:
    worded = [sheet for sheet in sheets if sheet.has_text]
    tables = [] if _has_template(worded) else read_matrices(worded, plan)
    blocks = [] if tables else [block for sheet in worded for block in find_blocks(sheet, plan)]
    if not tables and not any(block.is_headed for block in blocks):
        bare = next(filter(None, (read_headerless(sheet, plan) for sheet in sheets)), None)
        tables = [bare] if bare else []
        blocks = [] if bare else blocks or [bare_block(sheet) for sheet in sheets]
    for table in tables:
        _judge(table, plan, formula)
    failures: dict[int, InputError] = {}
    for index, block in enumerate(blocks):
        try:
            tables.append(_judge(_read_block(block, plan, formula), plan, formula))
        except InputError as error:
            failures[index] = error
    _account_for_the_rest(sheets, blocks, failures, tables, plan, account)
    if len(tables) > 1:
        join(tables, plan, account)
    return tables


def columns_of(sheets: Sequence[Sheet], plan: Plan) -> tuple[tuple[SeenColumn, ...], list[str]]:
    """All that a plan can name, and the further names by which it can."""
    if titles := [] if _has_template(sheets) else matrix_titles(sheets, plan):
        return tuple(map(SeenColumn, dict.fromkeys(titles))), []
    blocks = [block for s in sheets for block in find_blocks(s, plan) or [bare_block(s)]]
    heads = [head for block in blocks for head in _heads(block, plan)]
    columns = {head.name: _seen(head) for head in heads}
    further = [part for head in heads for part in head.parts]
    if not any(block.is_headed for block in blocks):
        further += (text for sheet in sheets for text in implied_columns(sheet))
    return tuple(columns.values()), further


def _seen(head: Head) -> SeenColumn:
    distinct = dict.fromkeys(head.filled)
    if is_private(head.name, distinct, len(head.filled)):
        return SeenColumn(head.name)
    return SeenColumn(head.name, tuple(map(as_label, distinct))[:_EXAMPLES])


def _has_template(sheets: Sequence[Sheet]) -> bool:
    return any([*sheet.row(0)[:5]] == _TEMPLATE for sheet in sheets)


def _heads(block: Block, plan: Plan) -> list[Head]:
    return read_heads(block.sheet, block.headings, plan)


def _read_block(block: Block, plan: Plan, formula: bool) -> Table:
    heads = _heads(block, plan)
    if [head.name for head in heads[:5]] == _TEMPLATE and not (plan.columns or plan.ignore):
        heads[3].named, heads[4].named = "obligors", "defaults"
        heads[1].heading = heads[1].heading._replace(meanings=frozenset({"grade", "template"}))
    header = Header(block.headings.stop - 1, [])
    header.width = max((head.index + 1 for head in heads if head.parts), default=block.sheet.width)
    if formula or not choose_frequencies(heads, header, plan):
        CountColumns(heads, header, formula).choose()
    LabelColumns(block.sheet, heads, header, plan, formula).choose()
    table = read_rows(block.sheet, header, plan)
    table.titles = block.titles
    return table


def _judge(table: Table, plan: Plan, formula: bool) -> Table:
    judge_words(table, plan, formula)
    refuse_spans(table, plan)
    return table


def _account_for_the_rest(
    sheets: Sequence[Sheet],
    blocks: list[Block],
    failures: dict[int, InputError],
    tables: list[Table],
    plan: Plan,
    account: Account,
) -> None:
    """`failures` are by the index of their block. One that plainly holds counts is raised."""
    if not tables:
        failed = sorted(failures, key=lambda i: (not blocks[i].recognised, -blocks[i].sheet.size))
        faulty = [i for i in failures if _is_faulty(blocks[i], failures[i])]
        raise (
            failures[(faulty or failed)[0]]
            if failed
            else InputError(f"No counts were found. {NEEDED}")
        )
    read = {sheet.name for table in tables for sheet in (table.n_sheet, table.k_sheet)}
    good = [block for index, block in enumerate(blocks) if failures and index not in failures]
    shared = [head.name for block in good for head in _heads(block, plan)]
    reasons: dict[str, InputError] = {}
    for index, reason in failures.items():
        block = blocks[index]
        counts = [h for h in _heads(block, plan) if h.is_whole and not holds_years(h)]
        own = [head.name for head in counts if not lists(shared, head.name)]
        if block.sheet.name in read and any(lists(plan.ignore, text) for text in own):
            account.notes.append(f"The plan leaves out the table that has {own[0]!r}.")
        elif _is_faulty(block, reason):
            raise reason
        elif block.sheet.name in read:
            leftovers.leave_out(block.sheet, False, reason, account, next(iter(own), None))
        else:
            reasons.setdefault(block.sheet.name, reason)
    for sheet in (sheet for sheet in sheets if sheet.name not in read):
        leftovers.leave_out(sheet, True, reasons.get(sheet.name), account)


def _is_faulty(block: Block, reason: InputError) -> bool:
    return block.recognised and not isinstance(reason, Misfit)
