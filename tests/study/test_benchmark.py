"""Borrowing strength from a benchmark, in a study and in its workbook."""

import json
from dataclasses import replace

import numpy as np
import pandas
import pytest

import xl_ldp as ldp
from tests.support import printed
from tests.support.command import xl_ldp
from tests.support.figures import CURVE_VALUES
from tests.support.studies import margin, studied, study
from tests.support.tools import ROOT
from tests.support.workbooks import alter
from xl_ldp.documents.writing import write_pdf
from xl_ldp.study.borrowing.choosing import Offered
from xl_ldp.study.calibration import final_chain
from xl_ldp.study.entries import Assigned
from xl_ldp.study.preparing import portfolios_to_study
from xl_ldp.study.settings import Settings
from xl_ldp.tables.history import Grade
from xl_ldp.workbook.verify import verify_report


def book(years, grades, n, k, name="test", **_):
    """A number stands for that count in every year, and a dictionary for some years' defaults."""
    n = [[size] * len(years) if isinstance(size, int) else size for size in n]
    k = [[each.get(year, 0) for year in years] if isinstance(each, dict) else each for each in k]
    parts = [Grade(grade, *map(tuple, counts)) for grade, *counts in zip(grades, n, k, strict=True)]
    pools, defaults = (tuple(np.sum(counts, axis=0).tolist()) for counts in (n, k))
    return ldp.History(name, tuple(years), pools, defaults, tuple(parts) if any(grades) else ())


AGENCY = book(**CURVE_VALUES["invented_benchmark"], name="Agency")
CALM = range(2013, 2025)
BANKS = book(CALM, ["AA-", "A", "BBB"], [40, 150, 60], [{}, {}, {2020: 1}])
OWN = book(CALM, ["1", "2", "3"], [40, 150, 60], [{}, {}, {2020: 1}])


def mapping(*labels, grades="123"):
    return [{"grade": g, "benchmark_grade": to} for g, to in zip(grades, labels, strict=True)]


def open_codes(result):
    return {finding.code for finding in result.open_findings}


@pytest.mark.parametrize("case", CURVE_VALUES["benchmark"], ids=lambda case: case["name"])
def test_reference_values(case):
    result = studied(book(**{**case, "name": "test"}), benchmark=AGENCY)
    figures = {
        **vars(result.calibration),
        **vars(result.benchmark),
        "reference": [grade.pd for grade in result.benchmark.grades],
        "grades_before_floor": [grade.before_floor for grade in result.grades],
    }
    for key, expected in case["results"].items():
        assert figures[key] == pytest.approx(expected, rel=1e-6), key
    assert ("benchmark_rejected" in open_codes(result)) == (case["results"]["p_value"] < 0.05)
    assert result.grade_reference == "benchmark" and "benchmark_needs_reason" in open_codes(result)


def test_the_report_has_the_final_pd_without_it_and_with_a_worse_mapping():
    result = studied(BANKS, benchmark=AGENCY, margins=[margin("adjustment", 0.0001)])
    chain, found = result.calibration, result.benchmark
    assert chain.long_run_average + chain.correction + 0.0001 == pytest.approx(chain.best_estimate)
    alone = studied(BANKS, margins=[margin("adjustment", 0.0001)]).calibration
    assert (found.final_pd_without, chain.headline) == (alone.final_pd, alone.headline)
    worse = mapping("A+", "A-", "BBB-")
    moved = studied(OWN, benchmark=AGENCY, scale=worse, margins=[margin("adjustment", 0.0001)])
    assert found.final_pd_if_worse == pytest.approx(moved.calibration.final_pd)
    assert sum(g.expected_defaults for g in found.grades) == pytest.approx(found.expected_defaults)
    assert open_codes(result) == {"benchmark_needs_reason"}  # the benchmark has the downturn


def chain_of(history, to):
    entries = [Assigned("test", {}, "", None, to)]
    offered = [Offered(AGENCY, "")]
    return final_chain(portfolios_to_study([history], Settings(), entries, offered=offered)[0])


@pytest.mark.parametrize("seed", range(12))
def test_the_final_pd_is_never_below_the_own_average_and_rises_with_defaults(seed):
    rng = np.random.default_rng(seed)
    n, to = int(10 ** rng.uniform(1, 3.5)), rng.choice(["AAA", "AA-", "A", "BBB", "BB+"])
    years, k, before = range(start := rng.integers(2005, 2018), start + 7), [0] * 7, 0
    for _ in range(6):
        chain = chain_of(book(years, [""], [n], [k]), to=str(to))
        assert chain.before_floor >= max(chain.long_run_average * (1 - 1e-12), before)
        year, before = rng.integers(7), chain.before_floor
        k[year] = min(k[year] + int(rng.choice([1, 1, 5])), n - 1)


@pytest.mark.parametrize("to", ["AA", "A-", "BBB", "BB"])
def test_with_rich_data_the_own_rate_decides_whatever_the_mapping(to):
    rich = book(range(2008, 2020), [""], [200_000], [[300] * 12])
    result = studied(rich, benchmark=AGENCY, scale=[{"portfolio": "test", "benchmark_grade": to}])
    expected = 300 / 200_000 / result.benchmark.cycle
    assert result.calibration.best_estimate == pytest.approx(expected, rel=0.01)


def test_grades_map_by_entry_by_notch_and_by_name():
    expected = studied(BANKS, benchmark=AGENCY).calibration.final_pd
    moodys = book(CALM, ["Aa3", "A2", "Baa2"], [40, 150, 60], [{}, {}, {2020: 1}])
    entered = studied(OWN, benchmark=AGENCY, scale=mapping("Aa3", "A", "BBB"))
    assert expected == studied(moodys, benchmark=AGENCY).calibration.final_pd
    assert expected == entered.calibration.final_pd
    larger = book(**CURVE_VALUES["invented_benchmark"] | {"grades": "1234"}, name="Larger")
    by_name = studied(OWN, benchmark=larger).benchmark
    assert [grade.benchmark_grade for grade in by_name.grades] == ["1", "2", "3"]


def test_unrated_obligors_and_empty_grades_follow_the_others():
    alone = studied(OWN, benchmark=AGENCY, scale=mapping("AA", "A", "BBB")).benchmark
    more = book(CALM, [*"123", "NR"], [40, 150, 60, 250], [{}, {}, {2020: 1}, {}])
    scale = mapping("AA", "A", "BBB", None, grades="1234")
    result = studied(more, benchmark=AGENCY, scale=scale)
    assert (result.benchmark.pd, result.benchmark.cycle) == (alone.pd, alone.cycle)
    assert result.benchmark.expected_defaults == pytest.approx(2 * alone.expected_defaults)
    assert result.grades[3].final_pd > result.grades[2].final_pd


def test_numbered_years_have_no_cycle():
    assert studied(replace(BANKS, years=tuple(range(1, 13))), benchmark=AGENCY).benchmark.cycle == 1


def test_another_portfolio_serves_and_a_bad_choice_fails_its_own_alone():
    other = book(CALM, "123", [40, 150, 70], [{}, {}, {}])
    books = [
        BANKS,
        AGENCY,
        *(replace(other, name=name) for name in ("unmapped", "chained", "typo")),
    ]
    chosen = {"test": "Agency", "unmapped": "Agency", "chained": "test", "typo": "Agenci"}
    own = {name: {"benchmark": benchmark} for name, benchmark in chosen.items()}
    banks, agency, unmapped, chained, typo = study(books, portfolios=own).portfolios
    assert (
        banks.calibration == studied(BANKS, benchmark=AGENCY).calibration and not agency.benchmark
    )
    assert "In the data, the grade '1', '2' and '3' of unmapped has no mapping" in unmapped.error
    assert "has a benchmark itself" in chained.error and "'Agency'" in typo.error
    none = studied(BANKS, benchmark=AGENCY, portfolios={"test": {"benchmark": "None"}})
    assert none.calibration == studied(BANKS).calibration and none.benchmark is None


SHORT = book(range(2005, 2009), ["A"], [5000], [[9] * 4], "Short")
JUNK = book(CALM, ["B", "CCC"], [500, 100], [[9] * 12, [20] * 12], "Junk")


@pytest.mark.parametrize(
    ("history", "options", "cause"),
    [
        (BANKS, {"benchmark": SHORT}, "36 defaults in 4 years"),
        (AGENCY, {"benchmark": replace(BANKS, name="Few")}, "1 default in 12 years"),
        (BANKS, {"benchmark": JUNK}, "more than 3 notches"),
        (BANKS, {"benchmark": [AGENCY, JUNK]}, "several histories"),
        (BANKS, {"by_grade": True}, "cannot serve estimates by grade"),
        (replace(AGENCY, name="test"), {}, "counts of test itself"),
        (OWN, {"scale": mapping("AA", "BBB", "A")}, "against the order .* '3'"),
        (OWN, {"scale": mapping("AA", "A", "BBX")}, "Scale!D8 is 'BBX'"),
        (book(CALM, "AB", [50, 50], [{}, {}]), {}, "'A' and 'B' of test has no mapping"),
        (book(CALM, [""], [50], [{}]), {}, "without grades, has no mapping"),
        (BANKS, {"benchmark": pandas.DataFrame({"year": [2001]})}, "fault is in the benchmark"),
        (BANKS, {"benchmark": None, "benchmark_plan": {"month": 6}}, "no benchmark"),
    ],
)
def test_what_cannot_serve_is_refused(history, options, cause):
    with pytest.raises(ldp.InputError, match=cause):
        study(history, **{"benchmark": AGENCY, **options})


def test_the_headline_the_cap_and_the_level_are_only_evidence():
    options = {"u": 0.0003, "level": 0.99, "floor": 0.0005}
    evidence = {"headline_below_average", "level_not_reached", "cap_binds"}
    assert evidence & open_codes(studied(BANKS, **options))
    assert not evidence & open_codes(studied(BANKS, benchmark=AGENCY, **options))


def test_a_guess_in_reading_it_is_open_until_its_plan_settles_it(tmp_path):
    text = (ROOT / "workbook" / "benchmark.csv").read_text().replace("obligors", "zzq")
    (file := tmp_path / "agency.csv").write_text(text)
    assert "benchmark_guess" in open_codes(studied(BANKS, benchmark=file))
    settled = studied(BANKS, benchmark=file, benchmark_plan={"columns": {"obligors": "zzq"}})
    assert (
        open_codes(settled) == {"benchmark_needs_reason"}
        and "agency.csv" in settled.benchmark.source
    )


def test_the_example_runs_verifies_without_its_file_and_prints(tmp_path):
    data, report = ROOT / "workbook", tmp_path / "banks.xlsx"
    options = "--no-monte-carlo", "--json", "-o", report
    done = xl_ldp(
        "run", data / "banks.csv", "--benchmark", data / "benchmark.csv", *options, cwd=tmp_path
    )
    (found,) = json.loads(done.stdout)["portfolios"]
    assert [*found["benchmark"]] == [
        *("name", "pd", "cycle", "expected_defaults", "ratio", "relative_error", "p_value"),
        "final_pd_without",
    ]
    assert verify_report(report).differences == []
    assert f"{1e4 * found['benchmark']['final_pd_without']:.2f}" in printed.text(
        write_pdf(report).path
    )
    alter(report, "Benchmark data!E9", 7)
    assert "Benchmark data!E9" in verify_report(report).differences[0]


def test_a_review_keeps_it_and_a_new_one_is_a_step_of_its_own(tmp_path):
    last, scale = tmp_path / "last.xlsx", mapping("AA", "A", "BBB")
    studied(OWN, benchmark=AGENCY, scale=scale, workbook=last)
    longer = book(range(2013, 2026), "123", [40, 150, 60], [{}, {}, {2020: 1, 2025: 1}])
    kept = studied(longer, previous=last)
    plain = studied(longer, benchmark=AGENCY, scale=scale).calibration.final_pd
    assert kept.calibration.final_pd == plain
    assert [size != 0 for _, size in kept.change.steps()] == [False, False, True, False, False]
    other = ROOT / "workbook" / "benchmark.csv"
    new = studied(longer, previous=last, benchmark=other, level=0.8, workbook=tmp_path / "new.xlsx")
    between = studied(longer, benchmark=other, scale=scale).calibration.final_pd
    assert new.change.benchmark == pytest.approx(between - plain) and new.change.settings > 0
    total = new.change.previous_final_pd + sum(size for _, size in new.change.steps())
    assert total == pytest.approx(new.calibration.final_pd, rel=1e-12)
    assert verify_report(tmp_path / "new.xlsx").differences == []
