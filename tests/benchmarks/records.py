"""Obligor records against pandas.read_csv on the same file, in processor time."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd

from tests.benchmarks.measuring import report

ROWS = 5_000_000
_MEASURE = """
import json, sys, time, pandas, psutil, xl_ldp
from functools import partial
from xl_ldp.tables import read
from xl_ldp.tables.files import streaming
ours = partial(xl_ldp.read_histories, plan=json.loads(sys.argv[3]))
read = {"pandas": pandas.read_csv, "ours": ours}[sys.argv[1]]
started = time.process_time()
read(sys.argv[2])
seconds, memory = time.process_time() - started, psutil.Process().memory_info()
if sys.platform == "linux":
    print(seconds, 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
else:
    print(seconds, getattr(memory, "peak_wset", memory.rss))
"""
_GRADES = np.array(["AAA", "AA", "A", "BBB", "BB", "B", "NR", "D"], object)
_SHARES = [0.05, 0.15, 0.3, 0.3, 0.1, 0.05, 0.048, 0.002]


def _events(rows, random):
    """The hardest kind: pandas makes quick numbers of these identifiers, and we must not."""
    days = (np.datetime64("2005-01-01") + np.arange(7300)).astype(str).astype(object)
    return {
        "obligor": 1_000_000 + random.integers(rows // 5, size=rows),
        "date": random.choice(days, rows),
        "rating": random.choice(_GRADES, rows, p=_SHARES),
    }


def _snapshots(rows, random):
    ends = (np.arange("2015-01", "2025-06", dtype="M8[M]").astype("M8[D]") - 1).astype(str)
    obligors = rows // len(ends)
    return {
        "obligor": np.tile(np.array([f"C{i:09}" for i in range(obligors)], object), len(ends)),
        "date": np.repeat(ends.astype(object), obligors),
        "portfolio": np.tile(random.choice(["Banks", "Funds"], obligors).astype(object), len(ends)),
        "rating": np.tile(random.choice(_GRADES[:6], obligors), len(ends)),
        "in default": (random.random(obligors * len(ends)) < 1e-4).astype(int),
    }


def _with_unused_columns(rows, random):
    """Events with a term to keep, and ten columns of the usual kinds that nothing needs."""
    events = _events(rows, random)
    obligor = events["obligor"]

    def choice(*values):
        return random.choice(np.array(values, object), rows)

    return events | {
        "term": choice("LT", "LT", "LT", "ST"),
        "name": np.char.add("Firm ", obligor.astype(str)).astype(object),
        "country": np.array(["DE", "FR", "UK", "US"], object)[obligor % 4],
        "industry": 10 + obligor % 40,
        "row": np.arange(rows),
        "exposure": random.lognormal(12, 2, rows).round(2),
        "source": "DWH",
        "team": choice("London", "Paris", "Madrid"),
        "outlook": choice("stable", "positive", "negative"),
        "checked": choice("Y", "N"),
        "next review": random.permutation(events["date"]),
    }


_KINDS = {
    "shuffled rating events": (_events, {}),
    "monthly snapshots": (_snapshots, {}),
    "events with ten unused columns and a `keep`": (_with_unused_columns, {"keep": {"term": "LT"}}),
}


def _least(reader, path, plan):
    """Seconds and peak MB, of three fresh processes."""
    command = [sys.executable, "-c", _MEASURE, reader, path, json.dumps(plan)]
    seconds, peak = min([*map(float, subprocess.check_output(command).split())] for _ in range(3))
    return seconds, peak / 1e6


def records(folder):
    for kind, (make, plan) in _KINDS.items():
        small, large = folder / "small.csv", folder / "large.csv"
        for path, rows in ((small, ROWS // 10), (large, ROWS)):
            pd.DataFrame(make(rows, np.random.default_rng(1))).to_csv(path, index=False)
        seconds, megabytes = _least("ours", large, plan)
        of_pandas, of_a_tenth = _least("pandas", large, plan)[0], _least("ours", small, plan)[0]
        report(f"5 million rows of {kind}", seconds, "s")
        report("Against `pandas.read_csv`", seconds / of_pandas, "times", 5)
        report("Against a tenth of the rows", seconds / of_a_tenth, "times", 12)
        report("Their memory", megabytes, "MB", 1500)
        if make is _events:
            random = np.random.default_rng(1)
            rows = make(ROWS, random) | {"exposure": random.lognormal(12, 2, ROWS).round(2)}
            pd.DataFrame(rows).to_csv(large, index=False)
            report("With exposures", _least("ours", large, plan)[0] / seconds, "times", 1.25)
