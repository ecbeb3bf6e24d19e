"""Text files of records as they are saved, and their limits."""

import hashlib
from pathlib import Path

import pytest

from tests.support.records import counts, facts, read, table
from xl_ldp import Cancelled, InputError
from xl_ldp.tables.files import limits, streaming

EVENTS = (Path(__file__).parent / "cases" / "rating-events.csv").read_text()
EXPECTED = {2019: (4, 2), 2020: (3, 1)}
LONG = EVENTS + "c6,2018-06-06,D\n" * 10_000  # more than is looked at first
TITLES = 'Rating history, by obligor\nExtracted,2021-04-01\n"Two\nlines"\n\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "newline"), [(";", "\r\n"), ("\t", "\n"), ("|", "\r")])
def test_encodings_and_separators(encoding, separator, newline):
    text = (TITLES + LONG + "Société,2018-01-15,A\n").replace(",", separator)
    data = text.replace("\n", newline).encode(encoding)
    assert counts(data) == {2019: (5, 2), 2020: (4, 1)}
    assert facts(data)["SHA-256"] == hashlib.sha256(data).hexdigest()


@pytest.mark.parametrize(
    "text",
    [
        "sep=,\n" + EVENTS,
        EVENTS.replace("\n", ",\n"),
        EVENTS.replace(",", " , "),
        EVENTS.replace(",", " "),
        EVENTS + "Total,,14\n",
        EVENTS.rstrip(),
    ],
)
def test_what_makes_no_difference(text):
    assert counts(text) == EXPECTED


def test_pieces_join_up_and_a_late_long_identifier_is_whole(monkeypatch):
    monkeypatch.setattr(streaming, "_CELLS_AT_ONCE", 4000)
    late = "".join(f"{'9' * 40}{i},2018-01-15,A\n" for i in (1, 2))
    assert counts(LONG + late + "c1,2020-02-02,D\n") == {2019: (6, 2), 2020: (5, 2)}


def test_lines_are_numbered_as_in_an_editor():
    text = EVENTS.replace("rating\n", "rating,comment\n").replace(",A\n", ',A,"see\nfile"\n', 1)
    assert counts(TITLES + text) == EXPECTED
    with pytest.raises(InputError, match="line 23,"):
        read(TITLES + text + "\nc9,never,A\n")


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (b"Acme, Inc.,2018-01-15,A\n", "Line 10016 has more cells"),
        (b"A,B,C,2018-01-15,A,\n", "Line 10016 has more cells"),
        (b'"c8,2018-01-15,A\nc9,2018-01-15,A\n', "Line 10016 has a quote"),
        (b'"c8,2018-01-15,A\nc9,2018-01-15,A\n"c7",2018-01-15,A\n', "Line 10016 has a quote"),
        (b"c\x008,2018-01-15,A\n", "neither text"),
    ],
)
def test_a_damaged_line_is_named(lines, says):
    with pytest.raises(InputError, match=says):
        read(LONG.encode() + lines)


def test_the_limit_on_rows_is_exact(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORDS", 14)
    assert counts("A title\n" + EVENTS) == EXPECTED
    with pytest.raises(InputError, match="limit of 14"):
        read(EVENTS + "c1,2019-01-15,A")


def test_progress_rises_and_may_cancel():
    seen = []
    read(LONG, progress=seen.append)
    assert seen == sorted(seen) and len(set(seen)) > 4 and 0 < seen[0] < 0.2 < 0.9 < seen[-1] <= 1

    def cancel(done):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        read(LONG, progress=cancel)


def test_a_long_files_columns_of_few_numbers_stay_texts():
    rows = [
        (["007", "7"][i % 2], f"{2018 + i // 2 % 2}1231", "01", int(i % 4 == 3))
        for i in range(8000)
    ]
    (history,) = read(table("obligor id,snapshot,grade,in default", rows)).histories
    assert (history.pool_sizes, history.defaults, history.grades[0].name) == ((2,), (1,), "01")
