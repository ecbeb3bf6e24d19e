"""A review that is refused on the ribbon, and the way forward that its message names."""

from tests.excel.ribbon.test_read_again import choose
from tests.excel.ribbon.test_tasks import data_file, finish, nothing_is_left, open_report
from xl_ldp.workbook.reading.plan_tables import LABELS

BY_GRADE = "grade,year,obligors,defaults"
RENAME_TO = LABELS.position("rename") + 1


def test_new_names_of_grades_are_refused_until_they_are_renamed(excel, tmp_path):
    old = [(grade, year, 200, grade - 1) for year in (2007, 2008) for grade in (1, 2)]
    last = open_report(excel, tmp_path, old, BY_GRADE)
    data = data_file(tmp_path / "new.csv", [("R1", 2009, 200, 0), ("R2", 2009, 200, 1)], BY_GRADE)
    message = finish(excel, "ldpReview", data)
    assert "No scale orders them all" in message and "Press Import data" in message
    assert excel.book is last and nothing_is_left(excel)

    finish(excel, "ldpImport", data)
    for grade in "12":
        choose(excel, "ldp_labels_table", f"R{grade}", f"'{grade}", RENAME_TO)
    excel.press("ldpReadAgain")
    finish(excel, "ldpEstimate")
    finish(excel, "ldpReport", renamed := str(tmp_path / "renamed.xlsx"))
    last.vba_get("Activate")
    assert finish(excel, "ldpReview", renamed).startswith("The review is open")
    assert [row[1] for row in excel.read("ldp_grades")[1:]] == ["1", "2"]
