"""Random histories, dressed as analysts dress them, are never misread in silence."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.tables import assert_reads_back, read_sheets
from xl_ldp.tables.account import Question
from xl_ldp.tables.shapes.plain_block import read_plain_block
from xl_ldp.tables.sheet import Sheet

SCALES = [
    ["AAA", "AA", "A", "BBB", "BB", "B"],
    ["1", "2", "3", "4", "5", "6"],
    ["R1", "R2", "R3", "R9", "R10", "R11"],
    ["Top", "Upper", "Middle", "Lower", "Tail", "Rest"],
]
HEADINGS = [
    ("Year", "Grade", "Obligors", "Defaults"),
    ("Cohort", "PD grade", "Number of borrowers", "New defaults"),
    ("Jahr", "Ratingklasse", "Anzahl Kunden", "Ausfälle"),
    ("Exercice", "Notation", "Nombre de débiteurs", "Défauts"),
    ("Vuosi", "Luokka", "Velalliset", "Defaults"),
]
SUMS = ["Total", "Subtotal", "Portfolio", "Investment grade", "Yhteensä", "Razem", "Core", "Σ"]
PROSE = ["Default history", "Source: risk control", "As of 31 December 2024", "Entwurf", "1) Draft"]
EXTRAS = {
    "Comment": lambda random, n, k, row: random.choice([None, "checked", "2 banks merged"]),
    "Default rate": lambda random, n, k, row: k / n,
    "EAD": lambda random, n, k, row: float(random.randrange(10**6)),
    "Obs": lambda random, n, k, row: float(row),
    "Survivors": lambda random, n, k, row: n - k,
    "Muu": lambda random, n, k, row: float(random.randrange(500)),
}


def history(random):
    """Obligors and defaults by year and grade."""
    grades = random.choice(SCALES)[: random.randint(2, 6)]
    return {
        year: {g: (random.randint(20, 400), random.choice([0, 0, 0, 1, 2, 5])) for g in grades}
        for year in range(2015, 2015 + random.randint(1, 5))
    }


def with_sums(random, counts):
    """Rows of (year, label, n, k), with sums over blocks of grades and over all of them."""
    grades = [*counts[2015]]
    cut = random.randint(2, len(grades))
    blocks = [block for block in (grades[:cut], grades[cut:], grades) if len(block) > 1]
    blocks = random.sample(blocks, random.randint(0, len(blocks)))
    order = [(grade, [grade]) for grade in grades]
    for label, block in zip(random.sample(SUMS, len(blocks)), blocks, strict=True):
        labels = [name for name, _ in order]
        places = [labels.index(block[0]), labels.index(block[-1]) + 1, len(order)]
        order.insert(random.choice(places), (label, block))
    rows = [
        (float(year), label, *(float(sum(own[g][i] for g in block)) for i in (0, 1)))
        for year, own in counts.items()
        for label, block in order
    ]
    if len(counts) == 1 and "Top" in grades:  # scattered, a sum could not be told from chance
        return rows
    return random.choice([rows, rows[::-1], sorted(rows, key=lambda row: row[1])])


def dressed(random, counts):
    extras = random.sample([*EXTRAS], random.randint(0, 3))
    table = [[*random.choice(HEADINGS), *extras]] + [
        [*row, *(EXTRAS[name](random, *row[2:], number) for name in extras)]
        for number, row in enumerate(with_sums(random, counts), start=1)
    ]
    columns = random.sample(range(len(table[0])), len(table[0]))
    table = [[row[column] for column in columns] for row in table]
    above, below = ([[text] for text in random.sample(PROSE, random.randint(0, 2))] for _ in "ab")
    gap, margin = [[]] * random.randint(0, 1), [None] * random.randint(0, 2)
    return Sheet([margin + row for row in above + gap + table + gap + below], "Data")


def outcome(random):
    counts = history(random)
    sheet = dressed(random, counts)
    try:
        (found,) = read_sheets([sheet], "file").histories
    except Question:
        return "asked"
    assert_reads_back([found])
    right = {g: [own[g] for own in counts.values()] for g in counts[2015]}
    read = {g.name: [*zip(g.pool_sizes, g.defaults, strict=True)] for g in found.grades}
    if (read, found.years) == (right, (*counts,)):
        return "right"
    doubted = " ".join(f.text for f in found.findings if f.code == "reading_doubtful_grade")
    taken_for_grades = read.keys() - right.keys()
    assert taken_for_grades and all(repr(label) in doubted for label in taken_for_grades), (
        sheet.rows
    )
    assert {grade: read[grade] for grade in right} == right
    return "stated"


def test_right_stated_or_asked():
    outcomes = []

    @settings(max_examples=400, derandomize=True, deadline=None, database=None)
    @given(st.randoms(use_true_random=True))
    def run(random):
        outcomes.append(outcome(random))

    run()
    assert outcomes.count("right") > 0.8 * len(outcomes)  # always asking would be no answer


def test_the_shortcut_for_formulas_agrees_with_the_reader():
    taken = []

    @settings(max_examples=400, derandomize=True, deadline=None, database=None)
    @given(st.randoms(use_true_random=True))
    def run(random):
        first, low = random.choice([1, 1990, 2197]), random.choice([0, 5, 400, 2000])
        rows = [
            [float(first + i), float(low + random.randint(0, 4)), float(random.randint(0, 2))]
            for i in range(random.randint(1, 6))
        ]
        rows = random.choice([[], [["Year", "Obligors", "Defaults"]], [["t", "k", "n"]]]) + rows
        rows = random.choice([rows, [row[1:] for row in rows]])
        rows = random.choice([rows, [*zip(*rows, strict=True)]])
        if quick := read_plain_block(rows, "range"):
            taken.append(rows)
            (full,) = read_sheets([Sheet(rows)], "range").histories
            assert quick == full.with_findings(f for f in full.findings if not f.is_guess)

    run()
    assert len(taken) > 20
