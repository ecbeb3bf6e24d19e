"""Invented files of records, with their cohorts counted from the rules."""

import re
from pathlib import Path

import pytest

import xl_ldp as ldp


@pytest.mark.parametrize(
    ("name", "pool_sizes", "defaults", "warns"),
    [
        # 2019: c2 counts though cured; c3 and c5 stay though withdrawn, and c5's default counts.
        ("rating-events.csv", (4, 3), (2, 1), "^$"),
        # For 2021, b is cured, c is still in default and d has left.
        ("monthly-status.csv", (4, 2), (2, 0), "^$"),
        # y has two facilities, and the last snapshot starts no complete window.
        ("default-dates.csv", (3, 2), (1, 1), "facilities"),
        ("obligor-snapshots.xlsx", (5, 5), (0, 1), "outcome"),
    ],
)
def test_case(name, pool_sizes, defaults, warns):
    (history,) = ldp.read_histories(Path(__file__).parent / "cases" / name)
    assert (history.pool_sizes, history.defaults) == (pool_sizes, defaults)
    assert re.search(warns, " ".join(f.text for f in history.findings))
