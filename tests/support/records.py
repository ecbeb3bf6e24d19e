"""Records in memory, and the counting rules as a plain loop to hold the reader against."""

import calendar
import io
from collections import Counter
from datetime import date
from pathlib import Path

from tests.support.tables import guesses_of
from xl_ldp.tables.files.loading import load
from xl_ldp.tables.read import read_source
from xl_ldp.workbook.loading import chosen_plan

GRADES = ["AAA", "AA", "A", "BBB", "BB", "B"]


def read(text, plan=None, progress=lambda done: None, **options):
    data = text if isinstance(text, bytes) else text.encode()
    plan = chosen_plan(plan, **options)
    return read_source(load(io.BytesIO(data), "book.csv", plan), Path("book.csv"), plan, progress)


def table(headings, rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)]) + "\n"


def counts(text, **options):
    """Obligors and defaults by year, of the one portfolio."""
    (history,) = read(text, **options).histories
    return dict(zip(history.years, zip(history.pool_sizes, history.defaults), strict=True))  # noqa: B905


def guesses(text, **options):
    return " ".join(guesses_of(read(text, **options).histories[0]))


def codes(text, **options):
    """Of the findings that hold up the verdict."""
    return {f.code for f in read(text, **options).histories[0].findings if f.level == "review"}


def facts(text, **options):
    return {item.strip(): value for item, value in read(text, **options).reconciliation.facts}


def month_end(year, month):
    return date(year, month, calendar.monthrange(year, month)[1])


def event_state(events, obligor, day):
    """Events are (obligor, date, rating, portfolio). Returns the latter two."""
    state, latest = (None, None), date.min
    for who, when, rating, portfolio in events:
        if who == obligor and latest <= when <= day:
            state, latest = (rating, portfolio), when
    return state


def state_until_the_end(events, obligor, day):
    """Each event also has its last day, or None."""
    earlier = [event for event in events if event[0] == obligor and event[1] <= day]
    last = max(reversed(earlier), key=lambda event: event[1], default=None)
    return last[2:4] if last and day <= (last[4] or date.max) else (None, None)


def with_register(state, register):
    """The register has (obligor, default date, cure date or None)."""

    def registered(rows, obligor, day):
        rating, portfolio = state(rows, obligor, day)
        spells = [(start, cure) for who, start, cure in register if who == obligor]
        if any(start <= day and (cure is None or day < cure) for start, cure in spells):
            return "D", portfolio
        return rating, portfolio

    return registered


def snapshot_state(rows, obligor, day):
    own = [(r, portfolio) for who, when, r, portfolio in rows if (who, when) == (obligor, day)]
    worst = ["NR", "Unrated", *GRADES, "D"].index
    return max(own, key=lambda held: (worst(held[0]), held[1]), default=(None, None))


def plain_loop(rows, state, default_days, month, last):
    """Cohorts by (portfolio, grade, year), and movements by (portfolio, year)."""
    pools, defaults, moves = Counter(), Counter(), Counter()
    outside = (None, "D", "NR")
    for year in range(min(row[1] for row in rows).year, last.year):
        start, end = month_end(year, month), month_end(year + 1, month)
        for obligor in {row[0] for row in rows} if end <= last else ():
            (rating, home), (later, new_home) = (state(rows, obligor, day) for day in (start, end))
            member = rating not in outside
            failed = member and any(w == obligor and start < day <= end for w, day in default_days)
            stays = member and not failed and later not in outside and home == new_home
            if member:
                pools[home, rating, year + 1] += 1
                defaults[home, rating, year + 1] += failed
                moves[home, year + 1, "left"] += not failed and not stays
            if later not in outside and not stays:
                moves[new_home, year + 1, "cured" if failed or rating == "D" else "new"] += 1
    return {key: (pools[key], defaults[key]) for key in pools}, moves


def exposure_of(number):
    return number * number + 0.25


def with_exposures(text):
    headings, *lines = text.splitlines()
    return table(f"{headings},EAD", ((line, exposure_of(i)) for i, line in enumerate(lines)))


def plain_book(rows, state, day):
    """Obligors and exposures by (portfolio, grade). A snapshot's rows add up."""
    book = {}
    for obligor in {row[0] for row in rows}:
        rating, home = state(rows, obligor, day)
        if rating in GRADES:
            own = [(row[1], i) for i, row in enumerate(rows) if row[0] == obligor and row[1] <= day]
            own = [x for x in own if x[0] == day] if state is snapshot_state else [max(own)]
            obligors, exposure = book.get((home, rating), (0, 0))
            book[home, rating] = obligors + 1, exposure + sum(exposure_of(i) for _, i in own)
    return book


def cohorts_of(reading):
    return {
        (history.name, grade.name, year): (n, k)
        for history in reading.histories
        for grade in history.grades
        for year, n, k in zip(history.years, grade.pool_sizes, grade.defaults, strict=True)
        if n
    }
