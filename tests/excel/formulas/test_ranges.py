"""How ranges become vectors, and how one-value arguments spill. Called as the server calls."""

import random
import subprocess
import sys

import pytest

import xl_ldp as ldp
from tests.support.figures import MOODYS, MOODYS_YEARS
from tests.support.tools import ROOT
from xl_ldp.excel import functions

N, K, PDS = [120, 340, 260, 80], [0, 0, 1, 2], [0.0004, 0.001, 0.004, 0.02]


def down(*values):
    return [[value] for value in values]


def across(*values):
    return [[*values]]


def call(name, *arguments):
    grids = (given if isinstance(given, list) else [[given]] for given in arguments)
    cells = ([[float(v) if type(v) is int and v >= 0 else v for v in r] for r in g] for g in grids)
    return getattr(functions, f"LDP_{name}")(*cells)


def first_column(spill):
    assert isinstance(spill, list), spill
    return [row[0] for row in spill]


def errors_named(spill):
    return [[v.split()[0] if isinstance(v, str) else v for v in row] for row in spill]


BY_GRADE = {
    "MOST_PRUDENT": lambda n, k, pds: (n, k, 0.9),
    "ORDERED_PDS": lambda n, k, pds: (n, k),
    "FITTED_PDS": lambda n, k, pds: (n, k, pds),
    "CAP_CURVE": lambda n, k, pds: (n, 0.004, 0.4),
    "QMM": lambda n, k, pds: (n, 0.004, 0.4, k),
    "SCALE_PDS": lambda n, k, pds: (n, pds, 0.003),
}
WITH_VECTORS = BY_GRADE | {
    "ACCURACY_RATIO": lambda n, k, pds: (n, k),
    "UPPERBOUND": lambda n, k, pds: (n, k, 0.9),
    "BINOMIAL_TEST": lambda n, k, pds: (n, k, 0.002),
    "AVERAGE_SD": lambda n, k, pds: (n, 0.002),
}


def on(name, n, k, pds, way=down):
    return call(name, *WITH_VECTORS[name](way(*n), way(*k), way(*pds)))


@pytest.mark.parametrize("way", [down, across])
@pytest.mark.parametrize("name", WITH_VECTORS)
def test_a_sum_below_the_counts_is_refused(name, way):
    for gap in ([], [None]):
        n, k = ["Obligors", *N, *gap, 800, None], ["Defaults", *K, *gap, 3, None]
        found = on(name, n, k, ["PD", *PDS, *gap, 0.03, None], way)
        assert str(found).startswith("#VALUE!") and "sum of the 4 above" in found


@pytest.mark.parametrize("name", WITH_VECTORS)
def test_what_may_be_a_sum_by_chance_is_taken(name):
    for n, k in [([100, 200, 300], [0, 1, 1]), ([0, 300, 0, 300], [0] * 4), ([*N, 801], [*K, 3])]:
        assert "sum of" not in str(on(name, n, k, [*PDS, 0.03][: len(n)]))


def test_defaults_or_a_label_show_that_the_last_row_is_a_grade():
    n, k, labels = [100, 200, 300, 600], [0, 0, 1, 1], ["AA", "A", "BBB", "BB"]
    found = call("ORDERED_PDS", down(*n), down(0, 0, 1, 2))
    assert first_column(found) == ldp.ordered_pds(n, [0, 0, 1, 2])
    found = call("ORDERED_PDS", [*map(list, zip(labels, n, strict=True))], down(*k))
    assert first_column(found) == ldp.ordered_pds(n, k)
    found = call("FITTED_PDS", down(*n), down(*k), down(*labels))
    assert first_column(found) == ldp.fitted_pds(n, k, labels)


def test_a_table_by_year_with_an_unlabelled_sum_is_refused():
    n, k = [[50, 60], [70, 90], [30, 20], [150, 170]], [[0, 0], [0, 1], [1, 1], [1, 2]]
    assert "last row" in call("MOST_PRUDENT", n, k, 0.9)
    turned = ([*map(list, zip(*table, strict=True))] for table in (n, k))
    assert "last column" in call("MOST_PRUDENT", *turned, 0.9)


@pytest.mark.parametrize("name", ["UPPERBOUND", "ACCURACY_RATIO", "CAP_CURVE"])
def test_a_year_above_labelled_counts_is_never_a_count(name):
    n, k = ([["Grade", 2019], ["AA", best], ["A", worst]] for best, worst in [(250, 90), (0, 1)])
    assert "is a table" in call(name, *WITH_VECTORS[name](n, k, None))


@pytest.mark.parametrize("name", BY_GRADE)
@pytest.mark.parametrize("blank", [0, 2])
def test_a_blank_grade_keeps_its_row(name, blank):
    expected = first_column(on(name, N, K, PDS))
    expected.insert(blank, "")
    for title in ([], [None, "Heading"]):
        lines = ([*title, *line[:blank], None, *line[blank:], None] for line in (N, K, PDS))
        n, k, pds = lines
        assert first_column(on(name, n, k, pds)) == expected
        assert on(name, n, k, pds, across)[0] == expected


@pytest.mark.parametrize("name", sorted(WITH_VECTORS.keys() - {"CAP_CURVE", "AVERAGE_SD"}))
def test_blanks_at_opposite_ends_pair_nothing(name):
    for more in ([], [None]):
        found = on(name, [None, *N[1:]], [*K[1:], None, *more], [*PDS[1:], None, *more])
        assert str(found).startswith("#VALUE!")


def test_a_grade_of_the_reference_may_have_no_counts():
    labels = ["AAA", "AA", "A", "BBB", "BB"]
    found = call("FITTED_PDS", down(None, *N), down(None, *K), down(*labels))
    assert first_column(found) == ["", *ldp.fitted_pds(N, K, labels[1:])]


def test_ranges_of_different_heights_pair_where_their_numbers_lie_side_by_side():
    found = call("ORDERED_PDS", down("Obligors", *N, None), down(None, *K))
    assert first_column(found) == ldp.ordered_pds(N, K)


def test_an_array_goes_with_the_filled_rows_of_a_whole_column():
    found = call("SCALE_PDS", down(None, *N, None), down(*PDS), 0.003)
    assert first_column(found) == ["", *ldp.scale_pds(N, PDS, 0.003)]


def test_labelled_tables_by_year_in_both_directions():
    years = ["Grade", 2021, 2022, "Total"]
    n = [years, [1, 100, 90, 190], [2, 50, 40, 90], ["Total", 150, 130, 280]]
    k = [years, [1, 0, 0, 0], [2, 1, 2, 3], ["Total", 1, 2, 3]]
    expected = ldp.fitted_pds([190, 90], [0, 3], ["A", "BB"])
    assert first_column(call("FITTED_PDS", n, k, down("Rating", "A", "BB", None))) == expected
    n, k = ([*map(list, zip(*table[:-1], strict=True))] for table in (n, k))
    assert first_column(call("FITTED_PDS", n, k, across("A", "BB"))) == expected


@pytest.mark.parametrize("way", [down, across])
@pytest.mark.parametrize("source", BY_GRADE)
def test_functions_take_each_others_spills(source, way):
    n, k = ["Obligors", None, *N], ["Defaults", None, *K]
    spilled = on(source, n, k, ["PD", None, *PDS], way)
    pds = first_column(on(source, N, K, PDS))

    def line(result):
        assert len(result) == 1 or len(result[0]) == 1, result
        return [cell for row in result for cell in row][1:]

    assert line(call("SCALE_PDS", way(*n), spilled, 0.003)) == ldp.scale_pds(N, pds, 0.003)
    assert line(call("FITTED_PDS", way(*n), way(*k), spilled)) == ldp.fitted_pds(N, K, pds)
    assert line(call("RISK_WEIGHT", spilled)) == [*map(ldp.risk_weight, pds)]
    tests = call("JEFFREYS_TEST", way(*n), way(*k), spilled)
    assert line(tests) == [*map(ldp.jeffreys_test, N, K, pds)]


def test_each_cell_of_a_spill_is_the_formula_on_its_own_values():
    rng = random.Random(25)
    choices = {
        "RISK_WEIGHT": [[0.001, 0.02, 0, "1%"], [0.4, 0.45, 45], [1, 2.5], [True, "no", "TRUE"]],
        "CRITICAL_COUNT": [[100, 2.5, "1000"], [0.01, 0.002], [0.9, 0.99, "#DIV/0!"]],
        "BENCHMARK_RATIO": [[0, 6, -1.0], [1.4, 0.2, "#N/A"]],
    }
    for name, options in [*choices.items()] * 15:
        shapes = [(3, 2), *rng.choices([(1, 1), (3, 1), (1, 2), (3, 2)], k=len(options) - 1)]
        rng.shuffle(shapes)
        grids = [
            [rng.choices(own if rows * columns > 1 else own[:1], k=columns) for _ in range(rows)]
            for own, (rows, columns) in zip(options, shapes, strict=True)
        ]
        expected = [
            [call(name, *(g[r % len(g)][c % len(g[0])] for g in grids)) for c in range(2)]
            for r in range(3)
        ]
        assert call(name, *grids) == expected


def test_whole_columns_spill_from_below_their_headings():
    columns = (down(title, *line, None, None) for title, line in [("n", N), ("k", K), ("PD", PDS)])
    assert first_column(call("JEFFREYS_TEST", *columns)) == [*map(ldp.jeffreys_test, N, K, PDS)]


def test_bad_cells_keep_their_rows():
    found = errors_named(call("BASEL_CORRELATION", down("open", 0.01, None, -2146826243, "x")))
    assert found == down("#VALUE!", ldp.basel_correlation(0.01), "#VALUE!", "#2045!", "#VALUE!")
    found = errors_named(call("JEFFREYS_TEST", down(100, 200, 300), down(0, 1), 0.01))
    assert found[1:] == down(ldp.jeffreys_test(200, 1, 0.01), "#N/A")


@pytest.mark.parametrize("way", [down, across])
def test_functions_that_spill_do_so_for_each_value(way):
    found = call("MOST_PRUDENT", down(*N), down(*K), way(0.9, 90, 0.99))
    low, bad, high, notes = map(list, zip(*found, strict=True))
    assert [low, high] == [ldp.most_prudent(N, K, gamma) for gamma in (0.9, 0.99)]
    assert all(cell.startswith("#NUM! gamma is 90") for cell in bad) and notes == [""] * 4
    history = [[100, 0], [100, 2], [120, 0], [90, 1]]
    fits = call("ML", history, way(0.1, 0.2), 0.5)
    assert fits == [call("ML", history, rho, 0.5)[0] for rho in (0.1, 0.2)]
    one, other = (call("POINT_IN_TIME", history, 0.1, rho) for rho in (0.1, 0.2))
    both = call("POINT_IN_TIME", history, 0.1, way(0.1, 0.2))
    assert both == [left + right for left, right in zip(one, other, strict=True)]


def test_spills_that_cannot_be_laid_out_are_refused():
    assert "cannot form a table" in call("ML", [[100, 1]], down(0.1, 0.2), across(0, 0.5))
    assert "limit is 1,048,576" in call("RISK_WEIGHT", [[0.01]] * 1100, [[0.4] * 1000])


def test_a_pd_for_each_row_is_not_tested_against_all_rows():
    assert "fill it down" in call("BINOMIAL_TEST", down("n", *N), down("k", *K), down(*PDS))
    found = call("BINOMIAL_TEST", down(*N), down(*K), across(*PDS))
    assert found == [[ldp.binomial_test(N, K, pd) for pd in PDS]]


def test_the_help_follows_the_regulation():
    helps = {p.name: p.help for p in functions.DECLARED["LDP_RISK_WEIGHT"].parameters}
    assert "unregulated" in helps["financial"] and "0.40" in helps["lgd"]


def test_true_and_false_as_text_are_switches():
    found = call("BASEL_CORRELATION", 0.01, down("Financial", "TRUE", "false", "yes"))
    plain = ldp.basel_correlation(0.01)
    assert found == down(1.25 * plain, plain, 1.25 * plain)
    assert call("BASEL_CORRELATION", 0.01, "perhaps").startswith("#VALUE!")


@pytest.mark.parametrize("exposure_class", ["sovereign", "corporate"])
@pytest.mark.parametrize("counts", [MOODYS, ([20_000] * 21, [0] * 21), ([90] * 21, [0, 0, 4] * 7)])
def test_the_final_pd_is_a_studys(counts, exposure_class):
    settings = {"rho": 0.12, "theta": 0.4, "exposure_class": exposure_class}
    history = ldp.History("Banks", MOODYS_YEARS, *counts)
    study = ldp.run_study(history, monte_carlo=False, **settings)
    cells = [*map(list, zip(MOODYS_YEARS, *counts, strict=True))]
    assert call("FINAL_PD", cells, *settings.values()) == study.portfolios[0].calibration.final_pd


def test_formulas_load_neither_pandas_nor_the_writers():
    code = (
        "import sys; from xl_ldp.excel import functions;"
        "print(type(functions.LDP_FINAL_PD([['Year', 'Obligors', 'Defaults'], [2020, 90, 1]],"
        "[[0.1]], [[0.5]])), {'pandas', 'pydantic', 'xlsxwriter', 'openpyxl'} & {*sys.modules})"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.strip() == "<class 'float'> set()"
