"""Random portfolios, against the rules written as a plain loop."""

from datetime import date, timedelta
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.records import (
    GRADES,
    cohorts_of,
    event_state,
    month_end,
    plain_book,
    plain_loop,
    read,
    snapshot_state,
    state_until_the_end,
    table,
    with_exposures,
    with_register,
)
from xl_ldp.workbook.loading import chosen_plan, read_input

FIRST, LAST = date(2015, 1, 31), date(2019, 12, 31)
MONTH_ENDS = [month_end(year, month) for year in range(2015, 2020) for month in range(1, 13)]
HEADINGS = "obligor,date,rating,portfolio"
seeded = settings(max_examples=80, derandomize=True, deadline=None, database=None)

obligors = st.sampled_from(["7", "007", "a", "A", "b c"])
ratings = st.sampled_from([*GRADES[2:], "D", "D", "NR"])
portfolios = st.sampled_from(["Banks", "Banks", "Funds"])
quarter_ends = st.sampled_from(MONTH_ENDS[2::3])
edges = st.builds(lambda day, shift: day + timedelta(shift), quarter_ends, st.integers(-1, 1))
days = st.one_of(edges, edges, st.dates(FIRST, LAST)).filter(lambda day: day <= LAST)
months = st.sampled_from([12, 12, 6, 3, 2])


def with_repeats(rows):
    """Some rows come again for the same obligor and date, and the order is random."""
    again = st.lists(st.tuples(st.sampled_from(rows), ratings), max_size=5)
    return again.flatmap(lambda more: st.permutations(rows + [(*r[:2], x, r[3]) for r, x in more]))


def keep_apart(rows):
    """Only two obligors change portfolio: more would look like identifiers that are reused."""
    return [(*row[:3], row[3] if row[0] in ("7", "a") else "Banks") for row in rows]


def portfolio_of(when, min_size):
    rows = st.lists(st.tuples(obligors, when, ratings, portfolios), min_size=min_size, max_size=40)
    return rows.map(keep_apart).flatmap(with_repeats)


def check(reading, expected, moves):
    assert cohorts_of(reading) == expected
    for move in reading.reconciliation.movements:
        found = move.new, move.cured, move.left
        assert found == tuple(moves[*move[:2], what] for what in ("new", "cured", "left"))
        assert move.start + move.new + move.cured - move.left - move.defaulted == move.end


def check_book(reading, rows, state, day=LAST):
    """A portfolio that is in no cohort has no history to hold its book."""
    books = {history.name: history.book for history in reading.histories}
    found = {(n, h.grade): (h.obligors, h.exposure) for n in books for h in books[n].holdings}
    assert found == {key: x for key, x in plain_book(rows, state, day).items() if key[0] in books}
    assert {book.date for book in books.values()} == {str(day)}


def check_every_default(reading):
    (_, total), (_, counted), *causes = reading.reconciliation.defaults
    assert counted == sum(sum(history.defaults) for history in reading.histories)
    assert total == counted + sum(number for _, number in causes)


@seeded
@given(portfolio_of(days, 8), months)
def test_events(events, month):
    events = [("first", FIRST, "A", "Banks"), *events, ("first", LAST, "A", "Banks")]
    failures = [row[:2] for row in events if row[2] == "D"]
    reading = read(with_exposures(table(HEADINGS, events)), month=month, records="events")
    check(reading, *plain_loop(events, event_state, failures, month, LAST))
    check_book(reading, events, event_state)

    facts = dict(reading.reconciliation.facts)
    assert facts["Rows read"] == len(events)
    check_every_default(reading)
    assert facts["Rows used"] == len({row[:2] for row in events})

    rates = []
    for quarter_end in (3, 6, 9, 12):
        cohorts, _ = plain_loop(events, event_state, failures, quarter_end, LAST)
        years = [
            [c for key, c in cohorts.items() if key[::2] == ("Banks", y)] for y in range(2016, 2020)
        ]
        rates.append([sum(k for _, k in year) / sum(n for n, _ in year) for year in years])
    expected = [*map(fmean, rates), fmean(rate for each in rates for rate in each)]
    assert reading.reconciliation.averages[0][1:] == pytest.approx(expected, abs=1e-15)


@seeded
@given(
    portfolio_of(st.sampled_from(MONTH_ENDS[5::6]), 20),
    st.lists(st.tuples(obligors, days), max_size=4),
    st.sampled_from([12, 6]),
)
def test_snapshots_with_facilities_and_default_dates(rows, failures, month):
    rows = rows + [("always", day, "Unrated", "Banks") for day in MONTH_ENDS[5::6]]
    rows += [("rated", MONTH_ENDS[month - 1], "A", "Banks")]
    dated = [(*row, "", 0) for row in rows]
    dated += [(who, LAST, "NR", "Banks", day, 0) for who, day in failures]
    text = table(f"{HEADINGS},default date,in default", dated)
    failures = failures + [row[:2] for row in rows if row[2] == "D"]
    reading = read(with_exposures(text), month=month, records="snapshots")
    check_book(reading, [row[:4] for row in dated], snapshot_state)
    check(reading, *plain_loop(rows, snapshot_state, failures, month, LAST))


@seeded
@given(portfolio_of(days, 8), months)
def test_events_and_their_monthly_snapshots_give_the_same_cohorts(events, month):
    lasting = {(row[0], row[1].year, row[1].month): row for row in events}  # one event a month
    events = [("first", FIRST, "A", "Banks"), *lasting.values(), ("first", LAST, "A", "Banks")]
    snapshots = [
        (obligor, day, *state)
        for obligor in sorted({row[0] for row in events})
        for day in MONTH_ENDS
        if (state := event_state(events, obligor, day))[0] not in (None, "NR")
    ]
    as_events = read(table(HEADINGS, events), month=month, records="events")
    as_snapshots = read(table(HEADINGS, snapshots), month=month)
    assert cohorts_of(as_events) == cohorts_of(as_snapshots)
    assert as_events.reconciliation.movements == as_snapshots.reconciliation.movements
    assert as_events.reconciliation.averages == as_snapshots.reconciliation.averages


def between_first_and_last(events):
    return [("first", FIRST, "A", "Banks"), *events, ("first", LAST, "A", "Banks")]


@seeded
@given(portfolio_of(days, 8), st.dates(date(2017, 1, 1), LAST))
def test_the_book_of_events_is_that_of_until(events, until):
    events = between_first_and_last(events)
    reading = read(with_exposures(table(HEADINGS, events)), records="events", until=until)
    check_book(reading, events, event_state, until)


@seeded
@given(portfolio_of(days, 8), months, st.randoms(use_true_random=True))
def test_events_with_end_dates(events, month, random):
    def end_of(event):
        ends = event[0] != "first" and random.random() < 0.6
        return event[1] + timedelta(random.choice([0, 1, 90, 365, 800])) if ends else None

    ends = {event[:2]: end_of(event) for event in between_first_and_last(events)}
    events = [(*event, ends[event[:2]]) for event in between_first_and_last(events)]
    rows = [(*event[:4], event[4] or random.choice(["", "9999-12-31"])) for event in events]
    plan = {"records": "events", "month": month, "columns": {"end_date": "to"}}
    reading = read(with_exposures(table(f"{HEADINGS},to", rows)), plan)
    check_book(reading, events, state_until_the_end)
    failures = [row[:2] for row in events if row[2] == "D"]
    assert cohorts_of(reading) == plain_loop(events, state_until_the_end, failures, month, LAST)[0]
    check_every_default(reading)


@seeded
@given(
    portfolio_of(days, 8),
    st.lists(
        st.tuples(obligors, days, st.sampled_from([None, 0, 20, 400])), min_size=1, max_size=4
    ),
    months,
)
def test_events_with_a_register_and_cures(tmp_path_factory, events, listed, month):
    events, folder = between_first_and_last(events), tmp_path_factory.mktemp("register")
    register = [(who, day, None if n is None else day + timedelta(n)) for who, day, n in listed]
    (folder / "ratings.csv").write_text(with_exposures(table(HEADINGS, events)))
    lines = [(who, day, cure or "") for who, day, cure in register]
    (folder / "defaults.csv").write_text(table("who,from,to", lines))
    names = {"file": "defaults.csv", "obligor": "who", "default_date": "from", "cure_date": "to"}
    plan = chosen_plan({"records": "events", "month": month, "register": names})
    reading = read_input(folder / "ratings.csv", plan)
    failures = [row[:2] for row in events if row[2] == "D"] + [row[:2] for row in register]
    expected, _ = plain_loop(events, with_register(event_state, register), failures, month, LAST)
    assert cohorts_of(reading) == expected
    check_book(reading, events, with_register(event_state, register))
    check_every_default(reading)


@seeded
@given(portfolio_of(days, 8), portfolio_of(days, 3), months)
def test_a_dropped_event_is_no_event(events, dropped, month):
    events = between_first_and_last(events)
    rows = [*((*row, "LT") for row in events), *((*row, "ST") for row in dropped)]
    plan = {"records": "events", "month": month, "keep": {"term": ["LT"]}}
    reading = read(with_exposures(table(f"{HEADINGS},term", rows)), plan)
    check_book(reading, events, event_state)
    failures = [row[:2] for row in events if row[2] == "D"]
    check(reading, *plain_loop(events, event_state, failures, month, LAST))
    check_every_default(reading)


@seeded
@given(*[portfolio_of(st.sampled_from(MONTH_ENDS[5::6]), 10)] * 2, st.sampled_from([12, 6]))
def test_a_dropped_snapshot_still_shows_a_default_unless_a_kept_row_has_its_date(
    kept, dropped, month
):
    kept = kept + [("always", day, "A", "Banks") for day in MONTH_ENDS[5::6]]
    rows = [*((*row, "Y") for row in kept), *((*row, "N") for row in dropped)]
    plan = {"records": "snapshots", "month": month, "drop": {"active": ["N"]}}
    reading = read(with_exposures(table(f"{HEADINGS},active", rows)), plan)
    check_book(reading, kept, snapshot_state)
    alone = [row for row in dropped if row[:2] not in {other[:2] for other in kept}]
    failures = [row[:2] for row in (*kept, *alone) if row[2] == "D"]
    assert cohorts_of(reading) == plain_loop(kept, snapshot_state, failures, month, LAST)[0]
    check_every_default(reading)
