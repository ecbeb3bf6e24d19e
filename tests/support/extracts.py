"""Random extracts of rating events, snapshots and counts."""

from datetime import date, timedelta

from tests.support.records import month_end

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
