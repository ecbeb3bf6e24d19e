"""The guides, followed word for word, and what else the docs must keep in step with."""

import json
import re
import shlex
import shutil

import pytest

from tests.support import printed
from tests.support.command import xl_ldp
from tests.support.tools import ROOT
from tests.support.workbooks import cells
from tests.workbook.renew import FINDINGS_PAGE, page_with_codes
from xl_ldp.study.codes import KINDS
from xl_ldp.tables.plan.plan import KEYS, ROLES

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def follow(page, folder, until=None):
    """Runs each command, and adds each block of TOML to the plan."""
    text = (DOCS / page).read_text("utf-8")
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", text[: until and text.index(until)], re.S):
        if kind == "toml":
            with (folder / "plan.toml").open("a") as plan:
                plan.write(block)
        else:
            yield from (xl_ldp(*shlex.split(line)[1:], cwd=folder) for line in block.splitlines())


def test_from_an_awkward_extract_to_a_pdf_and_to_next_years_review(tmp_path):
    shutil.copytree(ROOT / "workbook", tmp_path / "workbook")
    asked, guessed, run, pdf = follow("data.md", tmp_path, "## Sure, stated")
    assert asked.returncode == 2 and 'columns.grade = "RISK_LVL"' in asked.stderr
    assert "9 grades" in guessed.stdout and guessed.stdout.count("Guess (") == 2
    assert re.findall(r"^K\d", run.stdout, re.M) == ["K1", "K2", "K3", "K4", "K5", "K6"]
    final = re.search(r"final PD ([\d.]+) bps, verdict: pass", run.stdout)[1]
    first = printed.pages(tmp_path / "pd-2024.pdf")[0]
    assert pdf.returncode == 0 and f"Final PD {final} bps" in first
    assert "Change in RWA" in first and "K6" in first and "Signature and date" in first
    assert [done.returncode for done in follow("validating.md", tmp_path)] == [0, 0, 0]

    review, pdf = follow("yearly-review.md", tmp_path)
    again = xl_ldp("run", "pd-2025.xlsx", "--no-monte-carlo", "--json", cwd=tmp_path)
    change = json.loads(again.stdout)["portfolios"][0]["change"]
    steps = ["release", "restated", "new_years", "benchmark", "settings"]
    assert [*change] == ["previous_final_pd", *steps, "p_value"] and pdf.returncode == 0
    step = f"ew years, {1e4 * change['new_years']:.2f} bps"
    assert f"Last year's final PD was {final} bps" in review.stdout and step in review.stdout
    assert f"Last year {final} bps" in printed.pages(tmp_path / "pd-2025.pdf")[0]
    summary = cells(tmp_path / "pd-2025.xlsx")
    assert f"{summary['Summary!D11']:.2f}" == final and f"N{step}" in summary.values()

    (accepted,) = follow("findings.md", tmp_path)
    assert accepted.stdout.count("verdict: pass, with 1 accepted finding") == 2


def test_the_table_of_codes_is_current():
    assert FINDINGS_PAGE.read_text("utf-8") == page_with_codes(), "python -m tests.workbook.renew"
    sources = " ".join(path.read_text("utf-8") for path in (ROOT / "xl_ldp").rglob("*.py"))
    assert {*re.findall(r'Kind\(\s*"(\w+)"', sources)} <= KINDS.keys()


def test_every_key_and_role_of_a_plan_is_explained():
    page = (DOCS / "data.md").read_text("utf-8")
    assert [name for name in (*KEYS, *ROLES) if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
