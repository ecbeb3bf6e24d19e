"""Data that are read already are taken as they stand, and typed ones are judged."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xl_ldp as ldp
from tests.support.reading_sheet import COUNTS, Book
from tests.support.records import table
from tests.support.studies import graded, history, studied, study
from tests.support.tables import guesses_of, remarks_of
from tests.support.tools import ROOT
from tests.support.workbooks import inputs_in
from xl_ldp.tables.findings import GIVEN_WARNING, Finding, Kind
from xl_ldp.workbook.input_sheets.histories import TABLE
from xl_ldp.workbook.inputs import Inputs
from xl_ldp.workbook.names import Named
from xl_ldp.workbook.reading.guesses import FINDINGS
from xl_ldp.workbook.writer import workbook_bytes

LOSS = graded({"Good": (200, [0, 1]), "Weak": (50, [0, 0]), "Total loss": (4, [4, 4])}, "Banks")
# Labels that a second judging would drop, merge or sort.
AWKWARD = ["A", "BBB", "D", "NR", "Total loss", "All other", "10", "9", "2", "of which", "Watch*"]


def saved(tmp_path, *histories):
    (tmp_path / "book.xlsx").write_bytes(workbook_bytes(Inputs.from_histories(histories)))
    return tmp_path / "book.xlsx"


def names(history):
    return [grade.name for grade in history.grades]


def test_a_history_is_not_judged():
    result = studied(LOSS)
    assert sum(result.history.defaults) == 9 and not guesses_of(result.history)
    total = history([5, 5], [0, 1], "Total")
    assert [r.history.defaults for r in study([LOSS, total]).portfolios] == [(4, 5), (0, 1)]


def test_typed_rows_are_judged_and_imported_grades_stay(tmp_path):
    book = Book(saved(tmp_path, LOSS, replace(LOSS, name="Firms")))
    for grade, n, k in [("Good", 200, 0), ("Weak", 50, 1), ("Total loss", 5, 5), ("Total", 255, 6)]:
        book.add(COUNTS, "banks", grade, 2009, n, k)
    banks, firms = ldp.read_histories(book.save())
    assert (banks.pool_sizes, banks.defaults) == ((254, 254, 255), (4, 5, 6))
    assert names(banks) == names(LOSS) and firms == replace(LOSS, name="Firms")


def test_a_given_order_outlasts_sorting_but_not_a_new_grade(tmp_path):
    rated = [replace(g, rated=r) for g, r in zip(LOSS.grades, (True, None, False), strict=True)]
    book = Book(saved(tmp_path, replace(LOSS, grades=tuple(rated), ordered=True)))
    for row, values in zip(book.cells(COUNTS), book.rows(COUNTS)[::-1], strict=False):
        for cell, value in zip(row.values(), values, strict=True):
            cell.value = value
    (read,) = ldp.read_histories(book.save())
    assert read.ordered and names(read) == names(LOSS)
    assert [grade.rated for grade in read.grades] == [True, None, False]
    book.add(COUNTS, "Banks", "Strong", 2008, 70, 0)
    assert not ldp.read_histories(book.save())[0].ordered


def test_findings_keep_their_codes_levels_and_subjects(tmp_path):
    guess = Kind("reading_column", "review", "", "Took {subject!r}.")
    shared = guess("#N/A", plan=ldp.Plan.of(columns={"grade": "#N/A"}, ignore=["=x"]))
    own = [Finding("years_kept", "remark", "Kept."), Finding("sparse", "review", "Few.", "07")]
    banks = LOSS.with_findings([shared, *own])
    other = history([9], [0]).with_findings([GIVEN_WARNING(text="As text.")])
    other = other.with_findings([shared, *other.findings])
    path = saved(tmp_path, banks, other)
    assert [h.findings for h in ldp.read_histories(path)] == [banks.findings, other.findings]
    confirmed = ldp.read_histories(Book(path).confirm_all().save())[0].findings[0]
    assert (confirmed.code, confirmed.level, confirmed.subject) == (shared.code, "remark", "#N/A")


@pytest.mark.parametrize(
    ("code", "subject", "text", "settles"),
    [
        ("reading_doubtful_grade", "All other", "In other words.", True),
        ("reading_doubtful_grade", "BBB", "Took 'All other' for a grade.", False),
        ("reading_hidden_rows", "All other", "Took 'All other' for a grade.", False),
        ("reading_since_retired", "All other", "Once, 'All other' was doubted.", True),
        (None, None, "Once, 'All other' was doubted.", True),
        (None, None, "Once, 'BBB' was doubted.", False),
    ],
)
def test_a_typed_guess_is_confirmed_by_its_code_and_subject(code, subject, text, settles):
    rows = [
        ("Banks", grade, 2008, n, 1, None)
        for grade, n in {"A": 99, "BBB": 80, "All other": 20}.items()
    ]
    typed = Inputs({TABLE: Named(TABLE.place, [TABLE.headings, *rows])})
    row = {"kind": "guess", "text": text, "code": code, "subject": subject, "confirmed": "yes"}
    assert guesses_of(typed.reading.histories[0])
    assert (not guesses_of(typed.with_rows(FINDINGS, [row]).reading.histories[0])) == settles


def test_format_2_keeps_its_verdict_on_sparse_snapshots(tmp_path):
    """The user of that release had confirmed every guess."""
    old = ROOT / "tests" / "workbook" / "reading" / "format-2-snapshots.xlsx"
    (result,) = study(old, workbook=tmp_path / "new.xlsx").portfolios
    assert not [f for f in result.open_findings if f.is_guess or f.code == "sparse_snapshots"]
    (sparse,) = result.accepted_findings
    assert sparse.code == "sparse_snapshots" and "format 2" in sparse.accepted
    assert studied(tmp_path / "new.xlsx").findings == result.findings
    assert any("rows of" in note for note in inputs_in(tmp_path / "new.xlsx").account.notes)


def test_format_2_keeps_its_confirmations_of_typed_rows():
    """Version 1.1.0 wrote it, from rows that raise guesses, which were then confirmed."""
    histories = ldp.read_histories(ROOT / "tests" / "workbook" / "reading" / "format-2-typed.xlsx")
    assert [history.pool_sizes[0] for history in histories] == [350, 330, 90]
    assert not [guess for history in histories for guess in guesses_of(history)]
    confirmed = [sum(w.startswith("Confirmed by") for w in remarks_of(h)) for h in histories]
    assert confirmed == [0, 1, 1]


@st.composite
def files(draw):
    """Counts or rating events, with a plan or without."""
    labels = draw(st.lists(st.sampled_from(AWKWARD), min_size=2, max_size=4, unique=True))
    plan = {"grades": labels} if draw(st.booleans()) else {}
    random = draw(st.randoms(use_true_random=True))
    if draw(st.booleans()):
        rows = [
            (book, year, label, random.randint(3, 60), random.choice([0, 0, 1, 3]))
            for book in draw(st.sampled_from([["Banks"], ["Banks", "All firms"]]))
            for year in range(2007, 2007 + draw(st.integers(1, 3)))
            for label in labels
        ]
        return table("Portfolio,Year,Grade,Obligors,Defaults", rows), plan
    rows = [
        (f"c{obligor}", f"{year}-12-31", random.choice([*labels * 5, "Default"]))
        for obligor in range(25)
        for year in range(2007, 2010)
    ]
    return table("Customer,Rating date,Rating", rows), plan | {"records": "events"}


def test_a_study_of_a_file_is_that_of_its_histories_and_of_its_report(tmp_path):
    read = []

    @settings(max_examples=12)
    @given(files())
    def check(case):
        text, plan = case
        data, report = tmp_path / "data.csv", tmp_path / "report.xlsx"
        data.write_text(text)
        try:
            histories = ldp.read_histories(data, plan=plan)
        except ldp.InputError:
            return
        read.append(text)
        wanted = study(data, plan=plan, workbook=report, force=True).portfolios
        for source in (histories, report):
            for found, result in zip(study(source).portfolios, wanted, strict=True):
                assert found.history.grades == result.history.grades
                assert found.history.ordered == result.history.ordered
                assert (found.calibration, found.grades) == (result.calibration, result.grades)
                assert (found.findings, found.verdict) == (result.findings, result.verdict)

    check()
    assert len(read) >= 8
