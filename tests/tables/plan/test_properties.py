"""Random extracts: a plan replays, no heading is misread in silence, and spelling is no matter."""

import tomllib
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.records import cohorts_of, month_end, read, table
from xl_ldp import InputError
from xl_ldp.tables.commenting import commented

randoms = given(st.randoms(use_true_random=True))
SCALES = ["AA", "A", "BBB", "BB"], ["1", "2", "3", "4"], ["Gold", "Blue", "Amber", "Red"]
YEARS = range(2015, 2020)


def events(random):
    """Each of these makers gives the headings, the rows, and the plan that says what they mean."""
    grades, rows = random.choice(SCALES), []
    for obligor in range(random.randint(25, 50)):
        day = date(2015, 1, 13) + timedelta(random.randrange(400))
        book, scope = random.choice(["Banks", "Funds"]), random.choice("YYYYN")
        while day < date(2019, 12, 1):
            rating = random.choice([*grades * 4, "D", "NR"])
            rows.append([f"C{obligor:03}", day, rating, book, scope])
            day += timedelta(random.randint(200, 900) if rating in grades else 9999)
    # With no default at all, the reader would rightly ask where the defaults are.
    rows.append(["C998", date(2015, 3, 17), grades[-1], "Banks", "Y"])
    rows.append(["C998", date(2017, 6, 21), "D", "Banks", "Y"])
    rows.append(["C999", date(2019, 12, 31), grades[0], "Banks", "Y"])
    plan = {"keep": {"In scope": ["Y"]}, "grades": grades}
    return ["Obligor", "Rating date", "Rating", "Portfolio", "In scope"], rows, plan


def snapshots(random):
    grades, rows = random.choice(SCALES), []
    shown_by = random.choice(["In default", "Default date", "Default in next 12 months"])
    for obligor in range(random.randint(25, 50)):
        grade, book = random.choice(grades), random.choice(["Banks", "Funds"])
        fails = 2017 if obligor < 2 else random.choice([*YEARS[1:], *[9999] * 20])
        for year in (year for year in YEARS if year <= fails):
            shown = {
                "In default": int(year == fails),
                "Default date": date(fails, 5, 14) if fails < 9999 else "",
                "Default in next 12 months": int(year + 1 == fails),
            }
            if year < fails or "next" not in shown_by:
                rows.append([f"C{obligor:03}", month_end(year, 12), grade, book, shown[shown_by]])
    return ["Obligor", "Snapshot date", "Rating", "Portfolio", shown_by], rows, {"grades": grades}


def counts(random):
    grades = random.choice(SCALES)
    rows = [
        [book, year, grade, random.randint(50, 400), random.choice([0, 0, 1, 2])]
        for book in ("Banks", "Funds")
        for year in YEARS
        for grade in grades
    ]
    return ["Portfolio", "Year", "Rating", "Obligors", "Defaults"], rows, {"grades": grades}


def extract(random):
    return random.choice([events, snapshots, counts])(random)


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
