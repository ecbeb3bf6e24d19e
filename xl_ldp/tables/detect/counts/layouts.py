"""Finds the tables of counts on a file's sheets, lays each out, and accounts for the rest."""

from collections.abc import Sequence
from itertools import pairwise, product

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import MAX_GRADES, MAX_PERIODS
from xl_ldp.tables import kinds
from xl_ldp.tables.account import Misfit, Question, listed
from xl_ldp.tables.apply.counts.entries import LABELS
from xl_ldp.tables.apply.counts.layout import NEEDED, Layout
from xl_ldp.tables.apply.counts.rows import labelled_rows
from xl_ldp.tables.detect import leftovers
from xl_ldp.tables.detect.counts import wording
from xl_ldp.tables.detect.counts.frequencies import choose_frequencies
from xl_ldp.tables.detect.counts.heads import Head, heads_of
from xl_ldp.tables.detect.counts.labels import LabelRoles
from xl_ldp.tables.detect.counts.measures import choose_measures
from xl_ldp.tables.detect.counts.periods import refuse_spans
from xl_ldp.tables.detect.counts.spare import doubt_spare_columns
from xl_ldp.tables.detect.counts.totals import judge_blanks
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.fitting import fit_headings
from xl_ldp.tables.history import MAX_PORTFOLIOS, check_batch_size
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.counts import TEMPLATE, Found, tidy
from xl_ldp.tables.shapes.heading_rows import holds_count
from xl_ldp.tables.sheet import Sheet
from xl_ldp.tables.table import Table
from xl_ldp.tables.words.headings import is_total, spelling_key


def find_layouts(sheets: Sequence[Sheet], draft: Draft, formula: bool) -> list[Layout]:
    found = tidy(sheets, draft.given)
    draft.columns = [column for each in found for column in each.table.columns if column.heading]
    _fit_plan(sheets, draft)
    layouts: dict[Found, Layout] = {}
    failures: dict[Found, InputError] = {}
    for each in found:
        try:
            layouts[each] = lay_out(each.table, draft.given, formula)
        except InputError as error:
            failures[each] = error
    if not layouts:
        likely = sorted(failures, key=lambda x: (not x.recognised, -x.table.sheet.size))
        faulty = [each for each in likely if _is_faulty(each, failures[each])]
        raise (
            failures[(faulty or likely)[0]] if likely else Misfit(f"No counts were found. {NEEDED}")
        )
    for each, reason in failures.items():
        _leave_out(each, reason, [*layouts.values()], draft)
    _account_for_sheets(sheets, layouts, failures, draft)
    return [*layouts.values()]


def _account_for_sheets(
    sheets: Sequence[Sheet],
    read: dict[Found, Layout],
    failed: dict[Found, InputError],
    draft: Draft,
) -> None:
    names = [*dict.fromkeys(name for each in read for name in each.sheets)]
    for sheet in (sheet for sheet in sheets if sheet.name not in names):
        error = next((failed[each] for each in failed if sheet.name in each.sheets), None)
        leftovers.leave_out(draft, sheet, *_why(error))
    for layout in read.values():
        sheet, numbers = layout.table.sheet, layout.table.rows
        cells = product(layout.rows, layout.pairs)
        rows = (sheet.origin(int(numbers[row]), pair.n.position)[0] for row, pair in cells)
        leftovers.doubt_hidden(draft, sheet, rows, names)


def _fit_plan(sheets: Sequence[Sheet], draft: Draft) -> None:
    """A plan may also name a column by one row of its heading, and a label by its role."""
    given, headings = draft.given, [column.heading for column in draft.columns]
    for role in (role for role in ("obligors", "defaults") if given.columns.get(role) == ()):
        raise InputError(f"The {role} are named as ''. Give each role its own heading.")
    parts = [part for column in draft.columns for part in column.parts]
    named = [text for texts in (*given.columns.values(), given.ignore or ()) for text in texts]
    further = [text for text in named if lists(parts, text)]
    further += [text for text in (*given.keep, *given.drop) if lists((*parts, *LABELS), text)]
    known = [*headings, *(text for text in further if not lists(headings, text))]
    draft.given = draft.plan = fit_headings(given, known, [s.name for s in sheets], draft)


def lay_out(table: Table, plan: Plan, formula: bool) -> Layout:
    layout, heads = Layout(table), heads_of(table, plan)
    if not any(head.values for head in heads):
        raise Misfit(f"No counts were found. {NEEDED}")
    is_template = table.headings[:5] == TEMPLATE and not (plan.columns or plan.ignore)
    if is_template:  # as good as named
        heads[3].named, heads[4].named = "obligors", "defaults"
        heads[1].named = "grade" if heads[1].filled else ""
    if formula or not choose_frequencies(layout, heads, plan):
        choose_measures(layout, heads, formula)
    roles = LabelRoles(layout, heads, plan, formula)
    roles.choose()
    _check_size(layout)
    layout.rows = labelled_rows(layout, plan.explains)
    refuse_spans(layout, plan)
    judge_blanks(layout, heads)
    if not (formula or is_template):
        _doubt_nameless_rows(layout, heads)
    if not formula:
        doubt_spare_columns(roles)
        wording.doubt_titles(layout, heads)
    return layout


def _check_size(layout: Layout) -> None:
    """Refuses a long table at a glance, where reading its rows first would take a minute."""
    if len(layout.table.rows) > MAX_PORTFOLIOS:
        counted, portfolios = layout.pairs[0].n.where(holds_count), 1
        for column in layout.roles.get("portfolio", ()):
            names = {
                spelling_key(str(x)) for x in column.take(counted).values if x and not is_total(x)
            }
            check_batch_size(len(names))
            portfolios *= len(names)
        most = 2 * MAX_PERIODS * portfolios * (MAX_GRADES if "grade" in layout.roles else 1)
        if counted.sum() > max(most, MAX_PORTFOLIOS):
            raise RangeError(
                f"There are {counted.sum():,} rows of counts, and the limit is {MAX_PERIODS} "
                f"periods for each portfolio and grade. {NEEDED}"
            )


def _doubt_nameless_rows(layout: Layout, heads: list[Head]) -> None:
    """Where each row has its portfolio's name, a blank one need not repeat that above it."""
    for head in (head for head in heads if head.column is layout.column("portfolio")):
        if head.named or not any(a == b is not None for a, b in pairwise(head.values)):
            return
        blank = (x for row, x in layout.rows.items() if head.column.at(row) is None and not x.total)
        if names := [x.portfolio for x in blank if x.period is not None or x.grade]:
            wording.taken(
                layout, "portfolio", head, f", and its blank cells for {listed(names, 4)}"
            )


def _is_faulty(found: Found, error: InputError) -> bool:
    """Whether it plainly holds counts, so that its fault is the file's."""
    return found.recognised and not isinstance(error, Misfit)


def _leave_out(found: Found, error: InputError, read: list[Layout], draft: Draft) -> None:
    """A table beside others, which a plan can ignore by a heading that it alone has."""
    table, shared = found.table, [text for layout in read for text in layout.table.headings]
    is_beside = any(layout.table.sheet.name == table.sheet.name for layout in read)
    counts = [h.name for h in heads_of(table, draft.given) if h.is_whole and not h.holds_years]
    own = [text for text in counts if not lists(shared, text)]
    if is_beside and any(lists(draft.given.ignore, text) for text in own):
        draft.notes.append(f"The plan leaves out the table that has {own[0]!r}.")
    elif _is_faulty(found, error):
        raise error
    elif is_beside and leftovers.holds_counts(table.sheet, _why(error)[1]):
        what, why = f"the table in {table.place(0, table.columns[0])}", f" {_why(error)[0]}"
        draft.guess(
            kinds.LEFT_OUT, "".join(own[:1]), Plan.of(ignore=own[:1] or None), what=what, why=why
        )


def _why(error: InputError | None) -> tuple[str, int]:
    """Why a table was not read, and how many counts make it compete even so."""
    if isinstance(error, Question):
        return error.problem.replace(NEEDED, "").strip(), leftovers.FEWEST_COUNTS - 1
    return str(error or "").replace(NEEDED, "").strip(), leftovers.FEWEST_COUNTS
