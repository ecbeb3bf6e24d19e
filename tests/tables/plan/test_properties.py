"""Random extracts: a plan replays, no heading is misread in silence, and spelling is no matter."""

import tomllib
from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.extracts import extract
from tests.support.records import cohorts_of, read, table
from xl_ldp import InputError
from xl_ldp.tables.commenting import commented

randoms = given(st.randoms(use_true_random=True))


def guesses(reading):
    return [f for history in reading.histories for f in history.findings if f.is_guess]


def with_nonsense(random, headings, plan):
    """One heading is replaced, and the plan no longer speaks of its column."""
    place = random.randrange(len(headings))
    nonsense = random.choice(["Zqx", "VAR_7", "Wibble blah", "Κωδ"])
    plan = {key: value for key, value in plan.items() if headings[place] not in value}
    return [*headings[:place], nonsense, *headings[place + 1 :]], plan, nonsense


@settings(max_examples=150)
@randoms
def test_a_written_plan_gives_the_same_histories_with_no_guess(random):
    headings, rows, plan = extract(random)
    if random.random() < 0.6:
        headings, plan, _ = with_nonsense(random, headings, plan)
    text = table(",".join(headings), rows)
    try:
        first = read(text, random.choice([plan, None]))
    except InputError:
        return
    again = read(text, tomllib.loads(commented(first.survey).to_toml()))
    assert guesses(again) == []
    assert [(h.name, h.years, h.counts, h.grades) for h in again.histories] == [
        (h.name, h.years, h.counts, h.grades) for h in first.histories
    ]


def test_a_heading_of_nonsense_is_read_rightly_or_stated_or_asked_about():
    outcomes = []

    @settings(max_examples=150)
    @randoms
    def run(random):
        headings, rows, plan = extract(random)
        right = cohorts_of(read(table(",".join(headings), rows), plan))
        headings, plan, nonsense = with_nonsense(random, headings, plan)
        try:
            reading = read(table(",".join(headings), rows), plan)
        except InputError as question:
            assert nonsense in str(question)
            outcomes.append("asked")
            return
        outcomes.append("right" if cohorts_of(reading) == right else "stated")
        assert outcomes[-1] == "right" or any(nonsense in f.text for f in guesses(reading))

    run()
    assert {*outcomes} == {"right", "stated", "asked"}


@settings(max_examples=100)
@randoms
def test_separators_case_dates_empty_rows_and_a_title_change_nothing(random):
    headings, rows, plan = extract(random)
    plan = random.choice([plan, None])
    plain = read(table(",".join(headings), rows), plan)
    spelling = random.choice(["%d.%m.%Y", "%m/%d/%Y", "%d%b%Y", "%Y%m%d", "%Y-%m-%d 00:00:00"])
    separator, case = random.choice(";\t|,"), random.choice([str.upper, str.lower])

    def line(cells):
        spelt = (f"{cell:{spelling}}" if isinstance(cell, date) else str(cell) for cell in cells)
        return separator.join(spelt)

    lines = [line(row) for row in rows]
    for _ in range(3):
        lines.insert(random.randrange(len(lines)), random.choice(["", line([""] * len(headings))]))
    dressed = read("\r\n".join(["Rating history", "", case(line(headings)), *lines]), plan)
    assert cohorts_of(dressed) == cohorts_of(plain)
    assert [f.code for f in guesses(dressed)] == [f.code for f in guesses(plain)]


ODD_CELLS = [
    *("", " ", "0", "1", "-1", "1e400", "NaN", "#N/A", "D", "NR", "Total", "2019", "2019-02-30"),
    *("9999-12-31", "1900-01-01", "31.12.2098", "43830", "007", "x" * 300, "Obligor", "Q4", "\xb2"),
]
ODD_HEADINGS = [
    *("", "Date", "Rating", "Default", "Status", "Valid to", "Default date", "Assigned PD", "ID"),
    *("Year", "Month", "Rating 2019", "Rating 2020", "Weight", "Obligors", "sheet name", "Agency"),
]


@settings(max_examples=300)
@randoms
def test_an_odd_table_is_read_or_refused(random):
    headings, rows, plan = extract(random)
    rows = rows[: random.choice([1, 2, 5, 40, 999])]
    for _ in range(random.randrange(3)):
        source = random.randrange(len(headings))
        headings.append(random.choice(ODD_HEADINGS))
        rows = [[*row, row[source]] for row in rows]
    for _ in range(random.randrange(3)):
        column, cell = random.randrange(len(headings)), random.choice(ODD_CELLS)
        for row in random.sample(rows, random.choice([1, len(rows) // 2, len(rows)])):
            row[column] = cell
    if random.random() < 0.5:
        headings[random.randrange(len(headings))] = random.choice(ODD_HEADINGS)
    given = random.choice([None, None, plan, {"records": "snapshots"}, {"until": "2030-12-31"}])
    try:
        assert read(table(",".join(headings), rows), given).histories
    except InputError as error:
        assert str(error)
