"""The histories and printed figures of Tasche (2012), and the other published tables."""

import csv
import json

from tests.support.tools import ROOT


def _rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def published(name):
    return _rows(ROOT / "tests" / "estimation" / "published" / f"{name}.csv")


def series(text):
    """A published cell that holds several numbers."""
    return [float(value) for value in text.split()]


def _history(name):
    rows = _rows(ROOT / "workbook" / f"{name}.csv")
    return [
        [int(value) for value in column] for column in zip(*(r.values() for r in rows), strict=True)
    ]


MOODYS_YEARS, *MOODYS = _history("moodys")  # Table 4
_, *FICTITIOUS = _history("fictitious")  # Table 3
CRISIS = [5000] * 10, [0, 0, 0, 0, 60, 0, 0, 0, 0, 0]
NO_DEFAULTS = [40, 42, 45, 47, 50], [0] * 5

# The appendices, in a study's order, as (printed, its standard deviation) in bps or per cent.
APPENDIX_A = {
    "estimated": [
        (10.0, 0), (0.0, 0), (12.4, 4.7), (16.8, 0), (26.9, 0), (38.8, 0), (47.3, 0), (66.2, 0),
        (92.6, 0), (20.0, 0), (19.4, 0), (20.0, 0),
    ],
    "given": [
        (14.1, 0.1), (23.5, 0.3), (48.3, 0.5), (86.4, 0.9), (119.4, 1.1), (209.4, 2.6),
        (368.9, 7.7), (58.7, 1.3), (53.4, 0.5), (61.6, 1.1),
    ],
}  # fmt: skip
APPENDIX_B = {
    "estimated": [
        (17.6, 2.5), (24.3, 1.2), (58.0, 4.6), (14.3, 0.2), (23.6, 0.3), (35.7, 0.3), (45.2, 0.5),
        (69.5, 1.3), (109.5, 6.2), (16.6, 2.2), (16.5, 2.2), (16.6, 2.2),
    ],
    "given": [
        (11.5, 1.4), (12.8, 0.1), (20.0, 0.2), (29.1, 0.2), (36.2, 0.4), (52.9, 1.0), (79.7, 3.7),
        (15.6, 2.3), (15.6, 2.3), (15.6, 2.3),
    ],
}  # fmt: skip


CURVE_VALUES = json.loads((ROOT / "tests/estimation/published/curve_values.json").read_text())
NOTCHES = [
    "AAA",
    *(
        letters + sign
        for letters in ("AA", "A", "BBB", "BB", "B", "CCC")
        for sign in ("+", "", "-")
    ),
    *("CC", "C"),
]
