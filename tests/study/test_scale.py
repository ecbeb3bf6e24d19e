"""PDs by grade in a study: the curve's references, stragglers, margins and the master scale."""

import numpy as np
import pandas
import pytest
from scipy import special

import xl_ldp as ldp
from tests.support.figures import CURVE_VALUES, NOTCHES
from tests.support.studies import SCALE, graded, history, margin, studied, study
from xl_ldp.study.grades import shapes
from xl_ldp.tables.history import Grade

OWN = dict(zip(("2", "3", "5"), SCALE.values(), strict=True))
PDS = {"1": 0.0003, "2": 0.0006, "3": 0.002, "4": 0.005, "5": 0.012, "6": 0.05}
MASTER = [{"grade": grade, "assigned_pd": pd} for grade, pd in PDS.items()]


def codes(result):
    return {finding.code for finding in result.findings}


def spread(names, n, k, target):
    shape = shapes.curve(tuple(map(Grade, names, zip(n), zip(k))))
    return shape, np.array(shapes.spread(shape, n, target))


@pytest.mark.parametrize("case", CURVE_VALUES["study_grades"])
def test_reference_values(case):
    shape, pds = spread(*(case[key] for key in ("grades", "n", "k", "target")))
    assert shape.influence == pytest.approx(case["influence"], rel=1e-6)
    assert pds == pytest.approx(case["pds"], rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_a_survivor_in_a_worse_grade_hardly_lowers_the_others(seed):
    rng = np.random.default_rng(seed)
    grades = rng.integers(3, 12)
    n = rng.multinomial(rng.integers(2000, 20_000), rng.dirichlet(np.full(grades, 2)))
    k = rng.binomial(n, special.expit(rng.uniform(-11, -8) + 0.5 * np.arange(grades)))
    target = (k.sum() + 1) / n.sum() * rng.uniform(0.5, 4)
    before = spread(NOTCHES[:grades], n, k, target)[1]
    for worse in NOTCHES[grades : NOTCHES.index("CCC") + 1]:
        shape, after = spread([*NOTCHES[:grades], worse], [*n, 1], [*k, 0], target)
        assert n @ after[:-1] > 0.9 * n @ before and (np.diff(after) >= 0).all()
        assert shape.influence * [*n, 1] @ after == pytest.approx(target * (n.sum() + 1))


def test_stragglers_are_named_where_they_raise_the_grades_mean():
    calm = [0] * 12
    result = studied(graded({"A": (190, calm), "BBB": (60, calm), "CCC": (10, calm)}), floor=0)
    (remark,) = [f for f in result.findings if f.code == "grade_mean_differs"]
    assert "stragglers in grade CCC" in remark.text and result.grades[-1].influence < 0.2


@pytest.mark.parametrize(
    ("names", "assigned", "reference"),
    [
        (SCALE, {}, "agency"),
        (SCALE, {"A": 0.001, "BBB": 0.002, "BB": 0.01}, "assigned"),
        (SCALE, {"A": 0.001, "BB": 0.01}, "agency"),
        (SCALE, {"A": 0.003, "BBB": 0.002, "BB": 0.01}, "agency"),
        (SCALE, dict.fromkeys(SCALE, 0.002), "agency"),
        ("ABC", {}, "even"),
    ],
)
def test_the_first_reference_that_applies_is_taken(names, assigned, reference):
    result = studied(graded(dict(zip(names, SCALE.values(), strict=True))), assigned={"": assigned})
    given = {"assigned": [*assigned.values()], "agency": [*names], "even": None}[reference]
    expected = ldp.fitted_pds([2400, 1800, 600], [0, 2, 7], given)
    assert [grade.best_estimate for grade in result.grades] == pytest.approx(expected)
    assert result.grade_reference == reference
    assert ("even_steps" in codes(result)) == (reference == "even")


def test_every_grade_of_the_master_scale_gets_a_pd_margins_and_a_grade_to_file():
    margins = [margin("A", 0.0002), margin("B", 0.1, relative=True)]
    result = studied(graded(OWN), scale=[*MASTER, {"grade": "Default"}], margins=margins)
    chain, n, k = result.calibration, [0, 2400, 1800, 0, 600, 0], [0, 0, 2, 0, 7, 0]
    expected = ldp.fitted_pds(n, k, [*PDS.values()], chain.before_floor)
    assert {g.name: g.before_floor for g in result.grades} == pytest.approx(
        dict(zip(PDS, expected, strict=True))
    )
    assert [test.grade for test in result.backtests] == [None, *OWN]
    for g in result.grades:
        assert g.best_estimate + g.margin_a + g.margin_b + g.margin_c == pytest.approx(
            g.before_floor
        )
        assert g.margin_a / g.margin_c == pytest.approx(chain.margin_a / chain.margin_c)
        assert g.scale_grade == min((s for s in PDS if PDS[s] >= g.before_floor), default=None)
    assert result.grades[0].scale_grade and result.grades[-1].scale_grade is None
    assert chain.final_pd == studied(graded(OWN), margins=margins).calibration.final_pd


def test_the_scale_holds_only_for_portfolios_on_it_and_their_own_rows_beat_it():
    books = [graded(OWN, "own"), graded(SCALE, "rated"), graded({**OWN, "7": OWN["5"]}, "off")]
    own, rated, off = study(books, scale=MASTER, assigned={"own": {"4": 0.004}}).portfolios
    assert {g.name: g.assigned_pd for g in own.grades} == pytest.approx({**PDS, "4": 0.004})
    assert [g.name for g in rated.grades] == [*SCALE] and "scale_unused" in codes(rated)
    assert "'7', which is not on the master scale (Scale!B6 to Scale!B11)" in off.error
    with pytest.raises(ldp.InputError, match="'A', which is not on the master scale"):
        study(books[1], scale=MASTER)


def test_the_shape_assigned_fills_in_empty_grades_and_says_where_it_binds():
    scale = [{"grade": g, "assigned_pd": {"2": 0.03, "3": 0.02, "5": 0.09}.get(g)} for g in PDS]
    result = studied(graded(OWN), scale=scale, grade_shape="assigned")
    odds = special.logit([grade.best_estimate for grade in result.grades])
    assert odds[3] == pytest.approx((odds[2] + odds[4]) / 2)
    assert odds[5] - odds[4] == pytest.approx((odds[4] - odds[1]) / 3)
    assert "grades_inverted" in codes(result) and "2, 3, 5" in result.where_assigned_pds_stand


def test_an_empty_grade_may_also_be_entered_listed_in_the_plan_or_counted_with_zeros(tmp_path):
    entered = studied(graded(SCALE), assigned={"test": {"AA": 0.0002}})
    assert [grade.name for grade in entered.grades] == ["AA", *SCALE]
    rows = [
        f"{g},{year},{n},{k[year - 2004]}" for g, (n, k) in OWN.items() for year in (2008, 2009)
    ]
    (file := tmp_path / "own.csv").write_text("\n".join(["grade,year,obligors,defaults", *rows]))
    listed = studied(file, plan={"grades": [*PDS]})
    zeros = [f"{g},{year},0,0" for g in "146" for year in (2008, 2009)]
    file.write_text("\n".join(["grade,year,obligors,defaults", *rows, *zeros]))
    assert [g.final_pd for g in listed.grades] == [g.final_pd for g in studied(file).grades]
    assert [grade.name for grade in listed.grades] == [*PDS]


def test_half_a_default_is_at_most_the_headline():
    chain = studied(history([50] * 6, [0] * 6), u=0.001, floor=0).calibration
    assert chain.correction == chain.headline == chain.final_pd < 0.5 / 300 and not chain.margin_c


def test_a_negative_adjustment_of_half_a_default_needs_review():
    result = studied(history([50] * 6, [0] * 6), margins=[margin("adjustment", -0.001)])
    assert result.calibration.best_estimate == pytest.approx(0.5 / 300 - 0.001)
    assert "adjusted_too_low" in codes(result)


def test_a_review_keeps_the_scale_and_a_new_one_replaces_it(tmp_path):
    last, books = tmp_path / "last.xlsx", graded(OWN)
    first = studied(books, scale=MASTER, assigned={"test": {"4": 0.004}}, workbook=last)
    kept = studied(books, previous=last)
    assert kept.grades == first.grades and kept.change.previous_final_pd
    assert not {"grade_new", "grade_gone"} & codes(kept)
    shorter = studied(books, previous=last, scale=MASTER[1:5])
    assert [(g.name, g.assigned_pd) for g in shorter.grades][2:] == [("4", 0.004), ("5", 0.012)]


@pytest.mark.parametrize(
    "text",
    [
        "Grade,Assigned PD\n01,0.0003\n=2,0.002\n3,0.015\nD,1\n",
        "Scale 2025\n\nRating;PD (%);Note\n01;0,03;x\n=2;0,2\n\n3;1,5\n9;100\nSource: ours\n",
        "No.\tgrade\tassigned_pd (bps)\n1\t01\t3\n2\t=2\t20\n3\t3\t150\n4\tDefault\t\n",
        "Grade,PD low,Assigned PD\n01,0%,0.03%\n=2,0.1%,20 bps\n3,1%,1.5%\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scale_is_read_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "scale.csv").write_text(text, encoding)
    expected = {"01": 0.0003, "=2": 0.002, "3": 0.015}
    books = graded(dict(zip(["01", "3"], SCALE.values(), strict=False)))
    result = studied(books, scale=tmp_path / "scale.csv")
    assert {g.name: g.assigned_pd for g in result.grades} == pytest.approx(expected)


def test_a_scale_is_read_from_a_frame_and_from_a_report(tmp_path):
    frame = pandas.DataFrame({"Grade": range(1, 7), "Assigned PD": PDS.values()})
    first = studied(graded(OWN), scale=frame, workbook=tmp_path / "first.xlsx")
    assert first.grades == studied(graded(OWN), scale=MASTER).grades
    assert first.grades == studied(graded(OWN), scale=tmp_path / "first.xlsx").grades


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2,0.001\n3,0.002\n2,0.003", "'2' twice, in line 2, column 1 and line 4"),
        ("2,0.001\n3,0", "line 3, column 2 is 0,"),
        ("2,0.1\n3,2.5", "line 3, column 2 is 2.5, read as fractions"),
        ("2,low", "line 2, column 2 is 'low'"),
        ("2,0.001\n,0.002", "line 3, column 1 is blank"),
        ("5,0.02\n3,0.002\n2,0.001", "'2' in line 4, column 1, after a worse one"),
        ("A,\nAA,\nBBB,", "'AA' in line 3, column 1, after a worse one"),
        ("2,0.001\n3,0.002\n5a,0.01", "'5', which is not on .* nearest name is '5a'"),
        ("", "no grades"),
    ],
)
def test_a_bad_scale_is_refused_with_the_place_and_the_value(tmp_path, rows, cause):
    (tmp_path / "scale.csv").write_text(f"Grade,Assigned PD\n{rows}\n")
    with pytest.raises(ldp.InputError, match=cause):
        study(graded(OWN), scale=tmp_path / "scale.csv")


def test_the_master_scale_settles_the_readers_guess_about_the_order():
    names = ["Zinc", "Gold", "Oak"]
    rows = [
        (f"c{i}", f"{year}-12-31", "D" if (i, year) == (2, 2009) else names[i % 3])
        for i in range(30)
        for year in range(2005, 2010)
    ]
    records = pandas.DataFrame(rows, columns=["obligor", "date", "rating"])
    assert any(finding.is_guess for finding in studied(records).findings)
    result = studied(records, scale=[{"grade": name} for name in names])
    assert [grade.name for grade in result.grades] == names
    assert not any(finding.is_guess for finding in result.findings)
