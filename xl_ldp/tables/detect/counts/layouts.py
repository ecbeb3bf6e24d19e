"""Finds the tables of counts on a file's sheets, lays each out, and accounts for the rest."""

from collections.abc import Sequence
from itertools import product

from xl_ldp.estimation.errors import InputError, RangeError
from xl_ldp.estimation.inputs import MAX_GRADES, MAX_PERIODS
from xl_ldp.tables.account import Misfit, Question
from xl_ldp.tables.apply.counts.layout import LABELS, NEEDED, Layout, labelled_rows
from xl_ldp.tables.detect import common
from xl_ldp.tables.detect.counts import doubts, labels, periods
from xl_ldp.tables.detect.counts.frequencies import choose_frequencies
from xl_ldp.tables.detect.counts.measures import choose_measures, read_in_company
from xl_ldp.tables.detect.counts.sketch import Sketch
from xl_ldp.tables.detect.draft import Draft
from xl_ldp.tables.fitting import fit_headings
from xl_ldp.tables.history import MAX_PORTFOLIOS, check_batch_size
from xl_ldp.tables.kinds import LEFT_OUT
from xl_ldp.tables.plan.plan import Plan, lists
from xl_ldp.tables.shapes.blocks import holds_count
from xl_ldp.tables.shapes.counts import Found, tidy
from xl_ldp.tables.sheet import Sheet, as_label
from xl_ldp.tables.words.headings import is_total, spelling_key

_Failed = dict[Found, InputError]


def _choose_counts(sketch: Sketch) -> None:
    if not any(head.values for head in sketch.heads):
        raise Misfit(f"No counts were found. {NEEDED}")
    read_in_company(sketch.heads)
    if not choose_frequencies(sketch):
        choose_measures(sketch)


def _label_rows(sketch: Sketch) -> None:
    """Refuses a long table at a glance, where reading its rows first would take a minute."""
    layout, portfolios = sketch.layout, 1
    if len(sketch.table.rows) > MAX_PORTFOLIOS:
        counted = layout.pairs[0].n.where(holds_count)
        for column in sketch.roles.get("portfolio", ()):
            names = (as_label(name) for name in column.take(counted).values if not is_total(name))
            check_batch_size(count := len({*map(spelling_key, names)} - {""}))
            portfolios *= count
        most = 2 * MAX_PERIODS * portfolios * (MAX_GRADES if "grade" in sketch.roles else 1)
        if counted.sum() > max(most, MAX_PORTFOLIOS):
            raise RangeError(
                f"There are {counted.sum():,} rows of counts, and the limit is {MAX_PERIODS} "
                f"periods for each portfolio and grade. {NEEDED}"
            )
    layout.rows = labelled_rows(layout, sketch.given.explains)


_RULES = (
    _choose_counts,
    labels.take_named,
    labels.choose_exposure,
    labels.choose_year,
    labels.choose_portfolios,
    labels.choose_grade,
    labels.refuse_other_periods,
    labels.tell_rows_apart,
    labels.classify_those_over,
    _label_rows,
    periods.refuse_spans,
    doubts.find_blank_zeros,
)
_DOUBTS = (  # which a formula has no place to state
    doubts.doubt_headings,
    doubts.doubt_titles,
    doubts.doubt_nameless_rows,
    doubts.doubt_spare_columns,
)


def find_layouts(sheets: Sequence[Sheet], draft: Draft, formula: bool) -> list[Layout]:
    found = tidy(sheets, draft.given)
    draft.columns = [column for each in found for column in each.table.columns if column.heading]
    _fit_plan(draft)
    read: dict[Found, Layout] = {}
    failed: _Failed = {}
    for each in found:
        sketch = Sketch(each.table, draft.given, formula)
        try:
            for rule in _RULES if formula else (*_RULES, *_DOUBTS):
                rule(sketch)
            read[each] = sketch.layout
        except InputError as error:
            failed[each] = error
    if not read:
        likely = sorted(failed, key=lambda each: (not each.recognised, -each.table.sheet.size))
        faulty = [each for each in likely if _is_faulty(each, failed[each])]
        raise failed[(faulty or likely)[0]] if found else Misfit(f"No counts were found. {NEEDED}")
    for each, reason in failed.items():
        _leave_out(each, reason, [*read], draft)
    _account_for_sheets(sheets, read, failed, draft)
    return [*read.values()]


def _account_for_sheets(
    sheets: Sequence[Sheet], read: dict[Found, Layout], failed: _Failed, draft: Draft
) -> None:
    names = [*dict.fromkeys(name for each in read for name in each.sheets)]
    for sheet in (sheet for sheet in sheets if sheet.name not in names):
        error = next((failed[each] for each in failed if sheet.name in each.sheets), None)
        common.leave_out(draft, sheet, *_why(error))
    for layout in read.values():
        sheet, numbers = layout.table.sheet, layout.table.rows
        cells = product(layout.rows, layout.pairs)
        rows = (sheet.origin(int(numbers[row]), pair.n.position)[0] for row, pair in cells)
        common.doubt_hidden(draft, sheet, rows, names)


def _fit_plan(draft: Draft) -> None:
    """A plan may also name a column by one row of its heading, and a label by its role."""
    given, headings = draft.given, [column.heading for column in draft.columns]
    for role in (role for role in ("obligors", "defaults") if given.columns.get(role) == ()):
        raise InputError(f"The {role} are named as ''. Give each role its own heading.")
    parts = [part for column in draft.columns for part in column.parts]
    named = *given.named_headings, *(given.ignore or ())
    further = [text for text in named if lists(parts, text)]
    further += [text for text in given.filters if lists((*parts, *LABELS), text)]
    known = [*headings, *(text for text in further if not lists(headings, text))]
    draft.given = draft.plan = fit_headings(given, known, draft.names, draft)


def _is_faulty(found: Found, error: InputError) -> bool:
    """Whether it plainly holds counts, so that its fault is the file's."""
    return found.recognised and not isinstance(error, Misfit)


def _leave_out(found: Found, error: InputError, read: list[Found], draft: Draft) -> None:
    """A table beside others, which a plan can ignore by a heading that it alone has."""
    table, shared = found.table, [text for each in read for text in each.table.headings]
    is_beside, (why, fewest) = any(found.sheets == each.sheets for each in read), _why(error)
    heads = Sketch(table, Plan(), False).heads
    own = [h.name for h in heads if h.is_whole and not (h.holds_years or lists(shared, h.name))]
    if is_beside and any(lists(draft.given.ignore, text) for text in own):
        draft.notes.append(f"The plan leaves out the table that has {own[0]!r}.")
    elif _is_faulty(found, error):
        raise error
    elif is_beside and common.holds_counts(table.sheet, fewest):
        said = f"Left out the table in {table.place(0, table.columns[0])}. {why}"
        name = next(iter(own), None)
        draft.guess(LEFT_OUT, said, Plan.of(ignore=[name] if own else None), name)


def _why(error: InputError | None) -> tuple[str, int]:
    """Why a table was not read, and how many counts make it compete even so."""
    if isinstance(error, Question):
        return error.problem.replace(NEEDED, "").strip(), common.FEWEST_COUNTS - 1
    return str(error or "").replace(NEEDED, "").strip(), common.FEWEST_COUNTS
