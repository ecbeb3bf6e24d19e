"""The plan as the tables of the sheet Reading."""

import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xl_ldp as ldp
from tests.support.reading_sheet import ACCOUNT, COLUMNS, ENTRIES, FINDINGS, LABELS, Book
from tests.support.studies import history, studied
from tests.support.tables import guesses_of
from tests.support.tools import ROOT
from tests.support.workbooks import inputs_in
from xl_ldp.tables.history import Reading
from xl_ldp.tables.plan.parsing import plan_from_mapping
from xl_ldp.tables.plan.plan import Plan, label_key
from xl_ldp.tables.survey import SeenColumn, SeenLabel, Survey
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.loading import chosen_plan
from xl_ldp.workbook.verify import verify_report
from xl_ldp.workbook.writer import workbook_bytes

ODD = ["07", "1-2", "=1+1", "#N/A", "a; b", '"A"', "[]", "'x", "TRUE", "1e3", "格付", "a\\b", "a.b"]
DATA = "Year,Rating,Heads,Defaults\n2007,AA,90,0\n2007,BB,50,1\n2008,AA,95,0\n2008,BB,55,2\n"


def inputs_under(plan, headings=(), labels=()):
    columns = tuple(SeenColumn(heading, tuple(ODD)) for heading in headings)
    survey = Survey(plan, plan, columns, tuple(SeenLabel(label, 1) for label in labels), "a.csv")
    return Inputs.from_reading(Reading((history([9], [0]),), survey=survey))


def as_sets(plan):
    """The order of the grades, and of the parts of a date, bears on the result. No other does."""
    return {
        key: set(value) if isinstance(value, list) and key != "grades" else value
        for key, value in plan.to_mapping().items()
    }


@st.composite
def plans(draw):
    texts = st.one_of(st.sampled_from(ODD), st.text('aB7;"#=\\,é', min_size=1, max_size=5))
    h = draw(st.lists(texts, min_size=6, max_size=6, unique_by=label_key))
    x = draw(st.lists(texts, min_size=6, max_size=6, unique_by=label_key))
    mapping = {
        "records": "snapshots",
        "sheets": h[:2],
        "encoding": "cp1251",
        "date_order": "day-first",
        "month": 6,
        "until": datetime.date(2024, 6, 30),
        "first_year": 2001,
        "grades": x[2::-1],
        "default_grades": [x[3]],
        "withdrawn": draw(st.sampled_from([[], [x[4]]])),
        "unrated": [""],
        "missing": [x[5]],
        "default_flags": draw(st.sampled_from([[], x[:2]])),
        "ignore": [h[5]],
        "columns": {"obligor": h[:2], "portfolio": h[0], "date": [h[3], h[2]], "status": ""},
        "rename": {x[0]: x[1]},
        "keep": {h[4]: ["", *x[:2]]},
        "drop": {h[4]: x[2:4], h[5]: []},
        "register": {"file": h[0], "obligor": h[:2], "default_date": h[2], "cure_date": ""},
    }
    kept = draw(st.sets(st.sampled_from(sorted(mapping)), max_size=3))
    return plan_from_mapping({k: v for k, v in mapping.items() if k not in kept}), h[:5], x[:4]


@settings(max_examples=25)
@given(plans())
def test_any_plan_comes_back_from_its_cells(case):
    plan, headings, labels = case
    inputs = inputs_under(plan, headings, labels)
    assert as_sets(inputs.own_plan) == as_sets(plan) and inputs.account.plan == plan


def test_labels_and_headings_stay_text_in_a_saved_workbook(tmp_path):
    many = [f"customer group {number}" for number in range(900)]
    plan = plan_from_mapping({"grades": ODD, "ignore": ODD, "keep": {"Book": [*ODD, *many]}})
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes(inputs_under(plan, ODD, ODD)))
    book = Book(tmp_path / "a.xlsx")
    typed = [row[next(iter(row))] for table in (COLUMNS, LABELS) for row in book.cells(table)[:13]]
    assert {(cell.data_type, cell.number_format) for cell in typed} == {("s", "@")}
    assert chosen_plan(book.save()) == plan and ldp.read_histories(book.path)


@pytest.fixture
def book(tmp_path):
    (tmp_path / "banks.csv").write_text(DATA)
    (tmp_path / "book.xlsx").write_bytes(workbook_bytes(inputs_in(tmp_path / "banks.csv")))
    return Book(tmp_path / "book.xlsx")


def test_a_guess_stays_one_until_it_is_confirmed(book, tmp_path):
    assert book.rows(COLUMNS)[2][:2] == ["Heads", "number of obligors (a guess)"]
    assert [row[:3] for row in book.rows(LABELS)] == [["AA", "grade", 2], ["BB", "grade", 2]]
    assert chosen_plan(book.path) == Plan()
    assert guesses_of(ldp.read_histories(tmp_path / "banks.csv", plan=book.path)[0])
    plan = chosen_plan(book.confirm_all().save())
    assert plan == Plan(columns={"obligors": ("Heads",)}) and plan.confined
    assert not guesses_of(ldp.read_histories(tmp_path / "banks.csv", plan=book.path)[0])
    assert not guesses_of(ldp.read_histories(book.path)[0])


def test_an_edit_that_was_not_applied_gives_no_report(book, tmp_path):
    cell = book.put(ENTRIES, "first_year", "2008")
    with pytest.raises(ldp.InputError, match=f"{cell} .* have not been read under that plan"):
        studied(book.save())
    report = tmp_path / "report.xlsx"
    assert studied(tmp_path / "banks.csv", plan=book.path, workbook=report).history.years == (2008,)
    edited = Book(report)
    cell = edited.put(ENTRIES, "first_year", None)
    assert verify_report(edited.save()).differences[0].startswith(f"{cell} is blank")
    with pytest.raises(ldp.InputError, match=r"first_year = 2008 .* has been cleared"):
        studied(report)


@pytest.mark.parametrize(
    ("table", "row", "heading", "value"),
    [
        (LABELS, "BB", "Read as", "default"),
        (LABELS, "BB", "Label", "B"),
        (ENTRIES, "first_year", "Read as", "2008"),
        (ACCOUNT, 'columns.year = "Year"', "What was read, and how", "first_year = 2008"),
        (ACCOUNT, "applied plan", "Checksum", None),
    ],
)
def test_an_edit_outside_the_yellow_cells_gives_no_report_either(book, table, row, heading, value):
    book.put(table, row, value, heading)
    with pytest.raises(ldp.InputError, match="only shows what the reader did"):
        studied(book.save())


@pytest.mark.parametrize(
    ("table", "row", "heading", "value", "words"),
    [
        (COLUMNS, "Heads", "Your choice", "pool", "has 'pool'. The choices are 'portfolio'"),
        (ENTRIES, "month", "Your choice", "13", "is 13. Give a number from 1 to 12"),
        (ENTRIES, "until", "Your choice", "soon", "is 'soon'. Give a date"),
        (ENTRIES, "none", "Your choice", "grade; rating", "has 'rating'"),
        (ENTRIES, "register.sheet", "Your choice", "Defaults", "is not enough for a register"),
        (LABELS, "AA", "Your order", "best", "best"),
    ],
)
def test_an_error_names_the_cell(book, table, row, heading, value, words):
    cell = book.put(table, row, value, heading)
    with pytest.raises(ldp.InputError) as raised:
        chosen_plan(book.save())
    assert cell in str(raised.value) and words in str(raised.value)


def test_a_detected_order_never_fills_up_a_given_one(book):
    book.put(LABELS, "BB", 1, "Your order")
    cell = book.put(LABELS, "AA", None, "Your order")
    with pytest.raises(ldp.InputError, match=rf"'AA' \({cell}\) is blank"):
        chosen_plan(book.save())
    book.put(LABELS, "AA", 1, "Your order")
    with pytest.raises(ldp.InputError, match="Give each grade its own number"):
        chosen_plan(book.save())
    book.put(LABELS, "AA", 2.5, "Your order")
    assert chosen_plan(book.save()).grades == ("BB", "AA")


def test_a_label_has_one_meaning(book):
    first = book.put(LABELS, "BB", "default")
    book.add(LABELS, "bb", None, None, "withdrawn")
    with pytest.raises(ldp.InputError, match=f"'bb' a meaning, which it has in {first}"):
        chosen_plan(book.save())


def test_answers_must_not_contradict_each_other(book):
    for heading in ("Heads", "Year"):
        lines = f'columns.obligors = "{heading}"'
        book.add(FINDINGS, None, "answer", "This one.", "yes", None, None, lines)
    with pytest.raises(ldp.InputError, match="contradicts one above it"):
        chosen_plan(book.save())


def test_a_workbook_takes_no_plan_and_an_earlier_one_gives_none(book):
    with pytest.raises(ldp.InputError, match="--first-year cannot be applied"):
        ldp.read_histories(book.path, first_year=2008)
    with pytest.raises(ldp.InputError, match="It holds no plan"):
        chosen_plan(ROOT / "tests" / "workbook" / "saved" / "format-2.xlsx")
